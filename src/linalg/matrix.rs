//! Dense matrices over any ring.

use std::ops::{Index, IndexMut};

use super::modp::Modulus;
use crate::arith::{Integer, Ring, Words};
use crate::control::poll;

/// Entries row by row. Like any element, a matrix does not know its ring.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Matrix<E> {
    rows: usize,
    columns: usize,
    entries: Vec<E>,
}

impl<E: Clone> Matrix<E> {
    pub fn new(rows: usize, columns: usize, entries: Vec<E>) -> Self {
        assert_eq!(entries.len(), rows * columns);
        Matrix { rows, columns, entries }
    }

    pub fn from_fn(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> E) -> Self {
        let entries = (0..rows * columns).map(|k| entry(k / columns, k % columns)).collect();
        Matrix { rows, columns, entries }
    }

    pub fn from_rows(columns: usize, rows: impl IntoIterator<Item = Vec<E>>) -> Self {
        Matrix::stack_rows(columns, &mut rows.into_iter())
    }

    /// The iterator is dynamic so that this is not compiled for each caller.
    fn stack_rows(columns: usize, rows: &mut dyn Iterator<Item = Vec<E>>) -> Self {
        let (mut count, mut entries) = (0, Vec::new());
        for mut row in rows {
            entries.append(&mut row);
            count += 1;
        }
        Matrix::new(count, columns, entries)
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    pub fn is_square(&self) -> bool {
        self.rows == self.columns
    }

    pub fn entries(&self) -> &[E] {
        &self.entries
    }

    pub fn row(&self, i: usize) -> &[E] {
        &self.entries[i * self.columns..][..self.columns]
    }

    pub fn row_mut(&mut self, i: usize) -> &mut [E] {
        &mut self.entries[i * self.columns..][..self.columns]
    }

    pub fn iter_rows(&self) -> impl DoubleEndedIterator<Item = &[E]> + ExactSizeIterator {
        (0..self.rows).map(|i| self.row(i))
    }

    pub fn swap_rows(&mut self, i: usize, j: usize) {
        for k in 0..self.columns {
            self.entries.swap(i * self.columns + k, j * self.columns + k);
        }
    }

    pub fn transpose(&self) -> Self {
        Matrix::from_fn(self.columns, self.rows, |i, j| self[(j, i)].clone())
    }

    /// The block of the given size whose top left entry is at `corner`.
    pub fn block(&self, corner: (usize, usize), rows: usize, columns: usize) -> Self {
        Matrix::from_fn(rows, columns, |i, j| self[(corner.0 + i, corner.1 + j)].clone())
    }

    /// `self` above `other`.
    pub fn stack(&self, other: &Self) -> Self {
        Matrix::new(
            self.rows + other.rows,
            self.columns,
            [self.entries(), other.entries()].concat(),
        )
    }

    /// `self` to the left of `other`.
    pub fn augment(&self, other: &Self) -> Self {
        let rows = self.iter_rows().zip(other.iter_rows()).map(|(a, b)| [a, b].concat());
        Matrix::from_rows(self.columns + other.columns, rows)
    }

    pub fn map<F>(&self, convert: impl FnMut(&E) -> F) -> Matrix<F> {
        let entries = self.entries.iter().map(convert).collect();
        Matrix { rows: self.rows, columns: self.columns, entries }
    }

    pub fn try_map<F>(&self, convert: impl FnMut(&E) -> Option<F>) -> Option<Matrix<F>> {
        let entries = self.entries.iter().map(convert).collect::<Option<_>>()?;
        Some(Matrix { rows: self.rows, columns: self.columns, entries })
    }

    pub fn zero<R: Ring<Elem = E>>(ring: &R, rows: usize, columns: usize) -> Self {
        Matrix::new(rows, columns, vec![ring.zero(); rows * columns])
    }

    pub fn identity<R: Ring<Elem = E>>(ring: &R, n: usize) -> Self {
        Matrix::diagonal(ring, &vec![ring.one(); n])
    }

    pub fn diagonal<R: Ring<Elem = E>>(ring: &R, diagonal: &[E]) -> Self {
        let n = diagonal.len();
        Matrix::from_fn(n, n, |i, j| if i == j { diagonal[i].clone() } else { ring.zero() })
    }

    pub fn is_identity<R: Ring<Elem = E>>(&self, ring: &R) -> bool {
        let on_diagonal = |k: usize| k.is_multiple_of(self.columns + 1);
        let fits = |(k, a)| if on_diagonal(k) { ring.is_one(a) } else { ring.is_zero(a) };
        self.is_square() && self.entries.iter().enumerate().all(fits)
    }

    pub fn add<R: Ring<Elem = E>>(&self, ring: &R, other: &Self) -> Self {
        Matrix::from_fn(self.rows, self.columns, |i, j| ring.add(&self[(i, j)], &other[(i, j)]))
    }

    pub fn sub<R: Ring<Elem = E>>(&self, ring: &R, other: &Self) -> Self {
        Matrix::from_fn(self.rows, self.columns, |i, j| ring.sub(&self[(i, j)], &other[(i, j)]))
    }

    pub fn scale<R: Ring<Elem = E>>(&self, ring: &R, c: &E) -> Self {
        self.map(|a| ring.mul(a, c))
    }

    /// The row vector `v` times the matrix.
    pub fn left_mul<R: Ring<Elem = E>>(&self, ring: &R, v: &[E]) -> Vec<E> {
        let mut image = vec![ring.zero(); self.columns];
        for (c, row) in v.iter().zip(self.iter_rows()).filter(|(c, _)| !ring.is_zero(c)) {
            for (sum, a) in image.iter_mut().zip(row).filter(|(_, a)| !ring.is_zero(a)) {
                ring.add_mul(sum, c, a);
            }
        }
        image
    }

    pub fn mul<R: Ring<Elem = E>>(&self, ring: &R, other: &Self) -> Self {
        assert_eq!(self.columns, other.rows);
        let is_large = self.rows.min(self.columns).min(other.columns) > 24;
        // The plain product skips zeros, so it wins if nearly all entries are.
        let is_dense =
            || 32 * self.entries.iter().filter(|a| !ring.is_zero(a)).count() > self.entries.len();
        if let Some(words) = ring.as_words().filter(|_| is_large && is_dense()) {
            return self.mul_words(&words, other);
        }
        let row = |row| {
            if self.columns > 32 {
                poll();
            }
            other.left_mul(ring, row)
        };
        Matrix::from_rows(other.columns, self.iter_rows().map(row))
    }

    fn mul_words(&self, words: &Words<E>, other: &Self) -> Self {
        const ROWS_PER_POLL: usize = 1024;
        let (left, right) = (self.map(words.to_word), other.map(words.to_word));
        let modulus = Modulus::new(words.field.p());
        let mut product = vec![0; self.rows * other.columns];
        let parts = left.entries.chunks(ROWS_PER_POLL * self.columns);
        for (part, target) in parts.zip(product.chunks_mut(ROWS_PER_POLL * other.columns)) {
            poll();
            let shape = [part.len() / self.columns, self.columns, other.columns];
            modulus.add_product(target, part, &right.entries, shape);
        }
        Matrix::new(self.rows, other.columns, product.into_iter().map(words.from_word).collect())
    }

    /// `self * form * transpose(self)`: the Gram matrix of the rows.
    pub fn congruent<R: Ring<Elem = E>>(&self, ring: &R, form: &Self) -> Self {
        self.mul(ring, form).mul(ring, &self.transpose())
    }

    /// A square matrix to the absolute value of `exponent`.
    pub fn pow<R: Ring<Elem = E>>(&self, ring: &R, exponent: &Integer) -> Self {
        (0..exponent.bits()).rev().fold(Matrix::identity(ring, self.rows), |power, bit| {
            poll();
            let square = power.mul(ring, &power);
            if exponent.bit(bit) { square.mul(ring, self) } else { square }
        })
    }

    pub fn trace<R: Ring<Elem = E>>(&self, ring: &R) -> E {
        ring.sum((0..self.rows).map(|i| self[(i, i)].clone()))
    }

    /// The Kronecker product.
    pub fn tensor<R: Ring<Elem = E>>(&self, ring: &R, other: &Self) -> Self {
        let (r, c) = (other.rows, other.columns);
        Matrix::from_fn(self.rows * r, self.columns * c, |i, j| {
            ring.mul(&self[(i / r, j / c)], &other[(i % r, j % c)])
        })
    }

    pub fn diagonal_join<R: Ring<Elem = E>>(&self, ring: &R, other: &Self) -> Self {
        let top = self.augment(&Matrix::zero(ring, self.rows, other.columns));
        top.stack(&Matrix::zero(ring, other.rows, self.columns).augment(other))
    }
}

impl<E> Index<(usize, usize)> for Matrix<E> {
    type Output = E;
    #[inline]
    fn index(&self, (i, j): (usize, usize)) -> &E {
        debug_assert!(j < self.columns);
        &self.entries[i * self.columns + j]
    }
}

impl<E> IndexMut<(usize, usize)> for Matrix<E> {
    #[inline]
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut E {
        debug_assert!(j < self.columns);
        &mut self.entries[i * self.columns + j]
    }
}
