//! Making lattices, and what can be asked of them.

use super::normal_forms::delta;
use super::numbers::{integer_value, number, rational_value, rationals};
use super::values::LatticeValue;
use crate::arith::Rationals;
use crate::builtins::prelude::*;
use crate::interp::check_size;
use crate::lattice::Lattice;
use crate::linalg::Matrix;

fn standard(degree: usize) -> Result<Lattice> {
    check_size(degree.saturating_mul(degree))?;
    Ok(Lattice::standard(Matrix::identity(&Rationals, degree))?)
}

/// The rows of a matrix, or of a flat sequence cut into rows of length `n`.
fn cut(n: usize, entries: Vec<Rational>) -> Result<Matrix<Rational>> {
    ensure!(
        n > 0 && entries.len().is_multiple_of(n),
        "{} entries do not make rows of length {n}",
        entries.len()
    );
    Ok(Matrix::new(entries.len() / n, n, entries))
}

fn construct(
    rows: Matrix<Rational>,
    form: Option<&RingMatrix>,
    is_basis: bool,
) -> Result<LatticeValue> {
    let space = match form {
        Some(form) => Lattice::standard(rationals(form).blame(1)?).blame(1)?,
        None => standard(rows.columns())?,
    };
    let (length, degree) = (rows.columns(), space.degree());
    ensure!(
        length == degree,
        "the vectors have length {length}, but the inner product has degree {degree}"
    );
    let keeps_rows = is_basis || rows.is_identity(&Rationals);
    Ok(if keeps_rows { space.with_basis(rows).blame(0)? } else { space.spanned_by(&rows) }.into())
}

/// A Gram matrix from all its entries, or from its lower triangle.
fn gram_matrix(n: usize, entries: Vec<Rational>) -> Result<Matrix<Rational>> {
    check_size(n.saturating_mul(n))?;
    if entries.len() == n * n {
        return Ok(Matrix::new(n, n, entries));
    }
    ensure!(entries.len() == n * (n + 1) / 2, "expected {} or {} entries", n * n, n * (n + 1) / 2);
    Ok(Matrix::from_fn(n, n, |i, j| entries[i.max(j) * (i.max(j) + 1) / 2 + i.min(j)].clone()))
}

fn root_lattice(name: &str, n: usize) -> Result<Lattice> {
    check_size(n.saturating_add(1).saturating_pow(2))?;
    Ok(Lattice::of_roots(name, n)?)
}

/// A lattice, and its inclusion in another if that is wanted.
fn with_inclusion(
    cx: &Interp,
    result: &LatticeValue,
    from: &LatticeValue,
    to: &LatticeValue,
) -> (LatticeValue, Option<Map>) {
    let inclusion = || Map::inclusion(from.clone().into_value(), to.clone().into_value());
    (result.clone(), cx.wants_value(2).then(inclusion))
}

fn scalar(lattice: &LatticeValue, a: &Rational) -> Value {
    Value::element(lattice.ring(), number(lattice.ring(), a))
}

fn short_vectors(lattice: &LatticeValue, lower: &Rational, upper: &Rational) -> Result<Vec<Value>> {
    let pair = |(v, norm): (Vec<Rational>, Rational)| {
        Value::tuple(vec![lattice.element(&v), scalar(lattice, &norm)])
    };
    Ok(lattice.short_vectors(lower, upper)?.into_iter().map(pair).collect())
}

builtins! { cx;
    /// The lattice that the rows of X generate, over Z or Q, with the inner product F. Its basis
    /// is LLL-reduced, unless X is the identity. Also a root lattice, such as `Lattice("E", 8)`.
    #[example = "assert Determinant(Lattice(Matrix([[2, 0], [0, 2], [1, 1]]))) eq 4;"]
    fn Lattice {
        (X: Rc<RingMatrix>) => construct(rationals(&X).blame(0)?, None, false)?;
        (X: Rc<RingMatrix>, F: Rc<RingMatrix>) => construct(rationals(&X).blame(0)?, Some(&F), false)?;
        (n: usize, entries: Vec<Rational>) => construct(cut(n, entries).blame(1)?, None, false)?;
        (name: &str, n: usize) => LatticeValue::from(root_lattice(name, n)?);
    }

    /// The lattice whose basis is the rows of B, with the inner product F.
    #[example = "assert Eltseq(LatticeWithBasis(Matrix([[1, 0], [9, 1]])).2) eq [9, 1];"]
    fn LatticeWithBasis {
        (B: Rc<RingMatrix>) => construct(rationals(&B).blame(0)?, None, true)?;
        (B: Rc<RingMatrix>, F: Rc<RingMatrix>) => construct(rationals(&B).blame(0)?, Some(&F), true)?;
        (n: usize, entries: Vec<Rational>) => construct(cut(n, entries).blame(1)?, None, true)?;
    }

    /// Z^n with a positive definite inner product: a matrix, its entries or its lower triangle.
    #[example = "assert Determinant(LatticeWithGram(2, [2, -1, 2])) eq 3;"]
    fn LatticeWithGram {
        (F: Rc<RingMatrix>) => LatticeValue::from(Lattice::standard(rationals(&F).blame(0)?).blame(0)?);
        (n: usize, entries: Vec<Rational>) => LatticeValue::from(Lattice::standard(gram_matrix(n, entries).blame(1)?).blame(1)?);
    }

    /// Z^n with the standard inner product.
    #[example = "assert KissingNumber(StandardLattice(3)) eq 6;"]
    fn StandardLattice {
        (n: usize) => LatticeValue::from(standard(n).blame(0)?);
    }

    /// Z^n with the Gram matrix of L as its inner product.
    #[example = "assert Degree(CoordinateLattice(Lattice(\"A\", 2))) eq 2;"]
    fn CoordinateLattice {
        (L: &LatticeValue) => LatticeValue::from(Lattice::standard(L.gram())?);
    }

    /// L with its inner product multiplied by a positive number.
    #[example = "assert Minimum(ScaledLattice(StandardLattice(2), 3)) eq 3;"]
    fn ScaledLattice {
        (L: &LatticeValue, c: Rational) => LatticeValue::from(Lattice::standard(L.form().scale(&Rationals, &c)).blame(1)?.with_basis(L.basis().clone())?);
    }

    /// The sublattice generated by vectors, lattices and collections of them. A second value, if
    /// it is assigned, is the inclusion.
    #[example = "L := StandardLattice(2); assert Index(L, sub<L | [1, 1], [1, -1]>) eq 2;"]
    fn "sub<>" {
        (L: &LatticeValue, generators: Rest) => {
            let sublattice = L.spanned_by(&L.members(generators.0)?).into();
            with_inclusion(cx, &sublattice, &sublattice, L)
        };
    }

    /// The lattice generated by L and further vectors of its ambient space. A second value, if it
    /// is assigned, is the inclusion of L.
    #[example = "L := StandardLattice(2); assert Index(ext<L | [1/2, 1/2]>, L) eq 2;"]
    fn "ext<>" {
        (L: &LatticeValue, generators: Rest) => {
            let extension = L.spanned_by(&L.basis().stack(&L.vectors(generators.0)?)).into();
            with_inclusion(cx, &extension, L, &extension)
        };
    }

    /// The quotient by a sublattice, as an abelian group, and the map onto it.
    #[example = "L := StandardLattice(2); A, f := quo<L | [2, 0], [0, 3]>; assert #A eq 6 and Order(f(L.1)) eq 2;"]
    fn "quo<>" {
        (L: &LatticeValue, generators: Rest) => L.quotient(&L.members(generators.0)?)?;
    }

    /// The dual lattice, with a reduced basis. Unless `Rescale` is false, it is rescaled so that
    /// its Gram matrix is integral and primitive.
    #[example = "L := Lattice(\"A\", 2); assert Index(Dual(L : Rescale := false), L) eq 3;"]
    fn Dual {
        (L: &LatticeValue; Rescale: bool = true) => {
            let dual = if Rescale { L.dual().rescaled()? } else { L.dual() };
            LatticeValue::from(dual.reduced(&delta(None)?).0)
        };
    }

    /// The dual lattice, not rescaled, with the basis that is dual to that of L.
    #[example = "L := Lattice(\"A\", 2); assert GramMatrix(DualBasisLattice(L))*GramMatrix(L) eq 1;"]
    fn DualBasisLattice {
        (L: &LatticeValue) => LatticeValue::from(L.dual());
    }

    /// For an integral lattice: its dual modulo itself, that dual, and the map onto the quotient.
    #[example = "assert Invariants(DualQuotient(Lattice(\"D\", 4))) eq [2, 2];"]
    fn DualQuotient {
        (L: &LatticeValue) => {
            ensure!(L.is_integral(), "the lattice is not integral");
            let dual = LatticeValue::from(L.dual());
            let (group, map) = dual.quotient(L.basis())?;
            (group, dual, map)
        };
    }

    /// The integer points in the span of L.
    #[example = "assert Determinant(PureLattice(Lattice(Matrix([[2, 2]])))) eq 2;"]
    fn PureLattice {
        (L: &LatticeValue) => LatticeValue::from(L.saturation());
    }

    /// The orthogonal sum of two lattices.
    #[example = "assert DirectSum(StandardLattice(1), StandardLattice(2)) eq StandardLattice(3);"]
    fn DirectSum | OrthogonalSum {
        (L: &LatticeValue, M: &LatticeValue) => LatticeValue::from(L.direct_sum(M));
    }

    /// The index of a sublattice S in L, or 0 if it is infinite.
    #[example = "L := StandardLattice(3); assert Index(L, 2*L) eq 8;"]
    fn Index {
        (L: &LatticeValue, S: &LatticeValue) => {
            L.ensure_compatible(S)?;
            let Some(index) = L.index_of(S) else { bail!("the second lattice is not a sublattice of the first") };
            index
        };
    }

    /// The rational space in which L lies, with its inner product. A second value, if it is
    /// assigned, is the inclusion.
    #[example = "assert Dimension(AmbientSpace(Lattice(\"A\", 2))) eq 3;"]
    fn AmbientSpace {
        (L: &LatticeValue) => {
            let space = L.ambient().universe().to_value();
            let inclusion = cx.wants_value(2).then(|| Map::inclusion(L.clone().into_value(), space.clone()));
            (space, inclusion)
        };
    }

    /// The number of vectors in a basis of a lattice.
    #[example = "assert Rank(Lattice(\"A\", 2)) eq 2;"]
    fn Rank | Dimension {
        (L: &LatticeValue) => L.rank();
    }

    /// The length of the vectors of a lattice.
    #[example = "assert Degree(Lattice(\"A\", 2)) eq 3;"]
    fn Degree {
        (L: &LatticeValue) => L.degree();
    }

    /// Z if the basis and the inner product of a lattice are integer matrices, and otherwise Q.
    #[example = "assert BaseRing(StandardLattice(2)/2) eq Rationals();"]
    fn BaseRing | CoefficientRing {
        (L: &LatticeValue) => L.ring().clone();
    }

    /// The basis of a lattice.
    #[example = "L := StandardLattice(2); assert Basis(L) eq [L.1, L.2];"]
    fn Basis {
        (L: &LatticeValue) => L.elements(L.basis().iter_rows());
    }

    /// The matrix whose rows are the basis of a lattice.
    #[example = "assert BasisMatrix(2*StandardLattice(2)) eq 2;"]
    fn BasisMatrix {
        (L: &LatticeValue) => rational_value(L.ring(), L.basis());
    }

    /// The least positive integer that takes the lattice to integer vectors.
    #[example = "assert BasisDenominator(StandardLattice(2)/6) eq 6;"]
    fn BasisDenominator {
        (L: &LatticeValue) => L.denominator().clone();
    }

    /// The matrix of the inner product of the space in which a lattice lies.
    #[example = "assert InnerProductMatrix(2*StandardLattice(2)) eq 1;"]
    fn InnerProductMatrix {
        (L: &LatticeValue) => rational_value(L.ring(), L.form());
    }

    /// The inner products of the basis of a lattice, or of the rows of a matrix.
    #[example = "assert GramMatrix(2*StandardLattice(2)) eq 4;"]
    fn GramMatrix {
        (L: &LatticeValue) => rational_value(L.ring(), &L.gram());
        (M: Rc<RingMatrix>) => {
            check_size(M.entries.rows().saturating_pow(2))?;
            Value::matrix(&M.ring, M.entries.mul(&M.ring, &M.entries.transpose()))
        };
    }

    /// The determinant of the Gram matrix of a lattice.
    #[example = "assert Determinant(Lattice(\"E\", 7)) eq 2;"]
    fn Determinant {
        (L: &LatticeValue) => scalar(L, &L.gram().determinant(&Rationals));
    }

    /// Whether all inner products in a lattice are integers.
    #[example = "assert not IsIntegral(StandardLattice(1)/2);"]
    fn IsIntegral {
        (L: &LatticeValue) => L.is_integral();
    }

    /// Whether a lattice is integral and all its norms are even.
    #[example = "assert IsEven(Lattice(\"D\", 4));"]
    fn IsEven {
        (L: &LatticeValue) => L.is_even();
    }

    /// The coefficients of v in the basis of L.
    #[example = "assert Coordinates(2*StandardLattice(2), Vector([4, 6])) eq [2, 3];"]
    fn Coordinates {
        (L: &LatticeValue, v: &Value) => L.coordinates(v).blame(1)?.entries().to_vec();
    }

    /// The element of L with these coefficients in its basis.
    #[example = "assert Eltseq(CoordinatesToElement(2*StandardLattice(2), [2, 3])) eq [4, 6];"]
    fn CoordinatesToElement | Coordelt {
        (L: &LatticeValue, c: &Value) => {
            let coordinates = RingVector::coerce(&AnyRing::integers(), L.rank(), c).blame(1)?;
            L.element(&L.combination(&coordinates.iter().map(|a| a.integer().clone()).collect::<Vec<_>>()))
        };
    }

    /// The same lattice with an LLL-reduced basis, and the matrix that gives it from the old basis.
    #[example = "assert GramMatrix(LLL(LatticeWithBasis(Matrix([[1, 0], [9, 1]])))) eq 1;"]
    fn LLL {
        (L: &LatticeValue; Delta: Option<f64> = None, Proof: bool = true) => {
            let (reduced, transform) = L.reduced(&delta(Delta)?);
            (LatticeValue::from(reduced), integer_value(&transform))
        };
    }

    /// The least norm of a nonzero vector of a lattice.
    #[example = "assert Minimum(Lattice(\"E\", 8)) eq 2;"]
    fn Minimum | Min {
        (L: &LatticeValue) => match L.shortest_vectors()?.first() {
            Some((_, norm)) => scalar(L, norm),
            None => bail!("the zero lattice has no minimum"),
        };
    }

    /// The vectors of least positive norm, one of each pair v, -v.
    #[example = "assert #ShortestVectors(Lattice(\"E\", 8)) eq 120;"]
    fn ShortestVectors {
        (L: &LatticeValue) => L.elements(L.shortest_vectors()?.iter().map(|(v, _)| &v[..]));
    }

    /// The number of vectors of least positive norm.
    #[example = "assert KissingNumber(Lattice(\"D\", 4)) eq 24;"]
    fn KissingNumber {
        (L: &LatticeValue) => 2 * L.shortest_vectors()?.len();
    }

    /// The pairs <v, Norm(v)> with a positive norm from `lower` to `upper`, one of each pair
    /// v, -v, by increasing norm.
    #[example = "assert [p[2] : p in ShortVectors(StandardLattice(2), 2)] eq [1, 1, 2, 2];"]
    fn ShortVectors {
        (L: &LatticeValue, upper: Rational) => short_vectors(L, &Rational::ZERO, &upper)?;
        (L: &LatticeValue, lower: Rational, upper: Rational) => short_vectors(L, &lower, &upper)?;
    }
}
