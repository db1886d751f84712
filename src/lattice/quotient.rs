//! Quotients of Z^n.

use crate::arith::Integer;
use crate::linalg::Matrix;

/// Z^n modulo the rows of a matrix, as a sum of cyclic groups.
pub struct Cokernel {
    /// The orders of the summands: each divides the next, none is 1, and 0 stands for Z.
    pub moduli: Vec<Integer>,
    /// Row i is the image of unit vector i.
    pub projection: Matrix<Integer>,
    /// Row i is a preimage of generator i.
    pub section: Matrix<Integer>,
}

impl Cokernel {
    pub fn new(relations: &Matrix<Integer>) -> Self {
        let (n, smith) = (relations.columns(), relations.hermite_basis().smith_form());
        let mut moduli = smith.divisors;
        moduli.resize(n, Integer::ZERO);
        moduli.retain(|modulus| !modulus.is_one());
        let (count, skipped) = (moduli.len(), n - moduli.len());
        let inverse = smith.right.hermite_form().1;
        Cokernel {
            moduli,
            projection: smith.right.block((0, skipped), n, count),
            section: inverse.block((skipped, 0), count, n),
        }
    }
}
