//! Primes at which a number field splits completely, so that its images are words.

use std::cell::RefCell;

use crate::arith::{Dense, Extension, PrimeField, Ring, primes};
use crate::control::{Rng, poll};
use crate::poly::{AnyRing, ExtensionKind, RingKind};

/// Above this degree, as few as one prime in 120 may split.
const MAX_GENERAL_DEGREE: usize = 4;

/// A prime, with the roots modulo it of the defining polynomial.
pub type Splitting = (PrimeField, Vec<u32>);

thread_local! {
    /// The splittings found for the latest field, largest prime first.
    static FOUND: RefCell<Option<(AnyRing, Vec<Splitting>)>> = const { RefCell::new(None) };
}

/// The splitting at the largest prime below `bound`, for a field in which they are easy to find.
/// Calls for one field must walk down from the largest prime.
pub fn splitting_below(field: &AnyRing, bound: u32) -> Option<Splitting> {
    let RingKind::Extension(extension, kind) = field.kind() else { return None };
    let step = match kind {
        _ if !extension.base().is_rationals() => return None,
        ExtensionKind::Cyclotomic(order) => (*order).max(2),
        _ if extension.degree() <= MAX_GENERAL_DEGREE => 2,
        _ => return None,
    };
    let latest = FOUND.take().filter(|(latest, _)| latest == field);
    let mut found = latest.map_or_else(Vec::new, |(_, found)| found);
    if found.last().is_none_or(|(prime, _)| prime.p() >= bound) {
        let candidates = (1..=(bound - 2) / step).rev().map(|k| k * step + 1);
        let mut fields =
            candidates.filter(|&p| primes::is_word_prime(p.into())).map(PrimeField::new);
        found.extend(fields.find_map(|prime| Some((prime, all_roots(extension, prime)?))));
    }
    let splitting = found.iter().find(|(prime, _)| prime.p() < bound).cloned();
    FOUND.set(Some((field.clone(), found)));
    splitting
}

fn all_roots(extension: &Extension<AnyRing>, prime: PrimeField) -> Option<Vec<u32>> {
    poll();
    let modulus = extension.modulus().iter().map(|c| prime.rational(c.rational()));
    let modulus = modulus.collect::<Option<Vec<_>>>()?;
    let residues = Extension::new(prime, &modulus);
    (residues.pow(&residues.generator(), prime.p().into()) == residues.generator()).then_some(())?;
    let mut rng = <Rng as rand::SeedableRng>::seed_from_u64(0);
    let factors =
        Dense(prime).factor_squarefree(&modulus, &prime.p().into(), || prime.random(&mut rng));
    Some(factors.iter().map(|factor| prime.neg(&factor[0])).collect())
}
