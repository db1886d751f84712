//! The eigenvalues of the conjugacy classes, as roots of unity.
//!
//! Each class is read through a root of unity of its own. That is enough for Molien's formula,
//! because its sum is stable under the Galois group: each term can be replaced by the average of
//! its conjugates, which does not depend on the root. In positive characteristic this is the
//! Brauer lift.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{Character, FiniteGroup, LinearAction};
use crate::arith::{self, Dense, Extension, Integer, Ring};
use crate::control::{Control, Error, Result};
use crate::group::Perm;
use crate::linalg::Matrix;
use crate::poly::{AnyRing, Elem, Reduction};

/// det(1 - t g) as a product of factors 1 - z^exponent t^length, for a root z of unity.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Spectrum {
    /// The order of z.
    pub order: usize,
    /// Exponents and lengths.
    pub factors: Vec<(usize, usize)>,
    /// The power of z by which a character weights the term.
    pub twist: usize,
}

impl Spectrum {
    /// The least of the Galois conjugates.
    fn canonical(self) -> Spectrum {
        let units = (1..=self.order).filter(|&k| num_integer::gcd(k, self.order) == 1);
        let conjugate =
            |k| self.factors.iter().map(|&(a, c)| (a * k % self.order, c)).sorted().collect();
        let (factors, twist) =
            units.map(|k| (conjugate(k), self.twist * k % self.order)).min().unwrap_or_default();
        Spectrum { order: self.order, factors, twist }
    }
}

/// How many elements have each spectrum, up to Galois conjugation. A matrix group is not modular.
pub fn spectra(
    action: &LinearAction,
    character: Option<&Character>,
    control: &Control,
) -> Result<BTreeMap<Spectrum, Integer>> {
    let mut counts = BTreeMap::<Spectrum, Integer>::new();
    for (order, classes) in &action.perms()?.classes()?.iter().chunk_by(|class| &class.order) {
        let classes = classes.collect_vec();
        let spectra = match action.group() {
            FiniteGroup::Permutations(_) => {
                let spectrum = |g: &Perm| Spectrum {
                    order: character.map_or(1, Character::order),
                    factors: g.cycle_type().into_iter().map(|c| (0, c)).collect(),
                    twist: character.map_or(0, |character| character.inverse_at(g).0),
                };
                classes.iter().map(|class| spectrum(&class.representative)).collect_vec()
            }
            FiniteGroup::Matrices(group) => {
                let order = order.to_usize().filter(|&order| order < 1 << 24).ok_or_else(|| {
                    Error::limit(format!("the order {order} of an element is too large"))
                })?;
                let matrices = classes.iter().map(|class| group.matrix(&class.representative));
                let mut matrices = matrices.collect::<Result<Vec<_>>>()?;
                // The values of the character are read through the same root of unity.
                let values = character
                    .iter()
                    .cartesian_product(&classes)
                    .map(|(c, class)| c.inverse_at(&class.representative).1);
                matrices.extend(values.map(|value| Matrix::new(1, 1, vec![value.clone()])));
                let all = exponents(action.field(), &matrices, order, control)?;
                let spectrum = |k: usize| Spectrum {
                    order,
                    factors: all[k].iter().map(|&a| (a, 1)).collect(),
                    twist: all.get(classes.len() + k).map_or(0, |value| value[0]),
                };
                (0..classes.len()).map(spectrum).collect()
            }
        };
        for (spectrum, class) in spectra.into_iter().zip(classes) {
            control.check()?;
            *counts.entry(spectrum.canonical()).or_default() += &class.size;
        }
    }
    Ok(counts)
}

/// The eigenvalues of matrices of one order, as powers of a root of unity of that order.
fn exponents(
    field: &AnyRing,
    matrices: &[Matrix<Elem>],
    order: usize,
    control: &Control,
) -> Result<Vec<Vec<usize>>> {
    let unsupported = || Error::unsupported(format!("a Molien series over {}", field.brief()));
    let mut rng = control.rng("eigenvalues");
    if field.characteristic().is_zero() {
        let at_prime = |reduction: Reduction| {
            let (prime, root) = (reduction.field(), reduction.field().root_of_unity(order as u32));
            let of_matrix = |g: &Matrix<Elem>| {
                let polynomial = g.try_map(|a| reduction.of(a))?.characteristic_polynomial(&prime);
                Some(root_exponents(&prime, polynomial, &root, order))
            };
            matrices.iter().map(of_matrix).collect()
        };
        return Reduction::all(field, order as u32, rng).find_map(at_prime).ok_or_else(unsupported);
    }
    // The eigenvalues are algebraic over the prime field, so the polynomials have finite coefficients.
    let mut tower = std::iter::successors(Some(field.clone()), AnyRing::base);
    let (finite, size) =
        tower.find_map(|k| k.size().map(|size| (k, size))).ok_or_else(unsupported)?;
    let step = size.mod_u32(order as u32) as usize;
    let powers = std::iter::successors(Some(step), |power| Some(power * step % order));
    let degree = 1 + powers.take_while(|&power| power != 1 % order).count();
    let cyclotomic =
        arith::cyclotomic_polynomial(order as u64).iter().map(|c| finite.integer(c)).collect_vec();
    let factor = Dense(finite.clone())
        .equal_degree_factor(&cyclotomic, degree, &size, || finite.random(0, &mut rng));
    let roots = Extension::new(finite.clone(), &factor);
    let of_matrix = |g: &Matrix<Elem>| {
        let embed = |c: &Elem| Some(roots.reduce(vec![finite.coerce(field, c)?]));
        let polynomial =
            g.characteristic_polynomial(field).iter().map(embed).collect::<Option<_>>()?;
        Some(root_exponents(&roots, polynomial, &roots.generator(), order))
    };
    matrices.iter().map(of_matrix).collect::<Option<_>>().ok_or_else(unsupported)
}

/// The `a`, with multiplicities, for which `root^a` is a zero of the polynomial.
fn root_exponents<R: Ring>(
    field: &R,
    mut f: Vec<R::Elem>,
    root: &R::Elem,
    order: usize,
) -> Vec<usize> {
    let (polys, mut power, mut exponents) = (Dense(field.clone()), field.one(), Vec::new());
    for a in 0..order {
        while let Some(quotient) = polys.divide(&f, &vec![field.neg(&power), field.one()]) {
            f = quotient;
            exponents.push(a);
        }
        power = field.mul(&power, root);
    }
    assert_eq!(f.len(), 1, "the eigenvalues are roots of unity");
    exponents
}
