//! The invariant ring of an action, as a value and in the builtins that every such ring has.

use std::cell::OnceCell;

use super::actions::{Action, ActionKind};
use super::series::{approximation, as_fraction};
use crate::builtins::groups::GroupValue;
use crate::builtins::ideals::{IdealValue, ring_of_names};
use crate::builtins::prelude::*;
use crate::control::{Control, ambient};
use crate::invariants::algebraic::AlgebraicInvariants;
use crate::invariants::automorphisms::{AutomorphismInvariants, Shape};
use crate::invariants::finite::Goal;
use crate::invariants::multiplicative::MultiplicativeInvariants;
use crate::invariants::{InvariantAlgebra, OnTorus};
use crate::poly::{AnyPoly, RingKind};

pub struct ActionRing {
    pub action: Action,
    engine: Rc<dyn InvariantAlgebra>,
    /// The engine of an algebraic group. On a Laurent ring it has variables for the inverses.
    algebraic: Option<Rc<AlgebraicInvariants>>,
    /// The value of `Al` at its making.
    method: String,
    /// The ideal and the matrix, if it was made from them.
    pub given: Option<(Value, Value)>,
    /// The ring with a variable for each fundamental invariant.
    names: OnceCell<AnyRing>,
}

impl ActionRing {
    pub fn new(action: Action, method: &str, control: &Control) -> Result<Self> {
        ensure!(
            !matches!(action.space.kind(), RingKind::Fractions(..)),
            "a function field has an InvariantField, but no invariant ring"
        );
        let polys = action.space.polys().expect("a space has polynomials");
        let (engine, algebraic): (Rc<dyn InvariantAlgebra>, _) = match &action.kind {
            ActionKind::Prolonged(_) => bail!(
                "a prolonged action is only rational, so it has an InvariantField but no invariant ring"
            ),
            ActionKind::Finite(own) => match own.shape() {
                Shape::Multiplicative(group) => {
                    crate::invariants::check_method(method, &["Renault", "Kemper", "Noether"])?;
                    (Rc::new(MultiplicativeInvariants::new(own.clone(), group.clone())?), None)
                }
                _ => {
                    crate::invariants::check_method(method, &["Kemper", "Noether"])?;
                    (Rc::new(AutomorphismInvariants::new(own.clone())?), None)
                }
            },
            ActionKind::Algebraic(own) => {
                crate::invariants::check_method(method, &["Kemper", "Derksen", "Bayer"])?;
                let own = if polys.is_laurent() {
                    Rc::new(own.with_inverses(control)?)
                } else {
                    own.clone()
                };
                let (doubled, inner) =
                    (own.polys().clone(), Rc::new(AlgebraicInvariants::new(own)?));
                match polys.is_laurent() {
                    true => (
                        Rc::new(OnTorus { laurent: polys.clone(), doubled, inner: inner.clone() }),
                        Some(inner),
                    ),
                    false => (inner.clone(), Some(inner)),
                }
            }
        };
        Ok(ActionRing {
            action,
            engine,
            algebraic,
            method: method.into(),
            given: None,
            names: OnceCell::new(),
        })
    }

    pub fn algebraic(&self) -> Result<&AlgebraicInvariants> {
        self.algebraic
            .as_deref()
            .map_or_else(|| bail!("expected the invariant ring of an algebraic group"), Ok)
    }

    /// The method named in a call, or else the ring's own. Only Bayer's is one for a single degree.
    fn method<'a>(&'a self, named: &'a str, for_degree: bool) -> &'a str {
        if named == "Default" && (self.method == "Bayer") == for_degree {
            &self.method
        } else {
            named
        }
    }

    pub fn to_values(&self, polys: &[AnyPoly]) -> Value {
        Value::polynomials(&self.action.space, polys.iter().cloned())
    }

    fn member(&self, value: &Value) -> Result<AnyPoly> {
        let Some(element) = value.as_element() else {
            bail!("expected a polynomial, found {}", value.described())
        };
        let (space, is_fraction) =
            (&self.action.space, matches!(element.ring.kind(), RingKind::Fractions(..)));
        ensure!(
            element.ring.polys().is_none()
                || space.receives(&element.ring)
                || is_fraction && element.ring.receives(space),
            "the polynomial does not lie in the ring that the group acts on; convert it with `!`"
        );
        Ok(value.coerced_into(space)?.poly().clone())
    }

    /// Computes the fundamental invariants, if need be.
    fn names(&self, control: &Control) -> Result<&AnyRing> {
        let generators =
            self.engine.fundamental(Goal::default(), self.method("Default", false), control)?;
        Ok(self.names.get_or_init(|| {
            let names = ring_of_names(
                self.action.space.polys().expect("a space has polynomials"),
                &generators,
            );
            names.set_names((1..=generators.len()).map(|i| format!("f{i}")).collect());
            names
        }))
    }

    pub fn of_degree(
        &self,
        degree: u64,
        count: Option<usize>,
        method: &str,
        cx: &Interp,
    ) -> Result<Value> {
        let basis = self.engine.of_degree(degree, self.method(method, true), &cx.control)?;
        let (found, count) = (basis.len(), count.unwrap_or(basis.len()));
        ensure!(
            count <= found,
            "asked for {count} invariants of degree {degree}, but there are only {found}"
        );
        Ok(self.to_values(&basis[..count]))
    }
}

/// The group of an action by matrices.
fn matrix_group(action: &Action) -> Option<(GroupValue, bool)> {
    let ActionKind::Finite(own) = &action.kind else { return None };
    match own.shape() {
        Shape::Linear(group) => Some((group.clone().into(), true)),
        Shape::Multiplicative(group) => Some((group.clone().into(), false)),
        Shape::General => None,
    }
}

/// A linear action of a finite group over a field gets the ring that knows most about it.
pub fn ring_of_action(action: Action, method: &str, control: &Control) -> Result<Value> {
    let is_plain = method == "Default" && action.space.base().is_some_and(|base| base.is_field());
    Ok(match matrix_group(&action).filter(|_| is_plain) {
        Some((group, true)) => {
            Value::object(super::value::InvariantRing::of_group(&group, Some(&action.space))?)
        }
        _ => Value::object(ActionRing::new(action, method, control)?),
    })
}

impl Object for ActionRing {
    fn type_name(&self) -> &'static str {
        "RngInvar"
    }

    fn label() -> &'static str {
        "InvariantRing"
    }

    fn show(&self) -> String {
        format!("Invariant Ring of the {}", self.action.show().replacen("Action", "action", 1))
    }

    fn code(&self) -> Result<Option<String>> {
        let Some((ideal, matrix)) = &self.given else { return Ok(None) };
        let kind = self.action.algebraic()?.kind();
        Ok(Some(format!(
            "InvariantRing({}, {} : PolynomialRing := {}, LinearlyReductive := {}, Al := {:?})",
            ideal.to_code()?,
            matrix.to_code()?,
            crate::interp::ring_code(&self.action.space),
            matches!(kind, crate::invariants::equations::GroupKind::LinearlyReductive),
            self.method
        )))
    }

    fn contains(&self, value: &Value) -> Result<Option<bool>> {
        Ok(Some(self.engine.is_invariant(&self.member(value)?, &ambient())?))
    }

    fn coerce(&self, _: &Value, value: &Value) -> Result<Option<Value>> {
        let f = Value::element(&self.action.space, value.coerced_into(&self.action.space)?);
        ensure!(self.contains(&f)? == Some(true), "{} is not invariant", f.brief());
        Ok(Some(f))
    }
}

builtins! { cx;
    /// The ring of invariants of an action, inside the ring that is acted on. Al is the method that
    /// FundamentalInvariants will use.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert FundamentalInvariants(InvariantRing(TorusAction(P, Matrix([[1, -2]])))) eq [x^2*y];"]
    fn InvariantRing {
        (act: &Action; Al: &str = "Default") => ring_of_action(act.clone(), Al, &cx.control)?;
    }

    /// The matrix group of a linear or multiplicative action.
    #[example = "G := MatrixGroup<1, Integers() | [-1]>; assert Group(InvariantRing(G)) eq G;"]
    fn Group {
        (R: &ActionRing) => matrix_group(&R.action).map_or_else(|| bail!("the ring has no group of matrices"), Ok)?.0;
    }

    /// The ring that the group of an action acts on.
    #[example = "P := PolynomialRing(GF(2), 1); assert PolynomialRing(InvariantRing(TorusAction(P, Matrix([[1]])))) eq P;"]
    fn PolynomialRing {
        (R: &ActionRing) => R.action.space.clone();
    }

    /// The coefficients of the invariant ring of an action.
    #[example = "I, A := BinaryForms(2, 5); assert CoefficientRing(InvariantRing(I, A)) eq GF(5);"]
    fn CoefficientRing | BaseRing | CoefficientField {
        (R: &ActionRing) => R.action.space.polys().expect("a space has polynomials").base().clone();
    }

    /// For an action, a basis of the invariants of degree d by linear algebra; or of those of degree
    /// at most d, if the action does not respect degrees. Al := "Bayer" uses Bayer's Algorithm 1.
    #[example = "I, A := BinaryForms(2, 0); R := InvariantRing(I, A); assert InvariantsOfDegree(R, 2) eq InvariantsOfDegree(R, 2 : Al := \"Bayer\");"]
    fn InvariantsOfDegree {
        (R: &ActionRing, d: u64; Al: &str = "Default") => R.of_degree(d, None, Al, cx)?;
        (R: &ActionRing, d: u64, k: usize; Al: &str = "Default") => R.of_degree(d, Some(k), Al, cx)?;
    }

    /// For an action, invariants that are proved to generate. None is redundant, except perhaps for
    /// a multiplicative action. With MaxDegree, those up to that degree; if the action respects
    /// degrees, they give all invariants up to it. If the ring is not finitely generated the
    /// search does not end. For an algebraic group Al is "Kemper" or "Derksen". By default, a
    /// reductive group in characteristic 0 gets a faster proof, with a test on random subspaces
    /// modulo two random primes; Proof := true turns that off.
    #[example = "I, A := BinaryForms(4, 0); assert [TotalDegree(f) : f in FundamentalInvariants(InvariantRing(I, A))] eq [2, 3];"]
    fn FundamentalInvariants {
        (R: &ActionRing; MaxDegree: u64 = 0, Al: &str = "Default", Proof: bool = false) => {
            let goal = Goal { max_degree: (MaxDegree > 0).then_some(MaxDegree), proof: Proof };
            R.to_values(&R.engine.fundamental(goal, R.method(Al, false), &cx.control)?)
        };
    }

    /// Whether f lies in the invariant ring of an action.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert IsInvariant(x, InvariantRing(AdditiveAction(P, [0, x])));"]
    fn IsInvariant {
        (f: &Value, R: &ActionRing) => R.contains(f).blame(0)? == Some(true);
    }

    /// An invariant of an action as a polynomial in the FundamentalInvariants, over the same coefficients.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); R := InvariantRing(TorusAction(P, Matrix([[1, -1]]))); assert Degree(Rewrite(R, x^2*y^2 + 1), 1) eq 2;"]
    fn Rewrite {
        (R: &ActionRing, f: &Value) => {
            if R.contains(f).blame(1)? != Some(true) {
                return Err(Error::new(format!("{} is not an invariant", f.brief()))).blame(1);
            }
            let names = R.names(&cx.control).blame(0)?;
            Value::polynomial(names, R.engine.rewrite(&R.member(f)?, names.polys().expect("a polynomial ring"), &cx.control)?)
        };
    }

    /// The ideal of the relations among the FundamentalInvariants of an action.
    #[example = "P := PolynomialRing(Rationals(), 4); assert #Basis(FundamentalRelations(InvariantRing(TorusAction(P, Matrix([[1, 1, -1, -1]]))))) eq 1;"]
    fn FundamentalRelations {
        (R: &ActionRing) => {
            let names = R.names(&cx.control).blame(0)?;
            IdealValue::new(names, R.engine.relations(names.polys().expect("a polynomial ring"), &cx.control)?)
        };
    }

    /// The Hilbert series of the graded invariant ring of an action.
    #[example = "I, A := BinaryForms(4, 0); H<t> := HilbertSeries(InvariantRing(I, A)); assert H eq 1/((1 - t^2)*(1 - t^3));"]
    fn HilbertSeries {
        (R: &ActionRing) => as_fraction(&R.engine.hilbert_series(&cx.control).blame(0)?);
    }

    /// The first n terms of the Hilbert series of the invariant ring of an action.
    #[example = "I, A := BinaryForms(4, 0); assert Coefficient(HilbertSeriesApproximation(InvariantRing(I, A), 7), 6) eq 2;"]
    fn HilbertSeriesApproximation {
        (R: &ActionRing, n: usize) => approximation(&R.engine.hilbert_series(&cx.control).blame(0)?, n, cx)?;
    }
}
