//! Positive definite forms F with `g * F * transpose(g) = F`, for a finite group over Z or Q.
//!
//! The two here are proportional if the group is irreducible over the reals, but not in general.
//! Users see both: one as a value, and the other in the generators that are chosen with it.

use super::MatrixGroup;
use crate::arith::{Integer, Rational, Rationals};
use crate::control::Result;
use crate::linalg::Matrix;
use crate::poly::{AnyRing, Elem};

impl MatrixGroup {
    /// The form that comes from the points on which the group acts, so it needs no stabilizer chain.
    pub fn invariant_form(&self) -> Result<Matrix<Rational>> {
        let points = Matrix::from_rows(self.degree(), self.rational_points()?);
        let dual = points.transpose().mul(&Rationals, &points);
        Ok(dual.inverse(&Rationals).expect("the points span the space"))
    }

    /// The primitive multiple of the sum of all `g * transpose(g)`.
    ///
    /// Each element is a product of one representative from each level of a stabilizer chain, so
    /// the sum is taken level by level.
    pub fn averaged_form(&self) -> Result<Matrix<Integer>> {
        let (n, chain) = (self.degree(), self.action()?.perms().chain());
        let entry = |a: &Elem| self.ring().to_rational(a).expect("the group is over Z or Q");
        let mut form = Matrix::identity(&Rationals, n);
        for level in 0..chain.depth() {
            let mut sum = Matrix::zero(&Rationals, n, n);
            for &point in chain.orbit(level) {
                let g = self.matrix(&chain.transversal(level, point))?.map(entry);
                sum = sum.add(&Rationals, &g.congruent(&Rationals, &form));
            }
            form = sum;
        }
        let form = form.clear_denominators().0;
        let content = Integer::content(form.entries());
        Ok(form.map(|a| a / &content))
    }

    pub(super) fn rational_points(&self) -> Result<Vec<Vec<Rational>>> {
        let field = AnyRing::rationals();
        let entry = |a| field.to_rational(a).expect("the group is over Z or Q");
        Ok(self.action()?.points().iter().map(|p| p.iter().map(entry).collect()).collect())
    }
}
