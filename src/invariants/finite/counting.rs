//! The degrees of minimal generators, where the generators themselves are too large to write out.
//!
//! The search is that for the generators inside a reflection group: at random points up to the
//! degrees of its basic invariants, and then on its orbit. But each new invariant stays a sum of
//! powers over the orbit of a random linear form, of which only values are computed.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::FiniteInvariants;
use super::fibre::Overgroup;
use super::power_sums::{PowerSum, Seeds};
use crate::control::{Control, Error, Result};
use crate::invariants::graded::{Multidegree, Products, Samples, Values};
use crate::linalg::modp::RowSpace;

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

/// Random forms in a row that may bring nothing new, before the prime gets the blame.
const PATIENCE: usize = 8;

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
            for number in 0..goal - space.rank() + PATIENCE {
                control.check()?;
                if space.rank() < goal {
                    let sum = seeds.generic_sum(number, &piece);
                    let values = seeds.values(&sum, &self.samples);
                    new.extend(space.insert_row(&values).then(|| (piece.clone(), sum, values)));
                }
            }
            if space.rank() < goal {
                return Ok(None);
            }
        }
        let accept = |(piece, sum, values)| {
            self.offer(&piece, values);
            self.products.keep([vec![self.values.len() as u32 - 1]]);
            (piece, sum)
        };
        Ok(Some(new.into_iter().map(accept).collect()))
    }
}

fn at_prime(
    ring: &FiniteInvariants,
    overgroup: &Overgroup,
    number: usize,
    control: &Control,
) -> Result<Option<Vec<u64>>> {
    let (action, grading) = (ring.action(), ring.grading());
    let (reduction, orbit, periods) = overgroup.points(number, &[], control)?;
    let mut seeds = Seeds::new(action, grading, &reduction, control.rng("seeds"))
        .expect("the group has a reduction");
    let low: Vec<_> = (0..=overgroup.basic_degree())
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
    for (degree, pieces) in (0..).zip(low) {
        control.report(
            "Invariants",
            format!("degree {degree}, with {} generators so far", generic.values.len()),
        )?;
        let Some(new) = generic.extend(degree, pieces, &mut seeds, control)? else {
            return Ok(None);
        };
        new.iter().for_each(|(piece, sum)| fibre.offer(piece, seeds.values(sum, &fibre.samples)));
    }
    for degree in 0..=overgroup.top_degree() {
        control.report(
            "Invariants",
            format!(
                "secondary invariants of degree {degree}, with {} generators so far",
                fibre.values.len()
            ),
        )?;
        let new = fibre.extend(
            degree,
            overgroup.secondary_counts(degree, control)?,
            &mut seeds,
            control,
        )?;
        if new.is_none_or(|new| degree <= overgroup.basic_degree() && !new.is_empty()) {
            return Ok(None);
        }
    }
    Ok(Some(fibre.multidegrees.iter().map(|piece| piece.iter().sum()).collect()))
}

/// `None` unless the group acts on each of several blocks as a reflection group, in characteristic 0.
/// One prime proves that generators of these degrees exist. An unlucky one would give too many, so
/// two must agree.
pub fn counted_degrees(ring: &FiniteInvariants, control: &Control) -> Result<Option<Vec<u64>>> {
    let all =
        if ring.action().is_monomial() { vec![] } else { Overgroup::all(ring.action(), control)? };
    let Some(overgroup) = all.first() else { return Ok(None) };
    let mut last = None;
    for number in 0..20 {
        let degrees = at_prime(ring, overgroup, number, control)?;
        if degrees.is_some() && degrees == last {
            return Ok(degrees);
        }
        last = degrees;
    }
    Err(Error::internal("no two primes agree on the degrees"))
}
