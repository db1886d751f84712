//! Primary and secondary invariants, and the structure of the ring over them.

use super::value::InvariantRing;
use crate::builtins::groups::GroupValue;
use crate::builtins::ideals::{Complex, GradedModule, IdealValue};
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

fn as_module(ring: &InvariantRing, control: &Control) -> Result<GradedModule> {
    let relations = ring.engine.hironaka(control)?.module(&ring.engine, control)?;
    Ok(GradedModule::new(&ring.primary_names(control)?, relations))
}

builtins! { cx;
    /// Homogeneous invariants, as many as its dimension, over which a graded ring is a finite module. Their
    /// degrees have the least product and then the least sum, by Kemper's method; over a very small
    /// field the random search may pass over such degrees. Assign R`PrimaryInvariants to use others.
    /// If their check takes too long they are taken on trust, until Proof or a later result needs it.
    #[example = "assert [TotalDegree(f) : f in PrimaryInvariants(InvariantRing(CyclicGroup(4), Rationals()))] eq [1, 2, 2, 4];"]
    fn PrimaryInvariants {
        (R: &InvariantRing; Proof: bool = false) => {
            let hironaka = R.engine.hironaka(&cx.control).blame(0)?;
            if Proof {
                hironaka.verify(&R.engine, &cx.control).blame(0)?;
            }
            R.to_values(hironaka.primaries())
        };
    }

    /// The polynomial ring in f1, f2,... for the primary invariants, with their degrees.
    #[example = "assert VariableWeights(PrimaryAlgebra(InvariantRing(Alt(3), Rationals()))) eq [1, 2, 3];"]
    fn PrimaryAlgebra {
        (R: &InvariantRing) => R.primary_names(&cx.control).blame(0)?;
    }

    /// The ideal that the primary invariants generate among all polynomials.
    #[example = "assert QuotientDimension(PrimaryIdeal(InvariantRing(Alt(3), Rationals()))) eq 6;"]
    fn PrimaryIdeal {
        (R: &InvariantRing) => IdealValue::new(&R.space, R.engine.hironaka(&cx.control).blame(0)?.primaries().to_vec());
    }

    /// The ring as a graded module over its PrimaryAlgebra, on the secondary invariants; and the map
    /// that takes an invariant to its coefficients on those, with preimages.
    #[example = "R := InvariantRing(Alt(3), Rationals()); M, f := Module(R); assert Rank(M) eq 2 and Eltseq(f(SecondaryInvariants(R)[2])) eq [0, 1];"]
    fn Module {
        (R: Rc<InvariantRing>) => {
            let module = Rc::new(as_module(&R, &cx.control).blame(0)?);
            let (names, hironaka) = (module.ring.clone(), R.engine.hironaka(&cx.control)?);
            let (ring, basis, coefficients) = (R.clone(), hironaka.clone(), names.clone());
            let map = Map::new(Value::Ring(R.space.clone()), Value::Object(module.clone()), move |cx, f| {
                let coefficients = hironaka.coefficients(&R.engine, &R.member(f)?, &cx.control)?;
                Ok(Value::vector(&names, coefficients.into_iter().map(Elem::from).collect()))
            });
            (module, map.with_preimages(move |cx, vector| {
                let entries = RingVector::coerce(&coefficients, basis.secondaries(&ring.engine, &cx.control)?.len(), vector)?;
                Ok(Value::polynomial(&ring.space, basis.combination(&ring.engine, entries.iter().map(Elem::poly), &cx.control)?))
            }))
        };
    }

    /// The minimal free resolution of an invariant ring over its PrimaryAlgebra.
    #[example = "assert BettiNumbers(MinimalFreeResolution(InvariantRing(CyclicGroup(4), GF(2)))) eq [5, 1];"]
    fn FreeResolution | MinimalFreeResolution {
        (R: &InvariantRing) => Complex::of(Rc::new(as_module(R, &cx.control).blame(0)?), &cx.control)?;
    }

    /// Minimal generators of the ring as a module over the primary invariants, by increasing degree
    /// from 1. They are products of the irreducible ones; but where those products would not fit in
    /// memory, a permutation group gets orbit sums over symmetric primaries. A subgroup H only tunes
    /// Magma's method, and has no effect here.
    #[example = "assert #SecondaryInvariants(InvariantRing(Alt(4), Rationals())) eq 2;"]
    fn SecondaryInvariants {
        (R: &InvariantRing) => R.to_values(R.engine.hironaka(&cx.control).blame(0)?.secondaries(&R.engine, &cx.control).blame(0)?);
        (R: &InvariantRing, H: &GroupValue) => {
            R.acting_module(&cx.control).blame(0)?.group.lower_subgroup(H).blame(1)?;
            R.to_values(R.engine.hironaka(&cx.control).blame(0)?.secondaries(&R.engine, &cx.control).blame(0)?)
        };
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
