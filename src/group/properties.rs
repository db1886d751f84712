//! Further properties of permutation groups, and wreath products.

use super::subgroup_classes::SubgroupClass;
use super::{Cosets, Perm, PermGroup};
use crate::arith::{Integer, primes};
use crate::control::{Control, Result, poll};

impl PermGroup {
    /// The largest k for which the group is transitive on the k-tuples of distinct points.
    pub fn transitivity(&self) -> usize {
        let mut group = self.clone();
        for k in 0..self.degree() {
            if group.orbits().len() != k + 1 {
                return k;
            }
            group = group.stabilizer(&[k as u32]);
        }
        self.degree()
    }

    /// The number of blocks in the finest system that joins the first point to another, by Atkinson's method.
    fn blocks_joining(&self, point: u32) -> usize {
        let mut leaders: Vec<u32> = (0..self.degree() as u32).collect();
        let (mut count, mut pairs) = (self.degree(), vec![[0, point]]);
        while let Some(pair) = pairs.pop() {
            let [a, b] = pair.map(|mut x| {
                while leaders[x as usize] != x {
                    leaders[x as usize] = leaders[leaders[x as usize] as usize];
                    x = leaders[x as usize];
                }
                x
            });
            if a != b {
                (leaders[b as usize], count) = (a, count - 1);
                pairs.extend(self.generators().iter().map(|g| [g.image(a), g.image(b)]));
            }
        }
        count
    }

    pub fn is_primitive(&self) -> bool {
        self.orbits().len() == 1
            && self
                .stabilizer(&[0])
                .orbits()
                .iter()
                .skip(1)
                .inspect(|_| poll())
                .all(|orbit| self.blocks_joining(orbit[0]) == 1)
    }

    pub fn is_semiregular(&self) -> bool {
        self.orbits().iter().all(|orbit| Integer::from(orbit.len()) == *self.order())
    }

    /// The group, its commutator with itself, that of the result with the group, and so on while they shrink.
    pub fn lower_central_series(&self) -> Vec<PermGroup> {
        let mut series = vec![self.clone()];
        loop {
            let last = &series[series.len() - 1];
            let commutators = last
                .generators()
                .iter()
                .flat_map(|h| self.generators().iter().map(|g| h.inverse().mul(&h.conjugate(g))));
            let next = self.normal_closure(commutators.collect());
            if next.order() == last.order() {
                return series;
            }
            series.push(next);
        }
    }

    pub fn is_simple(&self) -> Result<bool> {
        if self.order().is_one() || self.derived_subgroup().order() != self.order() {
            return Ok(primes::is_prime(self.order()));
        }
        let mut of_prime_order =
            self.classes()?.iter().filter(|class| primes::is_prime(&class.order));
        Ok(of_prime_order.all(|class| {
            self.normal_closure(vec![class.representative.clone()]).order() == self.order()
        }))
    }

    pub fn has_maximal_subgroup(&self, subgroup: &PermGroup) -> Result<bool> {
        Ok(subgroup.order() < self.order()
            && Cosets::new(self, subgroup)?.action(self).is_primitive())
    }

    pub fn maximal_subgroup_classes(&self, control: &Control) -> Result<Vec<SubgroupClass>> {
        let mut maximal = Vec::new();
        for class in self.subgroup_classes(control)? {
            if self.has_maximal_subgroup(&class.group)? {
                maximal.push(class);
            }
        }
        Ok(maximal)
    }

    /// It lies in the Fitting subgroup. That of a nilpotent group is the least normal subgroup whose
    /// quotient is abelian of squarefree exponent.
    pub fn frattini_subgroup(&self, control: &Control) -> Result<PermGroup> {
        let fitting = self.fitting_subgroup(control);
        if fitting.order().is_one() {
            return Ok(fitting);
        }
        if fitting.order() == self.order() {
            let radical: Integer =
                primes::factor(self.order()).into_iter().map(|(p, _)| p).product();
            let powers = self.generators().iter().map(|g| g.pow(&radical));
            return Ok(self
                .subgroup(powers.chain(self.derived_subgroup().generators().to_vec()).collect()));
        }
        let cores =
            self.maximal_subgroup_classes(control)?.into_iter().map(|class| self.core(class.group));
        Ok(cores.fold(self.clone(), |common, core| common.intersection(&core)))
    }

    /// The product of the cores of the Sylow subgroups.
    pub fn fitting_subgroup(&self, control: &Control) -> PermGroup {
        let mut rng = control.rng("Sylow");
        let factors = primes::factor(self.order()).into_iter();
        let cores = factors.map(|(p, _)| self.core(self.sylow_subgroup(&p, &mut rng)));
        self.subgroup(cores.flat_map(|core| core.generators().to_vec()).collect())
    }

    /// An element that conjugates one subgroup to the other, by trying one of each coset of the first.
    pub fn conjugating(&self, from: &PermGroup, to: &PermGroup) -> Result<Option<Perm>> {
        if from.order() != to.order() {
            return Ok(None);
        }
        let cosets = Cosets::new(self, from)?;
        let mut representatives =
            (0..cosets.count()).inspect(|_| poll()).map(|k| cosets.representative(k));
        Ok(representatives.find(|x| from.generators().iter().all(|h| to.contains(&h.conjugate(x)))))
    }

    /// Copies of this group on blocks, which `top` permutes.
    pub fn wreath_product(&self, top: &PermGroup) -> PermGroup {
        let (n, degree) = (self.degree(), self.degree() * top.degree());
        let on_block = |(block, g): (usize, &Perm)| {
            Perm::from_fn(degree, |i| {
                if i / n == block { block * n + g.image((i % n) as u32) as usize } else { i }
            })
        };
        let blocks = top
            .orbits()
            .into_iter()
            .flat_map(|orbit| self.generators().iter().map(move |g| (orbit[0] as usize, g)));
        let of_blocks = top
            .generators()
            .iter()
            .map(|h| Perm::from_fn(degree, |i| h.image((i / n) as u32) as usize * n + i % n));
        PermGroup::with_order(
            degree,
            of_blocks.chain(blocks.map(on_block)).collect(),
            self.order().pow(top.degree() as u64) * top.order(),
        )
    }
}
