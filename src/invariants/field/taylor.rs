//! Taylor polynomials in several variables, as a ring.

use crate::arith::{Integer, Ring};
use crate::poly::{MonomialOrder, Poly, PolyRing, monomial};

/// Polynomials modulo the terms of degree above `order`.
#[derive(Clone)]
pub struct Taylor<R> {
    pub polys: PolyRing<R>,
    order: i64,
}

impl<R: Ring> Taylor<R> {
    pub fn new(base: &R, variables: usize, order: usize) -> Self {
        let polys = PolyRing::new(base.clone(), MonomialOrder::grevlex(variables));
        Taylor { polys, order: order as i64 }
    }

    /// The value plus a variable.
    pub fn near(&self, value: &R::Elem, variable: usize) -> Poly<R::Elem> {
        let sum = self.add(&self.polys.constant(value.clone()), &self.polys.variable(variable));
        sum.filter(|m| monomial::degree(m) <= self.order)
    }

    pub fn value(&self, f: &Poly<R::Elem>) -> R::Elem {
        self.polys.coefficient(f, &monomial::one(self.polys.variables()))
    }

    pub fn gradient(&self, f: &Poly<R::Elem>) -> Vec<R::Elem> {
        let polys = &self.polys;
        (0..polys.variables()).map(|i| self.value(&polys.derivative(f, i))).collect()
    }
}

impl<R: Ring> Ring for Taylor<R> {
    type Elem = Poly<R::Elem>;

    fn zero(&self) -> Self::Elem {
        self.polys.zero()
    }
    fn integer(&self, n: &Integer) -> Self::Elem {
        self.polys.integer(n)
    }
    fn is_zero(&self, a: &Self::Elem) -> bool {
        a.is_zero()
    }
    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.polys.add(a, b)
    }
    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.polys.sub(a, b)
    }
    fn neg(&self, a: &Self::Elem) -> Self::Elem {
        self.polys.neg(a)
    }
    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        let (a, b) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        self.polys.sum(a.terms().map(|(m, c)| {
            let room = self.order - monomial::degree(m);
            self.polys.mul_term(&b.filter(|n| monomial::degree(n) <= room), m, c)
        }))
    }
    fn inverse(&self, a: &Self::Elem) -> Option<Self::Elem> {
        let first = self.polys.constant(self.polys.base().inverse(&self.value(a))?);
        let rest = self.neg(&self.mul(&a.filter(|m| !monomial::is_one(m)), &first));
        Some((0..self.order).fold(first.clone(), |sum, _| self.add(&first, &self.mul(&rest, &sum))))
    }
    fn characteristic(&self) -> Integer {
        self.polys.characteristic()
    }
    fn is_field(&self) -> bool {
        false
    }
}
