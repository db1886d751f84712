//! What every invariant ring of an action answers, whatever its group.

use itertools::Itertools;

use super::finite::Goal;
use crate::arith::Ring;
use crate::control::{Control, Error, Result};
use crate::groebner::Ideal;
use crate::invariants::graded::RationalSeries;
use crate::poly::{AnyPoly, AnyPolyRing};

/// Polynomials lie in the ring that the group acts on. `method` is the value of `Al`, and `names`
/// has one variable for each fundamental invariant.
pub trait InvariantAlgebra {
    fn is_invariant(&self, f: &AnyPoly, control: &Control) -> Result<bool>;

    /// A basis of the invariants of a degree; of those up to it, if the action does not keep degrees.
    fn of_degree(&self, degree: u64, method: &str, control: &Control) -> Result<Vec<AnyPoly>>;

    /// A list that the goal cuts off is not remembered.
    fn fundamental(&self, goal: Goal, method: &str, control: &Control) -> Result<Vec<AnyPoly>>;

    /// `f` is invariant, and the fundamental invariants have been computed.
    fn rewrite(&self, f: &AnyPoly, names: &AnyPolyRing, control: &Control) -> Result<AnyPoly>;

    /// The fundamental invariants have been computed.
    fn relations(&self, names: &AnyPolyRing, control: &Control) -> Result<Vec<AnyPoly>>;

    fn hilbert_series(&self, _control: &Control) -> Result<RationalSeries> {
        Err(Error::invalid(
            "the invariant ring is not graded over a field, so it has no Hilbert series",
        ))
    }
}

/// The error for a value of `Al` that is not among the `known`.
pub fn check_method(method: &str, known: &[&str]) -> Result<()> {
    if method == "Default" || known.contains(&method) {
        return Ok(());
    }
    let list = ["Default"].iter().chain(known).map(|name| format!("\"{name}\"")).join(", ");
    Err(Error::invalid(format!("Al must be one of {list} here, not \"{method}\"")))
}

/// The invariants of a Laurent ring, from those of the ring in its variables and then their inverses.
pub struct OnTorus {
    pub laurent: AnyPolyRing,
    pub doubled: AnyPolyRing,
    pub inner: std::rc::Rc<dyn InvariantAlgebra>,
}

/// The ideal that makes the second half of the variables the inverses of the first.
pub fn torus_ideal(doubled: &AnyPolyRing) -> Ideal {
    let n = doubled.variables() / 2;
    let relation = |i: usize| {
        doubled.sub(&doubled.mul(&doubled.variable(i), &doubled.variable(n + i)), &doubled.one())
    };
    Ideal::new(doubled, (0..n).map(relation).collect())
}

pub fn to_doubled(doubled: &AnyPolyRing, f: &AnyPoly) -> AnyPoly {
    let split =
        |m: &[i32]| m.iter().map(|&e| e.max(0)).chain(m.iter().map(|&e| (-e).max(0))).collect_vec();
    doubled.collect(f.terms().map(|(m, c)| (split(m), c.clone())))
}

pub fn from_doubled(laurent: &AnyPolyRing, f: &AnyPoly) -> AnyPoly {
    let n = laurent.variables();
    laurent
        .collect(f.terms().map(|(m, c)| ((0..n).map(|i| m[i] - m[n + i]).collect_vec(), c.clone())))
}

impl InvariantAlgebra for OnTorus {
    fn is_invariant(&self, f: &AnyPoly, control: &Control) -> Result<bool> {
        self.inner.is_invariant(&to_doubled(&self.doubled, f), control)
    }

    fn of_degree(&self, degree: u64, method: &str, control: &Control) -> Result<Vec<AnyPoly>> {
        Ok(self
            .inner
            .of_degree(degree, method, control)?
            .iter()
            .map(|f| from_doubled(&self.laurent, f))
            .collect())
    }

    fn fundamental(&self, goal: Goal, method: &str, control: &Control) -> Result<Vec<AnyPoly>> {
        Ok(self
            .inner
            .fundamental(goal, method, control)?
            .iter()
            .map(|f| from_doubled(&self.laurent, f))
            .collect())
    }

    fn rewrite(&self, f: &AnyPoly, names: &AnyPolyRing, control: &Control) -> Result<AnyPoly> {
        self.inner.rewrite(&to_doubled(&self.doubled, f), names, control)
    }

    fn relations(&self, names: &AnyPolyRing, control: &Control) -> Result<Vec<AnyPoly>> {
        self.inner.relations(names, control)
    }
}
