//! Homomorphisms from a polynomial ring to an affine algebra: kernels, and membership in the image.

use itertools::Itertools;

use super::{Ideal, Options};
use crate::arith::Ring;
use crate::control::{Control, Result};
use crate::poly::{AnyPoly, AnyPolyRing, Block, MonomialOrder, monomial};

pub struct RingMap {
    source: AnyPolyRing,
    /// The number of variables of the target, which come first in the graph and are eliminated.
    eliminated: usize,
    graph: Ideal,
}

/// The weights that make a map to these images graded, where it can be.
pub fn image_degrees(ring: &AnyPolyRing, images: &[AnyPoly]) -> Vec<u32> {
    let weight = |f| ring.degree(f).unwrap_or(1).clamp(1, MonomialOrder::MAX_WEIGHT.into()) as u32;
    images.iter().map(weight).collect()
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
        RingMap { source: source.clone(), eliminated: n, graph }
    }

    fn in_source(&self, f: &AnyPoly) -> Option<AnyPoly> {
        let is_free = f.leading_monomial().is_none_or(|m| monomial::is_one(&m[..self.eliminated]));
        is_free.then(|| {
            self.source.collect(f.terms().map(|(m, c)| (&m[self.eliminated..], c.clone())))
        })
    }

    pub fn kernel(&self, control: &Control) -> Result<Ideal> {
        let eliminated = (0..self.eliminated).collect_vec();
        let free = match self.graph.known_basis() {
            Some(basis) => basis.to_vec(),
            None => self
                .graph
                .eliminate(&eliminated, &Options::default(), control)?
                .generators()
                .to_vec(),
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
