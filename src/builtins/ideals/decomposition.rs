//! Radicals, primes and points.

use super::IdealValue;
use crate::arith::sorting;
use crate::builtins::prelude::*;
use crate::groebner::Ideal;

fn reduced(ideal: &IdealValue, part: &Ideal, cx: &Interp) -> Result<IdealValue> {
    ideal.sibling(part.clone()).with_basis(cx)
}

fn is_prime(ideal: &Ideal, cx: &Interp) -> Result<bool> {
    let primes = ideal.minimal_primes(&cx.control)?;
    Ok(primes.len() == 1 && primes[0].is_subset(ideal, &cx.control)?)
}

fn points(ideal: &IdealValue, field: Option<&AnyRing>, cx: &Interp) -> Result<Vec<Vec<Value>>> {
    let extended = field.map(|field| ideal.over(field)).transpose().blame(1)?;
    let ideal = &extended.as_ref().unwrap_or(ideal).ideal;
    let point = |point: Vec<Elem>| {
        point.into_iter().map(|c| Value::element(ideal.ring().base(), c)).collect()
    };
    let mut points: Vec<Vec<Value>> =
        ideal.points(&cx.control).blame(0)?.into_iter().map(point).collect();
    if ideal.ring().base().is_rationals() || ideal.ring().base().as_prime_field().is_some() {
        let base = ideal.ring().base();
        let size = |c: &Value| {
            let c = c.coerced_into(base).ok()?;
            base.to_rational(&c).or_else(|| base.to_integer(&c).map(Rational::from))
        };
        sorting::sort_by_key(&mut points, |point| point.iter().map(size).collect::<Vec<_>>());
    }
    Ok(points)
}

builtins! { cx;
    /// The ideal of the elements of which a power lies in I, over a field.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert Radical(ideal<P | x^2, x*y>) eq ideal<P | x>;"]
    fn Radical {
        (I: &IdealValue) => reduced(I, &I.ideal.radical(&cx.control).blame(0)?, cx)?;
    }

    /// Whether an ideal equals its radical.
    #[example = "P<x,y> := PolynomialRing(GF(2), 2); assert not IsRadical(ideal<P | x^2 + y^2>);"]
    fn IsRadical {
        (I: &IdealValue) => I.ideal.radical(&cx.control).blame(0)?.is_subset(&I.ideal, &cx.control)?;
    }

    /// Whether a power of f lies in I.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert IsInRadical(x + y, ideal<P | x^2, y^3>);"]
    fn IsInRadical {
        (f: &Value, I: &IdealValue) => I.ideal.radical_contains(&I.member(f).blame(0)?, &cx.control).blame(1)?;
    }

    /// The minimal primes over an ideal, by decreasing dimension.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert #RadicalDecomposition(ideal<P | x^2*y>) eq 2;"]
    fn RadicalDecomposition | MinimalAssociatedPrimes {
        (I: &IdealValue) => {
            let primes = I.ideal.minimal_primes(&cx.control).blame(0)?;
            primes.iter().map(|prime| reduced(I, prime, cx)).collect::<Result<Vec<_>>>()?
        };
    }

    /// Primary ideals whose intersection is I, none redundant, and their distinct primes; by
    /// decreasing dimension. The method is that of Gianni, Trager and Zacharias, over a field.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); Q, primes := PrimaryDecomposition(ideal<P | x^2, x*y>); assert primes eq [ideal<P | x>, ideal<P | x, y>];"]
    fn PrimaryDecomposition {
        (I: &IdealValue) => {
            let components = I.ideal.primary_decomposition(&cx.control).blame(0)?;
            let pairs = components.iter().map(|c| Ok((reduced(I, &c.primary, cx)?, reduced(I, &c.prime, cx)?)));
            pairs.collect::<Result<(Vec<_>, Vec<_>)>>()?
        };
    }

    /// Whether an ideal over a field is prime.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert IsPrime(ideal<P | x^2 + y^2>);"]
    fn IsPrime {
        (I: &IdealValue) => is_prime(&I.ideal, cx).blame(0)?;
    }

    /// Whether an ideal over a field is primary.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert IsPrimary(ideal<P | x^2, y>);"]
    fn IsPrimary {
        (I: &IdealValue) => I.ideal.primary_decomposition(&cx.control).blame(0)?.len() == 1;
    }

    /// Whether an ideal over a field is maximal.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert IsMaximal(ideal<P | x^2 + 1, y>);"]
    fn IsMaximal {
        (I: &IdealValue) => I.ideal.dimension(&cx.control).blame(0)? == Some(0) && is_prime(&I.ideal, cx)?;
    }

    /// The zeros of a zero-dimensional ideal over its field, or over the larger field L, as tuples.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert Variety(ideal<P | x^2 - 1, y - 2*x>) eq [<-1, -2>, <1, 2>];"]
    fn Variety {
        (I: &IdealValue) => points(I, None, cx)?.into_iter().map(Value::tuple).collect::<Vec<_>>();
        (I: &IdealValue, L: &AnyRing) => points(I, Some(L), cx)?.into_iter().map(Value::tuple).collect::<Vec<_>>();
    }

    /// The zeros of a zero-dimensional ideal, as sequences.
    #[example = "P<x,y> := PolynomialRing(GF(3), 2); assert #VarietySequence(ideal<P | x^2 + 1, y>, GF(9)) eq 2;"]
    fn VarietySequence {
        (I: &IdealValue) => points(I, None, cx)?;
        (I: &IdealValue, L: &AnyRing) => points(I, Some(L), cx)?;
    }
}
