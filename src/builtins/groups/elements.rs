//! What can be asked of an element of a group.

use itertools::Itertools;

use super::member::point;
use super::value::GroupElement;
use crate::builtins::prelude::*;
use crate::group::{MatrixGroup, Perm};
use crate::linalg::Matrix;

/// An element of a permutation group, as a parameter.
struct Permutation<'a>(&'a Perm);

impl<'a> FromValue<'a> for Permutation<'a> {
    fn describe() -> String {
        "Permutation".into()
    }

    fn accepts(value: &Value) -> bool {
        Permutation::convert(value).is_ok()
    }

    fn convert(value: &'a Value) -> Result<Self> {
        let g = value.downcast().and_then(GroupElement::permutation);
        g.map(Permutation).ok_or_else(|| Error::new("expected a permutation"))
    }
}

fn points_where(g: &Perm, is_fixed: bool) -> Result<Set> {
    let points = (0..g.degree() as u32).filter(|&point| (g.image(point) == point) == is_fixed);
    Set::new(CollectionKind::Set, Parent::Integers, points.map(|point| Value::int(point + 1)))
}

fn cyclic_group(g: &RingMatrix) -> Result<MatrixGroup> {
    ensure!(g.entries.is_square(), "the matrix is not square");
    MatrixGroup::new(&g.ring, g.entries.rows(), vec![g.entries.clone()])
        .map_err(|_| Error::new(format!("the matrix is not invertible over {}", g.ring.brief())))
}

fn matrix_order(g: &RingMatrix) -> Result<Integer> {
    let group = cyclic_group(g)?;
    ensure!(group.is_finite()?, "the matrix has infinite order");
    Ok(group.order()?)
}

builtins! { cx;
    /// The order of a permutation or of an invertible matrix.
    #[example = "assert Order(Sym(5)!(1,2)(3,4,5)) eq 6 and Order(Matrix([[0, 1], [-1, 0]])) eq 4;"]
    fn Order {
        (g: Permutation) => g.0.order();
        (g: Rc<RingMatrix>) => matrix_order(&g).blame(0)?;
    }

    /// Whether some power of an invertible matrix is the identity, and if so the order.
    #[example = "assert not HasFiniteOrder(Matrix([[1, 1], [0, 1]]));"]
    fn HasFiniteOrder {
        (g: Rc<RingMatrix>) => {
            let group = cyclic_group(&g).blame(0)?;
            let is_finite = group.is_finite()?;
            (is_finite, is_finite.then(|| group.order()).transpose()?)
        };
    }

    /// Whether g is the neutral element of its group.
    #[example = "assert IsIdentity(Sym(3).2^2);"]
    fn IsIdentity | IsId {
        (g: &GroupElement) => g.is_identity();
    }

    /// The inverse of an element of a group.
    #[example = "assert Inverse(Sym(3)!(1,2,3)) eq Sym(3)!(1,3,2);"]
    fn Inverse {
        (g: &GroupElement) => g.group.element(g.member.inverse());
    }

    /// The commutator g^-1 * h^-1 * g * h, also written (g, h).
    #[example = "G := Sym(3); assert Commutator(G.1, G.2) eq G.1 and (G.1, G.1) eq Id(G);"]
    fn Commutator {
        (g: &GroupElement, h: &Value) => {
            let (group, g, h) = g.beside(h).blame(1)?;
            group.element(g.inverse().mul(&g.conjugate(&h)))
        };
    }

    /// The images of 1..n under a permutation.
    #[example = "assert Eltseq(Sym(3)!(1,2)) eq [2, 1, 3];"]
    fn ElementToSequence | Eltseq {
        (g: Permutation) => g.0.images().iter().map(|point| point + 1).collect_vec();
    }

    /// The sign of a permutation.
    #[example = "assert Sign(Sym(3)!(1,2)) eq -1;"]
    fn Sign {
        (g: Permutation) => if g.0.is_even() { 1 } else { -1 };
    }

    /// Whether a permutation is even.
    #[example = "assert IsEven(Sym(3)!(1,2,3));"]
    fn IsEven {
        (g: Permutation) => g.0.is_even();
    }

    /// Whether a permutation is odd.
    #[example = "assert IsOdd(Sym(3)!(1,2));"]
    fn IsOdd {
        (g: Permutation) => !g.0.is_even();
    }

    /// The pairs of a cycle length and the number of such cycles, longest first.
    #[example = "assert CycleStructure(Sym(5)!(1,2)(3,4)) eq [<2, 2>, <1, 1>];"]
    fn CycleStructure {
        (g: Permutation) => g.0.cycle_type().into_iter().dedup_with_count()
            .map(|(count, length)| Value::tuple(vec![Value::int(length), Value::int(count)])).collect_vec();
    }

    /// The matrix over R whose row i has its 1 in column i^g.
    #[example = "assert PermutationMatrix(Integers(), Sym(3)!(1,2,3))[1, 2] eq 1;"]
    fn PermutationMatrix {
        (R: &AnyRing, g: Permutation) => {
            let n = g.0.degree();
            crate::interp::check_size(n * n)?;
            Value::matrix(R, Matrix::from_fn(n, n, |i, j| R.int(i64::from(g.0.images()[i] as usize == j))))
        };
    }

    /// The set of the points that a permutation moves.
    #[example = "assert Support(Sym(4)!(1,3)) eq {1, 3};"]
    fn Support {
        (g: Permutation) => points_where(g.0, false)?;
    }

    /// The number of points that a permutation moves.
    #[example = "assert Degree(Sym(4)!(1,3)) eq 2;"]
    fn Degree {
        (g: Permutation) => g.0.cycle_type().into_iter().filter(|&length| length > 1).sum::<usize>();
    }

    /// The set of the points that a permutation fixes.
    #[example = "assert Fix(Sym(4)!(1,3)) eq {2, 4};"]
    fn Fix {
        (g: Permutation) => points_where(g.0, true)?;
    }

    /// The cycles as indexed sets, by their least points; also those of length 1.
    #[example = "assert CycleDecomposition(Sym(3)!(1,3)) eq [{@ 1, 3 @}, {@ 2 @}];"]
    fn CycleDecomposition {
        (g: Permutation) => {
            let as_set = |cycle: Vec<u32>| Set::new(CollectionKind::IndexedSet, Parent::Integers, cycle.into_iter().map(|x| Value::int(x + 1)));
            g.0.cycles().into_iter().map(as_set).collect::<Result<Vec<_>>>()?
        };
    }

    /// The indexed set of x, x^g, x^(g^2), and so on.
    #[example = "assert Setseq(Cycle(Sym(4)!(1,3,2), 3)) eq [3, 2, 1];"]
    fn Cycle {
        (g: Permutation, x: &Value) => {
            let start = point(x, g.0.degree()).blame(1)?;
            let points = std::iter::successors(Some(start), |&point| Some(g.0.image(point)).filter(|&next| next != start));
            Set::new(CollectionKind::IndexedSet, Parent::Integers, points.map(|point| Value::int(point + 1)))?
        };
    }
}
