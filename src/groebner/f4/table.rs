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
        let (slot, number) = self.probe(self.words, monomial.iter().copied());
        if number != ABSENT {
            return number;
        }
        let number = self.len();
        self.slots[slot] = number as u32;
        self.monomials.extend_from_slice(monomial);
        if 4 * number > self.slots.len() {
            self.slots = vec![ABSENT; 2 * self.slots.len()];
            for old in 0..=number {
                let (slot, _) = self.probe(self.words, self.monomial(old).iter().copied());
                self.slots[slot] = old as u32;
            }
        }
        number as u32
    }

    /// The number of `multiplier` times each of `monomials`, or [`ABSENT`].
    pub fn find_products(&self, multiplier: &[u64], monomials: &[u64]) -> Vec<u32> {
        // A constant length unrolls the loops over words.
        match self.words {
            1 => self.find_products_of_length(1, multiplier, monomials),
            2 => self.find_products_of_length(2, multiplier, monomials),
            3 => self.find_products_of_length(3, multiplier, monomials),
            4 => self.find_products_of_length(4, multiplier, monomials),
            words => self.find_products_of_length(words, multiplier, monomials),
        }
    }

    #[inline(always)]
    fn find_products_of_length(
        &self,
        words: usize,
        multiplier: &[u64],
        monomials: &[u64],
    ) -> Vec<u32> {
        let multiplier = &multiplier[..words];
        let mut numbers = vec![ABSENT; monomials.len() / words];
        for (number, monomial) in numbers.iter_mut().zip(monomials.chunks_exact(words)) {
            *number = self.probe(words, (0..words).map(|i| monomial[i] + multiplier[i])).1;
        }
        numbers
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
