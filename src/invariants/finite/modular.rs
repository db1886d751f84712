//! Minimal generators where the characteristic divides the order of the group.
//!
//! Symonds, On the Castelnuovo-Mumford regularity of rings of polynomial invariants: over primary
//! invariants of degrees d, the secondary invariants have degree at most the sum of the d - 1. So
//! spanning every degree up to there proves generation. In each piece the rank is brought up to
//! the dimension, which makes minimality certain too.

use itertools::Itertools;

use super::FiniteInvariants;
use super::averaging::orbit_sums;
use super::fundamental::Generators;
use crate::arith::Integer;
use crate::control::{Control, Result};
use crate::invariants::graded::{Model, Subalgebra, random_reduction};
use crate::poly::AnyPoly;

pub fn degree_of(f: &AnyPoly) -> u64 {
    f.total_degree().unwrap_or(0) as u64
}

/// Symonds's bound on the degrees of the secondary invariants.
pub fn secondary_bound(primaries: &[AnyPoly]) -> u64 {
    primaries.iter().map(|f| degree_of(f) - 1).sum()
}

/// The rank of the ring over the primary invariants.
pub fn rank_over(ring: &FiniteInvariants, primaries: &[AnyPoly]) -> Result<Integer> {
    Ok(primaries.iter().map(|f| Integer::from(degree_of(f))).product::<Integer>()
        / ring.action().order()?)
}

pub fn modular_generators(
    ring: &FiniteInvariants,
    max_degree: Option<u64>,
    control: &Control,
) -> Result<Generators> {
    let (action, grading) = (ring.action(), ring.grading());
    let bound = match max_degree {
        Some(degree) if degree <= 2 * action.variables() as u64 => degree,
        _ => {
            let primaries = ring.optimal_primaries(control)?;
            // The ring is integral over them and has the same field of fractions.
            if rank_over(ring, primaries)?.is_one() {
                return Ok(Generators { invariants: primaries.to_vec(), is_complete: true });
            }
            primaries.iter().map(degree_of).fold(secondary_bound(primaries), u64::max)
        }
    };
    let mut rng = control.rng("samples");
    let model = Model::new(action.polys(), random_reduction(action.field(), &[], 1, &mut rng), rng);
    let mut algebra = Subalgebra::new(grading.clone(), model);
    let last = max_degree.map_or(bound, |degree| degree.min(bound));
    for degree in 1..=last {
        let count = algebra.model.generators().len();
        control.report(
            "Invariants",
            format!("degree {degree} of {last}, with {count} generators so far"),
        )?;
        let (mut trials, mut new) = (algebra.trials(degree), Vec::new());
        for (piece, dimension) in ring.dimensions(grading, degree, control)? {
            let trials = trials.remove(&piece).unwrap_or_default();
            for effort in 0.. {
                let mut space = algebra.model.space(dimension, effort, control)?;
                let independent = algebra.model.insert(&mut space, &trials, control)?;
                let found = if action.is_monomial() {
                    let sums =
                        orbit_sums(action.polys(), action.generators(), grading.monomials(&piece));
                    space.fill(sums.map(|(_, sum)| sum), control)?
                } else {
                    let basis = ring.kernel(&piece, control)?;
                    space.fill(basis.iter().sorted_by_key(|f| f.len()).cloned(), control)?
                };
                if space.missing() == 0 {
                    algebra.keep(independent.into_iter().map(|k| trials[k].clone()));
                    new.extend(found);
                    break;
                }
            }
        }
        new.into_iter().for_each(|f| algebra.add_generator(f));
    }
    Ok(Generators {
        invariants: algebra.model.generators().to_vec(),
        is_complete: max_degree.is_none_or(|degree| degree > bound),
    })
}
