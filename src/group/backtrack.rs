//! Centralizers and conjugacy by backtrack search [But91]. The base runs along the cycles of the
//! element, so the image of one point decides those of its whole cycle.

use std::cmp::Reverse;

use itertools::Itertools;

use super::{Chain, Perm, PermGroup};
use crate::arith::sorting;
use crate::control::poll;

/// Searches a group for the `x` with `g^x = h`, for one `g` and any `h`.
pub struct Conjugator {
    g: Perm,
    chain: Chain,
    cycle_lengths: Vec<usize>,
    /// For each level, the points that its stabilizer fixes and the one before did not.
    settled: Vec<Vec<u32>>,
    /// For each point, the number of base images that decide its image.
    deciding: Vec<usize>,
    centralizer: PermGroup,
}

fn cycle_lengths(g: &Perm) -> Vec<usize> {
    let mut lengths = vec![0; g.degree()];
    for cycle in g.cycles() {
        cycle.iter().for_each(|&point| lengths[point as usize] = cycle.len());
    }
    lengths
}

struct Target<'a> {
    h: &'a Perm,
    cycle_lengths: &'a [usize],
}

impl Conjugator {
    pub fn new(group: &PermGroup, g: &Perm) -> Self {
        let cycles = sorting::sorted_by_key(g.cycles(), |cycle| Reverse(cycle.len())).into_iter();
        let chain = Self::chain_along(group, &cycles.flatten().collect_vec());
        let mut deciding = vec![0; g.degree()];
        for level in 0..chain.depth() {
            for s in chain.generators(level) {
                let moved = (0..g.degree()).filter(|&point| s.image(point as u32) != point as u32);
                moved.for_each(|point| deciding[point] = level + 1);
            }
        }
        let mut settled = vec![Vec::new(); chain.depth() + 1];
        deciding.iter().enumerate().for_each(|(point, &level)| settled[level].push(point as u32));
        let (cycle_lengths, centralizer) = (cycle_lengths(g), group.subgroup(vec![]));
        let mut search =
            Conjugator { g: g.clone(), chain, cycle_lengths, settled, deciding, centralizer };
        search.centralizer = search.find_centralizer();
        search
    }

    /// A chain along `points`. A level costs memory, so they are offered a few at a time.
    fn chain_along(group: &PermGroup, points: &[u32]) -> Chain {
        let mut base = points[..points.len().min(32)].to_vec();
        loop {
            let chain = group.chain_along(&base);
            let reached = chain.base().iter().take_while(|point| base.contains(point)).count();
            if reached == chain.depth() {
                return chain;
            }
            let rest = chain.generators(reached);
            let moved =
                points.iter().filter(|&&point| rest.iter().any(|s| s.image(point) != point));
            base = chain.base()[..reached].iter().chain(moved.take(32)).copied().collect();
        }
    }

    pub fn centralizer(&self) -> &PermGroup {
        &self.centralizer
    }

    /// From the bottom of the chain up, one new generator for each new orbit of the base point.
    fn find_centralizer(&self) -> PermGroup {
        let target = Target { h: &self.g, cycle_lengths: &self.cycle_lengths };
        let (degree, mut generators, mut order) = (self.g.degree(), Vec::new(), 1.into());
        for level in (0..self.chain.depth()).rev() {
            let orbit_of = |generators: &[Perm], point| {
                super::orbit(point, generators, |&point, s| s.image(point), usize::MAX)
                    .unwrap_or_default()
            };
            let base = self.chain.base_point(level);
            let mut reached = orbit_of(&generators, base);
            let mut refused = vec![false; degree];
            for &point in self.chain.orbit(level) {
                if reached.contains(&point) || refused[point as usize] {
                    continue;
                }
                match self.try_image(level, &Perm::identity(degree), point, &target) {
                    Some(x) => {
                        generators.push(x);
                        reached = orbit_of(&generators, base);
                    }
                    None => orbit_of(&generators, point)
                        .iter()
                        .for_each(|&p| refused[p as usize] = true),
                }
            }
            order = order * crate::arith::Integer::from(reached.len());
        }
        PermGroup::with_order(degree, generators, order)
    }

    /// Some `x` in the group with `g^x = h`.
    pub fn conjugate_to(&self, h: &Perm) -> Option<Perm> {
        let target = Target { h, cycle_lengths: &cycle_lengths(h) };
        let identity = Perm::identity(h.degree());
        self.is_consistent(0, &identity, &target).then_some(())?;
        self.extend(0, &identity, &target).filter(|x| self.g.conjugate(x) == *h)
    }

    /// Completes `x`, which has the right images of the base points before `level`.
    fn extend(&self, level: usize, x: &Perm, target: &Target) -> Option<Perm> {
        poll();
        if level == self.chain.depth() {
            return (self.g.conjugate(x) == *target.h).then(|| x.clone());
        }
        self.chain.orbit(level).iter().find_map(|&point| self.try_image(level, x, point, target))
    }

    fn try_image(&self, level: usize, x: &Perm, point: u32, target: &Target) -> Option<Perm> {
        let (base, image) = (self.chain.base_point(level), x.image(point));
        let length = self.cycle_lengths[base as usize];
        if target.cycle_lengths[image as usize] != length {
            return None;
        }
        let before = (1..length).fold(base, |point, _| self.g.image(point));
        if self.deciding[before as usize] <= level && target.h.image(x.image(before)) != image {
            return None;
        }
        let x = self.chain.transversal(level, point).mul(x);
        self.is_consistent(level + 1, &x, target).then(|| self.extend(level + 1, &x, target))?
    }

    /// Tests the points whose images the first `level` base images have just decided.
    fn is_consistent(&self, level: usize, x: &Perm, target: &Target) -> bool {
        self.settled[level].iter().all(|&point| {
            let (image, next) = (x.image(point), self.g.image(point));
            target.cycle_lengths[image as usize] == self.cycle_lengths[point as usize]
                && (self.deciding[next as usize] > level || x.image(next) == target.h.image(image))
        })
    }
}
