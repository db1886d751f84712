//! Making vector spaces, their subspaces, quotients and linear maps.

use itertools::Itertools;

use super::abelian::quotient_map;
use super::numbers::one_row;
use super::space::{AnySpace, gather_rows};
use super::values::Space;
use crate::builtins::prelude::*;
use crate::lattice::{Cokernel, from_integers, integers};
use crate::linalg::Matrix;

/// The linear map that takes the basis of `source` to the rows of `images`.
fn linear_map(source: &Space, target: &Space, images: Matrix<Elem>) -> Map {
    let data = Rc::new((source.clone(), target.clone(), images));
    let backward = data.clone();
    let image = move |_: &mut Interp, x: &Value| {
        let (source, target, images) = &*data;
        let rows =
            source.coordinates(&source.members(std::slice::from_ref(x))?).mul(&source.ring, images);
        Ok(if AnySpace::accepts(x) {
            target.span(&rows).into_value()
        } else {
            target.element(rows.row(0).to_vec())
        })
    };
    let preimage = move |_: &mut Interp, y: &Value| {
        let (source, target, images) = &*backward;
        let rows = target.members(std::slice::from_ref(y))?;
        if AnySpace::accepts(y) {
            return Ok(source.preimage(images, &target.span(&rows))?.into_value());
        }
        let Some(x) = source.scalars().solve(images, &rows) else {
            bail!("the vector is not in the image")
        };
        Ok(source.element(source.basis.left_mul(&source.ring, x.row(0))))
    };
    Map::new(source.clone().into_value(), target.clone().into_value(), image)
        .with_preimages(preimage)
        .with_substructures(
            source.zero_subspace().into_value(),
            target.zero_subspace().into_value(),
        )
}

fn quotient(space: &Space, relations: &Matrix<Elem>) -> Result<(Value, Map)> {
    let (ring, relations) = (&space.ring, space.coordinates(relations));
    let images = if ring.is_integers() {
        let cokernel = Cokernel::new(&integers(&relations));
        if !cokernel.moduli.iter().all(Integer::is_zero) {
            let (forward, backward) = (space.clone(), space.clone());
            let coordinates =
                move |x: &Value| Ok(integers(&forward.coordinates(&one_row(forward.member(x)?))));
            let combination = move |x: Vec<Integer>| {
                backward.element(
                    backward.basis.left_mul(&backward.ring, from_integers(&one_row(x)).row(0)),
                )
            };
            return Ok(quotient_map(
                space.clone().into_value(),
                cokernel,
                coordinates,
                combination,
            ));
        }
        from_integers(&cokernel.projection)
    } else {
        let kernel = Space::spanned(ring, &relations)?;
        let free = (0..space.dimension()).filter(|j| !kernel.pivots().contains(j)).collect_vec();
        let image = |unit: &[Elem]| {
            let reduced = kernel.reduce(unit.to_vec());
            free.iter().map(|&j| reduced[j].clone()).collect()
        };
        Matrix::from_rows(
            free.len(),
            Matrix::identity(ring, space.dimension()).iter_rows().map(image),
        )
    };
    let target = Space::full(ring, images.columns())?;
    let map = linear_map(space, &target, images);
    Ok((target.into_value(), map))
}

/// Members of the basis of `space` that complete independent members to a basis, over a field.
fn completion(space: &Space, rows: &Matrix<Elem>) -> Result<Matrix<Elem>> {
    ensure!(space.ring.is_field(), "completing a basis is supported only over a field");
    let span = Space::spanned(&space.ring, &space.coordinates(rows))?;
    ensure!(span.dimension() == rows.rows(), "the vectors are linearly dependent");
    let missing = (0..space.dimension()).filter(|i| !span.pivots().contains(i));
    Ok(Matrix::from_rows(space.degree(), missing.map(|i| space.basis.row(i).to_vec())))
}

fn with_basis(rows: &RingMatrix) -> Result<Space> {
    let mut space = Space::spanned(&rows.ring, &rows.entries)?;
    ensure!(
        space.dimension() == rows.entries.rows(),
        "the vectors of a basis must be linearly independent"
    );
    space.basis = Rc::new(rows.entries.clone());
    Ok(space)
}

fn stacked(vectors: &[Rc<RingVector>]) -> Result<RingMatrix> {
    let Some(first) = vectors.first() else { bail!("there must be at least one vector") };
    let read = |v: &Rc<RingVector>| {
        RingVector::coerce(&first.ring, first.entries.len(), &Value::Vector(v.clone()))
    };
    let rows: Vec<_> = vectors.iter().map(read).try_collect()?;
    Ok(RingMatrix {
        ring: first.ring.clone(),
        entries: Matrix::from_rows(first.entries.len(), rows),
    })
}

builtins! { cx;
    /// The row vectors of length n over a field or Z, with the inner product u*F*Transpose(v).
    #[example = "V := VectorSpace(Rationals(), 2, Matrix([[2, 1], [1, 2]])); assert (V.1, V.2) eq 1;"]
    fn RSpace | VectorSpace | KSpace {
        (R: &AnyRing, n: usize, F: &Value) => Space::full(R, n)?.with_form(RingMatrix::coerce(R, n, n, F).blame(2)?);
    }

    /// The span of independent rows or vectors, which stay its basis.
    #[example = "assert Coordinates(VectorSpaceWithBasis(Matrix(GF(5), [[2, 2]])), Vector(GF(5), [1, 1])) eq [3];"]
    fn VectorSpaceWithBasis | KSpaceWithBasis | RSpaceWithBasis {
        (B: Rc<RingMatrix>) => with_basis(&B).blame(0)?;
        (B: Vec<Rc<RingVector>>) => stacked(&B).and_then(|rows| with_basis(&rows)).blame(0)?;
    }

    /// The subspace spanned by vectors, subspaces and collections of them. A second value, if it
    /// is assigned, is the inclusion.
    #[example = "assert Dimension(sub<VectorSpace(GF(2), 3) | [1,1,0], [0,1,1], [1,0,1]>) eq 2;"]
    fn "sub<>" {
        (V: AnySpace, generators: Rest) => {
            let span = V.0.span(&V.0.members(generators.0)?);
            let inclusion = cx.wants_value(2).then(|| linear_map(&span, &V.0, (*span.basis).clone()));
            (span, inclusion)
        };
    }

    /// The quotient by a subspace, and the map onto it. Over Z, a quotient with torsion is an
    /// abelian group.
    #[example = "V := VectorSpace(Rationals(), 3); W, f := quo<V | V.1 - V.2>; assert Dimension(W) eq 2 and f(V.1) eq f(V.2);"]
    fn "quo<>" {
        (V: AnySpace, generators: Rest) => quotient(&V.0, &V.0.members(generators.0)?)?;
    }

    /// The linear map with these images of the basis, which may be the rows of a matrix.
    #[example = "V := VectorSpace(GF(3), 2); assert Dimension(Kernel(hom<V -> V | V.2, V.2>)) eq 1;"]
    fn "hom<>" {
        (V: AnySpace, W: AnySpace, images: Rest) => {
            ensure!(V.0.ring == W.0.ring, "the spaces of a linear map must lie over one ring");
            let images = gather_rows(images.0, W.0.degree(), &|value| W.0.member(value)).map_err(|error| Error::new(error.message()))?;
            ensure!(images.rows() == V.0.dimension(), "the basis has {} vectors, but there are {} images", V.0.dimension(), images.rows());
            linear_map(&V.0, &W.0, images)
        };
    }

    /// The number of vectors in a basis of a space.
    #[example = "assert Dimension(Kernel(Matrix([[1], [1]]))) eq 1;"]
    fn Dimension | Rank {
        (V: &Space) => V.dimension();
    }

    /// The length of the vectors of a space.
    #[example = "assert Degree(Kernel(Matrix([[1], [1]]))) eq 2;"]
    fn Degree | OverDimension {
        (V: &Space) => V.degree();
    }

    /// The ring of the scalars of a space.
    #[example = "assert BaseRing(Image(Matrix([[1/2]]))) eq Rationals();"]
    fn BaseRing | CoefficientRing | BaseField | CoefficientField {
        (V: &Space) => V.ring.clone();
    }

    /// The basis of a space: in echelon form, unless the space was made with a basis.
    #[example = "assert Basis(Image(Matrix([[2, 4], [3, 6]]))) eq [Vector([1, 2])];"]
    fn Basis {
        (V: &Space) => V.elements(&V.basis);
    }

    /// The basis of a space, as a set.
    #[example = "assert #Generators(RSpace(Integers(), 3)) eq 3;"]
    fn Generators {
        (V: AnySpace) => Set::new(CollectionKind::Set, V.0.universe(), V.0.elements(&V.0.basis).items().to_vec())?;
    }

    /// The matrix whose rows are the basis of a space.
    #[example = "assert BasisMatrix(VectorSpace(GF(2), 2)) eq 1;"]
    fn BasisMatrix {
        (V: AnySpace) => Value::matrix(&V.0.ring, (*V.0.basis).clone());
    }

    /// The matrix of the inner product of a space.
    #[example = "assert InnerProductMatrix(VectorSpace(GF(2), 2)) eq 1;"]
    fn InnerProductMatrix {
        (V: AnySpace) => Value::matrix(&V.0.ring, V.0.form.as_deref().cloned().unwrap_or_else(|| Matrix::identity(&V.0.ring, V.0.degree())));
    }

    /// The full space in which V lies.
    #[example = "assert Generic(Image(Matrix([[1, 1]]))) eq RSpace(Integers(), 2);"]
    fn Generic {
        (V: AnySpace) => V.0.universe().to_value();
    }

    /// The coefficients of v in the basis of V.
    #[example = "assert Coordinates(Image(Matrix([[2, 4]])), Vector([6, 12])) eq [3];"]
    fn Coordinates {
        (V: AnySpace, v: &Value) => Value::elements(&V.0.ring, V.0.coordinates(&one_row(V.0.member(v).blame(1)?)).entries().to_vec());
    }

    /// A subspace of V whose direct sum with U is V, over a field.
    #[example = "V := VectorSpace(GF(2), 3); U := sub<V | [1,1,0]>; assert Complement(V, U) + U eq V;"]
    fn Complement {
        (V: AnySpace, U: AnySpace) => {
            ensure!(U.0.is_subspace_of(&V.0)?, "the second space is not a subspace of the first");
            V.0.span(&completion(&V.0, &U.0.basis)?)
        };
    }

    /// The v in V with (u, v) = 0 for all u in U.
    #[example = "V := VectorSpace(Rationals(), 2); assert V![1, -1] in OrthogonalComplement(V, sub<V | [1, 1]>);"]
    fn OrthogonalComplement {
        (V: AnySpace, U: AnySpace) => {
            ensure!(U.0.is_subspace_of(&V.0)?, "the second space is not a subspace of the first");
            let ring = &V.0.ring;
            let functionals = V.0.form.as_ref().map_or_else(|| (*U.0.basis).clone(), |form| U.0.basis.mul(ring, form));
            let zero = Space::spanned(ring, &Matrix::zero(ring, 0, U.0.dimension()))?;
            V.0.preimage(&V.0.basis.mul(ring, &functionals.transpose()), &zero)?
        };
    }

    /// A basis of V that starts with the given independent vectors, or the basis of a subspace.
    #[example = "V := VectorSpace(GF(2), 2); assert ExtendBasis([V.1 + V.2], V) eq [V.1 + V.2, V.2];"]
    fn ExtendBasis {
        (start: &Value, V: AnySpace) => {
            let rows = V.0.members(std::slice::from_ref(start))?;
            V.0.elements(&rows.stack(&completion(&V.0, &rows).blame(0)?))
        };
    }

    /// Whether the vectors are linearly independent.
    #[example = "assert not IsIndependent([Vector([1, 2]), Vector([2, 4])]);"]
    fn IsIndependent {
        (S: Vec<Rc<RingVector>>) => S.is_empty() || {
            let rows = stacked(&S).blame(0)?;
            Space::spanned(&rows.ring, &rows.entries)?.dimension() == S.len()
        };
    }

    /// A uniform element of a space over a finite field.
    #[example = "V := Kernel(Matrix(GF(7), [[1], [1]])); assert Random(V) in V;"]
    fn Random {
        (V: &Space) => {
            V.count().blame(0)?;
            let coordinates = (0..V.dimension()).map(|_| V.ring.random(1, &mut cx.rng)).collect_vec();
            V.element(V.basis.left_mul(&V.ring, &coordinates))
        };
        (V: &Parent) => {
            // Counting refuses an infinite structure, but takes long for a large finite one.
            if !matches!(V, Parent::Vectors(ring, _) | Parent::Matrices(ring, ..) if ring.size().is_some()) {
                V.count().blame(0)?;
            }
            match V {
                Parent::Vectors(ring, n) => Value::vector(ring, (0..*n).map(|_| ring.random(1, &mut cx.rng)).collect()),
                Parent::Matrices(ring, m, n) => Value::matrix(ring, Matrix::from_fn(*m, *n, |_, _| ring.random(1, &mut cx.rng))),
                Parent::Booleans => Value::Bool(Integer::from(2).random_below(&mut cx.rng).is_one()),
                _ => bail!("a uniform choice in {} is not supported", V.brief()),
            }
        };
    }
}
