//! The invariants of a finite group as a module over primary invariants, and their relations.

use itertools::Itertools;

use super::FiniteInvariants;
use super::modular::{rank_over, secondary_bound};
use super::secondary::{overgroup, secondary_products};
use crate::arith::sorting::Ordered;
use crate::arith::{Integer, Ring};
use crate::control::{Control, Result};
use crate::groebner::{Incremental, Vector, ring_of_names};
use crate::invariants::graded::{Product, Products, degree_of, dependencies, until_lucky};
use crate::invariants::ring::{Decomposer, InvariantRing, Over};
use crate::poly::{AnyPoly, Monomial, Specialization, monomial};

/// Products with more terms than this in all give way to orbit sums, where those can be had.
const MAX_PRODUCT_TERMS: f64 = 4e8;

impl Decomposer for FiniteInvariants {
    fn dimension(&self, _: &InvariantRing, _: &Control) -> Result<usize> {
        Ok(self.action().variables())
    }

    fn optimal_primaries(&self, _: &InvariantRing, control: &Control) -> Result<Vec<AnyPoly>> {
        self.optimal_primaries(control).cloned()
    }

    fn is_system(&self, _: &InvariantRing, polys: &[AnyPoly], control: &Control) -> Result<bool> {
        Ok(overgroup(self, polys, control)?.is_some()
            || self.as_graded_algebra(self.known_series(control)?, control, |algebra| {
                algebra.is_system(polys, control)
            })?)
    }

    /// By the theorems of Hochster and Eagon, and of Ellingsrud and Skjelbred.
    fn is_always_free(&self, _: &InvariantRing, _: &Control) -> Result<bool> {
        Ok(!self.action().is_modular()? || self.action().variables() <= 3)
    }

    fn known_depth(&self, control: &Control) -> Result<Option<usize>> {
        super::sylow::known_depth(self.action(), control)
    }

    fn is_rank(&self, over: Over, count: usize, _: &Control) -> Result<bool> {
        Ok(Integer::from(count) == rank_over(self, over.primaries)?)
    }

    fn secondary_products(
        &self,
        over: Over,
        max_degree: u64,
        control: &Control,
    ) -> Result<Vec<Product>> {
        if self.is_rank(over, 1, control)? {
            return Ok(vec![vec![]]);
        }
        let generators = over.ring.fundamental(control)?.copies();
        secondary_products(self, (over.primaries, &generators), max_degree, control)
    }

    fn short_secondaries(&self, over: Over, control: &Control) -> Result<Option<Vec<AnyPoly>>> {
        let (action, degrees) = (self.action(), over.primaries.iter().map(degree_of).collect_vec());
        let overgroup = overgroup(self, over.primaries, control)?;
        let Some(overgroup) = overgroup.filter(|_| action.is_permutation()) else {
            return Ok(None);
        };
        // A product of high degree has most of the monomials of that degree.
        let counts = self.molien_series(control)?.numerator_over(&degrees).unwrap_or_default();
        let terms = |(count, degree): (&Integer, u64)| {
            count.to_f64() * monomial::count_of_degree(action.variables(), degree)
        };
        if counts.iter().zip(0..).map(terms).sum::<f64>() <= MAX_PRODUCT_TERMS {
            return Ok(None);
        }
        let sums = |attempt| overgroup.further_invariants(attempt, &[], false, u64::MAX, control);
        Ok(Some([vec![action.polys().one()], until_lucky("secondary invariants", sums)?].concat()))
    }

    /// The first syzygies lie at most one degree above Symonds's bound [Sym11].
    fn module_relations(
        &self,
        Over { primaries, .. }: Over,
        invariants: &[AnyPoly],
        do_span: bool,
        control: &Control,
    ) -> Result<Vec<Vector>> {
        let degrees = match do_span {
            true => (1..=secondary_bound(primaries) + 1).collect_vec(),
            false => invariants.iter().map(degree_of).ordered().dedup().collect(),
        };
        let (mut leads, mut relations) = (vec![vec![]; invariants.len()], Vec::new());
        for degree in degrees {
            control.report("Invariants", format!("module relations of degree {degree}"))?;
            relations.extend(self.relations_of_degree(
                (primaries, invariants),
                do_span,
                degree,
                &mut leads,
                control,
            )?);
        }
        Ok(relations)
    }
}

impl FiniteInvariants {
    /// The relations of one degree among module generators that no earlier `leads` account for.
    /// Each generator has a list of those leading monomials, to which the new ones are added.
    fn relations_of_degree(
        &self,
        (primaries, generators): (&[AnyPoly], &[AnyPoly]),
        do_span: bool,
        degree: u64,
        leads: &mut [Vec<Monomial>],
        control: &Control,
    ) -> Result<Vec<Vec<AnyPoly>>> {
        let (polys, factors) = (self.action().polys(), [primaries, generators].concat());
        let (names, grading) = (ring_of_names(polys, primaries), self.grading().fitting(&factors));
        let multidegrees = factors.iter().map(|f| grading.of(f)).collect_vec();
        let mut terms = Vec::new();
        for (k, g) in generators.iter().enumerate().filter(|(_, g)| degree_of(g) <= degree) {
            let monomials = monomial::of_degree(names.weights(), degree - degree_of(g), control)?
                .into_iter()
                .ordered_by(|a, b| names.order().cmp(a, b));
            let standard =
                monomials.filter(|m| !leads[k].iter().any(|lead| monomial::divides(lead, m)));
            terms.extend(standard.map(|m| {
                ([vec![(primaries.len() + k) as u32], Products::factors(&m)].concat(), k, m)
            }));
        }
        let mut pieces =
            terms.into_iter().into_group_map_by(|term| grading.of_product(&multidegrees, &term.0));
        let mut relations = Vec::new();
        for (piece, terms) in pieces.drain().ordered() {
            // Where they span the piece, only a surplus gives relations.
            if do_span
                && leads.iter().any(|leads| !leads.is_empty())
                && self.dimensions(&grading, degree, control)?.contains(&(piece, terms.len()))
            {
                continue;
            }
            for solution in dependencies(
                polys,
                &factors,
                &terms.iter().map(|term| term.0.clone()).collect_vec(),
                control,
            )? {
                let mut vector = vec![names.zero(); generators.len()];
                for (place, c) in
                    solution.others.into_iter().chain([(solution.free, polys.base().one())])
                {
                    let (_, k, m) = &terms[place];
                    names.add_assign(&mut vector[*k], &names.term(m, c));
                }
                leads[terms[solution.free].1].push(terms[solution.free].2.clone());
                relations.push(vector);
            }
        }
        Ok(relations)
    }

    /// No minimal relation among generators of the ring has a higher degree, unless it says that
    /// one is redundant.
    pub fn relation_bound(
        &self,
        ring: &InvariantRing,
        generators: &[AnyPoly],
        control: &Control,
    ) -> Result<u64> {
        if generators.len() == self.action().variables() {
            return Ok(0);
        }
        if !self.action().is_modular()? {
            // See [Der04, Theorem 2].
            return Ok(2 * self.hilbert_ideal_degree(generators, control)?);
        }
        // The module relations and the multiplication table generate them all.
        let hironaka = ring.hironaka(control)?;
        let top = hironaka.secondary_degrees(ring, control)?.last().copied().unwrap_or(0);
        let table = top + hironaka.irreducible(ring, control)?.last().map_or(0, degree_of);
        Ok(table.max(secondary_bound(hironaka.primaries()) + 1))
    }

    /// A degree in which the ideal of the generators holds every polynomial.
    pub(super) fn hilbert_ideal_degree(
        &self,
        generators: &[AnyPoly],
        control: &Control,
    ) -> Result<u64> {
        let (action, weights) = (self.action(), self.action().polys().weights());
        let map = Specialization::modulo_prime(
            action.field(),
            generators,
            &mut control.rng("Hilbert ideal"),
        );
        let reduced = map.ring(weights);
        let mut ideal = Incremental::new(
            &reduced,
            &map.images(&reduced, generators).expect("the prime suits them"),
        )?;
        let order = action.order()?.to_u64().unwrap_or(u64::MAX / 2);
        for degree in 1..order {
            ideal.complete_to(degree, control)?;
            if ideal.leading_ideal().standard_monomials(weights, degree, control)?.is_empty() {
                return Ok(degree);
            }
        }
        Ok(order)
    }
}
