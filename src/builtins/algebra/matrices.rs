//! Making matrices and vectors, and taking them apart.

use itertools::Itertools;

use crate::builtins::prelude::*;
use crate::interp::{check_size, common_ring, position};
use crate::linalg::Matrix;

/// The ring of the scalars in a sequence of scalars, of rows or of vectors.
fn entry_ring(universe: &Parent) -> Result<AnyRing> {
    match universe {
        Parent::Collections(CollectionKind::Sequence, inner) => entry_ring(inner),
        Parent::Vectors(ring, _) | Parent::Matrices(ring, ..) => Ok(ring.clone()),
        _ => universe.as_ring().ok_or_else(|| {
            Error::new("the entries must lie in a ring; name it as the first argument")
        }),
    }
}

/// Puts the plain vectors in place of the elements of a lattice or a space.
fn plain(entries: &Sequence) -> Result<Sequence> {
    match entries.get(0).and_then(|first| first.underlying()) {
        Some(_) => Sequence::new(
            entries.items().iter().map(|entry| entry.underlying().unwrap_or_else(|| entry.clone())),
        ),
        None => Ok(entries.clone()),
    }
}

/// What is not given of the ring and the size follows from the entries: flat, in rows, or as
/// triples `<i, j, entry>`.
fn matrix(
    ring: Option<&AnyRing>,
    rows: Option<usize>,
    columns: Option<usize>,
    entries: &Sequence,
) -> Result<RingMatrix> {
    let entries = plain(entries)?;
    if let (Parent::Tuples(parents), Some(rows), Some(columns)) =
        (entries.universe(), rows, columns)
    {
        ensure!(parents.len() == 3, "expected triples <i, j, entry>");
        let mut matrix =
            zero(&ring.cloned().map_or_else(|| entry_ring(&parents[2]), Ok)?, rows, columns)?;
        for triple in entries.items() {
            let triple: &[Value] = triple.to()?;
            matrix.entries[(position(&triple[0], rows)?, position(&triple[1], columns)?)] =
                triple[2].coerced_into(&matrix.ring)?;
        }
        return Ok(matrix);
    }
    let ring = ring.cloned().map_or_else(|| entry_ring(entries.universe()), Ok)?;
    let row_length = match (entries.get(0), entries.universe()) {
        (_, Parent::Vectors(_, length) | Parent::Matrices(_, 1, length)) => Some(*length),
        (Some(Value::Sequence(ref row)), _) => Some(row.len()),
        _ => None,
    };
    let Some(columns) = columns.or(row_length).or(entries.is_empty().then_some(0)) else {
        bail!("a flat sequence needs the number of columns: Matrix(n, entries)")
    };
    let rows = rows.unwrap_or(if row_length.is_some() {
        entries.len()
    } else {
        entries.len().div_ceil(columns.max(1))
    });
    Ok(RingMatrix { entries: RingMatrix::coerce(&ring, rows, columns, &entries.into())?, ring })
}

fn zero(ring: &AnyRing, rows: usize, columns: usize) -> Result<RingMatrix> {
    Ok(RingMatrix {
        ring: ring.clone(),
        entries: RingMatrix::coerce(ring, rows, columns, &Value::int(0))?,
    })
}

fn scalar(ring: &AnyRing, n: usize, c: Value) -> Result<Value> {
    Parent::Matrices(ring.clone(), n, n).coerce(&Value::element(ring, c.coerced_into(ring)?))
}

fn vector(ring: Option<&AnyRing>, length: Option<usize>, entries: &Sequence) -> Result<RingVector> {
    let ring = ring.cloned().map_or_else(|| entry_ring(entries.universe()), Ok)?;
    Ok(RingVector {
        entries: RingVector::coerce(
            &ring,
            length.unwrap_or(entries.len()),
            &entries.clone().into(),
        )?,
        ring,
    })
}

fn diagonal(entries: RingVector) -> Result<Value> {
    check_size(entries.entries.len().saturating_pow(2))?;
    Ok(Value::matrix(&entries.ring, Matrix::diagonal(&entries.ring, &entries.entries)))
}

/// A matrix, or a vector as a matrix of one row.
pub struct Rows(pub Rc<RingMatrix>);

impl FromValue<'_> for Rows {
    fn describe() -> String {
        "Matrix".into()
    }

    fn accepts(value: &Value) -> bool {
        Rc::<RingMatrix>::accepts(value) || Rc::<RingVector>::accepts(value)
    }

    fn convert(value: &Value) -> Result<Self> {
        if !Rc::<RingVector>::accepts(value) {
            return value.to().map(Rows);
        }
        let RingVector { ring, entries } = Rc::unwrap_or_clone(value.to()?);
        Ok(Rows(Rc::new(RingMatrix { ring, entries: Matrix::new(1, entries.len(), entries) })))
    }
}

type Join = fn(&AnyRing, &Matrix<Elem>, &Matrix<Elem>) -> Result<Matrix<Elem>>;

/// Combines the matrices from the left, over their common ring.
fn joined(blocks: &[Rows], join: Join) -> Result<RingMatrix> {
    let Some((Rows(first), others)) = blocks.split_first() else {
        bail!("there must be at least one matrix")
    };
    let ring = others
        .iter()
        .try_fold(first.ring.clone(), |ring, block| common_ring(&ring, &block.0.ring))?;
    let entries = others
        .iter()
        .try_fold(first.over(&ring)?, |whole, block| join(&ring, &whole, &block.0.over(&ring)?))?;
    Ok(RingMatrix { ring, entries })
}

const HORIZONTAL: Join = |_, a, b| {
    ensure!(
        a.rows() == b.rows(),
        "cannot put matrices of {} and {} rows side by side",
        a.rows(),
        b.rows()
    );
    Ok(a.augment(b))
};

const VERTICAL: Join = |_, a, b| {
    ensure!(
        a.columns() == b.columns(),
        "cannot stack matrices of {} and {} columns",
        a.columns(),
        b.columns()
    );
    Ok(a.stack(b))
};

const DIAGONAL: Join = |ring, a, b| {
    check_size((a.rows() + b.rows()).saturating_mul(a.columns() + b.columns()))?;
    Ok(a.diagonal_join(ring, b))
};

const TENSOR: Join = |ring, a, b| {
    check_size(a.entries().len().saturating_mul(b.entries().len()))?;
    Ok(a.tensor(ring, b))
};

/// The indices from 0 of `count` places that start at `first`, counted from 1, among `len`.
fn span(first: usize, count: usize, len: usize) -> Result<Vec<usize>> {
    ensure!(
        first >= 1 && (first - 1).saturating_add(count) <= len,
        "{count} places from {first} on do not lie within 1..{len}"
    );
    Ok((first - 1..first - 1 + count).collect())
}

fn places(indices: &[&Value], len: usize) -> Result<Vec<usize>> {
    indices.iter().map(|index| position(index, len)).collect()
}

pub(super) fn select(matrix: &RingMatrix, rows: &[usize], columns: &[usize]) -> Value {
    Value::matrix(
        &matrix.ring,
        Matrix::from_fn(rows.len(), columns.len(), |i, j| {
            matrix.entries[(rows[i], columns[j])].clone()
        }),
    )
}

fn all(len: usize) -> Vec<usize> {
    (0..len).collect()
}

fn insert_block(
    matrix: &mut RingMatrix,
    block: &RingMatrix,
    row: usize,
    column: usize,
) -> Result<()> {
    let block = block.over(&matrix.ring).blame(1)?;
    let (rows, columns) = (
        span(row, block.rows(), matrix.entries.rows())?,
        span(column, block.columns(), matrix.entries.columns())?,
    );
    rows.into_iter()
        .cartesian_product(columns)
        .zip(block.entries())
        .for_each(|(place, entry)| matrix.entries[place] = entry.clone());
    Ok(())
}

fn permutation_matrix(ring: &AnyRing, images: &[&Value]) -> Result<RingMatrix> {
    let (images, mut matrix) =
        (places(images, images.len())?, zero(ring, images.len(), images.len())?);
    ensure!(images.iter().all_unique(), "this is not a permutation: an image appears twice");
    images.into_iter().enumerate().for_each(|place| matrix.entries[place] = ring.one());
    Ok(matrix)
}

fn matrices(ring: AnyRing, rows: usize, columns: usize) -> Result<Value> {
    check_size(rows.saturating_mul(columns))?;
    Ok(Parent::Matrices(ring, rows, columns).to_value())
}

/// The ring and the size of a space of matrices, or of vectors as matrices of one row.
struct Space(AnyRing, usize, usize);

impl FromValue<'_> for Space {
    fn describe() -> String {
        "MatrixSpace".into()
    }

    fn accepts(value: &Value) -> bool {
        matches!(value.downcast(), Some(Parent::Matrices(..) | Parent::Vectors(..)))
    }

    fn convert(value: &Value) -> Result<Self> {
        match value.downcast() {
            Some(Parent::Matrices(ring, rows, columns)) => Ok(Space(ring.clone(), *rows, *columns)),
            Some(Parent::Vectors(ring, length)) => Ok(Space(ring.clone(), 1, *length)),
            _ => bail!("expected a space of matrices or vectors"),
        }
    }
}

builtins! { cx;
    /// The matrix with these entries: row by row in one sequence, as a sequence of rows or vectors,
    /// or as triples <i, j, entry>. The ring R and the size may be left out where they follow.
    #[example = "assert Matrix(Rationals(), 2, 2, [1,2, 3,4]) eq Matrix([[1,2], [3,4]]);"]
    fn Matrix {
        (entries: &Sequence) => matrix(None, None, None, entries).blame(0)?;
        (R: &AnyRing, entries: &Sequence) => matrix(Some(R), None, None, entries).blame(1)?;
        (columns: usize, entries: &Sequence) => matrix(None, None, Some(columns), entries).blame(1)?;
        (R: &AnyRing, columns: usize, entries: &Sequence) => matrix(Some(R), None, Some(columns), entries).blame(2)?;
        (rows: usize, columns: usize, entries: &Sequence) => matrix(None, Some(rows), Some(columns), entries).blame(2)?;
        (R: &AnyRing, rows: usize, columns: usize, entries: &Sequence) => match entries.is_empty() {
            true => zero(R, rows, columns)?,
            false => matrix(Some(R), Some(rows), Some(columns), entries).blame(3)?,
        };
        (M: Rows) => Value::Matrix(M.0);
        (R: &AnyRing, M: Rows) => Value::matrix(R, M.0.over(R).blame(1)?);
    }

    /// The row vector with these entries.
    #[example = "assert Vector([1, 2]) * Matrix(2, [0,1, 1,0]) eq Vector([2, 1]);"]
    fn Vector {
        (entries: &Sequence) => vector(None, None, entries).blame(0)?;
        (R: &AnyRing, entries: &Sequence) => vector(Some(R), None, entries).blame(1)?;
        (n: usize, entries: &Sequence) => vector(None, Some(n), entries).blame(1)?;
        (R: &AnyRing, n: usize, entries: &Sequence) => vector(Some(R), Some(n), entries).blame(2)?;
        (M: Rows) => Value::vector(&M.0.ring, M.0.entries.entries().to_vec());
    }

    /// The matrix of zeros.
    #[example = "assert IsZero(ZeroMatrix(GF(2), 2, 3));"]
    fn ZeroMatrix {
        (R: &AnyRing, rows: usize, columns: usize) => zero(R, rows, columns)?;
    }

    /// The n by n identity matrix.
    #[example = "assert IsOne(IdentityMatrix(Integers(), 3));"]
    fn IdentityMatrix {
        (R: &AnyRing, n: usize) => scalar(R, n, Value::int(1))?;
    }

    /// c times the n by n identity matrix.
    #[example = "assert Trace(ScalarMatrix(3, 1/2)) eq 3/2;"]
    fn ScalarMatrix {
        (n: usize, c: Element) => scalar(&c.ring.clone(), n, c.into_value())?;
        (R: &AnyRing, n: usize, c: Value) => scalar(R, n, c)?;
    }

    /// The square matrix with this diagonal.
    #[example = "assert Determinant(DiagonalMatrix([2, 3])) eq 6;"]
    fn DiagonalMatrix {
        (entries: &Sequence) => diagonal(vector(None, None, entries).blame(0)?)?;
        (R: &AnyRing, entries: &Sequence) => diagonal(vector(Some(R), None, entries).blame(1)?)?;
        (R: &AnyRing, n: usize, entries: &Sequence) => diagonal(vector(Some(R), Some(n), entries).blame(2)?)?;
        (A: Space, entries: &Sequence) => diagonal(vector(Some(&A.0), Some(A.2), entries).blame(1)?)?;
    }

    /// The matrix whose row i has its one in column images[i].
    #[example = "assert Eltseq(PermutationMatrix(Integers(), [2, 3, 1])[1]) eq [0, 1, 0];"]
    fn PermutationMatrix {
        (R: &AnyRing, images: Vec<&Value>) => permutation_matrix(R, &images).blame(1)?;
    }

    /// The ring of the n by n matrices over R.
    #[example = "assert MatrixRing(Integers(), 2)![1,0, 0,1] eq 1;"]
    fn MatrixRing | MatrixAlgebra {
        (R: AnyRing, n: usize) => matrices(R, n, n)?;
    }

    /// The space of the matrices of this size over R.
    #[example = "assert #RMatrixSpace(GF(2), 2, 3) eq 64;"]
    fn RMatrixSpace | KMatrixSpace {
        (R: AnyRing, rows: usize, columns: usize) => matrices(R, rows, columns)?;
    }

    /// The space of all row vectors of length n over R.
    #[example = "V := VectorSpace(GF(3), 2); assert #V eq 9 and V.1 + V.2 eq V![1, 1];"]
    fn RSpace | VectorSpace | KSpace {
        (R: AnyRing, n: usize) => { check_size(n)?; Parent::Vectors(R, n).to_value() };
    }

    /// The number of entries in a row.
    #[example = "assert Degree(MatrixRing(Integers(), 3)) eq 3;"]
    fn Degree {
        (V: Space) => V.2;
        (v: Rows) => v.0.entries.columns();
    }

    /// The dimension of a full space of vectors or matrices.
    #[example = "assert Dimension(MatrixRing(Rationals(), 3)) eq 9;"]
    fn Dimension {
        (V: Space) => V.1 * V.2;
    }

    /// The standard basis of a full space of vectors or matrices.
    #[example = "assert Basis(RSpace(Integers(), 2))[2] eq Vector([0, 1]);"]
    fn Basis {
        (V: &Parent) => {
            let space = V.to_value();
            let count = space.generator_count().blame(0)?;
            check_size(count.saturating_mul(count))?;
            Sequence::within(V.clone(), (1..=count).map(|i| space.generator(&Value::int(i))).collect::<Result<_>>()?)
        };
    }

    /// The ring of the entries.
    #[example = "assert BaseRing(Vector([1/2])) eq Rationals();"]
    fn BaseRing | CoefficientRing | BaseField | CoefficientField {
        (M: Rows) => M.0.ring.clone();
        (V: Space) => V.0;
    }

    /// The matrix or vector with its entries coerced into R.
    #[example = "assert IsZero(ChangeRing(Matrix([[2]]), GF(2)));"]
    fn ChangeRing {
        (M: Rc<RingMatrix>, R: &AnyRing) => Value::matrix(R, M.over(R).blame(0)?);
        (v: Rc<RingVector>, R: &AnyRing) => Value::vector(R, v.over(R).blame(0)?);
    }

    /// The number of rows.
    #[example = "assert Nrows(Matrix([[1, 2]])) eq 1;"]
    fn NumberOfRows | Nrows {
        (M: Rows) => M.0.entries.rows();
    }

    /// The number of columns.
    #[example = "assert Ncols(Matrix([[1, 2]])) eq 2;"]
    fn NumberOfColumns | Ncols {
        (M: Rows) => M.0.entries.columns();
    }

    /// The entries, row by row.
    #[example = "assert Eltseq(Matrix([[1, 2], [3, 4]])) eq [1..4];"]
    fn ElementToSequence | Eltseq {
        (M: Rows) => Value::elements(&M.0.ring, M.0.entries.entries().to_vec());
    }

    /// The rows, as vectors.
    #[example = "assert Rows(Matrix([[1, 2]])) eq [Vector([1, 2])];"]
    fn Rows {
        (M: Rc<RingMatrix>) => Sequence::within(Parent::Vectors(M.ring.clone(), M.entries.columns()), (0..M.entries.rows()).map(|i| M.row(i)).collect());
    }

    /// The rows, as sequences.
    #[example = "assert RowSequence(Matrix([[1], [2]])) eq [[1], [2]];"]
    fn RowSequence {
        (M: Rc<RingMatrix>) => M.entries.iter_rows().map(|row| Value::elements(&M.ring, row.to_vec())).collect_vec();
    }

    /// The entries on the diagonal.
    #[example = "assert Diagonal(Matrix([[1, 2], [3, 4]])) eq [1, 4];"]
    fn Diagonal {
        (M: Rc<RingMatrix>) => Value::elements(&M.ring, (0..M.entries.rows().min(M.entries.columns())).map(|i| M.entries[(i, i)].clone()));
    }

    /// The transpose.
    #[example = "assert Transpose(Matrix([[1, 2]])) eq Matrix([[1], [2]]);"]
    fn Transpose {
        (M: Rows) => Value::matrix(&M.0.ring, M.0.entries.transpose());
    }

    /// The block of p rows and q columns that starts at entry (i, j), or the given rows and columns.
    #[example = "M := Matrix(3, [1..9]); assert Submatrix(M, 2, 2, 1, 2) eq Submatrix(M, [2], [2, 3]);"]
    fn Submatrix | ExtractBlock {
        (M: Rc<RingMatrix>, i: usize, j: usize, p: usize, q: usize) => select(&M, &span(i, p, M.entries.rows())?, &span(j, q, M.entries.columns())?);
        (M: Rc<RingMatrix>, rows: Vec<&Value>, columns: Vec<&Value>)
            => select(&M, &places(&rows, M.entries.rows()).blame(1)?, &places(&columns, M.entries.columns()).blame(2)?);
    }

    /// The first k rows, or k rows from row i on.
    #[example = "assert RowSubmatrix(Matrix(1, [1..3]), 2, 1) eq Matrix([[2]]);"]
    fn RowSubmatrix {
        (M: Rc<RingMatrix>, k: usize) => select(&M, &span(1, k, M.entries.rows())?, &all(M.entries.columns()));
        (M: Rc<RingMatrix>, i: usize, k: usize) => select(&M, &span(i, k, M.entries.rows())?, &all(M.entries.columns()));
    }

    /// The first k columns, or k columns from column j on.
    #[example = "assert ColumnSubmatrix(Matrix(3, [1..3]), 2) eq Matrix([[1, 2]]);"]
    fn ColumnSubmatrix {
        (M: Rc<RingMatrix>, k: usize) => select(&M, &all(M.entries.rows()), &span(1, k, M.entries.columns())?);
        (M: Rc<RingMatrix>, j: usize, k: usize) => select(&M, &all(M.entries.rows()), &span(j, k, M.entries.columns())?);
    }

    /// Writes B into M, with its first entry at (i, j).
    #[example = "M := ZeroMatrix(Integers(), 2, 2); InsertBlock(~M, Matrix([[5]]), 2, 1); assert M[2, 1] eq 5;"]
    fn InsertBlock {
        (M: &mut RingMatrix, B: Rows, i: usize, j: usize) => insert_block(M, &B.0, i, j)?;
        (M: Rc<RingMatrix>, B: Rows, i: usize, j: usize) => { let mut M = Rc::unwrap_or_clone(M); insert_block(&mut M, &B.0, i, j)?; M };
    }

    /// The matrices side by side.
    #[example = "assert HorizontalJoin(Matrix([[1]]), Matrix([[2]])) eq Matrix([[1, 2]]);"]
    fn HorizontalJoin {
        (A: Rows, B: Rows) => joined(&[A, B], HORIZONTAL)?;
        (blocks: Vec<Rows>) => joined(&blocks, HORIZONTAL)?;
        (blocks: &[Value]) => joined(&blocks.iter().map(Value::to).collect::<Result<Vec<_>>>()?, HORIZONTAL)?;
    }

    /// The matrices one above another.
    #[example = "assert VerticalJoin(Matrix([[1]]), Matrix([[2]])) eq Matrix([[1], [2]]);"]
    fn VerticalJoin {
        (A: Rows, B: Rows) => joined(&[A, B], VERTICAL)?;
        (blocks: Vec<Rows>) => joined(&blocks, VERTICAL)?;
        (blocks: &[Value]) => joined(&blocks.iter().map(Value::to).collect::<Result<Vec<_>>>()?, VERTICAL)?;
    }

    /// The block diagonal matrix.
    #[example = "assert DiagonalJoin(Matrix([[1]]), Matrix([[2]])) eq DiagonalMatrix([1, 2]);"]
    fn DiagonalJoin | DirectSum {
        (A: Rows, B: Rows) => joined(&[A, B], DIAGONAL)?;
        (blocks: Vec<Rows>) => joined(&blocks, DIAGONAL)?;
        (blocks: &[Value]) => joined(&blocks.iter().map(Value::to).collect::<Result<Vec<_>>>()?, DIAGONAL)?;
    }

    /// The Kronecker product.
    #[example = "assert TensorProduct(Matrix([[1, 2]]), Matrix([[1, 10]])) eq Matrix([[1, 10, 2, 20]]);"]
    fn TensorProduct | KroneckerProduct {
        (u: Rc<RingVector>, v: Rc<RingVector>) => {
            let rows = [u, v].map(|vector| Value::Vector(vector).to());
            joined(&rows.into_iter().collect::<Result<Vec<_>>>()?, TENSOR)?.row(0)
        };
        (A: Rows, B: Rows) => joined(&[A, B], TENSOR)?;
    }
}
