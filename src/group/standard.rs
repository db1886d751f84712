//! The standard families of permutation groups.

use super::{Perm, PermGroup};
use crate::arith::Integer;

/// The cycle through the points `start..end`.
fn cycle(degree: usize, start: usize, end: usize) -> Perm {
    let next = |i| if i + 1 == end { start } else { i + 1 };
    Perm::from_fn(degree, |i| if (start..end).contains(&i) { next(i) } else { i })
}

pub fn symmetric(n: usize) -> PermGroup {
    let generators = match n {
        0 | 1 => vec![],
        2 => vec![cycle(n, 0, 2)],
        _ => vec![cycle(n, 0, n), cycle(n, 0, 2)],
    };
    PermGroup::with_order(n, generators, Integer::factorial(n as u64))
}

pub fn alternating(n: usize) -> PermGroup {
    let generators = match n {
        0..3 => return PermGroup::new(n, vec![]),
        3 => vec![cycle(n, 0, 3)],
        _ if n % 2 == 1 => vec![cycle(n, 2, n), cycle(n, 0, 3)],
        _ => vec![cycle(n, 0, 2).mul(&cycle(n, 2, n)), cycle(n, 0, 3)],
    };
    PermGroup::with_order(n, generators, Integer::factorial(n as u64) / Integer::from(2))
}

pub fn cyclic(n: usize) -> PermGroup {
    PermGroup::with_order(n, vec![cycle(n, 0, n)], n.into())
}

/// The symmetries of a polygon with `n >= 3` corners.
pub fn dihedral(n: usize) -> PermGroup {
    PermGroup::with_order(n, vec![cycle(n, 0, n), Perm::from_fn(n, |i| n - 1 - i)], (2 * n).into())
}
