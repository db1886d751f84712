//! Zassenhaus's search for the subsets of lifted factors whose products are true factors.

use itertools::Itertools;

use crate::arith::Integer;
use crate::control::poll;

/// The lifted factors that are not yet part of a true one. Subsets are tried by increasing size,
/// so each true factor that is found is irreducible.
pub struct Recombination<L> {
    lifted: Vec<L>,
    /// No subset with fewer members gives a factor.
    size: usize,
    max_subsets: Option<u32>,
}

impl<L> Recombination<L> {
    /// The search gives up at a size above 1 that has more than `max_subsets` subsets.
    pub fn new(lifted: Vec<L>, max_subsets: Option<u32>) -> Self {
        Recombination { lifted, size: 1, max_subsets }
    }

    /// Whether the remaining lifted factors are known to make one irreducible factor.
    pub fn is_complete(&self) -> bool {
        2 * self.size > self.lifted.len()
    }

    fn has_too_many_subsets(&self) -> bool {
        let Some(limit) = self.max_subsets else { return false };
        self.size > 1 && Integer::from(self.lifted.len()).binomial(self.size as u64) > limit.into()
    }

    /// Removes the next subset that `attempt` accepts, and returns what it made of it.
    pub fn split_off<T>(&mut self, attempt: impl Fn(&[&L]) -> Option<T>) -> Option<T> {
        while !self.is_complete() && !self.has_too_many_subsets() {
            let mut chosen = Vec::with_capacity(self.size);
            for subset in (0..self.lifted.len()).combinations(self.size) {
                poll();
                chosen.clear();
                chosen.extend(subset.iter().map(|&i| &self.lifted[i]));
                if let Some(factor) = attempt(&chosen) {
                    for &i in subset.iter().rev() {
                        self.lifted.remove(i);
                    }
                    return Some(factor);
                }
            }
            self.size += 1;
        }
        None
    }
}
