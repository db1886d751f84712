//! Groups by their names and numbers.

use super::construct::{linear, matrix_degree};
use super::value::GroupValue;
use crate::builtins::prelude::*;
use crate::group::{catalogue, shephard_todd, small};
use crate::rep::finite::point_groups::PointGroup;

builtins! { cx;
    /// The transitive group of degree n, at most 12, with the number k of the standard list.
    #[example = "assert #TransitiveGroup(5, 3) eq 20;"]
    fn TransitiveGroup {
        (n: usize, k: usize) => {
            catalogue::transitive_count(n).blame(0)?;
            GroupValue::from(catalogue::transitive(n, k).blame(1)?)
        };
    }

    /// All transitive groups of degree n, at most 12, up to conjugacy.
    #[example = "assert [#G : G in TransitiveGroups(3)] eq [3, 6];"]
    fn TransitiveGroups {
        (n: usize) => (1..=catalogue::transitive_count(n).blame(0)?)
            .map(|k| Ok(GroupValue::from(catalogue::transitive(n, k)?))).collect::<Result<Vec<_>>>()?;
    }

    /// The number of transitive groups of degree n, at most 12, up to conjugacy.
    #[example = "assert NumberOfTransitiveGroups(6) eq 16;"]
    fn NumberOfTransitiveGroups {
        (n: usize) => catalogue::transitive_count(n).blame(0)?;
    }

    /// The group of order n, at most 127, with the number k in the library of Besche, Eick and
    /// O'Brien, as a permutation group.
    #[example = "assert #SmallGroup(8, 4) eq 8 and NumberOfClasses(SmallGroup(8, 4)) eq 5;"]
    fn SmallGroup {
        (n: usize, k: usize) => {
            small::count(n).blame(0)?;
            GroupValue::from(small::group(n, k).blame(1)?)
        };
    }

    /// All groups of order n, at most 127, up to isomorphism.
    #[example = "assert [IsAbelian(G) : G in SmallGroups(6)] eq [false, true];"]
    fn SmallGroups {
        (n: usize) => (1..=small::count(n).blame(0)?).map(|k| Ok(GroupValue::from(small::group(n, k)?))).collect::<Result<Vec<_>>>()?;
    }

    /// The number of groups of order n, at most 127, up to isomorphism.
    #[example = "assert NumberOfSmallGroups(16) eq 14;"]
    fn NumberOfSmallGroups {
        (n: usize) => small::count(n).blame(0)?;
    }

    /// The order and the number of the SmallGroup that is isomorphic to G.
    #[example = "assert IdentifyGroup(Alt(4)) eq <12, 3>;"]
    fn IdentifyGroup {
        (G: &GroupValue) => {
            let (order, number) = small::identify(&G.faithful().blame(0)?, &cx.control).blame(0)?;
            Value::tuple(vec![Value::int(order), Value::int(number)])
        };
    }

    /// The point group with a symbol of Schoenflies, such as "C2v", "D6h", "S4", "Td" or "Ih", in
    /// Cartesian coordinates over Q or a cyclotomic field. The main axis is z; a perpendicular twofold
    /// axis is x, and a vertical mirror is the plane xz. The cubic groups have twofold or fourfold axes
    /// along the coordinates. The icosahedral ones have a second fivefold axis in the plane xz, and so
    /// the twofold axis y.
    #[example = "assert #PointGroup(\"D3d\") eq 12;"]
    fn PointGroup {
        (symbol: &str) => GroupValue::from(PointGroup::named(symbol).blame(0)?.group()?);
    }

    /// The permutations of the like atoms of a formula, such as "A4B2" or "CH4", on the distances
    /// (1,2), (1,3), ..., (2,3), ... between its atoms.
    #[example = "G := MolecularPermutationGroup(\"H2O\"); assert #G eq 2 and Degree(G) eq 3;"]
    fn MolecularPermutationGroup {
        (formula: &str) => GroupValue::from(catalogue::molecular(formula).blame(0)?);
    }

    /// The Mathieu group "M11", "M12", "M22", "M23" or "M24", on that many points.
    #[example = "assert #PermutationGroup(\"M11\") eq 7920;"]
    fn PermutationGroup {
        (name: &str) => GroupValue::from(catalogue::mathieu(name).blame(0)?);
    }

    /// GL(n, K) acting on the points of projective space, for a finite field K or its size.
    #[example = "assert #PGL(2, 5) eq 120 and Degree(PGL(2, 5)) eq 6;"]
    fn ProjectiveGeneralLinearGroup | PGL {
        (n: usize, K: &Value) => GroupValue::from(catalogue::projective(&linear(cx, n, K, false)?, false)?);
    }

    /// SL(n, K) acting on the points of projective space, for a finite field K or its size.
    #[example = "assert #PSL(3, 2) eq 168;"]
    fn ProjectiveSpecialLinearGroup | PSL {
        (n: usize, K: &Value) => GroupValue::from(catalogue::projective(&linear(cx, n, K, true)?, false)?);
    }

    /// The complex reflection group with the number k, from 4 to 37, or the monomial group
    /// G(m, p, n). Its generators are reflections, over Q or a cyclotomic field.
    #[example = "assert #ShephardTodd(4) eq 24 and #ShephardTodd(4, 2, 2) eq 16;"]
    fn ShephardTodd {
        (k: usize) => GroupValue::from(shephard_todd::exceptional(k).blame(0)?);
        (m: u32, p: u32, n: usize) => {
            crate::interp::check_size(n.saturating_pow(3)).blame(2)?;
            GroupValue::from(shephard_todd::imprimitive(m, p, matrix_degree(n).blame(2)?)?)
        };
    }
}
