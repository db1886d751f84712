//! Lie algebras of matrices: a basis of weight vectors, and a larger algebra with the same invariants.

use itertools::Itertools;

use super::splitting::{Attempt, Splitting, done};
use crate::arith::sorting::Ordered;
use crate::arith::{Integer, Ring};
use crate::control::{Control, Result};
use crate::linalg::Matrix;
use crate::poly::{AnyRing, Elem};

/// So many elements are tried for one whose eigenvalues lie in the field.
const MAX_CANDIDATES: usize = 40;

/// Row i of a matrix is the image of variable i.
#[derive(Clone)]
pub struct LieAlgebra {
    pub field: AnyRing,
    pub variables: usize,
    /// It keeps to the given matrices, whose eigenvalues are simpler than those of their combinations.
    pub basis: Vec<Matrix<Elem>>,
}

/// The places at which each of the diagonal matrices has the same entry, within each block.
pub fn classes(diagonals: &[&Matrix<Elem>], blocks: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let entries = |&i: &usize| diagonals.iter().map(|t| &t[(i, i)]).collect_vec();
    blocks
        .iter()
        .flat_map(|block| block.iter().copied().into_group_map_by(entries).into_values())
        .ordered()
        .collect()
}

/// The matrices on the linear forms in the rows of `change`.
pub fn conjugated(
    field: &AnyRing,
    matrices: &[Matrix<Elem>],
    change: &Matrix<Elem>,
) -> Vec<Matrix<Elem>> {
    let inverse = change.inverse(field).expect("it is a basis");
    matrices.iter().map(|x| change.mul(field, x).mul(field, &inverse)).collect()
}

impl LieAlgebra {
    pub fn spanned(field: &AnyRing, variables: usize, matrices: &[Matrix<Elem>]) -> Self {
        let rows =
            Matrix::from_rows(variables * variables, matrices.iter().map(|x| x.entries().to_vec()));
        let basis =
            rows.transpose().echelonize(field).into_iter().map(|k| matrices[k].clone()).collect();
        LieAlgebra { field: field.clone(), variables, basis }
    }

    fn with(&self, matrices: &[Matrix<Elem>]) -> Self {
        LieAlgebra::spanned(&self.field, self.variables, matrices)
    }

    fn brackets(&self) -> impl Iterator<Item = Matrix<Elem>> {
        self.basis.iter().array_combinations().map(|[x, y]| x.commutator(&self.field, y))
    }

    pub fn is_abelian(&self) -> bool {
        self.brackets().all(|x| x.entries().iter().all(|c| self.field.is_zero(c)))
    }

    pub fn derived(&self) -> Self {
        self.with(&self.brackets().collect_vec())
    }

    /// Whether it is its derived algebra. Then its connected group has no characters.
    pub fn is_perfect(&self) -> bool {
        self.derived().basis.len() == self.basis.len()
    }

    /// The same algebra over another field, if that holds its entries.
    pub fn over(&self, field: &AnyRing) -> Option<Self> {
        let basis = self.basis.iter().map(|x| x.try_map(|c| field.coerce(&self.field, c)));
        Some(LieAlgebra {
            field: field.clone(),
            variables: self.variables,
            basis: basis.collect::<Option<_>>()?,
        })
    }

    fn places(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        (0..self.variables).cartesian_product(0..self.variables)
    }

    fn combination(&self, coefficients: &[Elem], matrices: &[Matrix<Elem>]) -> Matrix<Elem> {
        let (field, n) = (&self.field, self.variables);
        coefficients
            .iter()
            .zip(matrices)
            .fold(Matrix::zero(field, n, n), |sum, (c, x)| sum.add(field, &x.scale(field, c)))
    }

    /// A basis of the elements whose entries lie at the allowed places.
    fn supported(&self, allows: impl Fn(usize, usize) -> bool) -> Vec<Matrix<Elem>> {
        let others = self.places().filter(|&(i, j)| !allows(i, j)).collect_vec();
        let entries = Matrix::from_fn(self.basis.len(), others.len(), |k, l| {
            self.basis[k][others[l]].clone()
        });
        entries
            .left_kernel(&self.field)
            .iter_rows()
            .map(|row| self.combination(row, &self.basis))
            .collect()
    }

    fn diagonals(&self) -> Vec<Matrix<Elem>> {
        self.supported(|i, j| i == j)
    }

    /// Rows of integer weights that span the diagonal elements, as they do for a torus. In
    /// characteristic p, which exceeds the number of variables, there must be just one.
    pub fn torus(&self) -> Option<Vec<Vec<i64>>> {
        let (field, diagonals) = (&self.field, self.diagonals());
        let rows =
            Matrix::from_fn(diagonals.len(), self.variables, |k, i| diagonals[k][(i, i)].clone());
        let basis = rows.row_basis(field);
        let lattice = match field.characteristic() {
            p if p.is_zero() => {
                basis.try_map(|c| field.to_rational(c))?.clear_denominators().0.saturation()
            }
            // Of the multiples of one row, the weights are the smallest.
            p => {
                let residues =
                    basis.try_map(|c| field.to_integer(c)).filter(|own| own.rows() == 1)?;
                let multiple =
                    |k: usize| residues.map(|a| (a * Integer::from(k)).mod_symmetric(&p));
                let multiples = (1..=self.variables).map(multiple);
                multiples.min_by_key(|row| row.entries().iter().map(Integer::abs).max())?
            }
        };
        Some(lattice.try_map(|w| w.to_i64())?.iter_rows().map(<[i64]>::to_vec).collect())
    }

    /// A change of basis, within the blocks, that makes one more element diagonal and keeps those
    /// that are.
    fn next_change(
        &self,
        splitting: &Splitting,
        blocks: &[Vec<usize>],
        control: &Control,
    ) -> Result<Attempt<Option<Matrix<Elem>>>> {
        let (field, diagonals) = (&self.field, self.diagonals());
        let centralizer = self.supported(|i, j| diagonals.iter().all(|t| t[(i, i)] == t[(j, j)]));
        let (centralizer, classes) =
            (self.with(&centralizer), classes(&diagonals.iter().collect_vec(), blocks));
        let sums = centralizer.basis.iter().array_combinations().map(|[x, y]| x.add(field, y));
        let candidates =
            centralizer.basis.iter().cloned().chain(centralizer.brackets()).chain(sums);
        let parts = candidates.filter(|x| !x.is_diagonal(field)).map(|x| x.semisimple_part(field));
        let mut least = None::<Vec<Elem>>;
        for part in parts.filter(|x| !x.is_diagonal(field)).take(MAX_CANDIDATES) {
            match splitting.eigenvectors(&part, &classes, control)? {
                Attempt::Done(change) => return Ok(Attempt::Done(Some(change))),
                Attempt::Needs(f) if least.as_ref().is_none_or(|least| f.len() < least.len()) => {
                    least = Some(f)
                }
                _ => {}
            }
        }
        Ok(least.map_or(Attempt::Done(None), Attempt::Needs))
    }

    /// Linear forms on which a maximal torus is diagonal, and the algebra on those.
    pub fn on_weight_vectors(
        &self,
        splitting: &Splitting,
        blocks: &[Vec<usize>],
        control: &Control,
    ) -> Result<Attempt<(Matrix<Elem>, LieAlgebra)>> {
        let field = &self.field;
        let (mut forms, mut algebra) = (Matrix::identity(field, self.variables), self.clone());
        // Each step raises the rank, as an algebraic Lie algebra holds the semisimple parts.
        for _ in 0..=self.basis.len() {
            let Some(change) = done!(algebra.next_change(splitting, blocks, control)?) else {
                return Ok(Attempt::Done((forms, algebra)));
            };
            algebra.basis = conjugated(field, &algebra.basis, &change);
            forms = change.mul(field, &forms);
        }
        Ok(Attempt::Fails)
    }

    /// A larger algebra with the same invariants, if one is found; the variables are weight vectors.
    ///
    /// Let a root vector e and a diagonal h of the algebra lie in an sl(2) of matrices. A polynomial
    /// that both kill is a highest-weight vector of weight 0, so the third of the triple kills it too.
    /// That takes a parabolic subalgebra to the whole.
    pub fn enlarged(&self, blocks: &[Vec<usize>], control: &Control) -> Result<Option<Self>> {
        let (field, n, diagonals) = (&self.field, self.variables, self.diagonals());
        let gap = |i: usize, j: usize| {
            diagonals.iter().map(|t| field.sub(&t[(j, j)], &t[(i, i)])).collect_vec()
        };
        let live =
            self.places().filter(|&place| self.basis.iter().any(|x| !field.is_zero(&x[place])));
        let roots =
            live.map(|(i, j)| gap(i, j)).filter(|root| root.iter().any(|c| !field.is_zero(c)));
        let mut all = self.basis.clone();
        for root in roots.unique() {
            let inside = blocks.iter().flat_map(|block| block.iter().cartesian_product(block));
            let unit = |(&i, &j): (&usize, &usize)| {
                Matrix::from_fn(n, n, |a, b| field.int(((a, b) == (i, j)).into()))
            };
            let opposite = inside.filter(|&(&i, &j)| gap(j, i) == root).map(unit).collect_vec();
            for e in self.supported(|i, j| gap(i, j) == root) {
                control.check()?;
                let rows = diagonals
                    .iter()
                    .cloned()
                    .chain(opposite.iter().map(|f| e.commutator(field, f)));
                let solutions =
                    Matrix::from_rows(n * n, rows.map(|x| x.entries().to_vec())).left_kernel(field);
                let triple = solutions
                    .iter_rows()
                    .find(|row| !field.is_zero(&field.dot(&row[..root.len()], &root)));
                all.extend(triple.map(|row| self.combination(&row[root.len()..], &opposite)));
            }
        }
        let (mut dimension, mut larger) = (self.basis.len(), self.with(&all));
        while larger.basis.len() > dimension {
            control.check()?;
            dimension = larger.basis.len();
            larger =
                self.with(&larger.basis.iter().cloned().chain(larger.brackets()).collect_vec());
        }
        Ok((dimension > self.basis.len()).then_some(larger))
    }
}
