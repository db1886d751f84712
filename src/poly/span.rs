//! Linear algebra on lists of polynomials over a field.

use rustc_hash::FxHashMap;

use crate::arith::{Ring, sorting};
use crate::linalg::Matrix;
use crate::poly::{Exponent, Poly, PolyRing};

/// One row for each polynomial, and the monomials of the columns, largest first.
pub fn coefficient_matrix<'a, R: Ring>(
    ring: &PolyRing<R>,
    polys: &'a [Poly<R::Elem>],
) -> (Matrix<R::Elem>, Vec<&'a [Exponent]>) {
    let mut columns: FxHashMap<_, _> =
        polys.iter().flat_map(Poly::monomials).map(|m| (m, 0)).collect();
    let monomials = sorting::sorted_by(columns.keys().copied(), |a, b| ring.order().cmp(b, a));
    columns.extend(monomials.iter().copied().zip(0..));
    let mut matrix = Matrix::zero(ring.base(), polys.len(), monomials.len());
    for (i, f) in polys.iter().enumerate() {
        f.terms().for_each(|(m, c)| matrix[(i, columns[m])] = c.clone());
    }
    (matrix, monomials)
}

/// The places of the polynomials that are independent of all before them.
pub fn independent<R: Ring>(ring: &PolyRing<R>, polys: &[Poly<R::Elem>]) -> Vec<usize> {
    coefficient_matrix(ring, polys).0.transpose().echelonize(ring.base())
}

/// The reduced echelon basis of the span, by decreasing leading monomial.
pub fn echelon_basis<R: Ring>(ring: &PolyRing<R>, polys: &[Poly<R::Elem>]) -> Vec<Poly<R::Elem>> {
    let (matrix, monomials) = coefficient_matrix(ring, polys);
    let poly = |row: &[R::Elem]| ring.collect(monomials.iter().zip(row.iter().cloned()));
    matrix.row_basis(ring.base()).iter_rows().map(poly).collect()
}

/// The coefficients of `f` on a reduced echelon basis, if it lies in the span.
pub fn coordinates<R: Ring>(
    ring: &PolyRing<R>,
    basis: &[Poly<R::Elem>],
    f: &Poly<R::Elem>,
) -> Option<Vec<R::Elem>> {
    let entries: Vec<_> = basis.iter().map(|g| ring.coefficient(f, g.monomial(0))).collect();
    (ring.sum(basis.iter().zip(&entries).map(|(g, c)| ring.scale(g, c))) == *f).then_some(entries)
}
