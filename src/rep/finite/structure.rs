//! Submodules and isomorphisms of modules. Chance affects the time, and never an answer.

use rand::RngExt as _;

use super::FiniteModule;
use crate::arith::Ring;
use crate::control::{Control, Error, Result};
use crate::linalg::Matrix;
use crate::poly::{Elem, MonomialOrder, PolyRing, factor};

/// So many random elements are tried before a question is given up.
const TRIES: usize = 200;

impl FiniteModule {
    /// The reduced echelon basis of a submodule other than 0 and the whole, if there is one.
    ///
    /// This is Norton's test. Let the kernel of an irreducible polynomial, at an element of the group
    /// algebra, have its degree as dimension. Then a submodule contains that kernel, or else its
    /// annihilator contains the kernel in the dual.
    pub fn proper_submodule(&self, control: &Control) -> Result<Option<Matrix<Elem>>> {
        let (field, n, mut rng) = (&self.field, self.dimension, control.rng("submodules"));
        if n < 2 {
            return Ok(None);
        }
        let (polys, one) =
            (PolyRing::new(field.clone(), MonomialOrder::lex(1)), Matrix::identity(field, n));
        let (dual, mut words) =
            (self.dual(), [&self.matrices[..], std::slice::from_ref(&one)].concat());
        for attempt in 0..TRIES {
            let [g, h] = [(); 2].map(|_| &words[rng.random_range(0..words.len())]);
            let mut element = g.mul(field, h);
            words.push(element.clone());
            // Short sums have small kernels even where a constituent is repeated.
            for _ in 0..attempt % 6 {
                let c = field.sub(&field.random(3, &mut rng), &field.one());
                element =
                    element.add(field, &words[rng.random_range(0..words.len())].scale(field, &c));
            }
            let characteristic = polys.univariate(&element.characteristic_polynomial(field), 0);
            for (f, _) in factor(&polys, &characteristic, control)? {
                let f = polys.to_dense(&f, 0);
                let value = f.iter().rfold(Matrix::zero(field, n, n), |sum, c| {
                    sum.mul(field, &element).add(field, &one.scale(field, c))
                });
                let kernel = value.left_kernel(field);
                let span = self.spanned(&kernel.block((0, 0), 1, n), control)?;
                if span.rows() < n {
                    return Ok(Some(span));
                }
                let vector = value.transpose().left_kernel(field).block((0, 0), 1, n);
                let span = dual.spanned(&vector, control)?;
                if span.rows() < n {
                    return Ok(Some(span.transpose().left_kernel(field)));
                }
                if kernel.rows() == f.len() - 1 {
                    return Ok(None);
                }
            }
            // No kernel is small enough for quaternions. Over Q each summand has a quadratic form.
            if attempt == 6
                && field.is_rationals()
                && self.power(2, false, control)?.fixed_dimension() == 1
            {
                return Ok(None);
            }
        }
        Err(Error::unsupported("a test of irreducibility that depends on a Schur index"))
    }

    /// An invertible T with g T = T h for the two matrices of each generator, if there is one.
    pub fn isomorphism(&self, other: &Self, control: &Control) -> Result<Option<Matrix<Elem>>> {
        let (field, n, mut rng) = (&self.field, self.dimension, control.rng("isomorphisms"));
        if other.field != *field {
            return Err(Error::invalid("the modules lie over different fields; see ChangeRing"));
        }
        if other.dimension != n {
            return Ok(None);
        }
        let maps =
            |from: &Self, to: &Self| from.dual().tensor(to, control).map(|all| all.fixed_space());
        let (there, back) = (maps(self, other)?, maps(other, self)?);
        // Where the characteristic does not divide the order, this test is sufficient too.
        let counts = [back.rows(), maps(self, self)?.rows(), maps(other, other)?.rows()];
        if counts != [there.rows(); 3] {
            return Ok(None);
        }
        // Over a small field few maps are invertible, so one is improved step by step.
        let square = |row: &[Elem]| Matrix::new(n, n, row.to_vec());
        let (mut map, mut rank) = (Matrix::zero(field, n, n), 0);
        for row in (0..TRIES).flat_map(|_| there.iter_rows()) {
            control.check()?;
            let next = map.add(field, &square(row).scale(field, &field.random(3, &mut rng)));
            let own = next.rank(field);
            if own >= rank {
                (map, rank) = (next, own);
            }
            if rank == n {
                break;
            }
        }
        if rank == n {
            return Ok(Some(map));
        }
        // If there is an isomorphism, the maps there and back span all endomorphisms.
        let mut span = Matrix::zero(field, 0, n * n);
        for first in there.iter_rows().map(square) {
            control.check()?;
            let products =
                back.iter_rows().map(|row| first.mul(field, &square(row)).entries().to_vec());
            span = span.stack(&Matrix::from_rows(n * n, products)).row_basis(field);
        }
        let refusal = || {
            Error::unsupported(
                "telling apart modules that differ only in how often each summand occurs",
            )
        };
        (span.rows() < there.rows()).then_some(None).ok_or_else(refusal)
    }
}
