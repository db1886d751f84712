//! Chinese remaindering and rational reconstruction.

use num_bigint::BigInt;
use rayon::prelude::*;

use super::{Integer, PrimeField, Rational, Ring, gcd};

/// A vector of integers, known modulo a growing product of primes.
#[derive(Clone, Debug)]
pub struct Crt {
    modulus: Integer,
    residues: Vec<Integer>,
}

impl Crt {
    pub fn new(length: usize) -> Self {
        Crt { modulus: Integer::ONE, residues: vec![Integer::ZERO; length] }
    }

    pub fn modulus(&self) -> &Integer {
        &self.modulus
    }

    /// The entries, in `0..modulus`.
    pub fn residues(&self) -> &[Integer] {
        &self.residues
    }

    /// Adds the images modulo a new prime.
    pub fn push(&mut self, field: PrimeField, images: &[u32]) {
        assert_eq!(images.len(), self.residues.len());
        let modulus = &self.modulus;
        let inverse = field.inverse(&field.integer(modulus)).expect("the prime is new");
        self.residues.par_iter_mut().zip(images).with_min_len(4096).for_each(|(residue, image)| {
            let digit = field.mul(&field.sub(image, &field.integer(residue)), &inverse);
            if digit != 0 {
                *residue += &(modulus * Integer::from(digit));
            }
        });
        self.modulus *= &field.p().into();
    }

    /// The entries as integers of least absolute value.
    pub fn integers(&self) -> Vec<Integer> {
        self.residues.iter().map(|residue| residue.mod_symmetric(&self.modulus)).collect()
    }

    /// The entries as fractions, if each has a small one. The result is a guess, to be checked.
    ///
    /// Neighbours tend to share a denominator, so each entry first tries the one found so far.
    pub fn rationals(&self) -> Option<Vec<Rational>> {
        let bound = (&self.modulus / Integer::from(2)).root(2);
        let mut denominator = Integer::ONE;
        let entry = |residue: &Integer| {
            let numerator = (residue * &denominator).mod_symmetric(&self.modulus);
            if numerator.abs() <= bound {
                return Some(Rational::new(numerator, denominator.clone()));
            }
            let fraction = reconstruct_within(residue, &self.modulus, &bound)?;
            denominator = denominator.lcm(fraction.denominator());
            if denominator > bound {
                denominator = fraction.denominator().clone();
            }
            Some(fraction)
        };
        self.residues.iter().map(entry).collect()
    }
}

/// The fraction congruent to `residue` whose numerator and denominator are at most
/// sqrt(modulus / 2), if there is one (Wang's algorithm).
pub fn reconstruct_rational(residue: &Integer, modulus: &Integer) -> Option<Rational> {
    reconstruct_within(&residue.mod_floor(modulus), modulus, &(modulus / Integer::from(2)).root(2))
}

fn reconstruct_within(residue: &Integer, modulus: &Integer, bound: &Integer) -> Option<Rational> {
    let mut r = (modulus.to_big().into_owned(), residue.to_big().into_owned());
    let mut s = (BigInt::ZERO, BigInt::from(1));
    let big_bound = bound.to_big();
    while r.1 > *big_bound {
        // A batch of steps removes at most 62 bits, so it cannot jump past the bound.
        let far = r.1.bits() > bound.bits() + 64;
        if let Some(steps) =
            far.then(|| gcd::leading_steps(r.0.magnitude(), r.1.magnitude())).flatten()
        {
            r = gcd::apply(steps, &r.0, &r.1);
            s = gcd::apply(steps, &s.0, &s.1);
        } else {
            let (quotient, remainder) = num_integer::Integer::div_rem(&r.0, &r.1);
            let next = s.0 - quotient * &s.1;
            (r, s) = ((r.1, remainder), (s.1, next));
        }
    }
    let (numerator, denominator) = (Integer::from(r.1), Integer::from(s.1));
    let size = denominator.abs();
    (size <= *bound)
        .then(|| Rational::new(numerator, denominator))
        .filter(|fraction| *fraction.denominator() == size)
}
