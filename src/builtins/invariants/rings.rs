//! Invariant rings: making them, their parts and their generators.

use super::actions::Action;
use super::field_value::InvariantField;
use super::programs::InvariantProgram;
use super::value::InvariantRing;
use crate::builtins::groups::GroupValue;
use crate::builtins::modules::NamedGroup;
use crate::builtins::prelude::*;
use crate::invariants::ring::Certainty;

fn of_degree(
    ring: &InvariantRing,
    degree: u64,
    count: Option<usize>,
    method: &str,
    cx: &Interp,
) -> Result<Value> {
    if let Some(basis) =
        ring.bases.borrow().get(&degree).and_then(|basis| basis.get(..count.unwrap_or(basis.len())))
    {
        return Ok(ring.to_values(basis));
    }
    Ok(ring.to_values(&ring.engine.of_degree(degree, count, method, &cx.control)?))
}

fn group_of_degree(
    group: &GroupValue,
    over: Option<&AnyRing>,
    degree: u64,
    count: Option<usize>,
    cx: &Interp,
) -> Result<Value> {
    let ring = InvariantRing::of_group(group, over, "Default", &cx.control)
        .blame(usize::from(over.is_some()))?;
    of_degree(&ring, degree, count, "Default", cx)
}

/// Checks a parameter that chooses among Magma's methods, all of which give the same result.
pub fn one_of(name: &str, value: &str, known: &[&str]) -> Result<()> {
    ensure!(known.contains(&value), "{name} must be one of {known:?}, not {value:?}");
    Ok(())
}

fn magma_method(invariants: &str) -> Result<()> {
    one_of("Invariants", invariants, &["Both", "Reynolds", "Linear"])
}

/// A `MaxDegree` of 0 is no limit.
pub fn limit(max_degree: u64) -> Option<u64> {
    (max_degree > 0).then_some(max_degree)
}

pub fn level_and_reason(certainty: Certainty) -> (String, String) {
    (certainty.level.name().into(), certainty.reason)
}

builtins! { cx;
    /// The ring of invariants of an action, inside the ring that is acted on; or of a finite group:
    /// of a matrix group over its field or Z, or of any group over K or inside the polynomial ring
    /// P. Row i of a matrix is the image of variable i. For a finite linear group the weights of a
    /// graded P are ignored: every degree is the total one. Al is the method of
    /// FundamentalInvariants. Nothing is computed until it is asked for, and every result is remembered.
    #[example = "R := InvariantRing(CyclicGroup(3), Rationals()); assert #FundamentalInvariants(R) eq 4;"]
    fn InvariantRing {
        (G: &GroupValue; Al: &str = "Default") => InvariantRing::of_group(G, None, Al, &cx.control).blame(0)?;
        (G: &GroupValue, K: &AnyRing; Al: &str = "Default") => InvariantRing::of_group(G, Some(K), Al, &cx.control).blame(1)?;
        (act: &Action; Al: &str = "Default") => InvariantRing::of_action(act.clone(), Al, &cx.control)?;
    }

    /// The ring that the invariants lie in.
    #[example = "P<x,y> := PolynomialRing(InvariantRing(Sym(2), GF(5))); assert Rank(P) eq 2;"]
    fn PolynomialRing {
        (R: &InvariantRing) => R.space.clone();
    }

    /// The coefficients of an invariant ring.
    #[example = "assert CoefficientRing(InvariantRing(Sym(2), GF(5))) eq GF(5);"]
    fn CoefficientRing | BaseRing | CoefficientField {
        (R: &InvariantRing) => R.field();
    }

    /// The group of an invariant ring: that of its module, or a finite group that acts linearly or
    /// multiplicatively.
    #[example = "assert Group(InvariantRing(Sym(3), GF(5))) eq Sym(3);"]
    fn Group {
        (R: &InvariantRing) => match R.module() {
            Ok(worker) => Value::object(NamedGroup(worker.module.group().clone())),
            Err(_) if let Some(module) = &R.finite_module => Value::object(module.group.clone()),
            Err(_) => Value::object(R.group()?),
        };
    }

    /// A basis of the invariants of degree d, or k independent ones, by decreasing leading
    /// monomial; of those of degree at most d, if the action does not respect degrees. For a
    /// permutation group they are orbit sums. For an algebraic group, Al := "Bayer" uses Bayer's
    /// Algorithm 1. Invariants only chooses Magma's method, and has no effect here.
    #[example = "assert #InvariantsOfDegree(InvariantRing(Sym(3), GF(2)), 4) eq 4;"]
    fn InvariantsOfDegree {
        (R: &InvariantRing, d: u64; Al: &str = "Default", Invariants: &str = "Both") => magma_method(Invariants).and_then(|()| of_degree(R, d, None, Al, cx))?;
        (R: &InvariantRing, d: u64, k: usize; Al: &str = "Default", Invariants: &str = "Both") => magma_method(Invariants).and_then(|()| of_degree(R, d, Some(k), Al, cx))?;
        (G: &GroupValue, d: u64; Invariants: &str = "Both") => magma_method(Invariants).and_then(|()| group_of_degree(G, None, d, None, cx))?;
        (G: &GroupValue, d: u64, k: usize; Invariants: &str = "Both") => magma_method(Invariants).and_then(|()| group_of_degree(G, None, d, Some(k), cx))?;
        (G: &GroupValue, K: &AnyRing, d: u64; Invariants: &str = "Both") => magma_method(Invariants).and_then(|()| group_of_degree(G, Some(K), d, None, cx))?;
        (G: &GroupValue, K: &AnyRing, d: u64, k: usize; Invariants: &str = "Both") => magma_method(Invariants).and_then(|()| group_of_degree(G, Some(K), d, Some(k), cx))?;
    }

    /// Makes InvariantsOfDegree(R, d) return the given basis, which is checked.
    #[example = "R := InvariantRing(Sym(2), Rationals()); P<x,y> := PolynomialRing(R); SetAllInvariantsOfDegree(R, 1, [2*x + 2*y]); assert InvariantsOfDegree(R, 1) eq [2*x + 2*y];"]
    fn SetAllInvariantsOfDegree {
        (R: &InvariantRing, d: u64, basis: &Value) => {
            let polys = R.members(basis).blame(2)?.unwrap_or_default();
            if !R.engine.is_basis(d, &polys, &cx.control).blame(0)? {
                return Err(Error::new(format!("these are not a basis of the invariants of degree {d}"))).blame(2);
            }
            R.bases.borrow_mut().insert(d, polys);
        };
    }

    /// The degrees of the FundamentalInvariants of a graded ring, or with MaxDegree those up to it.
    /// Where it can, it never writes the invariants out, which reaches much larger groups.
    #[example = "G := MatrixGroup<4, Rationals() | [DiagonalJoin(g, g) : g in [Matrix([[-1,1], [0,1]]), Matrix([[1,0], [1,-1]])]]>; assert FundamentalDegrees(InvariantRing(G)) eq [2,2,2, 3,3,3,3];"]
    fn FundamentalDegrees {
        (R: &InvariantRing; MaxDegree: u64 = 0, Proof: bool = false) => R.engine.fundamental_degrees(limit(MaxDegree), &cx.control.proving(Proof)).blame(0)?;
    }

    /// Generators of an invariant ring, or with MaxDegree those up to that degree. If the action
    /// respects degrees they are homogeneous and minimal, and give all invariants up to MaxDegree.
    /// Otherwise none is redundant, except perhaps for a multiplicative action. If the ring is not
    /// finitely generated the search does not end. Certainty says how sure the list is, and Proof :=
    /// true makes it certain, more slowly. Al is "King", "MinPrimSec", "Kemper" or "Noether" for a
    /// finite linear group, and "Kemper", "Derksen" or "Bayer" for an algebraic group. For a reductive
    /// group, Expand := false gives programs, which are never written out in monomials. Optimize,
    /// Minimize, MinimizeHilbert and Force only tune Magma's method, and have no effect here.
    #[example = "assert [TotalDegree(f) : f in FundamentalInvariants(InvariantRing(Alt(3), Rationals()))] eq [1, 2, 3, 3];"]
    fn FundamentalInvariants {
        (R: &InvariantRing; MaxDegree: u64 = 0, Al: &str = "Default", Proof: bool = false, Expand: bool = true,
         Optimize: bool = true, Minimize: bool = true, MinimizeHilbert: bool = true, Force: bool = false) => if !Expand {
            ensure!(Al == "Default", "programs have one method, so Expand := false takes no Al");
            let programs = R.engine.fundamental_programs(limit(MaxDegree), &cx.control.proving(Proof)).blame(0)?;
            Value::sequence(programs.into_iter().map(|program| Value::object(InvariantProgram { space: R.space.clone(), program })))?
        } else {
            let polys = R.engine.fundamental_invariants(Al, limit(MaxDegree), &cx.control.proving(Proof));
            Value::shared_polynomials(&R.space, &polys.blame(0)?)
        };
    }

    /// How sure the generators last computed are: "proved"; "probable", after a random test;
    /// "conditional", on a hypothesis that was given; or "partial", if the search was cut off. The
    /// second value gives the method and the reason. If there are no generators yet, it computes them.
    #[example = "R := InvariantRing(Alt(4), Rationals()); _ := FundamentalInvariants(R : MaxDegree := 2); assert Certainty(R) eq \"partial\";"]
    fn Certainty {
        (R: &InvariantRing) => level_and_reason(R.engine.certainty(&cx.control).blame(0)?);
        (F: &InvariantField) => level_and_reason(F.invariants.certainty(&cx.control).blame(0)?);
    }

    /// Minimal generators of the ideal that the invariants without constant term generate. For an
    /// algebraic group, with Al := "Derksen" they come from the Derksen ideal, and need not be invariant.
    /// Minimize and Force only tune Magma's method, and have no effect here.
    #[example = "assert QuotientDimension(Ideal(HilbertIdeal(InvariantRing(Sym(3), Rationals())))) eq 6;"]
    fn HilbertIdeal {
        (R: &InvariantRing; Al: &str = "Default", Minimize: bool = true, Force: bool = false) => R.to_values(&R.engine.hilbert_ideal(Al, &cx.control).blame(0)?);
    }
}
