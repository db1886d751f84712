//! Shows that the generators so far span later degrees, modulo a few of the invariants among them.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;
use rand::SeedableRng;

use super::covariant::Generator;
use super::locus::zeros;
use super::source::ProductSource;
use crate::control::{Control, Result, Rng};
use crate::invariants::graded::{
    Dimensions, Evaluator, Multidegree, Outcome, Samples, Search, Space, Subalgebra, Values,
};
use crate::poly::{AnyPolyRing, Reduction};

pub const MAX_EQUATIONS: usize = 5;

pub struct Shortcut {
    pub search: Search<Generator>,
    /// The pieces of the invariants that vanish at its points.
    pub equations: Vec<Multidegree>,
}

impl Shortcut {
    /// With as many equations as it can use, up to `most`.
    pub fn new(
        generators: &[Generator],
        most: usize,
        source: &mut ProductSource,
        polys: &AnyPolyRing,
        control: &Control,
    ) -> Result<Option<Self>> {
        let (setting, modular) = (source.setting.clone(), source.modular.clone());
        let is_invariant = |own: &&Generator| {
            own.covariant.highest == setting.datum().zero()
                && setting.degree_in_type(&own.piece) == 0
        };
        let invariants = generators.iter().filter(is_invariant).take(most).cloned().collect_vec();
        for own in (1..=invariants.len()).rev().map(|count| &invariants[..count]) {
            let supports = own
                .iter()
                .map(|f| f.covariant.multidegree.iter().positions(|&d| d > 0).collect())
                .collect_vec();
            let (copies, prime) = (own.to_vec(), modular.clone());
            let equations = move |x: &[Values]| {
                prime.values(&copies.iter().map(|f| (&*f.covariant, f.part)).collect_vec(), x)
            };
            let Some(locus) = zeros(
                source,
                Arc::new(equations),
                &supports,
                own[own.len() - 1].covariant.degree(),
                control,
            )?
            else {
                continue;
            };
            let samples =
                Samples::new(modular.field, polys.variables(), Rng::from_rng(&mut source.pool.rng))
                    .on(Some(locus));
            let evaluator = Evaluator::at(polys, Reduction::plain(modular.field), samples);
            let algebra = Subalgebra::new(source.grading(), evaluator)
                .with(&generators.iter().map(Generator::at_other_points).collect_vec());
            let mut search = Search::new(algebra, None);
            search.subject = None;
            return Ok(Some(Shortcut {
                search,
                equations: own.iter().map(|f| f.piece.clone()).collect(),
            }));
        }
        Ok(None)
    }

    /// The pieces of a degree of the quotient, from the Koszul complex.
    pub fn pieces(
        &self,
        degree: u64,
        source: &mut ProductSource,
        control: &Control,
    ) -> Result<Dimensions> {
        let (grading, mut all) = (source.grading(), BTreeMap::<Multidegree, i64>::new());
        for subset in self.equations.iter().powerset() {
            let Some(rest) =
                degree.checked_sub(subset.iter().map(|piece| grading.degree(piece)).sum())
            else {
                continue;
            };
            let unit = vec![(vec![0; self.equations[0].len()], 1)];
            for (piece, count) in if rest == 0 { &unit } else { source.pieces(rest, control)? } {
                let shifted = (0..piece.len())
                    .map(|k| piece[k] + subset.iter().map(|own| own[k]).sum::<u64>());
                *all.entry(shifted.collect()).or_default() +=
                    if subset.len() % 2 == 0 { *count as i64 } else { -(*count as i64) };
            }
        }
        Ok(all
            .into_iter()
            .filter(|(piece, count)| *count > 0 && source.is_needed(piece))
            .map(|(piece, count)| (piece, count as usize))
            .collect())
    }

    /// Goes on by one degree. It fails where a generator is missing, or if the zeros do not tell the
    /// elements of the quotient apart.
    pub fn advance(&mut self, source: &mut ProductSource, control: &Control) -> Result<bool> {
        let degree = self.search.degree() + 1;
        let pieces = self.pieces(degree, source, control)?;
        let mut known = (|_| Ok(pieces.clone()), |_: &[u64], _: &mut Space| Ok(vec![]));
        Ok(self.search.run(&mut known, degree, control)? != Outcome::Unlucky)
    }
}
