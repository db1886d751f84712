//! The invariant ring of a finite group: computed on demand, and remembered.

use std::sync::OnceLock;

use super::degree::invariants_of_degree;
use super::fundamental::non_modular_generators;
use super::molien::molien_series;
use super::{Goal, LinearAction, RationalSeries};
use crate::arith::Ring;
use crate::control::{Control, Error, Result, cached};
use crate::poly::AnyPoly;

pub struct FiniteInvariants {
    action: LinearAction,
    molien: OnceLock<RationalSeries>,
    /// Only ever a complete set.
    fundamental: OnceLock<Vec<AnyPoly>>,
}

impl FiniteInvariants {
    pub fn new(action: LinearAction) -> Result<Self> {
        if !action.field().is_field() {
            let ring = action.field().brief();
            return Err(Error::unsupported(format!(
                "an invariant ring over {ring}, which is no field,"
            )));
        }
        Ok(FiniteInvariants { action, molien: OnceLock::new(), fundamental: OnceLock::new() })
    }

    pub fn action(&self) -> &LinearAction {
        &self.action
    }

    pub fn molien_series(&self, control: &Control) -> Result<&RationalSeries> {
        cached(&self.molien, || molien_series(&self.action, control))
    }

    /// A basis by decreasing leading monomial, or at most `wanted` independent invariants.
    pub fn of_degree(
        &self,
        degree: u64,
        wanted: Option<usize>,
        control: &Control,
    ) -> Result<Vec<AnyPoly>> {
        invariants_of_degree(self, degree, wanted, control)
    }

    /// Minimal generators by increasing degree, as far as the goal asks.
    pub fn fundamental(&self, goal: Goal, control: &Control) -> Result<Vec<AnyPoly>> {
        if let Some(all) = self.fundamental.get().filter(|_| !goal.proof) {
            let is_wanted =
                |f: &&AnyPoly| goal.max_degree.is_none_or(|d| f.total_degree() <= Some(d as i64));
            return Ok(all.iter().filter(is_wanted).cloned().collect());
        }
        if self.action.is_modular()? {
            return Err(Error::unsupported(
                "the modular case, where the characteristic divides the order,",
            ));
        }
        let found =
            non_modular_generators(&self.action, self.molien_series(control)?, goal, control)?;
        if found.is_complete {
            self.fundamental.get_or_init(|| found.invariants.clone());
        }
        Ok(found.invariants)
    }
}
