//! The eigenvalues of the conjugacy classes, as roots of unity.
//!
//! Each class is read through a root of unity of its own. That is enough for Molien's formula,
//! because its sum is stable under the Galois group: each term can be replaced by the average of
//! its conjugates, which does not depend on the root. In positive characteristic this is the
//! Brauer lift.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{FiniteGroup, LinearAction};
use crate::arith::{self, Dense, Extension, Integer, Ring};
use crate::control::{Control, Error, Result};
use crate::linalg::Matrix;
use crate::poly::{AnyRing, Elem, Reduction};

/// det(1 - t g) as a product of factors 1 - z^exponent t^length, for a root z of unity.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Spectrum {
    /// The order of z.
    pub order: usize,
    /// Exponents and lengths.
    pub factors: Vec<(usize, usize)>,
}

impl Spectrum {
    /// The least of the Galois conjugates.
    fn canonical(self) -> Spectrum {
        let units = (1..=self.order).filter(|&k| num_integer::gcd(k, self.order) == 1);
        let conjugate =
            |k| self.factors.iter().map(|&(a, c)| (a * k % self.order, c)).sorted().collect();
        Spectrum { order: self.order, factors: units.map(conjugate).min().unwrap_or_default() }
    }
}

/// How many elements have each spectrum, up to Galois conjugation. A matrix group is not modular.
pub fn spectra(action: &LinearAction, control: &Control) -> Result<BTreeMap<Spectrum, Integer>> {
    let mut counts = BTreeMap::<Spectrum, Integer>::new();
    for (order, classes) in &action.perms()?.classes()?.iter().chunk_by(|class| &class.order) {
        let classes = classes.collect_vec();
        let spectra = match action.group() {
            FiniteGroup::Permutations(_) => {
                let cycles = classes.iter().map(|class| class.representative.cycle_type());
                let factors = cycles.map(|lengths| lengths.into_iter().map(|c| (0, c)).collect());
                factors.map(|factors| Spectrum { order: 1, factors }).collect_vec()
            }
            FiniteGroup::Matrices(group) => {
                let order = order.to_usize().filter(|&order| order < 1 << 24).ok_or_else(|| {
                    Error::limit(format!("the order {order} of an element is too large"))
                })?;
                let matrices = classes.iter().map(|class| group.matrix(&class.representative));
                let matrices = matrices.collect::<Result<Vec<_>>>()?;
                let spectrum = |exponents: Vec<usize>| Spectrum {
                    order,
                    factors: exponents.into_iter().map(|a| (a, 1)).collect(),
                };
                let all = exponents(action.field(), &matrices, order, control)?;
                all.into_iter().map(spectrum).collect()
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
