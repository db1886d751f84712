//! Gaussian elimination over any field, and determinants over any ring.

use super::Matrix;
use super::modp::RowSpace;
use crate::arith::{Ring, Words};
use crate::control::{abort, ambient, poll};

impl<E: Clone + Eq> Matrix<E> {
    /// Brings a matrix over a field to reduced echelon form, and returns the pivot columns.
    pub fn echelonize<R: Ring<Elem = E>>(&mut self, field: &R) -> Vec<usize> {
        if let Some(words) = field.as_words().filter(|_| self.rows().min(self.columns()) > 24) {
            return self.echelonize_words(&words);
        }
        let mut pivots = Vec::new();
        for column in 0..self.columns() {
            let rank = pivots.len();
            let nonzero = |&i: &usize| !field.is_zero(&self[(i, column)]);
            let Some(source) = (rank..self.rows()).find(nonzero) else { continue };
            self.swap_rows(rank, source);
            let inverse = field.inverse(&self[(rank, column)]).expect("the ring is a field");
            let mut pivot_row = Vec::new();
            for (j, a) in self.row_mut(rank).iter_mut().enumerate().skip(column) {
                if !field.is_zero(a) {
                    *a = field.mul(a, &inverse);
                    pivot_row.push((j, a.clone()));
                }
            }
            for i in (0..self.rows()).filter(|&i| i != rank) {
                let row = self.row_mut(i);
                if !field.is_zero(&row[column]) {
                    poll();
                    let factor = field.neg(&row[column]);
                    pivot_row.iter().for_each(|(j, a)| field.add_mul(&mut row[*j], &factor, a));
                }
            }
            pivots.push(column);
        }
        pivots
    }

    fn echelonize_words(&mut self, words: &Words<E>) -> Vec<usize> {
        let to_words = |row: &[E]| row.iter().map(words.to_word).collect::<Vec<u32>>();
        let rows: Vec<_> = self.iter_rows().map(to_words).collect();
        let mut space = RowSpace::new(words.field.p(), self.columns());
        space.insert(&rows, &ambient()).unwrap_or_else(|error| abort(error));
        let basis = space.basis();
        let entry = |i: usize, j: usize| (words.from_word)(basis.get(i).map_or(0, |row| row[j]));
        *self = Matrix::from_fn(self.rows(), self.columns(), entry);
        let mut pivots = space.pivots().to_vec();
        pivots.sort_unstable();
        pivots
    }

    /// The rank over a field.
    pub fn rank<R: Ring<Elem = E>>(&self, field: &R) -> usize {
        self.clone().echelonize(field).len()
    }

    /// The reduced echelon basis of the space of the rows, over a field.
    pub fn row_basis<R: Ring<Elem = E>>(&self, field: &R) -> Self {
        let mut echelon = self.clone();
        let rank = echelon.echelonize(field).len();
        echelon.block((0, 0), rank, self.columns())
    }

    /// The reduced echelon basis of the `x` with `x * self = 0`, over a field.
    pub fn left_kernel<R: Ring<Elem = E>>(&self, field: &R) -> Self {
        // With the unknowns reversed, the usual basis comes out in reduced echelon form.
        let n = self.rows();
        let mut system = Matrix::from_fn(self.columns(), n, |i, j| self[(n - 1 - j, i)].clone());
        let pivots = system.echelonize(field);
        let solution = |free: usize| {
            let mut x = vec![field.zero(); n];
            x[n - 1 - free] = field.one();
            for (i, pivot) in pivots.iter().enumerate() {
                x[n - 1 - pivot] = field.neg(&system[(i, free)]);
            }
            x
        };
        Matrix::from_rows(
            n,
            (0..n).rev().filter(|j| pivots.binary_search(j).is_err()).map(solution),
        )
    }

    /// Some `x` with `x * self = targets`, over a field.
    pub fn solve_left<R: Ring<Elem = E>>(&self, field: &R, targets: &Self) -> Option<Self> {
        let mut system = self.stack(targets).transpose();
        let pivots = system.echelonize(field);
        if pivots.last().is_some_and(|&pivot| pivot >= self.rows()) {
            return None;
        }
        let mut x = Matrix::zero(field, targets.rows(), self.rows());
        for (i, &pivot) in pivots.iter().enumerate() {
            for k in 0..targets.rows() {
                x[(k, pivot)] = system[(i, self.rows() + k)].clone();
            }
        }
        Some(x)
    }

    /// The inverse of a square matrix over any ring, if it has one.
    pub fn inverse<R: Ring<Elem = E>>(&self, ring: &R) -> Option<Self> {
        if ring.is_field() {
            return self.solve_left(ring, &Matrix::identity(ring, self.rows()));
        }
        let polynomial = self.characteristic_polynomial(ring);
        let factor = ring.inverse(&ring.neg(&polynomial[0]))?;
        // By the Cayley-Hamilton theorem, the matrix times this value is minus the constant term.
        Some(self.polynomial_value(ring, &polynomial[1..]).scale(ring, &factor))
    }

    /// The determinant of a square matrix: by Bareiss's elimination over a domain, and otherwise
    /// without division.
    pub fn determinant<R: Ring<Elem = E>>(&self, ring: &R) -> E {
        let n = self.rows();
        if !ring.is_domain() {
            let constant = self.characteristic_polynomial(ring).swap_remove(0);
            return if n % 2 == 1 { ring.neg(&constant) } else { constant };
        }
        let (mut a, mut previous, mut negate) = (self.clone(), ring.one(), false);
        for k in 0..n {
            let Some(source) = (k..n).find(|&i| !ring.is_zero(&a[(i, k)])) else {
                return ring.zero();
            };
            a.swap_rows(k, source);
            negate ^= source != k;
            let inverse = ring.inverse(&previous);
            for i in k + 1..n {
                poll();
                for j in k + 1..n {
                    let minor = ring
                        .sub(&ring.mul(&a[(i, j)], &a[(k, k)]), &ring.mul(&a[(i, k)], &a[(k, j)]));
                    a[(i, j)] = match &inverse {
                        Some(inverse) => ring.mul(&minor, inverse),
                        None => ring.divide(&minor, &previous).expect("Sylvester's identity"),
                    };
                }
            }
            previous = a[(k, k)].clone();
        }
        if negate { ring.neg(&previous) } else { previous }
    }
}
