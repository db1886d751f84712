//! Polynomial systems with an invariant variety: section 3 of [Hub19].

use itertools::Itertools;

use super::basis::Basis;
use super::frame::{Frame, Goal};
use super::invariants::{RationalInvariants, Symmetry};
use super::motion::{Motion, compose};
use crate::arith::Ring;
use crate::arith::sorting;
use crate::control::{Control, Error, Result};
use crate::groebner::Ideal;
use crate::poly::{AnyPoly, Fractions, factor, joint_ring, shifted};

/// Factors of a locus up to this degree are tested for being spurious.
const MAX_TESTED_DEGREE: i64 = 2;

/// Equations of the points whose whole orbit lies in the zeros of `f`, wherever it is defined.
fn translates(motion: &Motion, f: &AnyPoly, control: &Control) -> Result<Vec<AnyPoly>> {
    let ((m, n), polys) = (motion.sizes(), motion.polys());
    let field = Fractions::new(&joint_ring(polys.base(), m, n));
    let (joint, variables) = (field.polys(), super::motion::variables_of(&field));
    let image = |i: usize| {
        if f.involves(i) {
            motion.image(&field, &variables[..m], &variables[m..], i)
        } else {
            Some(field.zero())
        }
    };
    let images = (0..n)
        .map(image)
        .collect::<Option<Vec<_>>>()
        .ok_or_else(|| Error::invalid("the action is nowhere defined"))?;
    let moved =
        compose(&field, &Fractions::new(polys).polynomial(f), &images).expect("a polynomial");
    let bottoms = images.iter().map(|q| q.denominator.clone()).unique();
    let group =
        Ideal::new(joint, motion.group.generators().iter().map(|f| shifted(joint, f, 0)).collect());
    let form =
        group.normal_forms(&[joint.product(bottoms.chain([moved.numerator]))], control)?.remove(0);
    let terms = form.terms().collect_vec();
    let coefficients = terms
        .chunk_by(|a, b| a.0[..m] == b.0[..m])
        .map(|terms| polys.collect(terms.iter().map(|(e, c)| (&e[m..], (*c).clone()))));
    Ok(coefficients.map(|f| polys.normalize(&f)).unique().collect())
}

fn vanish_on(ideal: &Ideal, polys: &[AnyPoly], control: &Control) -> Result<bool> {
    for f in ideal.easy_normal_forms(polys, control)?.iter().filter(|f| !f.is_zero()).unique() {
        if !ideal.radical_contains(f, control)? {
            return Ok(false);
        }
    }
    Ok(true)
}

impl RationalInvariants {
    fn is_stable(&self, system: &[AnyPoly], control: &Control) -> Result<bool> {
        let (polys, variety) = (self.space().ring(), self.space().with(system.iter().cloned()));
        for f in system {
            let moved = match &self.symmetry {
                Symmetry::Algebraic(motion) => translates(motion, f, control)?,
                Symmetry::Finite(group) => {
                    let image = |g: &Vec<_>| {
                        let top =
                            group.image(&self.fractions().polynomial(f), g, control)?.numerator;
                        Ok(polys
                            .product(g.iter().map(|q| q.denominator.clone()).unique().chain([top])))
                    };
                    group.generators.iter().map(image).collect::<Result<_>>()?
                }
            };
            if !vanish_on(&variety, &moved, control)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Theorem 3.11: polynomials in the names of the generators.
    pub fn symmetrize_system(&self, system: &[AnyPoly], control: &Control) -> Result<Vec<AnyPoly>> {
        let control = &control.proving(self.is_proved);
        if !self.is_stable(system, control)? {
            return Err(Error::invalid("the variety of the system is not invariant"));
        }
        let mut all = Vec::new();
        for f in system.iter().map(|f| self.fractions().polynomial(f)) {
            match &self.symmetry {
                Symmetry::Algebraic(_) => {
                    all.extend(self.named(control)?.symmetrizations(&f, control)?)
                }
                Symmetry::Finite(group) => {
                    let (named, values) =
                        (self.named(control)?, group.symmetrizations(&f, control)?);
                    // Modulo relations, a rewritten fraction may be 0/0 off the exceptional locus.
                    if !named.relations.generators().is_empty()
                        && values.iter().any(|q| !q.denominator.is_constant())
                    {
                        all.extend(named.symmetrizations(&f, control)?);
                        continue;
                    }
                    for q in values {
                        all.push(
                            self.rewrite(&q, control)?.ok_or_else(|| {
                                Error::internal("a symmetrization is not invariant")
                            })?,
                        );
                    }
                }
            }
        }
        Ok(all.into_iter().map(|q| q.numerator).filter(|f| !f.is_zero()).unique().collect())
    }

    /// A squarefree polynomial, off whose zeros the generators and the basis in their names are
    /// defined, and the zeros of that basis are the points of the orbit on the section.
    pub fn exceptional_locus(&self, control: &Control) -> Result<AnyPoly> {
        let control = &control.proving(self.is_proved);
        let polys = self.space().ring();
        let primes = |list: Vec<AnyPoly>| -> Result<Vec<AnyPoly>> {
            let factors: Vec<_> =
                list.iter().unique().map(|f| factor(polys, f, control)).try_collect()?;
            Ok(factors.into_iter().flatten().map(|(f, _)| f).unique().collect())
        };
        if self.is_toric {
            let Symmetry::Algebraic(motion) = &self.symmetry else {
                unreachable!("a torus is algebraic")
            };
            let moving =
                motion.images.iter().positions(|q| q.numerator.involves_any(0..motion.sizes().0));
            let poles = self.generators(control)?.iter().map(|q| q.denominator.clone());
            return Ok(
                polys.product(primes(moving.map(|i| polys.variable(i)).chain(poles).collect())?)
            );
        }
        self.degree(control)?;
        let named = self.named(control)?;
        let mut poles =
            self.generators(control)?.iter().map(|q| q.denominator.clone()).collect_vec();
        for bottom in named.coefficients().into_iter().map(|q| q.denominator).unique() {
            poles.push(self.expand(&named.fractions().polynomial(&bottom), control)?.numerator);
        }
        let motion = match &self.symmetry {
            Symmetry::Algebraic(motion) => motion,
            Symmetry::Finite(group) => {
                poles.extend(
                    group.elements(control)?.iter().flatten().map(|q| q.denominator.clone()),
                );
                return Ok(polys.product(primes(poles)?));
            }
        };
        let leads = match Frame::solve(motion, &self.section, Goal::Locus, control)? {
            Some(frame) => frame.locus()?,
            None => Basis::by_elimination(motion, &self.section, control)?
                .map(|found| found.1)
                .unwrap_or_default(),
        };
        let (mut kept, mut doubtful) = (primes(poles)?, Vec::new());
        let is_regular =
            motion.jets.is_none() && motion.images.iter().all(|q| q.denominator.is_constant());
        let is_testable = is_regular && motion.is_connected(control)?;
        for f in primes(leads)?.into_iter().filter(|f| !kept.contains(f)).collect_vec() {
            match is_testable && f.total_degree() <= Some(MAX_TESTED_DEGREE) {
                true => doubtful.push((self.space().with(translates(motion, &f, control)?), f)),
                false => kept.push(f),
            }
        }
        // The bad points form an invariant set, and each orbit in it lies in the zeros of one factor.
        // So a factor is spurious if the orbits inside its zeros lie in those of the others.
        sorting::sort_by_key(&mut doubtful, |(_, f)| std::cmp::Reverse(f.total_degree()));
        for (core, f) in doubtful {
            if !core.radical_contains(&polys.product(kept.clone()), control)? {
                kept.push(f);
            }
        }
        Ok(polys.product(kept))
    }
}
