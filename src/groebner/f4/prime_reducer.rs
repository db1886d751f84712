//! Sparse elimination modulo a prime, on the vector kernels and on all threads.
//!
//! Most rows of an F4 matrix reduce to zero. So, after Steel and as in Monagan and Pearce's "A
//! compact parallel implementation of F4", a block of rows is replaced by random combinations,
//! until enough of these have reduced to zero.

use std::ops::Range;
use std::sync::OnceLock;

use itertools::Itertools;
use rand::{Rng as _, SeedableRng};
use rayon::prelude::*;

use super::matrix::Matrix;
use super::reducer::{Echelon, OwnedRow, RowReducer, Search};
use crate::arith::PrimeField;
use crate::control::{Control, Result, Rng};
use crate::linalg::modp::{LANES, Modulus, Remainders, RowSpace, SparseRow, Sweep};

/// A block is left after k zero combinations, where p^k is at least 2 to this power. The chance
/// that a pivot was missed is then below 2^-63, which leaves 2^-40 for millions of blocks.
const CONFIDENCE_BITS: f64 = 66.0;
/// The number of entries from which a matrix is worth several threads.
const PARALLEL_ENTRIES: usize = 1 << 15;
const MAX_SWEEPS: usize = 8;

impl RowReducer for PrimeField {
    fn remainders(&self, matrix: &Matrix<u32>, control: &Control) -> Result<Vec<OwnedRow<u32>>> {
        let mut sweeps = sweeps_for(Modulus::new(self.p()), matrix);
        reduce_rows(&mut sweeps, &matrix.rows, &matrix.pivots, control)
    }

    fn echelon(
        &self,
        matrix: &Matrix<u32>,
        search: Search,
        control: &Control,
    ) -> Result<Echelon<u32>> {
        let modulus = Modulus::new(self.p());
        let slots: Vec<_> = matrix.rows.iter().map(|_| OnceLock::new()).collect();
        let mut elimination = Elimination {
            modulus,
            rows: &matrix.rows,
            pivots: matrix.pivots.clone(),
            sweeps: sweeps_for(modulus, matrix),
            slots: &slots,
            found: Vec::new(),
            reduced_from: 0,
            control,
        };
        let useful = elimination.find_pivots(search)?;
        Ok(Echelon { rows: elimination.back_substitute()?, useful })
    }
}

struct Elimination<'a> {
    modulus: Modulus,
    rows: &'a [SparseRow<'a>],
    pivots: Vec<Option<SparseRow<'a>>>,
    sweeps: Vec<Sweep>,
    /// Homes for the new pivot rows, which stay in place while more are found.
    slots: &'a [OnceLock<OwnedRow<u32>>],
    found: Vec<&'a OwnedRow<u32>>,
    /// The rows found from here on are zero in the leading columns of all others.
    reduced_from: usize,
    control: &'a Control,
}

impl Elimination<'_> {
    /// Returns the useful rows. Blocks grow while they give few pivots, and shrink to single rows
    /// while they give many, since combinations would then only destroy sparsity.
    fn find_pivots(&mut self, search: Search) -> Result<Vec<usize>> {
        let round = LANES * self.sweeps.len();
        let zeros = (CONFIDENCE_BITS / f64::from(self.modulus.prime()).log2()).ceil() as usize;
        let smallest_block = 2 * zeros.next_multiple_of(round);
        let mut rng = self.control.rng("F4 combinations");
        rng = Rng::seed_from_u64(rng.random::<u64>() ^ self.pivots.len() as u64);
        let (mut useful, mut start, mut size) = (Vec::new(), 0, 0);
        while start < self.rows.len() && self.found.len() < search.rank_bound {
            let before = self.found.len();
            let mut block = start..self.rows.len().min(start + size);
            if search.deterministic || block.len() < smallest_block {
                block.end = self.rows.len().min(start + round);
                useful.extend(self.reduce_each(block.clone())?.into_iter().map(|i| start + i));
            } else {
                let bound = search.rank_bound.min(before + block.len());
                let mut drawn = 0;
                while self.found.len() < bound && drawn < self.found.len() - before + zeros {
                    self.reduce_combinations(block.clone(), rng.random())?;
                    drawn += round;
                }
                if self.found.len() > before {
                    useful.extend(block.clone());
                }
            }
            let gained = self.found.len() - before;
            size = if 4 * gained >= 3 * block.len() {
                0
            } else {
                (8 * block.len())
                    .min(4 * smallest_block * block.len() / (gained + 1))
                    .max(2 * smallest_block)
            };
            start = block.end;
        }
        Ok(useful)
    }

    fn reduce_each(&mut self, block: Range<usize>) -> Result<Vec<usize>> {
        let rows = &self.rows[block];
        self.round(|number, sweep| {
            for (lane, &row) in rows.iter().skip(number * LANES).take(LANES).enumerate() {
                sweep.load(lane, row);
            }
        })
    }

    fn reduce_combinations(&mut self, block: Range<usize>, seed: u64) -> Result<Vec<usize>> {
        let (rows, p) = (&self.rows[block], self.modulus.prime());
        let residues = rand::distr::Uniform::new(0, p).expect("p is positive");
        self.round(|number, sweep| {
            let mut rng = Rng::seed_from_u64(seed ^ number as u64);
            for &row in rows {
                sweep.subtract(std::array::from_fn(|_| rng.sample(residues)), row);
            }
        })
    }

    /// Loads and reduces every sweep, and makes pivots of what is left. Returns the lanes that
    /// gave one.
    fn round(&mut self, load: impl Fn(usize, &mut Sweep) + Sync) -> Result<Vec<usize>> {
        let parts = on_each(&mut self.sweeps, |number, sweep| {
            load(number, sweep);
            sweep.reduce(&self.pivots)
        });
        let support: Vec<u32> =
            parts.iter().map(|part| &part.columns).kmerge().dedup().copied().collect();
        let mut dense = vec![vec![0; support.len()]; LANES * parts.len()];
        for (part, rows) in parts.iter().zip(dense.chunks_mut(LANES)) {
            let mut position = 0;
            for (&column, values) in part.columns.iter().zip(&part.values) {
                while support[position] != column {
                    position += 1;
                }
                rows.iter_mut().zip(values).for_each(|(row, &value)| row[position] = value);
            }
        }
        let mut space = RowSpace::with_modulus(self.modulus, support.len());
        let raised = space.insert(&dense, self.control)?;
        if !raised.is_empty() {
            self.reduced_from = self.found.len();
        }
        for (index, &lead) in space.pivots().iter().enumerate() {
            let mut row = OwnedRow::new();
            row.push(support[lead], 1);
            for (&position, &value) in space.free_columns().iter().zip(space.tail(index)) {
                if value != 0 {
                    row.push(support[position], value);
                }
            }
            let row = self.slots[self.found.len()].get_or_init(|| row);
            self.pivots[support[lead] as usize] = Some(row.view());
            self.found.push(row);
        }
        Ok(raised)
    }

    fn back_substitute(mut self) -> Result<Vec<OwnedRow<u32>>> {
        let (early, late) = self.found.split_at(self.reduced_from);
        let tails: Vec<_> = early.iter().map(|row| row.tail()).collect();
        let tails = reduce_rows(&mut self.sweeps, &tails, &self.pivots, self.control)?;
        let mut rows: Vec<_> =
            early.iter().zip(tails).map(|(row, tail)| row.with_tail(tail)).collect();
        rows.extend(late.iter().map(|&row| row.clone()));
        rows.sort_unstable_by_key(|row| row.columns[0]);
        Ok(rows)
    }
}

fn sweeps_for(modulus: Modulus, matrix: &Matrix<u32>) -> Vec<Sweep> {
    let rows = matrix.pivots.iter().flatten().chain(&matrix.rows);
    let large = rows.map(|row| row.columns.len()).sum::<usize>() >= PARALLEL_ENTRIES;
    let threads = if large { rayon::current_num_threads().min(MAX_SWEEPS) } else { 1 };
    let count = threads.min(matrix.rows.len().div_ceil(LANES)).max(1);
    (0..count).map(|_| Sweep::new(modulus, matrix.pivots.len())).collect()
}

fn on_each<T: Send>(sweeps: &mut [Sweep], work: impl Fn(usize, &mut Sweep) -> T + Sync) -> Vec<T> {
    match sweeps {
        [only] => vec![work(0, only)],
        _ => sweeps.par_iter_mut().enumerate().map(|(number, sweep)| work(number, sweep)).collect(),
    }
}

fn reduce_rows(
    sweeps: &mut [Sweep],
    rows: &[SparseRow],
    pivots: &[Option<SparseRow>],
    control: &Control,
) -> Result<Vec<OwnedRow<u32>>> {
    let count = sweeps.len();
    let shares = on_each(sweeps, |number, sweep| {
        let reduce = |batch: &[SparseRow]| {
            control.check()?;
            batch.iter().enumerate().for_each(|(lane, &row)| sweep.load(lane, row));
            let remainders = sweep.reduce(pivots);
            Ok((0..batch.len()).map(|lane| lane_of(&remainders, lane)).collect())
        };
        rows.chunks(LANES).skip(number).step_by(count).map(reduce).collect()
    });
    let mut shares: Vec<Vec<Vec<_>>> = shares.into_iter().collect::<Result<_>>()?;
    let batches = 0..rows.len().div_ceil(LANES);
    Ok(batches
        .flat_map(|batch| std::mem::take(&mut shares[batch % count][batch / count]))
        .collect())
}

fn lane_of(remainders: &Remainders, lane: usize) -> OwnedRow<u32> {
    let entries = remainders.columns.iter().zip(&remainders.values);
    let nonzero =
        entries.map(|(&column, values)| (column, values[lane])).filter(|entry| entry.1 != 0);
    let (columns, values) = nonzero.unzip();
    OwnedRow { columns, values }
}
