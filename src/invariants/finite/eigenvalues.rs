//! The eigenvalues of the conjugacy classes, as roots of unity.
//!
//! Each class is read through a root of unity of its own. That is enough for Molien's formula,
//! because its sum is stable under the Galois group: each term can be replaced by the average of
//! its conjugates, which does not depend on the root. In positive characteristic this is the
//! Brauer lift.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{Character, FiniteGroup, LinearAction};
use crate::arith::Integer;
use crate::arith::sorting::Ordered;
use crate::control::{Control, Error, Result};
use crate::group::{Perm, eigenvalue_exponents};
use crate::linalg::Matrix;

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
            |k| self.factors.iter().map(|&(a, c)| (a * k % self.order, c)).ordered().collect();
        let (factors, twist) =
            units.map(|k| (conjugate(k), self.twist * k % self.order)).min().unwrap_or_default();
        Spectrum { order: self.order, factors, twist }
    }
}

/// Counts a class with these eigenvalues once for each eigenvalue that it has on the type of some
/// covariants. All are powers of one root of unity of the order.
pub fn count_twisted(
    counts: &mut BTreeMap<Spectrum, Integer>,
    (order, size): (usize, &Integer),
    exponents: &[usize],
    twists: impl Iterator<Item = (usize, usize)>,
) {
    let factors = exponents.iter().map(|&a| (a, 1)).collect_vec();
    for (exponent, multiplicity) in twists {
        let spectrum =
            Spectrum { order, factors: factors.clone(), twist: (order - exponent) % order };
        *counts.entry(spectrum.canonical()).or_default() += &(size * Integer::from(multiplicity));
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
                let all = eigenvalue_exponents(action.field(), &matrices, order, control)?;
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
