//! A growing space of vectors over GF(2), with 64 entries in a word.

use rayon::prelude::*;

#[derive(Default)]
pub struct BitSpace {
    /// Each row with the place of its first 1, which is 0 in all later rows.
    rows: Vec<(usize, Vec<u64>)>,
}

/// So many vectors meet each row together, while it is in the cache.
const GROUP: usize = 32;

fn reduce(rows: &[(usize, Vec<u64>)], vectors: &mut [Vec<u64>]) {
    for (pivot, row) in rows {
        let start = pivot / 64;
        for vector in vectors.iter_mut().filter(|vector| vector[start] >> (pivot % 64) & 1 == 1) {
            vector[start..].iter_mut().zip(&row[start..]).for_each(|(a, b)| *a ^= b);
        }
    }
}

impl BitSpace {
    pub fn rank(&self) -> usize {
        self.rows.len()
    }

    /// Adds vectors of zeros and ones, and returns the places of those that raised the rank.
    pub fn insert(&mut self, vectors: &[Vec<u32>]) -> Vec<usize> {
        let word =
            |bits: &[u32]| bits.iter().rev().fold(0, |word, &bit| word << 1 | u64::from(bit));
        let mut vectors: Vec<Vec<u64>> =
            vectors.iter().map(|v| v.chunks(64).map(word).collect()).collect();
        let (known, mut raised) = (self.rank(), Vec::new());
        let least = 1 + 4096 / (known + 1);
        vectors
            .par_chunks_mut(GROUP)
            .with_min_len(least)
            .for_each(|group| reduce(&self.rows, group));
        for (place, mut vector) in vectors.into_iter().enumerate() {
            reduce(&self.rows[known..], std::slice::from_mut(&mut vector));
            if let Some(k) = vector.iter().position(|&word| word != 0) {
                self.rows.push((64 * k + vector[k].trailing_zeros() as usize, vector));
                raised.push(place);
            }
        }
        raised
    }
}
