//! The Derksen ideal, and Derksen's algorithm for linearly reductive groups [Der99].

use itertools::Itertools;

use crate::arith::Ring;
use crate::control::{Control, Result};
use crate::groebner::{Ideal, Route, eliminate};
use crate::invariants::equations::AlgebraicAction;
use crate::poly::{AnyPoly, joint_ring, shifted};

/// The ideal of the pairs (x, y) with y in the orbit of x, in grevlex on the x and then the y.
pub fn derksen_ideal(action: &AlgebraicAction, control: &Control) -> Result<Ideal> {
    let (field, m, n) =
        (action.polys().base(), action.group_variables(), action.polys().variables());
    let (all, pairs) = (joint_ring(field, m, 2 * n), joint_ring(field, 0, 2 * n));
    let graph = action
        .polynomial_images()?
        .into_iter()
        .zip(m + n..)
        .map(|(f, y)| all.sub(&all.variable(y), &shifted(&all, &f, 0)));
    let equations = action
        .product()
        .generators()
        .iter()
        .map(|f| shifted(&all, f, 0))
        .chain(graph)
        .collect_vec();
    let free = eliminate(&all, &equations, &(0..m).collect_vec(), Route::Automatic, control)?;
    Ok(Ideal::new(
        &pairs,
        free.iter().map(|f| pairs.collect(f.terms().map(|(e, c)| (&e[m..], c.clone())))).collect(),
    ))
}

/// Minimal generators of the Derksen ideal at y = 0. For a linearly reductive group on affine space
/// that is the ideal of the invariants, and the ring has generators of the same degrees.
pub fn hilbert_ideal(action: &AlgebraicAction, control: &Control) -> Result<Vec<AnyPoly>> {
    let (ring, n) = (action.polys(), action.polys().variables());
    let at_zero = |f: &AnyPoly| {
        ring.collect(
            f.terms()
                .filter(|(e, _)| e[n..].iter().all(|&e| e == 0))
                .map(|(e, c)| (&e[..n], c.clone())),
        )
    };
    let generators = derksen_ideal(action, control)?.generators().iter().map(at_zero).collect_vec();
    let generators = generators
        .iter()
        .flat_map(|f| ring.homogeneous_parts(f))
        .map(|(_, part)| ring.normalize(&part));
    Ideal::new(ring, generators.collect()).minimal_generators(control)
}
