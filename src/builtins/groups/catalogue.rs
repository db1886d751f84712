//! Groups by their names and numbers.

use super::construct::{linear, matrix_degree};
use super::value::GroupValue;
use crate::builtins::prelude::*;
use crate::group::{catalogue, shephard_todd};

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

    /// The Mathieu group "M11", "M12", "M22", "M23" or "M24", on that many points.
    #[example = "assert #PermutationGroup(\"M11\") eq 7920;"]
    fn PermutationGroup {
        (name: &str) => GroupValue::from(catalogue::mathieu(name).blame(0)?);
    }

    /// GL(n, K) acting on the points of projective space, for a finite field K or its size.
    #[example = "assert #PGL(2, 5) eq 120 and Degree(PGL(2, 5)) eq 6;"]
    fn ProjectiveGeneralLinearGroup | PGL {
        (n: usize, K: &Value) => GroupValue::from(catalogue::projective(&linear(cx, n, K, false)?)?);
    }

    /// SL(n, K) acting on the points of projective space, for a finite field K or its size.
    #[example = "assert #PSL(3, 2) eq 168;"]
    fn ProjectiveSpecialLinearGroup | PSL {
        (n: usize, K: &Value) => GroupValue::from(catalogue::projective(&linear(cx, n, K, true)?)?);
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
