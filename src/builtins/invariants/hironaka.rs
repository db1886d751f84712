//! Primary and secondary invariants, and the structure of the ring over them.

use super::value::InvariantRing;
use crate::builtins::ideals::IdealValue;
use crate::builtins::prelude::*;
use crate::control::Control;
use crate::poly::AnyPoly;

/// The primary and then the irreducible secondary invariants, and the ring of their names.
fn algebra(ring: &InvariantRing, control: &Control) -> Result<(Vec<AnyPoly>, AnyRing)> {
    let hironaka = ring.engine.hironaka(control)?;
    let irreducible = hironaka.irreducible(&ring.engine, control)?;
    let generators = [hironaka.primaries(), &irreducible].concat();
    let mut known = ring.algebra.borrow_mut();
    known.take_if(|(old, _)| *old != generators);
    let names =
        || (generators, ring.ring_of_names(&[("f", hironaka.primaries()), ("h", &irreducible)]));
    Ok(known.get_or_insert_with(names).clone())
}

fn relations(ring: &InvariantRing, control: &Control) -> Result<IdealValue> {
    let (generators, names) = algebra(ring, control)?;
    let polys = names.polys().expect("a polynomial ring");
    Ok(IdealValue::new(&names, ring.engine.relations_among(&generators, polys, control)?))
}

builtins! { cx;
    /// Homogeneous invariants, as many as its dimension, over which a graded ring is a finite module. Their
    /// degrees have the least product and then the least sum, by Kemper's method; over a very small
    /// field the random search may pass over such degrees. Assign R`PrimaryInvariants to use others.
    #[example = "assert [TotalDegree(f) : f in PrimaryInvariants(InvariantRing(CyclicGroup(4), Rationals()))] eq [1, 2, 2, 4];"]
    fn PrimaryInvariants {
        (R: &InvariantRing) => R.to_values(R.engine.hironaka(&cx.control).blame(0)?.primaries());
    }

    /// Minimal generators of the ring as a module over the primary invariants, by increasing degree
    /// from 1. They are products of the irreducible ones; but where those products would not fit in
    /// memory, a permutation group gets orbit sums over symmetric primaries.
    #[example = "assert #SecondaryInvariants(InvariantRing(Alt(4), Rationals())) eq 2;"]
    fn SecondaryInvariants {
        (R: &InvariantRing) => R.to_values(R.engine.hironaka(&cx.control).blame(0)?.secondaries(&R.engine, &cx.control).blame(0)?);
    }

    /// Minimal generators of the ring as an algebra over the primary invariants.
    #[example = "assert #IrreducibleSecondaryInvariants(InvariantRing(CyclicGroup(3), Rationals())) eq 1;"]
    fn IrreducibleSecondaryInvariants {
        (R: &InvariantRing) => R.to_values(&R.engine.hironaka(&cx.control).blame(0)?.irreducible(&R.engine, &cx.control).blame(0)?);
    }

    /// A polynomial ring in f1, ... for the primary and h1, ... for the irreducible secondary
    /// invariants; and secondary invariants as monomials in it.
    #[example = "A, S := Algebra(InvariantRing(Alt(3), Rationals())); assert S eq [1, A.4];"]
    fn Algebra {
        (R: &InvariantRing) => {
            let (_, names) = algebra(R, &cx.control).blame(0)?;
            let monomials = R.engine.hironaka(&cx.control)?.monomials(&R.engine, &cx.control)?;
            let polys = names.polys().expect("a polynomial ring");
            (names.clone(), Value::polynomials(&names, monomials.iter().map(|m| polys.monomial(m))))
        };
    }

    /// Minimal relations among the primary and the irreducible secondary invariants, in Algebra(R).
    /// In characteristic 0 they are lifted from primes, and checked modulo a fresh one.
    #[example = "assert #Relations(InvariantRing(Alt(3), Rationals())) eq 1;"]
    fn Relations {
        (R: &InvariantRing) => {
            let ideal = relations(R, &cx.control).blame(0)?;
            ideal.to_values(ideal.ideal.generators())
        };
    }

    /// The ideal that Relations(R) generates.
    #[example = "assert Dimension(RelationIdeal(InvariantRing(Alt(3), Rationals()))) eq 3;"]
    fn RelationIdeal {
        (R: &InvariantRing) => relations(R, &cx.control).blame(0)?;
    }

    /// Whether the ring is a free module over its primary invariants.
    #[example = "assert not IsCohenMacaulay(InvariantRing(CyclicGroup(4), GF(2)));"]
    fn IsCohenMacaulay {
        (R: &InvariantRing) => R.engine.is_cohen_macaulay(&cx.control).blame(0)?;
    }

    /// The greatest length of a regular sequence of invariants of positive degree.
    #[example = "assert Depth(InvariantRing(CyclicGroup(4), GF(2))) eq 3;"]
    fn Depth {
        (R: &InvariantRing) => R.engine.dimension(&cx.control).blame(0)? - R.engine.projective_dimension(&cx.control).blame(0)?;
    }

    /// The length of the minimal free resolution of the ring over its primary invariants.
    #[example = "assert HomologicalDimension(InvariantRing(CyclicGroup(4), GF(2))) eq 1;"]
    fn HomologicalDimension {
        (R: &InvariantRing) => R.engine.projective_dimension(&cx.control).blame(0)?;
    }
}
