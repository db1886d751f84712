//! Between integer and rational matrices.

use super::Matrix;
use crate::arith::{Integer, Rational};

impl Matrix<Rational> {
    /// The matrix times the least common denominator of its entries, and that denominator.
    pub fn clear_denominators(&self) -> (Matrix<Integer>, Integer) {
        let common = Rational::common_denominator(self.entries());
        (self.map(|a| a.numerator() * (&common / a.denominator())), common)
    }
}

impl Matrix<Integer> {
    pub fn over_denominator(&self, denominator: &Integer) -> Matrix<Rational> {
        self.map(|a| Rational::new(a.clone(), denominator.clone()))
    }

    pub fn to_rationals(&self) -> Matrix<Rational> {
        self.map(|a| a.clone().into())
    }
}
