//! Prime fields below 2^31, where the time goes.

use rand::RngExt as _;

use super::{Integer, Rational, Ring, Words, primes};
use crate::control::Rng;

/// GF(p), with the residues `0..p` as elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PrimeField {
    p: u32,
    /// 2^64 / p, for Barrett reduction.
    reciprocal: u64,
}

impl PrimeField {
    /// Every prime below this bound has a `PrimeField`.
    pub const BOUND: u32 = 1 << 31;

    pub fn new(p: u32) -> Self {
        assert!((2..Self::BOUND).contains(&p));
        PrimeField { p, reciprocal: u64::MAX / u64::from(p) }
    }

    #[inline]
    pub fn p(&self) -> u32 {
        self.p
    }

    #[inline]
    pub fn reduce(&self, n: u64) -> u32 {
        let p = u64::from(self.p);
        let quotient = ((u128::from(n) * u128::from(self.reciprocal)) >> 64) as u64;
        let remainder = n - quotient * p;
        remainder.min(remainder.wrapping_sub(p)) as u32
    }

    /// The image of a fraction, unless p divides its denominator.
    pub fn rational(&self, q: &Rational) -> Option<u32> {
        let numerator = self.integer(q.numerator());
        if q.is_integer() {
            return Some(numerator);
        }
        self.divide(&numerator, &self.integer(q.denominator()))
    }

    pub fn random(&self, rng: &mut Rng) -> u32 {
        rng.random_range(0..self.p)
    }

    /// An element of order `n`, which must divide p - 1.
    pub fn root_of_unity(&self, n: u32) -> u32 {
        let divisors = primes::prime_divisors(n.into());
        (1..self.p)
            .map(|a| self.pow(&a, ((self.p - 1) / n).into()))
            .find(|root| divisors.iter().all(|q| self.pow(root, u64::from(n) / q) != 1))
            .expect("the multiplicative group is cyclic")
    }
}

impl Ring for PrimeField {
    type Elem = u32;

    #[inline]
    fn zero(&self) -> u32 {
        0
    }
    #[inline]
    fn one(&self) -> u32 {
        1
    }
    fn integer(&self, n: &Integer) -> u32 {
        n.mod_u32(self.p)
    }
    #[inline]
    fn is_zero(&self, a: &u32) -> bool {
        *a == 0
    }
    #[inline]
    fn add(&self, a: &u32, b: &u32) -> u32 {
        let sum = a + b;
        sum.min(sum.wrapping_sub(self.p))
    }
    #[inline]
    fn sub(&self, a: &u32, b: &u32) -> u32 {
        let difference = a.wrapping_sub(*b);
        difference.min(difference.wrapping_add(self.p))
    }
    #[inline]
    fn neg(&self, a: &u32) -> u32 {
        self.sub(&0, a)
    }
    #[inline]
    fn mul(&self, a: &u32, b: &u32) -> u32 {
        self.reduce(u64::from(*a) * u64::from(*b))
    }
    #[inline]
    fn add_mul(&self, sum: &mut u32, a: &u32, b: &u32) {
        *sum = self.reduce(u64::from(*sum) + u64::from(*a) * u64::from(*b));
    }
    #[inline]
    fn add_multiple(&self, sums: &mut [u32], a: &u32, row: &[u32]) {
        super::row_kernel::add_multiple(self.p, sums, *a, row);
    }
    fn dot(&self, a: &[u32], b: &[u32]) -> u32 {
        let (mut low, mut high) = (0u64, 0u64);
        for (x, y) in a.iter().zip(b) {
            let product = u64::from(*x) * u64::from(*y);
            low += product & 0xffff_ffff;
            high += product >> 32;
        }
        self.add(&self.reduce(low), &self.reduce(u64::from(self.reduce(high)) << 32))
    }
    fn inverse(&self, a: &u32) -> Option<u32> {
        let (mut r, mut s) = ((self.p, *a), (0i64, 1i64));
        while r.1 != 0 {
            s = (s.1, s.0 - i64::from(r.0 / r.1) * s.1);
            r = (r.1, r.0 % r.1);
        }
        (r.0 == 1).then(|| s.0.rem_euclid(self.p.into()) as u32)
    }
    fn pow(&self, a: &u32, mut exponent: u64) -> u32 {
        let (mut power, mut square) = (1, *a);
        while exponent > 0 {
            if exponent & 1 == 1 {
                power = self.mul(&power, &square);
            }
            square = self.mul(&square, &square);
            exponent >>= 1;
        }
        power
    }
    fn as_words(&self) -> Option<Words<u32>> {
        Some(Words { field: *self, to_word: |a| *a, from_word: |a| a })
    }
    fn characteristic(&self) -> Integer {
        self.p.into()
    }
    fn is_field(&self) -> bool {
        true
    }
}
