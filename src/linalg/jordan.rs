//! Jordan's decomposition of a square matrix over a field, which acts on rows.

use super::Matrix;
use crate::arith::{Dense, Ring};

impl<E: Clone + Eq> Matrix<E> {
    pub fn commutator<R: Ring<Elem = E>>(&self, ring: &R, other: &Self) -> Self {
        self.mul(ring, other).sub(ring, &other.mul(ring, self))
    }

    pub fn is_diagonal<R: Ring<Elem = E>>(&self, ring: &R) -> bool {
        let is_clear =
            |i: usize| self.row(i).iter().enumerate().all(|(j, c)| i == j || ring.is_zero(c));
        (0..self.rows()).all(is_clear)
    }

    /// The semisimple part, by Newton's method on the squarefree part of the minimal polynomial. The
    /// characteristic is 0, or exceeds the size.
    pub fn semisimple_part<R: Ring<Elem = E>>(&self, field: &R) -> Self {
        let (line, minimal) = (Dense(field.clone()), self.minimal_polynomial(field));
        let repeated = line.gcd(&minimal, &line.derivative(&minimal));
        let squarefree = line.exact_quotient(&minimal, &repeated);
        let mut part = self.clone();
        loop {
            let value = part.polynomial_value(field, &squarefree);
            if value.entries().iter().all(|c| field.is_zero(c)) {
                return part;
            }
            let slope = part.polynomial_value(field, &line.derivative(&squarefree));
            let inverse = slope.inverse(field).expect("the roots are simple");
            part = part.sub(field, &value.mul(field, &inverse));
        }
    }

    /// If the matrix is nilpotent, a basis in chains, the longest first. The matrix takes each
    /// vector of a chain to the next, and the last to zero.
    pub fn jordan_chains<R: Ring<Elem = E>>(&self, field: &R) -> Option<Vec<Vec<Vec<E>>>> {
        let n = self.rows();
        let (mut kernels, mut power) = (vec![Matrix::zero(field, 0, n)], self.clone());
        while kernels[kernels.len() - 1].rows() < n {
            let kernel = power.left_kernel(field);
            if kernel.rows() == kernels[kernels.len() - 1].rows() {
                return None;
            }
            kernels.push(kernel);
            power = power.mul(field, self);
        }
        let mut chains: Vec<Vec<Vec<E>>> = Vec::new();
        for length in (1..kernels.len()).rev() {
            let longer = chains.iter().map(|chain| chain[chain.len() - length].clone());
            let known = kernels[length - 1].stack(&Matrix::from_rows(n, longer));
            let pivots = known.stack(&kernels[length]).transpose().echelonize(field);
            for pivot in pivots.into_iter().filter(|&pivot| pivot >= known.rows()) {
                let start = kernels[length].row(pivot - known.rows()).to_vec();
                let images = std::iter::successors(Some(start), |v| Some(self.left_mul(field, v)));
                chains.push(images.take(length).collect());
            }
        }
        Some(chains)
    }
}
