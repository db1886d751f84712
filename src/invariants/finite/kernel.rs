//! The invariants of one degree as the common kernel of all g - 1, over any field.
//!
//! The monomial generators are dealt with first, by orbit sums.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::averaging::orbit_sums;
use crate::arith::Ring;
use crate::control::{Control, Result};
use crate::invariants::Substitution;
use crate::linalg::Matrix;
use crate::poly::span;
use crate::poly::{AnyPoly, AnyPolyRing, Elem, Monomial, Poly, PolyRing, RingKind};

/// A basis of the fixed polynomials in the span of the monomials of one multidegree, in reduced
/// echelon form and in no particular order.
pub fn fixed_polynomials(
    ring: &AnyPolyRing,
    generators: &[Substitution<Elem>],
    piece: Vec<Monomial>,
    control: &Control,
) -> Result<Vec<AnyPoly>> {
    match ring.base().kind() {
        RingKind::Prime(field) => {
            fixed_over_words(&ring.with_base(*field), generators, piece, control)
        }
        RingKind::Galois(field) => {
            fixed_over_words(&ring.with_base(field.clone()), generators, piece, control)
        }
        _ => fixed_over(ring, generators, piece, control),
    }
}

fn fixed_over_words<R: Ring<Elem = u32>>(
    ring: &PolyRing<R>,
    generators: &[Substitution<Elem>],
    piece: Vec<Monomial>,
    control: &Control,
) -> Result<Vec<AnyPoly>> {
    let words = generators.iter().filter_map(|g| g.try_map(|a| Some(a.word()))).collect_vec();
    let basis = fixed_over(ring, &words, piece, control)?;
    Ok(basis.iter().map(|f| f.map_nonzero(|&c| Elem::Word(c))).collect())
}

fn fixed_over<R: Ring>(
    ring: &PolyRing<R>,
    generators: &[Substitution<R::Elem>],
    piece: Vec<Monomial>,
    control: &Control,
) -> Result<Vec<Poly<R::Elem>>> {
    let field = ring.base();
    let (sparse, dense): (Vec<_>, Vec<_>) =
        generators.iter().cloned().partition(Substitution::is_monomial);
    let sums = orbit_sums(ring, &sparse, piece.iter().cloned())
        .map(|(_, sum)| ring.normalize(&sum))
        .collect_vec();
    if dense.is_empty() || sums.is_empty() {
        return Ok(sums);
    }
    let bytes = (piece.len() as f64).powi(2) * 4.0 * size_of::<R::Elem>() as f64;
    control.reserve(bytes, "the linear system for the invariants of this degree")?;
    let places: FxHashMap<_, _> = piece.iter().map(Monomial::as_slice).zip(0..).collect();
    let mut space = Matrix::zero(field, sums.len(), piece.len());
    for (i, sum) in sums.iter().enumerate() {
        sum.terms().for_each(|(m, c)| space[(i, places[m])] = c.clone());
    }
    for g in &dense {
        let images = monomial_images(field, &g.matrix(field), &piece, control)?;
        let moved = space.mul(field, &images).sub(field, &space);
        space = moved.left_kernel(field).mul(field, &space);
    }
    let polys = space.iter_rows().map(|row| ring.collect(piece.iter().zip(row.iter().cloned())));
    Ok(span::echelon_basis(ring, &polys.collect_vec()))
}

/// The matrix of `g` on all monomials of one multidegree. The image of a monomial is that of a
/// divisor times a linear form; the divisors are all taken in one block, so that they too fill a
/// multidegree.
fn monomial_images<R: Ring>(
    field: &R,
    g: &Matrix<R::Elem>,
    monomials: &[Monomial],
    control: &Control,
) -> Result<Matrix<R::Elem>> {
    let places: FxHashMap<_, _> = monomials.iter().zip(0..).collect();
    let shifted = |m: &Monomial, i: usize, by: i32| {
        let mut m = m.clone();
        m[i] += by;
        m
    };
    let Some(first) = monomials[0].iter().position(|&e| e > 0) else {
        return Ok(Matrix::identity(field, 1));
    };
    let divisor = shifted(&monomials[0], first, -1);
    let block =
        (0..g.rows()).filter(|&i| places.contains_key(&shifted(&divisor, i, 1))).collect_vec();
    let split = |m: &Monomial| block.iter().find(|&&i| m[i] > 0).map(|&i| (i, shifted(m, i, -1)));
    let splits = monomials.iter().filter_map(split).collect_vec();
    let lower: indexmap::IndexSet<Monomial> = splits.iter().map(|(_, m)| m.clone()).collect();
    let lower_images = monomial_images(field, g, &lower.iter().cloned().collect_vec(), control)?;
    let targets =
        |&j: &usize| lower.iter().map(|m| places[&shifted(m, j, 1)]).collect::<Vec<usize>>();
    let targets = block.iter().map(targets).collect_vec();
    let mut images = Matrix::zero(field, monomials.len(), monomials.len());
    for (k, (i, divisor)) in splits.iter().enumerate() {
        control.check()?;
        let source = lower_images.row(lower.get_index_of(divisor).expect("it was collected"));
        let row = images.row_mut(k);
        for (&j, targets) in
            block.iter().zip(&targets).filter(|(j, _)| !field.is_zero(&g[(*i, **j)]))
        {
            for (c, &target) in source.iter().zip(targets).filter(|(c, _)| !field.is_zero(c)) {
                field.add_mul(&mut row[target], c, &g[(*i, j)]);
            }
        }
    }
    Ok(images)
}
