//! A finite matrix group as permutations of finitely many vectors that span the space.

use std::hash::Hash;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::finiteness::InfinityTest;
use super::{Perm, PermGroup};
use crate::arith::Ring;
use crate::control::{Error, Result, poll};
use crate::linalg::Matrix;
use crate::poly::{AnyRing, Elem};

pub type Orbit<T> = IndexSet<T, FxBuildHasher>;

/// The orbit of `start`, unless it has more than `limit` points.
pub fn orbit<T: Hash + Eq, G>(
    start: T,
    generators: &[G],
    act: impl Fn(&T, &G) -> T,
    limit: usize,
) -> Option<Orbit<T>> {
    let mut orbit = Orbit::from_iter([start]);
    let mut next = 0;
    while next < orbit.len() {
        if next % 64 == 63 {
            poll();
        }
        for g in generators {
            orbit.insert(act(&orbit[next], g));
        }
        (orbit.len() <= limit).then_some(())?;
        next += 1;
    }
    Some(orbit)
}

/// A basis of the vectors in the row space of `space` that `g` fixes.
pub fn fixed_vectors<R: Ring>(
    field: &R,
    space: &Matrix<R::Elem>,
    g: &Matrix<R::Elem>,
) -> Matrix<R::Elem> {
    space.mul(field, g).sub(field, space).left_kernel(field).mul(field, space)
}

#[derive(Debug)]
pub struct PointAction {
    /// The ring of the group, or its field of fractions.
    field: AnyRing,
    points: Orbit<Vec<Elem>>,
    /// The points that form a basis, and the inverse of their matrix.
    basis: Vec<u32>,
    basis_inverse: Matrix<Elem>,
    perms: PermGroup,
}

/// The most vectors that a matrix group is made to permute.
const MAX_POINTS: usize = 1 << 22;

impl PointAction {
    /// `None` if the group is infinite. The generators are over `field`, which may also be Z/n.
    pub(super) fn new(
        field: &AnyRing,
        n: usize,
        generators: &[Matrix<Elem>],
    ) -> Result<Option<Self>> {
        let mut infinity = InfinityTest::new(field, generators);
        let mut seeds = seeds(field, n, generators);
        let (mut points, mut basis) = (Orbit::default(), Vec::new());
        let mut span = Matrix::zero(field, 0, n);
        let mut widens = |v: &Vec<Elem>, keep: bool| {
            let larger = span.stack(&Matrix::new(1, n, v.clone()));
            let larger = if field.is_field() { larger.row_basis(field) } else { larger };
            let is_new = larger.rows() > span.rows();
            if is_new && keep {
                span = larger;
            }
            is_new
        };
        // The seeds race under a growing limit, so that the short orbits are the ones taken.
        let mut limit = 64.max(4 * n);
        while basis.len() < n {
            if infinity.as_mut().is_some_and(|test| test.finds_infinite_order(limit.isqrt())) {
                return Ok(None);
            }
            if limit > 4 * MAX_POINTS {
                let doubt = if field.size().is_some() { "" } else { ", or infinite" };
                return Err(Error::limit(format!(
                    "the group is too large{doubt}: its orbits pass the limit of {MAX_POINTS} vectors"
                )));
            }
            for seed in std::mem::take(&mut seeds) {
                if basis.len() == n || !widens(&seed, false) {
                    continue;
                }
                let image = |v: &Vec<Elem>, g: &Matrix<Elem>| g.left_mul(field, v);
                let Some(found) = orbit(seed.clone(), generators, image, limit.min(MAX_POINTS))
                else {
                    seeds.push(seed);
                    continue;
                };
                // Over Z/n only the standard basis is known to be one.
                let usable = if field.is_field() { found.len() } else { 1 };
                for (k, v) in found.into_iter().enumerate() {
                    let is_basic = k < usable && basis.len() < n && widens(&v, true);
                    let place = points.insert_full(v).0 as u32;
                    basis.extend(is_basic.then_some(place));
                }
            }
            limit *= 4;
        }
        let permutation = |g: &Matrix<Elem>| {
            Perm::from_fn(points.len(), |k| {
                points.get_index_of(&g.left_mul(field, &points[k])).expect("orbits are closed")
            })
        };
        let perms = generators.iter().map(permutation).collect();
        let rows = Matrix::from_rows(n, basis.iter().map(|&k| points[k as usize].clone()));
        Ok(Some(PointAction {
            field: field.clone(),
            basis_inverse: rows.inverse(field).expect("the rows are a basis"),
            perms: PermGroup::with_base(points.len(), perms, basis.clone()),
            points,
            basis,
        }))
    }

    pub(super) fn points(&self) -> &Orbit<Vec<Elem>> {
        &self.points
    }

    /// The group as permutations, generator for generator.
    pub fn perms(&self) -> &PermGroup {
        &self.perms
    }

    /// The matrix of an element, over the field of fractions of the group's ring.
    pub fn matrix(&self, g: &Perm) -> Matrix<Elem> {
        let images = self.basis.iter().map(|&k| self.points[g.image(k) as usize].clone());
        self.basis_inverse.mul(&self.field, &Matrix::from_rows(self.basis.len(), images))
    }

    /// The element with this matrix over that field, if the group has one.
    pub fn perm(&self, matrix: &Matrix<Elem>) -> Option<Perm> {
        let image = |&k: &u32| {
            let image = matrix.left_mul(&self.field, &self.points[k as usize]);
            self.points.get_index_of(&image).map(|place| place as u32)
        };
        let chain = self.perms.chain();
        let mut images = chain.base().iter().map(image).collect::<Option<Vec<_>>>()?;
        let g = chain.element(&chain.places(&mut images)?);
        self.basis.iter().all(|k| image(k) == Some(g.image(*k))).then_some(g)
    }
}

/// Vectors that are likely to have short orbits, and then the standard basis: those fixed by many
/// generators, and the roots of reflections.
fn seeds(field: &AnyRing, n: usize, generators: &[Matrix<Elem>]) -> Vec<Vec<Elem>> {
    let identity = Matrix::identity(field, n);
    let is_sparse =
        |g: &Matrix<Elem>| g.entries().iter().filter(|a| !field.is_zero(a)).count() == n;
    let mut spaces = Vec::new();
    if field.is_field() && !generators.iter().all(is_sparse) {
        let generators = &generators[..generators.len().min(12)];
        for (start, g) in generators.iter().enumerate() {
            spaces.extend(Some(g.sub(field, &identity).row_basis(field)).filter(|m| m.rows() == 1));
            let rotated = generators[start..].iter().chain(&generators[..start]);
            let shrink = |space: Matrix<Elem>, g| {
                Some(fixed_vectors(field, &space, g))
                    .filter(|fixed| fixed.rows() > 0)
                    .unwrap_or(space)
            };
            spaces.push(rotated.fold(identity.clone(), shrink));
        }
    }
    spaces.push(identity);
    spaces.iter().flat_map(Matrix::iter_rows).map(<[Elem]>::to_vec).unique().collect()
}
