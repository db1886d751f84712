//! Rewriting in generators, their relations, and graded subalgebras and modules.

use super::value::InvariantRing;
use crate::arith::sorting;
use crate::builtins::ideals::{IdealValue, polynomial_sequence, ring_of_names};
use crate::builtins::prelude::*;
use crate::invariants::graded::{Evaluator, minimal_generators, module_coordinates};
use crate::poly::{AnyPoly, AnyPolyRing, RingKind};

/// A polynomial ring over a field, and homogeneous polynomials of it.
struct Homogeneous(IdealValue);

impl Homogeneous {
    /// The ring is that of the first sequence that has one.
    fn ring_of(sequences: &[&Sequence]) -> Result<Self> {
        let sequence =
            sequences.iter().find(|sequence| !sequence.is_empty()).unwrap_or(&sequences[0]);
        let (zero, _) = polynomial_sequence(sequence)?;
        let polys = zero.ideal.ring();
        let is_plain = matches!(zero.ring.kind(), RingKind::Polynomial(..)) && !polys.is_laurent();
        ensure!(is_plain, "expected elements of a polynomial ring, not of {}", zero.ring.brief());
        ensure!(polys.base().is_field(), "expected polynomials over a field");
        Ok(Homogeneous(zero))
    }

    fn polys(&self) -> &AnyPolyRing {
        self.0.ideal.ring()
    }

    fn members(&self, values: &[Value]) -> Result<Vec<AnyPoly>> {
        let member = |value: &Value| {
            let f = self.0.member(value)?;
            ensure!(self.polys().is_homogeneous(&f), "{} is not homogeneous", value.brief());
            Ok(f)
        };
        values.iter().map(member).collect()
    }
}

/// The module that homogeneous `generators` span over the algebra of homogeneous `scalars`.
struct Module {
    ring: Homogeneous,
    scalars: Vec<AnyPoly>,
    names: AnyRing,
    generators: Vec<AnyPoly>,
}

impl Module {
    fn new(scalars: &Sequence, generators: &Sequence) -> Result<Self> {
        let ring = Homogeneous::ring_of(&[scalars, generators]).blame(0)?;
        let (scalars, generators) =
            (ring.members(scalars.items()).blame(0)?, ring.members(generators.items()).blame(1)?);
        ensure!(
            !scalars.iter().any(AnyPoly::is_constant),
            "the generators of the algebra must have positive degree"
        );
        Ok(Module { names: ring_of_names(ring.polys(), &scalars), ring, scalars, generators })
    }

    fn coordinates(&self, f: &AnyPoly, cx: &Interp) -> Result<Option<Vec<AnyPoly>>> {
        let names = self.names.polys().expect("a polynomial ring");
        Ok(module_coordinates(
            self.ring.polys(),
            (&self.scalars, names),
            &self.generators,
            f,
            &cx.control,
        )?)
    }

    fn test(&self, values: &[Value], cx: &Interp) -> Result<(Vec<bool>, Vec<Value>)> {
        let test = |f: &AnyPoly| {
            let coordinates = self.coordinates(f, cx)?;
            Ok((
                coordinates.is_some(),
                Value::polynomials(&self.names, coordinates.unwrap_or_default()),
            ))
        };
        self.ring.members(values).blame(2)?.iter().map(test).collect()
    }
}

fn minimal_among(sequence: &Sequence, cx: &Interp) -> Result<Value> {
    let ring = Homogeneous::ring_of(&[sequence])?;
    let polys = ring.members(sequence.items())?;
    let places =
        minimal_generators(ring.polys(), &polys, Evaluator::exact(ring.polys()), &cx.control)?;
    Ok(Value::polynomials(&ring.0.ring, places.into_iter().map(|k| polys[k].clone())))
}

builtins! { cx;
    /// An invariant as a polynomial in the FundamentalInvariants. In characteristic 0 the
    /// coefficients are lifted from primes, and checked modulo a fresh one.
    #[example = "R := InvariantRing(Sym(2), Rationals()); P<x,y> := PolynomialRing(R); f := x^3 + y^3; assert Evaluate(Rewrite(R, f), FundamentalInvariants(R)) eq f;"]
    fn Rewrite {
        (R: &InvariantRing, f: &Value) => {
            if R.contains(f).blame(1)? != Some(true) {
                return Err(Error::new(format!("{} is not an invariant", f.brief()))).blame(1);
            }
            Value::polynomial(&R.names(&cx.control).blame(0)?, R.engine.rewrite(&R.member(f)?, &cx.control).blame(0)?)
        };
    }

    /// The ideal of the relations among the FundamentalInvariants, minimally generated where it is
    /// graded. It lies in the ring of the results of Rewrite.
    #[example = "assert #Basis(FundamentalRelations(InvariantRing(Alt(3), Rationals()))) eq 1;"]
    fn FundamentalRelations {
        (R: &InvariantRing) => IdealValue::new(&R.names(&cx.control).blame(0)?, R.engine.relations(&cx.control)?.generators().to_vec());
    }

    /// Minimal generators, chosen among homogeneous polynomials, of the algebra that they generate.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert MinimalAlgebraGenerators([x^2 + y^2, x + y, x*y]) eq [x + y, x^2 + y^2];"]
    fn MinimalAlgebraGenerators {
        (S: &Sequence) => minimal_among(S, cx).blame(0)?;
        (S: &Set) => minimal_among(&Sequence::new(S.elements()?)?, cx).blame(0)?;
    }

    /// Whether f lies in the module that S generates over the algebra of P, and if so a coefficient
    /// for each entry of S, as a polynomial in P. All are homogeneous. For a sequence in place of
    /// f, two sequences of such answers.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); yes, c := HomogeneousModuleTest([x + y, x*y], [1, x], y); assert yes and c[2] eq -1;"]
    fn HomogeneousModuleTest {
        (P: &Sequence, S: &Sequence, L: &Sequence) => {
            let (answers, coordinates) = Module::new(P, S)?.test(L.items(), cx)?;
            (answers, coordinates)
        };
        (P: &Sequence, S: &Sequence, f: Value) => {
            let (answers, mut coordinates) = Module::new(P, S)?.test(&[f], cx)?;
            (answers[0], coordinates.pop().filter(|_| answers[0]))
        };
    }

    /// The places in L of polynomials that, with S, generate over the algebra of P the module that
    /// all of L and S generate, none of them in vain. All are homogeneous. As in Magma, a later one is
    /// preferred within a degree.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert HomogeneousModuleTestBasis([x + y, x*y], [P!1], [x + y, x, y]) eq [3];"]
    fn HomogeneousModuleTestBasis {
        (P: &Sequence, S: &Sequence, L: &Sequence) => {
            let mut module = Module::new(P, S)?;
            let mut candidates: Vec<_> = (1..).zip(module.ring.members(L.items()).blame(2)?).collect();
            candidates.reverse();
            sorting::sort_by_key(&mut candidates, |(_, f)| module.ring.polys().degree(f));
            let mut places: Vec<usize> = Vec::new();
            for (place, f) in candidates {
                if module.coordinates(&f, cx)?.is_none() {
                    places.push(place);
                    module.generators.push(f);
                }
            }
            places.sort_unstable();
            places
        };
    }
}
