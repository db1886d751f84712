//! Power series, and the calculus that they share with polynomials.

use super::polynomials::{Series, variable_index};
use super::rings::series_precision;
use crate::builtins::prelude::*;
use crate::poly::{self, RingKind, SeriesRing};

impl Series {
    fn parts(&self) -> (&SeriesRing<AnyRing>, &poly::Series<Elem>) {
        let RingKind::Series(ring) = self.0.ring.kind() else { unreachable!("this is a series") };
        (ring, self.0.value.series())
    }

    /// The value of a function, which is defined if the series meets the condition.
    fn apply(
        &self,
        function: impl Fn(&SeriesRing<AnyRing>, &poly::Series<Elem>) -> Option<poly::Series<Elem>>,
        condition: &str,
    ) -> Result<Value> {
        let (ring, f) = self.parts();
        let Some(value) = function(ring, f) else {
            bail!("this needs {condition}coefficients that can be divided by the exponents")
        };
        Ok(Value::element(&self.0.ring, value.into()))
    }
}

fn series_ring(ring: &AnyRing) -> Result<&SeriesRing<AnyRing>> {
    let RingKind::Series(series) = ring.kind() else {
        bail!("expected a ring of power series, found {}", ring.brief())
    };
    Ok(series)
}

fn integral(f: Polynomial, x: usize) -> Result<Value> {
    ensure!(
        matches!(f.ring.kind(), RingKind::Polynomial(..)),
        "a class of polynomials has no integral"
    );
    match f.polys.integral(f.poly, x) {
        Ok(integral) => Ok(Value::polynomial(f.ring, integral)),
        Err(n) => bail!("a coefficient cannot be divided by {n} in {}", f.polys.base().brief()),
    }
}

fn square_root(f: &Series, cx: &mut Interp) -> Result<Value> {
    let ((ring, g), base) = (f.parts(), f.parts().0.base());
    ensure!(
        base.is_field() && base.characteristic() != 2.into(),
        "a square root of a series needs a field whose characteristic is not 2"
    );
    let root = match g.coefficients.iter().find(|c| !base.is_zero(c)) {
        None => Some(ring.series(vec![], g.precision.map(|order| order.div_ceil(2)))),
        Some(lead) => match super::fields::nth_root(
            &Element { ring: base.clone(), value: lead.clone() },
            2,
            &cx.control,
        )? {
            Some(root) => ring.square_root(g, root.coerced_into(base)?),
            None => None,
        },
    };
    root.map(|root| Value::element(&f.0.ring, root.into()))
        .ok_or_else(|| Error::new("the series is not a square"))
}

builtins! { cx;
    /// The error term of the order of the series.
    #[example = "S<t> := PowerSeriesRing(Rationals()); assert AbsolutePrecision(1 + t + O(t^5)) eq 5;"]
    fn BigO | O {
        (f: Series) => { let (ring, g) = f.parts(); Value::element(&f.0.ring, ring.series(Vec::new(), ring.valuation(g)).into()) };
    }

    /// The exponent in the error term of a series.
    #[example = "S<t> := PowerSeriesRing(Rationals(), 7); assert AbsolutePrecision(1/(1 - t)) eq 7;"]
    fn AbsolutePrecision {
        (f: Series) => f.parts().1.precision.ok_or_else(|| Error::new("this series is exact")).blame(0)?;
    }

    /// The least exponent in a series or in a univariate polynomial.
    #[example = "S<t> := PowerSeriesRing(Rationals()); assert Valuation(t^2/(1 - t)) eq 2;"]
    fn Valuation {
        (f: Series) => f.parts().0.valuation(f.parts().1).ok_or_else(|| Error::new("zero has no finite valuation")).blame(0)?;
        (f: Polynomial) => {
            ensure!(f.polys.variables() == 1 && !f.poly.is_zero(), "expected a non-zero univariate polynomial");
            f.poly.exponent_bounds().0[0]
        };
    }

    /// The series without its error term.
    #[example = "S<t> := PowerSeriesRing(Rationals()); assert Truncate(1/(1 - t) + O(t^2)) eq 1 + t;"]
    fn Truncate {
        (f: Series) => { let (ring, g) = f.parts(); Value::element(&f.0.ring, ring.series(g.coefficients.clone(), None).into()) };
    }

    /// The first non-zero coefficient of a series.
    #[example = "S<t> := PowerSeriesRing(Rationals()); assert LeadingCoefficient(3*t + t^2) eq 3;"]
    fn LeadingCoefficient {
        (f: Series) => {
            let (base, all) = (f.parts().0.base(), &f.parts().1.coefficients);
            Value::element(base, all.iter().find(|c| !base.is_zero(c)).cloned().unwrap_or_else(|| base.zero()))
        };
    }

    /// The antiderivative with constant term zero; of a multivariate polynomial, by a variable.
    #[example = "P<x, y> := PolynomialRing(Rationals(), 2); assert Integral(x*y, y) eq x*y^2/2;"]
    fn Integral {
        (f: Series) => f.apply(SeriesRing::integral, "").blame(0)?;
        (f: Polynomial) => { ensure!(f.polys.variables() == 1, "say by which variable: Integral(f, x)"); integral(f, 0).blame(0)? };
        (f: Polynomial, variable: &Value) => integral(f, variable_index(f.ring, variable).blame(1)?).blame(0)?;
    }

    /// The exponential of a series with constant term 0.
    #[example = "S<t> := PowerSeriesRing(Rationals()); assert Coefficient(Exp(2*t), 5) eq 2^5/120;"]
    fn Exp {
        (f: Series) => f.apply(SeriesRing::exp, "the constant term 0, and ").blame(0)?;
    }

    /// The logarithm of a series with constant term 1.
    #[example = "S<t> := PowerSeriesRing(Rationals()); assert Coefficient(Log(1 + t), 4) eq -1/4;"]
    fn Log {
        (f: Series) => f.apply(SeriesRing::log, "the constant term 1, and ").blame(0)?;
    }

    /// A square root of a series over a field whose characteristic is not 2.
    #[example = "S<t> := PowerSeriesRing(Rationals()); assert Coefficient((1 - Sqrt(1 - 4*t))/2, 5) eq Catalan(4);"]
    fn SquareRoot | Sqrt {
        (f: Series) => square_root(&f, cx).blame(0)?;
    }

    /// The univariate polynomial with its coefficients in reverse order.
    #[example = "P<x> := PolynomialRing(Integers()); assert Reverse(x^2 + 3) eq 3*x^2 + 1;"]
    fn Reverse | ReciprocalPolynomial {
        (f: Polynomial) => {
            let mut all = super::factorization::dense_over(f, f.polys.base()).blame(0)?;
            all.reverse();
            Value::polynomial(f.ring, f.polys.univariate(&all, 0))
        };
    }

    /// The precision at which a ring of power series cuts off, or Infinity.
    #[example = "assert Precision(PowerSeriesRing(Rationals(), 6)) eq 6;"]
    fn Precision {
        (S: &AnyRing) => match series_ring(S).blame(0)?.cap() {
            Some(cap) => Value::int(cap),
            None => cx.call_builtin("Infinity", [])?,
        };
    }

    /// The number of known terms of a series, from its first non-zero one.
    #[example = "S<t> := PowerSeriesRing(Rationals()); assert RelativePrecision(t^2 + O(t^5)) eq 3;"]
    fn RelativePrecision {
        (f: Series) => match (f.parts().1.precision, f.parts().0.valuation(f.parts().1)) {
            (Some(precision), Some(valuation)) => Value::int(precision - valuation),
            _ => cx.call_builtin("Infinity", [])?,
        };
    }

    /// The ring of series that cuts off at n; or the series with the error term of order n, padded with
    /// zeros if need be.
    #[example = "S<t> := PowerSeriesRing(Rationals()); assert AbsolutePrecision(ChangePrecision(1/(1 - t), 3)) eq 3;"]
    fn ChangePrecision {
        (S: &AnyRing, n: usize) => cx.shared_ring(series_ring(S).blame(0)?.base().power_series(Some(series_precision(n).blame(1)?)));
        (f: Series, n: usize) => Value::element(&f.0.ring, f.parts().0.series(f.parts().1.coefficients.clone(), Some(series_precision(n).blame(1)?)).into());
    }
}
