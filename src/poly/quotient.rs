//! Affine algebras: polynomial rings modulo an ideal.

use std::sync::Arc;

use super::{AnyPoly, AnyPolyRing};
use crate::arith::{Integer, Ring};

/// Finds some `q` with `q * b = a` modulo the relations. That takes a Groebner basis, which is a
/// later layer's work, so the maker of the ring hands it in.
type Divider = dyn Fn(&AnyPoly, &AnyPoly) -> Option<AnyPoly> + Send + Sync;

/// A polynomial ring modulo an ideal, with normal forms as elements.
#[derive(Clone)]
pub struct Quotient {
    polys: AnyPolyRing,
    relations: Vec<AnyPoly>,
    divider: Arc<Divider>,
}

impl Quotient {
    /// `relations` is the reduced Groebner basis of the ideal.
    pub fn new(polys: AnyPolyRing, relations: Vec<AnyPoly>, divider: Arc<Divider>) -> Self {
        Quotient { polys, relations, divider }
    }

    pub fn polys(&self) -> &AnyPolyRing {
        &self.polys
    }

    pub fn relations(&self) -> &[AnyPoly] {
        &self.relations
    }

    pub fn reduce(&self, f: &AnyPoly) -> AnyPoly {
        self.polys.remainder(f, &self.relations)
    }
}

impl Ring for Quotient {
    type Elem = AnyPoly;

    fn zero(&self) -> AnyPoly {
        self.polys.zero()
    }
    fn integer(&self, n: &Integer) -> AnyPoly {
        self.reduce(&self.polys.integer(n))
    }
    fn is_zero(&self, a: &AnyPoly) -> bool {
        a.is_zero()
    }
    // Over Z, a sum of normal forms need not be one.
    fn add(&self, a: &AnyPoly, b: &AnyPoly) -> AnyPoly {
        self.reduce(&self.polys.add(a, b))
    }
    fn sub(&self, a: &AnyPoly, b: &AnyPoly) -> AnyPoly {
        self.reduce(&self.polys.sub(a, b))
    }
    fn neg(&self, a: &AnyPoly) -> AnyPoly {
        self.reduce(&self.polys.neg(a))
    }
    fn mul(&self, a: &AnyPoly, b: &AnyPoly) -> AnyPoly {
        self.reduce(&self.polys.mul(a, b))
    }
    fn inverse(&self, a: &AnyPoly) -> Option<AnyPoly> {
        self.divide(&self.one(), a)
    }
    fn divide(&self, a: &AnyPoly, b: &AnyPoly) -> Option<AnyPoly> {
        if b.is_zero() {
            return None;
        }
        self.polys.divide(a, b).or_else(|| (self.divider)(a, b)).map(|q| self.reduce(&q))
    }
    fn normalizing_unit(&self, a: &AnyPoly) -> AnyPoly {
        self.reduce(&self.polys.normalizing_unit(a))
    }
    fn characteristic(&self) -> Integer {
        let constant = self.relations.iter().find_map(|r| self.polys.as_constant(r));
        match constant {
            Some(c) => self.polys.base().to_integer(&c).unwrap_or(Integer::ONE),
            None => self.polys.characteristic(),
        }
    }
    fn is_field(&self) -> bool {
        false
    }
}
