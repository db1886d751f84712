//! Secondary invariants, as products of the fundamental ones.
//!
//! They are a basis of the ring modulo the primary invariants. Independence there is decided on an
//! orbit of a reflection group if the primaries are its basic invariants; otherwise by normal forms
//! modulo their ideal, if the group is not modular; and otherwise in the whole of each degree.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::FiniteInvariants;
use super::fibre::{Overgroup, Shortfall};
use super::modular::{Section, degree_of, secondary_bound};
use crate::arith::Ring;
use crate::control::{Control, Error, Result};
use crate::groebner::Incremental;
use crate::invariants::graded::{Model, Product, Products, Subalgebra, Workspace};
use crate::poly::{AnyPoly, monomial, span};

/// How many primes may prove unlucky in a row before that is taken for a fault.
const MAX_PRIMES: usize = 20;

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
    let max_degree = max_degree.min(secondary_bound(primaries));
    if ring.action().is_modular()? {
        return in_whole_degrees(ring, primaries, generators, max_degree, control);
    }
    let fits = ring.grading().fitting(generators) == *ring.grading();
    let overgroup = overgroup(ring, primaries, control)?.filter(|_| fits);
    for number in 0..MAX_PRIMES {
        let products = match &overgroup {
            Some(overgroup) => {
                let mut fibre = overgroup.fibre(number, generators, control)?;
                generators.iter().for_each(|f| fibre.algebra.offer(f.clone()));
                fibre
                    .span(max_degree, Shortfall::GiveUp, control)?
                    .map(|_| fibre.algebra.basis().cloned().collect())
            }
            None => by_normal_forms(ring, primaries, generators, max_degree, number, control)?,
        };
        if let Some(products) = products {
            return Ok(products);
        }
    }
    Err(Error::internal("the secondary invariants do not fit the Molien series"))
}

/// Secondary invariants that are single orbit sums, where the products are too large to expand.
pub fn secondary_sums(overgroup: &Overgroup, control: &Control) -> Result<Vec<AnyPoly>> {
    for number in 0..MAX_PRIMES {
        if let Some(sums) =
            overgroup.fibre(number, &[], control)?.span(u64::MAX, Shortfall::List, control)?
        {
            return Ok(sums);
        }
    }
    Err(Error::internal("the secondary invariants do not fit the Molien series"))
}

/// `None` at an unlucky prime.
fn by_normal_forms(
    ring: &FiniteInvariants,
    primaries: &[AnyPoly],
    generators: &[AnyPoly],
    max_degree: u64,
    number: usize,
    control: &Control,
) -> Result<Option<Vec<Product>>> {
    let (action, all) = (ring.action(), [primaries, generators].concat());
    let counts =
        ring.molien_series(control)?.numerator_over(&primaries.iter().map(degree_of).collect_vec());
    let counts = counts
        .ok_or_else(|| Error::internal("the primary invariants do not fit the Molien series"))?;
    let mut rng = control.rng(&format!("secondary invariants {number}"));
    let workspace = Workspace::new(action.field(), vec![1; action.variables()], &all, &mut rng);
    let (polys, images) =
        (&workspace.ring, workspace.images(&all).expect("the workspace suits them"));
    let (mut ideal, mut products) =
        (Incremental::new(polys, &images[..primaries.len()])?, Products::default());
    generators.iter().for_each(|f| products.offer(degree_of(f)));
    let mut forms = FxHashMap::<Product, AnyPoly>::default();
    for (degree, count) in
        (0..=max_degree).zip(&counts).skip(1).filter(|(_, count)| !count.is_zero())
    {
        control.report("Invariants", format!("{count} secondary invariants of degree {degree}"))?;
        ideal.complete_to(degree, control)?;
        let (count, trials) = (count.to_usize().unwrap_or(usize::MAX), products.trials(degree));
        let (mut kept, mut rest) = (Vec::<(&Product, AnyPoly)>::new(), &trials[..]);
        while kept.len() < count {
            if rest.is_empty() {
                return Ok(None);
            }
            let batch;
            (batch, rest) =
                rest.split_at(rest.len().min(count - kept.len() + (trials.len() - rest.len()) / 2));
            let expand =
                |product: &Product| match product.split_last().expect("the degree is positive") {
                    (&k, []) => images[primaries.len() + k as usize].clone(),
                    (&k, others) => polys.mul(&forms[others], &forms[&vec![k]]),
                };
            let new = ideal.normal_forms(&batch.iter().map(expand).collect_vec(), control)?;
            let (names, values): (Vec<_>, Vec<_>) =
                kept.into_iter().chain(batch.iter().zip(new)).unzip();
            kept = span::independent(polys, &values)
                .into_iter()
                .map(|k| (names[k], values[k].clone()))
                .collect();
        }
        products.keep(kept.iter().map(|(product, _)| (*product).clone()));
        forms.extend(kept.into_iter().map(|(product, form)| (product.clone(), form)));
    }
    // The counts prove nothing unless the primaries are a system of parameters modulo the prime too.
    Ok(ideal.has_dimension_at_most(0, control)?.then(|| products.all().cloned().collect()))
}

fn in_whole_degrees(
    ring: &FiniteInvariants,
    primaries: &[AnyPoly],
    generators: &[AnyPoly],
    max_degree: u64,
    control: &Control,
) -> Result<Vec<Product>> {
    let (action, grading) =
        (ring.action(), ring.grading().fitting(&[generators, primaries].concat()));
    let linear = primaries.iter().find(|f| degree_of(f) == 1).cloned();
    let (section, mut model) = Section::new(ring, &grading, linear, max_degree, control);
    let primaries =
        primaries.iter().filter(|&f| Some(f) != section.form.as_ref()).cloned().collect_vec();
    let all = [generators, &primaries].concat();
    all.iter().for_each(|f| model.add_generator(f.clone()));
    let mut quotient = Subalgebra::new(grading.clone(), Model::at(action.polys(), None));
    generators.iter().for_each(|f| quotient.offer(f.clone()));
    let multidegrees = all.iter().map(|f| grading.of(f)).collect_vec();
    let weights = primaries.iter().map(|f| degree_of(f) as u32).collect_vec();
    for degree in 1..=max_degree {
        let mut trials = quotient.trials(degree);
        if trials.is_empty() {
            continue;
        }
        control.report(
            "Invariants",
            format!("secondary invariants of degree {degree}, of at most {max_degree}"),
        )?;
        let mut multiples = Vec::new();
        for secondary in quotient.basis() {
            let gap = degree - quotient.multidegree(secondary).iter().sum::<u64>();
            let times = |m| {
                Products::factors(m)
                    .into_iter()
                    .map(|k| k + generators.len() as u32)
                    .chain(secondary.clone())
                    .collect_vec()
            };
            multiples.extend(
                monomial::of_degree(&weights, gap, control)?
                    .iter()
                    .map(|m| times(m.as_slice()))
                    .collect_vec(),
            );
        }
        let mut multiples = multiples
            .into_iter()
            .into_group_map_by(|product| grading.of_product(&multidegrees, product));
        for (piece, dimension) in section.dimensions(degree, control)? {
            let Some(trials) = trials.remove(&piece) else { continue };
            let multiples = multiples.remove(&piece).unwrap_or_default();
            for effort in 0.. {
                let mut space = model.space(dimension, effort, control)?;
                model.insert(&mut space, &multiples, control)?;
                let independent = model.insert(&mut space, &trials, control)?;
                if space.missing() == 0 {
                    quotient.keep(independent.into_iter().map(|k| trials[k].clone()));
                    break;
                }
            }
        }
    }
    Ok(quotient.basis().cloned().collect())
}
