//! Real fields, precisions, and the elementary functions.

use super::complex::ComplexField;
use crate::arith::{Complex, Elementary, Precision, Real};
use crate::builtins::prelude::*;
use crate::interp::{default_precision, set_default_precision};

/// A real number, and no integer or rational.
pub struct Inexact(pub Real);

impl FromValue<'_> for Inexact {
    fn describe() -> String {
        "Real".into()
    }

    fn accepts(value: &Value) -> bool {
        matches!(value, Value::Real(_))
    }

    fn convert(value: &Value) -> Result<Self> {
        value.to().map(Inexact)
    }
}

pub fn precision_of(field: &Parent) -> Result<Precision> {
    match (field, field.to_value().downcast::<ComplexField>()) {
        (Parent::Reals(precision), _) | (_, Some(ComplexField(precision))) => Ok(*precision),
        _ => bail!("expected a real or complex field, found {}", field.brief()),
    }
}

fn square_root(x: &Real) -> Result<Value> {
    Ok(match x.signum() {
        -1 => Value::object(Complex::of_real(x).apply(Elementary::Sqrt)?),
        _ => Value::real(x.apply(Elementary::Sqrt)?),
    })
}

/// An exact number takes the precision of a real one beside it.
fn pair(a: &Value, b: &Value) -> Result<(Real, Real)> {
    let precision = a
        .real_precision()
        .into_iter()
        .chain(b.real_precision())
        .min()
        .unwrap_or_else(default_precision);
    let real = |x: &Value| x.to_real(precision)?.map_or_else(|| x.to(), Ok);
    Ok((real(a).blame(0)?, real(b).blame(1)?))
}

builtins! { cx;
    /// The real numbers with the default precision, at first 30 digits, or with so many. They are
    /// binary floats, and a result has the least precision of its operands. They are not a coefficient
    /// ring.
    #[example = "assert RealField(50)!(1/4) eq 0.25 and Round(10.0^25) eq 10^25;"]
    fn RealField {
        () => Parent::Reals(default_precision()).to_value();
        (digits: usize) => Parent::Reals(Precision::of_digits(digits).blame(0)?).to_value();
        (C: &ComplexField) => Parent::Reals(C.0).to_value();
    }

    /// Gives later literals, and real functions of exact numbers, the precision of R.
    #[example = "SetDefaultRealField(RealField(40)); assert Precision(Sqrt(2)) eq 40;"]
    fn SetDefaultRealField {
        (R: Parent) => set_default_precision(precision_of(&R).blame(0)?);
    }

    /// The real field of the default precision.
    #[example = "assert Precision(GetDefaultRealField()) eq 30;"]
    fn GetDefaultRealField {
        () => Parent::Reals(default_precision()).to_value();
    }

    /// The number of digits of a real or complex number, or of its field.
    #[example = "assert Precision(1.5p40) eq 40;"]
    fn Precision {
        (x: Inexact) => x.0.precision().digits();
        (z: &Complex) => z.precision().digits();
        (R: Parent) => precision_of(&R).blame(0)?.digits();
    }

    /// The same real or complex number with so many digits.
    #[example = "assert Precision(ChangePrecision(1.5, 5)) eq 5;"]
    fn ChangePrecision {
        (x: Inexact, digits: usize) => x.0.with_precision(Precision::of_digits(digits).blame(1)?);
        (z: &Complex, digits: usize) => z.with_precision(Precision::of_digits(digits).blame(1)?);
    }

    /// Pi, in a real or complex field.
    #[example = "assert Floor(10^20*Pi(RealField())) eq 314159265358979323846;"]
    fn Pi {
        (R: Parent) => R.coerce(&Value::real(Real::pi(precision_of(&R).blame(0)?)))?;
    }

    /// The square root of a number. That of a negative one is complex.
    #[example = "assert Floor(100*Sqrt(2)) eq 141 and Sqrt(-4) eq 2*ComplexField().1;"]
    fn SquareRoot | Sqrt {
        (x: Real) => square_root(&x)?;
        (z: &Complex) => z.apply(Elementary::Sqrt)?;
    }

    /// The real n-th root of a real number.
    #[example = "assert Root(-8.0, 3) eq -2;"]
    fn Root {
        (x: Inexact, n: u32) => x.0.root(n)?;
    }

    /// The natural logarithm, or that to the base b.
    #[example = "assert Round(Log(2, 1024)) eq 10;"]
    fn Log {
        (x: Real) => x.apply(Elementary::Log).blame(0)?;
        (z: &Complex) => z.apply(Elementary::Log).blame(0)?;
        (b: &Value, x: &Value) => pair(b, x).and_then(|(b, x)| Ok(x.logarithm(&b)?))?;
    }

    /// The inverse tangent; or the angle of the point (x, y).
    #[example = "assert Floor(400*Arctan(1)) eq 314 and Arctan(-1, 0) eq Pi(RealField());"]
    fn Arctan | Arctan2 {
        (x: Real) => x.apply(Elementary::Arctan)?;
        (z: &Complex) => z.apply(Elementary::Arctan).blame(0)?;
        (x: &Value, y: &Value) => pair(x, y).and_then(|(x, y)| Ok(Complex::new(&x, &y).argument()?))?;
    }

    /// The exponential of a real or complex number.
    #[example = "assert Floor(100*Exp(1)) eq 271;"]
    fn Exp {
        (x: Real) => x.apply(Elementary::Exp).blame(0)?;
        (z: &Complex) => z.apply(Elementary::Exp).blame(0)?;
    }

    /// The sine.
    #[example = "assert Floor(100*Sin(1)) eq 84;"]
    fn Sin {
        (x: Real) => x.apply(Elementary::Sin).blame(0)?;
        (z: &Complex) => z.apply(Elementary::Sin).blame(0)?;
    }

    /// The cosine.
    #[example = "assert Floor(100*Cos(1)) eq 54;"]
    fn Cos {
        (x: Real) => x.apply(Elementary::Cos).blame(0)?;
        (z: &Complex) => z.apply(Elementary::Cos).blame(0)?;
    }

    /// The tangent.
    #[example = "assert Floor(100*Tan(1)) eq 155;"]
    fn Tan {
        (x: Real) => x.apply(Elementary::Tan).blame(0)?;
        (z: &Complex) => z.apply(Elementary::Tan).blame(0)?;
    }

    /// The inverse sine.
    #[example = "assert Floor(100*Arcsin(1)) eq 157;"]
    fn Arcsin {
        (x: Real) => x.apply(Elementary::Arcsin).blame(0)?;
        (z: &Complex) => z.apply(Elementary::Arcsin).blame(0)?;
    }

    /// The inverse cosine.
    #[example = "assert Floor(100*Arccos(-1)) eq 314;"]
    fn Arccos {
        (x: Real) => x.apply(Elementary::Arccos).blame(0)?;
        (z: &Complex) => z.apply(Elementary::Arccos).blame(0)?;
    }

    /// The hyperbolic sine.
    #[example = "assert Floor(100*Sinh(1)) eq 117;"]
    fn Sinh {
        (x: Real) => x.apply(Elementary::Sinh).blame(0)?;
        (z: &Complex) => z.apply(Elementary::Sinh).blame(0)?;
    }

    /// The hyperbolic cosine.
    #[example = "assert Floor(100*Cosh(1)) eq 154;"]
    fn Cosh {
        (x: Real) => x.apply(Elementary::Cosh).blame(0)?;
        (z: &Complex) => z.apply(Elementary::Cosh).blame(0)?;
    }

    /// The hyperbolic tangent.
    #[example = "assert Floor(100*Tanh(1)) eq 76;"]
    fn Tanh {
        (x: Real) => x.apply(Elementary::Tanh).blame(0)?;
        (z: &Complex) => z.apply(Elementary::Tanh).blame(0)?;
    }
}
