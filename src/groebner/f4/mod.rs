//! Faugere's F4 algorithm over a field, for any monomial order.
//!
//! A run can stop at a degree, take more generators and go on. After an interrupt it is as it was
//! before the matrix in progress.

mod basis;
mod divisors;
mod matrix;
mod normal_form;
mod packing;
mod pairs;
mod prime_reducer;
mod reducer;
mod table;
mod trace;

use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};

use basis::{Basis, Packed};
use matrix::{Builder, Failure, Shape};
use packing::{Packing, Weights};
use pairs::Pairs;
pub use reducer::RowReducer;
use reducer::Search;
pub use trace::Trace;

use super::{HilbertNumerator, MonomialIdeal};
use crate::control::{Control, Result};
use crate::poly::{Monomial, Poly, PolyRing};

#[derive(Clone, Debug, Default)]
pub struct F4Options {
    /// Make no random choices. Otherwise a run modulo a prime errs with a chance below 2^-40.
    pub deterministic: bool,
    /// The Hilbert series of the quotient, for generators that are homogeneous in the ring's
    /// weights. It spares the reductions to zero (Traverso).
    pub hilbert_numerator: Option<HilbertNumerator>,
}

/// A Groebner basis under way. Degrees are in the ring's weights; where the order does not refine
/// them, they are sugar degrees, which for homogeneous generators is the same.
#[derive(Clone)]
pub struct F4<R: RowReducer> {
    ring: PolyRing<R>,
    weights: Weights,
    uses_sugar: bool,
    deterministic: bool,
    basis: Basis<R::Elem>,
    /// For each polynomial, how far its sugar exceeds the degree of its leading monomial.
    excess_sugar: Vec<u64>,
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
            weights: Weights::new(0, ring.weights()),
            uses_sugar: first_row != Some(ring.weights()),
            deterministic: options.deterministic,
            basis: Basis::new(Packing::new(order, 0)),
            excess_sugar: Vec::new(),
            pairs: Pairs::default(),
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
    pub fn from_basis(ring: &PolyRing<R>, polys: &[Poly<R::Elem>]) -> Result<Self> {
        let mut run = F4::new(ring, F4Options::default());
        run.make_room_for(polys)?;
        let mut scratch = Vec::new();
        for f in polys.iter().filter(|f| !f.is_zero()) {
            let packed = Packed::new(&ring.normalize(f), &run.basis.packing);
            let lead = &packed.monomials[..run.basis.packing.words()];
            if run.basis.reducer(lead, &mut scratch).is_none() {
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
            if let Some(degree) = self.ring.degree(f) {
                let id = self.store(Packed::new(f, &self.basis.packing), 0);
                self.waiting.entry(degree as u64).or_default().push(id);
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
        let mut hasher = std::hash::DefaultHasher::new();
        (0..self.basis.polys.len()).for_each(|id| self.basis.lead_exponents(id).hash(&mut hasher));
        hasher.finish()
    }

    /// Reduces the pairs and the generators of one degree, in one matrix.
    fn step(&mut self, degree: u64, control: &Control) -> Result<()> {
        let rank_bound = self.hilbert_gap.as_ref().and_then(|gap| gap.bound_at(degree));
        let mut found = Vec::new();
        if rank_bound != Some(0) {
            let (shape, monomials) = self.build_matrix(degree, control)?;
            control.report(
                "Groebner",
                format!(
                    "F4 in degree {degree}, with {} polynomials: {} + {} rows, {} columns, {} entries",
                    self.basis.active.len(),
                    shape.pivots.len(),
                    shape.rows.len(),
                    shape.width,
                    shape.entries()
                ),
            )?;
            let matrix = shape.fill(|id| &self.basis.polys[id].coefficients);
            let rank_bound = rank_bound.unwrap_or(usize::MAX);
            let search = Search { deterministic: self.deterministic, rank_bound };
            let echelon = self.ring.base().echelon(&matrix, search, control)?;
            self.recorder =
                self.recorder.take().and_then(|recorder| recorder.record(shape, &echelon));
            let words = self.basis.packing.words();
            found.extend(
                echelon.rows.into_iter().map(|row| Packed::from_row(row, &monomials, words)),
            );
        }
        self.pairs.by_degree.remove(&degree);
        self.waiting.remove(&degree);
        // By decreasing leading monomial, so that none is a multiple of an earlier one.
        found.into_iter().for_each(|poly| self.insert(poly, degree));
        Ok(())
    }

    fn build_matrix(&mut self, degree: u64, control: &Control) -> Result<(Shape, Vec<u64>)> {
        loop {
            let mut builder = Builder::new(&self.basis);
            if let Some(pairs) = self.pairs.by_degree.get(&degree) {
                builder.add_pairs(pairs);
            }
            for &id in self.waiting.get(&degree).into_iter().flatten() {
                builder.add_row(id, &self.basis.polys[id].monomials);
            }
            match builder.finish(control) {
                Ok(built) => return Ok(built),
                Err(Failure::Error(error)) => return Err(error),
                Err(Failure::Overflow) => self.repack(self.basis.packing.widened()?),
            }
        }
    }

    /// Makes a reduced monic polynomial part of the basis.
    fn insert(&mut self, poly: Packed<R::Elem>, sugar: u64) {
        let new = self.store(poly, sugar);
        let (packing, excess) = (&self.basis.packing, &self.excess_sugar);
        let quotients = self.pairs.update(&self.basis, new, |old, lcm| {
            packing.degree(lcm, &self.weights) + excess[old].max(excess[new])
        });
        if let Some(gap) = &mut self.hilbert_gap {
            // The series of I + (m) is that of I, less that of I : m shifted by the degree of m.
            let generators =
                quotients.chunks(packing.words()).map(|m| packing.exponents(m).collect());
            let quotient = MonomialIdeal::from_minimal(packing.variables(), generators.collect());
            let shift = packing.degree(self.basis.lead(new), &self.weights);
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
        let degree = self.basis.packing.degree(self.basis.lead(id), &self.weights);
        self.excess_sugar.push(if self.uses_sugar { sugar.saturating_sub(degree) } else { 0 });
        id
    }

    fn make_room_for(&mut self, polys: &[Poly<R::Elem>]) -> Result<()> {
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
