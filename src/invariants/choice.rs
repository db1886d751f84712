//! Which worker a finite group gets, and the one for a linear group over a field, which draws on
//! the methods for linear groups and on those for any automorphisms.

use std::rc::Rc;
use std::sync::OnceLock;

use super::AffineAlgebra;
use super::automorphisms::{ActionForm, AutomorphismInvariants, FiniteAction};
use super::finite::{FiniteGroup, FiniteInvariants, LinearAction};
use super::graded::{Grading, RationalSeries};
use super::multiplicative::MultiplicativeInvariants;
use super::ring::{
    Certainty, Decomposer, FreeModule, Generators, InvariantRing, Method, Scope, Worker,
};
use crate::arith::{Integer, Ring};
use crate::control::{Control, Error, Result, cached};
use crate::group::MatrixGroup;
use crate::poly::{AnyPoly, AnyRing};

impl InvariantRing {
    /// Of a finite group that acts linearly over a field. `method` is the value of `Al`.
    pub fn of_linear_group(action: LinearAction, method: &str) -> Result<Self> {
        let algebra = AffineAlgebra::free(action.polys());
        let worker =
            Linear { algebra, finite: FiniteInvariants::new(action)?, general: OnceLock::new() };
        InvariantRing::new(Rc::new(worker), method)
    }

    pub fn of_automorphisms(action: Rc<FiniteAction>, method: &str) -> Result<Self> {
        let polys = action.space().polys().expect("the space has polynomials");
        match action.form() {
            ActionForm::Linear(group) if polys.base().is_field() => InvariantRing::of_linear_group(
                LinearAction::new(&FiniteGroup::Matrices(group.clone()), polys)?,
                method,
            ),
            ActionForm::Multiplicative(group) => InvariantRing::new(
                Rc::new(MultiplicativeInvariants::new(action.clone(), group.clone())),
                method,
            ),
            _ => InvariantRing::new(Rc::new(AutomorphismInvariants::new(action)), method),
        }
    }
}

struct Linear {
    algebra: AffineAlgebra,
    finite: FiniteInvariants,
    general: OnceLock<AutomorphismInvariants>,
}

impl Linear {
    fn general(&self) -> Result<&AutomorphismInvariants> {
        cached(&self.general, || {
            let (action, field) = (self.finite.action(), self.finite.action().field());
            let matrices = action.generators().iter().map(|g| g.matrix(field)).collect();
            let group = MatrixGroup::new(field, action.variables(), matrices)?;
            let space = AnyRing::multivariate(action.polys().clone());
            Ok(AutomorphismInvariants::new(Rc::new(FiniteAction::of_matrices(&space, group)?)))
        })
    }
}

impl Worker for Linear {
    fn algebra(&self) -> &AffineAlgebra {
        &self.algebra
    }

    fn methods(&self) -> &'static [Method] {
        &[Method::King, Method::MinPrimSec, Method::Kemper, Method::Noether]
    }

    fn objection(&self, method: Method, control: &Control) -> Result<Option<String>> {
        match method {
            Method::King if self.finite.action().is_modular()? => Ok(Some(
                "King's algorithm needs a characteristic that does not divide the order of the group".into(),
            )),
            Method::Noether => self.general()?.objection(method, control),
            _ => Ok(None),
        }
    }

    fn is_invariant(&self, f: &AnyPoly, _: &Control) -> Result<bool> {
        Ok(self.finite.action().is_invariant(f))
    }

    fn confirms(&self, polys: &[&AnyPoly], control: &Control) -> Result<bool> {
        let action = self.finite.action();
        super::guard::are_fixed_by_matrices(action.polys(), action.generators(), polys, control)
    }

    fn grading(&self, _: &Control) -> Result<Option<Grading>> {
        Ok(Some(self.finite.grading().clone()))
    }

    fn is_direct_summand(&self, _: &Control) -> Result<bool> {
        Ok(!self.finite.action().is_modular()?)
    }

    fn of_degree(
        &self,
        degree: u64,
        wanted: Option<usize>,
        _: Method,
        control: &Control,
    ) -> Result<Vec<AnyPoly>> {
        self.finite.of_degree(degree, wanted, control)
    }

    fn generators(
        &self,
        method: Method,
        max_degree: Option<u64>,
        control: &Control,
    ) -> Result<Generators> {
        if matches!(method, Method::Kemper | Method::Noether) {
            return self.general()?.generators(method, max_degree, control);
        }
        let (polys, certainty) =
            self.finite.generators(method, max_degree.unwrap_or(u64::MAX), control)?;
        Ok(Generators::shared(polys, certainty))
    }

    fn degrees(&self, scope: Scope, control: &Control) -> Result<Option<(Vec<u64>, Certainty)>> {
        match scope.declared {
            Some(_) => Ok(None),
            None => self.finite.degrees_alone(scope.max_degree.unwrap_or(u64::MAX), control),
        }
    }

    /// By Symonds's theorem [Sym11], which holds in every characteristic.
    fn over_parameters(
        &self,
        degrees: &[u64],
        control: &Control,
    ) -> Result<Option<(u64, Option<FreeModule>)>> {
        let (action, series) = (self.finite.action(), self.finite.known_series(control)?);
        let product: Integer = degrees.iter().map(|&d| Integer::from(d)).product();
        let is_modular = action.is_modular()?;
        let counts =
            |numerator: Vec<Integer>| is_modular || !numerator.iter().any(Integer::is_negative);
        if degrees.len() != action.variables()
            || !(product % action.order()?).is_zero()
            || series.is_some_and(|series| !series.numerator_over(degrees).is_some_and(counts))
        {
            return Err(Error::invalid(format!(
                "no system of parameters has the degrees {degrees:?}"
            )));
        }
        Ok(Some((
            degrees.iter().copied().fold(degrees.iter().map(|d| d - 1).sum(), u64::max),
            None,
        )))
    }

    fn series(&self, ring: &InvariantRing, control: &Control) -> Result<Option<RationalSeries>> {
        match self.finite.known_series(control)? {
            Some(series) => Ok(Some(series.clone())),
            None => ring.hironaka(control)?.series(ring, control).map(Some),
        }
    }

    fn relation_bound(
        &self,
        ring: &InvariantRing,
        generators: &[AnyPoly],
        control: &Control,
    ) -> Result<Option<u64>> {
        self.finite.relation_bound(ring, generators, control).map(Some)
    }

    fn decomposer(&self) -> Option<&dyn Decomposer> {
        Some(&self.finite)
    }
}
