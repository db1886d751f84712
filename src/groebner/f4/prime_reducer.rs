//! Sparse elimination modulo a prime, on the vector kernels and on all threads.
//!
//! Most rows of an F4 matrix reduce to zero. So, after Steel and as in Monagan and Pearce's "A
//! compact parallel implementation of F4", a block of rows is replaced by random combinations,
//! until enough of these have reduced to zero.

use std::ops::Range;
use std::sync::OnceLock;

use itertools::Itertools;
use rand::{RngExt as _, SeedableRng};
use rayon::prelude::*;

use super::matrix::Matrix;
use super::reducer::{Echelon, OwnedRow, PivotStrategy, RowReducer};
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
        let mut sweeps = sweeps_for(Modulus::new(self.p()), matrix, rayon::current_num_threads());
        reduce_rows(&mut sweeps, &matrix.rows, &matrix.pivots, control)
    }

    fn echelon(
        &self,
        matrix: &Matrix<u32>,
        strategy: PivotStrategy,
        control: &Control,
    ) -> Result<Echelon<u32>> {
        let modulus = Modulus::new(self.p());
        let slots: Vec<_> = matrix.rows.iter().map(|_| OnceLock::new()).collect();
        let mut elimination = Elimination {
            modulus,
            rows: &matrix.rows,
            pivots: matrix.pivots.clone(),
            sweeps: sweeps_for(modulus, matrix, strategy.threads),
            slots: &slots,
            found: Vec::new(),
            reduced_from: 0,
            control,
        };
        let useful = elimination.find_pivots(strategy)?;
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

/// Consecutive rows that are under way.
struct Block {
    rows: Range<usize>,
    /// Whether the lanes hold random combinations of the rows, or one row each.
    is_combined: bool,
    /// How many lanes it has filled, and how many of those gave a pivot.
    drawn: usize,
    gained: usize,
}

impl Elimination<'_> {
    /// Returns the useful rows. Blocks grow while they give few pivots, and shrink to single rows
    /// while they give many, since combinations would then only destroy sparsity.
    ///
    /// Each sweep has a block of its own while there are enough, so that more threads do not waste
    /// more lanes at the end of each block.
    fn find_pivots(&mut self, strategy: PivotStrategy) -> Result<Vec<usize>> {
        let zeros = (CONFIDENCE_BITS / f64::from(self.modulus.prime()).log2()).ceil() as usize;
        let smallest_block = 2 * zeros.next_multiple_of(LANES);
        let mut rng = self.control.rng("F4 combinations");
        rng = Rng::seed_from_u64(rng.random::<u64>() ^ self.pivots.len() as u64);
        let (mut useful, mut open, mut start, mut size) = (Vec::new(), Vec::new(), 0, 0);
        while self.found.len() < strategy.rank_bound {
            while open.len() < self.sweeps.len() && start < self.rows.len() {
                let left = self.rows.len() - start;
                let is_combined = !strategy.deterministic && size.min(left) >= smallest_block;
                let rows = start..start + left.min(if is_combined { size } else { LANES });
                start = rows.end;
                open.push(Block { rows, is_combined, drawn: 0, gained: 0 });
            }
            if open.is_empty() {
                break;
            }
            self.draw(&mut open, rng.random(), &mut useful)?;
            let is_complete = self.found.len() >= strategy.rank_bound;
            let is_done = |block: &mut Block| {
                is_complete
                    || !block.is_combined
                    || block.gained == block.rows.len()
                    || block.drawn >= block.gained + zeros
            };
            for Block { rows, is_combined, gained, .. } in open.extract_if(.., is_done) {
                size = if 4 * gained >= 3 * rows.len() {
                    0
                } else {
                    (16 * rows.len())
                        .min(8 * smallest_block * rows.len() / (gained + 1))
                        .max(2 * smallest_block)
                };
                if is_combined && gained > 0 {
                    useful.extend(rows);
                }
            }
        }
        useful.sort_unstable();
        Ok(useful)
    }

    /// One round on the open blocks. Single rows that give a pivot are added to `useful`.
    fn draw(&mut self, open: &mut [Block], seed: u64, useful: &mut Vec<usize>) -> Result<()> {
        let combined = (0..open.len()).filter(|&index| open[index].is_combined);
        let owners: Vec<_> =
            (0..open.len()).chain(combined.cycle()).take(self.sweeps.len()).collect();
        let (rows, p) = (self.rows, self.modulus.prime());
        let residues = rand::distr::Uniform::new(0, p).expect("p is positive");
        let raised = self.round(owners.len(), |number, sweep| {
            let block = &open[owners[number]];
            let mut rng = Rng::seed_from_u64(seed ^ number as u64);
            for (index, &row) in rows[block.rows.clone()].iter().enumerate() {
                if block.is_combined {
                    sweep.subtract(std::array::from_fn(|_| rng.sample(residues)), row);
                } else {
                    sweep.load(index, row);
                }
            }
        })?;
        owners.iter().for_each(|&owner| open[owner].drawn += LANES);
        for lane in raised {
            let block = &mut open[owners[lane / LANES]];
            block.gained += 1;
            if !block.is_combined {
                useful.push(block.rows.start + lane % LANES);
            }
        }
        Ok(())
    }

    /// Loads and reduces the first `count` sweeps, and makes pivots of what is left. Returns the
    /// lanes that gave one.
    fn round(
        &mut self,
        count: usize,
        load: impl Fn(usize, &mut Sweep) + Sync,
    ) -> Result<Vec<usize>> {
        let parts = on_each(&mut self.sweeps[..count], |number, sweep| {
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

fn sweeps_for(modulus: Modulus, matrix: &Matrix<u32>, threads: usize) -> Vec<Sweep> {
    let rows = matrix.pivots.iter().flatten().chain(&matrix.rows);
    let large = rows.map(|row| row.columns.len()).sum::<usize>() >= PARALLEL_ENTRIES;
    let threads = if large { threads.min(MAX_SWEEPS) } else { 1 };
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
