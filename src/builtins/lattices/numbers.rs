//! Matrices over Z and Q, between values and the engine's types.

use crate::builtins::prelude::*;
use crate::lattice::from_integers;
use crate::linalg::Matrix;

pub fn integer_value(entries: &Matrix<Integer>) -> Value {
    Value::matrix(&AnyRing::integers(), from_integers(entries))
}

pub fn ensure_rational(ring: &AnyRing) -> Result<()> {
    ensure!(
        ring.is_integers() || ring.is_rationals(),
        "expected entries in the integers or the rationals, not in {}",
        ring.brief()
    );
    Ok(())
}

/// An error unless the matrix is over Z or Q.
pub fn rationals(matrix: &RingMatrix) -> Result<Matrix<Rational>> {
    let ring = &matrix.ring;
    ensure_rational(ring)?;
    Ok(matrix.entries.map(|a| ring.to_rational(a).expect("the ring lies in Q")))
}

/// `ring` is Q, or Z for an integer.
pub fn number(ring: &AnyRing, a: &Rational) -> Elem {
    ring.rational(a).expect("the ring holds the number")
}

/// `ring` is Q, or Z for a matrix of integers.
pub fn rational_value(ring: &AnyRing, entries: &Matrix<Rational>) -> Value {
    Value::matrix(ring, entries.map(|a| number(ring, a)))
}

pub fn one_row<E: Clone>(entries: Vec<E>) -> Matrix<E> {
    Matrix::new(1, entries.len(), entries)
}
