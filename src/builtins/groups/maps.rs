//! Homomorphisms between groups, cosets and quotients.

use super::construct::members;
use super::inclusion::is_normal;
use super::value::GroupValue;
use crate::builtins::prelude::*;
use crate::group::{Cosets, Homomorphism, PermGroup};

/// A homomorphism of groups or of spaces, as a parameter.
struct Morphism<'a>(&'a Map);

impl<'a> FromValue<'a> for Morphism<'a> {
    fn describe() -> String {
        "Homomorphism".into()
    }

    fn accepts(value: &Value) -> bool {
        value.downcast().is_some_and(Map::has_substructures)
    }

    fn convert(value: &'a Value) -> Result<Self> {
        value.to().map(Morphism)
    }
}

fn trivial(group: &GroupValue) -> Result<Value> {
    Ok(GroupValue::generate(group.ring(), group.degree(), Vec::new())?.into_value())
}

/// `rule` goes between the faithful forms of `source` and of `image`, a subgroup of `target`.
fn as_map(
    source: &GroupValue,
    target: &GroupValue,
    image: GroupValue,
    rule: Homomorphism,
) -> Result<Map> {
    let data = Rc::new((source.clone(), image, rule));
    let backward = data.clone();
    let apply = move |_: &mut Interp, x: &Value| {
        let (source, image, rule) = &*data;
        let Some(subgroup) = x.downcast::<GroupValue>() else {
            return Ok(image.lift(&rule.apply(&source.lower(x)?))?.into_value());
        };
        let generators =
            source.lower_subgroup(subgroup)?.generators().iter().map(|g| rule.apply(g)).collect();
        Ok(image.lift_subgroup(rule.image().subgroup(generators))?.into_value())
    };
    let preimage = move |_: &mut Interp, y: &Value| {
        let (source, image, rule) = &*backward;
        let Some(subgroup) = y.downcast::<GroupValue>() else {
            ensure!(image.has(y)?, "the element is not in the image");
            return Ok(source.lift(&rule.preimage(&image.lower(y)?))?.into_value());
        };
        let reached = image.lower_subgroup(&subgroup.intersection(image)?)?;
        Ok(source.lift_subgroup(rule.preimage_of_subgroup(&reached))?.into_value())
    };
    let map = Map::new(source.clone().into_value(), target.clone().into_value(), apply);
    Ok(map.with_preimages(preimage).with_substructures(trivial(source)?, trivial(target)?))
}

/// From the images of the generators, or from pairs `g -> h` whose left sides generate.
fn homomorphism(source: &GroupValue, target: &GroupValue, entries: &[Value]) -> Result<Map> {
    let listed = match entries {
        [all @ Value::Sequence(_)] if Vec::<&[Value]>::accepts(all) => all.to()?,
        _ => entries.to_vec(),
    };
    let faithful = source.faithful().blame(0)?;
    let (generators, images) = if let Some(Value::Tuple(_)) = listed.first() {
        let (mut generators, mut images) = (Vec::new(), Vec::new());
        for pair in &listed {
            let [g, h] = pair.to::<&[Value]>()? else { bail!("expected a pair `g -> h`") };
            generators.push(source.lower(g)?);
            images.push(target.member(h)?);
        }
        let generators = faithful.subgroup(generators);
        ensure!(
            generators.order() == faithful.order(),
            "the elements that are given images do not generate the group"
        );
        (generators, images)
    } else {
        (faithful, members(target, entries, 2)?)
    };
    let (wanted, given) = (generators.generators().len(), images.len());
    ensure!(wanted == given, "the group has {wanted} generators, but there are {given} images");
    let image = GroupValue::generate(target.ring(), target.degree(), images)?;
    let rule = if image.is_finite()? {
        Homomorphism::checked(&generators, &image.faithful()?)
    } else {
        None
    };
    let Some(rule) = rule else { bail!("these images do not define a homomorphism") };
    as_map(source, target, image, rule)
}

fn cosets(group: &GroupValue, subgroup: &GroupValue) -> Result<Cosets> {
    Ok(Cosets::new(&group.faithful().blame(0)?, &group.lower_subgroup(subgroup).blame(1)?)?)
}

fn coset_image(group: &GroupValue, subgroup: &GroupValue) -> Result<PermGroup> {
    Ok(cosets(group, subgroup)?.action(&group.faithful()?))
}

fn coset_action(group: &GroupValue, subgroup: &GroupValue) -> Result<(Map, GroupValue)> {
    action_map(group, coset_image(group, subgroup)?)
}

/// The map onto an action, which has a permutation for each generator, and its image.
pub(super) fn action_map(group: &GroupValue, action: PermGroup) -> Result<(Map, GroupValue)> {
    let rule = Homomorphism::new(&group.faithful()?, &action);
    let image = GroupValue::from(action);
    Ok((as_map(group, &image, image.clone(), rule)?, image))
}

fn normal_closure(group: &GroupValue, entries: &[Value]) -> Result<GroupValue> {
    let subgroup = GroupValue::generate(group.ring(), group.degree(), members(group, entries, 1)?)?;
    let faithful = group.faithful().blame(0)?;
    group.lift_subgroup(
        faithful.normal_closure(group.lower_subgroup(&subgroup)?.generators().to_vec()),
    )
}

/// `group / normal`
pub(super) fn quotient(group: &GroupValue, normal: &GroupValue) -> Result<GroupValue> {
    ensure!(is_normal(group, normal)?, "the subgroup is not normal");
    coset_image(group, normal).map(GroupValue::from)
}

builtins! { cx;
    /// The least normal subgroup of a finite group that holds the elements.
    #[example = "assert ncl<Sym(4) | (1,2,3)> eq Alt(4);"]
    fn "ncl<>" {
        (G: &GroupValue, elements: Rest) => normal_closure(G, elements.0)?;
    }

    /// The g in G with H^g = H, for a subgroup H. The cosets of H are listed.
    #[example = "assert Normalizer(Sym(4), CyclicGroup(4)) eq DihedralGroup(4);"]
    fn Normalizer | Normaliser {
        (G: &GroupValue, H: &GroupValue) => G.lift_subgroup(G.faithful().blame(0)?.normalizer(&G.lower_subgroup(H).blame(1)?)?)?;
    }

    /// The homomorphism from a finite group with these images of its generators, or with the pairs
    /// g -> h. That it exists is checked. It has a Kernel and an Image, and maps subgroups too.
    #[example = "assert Kernel(hom<Sym(4) -> Sym(2) | (1,2), (1,2)>) eq Alt(4);"]
    fn "hom<>" {
        (G: &GroupValue, H: &GroupValue, images: Rest) => homomorphism(G, H, images.0)?;
    }

    /// The kernel of a homomorphism of groups or of spaces.
    #[example = "assert #Kernel(hom<CyclicGroup(6) -> Sym(3) | (1,2,3)>) eq 2;"]
    fn Kernel {
        (f: Morphism) => f.0.kernel(cx)?;
    }

    /// The image of a homomorphism of groups or of spaces.
    #[example = "assert Image(hom<CyclicGroup(6) -> Sym(3) | (1,2,3)>) eq Alt(3);"]
    fn Image {
        (f: Morphism) => f.0.range(cx)?;
    }

    /// An indexed set with one element of each right coset H*g, the identity first. A second
    /// value, if it is assigned, is the map from G to these elements.
    #[example = "assert #RightTransversal(Sym(4), DihedralGroup(4)) eq 3;"]
    fn RightTransversal | Transversal {
        (G: &GroupValue, H: &GroupValue) => {
            let (cosets, group) = (cosets(G, H)?, G.clone());
            let elements = (0..cosets.count()).map(|i| G.lift(&cosets.representative(i)).map(Value::object));
            let set = Value::from(Set::new(CollectionKind::IndexedSet, Parent::Object(Rc::new(G.clone())), elements.collect::<Result<Vec<_>>>()?)?);
            let choose = move |_: &mut Interp, g: &Value| Ok(group.lift(&cosets.representative(cosets.position(group.lower(g)?)))?.into_value());
            (set.clone(), cx.wants_value(2).then(|| Map::new(G.clone().into_value(), set, choose)))
        };
    }

    /// The action of G on the right cosets of H: the homomorphism, its image and its kernel.
    #[example = "f, Q, K := CosetAction(Sym(4), DihedralGroup(4)); assert #Q eq 6 and #K eq 4;"]
    fn CosetAction {
        (G: &GroupValue, H: &GroupValue) => {
            let (map, image) = coset_action(G, H)?;
            let kernel = map.kernel(cx)?;
            (map, image, kernel)
        };
    }

    /// The permutation group that G induces on the right cosets of H.
    #[example = "assert Degree(CosetImage(Sym(4), Alt(4))) eq 2;"]
    fn CosetImage {
        (G: &GroupValue, H: &GroupValue) => GroupValue::from(coset_image(G, H)?);
    }

    /// The largest normal subgroup of G that lies in H.
    #[example = "assert #Core(Sym(4), DihedralGroup(4)) eq 4;"]
    fn Core | CosetKernel {
        (G: &GroupValue, H: &GroupValue) => G.lift_subgroup(G.faithful().blame(0)?.core(G.lower_subgroup(H).blame(1)?))?;
    }

    /// The quotient of a finite group by the normal closure of the elements, as permutations of
    /// the cosets, and the map onto it.
    #[example = "Q, f := quo<Sym(4) | (1,2)(3,4)>; assert #Q eq 6;"]
    fn "quo<>" {
        (G: &GroupValue, relations: Rest) => {
            let (map, image) = coset_action(G, &normal_closure(G, relations.0)?)?;
            (image, map)
        };
    }
}
