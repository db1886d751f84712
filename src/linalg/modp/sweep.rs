//! Reduction of dense rows by sparse pivot rows, [`LANES`] rows at a time.
//!
//! The rows are interleaved, so that one column of all of them is one vector and one cache line.
//! An entry of a pivot row then costs one vector multiplication, with no gather or scatter.

use super::Modulus;
use super::lanes::{LANES, Lanes, vectorized};

/// The entries of a row, by increasing column.
#[derive(Debug)]
pub struct SparseRow<'a, E = u32> {
    pub columns: &'a [u32],
    pub values: &'a [E],
}

impl<E> Clone for SparseRow<'_, E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E> Copy for SparseRow<'_, E> {}

/// One column of the rows. Its entries are kept below p^2.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Cell([u64; LANES]);

/// What is left of the rows: the columns where any is nonzero, and their residues there.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Remainders {
    pub columns: Vec<u32>,
    pub values: Vec<[u32; LANES]>,
}

/// [`LANES`] dense rows, all zero at first and after each reduction.
pub struct Sweep {
    modulus: Modulus,
    cells: Vec<Cell>,
    /// No column before this one is nonzero.
    first: usize,
}

impl Sweep {
    pub fn new(modulus: Modulus, columns: usize) -> Self {
        Sweep { modulus, cells: vec![Cell::default(); columns], first: columns }
    }

    /// Sets one of the rows, which must be zero.
    pub fn load(&mut self, lane: usize, row: SparseRow) {
        self.extend_to(row);
        for (&column, &value) in row.columns.iter().zip(row.values) {
            self.cells[column as usize].0[lane] = value.into();
        }
    }

    /// Subtracts a multiple of `row` from each of the rows.
    pub fn subtract(&mut self, factors: [u32; LANES], row: SparseRow) {
        self.extend_to(row);
        subtract(&self.modulus, &mut self.cells, factors, row);
    }

    /// Clears each column that has a pivot row. That row leads there, with the entry 1.
    pub fn reduce(&mut self, pivots: &[Option<SparseRow>]) -> Remainders {
        assert_eq!(pivots.len(), self.cells.len());
        let mut remainders = Remainders::default();
        reduce(&self.modulus, &mut self.cells, self.first, pivots, &mut remainders);
        self.first = self.cells.len();
        remainders
    }

    fn extend_to(&mut self, row: SparseRow) {
        self.first = row.columns.first().map_or(self.first, |&c| self.first.min(c as usize));
    }
}

#[inline(always)]
fn subtract_row<L: Lanes>(p: u32, cells: &mut [Cell], factors: [u32; LANES], row: SparseRow) {
    let square = L::splat(u64::from(p) * u64::from(p));
    let mut wide = [0; LANES];
    for lane in 0..LANES {
        wide[lane] = factors[lane].into();
    }
    let factors = L::from_array(wide);
    for (&column, &value) in row.columns.iter().zip(row.values) {
        let cell = &mut cells[column as usize].0;
        let product = factors.mul_low(L::splat_low(value));
        *cell = L::from_array(*cell).sub_or_wrap(product, square).to_array();
    }
}

vectorized! {
    fn subtract<L>(modulus: &Modulus, cells: &mut [Cell], factors: [u32; LANES], row: SparseRow) {
        subtract_row::<L>(modulus.p, cells, factors, row);
    }
}

vectorized! {
    fn reduce<L>(
        modulus: &Modulus,
        cells: &mut [Cell],
        first: usize,
        pivots: &[Option<SparseRow>],
        remainders: &mut Remainders,
    ) {
        for column in first..cells.len() {
            if cells[column].0.iter().fold(0, |any, entry| any | entry) == 0 {
                continue;
            }
            let cell = std::mem::take(&mut cells[column]).0;
            let mut residues = [0; LANES];
            for lane in 0..LANES {
                residues[lane] = modulus.reduce(cell[lane]);
            }
            if residues == [0; LANES] {
                continue;
            }
            if let Some(pivot) = pivots[column] {
                let tail = SparseRow { columns: &pivot.columns[1..], values: &pivot.values[1..] };
                subtract_row::<L>(modulus.p, cells, residues, tail);
            } else {
                remainders.columns.push(column as u32);
                remainders.values.push(residues);
            }
        }
    }
}
