//! Real numbers of any precision: binary floats, each operation correctly rounded by `dashu`.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use dashu_float::round::mode::HalfEven;
use dashu_int::IBig;
use num_bigint::BigInt;

use super::{Integer, Rational};
use crate::control::{Error, Result, detached};

pub(super) type Float = dashu_float::FBig<HalfEven, 2>;

/// The binary logarithm of a number other than 0 is at most this in size.
const MAX_MAGNITUDE: isize = 1 << 22;

/// A function of a number with more bits, or a larger magnitude, could keep an interrupt waiting.
const LONG_BITS: usize = 1 << 12;

/// The lesser of two precisions is that of a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Precision {
    bits: usize,
    digits: usize,
}

impl Precision {
    pub const DEFAULT: Precision = Precision { bits: 100, digits: 30 };
    /// That of a double. Its numbers print with three decimals where those are enough.
    pub const TIMING: Precision = Precision { bits: 53, digits: 15 };
    pub const MAX_DIGITS: usize = 1_000_000;

    pub fn of_digits(digits: usize) -> Result<Self> {
        if !(1..=Self::MAX_DIGITS).contains(&digits) {
            return Err(Error::invalid(format!(
                "the precision must lie between 1 and {} digits",
                Self::MAX_DIGITS
            )));
        }
        Ok(Precision { bits: (digits as f64 * std::f64::consts::LOG2_10).ceil() as usize, digits })
    }

    pub fn digits(self) -> usize {
        self.digits
    }

    pub(super) fn bits(self) -> u64 {
        self.bits as u64
    }

    /// A precision in which a sum of terms of this many bits still has the present one.
    pub(super) fn with_guard(self, bits: usize) -> Self {
        Precision { bits: self.bits + bits + 64, ..self }
    }
}

/// The elementary functions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Elementary {
    Sqrt,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Arcsin,
    Arccos,
    Arctan,
    Sinh,
    Cosh,
    Tanh,
}

/// The function, on a real or a complex float.
macro_rules! evaluate {
    ($function:expr, $x:expr) => {
        match $function {
            Elementary::Sqrt => $x.sqrt(),
            Elementary::Exp => $x.exp(),
            Elementary::Log => $x.ln(),
            Elementary::Sin => $x.sin(),
            Elementary::Cos => $x.cos(),
            Elementary::Tan => $x.tan(),
            Elementary::Arcsin => $x.asin(),
            Elementary::Arccos => $x.acos(),
            Elementary::Arctan => $x.atan(),
            Elementary::Sinh => $x.sinh(),
            Elementary::Cosh => $x.cosh(),
            Elementary::Tanh => $x.tanh(),
        }
    };
}
pub(super) use evaluate;

#[derive(Clone)]
pub struct Real {
    pub(super) value: Float,
    precision: Precision,
}

pub(super) fn out_of_range() -> Error {
    Error::limit(format!(
        "the result is out of range: a real number lies between 2^-{MAX_MAGNITUDE} and 2^{MAX_MAGNITUDE} in size"
    ))
}

pub(super) fn to_dashu(n: &Integer) -> IBig {
    IBig::from_le_bytes(&n.to_big().to_signed_bytes_le())
}

fn power_of(base: u32, exponent: isize) -> Integer {
    Integer::from(base).pow(exponent.max(0) as u64)
}

/// The quotient keeps two more bits than needed, and a last one that tells of a remainder.
fn unrounded_quotient(a: &Integer, b: &Integer, bits: usize) -> Float {
    let shift = bits as isize + 2 + b.bits() as isize - a.bits() as isize;
    let (quotient, rest) = (a.abs() * power_of(2, shift)).div_mod_floor(&(b * power_of(2, -shift)));
    let significand =
        (&quotient + &quotient + Integer::from(rest.signum())) * Integer::from(a.signum());
    Float::from_parts(to_dashu(&significand), -shift - 1)
}

/// The double nearest to a quotient, whose divisor is positive.
pub(super) fn nearest_double(a: &Integer, b: &Integer) -> f64 {
    unrounded_quotient(a, b, f64::MANTISSA_DIGITS as usize).to_f64().value()
}

impl Real {
    pub(super) fn new(value: Float, precision: Precision) -> Result<Self> {
        let is_finite = !value.repr().is_infinite();
        // This also drops the sign of a zero.
        let value = if value.repr().significand().is_zero() { Float::ZERO } else { value };
        let real = Real { value: value.with_precision(precision.bits).value(), precision };
        if is_finite && real.magnitude().abs() <= MAX_MAGNITUDE {
            Ok(real)
        } else {
            Err(out_of_range())
        }
    }

    fn of_quotient(a: &Integer, b: &Integer, precision: Precision) -> Result<Self> {
        Real::new(unrounded_quotient(a, b, precision.bits), precision)
    }

    pub fn of_rational(q: &Rational, precision: Precision) -> Result<Self> {
        Real::of_quotient(q.numerator(), q.denominator(), precision)
    }

    pub fn timing(seconds: f64) -> Self {
        let value = Float::try_from(seconds).unwrap_or_default();
        Real::new(value, Precision::TIMING).expect("a timing is finite")
    }

    /// A literal such as `1.5e-3p40`. Without a precision it has the default, or that of its digits.
    pub fn parse(literal: &str, default: Precision) -> Result<Self> {
        let (number, asked) = literal.split_once(['p', 'P']).unwrap_or((literal, ""));
        let (number, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        let digits = format!("{whole}{fraction}");
        let precision = match asked {
            "" => Precision::of_digits(digits.trim_start_matches('0').len().max(default.digits))?,
            _ => Precision::of_digits(asked.parse().unwrap_or(0))?,
        };
        let exponent =
            exponent.parse::<i32>().ok().filter(|e| (*e as isize).abs() <= MAX_MAGNITUDE / 3);
        let exponent = exponent.ok_or_else(out_of_range)? as isize - fraction.len() as isize;
        let digits: Integer = digits.parse().expect("the lexer passes only digits");
        Real::of_quotient(&(digits * power_of(10, exponent)), &power_of(10, -exponent), precision)
    }

    pub fn pi(precision: Precision) -> Self {
        let compute = move || Float::pi(precision.bits);
        Real {
            value: if precision.bits > LONG_BITS { detached(compute) } else { compute() },
            precision,
        }
    }

    pub fn precision(&self) -> Precision {
        self.precision
    }

    pub fn with_precision(&self, precision: Precision) -> Self {
        Real { value: self.value.clone().with_precision(precision.bits).value(), precision }
    }

    /// The least e for which the absolute value is below 2^e; 0 for 0.
    pub(super) fn magnitude(&self) -> isize {
        if self.signum() == 0 {
            0
        } else {
            self.value.repr().exponent() + self.value.repr().digits() as isize
        }
    }

    pub fn signum(&self) -> i64 {
        self.value.repr().significand().cmp(&IBig::ZERO) as i64
    }

    /// The exact value, as a numerator and a denominator.
    fn fraction(&self) -> (Integer, Integer) {
        let (significand, exponent) =
            (self.value.repr().significand(), self.value.repr().exponent());
        let significand = Integer::from(BigInt::from_signed_bytes_le(&significand.to_le_bytes()));
        (significand * power_of(2, exponent), power_of(2, -exponent))
    }

    pub fn to_rational(&self) -> Rational {
        let (numerator, denominator) = self.fraction();
        Rational::new(numerator, denominator)
    }

    pub fn to_f64(&self) -> f64 {
        self.value.to_f64().value()
    }

    pub fn neg(&self) -> Self {
        if self.signum() == 0 { self.clone() } else { Real { value: -&self.value, ..*self } }
    }

    pub fn abs(&self) -> Self {
        if self.signum() < 0 { self.neg() } else { self.clone() }
    }

    fn combine(&self, other: &Self, operation: fn(&Float, &Float) -> Float) -> Result<Self> {
        let precision = self.precision.min(other.precision);
        Real::new(
            operation(
                &self.with_precision(precision).value,
                &other.with_precision(precision).value,
            ),
            precision,
        )
    }

    pub fn add(&self, other: &Self) -> Result<Self> {
        self.combine(other, |a, b| a + b)
    }

    pub fn mul(&self, other: &Self) -> Result<Self> {
        self.combine(other, |a, b| a * b)
    }

    pub fn div(&self, other: &Self) -> Result<Self> {
        if other.signum() == 0 {
            return Err(Error::invalid("division by zero"));
        }
        self.combine(other, |a, b| a / b)
    }

    pub(super) fn is_long(&self) -> bool {
        self.precision.bits.max(self.magnitude().unsigned_abs()) > LONG_BITS
    }

    fn map(&self, function: impl FnOnce(Float) -> Float + Send + 'static) -> Result<Self> {
        let value = self.value.clone();
        Real::new(
            if self.is_long() { detached(|| function(value)) } else { function(value) },
            self.precision,
        )
    }

    /// Refuses a number whose exponential is plainly out of range.
    pub(super) fn check_exponent(&self) -> Result<()> {
        if self.magnitude() > MAX_MAGNITUDE.ilog2() as isize { Err(out_of_range()) } else { Ok(()) }
    }

    /// A negative number has only integer powers.
    pub fn pow(&self, exponent: &Rational) -> Result<Self> {
        if self.signum() == 0 && exponent.is_negative() {
            return Err(Error::invalid("division by zero"));
        }
        if self.signum() == 0 || exponent.is_zero() {
            return Real::of_rational(&i64::from(exponent.is_zero()).into(), self.precision);
        }
        if self.signum() < 0 && !exponent.is_integer() {
            return Err(Error::invalid(
                "a negative number has no real power with this exponent; use a ComplexField",
            ));
        }
        if let Some(n) = exponent.to_integer().filter(|n| n.bits() <= 32) {
            return self.map(move |x| x.powi(to_dashu(&n)));
        }
        let wide = self.precision.with_guard(0);
        let logarithm = self.abs().with_precision(wide).apply(Elementary::Log)?;
        let power = logarithm
            .mul(&Real::of_rational(exponent, wide)?)?
            .apply(Elementary::Exp)?
            .with_precision(self.precision);
        Ok(if self.signum() < 0 && !exponent.numerator().is_even() { power.neg() } else { power })
    }

    pub fn root(&self, n: u32) -> Result<Self> {
        if n == 0 || n.is_multiple_of(2) && self.signum() < 0 {
            return Err(Error::invalid(format!("this number has no real root of degree {n}")));
        }
        let root = self.abs().pow(&Rational::new(Integer::ONE, n.into()))?;
        Ok(if self.signum() < 0 { root.neg() } else { root })
    }

    /// The wider precision makes that of a power of the base exact.
    pub fn logarithm(&self, base: &Self) -> Result<Self> {
        let natural =
            |x: &Real| x.with_precision(self.precision.with_guard(0)).apply(Elementary::Log);
        let divisor = natural(base)?;
        if divisor.signum() == 0 {
            return Err(Error::invalid("there is no logarithm to the base 1"));
        }
        Ok(natural(self)?.div(&divisor)?.with_precision(self.precision))
    }

    pub fn apply(&self, function: Elementary) -> Result<Self> {
        use Elementary::*;
        match function {
            Sqrt if self.signum() < 0 => {
                return Err(Error::invalid("a negative number has no real square root"));
            }
            Log if self.signum() <= 0 => {
                return Err(Error::invalid("only a positive number has a real logarithm"));
            }
            Arcsin | Arccos if self.abs().value > Float::ONE => {
                return Err(Error::invalid("expected a number between -1 and 1"));
            }
            // So far out it differs from its limit by less than any precision.
            Tanh if self.check_exponent().is_err() => {
                return Real::of_rational(&Integer::from(self.signum()).into(), self.precision);
            }
            Exp | Sinh | Cosh => self.check_exponent()?,
            _ => {}
        }
        self.map(move |x| evaluate!(function, x))
    }

    /// The order of the two in their common precision.
    pub fn compare(&self, other: &Self) -> Ordering {
        let precision = self.precision.min(other.precision);
        self.with_precision(precision).value.cmp(&other.with_precision(precision).value)
    }

    /// The integer nearest to the absolute value times a power of ten.
    fn scaled(&self, exponent: isize) -> String {
        let (a, b) = self.abs().fraction();
        let (a, b) = (a * power_of(10, exponent), b * power_of(10, -exponent));
        (&a + &a + &b).div_floor(&(&b + &b)).to_string()
    }

    fn sign(&self) -> &'static str {
        if self.signum() < 0 { "-" } else { "" }
    }

    /// With so many digits after the point.
    pub fn fixed(&self, decimals: usize) -> String {
        let digits = self.scaled(decimals as isize);
        let digits = "0".repeat((decimals + 1).saturating_sub(digits.len())) + &digits;
        let (whole, fraction) = digits.split_at(digits.len() - decimals);
        format!("{}{whole}{}{fraction}", self.sign(), if decimals > 0 { "." } else { "" })
    }

    /// With so many significant digits; a very large or small number gets an exponent.
    fn significant(&self, count: usize) -> String {
        if self.signum() == 0 {
            return self.fixed(count);
        }
        let mut exponent =
            ((self.magnitude() - 1) as f64 * std::f64::consts::LOG10_2).floor() as isize - 1;
        let digits = loop {
            let digits = self.scaled(count as isize - 1 - exponent);
            if digits.len() <= count {
                break digits;
            }
            exponent += 1;
        };
        if (-4..count as isize - 1).contains(&exponent) {
            return self.fixed((count as isize - 1 - exponent) as usize);
        }
        format!(
            "{}{}.{}E{exponent}",
            self.sign(),
            &digits[..1],
            if count > 1 { &digits[1..] } else { "0" }
        )
    }

    /// A literal that reads back as this number.
    pub fn literal(&self) -> String {
        if self.precision == Precision::TIMING {
            let x = self.to_f64();
            return if x.fract() == 0.0 { format!("{x:.1}") } else { x.to_string() };
        }
        let trimmed = |count: usize| {
            let text = self.abs().significant(count);
            let (number, exponent) = text.split_at(text.find('E').unwrap_or(text.len()));
            let number = number.trim_end_matches('0');
            format!(
                "{number}{}{exponent}p{}",
                if number.ends_with('.') { "0" } else { "" },
                self.precision.digits
            )
        };
        let short = trimmed(self.precision.digits);
        let reads_back =
            Real::parse(&short, self.precision).is_ok_and(|read| read.value == self.abs().value);
        self.sign().to_owned()
            + &if reads_back { short } else { trimmed(self.precision.digits + 3) }
    }
}

impl Hash for Real {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.value.repr().significand(), self.magnitude()).hash(state);
    }
}

impl fmt::Display for Real {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let x = self.to_f64();
        if self.precision != Precision::TIMING || !x.is_finite() {
            return f.write_str(&self.significant(self.precision.digits));
        }
        let short = format!("{x:.3}");
        let is_enough =
            short.parse().is_ok_and(|rounded: f64| (rounded - x).abs() <= 1e-12 * x.abs());
        f.write_str(&if is_enough { short } else { x.to_string() })
    }
}
