//! A basis of weight vectors in any characteristic, from a torus that the group's coordinates show.
//!
//! Where the equations are homogeneous, scaling the coordinates of the identity gives a torus in the
//! group. Its matrix is a sum of characters times the projections on their weight spaces.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::control::{Control, Result};
use crate::invariants::equations::{AlgebraicAction, Structure};
use crate::invariants::graded::{Gradings, homogeneity};
use crate::linalg::Matrix;
use crate::poly::Elem;

/// The weight vectors as rows, and the action on them, unless the variables are such already.
pub fn rebased(
    action: &AlgebraicAction,
    structure: &Structure,
    control: &Control,
) -> Result<Option<(Matrix<Elem>, AlgebraicAction)>> {
    let (Some(matrix), Some((identity, place))) = (action.matrix(), &structure.identity) else {
        return Ok(None);
    };
    let (ring, field, n) = (action.group().ring(), action.polys().base(), matrix.rows());
    let (equations, m) = (structure.components[*place].easy_basis(control)?, ring.variables());
    let (gradings, mut projections) =
        (Gradings::solving(m, homogeneity(&equations, 0, m)), BTreeMap::new());
    for place in (0..n).cartesian_product(0..n) {
        for part in gradings.parts(std::slice::from_ref(&matrix[place])) {
            let projection = projections.entry(gradings.of_monomial(part.monomial(0)));
            projection.or_insert_with(|| Matrix::zero(field, n, n))[place] =
                ring.value_at(&part, identity).expect("a polynomial");
        }
    }
    let forms = projections
        .values()
        .fold(Matrix::zero(field, 0, n), |all, own| all.stack(&own.row_basis(field)));
    if forms.rows() != n || projections.values().all(|own| own.is_diagonal(field)) {
        return Ok(None);
    }
    let Some(inverse) = forms.inverse(field) else { return Ok(None) };
    let [left, right] = [&forms, &inverse].map(|own| own.map(|c| ring.constant(c.clone())));
    let moved = left.mul(ring, &matrix).mul(ring, &right);
    let action = AlgebraicAction::linear(
        action.polys(),
        action.group(),
        &moved,
        action.kind().clone(),
        control,
    )?;
    Ok(Some((forms, action)))
}
