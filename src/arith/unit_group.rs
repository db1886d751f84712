//! The group of units modulo an integer.

use super::Integer;
use super::primes::factor;
use crate::control::poll;

/// The number of units modulo a positive integer, which is Euler's function.
pub fn size(modulus: &Integer) -> Integer {
    factor(modulus).iter().map(|(p, k)| (p - Integer::ONE) * p.pow(u64::from(k - 1))).product()
}

/// The exponent of the units modulo a positive integer, which is Carmichael's function.
pub fn exponent(modulus: &Integer) -> Integer {
    let local = |(p, k): (Integer, u32)| {
        p.pow(u64::from(k - 1) - u64::from(p.is_even() && k > 2)) * (p - Integer::ONE)
    };
    factor(modulus).into_iter().map(local).fold(Integer::ONE, |all, part| all.lcm(&part))
}

/// `None` if `a` is not a unit.
pub fn order(a: &Integer, modulus: &Integer) -> Option<Integer> {
    a.gcd(modulus).is_one().then_some(())?;
    let (a, mut order) = (a.mod_floor(modulus), exponent(modulus));
    for (p, _) in factor(&order) {
        while let Some(smaller) = order.div_exact(&p).filter(|k| a.pow_mod(k, modulus).is_one()) {
            order = smaller;
        }
    }
    Some(order)
}

/// The least positive generator, if the group is cyclic.
pub fn primitive_root(modulus: &Integer) -> Option<Integer> {
    let size = size(modulus);
    (size == exponent(modulus)).then_some(())?;
    let cofactors: Vec<Integer> = factor(&size).iter().map(|(p, _)| &size / p).collect();
    (1u64..).map(Integer::from).find(|a| {
        poll();
        a.gcd(modulus).is_one() && cofactors.iter().all(|k| !a.pow_mod(k, modulus).is_one())
    })
}
