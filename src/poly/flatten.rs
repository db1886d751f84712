//! Changes of coefficient ring that gcds and factorizations start with.

use rustc_hash::FxHashMap;

use super::{
    AnyPoly, AnyPolyRing, AnyRing, Elem, Monomial, MonomialOrder, PolyRing, RingKind, gcd,
};
use crate::arith::{Integer, Rational, Ring};

/// Polynomials whose coefficients are polynomials or fractions, seen in all the variables at once.
pub struct Flattening<'a> {
    ring: &'a AnyPolyRing,
    inner: &'a AnyPolyRing,
    pub flat: AnyPolyRing,
}

impl<'a> Flattening<'a> {
    pub fn of(ring: &'a AnyPolyRing) -> Option<Self> {
        let inner = match ring.base().kind() {
            RingKind::Polynomial(inner, _) if !inner.is_laurent() => inner,
            RingKind::Fractions(field, _) => field.polys(),
            _ => return None,
        };
        let order = MonomialOrder::lex(ring.variables() + inner.variables());
        Some(Flattening { ring, inner, flat: PolyRing::new(inner.base().clone(), order) })
    }

    /// `f` times the common denominator of its coefficients.
    pub fn flatten(&self, f: &AnyPoly) -> AnyPoly {
        let inner = self.inner;
        let mut common = inner.one();
        for c in f.coefficients() {
            if let Elem::Fraction(c) = c {
                let new =
                    inner.exact_quotient(&c.denominator, &gcd(inner, &common, &c.denominator));
                common = inner.mul(&common, &new);
            }
        }
        let mut terms = Vec::new();
        for (m, c) in f.terms() {
            let c = match c {
                Elem::Fraction(c) => {
                    &inner.mul(&c.numerator, &inner.exact_quotient(&common, &c.denominator))
                }
                _ => c.poly(),
            };
            terms.extend(c.terms().map(|(n, a)| ([m, n].concat(), a.clone())));
        }
        self.flat.collect(terms)
    }

    /// The normalized polynomial of the original ring.
    pub fn restore(&self, f: &AnyPoly) -> AnyPoly {
        let mut parts = FxHashMap::<Monomial, Vec<_>>::default();
        for (m, c) in f.terms() {
            let (outer, inner) = m.split_at(self.ring.variables());
            parts.entry(outer.into()).or_default().push((inner, c.clone()));
        }
        let coefficient = |terms| self.ring.base().polynomial(self.inner.collect(terms));
        self.ring.normalize(&self.ring.collect(parts.into_iter().map(|(m, c)| (m, coefficient(c)))))
    }
}

/// The multiple of a polynomial over Q that has coprime integer coefficients.
pub fn primitive_integral(f: &AnyPoly) -> AnyPoly {
    let all = || f.coefficients().iter().map(Elem::rational);
    let denominator = Rational::common_denominator(all());
    let content =
        all().fold(Integer::ZERO, |d, c| if d.is_one() { d } else { d.gcd(c.numerator()) });
    f.map_nonzero(|c| {
        let c = c.rational();
        (c.numerator() / &content * (&denominator / c.denominator())).into()
    })
}

/// A polynomial over Z, over Q.
pub fn over_rationals(f: &AnyPoly) -> AnyPoly {
    f.map_nonzero(|c| Elem::Rational(c.integer().clone().into()))
}

impl AnyRing {
    /// An extension of this finite field with at least `2^bits` elements: itself, if it has them.
    pub fn enlarged(&self, bits: u64) -> AnyRing {
        let size = self.size().expect("the field is finite");
        let degree = (1..).find(|&k| size.pow(k).bits() > bits).expect("powers grow");
        if degree == 1 {
            return self.clone();
        }
        if matches!(self.kind(), RingKind::Prime(_) | RingKind::Galois(_))
            && size.pow(degree) <= crate::arith::GaloisField::MAX_SIZE.into()
        {
            return AnyRing::finite_field(&size.pow(degree)).expect("a prime power");
        }
        self.extension_of_degree(degree as usize)
    }

    /// An extension of this finite field, on a polynomial that depends on nothing else.
    pub fn extension_of_degree(&self, degree: usize) -> AnyRing {
        let size = self.size().expect("the field is finite");
        let polys = crate::arith::Dense(self.clone());
        let mut rng = <crate::control::Rng as rand::SeedableRng>::seed_from_u64(0);
        loop {
            let f: Vec<_> =
                (0..degree).map(|_| self.random(0, &mut rng)).chain([self.one()]).collect();
            if polys.is_irreducible(&f, &size) {
                return self.extension(&f);
            }
        }
    }
}
