//! The generic fibre of some functions on an irreducible variety.
//!
//! A function lies in K(r) if and only if it is constant on the generic fibre of r (Mueller-Quade
//! and Beth, as cited in Hubert's slides). The fibres through some random points stand in for it,
//! unless a proof is wanted or no such points are found.

use itertools::Itertools;

use super::basis::{Basis, block_ring, inverting, reduce_fraction};
use crate::arith::{GaloisField, Ring};
use crate::control::{Control, Result};
use crate::groebner::{Ideal, MonomialIdeal};
use crate::invariants::equations::{Sampler, may_sample};
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, Elem, Fraction, shifted};

pub struct Fibres<'a> {
    variety: Ideal,
    samples: Option<Vec<Sample<'a>>>,
    control: &'a Control,
}

pub enum Fibre<'a> {
    Sampled(Vec<(&'a Sample<'a>, Ideal)>),
    Generic(Basis, &'a Control),
}

pub struct Sample<'a> {
    sampler: Sampler<'a>,
    point: Vec<Elem>,
}

/// Among the numerators and the denominators.
pub(super) fn highest_degree<'q>(functions: impl IntoIterator<Item = &'q Fraction>) -> u64 {
    let parts = functions.into_iter().flat_map(|q| [&q.numerator, &q.denominator]);
    parts.filter_map(AnyPoly::total_degree).max().unwrap_or(0) as u64
}

/// The bits of the field of the points, and how many are drawn. Tables make a field of up to 2^20
/// elements so much faster than a larger one that more points there cost less. The field must
/// be far larger than the degree of the functions, since x^q - x vanishes on all of GF(q).
fn sampling(field: &AnyRing, degree: u64) -> (u64, usize) {
    let size = field.polys().map_or(field, AnyPolyRing::base).size().unwrap_or_default();
    let sizes =
        (1..=20).map(|k| size.pow(k)).take_while(|own| *own <= GaloisField::MAX_SIZE.into());
    // The tables of a field of 2^16 elements still fit the cache.
    match sizes.find_or_last(|own| own.bits() > 16).map_or(0, |own| own.bits().saturating_sub(1)) {
        bits @ 13.. if degree >> (bits - 8) > 0 => (u64::from(degree.ilog2() + 16).max(30), 2),
        bits @ 16.. => (bits, 3),
        bits @ 13.. => (bits, 5),
        _ => (30, 2),
    }
}

/// Whether more than half of so many tests pass. They are made only until that is decided.
fn most(count: usize, tests: impl Iterator<Item = Result<bool>>) -> Result<bool> {
    let mut votes = [0, 0];
    for test in tests {
        votes[usize::from(test?)] += 1;
        if 2 * votes[0] >= count || 2 * votes[1] > count {
            break;
        }
    }
    Ok(2 * votes[1] > count)
}

fn poles(functions: &[Fraction]) -> Vec<&AnyPoly> {
    functions.iter().map(|q| &q.denominator).filter(|d| !d.is_constant()).unique().collect()
}

impl Sample<'_> {
    /// The equation of the level of a function through the point.
    fn level(&self, ring: &AnyPolyRing, q: &Fraction) -> AnyPoly {
        let parts = [&q.numerator, &q.denominator];
        let [top, bottom] = parts.map(|f| shifted(ring, &self.sampler.poly(f), 0));
        let [a, b] = parts.map(|f| self.sampler.at(f, &self.point));
        ring.sub(&ring.scale(&top, &b), &ring.scale(&bottom, &a))
    }

    /// Whether a level holds the tangent space of a fibre at the point, as it does if it lies in the
    /// fibre's ideal. The equations with inverses only determine those, and are passed over.
    fn is_tangent(&self, fibre: &Ideal, level: &AnyPoly) -> bool {
        let (ring, n) = (fibre.ring(), self.point.len());
        let mut point = self.point.clone();
        point.resize(ring.variables(), ring.base().zero());
        let gradient = |f: &AnyPoly| {
            let entry = |i| ring.value_at(&ring.derivative(f, i), &point).expect("a polynomial");
            (0..n).map(entry).collect_vec()
        };
        let is_plain = |f: &&AnyPoly| !(n..ring.variables()).any(|w| f.involves(w));
        let known = Matrix::from_rows(n, fibre.generators().iter().filter(is_plain).map(gradient));
        let all = known.stack(&Matrix::from_rows(n, [gradient(level)]));
        all.rank(ring.base()) == known.rank(ring.base())
    }

    fn fibre(&self, variety: &Ideal, functions: &[Fraction]) -> Ideal {
        let (n, poles) = (self.point.len(), poles(functions));
        let ring = self.sampler.ring(n + poles.len());
        let widen = |f: &AnyPoly| shifted(&ring, &self.sampler.poly(f), 0);
        let levels = functions.iter().map(|q| self.level(&ring, q));
        let inverses = (n..).zip(poles).map(|(w, d)| inverting(&ring, w, &widen(d)));
        let equations = variety.generators().iter().map(widen).chain(levels).chain(inverses);
        Ideal::new(&ring, equations.collect())
    }
}

impl<'a> Fibres<'a> {
    /// For functions of no higher degree than the given ones.
    pub fn new<'q>(
        variety: &Ideal,
        functions: impl IntoIterator<Item = &'q Fraction>,
        control: &'a Control,
    ) -> Result<Self> {
        let (bits, count) = sampling(variety.ring().base(), highest_degree(functions));
        let at = |ordinal: &&str| -> Result<Option<Sample>> {
            let found = Sampler::on(variety, bits, &format!("{ordinal} fibre"), control)?;
            Ok(found.map(|(sampler, point)| Sample { sampler, point }))
        };
        let samples = match may_sample(variety.ring().base(), control) {
            true => ["first", "second", "third", "fourth", "fifth"][..count]
                .iter()
                .map(at)
                .collect::<Result<_>>()?,
            false => None,
        };
        Ok(Fibres { variety: variety.clone(), samples, control })
    }

    pub fn of(&self, functions: &[Fraction]) -> Result<Fibre<'_>> {
        if let Some(samples) = &self.samples {
            let fibres =
                samples.iter().map(|at| (at, at.fibre(&self.variety, functions))).collect();
            return Ok(Fibre::Sampled(fibres));
        }
        Ok(Fibre::Generic(generic_levels(&self.variety, functions, self.control)?, self.control))
    }
}

/// The ideal of the points at which the functions have their generic values, over the function field.
pub fn generic_levels(variety: &Ideal, functions: &[Fraction], control: &Control) -> Result<Basis> {
    let (sizes, equations) = level_equations(variety, functions);
    Ok(Basis::by_blocks(variety.ring(), sizes, &equations, control)?.0)
}

/// Its equations, in the inverses of the denominators, a moving point and a fixed one.
pub(super) fn level_equations(
    variety: &Ideal,
    functions: &[Fraction],
) -> ([usize; 3], Vec<AnyPoly>) {
    let (polys, poles) = (variety.ring(), poles(functions));
    let sizes @ [first, n, _] = [poles.len(), polys.variables(), polys.variables()];
    let ring = block_ring(polys.base(), sizes);
    let [moving, fixed] = [first, first + n].map(|offset| {
        let ring = &ring;
        move |f: &AnyPoly| shifted(ring, f, offset)
    });
    let level = |q: &Fraction| {
        let part = |a, b| ring.mul(&moving(a), &fixed(b));
        ring.sub(&part(&q.numerator, &q.denominator), &part(&q.denominator, &q.numerator))
    };
    let mut equations = functions.iter().map(level).collect_vec();
    equations.extend(variety.generators().iter().flat_map(|f| [moving(f), fixed(f)]));
    equations.extend(poles.iter().enumerate().map(|(w, d)| inverting(&ring, w, &moving(d))));
    (sizes, equations)
}

impl Fibre<'_> {
    pub fn is_constant(&self, q: &Fraction) -> Result<bool> {
        match self {
            Fibre::Sampled(fibres) => {
                let holds = |(at, ideal): &(&Sample, Ideal)| {
                    let level = at.level(ideal.ring(), q);
                    Ok(at.is_tangent(ideal, &level)
                        && ideal.contains_all(&[level], at.sampler.control)?)
                };
                most(fibres.len(), fibres.iter().map(holds))
            }
            Fibre::Generic(basis, control) => {
                let value = reduce_fraction(&basis.relations, q, control)?.into();
                let bottom = basis.ring.scale(&basis.lift(&q.denominator), &value);
                let level = basis.ring.sub(&basis.lift(&q.numerator), &bottom);
                Ok(basis.normal_form(&level, control)?.is_zero())
            }
        }
    }

    /// Those of its versions, each computed when it is asked for.
    fn leading_ideals(&self) -> Box<dyn Iterator<Item = Result<MonomialIdeal>> + '_> {
        match self {
            Fibre::Sampled(fibres) => Box::new(
                fibres.iter().map(|(at, ideal)| ideal.easy_leading_ideal(at.sampler.control)),
            ),
            Fibre::Generic(basis, _) => Box::new(std::iter::once(Ok(basis.leading_ideal()))),
        }
    }

    pub fn dimension(&self) -> Result<usize> {
        Ok(self.leading_ideals().next().transpose()?.and_then(|l| l.dimension()).unwrap_or(0))
    }

    /// Whether the whole function field has this degree over that of the functions.
    pub fn has_degree(&self, degree: usize, control: &Control) -> Result<bool> {
        let count = if let Fibre::Sampled(fibres) = self { fibres.len() } else { 1 };
        let fits = |leads: Result<MonomialIdeal>| {
            let leads = leads?;
            Ok(leads.has_finite_quotient()
                && leads.all_standard_monomials(control)?.len() == degree)
        };
        most(count, self.leading_ideals().map(fits))
    }
}
