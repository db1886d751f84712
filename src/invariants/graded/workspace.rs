//! Where questions of dimension are decided: modulo a random prime in characteristic 0, and
//! otherwise over the field itself.

use rand::Rng as _;

use crate::arith::Ring;
use crate::control::{Result, Rng};
use crate::poly::{
    AnyPoly, AnyPolyRing, AnyRing, Elem, MonomialOrder, Reduction, RingKind, rng_for_input,
};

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
    let (least, shift) =
        (most.div_ceil(2), rng_for_input(rng.clone(), polys).random_range(0..most));
    let multiple = least + (rng.random_range(least..=most) + shift) % (most - least + 1);
    let modulus = roots_of_unity * multiple;
    let mut all = Reduction::all(field, modulus, rng.clone()).skip(rng.random_range(0..8));
    all.find(|reduction| {
        polys.iter().flat_map(AnyPoly::coefficients).all(|c| reduction.of(c).is_some())
    })
}

pub struct Workspace {
    /// In weighted grevlex.
    pub ring: AnyPolyRing,
    reduction: Option<Reduction>,
    /// The constants of a function field, and values for its variables.
    point: Option<(AnyRing, Vec<Elem>)>,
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
        Workspace { ring: ring.with_weights(weights), reduction, point: None }
    }

    /// The same, but a function field over a finite field is taken at a random point of a field of
    /// 2^16 elements or more. That can only raise the dimension of a homogeneous ideal. The
    /// point may be a pole of the `polys`.
    pub fn specialized(
        field: &AnyRing,
        weights: Vec<u32>,
        polys: &[AnyPoly],
        rng: &mut Rng,
    ) -> Result<Self> {
        let workspace = Workspace::new(field, weights, polys, rng);
        let RingKind::Fractions(fractions, _) = field.kind() else { return Ok(workspace) };
        let constants = fractions.polys().base();
        let Some(size) = constants.size() else { return Ok(workspace) };
        let large = match (1..).find(|&degree| size.pow(degree).bits() > 16) {
            Some(degree @ 2..) => AnyRing::finite_field(&size.pow(degree))?,
            _ => constants.clone(),
        };
        if large.coerce(constants, &constants.generator(0)).is_none() {
            return Ok(workspace);
        }
        let values = (0..fractions.polys().variables()).map(|_| large.random(0, rng)).collect();
        let (ring, point) = (workspace.ring.with_base(large), Some((constants.clone(), values)));
        Ok(Workspace { ring, reduction: None, point })
    }

    /// Whether it takes a function field over a finite field at a point.
    pub fn is_at_point(&self) -> bool {
        self.point.is_some()
    }

    /// `None` if a denominator vanishes.
    pub fn image(&self, f: &AnyPoly) -> Option<AnyPoly> {
        if let Some((constants, values)) = &self.point {
            let field = self.ring.base();
            let embed =
                |c: &Elem| field.coerce(constants, c).expect("the field holds the constants");
            let value = |c: &Elem| {
                let Elem::Fraction(c) = c else { return None };
                let at = |f: &AnyPoly| f.evaluate(field, values, embed);
                field.divide(&at(&c.numerator)?, &at(&c.denominator)?)
            };
            return Some(self.ring.reorder(&self.ring.convert(f, value)?));
        }
        let Some(reduction) = &self.reduction else { return Some(self.ring.reorder(f)) };
        Some(self.ring.reorder(&self.ring.convert(f, |c| reduction.of(c).map(Into::into))?))
    }

    pub fn images(&self, polys: &[AnyPoly]) -> Option<Vec<AnyPoly>> {
        polys.iter().map(|f| self.image(f)).collect()
    }
}
