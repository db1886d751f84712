//! Gordan's algorithm, for the pieces in which a sum of binary forms can have generators.
//!
//! Split the forms in two. Each joint covariant is a sum of transvectants (U, V)_r, where U and V are
//! monomials in the generating covariants of either side. If both factor so that r can be shared
//! among the factors, the transvectant is a product, up to transvectants of lower index [GY03,
//! chapter VI]. So only the minimal solutions of an equation in the orders count. As in [Oli17],
//! relations leave few monomials to try. No transvectant is formed: the search spans their pieces.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::families::highest_order;
use super::monomials::StandardMonomials;
use super::setting::{Setting, Target};
use crate::arith::Integer;
use crate::control::{Control, Result};
use crate::invariants::graded::Multidegree;
use crate::lattice::hilbert_basis;
use crate::linalg::Matrix;

/// No proof finishes for the covariants of a single form of higher order.
const MAX_ORDER: u64 = 8;
/// For the invariants of so few variables, a system of parameters is as quick.
const FEW_VARIABLES: u64 = 8;

/// How often each order occurs in U and in V, and the order of the transvectant.
struct Solution {
    counts: [Vec<u32>; 2],
    order: u64,
}

/// The order of each block, if the method suits them.
fn orders(setting: &Setting, place: usize) -> Option<Vec<u64>> {
    if setting.blocks.iter().any(|block| block.len() != 1) {
        return None;
    }
    let orders = setting.leaves().map(|leaf| leaf.highest[place] as u64).collect_vec();
    let forms = (0..orders.len()).filter(|&b| !setting.is_type_block(b)).map(|b| orders[b]);
    let is_large = forms.clone().map(|n| n + 1).sum::<u64>() > FEW_VARIABLES;
    let suits = forms.clone().count() > 1
        && forms.clone().all(|n| (1..=MAX_ORDER).contains(&n))
        && (is_large || setting.target == Target::HighestWeights);
    suits.then_some(orders)
}

/// The minimal solutions of `order(U) = r + u` and `order(V) = r + v`. For invariants, u = v = 0.
fn minimal_solutions(
    orders: [&[u64]; 2],
    has_order: bool,
    control: &Control,
) -> Result<Vec<Solution>> {
    let left = orders[0].iter().map(|&n| [n as i64, 0]);
    let right = orders[1].iter().map(|&n| [0, n as i64]);
    let rest = [[-1, -1], [-1, 0], [0, -1]].into_iter().take(if has_order { 3 } else { 1 });
    let rows = left.chain(right).chain(rest).map(|row| row.map(Integer::from).to_vec());
    let solution = |all: Vec<u32>| {
        let (left, all) = all.split_at(orders[0].len());
        let (right, rest) = all.split_at(orders[1].len());
        let order = rest[1..].iter().map(|&n| u64::from(n)).sum();
        Solution { counts: [left.to_vec(), right.to_vec()], order }
    };
    Ok(hilbert_basis(&Matrix::from_rows(2, rows), control)?.into_iter().map(solution).collect())
}

/// Some pieces outside which there is no generator, if the method suits the module and is in reach.
pub fn possible_pieces(
    setting: &Setting,
    control: &Control,
) -> Result<Option<BTreeSet<Multidegree>>> {
    let Some(place) = setting.binary_label() else { return Ok(None) };
    let Some(orders) = orders(setting, place) else { return Ok(None) };
    let all = 0..orders.len();
    let largest = all.clone().max_by_key(|&b| orders[b]).expect("there are forms");
    let is_left = |&b: &usize| match setting.target {
        Target::Linear(_) => setting.is_type_block(b),
        _ => b == largest,
    };
    let blocks = <[Vec<usize>; 2]>::from(all.partition(is_left));
    let own = |side: usize| blocks[side].iter().map(|&b| orders[b]).collect_vec();
    let control = &control.remarking("for Gordan's algorithm");
    let Some(mut right) = StandardMonomials::new(&own(1), control)? else { return Ok(None) };
    let has_order = setting.target == Target::HighestWeights;
    let labels = if has_order { setting.datum().labels() } else { vec![] };
    let piece = |parts: [&[u64]; 2], order: u64| {
        let mut piece = vec![0; orders.len()];
        for (blocks, degrees) in blocks.iter().zip(parts) {
            blocks.iter().zip(degrees).for_each(|(&b, &d)| piece[b] = d);
        }
        piece.extend(labels.iter().map(|&own| if own == place { order } else { 0 }));
        piece
    };
    let mut pieces: BTreeSet<_> = right.invariants().map(|d| piece([&[], d], 0)).collect();
    if matches!(setting.target, Target::Linear(_)) {
        for (k, order) in own(0).into_iter().enumerate() {
            let unit = (0..blocks[0].len()).map(|j| u64::from(j == k)).collect_vec();
            let Some(degrees) = right.of_order(order, control)? else { return Ok(None) };
            pieces.extend(degrees.iter().map(|d| piece([&unit, d], 0)));
        }
        return Ok(Some(pieces));
    }
    let Some(mut left) = StandardMonomials::new(&own(0), control)? else { return Ok(None) };
    pieces.extend(left.invariants().map(|d| piece([d, &[]], 0)));
    let limit = highest_order(setting).expect("they are binary forms") as u64;
    for Solution { counts, order } in
        minimal_solutions([left.orders(), right.orders()], has_order, control)?
    {
        if order > limit {
            continue;
        }
        let Some(lefts) = left.with_counts(&counts[0], control)? else { return Ok(None) };
        if lefts.is_empty() {
            continue;
        }
        let Some(rights) = right.with_counts(&counts[1], control)? else { return Ok(None) };
        pieces.extend(lefts.iter().cartesian_product(&rights).map(|(d, e)| piece([d, e], order)));
    }
    Ok(Some(pieces))
}
