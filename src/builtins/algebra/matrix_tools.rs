//! Ranges and rearrangements of a matrix, tests of its powers, and random unimodular matrices.

use rand::RngExt;

use crate::builtins::prelude::*;
use crate::interp::{check_size, position};
use crate::linalg::Matrix;

/// The places from `first` to `last`, which may be one less for none.
fn range(first: usize, last: usize, len: usize) -> Result<Vec<usize>> {
    ensure!(
        first >= 1 && first - 1 <= last && last <= len,
        "the range {first}..{last} does not lie in 1..{len}"
    );
    Ok((first - 1..last).collect())
}

fn select(matrix: &RingMatrix, rows: Option<Vec<usize>>, columns: Option<Vec<usize>>) -> Value {
    let rows = rows.unwrap_or_else(|| (0..matrix.entries.rows()).collect());
    super::matrices::select(
        matrix,
        &rows,
        &columns.unwrap_or_else(|| (0..matrix.entries.columns()).collect()),
    )
}

fn without(index: &Value, len: usize) -> Result<Option<Vec<usize>>> {
    let place = position(index, len)?;
    Ok(Some((0..len).filter(|&other| other != place).collect()))
}

fn square(matrix: &RingMatrix) -> Result<&Matrix<Elem>> {
    ensure!(matrix.entries.is_square(), "the matrix must be square");
    Ok(&matrix.entries)
}

/// A product of random elementary matrices, and with `has_sign` of a reflection half of the time.
fn random_unimodular(
    cx: &mut Interp,
    n: usize,
    bound: u32,
    factors: usize,
    has_sign: bool,
) -> Result<Value> {
    ensure!(n > 0 && bound > 0, "the size and the bound must be positive");
    check_size(n.saturating_mul(n))?;
    let ring = AnyRing::integers();
    let mut matrix = Matrix::identity(&ring, n);
    matrix[(0, 0)] = ring.int(if has_sign && cx.rng.random() { -1 } else { 1 });
    for _ in 0..if n > 1 { factors } else { 0 } {
        cx.control.check()?;
        let (i, step) = (cx.rng.random_range(0..n), cx.rng.random_range(1..n));
        let (c, source) =
            (cx.rng.random_range(-i64::from(bound)..=bound.into()), matrix.row(i).to_vec());
        ring.add_multiple(matrix.row_mut((i + step) % n), &ring.int(c), &source);
    }
    Ok(Value::matrix(&ring, matrix))
}

builtins! { cx;
    /// The block from entry (i, j) to entry (r, c).
    #[example = "assert SubmatrixRange(Matrix(2, [1..4]), 2, 1, 2, 2) eq Matrix([[3, 4]]);"]
    fn SubmatrixRange | ExtractBlockRange {
        (M: Rc<RingMatrix>, i: usize, j: usize, r: usize, c: usize) => select(&M, Some(range(i, r, M.entries.rows())?), Some(range(j, c, M.entries.columns())?));
    }

    /// The rows from i to j.
    #[example = "assert RowSubmatrixRange(Matrix(2, [1..4]), 2, 2) eq Matrix([[3, 4]]);"]
    fn RowSubmatrixRange {
        (M: Rc<RingMatrix>, i: usize, j: usize) => select(&M, Some(range(i, j, M.entries.rows())?), None);
    }

    /// The columns from i to j.
    #[example = "assert ColumnSubmatrixRange(Matrix(2, [1..4]), 2, 2) eq Matrix([[2], [4]]);"]
    fn ColumnSubmatrixRange {
        (M: Rc<RingMatrix>, i: usize, j: usize) => select(&M, None, Some(range(i, j, M.entries.columns())?));
    }

    /// The matrix with its rows in reverse order.
    #[example = "assert ReverseRows(Matrix(1, [1, 2])) eq Matrix(1, [2, 1]);"]
    fn ReverseRows {
        (M: Rc<RingMatrix>) => select(&M, Some((0..M.entries.rows()).rev().collect()), None);
    }

    /// The matrix with its columns in reverse order.
    #[example = "assert ReverseColumns(Matrix([[1, 2]])) eq Matrix([[2, 1]]);"]
    fn ReverseColumns {
        (M: Rc<RingMatrix>) => select(&M, None, Some((0..M.entries.columns()).rev().collect()));
    }

    /// The matrix without row i and column j.
    #[example = "assert RemoveRowColumn(Matrix(2, [1..4]), 1, 2) eq Matrix([[3]]);"]
    fn RemoveRowColumn {
        (M: Rc<RingMatrix>, i: &Value, j: &Value) => select(&M, without(i, M.entries.rows()).blame(1)?, without(j, M.entries.columns()).blame(2)?);
    }

    /// The matrix without its zero rows.
    #[example = "assert RemoveZeroRows(Matrix(1, [0, 2])) eq Matrix([[2]]);"]
    fn RemoveZeroRows {
        (M: Rc<RingMatrix>) => select(&M, Some((0..M.entries.rows()).filter(|&i| M.entries.row(i).iter().any(|a| !M.ring.is_zero(a))).collect()), None);
    }

    /// The number of entries of a matrix or a vector that are not zero.
    #[example = "assert Weight(Vector([1, 0, 2])) eq 2;"]
    fn NumberOfNonZeroEntries | Weight {
        (M: Rc<RingMatrix>) => M.entries.entries().iter().filter(|a| !M.ring.is_zero(a)).count();
        (v: Rc<RingVector>) => v.entries.iter().filter(|a| !v.ring.is_zero(a)).count();
    }

    /// The vector over its first non-zero entry, in a field.
    #[example = "assert Normalize(Vector(Rationals(), [0, 2, 4])) eq Vector([0, 1, 2]);"]
    fn Normalize | Normalise {
        (v: Rc<RingVector>) => {
            let unit = v.entries.iter().find(|a| !v.ring.is_zero(a)).map_or_else(|| v.ring.one(), |a| v.ring.normalizing_unit(a));
            Value::vector(&v.ring, v.entries.iter().map(|a| v.ring.mul(a, &unit)).collect())
        };
    }

    /// The least common denominator of the entries of a matrix.
    #[example = "assert Denominator(Matrix([[1/2, 1/3]])) eq 6;"]
    fn Denominator {
        (M: Rc<RingMatrix>) => {
            let all = M.entries.entries().iter().map(|c| cx.call_builtin("Denominator", [Value::element(&M.ring, c.clone())]));
            let all = Value::sequence(all.collect::<Result<Vec<_>>>()?)?;
            cx.call_builtin("Lcm", [all])?
        };
    }

    /// Whether some power of a square matrix over a domain is zero.
    #[example = "assert IsNilpotent(Matrix([[0, 1], [0, 0]]));"]
    fn IsNilpotent {
        (M: Rc<RingMatrix>) => {
            ensure!(M.ring.is_domain(), "the entries must lie in a domain");
            square(&M).blame(0)?.pow(&M.ring, &M.entries.rows().into()).entries().iter().all(|a| M.ring.is_zero(a))
        };
    }

    /// Whether a square matrix equals its square.
    #[example = "assert IsIdempotent(Matrix([[1, 1], [0, 0]]));"]
    fn IsIdempotent {
        (M: Rc<RingMatrix>) => square(&M).blame(0)?.mul(&M.ring, &M.entries) == M.entries;
    }

    /// The Factorization of the characteristic polynomial.
    #[example = "assert #FactoredCharacteristicPolynomial(Matrix([[0, 1], [1, 0]])) eq 2;"]
    fn FactoredCharacteristicPolynomial {
        (M: Rc<RingMatrix>) => cx.call_builtin("CharacteristicPolynomial", [Value::Matrix(M)]).and_then(|f| cx.call_builtin("Factorization", [f]))?;
    }

    /// A product of l random elementary integer matrices of size n, whose entries are at most k in
    /// size.
    #[example = "assert Determinant(RandomSLnZ(3, 5, 10)) eq 1;"]
    fn RandomSLnZ {
        (n: usize, k: u32, l: usize) => random_unimodular(cx, n, k, l, false)?;
    }

    /// As RandomSLnZ, with the determinant 1 or -1.
    #[example = "assert Abs(Determinant(RandomGLnZ(3, 5, 10))) eq 1;"]
    fn RandomGLnZ {
        (n: usize, k: u32, l: usize) => random_unimodular(cx, n, k, l, true)?;
    }
}
