//! Orbits and stabilizers, of anything that `^` lets a group act on.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::maps::action_map;
use super::member::point;
use super::value::GroupValue;
use crate::arith::sorting;
use crate::builtins::prelude::*;
use crate::control::limits::MAX_COLLECTION;
use crate::group::{Perm, PermGroup};
use crate::interp::binary;

/// An orbit of an infinite group is given up at this length.
const MAX_ORBIT_OF_INFINITE_GROUP: usize = 2000;

/// The values in an orbit share one parent, which hashing needs, and never change.
#[allow(clippy::mutable_key_type)]
fn points(group: &GroupValue, start: &Value) -> Result<IndexSet<Value, FxBuildHasher>> {
    let generators = group.generators()?.into_iter().map(Value::object).collect_vec();
    // The identity takes the start to the ring in which its images lie.
    let start = binary(Op::Pow, start, &Value::object(group.identity()))?;
    let act = |x: &Value, g: &Value| binary(Op::Pow, x, g).unwrap_or_else(|error| error.abort());
    let search = |limit| crate::group::orbit(start.clone(), &generators, act, limit);
    if let Some(orbit) = search(MAX_ORBIT_OF_INFINITE_GROUP) {
        return Ok(orbit);
    }
    ensure!(
        group.is_finite()?,
        "the group is infinite, and the orbit has more than {MAX_ORBIT_OF_INFINITE_GROUP} points"
    );
    search(MAX_COLLECTION).ok_or_else(|| Error::new("the orbit is too large to list"))
}

pub(super) fn orbit(group: &GroupValue, start: &Value) -> Result<Value> {
    Ok(Set::new(CollectionKind::IndexedSet, Parent::Unknown, points(group, start)?)?.into())
}

#[allow(clippy::mutable_key_type)]
fn stabilizer(group: &GroupValue, fixed: &Value) -> Result<GroupValue> {
    let faithful = group.faithful().blame(0)?;
    let listed = match fixed {
        Value::Int(_) => Some(vec![fixed]),
        Value::Sequence(_) if Vec::<&Integer>::accepts(fixed) => Some(fixed.to()?),
        _ => None,
    };
    if let (Some(listed), Some(_)) = (listed, group.permutations()) {
        let points = listed.into_iter().map(|x| point(x, group.degree()));
        let points = points.collect::<Result<Vec<_>>>().blame(1)?;
        return Ok(faithful.stabilizer(&points.into_iter().unique().collect_vec()).into());
    }
    let orbit = points(group, fixed).blame(1)?;
    group.lift_subgroup(faithful.stabilizer_in_action(orbit.len(), &generators_on(group, &orbit)?))
}

/// The permutations that the generators make of a union of orbits.
#[allow(clippy::mutable_key_type)]
fn generators_on(group: &GroupValue, orbit: &IndexSet<Value, FxBuildHasher>) -> Result<Vec<Perm>> {
    let on_orbit = |g: Value| {
        let place =
            |x| Ok(orbit.get_index_of(&binary(Op::Pow, x, &g)?).expect("orbits are closed"));
        orbit.iter().map(|x| place(x).map(|k| k as u32)).collect::<Result<_>>().map(Perm::new)
    };
    group.generators()?.into_iter().map(Value::object).map(on_orbit).collect()
}

/// The members of a set in their order, and then the rest of their orbits; of anything else, its orbit.
#[allow(clippy::mutable_key_type)]
fn closure(group: &GroupValue, start: &Value) -> Result<IndexSet<Value, FxBuildHasher>> {
    let Value::Set(set) = start else { return points(group, start) };
    let identity = Value::object(group.identity());
    let mut all = IndexSet::<_, FxBuildHasher>::default();
    let given: Vec<_> =
        set.elements()?.iter().map(|x| binary(Op::Pow, x, &identity)).try_collect()?;
    for x in &given {
        if !all.contains(x) {
            all.extend(points(group, x)?);
        }
    }
    Ok(given.into_iter().chain(all).collect())
}

#[allow(clippy::mutable_key_type)]
fn orbit_image(group: &GroupValue, start: &Value) -> Result<PermGroup> {
    let all = closure(group, start)?;
    ensure!(!all.is_empty(), "there are no points to act on");
    Ok(PermGroup::new(all.len(), generators_on(group, &all)?))
}

pub(super) fn permutations(group: &GroupValue) -> Result<&PermGroup> {
    let group = group.permutations().map(|group| &**group);
    group.ok_or_else(|| Error::new("expected a permutation group, found a matrix group")).blame(0)
}

builtins! { cx;
    /// The indexed set of the images of x, also written x^G. It may be a point, a vector, a
    /// polynomial, a fraction, an element of a group, or a set, sequence or tuple of these.
    #[example = "assert #Orbit(Sym(4), {1, 2}) eq 6;"]
    fn Orbit {
        (G: &GroupValue, x: &Value) => orbit(G, x).blame(1)?;
    }

    /// The indexed set of the members of a set T, followed by the rest of their orbits.
    #[example = "assert #GSet(Sym(4), {{1, 2}}) eq 6;"]
    fn GSet {
        (G: &GroupValue, T: &Value) => Set::new(CollectionKind::IndexedSet, Parent::Unknown, closure(G, T).blame(1)?)?;
    }

    /// The permutations that G makes of GSet(G, T), or of the orbit of a T that is no set.
    #[example = "assert Degree(OrbitImage(Sym(4), Subsets({1..4}, 2))) eq 6;"]
    fn OrbitImage | ActionImage {
        (G: &GroupValue, T: &Value) => GroupValue::from(orbit_image(G, T).blame(1)?);
    }

    /// The homomorphism from a finite group onto its OrbitImage, that image, and the kernel.
    #[example = "f, Q, K := OrbitAction(Sym(4), {{{1, 2}, {3, 4}}}); assert #Q eq 6 and #K eq 4;"]
    fn OrbitAction {
        (G: &GroupValue, T: &Value) => {
            let (map, image) = action_map(G, orbit_image(G, T).blame(1)?).blame(0)?;
            let kernel = map.kernel(cx)?;
            (map, image, kernel)
        };
    }

    /// The orbits of a permutation group on its points, the shortest first.
    #[example = "assert Orbits(sub<Sym(3) | (1,2)>) eq [{@ 3 @}, {@ 1, 2 @}];"]
    fn Orbits {
        (G: &GroupValue) => {
            let as_set = |orbit: Vec<u32>| Set::new(CollectionKind::IndexedSet, Parent::Integers, orbit.into_iter().map(|x| Value::int(x + 1)));
            sorting::sorted_by_key(permutations(G)?.orbits(), Vec::len).into_iter().map(as_set).collect::<Result<Vec<_>>>()?
        };
    }

    /// The subgroup of a finite group that fixes x, which may be anything that has an orbit. Unless
    /// x is a point or a sequence of points, that orbit is listed.
    #[example = "assert #Stabilizer(Alt(5), 1) eq 12 and #Stabilizer(Sym(4), {1, 2}) eq 4;"]
    fn Stabilizer | Stabiliser {
        (G: &GroupValue, x: &Value) => stabilizer(G, x)?;
    }

    /// Whether a permutation group has one orbit on its points.
    #[example = "assert IsTransitive(CyclicGroup(4));"]
    fn IsTransitive {
        (G: &GroupValue) => permutations(G)?.orbits().len() == 1;
    }
}
