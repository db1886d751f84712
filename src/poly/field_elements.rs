//! An element of an algebraic extension, as seen from the field below.

use super::{AnyRing, Elem, ExtensionKind, RingKind};
use crate::arith::{Integer, Ring};
use crate::control::{Error, Result};
use crate::linalg::Matrix;

impl AnyRing {
    /// The common denominator of the coordinates over Q, for an element of a number field.
    pub fn coordinate_denominator(&self, a: &Elem) -> Integer {
        let Some(base) = self.base() else { return a.rational().denominator().clone() };
        self.coordinates(a).iter().fold(Integer::ONE, |d, c| d.lcm(&base.coordinate_denominator(c)))
    }

    /// The matrix of multiplication by `a`, over the base of a field that has this degree over it.
    pub fn multiplication_matrix(&self, a: &Elem, degree: usize) -> Matrix<Elem> {
        let multiples =
            std::iter::successors(Some(a.clone()), |b| Some(self.mul(b, &self.generator(0))));
        Matrix::from_rows(degree, multiples.take(degree).map(|b| self.coordinates(&b)))
    }

    /// The image under the automorphism that raises the root of unity to the power `k`. With
    /// `k = -1` this is complex conjugation, which a quadratic field has too.
    pub fn galois_image(&self, a: &Elem, k: i64) -> Result<Elem> {
        let image =
            match self.kind() {
                RingKind::Integers | RingKind::Rationals => return Ok(a.clone()),
                RingKind::Extension(_, ExtensionKind::Cyclotomic(n)) => {
                    if !Integer::from(k).gcd(&(*n).into()).is_one() {
                        return Err(Error::invalid(format!("the power must be coprime to {n}")));
                    }
                    self.pow(&self.generator(0), k.rem_euclid((*n).into()) as u64)
                }
                RingKind::Extension(_, ExtensionKind::Quadratic(d)) if k == -1 => {
                    if d.is_negative() { self.neg(&self.generator(0)) } else { self.generator(0) }
                }
                _ => return Err(Error::unsupported(format!("conjugation in {}", self.brief()))),
            };
        let horner = |sum, c: &Elem| self.add(&self.mul(&sum, &image), &self.constant(c.clone()));
        Ok(self.coordinates(a).iter().rfold(self.zero(), horner))
    }
}
