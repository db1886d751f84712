//! Short orbits of linear forms, whose power sums are parameters that are cheap to test.

use itertools::Itertools;

use super::{FiniteGroup, LinearAction};
use crate::arith::Ring;
use crate::arith::sorting;
use crate::control::{Control, Result};
use crate::group::orbit;
use crate::poly::{AnyPoly, span};

/// The subgroups of a larger group are not listed.
const MAX_ORDER: u64 = 5040;

/// For a permutation group, the orbits of the sums of variables over the orbits of subgroups, where
/// they are short and span a proper subspace. For a molecule one has the sums of the distances from
/// each atom. Those that span the most come first.
pub fn short_orbits(action: &LinearAction, control: &Control) -> Result<Vec<Vec<AnyPoly>>> {
    let (ring, n) = (action.polys(), action.variables());
    let FiniteGroup::Permutations(group) = action.group() else { return Ok(vec![]) };
    if *group.order() > MAX_ORDER.into() {
        return Ok(vec![]);
    }
    let mut orbits = Vec::new();
    for class in group
        .subgroup_classes(control)?
        .iter()
        .filter(|own| group.order() / own.group.order() <= n.into())
    {
        for points in class.group.orbits() {
            let sum = ring.sum(points.iter().map(|&point| ring.variable(point as usize)));
            let forms = orbit(sum, action.generators(), |f, g| g.apply(ring, f), n)
                .into_iter()
                .flatten()
                .collect_vec();
            let rank = span::independent(ring, &forms).len();
            if 1 < rank
                && rank < n
                && orbits.iter().all(|(_, known): &(_, Vec<_>)| !known.contains(&forms[0]))
            {
                orbits.push((rank, forms));
            }
        }
    }
    sorting::sort_by_key(&mut orbits, |(rank, forms)| (n - rank, forms.len(), forms[0].len()));
    Ok(orbits.into_iter().map(|own| own.1).collect())
}
