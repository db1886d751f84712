//! Minimal generators where the characteristic divides the order of the group.
//!
//! Symonds, On the Castelnuovo-Mumford regularity of rings of polynomial invariants: over primary
//! invariants of degrees d, the secondary invariants have degree at most the sum of the d - 1. So
//! spanning every degree up to there proves generation. In each piece the rank is brought up to
//! the dimension, which makes minimality certain too.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::FiniteInvariants;
use super::averaging::orbit_sums;
use super::fundamental::Generators;
use crate::arith::Integer;
use crate::control::{Control, Result};
use crate::invariants::graded::{
    Grading, Model, Multidegree, Samples, Subalgebra, random_reduction,
};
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

/// The ring modulo one linear invariant, where that can be had, and otherwise the ring itself. An
/// invariant multiple of it is a multiple by an invariant, so the quotient embeds in the functions on
/// its hyperplane. Generators of the quotient are as good, and its pieces are several times smaller.
pub struct Section<'a> {
    ring: &'a FiniteInvariants,
    grading: &'a Grading,
    pub form: Option<AnyPoly>,
}

impl<'a> Section<'a> {
    /// With its model, for use up to `max_degree`. The form is homogeneous in the grading.
    pub fn new(
        ring: &'a FiniteInvariants,
        grading: &'a Grading,
        form: Option<AnyPoly>,
        max_degree: u64,
        control: &Control,
    ) -> (Self, Model) {
        let (polys, mut rng) = (ring.action().polys(), control.rng("samples"));
        let field =
            polys.base().as_prime_field().filter(|&field| Samples::separate(field, max_degree));
        let form = form.filter(|_| field.is_some());
        let model = match field.zip(form.as_ref()) {
            Some((field, form)) => Model::on_hyperplane(polys, field, form, rng),
            None => Model::new(polys, random_reduction(polys.base(), &[], 1, &mut rng), rng),
        };
        (Section { ring, grading, form }, model)
    }

    /// The non-zero ones in a positive degree.
    pub fn dimensions(&self, degree: u64, control: &Control) -> Result<Vec<(Multidegree, usize)>> {
        let mut pieces =
            BTreeMap::from_iter(self.ring.dimensions(self.grading, degree, control)?);
        if let Some(form) = &self.form {
            let shift = self.grading.of(form);
            for (lower, dimension) in self.ring.dimensions(self.grading, degree - 1, control)? {
                let piece = lower.iter().zip(&shift).map(|(a, b)| a + b).collect_vec();
                *pieces.get_mut(&piece).expect("it holds the multiples") -= dimension;
            }
        }
        Ok(pieces.into_iter().filter(|piece| piece.1 > 0).collect())
    }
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
    let last = max_degree.map_or(bound, |degree| degree.min(bound));
    let linear = ring.of_degree(1, None, control)?.into_iter().next();
    let (section, model) = Section::new(ring, grading, linear, last, control);
    let mut algebra = Subalgebra::new(grading.clone(), model);
    for degree in 1..=last {
        let count = algebra.model.generators().len();
        control.report(
            "Invariants",
            format!("degree {degree} of {last}, with {count} generators so far"),
        )?;
        let (mut trials, mut new) = (algebra.trials(degree), Vec::new());
        for (piece, dimension) in section.dimensions(degree, control)? {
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
        invariants: section.form.iter().chain(algebra.model.generators()).cloned().collect(),
        is_complete: max_degree.is_none_or(|degree| degree > bound),
    })
}
