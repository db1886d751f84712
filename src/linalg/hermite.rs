//! The Hermite form over Z, and the kernels and solutions that it gives.

use std::collections::BTreeMap;

use super::Matrix;
use crate::arith::{Integer, Integers};
use crate::control::poll;

/// A subgroup of Z^n, as the rows of its Hermite form by their pivot columns.
///
/// Rows come one at a time and the form is reduced after each, as in Kannan and Bachem's algorithm,
/// so its entries are always bounded by minors of the input.
#[derive(Clone, Debug, Default)]
pub struct HermiteBasis(BTreeMap<usize, Vec<Integer>>);

/// `row -= factor * other`
pub(super) fn subtract_multiple(row: &mut [Integer], factor: &Integer, other: &[Integer]) {
    if !factor.is_zero() {
        for (a, b) in row.iter_mut().zip(other).filter(|(_, b)| !b.is_zero()) {
            *a -= &(factor * b);
        }
    }
}

/// Replaces the rows `(u, v)` by `(a*u + b*v, c*u + d*v)`.
pub(super) fn mix(u: &mut [Integer], v: &mut [Integer], [a, b, c, d]: [&Integer; 4]) {
    for (x, y) in u.iter_mut().zip(v) {
        (*x, *y) = (a * &*x + b * &*y, c * &*x + d * &*y);
    }
}

impl HermiteBasis {
    /// Adds a generator, and says whether the subgroup grew.
    pub fn insert(&mut self, mut row: Vec<Integer>) -> bool {
        let mut last_changed = None;
        while let Some(column) = row.iter().position(|a| !a.is_zero()) {
            poll();
            let Some(pivot_row) = self.0.get_mut(&column) else {
                if row[column].is_negative() {
                    row.iter_mut().for_each(|a| *a = -&*a);
                }
                self.0.insert(column, row);
                last_changed = Some(column);
                break;
            };
            if let Some(quotient) = row[column].div_exact(&pivot_row[column]) {
                subtract_multiple(&mut row, &quotient, pivot_row);
            } else {
                let (gcd, a, b) = pivot_row[column].extended_gcd(&row[column]);
                let (c, d) = (-(&row[column] / &gcd), &pivot_row[column] / &gcd);
                mix(pivot_row, &mut row, [&a, &b, &c, &d]);
                last_changed = Some(column);
            }
        }
        let Some(last_changed) = last_changed else { return false };
        let pivots: Vec<usize> = self.0.range(..=last_changed).map(|(&j, _)| j).collect();
        for column in pivots.into_iter().rev() {
            poll();
            let mut row = self.0.remove(&column).expect("it is a pivot");
            self.reduce_from(column, &mut row);
            self.0.insert(column, row);
        }
        true
    }

    fn reduce_from(&self, start: usize, row: &mut [Integer]) {
        for (&column, other) in self.0.range(start..) {
            let quotient = row[column].div_floor(&other[column]);
            subtract_multiple(&mut row[column..], &quotient, &other[column..]);
        }
    }

    /// The canonical member of the coset of `row`, which is zero for the subgroup itself.
    pub fn reduce(&self, mut row: Vec<Integer>) -> Vec<Integer> {
        self.reduce_from(0, &mut row);
        row
    }

    pub fn to_matrix(&self, columns: usize) -> Matrix<Integer> {
        Matrix::from_rows(columns, self.0.values().cloned())
    }
}

impl Matrix<Integer> {
    /// The subgroup that the rows generate.
    pub fn row_lattice(&self) -> HermiteBasis {
        let mut basis = HermiteBasis::default();
        for row in self.iter_rows() {
            basis.insert(row.to_vec());
        }
        basis
    }

    /// The nonzero rows of the Hermite form.
    pub fn hermite_basis(&self) -> Self {
        self.row_lattice().to_matrix(self.columns())
    }

    /// The Hermite form `H`, and a unimodular `T` with `T * self = H`.
    pub fn hermite_form(&self) -> (Self, Self) {
        self.hermite_form_beside(&Matrix::identity(&Integers, self.rows()))
    }

    /// The Hermite form, and what the same row operations make of `other`.
    pub(super) fn hermite_form_beside(&self, other: &Self) -> (Self, Self) {
        let (rows, columns) = (self.rows(), self.columns());
        let both = self.augment(other).hermite_basis();
        let both = both.stack(&Matrix::zero(&Integers, rows - both.rows(), both.columns()));
        (both.block((0, 0), rows, columns), both.block((0, columns), rows, other.columns()))
    }

    /// The number of rows before the first zero row.
    pub fn leading_nonzero_rows(&self) -> usize {
        self.iter_rows().take_while(|row| !row.iter().all(Integer::is_zero)).count()
    }

    /// The Hermite basis of the integer `x` with `x * self = 0`.
    pub fn integer_kernel(&self) -> Self {
        let (form, transform) = self.hermite_form();
        let rank = form.leading_nonzero_rows();
        transform.block((rank, 0), self.rows() - rank, self.rows())
    }

    /// An integer `x` with `x * self = targets`, reduced modulo the kernel.
    pub fn integer_solution(&self, targets: &Self) -> Option<Self> {
        let graph = self.augment(&Matrix::identity(&Integers, self.rows())).row_lattice();
        let solve = |target: &[Integer]| {
            let mut row: Vec<Integer> = target.iter().map(|a| -a).collect();
            row.resize(self.columns() + self.rows(), Integer::ZERO);
            let mut rest = graph.reduce(row);
            let solution = rest.split_off(self.columns());
            rest.iter().all(Integer::is_zero).then_some(solution)
        };
        let rows = targets.iter_rows().map(solve).collect::<Option<Vec<_>>>()?;
        Some(Matrix::from_rows(self.rows(), rows))
    }

    /// The Hermite basis of the integer points in the rational span of the rows.
    pub fn saturation(&self) -> Self {
        self.hermite_basis().transpose().integer_kernel().transpose().integer_kernel()
    }
}
