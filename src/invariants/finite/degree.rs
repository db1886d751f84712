//! A basis of the invariants of one degree.

use itertools::Itertools;

use super::FiniteInvariants;
use super::averaging::orbit_sums;
use super::candidates::{Candidates, sparse_first};
use super::kernel::fixed_polynomials;
use crate::arith::Ring;
use crate::control::limits::MAX_EXPONENT;
use crate::control::{Control, Result};
use crate::invariants::samples::Samples;
use crate::linalg::modp::RowSpace;
use crate::poly::span;
use crate::poly::{AnyPoly, Elem, Monomial, monomial};

/// Up to `wanted` independent invariants, monic and by decreasing leading monomial. All of them
/// are in reduced echelon form.
pub fn invariants_of_degree(
    ring: &FiniteInvariants,
    degree: u64,
    wanted: Option<usize>,
    control: &Control,
) -> Result<Vec<AnyPoly>> {
    let action = ring.action();
    let (polys, n) = (action.polys(), action.variables());
    if degree > MAX_EXPONENT as u64 {
        return Err(monomial::exponent_too_large());
    }
    if wanted.is_none() || !action.is_monomial() {
        let term = size_of::<Monomial>() + size_of::<Elem>() + 8 * n;
        let bytes = monomial::count_of_degree(n, degree) * term as f64;
        control.reserve(bytes, &format!("the space of invariants of degree {degree}"))?;
    }
    let wanted = wanted.unwrap_or(usize::MAX);
    let mut basis = if degree == 0 {
        vec![polys.one()]
    } else if action.is_monomial() {
        let sums = orbit_sums(polys, action.generators(), sparse_first(n, degree));
        sums.take(wanted).map(|(_, sum)| polys.normalize(&sum)).collect_vec()
    } else if let Some(spanning) = by_power_sums(ring, degree, wanted, control)? {
        span::echelon_basis(polys, &spanning)
    } else {
        fixed_polynomials(action, degree, control)?
    };
    basis.sort_by(|f, g| polys.order().cmp(g.monomial(0), f.monomial(0)));
    basis.truncate(wanted);
    Ok(basis)
}

/// In characteristic 0, as many independent invariants as Molien's series promises.
fn by_power_sums(
    ring: &FiniteInvariants,
    degree: u64,
    wanted: usize,
    control: &Control,
) -> Result<Option<Vec<AnyPoly>>> {
    let action = ring.action();
    let Some(reduction) = action.reductions(control)?.next() else { return Ok(None) };
    let dimension = ring.molien_series(control)?.dimension(degree).min(wanted);
    let mut samples = Samples::new(reduction.field(), action.variables(), control.rng("samples"));
    samples.grow_for(dimension);
    let mut space = RowSpace::new(reduction.field().p(), samples.columns());
    let mut candidates = Candidates::new(action, &reduction, control);
    candidates.fill((&mut space, &samples), (degree, dimension), None, control)
}
