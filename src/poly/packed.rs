//! Products and exact quotients of polynomials whose monomials are numbered by words.
//!
//! The low digits of a word index a window of sums that stays in the cache. Terms that share the
//! high digits form a chunk, and a heap of pairs of chunks yields the windows in decreasing order
//! (as in [Joh74], with chunks in the place of terms).

use std::collections::BinaryHeap;
use std::ops::Range;

use super::{Exponent, Monomial, Poly};
use crate::control::poll;

/// Sums are marked as touched in blocks of this many.
const BLOCK: usize = 16;
const MAX_WINDOW: u64 = 1 << 16;
/// The window for the last variable alone, without which a univariate product has no array.
const MAX_LAST_WINDOW: u64 = 1 << 22;

/// Numbers the monomials of a box in mixed radix, so that a product of monomials is a sum of words
/// (Kronecker's substitution).
pub struct Packing {
    sides: Vec<u64>,
}

/// Largest first. The sort is not generic, so it is compiled once for all coefficients.
fn sort_by_word(words: &mut [(u64, usize)]) {
    words.sort_unstable_by_key(|&(word, _)| std::cmp::Reverse(word));
}

impl Packing {
    /// `None` if the box is too large for words.
    pub fn new(low: &[Exponent], high: &[Exponent]) -> Option<Self> {
        let sides: Vec<u64> =
            low.iter().zip(high).map(|(low, high)| (high - low) as u64 + 1).collect();
        sides.iter().try_fold(1u64, |size, &side| size.checked_mul(side))?;
        Some(Packing { sides })
    }

    /// The word of each monomial over `low`, with the number of its term, largest first.
    pub fn pack<E>(&self, f: &Poly<E>, low: &[Exponent]) -> Vec<(u64, usize)> {
        let pack = |m: &[Exponent]| {
            let digits = m.iter().zip(low).zip(&self.sides);
            digits.fold(0, |word, ((e, low), side)| word * side + (e - low) as u64)
        };
        let mut words: Vec<_> = f.monomials().map(pack).zip(0..).collect();
        sort_by_word(&mut words);
        words
    }

    pub fn unpack(&self, mut word: u64, low: &[Exponent]) -> Monomial {
        let mut m = Monomial::from(low);
        for (e, side) in m.iter_mut().zip(&self.sides).rev() {
            *e += (word % side) as Exponent;
            word /= side;
        }
        m
    }

    /// The largest window that costs less to clear and to scan than `work` products do. `chunks`
    /// bounds the number of windows of a size that are used.
    pub fn window(&self, work: u64, chunks: impl Fn(u64) -> u64) -> u64 {
        let (size, mut window) = (self.sides.iter().product::<u64>(), 1);
        for side in self.sides.iter().rev() {
            let larger = window * side;
            let limit = if window == 1 { MAX_LAST_WINDOW } else { MAX_WINDOW };
            if larger > limit.min(work * 8)
                || chunks(larger).min(size / larger) * larger / 256 > work
            {
                break;
            }
            window = larger;
        }
        window
    }
}

pub fn count_chunks(words: &[(u64, usize)], window: u64) -> u64 {
    words.chunk_by(|a, b| a.0 / window == b.0 / window).count() as u64
}

/// The terms of a polynomial, as places in a window with coefficients, by decreasing word.
pub struct Chunks<C> {
    window: u64,
    terms: Vec<(u32, C)>,
    /// The high digits of each chunk, and its terms.
    chunks: Vec<(u64, Range<usize>)>,
}

impl<C> Chunks<C> {
    pub fn new(words: &[(u64, usize)], window: u64, coefficient: impl Fn(usize) -> C) -> Self {
        let mut all = Chunks { window, terms: Vec::with_capacity(words.len()), chunks: Vec::new() };
        words
            .iter()
            .for_each(|&(word, i)| all.push(word / window, (word % window) as u32, coefficient(i)));
        all
    }

    fn push(&mut self, high: u64, place: u32, c: C) {
        let end = self.terms.len() + 1;
        match self.chunks.last_mut() {
            Some((last, range)) if *last == high => range.end = end,
            _ => self.chunks.push((high, end - 1..end)),
        }
        self.terms.push((place, c));
    }

    fn chunk(&self, index: usize) -> &[(u32, C)] {
        &self.terms[self.chunks[index].1.clone()]
    }
}

/// The sums for the monomials that share their high digits.
pub struct Window<S, F> {
    zero: S,
    add_mul: F,
    sums: Vec<S>,
    is_touched: Vec<bool>,
}

impl<S: Clone + PartialEq, F> Window<S, F> {
    pub fn new(size: u64, zero: S, add_mul: F) -> Self {
        let (sums, blocks) = (vec![zero.clone(); size as usize], (size as usize).div_ceil(BLOCK));
        Window { zero, add_mul, sums, is_touched: vec![false; blocks] }
    }

    #[inline]
    fn add_product<C>(&mut self, f: &[(u32, C)], g: &[(u32, C)])
    where
        F: Fn(&mut S, &C, &C),
    {
        let (f, g) = if f.len() <= g.len() { (f, g) } else { (g, f) };
        let (sums, is_touched) = (&mut self.sums[..], &mut self.is_touched[..]);
        let (Some((top, _)), Some((bottom, _))) = (g.first(), g.last()) else { return };
        let is_dense = (top - bottom) as usize <= 4 * BLOCK * g.len() && g.len() > 8;
        if let Some((f_top, f_bottom)) = f.first().zip(f.last()).filter(|_| is_dense && f.len() > 1)
        {
            is_touched[(bottom + f_bottom.0) as usize / BLOCK..=(top + f_top.0) as usize / BLOCK]
                .fill(true);
            for (offset, a) in f {
                if g.len() > 4096 {
                    poll();
                }
                let sums = &mut sums[*offset as usize..];
                g.iter().for_each(|(place, b)| (self.add_mul)(&mut sums[*place as usize], a, b));
            }
            return;
        }
        for (offset, a) in f {
            for (place, b) in g {
                let place = (offset + place) as usize;
                (self.add_mul)(&mut sums[place], a, b);
                is_touched[place / BLOCK] = true;
            }
        }
    }

    /// Takes out the highest non-zero sum below `end`.
    #[inline]
    fn pop(&mut self, mut end: usize) -> Option<(usize, S)> {
        loop {
            let start = end / BLOCK * BLOCK;
            if let Some(i) = self.sums[start..end].iter().rposition(|sum| *sum != self.zero) {
                return Some((
                    start + i,
                    std::mem::replace(&mut self.sums[start + i], self.zero.clone()),
                ));
            }
            let mut blocks = start / BLOCK;
            while blocks >= 32 && self.is_touched[blocks - 32..blocks] == [false; 32] {
                blocks -= 32;
            }
            let block = self.is_touched[..blocks].iter().rposition(|&touched| touched)?;
            self.is_touched[block] = false;
            end = (block + 1) * BLOCK - 1;
            if self.sums[end] != self.zero {
                return Some((end, std::mem::replace(&mut self.sums[end], self.zero.clone())));
            }
        }
    }

    /// Gives `emit` the non-zero terms of the product, by decreasing word.
    pub fn multiply<C>(mut self, f: &Chunks<C>, g: &Chunks<C>, mut emit: impl FnMut(u64, S))
    where
        F: Fn(&mut S, &C, &C),
    {
        let pair = |i: usize, j: usize| Some((f.chunks.get(i)?.0 + g.chunks.get(j)?.0, i, j));
        let mut heap = BinaryHeap::from_iter(pair(0, 0));
        while let Some(&(high, ..)) = heap.peek() {
            poll();
            while let Some(&(_, i, j)) = heap.peek().filter(|top| top.0 == high) {
                replace_top(&mut heap, pair(i, j + 1));
                heap.extend(pair(i + 1, 0).filter(|_| j == 0));
                self.add_product(f.chunk(i), g.chunk(j));
            }
            let mut end = self.sums.len();
            while let Some((place, sum)) = self.pop(end) {
                emit(high * f.window + place as u64, sum);
                end = place;
            }
        }
    }

    /// Divides `f` by `g`. Each leading term of what remains goes to `step`, with the word of its
    /// quotient by the leading monomial of `g`. That returns minus the coefficient of the quotient,
    /// or `Some(None)` if it is zero, and must fail for a monomial outside the quotient's box.
    pub fn divide<C>(
        mut self,
        f: Chunks<S>,
        g: &Chunks<C>,
        mut step: impl FnMut(Option<u64>, S) -> Option<Option<C>>,
    ) -> Option<()>
    where
        F: Fn(&mut S, &C, &C),
    {
        let window = g.window;
        let mut quotient = Chunks::<C> { window, terms: Vec::new(), chunks: Vec::new() };
        let (lead_high, lead_place, tail) = (g.chunks[0].0, g.terms[0].0, &g.chunk(0)[1..]);
        let (mut chunks, mut terms) = (f.chunks.into_iter().peekable(), f.terms.into_iter());
        let mut heap = BinaryHeap::<(u64, usize, usize)>::new();
        while let Some(high) = chunks.peek().map(|chunk| chunk.0).max(heap.peek().map(|top| top.0))
        {
            poll();
            let count = chunks.next_if(|chunk| chunk.0 == high).map_or(0, |chunk| chunk.1.len());
            for (place, c) in terms.by_ref().take(count) {
                self.sums[place as usize] = c;
                self.is_touched[place as usize / BLOCK] = true;
            }
            while let Some(&(_, i, j)) = heap.peek().filter(|top| top.0 == high) {
                replace_top(
                    &mut heap,
                    g.chunks.get(j + 1).map(|next| (quotient.chunks[i].0 + next.0, i, j + 1)),
                );
                self.add_product(quotient.chunk(i), g.chunk(j));
            }
            let (mut end, known) = (self.sums.len(), quotient.chunks.len());
            while let Some((place, sum)) = self.pop(end) {
                end = place;
                let shift = high.checked_sub(lead_high).zip((place as u32).checked_sub(lead_place));
                if let Some(c) =
                    step(shift.map(|(high, place)| high * window + u64::from(place)), sum)?
                {
                    let (high, place) = shift?;
                    quotient.push(high, place, c);
                    if tail.len() > 4096 {
                        poll();
                    }
                    self.add_product(&quotient.terms[quotient.terms.len() - 1..], tail);
                }
            }
            if let Some((new, next)) = quotient.chunks.get(known).zip(g.chunks.get(1)) {
                heap.push((new.0 + next.0, known, 1));
            }
        }
        Some(())
    }
}

fn replace_top<T: Ord>(heap: &mut BinaryHeap<T>, next: Option<T>) {
    match next {
        Some(next) => {
            heap.peek_mut().into_iter().zip([next]).for_each(|(mut top, next)| *top = next)
        }
        None => drop(heap.pop()),
    }
}
