//! LLL reduction in exact integers: de Weger's variant, which is Algorithm 2.6.7 in [Coh93].

use super::Matrix;
use super::hermite::subtract_multiple;
use crate::arith::{Integer, Integers, Rational};
use crate::control::poll;

/// The Gram-Schmidt orthogonalization of a basis, without fractions.
pub struct GramSchmidt {
    /// Entry `i` is the Gram determinant of the first `i` vectors.
    pub minors: Vec<Integer>,
    /// Entry `[i][j]`, for `j < i`, is the coefficient mu(i, j) times `minors[j + 1]`.
    pub coefficients: Vec<Vec<Integer>>,
}

impl GramSchmidt {
    /// `None` unless the symmetric matrix is positive definite.
    pub fn new(gram: &Matrix<Integer>) -> Option<Self> {
        let (mut minors, mut coefficients) = (vec![Integer::ONE], Vec::<Vec<Integer>>::new());
        for k in 0..gram.rows() {
            poll();
            let mut row = Vec::new();
            for j in 0..=k {
                let other = coefficients.get(j).unwrap_or(&row);
                let step = |u, i: usize| (&minors[i + 1] * u - &row[i] * &other[i]) / &minors[i];
                row.push((0..j).fold(gram[(k, j)].clone(), step));
            }
            minors.push(row.pop().filter(Integer::is_positive)?);
            coefficients.push(row);
        }
        Some(GramSchmidt { minors, coefficients })
    }

    /// Makes |mu(k, j)| at most 1/2.
    fn shorten(&mut self, basis: &mut [Vec<Integer>], k: usize, j: usize) {
        let (coefficient, minor) = (&self.coefficients[k][j], &self.minors[j + 1]);
        if (coefficient + coefficient).abs() <= *minor {
            return;
        }
        let nearest = (coefficient + coefficient + minor).div_floor(&(minor + minor));
        self.coefficients[k][j] -= &(&nearest * minor);
        for rows in [basis, &mut self.coefficients] {
            let (earlier, later) = rows.split_at_mut(k);
            subtract_multiple(&mut later[0], &nearest, &earlier[j]);
        }
    }

    /// Exchanges the vectors `k - 1` and `k` if they fail Lovasz's condition, and says so.
    fn exchange(&mut self, k: usize, delta: &Rational) -> bool {
        let (d, lambda) = (&mut self.minors, self.coefficients[k][k - 1].clone());
        let product = &d[k - 1] * &d[k + 1] + &lambda * &lambda;
        if &product * delta.denominator() >= &d[k] * &d[k] * delta.numerator() {
            return false;
        }
        let minor = product / &d[k];
        self.coefficients[k].pop();
        self.coefficients.swap(k - 1, k);
        self.coefficients[k].push(lambda.clone());
        for row in &mut self.coefficients[k + 1..] {
            let old = row[k].clone();
            row[k] = (&d[k + 1] * &row[k - 1] - &lambda * &old) / &d[k];
            row[k - 1] = (&minor * old + &lambda * &row[k]) / &d[k + 1];
        }
        d[k] = minor;
        true
    }
}

impl Matrix<Integer> {
    /// For a positive definite Gram matrix, the unimodular matrix that takes its basis to a reduced
    /// one, with 1/4 < `delta` <= 1. `None` for any other symmetric matrix.
    pub fn lll_transform(&self, delta: &Rational) -> Option<Self> {
        let (n, mut orthogonal) = (self.rows(), GramSchmidt::new(self)?);
        let mut basis: Vec<_> =
            Matrix::identity(&Integers, n).iter_rows().map(<[_]>::to_vec).collect();
        let mut k = 1;
        while k < n {
            poll();
            orthogonal.shorten(&mut basis, k, k - 1);
            if orthogonal.exchange(k, delta) {
                basis.swap(k - 1, k);
                k = (k - 1).max(1);
            } else {
                (0..k - 1).rev().for_each(|j| orthogonal.shorten(&mut basis, k, j));
                k += 1;
            }
        }
        Some(Matrix::from_rows(n, basis))
    }

    /// The same for a semidefinite Gram matrix, with its rank. The last rows give zero vectors.
    pub fn semidefinite_lll_transform(&self, delta: &Rational) -> Option<(Self, usize)> {
        let n = self.rows();
        if let Some(transform) = self.lll_transform(delta) {
            return Some((transform, n));
        }
        let (form, transform) = self.hermite_form();
        let rank = form.leading_nonzero_rows();
        let basis = transform.block((0, 0), rank, n);
        let reduced = basis.congruent(&Integers, self).lll_transform(delta)?.mul(&Integers, &basis);
        Some((reduced.stack(&transform.block((rank, 0), n - rank, n)), rank))
    }
}
