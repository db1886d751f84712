//! Finding invariants of one degree whose values lie outside a given space.

use itertools::Itertools;

use super::LinearAction;
use super::power_sums::Seeds;
use crate::control::{Control, Result};
use crate::invariants::samples::Samples;
use crate::linalg::modp::RowSpace;
use crate::poly::{AnyPoly, Exponent, Monomial, Reduction, monomial};

/// The monomials of a positive degree, those in few variables first. Their orbits are the shortest.
pub fn sparse_first(variables: usize, degree: u64) -> impl Iterator<Item = Monomial> {
    let degree = degree as Exponent;
    (1..=variables.min(degree as usize)).flat_map(move |size| {
        (0..variables).combinations(size).flat_map(move |support| {
            (1..degree).rev().combinations(size - 1).map(move |cuts| {
                let mut m = monomial::one(variables);
                let bounds = std::iter::once(degree).chain(cuts).chain([0]).tuple_windows();
                support.iter().rev().zip(bounds).for_each(|(&i, (high, low))| m[i] = high - low);
                m
            })
        })
    })
}

/// A supply of exact invariants, of a group that is not modular.
pub struct Candidates<'a> {
    action: &'a LinearAction,
    reduction: Reduction,
    /// Power sums where they span and are cheaper than averages of monomials.
    seeds: Option<Seeds<'a>>,
}

/// Seeds in a row that may bring nothing new, before the sample points get the blame.
const PATIENCE: usize = 200;

impl<'a> Candidates<'a> {
    /// The generators of the group have a reduction.
    pub fn new(action: &'a LinearAction, reduction: &Reduction, control: &Control) -> Self {
        use crate::arith::Ring;
        let wants_seeds = !action.is_monomial() && action.field().characteristic().is_zero();
        let seeds =
            wants_seeds.then(|| Seeds::new(action, reduction, control.rng("seeds"))).flatten();
        Candidates { action, reduction: reduction.clone(), seeds }
    }

    /// Invariants that raise the rank of `space` to `dimension`; `None` if none are found, which
    /// means that the points do not separate. If `monomials` are given, their averages suffice.
    pub fn fill(
        &mut self,
        (space, samples): (&mut RowSpace, &Samples),
        (degree, dimension): (u64, usize),
        monomials: Option<&[Monomial]>,
        control: &Control,
    ) -> Result<Option<Vec<AnyPoly>>> {
        let mut found = Vec::new();
        if space.rank() == dimension {
            return Ok(Some(found));
        }
        if let Some(seeds) = &mut self.seeds {
            let (mut number, mut last_success) = (0, 0);
            while number < last_success + PATIENCE {
                for sum in seeds.power_sums(number, degree, control)? {
                    control.check()?;
                    if space.insert_row(&samples.row(seeds.values(&sum, samples))) {
                        found.push(seeds.expand(&sum, control)?);
                        last_success = number;
                        if space.rank() == dimension {
                            return Ok(Some(found));
                        }
                    }
                }
                number += 1;
            }
            return Ok(None);
        }
        let monomials: Box<dyn Iterator<Item = Monomial>> = match monomials {
            Some(monomials) => Box::new(monomials.iter().cloned()),
            None => Box::new(sparse_first(self.action.variables(), degree)),
        };
        let polys = self.action.polys();
        let reduced = polys.with_base(samples.field());
        for (_, sum) in self.action.averager()?.sums(polys, monomials) {
            control.check()?;
            let image = reduced.convert(&sum, |c| self.reduction.of(c));
            if image.is_some_and(|image| space.insert_row(&samples.row(samples.values(&image)))) {
                found.push(sum);
                if space.rank() == dimension {
                    return Ok(Some(found));
                }
            }
        }
        Ok(None)
    }
}
