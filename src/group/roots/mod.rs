//! The root system of a finite group of reflections of Z^n, after chapter 2 of [Ren02].

mod enclosing;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::MatrixGroup;
use crate::arith::{Integer, Integers, Rational, Rationals, sorting};
use crate::control::limits::MAX_EXPONENT;
use crate::control::{Error, Result, abort};
use crate::linalg::Matrix;
use crate::poly::monomial::{checked, exponent_too_large};
use crate::poly::{AnyRing, Elem, Exponent, Monomial};

/// A point of the lattice, or a linear form on it.
pub type Point = Monomial;

pub fn pairing(v: &[Exponent], form: &[Exponent]) -> Exponent {
    checked(v.iter().zip(form).map(|(&a, &b)| i128::from(i64::from(a) * i64::from(b))).sum())
}

/// `v - multiple * w`.
pub fn subtract(v: &[Exponent], multiple: Exponent, w: &[Exponent]) -> Point {
    let entry = |(&a, &b)| checked(i128::from(a) - i128::from(multiple) * i128::from(b));
    v.iter().zip(w).map(entry).collect()
}

pub fn negative(v: &[Exponent]) -> Point {
    v.iter().map(|a| -a).collect()
}

/// Aborts if an entry passes the limit on exponents.
pub fn to_point(v: &[Integer]) -> Point {
    let entry = |a: &Integer| a.to_i64().filter(|a| a.unsigned_abs() <= MAX_EXPONENT as u64);
    v.iter().map(|a| entry(a).unwrap_or_else(|| abort(exponent_too_large())) as Exponent).collect()
}

pub fn to_integers(v: &[Exponent]) -> Vec<Integer> {
    v.iter().map(|&a| a.into()).collect()
}

/// The matrix with these rows, of length n.
pub fn stacked<'a>(n: usize, rows: impl IntoIterator<Item = &'a Point>) -> Matrix<Integer> {
    Matrix::from_rows(n, rows.into_iter().map(|row| to_integers(row)))
}

/// An integer matrix, kept by columns to act on rows.
#[derive(Clone, Debug)]
pub struct LatticeMap(Vec<Point>);

impl LatticeMap {
    pub fn new(matrix: &Matrix<Integer>) -> Self {
        LatticeMap(matrix.transpose().iter_rows().map(to_point).collect())
    }

    pub fn apply(&self, v: &[Exponent]) -> Point {
        self.0.iter().map(|column| pairing(v, column)).collect()
    }
}

fn integer_matrix(g: &Matrix<Elem>) -> Matrix<Integer> {
    g.map(|a| a.integer().clone())
}

impl MatrixGroup {
    /// The generators of a group over Z.
    pub fn lattice_maps(&self) -> Vec<LatticeMap> {
        self.generators().iter().map(|g| LatticeMap::new(&integer_matrix(g))).collect()
    }
}

/// The map `v -> v - pairing(v, coroot) * root`. The root is primitive and positive: its last
/// nonzero entry is. That replaces the random vector of Renault's Algorithm 2.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Reflection {
    pub root: Point,
    pub coroot: Point,
}

impl Reflection {
    fn new(root: Point, coroot: Point) -> Self {
        if root.iter().rfind(|&&a| a != 0).is_some_and(|&a| a < 0) {
            return Reflection { root: negative(&root), coroot: negative(&coroot) };
        }
        Reflection { root, coroot }
    }

    fn of_matrix(g: &Matrix<Integer>) -> Self {
        let moved = Matrix::identity(&Integers, g.rows()).sub(&Integers, g);
        let root = moved.saturation().row(0).to_vec();
        let j = root.iter().position(|a| !a.is_zero()).expect("a reflection moves something");
        let coroot: Vec<_> = moved.iter_rows().map(|row| &row[j] / &root[j]).collect();
        Reflection::new(to_point(&root), to_point(&coroot))
    }

    pub fn apply(&self, v: &[Exponent]) -> Point {
        subtract(v, pairing(v, &self.coroot), &self.root)
    }

    fn matrix(&self) -> Matrix<Elem> {
        let n = self.root.len();
        let shift = |i: usize, j: usize| i64::from(self.coroot[i]) * i64::from(self.root[j]);
        Matrix::from_fn(n, n, |i, j| Elem::Integer((i64::from(i == j) - shift(i, j)).into()))
    }
}

#[derive(Clone, Debug)]
pub struct RootSystem {
    degree: usize,
    reflections: Vec<Reflection>,
    simple: Vec<Reflection>,
}

impl RootSystem {
    /// From all the reflections of a finite group. The simple roots are the positive ones that
    /// are no sum of two (Algorithm 2).
    fn new(degree: usize, mut reflections: Vec<Reflection>) -> Self {
        sorting::sort(&mut reflections);
        let roots: FxHashSet<&Point> = reflections.iter().map(|s| &s.root).collect();
        let is_simple =
            |s: &&Reflection| !roots.iter().any(|a| roots.contains(&subtract(&s.root, 1, a)));
        let simple = reflections.iter().filter(is_simple).cloned().collect();
        RootSystem { degree, reflections, simple }
    }

    /// That of the subgroup which the reflections of a finite group over Z generate (Algorithm 1).
    pub fn of_reflections_in(group: &MatrixGroup) -> Result<Self> {
        let matrices = group.reflections()?;
        let reflections = matrices.iter().map(|g| Reflection::of_matrix(&integer_matrix(g)));
        Ok(RootSystem::new(group.degree(), reflections.collect()))
    }

    /// An error unless the reflections generate the group.
    pub fn of_reflection_group(group: &MatrixGroup) -> Result<Self> {
        let system = RootSystem::of_reflections_in(group)?;
        if !system.encloses(group) {
            return Err(Error::invalid("the group is not generated by reflections"));
        }
        Ok(system)
    }

    /// The rank of the lattice.
    pub fn degree(&self) -> usize {
        self.degree
    }

    pub fn reflections(&self) -> &[Reflection] {
        &self.reflections
    }

    pub fn simple(&self) -> &[Reflection] {
        &self.simple
    }

    /// The positive roots, then their negatives.
    pub fn roots(&self) -> Vec<Point> {
        let positive = self.reflections.iter().map(|s| s.root.clone());
        positive.clone().chain(positive.map(|a| negative(&a))).collect()
    }

    /// The group, generated by the simple reflections.
    pub fn weyl_group(&self) -> Result<MatrixGroup> {
        let generators = self.simple.iter().map(Reflection::matrix).collect();
        MatrixGroup::new(&AnyRing::integers(), self.degree, generators)
    }

    /// The pairings with the simple coroots: the coordinates of the projection of v to the span
    /// of the roots, in the basis of fundamental weights. None is negative if v is dominant.
    pub fn labels(&self, v: &[Exponent]) -> Point {
        self.simple.iter().map(|s| pairing(v, &s.coroot)).collect()
    }

    /// Row i holds the labels of simple root i.
    pub fn cartan_rows(&self) -> Vec<Point> {
        self.simple.iter().map(|s| self.labels(&s.root)).collect()
    }

    /// Row i holds the coordinates of fundamental weight i in the basis of simple roots.
    pub fn inverse_cartan(&self) -> Matrix<Rational> {
        let cartan = stacked(self.simple.len(), &self.cartan_rows()).to_rationals();
        cartan.inverse(&Rationals).expect("a Cartan matrix is regular")
    }

    /// One a row, in the order of the simple roots.
    pub fn fundamental_weights(&self) -> Matrix<Rational> {
        let roots = stacked(self.degree, self.simple.iter().map(|s| &s.root));
        self.inverse_cartan().mul(&Rationals, &roots.to_rationals())
    }

    /// The numbers of simple reflections whose product is the inverse of g, if g lies in the group.
    pub fn inverse_word(&self, g: &LatticeMap) -> Option<Vec<usize>> {
        // The sum of the positive roots lies on no mirror.
        let zero: Point = smallvec::from_elem(0, self.degree);
        let inside = self.reflections.iter().fold(zero, |sum, s| subtract(&sum, -1, &s.root));
        let (mut v, mut word) = (g.apply(&inside), Vec::new());
        while let Some(i) = self.simple.iter().position(|s| pairing(&v, &s.coroot) < 0) {
            v = self.simple[i].apply(&v);
            word.push(i);
        }
        let returns = |i: usize| {
            let unit: Point = (0..self.degree).map(|j| Exponent::from(i == j)).collect();
            word.iter().fold(g.apply(&unit), |v, &k| self.simple[k].apply(&v)) == unit
        };
        (0..self.degree).all(returns).then_some(word)
    }

    /// Whether a group over Z is a subgroup of the Weyl group.
    pub fn encloses(&self, group: &MatrixGroup) -> bool {
        group.degree() == self.degree
            && group.lattice_maps().iter().all(|g| self.inverse_word(g).is_some())
    }

    /// The positive roots in the basis of simple roots.
    pub fn root_coordinates(&self) -> Vec<Point> {
        let coordinates = |s: &Reflection| {
            let (mut v, mut x) = (s.root.clone(), smallvec::from_elem(0, self.simple.len()));
            // A positive root pairs positively with some simple root, and their difference is
            // zero or a positive root.
            while let Some(i) = self.simple.iter().position(|t| pairing(&v, &t.coroot) > 0) {
                v = subtract(&v, 1, &self.simple[i].root);
                x[i] += 1;
            }
            x
        };
        self.reflections.iter().map(coordinates).collect_vec()
    }
}
