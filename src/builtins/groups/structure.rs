//! What can be asked of a group.

use itertools::Itertools;

use super::actions::orbit;
use super::inclusion::{ensure_subgroup, is_normal};
use super::member::Member;
use super::value::{GroupElement, GroupValue, Kind};
use crate::builtins::prelude::*;
use crate::group::{Conjugator, Cosets};
use crate::interp::binary;

fn is_abelian(group: &GroupValue) -> Result<bool> {
    if let Kind::Linear(linear, _) = group.kind() {
        return Ok(linear.degree == 1 || linear.ring.characteristic().is_one());
    }
    let members = group.generators()?.into_iter().map(|g| g.member).collect_vec();
    let commutes_with_earlier =
        |(k, g): (usize, &Member)| members[..k].iter().all(|h| g.mul(h) == h.mul(g));
    Ok(members.iter().enumerate().all(commutes_with_earlier))
}

fn classes(group: &GroupValue) -> Result<Vec<Value>> {
    let faithful = group.faithful()?;
    let describe = |class: &crate::group::Class| {
        let representative = Value::object(group.lift(&class.representative)?);
        let (order, size) = (class.order.clone(), class.size.clone());
        Ok(Value::tuple(vec![Value::Int(order), Value::Int(size), representative]))
    };
    faithful.classes()?.iter().map(describe).collect()
}

fn random(cx: &mut Interp, group: &GroupValue) -> Result<GroupElement> {
    match group.kind() {
        Kind::Linear(linear, _) if linear.ring.size().is_some() => {
            Ok(group.element(Member::matrix(&linear.ring, linear.random(&mut cx.rng))))
        }
        _ => group.lift(&group.faithful()?.random(&mut cx.rng)),
    }
}

builtins! { cx;
    /// The number of elements of a finite group, from a stabilizer chain.
    #[example = "assert Order(Alt(20)) eq Factorial(20)/2;"]
    fn Order {
        (G: &GroupValue) => G.order().blame(0)?;
    }

    /// Whether a group is finite, and if so its order. Both answers are proved.
    #[example = "assert not IsFinite(MatrixGroup<2, Integers() | [0,1, -1,0], [0,1, -1,-1]>);"]
    fn IsFinite {
        (G: &GroupValue) => {
            let is_finite = G.is_finite().blame(0)?;
            (is_finite, is_finite.then(|| G.order()).transpose()?)
        };
    }

    /// The set of the generators of a group.
    #[example = "assert Generators(CyclicGroup(3)) eq {Sym(3)!(1,2,3)};"]
    fn Generators {
        (G: &GroupValue) => {
            let generators = G.generators().blame(0)?.into_iter().map(Value::object);
            Set::new(CollectionKind::Set, Parent::Object(Rc::new(G.clone())), generators)?
        };
    }

    /// The generators of a group, in their order.
    #[example = "G := Sym(4); assert GeneratorsSequence(G) eq [G.1, G.2];"]
    fn GeneratorsSequence {
        (G: &GroupValue) => {
            let generators = G.generators().blame(0)?.into_iter().map(Value::object).collect();
            Sequence::within(Parent::Object(Rc::new(G.clone())), generators)
        };
    }

    /// The number of points that a group permutes, or the size of its matrices.
    #[example = "assert Degree(Sym(4)) eq 4 and Degree(GL(3, 2)) eq 3;"]
    fn Degree {
        (G: &GroupValue) => G.degree();
    }

    /// The ring of the entries of a matrix group.
    #[example = "assert BaseRing(GL(2, 5)) eq GF(5);"]
    fn BaseRing | CoefficientRing {
        (G: &GroupValue) => G.ring().cloned().ok_or_else(|| Error::new("a permutation group has no ring")).blame(0)?;
    }

    /// The neutral element of a group.
    #[example = "assert Id(Sym(3)) eq Sym(3).1^3;"]
    fn Identity | Id {
        (G: &GroupValue) => G.identity();
    }

    /// A uniform element of a finite group.
    #[example = "assert IsEven(Random(Alt(30)));"]
    fn Random {
        (G: &GroupValue) => random(cx, G).blame(0)?;
    }

    /// Whether all elements commute.
    #[example = "assert IsAbelian(CyclicGroup(6)) and not IsAbelian(Sym(3));"]
    fn IsAbelian {
        (G: &GroupValue) => is_abelian(G)?;
    }

    /// The index of a subgroup H in a finite group.
    #[example = "assert Index(Sym(4), DihedralGroup(4)) eq 3;"]
    fn Index {
        (G: &GroupValue, H: &GroupValue) => {
            ensure_subgroup(G, H).blame(1)?;
            G.order().blame(0)? / H.order()?
        };
    }

    /// Whether the subgroup H is normal in G.
    #[example = "assert IsNormal(Sym(4), Alt(4)) and not IsNormal(Sym(4), CyclicGroup(4));"]
    fn IsNormal {
        (G: &GroupValue, H: &GroupValue) => is_normal(G, H)?;
    }

    /// For each class a tuple: the order of its elements, their number, and one of them.
    #[example = "assert [c[2] : c in ConjugacyClasses(Sym(3))] eq [1, 3, 2];"]
    fn ConjugacyClasses | Classes {
        (G: &GroupValue) => classes(G).blame(0)?;
    }

    /// The number of conjugacy classes.
    #[example = "assert NumberOfClasses(SL(2, 3)) eq 7;"]
    fn NumberOfClasses | Nclasses {
        (G: &GroupValue) => G.faithful().blame(0)?.classes()?.len();
    }

    /// The subgroup of the elements that commute with the element g of G.
    #[example = "assert #Centralizer(Sym(5), (1,2)) eq 12;"]
    fn Centralizer | Centraliser {
        (G: &GroupValue, g: &Value) => {
            let search = Conjugator::new(&G.faithful().blame(0)?, &G.lower(g).blame(1)?);
            G.lift_subgroup(search.centralizer().clone())?
        };
    }

    /// Whether two elements of G are conjugate, and if so an x with g^x = h.
    #[example = "assert not IsConjugate(Alt(4), (1,2,3), (1,3,2));"]
    fn IsConjugate {
        (G: &GroupValue, g: &Value, h: &Value) => {
            let search = Conjugator::new(&G.faithful().blame(0)?, &G.lower(g).blame(1)?);
            let x = search.conjugate_to(&G.lower(h).blame(2)?);
            (x.is_some(), x.map(|x| G.lift(&x)).transpose()?)
        };
    }

    /// Whether a group has only one element.
    #[example = "assert IsTrivial(Alt(2));"]
    fn IsTrivial {
        (G: &GroupValue) => G.generators().blame(0)?.iter().all(GroupElement::is_identity);
    }

    /// Whether one element generates a finite group.
    #[example = "assert IsCyclic(DirectProduct(Sym(2), Alt(3))) and not IsCyclic(DirectProduct(Sym(2), Sym(2)));"]
    fn IsCyclic {
        (G: &GroupValue) => {
            let faithful = G.faithful().blame(0)?;
            is_abelian(G)? && faithful.generators().iter().fold(Integer::ONE, |exponent, g| exponent.lcm(&g.order())) == *faithful.order()
        };
    }

    /// The set of the conjugates in G of its element g, or of its subgroup H.
    #[example = "assert #Conjugates(Sym(4), (1,2)) eq 6;"]
    fn Conjugates | Class {
        (G: &GroupValue, H: &GroupValue) => {
            let whole = G.faithful().blame(0)?;
            let inside = G.lower_subgroup(H).blame(1)?;
            let cosets = Cosets::new(&whole, &whole.normalizer(&inside)?)?;
            let conjugate = |k| binary(Op::Pow, &Value::object(H.clone()), &Value::object(G.lift(&cosets.representative(k))?));
            Set::new(CollectionKind::Set, Parent::Unknown, (0..cosets.count()).map(conjugate).collect::<Result<Vec<_>>>()?)?
        };
        (G: &GroupValue, g: &Value) => {
            let g = Value::object(G.element(G.member(g).blame(1)?));
            Set::new(CollectionKind::Set, Parent::Object(Rc::new(G.clone())), orbit(G, &g)?.iterate()?)?
        };
    }
}
