//! Faugere's F4 algorithm over a field, for any monomial order.
//!
//! A run can stop at a degree, take more generators and go on. After an interrupt it is as it was
//! before the step in progress.

mod basis;
mod divisors;
mod matrix;
mod multidegree;
mod normal_form;
mod packing;
mod pairs;
mod prime_reducer;
mod reducer;
mod selection;
mod step;
mod table;
mod trace;

use std::borrow::Borrow;
use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use rayon::prelude::*;

use basis::{Basis, Packed};
use multidegree::Multigrading;
use packing::Packing;
use pairs::Pairs;
pub use reducer::RowReducer;
use selection::Selection;
use step::Outcome;
pub use trace::Trace;

use super::{HilbertNumerator, MonomialIdeal};
use crate::control::{Control, Result};
use crate::poly::{Monomial, Poly, PolyRing};

/// A run modulo a prime errs with a chance below 2^-40, and never if its control is proving.
#[derive(Clone, Debug, Default)]
pub struct F4Options {
    /// The Hilbert series of the quotient, for generators that are homogeneous in the ring's
    /// weights. It spares the reductions to zero (Traverso).
    pub hilbert_numerator: Option<HilbertNumerator>,
    /// The reduced basis leaves out the elements that lead with any of so many first variables.
    pub eliminated: usize,
    /// Weights, some of them zero, in which the generators are homogeneous. Each of their degrees
    /// is finished before the next is begun. Not for a run that is truncated or knows its series.
    pub stages: Option<Vec<u32>>,
}

/// A Groebner basis under way. Degrees are in the ring's weights; where the order does not refine
/// them, they are sugar degrees, which for homogeneous generators is the same.
#[derive(Clone)]
pub struct F4<R: RowReducer> {
    ring: PolyRing<R>,
    selection: Selection,
    uses_sugar: bool,
    eliminated: usize,
    basis: Basis<R::Elem>,
    /// For each polynomial, how far its sugar exceeds the degree of its leading monomial.
    excess_sugar: Vec<u64>,
    grading: Multigrading,
    pairs: Pairs,
    /// The ids of the generators that have not been reduced yet, by degree.
    waiting: BTreeMap<u64, Vec<usize>>,
    /// The Hilbert numerator of the leading ideal so far, less the known one.
    hilbert_gap: Option<HilbertNumerator>,
    recorder: Option<trace::Recorder>,
}

impl<R: RowReducer> F4<R> {
    /// A run on the zero ideal. The ring is over a field, and has no negative exponents.
    pub fn new(ring: &PolyRing<R>, options: F4Options) -> Self {
        let order = ring.order();
        let first_row = order.grevlex_weights().or(order.rows().first().map(Vec::as_slice));
        F4 {
            ring: ring.clone(),
            selection: Selection::new(ring.weights(), options.stages.as_deref()),
            uses_sugar: first_row != Some(ring.weights()) && options.stages.is_none(),
            basis: Basis::new(Packing::new(order, 0)),
            excess_sugar: Vec::new(),
            grading: Multigrading::new(ring.variables()),
            pairs: Pairs::default(),
            eliminated: options.eliminated,
            waiting: BTreeMap::new(),
            hilbert_gap: options.hilbert_numerator.map(|known| {
                let mut gap = HilbertNumerator::one();
                gap.subtract_shifted(&known, 0);
                gap
            }),
            recorder: None,
        }
    }

    /// A complete run, from polynomials that are known to be a Groebner basis.
    pub fn from_basis(ring: &PolyRing<R>, polys: &[impl Borrow<Poly<R::Elem>>]) -> Result<Self> {
        let mut run = F4::new(ring, F4Options::default());
        run.make_room_for(polys)?;
        for f in polys.iter().map(Borrow::borrow).filter(|f| !f.is_zero()) {
            let packed = Packed::new(&ring.normalize(f), &run.basis.packing);
            let lead = &packed.monomials[..run.basis.packing.words()];
            let divides = |&id: &usize| run.basis.packing.divides(run.basis.lead(id), lead);
            if !run.basis.active.iter().any(divides) {
                let id = run.store(packed, 0);
                run.basis.activate(id);
            }
        }
        Ok(run)
    }

    /// Adds generators. They take effect when the run next passes their degrees.
    pub fn add(&mut self, polys: &[Poly<R::Elem>]) -> Result<()> {
        self.make_room_for(polys)?;
        for f in polys {
            let (packing, packed) = (&self.basis.packing, Packed::new(f, &self.basis.packing));
            let monomials = packed.monomials.chunks(packing.words());
            if let Some(degree) = monomials.map(|m| self.selection.degree(packing, m)).max() {
                let id = self.store(packed, 0);
                self.waiting.entry(degree).or_default().push(id);
            }
        }
        Ok(())
    }

    /// The least degree with work left.
    pub fn next_degree(&self) -> Option<u64> {
        self.pairs
            .by_degree
            .keys()
            .next()
            .into_iter()
            .chain(self.waiting.keys().next())
            .min()
            .copied()
    }

    /// For homogeneous generators, makes leading monomials and normal forms right up to `degree`.
    pub fn complete_to(&mut self, degree: u64, control: &Control) -> Result<()> {
        while let Some(next) = self.next_degree().filter(|&next| next <= degree) {
            self.step(next, control)?;
        }
        Ok(())
    }

    pub fn complete(&mut self, control: &Control) -> Result<()> {
        self.complete_to(u64::MAX, control)
    }

    /// The minimal generators of the leading ideal so far, in the order in which they were found.
    pub fn leading_monomials(&self) -> Vec<Monomial> {
        self.basis.active.iter().map(|&id| self.basis.lead_exponents(id).into()).collect()
    }

    pub fn leading_ideal(&self) -> MonomialIdeal {
        MonomialIdeal::from_minimal(self.ring.variables(), self.leading_monomials())
    }

    /// A hash of every leading monomial met so far. Two primes that agree in it behaved alike.
    pub fn fingerprint(&self) -> u64 {
        let hasher = BuildHasherDefault::<DefaultHasher>::default();
        // A sum, since the order of the matrices of a step may depend on the prime.
        let hash = |id| hasher.hash_one(self.basis.lead_exponents(id));
        (0..self.basis.polys.len()).map(hash).fold(0, u64::wrapping_add)
    }

    fn step(&mut self, degree: u64, control: &Control) -> Result<()> {
        let rank_bound = self.hilbert_gap.as_ref().and_then(|gap| gap.bound_at(degree));
        let outcomes = match rank_bound {
            Some(0) => Vec::new(),
            bound => self.reduce_degree(degree, bound.unwrap_or(usize::MAX), control)?,
        };
        self.pairs.by_degree.remove(&degree);
        self.waiting.remove(&degree);
        let mut ids = Vec::new();
        for Outcome { found, record, .. } in outcomes {
            if let Some(record) = record {
                self.recorder = self.recorder.take().and_then(|recorder| recorder.record(record));
            }
            ids.extend(found.into_iter().map(|poly| self.store(poly, degree)));
        }
        ids.iter().for_each(|&id| self.grading.derived(id));
        // In this order, no leading monomial is a multiple of an earlier one.
        self.basis.sort_by_decreasing_lead(&mut ids);
        ids.into_iter().for_each(|id| self.insert(id));
        Ok(())
    }

    /// Makes a stored polynomial, which is reduced and monic, part of the basis.
    fn insert(&mut self, new: usize) {
        let (packing, excess) = (&self.basis.packing, &self.excess_sugar);
        let quotients = self.pairs.update(&self.basis, new, |old, lcm| {
            self.selection.degree(packing, lcm) + excess[old].max(excess[new])
        });
        if let Some(gap) = &mut self.hilbert_gap {
            // The series of I + (m) is that of I, less that of I : m shifted by the degree of m.
            let generators =
                quotients.chunks(packing.words()).map(|m| packing.exponents(m).collect());
            let quotient = MonomialIdeal::from_minimal(packing.variables(), generators.collect());
            let shift = self.selection.degree(packing, self.basis.lead(new));
            gap.subtract_shifted(&quotient.hilbert_numerator(self.ring.weights()), shift);
        }
        if self.basis.lead(new).iter().all(|&word| word == 0) {
            self.pairs.by_degree.clear();
            self.waiting.clear();
        }
        self.basis.activate(new);
    }

    fn store(&mut self, poly: Packed<R::Elem>, sugar: u64) -> usize {
        let id = self.basis.store(poly);
        let degree = self.selection.degree(&self.basis.packing, self.basis.lead(id));
        self.excess_sugar.push(if self.uses_sugar { sugar.saturating_sub(degree) } else { 0 });
        id
    }

    fn make_room_for(&mut self, polys: &[impl Borrow<Poly<R::Elem>>]) -> Result<()> {
        if let Some(packing) = self.basis.packing_for(polys)? {
            self.repack(packing);
        }
        Ok(())
    }

    fn repack(&mut self, packing: Packing) {
        self.pairs.repack(&self.basis.packing, &packing);
        self.basis.repack(packing);
    }
}

/// Converts polynomials or rows that have `terms` terms in all, on several threads if that pays.
pub(super) fn map_in_parallel<S: Send, T: Send>(
    items: Vec<S>,
    terms: usize,
    convert: impl Fn(S) -> T + Send + Sync,
) -> Vec<T> {
    if terms >= 1 << 16 && rayon::current_num_threads() > 1 {
        items.into_par_iter().map(convert).collect()
    } else {
        items.into_iter().map(convert).collect()
    }
}
