//! The data of a sparse polynomial.

use super::{Exponent, Monomial, monomial};

/// Non-zero coefficients and their exponents, by decreasing monomial in the order of the ring.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Poly<E> {
    variables: usize,
    coefficients: Vec<E>,
    exponents: Vec<Exponent>,
}

impl<E> Poly<E> {
    pub fn zero(variables: usize) -> Self {
        Poly::with_capacity(variables, 0)
    }

    pub fn with_capacity(variables: usize, terms: usize) -> Self {
        let exponents = Vec::with_capacity(terms * variables);
        Poly { variables, coefficients: Vec::with_capacity(terms), exponents }
    }

    /// Appends a term, which must be non-zero and smaller than all before it. For terms in any
    /// order, use [`super::PolyRing::collect`].
    #[inline]
    pub fn push(&mut self, monomial: &[Exponent], coefficient: E) {
        debug_assert_eq!(monomial.len(), self.variables);
        self.exponents.extend_from_slice(monomial);
        self.coefficients.push(coefficient);
    }

    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The number of terms.
    pub fn len(&self) -> usize {
        self.coefficients.len()
    }

    pub fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    pub fn coefficients(&self) -> &[E] {
        &self.coefficients
    }

    #[inline]
    pub fn monomial(&self, index: usize) -> &[Exponent] {
        &self.exponents[index * self.variables..][..self.variables]
    }

    pub fn monomials(
        &self,
    ) -> impl DoubleEndedIterator<Item = &[Exponent]> + ExactSizeIterator + Clone {
        (0..self.len()).map(|i| self.monomial(i))
    }

    pub fn terms(
        &self,
    ) -> impl DoubleEndedIterator<Item = (&[Exponent], &E)> + ExactSizeIterator + Clone {
        self.monomials().zip(&self.coefficients)
    }

    pub fn leading_monomial(&self) -> Option<&[Exponent]> {
        self.monomials().next()
    }

    pub fn leading_coefficient(&self) -> Option<&E> {
        self.coefficients.first()
    }

    /// Zero counts as constant.
    pub fn is_constant(&self) -> bool {
        monomial::is_one(&self.exponents)
    }

    pub fn total_degree(&self) -> Option<i64> {
        self.monomials().map(monomial::degree).max()
    }

    pub fn degree_in(&self, variable: usize) -> Option<Exponent> {
        self.monomials().map(|m| m[variable]).max()
    }

    pub fn involves_any(&self, variables: std::ops::Range<usize>) -> bool {
        self.monomials().any(|m| m[variables.clone()].iter().any(|&e| e != 0))
    }

    pub fn involves(&self, variable: usize) -> bool {
        self.monomials().any(|m| m[variable] != 0)
    }

    /// The least and the greatest exponent of each variable; zeros for the zero polynomial.
    pub fn exponent_bounds(&self) -> (Monomial, Monomial) {
        let mut low = self.leading_monomial().map_or(monomial::one(self.variables), Monomial::from);
        let mut high = low.clone();
        for m in self.monomials() {
            for ((low, high), &e) in low.iter_mut().zip(&mut high).zip(m) {
                (*low, *high) = (e.min(*low), e.max(*high));
            }
        }
        (low, high)
    }

    pub fn has_negative_exponent(&self) -> bool {
        self.exponents.iter().any(|&e| e < 0)
    }

    /// The same monomials with new coefficients, none of which may be zero.
    pub fn map_nonzero<F>(&self, convert: impl FnMut(&E) -> F) -> Poly<F> {
        let coefficients = self.coefficients.iter().map(convert).collect();
        Poly { variables: self.variables, coefficients, exponents: self.exponents.clone() }
    }

    /// The terms whose monomials pass the test.
    pub fn filter(&self, mut keep: impl FnMut(&[Exponent]) -> bool) -> Self
    where
        E: Clone,
    {
        let mut part = Poly::zero(self.variables);
        self.terms().filter(|(m, _)| keep(m)).for_each(|(m, c)| part.push(m, c.clone()));
        part
    }
}
