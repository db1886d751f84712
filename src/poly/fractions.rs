//! Fields of rational functions.

use super::{AnyPoly, AnyPolyRing, Monomial, gcd};
use crate::arith::{Integer, Ring};

/// In lowest terms, with a normalized denominator.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fraction {
    pub numerator: AnyPoly,
    pub denominator: AnyPoly,
}

/// The field of fractions of a polynomial ring whose base has gcds.
#[derive(Clone, Debug)]
pub struct Fractions {
    polys: AnyPolyRing,
}

impl Fractions {
    pub fn new(polys: &AnyPolyRing) -> Self {
        Fractions { polys: polys.with_inverses(false) }
    }

    /// The ring of the numerators and denominators.
    pub fn polys(&self) -> &AnyPolyRing {
        &self.polys
    }

    /// A polynomial or a Laurent polynomial, as a fraction.
    pub fn polynomial(&self, f: &AnyPoly) -> Fraction {
        if !f.has_negative_exponent() {
            return Fraction { numerator: f.clone(), denominator: self.polys.one() };
        }
        let shift: Monomial = f.exponent_bounds().0.iter().map(|&e| (-e).max(0)).collect();
        let numerator = self.polys.mul_term(f, &shift, &self.polys.base().one());
        Fraction { numerator, denominator: self.polys.monomial(&shift) }
    }

    /// The quotient of two polynomials, the second not zero.
    pub fn fraction(&self, numerator: &AnyPoly, denominator: &AnyPoly) -> Fraction {
        let (_, numerator, denominator) = self.cancel(numerator, denominator);
        self.coprime_fraction(numerator, denominator)
    }

    /// The same for polynomials known to have no common factor.
    pub fn coprime_fraction(&self, numerator: AnyPoly, denominator: AnyPoly) -> Fraction {
        let unit = self.polys.normalizing_unit(&denominator);
        if self.polys.is_one(&unit) {
            return Fraction { numerator, denominator };
        }
        let scale = |f| self.polys.mul(f, &unit);
        Fraction { numerator: scale(&numerator), denominator: scale(&denominator) }
    }

    /// The gcd, and the two polynomials over it.
    fn cancel(&self, f: &AnyPoly, g: &AnyPoly) -> (AnyPoly, AnyPoly, AnyPoly) {
        let ring = &self.polys;
        let common = if ring.is_one(f) || ring.is_one(g) { ring.one() } else { gcd(ring, f, g) };
        if ring.is_one(&common) {
            return (common, f.clone(), g.clone());
        }
        let [f, g] = [f, g].map(|h| ring.divide(h, &common).expect("a gcd divides"));
        (common, f, g)
    }

    pub fn derivative(&self, a: &Fraction, variable: usize) -> Fraction {
        let (ring, n, d) = (&self.polys, &a.numerator, &a.denominator);
        let (_, d_part, slope) = self.cancel(d, &ring.derivative(d, variable));
        let top = ring.sub(&ring.mul(&ring.derivative(n, variable), &d_part), &ring.mul(n, &slope));
        self.fraction(&top, &ring.mul(d, &d_part))
    }
}

// Sums and products take gcds of the smallest possible operands (Henrici's method).
impl Ring for Fractions {
    type Elem = Fraction;

    fn zero(&self) -> Fraction {
        self.polynomial(&self.polys.zero())
    }
    fn integer(&self, n: &Integer) -> Fraction {
        self.polynomial(&self.polys.integer(n))
    }
    fn is_zero(&self, a: &Fraction) -> bool {
        a.numerator.is_zero()
    }
    fn add(&self, a: &Fraction, b: &Fraction) -> Fraction {
        let ring = &self.polys;
        if a.denominator == b.denominator {
            return self.fraction(&ring.add(&a.numerator, &b.numerator), &a.denominator);
        }
        let (common, a_part, b_part) = self.cancel(&a.denominator, &b.denominator);
        let sum = ring.add(&ring.mul(&a.numerator, &b_part), &ring.mul(&b.numerator, &a_part));
        let (_, numerator, common) = self.cancel(&sum, &common);
        self.coprime_fraction(numerator, ring.product([a_part, b_part, common]))
    }
    fn sub(&self, a: &Fraction, b: &Fraction) -> Fraction {
        self.add(a, &self.neg(b))
    }
    fn neg(&self, a: &Fraction) -> Fraction {
        Fraction { numerator: self.polys.neg(&a.numerator), denominator: a.denominator.clone() }
    }
    fn mul(&self, a: &Fraction, b: &Fraction) -> Fraction {
        let (_, a_top, b_bottom) = self.cancel(&a.numerator, &b.denominator);
        let (_, b_top, a_bottom) = self.cancel(&b.numerator, &a.denominator);
        self.coprime_fraction(self.polys.mul(&a_top, &b_top), self.polys.mul(&a_bottom, &b_bottom))
    }
    fn pow(&self, a: &Fraction, exponent: u64) -> Fraction {
        let power = |f| self.polys.pow(f, exponent);
        Fraction { numerator: power(&a.numerator), denominator: power(&a.denominator) }
    }
    fn inverse(&self, a: &Fraction) -> Option<Fraction> {
        (!self.is_zero(a))
            .then(|| self.coprime_fraction(a.denominator.clone(), a.numerator.clone()))
    }
    fn characteristic(&self) -> Integer {
        self.polys.characteristic()
    }
    fn is_field(&self) -> bool {
        true
    }
}
