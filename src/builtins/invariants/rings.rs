//! Invariant rings: making them, their parts and their generators.

use super::value::InvariantRing;
use crate::builtins::groups::GroupValue;
use crate::builtins::prelude::*;
use crate::invariants::finite::Goal;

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

builtins! { cx;
    /// The ring of invariants of a finite group: of a matrix group over its field, or of any group
    /// over the field K or inside the polynomial ring P. Row i of a matrix is the image of variable
    /// i. Nothing is computed until it is asked for, and every result is remembered.
    #[example = "R := InvariantRing(CyclicGroup(3), Rationals()); assert #FundamentalInvariants(R) eq 4;"]
    fn InvariantRing {
        (G: &GroupValue) => InvariantRing::of_group(G, None).blame(0)?;
        (G: &GroupValue, K: &AnyRing) => InvariantRing::of_group(G, Some(K)).blame(1)?;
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
        (G: &GroupValue, d: u64) => of_degree(&InvariantRing::of_group(G, None).blame(0)?, d, None, cx)?;
        (G: &GroupValue, d: u64, k: usize) => of_degree(&InvariantRing::of_group(G, None).blame(0)?, d, Some(k), cx)?;
        (G: &GroupValue, K: &AnyRing, d: u64) => of_degree(&InvariantRing::of_group(G, Some(K)).blame(1)?, d, None, cx)?;
        (G: &GroupValue, K: &AnyRing, d: u64, k: usize) => {
            of_degree(&InvariantRing::of_group(G, Some(K)).blame(1)?, d, Some(k), cx)?
        };
    }

    /// Minimal generators by increasing degree, or with MaxDegree those up to that degree. They
    /// are exactly invariant and proved to generate. Minimality is decided at random points, and in
    /// characteristic 0 modulo two primes; Proof := true makes it certain, and is slower.
    #[example = "assert [TotalDegree(f) : f in FundamentalInvariants(InvariantRing(Alt(3), Rationals()))] eq [1, 2, 3, 3];"]
    fn FundamentalInvariants {
        (R: &InvariantRing; MaxDegree: u64 = 0, Al: &str = "Default", Proof: bool = false) => {
            ensure!(["Default", "King", "MinPrimSec"].contains(&Al), "Al must be \"Default\", \"King\" or \"MinPrimSec\" for a finite group");
            let goal = Goal { max_degree: (MaxDegree > 0).then_some(MaxDegree), proof: Proof };
            R.to_values(&R.invariants.fundamental(goal, &cx.control).blame(0)?)
        };
    }
}
