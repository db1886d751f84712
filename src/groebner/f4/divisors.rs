//! Divisibility masks, stored transposed: one bit for each leading monomial.
//!
//! For each variable and each level of its exponent, a bit set holds the monomials that do not
//! exceed that level. The candidate divisors of a monomial are an intersection of such sets.

use smallvec::SmallVec;

use super::packing::{Field, Packing};

const WORDS: usize = 8;
const GROUP: usize = 64 * WORDS;

type Bits = [u64; WORDS];

/// Exact for small exponents, and logarithmic beyond.
#[inline]
fn level(exponent: u64) -> usize {
    // Out of line, since some processors are slow at a logarithm even if it goes unused.
    #[cold]
    #[inline(never)]
    fn large(exponent: u64) -> usize {
        20 + exponent.ilog2() as usize
    }
    if exponent < 24 { exponent as usize } else { large(exponent) }
}

/// A variable that occurs in some monomial.
#[derive(Clone)]
struct Variable {
    field: Field,
    /// No monomial exceeds this level.
    top: usize,
    /// Where its sets start in a group.
    offset: usize,
}

#[derive(Clone)]
pub struct DivisorIndex {
    ids: Vec<usize>,
    variables: Vec<Variable>,
    /// For each group of monomials: the set of them all, and then the sets of each variable.
    sets: Vec<Bits>,
    sets_per_group: usize,
}

impl DivisorIndex {
    pub fn new<'a>(ids: Vec<usize>, packing: &Packing, lead: impl Fn(usize) -> &'a [u64]) -> Self {
        let mut sets_per_group = 1;
        let describe = |field: Field| {
            let top = ids.iter().map(|&id| level(field.of(lead(id)))).max().filter(|&t| t > 0)?;
            let offset = sets_per_group;
            sets_per_group += top + 1;
            Some(Variable { field, top, offset })
        };
        let variables: Vec<_> = packing.fields().filter_map(describe).collect();
        let mut sets = vec![[0; WORDS]; sets_per_group * ids.len().div_ceil(GROUP)];
        for (sets, ids) in sets.chunks_mut(sets_per_group).zip(ids.chunks(GROUP)) {
            for (place, &id) in ids.iter().enumerate() {
                let own = variables.iter().map(|v| v.offset + level(v.field.of(lead(id))));
                own.chain([0]).for_each(|set| sets[set][place / 64] |= 1 << (place % 64));
            }
            for set in variables.iter().flat_map(|v| v.offset..v.offset + v.top) {
                sets[set + 1] = std::array::from_fn(|word| sets[set][word] | sets[set + 1][word]);
            }
        }
        DivisorIndex { ids, variables, sets, sets_per_group }
    }

    /// The first id that `divides` accepts. It is asked about the divisors of the monomial, and
    /// maybe about a few others.
    #[inline]
    pub fn find(&self, monomial: &[u64], divides: impl Fn(usize) -> bool) -> Option<usize> {
        let mut chosen: SmallVec<usize, 32> = smallvec::from_elem(0, self.variables.len());
        for (set, v) in chosen.iter_mut().zip(&self.variables) {
            *set = v.offset + level(v.field.of(monomial)).min(v.top);
        }
        for (sets, ids) in self.sets.chunks(self.sets_per_group).zip(self.ids.chunks(GROUP)) {
            let mut candidates = sets[0];
            for &set in &chosen[..] {
                candidates.iter_mut().zip(&sets[set]).for_each(|(word, mask)| *word &= mask);
            }
            if candidates.iter().fold(0, |any, word| any | word) == 0 {
                continue;
            }
            for (word, mut bits) in candidates.into_iter().enumerate() {
                while bits != 0 {
                    let id = ids[word * 64 + bits.trailing_zeros() as usize];
                    if divides(id) {
                        return Some(id);
                    }
                    bits &= bits - 1;
                }
            }
        }
        None
    }
}
