//! A bound on the degrees of the generators, from forms that vanish only on the null cone.
//!
//! The ring R is Cohen-Macaulay [HR74], of dimension n. If general forms of n + 1 degrees cut out
//! the null cone, R modulo them vanishes above the sum of the largest n plus the degree of the
//! Hilbert series. Their Koszul complex has homology only in places 0 and 1, whose dimensions differ
//! by the coefficients of the series times the product of the `1 - t^d`. If R is Gorenstein the two
//! are dual, about the middle of that polynomial. So the quotient vanishes in a high degree just if
//! it is as small as it can be in the opposite low one, and half of the degrees need no work.

use std::sync::Arc;

use super::covariant::Generator;
use super::curve::{MAX_PRECISION, are_independent, monomial_count, satisfy_no_equation};
use super::forms::Forms;
use super::null_forms::{cut_out_null_cone, pass_small_charts};
use super::quotient::Quotient;
use super::shortcut::MAX_EQUATIONS;
use super::source::ProductSource;
use crate::arith::Integer;
use crate::control::{Control, Result};
use crate::invariants::graded::{RationalSeries, Search};
use crate::invariants::ring::Certainty;
use crate::poly::AnyPolyRing;

/// Linear algebra in a larger piece takes about an hour.
pub const MAX_DIMENSION: usize = 40_000;
/// In a smaller one it takes a tenth of a second, which no special points repay.
const SMALL_DIMENSION: usize = 1000;
/// From so many monomials on, the test for binary forms is faster than the curve.
const LONG_CURVE: u64 = 2000;
/// Up to so many, the curve refutes a list as quickly as the charts do.
const SHORT_CURVE: u64 = 200;

/// A degree that no generator exceeds.
#[derive(Clone)]
pub struct Bound {
    pub degree: u64,
    pub certainty: Certainty,
    /// The degrees of some invariants that cut out the null cone, if the proof has found them.
    pub cutting: Option<Vec<u64>>,
}

pub enum Verdict {
    /// The search must go on, perhaps up to a bound.
    Open(Option<Bound>),
    Failed,
    /// Neither these degrees nor higher ones lead to a proof in reasonable time.
    OutOfReach,
}

/// The test of one list of degrees.
pub struct Trial {
    degrees: Vec<u64>,
    series: RationalSeries,
    polys: AnyPolyRing,
    /// The Hilbert series times the product of the `1 - t^d`.
    characteristic: Vec<Integer>,
    forms: Option<Arc<Forms>>,
    /// Why the forms cut out the null cone, once that is known.
    reason: Option<Certainty>,
    quotient: Option<Quotient>,
    /// The most forms that may vanish at the points of the quotient.
    equations: usize,
    /// The degree in which the quotient was last not spanned.
    gap: Option<u64>,
    /// The degree from which the test for binary forms may run again.
    next_test: u64,
}

impl Trial {
    /// The degrees increase. `hypothesis` is the user's word that such forms cut out the null cone.
    pub fn new(
        degrees: Vec<u64>,
        series: &RationalSeries,
        polys: &AnyPolyRing,
        hypothesis: Option<&str>,
    ) -> Self {
        let (forms, reason, quotient, gap, next_test) = Default::default();
        let (characteristic, equations) = (
            series.numerator_over(&degrees).unwrap_or_default(),
            MAX_EQUATIONS.min(degrees.len() / 2),
        );
        let mut trial = Trial {
            degrees,
            series: series.clone(),
            polys: polys.clone(),
            characteristic,
            forms,
            reason,
            quotient,
            equations,
            gap,
            next_test,
        };
        trial.reason =
            hypothesis.map(|hypothesis| Certainty::proved(&trial.argument()).given(hypothesis));
        trial
    }

    fn argument(&self) -> String {
        let degrees = &self.degrees;
        format!(
            "Every degree is spanned up to a bound from general invariants of degrees {degrees:?}, which cut out the null cone"
        )
    }

    /// What remains to be proved.
    pub fn remark(&self) -> String {
        let start = if self.reason.is_some() { "" } else { "it remains to show that " };
        format!("{start}forms of degrees {:?} cut out the null cone", self.degrees)
    }

    fn is_free(&self) -> bool {
        self.degrees.len() == self.series.pole_order()
    }

    fn highest(&self) -> u64 {
        self.degrees.last().copied().unwrap_or(0)
    }

    fn middle(&self) -> u64 {
        self.characteristic.len() as u64 / 2
    }

    /// The degree of the equation of forms that generate the ring up to normalization.
    fn equation(&self) -> u64 {
        let (leading, product) = (
            self.series.leading_coefficient(),
            self.degrees.iter().map(|&d| Integer::from(d)).product::<Integer>(),
        );
        (&(product * leading.numerator()) / leading.denominator()).to_u64().unwrap_or(u64::MAX)
    }

    /// The largest dimension about a degree, modulo so many of the forms.
    fn size_near(&self, degree: u64, equations: usize) -> usize {
        let series =
            self.series.modulo(&self.degrees[..equations]).coefficients(degree as usize + 2);
        series.iter().max().and_then(Integer::to_usize).unwrap_or(usize::MAX)
    }

    /// The last degree in which the quotient may be non-zero, if the forms cut out the null cone.
    fn top(&self) -> u64 {
        let end = self.characteristic.len() as u64 - 1;
        let mut top = end.saturating_sub(if self.is_free() { 0 } else { self.degrees[0] });
        if let Some(quotient) = self.quotient.as_ref().filter(|_| self.series.is_symmetric()) {
            let is_least = |d: u64| {
                d <= quotient.degree()
                    && Integer::from(quotient.standard.basis(d).len())
                        == self.characteristic[d as usize]
            };
            while top > 0 && is_least(end - top) {
                top -= 1;
            }
        }
        top.max(self.highest())
    }

    fn bound(&self, degree: u64) -> Verdict {
        Verdict::Open(self.reason.clone().map(|certainty| Bound {
            degree,
            certainty,
            cutting: Some(self.degrees.clone()),
        }))
    }

    pub fn advance(
        &mut self,
        search: &Search<Generator>,
        source: &mut ProductSource,
        control: &Control,
    ) -> Result<Verdict> {
        let count = if self.is_free() { 0 } else { monomial_count(&self.degrees, self.equation()) };
        let is_binary = source.setting.binary_label().is_some() && count > LONG_CURVE;
        if self.reason.is_none() && !is_binary && count > MAX_PRECISION as u64 - 2
            || self.size_near(self.middle(), self.equations) > MAX_DIMENSION
        {
            return Ok(Verdict::OutOfReach);
        }
        if search.degree() < self.highest() {
            return Ok(Verdict::Open(None));
        }
        if self.forms.is_none() {
            let forms = Forms::random(search, &source.modular, &self.degrees, &mut source.pool.rng);
            if self.reason.is_none()
                && source.setting.binary_label().is_some()
                && count > SHORT_CURVE
                && !pass_small_charts(&forms, source, control)?
            {
                return Ok(Verdict::Failed);
            }
            if self.reason.is_none()
                && !is_binary
                && !self.test_on_curve(&forms, source, control)?
            {
                return Ok(Verdict::Failed);
            }
            self.forms = Some(Arc::new(forms));
        }
        let is_hypersurface = self.characteristic.iter().filter(|c| !c.is_zero()).count() == 2;
        let is_assumed = self
            .reason
            .as_ref()
            .is_some_and(|reason| reason.level < crate::invariants::ring::Level::Probable);
        if self.is_free() || is_hypersurface && !is_binary && !is_assumed {
            return Ok(self.bound(self.highest()));
        }
        let last = search.found.last().map_or(0, |own| own.covariant.degree());
        let is_direct = self.reason.is_some()
            && (!self.series.is_symmetric() || self.size_near(self.top(), 0) < SMALL_DIMENSION / 4);
        if is_direct || search.degree() < (last + 2).max(self.gap.unwrap_or(0)) {
            return Ok(self.bound(self.top()));
        }
        self.run_ahead(search, source, last, control)
    }

    fn test_on_curve(
        &mut self,
        forms: &Forms,
        source: &mut ProductSource,
        control: &Control,
    ) -> Result<bool> {
        control.report(
            "Invariants",
            format!("testing whether forms of degrees {:?} cut out the null cone", self.degrees),
        )?;
        let (variables, rng) = (self.polys.variables(), &mut source.pool.rng);
        let holds = match self.is_free() {
            true => are_independent(forms, variables, rng, control)?,
            false => satisfy_no_equation(forms, variables, self.equation(), rng, control)?,
        };
        let argument = match self.characteristic.iter().filter(|c| !c.is_zero()).count() {
            1 => "They generate a polynomial ring with the Hilbert series of the whole ring".into(),
            2 => "They generate a hypersurface with the Hilbert series of the whole ring".into(),
            _ => format!("{}, as the degree of their relation shows", self.argument()),
        };
        self.reason = holds.then(|| Certainty::proved(&argument));
        Ok(holds)
    }

    /// Once the list looks stable, the quotient goes on alone. It is far smaller than the ring.
    fn run_ahead(
        &mut self,
        search: &Search<Generator>,
        source: &mut ProductSource,
        last: u64,
        control: &Control,
    ) -> Result<Verdict> {
        if self.gap.take().is_some()
            && let Some(old) = self.quotient.take()
            && old.generators.len() == search.found.len()
        {
            // No generator was missing, so the points were at fault.
            let Some(fewer) = old.equations.checked_sub(1) else { return Ok(Verdict::Failed) };
            self.equations = fewer;
        }
        if self.quotient.as_ref().is_none_or(|own| own.generators.len() < search.found.len()) {
            let end =
                if self.reason.is_some() { self.middle() } else { self.middle().max(2 * last) };
            let most = (0..self.equations)
                .find(|&k| self.size_near(end, k) <= SMALL_DIMENSION)
                .unwrap_or(self.equations);
            let forms = self.forms.as_ref().expect("they have been drawn");
            self.quotient = Some(Quotient::new(
                (forms, most),
                (&search.found, &self.series),
                source,
                &self.polys,
                control,
            )?);
        }
        loop {
            let (top, middle, remark) = (self.top(), self.middle(), self.remark());
            let quotient = self.quotient.as_mut().expect("it was just made");
            let reached = quotient.degree();
            if self.reason.is_some() && reached >= top {
                return Ok(self.bound(search.degree()));
            }
            if self.reason.is_none()
                && reached >= self.next_test.max(middle)
                && quotient.has_nilpotent_generators()
            {
                self.next_test = reached + 2;
                if cut_out_null_cone(source, &search.found, reached, control)? {
                    let argument = format!("{}, as small covariants show", self.argument());
                    self.reason = Some(Certainty::proved(&argument));
                }
                continue;
            }
            if self.reason.is_none()
                && reached > middle.max(2 * last) + self.degrees[self.degrees.len() - 1]
            {
                return Ok(if quotient.has_nilpotent_generators() {
                    Verdict::OutOfReach
                } else {
                    Verdict::Failed
                });
            }
            if quotient.series.dimension(reached + 1) > MAX_DIMENSION {
                return Ok(Verdict::OutOfReach);
            }
            let (count, degree) = (search.found.len(), reached + 1);
            control.report("Invariants", format!("checking degree {degree} with the {count} generators up to degree {last}, which MaxDegree := {last} returns at once; {remark}"))?;
            if !quotient.advance(control)? {
                self.gap = Some(degree);
                return Ok(self.bound(self.top()));
            }
        }
    }
}
