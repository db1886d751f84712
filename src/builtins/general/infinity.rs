//! The two infinities, which lie above and below all real numbers.

use crate::builtins::prelude::*;

struct Infinity {
    is_negative: bool,
}

/// The parent of the infinities, and the universe of a collection that mixes them with numbers.
struct ExtendedReals;

/// -1 and 1 for the infinities, and 0 for a real number.
fn end(value: &Value) -> Option<i8> {
    match value.downcast::<Infinity>() {
        Some(infinity) => Some(if infinity.is_negative { -1 } else { 1 }),
        None => f64::accepts(value).then_some(0),
    }
}

impl Object for Infinity {
    fn type_name(&self) -> &'static str {
        "Infty"
    }

    fn show(&self) -> String {
        if self.is_negative { "-Infinity" } else { "Infinity" }.into()
    }

    fn code(&self) -> Result<Option<String>> {
        Ok(Some(self.show() + "()"))
    }

    fn equals(&self, other: &Value) -> Result<Option<bool>> {
        Ok(end(other).map(|end| end != 0 && (end < 0) == self.is_negative))
    }

    fn parent(&self) -> Option<Value> {
        Some(Value::object(ExtendedReals))
    }

    fn negate(&self) -> Result<Option<Value>> {
        Ok(Some(Value::object(Infinity { is_negative: !self.is_negative })))
    }

    fn binary(&self, op: Op, side: Side, other: &Value) -> Result<Option<Value>> {
        let (this, Some(that)) = (if self.is_negative { -1 } else { 1 }, end(other)) else {
            return Ok(None);
        };
        let (left, right) = if side == Side::Left { (this, that) } else { (that, this) };
        let sign = match op {
            Op::Lt => return Ok(Some(Value::Bool(left < right))),
            Op::Add => left + right,
            Op::Sub => left - right,
            Op::Mul => this * other.compare(&Value::int(0))? as i8,
            _ => return Ok(None),
        };
        ensure!(sign != 0, "this operation on an infinity has no value");
        Ok(Some(Value::object(Infinity { is_negative: sign < 0 })))
    }
}

impl Object for ExtendedReals {
    fn type_name(&self) -> &'static str {
        "ExtRe"
    }

    fn show(&self) -> String {
        "Extended Reals".into()
    }

    fn equals(&self, other: &Value) -> Result<Option<bool>> {
        Ok(Some(other.downcast::<ExtendedReals>().is_some()))
    }

    fn cover(&self, other: &Value) -> Option<Value> {
        let is_real = matches!(
            Parent::of_structure(other),
            Ok(Parent::Integers | Parent::Rationals | Parent::Reals(_))
        );
        is_real.then(|| Value::object(ExtendedReals))
    }

    /// Equal numbers must be stored alike, so a whole number becomes an integer.
    fn coerce(&self, _: &Value, value: &Value) -> Result<Option<Value>> {
        Ok(end(value).map(|_| Parent::Integers.coerce(value).unwrap_or_else(|_| value.clone())))
    }
}

builtins! { cx;
    /// A value above all numbers. Its negative lies below them.
    #[example = "assert Min(Infinity(), 3) eq 3 and -Infinity() lt -10^100;"]
    fn Infinity {
        () => Infinity { is_negative: false };
    }

    /// A value below all numbers.
    #[example = "assert MinusInfinity() eq -Infinity();"]
    fn MinusInfinity {
        () => Infinity { is_negative: true };
    }

    /// Whether a number or an infinity is finite.
    #[example = "assert IsFinite(2) and not IsFinite(Infinity());"]
    fn IsFinite {
        (x: f64) => true;
        (x: &Infinity) => false;
    }
}
