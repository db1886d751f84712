//! Diagonalizable groups, whose invariants are monomials in eigenvectors.
//!
//! The group multiplies each eigenvector by a character. The relations among those are binomials,
//! whose exponents span the lattice of the invariant monomials.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::lie::{LieAlgebra, classes, conjugated};
use super::splitting::{Attempt, Splitting, done};
use crate::arith::{Integer, Ring};
use crate::control::{Control, Result};
use crate::groebner::{Ideal, RingMap};
use crate::invariants::equations::AlgebraicAction;
use crate::lattice::lattice_monoid;
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, Elem, Monomial, joint_ring, monomial};

/// The matrix that belongs to each monomial in the group's variables.
fn coefficient_matrices(
    action: &AlgebraicAction,
    matrix: &Matrix<AnyPoly>,
) -> (Vec<Monomial>, Vec<Matrix<Elem>>) {
    let (field, n, mut all) = (action.polys().base(), matrix.rows(), BTreeMap::new());
    for place in (0..n).cartesian_product(0..n) {
        for (m, c) in matrix[place].terms() {
            all.entry(Monomial::from(m)).or_insert_with(|| Matrix::zero(field, n, n))[place] =
                c.clone();
        }
    }
    all.into_iter().unzip()
}

/// Common eigenvectors of commuting matrices, and the matrices on them.
type Diagonalization = (Matrix<Elem>, Vec<Matrix<Elem>>);

fn diagonalize(
    matrices: &[Matrix<Elem>],
    blocks: &[Vec<usize>],
    splitting: &Splitting,
    control: &Control,
) -> Result<Attempt<Diagonalization>> {
    let (field, n) = (&splitting.field, blocks.iter().map(Vec::len).sum());
    let mut matrices = matrices.iter().map(|x| x.map(|c| splitting.include(c))).collect_vec();
    let mut forms = Matrix::identity(field, n);
    while let Some(next) = matrices.iter().find(|x| !x.is_diagonal(field)) {
        let diagonals = matrices.iter().filter(|x| x.is_diagonal(field)).collect_vec();
        let change = done!(splitting.eigenvectors(next, &classes(&diagonals, blocks), control)?);
        (forms, matrices) = (change.mul(field, &forms), conjugated(field, &matrices, &change));
    }
    Ok(Attempt::Done((forms, matrices)))
}

/// Minimal generators, if a linear group is diagonalizable. `group` is its radical ideal.
pub fn diagonal_generators(
    action: &AlgebraicAction,
    group: impl FnOnce() -> Result<Option<Ideal>>,
    control: &Control,
) -> Result<Option<Vec<AnyPoly>>> {
    let (polys, n) = (action.polys(), action.polys().variables());
    let Some(matrix) = action.matrix() else { return Ok(None) };
    let (monomials, matrices) = coefficient_matrices(action, &matrix);
    if !(LieAlgebra { field: polys.base().clone(), variables: n, basis: matrices.clone() })
        .is_abelian()
    {
        return Ok(None);
    }
    let found = Splitting::find(polys.base(), |splitting| {
        diagonalize(&matrices, &action.blocks(), splitting, control)
    })?;
    let Some((splitting, (forms, diagonals))) = found else { return Ok(None) };
    let Some(group) = group()? else { return Ok(None) };
    let (functions, names) = (splitting.ring(group.ring()), joint_ring(&splitting.field, 0, n));
    let group =
        Ideal::new(&functions, group.generators().iter().map(|f| splitting.poly(f)).collect());
    let character = |i: usize| {
        functions.collect(monomials.iter().zip(diagonals.iter().map(|x| x[(i, i)].clone())))
    };
    let relations =
        RingMap::new(&names, &group, &(0..n).map(character).collect_vec()).kernel(control)?;
    let mut exponents = Vec::new();
    for f in relations.generators() {
        // Any other relation shows that the maps form no group.
        if f.len() != 2
            || !splitting.field.is_zero(&splitting.field.sum(f.coefficients().iter().cloned()))
        {
            return Ok(None);
        }
        exponents.push(
            f.monomial(0).iter().zip(f.monomial(1)).map(|(a, b)| Integer::from(a - b)).collect(),
        );
    }
    let (ring, mut generators) = (splitting.ring(polys), Vec::new());
    for powers in lattice_monoid(&Matrix::from_rows(n, exponents), control)? {
        control.check()?;
        let powers = powers.iter().map(|&e| monomial::checked(e.into())).collect_vec();
        generators.push(ring.substitute_linear(&ring.monomial(&powers), &forms));
    }
    splitting.descend(polys, generators, control).map(Some)
}
