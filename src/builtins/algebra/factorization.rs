//! Factors, roots and resultants of polynomials.

use itertools::Itertools;

use super::polynomials::variable_index;
use super::rings::univariate;
use crate::arith::{Dense, primes};
use crate::builtins::prelude::*;
use crate::control::Control;
use crate::interp::{Quietly, check_size, in_common_ring};
use crate::poly::{self, AnyPoly, AnyPolyRing, RingKind};

type Factors = Vec<(AnyPoly, u64)>;

/// Refuses the classes of a quotient ring, which are stored as polynomials too.
fn polynomials_of(ring: &AnyRing) -> Result<&AnyPolyRing> {
    match ring.kind() {
        RingKind::Polynomial(polys, _) => Ok(polys),
        _ => bail!("expected a polynomial, found an element of {}", ring.brief()),
    }
}

/// The factors, those of the content first.
fn factors(ring: &AnyRing, f: &AnyPoly, is_full: bool, control: &Control) -> Result<Factors> {
    let polys = polynomials_of(ring)?;
    let base = polys.base();
    ensure!(base.has_gcds(), "factorization over {} is not supported", base.brief());
    let main = if is_full {
        poly::factor(polys, f, control)?
    } else {
        poly::squarefree_factors(polys, f, control)?
    };
    let content = f.coefficients().iter().fold(base.zero(), |d, c| base.gcd(&d, c));
    let constants = match &content {
        _ if base.is_field() => Vec::new(),
        Elem::Integer(n) => {
            primes::factor(n).into_iter().map(|(p, k)| (p.into(), k.into())).collect()
        }
        _ => factors(base, content.poly(), is_full, control)?
            .into_iter()
            .map(|(g, k)| (Elem::from(g), k))
            .collect(),
    };
    Ok(constants.into_iter().map(|(c, k)| (polys.constant(c), k)).chain(main).collect())
}

/// The sequence of pairs, and the unit that is left.
fn factorization(f: Polynomial, is_full: bool, control: &Control) -> Result<(Value, Value)> {
    let (polys, factors) = (f.polys, factors(f.ring, f.poly, is_full, control).blame(0)?);
    let lead = |g: &AnyPoly| polys.term(g.monomial(0), g.coefficients()[0].clone());
    let product = polys.product(factors.iter().map(|(g, k)| polys.pow(&lead(g), *k)));
    let unit = polys.exact_quotient(&lead(f.poly), &product);
    let unit = match polys.as_constant(&unit) {
        Some(c) => Value::element(polys.base(), c),
        None => Value::polynomial(f.ring, unit),
    };
    let pair = |(g, k)| Value::tuple(vec![Value::polynomial(f.ring, g), Value::int(k)]);
    Ok((Value::sequence(factors.into_iter().map(pair))?, unit))
}

fn is_irreducible(f: Polynomial, control: &Control) -> Result<bool> {
    Ok(!f.poly.is_zero() && matches!(factors(f.ring, f.poly, true, control)?[..], [(_, 1)]))
}

/// The coefficients of a polynomial in one variable, from the constant up, in `ring`.
pub fn dense_over(f: Polynomial, ring: &AnyRing) -> Result<Vec<Elem>> {
    ensure!(
        polynomials_of(f.ring)?.variables() == 1 && !f.poly.has_negative_exponent(),
        "expected a univariate polynomial; see UnivariatePolynomial"
    );
    let all = f.polys.to_dense(f.poly, 0).into_iter();
    let all = all.map(|c| Value::element(f.polys.base(), c).coerced_into(ring));
    Ok(Dense(ring.clone()).trim(all.collect::<Result<_>>()?))
}

fn roots(f: Polynomial, ring: &AnyRing, control: &Control) -> Result<Vec<(Value, u64)>> {
    let f = dense_over(f, ring).blame(0)?;
    ensure!(!f.is_empty(), "every element is a root of the zero polynomial");
    let roots = poly::roots(ring, &f, control).blame(0)?;
    Ok(roots.into_iter().map(|(root, k)| (Value::element(ring, root), k)).collect())
}

fn numerical_roots(f: Polynomial, field: &Parent, control: &Control) -> Result<Vec<(Value, u64)>> {
    let (precision, base) = (super::reals::precision_of(field).blame(1)?, f.polys.base());
    ensure!(
        base.is_integers() || base.is_rationals(),
        "real and complex roots of a polynomial over {} are not supported",
        base.brief()
    );
    let f = dense_over(f, &AnyRing::rationals()).blame(0)?;
    ensure!(!f.is_empty(), "every element is a root of the zero polynomial");
    let roots = poly::complex_roots(&f, precision, control).blame(0)?.into_iter();
    Ok(match field {
        Parent::Reals(_) => {
            roots.filter(|(z, _)| z.im.signum() == 0).map(|(z, k)| (Value::real(z.re), k)).collect()
        }
        _ => roots.map(|(z, k)| (Value::object(z), k)).collect(),
    })
}

fn root_pairs(roots: Vec<(Value, u64)>) -> Result<Value> {
    Value::sequence(roots.into_iter().map(|(root, k)| Value::tuple(vec![root, Value::int(k)])))
}

fn first_root(roots: Vec<(Value, u64)>) -> (bool, Option<Value>) {
    (!roots.is_empty(), roots.into_iter().next().map(|(root, _)| root))
}

/// The coefficients of the powers of x, from the 0-th up.
fn dense_in(polys: &AnyPolyRing, f: &AnyPoly, x: usize) -> Result<Vec<AnyPoly>> {
    ensure!(polys.is_domain(), "a resultant over {} is not supported", polys.base().brief());
    ensure!(f.monomials().all(|m| m[x] >= 0), "the variable has a negative exponent");
    let length = f.degree_in(x).map_or(0, |degree| degree as usize + 1);
    check_size(length)?;
    let mut all = vec![polys.zero(); length];
    polys.split_by(f, x).into_iter().for_each(|(e, c)| all[e as usize] = c);
    Ok(all)
}

fn together(f: Element, g: Element) -> Result<(AnyRing, Elem, Elem)> {
    let all = in_common_ring(&f.into_value(), &g.into_value())?.expect("both are ring elements");
    polynomials_of(&all.0)?;
    Ok(all)
}

/// Applies an operation on polynomials in the variable. Without one they must be univariate, and
/// the result is a coefficient.
fn eliminating<const N: usize>(
    ring: &AnyRing,
    all: [&AnyPoly; N],
    variable: Option<&Value>,
    operation: impl Fn(Dense<AnyPolyRing>, &[Vec<AnyPoly>]) -> AnyPoly,
) -> Result<Value> {
    let polys = polynomials_of(ring)?;
    ensure!(
        variable.is_some() || polys.variables() == 1,
        "a multivariate polynomial needs a variable too"
    );
    let x = variable.map_or(Ok(0), |variable| variable_index(ring, variable).blame(N))?;
    let all = all.iter().map(|f| dense_in(polys, f, x)).collect::<Result<Vec<_>>>()?;
    let result = operation(Dense(polys.clone()), &all);
    Ok(match polys.as_constant(&result).filter(|_| variable.is_none()) {
        Some(c) => Value::element(polys.base(), c),
        None => Value::polynomial(ring, result),
    })
}

fn resultant(f: Element, g: Element, variable: Option<&Value>) -> Result<Value> {
    let (ring, f, g) = together(f, g)?;
    eliminating(&ring, [f.poly(), g.poly()], variable, |polys, all| {
        polys.resultant(&all[0], &all[1])
    })
}

fn discriminant(f: Polynomial, variable: Option<&Value>) -> Result<Value> {
    eliminating(f.ring, [f.poly], variable, |polys, all| {
        if all[0].len() < 2 { polys.0.zero() } else { polys.discriminant(&all[0]) }
    })
}

/// `f` in the univariate ring, if it involves no variable but x.
fn as_univariate(cx: &mut Interp, f: Polynomial, x: usize) -> Result<Option<Value>> {
    let polys = polynomials_of(f.ring)?;
    let fits = (0..polys.variables()).all(|y| y == x || !f.poly.involves(y));
    let fits = fits && x < polys.variables() && !f.poly.has_negative_exponent();
    Ok(fits.then(|| univariate(cx, polys.base(), &polys.to_dense(f.poly, x))))
}

fn first_variable(f: Polynomial) -> usize {
    (0..f.polys.variables()).find(|&x| f.poly.involves(x)).unwrap_or(0)
}

fn symmetric_expression(f: Polynomial, target: &AnyRing) -> Result<(bool, Option<Value>)> {
    ensure!(!f.poly.has_negative_exponent(), "expected a polynomial without negative exponents");
    let Some(g) = polynomials_of(f.ring)?.in_elementary_symmetric(f.poly) else {
        return Ok((false, None));
    };
    Ok((
        true,
        Some(Value::element(target, Value::polynomial(f.ring, g).coerced_into(target).blame(1)?)),
    ))
}

builtins! { cx;
    /// The normalized irreducible factors with their multiplicities, and the unit that is left.
    #[example = "P<x, y> := PolynomialRing(Rationals(), 2); assert Factorization(x^3 - x*y^2) eq [<x, 1>, <x - y, 1>, <x + y, 1>];"]
    fn Factorization | Factorisation {
        (f: Polynomial) => Quietly(factorization(f, true, &cx.control)?);
    }

    /// Coprime squarefree factors with their multiplicities, and the unit that is left.
    #[example = "P<x> := PolynomialRing(GF(2)); assert SquarefreeFactorization(x^3 + x) eq [<x, 1>, <x + 1, 2>];"]
    fn SquarefreeFactorization | SquarefreeFactorisation | SquareFreeFactorization {
        (f: Polynomial) => Quietly(factorization(f, false, &cx.control)?);
    }

    /// The product of the distinct irreducible factors.
    #[example = "P<x> := PolynomialRing(Rationals()); assert SquarefreePart(x^3*(x + 1)) eq x^2 + x;"]
    fn SquarefreePart {
        (f: Polynomial) => Value::polynomial(f.ring, f.polys.product(factors(f.ring, f.poly, false, &cx.control).blame(0)?.into_iter().map(|(g, _)| g)));
    }

    /// Whether no irreducible factor of the polynomial is repeated.
    #[example = "P<x> := PolynomialRing(Rationals()); assert IsSquarefree(x^2 + 1) and not IsSquarefree(x^2);"]
    fn IsSquarefree {
        (f: Polynomial) => !f.poly.is_zero() && factors(f.ring, f.poly, false, &cx.control).blame(0)?.iter().all(|(_, k)| *k == 1);
    }

    /// Whether the polynomial is neither a unit nor a product of two non-units.
    #[example = "P<x> := PolynomialRing(Rationals()); assert IsIrreducible(x^4 + 1) and not IsIrreducible(x^4 + 4);"]
    fn IsIrreducible | IsPrime {
        (f: Polynomial) => is_irreducible(f, &cx.control).blame(0)?;
    }

    /// The roots in the coefficient ring, or in K, with their multiplicities. For a polynomial over Z
    /// or Q, K may be a real or complex field: the roots then come by increasing real and imaginary
    /// part, and each part is right to the precision.
    #[example = "P<x> := PolynomialRing(Integers()); assert Roots(x^3 - x^2) eq [<0, 2>, <1, 1>] and #Roots(x^2 + 1, GF(5)) eq 2;"]
    fn Roots {
        (f: Polynomial) => root_pairs(roots(f, f.polys.base(), &cx.control)?)?;
        (f: Polynomial, K: &AnyRing) => root_pairs(roots(f, K, &cx.control)?)?;
        (f: Polynomial, K: Parent) => root_pairs(numerical_roots(f, &K, &cx.control)?)?;
    }

    /// Whether there is a root in the coefficient ring, or in K, and if so one of them.
    #[example = "P<x> := PolynomialRing(Rationals()); ok, r := HasRoot(2*x - 1); assert ok and r eq 1/2;"]
    fn HasRoot {
        (f: Polynomial) => first_root(roots(f, f.polys.base(), &cx.control)?);
        (f: Polynomial, K: &AnyRing) => first_root(roots(f, K, &cx.control)?);
        (f: Polynomial, K: Parent) => first_root(numerical_roots(f, &K, &cx.control)?);
    }

    /// The resultant of univariate polynomials, or with respect to a variable.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert Resultant(x - y, x^2 + 1, x) eq y^2 + 1;"]
    fn Resultant {
        (f: Element, g: Element) => resultant(f, g, None)?;
        (f: Element, g: Element, variable: &Value) => resultant(f, g, Some(variable))?;
    }

    /// The discriminant of a univariate polynomial, or with respect to a variable.
    #[example = "P<x, p, q> := PolynomialRing(Integers(), 3); assert Discriminant(x^3 + p*x + q, x) eq -4*p^3 - 27*q^2;"]
    fn Discriminant {
        (f: Polynomial) => discriminant(f, None)?;
        (f: Polynomial, variable: &Value) => discriminant(f, Some(variable))?;
    }

    /// The monic gcd d of univariate polynomials over a field, and a and b with d = a*f + b*g.
    #[example = "P<x> := PolynomialRing(Rationals()); d, a, b := XGCD(x^2, x + 1); assert d eq 1 and a*x^2 + b*(x + 1) eq 1;"]
    fn ExtendedGreatestCommonDivisor | Xgcd | XGCD {
        (f: Element, g: Element) => {
            let (ring, f, g) = together(f, g)?;
            let polys = polynomials_of(&ring)?;
            ensure!(polys.base().is_field(), "the coefficients must lie in a field");
            let [f, g] = [&f, &g].map(|h| dense_over(Polynomial { ring: &ring, polys, poly: h.poly() }, polys.base()));
            Several(Dense(polys.base().clone()).extended_gcd(&f?, &g?).map(|h| Value::polynomial(&ring, polys.univariate(&h, 0))).into())
        };
    }

    /// The univariate polynomial of least degree with the values at the points.
    #[example = "assert Coefficients(Interpolation([0, 1, 2], [1, 2, 5])) eq [1, 0, 1];"]
    fn Interpolation {
        (points: Vec<Element>, values: Vec<Element>) => {
            ensure!(points.len() == values.len() && !points.is_empty(), "there must be at least one point, and one value for each");
            let Some(field) = points[0].ring.common(&values[0].ring).and_then(|ring| ring.fraction_field()) else { bail!("the points and the values must lie in one field") };
            let [points, values] = [points, values].map(|all| all.into_iter().map(|a| a.into_value().coerced_into(&field)).collect::<Result<Vec<_>>>());
            let Some(f) = Dense(field.clone()).interpolate(&points?, &values?) else { bail!("the points must be distinct") };
            univariate(cx, &field, &f)
        };
    }

    /// Whether f involves at most one variable, or none but the given one; if so f as a univariate
    /// polynomial, and in the first case the number of the variable.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); ok, u, i := IsUnivariate(y^2 + 1); assert ok and Degree(u) eq 2 and i eq 2;"]
    fn IsUnivariate {
        (f: Polynomial) => { let u = as_univariate(cx, f, first_variable(f))?; let number = u.as_ref().map(|_| first_variable(f) + 1); (u.is_some(), u, number) };
        (f: Polynomial, variable: &Value) => { let u = as_univariate(cx, f, variable_index(f.ring, variable).blame(1)?)?; (u.is_some(), u) };
    }

    /// A polynomial that involves one variable, in the univariate ring.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert Coefficients(UnivariatePolynomial(y^2 + 3)) eq [3, 0, 1];"]
    fn UnivariatePolynomial {
        (f: Polynomial) => as_univariate(cx, f, first_variable(f))?.ok_or_else(|| Error::new("this is not a polynomial in one variable")).blame(0)?;
    }

    /// A univariate polynomial at a variable of P.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert MultivariatePolynomial(P, Polynomial([3, 0, 1]), 2) eq y^2 + 3;"]
    fn MultivariatePolynomial {
        (P: PolynomialRing, f: Polynomial, variable: &Value) => {
            let f = P.polys.univariate(&dense_over(f, P.polys.base()).blame(1)?, variable_index(P.ring, variable).blame(2)?);
            Value::element(P.ring, P.ring.polynomial(f))
        };
    }

    /// Whether f is symmetric, and if so its expression in the elementary symmetric polynomials:
    /// in S, or in a new ring with the variables e1, e2, ...
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); ok, g := IsSymmetric(x^2 + y^2, P); assert ok and g eq x^2 - 2*y;"]
    fn IsSymmetric {
        (f: Polynomial) => {
            let n = f.polys.variables();
            let target = AnyRing::multivariate(poly::PolyRing::new(f.polys.base().clone(), poly::MonomialOrder::lex(n)));
            target.set_names((1..=n).map(|i| format!("e{i}")).collect_vec());
            symmetric_expression(f, &target)?
        };
        (f: Polynomial, S: PolynomialRing) => symmetric_expression(f, S.ring)?;
    }
}
