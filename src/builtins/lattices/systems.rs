//! Echelon forms, kernels and linear systems, over a field or Z.

use super::space::kernel_basis;
use super::values::Space;
use crate::builtins::algebra::linear_algebra::square;
use crate::builtins::algebra::matrices::Rows;
use crate::builtins::prelude::*;
use crate::interp::{check_size, common_ring};
use crate::lattice::Scalars;
use crate::linalg::Matrix;

pub fn echelon_form(matrix: &RingMatrix) -> Result<(Value, Value)> {
    let RingMatrix { ring, entries } = matrix;
    let (scalars, rows, columns) =
        (Scalars::new(ring, "an echelon form")?, entries.rows(), entries.columns());
    check_size(rows.saturating_mul(rows))?;
    let both = scalars.basis(&entries.augment(&Matrix::identity(ring, rows)));
    let part = |start, width| Value::matrix(ring, both.block((0, start), rows, width));
    Ok((part(0, columns), part(columns, rows)))
}

fn kernel(ring: &AnyRing, matrix: &Matrix<Elem>) -> Result<Space> {
    Space::spanned(ring, &kernel_basis(ring, matrix)?)
}

/// A solution in the shape of `targets`, and the kernel if that is asked for.
fn solve(
    matrix: &RingMatrix,
    targets: &Value,
    wants_kernel: bool,
) -> Result<Option<(Value, Option<Space>)>> {
    let is_sequence = matches!(targets, Value::Sequence(_));
    let rows = match is_sequence {
        true => {
            let columns = matrix.entries.columns();
            let vectors: Vec<Rc<RingVector>> = targets.to().blame(1)?;
            let ring = vectors.first().map_or(&matrix.ring, |first| &first.ring).clone();
            let entries = RingMatrix::coerce(&ring, vectors.len(), columns, targets).blame(1)?;
            Rc::new(RingMatrix { ring, entries })
        }
        false => targets.to::<Rows>().blame(1)?.0,
    };
    let ring = common_ring(&matrix.ring, &rows.ring)?;
    let scalars = Scalars::new(&ring, "solving a linear system")?;
    let (wanted, given) = (matrix.entries.columns(), rows.entries.columns());
    ensure!(wanted == given, "the matrix has {wanted} columns, but the right side has {given}");
    let entries = matrix.over(&ring)?;
    let Some(x) = scalars.solve(&entries, &rows.over(&ring)?) else { return Ok(None) };
    let x = RingMatrix { ring: ring.clone(), entries: x };
    let solution = match targets {
        _ if is_sequence => Value::sequence((0..x.entries.rows()).map(|i| x.row(i)))?,
        _ if Rc::<RingVector>::accepts(targets) => x.row(0),
        _ => x.into_value(),
    };
    Ok(Some((solution, wants_kernel.then(|| kernel(&ring, &entries)).transpose()?)))
}

builtins! { cx;
    /// The reduced row echelon form E over a field, or the Hermite form over Z, and an invertible
    /// T with T*M = E.
    #[example = "M := Matrix(Rationals(), [[2, 4], [1, 2]]); E, T := EchelonForm(M); assert Eltseq(E) eq [1,2, 0,0] and T*M eq E;"]
    fn EchelonForm {
        (M: Rc<RingMatrix>) => echelon_form(&M)?;
    }

    /// A matrix whose rows are the echelon basis of the x with x*M = 0, over a field or Z.
    #[example = "assert Eltseq(KernelMatrix(Matrix(Rationals(), [[1], [1]]))) eq [1, -1];"]
    fn KernelMatrix | NullspaceMatrix {
        (M: Rc<RingMatrix>) => Value::matrix(&M.ring, kernel_basis(&M.ring, &M.entries)?);
    }

    /// The space of the x with x*M = 0, over a field or Z.
    #[example = "assert Basis(Kernel(Matrix([[2], [3]]))) eq [Vector([3, -2])];"]
    fn Kernel | Nullspace | NullSpace {
        (M: Rc<RingMatrix>) => kernel(&M.ring, &M.entries).blame(0)?;
    }

    /// The space of the x with M*Transpose(x) = 0.
    #[example = "assert Dimension(NullspaceOfTranspose(Matrix([[1, 2, 3]]))) eq 2;"]
    fn NullspaceOfTranspose {
        (M: Rc<RingMatrix>) => kernel(&M.ring, &M.entries.transpose()).blame(0)?;
    }

    /// The span of the rows, over a field or Z.
    #[example = "assert Vector([1, 2]) notin Image(Matrix([[2, 4]]));"]
    fn Image | RowSpace | Rowspace {
        (M: Rc<RingMatrix>) => Space::spanned(&M.ring, &M.entries).blame(0)?;
    }

    /// The space of the x with x*M = e*x.
    #[example = "assert Vector([1, -1]) in Eigenspace(Matrix([[0, 1], [1, 0]]), -1);"]
    fn Eigenspace {
        (M: Rc<RingMatrix>, e: Element) => {
            let (n, e) = (square(&M)?.rows(), e.into_value());
            let ring = match e.coerced_into(&M.ring) {
                Ok(_) => M.ring.clone(),
                Err(_) => common_ring(&M.ring, &e.to::<Element>()?.ring).blame(1)?,
            };
            kernel(&ring, &M.over(&ring)?.sub(&ring, &RingMatrix::coerce(&ring, n, n, &e)?))?
        };
    }

    /// The set of the eigenvalues that lie in the ring of M, each with its multiplicity.
    #[example = "assert Eigenvalues(Matrix([[2, 1], [0, 2]])) eq {<2, 2>};"]
    fn Eigenvalues {
        (M: Rc<RingMatrix>) => {
            let polynomial = cx.call_builtin("CharacteristicPolynomial", vec![Value::Matrix(M)])?;
            Set::new(CollectionKind::Set, Parent::Unknown, cx.call_builtin("Roots", vec![polynomial])?.iterate()?)?
        };
    }

    /// Some x with x*M = w, over a field or Z, for a vector, a sequence of vectors or a matrix w.
    /// A second value, if it is assigned, is the kernel of M.
    #[example = "assert Solution(Matrix([[2, 0], [1, 1]]), Vector([3, 1])) eq Vector([1, 1]);"]
    fn Solution {
        (M: Rc<RingMatrix>, w: &Value) => {
            let Some((x, kernel)) = solve(&M, w, cx.wants_value(2))? else { bail!("the system has no solution") };
            Several([x].into_iter().chain(kernel.map(Value::object)).collect())
        };
    }

    /// Whether x*M = w has a solution over the field or Z, and if so one. A third value, if it is
    /// assigned, is the kernel of M.
    #[example = "assert not IsConsistent(Matrix([[2, 2]]), Vector([1, 1]));"]
    fn IsConsistent {
        (M: Rc<RingMatrix>, w: &Value) => {
            let (x, kernel) = solve(&M, w, cx.wants_value(3))?.unzip();
            (x.is_some(), x, kernel.flatten())
        };
    }
}
