//! The ring trait.

use std::fmt::Debug;
use std::hash::Hash;

use super::{Integer, PrimeField};
use crate::control::poll;

/// A ring's identification with a [`PrimeField`].
pub struct Words<E> {
    pub field: PrimeField,
    pub to_word: fn(&E) -> u32,
    pub from_word: fn(u32) -> E,
}

/// A commutative ring with one. The ring does the arithmetic, and its elements are plain data in
/// canonical form, so `==` on elements is equality in the ring.
pub trait Ring: Clone + Send + Sync {
    type Elem: Clone + Eq + Hash + Debug + Send + Sync;

    fn zero(&self) -> Self::Elem;
    /// The image of an integer.
    fn integer(&self, n: &Integer) -> Self::Elem;
    fn is_zero(&self, a: &Self::Elem) -> bool;
    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;
    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;
    fn neg(&self, a: &Self::Elem) -> Self::Elem;
    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;
    /// The inverse of a unit.
    fn inverse(&self, a: &Self::Elem) -> Option<Self::Elem>;
    fn characteristic(&self) -> Integer;
    fn is_field(&self) -> bool;

    /// Whether the ring is known to have no zero divisors.
    fn is_domain(&self) -> bool {
        self.is_field()
    }

    /// Some `q` with `q * b = a`. In a domain, `None` means that there is none or that `b` is zero.
    fn divide(&self, a: &Self::Elem, b: &Self::Elem) -> Option<Self::Elem> {
        Some(self.mul(a, &self.inverse(b)?))
    }

    /// `a / b`, where `b` is known to divide `a`.
    fn exact_quotient(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        if self.is_one(b) { a.clone() } else { self.divide(a, b).expect("the division is exact") }
    }

    /// `(q, r)` with `a = q * b + r` and `r` as small as the ring can make it; over Z, in `0..|b|`.
    fn quotient_remainder(&self, a: &Self::Elem, b: &Self::Elem) -> (Self::Elem, Self::Elem) {
        self.divide(a, b).map_or_else(|| (self.zero(), a.clone()), |q| (q, self.zero()))
    }

    /// The unit that takes `a` to its standard associate: one, a positive integer, or a polynomial
    /// with such a leading coefficient.
    fn normalizing_unit(&self, a: &Self::Elem) -> Self::Elem {
        self.inverse(a).unwrap_or_else(|| self.one())
    }

    /// Lets generic code hand its work to the vector kernels, if this is a word-size prime field.
    fn as_words(&self) -> Option<Words<Self::Elem>> {
        None
    }

    /// Lets generic code clear denominators and work on integers, if this is Z or Q.
    fn as_numbers(&self) -> Option<super::Numbers<Self::Elem>> {
        None
    }

    fn int(&self, n: i64) -> Self::Elem {
        self.integer(&n.into())
    }

    fn one(&self) -> Self::Elem {
        self.int(1)
    }

    fn is_one(&self, a: &Self::Elem) -> bool {
        *a == self.one()
    }

    fn add_assign(&self, sum: &mut Self::Elem, a: &Self::Elem) {
        *sum = self.add(sum, a);
    }

    /// `sum += a * b`.
    fn add_mul(&self, sum: &mut Self::Elem, a: &Self::Elem, b: &Self::Elem) {
        self.add_assign(sum, &self.mul(a, b));
    }

    /// `sums += a * row`, as far as both go.
    fn add_multiple(&self, sums: &mut [Self::Elem], a: &Self::Elem, row: &[Self::Elem]) {
        for (sum, b) in sums.iter_mut().zip(row).filter(|(_, b)| !self.is_zero(b)) {
            self.add_mul(sum, a, b);
        }
    }

    fn pow(&self, a: &Self::Elem, exponent: u64) -> Self::Elem {
        self.pow_unsigned(a, &exponent.into())
    }

    /// `a` to the absolute value of `exponent`, by repeated squaring.
    fn pow_unsigned(&self, a: &Self::Elem, exponent: &Integer) -> Self::Elem {
        if exponent.is_zero() {
            return self.one();
        }
        let mut power = a.clone();
        for bit in (0..exponent.bits() - 1).rev() {
            if bit % 64 == 63 {
                poll();
            }
            power = self.mul(&power, &power);
            if exponent.bit(bit) {
                power = self.mul(&power, a);
            }
        }
        power
    }

    /// Any integer power; `None` for a negative power of a non-unit.
    fn pow_signed(&self, a: &Self::Elem, exponent: &Integer) -> Option<Self::Elem> {
        let base = if exponent.is_negative() { self.inverse(a)? } else { a.clone() };
        Some(match exponent.abs().to_u64() {
            Some(small) => self.pow(&base, small),
            None => self.pow_unsigned(&base, exponent),
        })
    }

    /// The sum, added in a balanced tree so that long sums of polynomials take time n log n.
    fn sum(&self, terms: impl IntoIterator<Item = Self::Elem>) -> Self::Elem {
        balanced_sum(self, &mut terms.into_iter())
    }

    fn product(&self, factors: impl IntoIterator<Item = Self::Elem>) -> Self::Elem {
        factors.into_iter().reduce(|a, b| self.mul(&a, &b)).unwrap_or_else(|| self.one())
    }

    fn dot(&self, a: &[Self::Elem], b: &[Self::Elem]) -> Self::Elem {
        let mut sum = self.zero();
        for (x, y) in a.iter().zip(b) {
            if !self.is_zero(x) && !self.is_zero(y) {
                self.add_mul(&mut sum, x, y);
            }
        }
        sum
    }
}

/// The iterator is dynamic so that this is compiled once for each ring.
fn balanced_sum<R: Ring>(ring: &R, terms: &mut dyn Iterator<Item = R::Elem>) -> R::Elem {
    itertools::Itertools::tree_reduce(terms, |a, b| ring.add(&a, &b)).unwrap_or_else(|| ring.zero())
}
