//! Linear algebra that is the same over a field and over Z, where Hermite forms are the echelon ones.

use crate::arith::{Integer, Ring};
use crate::control::{Error, Result};
use crate::linalg::Matrix;
use crate::poly::{AnyRing, Elem};

/// For entries that lie in Z.
pub fn integers(entries: &Matrix<Elem>) -> Matrix<Integer> {
    entries.map(|a| a.integer().clone())
}

pub fn from_integers(entries: &Matrix<Integer>) -> Matrix<Elem> {
    entries.map(|a| Elem::Integer(a.clone()))
}

/// A ring over which there are echelon forms: a field or Z.
#[derive(Clone, Copy)]
pub struct Scalars<'a>(&'a AnyRing);

impl<'a> Scalars<'a> {
    /// `what` names the task, for the error.
    pub fn new(ring: &'a AnyRing, what: &str) -> Result<Self> {
        if !ring.is_field() && !ring.is_integers() {
            return Err(Error::invalid(format!(
                "{what} over {} is not supported; use ChangeRing to move to a field or to the integers",
                ring.brief()
            )));
        }
        Ok(Scalars(ring))
    }

    /// The echelon basis of the span of the rows.
    pub fn basis(self, rows: &Matrix<Elem>) -> Matrix<Elem> {
        match self.0.is_integers() {
            true => from_integers(&integers(rows).hermite_basis()),
            false => rows.row_basis(self.0),
        }
    }

    /// The echelon basis of the left kernel.
    pub fn kernel(self, matrix: &Matrix<Elem>) -> Matrix<Elem> {
        match self.0.is_integers() {
            true => from_integers(&integers(matrix).integer_kernel()),
            false => matrix.left_kernel(self.0),
        }
    }

    /// Some `x` with `x * matrix = targets`.
    pub fn solve(self, matrix: &Matrix<Elem>, targets: &Matrix<Elem>) -> Option<Matrix<Elem>> {
        match self.0.is_integers() {
            true => {
                integers(matrix).integer_solution(&integers(targets)).map(|x| from_integers(&x))
            }
            false => matrix.solve_left(self.0, targets),
        }
    }

    /// The columns in which an echelon basis has its pivots.
    pub fn pivots(self, echelon: &Matrix<Elem>) -> impl Iterator<Item = usize> {
        echelon.iter_rows().filter_map(move |row| row.iter().position(|a| !self.0.is_zero(a)))
    }

    /// The canonical member of the coset of a vector, modulo the span of an echelon basis.
    pub fn reduce(self, mut vector: Vec<Elem>, echelon: &Matrix<Elem>) -> Vec<Elem> {
        let ring = self.0;
        for (row, pivot) in echelon.iter_rows().zip(self.pivots(echelon)) {
            if !ring.is_zero(&vector[pivot]) {
                let factor = ring.neg(&ring.quotient_remainder(&vector[pivot], &row[pivot]).0);
                vector.iter_mut().zip(row).for_each(|(a, b)| ring.add_mul(a, &factor, b));
            }
        }
        vector
    }
}
