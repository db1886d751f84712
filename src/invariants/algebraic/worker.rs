//! An algebraic group as the worker of an invariant ring.

use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;

use super::AlgebraicInvariants;
use super::bayer::{BAYER_NEEDS, bayer_invariants};
use super::derksen::hilbert_ideal;
use super::ring::{Found, is_standard};
use crate::arith::sorting::Ordered;
use crate::arith::{Integer, Ring};
use crate::control::{Control, Error, Result};
use crate::invariants::equations::orbit;
use crate::invariants::field::localize;
use crate::invariants::graded::{Grading, RationalSeries};
use crate::invariants::program::Program;
use crate::invariants::ring::{
    Certainty, FreeModule, Generators, InvariantRing, Method, Scope, Worker,
};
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
        if let Some(basis) = self.of_degree_by_weights(degree, control)? {
            return Ok(basis);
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
        if let Some(weighted) = self.weighted(control)?
            && let Some(bound) = weighted.over_parameters(degrees, control)?
        {
            return Ok(Some(bound));
        }
        for (count, &degree) in degrees.iter().ordered().dedup_with_count() {
            if self.of_degree(degree, None, Method::Default, control)?.len() < count {
                return Err(Error::invalid(format!(
                    "no system of parameters has the degrees {degrees:?}"
                )));
            }
        }
        Ok(Some((highest.max(sum.saturating_sub(1)), None)))
    }

    fn degrees(&self, scope: Scope, control: &Control) -> Result<Option<(Vec<u64>, Certainty)>> {
        if let Some(model) = self.hidden_module(control)? {
            return model.weighted.degrees(scope, control);
        }
        self.weighted(control)?.map_or(Ok(None), |own| own.degrees(scope, control))
    }

    fn programs(
        &self,
        scope: Scope,
        control: &Control,
    ) -> Result<Option<(Vec<Arc<Program>>, Certainty)>> {
        match self.hidden_module(control)? {
            Some(model) if model.has_given_variables() => {
                model.weighted.programs(scope, false, control)
            }
            Some(_) => Err(Error::unsupported(
                "Expand := false, for a module whose weight vectors lie beyond Q and Q(i),",
            )),
            None => {
                self.weighted(control)?.map_or(Ok(None), |own| own.programs(scope, false, control))
            }
        }
    }

    fn orbit(&self, attempt: usize, control: &Control) -> Result<Option<guard::Orbit>> {
        orbit(&self.action, &self.solver(control)?.structure().components, attempt, control)
    }

    fn series(&self, ring: &InvariantRing, control: &Control) -> Result<Option<RationalSeries>> {
        if let Some(model) = self.hidden_module(control)? {
            return model.series(control);
        }
        // The weights of a torus may be far larger than its Hilbert basis.
        let weighted = self.weighted(control)?.filter(|_| ring.polys().variables() > 0);
        match weighted {
            Some(own) if !self.solver(control)?.structure().is_torus => own.series.closed(control),
            _ => Ok(None),
        }
    }

    fn first_dimensions(&self, length: usize, control: &Control) -> Result<Option<Vec<Integer>>> {
        let is_torus = self.solver(control)?.structure().is_torus;
        let weighted = self.weighted(control)?.filter(|_| !is_torus);
        weighted.map(|own| own.series.coefficients(length, control)).transpose()
    }

    fn multigraded_series(
        &self,
        max_degree: Option<u64>,
        control: &Control,
    ) -> Result<Option<[AnyPoly; 2]>> {
        self.weighted(control)?.map(|own| own.series.multigraded(max_degree, control)).transpose()
    }

    fn relation_bound(
        &self,
        ring: &InvariantRing,
        generators: &[AnyPoly],
        control: &Control,
    ) -> Result<Option<u64>> {
        let series = if ring.polys().characteristic().is_zero() {
            self.series(ring, control)?
        } else {
            None
        };
        Ok(series.map(|series| series.relation_bound(generators.iter().map(|f| ring.degree(f)))))
    }

    fn derksen_hilbert_ideal(&self, control: &Control) -> Result<Option<Vec<AnyPoly>>> {
        if !self.suits_derksen(control)? {
            return Err(Error::invalid(DERKSEN_NEEDS));
        }
        hilbert_ideal(&self.action, control).map(Some)
    }
}
