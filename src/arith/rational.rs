//! Rational numbers: `num-rational`'s ratios over our inline integers.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Add, Div, Mul, Neg, Sub};

use num_rational::Ratio;

use super::integer::forward_operator;
use super::{Integer, Integers, Ring};

/// A fraction in lowest terms with a positive denominator.
#[derive(Clone)]
pub struct Rational(Ratio<Integer>);

impl Rational {
    pub const ZERO: Rational = Rational(Ratio::new_raw(Integer::ZERO, Integer::ONE));
    pub const ONE: Rational = Rational(Ratio::new_raw(Integer::ONE, Integer::ONE));

    /// The denominator must not be zero.
    pub fn new(numerator: Integer, denominator: Integer) -> Rational {
        assert!(!denominator.is_zero(), "a fraction with denominator zero");
        let common = numerator.gcd(&denominator) * Integer::from(denominator.signum());
        if common.is_one() {
            return Rational::reduced(numerator, denominator);
        }
        Rational::reduced(numerator / &common, denominator / &common)
    }

    fn reduced(numerator: Integer, denominator: Integer) -> Rational {
        Rational(Ratio::new_raw(numerator, denominator))
    }

    pub fn numerator(&self) -> &Integer {
        self.0.numer()
    }

    pub fn denominator(&self) -> &Integer {
        self.0.denom()
    }

    pub fn is_zero(&self) -> bool {
        self.numerator().is_zero()
    }

    pub fn is_integer(&self) -> bool {
        self.denominator().is_one()
    }

    pub fn common_denominator<'a>(all: impl IntoIterator<Item = &'a Rational>) -> Integer {
        let fractions = all.into_iter().filter(|q| !q.is_integer());
        fractions.fold(Integer::ONE, |lcm, q| lcm.lcm(q.denominator()))
    }

    pub fn is_negative(&self) -> bool {
        self.numerator().is_negative()
    }

    pub fn to_integer(&self) -> Option<Integer> {
        self.is_integer().then(|| self.numerator().clone())
    }

    /// The nearest float, or an infinity.
    pub fn to_f64(&self) -> f64 {
        super::real::nearest_double(self.numerator(), self.denominator())
    }

    pub fn abs(&self) -> Rational {
        Rational::reduced(self.numerator().abs(), self.denominator().clone())
    }

    pub fn floor(&self) -> Integer {
        self.numerator().div_floor(self.denominator())
    }

    pub fn ceiling(&self) -> Integer {
        -(-self).floor()
    }

    /// The nearest integer; halves go away from zero.
    pub fn round(&self) -> Integer {
        let half = Rational::reduced(Integer::ONE, 2.into());
        (self.abs() + half).floor() * Integer::from(self.numerator().signum())
    }

    pub fn inverse(&self) -> Option<Rational> {
        let sign = Integer::from(self.numerator().signum());
        (!self.is_zero())
            .then(|| Rational::reduced(self.denominator() * sign, self.numerator().abs()))
    }
}

impl<T: Into<Integer>> From<T> for Rational {
    fn from(n: T) -> Self {
        Rational::reduced(n.into(), Integer::ONE)
    }
}

impl Default for Rational {
    fn default() -> Self {
        Rational::ZERO
    }
}

// Sums and products cancel before they multiply [Knu97, 4.5.1].
impl Add<&Rational> for &Rational {
    type Output = Rational;
    fn add(self, other: &Rational) -> Rational {
        let (a, b, c, d) =
            (self.numerator(), self.denominator(), other.numerator(), other.denominator());
        if b.is_one() && d.is_one() {
            return (a + c).into();
        }
        let common = b.gcd(d);
        if common.is_one() {
            return Rational::reduced(a * d + c * b, b * d);
        }
        let b = b / &common;
        let sum = a * (d / &common) + c * &b;
        let cancel = sum.gcd(&common);
        Rational::reduced(sum / &cancel, b * (d / cancel))
    }
}

impl Mul<&Rational> for &Rational {
    type Output = Rational;
    fn mul(self, other: &Rational) -> Rational {
        let (a, b, c, d) =
            (self.numerator(), self.denominator(), other.numerator(), other.denominator());
        if b.is_one() && d.is_one() {
            return (a * c).into();
        }
        let (ad, cb) = (a.gcd(d), c.gcd(b));
        Rational::reduced((a / &ad) * (c / &cb), (b / cb) * (d / ad))
    }
}

impl Sub<&Rational> for &Rational {
    type Output = Rational;
    fn sub(self, other: &Rational) -> Rational {
        Add::add(self, &-other)
    }
}

impl Div<&Rational> for &Rational {
    type Output = Rational;
    fn div(self, other: &Rational) -> Rational {
        Mul::mul(self, &other.inverse().expect("the divisor is not zero"))
    }
}

forward_operator!(Rational, Add, add);
forward_operator!(Rational, Sub, sub);
forward_operator!(Rational, Mul, mul);
forward_operator!(Rational, Div, div);

impl Neg for &Rational {
    type Output = Rational;
    fn neg(self) -> Rational {
        Rational::reduced(-self.numerator(), self.denominator().clone())
    }
}

impl Neg for Rational {
    type Output = Rational;
    fn neg(self) -> Rational {
        -&self
    }
}

impl PartialEq for Rational {
    fn eq(&self, other: &Self) -> bool {
        self.numerator() == other.numerator() && self.denominator() == other.denominator()
    }
}

impl Eq for Rational {}

impl Hash for Rational {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.numerator(), self.denominator()).hash(state);
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.numerator() * other.denominator()).cmp(&(other.numerator() * self.denominator()))
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_integer() {
            write!(f, "{}", self.numerator())
        } else {
            write!(f, "{}/{}", self.numerator(), self.denominator())
        }
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The field Q.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rationals;

impl Ring for Rationals {
    type Elem = Rational;

    fn zero(&self) -> Rational {
        Rational::ZERO
    }
    fn integer(&self, n: &Integer) -> Rational {
        n.clone().into()
    }
    fn is_zero(&self, a: &Rational) -> bool {
        a.is_zero()
    }
    fn add(&self, a: &Rational, b: &Rational) -> Rational {
        a + b
    }
    fn sub(&self, a: &Rational, b: &Rational) -> Rational {
        a - b
    }
    fn neg(&self, a: &Rational) -> Rational {
        -a
    }
    fn mul(&self, a: &Rational, b: &Rational) -> Rational {
        a * b
    }
    fn inverse(&self, a: &Rational) -> Option<Rational> {
        a.inverse()
    }
    fn pow(&self, a: &Rational, exponent: u64) -> Rational {
        Rational::reduced(a.numerator().pow(exponent), a.denominator().pow(exponent))
    }
    fn pow_signed(&self, a: &Rational, exponent: &Integer) -> Option<Rational> {
        let base = if exponent.is_negative() { a.inverse()? } else { a.clone() };
        let power = |n| Integers.pow_signed(n, &exponent.abs());
        Some(Rational::reduced(power(base.numerator())?, power(base.denominator())?))
    }
    fn characteristic(&self) -> Integer {
        Integer::ZERO
    }
    fn is_field(&self) -> bool {
        true
    }
}
