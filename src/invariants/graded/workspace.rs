//! Where questions of dimension are decided: modulo a random prime in characteristic 0, and
//! otherwise over the field itself.

use rand::Rng as _;

use crate::arith::Ring;
use crate::control::Rng;
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, MonomialOrder, Reduction};

/// A map to a prime field on which the coefficients of `polys` are defined: for a prime field the
/// identity, and in characteristic 0 one modulo a random prime that is 1 modulo `roots_of_unity`.
pub fn random_reduction(
    field: &AnyRing,
    polys: &[AnyPoly],
    roots_of_unity: u32,
    rng: &mut Rng,
) -> Option<Reduction> {
    if let Some(prime) = field.as_prime_field() {
        return Some(Reduction::plain(prime));
    }
    let most = ((1 << 14) / roots_of_unity).max(1);
    let modulus = roots_of_unity * rng.random_range(most.div_ceil(2)..=most);
    let mut all = Reduction::all(field, modulus, rng.clone()).skip(rng.random_range(0..8));
    all.find(|reduction| {
        polys.iter().flat_map(AnyPoly::coefficients).all(|c| reduction.of(c).is_some())
    })
}

pub struct Workspace {
    /// In weighted grevlex.
    pub ring: AnyPolyRing,
    reduction: Option<Reduction>,
}

impl Workspace {
    /// The `polys` will have images.
    pub fn new(field: &AnyRing, weights: Vec<u32>, polys: &[AnyPoly], rng: &mut Rng) -> Self {
        let reduction =
            random_reduction(field, polys, 1, rng).filter(|_| field.characteristic().is_zero());
        let field = reduction
            .as_ref()
            .map_or(field.clone(), |reduction| AnyRing::prime_field(reduction.field()));
        let ring = AnyPolyRing::new(field, MonomialOrder::weighted_grevlex(weights.clone()));
        Workspace { ring: ring.with_weights(weights), reduction }
    }

    /// `None` if the prime divides a denominator.
    pub fn image(&self, f: &AnyPoly) -> Option<AnyPoly> {
        let Some(reduction) = &self.reduction else { return Some(self.ring.reorder(f)) };
        Some(self.ring.reorder(&self.ring.convert(f, |c| reduction.of(c).map(Into::into))?))
    }

    pub fn images(&self, polys: &[AnyPoly]) -> Option<Vec<AnyPoly>> {
        polys.iter().map(|f| self.image(f)).collect()
    }
}
