//! The dynamic ring's arithmetic, which is that of the ring inside it.

use std::borrow::Cow;
use std::ops::Deref;
use std::sync::Arc;

use super::{AnyRing, Coordinates, Elem, RingKind};
use crate::arith::{Integer, Integers, Numbers, Rational, Rationals, Ring, Words};
use crate::poly::{self, AnyPoly, Fraction, Series};

/// The element type of one of the rings inside the dynamic one.
trait Variant: Into<Elem> {
    type Read<'a>: Deref<Target = Self>;

    fn of(a: &Elem) -> Self::Read<'_>;
}

macro_rules! variant {
    ($type:ty, $variant:ident, $accessor:ident, $wrap:expr) => {
        impl From<$type> for Elem {
            #[inline]
            fn from(a: $type) -> Elem {
                Elem::$variant($wrap(a))
            }
        }
        impl Variant for $type {
            type Read<'a> = &'a Self;

            #[inline]
            fn of(a: &Elem) -> &Self {
                let Elem::$variant(inner) = a else { wrong_ring(a) };
                inner
            }
        }
        variant!(@accessor $type, $accessor);
    };
    (@accessor $type:ty, word) => {
        impl Elem {
            #[inline]
            pub fn word(&self) -> u32 {
                *u32::of(self)
            }
        }
    };
    (@accessor $type:ty, $accessor:ident) => {
        impl Elem {
            /// The data inside, for a caller that knows the ring.
            #[inline]
            pub fn $accessor(&self) -> &$type {
                <$type>::of(self)
            }
        }
    };
}
variant!(u32, Word, word, std::convert::identity);
variant!(Integer, Integer, integer, std::convert::identity);
variant!(Rational, Rational, rational, std::convert::identity);
variant!(AnyPoly, Poly, poly, Arc::new);
variant!(Fraction, Fraction, fraction, Arc::new);
variant!(Series<Elem>, Series, series, Arc::new);

impl From<Vec<Elem>> for Elem {
    #[inline]
    fn from(a: Vec<Elem>) -> Elem {
        Elem::Dense(Coordinates::Own(Arc::new(a)))
    }
}

impl Variant for Vec<Elem> {
    type Read<'a> = Cow<'a, Self>;

    #[inline]
    fn of(a: &Elem) -> Cow<'_, Self> {
        let Elem::Dense(coordinates) = a else { wrong_ring(a) };
        coordinates.get()
    }
}

impl Elem {
    /// The coordinates, for a caller that knows that the ring is an extension.
    #[expect(clippy::owned_cow, reason = "the extension's arithmetic takes its own element type")]
    pub fn dense(&self) -> Cow<'_, Vec<Elem>> {
        Vec::of(self)
    }
}

#[cold]
fn wrong_ring(a: &Elem) -> ! {
    panic!("{a:?} was used in a ring that it does not belong to")
}

/// The data of an element of the ring inside.
fn of<R: Ring<Elem: Variant>>(_: &R, a: &Elem) -> impl Deref<Target = R::Elem> {
    R::Elem::of(a)
}

macro_rules! inside {
    ($self:ident, $ring:ident => $body:expr) => {
        match $self.kind() {
            RingKind::Integers => {
                let $ring = &Integers;
                $body
            }
            RingKind::Rationals => {
                let $ring = &Rationals;
                $body
            }
            RingKind::Prime($ring) => $body,
            RingKind::Residues($ring, _) => $body,
            RingKind::Galois($ring) => $body,
            RingKind::Extension($ring, _) => $body,
            RingKind::Polynomial($ring, _) => $body,
            RingKind::Quotient($ring, _) => $body,
            RingKind::Fractions($ring, _) => $body,
            RingKind::Series($ring) => $body,
        }
    };
}

impl Ring for AnyRing {
    type Elem = Elem;

    fn zero(&self) -> Elem {
        inside!(self, ring => ring.zero().into())
    }
    fn one(&self) -> Elem {
        inside!(self, ring => ring.one().into())
    }
    fn integer(&self, n: &Integer) -> Elem {
        inside!(self, ring => ring.integer(n).into())
    }
    fn is_zero(&self, a: &Elem) -> bool {
        inside!(self, ring => ring.is_zero(&of(ring, a)))
    }
    fn is_one(&self, a: &Elem) -> bool {
        inside!(self, ring => ring.is_one(&of(ring, a)))
    }
    fn add(&self, a: &Elem, b: &Elem) -> Elem {
        inside!(self, ring => ring.add(&of(ring, a), &of(ring, b)).into())
    }
    fn add_assign(&self, sum: &mut Elem, a: &Elem) {
        match (self.kind(), sum) {
            (RingKind::Integers, Elem::Integer(sum)) => *sum += a.integer(),
            (_, sum) => *sum = self.add(sum, a),
        }
    }
    fn add_mul(&self, sum: &mut Elem, a: &Elem, b: &Elem) {
        match (self.kind(), sum) {
            (RingKind::Prime(field), Elem::Word(sum)) => field.add_mul(sum, u32::of(a), u32::of(b)),
            (RingKind::Integers, Elem::Integer(sum)) => {
                Integers.add_mul(sum, a.integer(), b.integer())
            }
            (RingKind::Rationals, Elem::Rational(sum)) => {
                Rationals.add_mul(sum, a.rational(), b.rational())
            }
            (_, sum) => *sum = self.add(sum, &self.mul(a, b)),
        }
    }
    fn sub(&self, a: &Elem, b: &Elem) -> Elem {
        inside!(self, ring => ring.sub(&of(ring, a), &of(ring, b)).into())
    }
    fn neg(&self, a: &Elem) -> Elem {
        inside!(self, ring => ring.neg(&of(ring, a)).into())
    }
    fn mul(&self, a: &Elem, b: &Elem) -> Elem {
        inside!(self, ring => ring.mul(&of(ring, a), &of(ring, b)).into())
    }
    fn pow(&self, a: &Elem, exponent: u64) -> Elem {
        inside!(self, ring => ring.pow(&of(ring, a), exponent).into())
    }
    fn pow_signed(&self, a: &Elem, exponent: &Integer) -> Option<Elem> {
        inside!(self, ring => ring.pow_signed(&of(ring, a), exponent).map(Into::into))
    }
    fn inverse(&self, a: &Elem) -> Option<Elem> {
        inside!(self, ring => ring.inverse(&of(ring, a)).map(Into::into))
    }
    fn divide(&self, a: &Elem, b: &Elem) -> Option<Elem> {
        inside!(self, ring => ring.divide(&of(ring, a), &of(ring, b)).map(Into::into))
    }
    fn quotient_remainder(&self, a: &Elem, b: &Elem) -> (Elem, Elem) {
        inside!(self, ring => {
            let (quotient, remainder) = ring.quotient_remainder(&of(ring, a), &of(ring, b));
            (quotient.into(), remainder.into())
        })
    }
    fn normalizing_unit(&self, a: &Elem) -> Elem {
        inside!(self, ring => ring.normalizing_unit(&of(ring, a)).into())
    }
    fn as_words(&self) -> Option<Words<Elem>> {
        Some(Words { field: self.as_prime_field()?, to_word: Elem::word, from_word: Elem::Word })
    }
    fn as_numbers(&self) -> Option<Numbers<Elem>> {
        static ONE: Integer = Integer::ONE;
        match self.kind() {
            RingKind::Integers => Some(Numbers {
                parts: |a| (a.integer(), &ONE),
                from_rational: |q| q.numerator().clone().into(),
            }),
            RingKind::Rationals => Some(Numbers {
                parts: |a| (a.rational().numerator(), a.rational().denominator()),
                from_rational: Elem::Rational,
            }),
            _ => None,
        }
    }
    fn characteristic(&self) -> Integer {
        inside!(self, ring => ring.characteristic())
    }
    fn is_field(&self) -> bool {
        inside!(self, ring => ring.is_field())
    }
    fn is_domain(&self) -> bool {
        inside!(self, ring => ring.is_domain())
    }
}

impl AnyRing {
    /// Whether [`Self::gcd`] works: in a field, in Z, and in polynomials over such a ring.
    pub fn has_gcds(&self) -> bool {
        match self.kind() {
            RingKind::Polynomial(polys, _) => polys.base().has_gcds(),
            _ => self.is_field() || self.is_integers(),
        }
    }

    /// The normalized gcd, in a ring that [`Self::has_gcds`].
    pub fn gcd(&self, a: &Elem, b: &Elem) -> Elem {
        match self.kind() {
            RingKind::Integers => a.integer().gcd(b.integer()).into(),
            RingKind::Polynomial(polys, _) if polys.is_laurent() => {
                let shift = |f: &AnyPoly| polys.divide(f, &polys.monomial(&f.exponent_bounds().0));
                let [f, g] = [a, b].map(|f| shift(f.poly()).expect("monomials are units"));
                poly::gcd(&polys.with_inverses(false), &f, &g).into()
            }
            RingKind::Polynomial(polys, _) => poly::gcd(polys, a.poly(), b.poly()).into(),
            _ => self.int((!self.is_zero(a) || !self.is_zero(b)).into()),
        }
    }
}
