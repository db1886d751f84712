//! Secondary invariants, as products of the fundamental ones.
//!
//! They are a basis of the ring modulo the primary invariants. Independence there is decided on an
//! orbit of a reflection group if the primaries are its basic invariants; otherwise by normal forms
//! modulo their ideal, if the group is not modular; and otherwise in the whole of each degree.

use std::collections::HashMap;

use itertools::Itertools;

use super::FiniteInvariants;
use super::fibre::Overgroup;
use super::modular::{Section, secondary_bound};
use crate::control::{Control, Error, Result};
use crate::groebner::Ideal;
use crate::invariants::graded::{
    Evaluator, Grading, Multidegree, Outcome, Product, Products, Search, Source, Space, Step,
    Subalgebra, degree_of, until_lucky,
};
use crate::poly::{AnyPoly, Specialization, monomial};

/// The overgroup of which these are the basic invariants, if one is known.
pub fn overgroup<'a>(
    ring: &'a FiniteInvariants,
    primaries: &[AnyPoly],
    control: &Control,
) -> Result<Option<Overgroup<'a>>> {
    Ok(Overgroup::all(ring.action(), control)?
        .into_iter()
        .find(|group| group.has_basic_invariants(primaries, control)))
}

/// Those up to `max_degree`, by increasing degree. The `generators` are the fundamental invariants.
pub fn secondary_products(
    ring: &FiniteInvariants,
    (primaries, generators): (&[AnyPoly], &[AnyPoly]),
    max_degree: u64,
    control: &Control,
) -> Result<Vec<Product>> {
    let (max_degree, given) = (max_degree.min(secondary_bound(primaries)), (primaries, generators));
    let fits = ring.grading().fitting(generators) == *ring.grading();
    let overgroup = overgroup(ring, primaries, control)?.filter(|_| fits);
    let algebra = until_lucky("secondary invariants", |attempt| match &overgroup {
        Some(overgroup) => overgroup.span(attempt, generators, max_degree, control),
        None if ring.action().is_modular()? => {
            in_whole_degrees(ring, given, max_degree, attempt, control)
        }
        None => {
            let search = by_normal_forms(ring, given, max_degree, attempt, control)?;
            Ok(search.filter(|search| search.found.is_empty()).map(|search| search.algebra))
        }
    })?;
    Ok(algebra.basis().cloned().collect())
}

/// Of a group that is not modular, without its fundamental invariants.
pub fn irreducible_secondaries(
    ring: &FiniteInvariants,
    primaries: &[AnyPoly],
    control: &Control,
) -> Result<Vec<AnyPoly>> {
    let search = |attempt| by_normal_forms(ring, (primaries, &[]), u64::MAX, attempt, control);
    Ok(until_lucky("secondary invariants", search)?.found)
}

/// The search modulo the primary invariants, unless its prime is unlucky. Where the products of the
/// generators fall short, it takes averages of standard monomials.
fn by_normal_forms(
    ring: &FiniteInvariants,
    (primaries, generators): (&[AnyPoly], &[AnyPoly]),
    max_degree: u64,
    attempt: usize,
    control: &Control,
) -> Result<Option<Search<AnyPoly>>> {
    let (action, polys) = (ring.action(), ring.action().polys());
    let counts =
        ring.molien_series(control)?.numerator_over(&primaries.iter().map(degree_of).collect_vec());
    let counts = counts
        .ok_or_else(|| Error::internal("the primary invariants do not fit the Molien series"))?;
    let mut rng = control.rng(&format!("secondary invariants {attempt}"));
    let map =
        Specialization::modulo_prime(action.field(), &[primaries, generators].concat(), &mut rng);
    let reduced = map.ring(polys.weights());
    let ideal =
        Ideal::new(&reduced, map.images(&reduced, primaries).expect("the prime suits them"));
    // The counts prove nothing unless the primaries are a system of parameters modulo the prime too.
    let leads = ideal.leading_ideal(control)?;
    if !leads.has_finite_quotient() {
        return Ok(None);
    }
    let algebra =
        Subalgebra::new(Grading::total(polys.weights()), Evaluator::modulo(polys, map, ideal));
    let mut search = Search::new(algebra.with(generators), Some(counts.len() as u64 - 1));
    search.subject = Some("secondary invariants");
    let count = |degree: u64| counts[degree as usize].to_usize().unwrap_or(usize::MAX);
    let dimensions = |degree| Ok(vec![(vec![degree], count(degree))]);
    let fill = |piece: &[u64], space: &mut Space| {
        let standard = leads.standard_monomials(polys.weights(), piece[0], control)?;
        space
            .fill(action.averager()?.sums(polys, standard.into_iter()).map(|(_, sum)| sum), control)
    };
    let outcome = search.run(&mut (dimensions, fill), max_degree, control)?;
    Ok((outcome != Outcome::Unlucky).then_some(search))
}

/// The ring modulo the primary invariants, where each degree holds their multiples as well.
struct WholeDegrees<'a> {
    section: Section<'a>,
    /// Those of the generators and then of the primaries, as the evaluator numbers them.
    multidegrees: Vec<Multidegree>,
    /// The degrees of the primaries.
    weights: Vec<u32>,
    /// Their multiples in the present degree.
    multiples: HashMap<Multidegree, Vec<Product>>,
}

impl Source<AnyPoly> for WholeDegrees<'_> {
    fn step(
        &mut self,
        degree: u64,
        algebra: &mut Subalgebra,
        control: &Control,
    ) -> Result<Step<AnyPoly>> {
        let products = algebra.next_products(degree);
        if products.is_empty() {
            return Ok(Step::Span(vec![]));
        }
        let (first, mut multiples) =
            ((self.multidegrees.len() - self.weights.len()) as u32, Vec::new());
        for secondary in algebra.basis() {
            let gap = degree - algebra.multidegree(secondary).iter().sum::<u64>();
            for m in monomial::of_degree(&self.weights, gap, control)? {
                let primaries = Products::factors(&m).into_iter().map(|k| k + first);
                multiples.push(primaries.chain(secondary.clone()).collect_vec());
            }
        }
        let multidegree =
            |product: &Product| algebra.grading.of_product(&self.multidegrees, product);
        self.multiples = multiples.into_iter().into_group_map_by(multidegree);
        let mut pieces = self.section.dimensions(degree, control)?;
        pieces.retain(|(piece, _)| products.contains_key(piece));
        Ok(Step::Span(pieces))
    }

    fn candidates(&mut self, _: &[u64], _: &mut Space, _: &Control) -> Result<Vec<AnyPoly>> {
        Ok(vec![])
    }

    fn negligible(&self, piece: &[u64]) -> &[Product] {
        self.multiples.get(piece).map_or(&[], Vec::as_slice)
    }
}

fn in_whole_degrees(
    ring: &FiniteInvariants,
    (primaries, generators): (&[AnyPoly], &[AnyPoly]),
    max_degree: u64,
    attempt: usize,
    control: &Control,
) -> Result<Option<Subalgebra>> {
    let grading = ring.grading().fitting(&[generators, primaries].concat());
    let linear = primaries.iter().find(|f| degree_of(f) == 1).cloned();
    let rng = control.rng_of_attempt("samples", attempt);
    let (section, evaluator) = Section::new(ring, &grading, linear, max_degree, rng);
    let primaries = primaries.iter().filter(|&f| Some(f) != section.form.as_ref()).collect_vec();
    let mut algebra = Subalgebra::new(grading.clone(), evaluator).with(generators);
    primaries.iter().for_each(|&f| algebra.evaluator.push(f.clone().into()));
    let mut source = WholeDegrees {
        section,
        multidegrees: generators
            .iter()
            .chain(primaries.iter().copied())
            .map(|f| grading.of(f))
            .collect(),
        weights: primaries.iter().map(|f| degree_of(f) as u32).collect(),
        multiples: HashMap::new(),
    };
    let mut search = Search::new(algebra, Some(max_degree));
    search.subject = Some("secondary invariants");
    let outcome = search.run(&mut source, max_degree, control)?;
    Ok((outcome != Outcome::Unlucky).then_some(search.algebra))
}
