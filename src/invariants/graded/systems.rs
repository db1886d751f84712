//! Whether n homogeneous polynomials in n variables vanish together only at the origin.
//!
//! If k of them depend on only k linear forms, the question splits: they must cut out the zeros of
//! those forms, and the others must cut out the origin there. That turns a product of degrees into two
//! small ones.

use itertools::Itertools;

use crate::arith::Ring;
use crate::arith::sorting::Ordered;
use crate::control::{Control, Result};
use crate::groebner::{HilbertNumerator, Incremental};
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyPolyRing, Elem, joint_ring, span};

/// The directions in which a polynomial is constant, as rows. Its degree is below the characteristic.
fn idle_directions(ring: &AnyPolyRing, f: &AnyPoly) -> Matrix<Elem> {
    span::coefficient_matrix(ring, &ring.gradients(std::slice::from_ref(f))[0])
        .0
        .left_kernel(ring.base())
}

/// The polynomials on the span of some rows.
fn restricted(
    ring: &AnyPolyRing,
    polys: &[&AnyPoly],
    rows: &Matrix<Elem>,
) -> (AnyPolyRing, Vec<AnyPoly>) {
    let (small, forms) = (joint_ring(ring.base(), 0, rows.rows()), rows.transpose());
    let polys = polys.iter().map(|f| small.substitute_linear(f, &forms)).collect();
    (small, polys)
}

/// A basis degree by degree, whose Hilbert function must be that of a regular sequence all the way.
fn by_basis(ring: &AnyPolyRing, polys: &[AnyPoly], control: &Control) -> Result<bool> {
    let regular = HilbertNumerator::of_regular_sequence(
        polys.iter().map(|f| ring.degree(f).unwrap_or(0) as u64),
    );
    let mut run = Incremental::new(ring, polys)?;
    while let Some(degree) = run.next_degree() {
        run.complete_to(degree, control)?;
        let leads = run.leading_ideal();
        if leads.has_finite_quotient() {
            return Ok(true);
        }
        let own = leads.hilbert_numerator(ring.weights());
        if !own
            .terms()
            .take_while(|term| term.0 <= degree)
            .eq(regular.terms().take_while(|term| term.0 <= degree))
        {
            return Ok(false);
        }
    }
    Ok(ring.variables() == 0)
}

/// The variables have degree 1, in grevlex.
pub fn is_regular_system(ring: &AnyPolyRing, polys: &[AnyPoly], control: &Control) -> Result<bool> {
    let (field, n, p) = (ring.base(), ring.variables(), ring.characteristic());
    if polys.iter().any(AnyPoly::is_constant) {
        return Ok(false);
    }
    if polys.iter().any(|f| !p.is_zero() && p <= ring.degree(f).unwrap_or(0).into()) {
        return by_basis(ring, polys, control);
    }
    let directions = polys.iter().map(|f| idle_directions(ring, f)).collect_vec();
    for idle in
        directions.iter().filter(|idle| idle.rows() > 0).ordered_by_key(|idle| n - idle.rows())
    {
        control.check()?;
        let is_inside = |k: &usize| directions[*k].stack(idle).rank(field) == directions[*k].rows();
        let [inside, outside] = [true, false]
            .map(|side| (0..n).filter(|k| is_inside(k) == side).map(|k| &polys[k]).collect_vec());
        if inside.len() + idle.rows() > n {
            return Ok(false);
        } else if inside.len() + idle.rows() == n {
            let pivots = idle.clone().echelonize(field);
            let units = Matrix::identity(field, n);
            let across = Matrix::from_rows(
                n,
                (0..n).filter(|k| !pivots.contains(k)).map(|k| units.row(k).to_vec()),
            );
            let [first, second] =
                [restricted(ring, &inside, &across), restricted(ring, &outside, idle)];
            return Ok(is_regular_system(&first.0, &first.1, control)?
                && is_regular_system(&second.0, &second.1, control)?);
        }
    }
    by_basis(ring, polys, control)
}
