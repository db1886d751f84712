//! Subgroups that a group or a pair of groups defines.

use itertools::Itertools;

use super::{Chain, Conjugator, Cosets, Homomorphism, Perm, PermGroup, orbit};
use crate::arith::Integer;
use crate::control::{Result, Rng, poll};

/// The largest power of `p` that divides `n`.
fn p_part(n: &Integer, p: &Integer) -> Integer {
    let powers = std::iter::successors(Some(Integer::ONE), |power| Some(power * p));
    powers.take_while(|power| power.divides(n)).last().unwrap_or(Integer::ONE)
}

/// Backtrack search in one chain for the elements of a second group, whose chain has the same base
/// but for the points that it does not need.
struct Intersection<'a> {
    chain: &'a Chain,
    other: Chain,
    /// For each level of `chain`, the level of `other` with that base point.
    levels: Vec<Option<usize>>,
}

impl Intersection<'_> {
    /// `x` of the first group and `y` of the second agree on the base points before `level`.
    /// Completes `x` to a common element that sends the next one to the image of `point`.
    fn try_image(&self, level: usize, x: &Perm, y: &Perm, point: u32) -> Option<Perm> {
        poll();
        let wanted = y.images().iter().position(|&image| image == x.image(point))? as u32;
        let y = match self.levels[level] {
            Some(k) if self.other.orbit(k).contains(&wanted) => {
                self.other.transversal(k, wanted).mul(y)
            }
            None if wanted == self.chain.base_point(level) => y.clone(),
            _ => return None,
        };
        let x = self.chain.transversal(level, point).mul(x);
        if level + 1 == self.chain.depth() {
            return self.other.contains(&x).then_some(x);
        }
        self.chain
            .orbit(level + 1)
            .iter()
            .find_map(|&point| self.try_image(level + 1, &x, &y, point))
    }
}

impl PermGroup {
    /// The least subgroup that holds the elements and that this group normalizes.
    pub fn normal_closure(&self, elements: Vec<Perm>) -> PermGroup {
        let (mut closure, mut pending) = (self.subgroup(Vec::new()), elements);
        while let Some(h) = pending.pop() {
            poll();
            if !closure.contains(&h) {
                pending.extend(self.generators().iter().map(|g| h.conjugate(g)));
                closure = self.subgroup([closure.generators(), &[h]].concat());
            }
        }
        closure
    }

    pub fn derived_subgroup(&self) -> PermGroup {
        if self.index_in_symmetric() == Some(1) {
            return super::standard::alternating(self.degree());
        }
        let pairs = self.generators().iter().array_combinations();
        self.normal_closure(pairs.map(|[g, h]| g.inverse().mul(&g.conjugate(h))).collect())
    }

    /// The group, its derived subgroup, and so on while they shrink.
    pub fn derived_series(&self) -> Vec<PermGroup> {
        let next = |group: &PermGroup| {
            Some(group.derived_subgroup()).filter(|next| next.order() < group.order())
        };
        std::iter::successors(Some(self.clone()), next).collect()
    }

    /// The subgroup that commutes with all the permutations.
    pub fn centralizer_of(&self, elements: &[Perm]) -> PermGroup {
        elements.iter().fold(self.clone(), |group, g| {
            match group.generators().iter().all(|h| g.conjugate(h) == *g) {
                true => group,
                false => Conjugator::new(&group, g).centralizer().clone(),
            }
        })
    }

    /// The largest normal subgroup that lies in `subgroup`.
    pub fn core(&self, mut subgroup: PermGroup) -> PermGroup {
        loop {
            let conjugate =
                |g| self.subgroup(subgroup.generators().iter().map(|h| h.conjugate(g)).collect());
            match self
                .generators()
                .iter()
                .map(conjugate)
                .find(|moved| !moved.is_subgroup_of(&subgroup))
            {
                Some(moved) => subgroup = subgroup.intersection(&moved),
                None => return subgroup,
            }
        }
    }

    /// By trying one element of each coset of the subgroup.
    pub fn normalizer(&self, subgroup: &PermGroup) -> Result<PermGroup> {
        let (cosets, mut found) = (Cosets::new(self, subgroup)?, subgroup.clone());
        for g in (0..cosets.count()).map(|i| cosets.representative(i)) {
            poll();
            if subgroup.generators().iter().all(|h| subgroup.contains(&h.conjugate(&g)))
                && !found.contains(&g)
            {
                found = self.subgroup([found.generators(), &[g]].concat());
            }
        }
        Ok(found)
    }

    /// For a group of the same degree.
    pub fn intersection(&self, other: &PermGroup) -> PermGroup {
        if self.order() > other.order() {
            return other.intersection(self);
        }
        if self.is_subgroup_of(other) {
            return self.clone();
        }
        let (chain, identity) = (self.chain(), self.identity());
        let other = other.chain_along(&chain.base());
        let levels =
            chain.base().iter().map(|point| other.base().iter().position(|b| b == point)).collect();
        let search = Intersection { chain, other, levels };
        let orbit_of = |point, generators: &[Perm]| {
            orbit(point, generators, |&point, s| s.image(point), usize::MAX).unwrap_or_default()
        };
        let (mut generators, mut order) = (Vec::new(), Integer::ONE);
        for level in (0..chain.depth()).rev() {
            let mut reached = orbit_of(chain.base_point(level), &generators);
            let mut refused = vec![false; self.degree()];
            for &point in chain.orbit(level) {
                if reached.contains(&point) || refused[point as usize] {
                    continue;
                }
                if let Some(x) = search.try_image(level, &identity, &identity, point) {
                    generators.push(x);
                    reached = orbit_of(chain.base_point(level), &generators);
                } else {
                    orbit_of(point, &generators).iter().for_each(|&p| refused[p as usize] = true);
                }
            }
            order *= &Integer::from(reached.len());
        }
        PermGroup::with_order(self.degree(), generators, order)
    }

    /// A Sylow subgroup for the prime `p`. It lies in the centralizer of an element of order p in
    /// its centre, and that centralizer acts on the element's cycles with a p-group as kernel.
    pub fn sylow_subgroup(&self, p: &Integer, rng: &mut Rng) -> PermGroup {
        let order = p_part(self.order(), p);
        if order.is_one() {
            return self.subgroup(Vec::new());
        }
        if order == *self.order() {
            return self.clone();
        }
        // Each centralizer that is tried holds the centre of some Sylow subgroup.
        let mut centralizer = self.clone();
        let central = loop {
            poll();
            let g = centralizer.random(rng);
            let Some(cofactor) = g.order().div_exact(p) else { continue };
            let z = g.pow(&cofactor);
            centralizer = self.centralizer_of(std::slice::from_ref(&z));
            if order.divides(centralizer.order()) {
                break z;
            }
        };
        let cycles = PermGroup::new(self.degree(), vec![central]).orbits();
        let mut cycle_of = vec![0; self.degree()];
        cycles
            .iter()
            .enumerate()
            .for_each(|(k, cycle)| cycle.iter().for_each(|&point| cycle_of[point as usize] = k));
        let on_cycles =
            |g: &Perm| Perm::from_fn(cycles.len(), |k| cycle_of[g.image(cycles[k][0]) as usize]);
        let image =
            PermGroup::new(cycles.len(), centralizer.generators().iter().map(on_cycles).collect());
        Homomorphism::new(&centralizer, &image).preimage_of_subgroup(&image.sylow_subgroup(p, rng))
    }
}
