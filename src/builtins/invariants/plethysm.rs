//! Plethystic logarithms and exponentials.

use crate::builtins::prelude::*;
use crate::control::Control;
use crate::poly::{AnyPoly, AnyPolyRing, MonomialOrder, RingKind};

type Operation = fn(&AnyPolyRing, &AnyPoly, usize, &Control) -> crate::control::Result<AnyPoly>;

/// A series gives a series, and a polynomial or a fraction gives a polynomial.
fn apply(
    operation: Operation,
    f: &Element,
    last: Option<usize>,
    control: &Control,
) -> Result<Value> {
    if let RingKind::Series(ring) = f.ring.kind() {
        let (series, polys) =
            (f.value.series(), AnyPolyRing::new(ring.base().clone(), MonomialOrder::lex(1)));
        let asked = last.map(|last| last.saturating_add(1));
        let length = series.precision.into_iter().chain(asked).min().or(ring.cap());
        let Some(length @ 1..) = length else {
            bail!("the series needs a positive precision, or a degree as second argument")
        };
        let result =
            operation(&polys, &polys.univariate(&series.coefficients, 0), length - 1, control)?;
        return Ok(Value::element(
            &f.ring,
            ring.series(polys.to_dense(&result, 0), Some(length)).into(),
        ));
    }
    let Some(last) = last else {
        bail!("expected a power series; for a polynomial or a fraction, also give a degree")
    };
    Ok(match f.ring.kind() {
        RingKind::Polynomial(polys, _) => {
            Value::polynomial(&f.ring, operation(polys, f.value.poly(), last, control)?)
        }
        RingKind::Fractions(fractions, ring) => {
            let (polys, fraction) = (fractions.polys(), f.value.fraction());
            let start =
                polys.expand_fraction(&fraction.numerator, &fraction.denominator, last, control)?;
            Value::polynomial(ring, operation(polys, &start, last, control)?)
        }
        _ => bail!("expected a power series, a polynomial or a fraction of polynomials"),
    })
}

builtins! { cx;
    /// The series whose PlethysticExponential is f; for a polynomial or a fraction in any number of
    /// variables, its terms up to the total degree d. For a Hilbert series the first positive terms count
    /// generators, and the first negative ones relations.
    #[example = "S<t> := PowerSeriesRing(Integers()); assert Truncate(PlethysticLogarithm((1 + t^3)/(1 - t^2) + O(t^9))) eq t^2 + t^3 - t^6;"]
    fn PlethysticLogarithm {
        (f: Element) => apply(AnyPolyRing::plethystic_logarithm, &f, None, &cx.control).blame(0)?;
        (f: Element, d: usize) => apply(AnyPolyRing::plethystic_logarithm, &f, Some(d), &cx.control).blame(0)?;
    }

    /// The product of the 1/(1 - m)^c over the terms c*m of f, which has no constant term; for a
    /// polynomial or a fraction, up to the total degree d.
    #[example = "P<a,b> := PolynomialRing(Integers(), 2); assert PlethysticExponential(a + b, 2) eq 1 + a + b + a^2 + a*b + b^2;"]
    fn PlethysticExponential {
        (f: Element) => apply(AnyPolyRing::plethystic_exponential, &f, None, &cx.control).blame(0)?;
        (f: Element, d: usize) => apply(AnyPolyRing::plethystic_exponential, &f, Some(d), &cx.control).blame(0)?;
    }
}
