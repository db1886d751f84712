//! Invariant rings that are polynomial rings.
//!
//! Algebraically independent invariants, as many as there are variables, generate the ring if the
//! Hilbert series is theirs. A non-zero Jacobian determinant at one point proves independence.

use rand::RngExt as _;

use super::LinearAction;
use crate::arith::Ring;
use crate::control::{Control, Result};
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, Elem, Poly, PolyRing};

/// The span of some gradients at a random point.
pub struct Gradients<R: Ring> {
    ring: PolyRing<R>,
    point: Vec<R::Elem>,
    span: Matrix<R::Elem>,
}

impl<R: Ring> Gradients<R> {
    pub fn new(ring: &PolyRing<R>, control: &Control) -> Self {
        let (n, mut rng) = (ring.variables(), control.rng("gradients"));
        let point = (0..n).map(|_| ring.base().int(rng.random_range(0..1 << 30))).collect();
        Gradients { ring: ring.clone(), point, span: Matrix::zero(ring.base(), 0, n) }
    }

    /// Adds the gradient of `f`, and says whether it is independent of those before.
    pub fn insert(&mut self, f: &Poly<R::Elem>) -> bool {
        let (ring, rank) = (&self.ring, self.span.rows());
        let slope = |i| ring.value_at(&ring.derivative(f, i), &self.point).expect("a polynomial");
        let gradient = Matrix::from_fn(1, ring.variables(), |_, i| slope(i));
        self.span = self.span.stack(&gradient).row_basis(ring.base());
        self.span.rows() > rank
    }
}

/// Orbit sums of these degrees with independent gradients, if a short search finds them. For a
/// large monomial reflection group, that is far cheaper than spanning each degree.
pub fn basic_orbit_sums<R: Ring>(
    action: &LinearAction,
    degrees: &[u64],
    mut gradients: Gradients<R>,
    reduce: impl Fn(&AnyPoly) -> Poly<R::Elem>,
) -> Result<Option<Vec<AnyPoly>>> {
    let (n, averager) = (action.variables(), action.averager()?);
    let mut next = |degree: &u64| -> Option<Poly<Elem>> {
        // One variable gives the power sums; equal powers of several, the other invariants of G(m, p, n).
        let powers =
            (0..n).map(|v| (0..n).map(|i| if i == v { *degree as i32 } else { 0 }).collect());
        let even = |size: usize, start: usize| {
            (0..n)
                .map(|i| {
                    if (start..start + size).contains(&i) {
                        (*degree / size as u64) as i32
                    } else {
                        0
                    }
                })
                .collect()
        };
        let sizes = (2..=n).rev().filter(|&size| degree.is_multiple_of(size as u64));
        let products = sizes.flat_map(|size| (0..=n - size).map(move |start| even(size, start)));
        let sums = averager.sums(action.polys(), powers.chain(products));
        sums.map(|(_, sum)| sum).find(|sum| gradients.insert(&reduce(sum)))
    };
    Ok(degrees.iter().map(&mut next).collect())
}
