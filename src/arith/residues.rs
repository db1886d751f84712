//! Z/n for any n, which includes the prime fields too large for a word.

use super::{Integer, Ring, primes};

/// Z/n, with the residues `0..n` as elements.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Residues {
    modulus: Integer,
    is_prime: bool,
}

impl Residues {
    pub fn modulus(&self) -> &Integer {
        &self.modulus
    }

    /// The modulus must be positive.
    pub fn new(modulus: Integer) -> Self {
        Residues { is_prime: primes::is_prime(&modulus), modulus }
    }

    /// Modulo a positive power of a prime, which needs no test of primality.
    pub fn of_prime_power(p: u32, exponent: u64) -> Self {
        Residues { modulus: Integer::from(p).pow(exponent), is_prime: exponent == 1 }
    }
}

impl Ring for Residues {
    type Elem = Integer;

    fn zero(&self) -> Integer {
        Integer::ZERO
    }
    fn integer(&self, n: &Integer) -> Integer {
        n.mod_floor(&self.modulus)
    }
    fn is_zero(&self, a: &Integer) -> bool {
        a.is_zero()
    }
    fn add(&self, a: &Integer, b: &Integer) -> Integer {
        let sum = a + b;
        if sum >= self.modulus { sum - &self.modulus } else { sum }
    }
    fn sub(&self, a: &Integer, b: &Integer) -> Integer {
        if a < b { a - b + &self.modulus } else { a - b }
    }
    fn neg(&self, a: &Integer) -> Integer {
        self.sub(&Integer::ZERO, a)
    }
    fn mul(&self, a: &Integer, b: &Integer) -> Integer {
        self.integer(&(a * b))
    }
    fn inverse(&self, a: &Integer) -> Option<Integer> {
        a.inverse_mod(&self.modulus)
    }
    fn divide(&self, a: &Integer, b: &Integer) -> Option<Integer> {
        if b.is_zero() {
            return None;
        }
        let (common, cofactor, _) = b.extended_gcd(&self.modulus);
        Some(self.mul(&a.div_exact(&common)?, &cofactor))
    }
    fn characteristic(&self) -> Integer {
        self.modulus.clone()
    }
    fn is_field(&self) -> bool {
        self.is_prime
    }
}
