//! Linear substitutions of the variables.

use crate::arith::Ring;
use crate::group::Perm;
use crate::linalg::Matrix;
use crate::poly::{Exponent, Monomial, Poly, PolyRing};

#[derive(Clone, Debug)]
pub enum Substitution<E> {
    /// Variable `i` goes to the variable at its image, times scalar `i` if there are scalars.
    Monomial(Perm, Option<Vec<E>>),
    /// Row `i` is the image of variable `i`.
    Dense(Matrix<E>),
}

impl<E: Clone + Eq> Substitution<E> {
    /// The matrix is square.
    pub fn new<R: Ring<Elem = E>>(ring: &R, matrix: Matrix<E>) -> Self {
        use itertools::Itertools;
        let only_entry = |row: &[E]| {
            let entries = row.iter().cloned().enumerate().filter(|(_, a)| !ring.is_zero(a));
            entries.exactly_one().ok().map(|(j, a)| (j as u32, a))
        };
        match matrix.iter_rows().map(only_entry).collect::<Option<(Vec<u32>, Vec<E>)>>() {
            Some((images, scalars)) if images.iter().all_unique() => {
                let is_scaled = !scalars.iter().all(|c| ring.is_one(c));
                Substitution::Monomial(Perm::new(images), is_scaled.then_some(scalars))
            }
            _ => Substitution::Dense(matrix),
        }
    }

    pub fn is_monomial(&self) -> bool {
        matches!(self, Substitution::Monomial(..))
    }

    pub fn matrix<R: Ring<Elem = E>>(&self, ring: &R) -> Matrix<E> {
        match self {
            Substitution::Dense(matrix) => matrix.clone(),
            Substitution::Monomial(perm, scalars) => {
                Matrix::from_fn(perm.degree(), perm.degree(), |i, j| match scalars {
                    _ if perm.images()[i] as usize != j => ring.zero(),
                    Some(scalars) => scalars[i].clone(),
                    None => ring.one(),
                })
            }
        }
    }

    pub fn try_map<F>(&self, convert: impl Fn(&E) -> Option<F>) -> Option<Substitution<F>> {
        Some(match self {
            Substitution::Dense(matrix) => Substitution::Dense(matrix.try_map(convert)?),
            Substitution::Monomial(perm, None) => Substitution::Monomial(perm.clone(), None),
            Substitution::Monomial(perm, Some(scalars)) => {
                let scalars = scalars.iter().map(convert).collect::<Option<_>>()?;
                Substitution::Monomial(perm.clone(), Some(scalars))
            }
        })
    }

    /// The image of a term under a monomial substitution.
    pub(super) fn apply_to_term<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        m: &[Exponent],
        c: &E,
    ) -> (Monomial, E) {
        let Substitution::Monomial(perm, scalars) = self else { unreachable!("a dense matrix") };
        let mut image = Monomial::from(m);
        perm.permute(m, &mut image);
        let factors = scalars.iter().flatten().zip(m).filter(|(s, e)| **e != 0 && !ring.is_one(s));
        (image, factors.fold(c.clone(), |c, (s, &e)| ring.mul(&c, &ring.pow(s, e as u64))))
    }

    pub fn apply<R: Ring<Elem = E>>(&self, ring: &PolyRing<R>, f: &Poly<E>) -> Poly<E> {
        match self {
            Substitution::Dense(matrix) => ring.substitute_linear(f, matrix),
            _ => ring.collect(f.terms().map(|(m, c)| self.apply_to_term(ring.base(), m, c))),
        }
    }
}
