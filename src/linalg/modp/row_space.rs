//! A growing subspace, kept in reduced row echelon form.

use super::Modulus;
use crate::arith::sorting;
use crate::control::{Control, Result};

/// Rows are inserted in blocks of this size, and recursively in blocks a quarter as large.
const BLOCK: usize = 256;

/// The span of the rows inserted so far.
///
/// Only the entries outside the pivot columns are stored, so reducing a row costs
/// rank * (columns - rank) multiplications, all inside the dense product.
#[derive(Clone, Debug)]
pub struct RowSpace {
    modulus: Modulus,
    pivots: Vec<usize>,
    free: Vec<usize>,
    /// The basis on the free columns, one row for each pivot.
    tails: Vec<u32>,
}

impl RowSpace {
    pub fn new(p: u32, columns: usize) -> Self {
        Self::with_modulus(Modulus::new(p), columns)
    }

    pub fn with_modulus(modulus: Modulus, columns: usize) -> Self {
        RowSpace { modulus, pivots: Vec::new(), free: (0..columns).collect(), tails: Vec::new() }
    }

    pub fn columns(&self) -> usize {
        self.pivots.len() + self.free.len()
    }

    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// The leading column of each row of the basis, in the order in which the rank rose.
    pub fn pivots(&self) -> &[usize] {
        &self.pivots
    }

    /// The columns without a pivot, increasing.
    pub fn free_columns(&self) -> &[usize] {
        &self.free
    }

    /// Adds `rows` to the span. Returns the indices, increasing, of those that were independent
    /// of all before them. After a stop, the space holds some first part of the rows.
    pub fn insert(&mut self, rows: &[impl AsRef<[u32]>], control: &Control) -> Result<Vec<usize>> {
        let mut raised = Vec::new();
        for (number, block) in rows.chunks(BLOCK).enumerate() {
            control.check()?;
            raised.extend(self.insert_block(block).into_iter().map(|i| number * BLOCK + i));
        }
        Ok(raised)
    }

    /// Adds one row, and says whether the rank rose. Many rows are faster together.
    pub fn insert_row(&mut self, row: &[u32]) -> bool {
        !self.insert_block(&[row]).is_empty()
    }

    /// The entries on the free columns of the basis row that leads in `self.pivots()[index]`.
    pub fn tail(&self, index: usize) -> &[u32] {
        &self.tails[index * self.free.len()..][..self.free.len()]
    }

    /// The reduced row echelon form, by increasing pivot.
    pub fn basis(&self) -> Vec<Vec<u32>> {
        let mut order: Vec<usize> = (0..self.rank()).collect();
        sorting::sort_by_key(&mut order, |&index| self.pivots[index]);
        let expand = |index: usize| {
            let mut row = vec![0; self.columns()];
            row[self.pivots[index]] = 1;
            for (&column, &entry) in self.free.iter().zip(self.tail(index)) {
                row[column] = entry;
            }
            row
        };
        order.into_iter().map(expand).collect()
    }

    /// A basis of the vectors orthogonal to every row. The i-th is 1 in the i-th free column and 0
    /// in the other free columns.
    pub fn kernel(&self) -> Vec<Vec<u32>> {
        let solve = |(position, &column): (usize, &usize)| {
            let mut vector = vec![0; self.columns()];
            vector[column] = 1;
            for (index, &pivot) in self.pivots.iter().enumerate() {
                vector[pivot] = self.modulus.negate(self.tail(index)[position]);
            }
            vector
        };
        self.free.iter().enumerate().map(solve).collect()
    }

    /// The reduced rows on the free columns, as a flat matrix.
    fn residues(&self, rows: &[impl AsRef<[u32]>]) -> Vec<u32> {
        let mut residues = Vec::with_capacity(rows.len() * self.free.len());
        let mut factors = Vec::with_capacity(rows.len() * self.rank());
        for row in rows {
            let row = row.as_ref();
            assert_eq!(row.len(), self.columns());
            if self.pivots.is_empty() {
                residues.extend_from_slice(row);
            } else {
                residues.extend(self.free.iter().map(|&column| row[column]));
                factors.extend(self.pivots.iter().map(|&column| self.modulus.negate(row[column])));
            }
        }
        let shape = [rows.len(), self.rank(), self.free.len()];
        self.modulus.add_product(&mut residues, &factors, &self.tails, shape);
        residues
    }

    fn insert_block(&mut self, rows: &[impl AsRef<[u32]>]) -> Vec<usize> {
        let width = self.free.len();
        if width == 0 {
            return Vec::new();
        }
        let mut residues = self.residues(rows);
        if rows.len() <= 8 || rows.len() * width <= 1024 {
            let (raised, pivots) = eliminate(&self.modulus, &mut residues, width);
            remove_columns(&mut residues, width, &pivots);
            self.absorb(&pivots, &residues);
            return raised;
        }
        let (indices, nonzero): (Vec<usize>, Vec<&[u32]>) = residues
            .chunks(width)
            .enumerate()
            .filter(|(_, row)| row.iter().any(|&e| e != 0))
            .unzip();
        let mut quotient = RowSpace::with_modulus(self.modulus, width);
        let mut raised = Vec::new();
        let size = (rows.len() / 4).max(8);
        for (block, indices) in nonzero.chunks(size).zip(indices.chunks(size)) {
            raised.extend(quotient.insert_block(block).into_iter().map(|i| indices[i]));
        }
        self.absorb(&quotient.pivots, &quotient.tails);
        raised
    }

    /// Takes in a reduced echelon form on the free columns, whose `pivots` are positions in them.
    fn absorb(&mut self, pivots: &[usize], tails: &[u32]) {
        if pivots.is_empty() {
            return;
        }
        let width = self.free.len();
        let mut factors = Vec::with_capacity(self.rank() * pivots.len());
        for row in self.tails.chunks(width) {
            factors.extend(pivots.iter().map(|&position| self.modulus.negate(row[position])));
        }
        remove_columns(&mut self.tails, width, pivots);
        let shape = [self.rank(), pivots.len(), width - pivots.len()];
        self.modulus.add_product(&mut self.tails, &factors, tails, shape);
        self.tails.extend_from_slice(tails);
        self.pivots.extend(pivots.iter().map(|&position| self.free[position]));
        remove_columns(&mut self.free, width, pivots);
    }
}

/// Plain Gauss-Jordan elimination. Leaves the nonzero rows, and returns their indices and pivots.
fn eliminate(modulus: &Modulus, matrix: &mut Vec<u32>, width: usize) -> (Vec<usize>, Vec<usize>) {
    let (mut raised, mut pivots) = (Vec::new(), Vec::<usize>::new());
    for index in 0..matrix.len() / width {
        let rank = pivots.len();
        matrix.copy_within(index * width..(index + 1) * width, rank * width);
        let (basis, row) = matrix[..(rank + 1) * width].split_at_mut(rank * width);
        for (earlier, &pivot) in basis.chunks(width).zip(&pivots) {
            let factor = modulus.negate(row[pivot]);
            modulus.add_multiple(&mut row[pivot..], &earlier[pivot..], factor);
        }
        let Some(pivot) = row.iter().position(|&entry| entry != 0) else { continue };
        let inverse = modulus.inverse(row[pivot]);
        modulus.scale(&mut row[pivot..], inverse);
        for earlier in basis.chunks_mut(width) {
            let factor = modulus.negate(earlier[pivot]);
            modulus.add_multiple(&mut earlier[pivot..], &row[pivot..], factor);
        }
        raised.push(index);
        pivots.push(pivot);
    }
    matrix.truncate(pivots.len() * width);
    (raised, pivots)
}

fn remove_columns<T: Copy>(matrix: &mut Vec<T>, width: usize, columns: &[usize]) {
    let mut bounds = columns.to_vec();
    bounds.sort_unstable();
    bounds.push(width);
    let starts = std::iter::once(0).chain(bounds.iter().map(|bound| bound + 1));
    let runs: Vec<_> = starts.zip(&bounds).filter(|&(start, &end)| start < end).collect();
    let mut length = 0;
    for row in (0..matrix.len()).step_by(width) {
        for &(start, &end) in &runs {
            matrix.copy_within(row + start..row + end, length);
            length += end - start;
        }
    }
    matrix.truncate(length);
}
