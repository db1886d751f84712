//! The dense matrix product, packed and blocked in the manner of Goto and van de Geijn.
//!
//! Packing centres the residues, so that a product is below 2^60 and a run of at least eight fits
//! in 64 bits. The sum of each run is added to a wrapping total, and its high half to a second
//! total. The two determine the exact sum, which is reduced once.

use rayon::prelude::*;

use super::Modulus;
use super::lanes::{LANES, Lanes, vectorized};

const TILE_ROWS: usize = 4;
const TILE_COLUMNS: usize = 2 * LANES;
/// The inner dimension of a block, and the most rows and columns: the left block stays in the
/// second-level cache, and the right one in the third.
const DEPTH: usize = 512;
const BLOCK_ROWS: usize = 64;
const BLOCK_COLUMNS: usize = 2048;
/// The number of multiplications that pays for waking threads.
const PARALLEL_WORK: usize = 1 << 21;

/// One row of a packed strip of the right factor: a cache line.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Line([u32; TILE_COLUMNS]);

/// Part of a flat matrix: rows of `width` entries that start `stride` apart.
#[derive(Clone, Copy)]
struct Window<'a> {
    entries: &'a [u32],
    stride: usize,
    width: usize,
}

impl Modulus {
    /// `c += a * b`, where `shape` is `[rows, inner, columns]`: `a` is `rows` by `inner`, and `b`
    /// is `inner` by `columns`.
    pub fn add_product(&self, c: &mut [u32], a: &[u32], b: &[u32], shape: [usize; 3]) {
        let [rows, inner, columns] = shape;
        assert_eq!([a.len(), b.len(), c.len()], [rows * inner, inner * columns, rows * columns]);
        if a.is_empty() || b.is_empty() {
            return;
        }
        if rows <= 2 || inner <= 2 || rows * inner <= 32 {
            for (target, factors) in c.chunks_mut(columns).zip(a.chunks(inner)) {
                for (source, &factor) in b.chunks(columns).zip(factors) {
                    self.add_multiple(target, source, factor);
                }
            }
            return;
        }
        let mut packed = Vec::new();
        for left in (0..columns).step_by(BLOCK_COLUMNS) {
            let width = BLOCK_COLUMNS.min(columns - left);
            for top in (0..inner).step_by(DEPTH) {
                let a = Window { entries: &a[top..], stride: inner, width: DEPTH.min(inner - top) };
                let b = Window { entries: &b[top * columns + left..], stride: columns, width };
                self.add_block_product(c, left, a, b, &mut packed);
            }
        }
    }

    /// Adds `a * b` to the columns of `c` from `left` on.
    fn add_block_product(
        &self,
        c: &mut [u32],
        left: usize,
        a: Window,
        b: Window,
        packed: &mut Vec<Line>,
    ) {
        const STRIPS_PER_TASK: usize = 8;
        let (rows, depth) = (c.len() / b.stride, a.width);
        let parallel = rows * depth * b.width >= PARALLEL_WORK;
        packed.resize(b.width.div_ceil(TILE_COLUMNS) * depth, Line::default());
        for_each_chunk(packed, STRIPS_PER_TASK * depth, parallel, |task, strips| {
            let start = task * STRIPS_PER_TASK * TILE_COLUMNS;
            let part = Window { entries: &b.entries[start..], width: b.width - start, ..b };
            pack_right(self, strips, part, depth);
        });
        let threads = if parallel { rayon::current_num_threads() } else { 1 };
        let tasks = rows.div_ceil(BLOCK_ROWS).next_multiple_of(threads);
        let height = rows.div_ceil(tasks).next_multiple_of(TILE_ROWS);
        for_each_chunk(c, height * b.stride, parallel, |task, c| {
            let part = Window { entries: &a.entries[task * height * a.stride..], ..a };
            multiply_block(self, c, b.stride, left..left + b.width, part, packed);
        });
    }

    /// The representative of least absolute value, in two's complement.
    #[inline(always)]
    pub(super) fn centre(&self, value: u32) -> u32 {
        if value > self.p / 2 { value.wrapping_sub(self.p) } else { value }
    }

    /// `addend` plus a sum of at most 2^29 words, known by its wrapped value and by the sum of
    /// the words' high halves.
    #[inline(always)]
    fn reduce_totals(&self, wrapped: u64, highs: u64, addend: u32) -> u32 {
        let lows = wrapped.wrapping_sub(highs << 32).wrapping_add(addend.into());
        let middle = u64::from(highs as u32) * u64::from(self.two_to_32());
        let top = (highs >> 32) * u64::from(self.two_to_64);
        self.reduce(lows.wrapping_add(middle).wrapping_add(top))
    }
}

fn for_each_chunk<T: Send>(
    items: &mut [T],
    size: usize,
    parallel: bool,
    work: impl Fn(usize, &mut [T]) + Sync,
) {
    if parallel {
        items.par_chunks_mut(size).enumerate().for_each(|(i, chunk)| work(i, chunk));
    } else {
        items.chunks_mut(size).enumerate().for_each(|(i, chunk)| work(i, chunk));
    }
}

vectorized! {
    /// The padding of the last strip keeps old residues; its products are never stored.
    fn pack_right<L>(modulus: &Modulus, strips: &mut [Line], b: Window, depth: usize) {
        let width = b.width.min(strips.len() / depth * TILE_COLUMNS);
        for k in 0..depth {
            let (whole, rest) = b.entries[k * b.stride..][..width].as_chunks::<TILE_COLUMNS>();
            for (strip, source) in whole.iter().enumerate() {
                let mut line = *source;
                for entry in &mut line {
                    *entry = modulus.centre(*entry);
                }
                strips[strip * depth + k].0 = line;
            }
            for (j, &entry) in rest.iter().enumerate() {
                strips[whole.len() * depth + k].0[j] = modulus.centre(entry);
            }
        }
    }
}

vectorized! {
    fn multiply_block<L>(
        modulus: &Modulus,
        c: &mut [u32],
        stride: usize,
        columns: std::ops::Range<usize>,
        a: Window,
        strips: &[Line],
    ) {
        let (rows, depth) = (c.len() / stride, a.width);
        let mut packed = vec![[0; TILE_ROWS]; rows.div_ceil(TILE_ROWS) * depth];
        for i in 0..rows {
            let source = &a.entries[i * a.stride..][..depth];
            for (target, &entry) in packed[i / TILE_ROWS * depth..].iter_mut().zip(source) {
                target[i % TILE_ROWS] = modulus.centre(entry);
            }
        }
        // Each run starts from a multiple of p near 2^63, which keeps its sum positive.
        let p = u64::from(modulus.p);
        let bias = (1 << 63) / p * p;
        let run = (bias / (p / 2).pow(2)).min(DEPTH as u64) as usize;
        for (strip, left) in strips.chunks(depth).zip(columns.clone().step_by(TILE_COLUMNS)) {
            let width = TILE_COLUMNS.min(columns.end - left);
            for top in (0..rows).step_by(L::TILE_ROWS) {
                let panel = &packed[top / TILE_ROWS * depth..][..depth];
                let (wrapped, highs) = tile::<L>(panel, top % TILE_ROWS, strip, bias, run);
                for i in 0..L::TILE_ROWS.min(rows - top) {
                    let target = &mut c[(top + i) * stride + left..][..width];
                    store_totals(modulus, target, wrapped[i], highs[i]);
                }
            }
        }
    }
}

/// For each row of a tile, its even and its odd columns.
type Tile<L> = [[L; 2]; TILE_ROWS];

/// The wrapping totals and the totals of high halves, for the rows of `panel` from `first` on.
#[inline(always)]
fn tile<L: Lanes>(
    panel: &[[u32; TILE_ROWS]],
    first: usize,
    strip: &[Line],
    bias: u64,
    run: usize,
) -> (Tile<L>, Tile<L>) {
    assert!(first + L::TILE_ROWS <= TILE_ROWS);
    let mut wrapped = [[L::splat(0); 2]; TILE_ROWS];
    let mut highs = wrapped;
    for (panel, strip) in panel.chunks(run).zip(strip.chunks(run)) {
        let mut sums = [[L::splat(bias); 2]; TILE_ROWS];
        for (column, line) in panel.iter().zip(strip) {
            let [even, odd] = L::split_low(&line.0);
            for i in 0..L::TILE_ROWS {
                let factor = L::splat_low(column[first + i]);
                sums[i] =
                    [sums[i][0].add(factor.mul_low(even)), sums[i][1].add(factor.mul_low(odd))];
            }
        }
        for i in 0..L::TILE_ROWS {
            for parity in 0..2 {
                wrapped[i][parity] = wrapped[i][parity].add(sums[i][parity]);
                highs[i][parity] = highs[i][parity].add(sums[i][parity].high_halves());
            }
        }
    }
    (wrapped, highs)
}

#[inline(always)]
pub(super) fn store_totals<L: Lanes>(
    modulus: &Modulus,
    target: &mut [u32],
    wrapped: [L; 2],
    highs: [L; 2],
) {
    let (mut all_wrapped, mut all_highs) = ([0; TILE_COLUMNS], [0; TILE_COLUMNS]);
    for parity in 0..2 {
        let (wrapped, highs) = (wrapped[parity].to_array(), highs[parity].to_array());
        for lane in 0..LANES {
            all_wrapped[2 * lane + parity] = wrapped[lane];
            all_highs[2 * lane + parity] = highs[lane];
        }
    }
    // A loop of fixed length becomes a few vector instructions.
    if let Ok(whole) = <&mut [u32; TILE_COLUMNS]>::try_from(&mut *target) {
        for j in 0..TILE_COLUMNS {
            whole[j] = modulus.reduce_totals(all_wrapped[j], all_highs[j], whole[j]);
        }
    } else {
        for (j, entry) in target.iter_mut().enumerate() {
            *entry = modulus.reduce_totals(all_wrapped[j], all_highs[j], *entry);
        }
    }
}
