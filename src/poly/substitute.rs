//! Evaluation of polynomials at points of any ring.

use super::{Exponent, Poly, PolyRing};
use crate::arith::Ring;
use crate::control::poll;
use crate::linalg::Matrix;

impl<E> Poly<E> {
    /// The value in `target` at `point`, with the coefficients taken there by `embed`; `None` if a
    /// negative exponent meets a non-unit.
    ///
    /// Horner's rule, one variable after another: each product has an entry of the point as one
    /// factor, which is what keeps a substitution of polynomials cheap.
    pub fn evaluate<T: Ring>(
        &self,
        target: &T,
        point: &[T::Elem],
        embed: impl Fn(&E) -> T::Elem,
    ) -> Option<T::Elem> {
        horner(target, point, &embed, &self.lex_terms(), 0)
    }

    /// The terms in decreasing lex order.
    fn lex_terms(&self) -> Vec<(&[Exponent], &E)> {
        let mut terms: Vec<_> = self.terms().collect();
        terms.sort_by(|a, b| b.0.cmp(a.0));
        terms
    }
}

/// The terms are in decreasing lex order, and agree in the variables before `first`, which are
/// left out of the value.
fn horner<E, T: Ring>(
    target: &T,
    point: &[T::Elem],
    embed: &dyn Fn(&E) -> T::Elem,
    terms: &[(&[Exponent], &E)],
    first: usize,
) -> Option<T::Elem> {
    let ([top, ..], [.., bottom]) = (terms, terms) else { return Some(target.zero()) };
    let Some(i) = (first..point.len()).find(|&i| top.0[i] != 0 || bottom.0[i] != 0) else {
        return Some(embed(top.1));
    };
    let raise = |value: T::Elem, exponent: Exponent| match exponent {
        0 => Some(value),
        1 => Some(target.mul(&value, &point[i])),
        _ => Some(target.mul(&value, &target.pow_signed(&point[i], &exponent.into())?)),
    };
    if terms.len() > 16 {
        poll();
    }
    let (mut value, mut exponent) = (None, 0);
    for group in terms.chunk_by(|a, b| a.0[i] == b.0[i]) {
        let part = horner(target, point, embed, group, i + 1)?;
        value = Some(match value {
            Some(value) => target.add(&raise(value, exponent - group[0].0[i])?, &part),
            None => part,
        });
        exponent = group[0].0[i];
    }
    raise(value?, exponent)
}

impl<R: Ring> PolyRing<R> {
    /// The value at a point of the base ring.
    pub fn value_at(&self, f: &Poly<R::Elem>, point: &[R::Elem]) -> Option<R::Elem> {
        f.evaluate(self.base(), point, Clone::clone)
    }

    /// `f`, of any polynomial ring over the same base, with its variables replaced by polynomials
    /// of this one. Variables with negative exponents must go to units.
    pub fn substitute(&self, f: &Poly<R::Elem>, images: &[Poly<R::Elem>]) -> Poly<R::Elem> {
        f.evaluate(self, images, |c| self.constant(c.clone())).expect("the images are units")
    }

    /// `f` with variable `i` replaced by the linear form in row `i`.
    pub fn substitute_linear(&self, f: &Poly<R::Elem>, matrix: &Matrix<R::Elem>) -> Poly<R::Elem> {
        let images: Vec<_> = matrix.iter_rows().map(|row| self.linear_form(row)).collect();
        self.substitute(f, &images)
    }
}
