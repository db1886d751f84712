//! Algebraic independence, by the rank of the Jacobian matrix at random points.

use crate::control::Rng;
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, Elem, Specialization};

/// A smaller field has too few general points, and gives way to an extension.
const LEAST_FIELD_BITS: u64 = 9;
/// How many points are tried.
const ATTEMPTS: usize = 3;

/// A map of the coefficients to a large finite field, if one is found that suits the polynomials.
pub fn probe(field: &AnyRing, polys: &[AnyPoly], rng: &mut Rng) -> Option<Specialization> {
    let probe = Specialization::with_points(field, LEAST_FIELD_BITS, polys, rng);
    let has_image = |c: &Elem| probe.of(c).is_some();
    let suits = !probe.is_at_point() || polys.iter().flat_map(AnyPoly::coefficients).all(has_image);
    (suits && probe.field().size().is_some()).then_some(probe)
}

/// At least so many of the polynomials are algebraically independent.
pub fn independent_count(ring: &AnyPolyRing, polys: &[AnyPoly], rng: &mut Rng) -> usize {
    let Some(probe) = probe(ring.base(), polys, rng) else { return 0 };
    let rows = ring.gradients(polys);
    let rank = |_| probe.rank_at(&rows, &probe.random_point(ring.variables(), rng));
    (0..ATTEMPTS).map(rank).max().unwrap_or(0)
}
