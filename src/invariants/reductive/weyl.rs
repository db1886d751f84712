//! The roots of a connected reductive group with a diagonal maximal torus, and the dimensions of
//! its invariants by the formula of Molien and Weyl.
//!
//! The formula counts the trivial factors of a good filtration, so in characteristic p it holds if
//! the polynomials have one. They do if the exterior powers of each block of variables do, by the
//! Koszul complex [AJ84], since tensor products keep such filtrations [Mat90]. A block whose
//! weights lie in the closure of the lowest alcove has one, as its simple factors are induced. Its
//! exterior powers below p are summands of its tensor powers, and if half its dimension is below p
//! the others are dual to those, up to a character.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::labels::Labelled;
use super::series::{Window, dimensions};
use crate::arith::sorting::Ordered;
use crate::arith::{Integer, Rationals, Ring};
use crate::control::{Control, Error, Result};
use crate::invariants::equations::{AlgebraicAction, Structure};
use crate::invariants::graded::Multidegree;
use crate::linalg::Matrix;
use crate::poly::{AnyRing, Elem};

type Counts = BTreeMap<Multidegree, Integer>;

#[derive(Clone)]
pub struct Weyl {
    /// Of each variable.
    pub weights: Vec<Vec<i64>>,
    /// The positive roots, each with a matrix by which a derivation adds it to the weights.
    pub roots: Vec<(Vec<i64>, Matrix<Elem>)>,
    /// For each of those, the matrix of its negative.
    pub opposites: Vec<Matrix<Elem>>,
    pub(super) labelled: Labelled,
    /// For some blocks of variables, the dimensions up to a degree.
    known: BTreeMap<Vec<Vec<usize>>, (u64, Counts)>,
}

impl Weyl {
    /// The action is linear, on affine space.
    pub fn new(
        action: &AlgebraicAction,
        structure: &Structure,
        control: &Control,
    ) -> Result<Option<Weyl>> {
        let field = action.polys().base();
        let is_modular = !field.characteristic().is_zero();
        // In characteristic p the derivations must first be the whole Lie algebra of the image.
        let is_suited = || match is_modular {
            true => Ok(structure.dimension == structure.derivations.len()),
            false => structure.is_reductive(action, control),
        };
        if !structure.is_connected || !is_suited()? {
            return Ok(None);
        }
        let (n, matrices) = (action.polys().variables(), structure.matrices(action.polys()));
        let is_good = |weyl: &Weyl| {
            matrices.len() == structure.torus.len() + 2 * weyl.roots.len()
                && weyl.has_good_filtration(field, &action.blocks())
        };
        Ok(Weyl::of_lie_algebra(field, n, &matrices, &structure.torus)
            .filter(|weyl| !is_modular || is_good(weyl)))
    }

    /// If the matrices span a reductive Lie algebra, in which the torus with these rows of weights
    /// is maximal.
    pub fn of_lie_algebra(
        field: &AnyRing,
        n: usize,
        matrices: &[Matrix<Elem>],
        torus: &[Vec<i64>],
    ) -> Option<Weyl> {
        if torus.iter().flatten().any(|w| w.abs() >= 1 << 12) {
            return None;
        }
        let rank = torus.len();
        let weights = (0..n).map(|i| torus.iter().map(|row| row[i]).collect_vec()).collect_vec();
        let gap = |i: usize, j: usize| {
            weights[j].iter().zip(&weights[i]).map(|(a, b)| a - b).collect_vec()
        };
        let places = || (0..n).cartesian_product(0..n);
        let gaps = places()
            .filter(|&place| matrices.iter().any(|x| !field.is_zero(&x[place])))
            .map(|(i, j)| gap(i, j));
        let sign = |root: &[i64]| root.iter().find(|&&a| a != 0).map_or(0, |a| a.signum());
        let (mut roots, mut negatives, mut opposites) = (Vec::new(), Vec::new(), Vec::new());
        for root in gaps.ordered().dedup() {
            let part = |x: &Matrix<Elem>| {
                places()
                    .map(|(i, j)| if gap(i, j) == root { x[(i, j)].clone() } else { field.zero() })
                    .collect()
            };
            let space = Matrix::from_rows(n * n, matrices.iter().map(part)).row_basis(field);
            // The torus is maximal if it is its own centralizer.
            if space.rows() != if sign(&root) == 0 { rank } else { 1 } {
                return None;
            }
            let matrix = Matrix::new(n, n, space.row(0).to_vec());
            match sign(&root) {
                1 => roots.push((root, matrix)),
                -1 => {
                    negatives.insert(0, root);
                    opposites.insert(0, matrix);
                }
                _ => {}
            }
        }
        let is_paired =
            roots.iter().map(|(root, _)| root.iter().map(|a| -a).collect_vec()).eq(negatives);
        let positive = roots.iter().map(|(root, _)| &root[..]).collect_vec();
        let commute =
            |((_, e), f): (&(_, Matrix<Elem>), &Matrix<Elem>)| e.mul(field, f) == f.mul(field, e);
        // The Lie algebra of the unipotent radical is an ideal of nilpotent matrices, spanned by root
        // vectors. It holds none whose bracket with its opposite, a diagonal matrix, is not zero.
        if !is_paired || roots.iter().zip(&opposites).any(commute) {
            return None;
        }
        let labelled = Labelled::new(&weights, &positive)?;
        Some(Weyl { weights, roots, opposites, labelled, known: BTreeMap::new() })
    }

    /// By the criterion above, for a reductive group in positive characteristic.
    fn has_good_filtration(&self, field: &AnyRing, blocks: &[Vec<usize>]) -> bool {
        let (q, p) = (&Rationals, field.characteristic());
        let vector = |w: &[i64]| w.iter().map(|&a| q.int(a)).collect_vec();
        // The Weyl group permutes the weights, so it keeps this form.
        let weights = Matrix::from_rows(self.rank(), self.weights.iter().map(|w| vector(w)));
        let Some(form) = weights.transpose().mul(q, &weights).inverse(q) else { return false };
        let is_low = |(root, _): &(Vec<i64>, _)| {
            let dual = form.left_mul(q, &vector(root));
            let pairing = |w: &[i64]| q.dot(&vector(w), &dual);
            let twice_rho = q.sum(self.roots.iter().map(|(other, _)| pairing(other)));
            let wall = q.mul(&q.integer(&p), &pairing(root));
            self.weights.iter().all(|w| q.add(&q.mul(&q.int(2), &pairing(w)), &twice_rho) <= wall)
        };
        self.roots.iter().all(is_low)
            && blocks.iter().all(|block| Integer::from(block.len() as u64 / 2) < p)
    }

    pub fn rank(&self) -> usize {
        self.weights.first().map_or(0, Vec::len)
    }

    /// Whether the roots span, so that the group has no characters.
    pub fn is_semisimple(&self) -> bool {
        Matrix::from_rows(self.rank(), self.roots.iter().map(|(root, _)| root.clone()))
            .map(|&a| Rationals.int(a))
            .rank(&Rationals)
            == self.rank()
    }

    /// The Hilbert series times the product of the 1 - t^degree, through degree `last`.
    pub fn series_times(
        &mut self,
        degrees: &[u64],
        last: u64,
        control: &Control,
    ) -> Result<Vec<i128>> {
        let (all, mut terms) = ([(0..self.weights.len()).collect_vec()], Vec::new());
        // From the top, so that the characters are made once.
        for degree in (0..=last).rev() {
            terms.push(self.dimension(&all, &[degree], control)? as i128);
        }
        terms.reverse();
        for &d in degrees {
            (d as usize..terms.len())
                .rev()
                .for_each(|k| terms[k] = terms[k].wrapping_sub(terms[k - d as usize]));
        }
        Ok(terms)
    }

    /// The dimension of the invariants with these degrees in blocks that the group preserves.
    pub fn dimension(
        &mut self,
        blocks: &[Vec<usize>],
        piece: &[u64],
        control: &Control,
    ) -> Result<u128> {
        let degree: u64 = piece.iter().sum();
        if self.known.get(blocks).is_none_or(|(last, _)| *last < degree) {
            let last = degree + (degree + 8) / (1 + self.rank() as u64).max(4);
            let all = dimensions(
                &[self.labelled.coset(blocks)],
                &Window::up_to(blocks.len(), last),
                control,
            )?;
            self.known.insert(blocks.to_vec(), (last, all));
        }
        let too_large = || Error::limit("a dimension of the invariant ring is too large");
        let count =
            self.known[blocks].1.get(piece).map_or(Ok(0), |count| i128::try_from(&*count.to_big()));
        Ok(count.map_err(|_| too_large())? as u128)
    }
}
