//! Minimal relations among the homogeneous generators of an algebra whose dimensions are known.
//!
//! The relations found so far leave some standard monomials in each degree. Only if those outnumber
//! the dimension are there new relations, and these are the dependencies among them.

use itertools::Itertools;

use super::{Grading, Products, RationalSeries, dependencies, until_lucky};
use crate::arith::Ring;
use crate::control::{Control, Result};
use crate::groebner::{HilbertNumerator, Incremental};
use crate::poly::{AnyPoly, AnyPolyRing, Specialization};

/// `names` has one variable of the right weight for each generator, in weighted grevlex. No minimal
/// relation lies above the degree `bound`, and the search ends sooner if it reaches the `series`.
pub fn minimal_relations(
    (ring, grading): (&AnyPolyRing, &Grading),
    (generators, names): (&[AnyPoly], &AnyPolyRing),
    series: &RationalSeries,
    bound: u64,
    control: &Control,
) -> Result<Vec<AnyPoly>> {
    let (weights, mut rng) = (names.weights(), control.rng("relations"));
    let multidegrees = generators.iter().map(|f| grading.of(f)).collect_vec();
    let degrees = weights.iter().map(|&w| w.into()).collect_vec();
    let numerator = series.numerator_over(&degrees).unwrap_or_default();
    let terms = (0..).zip(&numerator).filter(|(_, c)| !c.is_zero()).collect_vec();
    let is_series = |found: HilbertNumerator| found.terms().collect_vec() == terms;
    until_lucky("relations", |_| {
        let reduction = Specialization::modulo_prime(ring.base(), generators, &mut rng);
        let reduced = reduction.ring(weights);
        let (mut ideal, mut relations) = (Incremental::new(&reduced, &[])?, Vec::new());
        for degree in 1..=bound {
            control.report(
                "Invariants",
                format!("degree {degree}, with {} relations so far", relations.len()),
            )?;
            ideal.complete_to(degree, control)?;
            let leads = ideal.leading_ideal();
            let mut standard = leads.standard_monomials(weights, degree, control)?;
            let excess = standard.len().saturating_sub(series.dimension(degree));
            if excess == 0 {
                if is_series(leads.hilbert_numerator(weights)) {
                    break;
                }
                continue;
            }
            standard.sort_by(|a, b| names.order().cmp(a, b));
            let pieces = standard
                .iter()
                .into_group_map_by(|m| grading.of_product(&multidegrees, &Products::factors(m)));
            let mut new = Vec::new();
            for (_, monomials) in pieces.into_iter().sorted().rev() {
                let products = monomials.iter().map(|m| Products::factors(m)).collect_vec();
                new.extend(dependencies(ring, generators, &products, control)?.into_iter().map(
                    |solution| {
                        let terms =
                            solution.others.into_iter().chain([(solution.free, ring.base().one())]);
                        names.collect(terms.map(|(place, c)| (monomials[place], c)))
                    },
                ));
            }
            let images = reduction.images(&reduced, &new).filter(|_| new.len() == excess);
            let Some(images) = images else { return Ok(None) };
            ideal.add(&images)?;
            relations.extend(new);
        }
        Ok(Some(relations))
    })
}
