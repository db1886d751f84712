//! A section that tangent spaces show the generic orbit to meet, without its ideal.
//!
//! The degree of the section's function field over the invariant field is the number of its points
//! on a general orbit. So some invariants generate just if a general fibre of theirs has no more.

use std::sync::OnceLock;

use itertools::Itertools;

use super::fibre::Fibres;
use super::motion::Motion;
use super::section::find_section;
use crate::arith::Ring;
use crate::control::{Control, Result, cached};
use crate::groebner::{Ideal, Route, eliminate};
use crate::invariants::equations::{AlgebraicAction, Sampler};
use crate::poly::{AnyPoly, Fraction, shifted};

/// The work that a count of points may take, about a second.
const COUNTING_WORK: i64 = 1 << 24;

pub struct Transversal {
    pub(super) motion: Motion,
    pub(super) section: Vec<AnyPoly>,
    degree: OnceLock<Option<usize>>,
}

impl Transversal {
    /// For polynomial maps of affine space. `None` if the tangent spaces give no complete section.
    pub fn new(action: &AlgebraicAction, control: &Control) -> Result<Option<Self>> {
        let motion = Motion::of(action);
        let Some((mut sampler, _)) = Sampler::on(&motion.space, 12, "section", control)? else {
            return Ok(None);
        };
        let section = find_section(&motion, &mut sampler)?;
        let orbit = sampler.witness(&motion, &[], &[], &[], motion.sizes().0)?;
        let is_complete = orbit.is_some_and(|own| own.tangents.rows() == section.len());
        Ok(is_complete.then(|| Transversal { motion, section, degree: OnceLock::new() }))
    }

    /// The transcendence degree of the invariant field is no larger.
    pub fn dimension(&self) -> usize {
        self.motion.sizes().1 - self.section.len()
    }

    /// The number of its points on the orbit of a random point, if that is finite.
    fn points_on_orbit(&self, purpose: &str, control: &Control) -> Result<Option<usize>> {
        let (motion, (m, n)) = (&self.motion, self.motion.sizes());
        let mut sampler = Sampler::new(motion.polys().base(), 16, purpose, control);
        let (joint, space) = (sampler.ring(m + n), sampler.ring(n));
        let start = (0..n).map(|_| joint.constant(sampler.random()));
        let values = (0..m).map(|i| joint.variable(i)).chain(start).collect_vec();
        let widen = |f: &AnyPoly, offset: usize| shifted(&joint, &sampler.poly(f), offset);
        let mut equations = motion.group.generators().iter().map(|f| widen(f, 0)).collect_vec();
        equations.extend(self.section.iter().map(|f| widen(f, m)));
        for (q, i) in motion.images.iter().zip(m..) {
            let image = joint.substitute(&sampler.poly(&q.numerator), &values);
            equations.push(joint.sub(&image, &joint.variable(i)));
        }
        let points =
            eliminate(&joint, &equations, &(0..m).collect_vec(), Route::Automatic, control)?;
        let lower = |f: &AnyPoly| space.collect(f.terms().map(|(e, c)| (&e[m..], c.clone())));
        let leads =
            Ideal::new(&space, points.iter().map(lower).collect()).easy_leading_ideal(control)?;
        if leads.dimension() != Some(0) {
            return Ok(None);
        }
        Ok(Some(leads.all_standard_monomials(control)?.len()))
    }

    /// Whether fibres through random points soon show that some invariants generate the field.
    pub fn is_separated_by(&self, invariants: &[Fraction], control: &Control) -> Result<bool> {
        let count = |control: &Control| {
            let first = self.points_on_orbit("first orbit", control)?;
            let second = self.points_on_orbit("second orbit", control)?;
            Ok(first.filter(|_| first == second))
        };
        let degree = cached(&self.degree, || Ok(control.within(COUNTING_WORK, count)?.flatten()))?;
        let Some(degree) = *degree else { return Ok(false) };
        let variety = self.motion.space.with(self.section.iter().cloned());
        let test = |control: &Control| {
            Fibres::new(&variety, invariants, control)?.of(invariants)?.has_degree(degree, control)
        };
        Ok(control.within(COUNTING_WORK, test)? == Some(true))
    }
}
