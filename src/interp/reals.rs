//! Real numbers in the language: their default precision, and arithmetic with exact numbers.

use std::cell::Cell;

use super::{Result, Value};
use crate::arith::{Precision, Rational, Real};
use crate::syntax::Op;

thread_local! {
    /// Each workspace has a thread of its own.
    static DEFAULT: Cell<Precision> = const { Cell::new(Precision::DEFAULT) };
}

/// The precision of literals, and of real functions of exact numbers.
pub fn default_precision() -> Precision {
    DEFAULT.get()
}

pub fn set_default_precision(precision: Precision) {
    DEFAULT.set(precision);
}

impl Value {
    /// An integer, a rational or a real number, rounded to a precision.
    pub fn to_real(&self, precision: Precision) -> Result<Option<Real>> {
        Ok(Some(match self {
            Value::Real(x) => x.with_precision(precision),
            Value::Int(_) | Value::Rational(_) => Real::of_rational(&self.to()?, precision)?,
            _ => return Ok(None),
        }))
    }

    pub fn real_precision(&self) -> Option<Precision> {
        if let Value::Real(x) = self { Some(x.precision()) } else { None }
    }
}

/// Two numbers in their common precision, if one of them is real.
pub(super) fn as_reals(left: &Value, right: &Value) -> Result<Option<(Real, Real)>> {
    let Some(precision) = left.real_precision().into_iter().chain(right.real_precision()).min()
    else {
        return Ok(None);
    };
    Ok(left.to_real(precision)?.zip(right.to_real(precision)?))
}

pub(super) fn operate(op: Op, left: &Value, right: &Value) -> Result<Option<Value>> {
    if let (Op::Pow, Value::Int(_) | Value::Rational(_), Value::Rational(q)) = (op, left, right)
        && !q.is_integer()
    {
        return Ok(Some(Value::real(left.to::<Real>()?.pow(q)?)));
    }
    let Some((a, b)) = as_reals(left, right)? else { return Ok(None) };
    Ok(Some(Value::real(match op {
        Op::Add => a.add(&b),
        Op::Sub => a.add(&b.neg()),
        Op::Mul => a.mul(&b),
        Op::Div => a.div(&b),
        Op::Pow => a.pow(&right.to::<Rational>().unwrap_or_else(|_| b.to_rational())),
        _ => return Ok(None),
    }?)))
}
