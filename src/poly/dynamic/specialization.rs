//! The way from any field to a finite one, where arithmetic is cheap and random points are general.

use super::{AnyRing, Elem, Reduction, RingKind};
use crate::arith::Ring;
use crate::control::Rng;
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyPolyRing, MonomialOrder};

/// A homomorphism from a field, defined on the elements whose denominators it keeps non-zero. It
/// can only lower a rank, and only raise the dimension of a homogeneous ideal.
#[derive(Clone)]
pub struct Specialization {
    source: AnyRing,
    field: AnyRing,
    map: Map,
}

#[derive(Clone)]
enum Map {
    /// Into an extension, which may be the source itself.
    Inclusion,
    Reduction(Reduction),
    /// The values of the variables of a function field over a finite field.
    Point(Vec<Elem>),
}

impl Specialization {
    pub fn identity(field: &AnyRing) -> Self {
        Specialization { source: field.clone(), field: field.clone(), map: Map::Inclusion }
    }

    /// In characteristic 0, a reduction modulo a random prime at which the `polys` have images.
    /// Any other field stays as it is.
    pub fn modulo_prime(source: &AnyRing, polys: &[AnyPoly], rng: &mut Rng) -> Self {
        match Reduction::random(source, polys, rng) {
            Some(reduction) if source.characteristic().is_zero() => {
                let field = AnyRing::prime_field(reduction.field());
                Specialization { source: source.clone(), field, map: Map::Reduction(reduction) }
            }
            _ => Specialization::identity(source),
        }
    }

    /// As [`Self::modulo_prime`], but a field of positive characteristic goes to one with more than
    /// `2^bits` elements: a finite field by inclusion, and a function field over one at a random
    /// point, which may be a pole of the `polys`.
    pub fn with_points(source: &AnyRing, bits: u64, polys: &[AnyPoly], rng: &mut Rng) -> Self {
        let (field, map) = match source.kind() {
            RingKind::Fractions(fractions, _) if fractions.polys().base().size().is_some() => {
                let field = fractions.polys().base().enlarged(bits);
                let values = (0..source.generator_count()).map(|_| field.random(0, rng)).collect();
                (field, Map::Point(values))
            }
            _ if source.size().is_some() => (source.enlarged(bits), Map::Inclusion),
            _ => return Specialization::modulo_prime(source, polys, rng),
        };
        Specialization { source: source.clone(), field, map }
    }

    pub fn source(&self) -> &AnyRing {
        &self.source
    }

    pub fn field(&self) -> &AnyRing {
        &self.field
    }

    pub fn reduction(&self) -> Option<&Reduction> {
        if let Map::Reduction(reduction) = &self.map { Some(reduction) } else { None }
    }

    /// Whether it takes a function field over a finite field at a point.
    pub fn is_at_point(&self) -> bool {
        matches!(self.map, Map::Point(_))
    }

    /// The image of an element, unless its denominator vanishes.
    pub fn of(&self, a: &Elem) -> Option<Elem> {
        match &self.map {
            Map::Inclusion if self.field == self.source => Some(a.clone()),
            Map::Inclusion => self.field.coerce(&self.source, a),
            Map::Reduction(reduction) => reduction.of(a).map(Elem::Word),
            Map::Point(values) => {
                let constants = self.source.base()?;
                let include = |c: &Elem| self.field.coerce(&constants, c).expect("an extension");
                let at = |f: &AnyPoly| f.evaluate(&self.field, values, include);
                self.field.divide(&at(&a.fraction().numerator)?, &at(&a.fraction().denominator)?)
            }
        }
    }

    /// The polynomials over the new field, in weighted grevlex.
    pub fn ring(&self, weights: &[u32]) -> AnyPolyRing {
        AnyPolyRing::new(self.field.clone(), MonomialOrder::weighted_grevlex(weights.to_vec()))
            .with_weights(weights.to_vec())
    }

    /// The image of a polynomial in a ring over the new field.
    pub fn image(&self, ring: &AnyPolyRing, f: &AnyPoly) -> Option<AnyPoly> {
        Some(ring.reorder(&ring.convert(f, |c| self.of(c))?))
    }

    pub fn images(&self, ring: &AnyPolyRing, polys: &[AnyPoly]) -> Option<Vec<AnyPoly>> {
        polys.iter().map(|f| self.image(ring, f)).collect()
    }

    pub fn random_point(&self, variables: usize, rng: &mut Rng) -> Vec<Elem> {
        (0..variables).map(|_| self.field.random(1 << 30, rng)).collect()
    }

    /// The value of a polynomial at a point over the new field.
    pub fn value(&self, f: &AnyPoly, point: &[Elem]) -> Option<Elem> {
        let image = f.map_nonzero(|c| self.of(c));
        if image.coefficients().contains(&None) {
            return None;
        }
        image.evaluate(&self.field, point, |c| c.clone().expect("it was tested"))
    }

    /// A lower bound on the rank of a matrix of polynomials, which is very likely that rank if the
    /// point is random.
    pub fn rank_at(&self, rows: &[Vec<AnyPoly>], point: &[Elem]) -> usize {
        let values = |row: &Vec<AnyPoly>| row.iter().map(|f| self.value(f, point)).collect();
        let columns = rows.first().map_or(0, Vec::len);
        Matrix::from_rows(columns, rows.iter().filter_map(values)).rank(&self.field)
    }
}
