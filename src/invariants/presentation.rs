//! A finitely generated subalgebra of an affine algebra, over a field or Z.

use std::cell::{OnceCell, RefCell};

use itertools::Itertools;

use super::graded::{Evaluator, Grading, Rewriter, minimal_generators};
use crate::arith::Ring;
use crate::arith::sorting::Ordered;
use crate::control::{Control, Result};
use crate::groebner::{Ideal, RingMap, ring_of_names};
use crate::poly::{AnyPoly, AnyPolyRing, Reduction, Specialization};

pub struct Presentation {
    space: Ideal,
    generators: Vec<AnyPoly>,
    names: AnyPolyRing,
    /// Membership is linear algebra where there is a grading, and elimination otherwise.
    grading: Option<Grading>,
    rewriter: RefCell<Option<Rewriter>>,
    map: OnceCell<RingMap>,
}

fn is_graded(space: &Ideal, polys: &[AnyPoly]) -> bool {
    let ring = space.ring();
    ring.base().is_field()
        && space.generators().is_empty()
        && polys.iter().all(|f| ring.is_homogeneous(f))
}

fn is_graded_quotient(space: &Ideal, polys: &[AnyPoly], control: &Control) -> Result<bool> {
    let is_homogeneous = |f: &AnyPoly| space.ring().is_homogeneous(f);
    Ok(space.ring().base().is_field()
        && polys.iter().all(is_homogeneous)
        && space.easy_basis(control)?.iter().all(is_homogeneous))
}

impl Presentation {
    pub fn new(space: &Ideal, generators: Vec<AnyPoly>) -> Self {
        Presentation::graded_by(space, generators, &Grading::total(space.ring().weights()))
    }

    /// The grading is used if the generators are homogeneous in it.
    pub fn graded_by(space: &Ideal, generators: Vec<AnyPoly>, grading: &Grading) -> Self {
        let names = ring_of_names(space.ring(), &generators);
        let grading = is_graded(space, &generators).then(|| grading.fitting(&generators));
        Presentation {
            space: space.clone(),
            generators,
            names,
            grading,
            rewriter: RefCell::default(),
            map: OnceCell::new(),
        }
    }

    pub fn generators(&self) -> &[AnyPoly] {
        &self.generators
    }

    /// One variable for each generator, of the same degree.
    pub fn names(&self) -> &AnyPolyRing {
        &self.names
    }

    fn map(&self) -> &RingMap {
        self.map.get_or_init(|| RingMap::new(&self.names, &self.space, &self.generators))
    }

    /// A polynomial in the generators that gives `f`, if there is one.
    pub fn express(&self, f: &AnyPoly, control: &Control) -> Result<Option<AnyPoly>> {
        let Some(grading) = &self.grading else {
            return Ok(self.map().preimages(std::slice::from_ref(f), control)?.remove(0));
        };
        // Taken out, so that an interrupt drops it and leaves nothing half done.
        let new = || Rewriter::new(self.space.ring(), grading.clone(), &self.generators, control);
        let mut rewriter = self.rewriter.take().unwrap_or_else(new);
        let written = rewriter.express(f, &self.names, control)?;
        self.rewriter.replace(Some(rewriter));
        Ok(written)
    }

    pub fn contains(&self, f: &AnyPoly, control: &Control) -> Result<bool> {
        Ok(self.generators.contains(f) || self.express(f, control)?.is_some())
    }

    /// Generators of the relations, none redundant, by elimination.
    pub fn relations(&self, control: &Control) -> Result<Vec<AnyPoly>> {
        self.map().kernel(control)?.minimal_generators(control)
    }

    /// The quotients by `a` of generators of the ideal of the multiples of `a` in the subalgebra.
    /// They generate, as a module over it, all that lies in the ambient ring and in 1/a times it.
    pub fn divided_by(&self, a: &AnyPoly, control: &Control) -> Result<Vec<AnyPoly>> {
        let (ring, quotient) = (self.space.ring(), self.space.affine_algebra(control)?);
        let multiples = RingMap::new(&self.names, &self.space.with([a.clone()]), &self.generators)
            .kernel(control)?;
        let is_graded = self.grading.is_some() && ring.is_homogeneous(a);
        let multiples = if is_graded {
            multiples.minimal_generators(control)?
        } else {
            multiples.generators().to_vec()
        };
        let divide = |h: &AnyPoly| {
            control.check()?;
            let value = h.evaluate(&quotient, &self.generators, |c| {
                quotient.reduce(&ring.constant(c.clone()))
            });
            Ok(value.and_then(|value| quotient.divide(&value, a)).expect("it is a multiple"))
        };
        multiples.iter().map(divide).filter_ok(|f| !f.is_constant()).collect()
    }
}

/// By increasing degree and size, without constant terms and up to units.
pub fn tidied(ring: &AnyPolyRing, polys: &[AnyPoly]) -> Vec<AnyPoly> {
    let tidy = |f: &AnyPoly| ring.normalize(&f.filter(|m| m.iter().any(|&e| e != 0)));
    polys
        .iter()
        .map(tidy)
        .filter(|f| !f.is_zero())
        .unique()
        .ordered_by_key(|f| (ring.degree(f), f.len()))
        .collect()
}

/// Generators of the same subalgebra, none of which is a polynomial in the others.
pub fn minimized(space: &Ideal, polys: &[AnyPoly], control: &Control) -> Result<Vec<AnyPoly>> {
    let (ring, mut polys) = (space.ring(), space.normal_forms(polys, control)?);
    if ring.base().is_integers() {
        // Modulo n, the normal form of -f is no multiple of that of f by a unit of Z.
        let negatives =
            space.normal_forms(&polys.iter().map(|f| ring.neg(f)).collect_vec(), control)?;
        let size = |f: &AnyPoly| f.leading_coefficient().map(|c| c.integer().abs());
        polys
            .iter_mut()
            .zip(negatives)
            .filter(|(f, g)| size(g) < size(f))
            .for_each(|(f, g)| *f = g);
    }
    let polys = tidied(ring, &polys);
    if is_graded(space, &polys) || is_graded_quotient(space, &polys, control)? {
        let evaluator = match space.generators().is_empty() {
            true => Evaluator::exact(ring),
            false => Evaluator::modulo(ring, Specialization::identity(ring.base()), space.clone()),
        };
        let needed = minimal_generators(ring, &polys, evaluator, control)?;
        return Ok(needed.into_iter().map(|k| polys[k].clone()).collect());
    }
    let mut kept = Presentation::new(space, vec![]);
    for f in polys {
        if !kept.contains(&f, control)? {
            kept = Presentation::new(space, [kept.generators(), &[f]].concat());
        }
    }
    let mut kept = kept.generators;
    for k in (0..kept.len().saturating_sub(1)).rev() {
        if Presentation::new(space, [&kept[..k], &kept[k + 1..]].concat())
            .contains(&kept[k], control)?
        {
            kept.remove(k);
        }
    }
    Ok(kept)
}

/// As [`minimized`], in a polynomial ring over a field. Homogeneous polynomials are compared at
/// random points, unless the control is proving.
pub fn needed_among(
    ring: &AnyPolyRing,
    polys: &[AnyPoly],
    control: &Control,
) -> Result<Vec<AnyPoly>> {
    let space = Ideal::new(ring, vec![]);
    if control.is_proving() || !is_graded(&space, polys) {
        return minimized(&space, polys, control);
    }
    let (polys, mut rng) = (tidied(ring, polys), control.rng("needed generators"));
    let evaluator = Evaluator::new(ring, Reduction::random(ring.base(), &polys, &mut rng), rng);
    Ok(minimal_generators(ring, &polys, evaluator, control)?
        .into_iter()
        .map(|k| polys[k].clone())
        .collect())
}

/// Generators of the ambient ring's intersection with the subalgebra localized at `a`, which lies
/// in it and is no zero divisor; and whether they are all. This is Semi-algorithm 1.11 of [Kem16].
/// It passes over new generators above `max_degree`, and without that it ends just if the
/// intersection is finitely generated.
pub fn unlocalize(
    space: &Ideal,
    generators: &[AnyPoly],
    a: &AnyPoly,
    max_degree: Option<u64>,
    control: &Control,
) -> Result<(Vec<AnyPoly>, bool)> {
    let ring = space.ring();
    let algebra = Presentation::new(space, generators.to_vec());
    // Step 1 of his Algorithm 6.1: factors that lie in the subalgebra can be taken one by one.
    let mut factors = vec![a.clone()];
    if ring.base().is_field() {
        let parts =
            crate::poly::factor(ring, a, control)?.into_iter().map(|(f, _)| f).collect_vec();
        if parts
            .iter()
            .map(|f| algebra.contains(f, control))
            .process_results(|mut all| all.all(|is| is))?
        {
            factors = parts;
        }
    }
    unlocalize_at(space, generators, &factors, max_degree, control)
}

/// The same for the product of several `factors`, which all lie in the subalgebra.
pub fn unlocalize_at(
    space: &Ideal,
    generators: &[AnyPoly],
    factors: &[AnyPoly],
    max_degree: Option<u64>,
    control: &Control,
) -> Result<(Vec<AnyPoly>, bool)> {
    let ring = space.ring();
    let mut algebra = Presentation::new(space, minimized(space, generators, control)?);
    let (mut settled, mut is_complete) = (0, true);
    for factor in factors.iter().cycle() {
        if settled == factors.len() {
            break;
        }
        let degrees =
            algebra.generators().iter().map(|f| ring.degree(f).unwrap_or(0)).collect_vec();
        control.report(
            "Invariants",
            format!("unlocalizing, with generators of degrees {degrees:?} so far"),
        )?;
        let mut new = Vec::new();
        for f in tidied(ring, &algebra.divided_by(factor, control)?) {
            if !algebra.contains(&f, control)? {
                let is_wanted = max_degree.is_none_or(|d| ring.degree(&f) <= Some(d as i64));
                is_complete &= is_wanted;
                new.extend(is_wanted.then_some(f));
            }
        }
        settled += 1;
        if !new.is_empty() {
            algebra = Presentation::new(
                space,
                minimized(space, &[algebra.generators(), &new].concat(), control)?,
            );
            (settled, is_complete) = (0, true);
        }
    }
    Ok((algebra.generators, is_complete))
}
