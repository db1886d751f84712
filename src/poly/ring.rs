//! Rings of polynomials and of Laurent polynomials.

use std::cmp::Ordering;
use std::sync::Arc;

use super::{Exponent, Monomial, MonomialOrder, Poly, monomial};
use crate::arith::{Integer, Ring, sorting};
use crate::control::{Control, Result};

#[derive(Clone, Debug, PartialEq)]
pub struct PolyRing<R> {
    base: R,
    monoid: Arc<Monoid>,
}

/// The ordered and graded monoid of the monomials: all of a ring but its coefficients.
#[derive(Clone, Debug, PartialEq)]
struct Monoid {
    order: MonomialOrder,
    /// The degree of each variable.
    weights: Vec<u32>,
    is_laurent: bool,
}

impl<R: Ring> PolyRing<R> {
    /// The order fixes the number of variables. Each has degree 1.
    pub fn new(base: R, order: MonomialOrder) -> Self {
        let weights = vec![1; order.variables()];
        PolyRing { base, monoid: Arc::new(Monoid { order, weights, is_laurent: false }) }
    }

    fn with_monoid(&self, change: impl FnOnce(&mut Monoid)) -> Self {
        let mut ring = self.clone();
        change(Arc::make_mut(&mut ring.monoid));
        ring
    }

    pub fn with_weights(&self, weights: Vec<u32>) -> Self {
        assert_eq!(weights.len(), self.variables());
        self.with_monoid(|monoid| monoid.weights = weights)
    }

    pub fn with_order(&self, order: MonomialOrder) -> Self {
        assert_eq!(order.variables(), self.variables());
        self.with_monoid(|monoid| monoid.order = order)
    }

    /// The same ring with or without inverses of the variables.
    pub fn with_inverses(&self, is_laurent: bool) -> Self {
        self.with_monoid(|monoid| monoid.is_laurent = is_laurent)
    }

    pub fn with_base<S: Ring>(&self, base: S) -> PolyRing<S> {
        PolyRing { base, monoid: self.monoid.clone() }
    }

    pub fn base(&self) -> &R {
        &self.base
    }

    pub fn variables(&self) -> usize {
        self.monoid.weights.len()
    }

    pub fn order(&self) -> &MonomialOrder {
        &self.monoid.order
    }

    pub fn weights(&self) -> &[u32] {
        &self.monoid.weights
    }

    pub fn is_laurent(&self) -> bool {
        self.monoid.is_laurent
    }

    pub fn term(&self, monomial: &[Exponent], coefficient: R::Elem) -> Poly<R::Elem> {
        let mut term = Poly::with_capacity(self.variables(), 1);
        if !self.base.is_zero(&coefficient) {
            term.push(monomial, coefficient);
        }
        term
    }

    pub fn monomial(&self, monomial: &[Exponent]) -> Poly<R::Elem> {
        self.term(monomial, self.base.one())
    }

    pub fn constant(&self, c: R::Elem) -> Poly<R::Elem> {
        self.term(&monomial::one(self.variables()), c)
    }

    /// Counted from 0.
    pub fn variable(&self, index: usize) -> Poly<R::Elem> {
        let mut m = monomial::one(self.variables());
        m[index] = 1;
        self.monomial(&m)
    }

    pub fn generators(&self) -> Vec<Poly<R::Elem>> {
        (0..self.variables()).map(|i| self.variable(i)).collect()
    }

    /// The sum of terms in any order, repeats and zeros allowed.
    pub fn collect<M: AsRef<[Exponent]>>(
        &self,
        terms: impl IntoIterator<Item = (M, R::Elem)>,
    ) -> Poly<R::Elem> {
        self.sum_of_terms(terms.into_iter().collect())
    }

    /// This stands apart from [`Self::collect`] so that it is not compiled for each iterator.
    fn sum_of_terms<M: AsRef<[Exponent]>>(&self, mut terms: Vec<(M, R::Elem)>) -> Poly<R::Elem> {
        terms.sort_by(|a, b| self.order().cmp(b.0.as_ref(), a.0.as_ref()));
        let mut sum = Poly::with_capacity(self.variables(), terms.len());
        let mut terms = terms.into_iter().peekable();
        while let Some((m, mut c)) = terms.next() {
            while let Some((_, more)) = terms.next_if(|next| next.0.as_ref() == m.as_ref()) {
                self.base.add_assign(&mut c, &more);
            }
            if !self.base.is_zero(&c) {
                sum.push(m.as_ref(), c);
            }
        }
        sum
    }

    /// A polynomial of a ring that differs from this one only in its order.
    pub fn reorder(&self, f: &Poly<R::Elem>) -> Poly<R::Elem> {
        self.collect(f.terms().map(|(m, c)| (m, c.clone())))
    }

    /// A polynomial in the same order over another ring, with its coefficients converted.
    pub fn convert<E>(
        &self,
        f: &Poly<E>,
        mut convert: impl FnMut(&E) -> Option<R::Elem>,
    ) -> Option<Poly<R::Elem>> {
        let mut image = Poly::with_capacity(self.variables(), f.len());
        for (m, c) in f.terms() {
            let c = convert(c)?;
            if !self.base.is_zero(&c) {
                image.push(m, c);
            }
        }
        Some(image)
    }

    /// A polynomial of another ring over the same base, with variable `i` renamed `places[i]`.
    /// The place of a variable that `f` does not involve is not looked at.
    pub fn rename(&self, f: &Poly<R::Elem>, places: &[usize]) -> Poly<R::Elem> {
        self.collect(f.terms().map(|(m, c)| {
            let mut image = monomial::one(self.variables());
            for (&e, &place) in m.iter().zip(places).filter(|(e, _)| **e != 0) {
                image[place] = monomial::checked((image[place] + e).into());
            }
            (image, c.clone())
        }))
    }

    pub fn coefficient(&self, f: &Poly<R::Elem>, monomial: &[Exponent]) -> R::Elem {
        let (mut low, mut high) = (0, f.len());
        while low < high {
            let middle = (low + high) / 2;
            match self.order().cmp(f.monomial(middle), monomial) {
                Ordering::Equal => return f.coefficients()[middle].clone(),
                Ordering::Greater => low = middle + 1,
                Ordering::Less => high = middle,
            }
        }
        self.base.zero()
    }

    /// The value of a constant polynomial.
    pub fn as_constant(&self, f: &Poly<R::Elem>) -> Option<R::Elem> {
        f.is_constant()
            .then(|| f.leading_coefficient().cloned().unwrap_or_else(|| self.base.zero()))
    }

    pub fn monomial_degree(&self, m: &[Exponent]) -> i64 {
        monomial::weighted_degree(m, self.weights()) as i64
    }

    /// The weighted degree.
    pub fn degree(&self, f: &Poly<R::Elem>) -> Option<i64> {
        f.monomials().map(|m| self.monomial_degree(m)).max()
    }

    pub fn is_homogeneous(&self, f: &Poly<R::Elem>) -> bool {
        itertools::Itertools::all_equal(&mut f.monomials().map(|m| self.monomial_degree(m)))
    }

    /// The non-zero parts of each weighted degree, lowest first.
    pub fn homogeneous_parts(&self, f: &Poly<R::Elem>) -> Vec<(i64, Poly<R::Elem>)> {
        let mut parts = std::collections::BTreeMap::new();
        for (m, c) in f.terms() {
            parts.entry(self.monomial_degree(m)).or_insert_with(|| self.zero()).push(m, c.clone());
        }
        parts.into_iter().collect()
    }

    /// The monomials of a total degree, largest first.
    pub fn monomials_of_degree(&self, degree: u64, control: &Control) -> Result<Vec<Monomial>> {
        let mut all = monomial::of_degree(&vec![1; self.variables()], degree, control)?;
        sorting::sort_by(&mut all, |a, b| self.order().cmp(b, a));
        Ok(all)
    }

    pub fn scale(&self, f: &Poly<R::Elem>, c: &R::Elem) -> Poly<R::Elem> {
        self.convert(f, |a| Some(self.base.mul(a, c))).expect("no conversion fails")
    }

    pub fn mul_term(&self, f: &Poly<R::Elem>, m: &[Exponent], c: &R::Elem) -> Poly<R::Elem> {
        let mut product = Poly::with_capacity(self.variables(), f.len());
        let is_one = self.base.is_one(c);
        for (n, a) in f.terms() {
            let a = if is_one { a.clone() } else { self.base.mul(a, c) };
            if !self.base.is_zero(&a) {
                product.push(&monomial::mul(m, n), a);
            }
        }
        product
    }

    /// The standard multiple of `f` by a constant unit: monic over a field.
    pub fn normalize(&self, f: &Poly<R::Elem>) -> Poly<R::Elem> {
        match f.leading_coefficient() {
            Some(lead) if !self.base.is_one(lead) => {
                self.scale(f, &self.base.normalizing_unit(lead))
            }
            _ => f.clone(),
        }
    }

    pub fn derivative(&self, f: &Poly<R::Elem>, variable: usize) -> Poly<R::Elem> {
        let mut derivative = self.zero();
        for (m, c) in f.terms() {
            let c = self.base.mul(c, &self.base.int(m[variable].into()));
            if !self.base.is_zero(&c) {
                let mut m = Monomial::from(m);
                m[variable] = monomial::checked((m[variable] - 1).into());
                derivative.push(&m, c);
            }
        }
        derivative
    }

    /// The rows of the Jacobian matrix.
    pub fn gradients(&self, polys: &[Poly<R::Elem>]) -> Vec<Vec<Poly<R::Elem>>> {
        polys
            .iter()
            .map(|f| (0..self.variables()).map(|i| self.derivative(f, i)).collect())
            .collect()
    }

    /// The antiderivative without a constant term, or else an exponent that does not divide its
    /// coefficient.
    pub fn integral(&self, f: &Poly<R::Elem>, variable: usize) -> Result<Poly<R::Elem>, Exponent> {
        let mut integral = self.zero();
        for (m, c) in self.mul(f, &self.variable(variable)).terms() {
            let exponent = m[variable];
            integral.push(m, self.base.divide(c, &self.base.int(exponent.into())).ok_or(exponent)?);
        }
        Ok(integral)
    }

    /// `f` as a polynomial in one variable: its exponents, largest first, with their non-zero
    /// coefficients, which are free of that variable.
    pub fn split_by(&self, f: &Poly<R::Elem>, variable: usize) -> Vec<(Exponent, Poly<R::Elem>)> {
        let mut parts = std::collections::BTreeMap::new();
        for (m, c) in f.terms() {
            let mut rest = Monomial::from(m);
            let exponent = std::mem::take(&mut rest[variable]);
            parts.entry(exponent).or_insert_with(|| self.zero()).push(&rest, c.clone());
        }
        parts.into_iter().rev().collect()
    }

    /// The coefficients, from the constant up, of a polynomial in the given variable alone.
    pub fn to_dense(&self, f: &Poly<R::Elem>, variable: usize) -> Vec<R::Elem> {
        let length = f.degree_in(variable).map_or(0, |d| d as usize + 1);
        crate::control::claim((length * size_of::<R::Elem>()) as f64, "the degree");
        let mut dense = vec![self.base.zero(); length];
        f.terms().for_each(|(m, c)| dense[m[variable] as usize] = c.clone());
        dense
    }

    /// The polynomial in one variable with these coefficients, from the constant up.
    pub fn univariate(&self, coefficients: &[R::Elem], variable: usize) -> Poly<R::Elem> {
        let (mut f, mut m) = (self.zero(), monomial::one(self.variables()));
        for (e, c) in coefficients.iter().enumerate().rev().filter(|(_, c)| !self.base.is_zero(c)) {
            m[variable] = e as Exponent;
            f.push(&m, c.clone());
        }
        f
    }

    /// The linear form with these coefficients.
    pub fn linear_form(&self, coefficients: &[R::Elem]) -> Poly<R::Elem> {
        let nonzero = coefficients.iter().enumerate().filter(|(_, c)| !self.base.is_zero(c));
        self.sum(nonzero.map(|(i, c)| self.scale(&self.variable(i), c)))
    }

    fn merge(&self, f: &Poly<R::Elem>, g: &Poly<R::Elem>, subtract: bool) -> Poly<R::Elem> {
        let mut sum = Poly::with_capacity(self.variables(), f.len() + g.len());
        let mut left = f.terms().peekable();
        for (m, b) in g.terms() {
            while let Some((n, a)) = left.next_if(|(n, _)| self.order().cmp(n, m).is_gt()) {
                sum.push(n, a.clone());
            }
            let c = match (left.next_if(|(n, _)| *n == m), subtract) {
                (Some((_, a)), false) => self.base.add(a, b),
                (Some((_, a)), true) => self.base.sub(a, b),
                (None, false) => b.clone(),
                (None, true) => self.base.neg(b),
            };
            if !self.base.is_zero(&c) {
                sum.push(m, c);
            }
        }
        left.for_each(|(n, a)| sum.push(n, a.clone()));
        sum
    }
}

impl<R: Ring> Ring for PolyRing<R> {
    type Elem = Poly<R::Elem>;

    fn zero(&self) -> Self::Elem {
        Poly::zero(self.variables())
    }
    fn integer(&self, n: &Integer) -> Self::Elem {
        self.constant(self.base.integer(n))
    }
    fn is_zero(&self, f: &Self::Elem) -> bool {
        f.is_zero()
    }
    fn is_one(&self, f: &Self::Elem) -> bool {
        self.as_constant(f).is_some_and(|c| self.base.is_one(&c))
    }
    fn add(&self, f: &Self::Elem, g: &Self::Elem) -> Self::Elem {
        self.merge(f, g, false)
    }
    fn sub(&self, f: &Self::Elem, g: &Self::Elem) -> Self::Elem {
        self.merge(f, g, true)
    }
    fn neg(&self, f: &Self::Elem) -> Self::Elem {
        f.map_nonzero(|c| self.base.neg(c))
    }
    fn mul(&self, f: &Self::Elem, g: &Self::Elem) -> Self::Elem {
        self.multiply(f, g)
    }
    fn pow(&self, f: &Self::Elem, exponent: u64) -> Self::Elem {
        self.power(f, exponent)
    }
    fn inverse(&self, f: &Self::Elem) -> Option<Self::Elem> {
        if f.len() != 1 || !(self.is_laurent() || f.is_constant()) {
            return None;
        }
        let m: Monomial = f.monomial(0).iter().map(|e| -e).collect();
        Some(self.term(&m, self.base.inverse(&f.coefficients()[0])?))
    }
    fn divide(&self, f: &Self::Elem, g: &Self::Elem) -> Option<Self::Elem> {
        self.divide_exactly(f, g)
    }
    fn quotient_remainder(&self, f: &Self::Elem, g: &Self::Elem) -> (Self::Elem, Self::Elem) {
        let (mut quotients, remainder) = self.divide_by_list(f, std::slice::from_ref(g));
        (quotients.swap_remove(0), remainder)
    }
    fn normalizing_unit(&self, f: &Self::Elem) -> Self::Elem {
        let unit = f.leading_coefficient().map(|lead| self.base.normalizing_unit(lead));
        unit.map_or_else(|| self.one(), |unit| self.constant(unit))
    }
    fn characteristic(&self) -> Integer {
        self.base.characteristic()
    }
    fn is_field(&self) -> bool {
        self.variables() == 0 && self.base.is_field()
    }
    fn is_domain(&self) -> bool {
        self.base.is_domain()
    }
}
