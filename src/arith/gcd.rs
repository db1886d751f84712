//! Lehmer's acceleration of Euclid's algorithm (Knuth, The Art of Computer Programming, 4.5.2 L).
//! The binary gcd of `num-bigint` makes a pass over its operands for each bit; this one for each
//! half word.

use num_bigint::{BigInt, BigUint};
use num_traits::{ToPrimitive, Zero};

use crate::control::poll;

/// A matrix that performs several steps of Euclid's algorithm on `a >= b` at once, found from
/// their leading words; `None` if these do not determine even the first quotient.
pub(super) fn leading_steps(a: &BigUint, b: &BigUint) -> Option<[i64; 4]> {
    let shift = a.bits().saturating_sub(62);
    let leading = |n: &BigUint| {
        let mut words = n.iter_u64_digits().skip((shift / 64) as usize).map(u128::from);
        let (low, high) = (words.next().unwrap_or(0), words.next().unwrap_or(0));
        ((high << 64 | low) >> (shift % 64)) as i64
    };
    let (mut x, mut y) = (leading(a), leading(b));
    let [mut p, mut q, mut r, mut s] = [1i64, 0, 0, 1];
    while y + r > 0 && y + s > 0 {
        let quotient = (x + p) / (y + r);
        if quotient != (x + q) / (y + s) {
            break;
        }
        [p, q, r, s] = [r, s, p - quotient * r, q - quotient * s];
        (x, y) = (y, x - quotient * y);
    }
    (q != 0).then_some([p, q, r, s])
}

pub(super) fn apply([p, q, r, s]: [i64; 4], a: &BigInt, b: &BigInt) -> (BigInt, BigInt) {
    (a * p + b * q, a * r + b * s)
}

pub(super) fn lehmer(a: &BigUint, b: &BigUint) -> BigUint {
    let (mut a, mut b) = (BigInt::from(a.max(b).clone()), BigInt::from(a.min(b).clone()));
    while !b.is_zero() {
        if let (Some(x), Some(y)) = (a.to_u64(), b.to_u64()) {
            return num_integer::gcd(x, y).into();
        }
        if a.bits() > 1 << 16 {
            poll();
        }
        (a, b) = match leading_steps(a.magnitude(), b.magnitude()) {
            Some(steps) => apply(steps, &a, &b),
            None => {
                let remainder = &a % &b;
                (b, remainder)
            }
        };
    }
    a.into_parts().1
}
