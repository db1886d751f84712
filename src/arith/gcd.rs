//! Lehmer's acceleration of Euclid's algorithm [Knu97, 4.5.2 L]. The binary gcd of `num-bigint`
//! makes a pass over its operands for each bit; this one for each half word.

use num_bigint::{BigInt, BigUint};

use crate::control::poll;

/// A matrix that performs several steps of Euclid's algorithm on `a >= b` at once, found from
/// their leading words; `None` if these do not determine even the first quotient.
pub(super) fn leading_steps(a: &BigUint, b: &BigUint) -> Option<[i64; 4]> {
    let shift = a.bits().saturating_sub(62);
    steps_from(bits_from(a.iter_u64_digits(), shift), bits_from(b.iter_u64_digits(), shift))
}

fn bits_from(words: impl Iterator<Item = u64>, shift: u64) -> i64 {
    let mut words = words.skip((shift / 64) as usize).map(u128::from);
    let (low, high) = (words.next().unwrap_or(0), words.next().unwrap_or(0));
    ((high << 64 | low) >> (shift % 64)) as i64
}

fn steps_from(mut x: i64, mut y: i64) -> Option<[i64; 4]> {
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

/// As [`apply`], on the words of two integers, padded to one length. It allocates nothing.
fn apply_in_place(steps: [i64; 4], a: &mut [u64], b: &mut [u64]) {
    // The entries are below 2^62, and those of a row differ in sign, so no sum overflows.
    let [p, q, r, s] = steps.map(i128::from);
    let mut carries = (0, 0);
    for (a, b) in a.iter_mut().zip(b) {
        let (x, y) = (i128::from(*a), i128::from(*b));
        let sums = (carries.0 + p * x + q * y, carries.1 + r * x + s * y);
        (*a, *b) = (sums.0 as u64, sums.1 as u64);
        carries = (sums.0 >> 64, sums.1 >> 64);
    }
}

fn from_words(words: &[u64]) -> BigUint {
    BigUint::new(words.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect())
}

pub(super) fn lehmer(a: &BigUint, b: &BigUint) -> BigUint {
    let (mut a, mut b) = (a.max(b).to_u64_digits(), a.min(b).to_u64_digits());
    loop {
        for words in [&mut a, &mut b] {
            words.truncate(words.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1));
        }
        match (&a[..], &b[..]) {
            (_, []) => return from_words(&a),
            (&[x], &[y]) => return num_integer::gcd(x, y).into(),
            _ if a.len() > 1 << 10 => poll(),
            _ => {}
        }
        let shift = 64 * a.len() as u64 - u64::from(a[a.len() - 1].leading_zeros()) - 62;
        let [x, y] = [&a, &b].map(|words| bits_from(words.iter().copied(), shift));
        if let Some(steps) = steps_from(x, y) {
            b.resize(a.len(), 0);
            apply_in_place(steps, &mut a, &mut b);
        } else {
            let remainder = from_words(&a) % from_words(&b);
            (a, b) = (b, remainder.to_u64_digits());
        }
    }
}
