//! The hash table that numbers the monomials of one matrix.

/// Stands for a monomial that is not in the table.
pub const ABSENT: u32 = u32::MAX;

/// Open addressing, at most a quarter full so that the first probe nearly always decides.
pub struct Table {
    words: usize,
    slots: Vec<u32>,
    monomials: Vec<u64>,
}

#[inline(always)]
fn hash(words: impl Iterator<Item = u64>) -> usize {
    words.fold(0, |hash, word| {
        let product = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
        product as u64 ^ (product >> 64) as u64
    }) as usize
}

/// Compiles the body apart for each small number of words, which unrolls the loops over them.
macro_rules! with_constant {
    ($count:expr, |$words:ident| $body:block) => {
        match $count {
            $words @ 1 => $body,
            $words @ 2 => $body,
            $words @ 3 => $body,
            $words @ 4 => $body,
            $words => $body,
        }
    };
}

impl Table {
    pub fn new(words: usize) -> Self {
        Table { words, slots: vec![ABSENT; 256], monomials: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.monomials.len() / self.words
    }

    pub fn monomial(&self, number: usize) -> &[u64] {
        &self.monomials[number * self.words..][..self.words]
    }

    /// The number of a monomial, which is the next one if the monomial is new.
    pub fn insert(&mut self, monomial: &[u64]) -> u32 {
        self.intern(self.words, monomial.iter().copied())
    }

    /// The number of `multiplier` times each of `monomials`, or [`ABSENT`].
    pub fn find_products(&self, multiplier: &[u64], monomials: &[u64]) -> Vec<u32> {
        with_constant!(self.words, |words| {
            let multiplier = &multiplier[..words];
            let mut numbers = vec![ABSENT; monomials.len() / words];
            for (number, monomial) in numbers.iter_mut().zip(monomials.chunks_exact(words)) {
                *number = self.probe(words, (0..words).map(|i| monomial[i] + multiplier[i])).1;
            }
            numbers
        })
    }

    /// Completes what [`Table::find_products`] gave, or does all of its work if every entry of
    /// `numbers` is absent. New products are inserted.
    pub fn insert_products(&mut self, multiplier: &[u64], monomials: &[u64], numbers: &mut [u32]) {
        with_constant!(self.words, |words| {
            let multiplier = &multiplier[..words];
            for (number, monomial) in numbers.iter_mut().zip(monomials.chunks_exact(words)) {
                if *number == ABSENT {
                    *number = self.intern(words, (0..words).map(|i| monomial[i] + multiplier[i]));
                }
            }
        })
    }

    #[inline(always)]
    fn intern(&mut self, words: usize, monomial: impl Iterator<Item = u64> + Clone) -> u32 {
        let (slot, number) = self.probe(words, monomial.clone());
        if number != ABSENT {
            return number;
        }
        let number = self.monomials.len() / words;
        self.slots[slot] = number as u32;
        self.monomials.extend(monomial);
        if 4 * number > self.slots.len() {
            self.grow();
        }
        number as u32
    }

    #[cold]
    fn grow(&mut self) {
        self.slots = vec![ABSENT; 4 * self.slots.len()];
        let mask = self.slots.len() - 1;
        for (number, monomial) in self.monomials.chunks_exact(self.words).enumerate() {
            let mut slot = hash(monomial.iter().copied()) & mask;
            while self.slots[slot] != ABSENT {
                slot = (slot + 1) & mask;
            }
            self.slots[slot] = number as u32;
        }
    }

    /// The slot where a monomial is or would go, and what that slot holds.
    #[inline(always)]
    fn probe(&self, words: usize, monomial: impl Iterator<Item = u64> + Clone) -> (usize, u32) {
        let mut slot = hash(monomial.clone());
        loop {
            slot &= self.slots.len() - 1;
            let number = self.slots[slot];
            if number == ABSENT {
                return (slot, number);
            }
            let stored = &self.monomials[number as usize * words..][..words];
            if monomial.clone().zip(stored).fold(0, |differ, (a, b)| differ | (a ^ b)) == 0 {
                return (slot, number);
            }
            slot += 1;
        }
    }
}
