//! An algebraic group as the worker of an invariant ring.

use std::rc::Rc;

use itertools::Itertools;

use super::AlgebraicInvariants;
use super::bayer::{BAYER_NEEDS, bayer_invariants};
use super::derksen::hilbert_ideal;
use super::ring::{Found, is_standard};
use crate::arith::Ring;
use crate::control::{Control, Error, Result};
use crate::invariants::field::localize;
use crate::invariants::graded::{Grading, RationalSeries};
use crate::invariants::reductive::Weyl;
use crate::invariants::ring::{FreeModule, Generators, Method, Worker};
use crate::invariants::{AffineAlgebra, guard};
use crate::poly::AnyPoly;

const DERKSEN_NEEDS: &str = "Derksen's algorithm needs a linearly reductive group that acts linearly on affine space; in positive characteristic, declare it with LinearlyReductive";

impl AlgebraicInvariants {
    /// An invariant, and invariants that generate the ring once it is inverted.
    pub fn localized(&self, control: &Control) -> Result<(AnyPoly, Vec<AnyPoly>)> {
        let localization = localize(&self.action, control)?;
        let all = localization.generators.iter().chain([&localization.denominator]).collect_vec();
        if !self.check.confirms(&self.action, &[], &all, control)? {
            return Err(guard::refusal());
        }
        Ok((
            self.algebra.lower(localization.denominator),
            self.algebra.lower_all(localization.generators),
        ))
    }

    fn suits_derksen(&self, control: &Control) -> Result<bool> {
        Ok(self.is_graded_space(control)? && self.is_linearly_reductive(control)?)
    }
}

impl Worker for AlgebraicInvariants {
    fn algebra(&self) -> &AffineAlgebra {
        &self.algebra
    }

    fn methods(&self) -> &'static [Method] {
        &[Method::Kemper, Method::Derksen, Method::Bayer]
    }

    fn objection(&self, method: Method, control: &Control) -> Result<Option<String>> {
        Ok(match method {
            Method::Bayer if !is_standard(&self.action) => Some(BAYER_NEEDS.into()),
            Method::Derksen
                if !self.suits_derksen(control)? && !self.is_restriction(control)? =>
            {
                Some(DERKSEN_NEEDS.into())
            }
            _ => None,
        })
    }

    fn is_invariant(&self, f: &AnyPoly, control: &Control) -> Result<bool> {
        self.solver(control)?.is_invariant(&self.algebra.lift(f), control)
    }

    fn confirms(&self, polys: &[&AnyPoly], control: &Control) -> Result<bool> {
        let components = &self.solver(control)?.structure().components;
        if !self.algebra.polys().is_laurent() {
            return self.check.confirms(&self.action, components, polys, control);
        }
        let lifted = polys.iter().map(|f| self.algebra.lift(f)).collect_vec();
        self.check.confirms(&self.action, components, &lifted.iter().collect_vec(), control)
    }

    fn fallback(&self) -> Option<Rc<dyn Worker>> {
        if self.is_cautious {
            return None;
        }
        Some(Rc::new(AlgebraicInvariants::on(self.algebra.clone(), self.action.clone(), true)))
    }

    fn grading(&self, control: &Control) -> Result<Option<Grading>> {
        Ok(self.solver(control)?.is_graded.then(|| self.grading.clone()))
    }

    fn is_direct_summand(&self, control: &Control) -> Result<bool> {
        self.suits_derksen(control)
    }

    fn of_degree(
        &self,
        degree: u64,
        _: Option<usize>,
        method: Method,
        control: &Control,
    ) -> Result<Vec<AnyPoly>> {
        if method == Method::Bayer {
            return bayer_invariants(&self.action, degree, control);
        }
        let solver = self.solver(control)?;
        let least = if solver.is_graded { degree } else { 0 };
        Ok(self.algebra.lower_all(solver.invariants(least..=degree, control)?))
    }

    fn generators(
        &self,
        method: Method,
        max_degree: Option<u64>,
        control: &Control,
    ) -> Result<Generators> {
        let Found { polys, certainty, free } = self.find(method, max_degree, control)?;
        Ok(Generators { free, ..Generators::new(self.algebra.lower_all(polys), certainty) })
    }

    fn truncates_by_degree(&self, control: &Control) -> Result<bool> {
        Ok(self.solver(control)?.is_graded)
    }

    /// In characteristic 0 the ring of a reductive group is free over any parameters (Hochster and
    /// Roberts), and its series has negative degree (Boutot).
    fn over_parameters(
        &self,
        degrees: &[u64],
        control: &Control,
    ) -> Result<Option<(u64, Option<FreeModule>)>> {
        let (action, sum) = (&self.action, degrees.iter().sum::<u64>());
        let highest = degrees.iter().copied().max().unwrap_or(0);
        if !action.polys().characteristic().is_zero() || !self.suits_derksen(control)? {
            return Ok(None);
        }
        let structure = self.solver(control)?.structure();
        let weyl = if is_standard(action) { Weyl::new(action, structure, control)? } else { None };
        let refusal =
            || Error::invalid(format!("no system of parameters has the degrees {degrees:?}"));
        let Some(mut weyl) = weyl else {
            for (count, &degree) in degrees.iter().sorted().dedup_with_count() {
                if self.of_degree(degree, None, Method::Default, control)?.len() < count {
                    return Err(refusal());
                }
            }
            return Ok(Some((highest.max(sum.saturating_sub(1)), None)));
        };
        let counts = weyl.series_times(degrees, sum + highest.max(12), control)?;
        let top = counts.iter().rposition(|&count| count != 0).unwrap_or(0) as u64;
        if top >= sum.max(1) || counts.iter().any(|&count| count < 0) {
            return Err(refusal());
        }
        let series = RationalSeries::over(counts.into_iter().map(Into::into).collect(), degrees);
        Ok(Some((top.max(highest), Some(FreeModule { series, top }))))
    }

    fn derksen_hilbert_ideal(&self, control: &Control) -> Result<Option<Vec<AnyPoly>>> {
        if !self.suits_derksen(control)? {
            return Err(Error::invalid(DERKSEN_NEEDS));
        }
        hilbert_ideal(&self.action, control).map(Some)
    }
}
