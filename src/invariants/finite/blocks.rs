//! Minimal generators, for a group that acts as a reflection group on each of several blocks.
//!
//! The search is at random points up to the degrees of the blocks' basic invariants, and then on
//! one orbit of the product of the reflection groups. Each new invariant stays a sum of powers over
//! an orbit of linear forms, of which only values are computed. It is written out last, if at all.

use rayon::prelude::*;

use super::FiniteInvariants;
use super::expansion::Multiple;
use super::fibre::Overgroup;
use super::power_sums::{PowerSum, Seeds};
use crate::control::{Control, Result};
use crate::invariants::graded::{Evaluator, Outcome, Search, Space, Subalgebra, until_lucky};
use crate::poly::AnyPoly;

/// Generators by increasing degree, not yet written out.
pub struct PowerSums<'a> {
    seeds: Seeds<'a>,
    sums: Vec<PowerSum>,
}

fn at_prime<'a>(
    ring: &'a FiniteInvariants,
    overgroup: &Overgroup,
    max_degree: u64,
    number: usize,
    control: &Control,
) -> Result<Option<PowerSums<'a>>> {
    let (action, grading) = (ring.action(), ring.grading());
    let points = overgroup.points(number, &[], control)?;
    let mut seeds = Seeds::new(action, grading, &points.0, control.rng("seeds"))
        .expect("the group has a reduction");
    let evaluator = Evaluator::new(action.polys(), Some(points.0.clone()), control.rng("samples"));
    let mut low = Search::new(Subalgebra::new(grading.clone(), evaluator), None);
    // Two primes run side by side, and only the first speaks.
    low.subject.take_if(|_| number % 2 == 1);
    let dimensions = |degree| ring.dimensions(grading, degree, control);
    let fill = |piece: &[u64], space: &mut Space| seeds.fill(space, piece, control);
    if low.run(&mut (dimensions, fill), overgroup.basic_degree().min(max_degree), control)?
        == Outcome::Unlucky
    {
        return Ok(None);
    }
    let mut sums = low.found;
    if max_degree > overgroup.basic_degree() {
        sums.iter_mut().for_each(|sum| sum.values.clear());
        let mut high = overgroup.search(points, &sums);
        high.subject.take_if(|_| number % 2 == 1);
        let counts = |degree| overgroup.secondary_counts(degree, control);
        let fill = |piece: &[u64], space: &mut Space| seeds.fill(space, piece, control);
        if high.run(&mut (counts, fill), max_degree, control)? == Outcome::Unlucky
            || high.found.first().is_some_and(|sum| sum.degree() <= overgroup.basic_degree())
        {
            return Ok(None);
        }
        sums.extend(high.found);
    }
    Ok(Some(PowerSums { seeds, sums }))
}

impl<'a> PowerSums<'a> {
    /// Those up to a degree, for a group that is not monomial. One prime proves that they generate.
    /// An unlucky one would give too many, so two must agree.
    pub fn search(
        ring: &'a FiniteInvariants,
        overgroup: &Overgroup,
        max_degree: u64,
        control: &Control,
    ) -> Result<Self> {
        let at =
            |number| control.guard(|| at_prime(ring, overgroup, max_degree, number, control))?;
        until_lucky("generators", |attempt| {
            let (first, second) = rayon::join(|| at(2 * attempt), || at(2 * attempt + 1));
            let degrees = second?.map(|second| second.degrees());
            Ok(first?.filter(|first| Some(first.degrees()) == degrees))
        })
    }

    pub fn degrees(&self) -> Vec<u64> {
        self.sums.iter().map(PowerSum::degree).collect()
    }

    /// As monic polynomials.
    pub fn expand(&self, control: &Control) -> Result<Vec<AnyPoly>> {
        control.report("Invariants", format!("writing out {} generators", self.sums.len()))?;
        let expand =
            |sum: &PowerSum| control.guard(|| self.seeds.expand(sum, Multiple::Monic, control))?;
        self.sums.par_iter().with_max_len(1).map(expand).collect()
    }
}
