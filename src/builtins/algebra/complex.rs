//! Complex numbers and their fields, as values.

use std::cell::RefCell;
use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

use crate::arith::{Complex, Precision, Real};
use crate::builtins::prelude::*;
use crate::interp::default_precision;
use crate::poly::{ExtensionKind, RingKind};

thread_local! {
    /// The name of the imaginary unit in each field. A workspace has one field of each precision.
    static NAMES: RefCell<FxHashMap<Precision, String>> = RefCell::default();
}

pub struct ComplexField(pub Precision);

/// A real number or an exact one, and with a field a number of a cyclotomic or quadratic field.
fn to_complex(value: &Value, precision: Precision) -> Result<Option<Complex>> {
    if let Some(z) = value.downcast::<Complex>() {
        return Ok(Some(z.with_precision(precision)));
    }
    let Value::Element(a) = value else {
        return Ok(value.to_real(precision)?.as_ref().map(Complex::of_real));
    };
    let coordinates = || a.ring.rational_rows(std::slice::from_ref(&a.value)).row(0).to_vec();
    Ok(match a.ring.kind() {
        RingKind::Extension(_, ExtensionKind::Cyclotomic(n)) => {
            Some(Complex::of_cyclotomic(&coordinates(), *n, precision)?)
        }
        RingKind::Extension(_, ExtensionKind::Quadratic(d)) => {
            Some(Complex::of_quadratic(&coordinates(), d, precision)?)
        }
        _ => None,
    })
}

/// A complex number, or a real or exact one as such.
pub struct Number(pub Complex);

impl FromValue<'_> for Number {
    fn describe() -> String {
        "Complex".into()
    }

    fn accepts(value: &Value) -> bool {
        Real::accepts(value) || value.downcast::<Complex>().is_some()
    }

    fn convert(value: &Value) -> Result<Self> {
        Ok(Number(match value.downcast::<Complex>() {
            Some(z) => z.clone(),
            None => Complex::of_real(&value.to()?),
        }))
    }
}

/// The two in their common precision, if the value is a number.
fn beside(z: &Complex, value: &Value) -> Result<Option<(Complex, Complex)>> {
    let other = value.downcast::<Complex>().map(Complex::precision).or(value.real_precision());
    let precision = other.map_or(z.precision(), |other| other.min(z.precision()));
    Ok(to_complex(value, precision)?.map(|w| (z.with_precision(precision), w)))
}

impl Object for Complex {
    fn type_name(&self) -> &'static str {
        "FldComElt"
    }

    fn show(&self) -> String {
        let unit = NAMES
            .with_borrow(|names| names.get(&self.precision()).cloned())
            .unwrap_or("$.1".into());
        match (self.re.signum(), self.im.signum()) {
            (_, 0) => self.re.to_string(),
            (0, _) => format!("{}*{unit}", self.im),
            (_, sign) => {
                format!("{} {} {}*{unit}", self.re, if sign < 0 { '-' } else { '+' }, self.im.abs())
            }
        }
    }

    fn code(&self) -> Result<Option<String>> {
        Ok(Some(format!(
            "ComplexField({})![{}, {}]",
            self.precision().digits(),
            self.re.literal(),
            self.im.literal()
        )))
    }

    fn equals(&self, other: &Value) -> Result<Option<bool>> {
        Ok(beside(self, other)?
            .map(|(z, w)| z.re.compare(&w.re).is_eq() && z.im.compare(&w.im).is_eq()))
    }

    fn hash(&self, mut state: &mut dyn Hasher) {
        (&self.re, &self.im).hash(&mut state);
    }

    fn parent(&self) -> Option<Value> {
        Some(Value::object(ComplexField(self.precision())))
    }

    /// A number on the real axis can go to a real field.
    fn underlying(&self) -> Option<Value> {
        (self.im.signum() == 0).then(|| Value::real(self.re.clone()))
    }

    fn negate(&self) -> Result<Option<Value>> {
        Ok(Some(Value::object(self.neg())))
    }

    fn binary(&self, op: Op, side: Side, other: &Value) -> Result<Option<Value>> {
        if let (Op::Pow, Side::Left, Value::Int(n)) = (op, side, other) {
            return Ok(Some(Value::object(self.integer_power(n)?)));
        }
        let Some((z, w)) = beside(self, other)? else { return Ok(None) };
        let (z, w) = if side == Side::Left { (z, w) } else { (w, z) };
        Ok(Some(Value::object(match op {
            Op::Add => z.add(&w),
            Op::Sub => z.add(&w.neg()),
            Op::Mul => z.mul(&w),
            Op::Div => z.div(&w),
            Op::Pow => z.pow(&w),
            _ => return Ok(None),
        }?)))
    }
}

impl Object for ComplexField {
    fn type_name(&self) -> &'static str {
        "FldCom"
    }

    fn show(&self) -> String {
        format!("Complex field of precision {}", self.0.digits())
    }

    fn code(&self) -> Result<Option<String>> {
        Ok(Some(format!("ComplexField({})", self.0.digits())))
    }

    fn equals(&self, other: &Value) -> Result<Option<bool>> {
        Ok(Some(other.downcast::<ComplexField>().is_some_and(|other| self.0 == other.0)))
    }

    fn cover(&self, other: &Value) -> Option<Value> {
        let precision = match (other.downcast::<ComplexField>(), Parent::of_structure(other).ok()?)
        {
            (Some(&ComplexField(precision)), _) | (_, Parent::Reals(precision)) => precision,
            (_, Parent::Integers | Parent::Rationals) => self.0,
            _ => return None,
        };
        Some(Value::object(ComplexField(self.0.min(precision))))
    }

    fn contains(&self, value: &Value) -> Result<Option<bool>> {
        Ok(Some(Number::accepts(value)))
    }

    fn coerce(&self, _: &Value, value: &Value) -> Result<Option<Value>> {
        if let Value::Sequence(parts) = value
            && let [re, im] = parts.items()
        {
            return Ok(re
                .to_real(self.0)?
                .zip(im.to_real(self.0)?)
                .map(|(re, im)| Value::object(Complex::new(&re, &im))));
        }
        Ok(to_complex(value, self.0)?.map(Value::object))
    }

    fn generator_count(&self) -> Option<usize> {
        Some(1)
    }

    fn generator(&self, this: &Value, _: usize) -> Result<Option<Value>> {
        self.coerce(this, &vec![0, 1].into_value())
    }

    fn set_names(&self, names: &[String]) {
        NAMES.with_borrow_mut(|known| {
            known.extend(names.first().map(|name| (self.0, name.clone())))
        });
    }
}

builtins! { cx;
    /// The complex numbers, with the default precision, with so many digits, or with those of a real
    /// field. `C![a, b]` is a + b*i, and numbers of cyclotomic and quadratic fields coerce into C. It
    /// is not a coefficient ring.
    #[example = "C<i> := ComplexField(20); assert (1 + i)^2 eq 2*i;"]
    fn ComplexField {
        () => ComplexField(default_precision());
        (digits: usize) => ComplexField(Precision::of_digits(digits).blame(0)?);
        (R: Parent) => ComplexField(super::reals::precision_of(&R).blame(0)?);
    }

    /// The real part.
    #[example = "assert Re(ComplexField()![1, 2]) eq 1;"]
    fn Real | Re {
        (z: Number) => z.0.re;
    }

    /// The imaginary part.
    #[example = "assert Im(ComplexField()![1, 2]) eq 2;"]
    fn Imaginary | Im {
        (z: Number) => z.0.im;
    }

    /// The absolute value of a complex number.
    #[example = "assert Modulus(ComplexField()![3, 4]) eq 5;"]
    fn AbsoluteValue | Abs | Modulus {
        (z: &Complex) => z.abs()?;
    }

    /// The angle of a complex number, above -Pi and up to Pi.
    #[example = "assert Arg(-1) eq Pi(RealField());"]
    fn Argument | Arg {
        (z: Number) => z.0.argument()?;
    }

    /// The conjugate of a complex or real number.
    #[example = "C<i> := ComplexField(); assert ComplexConjugate(i) eq -i;"]
    fn ComplexConjugate | Conjugate {
        (z: &Complex) => z.conjugate();
        (x: super::reals::Inexact) => x.0;
    }

    /// The square of the absolute value of a complex number.
    #[example = "assert Norm(ComplexField()![1, 2]) eq 5;"]
    fn Norm {
        (z: &Complex) => z.mul(&z.conjugate())?.re;
    }

    /// Whether the imaginary part is 0.
    #[example = "assert IsReal(ComplexField().1^2);"]
    fn IsReal {
        (z: Number) => z.0.im.signum() == 0;
    }
}
