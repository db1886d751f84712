//! What F4 asks of its field, and plain sparse elimination that serves for any field.

use std::sync::OnceLock;

use super::matrix::Matrix;
use crate::arith::Ring;
use crate::control::{Control, Result};
use crate::linalg::modp::SparseRow;
use crate::poly::{AnyRing, Elem, RingKind};

/// The nonzero entries of a row, by increasing column.
#[derive(Clone, Debug)]
pub struct OwnedRow<E> {
    pub columns: Vec<u32>,
    pub values: Vec<E>,
}

impl<E> OwnedRow<E> {
    pub fn new() -> Self {
        OwnedRow { columns: Vec::new(), values: Vec::new() }
    }

    pub fn push(&mut self, column: u32, value: E) {
        self.columns.push(column);
        self.values.push(value);
    }

    pub fn view(&self) -> SparseRow<'_, E> {
        SparseRow { columns: &self.columns, values: &self.values }
    }

    pub fn tail(&self) -> SparseRow<'_, E> {
        SparseRow { columns: &self.columns[1..], values: &self.values[1..] }
    }

    /// The same leading entry, followed by `tail`.
    pub fn with_tail(&self, tail: OwnedRow<E>) -> Self
    where
        E: Clone,
    {
        let OwnedRow { mut columns, mut values } = tail;
        columns.insert(0, self.columns[0]);
        values.insert(0, self.values[0].clone());
        OwnedRow { columns, values }
    }
}

/// How to look for the new pivots of a matrix.
#[derive(Clone, Copy)]
pub struct PivotStrategy {
    /// Reduce each row, and never random combinations of rows.
    pub deterministic: bool,
    /// There are known to be at most this many.
    pub rank_bound: usize,
    /// How many threads are this matrix's share.
    pub threads: usize,
}

pub struct Echelon<E> {
    /// The reduced echelon form of the remainders, by increasing leading column.
    pub rows: Vec<OwnedRow<E>>,
    /// Indices, increasing, of rows of the matrix whose remainders have the same span.
    pub useful: Vec<usize>,
}

/// A field that F4 can work over. The provided methods suit any field.
pub trait RowReducer: Ring {
    /// Adds a multiple of a sparse row to a dense one.
    fn add_row(&self, dense: &mut [Self::Elem], factor: &Self::Elem, row: SparseRow<Self::Elem>) {
        add_entries(self, dense, factor, row);
    }

    /// Each row of the matrix, reduced by the pivots.
    fn remainders(
        &self,
        matrix: &Matrix<Self::Elem>,
        control: &Control,
    ) -> Result<Vec<OwnedRow<Self::Elem>>> {
        let mut dense = vec![self.zero(); matrix.pivots.len()];
        matrix
            .rows
            .iter()
            .map(|&row| reduce(self, row, &matrix.pivots, &mut dense, control))
            .collect()
    }

    fn echelon(
        &self,
        matrix: &Matrix<Self::Elem>,
        strategy: PivotStrategy,
        control: &Control,
    ) -> Result<Echelon<Self::Elem>> {
        let found: Vec<_> = matrix.rows.iter().map(|_| OnceLock::new()).collect();
        let mut pivots = matrix.pivots.clone();
        let mut dense = vec![self.zero(); pivots.len()];
        let mut useful = Vec::new();
        for (index, &row) in matrix.rows.iter().enumerate() {
            if useful.len() == strategy.rank_bound {
                break;
            }
            let mut row = reduce(self, row, &pivots, &mut dense, control)?;
            let Some(lead) = row.values.first() else { continue };
            if !self.is_one(lead) {
                let inverse = self.inverse(lead).expect("the coefficients form a field");
                row.values.iter_mut().for_each(|value| *value = self.mul(value, &inverse));
            }
            let row = found[index].get_or_init(|| row);
            pivots[row.columns[0] as usize] = Some(row.view());
            useful.push(index);
        }

        // From the right, so that each row meets only pivots that are already reduced.
        let mut rows: Vec<_> = found.iter().filter_map(OnceLock::get).collect();
        rows.sort_unstable_by_key(|row| row.columns[0]);
        let reduced: Vec<_> = rows.iter().map(|_| OnceLock::new()).collect();
        for (row, slot) in rows.iter().zip(&reduced).rev() {
            let tail = reduce(self, row.tail(), &pivots, &mut dense, control)?;
            pivots[row.columns[0] as usize] = Some(slot.get_or_init(|| row.with_tail(tail)).view());
        }
        Ok(Echelon { rows: reduced.into_iter().filter_map(OnceLock::into_inner).collect(), useful })
    }
}

fn add_entries<R: Ring>(
    field: &R,
    dense: &mut [R::Elem],
    factor: &R::Elem,
    row: SparseRow<R::Elem>,
) {
    for (&column, value) in row.columns.iter().zip(row.values) {
        field.add_mul(&mut dense[column as usize], factor, value);
    }
}

/// `dense` is zero before and after.
fn reduce<R: RowReducer>(
    field: &R,
    row: SparseRow<R::Elem>,
    pivots: &[Option<SparseRow<R::Elem>>],
    dense: &mut [R::Elem],
    control: &Control,
) -> Result<OwnedRow<R::Elem>> {
    // One bit for each column that may be nonzero.
    let mut touched = vec![0u64; dense.len().div_ceil(64)];
    for (&column, value) in row.columns.iter().zip(row.values) {
        dense[column as usize] = value.clone();
        touched[column as usize / 64] |= 1 << (column % 64);
    }
    let mut remainder = OwnedRow::new();
    for word in 0..touched.len() {
        while touched[word] != 0 {
            let column = 64 * word + touched[word].trailing_zeros() as usize;
            touched[word] &= touched[word] - 1;
            if field.is_zero(&dense[column]) {
                continue;
            }
            let value = std::mem::replace(&mut dense[column], field.zero());
            let Some(pivot) = pivots[column] else {
                remainder.push(column as u32, value);
                continue;
            };
            control.check()?;
            let tail = SparseRow { columns: &pivot.columns[1..], values: &pivot.values[1..] };
            field.add_row(dense, &field.neg(&value), tail);
            for &column in &pivot.columns[1..] {
                touched[column as usize / 64] |= 1 << (column % 64);
            }
        }
    }
    Ok(remainder)
}

impl RowReducer for AnyRing {
    /// In a field with tables, finding the kind of ring would cost more than an entry's arithmetic.
    fn add_row(&self, dense: &mut [Elem], factor: &Elem, row: SparseRow<Elem>) {
        let RingKind::Galois(field) = self.kind() else {
            return add_entries(self, dense, factor, row);
        };
        let factor = factor.word();
        for (&column, value) in row.columns.iter().zip(row.values) {
            let Elem::Word(sum) = &mut dense[column as usize] else {
                unreachable!("the elements of the field are words")
            };
            *sum = field.add(sum, &field.mul(&factor, &value.word()));
        }
    }
}
