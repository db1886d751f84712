//! The dynamic ring: one type for every ring of the language.

mod arithmetic;
mod coerce;
mod construct;
mod coordinates;
mod format;
mod reduction;
mod specialization;

use std::sync::Arc;

use parking_lot::Mutex;

use super::{AnyPoly, AnyPolyRing, Fraction, Fractions, Quotient, Series, SeriesRing};
use crate::arith::{Extension, GaloisField, Integer, PrimeField, Rational, Residues, Ring};
use crate::control::Rng;

pub use coordinates::{Combinations, Coordinates};
pub use reduction::{Reduction, rng_for_input};
pub use specialization::Specialization;

/// An element of an [`AnyRing`], which decides the variant.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Elem {
    /// Of `Prime` and `Galois`.
    Word(u32),
    /// Of `Integers` and `Residues`.
    Integer(Integer),
    Rational(Rational),
    /// Of `Extension`.
    Dense(Coordinates),
    /// Of `Polynomial` and `Quotient`.
    Poly(Arc<AnyPoly>),
    Fraction(Arc<Fraction>),
    Series(Arc<Series<Elem>>),
}

/// A handle to a ring. Rings that are unique up to names (Z, Q, Z/n, GF(q), cyclotomic and
/// quadratic fields, univariate polynomial and series rings) are equal when they are built alike;
/// any other only to itself.
#[derive(Clone)]
pub struct AnyRing(Arc<Data>);

struct Data {
    kind: RingKind,
    names: Mutex<Vec<String>>,
    /// The first variable of the workspace that held an algebraic extension.
    holder: std::sync::OnceLock<String>,
    /// The fields that a user has embedded, each with the image of its generator.
    subfields: Mutex<Vec<(AnyRing, Elem)>>,
}

pub enum RingKind {
    Integers,
    Rationals,
    Prime(PrimeField),
    /// Z/n, and GF(p) for a large p. The flag says that it was asked for as a field.
    Residues(Residues, bool),
    Galois(GaloisField),
    Extension(Extension<AnyRing>, ExtensionKind),
    /// Polynomials or Laurent polynomials. The flag marks Magma's univariate rings.
    Polynomial(AnyPolyRing, bool),
    /// With the polynomial ring that it is a quotient of.
    Quotient(Quotient, AnyRing),
    /// With the polynomial or Laurent ring that it is the field of fractions of.
    Fractions(Fractions, AnyRing),
    Series(SeriesRing<AnyRing>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ExtensionKind {
    /// Q with a root of unity of this order.
    Cyclotomic(u32),
    /// Q with the square root of this squarefree integer.
    Quadratic(Integer),
    /// GF(q), where q is too large for tables.
    LargeFinite,
    /// On a polynomial of the user's.
    General,
}

impl PartialEq for AnyRing {
    fn eq(&self, other: &Self) -> bool {
        use RingKind::*;
        Arc::ptr_eq(&self.0, &other.0)
            || match (self.kind(), other.kind()) {
                (Integers, Integers) | (Rationals, Rationals) => true,
                (Prime(a), Prime(b)) => a == b,
                (Residues(a, a_field), Residues(b, b_field)) => a == b && a_field == b_field,
                (Galois(a), Galois(b)) => a == b,
                (Extension(a, kind), Extension(b, other_kind)) => {
                    *kind != ExtensionKind::General && kind == other_kind && a == b
                }
                (Polynomial(a, true), Polynomial(b, true)) => a == b,
                (Fractions(_, a), Fractions(_, b)) => a == b,
                (Series(a), Series(b)) => a == b,
                _ => false,
            }
    }
}

impl Eq for AnyRing {}

impl AnyRing {
    pub fn kind(&self) -> &RingKind {
        &self.0.kind
    }

    /// The ring that this one is built on: its coefficients, or its ground or prime field.
    pub fn base(&self) -> Option<AnyRing> {
        match self.kind() {
            RingKind::Galois(field) => Some(AnyRing::prime_field(PrimeField::new(field.p()))),
            RingKind::Extension(field, _) => Some(field.base().clone()),
            RingKind::Series(ring) => Some(ring.base().clone()),
            _ => self.polys().map(|polys| polys.base().clone()),
        }
    }

    /// The polynomials of a polynomial or Laurent ring, the representatives of a quotient, or the
    /// numerators of a function field.
    pub fn polys(&self) -> Option<&AnyPolyRing> {
        match self.kind() {
            RingKind::Polynomial(polys, _) => Some(polys),
            RingKind::Quotient(ring, _) => Some(ring.polys()),
            RingKind::Fractions(field, _) => Some(field.polys()),
            _ => None,
        }
    }

    pub fn as_prime_field(&self) -> Option<PrimeField> {
        if let RingKind::Prime(field) = self.kind() { Some(*field) } else { None }
    }

    pub fn is_integers(&self) -> bool {
        matches!(self.kind(), RingKind::Integers)
    }

    pub fn is_rationals(&self) -> bool {
        matches!(self.kind(), RingKind::Rationals)
    }

    /// Whether this is Q or a tower of algebraic extensions of Q.
    pub fn is_number_field(&self) -> bool {
        match self.kind() {
            RingKind::Extension(field, _) => field.base().is_number_field(),
            _ => self.is_rationals(),
        }
    }

    pub fn is_univariate(&self) -> bool {
        match self.kind() {
            RingKind::Polynomial(_, univariate) => *univariate,
            RingKind::Quotient(_, source) | RingKind::Fractions(_, source) => {
                source.is_univariate()
            }
            _ => false,
        }
    }

    /// The number of elements of Z/n or of a finite field.
    pub fn size(&self) -> Option<Integer> {
        match self.kind() {
            RingKind::Prime(_) | RingKind::Residues(..) => Some(self.characteristic()),
            RingKind::Galois(field) => Some(field.size().into()),
            RingKind::Extension(field, _) => Some(field.base().size()?.pow(field.degree() as u64)),
            _ => None,
        }
    }

    /// The element with the given number below [`Self::size`]; number 0 is zero, and 1 is one.
    pub fn nth_element(&self, index: &Integer) -> Elem {
        match self.kind() {
            RingKind::Galois(field) => Elem::Word(index.mod_u32(field.size())),
            RingKind::Extension(field, _) if let Some(radix) = field.base().size() => {
                let rests = std::iter::successors(Some(index.clone()), |rest| Some(rest / &radix));
                let digit = |rest: Integer| field.base().nth_element(&(rest % &radix));
                field.reduce(rests.take(field.degree()).map(digit).collect()).into()
            }
            _ => self.integer(index),
        }
    }

    /// A uniform element of a finite ring, and otherwise an integer below `bound`.
    pub fn random(&self, bound: u64, rng: &mut Rng) -> Elem {
        match (self.size(), self.base()) {
            (Some(size), _) => self.nth_element(&size.random_below(rng)),
            (None, Some(base)) => self.constant(base.random(bound, rng)),
            (None, None) => self.integer(&Integer::from(bound).random_below(rng)),
        }
    }

    /// How many generators can be named.
    pub fn generator_count(&self) -> usize {
        self.polys().map_or(usize::from(self.base().is_some()), AnyPolyRing::variables)
    }

    /// Counted from 0. Z, Q and Z/n have the generator 1.
    pub fn generator(&self, index: usize) -> Elem {
        match self.kind() {
            RingKind::Galois(field) => Elem::Word(field.exp(1)),
            RingKind::Extension(field, _) => field.generator().into(),
            RingKind::Series(ring) => {
                ring.series(vec![ring.base().zero(), ring.base().one()], None).into()
            }
            _ => self.polys().map_or_else(|| self.one(), |p| self.polynomial(p.variable(index))),
        }
    }

    pub fn generators(&self) -> Vec<Elem> {
        (0..self.generator_count()).map(|i| self.generator(i)).collect()
    }

    /// The element that a polynomial of [`Self::polys`] stands for.
    pub fn polynomial(&self, f: AnyPoly) -> Elem {
        match self.kind() {
            RingKind::Quotient(ring, _) => ring.reduce(&f).into(),
            RingKind::Fractions(field, _) => field.polynomial(&f).into(),
            _ => f.into(),
        }
    }

    /// The image of an element of [`Self::base`].
    pub fn constant(&self, c: Elem) -> Elem {
        match self.kind() {
            RingKind::Galois(_) => self.int(c.word().into()),
            RingKind::Extension(field, _) => field.reduce(vec![c]).into(),
            RingKind::Series(ring) => ring.series(vec![c], None).into(),
            _ => match self.polys() {
                Some(polys) => self.polynomial(polys.constant(c)),
                None => c,
            },
        }
    }

    /// The element of [`Self::base`] that `a` is, if any.
    pub fn as_constant(&self, a: &Elem) -> Option<Elem> {
        let only = |coefficients: &[Elem], base: &AnyRing| match coefficients {
            [] => Some(base.zero()),
            [c] => Some(c.clone()),
            _ => None,
        };
        match self.kind() {
            RingKind::Galois(field) => field.residue(a.word()).map(Elem::Word),
            RingKind::Extension(field, _) => only(&a.dense(), field.base()),
            RingKind::Series(ring) => only(&a.series().coefficients, ring.base()),
            RingKind::Fractions(field, _) => {
                let (polys, Fraction { numerator, denominator }) = (field.polys(), a.fraction());
                polys
                    .base()
                    .divide(&polys.as_constant(numerator)?, &polys.as_constant(denominator)?)
            }
            _ => self.polys()?.as_constant(a.poly()),
        }
    }

    /// The coordinates over [`Self::base`] of an element of an extension field, in the power basis.
    pub fn coordinates(&self, a: &Elem) -> Vec<Elem> {
        match self.kind() {
            RingKind::Galois(field) => field.coordinates(a.word()).map(Elem::Word).collect(),
            RingKind::Extension(field, _) => {
                let mut coordinates = a.dense().into_owned();
                coordinates.resize(field.degree(), field.base().zero());
                coordinates
            }
            _ => vec![a.clone()],
        }
    }

    /// The polynomial with these coefficients in [`Self::base`], at the first generator.
    pub fn at_generator(&self, coefficients: &[Elem]) -> Elem {
        if let RingKind::Extension(field, _) = self.kind() {
            return field.reduce(coefficients.to_vec()).into();
        }
        let x = self.generator(0);
        let horner = |sum, c: &Elem| self.add(&self.mul(&sum, &x), &self.constant(c.clone()));
        coefficients.iter().rev().fold(self.zero(), horner)
    }

    /// The monic polynomial over [`Self::base`] that defines an extension field.
    pub fn defining_polynomial(&self) -> Option<Vec<Elem>> {
        match self.kind() {
            RingKind::Galois(field) => Some(field.modulus().iter().map(|&c| c.into()).collect()),
            RingKind::Extension(field, _) => Some(field.modulus().to_vec()),
            _ => None,
        }
    }
}
