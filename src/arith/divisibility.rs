//! Divisors, valuations and congruences of integers of any size.

use super::Integer;
use super::primes::factor;
use super::sorting;
use crate::control::poll;

/// The number of positive divisors of the product of these prime powers.
pub fn divisor_count(factors: &[(Integer, u32)]) -> Integer {
    factors.iter().map(|(_, k)| Integer::from(k + 1)).product()
}

/// The positive divisors of the product of these prime powers, in increasing order.
pub fn divisors(factors: &[(Integer, u32)]) -> Vec<Integer> {
    let mut all = vec![Integer::ONE];
    for (p, k) in factors {
        for index in 0..all.len() * *k as usize {
            poll();
            all.push(&all[index] * p);
        }
    }
    sorting::sort(&mut all);
    all
}

/// Moebius's function of a positive integer.
pub fn moebius(n: &Integer) -> i32 {
    factor(n).iter().map(|(_, k)| if *k == 1 { -1 } else { 0 }).product()
}

/// How often `p`, which exceeds 1, divides the non-zero integer `n`.
pub fn valuation(n: &Integer, p: &Integer) -> usize {
    std::iter::successors(n.div_exact(p), |rest| rest.div_exact(p)).inspect(|_| poll()).count()
}

/// The congruence that says the same as these two, if they are compatible. Each is a residue with
/// a positive modulus, and the moduli need not be coprime.
pub fn chinese_remainder(
    (a, m): (&Integer, &Integer),
    (b, n): (&Integer, &Integer),
) -> Option<(Integer, Integer)> {
    let (gcd, cofactor, _) = m.extended_gcd(n);
    let steps = (b - a).div_exact(&gcd)?;
    let modulus = m.lcm(n);
    Some(((a + steps * cofactor * m).mod_floor(&modulus), modulus))
}
