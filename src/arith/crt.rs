//! Chinese remaindering and rational reconstruction.

use num_bigint::{BigInt, BigUint};

use super::{Integer, PrimeField, Rational, Ring, gcd};

/// A vector of integers, known modulo a growing product of primes.
///
/// It is kept in Garner's mixed radix form, d0 + p0 (d1 + p1 (d2 + ...)), so that a new prime costs
/// only operations on words.
#[derive(Clone, Debug)]
pub struct Crt {
    length: usize,
    modulus: Integer,
    /// Each prime, with that digit of every entry.
    places: Vec<(u32, Vec<u32>)>,
}

impl Crt {
    pub fn new(length: usize) -> Self {
        Crt { length, modulus: Integer::ONE, places: Vec::new() }
    }

    /// Adds the images modulo a new prime.
    pub fn push(&mut self, field: PrimeField, images: &[u32]) {
        assert_eq!(images.len(), self.length);
        // Each product is below this multiple of p, and each sum is kept so.
        let wrap = u64::from(field.p()) << 31;
        let (mut sums, mut radix) = (vec![0u64; self.length], 1);
        for (p, digits) in &self.places {
            for (sum, &digit) in sums.iter_mut().zip(digits) {
                *sum += u64::from(digit) * u64::from(radix);
                *sum = (*sum).min(sum.wrapping_sub(wrap));
            }
            radix = field.mul(&radix, p);
        }
        let inverse = field.inverse(&radix).expect("the prime is new");
        let digit = |(image, sum)| field.mul(&field.sub(image, &field.reduce(sum)), &inverse);
        self.places.push((field.p(), images.iter().zip(sums).map(digit).collect()));
        self.modulus *= &field.p().into();
    }

    /// One entry, in `0..modulus`.
    fn residue(&self, index: usize) -> Integer {
        let mut words: Vec<u32> = Vec::with_capacity(self.places.len());
        for (p, digits) in self.places.iter().rev() {
            let mut carry = u64::from(digits[index]);
            for word in &mut words {
                carry += u64::from(*word) * u64::from(*p);
                (*word, carry) = (carry as u32, carry >> 32);
            }
            words.push(carry as u32);
        }
        BigUint::new(words).into()
    }

    /// One entry, of least absolute value.
    pub fn symmetric(&self, index: usize) -> Integer {
        let word_modulus =
            self.places.iter().try_fold(1i128, |m, (p, _)| m.checked_mul((*p).into()));
        let Some(modulus) = word_modulus else {
            return self.residue(index).mod_symmetric(&self.modulus);
        };
        let places = self.places.iter();
        let n = places.rfold(0, |n, (p, digits)| n * i128::from(*p) + i128::from(digits[index]));
        Integer::from(if n > modulus / 2 { n - modulus } else { n })
    }

    /// The same modulo a prime, with no large integer unless the entry is near half the modulus.
    pub fn symmetric_modulo(&self, index: usize, field: PrimeField) -> u32 {
        let Some((last, digits)) = self.places.last() else { return 0 };
        if digits[index] == last / 2 {
            return field.integer(&self.symmetric(index));
        }
        // A negative entry is the residue less the modulus, which lowers its last digit by that prime.
        let start = if digits[index] > last / 2 { field.p() - 1 } else { 0 };
        let step = |sum: u32, (p, digits): &(u32, Vec<u32>)| {
            field.reduce(u64::from(sum) * u64::from(*p) + u64::from(digits[index]))
        };
        self.places.iter().rfold(start, step)
    }

    /// The entries of least absolute value, if all are well below the modulus. The result is a
    /// guess, to be checked.
    pub fn small_integers(&self) -> Option<Vec<Integer>> {
        let is_small = |n: &Integer| n.bits() + 4 < self.modulus.bits();
        (0..self.length).map(|index| Some(self.symmetric(index)).filter(is_small)).collect()
    }

    /// The entries as fractions, if each has a small one. The result is a guess, to be checked.
    ///
    /// Neighbours tend to share a denominator, so each entry first tries the one found so far.
    pub fn rationals(&self) -> Option<Vec<Rational>> {
        let bound = (&self.modulus / Integer::from(2)).root(2);
        let mut denominator = Integer::ONE;
        let fits = |n: &Integer| n.abs() <= bound;
        let entry = |index| self.fraction(index, &mut denominator, fits, || bound.clone());
        (0..self.length).map(entry).collect()
    }

    /// One entry as a fraction, if it is so small that chance is an unlikely cause. The result is
    /// a guess, to be checked.
    ///
    /// `denominator` is tried first, and is kept up for the next entry. Where it serves, only the
    /// numerator has to fit the modulus.
    pub fn likely_rational(&self, index: usize, denominator: &mut Integer) -> Option<Rational> {
        const MARGIN_BITS: u64 = 24;
        let room = self.modulus.bits().checked_sub(MARGIN_BITS)?;
        self.fraction(index, denominator, |n| n.bits() <= room, || Integer::from(2).pow(room / 2))
    }

    /// One entry over the shared `denominator`, if its numerator then `fits`. Otherwise it is the
    /// fraction with both parts within `bound`, and the shared denominator takes in the new one.
    fn fraction(
        &self,
        index: usize,
        denominator: &mut Integer,
        fits: impl Fn(&Integer) -> bool,
        bound: impl FnOnce() -> Integer,
    ) -> Option<Rational> {
        let residue = self.residue(index);
        let numerator = (&residue * &*denominator).mod_symmetric(&self.modulus);
        if fits(&numerator) {
            return Some(Rational::new(numerator, denominator.clone()));
        }
        let fraction = reconstruct_within(&residue, &self.modulus, &bound())?;
        *denominator = denominator.lcm(fraction.denominator());
        if !fits(denominator) {
            *denominator = fraction.denominator().clone();
        }
        Some(fraction)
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
