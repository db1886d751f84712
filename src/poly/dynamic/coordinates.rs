//! How an element of an extension field is stored.
//!
//! Coordinates in lowest terms take several hundred bytes once they outgrow a word. So the
//! coefficients of a very long polynomial over a number field can share one table instead, as
//! integer combinations of a few elements, and come to lowest terms when they are read.

use std::borrow::Cow;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use itertools::Itertools;

use super::{AnyRing, Elem};
use crate::arith::{Crt, Dense, Integer, Integers, PrimeField, Rational, Ring};
use crate::linalg::Matrix;

/// Coordinates in the power basis, without trailing zeros. They compare by value.
#[derive(Clone)]
pub enum Coordinates {
    Own(Arc<Vec<Elem>>),
    Shared(Arc<Combinations>, usize),
}

impl Coordinates {
    #[inline]
    #[expect(clippy::owned_cow, reason = "the extension's arithmetic takes its own element type")]
    pub fn get(&self) -> Cow<'_, Vec<Elem>> {
        match self {
            Coordinates::Own(own) => Cow::Borrowed(own),
            Coordinates::Shared(table, index) => Cow::Owned(table.coordinates(*index)),
        }
    }
}

impl PartialEq for Coordinates {
    fn eq(&self, other: &Self) -> bool {
        self.get() == other.get()
    }
}

impl Eq for Coordinates {}

impl Hash for Coordinates {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.get().hash(state);
    }
}

impl fmt::Debug for Coordinates {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.get().fmt(f)
    }
}

/// Integer combinations of some elements of Q, or of a simple extension of Q.
pub struct Combinations {
    /// For each combination in turn, one factor for each element.
    factors: Arc<Crt>,
    /// The coordinates of the elements, as rows, times the denominator.
    numerators: Matrix<Integer>,
    denominator: Integer,
    is_rational: bool,
}

impl Combinations {
    /// The factors are the representatives of least absolute value.
    pub fn new(field: &AnyRing, elements: &[Elem], factors: Arc<Crt>) -> Arc<Self> {
        let (numerators, denominator) = field.rational_rows(elements).clear_denominators();
        let is_rational = field.is_rationals();
        Arc::new(Combinations { factors, numerators, denominator, is_rational })
    }

    fn coordinates(&self, index: usize) -> Vec<Elem> {
        let count = self.numerators.rows();
        let factors = (0..count).map(|j| self.factors.symmetric(index * count + j)).collect_vec();
        let numerators = Dense(Integers).trim(self.numerators.left_mul(&Integers, &factors));
        numerators.into_iter().map(|n| Rational::new(n, self.denominator.clone()).into()).collect()
    }

    /// The numerators of the elements and their denominator, modulo a prime at which the generator
    /// of the field goes to `root`.
    pub(super) fn reduced(&self, field: PrimeField, root: u32) -> (Vec<u32>, u32) {
        let of_row = |row: &[Integer]| {
            Dense(field).evaluate(&row.iter().map(|n| field.integer(n)).collect_vec(), &root)
        };
        (self.numerators.iter_rows().map(of_row).collect(), field.integer(&self.denominator))
    }

    /// One combination of those numerators.
    pub(super) fn combine(&self, index: usize, field: PrimeField, numerators: &[u32]) -> u32 {
        let factor = |j: usize| self.factors.symmetric_modulo(index * numerators.len() + j, field);
        field.sum(numerators.iter().enumerate().map(|(j, a)| field.mul(&factor(j), a)))
    }

    /// One combination, on its own.
    pub fn element(&self, index: usize) -> Elem {
        let mut coordinates = self.coordinates(index);
        match self.is_rational {
            true => coordinates.pop().unwrap_or(Rational::ZERO.into()),
            false => coordinates.into(),
        }
    }

    /// The same element, left in the table if that saves memory.
    pub fn shared_element(self: &Arc<Self>, index: usize) -> Elem {
        match self.is_rational {
            true => self.element(index),
            false => Elem::Dense(Coordinates::Shared(self.clone(), index)),
        }
    }
}

impl AnyRing {
    /// Whether this is Q or a simple extension of Q.
    pub fn is_absolute_number_field(&self) -> bool {
        self.is_number_field() && self.base().is_none_or(|base| base.is_rationals())
    }

    /// The coordinates of elements of such a field, as rows.
    pub fn rational_rows(&self, elements: &[Elem]) -> Matrix<Rational> {
        let degree = self.defining_polynomial().map_or(1, |f| f.len() - 1);
        let row = |a| self.coordinates(a).iter().map(|c| c.rational().clone()).collect();
        Matrix::from_rows(degree, elements.iter().map(row))
    }
}
