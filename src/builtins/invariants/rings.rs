//! Invariant rings: making them, their parts and their generators.

use super::action_rings::{ActionRing, ring_of_action};
use super::actions::Action;
use super::finite_actions::action_of_group;
use super::value::{InvariantRing, ambient_ring};
use crate::builtins::groups::GroupValue;
use crate::builtins::prelude::*;
use crate::invariants::finite::Goal;
use crate::poly::RingKind;

fn of_degree(
    ring: &InvariantRing,
    degree: u64,
    count: Option<usize>,
    cx: &Interp,
) -> Result<Value> {
    let basis = ring.invariants.of_degree(degree, count, &cx.control)?;
    if let Some(count) = count {
        let found = basis.len();
        ensure!(
            found == count,
            "asked for {count} invariants of degree {degree}, but there are only {found}"
        );
    }
    Ok(ring.to_values(&basis))
}

/// The action of a group, unless it is linear over a field and takes the default method.
fn general_action(
    group: &GroupValue,
    over: Option<&AnyRing>,
    method: &str,
) -> Result<Option<Action>> {
    let space = match over.or(group.ring()) {
        Some(ring) if over.is_some() && matches!(ring.kind(), RingKind::Polynomial(..)) => {
            ring.clone()
        }
        base => ambient_ring(&base.cloned().unwrap_or_else(AnyRing::rationals), group.degree()),
    };
    let is_plain =
        space.polys().is_some_and(|polys| polys.base().is_field() && !polys.is_laurent());
    (!is_plain || method != "Default").then(|| action_of_group(group, &space)).transpose()
}

fn ring_of_group(
    group: &GroupValue,
    over: Option<&AnyRing>,
    method: &str,
    cx: &Interp,
) -> Result<Value> {
    match general_action(group, over, method)? {
        Some(action) => ring_of_action(action, method, &cx.control),
        None => InvariantRing::of_group(group, over).map(Value::object),
    }
}

fn group_of_degree(
    group: &GroupValue,
    over: Option<&AnyRing>,
    degree: u64,
    count: Option<usize>,
    cx: &Interp,
) -> Result<Value> {
    let culprit = usize::from(over.is_some());
    match general_action(group, over, "Default").blame(culprit)? {
        Some(action) => {
            ActionRing::new(action, "Default", &cx.control)?.of_degree(degree, count, "Default", cx)
        }
        None => of_degree(&InvariantRing::of_group(group, over).blame(culprit)?, degree, count, cx),
    }
}

builtins! { cx;
    /// The ring of invariants of a finite group: of a matrix group over its field or Z, or of any
    /// group over K or inside the polynomial ring P. Row i of a matrix is the image of variable
    /// i. The weights of a graded P are ignored: every degree, and the Hilbert series, is by total
    /// degree. Nothing is computed until it is asked for, and every result is remembered.
    #[example = "R := InvariantRing(CyclicGroup(3), Rationals()); assert #FundamentalInvariants(R) eq 4;"]
    fn InvariantRing {
        (G: &GroupValue; Al: &str = "Default") => ring_of_group(G, None, Al, cx).blame(0)?;
        (G: &GroupValue, K: &AnyRing; Al: &str = "Default") => ring_of_group(G, Some(K), Al, cx).blame(1)?;
    }

    /// The polynomial ring that the invariants lie in.
    #[example = "P<x,y> := PolynomialRing(InvariantRing(Sym(2), GF(5))); assert Rank(P) eq 2;"]
    fn PolynomialRing {
        (R: &InvariantRing) => R.ring.clone();
    }

    /// The coefficients of an invariant ring.
    #[example = "assert CoefficientRing(InvariantRing(Sym(2), GF(5))) eq GF(5);"]
    fn CoefficientRing | BaseRing | CoefficientField {
        (R: &InvariantRing) => R.field();
    }

    /// The finite group of an invariant ring.
    #[example = "assert Group(InvariantRing(Sym(3), GF(5))) eq Sym(3);"]
    fn Group {
        (R: &InvariantRing) => R.group.clone();
    }

    /// A basis of the invariants of degree d, or k independent ones, by decreasing leading
    /// monomial. For a permutation group they are orbit sums.
    #[example = "assert #InvariantsOfDegree(InvariantRing(Sym(3), GF(2)), 4) eq 4;"]
    fn InvariantsOfDegree {
        (R: &InvariantRing, d: u64) => of_degree(R, d, None, cx)?;
        (R: &InvariantRing, d: u64, k: usize) => of_degree(R, d, Some(k), cx)?;
        (G: &GroupValue, d: u64) => group_of_degree(G, None, d, None, cx)?;
        (G: &GroupValue, d: u64, k: usize) => group_of_degree(G, None, d, Some(k), cx)?;
        (G: &GroupValue, K: &AnyRing, d: u64) => group_of_degree(G, Some(K), d, None, cx)?;
        (G: &GroupValue, K: &AnyRing, d: u64, k: usize) => group_of_degree(G, Some(K), d, Some(k), cx)?;
    }

    /// The degrees of the FundamentalInvariants of a finite group. If it acts on several blocks of
    /// variables as a reflection group on each, in characteristic 0, the invariants are never written
    /// out, which reaches much larger groups. Generation is proved; minimality holds modulo two primes.
    #[example = "G := MatrixGroup<4, Rationals() | [DiagonalJoin(g, g) : g in [Matrix([[-1,1], [0,1]]), Matrix([[1,0], [1,-1]])]]>; assert FundamentalDegrees(InvariantRing(G)) eq [2,2,2, 3,3,3,3];"]
    fn FundamentalDegrees {
        (R: &InvariantRing) => R.invariants.fundamental_degrees(&cx.control).blame(0)?;
    }

    /// Minimal generators by increasing degree, or with MaxDegree those up to that degree. They
    /// are exactly invariant and proved to generate. Minimality is decided at random points, and in
    /// characteristic 0 modulo two primes; Proof := true makes it certain, and is slower.
    #[example = "assert [TotalDegree(f) : f in FundamentalInvariants(InvariantRing(Alt(3), Rationals()))] eq [1, 2, 3, 3];"]
    fn FundamentalInvariants {
        (R: &InvariantRing; MaxDegree: u64 = 0, Al: &str = "Default", Proof: bool = false) => {
            ensure!(["Default", "King", "MinPrimSec"].contains(&Al), "Al must be \"Default\", \"King\" or \"MinPrimSec\" for a finite group");
            let goal = Goal { max_degree: (MaxDegree > 0).then_some(MaxDegree), proof: Proof };
            R.share(&R.invariants.shared_fundamental(goal, &cx.control.proving(Proof)).blame(0)?)
        };
    }
}
