//! The polynomials of a square matrix, and its minors. Coefficients are listed from the constant up.

use itertools::Itertools;

use super::Matrix;
use crate::arith::Ring;
use crate::control::poll;

impl<E: Clone + Eq> Matrix<E> {
    /// det(x - self) from the constant up, over any ring, by Berkowitz's algorithm.
    pub fn characteristic_polynomial<R: Ring<Elem = E>>(&self, ring: &R) -> Vec<E> {
        let mut from_top = vec![ring.one()];
        for k in 0..self.rows() {
            let mut toeplitz = vec![ring.one(), ring.neg(&self[(k, k)])];
            let mut column: Vec<E> = (0..k).map(|i| self[(i, k)].clone()).collect();
            for step in 0..k {
                poll();
                if step > 0 {
                    column = (0..k).map(|i| ring.dot(self.row(i), &column)).collect();
                }
                toeplitz.push(ring.neg(&ring.dot(self.row(k), &column)));
            }
            toeplitz.reverse();
            from_top = (0..k + 2).map(|i| ring.dot(&toeplitz[k + 1 - i..], &from_top)).collect();
        }
        from_top.reverse();
        from_top
    }

    /// The minimal polynomial over a field, which is the first linear relation among the powers.
    pub fn minimal_polynomial<R: Ring<Elem = E>>(&self, field: &R) -> Vec<E> {
        let n = self.rows();
        let mut power = Matrix::identity(field, n);
        let mut entries = power.entries().to_vec();
        for _ in 0..n {
            power = power.mul(field, self);
            entries.extend_from_slice(power.entries());
        }
        let mut columns = Matrix::new(n + 1, n * n, entries).transpose();
        let degree = columns.echelonize(field).len();
        (0..degree).map(|i| field.neg(&columns[(i, degree)])).chain([field.one()]).collect()
    }

    /// The value of a polynomial at this matrix.
    pub(super) fn polynomial_value<R: Ring<Elem = E>>(&self, ring: &R, coefficients: &[E]) -> Self {
        let identity = Matrix::identity(ring, self.rows());
        let mut value = Matrix::zero(ring, self.rows(), self.rows());
        for c in coefficients.iter().rev() {
            value = value.mul(ring, self).add(ring, &identity.scale(ring, c));
        }
        value
    }

    /// The adjugate over any ring, by the Cayley-Hamilton theorem.
    pub fn adjugate<R: Ring<Elem = E>>(&self, ring: &R) -> Self {
        let sign = ring.int(if self.rows() % 2 == 1 { 1 } else { -1 });
        self.polynomial_value(ring, &self.characteristic_polynomial(ring)[1..]).scale(ring, &sign)
    }

    /// The minors of size `k` of any matrix, by the subsets of rows and of columns in lex order.
    pub fn exterior_power<R: Ring<Elem = E>>(&self, ring: &R, k: usize) -> Self {
        let subsets = |n: usize| (0..n).combinations(k.min(n + 1)).collect_vec();
        let (rows, columns) = (subsets(self.rows()), subsets(self.columns()));
        Matrix::from_fn(rows.len(), columns.len(), |r, c| {
            poll();
            Matrix::from_fn(k, k, |i, j| self[(rows[r][i], columns[c][j])].clone())
                .determinant(ring)
        })
    }
}
