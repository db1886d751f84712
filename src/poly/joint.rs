//! Rings whose variables come in two blocks, such as those of a group and of a space.

use itertools::Itertools;

use super::{AnyPoly, AnyPolyRing, AnyRing, MonomialOrder};

/// The ring of a group's variables and then a space's, in an order that eliminates the first.
pub fn joint_ring(field: &AnyRing, group: usize, space: usize) -> AnyPolyRing {
    AnyPolyRing::new(field.clone(), MonomialOrder::elimination(group + space, group))
}

/// `f` in a ring where its variables come from `offset` on.
pub fn shifted(ring: &AnyPolyRing, f: &AnyPoly, offset: usize) -> AnyPoly {
    ring.rename(f, &(offset..offset + f.variables()).collect_vec())
}
