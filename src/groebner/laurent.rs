//! A Laurent ring as an affine algebra: one more variable inverts the product of the others.

use super::Ideal;
use crate::arith::Ring;
use crate::poly::{AnyPoly, AnyPolyRing, Exponent, Monomial, MonomialOrder, monomial};

impl Ideal {
    /// The ideal whose quotient is the Laurent ring.
    pub fn presenting(laurent: &AnyPolyRing) -> Ideal {
        let n = laurent.variables() + 1;
        let ring = AnyPolyRing::new(laurent.base().clone(), MonomialOrder::grevlex(n));
        Ideal::new(&ring, vec![ring.sub(&ring.monomial(&vec![1; n]), &ring.one())])
    }
}

/// The monomial of the affine algebra that stands for a Laurent monomial.
pub fn to_affine(m: &[Exponent]) -> Monomial {
    let shift = -m.iter().copied().fold(0, Exponent::min);
    m.iter().chain(&[0]).map(|&e| monomial::checked((e + shift).into())).collect()
}

/// The inverse of [`to_affine`].
pub fn from_affine(m: &[Exponent]) -> Monomial {
    let (shift, rest) = m.split_last().expect("there is the inverting variable");
    rest.iter().map(|e| e - shift).collect()
}

/// A Laurent polynomial in `affine`, the ring of [`Ideal::presenting`].
pub fn affine_polynomial(affine: &AnyPolyRing, f: &AnyPoly) -> AnyPoly {
    affine.collect(f.terms().map(|(m, c)| (to_affine(m), c.clone())))
}
