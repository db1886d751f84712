//! The record of a run, to be replayed modulo other primes [Tra88].
//!
//! A replay does no work on monomials or pairs, and skips the rows that reduced to zero. It trusts
//! that they do so again, so a result that rests on replays needs a check by a full run.

use super::matrix::SymbolicMatrix;
use super::reducer::{Echelon, OwnedRow, PivotStrategy};
use super::{F4, F4Options, RowReducer};
use crate::arith::PrimeField;
use crate::control::{Control, Result};
use crate::poly::{Poly, PolyRing};

/// One matrix, with the columns of each row that came out of it.
#[derive(Clone)]
pub(super) struct Step {
    symbolic: SymbolicMatrix,
    supports: Vec<Vec<u32>>,
}

impl Step {
    fn new<E>(symbolic: SymbolicMatrix, results: &[OwnedRow<E>]) -> Self {
        Step { symbolic, supports: results.iter().map(|row| row.columns.clone()).collect() }
    }

    pub fn of_echelon<E>(mut symbolic: SymbolicMatrix, echelon: &Echelon<E>) -> Self {
        symbolic.keep_rows(&echelon.useful);
        Step::new(symbolic, &echelon.rows)
    }

    /// The coefficients of the results on the recorded columns, unless one needs others.
    fn fit(&self, results: Vec<OwnedRow<u32>>) -> Option<Vec<Vec<u32>>> {
        let fit = |(row, support): (OwnedRow<u32>, &Vec<u32>)| {
            if row.columns == *support {
                return Some(row.values);
            }
            let mut values = vec![0; support.len()];
            for (column, value) in row.columns.iter().zip(row.values) {
                values[support.binary_search(column).ok()?] = value;
            }
            Some(values)
        };
        (results.len() == self.supports.len())
            .then(|| results.into_iter().zip(&self.supports).map(fit).collect())?
    }
}

#[derive(Clone)]
pub(super) struct Recorder {
    steps: Vec<Step>,
    /// How many more entries of matrices may be kept.
    room: usize,
}

impl Recorder {
    /// Gives up when the record outgrows its room.
    pub fn record(mut self, step: Step) -> Option<Self> {
        self.room = self.room.checked_sub(step.symbolic.entries())?;
        self.steps.push(step);
        Some(self)
    }
}

pub struct Trace {
    generators: Vec<Poly<u32>>,
    steps: Vec<Step>,
    tails: Step,
    basis: Vec<Poly<u32>>,
}

impl Trace {
    /// The reduced basis and the fingerprint of a full run, and its trace if that fits in memory.
    pub fn learn(
        ring: &PolyRing<PrimeField>,
        generators: &[Poly<u32>],
        options: F4Options,
        control: &Control,
    ) -> Result<(Vec<Poly<u32>>, u64, Option<Trace>)> {
        let mut run = F4::new(ring, options);
        let room = (control.memory_limit() / 32) as usize;
        run.recorder = Some(Recorder { steps: Vec::new(), room });
        run.add(generators)?;
        run.complete(control)?;
        let reduction = run.reduce_tails(control)?;
        let tails = Step::new(reduction.symbolic.clone(), &reduction.remainders);
        let basis = run.attach_leads(reduction);
        let trace = run.recorder.take().map(|Recorder { steps, .. }| Trace {
            generators: generators.to_vec(),
            steps,
            tails,
            basis: basis.clone(),
        });
        Ok((basis, run.fingerprint(), trace))
    }

    /// The reduced basis modulo another prime, or `None` if the run goes differently there.
    pub fn replay(
        &self,
        field: PrimeField,
        generators: &[Poly<u32>],
        threads: usize,
        control: &Control,
    ) -> Result<Option<Vec<Poly<u32>>>> {
        let alike = |(f, g): (&Poly<u32>, &Poly<u32>)| f.monomials().eq(g.monomials());
        if generators.len() != self.generators.len()
            || !generators.iter().zip(&self.generators).all(alike)
        {
            return Ok(None);
        }
        let nonzero = generators.iter().filter(|f| !f.is_zero());
        let mut polys: Vec<Vec<u32>> = nonzero.map(|f| f.coefficients().to_vec()).collect();
        for step in &self.steps {
            let strategy =
                PivotStrategy { deterministic: false, rank_bound: step.supports.len(), threads };
            let rows = field.echelon(&step.symbolic.fill(|id| &polys[id]), strategy, control)?.rows;
            match step.fit(rows) {
                Some(found) if found.iter().all(|values| values[0] == 1) => polys.extend(found),
                _ => return Ok(None),
            }
        }
        let tails = field.remainders(&self.tails.symbolic.fill(|id| &polys[id]), control)?;
        let assemble = |(model, tail): (&Poly<u32>, Vec<u32>)| {
            let mut f = Poly::with_capacity(model.variables(), model.len());
            let terms = model.monomials().zip(std::iter::once(1).chain(tail));
            terms.filter(|&(_, c)| c != 0).for_each(|(m, c)| f.push(m, c));
            f
        };
        Ok(self.tails.fit(tails).map(|tails| self.basis.iter().zip(tails).map(assemble).collect()))
    }
}
