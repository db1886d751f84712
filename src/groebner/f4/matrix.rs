//! Symbolic preprocessing: from multiples of polynomials to a sparse matrix.

use rayon::prelude::*;
use smallvec::SmallVec;

use super::basis::Basis;
use super::pairs::Bucket;
use super::table::{ABSENT, Table};
use crate::control::{Control, Error, Result};
use crate::linalg::modp::SparseRow;

/// Rows are looked up in waves of about this many terms, each shared among the threads.
const WAVE: usize = 1 << 17;

/// A multiple of a polynomial. It shares that polynomial's coefficients.
#[derive(Clone)]
pub struct Row {
    pub id: usize,
    /// The columns of the last terms: all of them, or all but the leading one.
    pub columns: Vec<u32>,
}

/// A matrix without its coefficients. Its columns are monomials, decreasing.
#[derive(Clone)]
pub struct Shape {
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

impl Shape {
    pub fn entries(&self) -> usize {
        self.pivots.iter().chain(&self.rows).map(|row| row.columns.len()).sum()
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
    multiplier: SmallVec<[u64; 4]>,
    monomials: &'a [u64],
    is_pivot: bool,
}

pub struct Builder<'a, E> {
    basis: &'a Basis<E>,
    table: Table,
    /// The monomials before this one in the table are lcms, and have their pivot rows.
    lcms: usize,
    requested: Vec<Product<'a>>,
    shape: Shape,
    entries: usize,
}

impl<'a, E: Sync> Builder<'a, E> {
    pub fn new(basis: &'a Basis<E>) -> Self {
        let table = Table::new(basis.packing.words());
        let shape = Shape { width: 0, pivots: Vec::new(), rows: Vec::new() };
        Builder { basis, table, lcms: 0, requested: Vec::new(), shape, entries: 0 }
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
        let multiplier = SmallVec::from_elem(0, self.basis.packing.words());
        self.requested.push(Product { id, multiplier, monomials, is_pivot: false });
    }

    /// Adds a pivot row for each reducible monomial. Also returns the monomials of the columns.
    pub fn finish(mut self, control: &Control) -> Result<(Shape, Vec<u64>), Failure> {
        let mut requested = std::mem::take(&mut self.requested).into_iter();
        let (mut examined, mut scratch, mut wave) = (self.lcms, Vec::new(), Vec::new());
        loop {
            // The first waves are short, because most of their monomials are new.
            let mut room = WAVE.min(self.entries / 4 + 1) * self.basis.packing.words();
            while room > 0 {
                let product = if let Some(product) = requested.next() {
                    product
                } else if examined < self.table.len() {
                    let monomial = self.table.monomial(examined);
                    examined += 1;
                    let Some(id) = self.basis.reducer(monomial, &mut scratch) else { continue };
                    self.multiple(id, monomial, true)
                } else {
                    break;
                };
                room = room.saturating_sub(product.monomials.len());
                wave.push(product);
            }
            if wave.is_empty() {
                return Ok(self.sort_columns());
            }
            self.look_up(&wave)?;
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

    /// The threads find the known monomials, and then the few new ones are inserted in order.
    fn look_up(&mut self, wave: &[Product]) -> Result<(), Failure> {
        let words = self.basis.packing.words();
        let terms = wave.iter().map(|product| product.monomials.len()).sum::<usize>() / words;
        let find = |product: &Product| {
            let columns = self.table.find_products(&product.multiplier, product.monomials);
            (columns.contains(&ABSENT), columns)
        };
        let found: Vec<_> = if terms >= WAVE / 8 {
            wave.par_iter().map(find).collect()
        } else {
            wave.iter().map(find).collect()
        };
        let mut monomial = vec![0; words];
        for (product, (incomplete, mut columns)) in wave.iter().zip(found) {
            let unknown = if incomplete { &mut columns[..] } else { &mut [] };
            for (term, column) in unknown.iter_mut().enumerate().filter(|(_, c)| **c == ABSENT) {
                for (i, word) in monomial.iter_mut().enumerate() {
                    *word = product.monomials[term * words + i] + product.multiplier[i];
                }
                if self.basis.packing.overflows(&monomial) {
                    return Err(Failure::Overflow);
                }
                *column = self.table.insert(&monomial);
            }
            let rows = if product.is_pivot { &mut self.shape.pivots } else { &mut self.shape.rows };
            rows.push(Row { id: product.id, columns });
        }
        self.entries += terms;
        Ok(())
    }

    fn sort_columns(self) -> (Shape, Vec<u64>) {
        let Builder { basis, table, mut shape, entries, .. } = self;
        shape.width = table.len();
        let length = basis.packing.key_length();
        let mut keys = Vec::with_capacity(shape.width * length);
        (0..shape.width)
            .for_each(|number| keys.extend(basis.packing.sort_key(table.monomial(number))));
        let mut sorted: Vec<(&[u64], usize)> = keys.chunks(length).zip(0..).collect();
        sorted.par_sort_unstable_by(|a, b| b.0.cmp(a.0));

        let mut column_of = vec![0; shape.width];
        let mut monomials = Vec::with_capacity(shape.width * basis.packing.words());
        for (column, &(_, number)) in sorted.iter().enumerate() {
            column_of[number] = column as u32;
            monomials.extend_from_slice(table.monomial(number));
        }
        let renumber =
            |row: &mut Row| row.columns.iter_mut().for_each(|c| *c = column_of[*c as usize]);
        if entries >= WAVE {
            shape.pivots.par_iter_mut().chain(&mut shape.rows).for_each(renumber);
        } else {
            shape.pivots.iter_mut().chain(&mut shape.rows).for_each(renumber);
        }
        (shape, monomials)
    }
}
