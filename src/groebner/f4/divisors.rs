//! Divisibility masks, stored transposed: one bit for each leading monomial.
//!
//! For each variable and each level of its exponent, a bit set holds the monomials that do not
//! exceed that level. The candidate divisors of a monomial are an intersection of such sets.

const WORDS: usize = 4;
const GROUP: usize = 64 * WORDS;
const LEVELS: usize = 32;

type Bits = [u64; WORDS];

/// Exact for small exponents, and logarithmic beyond.
#[inline]
fn level(exponent: i32) -> usize {
    if exponent < 24 { exponent as usize } else { (20 + exponent.ilog2() as usize).min(LEVELS - 1) }
}

#[derive(Clone)]
struct Group {
    present: Bits,
    at_most: Vec<[Bits; LEVELS]>,
}

#[derive(Clone, Default)]
pub struct DivisorIndex {
    groups: Vec<Group>,
}

impl DivisorIndex {
    pub fn insert(&mut self, id: usize, exponents: &[i32]) {
        while self.groups.len() <= id / GROUP {
            let at_most = vec![[[0; WORDS]; LEVELS]; exponents.len()];
            self.groups.push(Group { present: [0; WORDS], at_most });
        }
        let (group, word, bit) = (&mut self.groups[id / GROUP], id % GROUP / 64, 1 << (id % 64));
        group.present[word] |= bit;
        for (sets, &exponent) in group.at_most.iter_mut().zip(exponents) {
            sets[level(exponent)..].iter_mut().for_each(|set| set[word] |= bit);
        }
    }

    pub fn remove(&mut self, id: usize) {
        self.groups[id / GROUP].present[id % GROUP / 64] &= !(1 << (id % 64));
    }

    /// Calls `visit`, by increasing id, on all divisors of a monomial and maybe on a few others.
    #[inline]
    pub fn for_each_candidate(&self, exponents: &[i32], mut visit: impl FnMut(usize)) {
        for (number, group) in self.groups.iter().enumerate() {
            let mut candidates = group.present;
            for (sets, &exponent) in group.at_most.iter().zip(exponents) {
                let set = &sets[level(exponent)];
                candidates = std::array::from_fn(|word| candidates[word] & set[word]);
            }
            for (word, mut bits) in candidates.into_iter().enumerate() {
                while bits != 0 {
                    visit(number * GROUP + word * 64 + bits.trailing_zeros() as usize);
                    bits &= bits - 1;
                }
            }
        }
    }
}
