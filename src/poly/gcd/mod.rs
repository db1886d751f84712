//! Greatest common divisors of polynomials.

use super::{AnyPoly, AnyPolyRing, monomial};
use crate::arith::{Dense, Ring};

/// The normalized gcd, over a base ring that has gcds.
pub fn gcd(ring: &AnyPolyRing, f: &AnyPoly, g: &AnyPoly) -> AnyPoly {
    let base = ring.base();
    if f.is_zero() || g.is_zero() {
        return ring.normalize(if f.is_zero() { g } else { f });
    }
    if f.len() == 1 || g.len() == 1 {
        let coefficients = f.coefficients().iter().chain(g.coefficients());
        let content = coefficients.fold(base.zero(), |content, c| base.gcd(&content, c));
        return ring.term(&monomial::gcd(&f.exponent_bounds().0, &g.exponent_bounds().0), content);
    }
    let used: Vec<usize> =
        (0..ring.variables()).filter(|&i| f.involves(i) || g.involves(i)).collect();
    let x = used[0];
    if used.len() == 1 && base.is_field() {
        let dense = Dense(base.clone()).gcd(&ring.to_dense(f, x), &ring.to_dense(g, x));
        return ring.univariate(&dense, x);
    }
    let split = |f: &AnyPoly| {
        let content = ring.split_by(f, x).iter().fold(ring.zero(), |d, (_, c)| gcd(ring, &d, c));
        (ring.divide(f, &content).unwrap_or_else(|| ring.zero()), content)
    };
    let ((mut f, f_content), (mut g, g_content)) = (split(f), split(g));
    while let Some((degree, lead)) = ring.split_by(&g, x).into_iter().next() {
        while let Some((d, top)) = ring.split_by(&f, x).into_iter().next().filter(|t| t.0 >= degree)
        {
            let shifted = ring.mul(&top, &ring.pow(&ring.variable(x), (d - degree) as u64));
            f = ring.sub(&ring.mul(&f, &lead), &ring.mul(&g, &shifted));
        }
        (f, g) = (g, ring.normalize(&split(&f).0));
    }
    ring.normalize(&ring.mul(&f, &gcd(ring, &f_content, &g_content)))
}

/// `f` over the gcd of its coefficients as a polynomial in x.
pub fn primitive_part(ring: &AnyPolyRing, f: &AnyPoly, x: usize) -> AnyPoly {
    let content = ring.split_by(f, x).iter().fold(ring.zero(), |d, (_, c)| gcd(ring, &d, c));
    ring.exact_quotient(f, &content)
}
