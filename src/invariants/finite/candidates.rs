//! Finding invariants of one multidegree whose values lie outside a given space.

use itertools::Itertools;

use super::LinearAction;
use super::expansion::Multiple;
use super::power_sums::Seeds;
use crate::arith::Ring;
use crate::control::{Control, Result, Rng};
use crate::invariants::graded::{Grading, Space};
use crate::poly::{AnyPoly, Monomial, Reduction, monomial};

/// So many of the sparsest monomials come before the random ones.
const MAX_SPARSE_MONOMIALS: usize = 2000;

/// A supply of exact invariants, of a group that is not modular.
pub struct Candidates<'a> {
    action: &'a LinearAction,
    grading: Grading,
    /// Power sums where they span and are cheaper than averages of monomials.
    seeds: Option<Seeds<'a>>,
    /// Whether random monomials follow soon after the sparsest, most of whose sums are products.
    pub is_impatient: bool,
}

impl<'a> Candidates<'a> {
    /// The generators of the group have a reduction, and preserve the grading.
    pub fn new(
        action: &'a LinearAction,
        grading: &Grading,
        reduction: &Reduction,
        control: &Control,
    ) -> Self {
        let wants_seeds = !action.is_monomial() && action.field().characteristic().is_zero();
        let seeds = wants_seeds
            .then(|| Seeds::new(action, grading, reduction, control.rng("seeds")))
            .flatten();
        Candidates { action, grading: grading.clone(), seeds, is_impatient: false }
    }

    fn random_monomial(&self, piece: &[u64], rng: &mut Rng) -> Monomial {
        let mut m = monomial::one(self.action.variables());
        for (block, &degree) in self.grading.blocks().iter().zip(piece) {
            (0..degree)
                .for_each(|_| m[block[rand::RngExt::random_range(rng, 0..block.len())]] += 1);
        }
        m
    }

    /// Invariants that fill a space of values, unless its points do not separate. If `monomials`
    /// are given, the averages of those in the piece suffice.
    pub fn fill(
        &mut self,
        space: &mut Space,
        piece: &[u64],
        monomials: Option<&[Monomial]>,
        control: &Control,
    ) -> Result<Vec<AnyPoly>> {
        if space.missing() == 0 {
            return Ok(vec![]);
        }
        let Some(seeds) = &mut self.seeds else {
            let monomials: Box<dyn Iterator<Item = Monomial>> = match monomials {
                Some(all) => {
                    Box::new(all.iter().filter(|m| self.grading.of_monomial(m) == piece).cloned())
                }
                None if self.is_impatient => {
                    let (count, mut rng) = (8 * space.missing() + 64, control.rng("monomials"));
                    let random =
                        (0..count).map(|_| self.random_monomial(piece, &mut rng)).collect_vec();
                    let sparsest = self.grading.monomials(piece).take(MAX_SPARSE_MONOMIALS);
                    Box::new(sparsest.chain(random).chain(self.grading.monomials(piece)))
                }
                None => self.grading.monomials(piece),
            };
            return space.fill(
                self.action.averager()?.sums(self.action.polys(), monomials).map(|(_, sum)| sum),
                control,
            );
        };
        let sums = seeds.fill(space, piece, control)?;
        sums.iter().map(|sum| seeds.expand(sum, Multiple::Integral, control)).collect()
    }
}
