//! Row and column operations, and matrices of special shapes.

use super::linear_algebra::square;
use super::matrices::Rows;
use crate::builtins::prelude::*;
use crate::interp::{check_size, position};
use crate::linalg::Matrix;

/// An elementary operation, with its rows or columns as the user counts them.
enum Operation<'a> {
    Swap(&'a Value, &'a Value),
    /// Adds a multiple of the first to the second.
    Add(&'a Value, &'a Value, &'a Value),
    Multiply(&'a Value, &'a Value),
    Remove(&'a Value),
}

use Operation::{Add, Multiply, Remove, Swap};

fn on_rows(matrix: &mut RingMatrix, operation: Operation) -> Result<()> {
    let RingMatrix { ring, entries } = matrix;
    let row = {
        let count = entries.rows();
        move |index| position(index, count)
    };
    match operation {
        Swap(i, j) => entries.swap_rows(row(i).blame(1)?, row(j).blame(2)?),
        Add(c, i, j) => {
            let (c, source) =
                (c.coerced_into(ring).blame(1)?, entries.row(row(i).blame(2)?).to_vec());
            entries
                .row_mut(row(j).blame(3)?)
                .iter_mut()
                .zip(&source)
                .for_each(|(a, b)| ring.add_mul(a, &c, b));
        }
        Multiply(c, i) => {
            let c = c.coerced_into(ring).blame(1)?;
            entries.row_mut(row(i).blame(2)?).iter_mut().for_each(|a| *a = ring.mul(a, &c));
        }
        Remove(i) => {
            let i = row(i).blame(1)?;
            let entry = |k, j| entries[(k + usize::from(k >= i), j)].clone();
            *entries = Matrix::from_fn(entries.rows() - 1, entries.columns(), entry);
        }
    }
    Ok(())
}

fn on_columns(matrix: &mut RingMatrix, operation: Operation) -> Result<()> {
    matrix.entries = matrix.entries.transpose();
    let outcome = on_rows(matrix, operation);
    matrix.entries = matrix.entries.transpose();
    outcome
}

fn changed(
    matrix: Rc<RingMatrix>,
    change: fn(&mut RingMatrix, Operation) -> Result<()>,
    operation: Operation,
) -> Result<RingMatrix> {
    let mut matrix = Rc::unwrap_or_clone(matrix);
    change(&mut matrix, operation).map(|()| matrix)
}

/// The determinant without one row and one column.
fn minor(matrix: Rc<RingMatrix>, i: &Value, j: &Value) -> Result<Value> {
    square(&matrix)?;
    let mut rest = changed(matrix, on_rows, Remove(i))?;
    on_columns(&mut rest, Remove(j)).map_err(|error| Error::new(error.message())).blame(2)?;
    Ok(Value::element(&rest.ring, rest.entries.determinant(&rest.ring)))
}

/// A square matrix from the entries of a triangle. `place(n, i, j)` finds an entry, or none for zero.
fn triangular(
    cx: &mut Interp,
    arguments: &[Value],
    place: fn(usize, usize, usize) -> Option<usize>,
) -> Result<Value> {
    let triangle: Rc<RingVector> = cx.call_builtin("Vector", arguments.to_vec())?.to()?;
    let RingVector { ring, entries } = &*triangle;
    let n = (2 * entries.len()).isqrt();
    ensure!(n * (n + 1) / 2 == entries.len(), "{} entries do not fill a triangle", entries.len());
    Ok(Value::matrix(
        ring,
        Matrix::from_fn(n, n, |i, j| {
            place(n, i, j).map_or_else(|| ring.zero(), |k| entries[k].clone())
        }),
    ))
}

fn lower(_: usize, i: usize, j: usize) -> Option<usize> {
    (j <= i).then(|| i * (i + 1) / 2 + j)
}

fn upper(n: usize, i: usize, j: usize) -> Option<usize> {
    (i <= j).then(|| i * n + j - i * (i + 1) / 2)
}

fn symmetric(n: usize, i: usize, j: usize) -> Option<usize> {
    lower(n, i.max(j), i.min(j))
}

fn block_matrix(cx: &mut Interp, rows: impl Iterator<Item = Value>) -> Result<Value> {
    let rows = rows.map(|row| cx.call_builtin("HorizontalJoin", [row])).collect::<Result<_>>()?;
    cx.call_builtin("VerticalJoin", [Value::list(rows)])
}

builtins! { cx;
    /// Exchanges rows i and j.
    #[example = "assert SwapRows(Matrix([[1], [2]]), 1, 2) eq Matrix([[2], [1]]);"]
    fn SwapRows {
        (M: &mut RingMatrix, i: &Value, j: &Value) => on_rows(M, Swap(i, j))?;
        (M: Rc<RingMatrix>, i: &Value, j: &Value) => changed(M, on_rows, Swap(i, j))?;
    }

    /// Exchanges columns i and j.
    #[example = "M := Matrix([[1, 2]]); SwapColumns(~M, 1, 2); assert Eltseq(M) eq [2, 1];"]
    fn SwapColumns {
        (M: &mut RingMatrix, i: &Value, j: &Value) => on_columns(M, Swap(i, j))?;
        (M: Rc<RingMatrix>, i: &Value, j: &Value) => changed(M, on_columns, Swap(i, j))?;
    }

    /// Adds c times row i to row j.
    #[example = "assert Eltseq(AddRow(Matrix([[1], [2]]), 5, 1, 2)) eq [1, 7];"]
    fn AddRow {
        (M: &mut RingMatrix, c: &Value, i: &Value, j: &Value) => on_rows(M, Add(c, i, j))?;
        (M: Rc<RingMatrix>, c: &Value, i: &Value, j: &Value) => changed(M, on_rows, Add(c, i, j))?;
    }

    /// Adds c times column i to column j.
    #[example = "assert Eltseq(AddColumn(Matrix([[1, 2]]), 5, 1, 2)) eq [1, 7];"]
    fn AddColumn {
        (M: &mut RingMatrix, c: &Value, i: &Value, j: &Value) => on_columns(M, Add(c, i, j))?;
        (M: Rc<RingMatrix>, c: &Value, i: &Value, j: &Value) => changed(M, on_columns, Add(c, i, j))?;
    }

    /// Multiplies row i by c.
    #[example = "assert Eltseq(MultiplyRow(Matrix([[1], [2]]), 5, 2)) eq [1, 10];"]
    fn MultiplyRow {
        (M: &mut RingMatrix, c: &Value, i: &Value) => on_rows(M, Multiply(c, i))?;
        (M: Rc<RingMatrix>, c: &Value, i: &Value) => changed(M, on_rows, Multiply(c, i))?;
    }

    /// Multiplies column i by c.
    #[example = "assert Eltseq(MultiplyColumn(Matrix([[1, 2]]), 5, 2)) eq [1, 10];"]
    fn MultiplyColumn {
        (M: &mut RingMatrix, c: &Value, i: &Value) => on_columns(M, Multiply(c, i))?;
        (M: Rc<RingMatrix>, c: &Value, i: &Value) => changed(M, on_columns, Multiply(c, i))?;
    }

    /// Takes out row i.
    #[example = "assert RemoveRow(Matrix([[1], [2]]), 1) eq Matrix([[2]]);"]
    fn RemoveRow {
        (M: &mut RingMatrix, i: &Value) => on_rows(M, Remove(i))?;
        (M: Rc<RingMatrix>, i: &Value) => changed(M, on_rows, Remove(i))?;
    }

    /// Takes out column i.
    #[example = "assert RemoveColumn(Matrix([[1, 2]]), 2) eq Matrix([[1]]);"]
    fn RemoveColumn {
        (M: &mut RingMatrix, i: &Value) => on_columns(M, Remove(i))?;
        (M: Rc<RingMatrix>, i: &Value) => changed(M, on_columns, Remove(i))?;
    }

    /// The determinant of M without row i and column j.
    #[example = "assert Minor(Matrix(2, [1..4]), 1, 2) eq 3;"]
    fn Minor {
        (M: Rc<RingMatrix>, i: &Value, j: &Value) => minor(M, i, j)?;
    }

    /// That minor times (-1)^(i + j).
    #[example = "assert Cofactor(Matrix(2, [1..4]), 1, 2) eq -3;"]
    fn Cofactor {
        (M: Rc<RingMatrix>, i: u32, j: u32) => {
            let sign = Value::int(if i % 2 == j % 2 { 1 } else { -1 });
            crate::interp::binary(Op::Mul, &sign, &minor(M, &Value::int(i), &Value::int(j))?)?
        };
    }

    /// The set of the places of the nonzero entries of a vector.
    #[example = "assert Support(Vector([0, 7, 0])) eq {2};"]
    fn Support {
        (v: Rc<RingVector>) => Set::new(CollectionKind::Set, Parent::Integers, (1..=v.entries.len()).filter(|i| !v.ring.is_zero(&v.entries[i - 1])).map(Value::int))?;
    }

    /// The lower triangular matrix with these entries, row by row. A ring may come first.
    #[example = "assert LowerTriangularMatrix([1, 2, 3]) eq Matrix([[1, 0], [2, 3]]);"]
    fn LowerTriangularMatrix {
        (entries: Value) => triangular(cx, &[entries], lower)?;
        (R: Value, entries: Value) => triangular(cx, &[R, entries], lower)?;
    }

    /// The upper triangular matrix with these entries, row by row. A ring may come first.
    #[example = "assert UpperTriangularMatrix([1..6]) eq Matrix([[1,2,3], [0,4,5], [0,0,6]]);"]
    fn UpperTriangularMatrix {
        (entries: Value) => triangular(cx, &[entries], upper)?;
        (R: Value, entries: Value) => triangular(cx, &[R, entries], upper)?;
    }

    /// The symmetric matrix with this lower triangle, row by row. A ring may come first.
    #[example = "assert SymmetricMatrix([1, 2, 3]) eq Matrix([[1, 2], [2, 3]]);"]
    fn SymmetricMatrix {
        (entries: Value) => triangular(cx, &[entries], symmetric)?;
        (R: Value, entries: Value) => triangular(cx, &[R, entries], symmetric)?;
    }

    /// The matrix with these blocks: m rows of n in one sequence, or a sequence of rows.
    #[example = "assert BlockMatrix(2, 2, [Matrix([[i]]) : i in [1..4]]) eq Matrix(2, [1..4]);"]
    fn BlockMatrix {
        (m: usize, n: usize, blocks: Vec<Rows>) => {
            ensure!(n > 0 && m.checked_mul(n) == Some(blocks.len()), "{} blocks do not fill {m} rows of {n}", blocks.len());
            block_matrix(cx, blocks.chunks(n).map(|row| Value::list(row.iter().map(|block| Value::Matrix(block.0.clone())).collect())))?
        };
        (rows: Vec<Value>) => block_matrix(cx, rows.into_iter())?;
    }

    /// The matrix of multiplication by x modulo a monic univariate polynomial.
    #[example = "f := Polynomial([3, 2, 1]); assert CharacteristicPolynomial(CompanionMatrix(f)) eq f;"]
    fn CompanionMatrix {
        (f: Polynomial) => {
            let ring = f.polys.base();
            ensure!(f.ring.is_univariate(), "expected a univariate polynomial");
            let coefficients = cx.call_builtin("Coefficients", [Value::polynomial(f.ring, f.poly.clone())])?;
            let mut lower = coefficients.iterate()?.map(|c| c.coerced_into(ring)).collect::<Result<Vec<_>>>()?;
            ensure!(lower.pop().is_some_and(|c| ring.is_one(&c)), "the polynomial must be monic");
            let n = lower.len();
            check_size(n.saturating_mul(n))?;
            Value::matrix(ring, Matrix::from_fn(n, n, |i, j| if i + 1 == n { ring.neg(&lower[j]) } else { ring.int((j == i + 1).into()) }))
        };
    }

    /// A uniform matrix over a finite ring.
    #[example = "assert Ncols(RandomMatrix(GF(2), 2, 3)) eq 3;"]
    fn RandomMatrix {
        (R: AnyRing, rows: usize, columns: usize) => {
            check_size(rows.saturating_mul(columns))?;
            cx.call_builtin("Random", [Parent::Matrices(R, rows, columns).to_value()])?
        };
    }
}
