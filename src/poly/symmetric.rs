//! Symmetric polynomials in terms of the elementary ones.

use itertools::Itertools;

use super::{Exponent, Monomial, MonomialOrder, Poly, PolyRing};
use crate::arith::Ring;
use crate::control::poll;

impl<R: Ring> PolyRing<R> {
    /// The sum of the products of k distinct variables.
    pub fn elementary_symmetric(&self, k: usize) -> Poly<R::Elem> {
        let n = self.variables();
        let product =
            |chosen: Vec<usize>| (0..n).map(|i| chosen.contains(&i).into()).collect::<Monomial>();
        self.collect(
            (0..n).combinations(k.min(n + 1)).map(|chosen| (product(chosen), self.base().one())),
        )
    }

    /// The polynomial that gives `f` at the elementary symmetric polynomials, if `f` is symmetric.
    pub fn in_elementary_symmetric(&self, f: &Poly<R::Elem>) -> Option<Poly<R::Elem>> {
        let n = self.variables();
        let cycle = (0..n).map(|i| (i + 1) % n).collect_vec();
        let swap = (0..n).map(|i| if i < 2 && n > 1 { 1 - i } else { i }).collect_vec();
        [cycle, swap].iter().all(|places| self.rename(f, places) == *f).then_some(())?;
        let lex = self.with_order(MonomialOrder::lex(n));
        let (mut rest, mut terms) = (lex.reorder(f), Vec::new());
        while let Some((m, c)) = rest.leading_monomial().zip(rest.leading_coefficient()) {
            poll();
            let steps: Vec<Exponent> = (0..n).map(|i| m[i] - m.get(i + 1).unwrap_or(&0)).collect();
            let used = steps.iter().enumerate().filter(|(_, e)| **e > 0);
            let product = lex
                .product(used.map(|(i, &e)| lex.pow(&lex.elementary_symmetric(i + 1), e as u64)));
            terms.push((steps, c.clone()));
            rest = lex.sub(&rest, &lex.scale(&product, c));
        }
        Some(self.collect(terms))
    }
}
