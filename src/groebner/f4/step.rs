//! One step of F4: the pairs and generators of one degree, in one matrix for each multidegree.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::basis::Packed;
use super::matrix::{Builder, Failure};
use super::pairs::Bucket;
use super::reducer::PivotStrategy;
use super::{F4, RowReducer, map_in_parallel, trace};
use crate::control::{Control, Result};

/// A step whose first rows have fewer terms than this stays in one matrix.
const SPLIT_TERMS: usize = if cfg!(test) { 1 << 4 } else { 1 << 10 };

/// The search for gradings is cubic in the number of variables.
const MAX_SPLIT_VARIABLES: usize = 256;

/// The work of one matrix.
#[derive(Default)]
struct Part {
    pairs: Bucket,
    generators: Vec<usize>,
    /// The number of terms of all these, as a guess at the cost.
    terms: usize,
}

/// What came of one matrix.
pub(super) struct Outcome<E> {
    pub found: Vec<Packed<E>>,
    /// If the run is recorded and something was found.
    pub record: Option<trace::Step>,
    /// The numbers of pivot rows, of other rows, of columns and of entries.
    size: [usize; 4],
}

impl<R: RowReducer> F4<R> {
    /// Reduces the pairs and the generators of one degree, which give at most `rank_bound` new
    /// polynomials. No two of those have the same leading monomial.
    pub(super) fn reduce_degree(
        &mut self,
        degree: u64,
        rank_bound: usize,
        control: &Control,
    ) -> Result<Vec<Outcome<R::Elem>>> {
        let (name, count) = (self.selection.describe(degree), self.basis.active.len());
        let heading = format!("F4 in degree {name}, with {count} polynomials");
        let outcomes = loop {
            let parts = self.parts(degree);
            match self.reduce_parts(&parts, rank_bound, control) {
                Ok(outcomes) => break outcomes,
                Err(Failure::Error(error)) => return Err(error),
                Err(Failure::Overflow) => self.repack(self.basis.packing.widened()?),
            }
        };
        let [pivots, rows, columns, entries] =
            std::array::from_fn(|i| outcomes.iter().map(|outcome| outcome.size[i]).sum::<usize>());
        let found: usize = outcomes.iter().map(|outcome| outcome.found.len()).sum();
        let parts = match outcomes.len() {
            1 => String::new(),
            count => format!(" in {count} matrices"),
        };
        let size = format!("{pivots} + {rows} rows, {columns} columns, {entries} entries{parts}");
        control.report("Groebner", format!("{heading}: {size}; {found} new"))?;
        control.spend(entries)?;
        Ok(outcomes)
    }

    /// The largest come first, so that the threads finish together.
    fn parts(&mut self, degree: u64) -> Vec<Part> {
        let (basis, none) = (&self.basis, Bucket::default());
        let pairs = self.pairs.by_degree.get(&degree).unwrap_or(&none);
        let generators = self.waiting.get(&degree).map_or(&[][..], Vec::as_slice);
        let length = |&id: &usize| basis.polys[id].coefficients.len();
        let terms: usize = pairs.ids.iter().flatten().chain(generators).map(length).sum();
        if terms < SPLIT_TERMS || basis.packing.variables() > MAX_SPLIT_VARIABLES {
            return vec![Part { pairs: pairs.clone(), generators: generators.to_vec(), terms }];
        }
        self.grading.fit(basis);
        let multidegree = |monomial| self.grading.degree(basis.packing.exponents(monomial));
        let mut parts = BTreeMap::<u32, Part>::new();
        for (ids, lcm) in pairs.ids.iter().zip(pairs.lcms.chunks(basis.packing.words())) {
            let part = parts.entry(multidegree(lcm)).or_default();
            part.pairs.ids.push(*ids);
            part.pairs.lcms.extend_from_slice(lcm);
            part.terms += ids.iter().map(length).sum::<usize>();
        }
        for id in generators {
            let part = parts.entry(multidegree(basis.lead(*id))).or_default();
            part.generators.push(*id);
            part.terms += length(id);
        }
        let mut parts: Vec<_> = parts.into_values().collect();
        parts.sort_by_key(|part| std::cmp::Reverse(part.terms));
        parts
    }

    fn reduce_parts(
        &self,
        parts: &[Part],
        rank_bound: usize,
        control: &Control,
    ) -> Result<Vec<Outcome<R::Elem>>, Failure> {
        let threads = rayon::current_num_threads();
        let terms: usize = parts.iter().map(|part| part.terms).sum();
        // The bound only spares reductions to zero, so the order of the parts changes no result.
        let missing = AtomicUsize::new(rank_bound);
        let reduce = |part: &Part| {
            let strategy = PivotStrategy {
                deterministic: control.is_proving(),
                rank_bound: missing.load(Relaxed),
                threads: (threads * part.terms).div_ceil(terms.max(1)),
            };
            let outcome = self.reduce_part(part, strategy, control)?;
            let _ = missing.try_update(Relaxed, Relaxed, |m| m.checked_sub(outcome.found.len()));
            Ok(outcome)
        };
        if parts.len() == 1 || threads == 1 {
            return parts.iter().map(reduce).collect();
        }
        // The guard lets the field's arithmetic see a stop on any thread.
        let numbered = |(index, part)| Ok((index, control.guard(|| reduce(part))??));
        let mut outcomes = parts
            .iter()
            .enumerate()
            .par_bridge()
            .map(numbered)
            .collect::<Result<Vec<_>, Failure>>()?;
        outcomes.sort_unstable_by_key(|&(index, _)| index);
        Ok(outcomes.into_iter().map(|(_, outcome)| outcome).collect())
    }

    fn reduce_part(
        &self,
        part: &Part,
        strategy: PivotStrategy,
        control: &Control,
    ) -> Result<Outcome<R::Elem>, Failure> {
        if strategy.rank_bound == 0 {
            return Ok(Outcome { found: Vec::new(), record: None, size: [0; 4] });
        }
        let basis = &self.basis;
        let mut builder = Builder::new(basis, strategy.threads);
        builder.add_pairs(&part.pairs);
        part.generators.iter().for_each(|&id| builder.add_row(id, &basis.polys[id].monomials));
        let (symbolic, monomials) = builder.finish(control)?;
        let size = [symbolic.pivots.len(), symbolic.rows.len(), symbolic.width, symbolic.entries()];
        let matrix = symbolic.fill(|id| &basis.polys[id].coefficients);
        let echelon = self.ring.base().echelon(&matrix, strategy, control)?;
        let is_recorded = self.recorder.is_some() && !echelon.rows.is_empty();
        let record = is_recorded.then(|| trace::Step::of_echelon(symbolic, &echelon));
        let pack = |row| Packed::from_row(row, &monomials, basis.packing.words());
        let terms = echelon.rows.iter().map(|row| row.values.len()).sum();
        Ok(Outcome { found: map_in_parallel(echelon.rows, terms, pack), record, size })
    }
}
