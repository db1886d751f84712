//! Quotients of polynomial rings.

use super::IdealValue;
use super::bases::construct;
use crate::builtins::prelude::*;
use crate::poly::RingKind;

fn divisor(ring: &AnyRing) -> Result<IdealValue> {
    let RingKind::Quotient(quotient, source) = ring.kind() else {
        bail!("expected a quotient of a polynomial ring, found {}", ring.brief())
    };
    Ok(IdealValue::new(source, quotient.relations().to_vec()))
}

builtins! { cx;
    /// A polynomial ring modulo the ideal that polynomials, collections of them and ideals
    /// generate. Its elements are normal forms, and `!` takes a polynomial to its class.
    #[example = "P<x, y> := PolynomialRing(Rationals(), 2); A<a, b> := quo<P | x*y - 1>; assert a^-2 eq b^2;"]
    fn "quo<>" {
        (P: PolynomialRing, relations: Rest) => {
            let quotient = construct(P.ring, relations.0)?.ideal.quotient_ring(&cx.control)?;
            ensure!(!quotient.is_zero(&quotient.one()), "the zero ring, as a quotient by the unit ideal, is not supported");
            P.ring.quotient(quotient)
        };
    }

    /// The ideal by which a quotient of a polynomial ring divides.
    #[example = "P<x> := PolynomialRing(GF(5), 1); assert DivisorIdeal(quo<P | x^3>) eq ideal<P | x^3>;"]
    fn DivisorIdeal {
        (A: &AnyRing) => divisor(A).blame(0)?;
    }

    /// The polynomial ring of which A is a quotient.
    #[example = "P<x> := PolynomialRing(GF(5), 1); assert PreimageRing(quo<P | x^3>) eq P;"]
    fn PreimageRing | OriginalRing {
        (A: &AnyRing) => divisor(A).blame(0)?.ring;
    }
}
