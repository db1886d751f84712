//! Symmetric and alternating matrices over a field.

use super::Matrix;
use crate::arith::Ring;
use crate::control::poll;

impl<E: Clone + Eq> Matrix<E> {
    fn add_row<R: Ring<Elem = E>>(&mut self, ring: &R, c: &E, from: usize, to: usize) {
        let source = self.row(from).to_vec();
        ring.add_multiple(self.row_mut(to), c, &source);
    }

    /// Adds a multiple of one basis vector to another, in a Gram matrix.
    fn add_vector<R: Ring<Elem = E>>(&mut self, ring: &R, c: &E, from: usize, to: usize) {
        poll();
        self.add_row(ring, c, from, to);
        for i in 0..self.rows() {
            let source = self[(i, from)].clone();
            ring.add_mul(&mut self[(i, to)], c, &source);
        }
    }

    /// An orthogonal basis, in rows, for a symmetric matrix in a characteristic other than 2.
    pub fn orthogonal_basis<R: Ring<Elem = E>>(&self, field: &R) -> Self {
        let (n, mut gram) = (self.rows(), self.clone());
        let mut basis = Matrix::identity(field, n);
        let mut add = |gram: &mut Self, c: E, from, to| {
            gram.add_vector(field, &c, from, to);
            basis.add_row(field, &c, from, to);
        };
        for i in 0..n {
            let Some(partner) = (i + 1..n).find(|&j| !field.is_zero(&gram[(i, j)])) else {
                continue;
            };
            // One of the sum and the difference of the two is not isotropic.
            for c in [1, -2] {
                if field.is_zero(&gram[(i, i)]) {
                    add(&mut gram, field.int(c), partner, i);
                }
            }
            for j in i + 1..n {
                let c = field.neg(&field.exact_quotient(&gram[(i, j)], &gram[(i, i)]));
                add(&mut gram, c, i, j);
            }
        }
        basis
    }

    /// The Pfaffian of an alternating matrix, by splitting off one plane after another.
    pub fn pfaffian<R: Ring<Elem = E>>(&self, field: &R) -> E {
        let (n, mut form, mut product) = (self.rows(), self.clone(), field.one());
        for i in (0..n).step_by(2) {
            let Some(partner) = (i + 1..n).find(|&j| !field.is_zero(&form[(i, j)])) else {
                return field.zero();
            };
            if partner > i + 1 {
                form.add_vector(field, &field.one(), partner, i + 1);
            }
            for j in i + 2..n {
                let c = field.neg(&field.exact_quotient(&form[(i, j)], &form[(i, i + 1)]));
                form.add_vector(field, &c, i + 1, j);
            }
            product = field.mul(&product, &form[(i, i + 1)]);
        }
        product
    }
}
