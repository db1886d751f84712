//! Matrices for an irreducible character, by Dixon's method [Dix93].
//!
//! If a linear character of a subgroup occurs just once in the restriction, its vector v has a matrix
//! coefficient that is a sum of values of the character. That gives the inner products of the images
//! of v, and so the matrices on a basis of them.

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashMap;

use super::class_function::{cyclotomic, prime_with_roots, root_of_unity};
use super::{ClassFunction, FiniteModule};
use crate::arith::{Integer, Ring, primes};
use crate::control::{Control, Error, Result, Rng};
use crate::group::{Cosets, Images, Perm, PermGroup};
use crate::linalg::Matrix;
use crate::poly::{AnyRing, Elem};

/// The largest subgroup that is summed over, and its most linear characters.
const MAX_SUBGROUP: usize = 20_000;
const MAX_LINEAR: usize = 2048;

/// So many random subgroups are tried for a smaller field, and so many for any at all.
const FIELD_TRIALS: usize = 60;
const MAX_TRIALS: usize = 3000;

/// The largest degree of a character.
const MAX_DEGREE: usize = 1000;

/// A linear character of a subgroup, which occurs in the restriction.
#[derive(Clone)]
struct Linear {
    subgroup: PermGroup,
    /// Each element, with its value as a power of a root of unity of the `order`.
    values: Vec<(Images, usize)>,
    order: usize,
    multiplicity: u32,
    /// The degree of the field that both characters need.
    degree: u64,
}

impl Linear {
    fn cost(&self) -> (u32, u64, usize) {
        (self.multiplicity, self.degree, self.order)
    }
}

/// The characters of a regular abelian group, as exponents modulo its exponent at each point. Each
/// generator in turn extends those of the group before it.
fn characters_of_regular(group: &PermGroup, exponent: usize) -> Vec<Vec<usize>> {
    let (mut points, mut characters) = (vec![0u32], vec![vec![0; group.degree()]]);
    for s in group.generators() {
        let mut layers = vec![points.clone()];
        while !points.contains(&s.image(layers[layers.len() - 1][0])) {
            layers.push(layers[layers.len() - 1].iter().map(|&point| s.image(point)).collect());
        }
        let (index, power) = (layers.len(), s.image(layers[layers.len() - 1][0]) as usize);
        let extended = |(mut values, k): (Vec<usize>, usize)| {
            let step = (values[power] + k * exponent) / index;
            for (t, layer) in layers.iter().enumerate().skip(1) {
                layer.iter().zip(&points).for_each(|(&new, &old)| {
                    values[new as usize] = (values[old as usize] + t * step) % exponent
                });
            }
            values
        };
        characters = characters.into_iter().cartesian_product(0..index).map(extended).collect();
        points = layers.concat();
    }
    characters
}

/// The linear constituent of the restriction that costs least.
fn best_linear(character: &ClassFunction, subgroup: &PermGroup) -> Result<Option<Linear>> {
    if *subgroup.order() > MAX_SUBGROUP.into() {
        return Ok(None);
    }
    let (map, cosets) =
        (&character.owner.classes, Cosets::new(subgroup, &subgroup.derived_subgroup())?);
    if cosets.count() > MAX_LINEAR {
        return Ok(None);
    }
    let quotient = cosets.action(subgroup);
    let exponent =
        quotient.generators().iter().filter_map(|g| g.order().to_usize()).fold(1, num_integer::lcm);
    let all = num_integer::lcm(exponent, character.conductor());
    let (prime, root) = prime_with_roots(all)?;
    let Some(residues) = character.residues(prime, root, all) else { return Ok(None) };
    let (mut sums, mut elements) = (vec![0; cosets.count()], Vec::new());
    for h in subgroup.elements()? {
        let (class, images, coset) = (map.position(&h), map.images(&h), cosets.position(h));
        prime.add_assign(&mut sums[coset], &residues[class]);
        elements.push((images, coset));
    }
    let inverses = (0..exponent)
        .map(|k| prime.pow(&root, (all / exponent * (exponent - k)) as u64))
        .collect_vec();
    let rate = |values: Vec<usize>| {
        let sum = prime.sum(sums.iter().zip(&values).map(|(sum, &k)| prime.mul(sum, &inverses[k])));
        let order = exponent / values.iter().copied().fold(exponent, num_integer::gcd);
        let degree = primes::euler_phi(num_integer::lcm(order, character.conductor()) as u64);
        (prime.exact_quotient(&sum, &prime.int(elements.len() as i64)), degree, order, values)
    };
    let best = characters_of_regular(&quotient, exponent)
        .into_iter()
        .map(rate)
        .filter(|own| own.0 > 0)
        .min();
    Ok(best.map(|(multiplicity, degree, order, values)| {
        let values = elements
            .into_iter()
            .map(|(h, coset)| (h, values[coset] / (exponent / order)))
            .collect();
        Linear { subgroup: subgroup.clone(), values, order, multiplicity, degree }
    }))
}

/// A power of a random element, which is often of small order.
fn random_power(group: &PermGroup, rng: &mut Rng) -> Perm {
    let g = group.random(rng);
    let divisors = primes::divisors(g.order().to_u64().unwrap_or(1));
    g.pow(&Integer::from(*divisors[..divisors.len().max(2) - 1].choose(rng).unwrap_or(&1)))
}

/// A subgroup with a linear character that occurs once, over a field that is as small as is found.
/// After the cyclic and the Sylow subgroups, a random subgroup grows while the multiplicity falls.
fn simple_constituent(character: &ClassFunction, control: &Control) -> Result<Linear> {
    let (map, mut rng) = (&character.owner.classes, control.rng("subgroups of a character"));
    let group = &map.group;
    let sylows = primes::factor(group.order())
        .iter()
        .map(|(p, _)| group.sylow_subgroup(p, &mut rng))
        .collect_vec();
    let cyclic = map.classes.iter().map(|class| group.subgroup(vec![class.representative.clone()]));
    let mut fixed = cyclic.chain(sylows.iter().cloned()).chain([group.derived_subgroup()]);
    let (mut best, mut current, mut trials) = (None::<Linear>, None::<Linear>, 0);
    while trials < MAX_TRIALS {
        control.check()?;
        let subgroup = fixed.next().unwrap_or_else(|| {
            trials += 1;
            current.take_if(|own| own.multiplicity == 1 || trials % 12 == 0);
            let old = current.as_ref().map_or(vec![], |own| own.subgroup.generators().to_vec());
            let source = match trials % 3 {
                0 => group.centralizer_of(&old[..old.len().min(1 + trials % 2 * old.len())]),
                1 => sylows.choose(&mut rng).unwrap_or(group).clone(),
                _ => group.clone(),
            };
            group.subgroup([old, vec![random_power(&source, &mut rng)]].concat())
        });
        let Some(linear) = best_linear(character, &subgroup)? else { continue };
        if best.as_ref().is_none_or(|best| linear.cost() < best.cost()) {
            best = Some(linear.clone());
        }
        if trials > 0 && current.as_ref().is_none_or(|own| linear.multiplicity < own.multiplicity) {
            current = Some(linear);
        }
        let is_least = |own: &Linear| {
            own.degree == primes::euler_phi(character.conductor() as u64)
                && (own.order <= 2 || trials > 0)
        };
        if let Some(best) =
            best.take_if(|own| own.multiplicity == 1 && (is_least(own) || trials >= FIELD_TRIALS))
        {
            return Ok(best);
        }
    }
    best.filter(|own| own.multiplicity == 1).ok_or_else(|| {
        Error::unsupported("a module for a character in which no linear character of a subgroup was found just once")
    })
}

/// The module on the orbit of a vector whose matrix coefficient is given, up to a dimension.
fn spun(
    group: &PermGroup,
    field: &AnyRing,
    coefficient: impl Fn(&Perm) -> Elem,
    dimension: usize,
    control: &Control,
) -> Result<FiniteModule> {
    let (mut basis, mut inverses) = (vec![group.identity()], vec![group.identity()]);
    let row =
        |x: &Perm, inverses: &[Perm]| inverses.iter().map(|y| coefficient(&x.mul(y))).collect_vec();
    // The inverse of the Gram matrix grows by bordering, whose corner is the squared distance of the new vector.
    let (mut inverse, mut next) = (
        Matrix::new(1, 1, vec![field.inverse(&coefficient(&basis[0])).expect("v is not zero")]),
        0,
    );
    while next < basis.len() && basis.len() < dimension {
        for s in group.generators() {
            control.report(
                "Groups",
                format!("building a module: {} of {dimension} vectors", basis.len()),
            )?;
            let (x, n) = (basis[next].mul(s), basis.len());
            let (products, back) = (row(&x, &inverses), x.inverse());
            let column = basis.iter().map(|y| coefficient(&y.mul(&back))).collect_vec();
            let left = inverse.left_mul(field, &products);
            let Some(corner) =
                field.inverse(&field.sub(&coefficient(&basis[0]), &field.dot(&left, &column)))
            else {
                continue;
            };
            let [left, right] = [left, inverse.transpose().left_mul(field, &column)]
                .map(|own| [own, vec![field.int(-1)]].concat());
            inverse = Matrix::from_fn(n + 1, n + 1, |i, j| {
                let old = if i < n && j < n { inverse[(i, j)].clone() } else { field.zero() };
                field.add(&old, &field.product([right[i].clone(), corner.clone(), left[j].clone()]))
            });
            basis.push(x);
            inverses.push(back);
        }
        next += 1;
    }
    let matrix = |s: &Perm| {
        Matrix::from_rows(
            basis.len(),
            basis.iter().map(|x| inverse.left_mul(field, &row(&x.mul(s), &inverses))),
        )
    };
    Ok(FiniteModule::of(group, field, basis.len(), group.generators().iter().map(matrix).collect()))
}

impl ClassFunction {
    /// The module of an irreducible character, over a cyclotomic field. With `is_rational`, the sum of
    /// its conjugates over Q instead.
    pub(super) fn realized(&self, is_rational: bool, control: &Control) -> Result<FiniteModule> {
        let (map, group) = (&self.owner.classes, &self.owner.classes.group);
        let degree = self
            .degree()
            .and_then(|degree| degree.to_integer()?.to_usize())
            .filter(|&degree| degree <= MAX_DEGREE);
        let degree = degree.ok_or_else(|| {
            Error::limit(format!("modules are built up to the degree {MAX_DEGREE}"))
        })?;
        let linear = match degree {
            1 => best_linear(self, &group.subgroup(vec![]))?.expect("the trivial character occurs"),
            _ => simple_constituent(self, control)?,
        };
        let field = cyclotomic(num_integer::lcm(linear.order, self.conductor()))?;
        let (values, order) = (self.over(&field).values, linear.order);
        let conjugates =
            (0..order).map(|k| root_of_unity(&field, (order - k) % order, order)).collect_vec();
        let coefficient = |x: &Perm| {
            let mut counts = FxHashMap::<_, i64>::default();
            linear.values.iter().for_each(|(h, k)| {
                *counts.entry((map.position_of_product(h, x), *k)).or_default() += 1
            });
            field.sum(counts.iter().map(|(&(class, k), &count)| {
                field.product([field.int(count), values[class].clone(), conjugates[k].clone()])
            }))
        };
        if !is_rational || field.is_rationals() {
            return spun(group, &field, coefficient, degree, control);
        }
        let (q, size) = (AnyRing::rationals(), linear.degree as usize);
        let trace = |x: &Perm| {
            let multiples = std::iter::successors(Some(coefficient(x)), |a| {
                Some(field.mul(a, &field.generator(0)))
            });
            q.sum(multiples.zip(0..size).map(|(a, k)| field.coordinates(&a).swap_remove(k)))
        };
        spun(group, &q, trace, degree * size, control)
    }
}
