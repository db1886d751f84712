//! The ring that a group acts on, as a quotient of a polynomial ring.

use itertools::Itertools;

use crate::arith::Ring;
use crate::groebner::Ideal;
use crate::poly::{AnyPoly, AnyPolyRing, Exponent, joint_ring};

#[derive(Clone)]
pub struct AffineAlgebra {
    /// The polynomials that users see, which may be Laurent polynomials.
    polys: AnyPolyRing,
    /// For a Laurent ring it has twice the variables, the inverses last.
    space: Ideal,
}

/// The greatest sum of the absolute values of the exponents of a term. It stands for the degree
/// where there is no grading.
pub fn size(f: &AnyPoly) -> u64 {
    f.monomials().map(|m| m.iter().map(|e| u64::from(e.unsigned_abs())).sum()).max().unwrap_or(0)
}

impl AffineAlgebra {
    /// A polynomial or Laurent ring.
    pub fn free(polys: &AnyPolyRing) -> Self {
        if !polys.is_laurent() {
            return AffineAlgebra::modulo(Ideal::new(polys, vec![]));
        }
        let n = polys.variables();
        let doubled = joint_ring(polys.base(), 0, 2 * n);
        let product = |i: usize| doubled.mul(&doubled.variable(i), &doubled.variable(n + i));
        let relations = (0..n).map(|i| doubled.sub(&product(i), &doubled.one())).collect();
        AffineAlgebra { polys: polys.clone(), space: Ideal::new(&doubled, relations) }
    }

    /// A quotient of a polynomial ring, or a Laurent ring by its zero ideal.
    pub fn modulo(ideal: Ideal) -> Self {
        if ideal.ring().is_laurent() {
            return AffineAlgebra::free(ideal.ring());
        }
        AffineAlgebra { polys: ideal.ring().clone(), space: ideal }
    }

    pub fn polys(&self) -> &AnyPolyRing {
        &self.polys
    }

    pub fn space(&self) -> &Ideal {
        &self.space
    }

    /// A user's polynomial in the ring of the space.
    pub fn lift(&self, f: &AnyPoly) -> AnyPoly {
        if !self.polys.is_laurent() {
            return f.clone();
        }
        let split = |m: &[Exponent]| {
            m.iter().map(|&e| e.max(0)).chain(m.iter().map(|&e| (-e).max(0))).collect_vec()
        };
        self.space.ring().collect(f.terms().map(|(m, c)| (split(m), c.clone())))
    }

    /// The way back from [`Self::lift`].
    pub fn lower(&self, f: AnyPoly) -> AnyPoly {
        if !self.polys.is_laurent() {
            return f;
        }
        let n = self.polys.variables();
        let join = |m: &[Exponent]| (0..n).map(|i| m[i] - m[n + i]).collect_vec();
        self.polys.collect(f.terms().map(|(m, c)| (join(m), c.clone())))
    }

    pub fn lower_all(&self, polys: Vec<AnyPoly>) -> Vec<AnyPoly> {
        polys.into_iter().map(|f| self.lower(f)).collect()
    }
}
