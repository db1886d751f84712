//! What applies to the elements of many rings.

use super::rings::univariate;
use crate::builtins::prelude::*;
use crate::group::units::{multiplicative_order, primitive_element, root_of_unity};
use crate::interp::{binary, in_common_ring};
use crate::linalg::Matrix;
use crate::poly::RingKind;

fn together(a: Element, b: Element) -> Result<(AnyRing, Elem, Elem)> {
    Ok(in_common_ring(&a.into_value(), &b.into_value())?.expect("both are ring elements"))
}

fn gcd(ring: &AnyRing, a: &Elem, b: &Elem) -> Result<Elem> {
    ensure!(
        !ring.is_rationals(),
        "a gcd of rational numbers means nothing; `/` always gives a rational, and `div` an integer"
    );
    ensure!(ring.has_gcds(), "a gcd in {} is not supported", ring.brief());
    Ok(ring.gcd(a, b))
}

fn lcm(ring: &AnyRing, a: &Elem, b: &Elem) -> Result<Elem> {
    let cofactor = ring.divide(a, &gcd(ring, a, b)?).unwrap_or_else(|| ring.zero());
    gcd(ring, &ring.mul(&cofactor, b), &ring.zero())
}

type Operation = fn(&AnyRing, &Elem, &Elem) -> Result<Elem>;

fn of_two(operation: Operation, a: Element, b: Element) -> Result<Element> {
    let (ring, a, b) = together(a, b)?;
    Ok(Element { value: operation(&ring, &a, &b)?, ring })
}

fn of_all(operation: Operation, neutral: i64, all: Vec<Element>) -> Result<Element> {
    let ring = all.first().map_or_else(AnyRing::integers, |first| first.ring.clone());
    let value = all
        .iter()
        .try_fold(ring.int(neutral), |result, next| operation(&ring, &result, &next.value))?;
    Ok(Element { ring, value })
}

/// The numerator and the denominator, in the ring that the field is the fractions of.
fn fraction_parts(a: &Element) -> Result<[Value; 2]> {
    Ok(match (a.ring.kind(), &a.value) {
        (RingKind::Fractions(_, ring), Elem::Fraction(f)) => {
            [&f.numerator, &f.denominator].map(|part| Value::polynomial(ring, part.clone()))
        }
        (_, Elem::Rational(q)) => {
            [q.numerator(), q.denominator()].map(|part| Value::Int(part.clone()))
        }
        (RingKind::Integers | RingKind::Polynomial(..), _) => {
            [a.value.clone(), a.ring.one()].map(|part| Value::element(&a.ring, part))
        }
        (RingKind::Extension(..), _) if a.ring.is_number_field() => {
            let denominator = Value::Int(a.ring.coordinate_denominator(&a.value));
            [binary(Op::Mul, &a.clone().into_value(), &denominator)?, denominator]
        }
        _ => bail!("an element of {} has no numerator or denominator", a.ring.brief()),
    })
}

/// The base field, and the matrix over it of multiplication by `a`.
fn multiplication_matrix(a: &Element) -> Result<(AnyRing, Matrix<Elem>)> {
    let (field, degree) = (&a.ring, super::rings::field_degree(&a.ring).blame(0)?);
    Ok((
        field.base().unwrap_or_else(|| field.clone()),
        field.multiplication_matrix(&a.value, degree),
    ))
}

fn galois_image(a: Element, k: i64) -> Result<Element> {
    Ok(Element { value: a.ring.galois_image(&a.value, k)?, ring: a.ring })
}

builtins! { cx;
    /// The zero of a ring, or of a space of matrices or vectors.
    #[example = "assert Zero(GF(3)) eq 3;"]
    fn Zero {
        (R: Parent) => R.coerce(&Value::int(0))?;
    }

    /// The one of a ring.
    #[example = "assert One(GF(3)) eq 4;"]
    fn One {
        (R: Parent) => R.coerce(&Value::int(1))?;
    }

    /// Whether a is zero.
    #[example = "assert IsZero(GF(3)!6);"]
    fn IsZero {
        (a: &Value) => a.equals(&Value::int(0))?;
    }

    /// Whether a is one.
    #[example = "assert IsOne(GF(3)!4);"]
    fn IsOne {
        (a: &Value) => a.equals(&Value::int(1))?;
    }

    /// Whether a is minus one.
    #[example = "assert IsMinusOne(GF(3)!2);"]
    fn IsMinusOne {
        (a: &Value) => a.equals(&Value::int(-1))?;
    }

    /// Whether a has an inverse in its ring, and if so the inverse.
    #[example = "assert IsUnit(Integers(6)!5) and not IsUnit(2);"]
    fn IsUnit | IsInvertible {
        (a: Element) => {
            let inverse = a.ring.inverse(&a.value).map(|inverse| Value::element(&a.ring, inverse));
            (inverse.is_some(), inverse)
        };
    }

    /// Whether b divides a, and if so the quotient.
    #[example = "ok, q := IsDivisibleBy(12, 4); assert ok and q eq 3;"]
    fn IsDivisibleBy {
        (a: Element, b: Element) => {
            let (ring, a, b) = together(a, b)?;
            ensure!(!ring.is_zero(&b), "division by zero");
            let quotient = ring.divide(&a, &b).map(|quotient| Value::element(&ring, quotient));
            (quotient.is_some(), quotient)
        };
    }

    /// a over b, which must divide it.
    #[example = "assert ExactQuotient(12, 4) eq 3;"]
    fn ExactQuotient {
        (a: Element, b: Element) => of_two(|ring, a, b| ring.divide(a, b).ok_or_else(|| Error::new("the division is not exact")), a, b)?;
    }

    /// The greatest common divisor of two integers or polynomials, or of a collection of them.
    #[example = "assert Gcd(12, 18) eq 6 and GCD([4, 6, 9]) eq 1;"]
    fn GreatestCommonDivisor | Gcd | GCD {
        (a: &Integer, b: &Integer) => a.gcd(b);
        (a: Element, b: Element) => of_two(gcd, a, b)?;
        (S: Vec<Element>) => of_all(gcd, 0, S)?;
    }

    /// The least common multiple of two integers or polynomials, or of a collection of them.
    #[example = "assert Lcm(4, -6) eq 12 and LCM([2, 3, 4]) eq 12;"]
    fn LeastCommonMultiple | Lcm | LCM {
        (a: Element, b: Element) => of_two(lcm, a, b)?;
        (S: Vec<Element>) => of_all(lcm, 1, S)?;
    }

    /// The numerator, in lowest terms.
    #[example = "assert Numerator(-6/4) eq -3;"]
    fn Numerator {
        (a: Element) => { let [numerator, _] = fraction_parts(&a).blame(0)?; numerator };
    }

    /// The denominator, in lowest terms.
    #[example = "assert Denominator(-6/4) eq 2;"]
    fn Denominator {
        (a: Element) => { let [_, denominator] = fraction_parts(&a).blame(0)?; denominator };
    }

    /// The coordinates of an element of an extension field, in the powers of the generator.
    #[example = "K<i> := CyclotomicField(4); assert Eltseq(2 + 3*i) eq [2, 3];"]
    fn ElementToSequence | Eltseq {
        (a: Element) => {
            super::rings::field_degree(&a.ring).blame(0)?;
            Value::elements(a.ring.base().as_ref().unwrap_or(&a.ring), a.ring.coordinates(&a.value))
        };
    }

    /// The multiplicative order of a root of unity.
    #[example = "assert Order(GF(7)!2) eq 3;"]
    fn Order {
        (a: Element) => multiplicative_order(&a.ring, &a.value).blame(0)?;
    }

    /// A generator of the units of a finite field.
    #[example = "assert PrimitiveElement(GF(7)) eq 3;"]
    fn PrimitiveElement {
        (F: &AnyRing) => Value::element(F, primitive_element(F).blame(0)?);
    }

    /// A primitive n-th root of unity: in its cyclotomic field, or in a cyclotomic or finite field K.
    #[example = "assert RootOfUnity(4)^2 eq -1 and Order(RootOfUnity(3, GF(7))) eq 3;"]
    fn RootOfUnity {
        (n: u64) => { let field = cx.shared_ring(AnyRing::cyclotomic_field(n).blame(0)?); Value::element(&field, field.generator(0)) };
        (n: u32, K: &AnyRing) => Value::element(K, root_of_unity(n, K)?);
    }

    /// The complex conjugate, in a cyclotomic or quadratic field.
    #[example = "K<z> := CyclotomicField(5); assert ComplexConjugate(z) eq z^4;"]
    fn ComplexConjugate {
        (a: Element) => galois_image(a, -1)?;
    }

    /// The image of a under the automorphism of a cyclotomic field that raises its generator to the power k.
    #[example = "K<z> := CyclotomicField(5); assert Conjugate(z + 1, 2) eq z^2 + 1;"]
    fn Conjugate {
        (a: Element, k: i64) => {
            ensure!(Value::Ring(a.ring.clone()).type_name() == "FldCyc", "expected an element of a cyclotomic field");
            galois_image(a, k)?
        };
    }

    /// The norm to the field that the extension is built on.
    #[example = "K<i> := CyclotomicField(4); assert Norm(3 + 4*i) eq 25;"]
    fn Norm {
        (a: Element) => multiplication_matrix(&a).map(|(base, matrix)| Value::element(&base, matrix.determinant(&base)))?;
    }

    /// The trace to the field that the extension is built on.
    #[example = "K<z> := CyclotomicField(5); assert Trace(z) eq -1;"]
    fn Trace {
        (a: Element) => multiplication_matrix(&a).map(|(base, matrix)| Value::element(&base, matrix.trace(&base)))?;
    }

    /// The minimal polynomial over the field that the extension is built on.
    #[example = "K<z> := CyclotomicField(8); assert Coefficients(MinimalPolynomial(z + 1/z)) eq [-2, 0, 1];"]
    fn MinimalPolynomial {
        (a: Element) => {
            let (base, matrix) = multiplication_matrix(&a)?;
            univariate(cx, &base, &super::linear_algebra::minimal_polynomial(&base, &matrix)?)
        };
    }

    /// An element of a finite ring, chosen uniformly.
    #[example = "assert Random(GF(4)) in GF(4);"]
    fn Random {
        (R: &AnyRing) => {
            ensure!(R.size().is_some(), "{} is not a finite field or residue ring, so it has no uniform choice", R.brief());
            Value::element(R, R.random(1, &mut cx.rng))
        };
    }
}
