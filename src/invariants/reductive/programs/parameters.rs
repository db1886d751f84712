//! The degrees that are tried for invariants that cut out the null cone.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use itertools::Itertools;

use super::covariant::Generator;
use super::source::ProductSource;
use super::trial::{Bound, Trial, Verdict};
use crate::arith::sorting;
use crate::control::{Control, Result};
use crate::invariants::graded::{Denominators, RationalSeries, Search};
use crate::poly::AnyPolyRing;

/// How many degrees are tried for the last form, and how many lists of degrees in all.
const MAX_EXTRA_DEGREES: usize = 3;
const MAX_TRIALS: usize = 200;

pub struct Parameters {
    series: RationalSeries,
    lists: Option<Denominators>,
    waiting: VecDeque<Vec<u64>>,
    trial: Option<Trial>,
    tried: BTreeSet<Vec<u64>>,
    /// The user's word that a system of parameters has some degrees.
    hypothesis: Option<String>,
    polys: AnyPolyRing,
    /// Whether no proof is within reach.
    pub is_hopeless: bool,
}

impl Parameters {
    /// `fixed` has the dimension of the fixed locus of a root of unity of each order.
    pub fn new(
        series: RationalSeries,
        fixed: &BTreeMap<usize, usize>,
        polys: &AnyPolyRing,
    ) -> Self {
        let (lists, polys) = (Some(Denominators::new(&series, fixed)), polys.clone());
        let (waiting, trial, tried, hypothesis, is_hopeless) = Default::default();
        Parameters { series, lists, waiting, trial, tried, hypothesis, polys, is_hopeless }
    }

    /// Takes it on trust that a system of parameters has these degrees.
    pub fn assume(&mut self, degrees: &[u64], hypothesis: String) {
        (self.lists, self.hypothesis) = (None, Some(hypothesis));
        self.waiting = self.with_one_more(degrees).into_iter().take(1).collect();
    }

    /// The degrees of parameters, each time with that of a secondary invariant, if there is one.
    fn with_one_more(&self, degrees: &[u64]) -> VecDeque<Vec<u64>> {
        let numerator = self.series.numerator_over(degrees).unwrap_or_default();
        let secondary = (1..numerator.len())
            .filter(|&d| numerator[d].is_positive())
            .map(|d| d as u64)
            .collect_vec();
        if secondary.is_empty() {
            return [sorting::sorted(degrees.to_vec())].into();
        }
        // The forms must not all have degrees in a smaller lattice than the ring.
        let gcd =
            |all: &[u64], start: u64| all.iter().fold(start, |gcd, &d| num_integer::gcd(gcd, d));
        let is_fit = |&d: &u64| {
            self.hypothesis.is_some() || gcd(degrees, d) == gcd(&secondary, gcd(degrees, 0))
        };
        let extra = secondary.iter().copied().filter(is_fit).take(MAX_EXTRA_DEGREES);
        extra.map(|d| sorting::sorted([degrees, &[d]].concat())).collect()
    }

    fn next_trial(&mut self, control: &Control) -> Result<Option<Trial>> {
        while self.waiting.is_empty() {
            control
                .report("Invariants", "looking for the degrees of a system of parameters".into())?;
            let next = self.lists.as_mut().map(|lists| lists.next(control)).transpose()?.flatten();
            let Some(degrees) = next.filter(|_| self.tried.len() < MAX_TRIALS) else {
                return Ok(None);
            };
            self.waiting = self.with_one_more(&degrees);
            self.waiting.retain(|degrees| self.tried.insert(degrees.clone()));
        }
        Ok(self.waiting.pop_front().map(|degrees| {
            Trial::new(degrees, &self.series, &self.polys, self.hypothesis.as_deref())
        }))
    }

    /// What remains to be proved.
    pub fn remark(&self) -> String {
        self.trial.as_ref().map(Trial::remark).unwrap_or_default()
    }

    /// The best bound that the finished degrees give.
    pub fn bound(
        &mut self,
        search: &Search<Generator>,
        source: &mut ProductSource,
        control: &Control,
    ) -> Result<Option<Bound>> {
        while !self.is_hopeless {
            if self.trial.is_none() {
                self.trial = self.next_trial(control)?;
            }
            match self
                .trial
                .as_mut()
                .map(|trial| trial.advance(search, source, control))
                .transpose()?
            {
                Some(Verdict::Open(bound)) => return Ok(bound),
                Some(Verdict::Failed) => self.trial = None,
                Some(Verdict::OutOfReach) | None => self.is_hopeless = true,
            }
        }
        Ok(None)
    }
}
