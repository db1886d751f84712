//! Stabilizer chains, by the Schreier-Sims algorithm [Ser03, chapter 4]: random elements build the
//! chain, and Schreier's lemma proves it complete.

use std::sync::Arc;

use rand::{RngExt as _, SeedableRng};

use super::Perm;
use crate::arith::Integer;
use crate::control::{Rng, poll};

#[derive(Clone, Debug)]
pub struct Chain {
    degree: usize,
    levels: Vec<Level>,
}

/// The stabilizer of the earlier base points, and its orbit of the next.
#[derive(Clone, Debug)]
struct Level {
    generators: Vec<Arc<Label>>,
    /// The generators, and further elements that keep the Schreier tree shallow.
    labels: Vec<Arc<Label>>,
    /// Starts with the base point.
    orbit: Vec<u32>,
    /// For each point of the orbit, its place there and the label on the edge into it.
    tree: Vec<Option<(u32, u32)>>,
}

#[derive(Debug)]
struct Label {
    forward: Perm,
    backward: Perm,
}

impl Label {
    fn new(forward: Perm) -> Arc<Label> {
        Arc::new(Label { backward: forward.inverse(), forward })
    }
}

impl Level {
    fn new(degree: usize, base: u32) -> Level {
        let mut tree = vec![None; degree];
        tree[base as usize] = Some((0, 0));
        Level { generators: vec![], labels: vec![], orbit: vec![base], tree }
    }

    /// The labels on the way from a point of the orbit back to the base point.
    fn path(&self, mut point: u32) -> impl Iterator<Item = &Label> {
        std::iter::from_fn(move || {
            let (_, label) = self.tree[point as usize].filter(|&(place, _)| place > 0)?;
            let label = &*self.labels[label as usize];
            point = label.backward.image(point);
            Some(label)
        })
    }

    /// Applies to `points` the element of the transversal that takes the base point to `target`.
    fn carry(&self, target: u32, points: &mut [u32]) {
        let path: smallvec::SmallVec<_, 16> = self.path(target).collect();
        path.iter().rev().for_each(|label| label.forward.apply(points));
    }

    fn transversal(&self, target: u32) -> Perm {
        let mut images: Vec<u32> = (0..self.tree.len() as u32).collect();
        self.carry(target, &mut images);
        Perm::new(images)
    }

    fn add(&mut self, generator: Arc<Label>) {
        let keeps_orbit =
            |&point: &u32| self.tree[generator.forward.image(point) as usize].is_some();
        let is_unchanged = self.orbit.iter().all(keeps_orbit);
        self.generators.push(generator.clone());
        self.labels.push(generator);
        while !is_unchanged && let Some(far) = self.search() {
            self.labels.push(Label::new(self.transversal(far)));
        }
    }

    /// Grows the tree anew, breadth first; stops at a point that lies too deep.
    fn search(&mut self) -> Option<u32> {
        poll();
        self.orbit.drain(1..).for_each(|point| self.tree[point as usize] = None);
        let mut start = 0;
        for _ in 0..4 + self.labels.len() {
            let end = self.orbit.len();
            for place in start..end {
                for (k, label) in self.labels.iter().enumerate() {
                    let image = label.forward.image(self.orbit[place]);
                    if self.tree[image as usize].is_none() {
                        self.tree[image as usize] = Some((self.orbit.len() as u32, k as u32));
                        self.orbit.push(image);
                    }
                }
            }
            start = end;
        }
        self.orbit.get(start).copied()
    }
}

/// Nearly uniform elements from generators, by product replacement with an accumulator.
struct Shaker {
    slots: Vec<Perm>,
    product: Perm,
    rng: Rng,
}

impl Shaker {
    fn new(generators: &[Perm]) -> Shaker {
        let slots: Vec<_> =
            generators.iter().cycle().take(generators.len().max(8)).cloned().collect();
        let mut shaker = Shaker { product: slots[0].clone(), slots, rng: Rng::seed_from_u64(1) };
        (0..40).for_each(|_| drop(shaker.next()));
        shaker
    }

    fn next(&mut self) -> Perm {
        poll();
        let count = self.slots.len();
        let i = self.rng.random_range(0..count);
        let j = (i + self.rng.random_range(1..count)) % count;
        self.slots[i] = self.slots[i].mul(&self.slots[j]);
        self.product = self.product.mul(&self.slots[i]);
        self.product.clone()
    }
}

/// What is known about a group before its chain is.
#[derive(Clone, Copy, Default)]
pub struct Hints<'a> {
    /// The first base points.
    pub base: &'a [u32],
    /// Only the identity fixes all of `base`.
    pub base_is_complete: bool,
    /// An upper bound for the order. A chain that reaches it is complete.
    pub bound: Option<&'a Integer>,
    /// The bound is the order.
    pub bound_is_exact: bool,
}

impl Chain {
    pub fn new(degree: usize, generators: &[Perm], hints: Hints) -> Chain {
        let levels = hints.base.iter().map(|&point| Level::new(degree, point)).collect();
        let mut chain = Chain { degree, levels };
        let needed: Vec<Perm> = generators.iter().filter(|g| chain.absorb(g, 0)).cloned().collect();
        if needed.is_empty() {
            return chain;
        }
        let mut shaker = Shaker::new(&needed);
        let mut quiet_rounds = 0;
        while Some(&chain.order()) != hints.bound {
            if quiet_rounds < 10 || hints.bound_is_exact {
                quiet_rounds = if chain.absorb(&shaker.next(), 1) { 0 } else { quiet_rounds + 1 };
            } else if let Some(missing) = chain.failing_schreier_generator(hints.base_is_complete) {
                chain.absorb(&missing, 1);
                quiet_rounds = 0;
            } else {
                break;
            }
        }
        chain.levels.retain(|level| level.orbit.len() > 1);
        chain
    }

    /// Makes `g` sift, and says whether it did not before. The levels before `first` already
    /// generate a group that holds `g`.
    fn absorb(&mut self, g: &Perm, first: usize) -> bool {
        poll();
        let mut images = g.images().to_vec();
        let depth = self.sift(0, &mut images, |level| self.base_point(level) as usize, |_| ());
        let residue = Perm::new(images);
        let Some(moved) = residue.first_moved() else { return false };
        if depth == self.levels.len() {
            self.levels.push(Level::new(self.degree, moved));
        }
        let label = Label::new(residue);
        self.levels[first.min(depth)..=depth].iter_mut().for_each(|level| level.add(label.clone()));
        true
    }

    /// Divides an element by transversals from level `start` on, and returns the level at which
    /// that stopped. The element is given by the images of some points, among which `slot` finds
    /// each base point. `visit` hears the place in each orbit.
    fn sift(
        &self,
        start: usize,
        images: &mut [u32],
        slot: impl Fn(usize) -> usize,
        mut visit: impl FnMut(usize),
    ) -> usize {
        for (depth, level) in self.levels.iter().enumerate().skip(start) {
            let point = images[slot(depth)];
            let Some((place, _)) = level.tree[point as usize] else { return depth };
            visit(place as usize);
            level.path(point).for_each(|label| label.backward.apply(images));
        }
        self.levels.len()
    }

    fn failing_schreier_generator(&self, base_is_complete: bool) -> Option<Perm> {
        let tracked =
            if base_is_complete { self.base() } else { (0..self.degree as u32).collect() };
        let slot = |depth| if base_is_complete { depth } else { self.base_point(depth) as usize };
        for (depth, level) in self.levels.iter().enumerate().rev() {
            for &point in &level.orbit {
                poll();
                let mut carried = tracked.clone();
                level.carry(point, &mut carried);
                for generator in &level.generators {
                    let mut images = carried.clone();
                    generator.forward.apply(&mut images);
                    self.sift(depth, &mut images, slot, |_| ());
                    if images != tracked {
                        return Some(level.transversal(point).mul(&generator.forward));
                    }
                }
            }
        }
        None
    }

    /// The number of base points.
    pub fn depth(&self) -> usize {
        self.levels.len()
    }

    pub fn base_point(&self, level: usize) -> u32 {
        self.levels[level].orbit[0]
    }

    pub fn base(&self) -> Vec<u32> {
        (0..self.depth()).map(|level| self.base_point(level)).collect()
    }

    /// The orbit of a base point under the stabilizer of those before it.
    pub fn orbit(&self, level: usize) -> &[u32] {
        &self.levels[level].orbit
    }

    /// An element of that stabilizer that takes the base point to `target`.
    pub fn transversal(&self, level: usize, target: u32) -> Perm {
        self.levels[level].transversal(target)
    }

    /// Generators of the stabilizer of the first `level` base points.
    pub fn generators(&self, level: usize) -> Vec<Perm> {
        let labels = self.levels.get(level).map_or(&[][..], |level| &level.generators);
        labels.iter().map(|label| label.forward.clone()).collect()
    }

    /// The order of the stabilizer of the first `level` base points.
    pub fn order_from(&self, level: usize) -> Integer {
        self.levels[level..].iter().map(|level| Integer::from(level.orbit.len())).product()
    }

    pub fn order(&self) -> Integer {
        self.order_from(0)
    }

    pub fn contains(&self, g: &Perm) -> bool {
        let mut images = g.images().to_vec();
        self.sift(0, &mut images, |level| self.base_point(level) as usize, |_| ());
        Perm::new(images).is_identity()
    }

    /// The places in the orbits that name the element with these images of the base, if any.
    pub fn places(&self, base_images: &mut [u32]) -> Option<Vec<usize>> {
        let mut places = Vec::with_capacity(self.depth());
        let depth = self.sift(0, base_images, |level| level, |place| places.push(place));
        (depth == self.depth()).then_some(places)
    }

    /// Applies to `points` the element named by one place in each orbit.
    pub fn apply(&self, places: &[usize], points: &mut [u32]) {
        for (level, &place) in self.levels.iter().zip(places).rev() {
            level.carry(level.orbit[place], points);
        }
    }

    pub fn element(&self, places: &[usize]) -> Perm {
        let mut images: Vec<u32> = (0..self.degree as u32).collect();
        self.apply(places, &mut images);
        Perm::new(images)
    }

    /// The places of the element with this number below the order; number 0 is the identity.
    pub fn places_of_number(&self, mut number: usize) -> Vec<usize> {
        let digit = |level: &Level| {
            let place = number % level.orbit.len();
            number /= level.orbit.len();
            place
        };
        self.levels.iter().map(digit).collect()
    }

    pub fn number_of_places(&self, places: &[usize]) -> usize {
        let digits = self.levels.iter().zip(places).rev();
        digits.fold(0, |number, (level, place)| number * level.orbit.len() + place)
    }

    /// A uniform element.
    pub fn random(&self, rng: &mut Rng) -> Perm {
        let place = |level: &Level| rng.random_range(0..level.orbit.len());
        self.element(&self.levels.iter().map(place).collect::<Vec<_>>())
    }
}
