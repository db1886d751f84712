//! Making ideals, their Groebner bases and normal forms.

use super::IdealValue;
use super::value::{AffineAlgebra, gather};
use crate::builtins::prelude::*;
use crate::control::Control;
use crate::groebner::Route;
use crate::poly::{AnyPoly, RingKind};

pub fn route(algorithm: &str) -> Result<Route> {
    Ok(match algorithm {
        "Default" => Route::Automatic,
        "Direct" => Route::Direct,
        "FGLM" => Route::ThroughGrevlex,
        "Hilbert" | "Walk" => Route::HilbertDriven,
        _ => bail!(
            "Al must be \"Default\", \"Direct\", \"FGLM\" or \"Hilbert\", not \"{algorithm}\""
        ),
    })
}

pub(super) fn construct(ring: &AnyRing, entries: &[Value]) -> Result<IdealValue> {
    let mut generators = Vec::new();
    for (index, entry) in entries.iter().enumerate() {
        gather(ring, entry, &mut generators).blame(index + 1)?;
    }
    Ok(IdealValue::new(ring, generators))
}

/// The ideal that a sequence or a set of polynomials generates.
fn generated_by(polys: &Value) -> Result<IdealValue> {
    let is_collection = matches!(polys, Value::Sequence(_) | Value::Set(_));
    let ring = if is_collection { Parent::of_structure(polys)?.as_ring() } else { None };
    let Some(ring) = ring
        .filter(|ring| matches!(ring.kind(), RingKind::Polynomial(..) | RingKind::Quotient(..)))
    else {
        bail!(
            "expected an ideal, or a sequence of elements of a polynomial ring, found {}",
            polys.described()
        );
    };
    let mut generators = Vec::new();
    gather(&ring, polys, &mut generators)?;
    Ok(IdealValue::new(&ring, generators))
}

fn groebner_basis(ideal: &IdealValue, route: Route, control: &Control) -> Result<Value> {
    ideal.ideal.groebner_basis(route, control).blame(0)?;
    Ok(IdealValue { fixed: None, ..ideal.clone() }.basis_value())
}

fn normal_forms(values: &[Value], ideal: &IdealValue, cx: &Interp) -> Result<Vec<AnyPoly>> {
    let polys: Vec<_> = values.iter().map(|f| ideal.member(f)).collect::<Result<_>>().blame(0)?;
    ideal.ideal.normal_forms(&polys, &cx.control).blame(1)
}

fn remainder(f: Polynomial, divisors: &Value) -> Result<Value> {
    ensure!(
        matches!(f.ring.kind(), RingKind::Polynomial(..)) && !f.polys.is_laurent(),
        "division by a list needs a polynomial ring"
    );
    let mut polys = Vec::new();
    gather(f.ring, divisors, &mut polys).blame(1)?;
    polys.retain(|g| !g.is_zero());
    Ok(Value::polynomial(f.ring, f.polys.remainder(f.poly, &polys)))
}

builtins! { cx;
    /// The ideal of a polynomial ring that some polynomials, collections of them or ideals generate.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert x^2 - y^2 in ideal<P | x - y>;"]
    fn "ideal<>" {
        (P: AffineAlgebra, generators: Rest) => construct(P.ring, generators.0)?;
    }

    /// The ideal that a polynomial, or a sequence or set of polynomials, generates.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert Ideal([x, x + y]) eq ideal<P | x, y>;"]
    fn Ideal {
        (f: Polynomial) => generated_by(&Value::polynomials(f.ring, [f.poly.clone()])).blame(0)?;
        (S: &Value) => generated_by(S).blame(0)?;
        (P: Value, generators: Value) => cx.call_builtin("ideal<>", [P, Value::list(vec![generators])])?;
    }

    /// The ideal that a sequence of polynomials generates, and whose Basis it stays. Coordinates and
    /// syzygies then refer to that sequence.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); I := IdealWithFixedBasis([x + y, x - y]); Groebner(I); assert Basis(I) eq [x + y, x - y];"]
    fn IdealWithFixedBasis {
        (B: &Sequence) => {
            let I = generated_by(&B.clone().into()).blame(0)?;
            let basis: Vec<_> = B.items().iter().map(|f| I.member(f).map(std::sync::Arc::new)).collect::<Result<_>>().blame(0)?;
            IdealValue { fixed: Some(basis.into()), ..I }
        };
    }

    /// The reduced Groebner basis, by decreasing leading monomial: monic over a field, and strong
    /// over Z and Z/n. It becomes the ideal's Basis, unless that is fixed.
    /// Over a prime field it is wrong with a chance below 2^-40; over Q and number
    /// fields it is a modular lift, checked modulo a fresh random prime. With Proof it is certain.
    /// Al forces the way to the ring's order: "Direct", or from grevlex by "FGLM" or "Hilbert".
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert GroebnerBasis([x*y - 1, x - y]) eq [x - y, y^2 - 1];"]
    fn GroebnerBasis {
        (I: &IdealValue; Proof: bool = false, Al: &str = "Default") => groebner_basis(I, route(Al)?, &cx.control.proving(Proof))?;
        (S: &Value; Proof: bool = false, Al: &str = "Default") => groebner_basis(&generated_by(S).blame(0)?, route(Al)?, &cx.control.proving(Proof))?;
    }

    /// The elements up to degree d of the reduced Groebner basis of homogeneous polynomials over a field.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert #GroebnerBasis([x^2, x*y + y^2], 2) eq 2;"]
    fn GroebnerBasis {
        (S: &Value, d: u64; Proof: bool = false) => {
            let I = generated_by(S).blame(0)?;
            ensure!(I.relations().is_empty(), "a basis up to a degree in a quotient ring is not supported");
            I.to_values(&I.ideal.basis_up_to(d, &cx.control.proving(Proof)).blame(0)?)
        };
    }

    /// Computes the Groebner basis, as GroebnerBasis does, and returns nothing.
    #[example = "P<x,y> := PolynomialRing(GF(5), 2); I := ideal<P | x + y, y>; Groebner(I); assert Basis(I) eq [x, y];"]
    fn Groebner {
        (I: &IdealValue; Proof: bool = false, Al: &str = "Default") => {
            I.ideal.groebner_basis(route(Al)?, &cx.control.proving(Proof)).blame(0)?;
        };
    }

    /// The generators of an ideal, or its Groebner basis once that has been computed; or its fixed basis.
    #[example = "P<x,y> := PolynomialRing(GF(5), 2); assert Basis(ideal<P | x + y, y>) eq [x + y, y];"]
    fn Basis | Generators {
        (I: &IdealValue) => I.basis_value();
    }

    /// Whether the Groebner basis of the ideal has been computed.
    #[example = "P<x,y> := PolynomialRing(GF(5), 2); assert not HasGroebnerBasis(ideal<P | x + y, y>);"]
    fn HasGroebnerBasis {
        (I: &IdealValue) => I.ideal.known_basis().is_some();
    }

    /// Whether the polynomials are a Groebner basis of the ideal that they generate.
    #[example = "P<x,y> := PolynomialRing(GF(5), 2); assert IsGroebner([x + y, y]) and not IsGroebner([x + y, x]);"]
    fn IsGroebner {
        (S: &Value) => generated_by(S).blame(0)?.ideal.is_given_by_groebner_basis(&cx.control)?;
    }

    /// The normal form modulo an ideal of a polynomial, or of each of a sequence. For a sequence
    /// in place of the ideal, a remainder on division by its entries.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert NormalForm(x^2, ideal<P | x - y>) eq y^2;"]
    fn NormalForm {
        (S: &Sequence, I: &IdealValue) => Value::polynomials(&I.ring, normal_forms(S.items(), I, cx)?);
        (f: Value, I: &IdealValue) => Value::polynomial(&I.ring, normal_forms(&[f], I, cx)?.remove(0));
        (f: Polynomial, S: &Sequence) => remainder(f, &S.clone().into())?;
    }

    /// Element i of the Basis of an ideal.
    #[example = "P<x,y> := PolynomialRing(GF(5), 2); assert BasisElement(ideal<P | x, y>, 2) eq y;"]
    fn BasisElement {
        (I: &IdealValue, i: &Value) => I.basis_value().index(i).blame(1)?;
    }
}
