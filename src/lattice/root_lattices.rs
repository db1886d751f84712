//! The root lattices of types A, D and E.

use super::Lattice;
use crate::arith::Rationals;
use crate::control::{Error, Result};
use crate::linalg::Matrix;

/// Coordinate `j` of the root e_i - e_(i+1).
fn difference(i: usize, j: usize) -> i64 {
    i64::from(j == i) - i64::from(j == i + 1)
}

/// An entry of the Cartan matrix of type E, with Bourbaki's numbers counted from 0.
fn cartan_entry(i: usize, j: usize) -> i64 {
    match (i.min(j), i.max(j)) {
        _ if i == j => 2,
        (0, 2) | (1, 3) => -1,
        (low, high) if low >= 2 && high == low + 1 => -1,
        _ => 0,
    }
}

impl Lattice {
    /// Types A and D come in the usual coordinates, and E by its Cartan matrix.
    pub fn of_roots(name: &str, n: usize) -> Result<Lattice> {
        let basis = match (name, n) {
            ("A", 1..) => Matrix::from_fn(n, n + 1, difference),
            ("D", 2..) => Matrix::from_fn(n, n, |i, j| {
                if i + 1 < n { difference(i, j) } else { i64::from(j + 2 >= n) }
            }),
            ("E", 6..=8) => {
                return Lattice::standard(Matrix::from_fn(n, n, |i, j| cartan_entry(i, j).into()));
            }
            _ => {
                return Err(Error::invalid(format!(
                    "there is no root lattice {name}{n}: there are A1, A2, ..., D2, D3, ..., E6, E7 and E8"
                )));
            }
        };
        let space = Lattice::standard(Matrix::identity(&Rationals, basis.columns()))?;
        space.with_basis(basis.map(|&a| a.into()))
    }
}
