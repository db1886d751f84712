//! A basis of the invariants of one degree.

use itertools::Itertools;

use super::FiniteInvariants;
use super::averaging::orbit_sums;
use super::candidates::Candidates;
use crate::arith::Ring;
use crate::arith::sorting;
use crate::control::limits::MAX_EXPONENT;
use crate::control::{Control, Result};
use crate::invariants::graded::{Evaluator, Grading, lifted_echelon_basis};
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
        let grading = Grading::total(&vec![1; n]);
        let sums = orbit_sums(polys, action.generators(), grading.monomials(&[degree]));
        sums.take(wanted).map(|(_, sum)| polys.normalize(&sum)).collect_vec()
    } else if let Some(spanning) = by_power_sums(ring, degree, wanted, control)? {
        spanning
    } else {
        let pieces = ring.grading().pieces(degree, control)?;
        pieces
            .iter()
            .map(|piece| ring.kernel(piece, control).map(|basis| basis.to_vec()))
            .flatten_ok()
            .try_collect()?
    };
    sorting::sort_by(&mut basis, |f, g| polys.order().cmp(g.monomial(0), f.monomial(0)));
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
    let Some(reduction) = action.reductions(1, control)?.next() else { return Ok(None) };
    let mut candidates = Candidates::new(action, ring.grading(), &reduction, control);
    let mut evaluator = Evaluator::new(action.polys(), Some(reduction), control.rng("samples"));
    let mut basis = Vec::new();
    for (piece, dimension) in ring.dimensions(ring.grading(), degree, control)? {
        let mut space = evaluator.space(dimension.min(wanted - basis.len()), 0, control)?;
        let found = candidates.fill(&mut space, &piece, None, control)?;
        if space.missing() > 0 {
            return Ok(None);
        }
        basis.extend(lifted_echelon_basis(action.polys(), &found, control)?);
    }
    Ok(Some(basis))
}
