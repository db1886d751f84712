//! Primality, factorization of integers, and the primes that modular algorithms use.

use std::collections::BTreeMap;

use super::{Integer, PrimeField};
use crate::control::poll;

const SMALL_PRIMES: [u32; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

/// The fields for modular algorithms: the primes below 2^31 with an element of order `n`, largest
/// first.
pub fn fields_with_roots_of_unity(n: u32) -> impl Iterator<Item = PrimeField> {
    let multiples = (1..=(PrimeField::BOUND - 2) / n).rev();
    multiples.map(move |k| k * n + 1).filter(|&p| is_word_prime(p.into())).map(PrimeField::new)
}

/// The primes from `least` on that fit a word. Each block of numbers is sieved by the primes up to
/// 2^18, which settles those below 2^36.
pub fn primes_from(least: u64) -> impl Iterator<Item = u64> {
    const LARGEST_DIVISOR: u64 = 1 << 18;
    let block_after = |start: u64| start.saturating_add(start.clamp(1 << 8, 1 << 18));
    let starts = std::iter::successors(Some(least.max(2)), move |&start| {
        Some(block_after(start)).filter(|&next| next < u64::MAX)
    });
    let (mut divisors, mut tried) = (Vec::new(), 1);
    starts.flat_map(move |start| {
        poll();
        let end = block_after(start);
        let reach = end.isqrt().min(LARGEST_DIVISOR);
        divisors.extend((tried + 1..=reach).filter(|&d| is_word_prime(d)));
        tried = reach;
        let mut is_left = vec![true; (end - start) as usize];
        for &d in &divisors {
            let first = (d * d).checked_sub(start).unwrap_or((d - start % d) % d);
            is_left.iter_mut().skip(first as usize).step_by(d as usize).for_each(|is| *is = false);
        }
        let left = (start..end).zip(is_left).filter_map(|(n, is)| is.then_some(n));
        left.filter(|&n| n < LARGEST_DIVISOR * LARGEST_DIVISOR || is_word_prime(n))
    })
}

/// The Miller-Rabin test to the first twelve primes, which no composite word passes.
pub fn is_word_prime(n: u64) -> bool {
    if let Some(&p) = SMALL_PRIMES.iter().find(|&&p| n.is_multiple_of(p.into())) {
        return n == u64::from(p);
    }
    if n < 41 * 41 {
        return n > 1;
    }
    let mul = |a: u64, b: u64| (u128::from(a) * u128::from(b) % u128::from(n)) as u64;
    let twos = (n - 1).trailing_zeros();
    let odd = (n - 1) >> twos;
    // Four bases suffice below 3215031751 (Pomerance, Selfridge and Wagstaff).
    let bases = if n < 3_215_031_751 { &SMALL_PRIMES[..4] } else { &SMALL_PRIMES };
    bases.iter().all(|&base| {
        let step =
            |x, bit| if odd >> bit & 1 == 1 { mul(mul(x, x), base.into()) } else { mul(x, x) };
        let start = (0..=odd.ilog2()).rev().fold(1, step);
        let squares = std::iter::successors(Some(start), |&x| Some(mul(x, x)));
        start == 1 || squares.take(twos as usize).any(|x| x == n - 1)
    })
}

/// Whether `n` is a positive prime. Beyond 2^64 this is the Baillie-PSW test, which no composite
/// is known to pass.
pub fn is_prime(n: &Integer) -> bool {
    match n.to_u64() {
        Some(word) => is_word_prime(word),
        None => {
            n.is_positive()
                && SMALL_PRIMES.iter().all(|&p| n.mod_u32(p) != 0)
                && is_strong_probable_prime(n)
                && is_lucas_probable_prime(n)
        }
    }
}

/// `n = odd * 2^twos`, as `(odd, twos)`.
fn split_twos(n: &Integer) -> (Integer, u64) {
    let twos = n.to_big().trailing_zeros().unwrap_or(0);
    ((&*n.to_big() >> twos).into(), twos)
}

fn is_strong_probable_prime(n: &Integer) -> bool {
    let last = n - Integer::ONE;
    let (odd, twos) = split_twos(&last);
    let start = Integer::from(2).pow_mod(&odd, n);
    let squares = std::iter::successors(Some(start.clone()), |x| Some(x * x % n));
    start.is_one() || squares.take(twos as usize).any(|x| x == last)
}

/// The extra strong Lucas test with Q = 1 (Baillie and Wagstaff; Grantham).
fn is_lucas_probable_prime(n: &Integer) -> bool {
    if n.root(2).pow(2) == *n {
        return false;
    }
    let two = Integer::from(2);
    let p = (3i64..).find(|p| jacobi(&(p * p - 4).into(), n) == -1).map(Integer::from);
    let p = p.expect("n is not a square");
    let (odd, twos) = split_twos(&(n + Integer::ONE));
    let double = |v: &Integer| (v * v - &two).mod_floor(n);
    let (mut v, mut next) = (two.clone(), p.clone());
    for bit in (0..odd.bits()).rev() {
        poll();
        let middle = (&v * &next - &p).mod_floor(n);
        (v, next) = if odd.bit(bit) { (middle, double(&next)) } else { (double(&v), middle) };
    }
    if (v == two || v == n - &two) && n.divides(&(&p * &v - &two * next)) {
        return true;
    }
    std::iter::successors(Some(v), |v| Some(double(v))).take(twos as usize - 1).any(|v| v.is_zero())
}

/// The Jacobi symbol, for an odd positive `n`.
pub fn jacobi(a: &Integer, n: &Integer) -> i32 {
    let (mut a, mut n, mut sign) = (a.mod_floor(n), n.clone(), 1);
    while !a.is_zero() {
        let (odd, twos) = split_twos(&a);
        let flips_for_two = twos % 2 == 1 && matches!(n.mod_u32(8), 3 | 5);
        if flips_for_two != (odd.mod_u32(4) == 3 && n.mod_u32(4) == 3) {
            sign = -sign;
        }
        (a, n) = (n.mod_floor(&odd), odd);
    }
    if n.is_one() { sign } else { 0 }
}

/// `(p, k)` with `n = p^k`, if `n` is a prime power.
pub fn prime_power(n: &Integer) -> Option<(Integer, u32)> {
    if *n <= Integer::ONE {
        return None;
    }
    match perfect_power(n) {
        Some((root, k)) => prime_power(&root).map(|(p, j)| (p, j * k)),
        None => is_prime(n).then(|| (n.clone(), 1)),
    }
}

fn perfect_power(n: &Integer) -> Option<(Integer, u32)> {
    let exponents = (2..=n.bits() as u32).filter(|&k| is_word_prime(k.into()));
    exponents.map(|k| (n.root(k), k)).find(|(root, k)| {
        poll();
        root.pow((*k).into()) == *n
    })
}

/// The primes of a non-zero integer with their multiplicities, in increasing order.
pub fn factor(n: &Integer) -> Vec<(Integer, u32)> {
    let mut factors = BTreeMap::new();
    let mut rest = n.abs();
    for p in std::iter::once(2).chain((3..4096).step_by(2)) {
        if rest < Integer::from(p * p) {
            break;
        }
        while rest.mod_u32(p) == 0 {
            poll();
            rest = rest / Integer::from(p);
            *factors.entry(Integer::from(p)).or_insert(0) += 1;
        }
    }
    let mut pending = vec![(rest, 1)];
    while let Some((m, multiplicity)) = pending.pop() {
        if m <= Integer::ONE {
        } else if is_prime(&m) {
            *factors.entry(m).or_insert(0) += multiplicity;
        } else if let Some((root, k)) = perfect_power(&m) {
            pending.push((root, multiplicity * k));
        } else {
            let divisor = (1..).find_map(|c| rho(&m, &Integer::from(c))).expect("m is composite");
            pending.extend([(m / &divisor, multiplicity), (divisor, multiplicity)]);
        }
    }
    factors.into_iter().collect()
}

/// A proper divisor by Pollard's rho method with Brent's cycle search, iterating x^2 + c.
fn rho(n: &Integer, c: &Integer) -> Option<Integer> {
    const BATCH: u64 = 32;
    let mut x = Integer::from(2);
    let mut length = BATCH;
    loop {
        let anchor = x.clone();
        for _ in 0..length / BATCH {
            poll();
            let mut product = Integer::ONE;
            for _ in 0..BATCH {
                x = (&x * &x + c) % n;
                product = product * (&x - &anchor) % n;
            }
            let divisor = product.gcd(n);
            if !divisor.is_one() {
                return (divisor != *n).then_some(divisor);
            }
        }
        length *= 2;
    }
}

/// The first prime after `n` in the direction of `step`.
pub fn prime_beyond(n: &Integer, step: i64) -> Integer {
    let candidates = std::iter::successors(Some(n.clone()), |n| Some(n + Integer::from(step)));
    candidates.skip(1).inspect(|_| poll()).find(is_prime).unwrap_or_default()
}

/// The Kronecker symbol, which extends the Jacobi symbol to every `n`.
pub fn kronecker(a: &Integer, n: &Integer) -> i32 {
    if n.is_zero() {
        return a.abs().is_one().into();
    }
    let (mut odd, mut sign) = (n.abs(), if n.is_negative() && a.is_negative() { -1 } else { 1 });
    while odd.is_even() {
        odd = odd / Integer::from(2);
        sign *= [0, 1, 0, -1, 0, -1, 0, 1][a.mod_u32(8) as usize];
    }
    sign * jacobi(a, &odd)
}

pub fn prime_divisors(n: u64) -> Vec<u64> {
    factor(&n.into()).iter().filter_map(|(p, _)| p.to_u64()).collect()
}

/// The positive divisors, in increasing order.
pub fn divisors(n: u64) -> Vec<u64> {
    let low = (1..=n.isqrt()).filter(|&d| n.is_multiple_of(d));
    let mut all: Vec<u64> = low.flat_map(|d| [d, n / d]).collect();
    all.sort_unstable();
    all.dedup();
    all
}

pub fn euler_phi(n: u64) -> u64 {
    super::unit_group::size(&n.into()).to_u64().expect("there are at most n units")
}

pub fn moebius(n: u64) -> i32 {
    super::divisibility::moebius(&n.into())
}
