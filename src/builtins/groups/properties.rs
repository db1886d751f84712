//! How a group acts, its series, and how its subgroups lie in it.

use super::actions::permutations;
use super::value::GroupValue;
use crate::arith::primes;
use crate::builtins::prelude::*;
use crate::group::{Perm, small};

fn points(points: impl Iterator<Item = u32>) -> Result<Set> {
    Set::new(
        CollectionKind::Set,
        Parent::Integers,
        points.map(|point| Value::int(point + 1)).collect::<Vec<_>>(),
    )
}

builtins! { cx;
    /// Whether a permutation group is transitive, and keeps no partition but the two trivial ones.
    #[example = "assert IsPrimitive(CyclicGroup(5)) and not IsPrimitive(DihedralGroup(4));"]
    fn IsPrimitive {
        (G: &GroupValue) => permutations(G)?.is_primitive();
    }

    /// The largest k for which a permutation group is transitive on k-tuples of distinct points.
    #[example = "assert Transitivity(PermutationGroup(\"M11\")) eq 4;"]
    fn Transitivity {
        (G: &GroupValue) => permutations(G)?.transitivity();
    }

    /// Whether a permutation group is transitive on k-tuples of distinct points.
    #[example = "assert IsTransitive(Alt(5), 3);"]
    fn IsTransitive {
        (G: &GroupValue, k: usize) => permutations(G)?.transitivity() >= k;
    }

    /// Whether only the identity fixes a point.
    #[example = "assert IsSemiregular(sub<Sym(4) | (1,2)(3,4)>);"]
    fn IsSemiregular {
        (G: &GroupValue) => permutations(G)?.is_semiregular();
    }

    /// Whether a permutation group is transitive, and only the identity fixes a point.
    #[example = "assert IsRegular(CyclicGroup(4));"]
    fn IsRegular {
        (G: &GroupValue) => permutations(G)?.orbits().len() == 1 && permutations(G)?.is_semiregular();
    }

    /// Whether a permutation group is the whole symmetric group of its degree.
    #[example = "assert IsSymmetric(DihedralGroup(3));"]
    fn IsSymmetric {
        (G: &GroupValue) => permutations(G)?.index_in_symmetric() == Some(1);
    }

    /// Whether a permutation group is the alternating group of its degree.
    #[example = "assert IsAlternating(CyclicGroup(3));"]
    fn IsAlternating {
        (G: &GroupValue) => permutations(G)?.index_in_symmetric() == Some(G.degree().min(2));
    }

    /// Whether a permutation group has only even elements.
    #[example = "assert IsEven(CyclicGroup(3));"]
    fn IsEven {
        (G: &GroupValue) => permutations(G)?.generators().iter().all(Perm::is_even);
    }

    /// The points that a permutation group fixes.
    #[example = "assert Fix(sub<Sym(3) | (1,2)>) eq {3};"]
    fn Fix {
        (G: &GroupValue) => points(permutations(G)?.orbits().into_iter().filter(|orbit| orbit.len() == 1).flatten())?;
    }

    /// The length and the least point of each orbit of a permutation group, by increasing length.
    #[example = "assert OrbitRepresentatives(sub<Sym(3) | (1,2)>) eq [<1, 3>, <2, 1>];"]
    fn OrbitRepresentatives {
        (G: &GroupValue) => {
            let pairs = crate::arith::sorting::sorted(permutations(G)?.orbits().iter().map(|orbit| (orbit.len(), orbit[0] + 1)));
            Value::sequence(pairs.into_iter().map(|(length, point)| Value::tuple(vec![Value::int(length), Value::int(point)])))?
        };
    }

    /// G, its commutator subgroup, the commutator of that with G, and so on while they shrink.
    #[example = "assert [#H : H in LowerCentralSeries(DihedralGroup(4))] eq [8, 2, 1];"]
    fn LowerCentralSeries {
        (G: &GroupValue) => G.faithful().blame(0)?.lower_central_series().into_iter().map(|H| G.lift_subgroup(H)).collect::<Result<Vec<_>>>()?;
    }

    /// The number of steps in which the lower central series reaches the trivial group, or else -1.
    #[example = "assert NilpotencyClass(DihedralGroup(8)) eq 3 and NilpotencyClass(Sym(3)) eq -1;"]
    fn NilpotencyClass {
        (G: &GroupValue) => G.faithful().blame(0)?.lower_central_series().iter().position(|H| H.order().is_one()).map_or(-1, |steps| steps as i64);
    }

    /// Whether the lower central series of a finite group ends in the trivial group.
    #[example = "assert IsNilpotent(DihedralGroup(4)) and not IsNilpotent(Sym(3));"]
    fn IsNilpotent {
        (G: &GroupValue) => G.faithful().blame(0)?.lower_central_series().iter().any(|H| H.order().is_one());
    }

    /// The number of steps in the derived series of a finite group.
    #[example = "assert DerivedLength(Sym(4)) eq 3;"]
    fn DerivedLength {
        (G: &GroupValue) => G.faithful().blame(0)?.derived_series().len() - 1;
    }

    /// Whether a finite group has exactly two normal subgroups.
    #[example = "assert IsSimple(Alt(5)) and not IsSimple(SL(2, 5));"]
    fn IsSimple {
        (G: &GroupValue) => G.faithful().blame(0)?.is_simple()?;
    }

    /// Whether a finite group is a product of cyclic groups of one prime order.
    #[example = "assert IsElementaryAbelian(SylowSubgroup(Alt(4), 2));"]
    fn IsElementaryAbelian {
        (G: &GroupValue) => {
            let group = G.faithful().blame(0)?;
            let exponent = group.generators().iter().fold(Integer::ONE, |all, g| all.lcm(&g.order()));
            (exponent.is_one() || primes::is_prime(&exponent)) && group.derived_subgroup().order().is_one()
        };
    }

    /// Whether H is a maximal subgroup of G.
    #[example = "assert IsMaximal(Sym(4), Alt(4));"]
    fn IsMaximal {
        (G: &GroupValue, H: &GroupValue) => G.faithful().blame(0)?.has_maximal_subgroup(&G.lower_subgroup(H).blame(1)?)?;
    }

    /// Whether two subgroups are conjugate in G, and if so an element that takes the first to the
    /// second.
    #[example = "G := Sym(3); ok, g := IsConjugate(G, Stabilizer(G, 1), Stabilizer(G, 2)); assert ok and 1^g eq 2;"]
    fn IsConjugate {
        (G: &GroupValue, H: &GroupValue, K: &GroupValue) => {
            let x = G.faithful().blame(0)?.conjugating(&G.lower_subgroup(H).blame(1)?, &G.lower_subgroup(K).blame(2)?)?;
            (x.is_some(), x.map(|x| G.lift(&x)).transpose()?)
        };
    }

    /// Whether two finite groups are isomorphic. Groups of equal order must be small enough for
    /// IdentifyGroup.
    #[example = "assert IsIsomorphic(SL(2, 2), Sym(3));"]
    fn IsIsomorphic {
        (G: &GroupValue, H: &GroupValue) => {
            G.order().blame(0)? == H.order().blame(1)? && small::identify(&G.faithful()?, &cx.control)? == small::identify(&H.faithful()?, &cx.control)?
        };
    }

    /// Copies of the permutation group G on blocks that H permutes.
    #[example = "assert #WreathProduct(Sym(2), Sym(3)) eq 48;"]
    fn WreathProduct {
        (G: &GroupValue, H: &GroupValue) => {
            ensure!(G.degree().saturating_mul(H.degree()) <= Perm::MAX_DEGREE, "the degree would pass the limit of {}", Perm::MAX_DEGREE);
            GroupValue::from(permutations(G)?.wreath_product(permutations(H).blame(1)?))
        };
    }
}
