//! Exact division on packed monomials, with sums in machine words where they fit.

use super::packed::{Chunks, Packing, Window};
use super::{Monomial, Poly, PolyRing, monomial};
use crate::arith::{Integer, Integers, Ring};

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
