//! How two groups lie to each other: inclusion, intersection and normality.

use itertools::Itertools;

use super::value::{GroupValue, Kind};
use crate::builtins::prelude::*;
use crate::group::PermGroup;

impl GroupValue {
    pub(super) fn is_subgroup_of(&self, other: &GroupValue) -> Result<bool> {
        ensure!(
            self.common(other).is_some(),
            "{} and {} lie in no common group",
            self.heading(),
            other.heading()
        );
        match (self.kind(), other.kind()) {
            _ if self.is(other) => return Ok(true),
            _ if self.differs_in_characteristic(other) => return self.embeds_in(other),
            (Kind::Permutations(a, _), Kind::Permutations(b, _)) => return Ok(a.is_subgroup_of(b)),
            (Kind::Linear(a, _), Kind::Linear(b, _)) if b.ring.receives(&a.ring) => {
                if a.is_special || !b.is_special {
                    return Ok(true);
                }
                if a.ring.is_field() {
                    return Ok(a.ring.size() == Some(2.into()));
                }
            }
            (Kind::Linear(..), _) if !self.is_finite()? && other.is_finite()? => return Ok(false),
            _ => {}
        }
        self.has_generators_in(other)
    }

    fn has_generators_in(&self, other: &GroupValue) -> Result<bool> {
        for g in self.generators()? {
            if !other.has(&Value::object(g))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn differs_in_characteristic(&self, other: &GroupValue) -> bool {
        self.ring().map(AnyRing::characteristic) != other.ring().map(AnyRing::characteristic)
    }

    /// Whether coercion to another characteristic makes this a subgroup: a reduction may have a
    /// kernel, and a lift may generate more.
    fn embeds_in(&self, other: &GroupValue) -> Result<bool> {
        if !self.is_finite()? || !self.has_generators_in(other)? {
            return Ok(false);
        }
        let (Some(group), Some(ring)) = (self.generated()?, other.ring()) else { return Ok(false) };
        let image = group.with_entries_in(ring)?;
        Ok(image.is_finite()? && image.order()? == self.order()?)
    }

    /// The subgroup of [`Self::faithful`] that stands for a subgroup.
    pub fn lower_subgroup(&self, subgroup: &GroupValue) -> Result<PermGroup> {
        ensure_subgroup(self, subgroup)?;
        if let Some(group) = subgroup.permutations() {
            return Ok(PermGroup::clone(group));
        }
        let generators = subgroup.generators()?.into_iter().map(|g| self.lower(&Value::object(g)));
        Ok(self.faithful()?.subgroup(generators.collect::<Result<_>>()?))
    }

    /// For each conjugacy class of a subgroup, the number of the class that holds it.
    pub fn fusion(&self, subgroup: &GroupValue) -> Result<Vec<usize>> {
        ensure_subgroup(self, subgroup)?;
        let (map, classes) = (&self.characters()?.classes, &subgroup.characters()?.classes.classes);
        classes
            .iter()
            .map(|class| {
                Ok(map
                    .position(&self.lower(&Value::object(subgroup.lift(&class.representative)?))?))
            })
            .collect()
    }

    pub(super) fn intersection(&self, other: &GroupValue) -> Result<GroupValue> {
        let Some(common) = self.common(other) else {
            bail!("{} and {} lie in no common group", self.heading(), other.heading())
        };
        if let (Some(a), Some(b)) = (self.permutations(), other.permutations()) {
            return Ok(a.intersection(b).into());
        }
        if self.differs_in_characteristic(other) {
            // Elements can be told apart only if the reduction loses none.
            for group in [self, other].into_iter().filter(|g| g.differs_in_characteristic(&common))
            {
                ensure!(
                    group.is_subgroup_of(&common)?,
                    "{} is no subgroup of {}: reduce it with ChangeRing first",
                    group.heading(),
                    common.heading()
                );
            }
            let reduced = |group: &GroupValue| -> Result<GroupValue> {
                Ok(match common.ring().filter(|_| group.differs_in_characteristic(&common)) {
                    Some(ring) if let Some(matrices) = group.generated()? => {
                        matrices.over(ring)?.into()
                    }
                    _ => group.clone(),
                })
            };
            let (high, low) =
                if self.differs_in_characteristic(&common) { (self, other) } else { (other, self) };
            if high.is_subgroup_of(low)? {
                return Ok(high.clone());
            }
            return reduced(high)?.intersection(&reduced(low)?);
        }
        if other.is_ambient() && other.ring() == common.ring() {
            return Ok(self.clone());
        }
        if self.is_ambient() && self.ring() == common.ring() {
            return Ok(other.clone());
        }
        // Two finite groups may generate an infinite one, so the smaller is searched.
        let is_smaller =
            !other.is_finite()? || self.is_finite()? && self.order()? <= other.order()?;
        let (small, large) = if is_smaller { (self, other) } else { (other, self) };
        if small.is_subgroup_of(large)? {
            return Ok(small.clone());
        }
        let faithful = small.faithful()?;
        let mut found = faithful.subgroup(Vec::new());
        for g in faithful.elements()? {
            if !found.contains(&g) && large.has(&Value::object(small.lift(&g)?))? {
                found = faithful.subgroup([found.generators(), &[g]].concat());
            }
        }
        small.lift_subgroup(found)
    }
}

pub(super) fn ensure_subgroup(group: &GroupValue, subgroup: &GroupValue) -> Result<()> {
    ensure!(subgroup.is_subgroup_of(group)?, "this is not a subgroup of the first group");
    Ok(())
}

pub(super) fn is_normal(group: &GroupValue, subgroup: &GroupValue) -> Result<bool> {
    ensure_subgroup(group, subgroup).blame(1)?;
    for (g, h) in group.generators()?.iter().cartesian_product(subgroup.generators()?) {
        let (common, g, h) = g.beside(&Value::object(h))?;
        if !subgroup.has(&Value::object(common.element(h.conjugate(&g))))? {
            return Ok(false);
        }
    }
    Ok(true)
}
