//! Products of orbit sums, computed on one representative of each orbit.
//!
//! Only labels are kept. The grade of a product is the sum of the grades, so callers track it.

use std::cmp::Reverse;
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::chambers::{Chambers, Faces};
use super::monoid::Labels;
use crate::arith::{Integer, Rationals};
use crate::control::{Control, Result};
use crate::group::roots::{Point, RootSystem, to_point};
use crate::poly::monomial;

/// The number of an orbit of the subgroup.
pub type OrbitId = usize;
/// An integer combination of orbit sums.
type Sum = Rc<[(OrbitId, Integer)]>;
/// A product has its greatest orbit where the labels add up (Lemmas 4.5 and 4.6).
pub type Rank = (i64, Reverse<usize>, OrbitId);

pub struct Products<'a> {
    chambers: &'a Chambers,
    control: &'a Control,
    /// A form on labels that is positive on the positive roots.
    height: Point,
    /// By which labels are nonzero.
    faces: FxHashMap<Labels, Faces>,
    /// Dominant labels and the chamber that they belong to, with the length of the orbit.
    orbits: IndexMap<(Labels, usize), Integer, FxBuildHasher>,
    /// Orbits of the whole reflection group, by their dominant labels.
    factors: IndexMap<Labels, Rc<[Labels]>, FxBuildHasher>,
    /// An orbit sum times a factor.
    pairs: FxHashMap<(OrbitId, usize), Sum>,
    /// A tree of products: each is an earlier one times a factor, or else one orbit sum.
    tree: IndexMap<(usize, Option<usize>), Sum, FxBuildHasher>,
}

impl<'a> Products<'a> {
    pub fn new(system: &RootSystem, chambers: &'a Chambers, control: &'a Control) -> Self {
        let weights = system.inverse_cartan().transpose();
        let ones = crate::linalg::Matrix::from_fn(1, weights.rows(), |_, _| 1.into());
        let height = to_point(ones.mul(&Rationals, &weights).clear_denominators().0.entries());
        let (faces, orbits, factors, pairs, tree) = Default::default();
        Products { chambers, control, height, faces, orbits, factors, pairs, tree }
    }

    /// The orbit of the image in a chamber of the point with these labels.
    pub fn locate(&mut self, mut labels: Labels, chamber: usize) -> OrbitId {
        let chamber = self.chambers.descend(&mut labels, chamber);
        let mut key = (labels, chamber);
        if let Some(known) = self.orbits.get_index_of(&key) {
            return known;
        }
        let support = key.0.iter().map(|a| a.signum()).collect();
        let faces = self.faces.entry(support).or_insert_with_key(|face| self.chambers.faces(face));
        key.1 = faces.owners[chamber];
        self.orbits.insert_full(key, faces.orbit_lengths[chamber].clone()).0
    }

    pub fn representative(&self, orbit: OrbitId) -> &(Labels, usize) {
        self.orbits.get_index(orbit).expect("the orbit was located").0
    }

    pub fn rank(&self, orbit: OrbitId) -> Rank {
        let (labels, chamber) = self.representative(orbit);
        let height = labels.iter().zip(&self.height).map(|(&a, &h)| i64::from(a) * i64::from(h));
        (height.sum(), Reverse(*chamber), orbit)
    }

    /// Each point of the orbit contributes alike, so one is added to every point of the factor,
    /// and the counts are scaled by the lengths of the orbits.
    fn pair(&mut self, orbit: OrbitId, factor: usize) -> Result<Sum> {
        if let Some(known) = self.pairs.get(&(orbit, factor)) {
            return Ok(known.clone());
        }
        self.control.check()?;
        let (labels, chamber) = self.representative(orbit).clone();
        let mut counts = FxHashMap::<OrbitId, u64>::default();
        for point in self.factors[factor].clone().iter() {
            *counts.entry(self.locate(monomial::mul(&labels, point), chamber)).or_default() += 1;
        }
        let scaled =
            |(id, count)| (id, &(&self.orbits[orbit] * Integer::from(count)) / &self.orbits[id]);
        let sum: Sum = counts.into_iter().map(scaled).collect();
        self.pairs.insert((orbit, factor), sum.clone());
        Ok(sum)
    }

    /// An orbit sum of the subgroup times orbit sums of the reflection group.
    pub fn product<'b>(
        &mut self,
        orbit: OrbitId,
        factors: impl IntoIterator<Item = &'b Labels>,
    ) -> Result<Sum> {
        let mut node = self.tree.insert_full((orbit, None), Rc::new([(orbit, Integer::ONE)])).0;
        for labels in factors {
            let factor = self.factors.get_index_of(labels).unwrap_or_else(|| {
                self.factors.insert_full(labels.clone(), self.chambers.whole_orbit(labels).into()).0
            });
            if let Some(known) = self.tree.get_index_of(&(node, Some(factor))) {
                node = known;
                continue;
            }
            self.control.check()?;
            let mut sum = FxHashMap::<OrbitId, Integer>::default();
            for (orbit, c) in self.tree[node].clone().iter() {
                for (id, count) in self.pair(*orbit, factor)?.iter() {
                    *sum.entry(*id).or_default() += &(c * count);
                }
            }
            node = self.tree.insert_full((node, Some(factor)), sum.into_iter().collect()).0;
        }
        Ok(self.tree[node].clone())
    }
}
