//! Complex numbers of any precision.

use dashu_float::round::mode::HalfEven;

use super::real::{Elementary, Precision, Real, evaluate};
use super::{Integer, Rational};
use crate::control::{Error, Result, detached};

type Float = dashu_cmplx::CBig<HalfEven, 2>;

/// Both parts have one precision.
#[derive(Clone)]
pub struct Complex {
    pub re: Real,
    pub im: Real,
}

/// How many bits can cancel in an algebraic number with these coordinates, by its norm.
fn cancelling_bits(coordinates: &[Rational]) -> usize {
    let height = coordinates.iter().map(|c| c.numerator().bits()).max().unwrap_or(0)
        + Rational::common_denominator(coordinates).bits();
    coordinates.len() * (height as usize + coordinates.len().max(1).ilog2() as usize + 1)
}

impl Complex {
    pub fn new(re: &Real, im: &Real) -> Self {
        let precision = re.precision().min(im.precision());
        Complex { re: re.with_precision(precision), im: im.with_precision(precision) }
    }

    pub fn of_real(re: &Real) -> Self {
        let zero = Real::of_rational(&Rational::ZERO, re.precision()).expect("0 is in range");
        Complex { re: re.clone(), im: zero }
    }

    /// The sum of the rational multiples of the powers of exp(2 pi i / order).
    pub fn of_cyclotomic(
        coordinates: &[Rational],
        order: u32,
        precision: Precision,
    ) -> Result<Self> {
        let real = |wide, q: Rational| Real::of_rational(&q, wide);
        // Twice a part, times the denominator, is an algebraic integer up to a factor i. Its norm keeps
        // it above 2^-bits unless it is zero, and a zero must be exact to stay on its branch.
        let bits = 2 * cancelling_bits(coordinates) + 2;
        let least =
            real(precision, Rational::new(Integer::ONE, Integer::from(2).pow(bits as u64)))?;
        let value = Complex::at_root(coordinates, precision.with_guard(2 * bits), |wide| {
            let angle = Real::pi(wide).mul(&real(wide, Rational::new(2.into(), order.into()))?)?;
            Complex::new(&real(wide, Rational::ZERO)?, &angle).apply(Elementary::Exp)
        })?;
        let part = |x: &Real| {
            if x.abs().compare(&least).is_lt() {
                real(precision, Rational::ZERO)
            } else {
                Ok(x.with_precision(precision))
            }
        };
        Ok(Complex { re: part(&value.re)?, im: part(&value.im)? })
    }

    /// The number a + b sqrt(d), for the coordinates a and b.
    pub fn of_quadratic(
        coordinates: &[Rational],
        d: &Integer,
        precision: Precision,
    ) -> Result<Self> {
        Complex::at_root(coordinates, precision, |wide| {
            Complex::of_real(&Real::of_rational(&d.clone().into(), wide)?).apply(Elementary::Sqrt)
        })
    }

    /// A polynomial at a root.
    fn at_root(
        coordinates: &[Rational],
        precision: Precision,
        root: impl Fn(Precision) -> Result<Self>,
    ) -> Result<Self> {
        let wide = precision.with_guard(cancelling_bits(coordinates));
        let (root, mut sum) =
            (root(wide)?, Complex::of_real(&Real::of_rational(&Rational::ZERO, wide)?));
        for c in coordinates.iter().rev() {
            crate::control::poll();
            sum = sum.mul(&root)?.add(&Complex::of_real(&Real::of_rational(c, wide)?))?;
        }
        Ok(sum.with_precision(precision))
    }

    pub fn precision(&self) -> Precision {
        self.re.precision()
    }

    pub fn with_precision(&self, precision: Precision) -> Self {
        Complex { re: self.re.with_precision(precision), im: self.im.with_precision(precision) }
    }

    pub fn is_zero(&self) -> bool {
        self.re.signum() == 0 && self.im.signum() == 0
    }

    pub fn neg(&self) -> Self {
        Complex { re: self.re.neg(), im: self.im.neg() }
    }

    pub fn conjugate(&self) -> Self {
        Complex { re: self.re.clone(), im: self.im.neg() }
    }

    fn float(&self, precision: Precision) -> Float {
        Float::from_parts(
            self.re.with_precision(precision).value,
            self.im.with_precision(precision).value,
        )
    }

    fn combine(
        &self,
        other: &Self,
        operation: impl FnOnce(Float, Float) -> Float + Send + 'static,
    ) -> Result<Self> {
        let precision = self.precision().min(other.precision());
        let (a, b) = (self.float(precision), other.float(precision));
        let is_long = [self, other].iter().any(|z| z.re.is_long() || z.im.is_long());
        let (re, im) =
            if is_long { detached(|| operation(a, b)) } else { operation(a, b) }.into_parts();
        Ok(Complex { re: Real::new(re, precision)?, im: Real::new(im, precision)? })
    }

    fn map(&self, function: impl FnOnce(Float) -> Float + Send + 'static) -> Result<Self> {
        self.combine(self, |z, _| function(z))
    }

    pub fn add(&self, other: &Self) -> Result<Self> {
        Ok(Complex { re: self.re.add(&other.re)?, im: self.im.add(&other.im)? })
    }

    pub fn mul(&self, other: &Self) -> Result<Self> {
        self.combine(other, |a, b| a * b)
    }

    pub fn div(&self, other: &Self) -> Result<Self> {
        if other.is_zero() {
            return Err(Error::invalid("division by zero"));
        }
        self.combine(other, |a, b| a / b)
    }

    /// By repeated squaring in a wider precision, which keeps small Gaussian integers exact.
    pub fn integer_power(&self, exponent: &Integer) -> Result<Self> {
        let wide = self.precision().with_guard(exponent.bits() as usize);
        let one = Complex::of_real(&Real::of_rational(&Rational::ONE, wide)?);
        let (base, mut power) = (self.with_precision(wide), one.clone());
        for bit in (0..exponent.bits()).rev() {
            crate::control::poll();
            power = power.mul(&power)?;
            if exponent.bit(bit) {
                power = power.mul(&base)?;
            }
        }
        Ok(if exponent.is_negative() { one.div(&power)? } else { power }
            .with_precision(self.precision()))
    }

    /// The principal value.
    pub fn pow(&self, exponent: &Self) -> Result<Self> {
        let precision = self.precision().min(exponent.precision());
        if self.is_zero() && exponent.re.signum() > 0 {
            return Ok(self.with_precision(precision));
        }
        if exponent.is_zero() {
            return self.with_precision(precision).integer_power(&Integer::ZERO);
        }
        let wide = precision.with_guard(0);
        let logarithm = self.with_precision(wide).apply(Elementary::Log)?;
        Ok(logarithm
            .mul(&exponent.with_precision(wide))?
            .apply(Elementary::Exp)?
            .with_precision(precision))
    }

    pub fn abs(&self) -> Result<Real> {
        Ok(self.map(|z| Float::from_parts(z.abs(), Default::default()))?.re)
    }

    /// The angle, above -pi and up to pi.
    pub fn argument(&self) -> Result<Real> {
        if self.is_zero() {
            return Ok(self.re.clone());
        }
        Ok(self.map(|z| Float::from_parts(z.arg(), Default::default()))?.re)
    }

    /// The principal value.
    pub fn apply(&self, function: Elementary) -> Result<Self> {
        use Elementary::*;
        match function {
            Log if self.is_zero() => return Err(Error::invalid("zero has no logarithm")),
            Arctan if self.re.signum() == 0 && self.im.abs().to_rational() == Rational::ONE => {
                return Err(Error::invalid("i and -i have no inverse tangent"));
            }
            Exp | Sinh | Cosh | Tanh => self.re.check_exponent()?,
            Sin | Cos | Tan => self.im.check_exponent()?,
            _ => {}
        }
        self.map(move |z| evaluate!(function, z))
    }
}
