//! Products and powers of polynomials.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::{Exponent, Monomial, Poly, PolyRing, monomial};
use crate::arith::Ring;
use crate::control::poll;

/// Numbers the monomials of a box in mixed radix, so that a product of monomials is a sum of words
/// (Kronecker's substitution).
struct Packing {
    sides: Vec<u64>,
    low: Monomial,
}

impl Packing {
    fn size(&self) -> Option<u64> {
        self.sides.iter().try_fold(1u64, |size, &side| size.checked_mul(side))
    }

    fn pack<E>(&self, f: &Poly<E>, low: &[Exponent]) -> Vec<u64> {
        let pack = |m: &[Exponent]| {
            let digits = m.iter().zip(low).zip(&self.sides);
            digits.fold(0, |word, ((e, low), side)| word * side + (e - low) as u64)
        };
        f.monomials().map(pack).collect()
    }

    fn unpack(&self, mut word: u64) -> Monomial {
        let mut m = self.low.clone();
        for (e, side) in m.iter_mut().zip(&self.sides).rev() {
            *e += (word % side) as Exponent;
            word /= side;
        }
        m
    }
}

impl<R: Ring> PolyRing<R> {
    pub(super) fn multiply(&self, f: &Poly<R::Elem>, g: &Poly<R::Elem>) -> Poly<R::Elem> {
        let (f, g) = if f.len() <= g.len() { (f, g) } else { (g, f) };
        if f.len() <= 3 {
            return self.sum(f.terms().map(|(m, c)| self.mul_term(g, m, c)));
        }
        let ((f_low, f_high), (g_low, g_high)) = (f.exponent_bounds(), g.exponent_bounds());
        let (low, high) = (monomial::mul(&f_low, &g_low), monomial::mul(&f_high, &g_high));
        let sides = low.iter().zip(&high).map(|(low, high)| (high - low) as u64 + 1).collect();
        let packing = Packing { sides, low };
        let Some(size) = packing.size() else {
            let product = |i, j| monomial::mul(f.monomial(i), g.monomial(j));
            return self.collect(self.accumulate(f, g, product));
        };
        let (f_words, g_words) = (packing.pack(f, &f_low), packing.pack(g, &g_low));
        if size > (f.len() * g.len()).min(1 << 24) as u64 {
            let sums = self.accumulate(f, g, |i, j| f_words[i] + g_words[j]);
            return self.collect(sums.into_iter().map(|(word, c)| (packing.unpack(word), c)));
        }
        let mut sums = vec![self.base().zero(); size as usize];
        for (&offset, a) in f_words.iter().zip(f.coefficients()) {
            poll();
            for (&word, b) in g_words.iter().zip(g.coefficients()) {
                self.base().add_mul(&mut sums[(offset + word) as usize], a, b);
            }
        }
        let terms = sums.into_iter().enumerate().rev().filter(|(_, c)| !self.base().is_zero(c));
        self.collect(terms.map(|(word, c)| (packing.unpack(word as u64), c)))
    }

    fn accumulate<K: Hash + Eq>(
        &self,
        f: &Poly<R::Elem>,
        g: &Poly<R::Elem>,
        key: impl Fn(usize, usize) -> K,
    ) -> FxHashMap<K, R::Elem> {
        let mut sums = FxHashMap::with_capacity_and_hasher(2 * g.len(), Default::default());
        for (i, a) in f.coefficients().iter().enumerate() {
            poll();
            for (j, b) in g.coefficients().iter().enumerate() {
                let sum = sums.entry(key(i, j)).or_insert_with(|| self.base().zero());
                self.base().add_mul(sum, a, b);
            }
        }
        sums
    }

    pub(super) fn power(&self, f: &Poly<R::Elem>, exponent: u64) -> Poly<R::Elem> {
        let scaled = |m: &[Exponent], factor: u64| -> Monomial {
            m.iter().map(|&e| monomial::checked(i128::from(e) * i128::from(factor))).collect()
        };
        if f.len() == 1 {
            let c = self.base().pow(&f.coefficients()[0], exponent);
            return self.term(&scaled(f.monomial(0), exponent), c);
        }
        // Refuse an exponent past the limit before the work, not after it.
        let (low, high) = f.exponent_bounds();
        scaled(&low, exponent);
        scaled(&high, exponent);
        let prime = self.characteristic().to_u64().filter(|_| self.is_domain());
        if let Some(p) = prime.filter(|p| (2..=exponent).contains(p)) {
            let frobenius = f.terms().map(|(m, c)| (scaled(m, p), self.base().pow(c, p)));
            let rest = self.power(f, exponent % p);
            return self.mul(&self.power(&self.collect(frobenius), exponent / p), &rest);
        }
        if f.is_zero() || (0..self.variables()).filter(|&i| low[i] != high[i]).count() <= 1 {
            return self.pow_unsigned(f, &exponent.into());
        }
        // In several variables, squaring costs more than multiplying by `f` each time (Fateman,
        // On the computation of powers of sparse polynomials).
        (0..exponent).fold(self.one(), |power, _| {
            poll();
            self.mul(&power, f)
        })
    }
}
