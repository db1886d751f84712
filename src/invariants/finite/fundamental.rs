//! Minimal generators in the non-modular case.
//!
//! In characteristic 0 a search runs modulo a prime: by Nakayama's lemma that proves generation,
//! and a second prime tests minimality. Inside a reflection group of small index, King's search
//! stops after the degrees of that group's basic invariants. The other generators are among the
//! secondary invariants over those.

use super::FiniteInvariants;
use super::blocks::PowerSums;
use super::fibre::Overgroup;
use super::king::King;
use super::secondary::irreducible_secondaries;
use crate::control::{Control, Error, Result};
use crate::invariants::graded::{Evaluator, Outcome, degree_of, minimal_generators, until_lucky};
use crate::invariants::ring::{Certainty, Method};
use crate::poly::{AnyPoly, Reduction};

/// Generators by increasing degree, with what is known of them.
pub type Found = (Vec<AnyPoly>, Certainty);

/// Of a search that is complete.
pub fn certainty(
    argument: &str,
    ring: &FiniteInvariants,
    count: usize,
    control: &Control,
) -> Certainty {
    let doubt = match ring.action().field().size() {
        // Fewer invariants than variables cannot generate.
        _ if count <= ring.action().variables() => return Certainty::proved(argument),
        Some(_) => {
            "That none is redundant rests on a Groebner basis that is wrong with a chance below 2^-40"
        }
        None => {
            "That none is redundant was tested modulo two primes above 2^30, of which only finitely many mislead"
        }
    };
    Certainty::unless_random(argument, doubt, control)
}

pub const OVER_REFLECTIONS: &str =
    "They generate, as their products give all secondary invariants over a reflection group";

pub fn non_modular_generators(
    ring: &FiniteInvariants,
    method: Method,
    max_degree: u64,
    control: &Control,
) -> Result<Found> {
    let action = ring.action();
    let found = |polys: Vec<AnyPoly>, is_complete: bool, argument: &str| match is_complete {
        true => (certainty(argument, ring, polys.len(), control), polys),
        false => (Certainty::partial(max_degree), polys),
    };
    let is_plain = method == Method::King
        || control.is_proving()
        || ring.molien_series(control)?.polynomial_degrees().is_some();
    // King's search ends early for a small group, while the secondary invariants go on.
    let limit = (action.order()?.to_f64() * 8.0).clamp(100.0, 5000.0);
    let overgroups = if is_plain { vec![] } else { Overgroup::all(action, control)? };
    let overgroup =
        overgroups.into_iter().find(|group| group.size().is_ok_and(|size| size <= limit));
    let by_king = "They generate by King's criterion, or by the bounds of Noether and Goebel";
    let (certainty, polys) = match overgroup {
        Some(overgroup) if !action.is_monomial() => {
            let polys =
                PowerSums::search(ring, &overgroup, max_degree, control)?.expand(control)?;
            found(polys, overgroup.is_finished_at(max_degree), OVER_REFLECTIONS)
        }
        Some(overgroup) if overgroup.basic_degree() < max_degree => {
            match by_degrees(ring, overgroup.basic_degree(), control)? {
                (low, true) => found(low, true, by_king),
                (low, false) => {
                    let polys = on_fibre(&overgroup, &low, max_degree, control)?;
                    found(polys, overgroup.is_finished_at(max_degree), OVER_REFLECTIONS)
                }
            }
        }
        _ => {
            let (polys, is_complete) = by_degrees(ring, max_degree, control)?;
            found(polys, is_complete, by_king)
        }
    };
    Ok((polys, certainty))
}

/// The generators up to a degree by King's search, and whether they are all.
fn by_degrees(
    ring: &FiniteInvariants,
    max_degree: u64,
    control: &Control,
) -> Result<(Vec<AnyPoly>, bool)> {
    let action = ring.action();
    let prime = action.field().as_prime_field().map(Reduction::plain);
    if prime.is_none() && (control.is_proving() || action.reductions(1, control)?.next().is_none())
    {
        let (king, evaluator) = King::exact(ring, control)?;
        let (polys, outcome) = king.generators(evaluator, max_degree, control)?;
        return Ok((polys, outcome == Outcome::Complete));
    }
    let at_prime = |number: usize| {
        let reduction = prime.clone().or(action.reductions(1, control)?.nth(number));
        King::at_prime(
            ring,
            reduction.ok_or_else(|| Error::internal("the primes ran out"))?,
            control,
        )
    };
    until_lucky("generators", |attempt| {
        let (king, evaluator) = at_prime(attempt)?;
        let (polys, outcome) = king.generators(evaluator, max_degree, control)?;
        let is_complete = outcome == Outcome::Complete;
        let mut is_sound = outcome != Outcome::Unlucky;
        if is_sound && prime.is_none() && !(is_complete && polys.len() <= action.variables()) {
            let (king, evaluator) = at_prime(attempt + 1)?;
            is_sound = king.confirms_minimality(evaluator, &polys, control)?;
        }
        Ok(is_sound.then_some((polys, is_complete)))
    })
}

/// The `low` generators, which reach the degrees of the basic invariants, and then the others.
fn on_fibre(
    overgroup: &Overgroup,
    low: &[AnyPoly],
    max_degree: u64,
    control: &Control,
) -> Result<Vec<AnyPoly>> {
    until_lucky("generators", |attempt| {
        let Some(high) = overgroup.further_invariants(attempt, low, true, max_degree, control)?
        else {
            return Ok(None);
        };
        let all = [low, &high].concat();
        let Some(last) = high.last() else { return Ok(Some(all)) };
        let second = overgroup.span(attempt + 1, &all, degree_of(last), control)?;
        let needed = second.map(|algebra| algebra.needed().filter(|&k| k >= low.len()).count());
        Ok((needed == Some(high.len())).then_some(all))
    })
}

/// A minimal set among optimal primary invariants and the irreducible secondary ones [KS99].
pub fn among_primaries_and_secondaries(
    ring: &FiniteInvariants,
    control: &Control,
) -> Result<Found> {
    let (polys, primaries) = (ring.action().polys(), ring.optimal_primaries(control)?);
    let all = [&primaries[..], &irreducible_secondaries(ring, primaries, control)?].concat();
    let mut rng = control.rng("minimality");
    let mut choose = || {
        let reduction =
            Reduction::random(polys.base(), &all, &mut rng).filter(|_| !control.is_proving());
        minimal_generators(polys, &all, Evaluator::new(polys, reduction, rng.clone()), control)
    };
    let needed = until_lucky("generators", |_| {
        let first = choose()?;
        Ok((control.is_proving() || choose()? == first).then_some(first))
    })?;
    let argument = "They are a minimal set among primary and irreducible secondary invariants";
    let doubt =
        "They were chosen twice at random points, and in characteristic 0 modulo two random primes";
    let certainty = Certainty::unless_random(argument, doubt, control);
    Ok((needed.into_iter().map(|k| all[k].clone()).collect(), certainty))
}
