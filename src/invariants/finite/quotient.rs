//! The invariants of a finite group in a subalgebra that it preserves, such as the ring of a normal
//! subgroup.
//!
//! The translates of the generators span a module W, and the subalgebra is a quotient of the
//! polynomials on W. Where the group has averages, every invariant comes from an invariant of W.

use std::sync::Arc;

use itertools::Itertools;

use super::{FiniteGroup, FiniteInvariants, LinearAction};
use crate::arith::Ring;
use crate::control::{Control, Result};
use crate::groebner::ring_of_names;
use crate::group::MatrixGroup;
use crate::invariants::graded::{Evaluator, Locus, Samples, independent_count, minimal_generators};
use crate::invariants::presentation::needed_among;
use crate::invariants::ring::{Certainty, Method};
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyPolyRing, Elem, Reduction, span};

/// A larger module has too many invariants, or shows that the maps generate no finite group.
const MAX_DIMENSION: usize = 200;

/// An echelon basis of W, and the matrix of each map on it.
type Module = (Vec<AnyPoly>, Vec<Matrix<Elem>>);

fn stable_span(
    ring: &AnyPolyRing,
    generators: &[AnyPoly],
    maps: &[Vec<AnyPoly>],
    control: &Control,
) -> Result<Option<Module>> {
    let top = |polys: &[AnyPoly]| polys.iter().filter_map(AnyPoly::total_degree).max().unwrap_or(1);
    let highest = top(generators) * top(&maps.concat()).pow(2);
    let mut basis = span::echelon_basis(ring, generators);
    while basis.len() <= MAX_DIMENSION && top(&basis) <= highest {
        let mut images = Vec::new();
        for (map, f) in maps.iter().cartesian_product(&basis) {
            control.check()?;
            images.push(ring.substitute(f, map));
        }
        let row =
            |f: &AnyPoly| basis.iter().map(|b| ring.coefficient(f, b.monomial(0))).collect_vec();
        let rest = |f: &AnyPoly| {
            ring.sub(f, &ring.sum(basis.iter().zip(row(f)).map(|(b, c)| ring.scale(b, &c))))
        };
        let outside = images.iter().map(rest).filter(|f| !f.is_zero()).unique().collect_vec();
        if outside.is_empty() {
            let matrix = |own: &[AnyPoly]| Matrix::from_rows(basis.len(), own.iter().map(row));
            let matrices = images.chunks(basis.len().max(1)).map(matrix).collect();
            return Ok(Some((basis, matrices)));
        }
        basis = span::echelon_basis(ring, &[basis, outside].concat());
    }
    Ok(None)
}

/// Those of some homogeneous polynomials in the `basis` that are needed to generate, by their values
/// at random points. That spares the others their expansion.
fn needed_at_points(
    ring: &AnyPolyRing,
    basis: &[AnyPoly],
    candidates: Vec<AnyPoly>,
    control: &Control,
) -> Result<Vec<AnyPoly>> {
    let mut rng = control.rng("quotient");
    let reduction = Reduction::random(ring.base(), &[basis, &candidates].concat(), &mut rng);
    let Some(reduction) = reduction else { return Ok(candidates) };
    let (prime, n) = (reduction.field(), ring.variables());
    let reduced = basis
        .iter()
        .filter_map(|f| ring.with_base(prime).convert(f, |c| reduction.of(c)))
        .collect_vec();
    let locus: Locus = Arc::new(move |count, rng| {
        let points = Samples::new(prime, n, rand::SeedableRng::from_rng(rng)).enough_for(count);
        let values = reduced.iter().map(|f| points.values(f)).collect_vec();
        (0..points.count()).map(|k| values.iter().map(|own| own[k]).collect()).collect()
    });
    let names = ring_of_names(ring, basis);
    let evaluator =
        Evaluator::at(&names, reduction, Samples::new(prime, basis.len(), rng).on(Some(locus)));
    let needed = minimal_generators(&names, &candidates, evaluator, control)?;
    Ok(needed.into_iter().map(|k| candidates[k].clone()).collect())
}

/// Minimal generators of what some automorphisms fix in the algebra of the minimal `generators`.
/// Each of the `maps` has the images of the variables. `None` if they act as an infinite group, or
/// as a modular one on an algebra with relations.
pub fn invariants_among(
    ring: &AnyPolyRing,
    generators: &[AnyPoly],
    maps: &[Vec<AnyPoly>],
    control: &Control,
) -> Result<Option<(Vec<AnyPoly>, Certainty)>> {
    let Some((basis, matrices)) = stable_span(ring, generators, maps, control)? else {
        return Ok(None);
    };
    let (field, names) = (ring.base(), ring_of_names(ring, &basis));
    let keeps_degrees = |matrix: &Matrix<Elem>| {
        let mut places = (0..basis.len()).cartesian_product(0..basis.len());
        places.all(|(i, j)| {
            names.weights()[i] == names.weights()[j] || field.is_zero(&matrix[(i, j)])
        })
    };
    let is_graded = basis.iter().all(|f| ring.is_homogeneous(f) && !f.is_constant())
        && matrices.iter().all(keeps_degrees);
    let mut group = MatrixGroup::new(field, basis.len(), vec![])?;
    for matrix in matrices.into_iter().filter(|matrix| !matrix.is_identity(field)) {
        if matrix.inverse(field).is_none() {
            return Ok(None);
        }
        if group.generators().is_empty() || !group.contains(&matrix)? {
            group = MatrixGroup::new(field, basis.len(), [group.generators(), &[matrix]].concat())?;
            if !group.is_finite()? {
                return Ok(None);
            }
        }
    }
    if group.generators().is_empty() {
        return Ok(Some((
            generators.to_vec(),
            Certainty::proved("The rest of the group fixes them"),
        )));
    }
    let (action, is_free) = (
        LinearAction::new(&FiniteGroup::Matrices(group), &names)?,
        basis.len() <= ring.variables()
            && independent_count(ring, &basis, &mut control.rng("independence")) == basis.len(),
    );
    if !is_free && action.is_modular()? {
        return Ok(None);
    }
    let is_linear = basis.iter().all(|f| f.total_degree() == Some(1));
    let inner = if is_linear {
        control.clone()
    } else {
        control.remarking("in the invariants of a subgroup")
    };
    let (found, mut certainty) =
        FiniteInvariants::new(action)?.generators(Method::Default, u64::MAX, &inner)?;
    let parts = |f: &Arc<AnyPoly>| match is_graded {
        true => names.homogeneous_parts(f).into_iter().map(|(_, part)| part).collect(),
        false => vec![AnyPoly::clone(f)],
    };
    let mut candidates = found.iter().flat_map(parts).collect_vec();
    let is_minimal = is_free && candidates.len() == found.len();
    let has_points = is_graded && field.characteristic().is_zero() && !control.is_proving();
    if !is_minimal && has_points {
        candidates = needed_at_points(ring, &basis, candidates, control)?;
    }
    let mut polys = Vec::new();
    for f in &candidates {
        control.check()?;
        polys.push(ring.substitute(f, &basis));
    }
    if !is_minimal {
        certainty = certainty.after_random_choice(control);
        if !has_points {
            polys = needed_among(ring, &polys, control)?;
        }
    }
    Ok(Some((polys, certainty.of("the finite group on their span"))))
}
