//! The action of matrices on the forms of one degree.

use super::{Monomial, MonomialOrder, PolyRing};
use crate::arith::Ring;
use crate::control::{Control, Result};
use crate::linalg::Matrix;

/// A symmetric power of a free module. Its basis is the monomials, in decreasing lex order.
pub struct SymmetricPower<R> {
    polys: PolyRing<R>,
    monomials: Vec<Monomial>,
}

impl<R: Ring> SymmetricPower<R> {
    pub fn new(ring: R, rank: usize, degree: u64, control: &Control) -> Result<Self> {
        let polys = PolyRing::new(ring, MonomialOrder::lex(rank));
        let monomials = polys.monomials_of_degree(degree, control)?;
        Ok(SymmetricPower { polys, monomials })
    }

    pub fn dimension(&self) -> usize {
        self.monomials.len()
    }

    /// The matrix that `matrix` induces. In both, row i is the image of basis vector i.
    pub fn matrix_of(&self, matrix: &Matrix<R::Elem>) -> Matrix<R::Elem> {
        let (polys, mut entries) = (&self.polys, Vec::new());
        for monomial in &self.monomials {
            let image = polys.substitute_linear(&polys.monomial(monomial), matrix);
            entries.extend(self.monomials.iter().map(|m| polys.coefficient(&image, m)));
        }
        Matrix::new(self.dimension(), self.dimension(), entries)
    }
}
