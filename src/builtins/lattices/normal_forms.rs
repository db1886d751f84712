//! Hermite and Smith forms, and LLL reduction of matrices.

use super::numbers::{integer_value, rational_value, rationals};
use super::systems::echelon_form;
use crate::arith::{Integers, Rationals};
use crate::builtins::prelude::*;
use crate::interp::check_size;
use crate::lattice::{default_delta, integers, is_positive_definite};
use crate::linalg::Matrix;

/// Also checks that square transforms on both sides fit.
fn over_integers(matrix: &RingMatrix, what: &str) -> Result<Matrix<Integer>> {
    let RingMatrix { ring, entries } = matrix;
    ensure!(
        ring.is_integers(),
        "{what} over {} is not supported, only over the integers",
        ring.brief()
    );
    check_size(entries.rows().max(entries.columns()).saturating_pow(2))?;
    Ok(integers(entries))
}

/// The constant of Lovasz's condition, from the parameter `Delta`.
pub fn delta(given: Option<f64>) -> Result<Rational> {
    let Some(delta) = given else { return Ok(default_delta()) };
    ensure!(delta > 0.25 && delta <= 1.0, "Delta must be above 1/4 and at most 1");
    Ok(Rational::new(((delta * 1e9).round() as i64).into(), 1_000_000_000.into()))
}

fn reduce_gram(gram: &Matrix<Rational>, delta: &Rational) -> Result<(Matrix<Integer>, usize)> {
    ensure!(*gram == gram.transpose(), "a Gram matrix must be symmetric");
    let reduction = gram.clear_denominators().0.semidefinite_lll_transform(delta);
    reduction.ok_or_else(|| Error::new("reducing a form with negative values is not supported"))
}

builtins! { cx;
    /// The Hermite form H of an integer matrix, and a unimodular T with T*M = H. Pivots are
    /// positive, and the entries above a pivot p lie in 0..p-1.
    #[example = "M := Matrix([[2, 3], [4, 1]]); H, T := HermiteForm(M); assert Eltseq(H) eq [2,3, 0,5] and T*M eq H;"]
    fn HermiteForm {
        (M: Rc<RingMatrix>) => echelon_form(&M).blame(0)?;
    }

    /// The Smith form S of an integer matrix, and unimodular P and Q with P*M*Q = S.
    #[example = "M := DiagonalMatrix([2, 3]); S, P, Q := SmithForm(M); assert Diagonal(S) eq [1, 6] and P*M*Q eq S;"]
    fn SmithForm {
        (M: Rc<RingMatrix>) => {
            let smith = over_integers(&M, "a Smith form").blame(0)?.smith_form();
            let mut form = Matrix::zero(&Integers, M.entries.rows(), M.entries.columns());
            smith.divisors.into_iter().enumerate().for_each(|(i, d)| form[(i, i)] = d);
            (integer_value(&form), integer_value(&smith.left), integer_value(&smith.right))
        };
    }

    /// The nonzero entries of the Smith form of an integer matrix.
    #[example = "assert ElementaryDivisors(DiagonalMatrix([4, 0, 6])) eq [2, 12];"]
    fn ElementaryDivisors {
        (M: Rc<RingMatrix>) => over_integers(&M, "a Smith form").blame(0)?.elementary_divisors();
    }

    /// A basis of the integer points in the rational span of the rows of an integer matrix.
    #[example = "assert Saturation(Matrix([[2, 4]])) eq Matrix([[1, 2]]);"]
    fn Saturation {
        (M: Rc<RingMatrix>) => integer_value(&over_integers(&M, "a saturation").blame(0)?.saturation());
    }

    /// A matrix B over Z or Q whose nonzero rows come first and are an LLL-reduced basis of the
    /// lattice of the rows of M; a unimodular T with T*M = B; and the rank. Delta is 3/4 by default.
    #[example = "assert LLL(Matrix([[1, 0], [100, 1]])) eq 1;"]
    fn LLL {
        (M: Rc<RingMatrix>; Delta: Option<f64> = None, Proof: bool = true) => {
            let rows = rationals(&M).blame(0)?;
            check_size(rows.rows().saturating_pow(2))?;
            let (transform, rank) = reduce_gram(&rows.mul(&Rationals, &rows.transpose()), &delta(Delta)?)?;
            (rational_value(&M.ring, &transform.to_rationals().mul(&Rationals, &rows)), integer_value(&transform), rank)
        };
    }

    /// The LLL-reduced form G of a positive semidefinite Gram matrix F, a unimodular T with
    /// T*F*Transpose(T) = G, and the rank.
    #[example = "assert LLLGram(Matrix([[1, 5], [5, 26]])) eq 1;"]
    fn LLLGram {
        (F: Rc<RingMatrix>; Delta: Option<f64> = None, Proof: bool = true) => {
            let gram = rationals(&F).blame(0)?;
            let (transform, rank) = reduce_gram(&gram, &delta(Delta)?).blame(0)?;
            (rational_value(&F.ring, &transform.to_rationals().congruent(&Rationals, &gram)), integer_value(&transform), rank)
        };
    }

    /// Whether a matrix over Z or Q is symmetric and positive definite.
    #[example = "assert not IsPositiveDefinite(Matrix([[1, 2], [2, 1]]));"]
    fn IsPositiveDefinite {
        (F: Rc<RingMatrix>) => is_positive_definite(&rationals(&F).blame(0)?);
    }
}
