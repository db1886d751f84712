//! Polynomials in one of their variables, arithmetic modulo a polynomial, and classical families.

use super::factorization::dense_over;
use super::polynomials::variable_index;
use super::rings::univariate;
use crate::arith::{Dense, Extension};
use crate::builtins::prelude::*;
use crate::interp::{binary, check_size};
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, Exponent, Orthogonal};

/// The terms in which a variable has this exponent.
fn part(f: Polynomial, x: usize, exponent: Exponent) -> AnyPoly {
    f.poly.filter(|m| m[x] == exponent)
}

/// A variable, with its least and its greatest exponent.
fn bounds(f: Polynomial, variable: &Value) -> Result<(usize, Exponent, Exponent)> {
    let (x, (least, greatest)) =
        (variable_index(f.ring, variable).blame(1)?, f.poly.exponent_bounds());
    Ok((x, least[x], greatest[x]))
}

/// A power of `f` modulo `g`, which for a negative exponent needs them to be coprime.
fn power_modulo(f: Polynomial, exponent: &Integer, g: Polynomial) -> Result<Value> {
    let field = g.polys.base();
    let (f, modulus) = (dense_over(f, field)?, dense_over(g, field)?);
    ensure!(
        field.is_field() && modulus.len() > 1,
        "the modulus must have positive degree, over a field"
    );
    let line = Dense(field.clone());
    let power = Extension::new(field.clone(), &line.monic(&modulus))
        .pow_signed(&line.rem(&f, &modulus), exponent);
    let Some(power) = power else { bail!("the polynomial has a common factor with the modulus") };
    Ok(Value::polynomial(g.ring, g.polys.univariate(&power, 0)))
}

fn orthogonal(cx: &mut Interp, family: Orthogonal, degree: u32, ring: AnyRing) -> Value {
    let coefficients: Vec<_> =
        family.coefficients(degree).iter().filter_map(|c| ring.rational(c)).collect();
    univariate(cx, &ring, &coefficients)
}

fn sylvester(f: &[Elem], g: &[Elem], ring: &AnyRing) -> Result<Value> {
    ensure!(!f.is_empty() && !g.is_empty(), "the polynomials must not be zero");
    let (shifts, size) = (g.len() - 1, f.len() + g.len() - 2);
    check_size(size * size)?;
    let entry = |i: usize, j: usize| {
        let (h, shift) = if i < shifts { (f, i) } else { (g, i - shifts) };
        j.checked_sub(shift)
            .and_then(|k| h.iter().nth_back(k).cloned())
            .unwrap_or_else(|| ring.zero())
    };
    Ok(Value::matrix(ring, Matrix::from_fn(size, size, entry)))
}

builtins! { cx;
    /// The parts of f in which a variable has the exponent 0, 1, and so on.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert Terms(x^2*y + x + y, x) eq [y, x, x^2*y];"]
    fn Terms {
        (f: Polynomial, variable: &Value) => {
            let (x, least, greatest) = bounds(f, variable)?;
            ensure!(least >= 0, "the variable has a negative exponent");
            check_size(greatest as usize)?;
            Value::polynomials(f.ring, (0..=greatest).filter(|_| !f.poly.is_zero()).map(|k| part(f, x, k)))
        };
    }

    /// The part of f in which a variable has the exponent k.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert Term(x*y + x + y, x, 1) eq x*y + x;"]
    fn Term {
        (f: Polynomial, variable: &Value, k: i64) => Value::polynomial(f.ring, part(f, bounds(f, variable)?.0, k.try_into().unwrap_or(Exponent::MAX)));
    }

    /// The part of f with the greatest power of a variable.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert LeadingTerm(x + y^2, y) eq y^2;"]
    fn LeadingTerm {
        (f: Polynomial, variable: &Value) => bounds(f, variable).map(|(x, _, k)| Value::polynomial(f.ring, part(f, x, k)))?;
    }

    /// The part of f with the least power of a variable.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert TrailingTerm(x + y^2, y) eq x;"]
    fn TrailingTerm {
        (f: Polynomial, variable: &Value) => bounds(f, variable).map(|(x, k, _)| Value::polynomial(f.ring, part(f, x, k)))?;
    }

    /// The coefficient of the least power of a variable.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert TrailingCoefficient(x*y + y^2, y) eq x;"]
    fn TrailingCoefficient {
        (f: Polynomial, variable: &Value) => {
            let lowest = f.polys.split_by(f.poly, bounds(f, variable)?.0).pop();
            Value::polynomial(f.ring, lowest.map_or_else(|| f.polys.zero(), |(_, c)| c))
        };
    }

    /// f without the part with the greatest power of a variable.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert Reductum(x + y^2, y) eq x;"]
    fn Reductum {
        (f: Polynomial, variable: &Value) => bounds(f, variable).map(|(x, _, k)| Value::polynomial(f.ring, f.poly.filter(|m| m[x] < k)))?;
    }

    /// The weighted degree of the leading monomial.
    #[example = "P<x, y> := PolynomialRing(Integers(), [2, 3]); assert LeadingWeightedDegree(x + y) eq 3;"]
    fn LeadingWeightedDegree {
        (f: Polynomial) => f.poly.leading_monomial().map_or(-1, |m| f.polys.monomial_degree(m));
    }

    /// The content and the primitive part of a polynomial.
    #[example = "P<x> := PolynomialRing(Integers()); c, f := Contpp(2*x + 4); assert c eq 2 and f eq x + 2;"]
    fn ContentAndPrimitivePart | Contpp {
        (f: Polynomial) => {
            let f = Value::polynomial(f.ring, f.poly.clone());
            (cx.call_builtin("Content", [f.clone()])?, cx.call_builtin("PrimitivePart", [f])?)
        };
    }

    /// The polynomial times the least common denominator of its coefficients, and that denominator.
    #[example = "P<x, y> := PolynomialRing(Rationals(), 2); assert ClearDenominators(x/2 + y/3) eq 3*x + 2*y;"]
    fn ClearDenominators {
        (f: Polynomial) => {
            let base = f.polys.base();
            let all = f.poly.coefficients().iter().map(|c| cx.call_builtin("Denominator", [Value::element(base, c.clone())]));
            let all = Value::sequence(all.collect::<Result<Vec<_>>>()?)?;
            let denominator = cx.call_builtin("Lcm", [all])?;
            (binary(Op::Mul, &Value::polynomial(f.ring, f.poly.clone()), &Value::Ring(base.clone()).coerce(&denominator)?)?, denominator)
        };
    }

    /// The S-polynomial of two non-zero polynomials over a field, each made monic.
    #[example = "P<x, y> := PolynomialRing(Rationals(), 2); assert SPolynomial(x^2 - y, x*y - 1) eq x - y^2;"]
    fn SPolynomial {
        (f: Polynomial, g: Polynomial) => {
            ensure!(f.ring == g.ring && f.polys.base().is_field(), "the polynomials must lie in one ring over a field");
            ensure!(!f.poly.is_zero() && !g.poly.is_zero(), "the polynomials must not be zero");
            Value::element(f.ring, f.ring.polynomial(f.polys.s_polynomial(f.poly, g.poly)))
        };
    }

    /// The n-th power of a univariate polynomial modulo g, over a field.
    #[example = "P<x> := PolynomialRing(GF(2)); assert Modexp(x, 3, x^2 + x + 1) eq 1;"]
    fn Modexp {
        (f: Polynomial, n: &Integer, g: Polynomial) => power_modulo(f, n, g)?;
    }

    /// The inverse of a univariate polynomial modulo g, over a field.
    #[example = "P<x> := PolynomialRing(Rationals()); assert InverseMod(x, x^2 + 1) eq -x;"]
    fn Modinv | InverseMod {
        (f: Polynomial, g: Polynomial) => power_modulo(f, &(-1).into(), g)?;
    }

    /// Whether a univariate polynomial over a field has no repeated root in any extension.
    #[example = "P<x> := PolynomialRing(GF(2)); assert IsSeparable(x^2 + x) and not IsSeparable(x^2 + 1);"]
    fn IsSeparable {
        (f: Polynomial) => {
            let Some(field) = f.polys.base().fraction_field() else { bail!("the coefficients must lie in a field") };
            let (f, line) = (dense_over(f, &field).blame(0)?, Dense(field));
            line.gcd(&f, &line.derivative(&f)).len() == 1
        };
    }

    /// Sylvester's matrix of two univariate polynomials, whose determinant is their resultant.
    #[example = "P<x> := PolynomialRing(Integers()); assert Determinant(SylvesterMatrix(x^2 + 1, x - 2)) eq 5;"]
    fn SylvesterMatrix {
        (f: Polynomial, g: Polynomial) => sylvester(&dense_over(f, f.polys.base()).blame(0)?, &dense_over(g, f.polys.base()).blame(1)?, f.polys.base())?;
    }

    /// Chebyshev's polynomial of the first kind.
    #[example = "assert Coefficients(ChebyshevFirst(2)) eq [-1, 0, 2];"]
    fn ChebyshevFirst | ChebyshevT {
        (n: u32) => orthogonal(cx, Orthogonal::ChebyshevFirst, n, AnyRing::integers());
    }

    /// Legendre's polynomial.
    #[example = "assert Coefficients(LegendrePolynomial(2)) eq [-1/2, 0, 3/2];"]
    fn LegendrePolynomial {
        (n: u32) => orthogonal(cx, Orthogonal::Legendre, n, AnyRing::rationals());
    }

    /// Hermite's polynomial, with the leading coefficient 2^n.
    #[example = "assert Coefficients(HermitePolynomial(2)) eq [-2, 0, 4];"]
    fn HermitePolynomial {
        (n: u32) => orthogonal(cx, Orthogonal::Hermite, n, AnyRing::integers());
    }
}
