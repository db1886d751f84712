//! Minimal relations among the homogeneous generators of an algebra.
//!
//! The relations found so far leave some standard monomials in each degree. Only if those outnumber
//! the dimension are there new relations, and these are the dependencies among them.

use itertools::Itertools;

use super::{Grading, Products, RationalSeries, dependencies, independent_count, until_lucky};
use crate::arith::Ring;
use crate::arith::sorting::{self, Ordered};
use crate::control::{Control, Result};
use crate::groebner::{HilbertNumerator, Incremental};
use crate::poly::{AnyPoly, AnyPolyRing, Monomial, Specialization};

/// Without a series every degree takes a linear system, which pays only up to so many unknowns.
const MAX_UNKNOWNS: usize = 4000;

/// The dependencies among the monomials of one degree in the generators.
fn relations_in(
    mut monomials: Vec<Monomial>,
    (ring, grading): (&AnyPolyRing, &Grading),
    (generators, names): (&[AnyPoly], &AnyPolyRing),
    control: &Control,
) -> Result<Vec<AnyPoly>> {
    let multidegrees = generators.iter().map(|f| grading.of(f)).collect_vec();
    sorting::sort_by(&mut monomials, |a, b| names.order().cmp(a, b));
    let pieces = monomials
        .iter()
        .into_group_map_by(|m| grading.of_product(&multidegrees, &Products::factors(m)));
    let mut relations = Vec::new();
    for (_, own) in pieces.into_iter().ordered().rev() {
        let products = own.iter().map(|m| Products::factors(m)).collect_vec();
        for solution in dependencies(ring, generators, &products, control)? {
            let terms = solution.others.into_iter().chain([(solution.free, ring.base().one())]);
            relations.push(names.collect(terms.map(|(place, c)| (own[place], c))));
        }
    }
    Ok(relations)
}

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
            let standard = leads.standard_monomials(weights, degree, control)?;
            let excess = standard.len().saturating_sub(series.dimension(degree));
            if excess == 0 {
                if is_series(leads.hilbert_numerator(weights)) {
                    break;
                }
                continue;
            }
            let new = relations_in(standard, (ring, grading), (generators, names), control)?;
            let images = reduction.images(&reduced, &new).filter(|_| new.len() == excess);
            let Some(images) = images else { return Ok(None) };
            ideal.add(&images)?;
            relations.extend(new);
        }
        Ok(Some(relations))
    })
}

/// The same where the dimensions are not known. `None` if no theorem ends the search in time.
///
/// If all the generators but one are independent, they have at most one relation, of a degree up to
/// the product of theirs (Perron). A direct summand of a polynomial ring is Cohen-Macaulay [HR74] and
/// has a series of negative degree [Bou87]. So if its dimension is s, its relations lie below the
/// sum of the s + 1 largest degrees [Der04].
pub fn relations_without_series(
    (ring, grading): (&AnyPolyRing, &Grading),
    (generators, names): (&[AnyPoly], &AnyPolyRing),
    is_direct_summand: bool,
    control: &Control,
) -> Result<Option<Vec<AnyPoly>>> {
    let (weights, mut rng) = (names.weights(), control.rng("relations"));
    let most_dependent = generators.len() - independent_count(ring, generators, &mut rng);
    if most_dependent > 1 && !is_direct_summand {
        return Ok(None);
    }
    let reduction = Specialization::modulo_prime(ring.base(), generators, &mut rng);
    let reduced = reduction.ring(weights);
    let (mut ideal, mut relations) = (Incremental::new(&reduced, &[])?, Vec::new());
    let degrees = weights.iter().map(|&w| u64::from(w)).ordered().rev().collect_vec();
    let product = degrees.iter().fold(1, |product, &d| d.saturating_mul(product));
    for degree in 1..=product.max(degrees.iter().sum()) {
        if most_dependent <= 1 && relations.len() == most_dependent {
            break;
        }
        control.report(
            "Invariants",
            format!("degree {degree}, with {} relations so far", relations.len()),
        )?;
        ideal.complete_to(degree, control)?;
        let leads = ideal.leading_ideal();
        let dimension = leads.dimension().unwrap_or(0);
        if is_direct_summand && degree >= degrees.iter().take(dimension + 1).sum() {
            break;
        }
        let standard = leads.standard_monomials(weights, degree, control)?;
        if standard.len() > MAX_UNKNOWNS {
            return Ok(None);
        }
        let new = relations_in(standard, (ring, grading), (generators, names), control)?;
        let Some(images) = reduction.images(&reduced, &new) else { return Ok(None) };
        ideal.add(&images)?;
        relations.extend(new);
    }
    Ok(Some(relations))
}
