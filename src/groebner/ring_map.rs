//! Homomorphisms from a polynomial ring to an affine algebra: kernels, and membership in the image.

use std::borrow::Borrow;
use std::sync::Arc;

use itertools::Itertools;

use super::{Ideal, Route, Submodule, Vector, eliminate};
use crate::arith::{Integer, Ring, primes};
use crate::control::{Control, Result};
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, Block, MonomialOrder, monomial};

pub struct RingMap {
    source: AnyPolyRing,
    /// The number of variables of the target, which come first in the graph and are eliminated.
    eliminated: usize,
    graph: Ideal,
    relations: Ideal,
}

/// The weights that make a map to these images graded, where it can be.
pub fn image_degrees(ring: &AnyPolyRing, images: &[impl Borrow<AnyPoly>]) -> Vec<u32> {
    let weight = |f| ring.degree(f).unwrap_or(1).clamp(1, MonomialOrder::MAX_WEIGHT.into()) as u32;
    images.iter().map(Borrow::borrow).map(weight).collect()
}

/// A ring with one variable for each polynomial, of the same degree.
pub fn ring_of_names(ring: &AnyPolyRing, polys: &[impl Borrow<AnyPoly>]) -> AnyPolyRing {
    let weights = image_degrees(ring, polys);
    let order = MonomialOrder::weighted_grevlex(weights.clone());
    AnyPolyRing::new(ring.base().clone(), order).with_weights(weights)
}

/// The contraction from Q of an ideal over Z. `basis` lies in it and is a Groebner basis over Q, so
/// only its leading coefficients need inverting.
fn without_torsion(
    ideal: &Ideal,
    basis: &[impl Borrow<AnyPoly>],
    control: &Control,
) -> Result<Ideal> {
    let product =
        basis.iter().fold(Integer::ONE, |lcm, f| lcm.lcm(f.borrow().coefficients()[0].integer()));
    if product.is_one() {
        Ok(ideal.clone())
    } else {
        ideal.saturation_by(&ideal.ring().integer(&product), control)
    }
}

impl RingMap {
    /// The variables of `source` go to the `images`, modulo the `relations`.
    pub fn new(source: &AnyPolyRing, relations: &Ideal, images: &[AnyPoly]) -> Self {
        let (target, n) = (relations.ring(), relations.ring().variables());
        let weights = [target.weights().to_vec(), image_degrees(target, images)];
        let order = MonomialOrder::new(vec![], weights.clone().map(Block::Grevlex).to_vec());
        let joint = AnyPolyRing::new(target.base().clone(), order).with_weights(weights.concat());
        let embed = |f: &AnyPoly| joint.rename(f, &(0..n).collect_vec());
        let equations =
            images.iter().enumerate().map(|(i, f)| joint.sub(&joint.variable(n + i), &embed(f)));
        let graph =
            Ideal::new(&joint, relations.generators().iter().map(embed).chain(equations).collect());
        RingMap { source: source.clone(), eliminated: n, graph, relations: relations.clone() }
    }

    fn in_source(&self, f: &AnyPoly) -> Option<AnyPoly> {
        let is_free = f.leading_monomial().is_none_or(|m| monomial::is_one(&m[..self.eliminated]));
        is_free.then(|| {
            self.source.collect(f.terms().map(|(m, c)| (&m[self.eliminated..], c.clone())))
        })
    }

    /// The ideal of the graph, in the target's variables and then the source's.
    pub fn graph(&self) -> &Ideal {
        &self.graph
    }

    /// The relations, with coefficients in the source, among some vectors over the target.
    pub fn module_relations(&self, vectors: &[Vector], control: &Control) -> Result<Vec<Vector>> {
        let (joint, rank) = (self.graph.ring(), vectors.first().map_or(0, Vec::len));
        let embed = |v: &Vector| {
            v.iter().map(|f| joint.rename(f, &(0..self.eliminated).collect_vec())).collect()
        };
        let multiple = |(f, k): (&Arc<AnyPoly>, usize)| {
            (0..rank).map(|j| if j == k { AnyPoly::clone(f) } else { joint.zero() }).collect()
        };
        let multiples = self
            .graph
            .groebner_basis(Route::Automatic, control)?
            .iter()
            .cartesian_product(0..rank)
            .map(multiple);
        let module = Submodule::new(
            joint,
            vec![0; rank],
            vectors.iter().map(embed).chain(multiples).collect(),
        );
        let relations = module.free_relations(vectors.len(), self.eliminated, control)?;
        Ok(relations.iter().map(|v| v.iter().filter_map(|f| self.in_source(f)).collect()).collect())
    }

    /// Over Z the kernel comes from the far faster one over a field, if the target is an algebra
    /// over a prime field or has no torsion.
    fn kernel_through_field(&self, control: &Control) -> Result<Option<Ideal>> {
        let graded = self.relations.ring().with_order(MonomialOrder::grevlex(self.eliminated));
        let relations = Ideal::new(
            &graded,
            self.relations.generators().iter().map(|f| graded.reorder(f)).collect(),
        );
        let basis = relations.groebner_basis(Route::Automatic, control)?;
        let characteristic =
            basis.iter().find(|f| f.is_constant()).map(|f| f.coefficients()[0].integer().clone());
        let field = match &characteristic {
            Some(p) if primes::is_prime(p) => AnyRing::finite_field(p)?,
            Some(_) => return Ok(None),
            None if without_torsion(&relations, basis, control)?
                .is_subset(&relations, control)? =>
            {
                AnyRing::rationals()
            }
            None => return Ok(None),
        };
        let joint = self.graph.ring().with_base(field.clone());
        let reduced = self
            .graph
            .generators()
            .iter()
            .filter_map(|f| joint.convert(f, |c| Some(field.integer(c.integer()))));
        let free = eliminate(
            &joint,
            &reduced.collect_vec(),
            &(0..self.eliminated).collect_vec(),
            Route::Automatic,
            control,
        )?;
        let source = self.source.with_base(field.clone());
        let lower = |f: &AnyPoly| {
            source.collect(f.terms().map(|(m, c)| (&m[self.eliminated..], c.clone())))
        };
        let kernel = Ideal::new(&source, free.iter().map(lower).collect());
        let integral = |f: &Arc<AnyPoly>| {
            let denominators = f
                .coefficients()
                .iter()
                .filter_map(|c| field.to_rational(c).filter(|_| characteristic.is_none()));
            let scale =
                field.integer(&denominators.fold(Integer::ONE, |lcm, q| lcm.lcm(q.denominator())));
            f.map_nonzero(|c| field.to_integer(&field.mul(c, &scale)).expect("an integer").into())
        };
        let ideal = Ideal::new(
            &self.source,
            kernel.groebner_basis(Route::Automatic, control)?.iter().map(integral).collect(),
        );
        Ok(Some(match &characteristic {
            Some(p) => ideal.with([self.source.integer(p)]),
            None => without_torsion(&ideal, ideal.generators(), control)?,
        }))
    }

    pub fn kernel(&self, control: &Control) -> Result<Ideal> {
        if self.source.base().is_integers()
            && self.graph.known_basis().is_none()
            && let Some(kernel) = self.kernel_through_field(control)?
        {
            return Ok(kernel);
        }
        let eliminated = (0..self.eliminated).collect_vec();
        let free = match self.graph.known_basis() {
            Some(_) => self.graph.copy_of_basis(control)?,
            None => {
                self.graph.eliminate(&eliminated, Route::Automatic, control)?.generators().to_vec()
            }
        };
        Ok(Ideal::new(&self.source, free.iter().filter_map(|f| self.in_source(f)).collect()))
    }

    /// For each polynomial, one that maps to it, if there is any.
    pub fn preimages(&self, polys: &[AnyPoly], control: &Control) -> Result<Vec<Option<AnyPoly>>> {
        let places = (0..self.eliminated).collect_vec();
        let polys = polys.iter().map(|f| self.graph.ring().rename(f, &places)).collect_vec();
        Ok(self.graph.normal_forms(&polys, control)?.iter().map(|f| self.in_source(f)).collect())
    }
}
