//! What is special to the invariant rings of algebraic groups, and unlocalizing.

use super::actions::Action;
use super::value::{InvariantRing, Origin};
use crate::builtins::ideals::{IdealValue, polynomial_sequence};
use crate::builtins::prelude::*;
use crate::groebner::Route;
use crate::invariants::AffineAlgebra;
use crate::invariants::algebraic::derksen_ideal;
use crate::invariants::equations::GroupKind;
use crate::invariants::presentation::{Presentation, unlocalize};
use crate::lattice::hilbert_basis;

pub(super) fn given(ring: &InvariantRing) -> Result<(Value, Value)> {
    match &ring.origin {
        Origin::Equations(.., Some(given)) => Ok(given.clone()),
        Origin::Module(worker) if worker.is_of_invariants() => {
            let own = worker.written(&crate::control::ambient())?;
            let ideal = IdealValue::new(
                &own.ring,
                own.equations.iter().map(|f| f.poly().clone()).collect(),
            );
            Ok((Value::object(ideal), Value::matrix(&own.ring, own.matrix.clone())))
        }
        _ => bail!("this invariant ring was not made from an ideal and a matrix"),
    }
}

fn unlocalized(
    generators: &Sequence,
    a: &Value,
    max_degree: u64,
    cx: &Interp,
) -> Result<(Value, bool)> {
    let (zero, polys) = polynomial_sequence(generators).blame(0)?;
    let (algebra, ring) = (AffineAlgebra::modulo(zero.ideal.clone()), zero.ideal.ring());
    let (space, a) = (algebra.space(), algebra.lift(&zero.member(a).blame(1)?));
    let polys: Vec<_> = polys.iter().map(|f| algebra.lift(f)).collect();
    let is_regular = !a.is_zero()
        && (space.generators().is_empty() && ring.is_domain()
            || space.quotient_by(&a, &cx.control)?.is_subset(space, &cx.control)?);
    ensure!(is_regular, "the element to invert must not be zero or a zero divisor");
    ensure!(
        Presentation::new(space, polys.clone()).contains(&a, &cx.control)?,
        "the element to invert must lie in the subalgebra"
    );
    let (all, is_complete) =
        unlocalize(space, &polys, &a, (max_degree > 0).then_some(max_degree), &cx.control)?;
    Ok((Value::polynomials(&zero.ring, algebra.lower_all(all)), is_complete))
}

builtins! { cx;
    /// The invariants of the matrices A over the variety of the radical ideal I, which must form a
    /// group: a warning says if they plainly do not. Row i is the image of variable i. No
    /// declaration is needed; LinearlyReductive allows Derksen's algorithm in positive characteristic.
    #[example = "S<s,t> := PolynomialRing(Rationals(), 2); R := InvariantRing(ideal<S | s^2 + t^2 - 1>, Matrix([[s, t], [-t, s]])); assert #FundamentalInvariants(R) eq 1;"]
    fn InvariantRing {
        (I: &IdealValue, A: Rc<RingMatrix>; Reductive: bool = false, LinearlyReductive: bool = false, PolynomialRing: Option<AnyRing> = None, Al: &str = "Default") => {
            let kind = if LinearlyReductive { GroupKind::LinearlyReductive } else { GroupKind::General };
            let action = Action::of_matrix(I, &A, PolynomialRing.as_ref(), kind, &cx.control).blame(1)?;
            let mut ring = InvariantRing::of_action(action, Al, &cx.control)?;
            if let Origin::Equations(.., given) = &mut ring.origin {
                *given = Some((Value::object(I.clone()), Value::Matrix(A)));
            }
            ring
        };
    }

    /// The ideal from which an invariant ring was made.
    #[example = "I, A := BinaryForms(2, 0); assert GroupIdeal(InvariantRing(I, A)) eq I;"]
    fn GroupIdeal {
        (R: &InvariantRing) => given(R).blame(0)?.0;
    }

    /// The matrix from which an invariant ring was made.
    #[example = "I, A := BinaryForms(2, 0); assert Representation(InvariantRing(I, A)) eq A;"]
    fn Representation {
        (R: &InvariantRing) => given(R).blame(0)?.1;
    }

    /// A Groebner basis of the ideal of the pairs (x, y) with y in the orbit of x, in a ring with
    /// the variables of the space and then y1, y2, ...
    #[example = "P<a,b> := PolynomialRing(Rationals(), 2); D := DerksenIdeal(InvariantRing(TorusAction(P, Matrix([[1, -1]])))); assert #D eq 1 and Length(D[1]) eq 2;"]
    fn DerksenIdeal {
        (R: &InvariantRing) => {
            let ideal = derksen_ideal(R.algebraic().blame(0)?.action(), &cx.control)?;
            let (ring, own, n) = (AnyRing::multivariate(ideal.ring().clone()), R.space.names(), ideal.ring().variables() / 2);
            let inverses = own.iter().map(|name| format!("{name}_inv")).take(n - own.len());
            ring.set_names(own.iter().cloned().chain(inverses).chain((1..=n).map(|i| format!("y{i}"))).collect());
            Value::shared_polynomials(&ring, ideal.groebner_basis(Route::Automatic, &cx.control)?)
        };
    }

    /// A monic invariant a, and invariants that generate the ring once a is inverted: by Kemper's
    /// Algorithm 5.5, or 5.6 for the additive group. They are finitely many even if no finite set
    /// generates the ring itself.
    #[example = "P<x,y,z> := PolynomialRing(Rationals(), 3); a, B := LocalizedInvariants(InvariantRing(AdditiveAction(P, [0, x, y]))); assert a eq x;"]
    fn LocalizedInvariants {
        (R: &InvariantRing) => {
            let (a, generators) = R.algebraic().blame(0)?.localized(&cx.control).blame(0)?;
            (Value::polynomial(&R.space, a), R.to_values(&generators))
        };
    }

    /// Generators of the elements of the ambient ring that lie in K[B] once a is inverted, by
    /// Kemper's Semi-algorithm 1.11, over a field or Z. It ends just if they are finitely many. With
    /// MaxDegree it passes over new generators above that degree, and warns if there were any; a
    /// second value says whether the list is complete.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert Unlocalize([x, x*y], x) eq [x, y];"]
    fn Unlocalize {
        (B: &Sequence, a: &Value; MaxDegree: u64 = 0) => {
            let (generators, is_complete) = unlocalized(B, a, MaxDegree, cx)?;
            if !is_complete && !cx.wants_value(2) {
                cx.control.warn(&format!("there are more generators above degree {MaxDegree}"));
            }
            Several([generators, Value::Bool(is_complete)].into_iter().take(1 + usize::from(cx.wants_value(2))).collect())
        };
    }

    /// The minimal non-zero solutions x of x*A = 0 in non-negative integers, as vectors.
    #[example = "assert [Eltseq(x) : x in HilbertBasis(Matrix([[2], [-3]]))] eq [[3, 2]];"]
    fn HilbertBasis {
        (A: Rc<RingMatrix>) => {
            let integers = AnyRing::integers();
            let basis = hilbert_basis(&A.over(&integers).blame(0)?.map(|a| a.integer().clone()), &cx.control)?;
            basis.iter().map(|x| Value::vector(&integers, x.iter().map(|&a| integers.int(a.into())).collect())).collect::<Vec<_>>()
        };
    }
}
