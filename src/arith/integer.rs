//! Integers of any size. Those that fit a word are stored inline.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Rem, Sub, SubAssign};
use std::str::FromStr;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint, ParseBigIntError, Sign};
use num_traits::ToPrimitive;
use rand::RngExt as _;

use super::{Ring, gcd};
use crate::control::limits::MAX_INTEGER_BITS;
use crate::control::{Error, Rng, abort, claim, detached, poll};

/// Multiplying, dividing or printing numbers longer than this could keep an interrupt waiting.
const LONG_BITS: u64 = 1 << 20;

/// Toom-Cook multiplication holds about eight times its inputs, and cannot be stopped.
fn reserve_for_long_work(a: &BigInt, b: &BigInt) {
    claim((a.bits() + b.bits()) as f64, "arithmetic on these integers");
}

fn is_long_work(a: &BigInt, b: &BigInt) -> bool {
    a.bits().saturating_mul(b.bits()) > LONG_BITS * LONG_BITS
}

/// `Big` holds only values outside the range of `i64`; build one with `From`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Integer {
    Small(i64),
    Big(Arc<BigInt>),
}

use Integer::{Big, Small};

impl Integer {
    pub const ZERO: Integer = Small(0);
    pub const ONE: Integer = Small(1);

    pub fn to_big(&self) -> Cow<'_, BigInt> {
        match self {
            Small(n) => Cow::Owned(BigInt::from(*n)),
            Big(n) => Cow::Borrowed(n),
        }
    }

    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        if let Small(n) = self { Some(*n) } else { None }
    }

    pub fn to_u64(&self) -> Option<u64> {
        match self {
            Small(n) => u64::try_from(*n).ok(),
            Big(n) => n.to_u64(),
        }
    }

    pub fn to_usize(&self) -> Option<usize> {
        self.to_u64()?.try_into().ok()
    }

    /// The nearest float, or an infinity.
    pub fn to_f64(&self) -> f64 {
        match self {
            Small(n) => *n as f64,
            Big(n) => n.to_f64().unwrap_or(f64::INFINITY),
        }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self, Small(0))
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self, Small(1))
    }

    pub fn signum(&self) -> i64 {
        match self {
            Small(n) => n.signum(),
            Big(n) if n.sign() == Sign::Minus => -1,
            Big(_) => 1,
        }
    }

    pub fn is_negative(&self) -> bool {
        self.signum() < 0
    }

    pub fn is_positive(&self) -> bool {
        self.signum() > 0
    }

    pub fn is_even(&self) -> bool {
        !self.bit(0)
    }

    pub fn abs(&self) -> Integer {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The number of bits in the absolute value.
    pub fn bits(&self) -> u64 {
        match self {
            Small(n) => u64::from(64 - n.unsigned_abs().leading_zeros()),
            Big(n) => n.bits(),
        }
    }

    /// One bit of the absolute value.
    pub fn bit(&self, index: u64) -> bool {
        match self {
            Small(n) => index < 64 && n.unsigned_abs() >> index & 1 == 1,
            Big(n) => n.magnitude().bit(index),
        }
    }

    /// The quotient rounded down and its remainder. The divisor must not be zero.
    pub fn div_mod_floor(&self, divisor: &Integer) -> (Integer, Integer) {
        if let (Small(a), Small(b)) = (self, divisor)
            && *a != i64::MIN
        {
            let (q, r) = num_integer::div_mod_floor(*a, *b);
            return (Small(q), Small(r));
        }
        let (q, r) = match (self, divisor) {
            (Big(a), Big(b)) if is_long_work(a, b) => {
                reserve_for_long_work(a, b);
                let (a, b) = (a.clone(), b.clone());
                detached(move || num_integer::Integer::div_mod_floor(&*a, &b))
            }
            _ => num_integer::Integer::div_mod_floor(&*self.to_big(), &divisor.to_big()),
        };
        (q.into(), r.into())
    }

    pub fn div_floor(&self, divisor: &Integer) -> Integer {
        self.div_mod_floor(divisor).0
    }

    pub fn mod_floor(&self, divisor: &Integer) -> Integer {
        self.div_mod_floor(divisor).1
    }

    /// The residue of least absolute value modulo a positive integer.
    pub fn mod_symmetric(&self, modulus: &Integer) -> Integer {
        let residue = self.mod_floor(modulus);
        if &residue + &residue > *modulus { residue - modulus } else { residue }
    }

    /// The residue in `0..modulus`.
    pub fn mod_u32(&self, modulus: u32) -> u32 {
        match self {
            Small(n) => n.rem_euclid(modulus.into()) as u32,
            Big(n) => {
                let m = u64::from(modulus);
                let r = n.iter_u32_digits().rev().fold(0, |r, d| (r << 32 | u64::from(d)) % m);
                (if n.sign() == Sign::Minus { (m - r) % m } else { r }) as u32
            }
        }
    }

    /// The quotient, if the divisor is not zero and leaves no remainder.
    pub fn div_exact(&self, divisor: &Integer) -> Option<Integer> {
        if divisor.is_zero() {
            return None;
        }
        let (q, r) = self.div_mod_floor(divisor);
        r.is_zero().then_some(q)
    }

    pub fn divides(&self, multiple: &Integer) -> bool {
        multiple.is_zero() || multiple.div_exact(self).is_some()
    }

    pub fn gcd(&self, other: &Integer) -> Integer {
        match (self, other) {
            (Small(1), _) | (_, Small(1)) => Integer::ONE,
            (Small(a), Small(b)) => num_integer::gcd(a.unsigned_abs(), b.unsigned_abs()).into(),
            _ => gcd::lehmer(self.to_big().magnitude(), other.to_big().magnitude()).into(),
        }
    }

    /// The gcd of all entries, which is 0 if they all are.
    pub fn content(entries: &[Integer]) -> Integer {
        entries.iter().fold(Integer::ZERO, |content, a| content.gcd(a))
    }

    pub fn lcm(&self, other: &Integer) -> Integer {
        if self.is_zero() { Integer::ZERO } else { (self / self.gcd(other) * other).abs() }
    }

    /// `(g, s, t)` with `g = s * self + t * other` the non-negative gcd.
    pub fn extended_gcd(&self, other: &Integer) -> (Integer, Integer, Integer) {
        let (mut r, mut s) = ((self.clone(), other.clone()), (Integer::ONE, Integer::ZERO));
        while !r.1.is_zero() {
            let q = &r.0 / &r.1;
            r = (r.1.clone(), &r.0 - &q * &r.1);
            s = (s.1.clone(), &s.0 - &q * &s.1);
        }
        let (g, s) = (r.0.abs(), s.0 * Small(r.0.signum()));
        let t = if other.is_zero() { Integer::ZERO } else { (&g - &s * self) / other };
        (g, s, t)
    }

    pub fn inverse_mod(&self, modulus: &Integer) -> Option<Integer> {
        let (g, s, _) = self.mod_floor(modulus).extended_gcd(modulus);
        g.is_one().then(|| s.mod_floor(modulus))
    }

    /// A power with a non-negative exponent, modulo a positive integer.
    pub fn pow_mod(&self, exponent: &Integer, modulus: &Integer) -> Integer {
        if modulus.bits().saturating_pow(2).saturating_mul(exponent.bits())
            > LONG_BITS * LONG_BITS / 8
        {
            let (a, e, m) = (self.clone(), exponent.clone(), modulus.clone());
            return detached(move || a.to_big().modpow(&e.to_big(), &m.to_big())).into();
        }
        self.to_big().modpow(&exponent.to_big(), &modulus.to_big()).into()
    }

    /// The power. Aborts if it would pass the limit on the size of integers.
    pub fn pow(&self, exponent: u64) -> Integer {
        if self.bits() <= 1 {
            return Integers.pow_unsigned(self, &exponent.into());
        }
        let log2 = if self.bits() < 999 { self.to_f64().abs().log2() } else { self.bits() as f64 };
        if log2 * exponent as f64 > MAX_INTEGER_BITS as f64 {
            abort(power_too_large());
        }
        let exponent = exponent as u32;
        match self.to_i64().and_then(|n| n.checked_pow(exponent)) {
            Some(power) => Small(power),
            None if log2 * f64::from(exponent) > LONG_BITS as f64 && self.abs() != Small(2) => {
                Integers.pow_unsigned(self, &exponent.into())
            }
            None => self.to_big().pow(exponent).into(),
        }
    }

    /// The `n`-th root, rounded toward zero. An even root needs a non-negative integer.
    pub fn root(&self, n: u32) -> Integer {
        match self {
            Big(a) if a.bits() > LONG_BITS / 4 => {
                let a = a.clone();
                detached(move || a.nth_root(n)).into()
            }
            _ => self.to_big().nth_root(n).into(),
        }
    }

    pub fn factorial(n: u64) -> Integer {
        use itertools::Itertools;
        if n as f64 * (n as f64).log2() > MAX_INTEGER_BITS as f64 {
            abort(Error::limit(format!("the factorial of {n} is too large")));
        }
        (1..=n).map(Integer::from).tree_reduce(|a, b| a * b).unwrap_or(Integer::ONE)
    }

    /// `self` choose `k`, for any integer `self`.
    pub fn binomial(&self, k: u64) -> Integer {
        if self.is_negative() {
            let size = (Integer::from(k) - Integer::ONE - self.clone()).binomial(k);
            return if k.is_multiple_of(2) { size } else { -size };
        }
        if *self < Integer::from(k) {
            return Integer::ZERO;
        }
        let k = (self - Integer::from(k)).to_u64().map_or(k, |rest| rest.min(k));
        // The result is at least (self / k)^k.
        let ratio = self.clone() / Integer::from(k.max(1));
        if k.saturating_mul(ratio.bits().saturating_sub(1)) > MAX_INTEGER_BITS {
            abort(Error::limit(format!(
                "the binomial coefficient is too large: integers are limited to {MAX_INTEGER_BITS} bits"
            )));
        }
        let mut result = Integer::ONE;
        for i in 0..k {
            crate::control::poll();
            result = result * (self - Integer::from(i)) / Integer::from(i + 1);
        }
        result
    }

    /// A uniform integer in `0..self`, for a positive `self`.
    pub fn random_below(&self, rng: &mut Rng) -> Integer {
        match self {
            Small(n) => Small(rng.random_range(0..*n)),
            Big(n) => {
                // Two spare words make the bias negligible.
                let words = (0..n.bits() / 32 + 3).map(|_| rng.random()).collect();
                (BigUint::new(words) % n.magnitude()).into()
            }
        }
    }
}

pub(super) fn power_too_large() -> Error {
    Error::limit(format!("the power is too large: integers are limited to {MAX_INTEGER_BITS} bits"))
}

impl Default for Integer {
    fn default() -> Self {
        Integer::ZERO
    }
}

impl From<BigInt> for Integer {
    fn from(n: BigInt) -> Self {
        // A loop that is short by its count may still fill the memory with numbers like this.
        if n.bits() > 1 << 14 {
            poll();
        }
        n.to_i64().map_or_else(|| Big(Arc::new(n)), Small)
    }
}

impl From<BigUint> for Integer {
    fn from(n: BigUint) -> Self {
        BigInt::from(n).into()
    }
}

macro_rules! from_primitive {
    ($($t:ty),*) => {$(
        impl From<$t> for Integer {
            #[inline]
            fn from(n: $t) -> Self {
                n.to_i64().map_or_else(|| Big(Arc::new(n.into())), Small)
            }
        }
    )*};
}
from_primitive!(i32, u32, i64, u64, usize, i128, u128);

/// Implements an operator for every mix of values and references, from the one on references.
macro_rules! forward_operator {
    ($type:ty, $trait:ident, $method:ident) => {
        forward_operator!(@one $type, $trait, $method, $type, $type);
        forward_operator!(@one $type, $trait, $method, &$type, $type);
        forward_operator!(@one $type, $trait, $method, $type, &$type);
    };
    (@one $type:ty, $trait:ident, $method:ident, $left:ty, $right:ty) => {
        impl $trait<$right> for $left {
            type Output = $type;
            #[inline]
            fn $method(self, other: $right) -> $type {
                <&$type as $trait<&$type>>::$method(&self, &other)
            }
        }
    };
}
pub(super) use forward_operator;

macro_rules! operator {
    ($trait:ident, $method:ident, $checked:ident, $is_linear:literal) => {
        impl $trait<&Integer> for &Integer {
            type Output = Integer;
            #[inline]
            fn $method(self, other: &Integer) -> Integer {
                fn slow(a: &Integer, b: &Integer) -> Integer {
                    match (a, b) {
                        (Small(a), Small(b)) => i128::from(*a).$method(i128::from(*b)).into(),
                        (Small(a), Big(b)) => (*a).$method(&**b).into(),
                        (Big(a), Small(b)) => (&**a).$method(*b).into(),
                        (Big(a), Big(b)) if !$is_linear && is_long_work(a, b) => {
                            reserve_for_long_work(a, b);
                            let (a, b) = (a.clone(), b.clone());
                            detached(move || (&*a).$method(&*b)).into()
                        }
                        (Big(a), Big(b)) => (&**a).$method(&**b).into(),
                    }
                }
                if let (Small(a), Small(b)) = (self, other)
                    && let Some(result) = i64::$checked(*a, *b)
                {
                    return Small(result);
                }
                slow(self, other)
            }
        }
        forward_operator!(Integer, $trait, $method);
    };
}
operator!(Add, add, checked_add, true);
operator!(Sub, sub, checked_sub, true);
operator!(Mul, mul, checked_mul, false);
// `/` and `%` round toward zero, as on Rust's own integers.
operator!(Div, div, checked_div, false);
operator!(Rem, rem, checked_rem, false);

macro_rules! assign_operator {
    ($trait:ident, $method:ident, $plain:ident) => {
        impl $trait<&Integer> for Integer {
            #[inline]
            fn $method(&mut self, other: &Integer) {
                let Some(big) = (if let Big(n) = self { Arc::get_mut(n) } else { None }) else {
                    *self = (&*self).$plain(other);
                    return;
                };
                match other {
                    Small(n) => big.$method(*n),
                    Big(n) if is_long_work(big, n) => return *self = (&*self).$plain(other),
                    Big(n) => big.$method(&**n),
                }
                if let Some(small) = big.to_i64() {
                    *self = Small(small);
                }
            }
        }
    };
}
assign_operator!(AddAssign, add_assign, add);
assign_operator!(SubAssign, sub_assign, sub);
assign_operator!(MulAssign, mul_assign, mul);

impl Neg for &Integer {
    type Output = Integer;
    fn neg(self) -> Integer {
        Integer::ZERO - self
    }
}

impl Neg for Integer {
    type Output = Integer;
    fn neg(self) -> Integer {
        -&self
    }
}

impl std::iter::Sum for Integer {
    fn sum<I: Iterator<Item = Integer>>(terms: I) -> Integer {
        terms.fold(Integer::ZERO, |a, b| a + b)
    }
}

impl std::iter::Product for Integer {
    fn product<I: Iterator<Item = Integer>>(factors: I) -> Integer {
        factors.fold(Integer::ONE, |a, b| a * b)
    }
}

impl Ord for Integer {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Small(a), Small(b)) => a.cmp(b),
            (Big(a), Big(b)) => a.cmp(b),
            (Big(_), Small(_)) => self.signum().cmp(&0),
            (Small(_), Big(_)) => 0.cmp(&other.signum()),
        }
    }
}

impl PartialOrd for Integer {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Small(n) => n.fmt(f),
            Big(n) if n.bits() > LONG_BITS => {
                let n = n.clone();
                f.pad(&detached(move || n.to_string()))
            }
            Big(n) => n.fmt(f),
        }
    }
}

impl fmt::Debug for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for Integer {
    type Err = ParseBigIntError;
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse().map(Small).or_else(|_| text.parse::<BigInt>().map(Integer::from))
    }
}

/// The ring Z.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Integers;

impl Ring for Integers {
    type Elem = Integer;

    fn zero(&self) -> Integer {
        Integer::ZERO
    }
    fn integer(&self, n: &Integer) -> Integer {
        n.clone()
    }
    fn is_zero(&self, a: &Integer) -> bool {
        a.is_zero()
    }
    fn add(&self, a: &Integer, b: &Integer) -> Integer {
        a + b
    }
    fn add_assign(&self, sum: &mut Integer, a: &Integer) {
        *sum += a;
    }
    fn sub(&self, a: &Integer, b: &Integer) -> Integer {
        a - b
    }
    fn neg(&self, a: &Integer) -> Integer {
        -a
    }
    fn mul(&self, a: &Integer, b: &Integer) -> Integer {
        a * b
    }
    fn inverse(&self, a: &Integer) -> Option<Integer> {
        (a.bits() == 1).then(|| a.clone())
    }
    fn divide(&self, a: &Integer, b: &Integer) -> Option<Integer> {
        a.div_exact(b)
    }
    fn quotient_remainder(&self, a: &Integer, b: &Integer) -> (Integer, Integer) {
        if b.is_zero() {
            return (Integer::ZERO, a.clone());
        }
        let (quotient, remainder) = a.div_mod_floor(&b.abs());
        (quotient * self.normalizing_unit(b), remainder)
    }
    fn normalizing_unit(&self, a: &Integer) -> Integer {
        Small(if a.is_negative() { -1 } else { 1 })
    }
    fn pow(&self, a: &Integer, exponent: u64) -> Integer {
        a.pow(exponent)
    }
    fn pow_signed(&self, a: &Integer, exponent: &Integer) -> Option<Integer> {
        let base = if exponent.is_negative() { self.inverse(a)? } else { a.clone() };
        Some(match exponent.abs().to_u64() {
            Some(small) => base.pow(small),
            None if base.bits() <= 1 => self.pow_unsigned(&base, exponent),
            None => abort(power_too_large()),
        })
    }
    fn characteristic(&self) -> Integer {
        Integer::ZERO
    }
    fn is_field(&self) -> bool {
        false
    }
    fn is_domain(&self) -> bool {
        true
    }
}
