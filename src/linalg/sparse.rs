//! Matrices that keep only their non-zero entries.

use super::Matrix;
use crate::arith::Ring;
use crate::control::poll;

/// Places and non-zero entries, by increasing place.
pub type SparseVector<E> = Vec<(u32, E)>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SparseMatrix<E> {
    pub columns: usize,
    pub rows: Vec<SparseVector<E>>,
}

/// The sum of terms that come in any order.
pub fn sparse_sum<R: Ring>(ring: &R, terms: Vec<(u32, R::Elem)>) -> SparseVector<R::Elem> {
    let mut keys: Vec<u64> =
        (0..).zip(&terms).map(|(number, term)| u64::from(term.0) << 32 | number).collect();
    keys.sort_unstable();
    let mut sum: SparseVector<R::Elem> = Vec::new();
    for key in keys {
        let (place, c) = &terms[key as u32 as usize];
        match sum.last_mut() {
            Some((last, total)) if last == place => ring.add_assign(total, c),
            _ => sum.push((*place, c.clone())),
        }
    }
    sum.retain(|(_, c)| !ring.is_zero(c));
    sum
}

impl<E: Clone> SparseMatrix<E> {
    pub fn zero(rows: usize, columns: usize) -> Self {
        SparseMatrix { columns, rows: vec![vec![]; rows] }
    }

    pub fn scalar<R: Ring<Elem = E>>(ring: &R, n: usize, c: E) -> Self {
        if ring.is_zero(&c) {
            return SparseMatrix::zero(n, n);
        }
        SparseMatrix { columns: n, rows: (0..n as u32).map(|i| vec![(i, c.clone())]).collect() }
    }

    pub fn identity<R: Ring<Elem = E>>(ring: &R, n: usize) -> Self {
        SparseMatrix::scalar(ring, n, ring.one())
    }

    /// A square matrix, from rows, columns and what is added there.
    pub fn from_entries<R: Ring<Elem = E>>(ring: &R, n: usize, all: &[(usize, usize, E)]) -> Self {
        let mut rows = vec![vec![]; n];
        for (i, j, c) in all {
            rows[*i].push((*j as u32, c.clone()));
        }
        SparseMatrix { columns: n, rows: rows.into_iter().map(|r| sparse_sum(ring, r)).collect() }
    }

    pub fn from_dense<R: Ring<Elem = E>>(ring: &R, matrix: &Matrix<E>) -> Self {
        let row = |row: &[E]| {
            (0..).zip(row).filter(|(_, c)| !ring.is_zero(c)).map(|(j, c)| (j, c.clone())).collect()
        };
        SparseMatrix { columns: matrix.columns(), rows: matrix.iter_rows().map(row).collect() }
    }

    pub fn to_dense<R: Ring<Elem = E>>(&self, ring: &R) -> Matrix<E> {
        let mut matrix = Matrix::zero(ring, self.rows.len(), self.columns);
        for (i, row) in self.rows.iter().enumerate() {
            for (j, c) in row {
                matrix[(i, *j as usize)] = c.clone();
            }
        }
        matrix
    }

    /// The dense matrix without the columns that are zero, and the places of the others.
    pub fn compressed<R: Ring<Elem = E>>(&self, ring: &R) -> (Matrix<E>, Vec<u32>) {
        let mut places: Vec<u32> = self.rows.iter().flatten().map(|entry| entry.0).collect();
        places.sort_unstable();
        places.dedup();
        let mut matrix = Matrix::zero(ring, self.rows.len(), places.len());
        for (i, row) in self.rows.iter().enumerate() {
            for (j, c) in row {
                matrix[(i, places.partition_point(|place| place < j))] = c.clone();
            }
        }
        (matrix, places)
    }

    pub fn is_zero(&self) -> bool {
        self.rows.iter().all(Vec::is_empty)
    }

    /// The image in another ring, if each entry has one.
    pub fn convert<S: Ring>(
        &self,
        ring: &S,
        image: &dyn Fn(&E) -> Option<S::Elem>,
    ) -> Option<SparseMatrix<S::Elem>> {
        let mut rows = Vec::with_capacity(self.rows.len());
        for row in &self.rows {
            let mut new = Vec::with_capacity(row.len());
            for (j, c) in row {
                let c = image(c)?;
                if !ring.is_zero(&c) {
                    new.push((*j, c));
                }
            }
            rows.push(new);
        }
        Some(SparseMatrix { columns: self.columns, rows })
    }

    pub fn transpose(&self) -> Self {
        let mut transpose = SparseMatrix::zero(self.columns, self.rows.len());
        for (i, row) in (0..).zip(&self.rows) {
            for (j, c) in row {
                transpose.rows[*j as usize].push((i, c.clone()));
            }
        }
        transpose
    }

    /// `v * self`.
    pub fn left_mul<R: Ring<Elem = E>>(&self, ring: &R, v: &[(u32, E)]) -> SparseVector<E> {
        let mut terms = Vec::new();
        for (i, a) in v {
            terms.extend(self.rows[*i as usize].iter().map(|(j, b)| (*j, ring.mul(a, b))));
        }
        sparse_sum(ring, terms)
    }

    /// The values of the rows, as linear forms.
    pub fn values_at<R: Ring<Elem = E>>(&self, ring: &R, point: &[E]) -> Vec<E> {
        let value = |row: &SparseVector<E>| {
            let mut sum = ring.zero();
            row.iter().for_each(|(j, c)| ring.add_mul(&mut sum, c, &point[*j as usize]));
            sum
        };
        self.rows.iter().map(value).collect()
    }

    pub fn mul<R: Ring<Elem = E>>(&self, ring: &R, other: &Self) -> Self {
        let row = |row: &SparseVector<E>| {
            poll();
            other.left_mul(ring, row)
        };
        SparseMatrix { columns: other.columns, rows: self.rows.iter().map(row).collect() }
    }

    /// `self + c * other`.
    pub fn add_multiple<R: Ring<Elem = E>>(&self, ring: &R, c: &E, other: &Self) -> Self {
        let mut rows = self.rows.clone();
        for (row, more) in rows.iter_mut().zip(&other.rows) {
            row.extend(more.iter().map(|(j, a)| (*j, ring.mul(c, a))));
            *row = sparse_sum(ring, std::mem::take(row));
        }
        SparseMatrix { columns: self.columns, rows }
    }

    pub fn scale<R: Ring<Elem = E>>(&self, ring: &R, c: &E) -> Self {
        SparseMatrix::zero(self.rows.len(), self.columns).add_multiple(ring, c, self)
    }

    pub fn commutator<R: Ring<Elem = E>>(&self, ring: &R, other: &Self) -> Self {
        self.mul(ring, other).add_multiple(ring, &ring.int(-1), &other.mul(ring, self))
    }

    /// The Kronecker product, over a domain.
    pub fn tensor<R: Ring<Elem = E>>(&self, ring: &R, other: &Self) -> Self {
        let mut rows = Vec::new();
        for left in &self.rows {
            poll();
            for right in &other.rows {
                let mut row = Vec::with_capacity(left.len() * right.len());
                for (i, a) in left {
                    let start = i * other.columns as u32;
                    row.extend(right.iter().map(|(j, b)| (start + j, ring.mul(a, b))));
                }
                rows.push(row);
            }
        }
        SparseMatrix { columns: self.columns * other.columns, rows }
    }

    /// `self (x) 1 + 1 (x) other`, for square matrices.
    pub fn tensor_sum<R: Ring<Elem = E>>(&self, ring: &R, other: &Self) -> Self {
        let left = self.tensor(ring, &SparseMatrix::identity(ring, other.columns));
        let right = SparseMatrix::identity(ring, self.columns).tensor(ring, other);
        left.add_multiple(ring, &ring.one(), &right)
    }

    /// Appends a block on the diagonal.
    pub fn join(&mut self, mut other: Self) {
        other.rows.iter_mut().flatten().for_each(|(j, _)| *j += self.columns as u32);
        self.rows.append(&mut other.rows);
        self.columns += other.columns;
    }

    /// The exponential of a nilpotent matrix, whose index is less than the characteristic.
    pub fn exp<R: Ring<Elem = E>>(&self, ring: &R) -> Self {
        let mut sum = SparseMatrix::identity(ring, self.columns);
        let (mut term, mut order) = (self.clone(), 1);
        while !term.is_zero() {
            sum = sum.add_multiple(ring, &ring.one(), &term);
            order += 1;
            let inverse = ring.inverse(&ring.int(order)).expect("the characteristic is large");
            term = term.mul(ring, self).scale(ring, &inverse);
        }
        sum
    }
}
