//! Symbolic preprocessing: from multiples of polynomials to a sparse matrix.

use std::collections::VecDeque;
use std::ops::Range;

use rayon::prelude::*;
use smallvec::SmallVec;

use super::basis::Basis;
use super::packing::Packing;
use super::pairs::Bucket;
use super::table::{ABSENT, Table};
use crate::control::{Control, Error, Result};
use crate::linalg::modp::SparseRow;

/// Rows are looked up in waves of about this many terms, each shared among the threads.
const WAVE: usize = 1 << 18;
/// The number of monomials from which work on each is worth several threads.
const PARALLEL_MONOMIALS: usize = 1 << 10;

/// A multiple of a polynomial. It shares that polynomial's coefficients.
#[derive(Clone)]
pub struct Row {
    pub id: usize,
    /// The columns of the last terms: all of them, or all but the leading one.
    pub columns: Vec<u32>,
}

/// A matrix without its coefficients. Its columns are monomials, decreasing.
#[derive(Clone)]
pub struct SymbolicMatrix {
    pub width: usize,
    /// Monic rows with distinct leading columns.
    pub pivots: Vec<Row>,
    /// The rows to be reduced.
    pub rows: Vec<Row>,
}

pub struct Matrix<'a, E> {
    /// For each column, the row that leads there.
    pub pivots: Vec<Option<SparseRow<'a, E>>>,
    pub rows: Vec<SparseRow<'a, E>>,
}

impl SymbolicMatrix {
    pub fn entries(&self) -> usize {
        self.pivots.iter().chain(&self.rows).map(|row| row.columns.len()).sum()
    }

    /// Keeps the rows with these indices, which increase, and the pivots that they can meet.
    pub fn keep_rows(&mut self, indices: &[usize]) {
        let rows = std::mem::take(&mut self.rows).into_iter().enumerate();
        self.rows.extend(rows.filter_map(|(i, row)| indices.binary_search(&i).ok().map(|_| row)));
        let mut is_met = vec![false; self.width];
        self.rows.iter().flat_map(|row| &row.columns).for_each(|&c| is_met[c as usize] = true);
        self.pivots.sort_unstable_by_key(|row| row.columns[0]);
        self.pivots.retain(|row| {
            let is_needed = is_met[row.columns[0] as usize];
            if is_needed {
                row.columns.iter().for_each(|&c| is_met[c as usize] = true);
            }
            is_needed
        });
    }

    pub fn fill<'a, E>(&'a self, coefficients: impl Fn(usize) -> &'a [E]) -> Matrix<'a, E> {
        let fill = |row: &'a Row| {
            let values = coefficients(row.id);
            SparseRow { columns: &row.columns, values: &values[values.len() - row.columns.len()..] }
        };
        let mut pivots = vec![None; self.width];
        for row in &self.pivots {
            pivots[row.columns[0] as usize] = Some(fill(row));
        }
        Matrix { pivots, rows: self.rows.iter().map(fill).collect() }
    }
}

/// Why a matrix was not built.
pub enum Failure {
    /// An exponent needs a wider packing.
    Overflow,
    Error(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Failure::Error(error)
    }
}

/// A row whose columns are still to be looked up.
struct Product<'a> {
    id: usize,
    multiplier: SmallVec<u64, 4>,
    monomials: &'a [u64],
    is_pivot: bool,
}

pub struct Builder<'a, E> {
    basis: &'a Basis<E>,
    table: Table,
    /// The monomials before this one in the table are lcms, and have their pivot rows.
    lcms: usize,
    requested: Vec<Product<'a>>,
    symbolic: SymbolicMatrix,
    entries: usize,
    is_parallel: bool,
}

impl<'a, E: Sync> Builder<'a, E> {
    pub fn new(basis: &'a Basis<E>, threads: usize) -> Self {
        let table = Table::new(basis.packing.words());
        let symbolic = SymbolicMatrix { width: 0, pivots: Vec::new(), rows: Vec::new() };
        let is_parallel = threads > 1;
        Builder { basis, table, lcms: 0, requested: Vec::new(), symbolic, entries: 0, is_parallel }
    }

    /// Adds both halves of each pair. Of the rows with one lcm, the shortest is the pivot.
    pub fn add_pairs(&mut self, pairs: &Bucket) {
        let basis = self.basis;
        let lcms = pairs.lcms.chunks(basis.packing.words());
        let mut halves: Vec<_> =
            lcms.zip(&pairs.ids).flat_map(|(lcm, ids)| ids.map(|id| (lcm, id))).collect();
        halves.sort_unstable_by_key(|&(lcm, id)| (lcm, basis.polys[id].coefficients.len(), id));
        halves.dedup();
        for (lcm, id) in halves {
            let is_pivot = self.table.insert(lcm) as usize == self.lcms;
            self.lcms = self.table.len();
            self.requested.push(self.multiple(id, lcm, is_pivot));
        }
    }

    /// Adds a row to be reduced.
    pub fn add_row(&mut self, id: usize, monomials: &'a [u64]) {
        let multiplier = smallvec::from_elem(0, self.basis.packing.words());
        self.requested.push(Product { id, multiplier, monomials, is_pivot: false });
    }

    /// Adds a pivot row for each reducible monomial. Also returns the monomials of the columns.
    pub fn finish(mut self, control: &Control) -> Result<(SymbolicMatrix, Vec<u64>), Failure> {
        let mut requested = std::mem::take(&mut self.requested).into_iter();
        let (mut examined, mut reducible, mut wave) = (self.lcms, VecDeque::new(), Vec::new());
        loop {
            // The first waves are short, because most of their monomials are new.
            let mut room = WAVE.min(self.entries / 4 + 1) * self.basis.packing.words();
            while room > 0 {
                let product = if let Some(product) = requested.next() {
                    product
                } else if let Some((number, id)) = reducible.pop_front() {
                    self.multiple(id, self.table.monomial(number), true)
                } else if examined < self.table.len() {
                    reducible = self.reducers(examined..self.table.len())?;
                    examined = self.table.len();
                    continue;
                } else {
                    break;
                };
                room = room.saturating_sub(product.monomials.len());
                wave.push(product);
            }
            if wave.is_empty() {
                return Ok(self.sort_columns());
            }
            self.look_up(&wave);
            wave.clear();
            control.check()?;
            let bytes = 4.0 * self.entries as f64 + 256.0 * self.table.len() as f64;
            control.reserve(bytes, "a matrix of the Groebner basis computation")?;
        }
    }

    fn multiple(&self, id: usize, lead: &[u64], is_pivot: bool) -> Product<'a> {
        let multiplier = lead.iter().zip(self.basis.lead(id)).map(|(m, l)| m - l).collect();
        Product { id, multiplier, monomials: &self.basis.polys[id].monomials, is_pivot }
    }

    /// The reducible ones among these monomials of the table, each with its reducer.
    fn reducers(&self, numbers: Range<usize>) -> Result<VecDeque<(usize, usize)>, Failure> {
        // An overflow only sets a guard bit, so the table can hold such a product until now.
        if numbers.clone().any(|number| self.basis.packing.overflows(self.table.monomial(number))) {
            return Err(Failure::Overflow);
        }
        let find = |number| Some((number, self.basis.reducer(self.table.monomial(number))?));
        Ok(if self.is_parallel && numbers.len() >= PARALLEL_MONOMIALS {
            numbers.into_par_iter().filter_map(find).collect()
        } else {
            numbers.filter_map(find).collect()
        })
    }

    /// The threads find the known monomials, and then the few new ones are inserted in order.
    fn look_up(&mut self, wave: &[Product]) {
        let words = self.basis.packing.words();
        let terms = wave.iter().map(|product| product.monomials.len()).sum::<usize>() / words;
        let find = |product: &Product| {
            let columns = self.table.find_products(&product.multiplier, product.monomials);
            (columns.contains(&ABSENT), columns)
        };
        let is_shared = self.is_parallel && terms >= WAVE / 16;
        let found = if is_shared { wave.par_iter().map(find).collect() } else { Vec::new() };
        let mut found = found.into_iter();
        for product in wave {
            let unknown = || (true, vec![ABSENT; product.monomials.len() / words]);
            let (is_incomplete, mut columns) = found.next().unwrap_or_else(unknown);
            if is_incomplete {
                self.table.insert_products(&product.multiplier, product.monomials, &mut columns);
            }
            let rows =
                if product.is_pivot { &mut self.symbolic.pivots } else { &mut self.symbolic.rows };
            rows.push(Row { id: product.id, columns });
        }
        self.entries += terms;
    }

    fn sort_columns(self) -> (SymbolicMatrix, Vec<u64>) {
        let Builder { basis, table, mut symbolic, entries, is_parallel, .. } = self;
        symbolic.width = table.len();
        let mut sorted: Vec<_> = (0..symbolic.width).map(|number| (0, number as u32)).collect();
        ColumnSort { packing: &basis.packing, table: &table, is_parallel }.sort(&mut sorted, 0);

        let mut column_of = vec![0; symbolic.width];
        let mut monomials = Vec::with_capacity(symbolic.width * basis.packing.words());
        for (column, &(_, number)) in sorted.iter().enumerate() {
            column_of[number as usize] = column as u32;
            monomials.extend(table.monomial(number as usize).iter().copied());
        }
        let renumber =
            |row: &mut Row| row.columns.iter_mut().for_each(|c| *c = column_of[*c as usize]);
        if is_parallel && entries >= WAVE / 2 {
            symbolic.pivots.par_iter_mut().chain(&mut symbolic.rows).for_each(renumber);
        } else {
            symbolic.pivots.iter_mut().chain(&mut symbolic.rows).for_each(renumber);
        }
        (symbolic, monomials)
    }
}

/// Sorts by one word of the key at a time, so that it compares plain integers.
struct ColumnSort<'a> {
    packing: &'a Packing,
    table: &'a Table,
    is_parallel: bool,
}

impl ColumnSort<'_> {
    /// Each item is room for a word, and the number of a monomial. Their keys agree before `part`.
    fn sort(&self, items: &mut [(u64, u32)], mut part: usize) {
        let fill = |(word, number): &mut (u64, u32), part| {
            *word = !self.packing.key_word(self.table.monomial(*number as usize), part);
        };
        let is_shared = self.is_parallel && items.len() >= 4 * PARALLEL_MONOMIALS;
        while items.len() > 1 && part < self.packing.key_length() {
            if is_shared {
                items.par_iter_mut().for_each(|item| fill(item, part));
            } else {
                items.iter_mut().for_each(|item| fill(item, part));
            }
            part += 1;
            if items.iter().any(|item| item.0 != items[0].0) {
                if is_shared {
                    items.par_sort_unstable_by_key(|item| item.0);
                    items.par_chunk_by_mut(|a, b| a.0 == b.0).for_each(|run| self.sort(run, part));
                } else {
                    items.sort_unstable_by_key(|item| item.0);
                    items.chunk_by_mut(|a, b| a.0 == b.0).for_each(|run| self.sort(run, part));
                }
                return;
            }
        }
    }
}
