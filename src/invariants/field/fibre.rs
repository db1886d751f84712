//! The generic fibre of some functions on an irreducible variety.
//!
//! A function lies in K(r) if and only if it is constant on the generic fibre of r (Mueller-Quade
//! and Beth, as cited in Hubert's slides). The fibres through two random points stand in for it,
//! unless a proof is wanted or no such points are found.

use itertools::Itertools;

use super::basis::{Basis, block_ring, inverting, reduce_fraction};
use crate::arith::Ring;
use crate::control::{Control, Result};
use crate::groebner::{Ideal, MonomialIdeal};
use crate::invariants::equations::{Sampler, may_sample};
use crate::poly::{AnyPoly, AnyPolyRing, Elem, Fraction, shifted};

pub struct Fibres<'a> {
    variety: Ideal,
    samples: Option<[Sample<'a>; 2]>,
    control: &'a Control,
}

pub enum Fibre<'a> {
    Sampled([(&'a Sample<'a>, Ideal); 2]),
    Generic(Basis, &'a Control),
}

pub struct Sample<'a> {
    sampler: Sampler<'a>,
    point: Vec<Elem>,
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
    pub fn new(variety: &Ideal, control: &'a Control) -> Result<Self> {
        let at = |purpose: &str| -> Result<Option<Sample>> {
            let found = Sampler::on(variety, 30, purpose, control)?;
            Ok(found.map(|(sampler, point)| Sample { sampler, point }))
        };
        let samples = match may_sample(variety.ring().base(), control) {
            true => at("first fibre")?.zip(at("second fibre")?).map(Into::into),
            false => None,
        };
        Ok(Fibres { variety: variety.clone(), samples, control })
    }

    pub fn of(&self, functions: &[Fraction]) -> Result<Fibre<'_>> {
        if let Some(samples) = &self.samples {
            let fibres = samples.each_ref().map(|at| (at, at.fibre(&self.variety, functions)));
            return Ok(Fibre::Sampled(fibres));
        }
        let (polys, poles) = (self.variety.ring(), poles(functions));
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
        equations.extend(self.variety.generators().iter().flat_map(|f| [moving(f), fixed(f)]));
        equations.extend(poles.iter().enumerate().map(|(w, d)| inverting(&ring, w, &moving(d))));
        Ok(Fibre::Generic(
            Basis::by_blocks(polys, sizes, &equations, self.control)?.0,
            self.control,
        ))
    }
}

impl Fibre<'_> {
    pub fn is_constant(&self, q: &Fraction) -> Result<bool> {
        match self {
            Fibre::Sampled(fibres) => {
                for (at, ideal) in fibres {
                    if !ideal.contains_all(&[at.level(ideal.ring(), q)], at.sampler.control)? {
                        return Ok(false);
                    }
                }
                Ok(true)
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
        for leads in self.leading_ideals() {
            let leads = leads?;
            if !leads.has_finite_quotient()
                || leads.all_standard_monomials(control)?.len() != degree
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
