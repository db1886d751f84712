//! Classical polynomials from their recurrences, and the S-polynomial.

use super::{Poly, PolyRing, monomial};
use crate::arith::{Dense, Rational, Rationals, Ring};
use crate::control::{claim, poll};

#[derive(Clone, Copy)]
pub enum Orthogonal {
    ChebyshevFirst,
    Legendre,
    /// The physicists' polynomials.
    Hermite,
}

impl Orthogonal {
    /// The a and b in p(n + 1) = a x p(n) - b p(n - 1).
    fn recurrence(self, n: i64) -> [Rational; 2] {
        match self {
            Orthogonal::ChebyshevFirst if n == 0 => [1.into(), 0.into()],
            Orthogonal::ChebyshevFirst => [2.into(), 1.into()],
            Orthogonal::Legendre => [2 * n + 1, n].map(|c| Rational::new(c.into(), (n + 1).into())),
            Orthogonal::Hermite => [2.into(), (2 * n).into()],
        }
    }

    /// From the constant up.
    pub fn coefficients(self, degree: u32) -> Vec<Rational> {
        claim(f64::from(degree).powi(2) * 4.0, "this polynomial");
        let ring = Dense(Rationals);
        let (mut before, mut last) = (ring.zero(), ring.one());
        for n in 0..degree {
            poll();
            let [a, b] = self.recurrence(n.into());
            let shifted = [vec![Rational::ZERO], ring.scale(&last, &a)].concat();
            (last, before) = (ring.sub(&shifted, &ring.scale(&before, &b)), last);
        }
        last
    }
}

impl<R: Ring> PolyRing<R> {
    /// The combination of two non-zero polynomials over a field that cancels their monic leading terms.
    pub fn s_polynomial(&self, f: &Poly<R::Elem>, g: &Poly<R::Elem>) -> Poly<R::Elem> {
        let lcm = monomial::lcm(f.monomial(0), g.monomial(0));
        let raised = |h: &Poly<R::Elem>| {
            self.mul_term(
                &self.normalize(h),
                &monomial::div(&lcm, h.monomial(0)),
                &self.base().one(),
            )
        };
        self.sub(&raised(f), &raised(g))
    }
}
