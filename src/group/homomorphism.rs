//! Homomorphisms of permutation groups, and the action on cosets.

use itertools::Itertools;

use super::{Chain, Perm, PermGroup, orbit};
use crate::arith::Integer;
use crate::control::{Error, Result};

/// Held as its graph: the group of the pairs (g, f(g)), on the points of both sides.
pub struct Homomorphism {
    source: PermGroup,
    image: PermGroup,
    /// Chains of the graph whose bases start in the source, and in the image.
    forward: Chain,
    backward: Chain,
    /// The number of base points of `backward` on the side of the image.
    kernel_level: usize,
}

fn graph_generators(source: &PermGroup, image: &PermGroup) -> Vec<Perm> {
    let shift = source.degree() as u32;
    let pair = |(g, h): (&Perm, &Perm)| {
        Perm::new(g.images().iter().copied().chain(h.images().iter().map(|x| x + shift)).collect())
    };
    source.generators().iter().zip(image.generators()).map(pair).collect()
}

/// An element of the group of `chain` that sends the first `levels` base points as `wanted` does.
fn matching(chain: &Chain, levels: usize, degree: usize, wanted: impl Fn(u32) -> u32) -> Perm {
    (0..levels).fold(Perm::identity(degree), |x, level| {
        chain.transversal(level, x.inverse().image(wanted(chain.base_point(level)))).mul(&x)
    })
}

impl Homomorphism {
    /// `None` unless sending the generators of `source` to those of `image` is a homomorphism.
    pub fn checked(source: &PermGroup, image: &PermGroup) -> Option<Self> {
        let graph =
            PermGroup::new(source.degree() + image.degree(), graph_generators(source, image));
        (graph.order() == source.order()).then(|| Homomorphism::new(source, image))
    }

    /// For generators that are known to correspond.
    pub fn new(source: &PermGroup, image: &PermGroup) -> Self {
        let (shift, degree) = (source.degree() as u32, source.degree() + image.degree());
        let graph =
            PermGroup::with_order(degree, graph_generators(source, image), source.order().clone());
        let image_base = image.chain().base().iter().map(|point| point + shift).collect_vec();
        let backward = graph.chain_along(&image_base);
        Homomorphism {
            source: source.clone(),
            image: image.clone(),
            forward: graph.chain_along(&source.chain().base()),
            kernel_level: backward
                .base()
                .iter()
                .take_while(|point| image_base.contains(point))
                .count(),
            backward,
        }
    }

    pub fn image(&self) -> &PermGroup {
        &self.image
    }

    fn degree(&self) -> usize {
        self.source.degree() + self.image.degree()
    }

    fn source_part(&self, pair: &Perm) -> Perm {
        Perm::new(pair.images()[..self.source.degree()].to_vec())
    }

    /// The image of an element of the source.
    pub fn apply(&self, g: &Perm) -> Perm {
        let shift = self.source.degree();
        let pair =
            matching(&self.forward, self.forward.depth(), self.degree(), |point| g.image(point));
        Perm::new(pair.images()[shift..].iter().map(|point| point - shift as u32).collect())
    }

    /// Some preimage of an element of the image.
    pub fn preimage(&self, h: &Perm) -> Perm {
        let shift = self.source.degree() as u32;
        self.source_part(&matching(&self.backward, self.kernel_level, self.degree(), |point| {
            h.image(point - shift) + shift
        }))
    }

    /// The full preimage of a subgroup of the image.
    pub fn preimage_of_subgroup(&self, subgroup: &PermGroup) -> PermGroup {
        let kernel = self.backward.generators(self.kernel_level);
        let lifts = subgroup.generators().iter().map(|h| self.preimage(h));
        let generators = lifts.chain(kernel.iter().map(|pair| self.source_part(pair))).collect();
        let order = self.backward.order_from(self.kernel_level) * subgroup.order();
        PermGroup::with_order(self.source.degree(), generators, order)
    }
}

/// The right cosets of a subgroup. The subgroup itself is the first.
pub struct Cosets {
    subgroup: PermGroup,
    /// Of each coset, the member with the least images of the base of the subgroup.
    least: super::point_action::Orbit<Perm>,
}

fn least_in_coset(subgroup: &PermGroup, g: Perm) -> Perm {
    let chain = subgroup.chain();
    (0..chain.depth()).fold(g, |g, level| {
        let best = chain.orbit(level).iter().min_by_key(|&&point| g.image(point));
        chain.transversal(level, *best.expect("an orbit is not empty")).mul(&g)
    })
}

impl Cosets {
    pub fn new(group: &PermGroup, subgroup: &PermGroup) -> Result<Self> {
        let (index, limit) = (group.order() / subgroup.order(), Perm::MAX_DEGREE);
        if index > Integer::from(limit) {
            return Err(Error::limit(format!(
                "{index} cosets are too many to list: the limit is {limit}"
            )));
        }
        crate::control::ambient()
            .reserve(index.to_f64() * (4 * group.degree() + 64) as f64, "this list of cosets")?;
        let start = least_in_coset(subgroup, group.identity());
        let act = |x: &Perm, g: &Perm| least_in_coset(subgroup, x.mul(g));
        let least = orbit(start, group.generators(), act, usize::MAX).unwrap_or_default();
        Ok(Cosets { subgroup: subgroup.clone(), least })
    }

    pub fn count(&self) -> usize {
        self.least.len()
    }

    /// The identity for the first coset.
    pub fn representative(&self, index: usize) -> Perm {
        if index == 0 { self.subgroup.identity() } else { self.least[index].clone() }
    }

    /// The number of the coset of an element of the group.
    pub fn position(&self, g: Perm) -> usize {
        self.least.get_index_of(&least_in_coset(&self.subgroup, g)).expect("it lies in the group")
    }

    /// The group that the generators of `group` generate on the cosets.
    pub fn action(&self, group: &PermGroup) -> PermGroup {
        let on_cosets =
            |g: &Perm| Perm::from_fn(self.count(), |i| self.position(self.least[i].mul(g)));
        let generators = group.generators().iter().map(on_cosets).collect();
        // Only the identity of a regular group fixes a point.
        let mut pairs = self.subgroup.generators().iter().cartesian_product(group.generators());
        match pairs.all(|(h, g)| self.subgroup.contains(&h.conjugate(g))) {
            true => PermGroup::with_order(self.count(), generators, self.count().into()),
            false => PermGroup::new(self.count(), generators),
        }
    }
}
