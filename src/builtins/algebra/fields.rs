//! Algebraic extensions, and roots of their elements.

use super::factorization::dense_over;
use super::rings::univariate;
use crate::arith::{Dense, GaloisField, sorting};
use crate::builtins::prelude::*;
use crate::control::Control;
use crate::interp::check_size;
use crate::poly::{self, MonomialOrder, PolyRing, RingKind};

fn extension(field: &AnyRing, f: Polynomial, control: &Control) -> Result<AnyRing> {
    ensure!(field.is_field(), "{} is not a field", field.brief());
    let modulus = dense_over(f, field)?;
    ensure!(modulus.len() > 1, "the polynomial must have positive degree");
    let ring = PolyRing::new(field.clone(), MonomialOrder::lex(1));
    let factors = poly::factor(&ring, &ring.univariate(&modulus, 0), control)?;
    ensure!(
        matches!(factors[..], [(_, 1)]),
        "the polynomial is reducible, so it defines no field: it has a factor of degree {}",
        factors[0].0.total_degree().unwrap_or(0)
    );
    Ok(field.extension(&modulus))
}

fn number_field(field: &AnyRing, f: Polynomial, control: &Control) -> Result<AnyRing> {
    let field = if field.is_integers() { &AnyRing::rationals() } else { field };
    ensure!(
        field.is_number_field(),
        "the coefficients must lie in the rationals or in a number field"
    );
    extension(field, f, control)
}

fn finite_extension(cx: &mut Interp, field: &AnyRing, degree: usize) -> Result<AnyRing> {
    let Some(size) = field.size().filter(|_| field.is_field()) else {
        bail!("only a finite field has one extension of each degree")
    };
    ensure!(degree > 0, "the degree must be positive");
    check_size(degree)?;
    let size = size.pow(degree as u64);
    let has_tables =
        matches!(field.kind(), RingKind::Galois(_)) && size <= GaloisField::MAX_SIZE.into();
    Ok(match degree {
        1 => field.clone(),
        _ if field.base().is_none() || has_tables => cx.shared_ring(AnyRing::finite_field(&size)?),
        _ => field.extension_of_degree(degree),
    })
}

fn splitting_field(cx: &mut Interp, f: Polynomial) -> Result<(AnyRing, Value)> {
    let base = if f.polys.base().is_integers() { &AnyRing::rationals() } else { f.polys.base() };
    let dense = dense_over(f, base)?;
    ensure!(!dense.is_empty(), "the zero polynomial has no splitting field");
    let field = if base.is_number_field() {
        poly::splitting_field(base, &dense, &cx.control)?
    } else {
        ensure!(
            base.is_field() && base.size().is_some(),
            "a splitting field over {} is not supported",
            base.brief()
        );
        let degrees = poly::factor(f.polys, f.poly, &cx.control)?
            .into_iter()
            .filter_map(|(g, _)| g.total_degree());
        let degree = degrees.fold(Integer::ONE, |all, own| all.lcm(&own.into()));
        finite_extension(cx, base, Value::Int(degree).to()?)?
    };
    let roots = poly::roots(&field, &dense_over(f, &field)?, &cx.control)?;
    Ok((field.clone(), Value::elements(&field, roots.into_iter().map(|(root, _)| root))))
}

/// The n-th roots of `a` in its ring.
fn nth_roots(a: &Element, n: usize, control: &Control) -> Result<Vec<Elem>> {
    let ring = &a.ring;
    ensure!(n > 0, "the exponent must be positive");
    ensure!(ring.has_gcds(), "roots of elements of {} are not supported", ring.brief());
    Ok(poly::nth_roots(ring, &a.value, n, control)?)
}

pub(super) fn nth_root(a: &Element, n: usize, control: &Control) -> Result<Option<Value>> {
    let (ring, mut roots) = (&a.ring, nth_roots(a, n, control)?);
    // Of a root and its negative, the one with a positive leading coefficient reads best.
    sorting::sort_by_key(&mut roots, |root| {
        Value::element(ring, root.clone()).brief().starts_with('-')
    });
    Ok(roots.into_iter().next().map(|root| Value::element(ring, root)))
}

fn required_root(a: &Element, n: usize, control: &Control) -> Result<Value> {
    let message = || format!("this element has no root of order {n} in {}", a.ring.brief());
    nth_root(a, n, control)?.ok_or_else(|| Error::new(message())).blame(0)
}

builtins! { cx;
    /// The field of the coefficients with a root of the irreducible polynomial f, which is the
    /// generator. A sequence gives a tower whose top is the root of its first polynomial.
    #[example = "P<x> := PolynomialRing(Rationals()); K<a> := NumberField(x^3 - 2); assert a^3 eq 2;"]
    fn NumberField {
        (f: Polynomial) => number_field(f.polys.base(), f, &cx.control).blame(0)?;
        (S: Vec<Polynomial>) => {
            let bottom = S.first().map_or_else(AnyRing::rationals, |f| f.polys.base().clone());
            S.iter().try_rfold(bottom, |field, f| number_field(&field, *f, &cx.control)).blame(0)?
        };
    }

    /// The field K with a root of the irreducible polynomial f, or the extension of degree n of a
    /// finite field.
    #[example = "P<x> := PolynomialRing(GF(3)); F<i> := ext<GF(3) | x^2 + 1>; assert i^2 eq -1 and #ext<F | 2> eq 81;"]
    fn "ext<>" {
        (K: &AnyRing, by: Rest) => match by.0 {
            [n @ Value::Int(_)] => finite_extension(cx, K, n.to().blame(1)?)?,
            [f] => extension(K, f.to().blame(1)?, &cx.control).blame(1)?,
            _ => bail!("expected one polynomial or one degree"),
        };
    }

    /// A monic irreducible polynomial of degree n over a finite field.
    #[example = "assert IsIrreducible(IrreduciblePolynomial(GF(4), 5));"]
    fn IrreduciblePolynomial {
        (F: &AnyRing, n: usize) => {
            ensure!(F.is_field() && F.size().is_some(), "{} is not a finite field", F.brief());
            ensure!(n > 0, "the degree must be positive");
            check_size(n).blame(1)?;
            univariate(cx, F, &F.extension_of_degree(n).defining_polynomial().unwrap_or_else(|| Dense(F.clone()).variable()))
        };
    }

    /// Whether an element of a field or a polynomial is a square, and if so a root.
    #[example = "assert IsSquare(CyclotomicField(8)!2) and not IsSquare(GF(7)!3);"]
    fn IsSquare {
        (a: Element) => { let root = nth_root(&a, 2, &cx.control)?; (root.is_some(), root) };
    }

    /// Whether an element of a field or a polynomial is an n-th power, and if so a root.
    #[example = "assert IsPower(GF(7)!6, 3) and not IsPower(GF(7)!2, 3);"]
    fn IsPower {
        (a: Element, n: usize) => { let root = nth_root(&a, n, &cx.control)?; (root.is_some(), root) };
    }

    /// A square root in the ring of a.
    #[example = "assert Sqrt(GF(7)!2)^2 eq 2;"]
    fn SquareRoot | Sqrt {
        (a: Element) => required_root(&a, 2, &cx.control)?;
    }

    /// All n-th roots in the ring of a.
    #[example = "assert AllRoots(GF(7)!1, 3) eq [1, 2, 4];"]
    fn AllRoots {
        (a: Element, n: usize) => Value::elements(&a.ring, nth_roots(&a, n, &cx.control)?);
    }

    /// An n-th root in the ring of a.
    #[example = "assert Root(GF(11)!2, 3)^3 eq 2;"]
    fn Root {
        (a: Element, n: usize) => required_root(&a, n, &cx.control)?;
    }

    /// The field F with a root of an irreducible polynomial, written in x as `ExtensionField<F, x |
    /// f>`.
    #[example = "K<i> := ExtensionField<GF(3), x | x^2 + 1>; assert i^2 eq -1;"]
    fn "ExtensionField<>" {
        (F: &AnyRing, polynomial: Rest) => {
            let ([rule], line) = (polynomial.0, F.univariate()) else { bail!("expected one polynomial") };
            extension(F, cx.call(rule, [Value::element(&line, line.generator(0))])?.to().blame(1)?, &cx.control).blame(1)?
        };
    }

    /// The field of all roots of a univariate polynomial over a finite field or a number field, as a
    /// simple extension; and the distinct roots.
    #[example = "P<x> := PolynomialRing(Rationals()); K, r := SplittingField(x^3 - 2); assert Degree(K) eq 6 and #r eq 3;"]
    fn SplittingField {
        (f: Polynomial) => crate::interp::Quietly(splitting_field(cx, f).blame(0)?);
    }

    /// The roots of a polynomial in its SplittingField, with their multiplicities, and that field.
    #[example = "P<x> := PolynomialRing(GF(2)); r, K := RootsInSplittingField(x^2 + x + 1); assert #r eq 2 and #K eq 4;"]
    fn RootsInSplittingField {
        (f: Polynomial) => {
            let (field, _) = splitting_field(cx, f).blame(0)?;
            (cx.call_builtin("Roots", [Value::polynomial(f.ring, f.poly.clone()), Value::Ring(field.clone())])?, field)
        };
    }

    /// Makes the elements of the field E coerce into F, with the generator going to x or else to some
    /// root of its polynomial.
    #[example = "E<r> := QuadraticField(2); F<z> := CyclotomicField(8); Embed(E, F, z + 1/z); assert F!r eq z + 1/z;"]
    fn Embed {
        (E: &AnyRing, F: &AnyRing) => F.embed(E, None, &cx.control)?;
        (E: &AnyRing, F: &AnyRing, x: &Value) => F.embed(E, Some(x.coerced_into(F).blame(2)?), &cx.control)?;
    }
}
