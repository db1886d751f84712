//! Determinants, ranks and the polynomials of a matrix.

use itertools::Itertools;

use super::rings::univariate;
use crate::builtins::prelude::*;
use crate::interp::{check_size, common_ring};
use crate::linalg::Matrix;
use crate::poly::SymmetricPower;

pub fn square(matrix: &RingMatrix) -> Result<&Matrix<Elem>> {
    let entries = &matrix.entries;
    if !entries.is_square() {
        return Err(Error::new(format!(
            "expected a square matrix, found a {} by {} one",
            entries.rows(),
            entries.columns()
        )))
        .blame(0);
    }
    Ok(entries)
}

fn need_field(ring: &AnyRing, what: &str) -> Result<()> {
    ensure!(
        ring.is_field(),
        "{what} over {} is not supported; use ChangeRing to move to a field",
        ring.brief()
    );
    Ok(())
}

/// The field of fractions of the ring, and the matrix over it.
fn over_fractions(
    ring: &AnyRing,
    entries: &Matrix<Elem>,
    what: &str,
) -> Result<(AnyRing, Matrix<Elem>)> {
    let field = ring.fraction_field().unwrap_or_else(|| ring.clone());
    need_field(&field, what)?;
    let entries = RingMatrix { ring: ring.clone(), entries: entries.clone() }.over(&field)?;
    Ok((field, entries))
}

/// The coefficients from the constant up, found over the field of fractions.
pub fn minimal_polynomial(ring: &AnyRing, matrix: &Matrix<Elem>) -> Result<Vec<Elem>> {
    let (field, matrix) = over_fractions(ring, matrix, "a minimal polynomial")?;
    RingVector { entries: matrix.minimal_polynomial(&field), ring: field }.over(ring)
}

/// The minors of size k, by the subsets of rows and of columns in lexicographic order.
fn minors(matrix: &RingMatrix, k: usize) -> Result<Matrix<Elem>> {
    let sizes = [matrix.entries.rows(), matrix.entries.columns()];
    let counts =
        sizes.map(|n| Integer::from(n).binomial(k as u64).to_usize().unwrap_or(usize::MAX));
    check_size(counts[0].max(1).saturating_mul(counts[1].max(1)))?;
    Ok(matrix.entries.exterior_power(&matrix.ring, k))
}

fn symmetric_power(cx: &Interp, matrix: &RingMatrix, degree: u64) -> Result<Value> {
    let power =
        SymmetricPower::new(matrix.ring.clone(), square(matrix)?.rows(), degree, &cx.control)?;
    check_size(power.dimension().saturating_pow(2))?;
    Ok(Value::matrix(&matrix.ring, power.matrix_of(&matrix.entries)))
}

fn inner_product(u: &RingVector, v: &RingVector) -> Result<Value> {
    ensure!(
        u.entries.len() == v.entries.len(),
        "the vectors have lengths {} and {}",
        u.entries.len(),
        v.entries.len()
    );
    let ring = common_ring(&u.ring, &v.ring)?;
    Ok(Value::element(&ring, ring.dot(&u.over(&ring)?, &v.over(&ring)?)))
}

fn is_zero_where(matrix: &RingMatrix, region: fn(usize, usize) -> bool) -> bool {
    let mut places = (0..matrix.entries.rows()).cartesian_product(0..matrix.entries.columns());
    places.all(|(i, j)| !region(i, j) || matrix.ring.is_zero(&matrix.entries[(i, j)]))
}

builtins! { cx;
    /// The determinant.
    #[example = "assert Determinant(Matrix([[1, 2], [3, 4]])) eq -2;"]
    fn Determinant {
        (M: Rc<RingMatrix>) => Value::element(&M.ring, square(&M)?.determinant(&M.ring));
    }

    /// The sum of the diagonal.
    #[example = "assert Trace(Matrix([[1, 2], [3, 4]])) eq 5;"]
    fn Trace {
        (M: Rc<RingMatrix>) => Value::element(&M.ring, square(&M)?.trace(&M.ring));
    }

    /// The rank, over the field of fractions.
    #[example = "assert Rank(Matrix([[1, 2], [2, 4]])) eq 1;"]
    fn Rank {
        (M: Rc<RingMatrix>) => over_fractions(&M.ring, &M.entries, "a rank").map(|(field, entries)| entries.rank(&field))?;
    }

    /// Whether the matrix has an inverse over its ring, and if so the inverse.
    #[example = "assert IsInvertible(Matrix([[1, 1], [0, 1]])) and not IsInvertible(Matrix([[2]]));"]
    fn IsUnit | IsInvertible {
        (M: Rc<RingMatrix>) => {
            let inverse = square(&M)?.inverse(&M.ring).map(|inverse| Value::matrix(&M.ring, inverse));
            (inverse.is_some(), inverse)
        };
    }

    /// Whether the determinant is zero.
    #[example = "assert IsSingular(Matrix([[1, 2], [2, 4]]));"]
    fn IsSingular {
        (M: Rc<RingMatrix>) => M.ring.is_zero(&square(&M)?.determinant(&M.ring));
    }

    /// The adjugate: M times it is the determinant of M.
    #[example = "assert Adjoint(Matrix([[1, 2], [3, 4]])) eq Matrix([[4, -2], [-3, 1]]);"]
    fn Adjoint {
        (M: Rc<RingMatrix>) => Value::matrix(&M.ring, square(&M)?.adjugate(&M.ring));
    }

    /// The k by k minors, by their rows and then their columns in lexicographic order.
    #[example = "assert Minors(Matrix(3, [1..6]), 2) eq [-3, -6, -3];"]
    fn Minors {
        (M: Rc<RingMatrix>, k: usize) => Value::elements(&M.ring, minors(&M, k)?.entries().to_vec());
    }

    /// The matrix of the k by k minors.
    #[example = "assert ExteriorPower(DiagonalMatrix([2, 3, 5]), 2) eq DiagonalMatrix([6, 10, 15]);"]
    fn ExteriorPower {
        (M: Rc<RingMatrix>, k: usize) => Value::matrix(&M.ring, minors(&M, k)?);
    }

    /// The action on the monomials of degree d, in decreasing lex order. Row i is the image of monomial i.
    #[example = "assert SymmetricPower(Matrix([[1, 1], [0, 1]]), 2) eq Matrix([[1,2,1], [0,1,1], [0,0,1]]);"]
    fn SymmetricPower {
        (M: Rc<RingMatrix>, d: u64) => symmetric_power(cx, &M, d)?;
    }

    /// The second symmetric power.
    #[example = "assert SymmetricSquare(DiagonalMatrix([2, 3])) eq DiagonalMatrix([4, 6, 9]);"]
    fn SymmetricSquare {
        (M: Rc<RingMatrix>) => symmetric_power(cx, &M, 2)?;
    }

    /// The second exterior power.
    #[example = "assert ExteriorSquare(DiagonalMatrix([2, 3])) eq Matrix([[6]]);"]
    fn ExteriorSquare {
        (M: Rc<RingMatrix>) => Value::matrix(&M.ring, minors(&M, 2)?);
    }

    /// det(x - M).
    #[example = "assert Coefficients(CharacteristicPolynomial(Matrix([[1, 2], [3, 4]]))) eq [-2, -5, 1];"]
    fn CharacteristicPolynomial {
        (M: Rc<RingMatrix>) => univariate(cx, &M.ring, &square(&M)?.characteristic_polynomial(&M.ring));
    }

    /// The monic polynomial of least degree that vanishes at M.
    #[example = "assert Coefficients(MinimalPolynomial(DiagonalMatrix([1, 1, -1]))) eq [-1, 0, 1];"]
    fn MinimalPolynomial {
        (M: Rc<RingMatrix>) => univariate(cx, &M.ring, &minimal_polynomial(&M.ring, square(&M)?)?);
    }

    /// The standard inner product, also written (u, v).
    #[example = "v := Vector([3, 4]); assert InnerProduct(v, v) eq 25 and (v, v) eq 25;"]
    fn InnerProduct | DotProduct {
        (u: Rc<RingVector>, v: Rc<RingVector>) => inner_product(&u, &v)?;
    }

    /// The inner product of v with itself.
    #[example = "assert Norm(Vector([3, 4])) eq 25;"]
    fn Norm {
        (v: Rc<RingVector>) => inner_product(&v, &v)?;
    }

    /// Whether the matrix equals its transpose.
    #[example = "assert IsSymmetric(Matrix([[1, 2], [2, 1]]));"]
    fn IsSymmetric {
        (M: Rc<RingMatrix>) => M.entries == M.entries.transpose();
    }

    /// Whether all entries off the diagonal are zero.
    #[example = "assert IsDiagonal(DiagonalMatrix([1, 2]));"]
    fn IsDiagonal {
        (M: Rc<RingMatrix>) => is_zero_where(&M, |i, j| i != j);
    }

    /// Whether the matrix is a multiple of the identity.
    #[example = "assert not IsScalar(DiagonalMatrix([1, 2]));"]
    fn IsScalar {
        (M: Rc<RingMatrix>) => is_zero_where(&M, |i, j| i != j) && (0..square(&M)?.rows()).map(|i| &M.entries[(i, i)]).all_equal();
    }

    /// Whether all entries below the diagonal are zero.
    #[example = "assert IsUpperTriangular(Matrix([[1, 2], [0, 1]]));"]
    fn IsUpperTriangular {
        (M: Rc<RingMatrix>) => is_zero_where(&M, |i, j| i > j);
    }

    /// Whether all entries above the diagonal are zero.
    #[example = "assert IsLowerTriangular(Matrix([[1, 0], [2, 1]]));"]
    fn IsLowerTriangular {
        (M: Rc<RingMatrix>) => is_zero_where(&M, |i, j| i < j);
    }
}
