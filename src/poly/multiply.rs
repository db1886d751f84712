//! Products and powers of polynomials.

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::packed::{Chunks, Packing, Window, count_chunks};
use super::{Exponent, Monomial, Poly, PolyRing, monomial};
use crate::arith::{Integer, Integers, Ring, Scaled, convolution_cost, convolve};
use crate::control::poll;

/// A sum of products of limbs of so many bits, from a factor with so many terms, fits 127 bits.
const LIMB_BITS: u64 = 52;
const MAX_LIMB_TERMS: usize = 1 << 20;

/// Two factors with their monomials packed.
struct Factors {
    words: [Vec<(u64, usize)>; 2],
    window: u64,
}

impl Factors {
    fn multiply<C, S: Clone + PartialEq>(
        &self,
        coefficient: impl Fn(usize, usize) -> C,
        zero: S,
        add_mul: impl Fn(&mut S, &C, &C),
        emit: impl FnMut(u64, S),
    ) {
        let [f, g] = [0, 1]
            .map(|side| Chunks::new(&self.words[side], self.window, |i| coefficient(side, i)));
        Window::new(self.window, zero, add_mul).multiply(&f, &g, emit);
    }

    /// For coefficients of `LIMBS` limbs. A sum has one place for each power of the radix, so that
    /// carries wait until it is finished.
    fn multiply_limbs<const LIMBS: usize, const PLACES: usize>(
        &self,
        factors: &[Scaled; 2],
        emit: &mut dyn FnMut(u64, Integer),
    ) {
        let limbs = |side: usize, i: usize| {
            let n = factors[side].numerators[i].to_big();
            let mut words = [0; LIMBS];
            words.iter_mut().zip(n.iter_u64_digits()).for_each(|(word, digit)| *word = digit);
            let sign = factors[side].numerators[i].signum();
            std::array::from_fn(|k| {
                let (place, shift) = (k * LIMB_BITS as usize / 64, k as u64 * LIMB_BITS % 64);
                let pair = u128::from(words[place])
                    | u128::from(words.get(place + 1).copied().unwrap_or(0)) << 64;
                sign * ((pair >> shift) as i64 & ((1 << LIMB_BITS) - 1))
            })
        };
        let add_mul = |sum: &mut [i128; PLACES], a: &[i64; LIMBS], b: &[i64; LIMBS]| {
            for i in 0..LIMBS {
                for j in 0..LIMBS {
                    sum[i + j] += i128::from(a[i]) * i128::from(b[j]);
                }
            }
        };
        self.multiply(limbs, [0; PLACES], add_mul, |word, sum| {
            let value = sum.iter().rev().fold(BigInt::ZERO, |high, &low| (high << LIMB_BITS) + low);
            emit(word, value.into());
        });
    }

    /// Chooses the narrowest sums that cannot overflow, or transforms if the factors are dense.
    fn multiply_integers(&self, factors: &[Scaled; 2], emit: &mut dyn FnMut(u64, Integer)) {
        let [f, g] = &self.words;
        let sizes = factors.each_ref().map(Scaled::bits);
        let bits = sizes[0] + sizes[1] + u64::from(f.len().min(g.len()).ilog2()) + 1;
        let fits_words = bits < 128 && sizes.iter().all(|&size| size < 64);
        let cost = match sizes[0].max(sizes[1]).div_ceil(LIMB_BITS) {
            _ if fits_words => 1,
            limbs @ ..=4 => limbs * limbs,
            _ => 30 + sizes[0] * sizes[1] / 4096,
        };
        if convolution_cost(f[0].0 + g[0].0 + 1, bits) < (f.len() * g.len()) as f64 * cost as f64
            && (f[0].0 + g[0].0) as f64 * (bits + 256) as f64 <= 4e9
        {
            let [f, g] = [0, 1].map(|side| {
                let mut dense = vec![Integer::ZERO; self.words[side][0].0 as usize + 1];
                for &(word, i) in &self.words[side] {
                    dense[word as usize] = factors[side].numerators[i].clone();
                }
                dense
            });
            if let Some(product) = convolve(&f, &g, bits) {
                let terms = product.into_iter().enumerate().rev().filter(|(_, c)| !c.is_zero());
                return terms.for_each(|(word, c)| emit(word as u64, c));
            }
        }
        let word = |side: usize, i: usize| factors[side].numerators[i].to_i64().expect("it fits");
        if bits < 64 {
            self.multiply(word, 0i64, |sum, a, b| *sum += a * b, |word, c| emit(word, c.into()));
        } else if fits_words {
            let add_mul =
                |sum: &mut i128, a: &i64, b: &i64| *sum += i128::from(*a) * i128::from(*b);
            self.multiply(word, 0, add_mul, |word, c| emit(word, c.into()));
        } else if sizes.iter().all(|&size| size <= 2 * LIMB_BITS)
            && f.len().min(g.len()) <= MAX_LIMB_TERMS
        {
            self.multiply_limbs::<2, 3>(factors, emit);
        } else if sizes.iter().all(|&size| size <= 4 * LIMB_BITS)
            && f.len().min(g.len()) <= MAX_LIMB_TERMS
        {
            self.multiply_limbs::<4, 7>(factors, emit);
        } else {
            let integer = |side: usize, i: usize| &factors[side].numerators[i];
            self.multiply(integer, Integer::ZERO, |sum, a, b| Integers.add_mul(sum, a, b), emit);
        }
    }
}

impl<R: Ring> PolyRing<R> {
    pub(super) fn multiply(&self, f: &Poly<R::Elem>, g: &Poly<R::Elem>) -> Poly<R::Elem> {
        let (f, g) = if f.len() <= g.len() { (f, g) } else { (g, f) };
        if f.len() <= 3 {
            // A power in small characteristic is made of such products alone.
            if g.len() > 1 << 10 {
                poll();
            }
            return self.sum(f.terms().map(|(m, c)| self.mul_term(g, m, c)));
        }
        let ((f_low, f_high), (g_low, g_high)) = (f.exponent_bounds(), g.exponent_bounds());
        let (low, high) = (monomial::mul(&f_low, &g_low), monomial::mul(&f_high, &g_high));
        let Some(packing) = Packing::new(&low, &high) else {
            return self.multiply_by_hashing(f, g);
        };
        let words = [packing.pack(f, &f_low), packing.pack(g, &g_low)];
        let chunks = |window| count_chunks(&words[0], window) * count_chunks(&words[1], window);
        let window = packing.window((f.len() * g.len()) as u64, chunks);
        let (base, factors) = (self.base(), Factors { words, window });
        let mut product = self.zero();
        let mut emit = |word, c| {
            if !base.is_zero(&c) {
                product.push(&packing.unpack(word, &low), c);
            }
        };
        if let Some(words) = base.as_words() {
            let lift = |h: &Poly<R::Elem>| Scaled {
                numerators: h.coefficients().iter().map(|c| (words.to_word)(c).into()).collect(),
                denominator: Integer::ONE,
            };
            factors
                .multiply_integers(&[f, g].map(lift), &mut |word, c| emit(word, base.integer(&c)));
        } else if let Some(numbers) = base.as_numbers() {
            let scaled = [f, g].map(|h| numbers.scale(h.coefficients()));
            let denominator = &scaled[0].denominator * &scaled[1].denominator;
            factors.multiply_integers(&scaled, &mut |word, c| {
                emit(word, numbers.fraction(c, &denominator))
            });
        } else {
            let coefficient = |side: usize, i: usize| &[f, g][side].coefficients()[i];
            factors.multiply(coefficient, base.zero(), |sum, a, b| base.add_mul(sum, a, b), emit);
        }
        self.sorted_from_lex(product)
    }

    /// Puts terms in lex order, which is that of packed words, in the order of the ring.
    pub(super) fn sorted_from_lex(&self, f: Poly<R::Elem>) -> Poly<R::Elem> {
        if self.order().is_lex() { f } else { self.reorder(&f) }
    }

    fn multiply_by_hashing(&self, f: &Poly<R::Elem>, g: &Poly<R::Elem>) -> Poly<R::Elem> {
        let mut sums = FxHashMap::with_capacity_and_hasher(2 * g.len(), Default::default());
        for (m, a) in f.terms() {
            poll();
            for (n, b) in g.terms() {
                let sum = sums.entry(monomial::mul(m, n)).or_insert_with(|| self.base().zero());
                self.base().add_mul(sum, a, b);
            }
        }
        self.collect(sums)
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
        // In several variables, squaring costs more than multiplying by `f` each time [Fat74].
        (0..exponent).fold(self.one(), |power, _| {
            poll();
            self.mul(&power, f)
        })
    }
}
