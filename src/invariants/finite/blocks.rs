//! Minimal generators, for a group that acts as a reflection group on each of several blocks.
//!
//! The search is at random points up to the degrees of the blocks' basic invariants, and then on
//! one orbit of the product of the reflection groups. Each new invariant stays a sum of powers over
//! an orbit of linear forms, of which only values are computed. It is written out last, if at all.

use std::collections::BTreeMap;

use itertools::Itertools;
use rayon::prelude::*;

use super::FiniteInvariants;
use super::expansion::Multiple;
use super::fibre::Overgroup;
use super::power_sums::{PowerSum, Seeds};
use crate::control::{Control, Error, Result};
use crate::invariants::graded::{Multidegree, Products, Samples, Values};
use crate::linalg::modp::RowSpace;
use crate::poly::AnyPoly;

/// The algebra of some power sums, as values at fixed points.
struct Span<'a> {
    ring: &'a FiniteInvariants,
    samples: Samples,
    /// Multidegrees that agree modulo these share a space.
    periods: Vec<u64>,
    spaces: BTreeMap<Multidegree, RowSpace>,
    products: Products,
    values: Vec<Values>,
    multidegrees: Vec<Multidegree>,
}

impl<'a> Span<'a> {
    fn new(ring: &'a FiniteInvariants, samples: Samples, periods: Vec<u64>) -> Self {
        let (spaces, products, values, multidegrees) = Default::default();
        Span { ring, samples, periods, spaces, products, values, multidegrees }
    }

    fn offer(&mut self, piece: &Multidegree, values: Values) {
        self.products.offer(piece.iter().sum());
        self.multidegrees.push(piece.clone());
        self.values.push(values);
    }

    /// Raises the rank by the count of each piece of a degree, and returns the new generators that
    /// this took; `None` at an unlucky prime.
    fn extend(
        &mut self,
        degree: u64,
        pieces: Vec<(Multidegree, usize)>,
        seeds: &mut Seeds,
        control: &Control,
    ) -> Result<Option<Vec<(Multidegree, PowerSum)>>> {
        let trials = if degree == 0 { vec![vec![]] } else { self.products.trials(degree) };
        let mut trials = trials.into_iter().into_group_map_by(|product| {
            self.ring.grading().of_product(&self.multidegrees, product)
        });
        let mut new = Vec::new();
        for (piece, count) in pieces {
            let class = piece.iter().zip(&self.periods).map(|(d, period)| d % period).collect();
            let space = self
                .spaces
                .entry(class)
                .or_insert_with(|| RowSpace::new(self.samples.field().p(), self.samples.count()));
            let goal = space.rank() + count;
            for batch in trials.remove(&piece).unwrap_or_default().chunks(count.max(32)) {
                if space.rank() < goal {
                    let rows = batch.iter().map(|product| {
                        self.samples.product(product.iter().map(|&k| &self.values[k as usize]))
                    });
                    let independent = space.insert(&rows.collect_vec(), control)?;
                    self.products.keep(
                        independent.into_iter().filter(|_| degree > 0).map(|k| batch[k].clone()),
                    );
                }
            }
            let (missing, mut accepted) = (goal - space.rank(), Vec::new());
            let is_new = |values: Values| {
                let is_new = space.insert_row(&values);
                accepted.extend(is_new.then_some(values));
                Ok(is_new)
            };
            let sums = seeds.select(missing, &piece, &self.samples, is_new, control)?;
            if sums.len() < missing {
                return Ok(None);
            }
            new.extend(sums.into_iter().zip(accepted).map(|(sum, v)| (piece.clone(), sum, v)));
        }
        let accept = |(piece, sum, values)| {
            self.offer(&piece, values);
            self.products.keep([vec![self.values.len() as u32 - 1]]);
            (piece, sum)
        };
        Ok(Some(new.into_iter().map(accept).collect()))
    }
}

/// Generators by increasing degree, not yet written out.
pub struct PowerSums<'a> {
    seeds: Seeds<'a>,
    sums: Vec<(Multidegree, PowerSum)>,
}

fn at_prime<'a>(
    ring: &'a FiniteInvariants,
    overgroup: &Overgroup,
    max_degree: u64,
    number: usize,
    control: &Control,
) -> Result<Option<PowerSums<'a>>> {
    let (action, grading) = (ring.action(), ring.grading());
    let (reduction, orbit, periods) = overgroup.points(number, &[], control)?;
    let mut seeds = Seeds::new(action, grading, &reduction, control.rng("seeds"))
        .expect("the group has a reduction");
    let low: Vec<_> = (0..=overgroup.basic_degree().min(max_degree))
        .map(|degree| ring.dimensions(grading, degree, control))
        .try_collect()?;
    let largest = low.iter().flatten().map(|piece| piece.1).max().unwrap_or(0);
    control.reserve(
        low.iter().flatten().map(|piece| (piece.1 * largest * 4) as f64).sum(),
        "the linear algebra in these degrees",
    )?;
    let points = Samples::new(reduction.field(), action.variables(), control.rng("samples"))
        .enough_for(largest);
    let (mut generic, mut fibre) =
        (Span::new(ring, points, vec![u64::MAX; periods.len()]), Span::new(ring, orbit, periods));
    // Two primes run side by side, and only the first speaks.
    let report = |message: String| match number % 2 {
        0 => control.report("Invariants", message),
        _ => control.check(),
    };
    let mut sums = Vec::new();
    for (degree, pieces) in (0..).zip(low) {
        report(format!("degree {degree}, with {} generators so far", generic.values.len()))?;
        let Some(new) = generic.extend(degree, pieces, &mut seeds, control)? else {
            return Ok(None);
        };
        sums.extend(new);
    }
    if max_degree <= overgroup.basic_degree() {
        return Ok(Some(PowerSums { seeds, sums }));
    }
    sums.iter().for_each(|(piece, sum)| fibre.offer(piece, seeds.values(sum, &fibre.samples)));
    for degree in 0..=overgroup.top_degree().min(max_degree) {
        report(format!(
            "secondary invariants of degree {degree}, with {} generators so far",
            fibre.values.len()
        ))?;
        let new = fibre.extend(
            degree,
            overgroup.secondary_counts(degree, control)?,
            &mut seeds,
            control,
        )?;
        match new {
            Some(new) if new.is_empty() || degree > overgroup.basic_degree() => sums.extend(new),
            _ => return Ok(None),
        }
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
        for number in (0..20).step_by(2) {
            let (first, second) = rayon::join(|| at(number), || at(number + 1));
            if let (Some(first), Some(second)) = (first?, second?)
                && first.degrees() == second.degrees()
            {
                return Ok(first);
            }
        }
        Err(Error::internal("no two primes agree on the degrees"))
    }

    pub fn degrees(&self) -> Vec<u64> {
        self.sums.iter().map(|(piece, _)| piece.iter().sum()).collect()
    }

    /// As monic polynomials.
    pub fn expand(&self, control: &Control) -> Result<Vec<AnyPoly>> {
        control.report("Invariants", format!("writing out {} generators", self.sums.len()))?;
        let expand = |(_, sum): &(_, PowerSum)| {
            control.guard(|| self.seeds.expand(sum, Multiple::Monic, control))?
        };
        self.sums.par_iter().with_max_len(1).map(expand).collect()
    }
}
