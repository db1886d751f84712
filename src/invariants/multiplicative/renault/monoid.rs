//! The monoid of dominant lattice points (Renault's section 3.4).
//!
//! A point is known by its labels and its grade: its projection to the fixed space, in a basis of
//! the fixed sublattice. The labels of the dominant points are the non-negative vectors of a
//! lattice of finite index in Z^r, so a difference of two of them is one if it is non-negative.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::arith::sorting::Ordered;
use crate::arith::{Integer, Rational, Rationals};
use crate::control::{Control, Result};
use crate::group::roots::{Point, RootSystem, negative, stacked, subtract, to_integers, to_point};
use crate::linalg::{HermiteBasis, Matrix};
use crate::poly::monomial::{self, divides};

pub type Labels = Point;
pub type Grade = Vec<Rational>;

pub struct DominantMonoid {
    pub(super) system: RootSystem,
    /// A point times this matrix gives its labels.
    coroots: Matrix<Integer>,
    label_lattice: HermiteBasis,
    /// A point times this matrix gives its grade.
    grading: Matrix<Rational>,
    pub(super) fixed_basis: Vec<Point>,
    pub(super) hilbert_basis: Vec<Labels>,
    /// The non-negative vectors that lie above no element of the Hilbert basis.
    remainders: Vec<Labels>,
}

impl DominantMonoid {
    /// Algorithm 4. Instead of sifting a box, we grow the vectors that lie above no generator.
    pub fn new(system: RootSystem, control: &Control) -> Result<Self> {
        let (n, r) = (system.degree(), system.simple().len());
        let coroots = stacked(n, system.simple().iter().map(|s| &s.coroot)).transpose();
        let fixed_basis = coroots.integer_kernel().iter_rows().map(to_point).collect_vec();
        let frame = stacked(n, system.simple().iter().map(|s| &s.root).chain(&fixed_basis));
        let frame = frame.to_rationals().inverse(&Rationals).expect("roots span a complement");
        let mut monoid = DominantMonoid {
            system,
            label_lattice: coroots.row_lattice(),
            coroots,
            grading: frame.block((0, r), n, n - r),
            fixed_basis,
            hilbert_basis: Vec::new(),
            remainders: vec![monomial::one(r)],
        };
        let mut next = 0;
        while let Some(smaller) = monoid.remainders.get(next).cloned() {
            control.check()?;
            for i in smaller.iter().rposition(|&a| a > 0).unwrap_or(0)..r {
                let mut v = smaller.clone();
                v[i] += 1;
                if monoid.hilbert_basis.iter().any(|b| divides(b, &v)) {
                    continue;
                }
                if monoid.contains(&v) {
                    &mut monoid.hilbert_basis
                } else {
                    &mut monoid.remainders
                }
                .push(v);
            }
            next += 1;
        }
        Ok(monoid)
    }

    /// The class modulo the labels of lattice points.
    fn class(&self, labels: &[i32]) -> Vec<Integer> {
        self.label_lattice.reduce(to_integers(labels))
    }

    fn contains(&self, labels: &[i32]) -> bool {
        self.class(labels).iter().all(Integer::is_zero)
    }

    pub(super) fn grade(&self, v: &[i32]) -> Grade {
        if self.fixed_basis.is_empty() {
            return Vec::new();
        }
        self.grading.left_mul(&Rationals, &v.iter().map(|&a| a.into()).collect_vec())
    }

    /// The lattice point with these labels whose grade lies in the unit cube (Lemma 3.12).
    pub(super) fn lift(&self, labels: &Labels) -> Point {
        let solution = self.coroots.integer_solution(&stacked(labels.len(), [labels]));
        let v = to_point(solution.expect("the labels are those of a point").row(0));
        let excess = to_point(&self.grade(&v).iter().map(Rational::floor).collect_vec());
        excess.iter().zip(&self.fixed_basis).fold(v, |v, (&k, b)| subtract(&v, k, b))
    }

    /// The Hilbert basis, then each basis vector of the fixed sublattice and its negative.
    pub fn generators(&self) -> Vec<Point> {
        let units = self.fixed_basis.iter().flat_map(|b| [b.clone(), negative(b)]);
        self.hilbert_basis.iter().map(|labels| self.lift(labels)).chain(units).collect()
    }

    /// The numbers of elements of the Hilbert basis with this sum, in increasing order.
    pub(super) fn decompose(&self, labels: &Labels) -> Vec<usize> {
        let (mut rest, mut parts) = (labels.clone(), Vec::new());
        for (k, b) in self.hilbert_basis.iter().enumerate() {
            while divides(b, &rest) {
                rest = monomial::div(&rest, b);
                parts.push(k);
            }
        }
        parts
    }

    /// The least elements of the monoid above a non-negative vector.
    pub(super) fn least_above<'a>(&'a self) -> impl Fn(&Labels) -> Vec<Labels> + 'a {
        let completing = self.remainders.iter().into_group_map_by(|z| self.class(&negative(z)));
        move |v| completing[&self.class(v)].iter().map(|z| monomial::mul(v, z)).collect()
    }

    /// Pairs of decompositions of one element that generate all such pairs, minimally.
    ///
    /// Join two generators below d if their sum is below d. Then d needs one relation less than
    /// this graph has components. If a and b lie in different ones, d is a least element above
    /// both: a generator below the difference to a lesser one would be joined to each.
    pub(super) fn relations(&self, control: &Control) -> Result<Vec<[Vec<usize>; 2]>> {
        let (basis, least_above) = (&self.hilbert_basis, self.least_above());
        let mut degrees = FxHashSet::default();
        for (k, a) in basis.iter().enumerate() {
            control.check()?;
            degrees.extend(basis[..k].iter().flat_map(|b| least_above(&monomial::lcm(a, b))));
        }
        let mut relations = Vec::new();
        for d in degrees.into_iter().ordered_by_key(|d| (monomial::degree(d), d.clone())) {
            control.check()?;
            let mut apart = (0..basis.len()).filter(|&k| divides(&basis[k], &d)).collect_vec();
            let mut sides = Vec::new();
            while let Some(first) = apart.pop() {
                let mut reached = vec![first];
                while let Some(k) = reached.pop() {
                    let rest = monomial::div(&d, &basis[k]);
                    reached.extend(apart.extract_if(.., |&mut l| divides(&basis[l], &rest)));
                }
                let mut side = self.decompose(&monomial::div(&d, &basis[first]));
                side.push(first);
                side.sort_unstable();
                sides.push(side);
            }
            let last = sides.pop().expect("some generator lies below");
            relations.extend(sides.into_iter().map(|side| [side, last.clone()]));
        }
        Ok(relations)
    }
}
