//! All gradings by integer degrees of the variables in which some equations are homogeneous.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::arith::{Integer, Integers, Ring};
use crate::linalg::{HermiteBasis, Matrix};
use crate::poly::{AnyPoly, Exponent};

/// The equations on the degrees of `count` variables that make the polynomials homogeneous, if
/// their own variables come from `offset` on.
pub fn homogeneity(
    polys: &[AnyPoly],
    offset: usize,
    count: usize,
) -> impl Iterator<Item = Vec<i64>> {
    polys.iter().flat_map(move |f| {
        f.monomials().skip(1).map(move |m| {
            let mut row = vec![0; count];
            m.iter()
                .zip(f.monomial(0))
                .zip(offset..)
                .for_each(|((a, b), i)| row[i] = i64::from(*a) - i64::from(*b));
            row
        })
    })
}

/// A lattice of gradings. Its entries have no limit of size, so that no condition is ever dropped.
#[derive(Clone)]
pub struct Gradings(Matrix<Integer>);

impl Gradings {
    /// The integer solutions of some equations in the degrees of `count` variables.
    pub fn solving(count: usize, equations: impl Iterator<Item = Vec<i64>>) -> Self {
        let mut lattice = HermiteBasis::default();
        for row in equations.unique() {
            lattice.insert(row.into_iter().map(Integer::from).collect());
        }
        Gradings(lattice.to_matrix(count).transpose().integer_kernel())
    }

    /// Those that some independent rows of weights span.
    pub fn of_rows(count: usize, rows: &[Vec<i64>]) -> Self {
        let row = |row: &Vec<i64>| row.iter().map(|&w| Integer::from(w)).collect();
        Gradings(Matrix::from_rows(count, rows.iter().map(row)))
    }

    /// The degrees of the variables from `first` on, in Hermite form.
    pub fn restricted(&self, first: usize) -> Self {
        let rows = self.0.iter_rows().map(|row| row[first..].to_vec());
        Gradings(Matrix::from_rows(self.0.columns() - first, rows).hermite_basis())
    }

    /// A basis.
    pub fn rows(&self) -> &Matrix<Integer> {
        &self.0
    }

    /// Whether a multiple of these weights is among the gradings.
    pub fn includes(&self, weights: &[u32]) -> bool {
        let row = Matrix::from_fn(1, weights.len(), |_, i| Integer::from(weights[i]));
        self.0.stack(&row).hermite_basis().rows() == self.0.rows()
    }

    pub fn of_monomial(&self, m: &[Exponent]) -> Vec<Integer> {
        let exponents = m.iter().map(|&e| Integer::from(e)).collect_vec();
        self.0.iter_rows().map(|row| Integers.dot(row, &exponents)).collect()
    }

    /// The parts of the polynomials that are homogeneous in all the gradings.
    pub fn parts(&self, polys: &[AnyPoly]) -> Vec<AnyPoly> {
        let mut all = Vec::new();
        for f in polys {
            let mut parts = BTreeMap::new();
            for (m, c) in f.terms() {
                let part = parts.entry(self.of_monomial(m));
                part.or_insert_with(|| AnyPoly::zero(m.len())).push(m, c.clone());
            }
            all.extend(parts.into_values());
        }
        all
    }
}
