//! A bound on the degrees of the generators, from forms that vanish only on the null cone.
//!
//! The ring R is Cohen-Macaulay [HR74], of dimension n. If general forms of n + 1 degrees cut out
//! the null cone, R modulo them vanishes above the sum of the largest n plus the degree of the
//! Hilbert series. Their Koszul complex has homology only in places 0 and 1, whose dimensions differ
//! by the coefficients of the series times the product of the `1 - t^d`. If R is Gorenstein the two
//! are dual, about the middle of that polynomial. So the quotient vanishes in a high degree just if
//! it is as small as it can be in the opposite low one, and half of the degrees need no work.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use itertools::Itertools;
use rand::SeedableRng;

use super::covariant::Generator;
use super::curve::{MAX_PRECISION, are_independent, monomial_count, satisfy_no_equation};
use super::forms::Forms;
use super::null_forms::cut_out_null_cone;
use super::quotient::Quotient;
use super::source::ProductSource;
use crate::arith::{Integer, sorting};
use crate::control::{Control, Result, Rng};
use crate::invariants::graded::{Denominators, RationalSeries, Search};
use crate::invariants::ring::Certainty;
use crate::poly::AnyPolyRing;

/// Linear algebra in a larger piece takes hours.
pub const MAX_DIMENSION: usize = 40_000;
/// From so many monomials on, the test for binary forms is faster than the curve.
const LONG_CURVE: u64 = 2000;
/// How many degrees are tried for the last form, and how many lists of degrees in all.
const MAX_EXTRA_DEGREES: usize = 3;
const MAX_TRIALS: usize = 200;

/// A degree that no generator exceeds.
#[derive(Clone)]
pub struct Bound {
    pub degree: u64,
    pub certainty: Certainty,
    /// The degrees of some invariants that cut out the null cone, if the proof has found them.
    pub cutting: Option<Vec<u64>>,
}

/// One list of degrees.
struct Trial {
    degrees: Vec<u64>,
    /// The Hilbert series times the product of the `1 - t^d`.
    characteristic: Vec<Integer>,
    /// The degree of the equation of forms that generate the ring up to normalization.
    equation: u64,
    quotient: Option<Quotient>,
    /// Why the forms cut out the null cone, once that is known.
    reason: Option<Certainty>,
    /// The degree at which the test for binary forms may run again.
    next_test: u64,
}

enum Verdict {
    Open(Option<Bound>),
    Failed,
}

pub struct Parameters {
    series: RationalSeries,
    lists: Option<Denominators>,
    waiting: VecDeque<Vec<u64>>,
    trial: Option<Trial>,
    trials: usize,
    /// The user's word that a system of parameters has some degrees.
    hypothesis: Option<String>,
    polys: AnyPolyRing,
    rng: Rng,
    /// Whether no proof is within reach.
    pub is_hopeless: bool,
}

impl Parameters {
    /// `fixed` has the dimension of the fixed locus of a root of unity of each order.
    pub fn new(
        series: RationalSeries,
        fixed: &BTreeMap<usize, usize>,
        polys: &AnyPolyRing,
        rng: Rng,
    ) -> Self {
        let (lists, polys) = (Some(Denominators::new(&series, fixed)), polys.clone());
        let (waiting, trial, trials, hypothesis, is_hopeless) = Default::default();
        Parameters { series, lists, waiting, trial, trials, hypothesis, polys, rng, is_hopeless }
    }

    /// Takes it on trust that a system of parameters has these degrees.
    pub fn assume(&mut self, degrees: &[u64], hypothesis: String) {
        (self.lists, self.hypothesis) = (None, Some(hypothesis));
        self.waiting = self.with_one_more(degrees).into_iter().take(1).collect();
    }

    /// The degrees of parameters, each time with that of a secondary invariant, if there is one.
    fn with_one_more(&self, degrees: &[u64]) -> VecDeque<Vec<u64>> {
        let numerator = self.series.numerator_over(degrees).unwrap_or_default();
        let secondary = (1..numerator.len())
            .filter(|&d| numerator[d].is_positive())
            .map(|d| d as u64)
            .collect_vec();
        if secondary.is_empty() {
            return [sorting::sorted(degrees.to_vec())].into();
        }
        // The forms must not all have degrees in a smaller lattice than the ring.
        let gcd =
            |all: &[u64], start: u64| all.iter().fold(start, |gcd, &d| num_integer::gcd(gcd, d));
        let is_fit = |&d: &u64| {
            self.hypothesis.is_some() || gcd(degrees, d) == gcd(&secondary, gcd(degrees, 0))
        };
        let extra = secondary.iter().copied().filter(is_fit).take(MAX_EXTRA_DEGREES);
        extra.map(|d| sorting::sorted([degrees, &[d]].concat())).collect()
    }

    fn next_trial(&mut self, control: &Control) -> Result<Option<Trial>> {
        while self.waiting.is_empty() {
            control
                .report("Invariants", "looking for the degrees of a system of parameters".into())?;
            let next = self.lists.as_mut().map(|lists| lists.next(control)).transpose()?.flatten();
            let Some(degrees) = next.filter(|_| self.trials < MAX_TRIALS) else { return Ok(None) };
            self.waiting = self.with_one_more(&degrees);
        }
        let Some(degrees) = self.waiting.pop_front() else { return Ok(None) };
        self.trials += 1;
        let (leading, product) = (
            self.series.leading_coefficient(),
            degrees.iter().map(|&d| Integer::from(d)).product::<Integer>(),
        );
        let equation =
            (&(product * leading.numerator()) / leading.denominator()).to_u64().unwrap_or(u64::MAX);
        let characteristic = self.series.numerator_over(&degrees).unwrap_or_default();
        Ok(Some(Trial {
            degrees,
            characteristic,
            equation,
            quotient: None,
            reason: None,
            next_test: 0,
        }))
    }

    /// What remains to be proved.
    pub fn remark(&self) -> String {
        match &self.trial {
            Some(trial) if trial.reason.is_some() => {
                format!("forms of degrees {:?} cut out the null cone", trial.degrees)
            }
            Some(trial) => format!(
                "it remains to show that forms of degrees {:?} cut out the null cone",
                trial.degrees
            ),
            None => String::new(),
        }
    }

    /// The best bound that the finished degrees give.
    pub fn bound(
        &mut self,
        search: &Search<Generator>,
        source: &mut ProductSource,
        control: &Control,
    ) -> Result<Option<Bound>> {
        while !self.is_hopeless {
            if self.trial.is_none() {
                self.trial = self.next_trial(control)?;
            }
            let Some(mut trial) = self.trial.take() else {
                self.is_hopeless = true;
                break;
            };
            let verdict = self.advance(&mut trial, search, source, control);
            if !matches!(verdict, Ok(Verdict::Failed)) {
                self.trial = Some(trial);
            }
            if let Verdict::Open(bound) = verdict? {
                return Ok(bound);
            }
        }
        Ok(None)
    }

    fn advance(
        &mut self,
        trial: &mut Trial,
        search: &Search<Generator>,
        source: &mut ProductSource,
        control: &Control,
    ) -> Result<Verdict> {
        let (reached, highest) = (search.degree(), trial.degrees.last().copied().unwrap_or(0));
        let (count, middle) =
            (monomial_count(&trial.degrees, trial.equation), trial.characteristic.len() as u64 / 2);
        let (variables, is_free) =
            (self.polys.variables(), trial.degrees.len() == self.series.pole_order());
        let is_binary =
            source.setting.binary_label().is_some() && !control.is_proving() && count > LONG_CURVE;
        let is_assumed = self.hypothesis.is_some();
        let has_test = is_free || is_assumed || is_binary || count + 2 <= MAX_PRECISION as u64;
        let may_halve = self.series.is_symmetric()
            && self.series.dimension(middle).max(self.series.dimension(middle + 1))
                <= MAX_DIMENSION;
        if !has_test
            || (is_binary || is_assumed)
                && !may_halve
                && self.series.dimension(middle) > MAX_DIMENSION
        {
            self.is_hopeless = true;
            return Ok(Verdict::Open(None));
        }
        if reached < highest {
            return Ok(Verdict::Open(None));
        }
        let bound = |degree: u64, certainty: Certainty, trial: &Trial| {
            Ok(Verdict::Open(Some(Bound {
                degree,
                certainty,
                cutting: Some(trial.degrees.clone()),
            })))
        };
        if trial.quotient.is_none() {
            control.report(
                "Invariants",
                format!(
                    "testing whether forms of degrees {:?} cut out the null cone",
                    trial.degrees
                ),
            )?;
            let forms =
                Arc::new(Forms::random(search, &source.modular, &trial.degrees, &mut self.rng));
            let argument = format!(
                "Every degree is spanned up to a bound from general invariants of degrees {:?}, which cut out the null cone",
                trial.degrees
            );
            let is_hypersurface = trial.characteristic.iter().filter(|c| !c.is_zero()).count() == 2;
            if let Some(hypothesis) = &self.hypothesis {
                trial.reason = Some(Certainty::proved(&argument).given(hypothesis));
            } else if is_free || !is_binary {
                let holds = match is_free {
                    true => are_independent(&forms, variables, &mut self.rng, control)?,
                    false => satisfy_no_equation(
                        &forms,
                        variables,
                        trial.equation,
                        &mut self.rng,
                        control,
                    )?,
                };
                if !holds {
                    return Ok(Verdict::Failed);
                }
                if is_free || is_hypersurface {
                    let kind = if is_free { "polynomial ring" } else { "hypersurface" };
                    return bound(
                        highest,
                        Certainty::proved(&format!(
                            "They generate a {kind} with the Hilbert series of the whole ring"
                        )),
                        trial,
                    );
                }
                trial.reason = Some(Certainty::proved(&format!(
                    "{argument}, as the degree of their relation shows"
                )));
            }
            trial.quotient = Some(Quotient::new(&forms, &self.polys, Rng::from_rng(&mut self.rng)));
        }
        let quotient = trial.quotient.as_mut().expect("it was just made");
        let last = if trial.reason.is_none() {
            reached
        } else if may_halve && !is_free {
            reached.min(middle)
        } else {
            0
        };
        while quotient.degree() < last {
            control.report(
                "Invariants",
                format!(
                    "the ring modulo forms of degrees {:?}, in degree {}",
                    trial.degrees,
                    quotient.degree() + 1
                ),
            )?;
            if !quotient.advance(search, control)? {
                return Ok(Verdict::Failed);
            }
        }
        let top = self.top(trial).max(highest);
        if trial.reason.is_none()
            && reached >= top.min(middle + highest)
            && reached >= trial.next_test
        {
            if are_nilpotent(trial, search) {
                trial.next_test = reached + 2;
                if cut_out_null_cone(
                    source,
                    &search.found,
                    reached,
                    self.series.pole_order(),
                    control,
                )? {
                    let argument = format!(
                        "Every degree is spanned up to a bound from general invariants of degrees {:?}, which cut out the null cone",
                        trial.degrees
                    );
                    let doubt = "That was tested with covariants on a random subspace, modulo a random prime above 2^30";
                    trial.reason = Some(Certainty::unless_random(&argument, doubt, control));
                }
            } else if reached
                > middle
                    + 2 * search.found.last().map_or(0, |own| own.covariant.degree()).max(highest)
            {
                return Ok(Verdict::Failed);
            }
        }
        match trial.reason.clone() {
            Some(certainty) => bound(top, certainty, trial),
            None => Ok(Verdict::Open(None)),
        }
    }

    /// The last degree in which the quotient may be non-zero, if the forms cut out the null cone.
    fn top(&self, trial: &Trial) -> u64 {
        let extra =
            if trial.degrees.len() > self.series.pole_order() { trial.degrees[0] } else { 0 };
        let end = trial.characteristic.len() as u64 - 1;
        let mut top = end.saturating_sub(extra);
        if let Some(quotient) =
            trial.quotient.as_ref().filter(|_| self.series.is_symmetric() && extra > 0)
        {
            let is_least = |d: u64| {
                quotient
                    .dimensions
                    .get(d as usize)
                    .is_some_and(|&own| Integer::from(own) == trial.characteristic[d as usize])
            };
            while top > 0 && is_least(end - top) {
                top -= 1;
            }
        }
        top
    }
}

/// Whether each generator has a power in the ideal of the forms and of the earlier generators.
fn are_nilpotent(trial: &Trial, search: &Search<Generator>) -> bool {
    let dimensions = &trial.quotient.as_ref().expect("the trial has begun").dimensions;
    (0..).zip(&search.found).all(|(number, generator)| {
        let degree = generator.covariant.degree();
        (1..=(dimensions.len() as u64 - 1) / degree).any(|k| {
            dimensions[(k * degree) as usize] == 0
                || search
                    .algebra
                    .basis_of_degree(k * degree)
                    .binary_search(&vec![number; k as usize])
                    .is_err()
        })
    })
}
