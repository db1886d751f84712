//! Exact division on packed monomials, with sums in machine words where they fit.

use super::packed::{Chunks, Packing, Window};
use super::{Monomial, Poly, PolyRing, monomial};
use crate::arith::{Dense, Integer, Integers, PrimeField, Ring, convolve};

/// A dividend and a divisor, and the box in which their quotient lies.
pub struct PackedDivision {
    pub packing: Packing,
    pub words: [Vec<(u64, usize)>; 2],
    pub window: u64,
    pub low: Monomial,
    pub high: Monomial,
}

impl PackedDivision {
    /// `over_lead` takes a sum to minus its quotient by the leading coefficient: `Some(None)` if
    /// that is zero, and `None` if there is none. The result is minus the quotient.
    fn run<C: Clone, S: Clone + PartialEq>(
        &self,
        (dividend, divisor): (impl Fn(usize) -> S, impl Fn(usize) -> C),
        zero: S,
        add_mul: impl Fn(&mut S, &C, &C),
        mut over_lead: impl FnMut(S) -> Option<Option<C>>,
    ) -> Option<Poly<C>> {
        let f = Chunks::new(&self.words[0], self.window, dividend);
        let g = Chunks::new(&self.words[1], self.window, divisor);
        let mut quotient = Poly::zero(self.low.len());
        Window::new(self.window, zero, add_mul).divide(f, &g, |word, sum| {
            let Some(c) = over_lead(sum)? else { return Some(None) };
            let m = self.packing.unpack(word?, &self.low);
            monomial::divides(&m, &self.high).then(|| quotient.push(&m, c.clone()))?;
            Some(Some(c))
        })?;
        Some(quotient)
    }

    /// Whether the vector kernel on dense rows is the faster way.
    fn is_long_and_dense(&self) -> bool {
        let [f, g] = &self.words;
        g.len() > 256
            && f.len() > g.len() + 256
            && g[0].0 < 2 * g.len() as u64
            && f[0].0 < 2 * f.len() as u64
    }

    fn dense<C: Clone + Default>(&self, side: usize, coefficient: impl Fn(usize) -> C) -> Vec<C> {
        let mut all = vec![C::default(); self.words[side][0].0 as usize + 1];
        self.words[side].iter().for_each(|&(word, i)| all[word as usize] = coefficient(i));
        all
    }

    /// The polynomial with these coefficients for its words, if it lies in the quotient's box.
    fn sparse<C: Default + PartialEq>(&self, dense: Vec<C>) -> Option<Poly<C>> {
        let mut f = Poly::zero(self.low.len());
        for (word, c) in dense.into_iter().enumerate().rev().filter(|(_, c)| *c != C::default()) {
            let m = self.packing.unpack(word as u64, &self.low);
            monomial::divides(&m, &self.high).then(|| f.push(&m, c))?;
        }
        Some(f)
    }

    /// Minus the quotient, if one prime determines it, as a product then shows.
    fn guess_in_integers(&self, f: &[Integer], g: &[Integer], bits: u64) -> Option<Poly<Integer>> {
        let field = PrimeField::new(PrimeField::BOUND - 1);
        let (polys, [f, g]) =
            (Dense(field), [0, 1].map(|side| self.dense(side, |i| [f, g][side][i].clone())));
        let [top, bottom] =
            [&f, &g].map(|h| polys.trim(h.iter().map(|c| field.integer(c)).collect()));
        let lift = |c: u32| Integer::from(c).mod_symmetric(&field.p().into());
        let quotient: Vec<_> = polys.divide(&top, &bottom)?.into_iter().map(lift).collect();
        let bits =
            bits + quotient.iter().map(Integer::bits).max()? + u64::from(g.len().ilog2()) + 1;
        (convolve(&quotient, &g, bits)? == f).then_some(())?;
        self.sparse(Dense(Integers).neg(&quotient))
    }

    fn lead(&self) -> usize {
        self.words[1][0].1
    }

    fn run_in_ring<R: Ring>(
        &self,
        ring: &R,
        f: &[R::Elem],
        g: &[R::Elem],
    ) -> Option<Poly<R::Elem>> {
        let minus_lead = ring.neg(&g[self.lead()]);
        let inverse = ring.inverse(&minus_lead);
        let over_lead = |sum| match &inverse {
            Some(inverse) => Some(Some(ring.mul(&sum, inverse))),
            None => ring.divide(&sum, &minus_lead).map(Some),
        };
        let add_mul = |sum: &mut R::Elem, a: &R::Elem, b: &R::Elem| ring.add_mul(sum, a, b);
        self.run(
            (|i: usize| f[i].clone(), |i: usize| g[i].clone()),
            ring.zero(),
            add_mul,
            over_lead,
        )
    }

    fn run_in_integers(&self, f: &[Integer], g: &[Integer]) -> Option<Poly<Integer>> {
        let bits = |all: &[Integer]| all.iter().map(Integer::bits).max().unwrap_or(0);
        if self.is_long_and_dense()
            && let Some(quotient) = self.guess_in_integers(f, g, bits(g))
        {
            return Some(quotient);
        }
        if bits(f) <= 125 && bits(g) < 64 {
            // A sum has at most one product for each term of the divisor.
            let limit = 1u128 << (124 - bits(g) - u64::from(g.len().ilog2())).min(62);
            let (word, mut overflows) = (|i: usize| g[i].to_i64().expect("it fits"), false);
            let lead = i128::from(word(self.lead()));
            let over_lead = |sum: i128| {
                let quotient = sum / lead;
                overflows = quotient.unsigned_abs() > limit;
                (!overflows && quotient * lead == sum).then(|| Some(-quotient as i64))
            };
            let wide = |i: usize| match &f[i] {
                Integer::Small(n) => i128::from(*n),
                Integer::Big(n) => i128::try_from(&**n).expect("it fits"),
            };
            let quotient = self.run((wide, word), 0, add_wide, over_lead);
            if !overflows {
                return Some(quotient?.map_nonzero(|&c| c.into()));
            }
        }
        self.run_in_ring(&Integers, f, g)
    }
}

#[inline]
fn add_wide(sum: &mut i128, a: &i64, b: &i64) {
    *sum += i128::from(*a) * i128::from(*b);
}

impl<R: Ring> PolyRing<R> {
    /// The quotient, with its terms in lex order.
    pub(super) fn divide_packed(
        &self,
        division: &PackedDivision,
        f: &Poly<R::Elem>,
        g: &Poly<R::Elem>,
    ) -> Option<Poly<R::Elem>> {
        let (base, f, g) = (self.base(), f.coefficients(), g.coefficients());
        if let Some(words) = base.as_words() {
            let (field, word) = (words.field, words.to_word);
            if division.is_long_and_dense() {
                let [f, g] = [0, 1].map(|side| division.dense(side, |i| word(&[f, g][side][i])));
                let quotient = division.sparse(Dense(field).divide(&f, &g)?)?;
                return Some(quotient.map_nonzero(|&c| (words.from_word)(c)));
            }
            let factor = field.neg(&field.inverse(&word(&g[division.lead()]))?);
            let over_lead = |sum: i128| {
                let high = u64::from(field.reduce((sum >> 32) as u64)) << 32;
                let residue = field.reduce(high | u64::from(sum as u32));
                Some((residue != 0).then(|| field.mul(&residue, &factor).into()))
            };
            let inputs = (|i: usize| word(&f[i]).into(), |i: usize| word(&g[i]).into());
            let quotient = division.run(inputs, 0, add_wide, over_lead)?;
            return Some(quotient.map_nonzero(|&c| (words.from_word)(field.neg(&(c as u32)))));
        }
        let Some(numbers) = base.as_numbers() else {
            return Some(division.run_in_ring(base, f, g)?.map_nonzero(|c| base.neg(c)));
        };
        let (f, mut g) = (numbers.scale(f), numbers.scale(g));
        let mut denominator = f.denominator;
        if base.is_field() {
            // By Gauss's lemma, the quotient by a primitive polynomial has no denominators.
            let content = g
                .numerators
                .iter()
                .fold(Integer::ZERO, |d, c| if d.is_one() { d } else { d.gcd(c) });
            g.numerators.iter_mut().for_each(|c| *c = &*c / &content);
            denominator *= &content;
        }
        let (quotient, factor) =
            (division.run_in_integers(&f.numerators, &g.numerators)?, -g.denominator);
        Some(quotient.map_nonzero(|c| numbers.fraction(c * &factor, &denominator)))
    }
}
