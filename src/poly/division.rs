//! Division of polynomials, with and without remainder.

use std::collections::BTreeMap;

use super::order::OrderKey;
use super::packed::{Packing, count_chunks};
use super::packed_division::PackedDivision;
use super::{Exponent, Monomial, Poly, PolyRing, monomial};
use crate::arith::Ring;
use crate::control::poll;

/// A polynomial under division, whose leading term is taken off again and again.
struct Dividend<'a, R: Ring> {
    ring: &'a PolyRing<R>,
    terms: BTreeMap<OrderKey, (Monomial, R::Elem)>,
}

impl<'a, R: Ring> Dividend<'a, R> {
    fn new(ring: &'a PolyRing<R>, f: &Poly<R::Elem>) -> Self {
        let terms = f.terms().map(|(m, c)| (ring.order().key(m), (m.into(), c.clone()))).collect();
        Dividend { ring, terms }
    }

    fn pop(&mut self) -> Option<(Monomial, R::Elem)> {
        poll();
        std::iter::from_fn(|| self.terms.pop_last())
            .map(|(_, term)| term)
            .find(|(_, c)| !self.ring.base().is_zero(c))
    }

    /// Subtracts a term times all but the leading term of `g`.
    fn subtract_tail(&mut self, m: &[Exponent], c: &R::Elem, g: &Poly<R::Elem>) {
        let base = self.ring.base();
        let minus = base.neg(c);
        for (n, b) in g.terms().skip(1) {
            let product = monomial::mul(m, n);
            let entry = self.terms.entry(self.ring.order().key(&product));
            base.add_mul(&mut entry.or_insert_with(|| (product, base.zero())).1, &minus, b);
        }
    }
}

impl<R: Ring> PolyRing<R> {
    /// Quotients and a remainder in which no term can be reduced further. The remainder is the
    /// normal form if the divisors are a Groebner basis, over Z a strong one.
    pub fn divide_by_list(
        &self,
        f: &Poly<R::Elem>,
        divisors: &[Poly<R::Elem>],
    ) -> (Vec<Poly<R::Elem>>, Poly<R::Elem>) {
        let (mut quotients, mut remainder) = (vec![self.zero(); divisors.len()], self.zero());
        let mut dividend = Dividend::new(self, f);
        'terms: while let Some((m, mut c)) = dividend.pop() {
            for (g, quotient) in divisors.iter().zip(&mut quotients) {
                let Some((lead, b)) = g.terms().next() else { continue };
                if !monomial::divides(lead, &m) {
                    continue;
                }
                let (factor, rest) = self.base().quotient_remainder(&c, b);
                if !self.base().is_zero(&factor) {
                    let shift = monomial::div(&m, lead);
                    dividend.subtract_tail(&shift, &factor, g);
                    quotient.push(&shift, factor);
                    c = rest;
                    if self.base().is_zero(&c) {
                        continue 'terms;
                    }
                }
            }
            remainder.push(&m, c);
        }
        (quotients, remainder)
    }

    /// The remainder of [`Self::divide_by_list`].
    pub fn remainder(&self, f: &Poly<R::Elem>, divisors: &[Poly<R::Elem>]) -> Poly<R::Elem> {
        let mut leads = divisors.iter().filter_map(Poly::leading_monomial);
        if leads.any(|lead| f.monomials().any(|m| monomial::divides(lead, m))) {
            return self.divide_by_list(f, divisors).1;
        }
        f.clone()
    }

    pub(super) fn divide_exactly(
        &self,
        f: &Poly<R::Elem>,
        g: &Poly<R::Elem>,
    ) -> Option<Poly<R::Elem>> {
        let (lead, b) = g.terms().next()?;
        if f.is_zero() {
            return Some(self.zero());
        }
        // The quotient's exponents lie in a box, so a division that cannot work fails early.
        let ((f_low, f_high), (g_low, g_high)) = (f.exponent_bounds(), g.exponent_bounds());
        let (low, high) = (monomial::div(&f_low, &g_low), monomial::div(&f_high, &g_high));
        if !self.is_laurent() && low.iter().any(|&e| e < 0) {
            return None;
        }
        if !monomial::divides(&low, &high) {
            return None;
        }
        // Packing changes the leading term, which only a domain does not mind.
        if g.len() > 1
            && self.is_domain()
            && let Some(packing) = Packing::new(&f_low, &f_high)
        {
            let words = [packing.pack(f, &f_low), packing.pack(g, &g_low)];
            let work = (f.len() * g.len().min(8)) as u64;
            let window = packing.window(work, |window| count_chunks(&words[0], window));
            let division = PackedDivision { packing, words, window, low, high };
            return self.divide_packed(&division, f, g).map(|q| self.sorted_from_lex(q));
        }
        let inverse = self.base().inverse(b);
        let divide_term = |m: &[Exponent], c: &R::Elem| {
            let shift = monomial::div(m, lead);
            if !monomial::divides(&low, &shift) || !monomial::divides(&shift, &high) {
                return None;
            }
            match &inverse {
                Some(inverse) => Some((shift, self.base().mul(c, inverse))),
                None => Some((shift, self.base().divide(c, b)?)),
            }
        };
        let mut quotient = self.zero();
        if g.len() == 1 {
            for (m, c) in f.terms() {
                let (shift, factor) = divide_term(m, c)?;
                quotient.push(&shift, factor);
            }
            return Some(quotient);
        }
        let mut dividend = Dividend::new(self, f);
        while let Some((m, c)) = dividend.pop() {
            let (shift, factor) = divide_term(&m, &c)?;
            dividend.subtract_tail(&shift, &factor, g);
            quotient.push(&shift, factor);
        }
        Some(quotient)
    }
}
