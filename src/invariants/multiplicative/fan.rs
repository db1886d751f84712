//! The fan over the barycentric subdivision of a polytope that the group preserves.
//!
//! No cone has two rays of one orbit, as its rays come from faces of different dimensions. The
//! level of a point is the polytope's gauge. Lowering it by ever smaller amounts at the centres of
//! ever smaller faces makes it strictly convex on the fan; a [`Key`] compares as that function does.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::orbits::{Id, Orbits};
use crate::arith::sorting::Ordered;
use crate::arith::{Integer, Integers, Rational, Rationals, Ring};
use crate::control::{Control, Error, Result};
use crate::group::{MatrixGroup, orbit};
use crate::lattice::{default_delta, facets, primitive};
use crate::linalg::{HermiteBasis, Matrix};
use crate::poly::{Exponent, Monomial, monomial};

/// From this rank on, the negative of the sum of the points takes the place of all their negatives.
/// That also keeps the origin inside, and for a cycle it leaves n + 1 facets of 2^n.
const LEAST_LOPSIDED_RANK: usize = 6;

/// The level, and then the coefficients on the centres, from that of a facet down.
pub type Key = (i64, Vec<Reverse<Rational>>);

/// The places of the polytope's points that lie on a face.
type Face = Vec<usize>;

pub struct Fan {
    points: Vec<Monomial>,
    /// The level is the largest of these forms.
    forms: Vec<Vec<i64>>,
    facets: Vec<Face>,
    /// For the facets that hold a face, its dimension and its centre.
    centres: FxHashMap<Vec<usize>, (usize, Monomial)>,
}

fn integers(a: &[Exponent]) -> Vec<Integer> {
    a.iter().map(|&e| e.into()).collect()
}

fn exponents(a: &[Integer]) -> Monomial {
    a.iter().map(|e| monomial::checked(e.to_i64().map_or(i128::MAX, Into::into))).collect()
}

fn dot(form: &[i64], a: &[Exponent]) -> i64 {
    form.iter().zip(a).map(|(c, &e)| c * i64::from(e)).sum()
}

impl Fan {
    /// The polytope is spanned by the orbits of a reduced basis and of its negative, so that it is
    /// small whatever the basis in which the group is given.
    pub fn new(group: &MatrixGroup, orbits: &mut Orbits, control: &Control) -> Result<Self> {
        let (n, form) = (group.degree(), group.invariant_form()?.clear_denominators().0);
        let basis = form.lll_transform(&default_delta()).expect("the form is positive definite");
        let norm = |v: &&[Integer]| Integers.dot(&form.left_mul(&Integers, v), v);
        let (mut points, mut span) = (BTreeSet::new(), HermiteBasis::default());
        for v in basis.iter_rows().ordered_by_key(norm) {
            let id = orbits.id(&exponents(v))?;
            if orbits.points(id).iter().filter(|point| span.insert(integers(point))).count() > 0 {
                points.extend(orbits.points(id).iter().cloned());
            }
        }
        let negative = |point: &Monomial| point.iter().map(|e| -e).collect::<Monomial>();
        let sum = points.iter().fold(monomial::one(n), |sum, point| monomial::mul(&sum, point));
        if n < LEAST_LOPSIDED_RANK {
            points.extend(points.iter().map(negative).collect_vec());
        } else if !monomial::is_one(&sum) {
            points.insert(negative(&exponents(&primitive(integers(&sum)))));
        }
        let points = Vec::from_iter(points);
        let facets =
            facets(&Matrix::from_rows(n, points.iter().map(|point| integers(point))), control)?;
        let scale = facets.iter().fold(Integer::ONE, |lcm, facet| lcm.lcm(&facet.height));
        let small = |a: Integer| a.to_i64().filter(|a| a.abs() < 1 << 28);
        let forms = facets
            .iter()
            .map(|facet| facet.normal.iter().map(|a| small(a * &scale / &facet.height)).collect());
        let forms = forms
            .collect::<Option<_>>()
            .ok_or_else(|| Error::limit("the entries of the group are too large"))?;
        Ok(Fan {
            points,
            forms,
            facets: facets.into_iter().map(|facet| facet.points).collect(),
            centres: FxHashMap::default(),
        })
    }

    pub fn level(&self, a: &[Exponent]) -> i64 {
        self.forms.iter().map(|form| dot(form, a)).max().unwrap_or(0)
    }

    fn centre(&self, face: &Face) -> Monomial {
        let sum = face.iter().fold(monomial::one(self.points[0].len()), |sum, &i| {
            monomial::mul(&sum, &self.points[i])
        });
        exponents(&primitive(integers(&sum)))
    }

    /// A non-zero point as a positive combination of the centres of a flag of faces, from the
    /// largest down: the dimension, the centre and the coefficient of each.
    pub fn locate(&mut self, a: &[Exponent]) -> Vec<(usize, Monomial, Rational)> {
        let level = self.level(a);
        // The rest of the point has these distances from the facets, and this level.
        let mut gaps =
            self.forms.iter().map(|form| Rationals.int(level - dot(form, a))).collect_vec();
        let (mut rest, mut flag) = (Rationals.int(level), Vec::new());
        while !Rationals.is_zero(&rest) {
            let tight = gaps.iter().positions(|gap| Rationals.is_zero(gap)).collect_vec();
            if !self.centres.contains_key(&tight) {
                let face = self.facets[tight[0]]
                    .iter()
                    .copied()
                    .filter(|i| tight.iter().all(|&k| self.facets[k].contains(i)))
                    .collect_vec();
                let rank =
                    Matrix::from_rows(a.len(), face.iter().map(|&i| integers(&self.points[i])))
                        .to_rationals()
                        .rank(&Rationals);
                self.centres.insert(tight.clone(), (rank - 1, self.centre(&face)));
            }
            let (dimension, centre) = self.centres[&tight].clone();
            let own = self.level(&centre);
            let steps =
                self.forms.iter().map(|form| Rationals.int(own - dot(form, &centre))).collect_vec();
            let c = gaps
                .iter()
                .zip(&steps)
                .filter_map(|(gap, step)| Rationals.divide(gap, step))
                .min()
                .expect("some facet misses the centre");
            gaps.iter_mut()
                .zip(&steps)
                .for_each(|(gap, step)| *gap = Rationals.sub(gap, &Rationals.mul(&c, step)));
            rest = Rationals.sub(&rest, &Rationals.mul(&c, &Rationals.int(own)));
            flag.push((dimension, centre, c));
        }
        flag
    }

    pub fn key(&mut self, a: &[Exponent]) -> Key {
        let mut coefficients = vec![Reverse(Rational::ZERO); a.len()];
        for (dimension, _, c) in self.locate(a) {
            coefficients[a.len() - 1 - dimension] = Reverse(c);
        }
        (self.level(a), coefficients)
    }

    /// The non-zero orbits whose coefficients on the centres are all at most 1.
    pub fn box_orbits(&self, orbits: &mut Orbits, control: &Control) -> Result<BTreeSet<Id>> {
        let n = self.points[0].len();
        // One flag of each orbit, as its least face and its centres. Their sum lies inside its cone.
        let mut flags = vec![((0..self.points.len()).collect_vec(), vec![])];
        for _ in 0..n {
            let (mut seen, mut longer) = (BTreeSet::new(), Vec::new());
            for (face, centres) in flags {
                control.check()?;
                let meet =
                    |facet: &Face| face.iter().copied().filter(|i| facet.contains(i)).collect_vec();
                let parts = self
                    .facets
                    .iter()
                    .map(meet)
                    .filter(|part| part.len() < face.len())
                    .unique()
                    .collect_vec();
                let is_inside = |part: &Face, other: &Face| {
                    part.len() < other.len() && part.iter().all(|i| other.contains(i))
                };
                for part in
                    parts.iter().filter(|part| !parts.iter().any(|other| is_inside(part, other)))
                {
                    let centres = [&centres[..], &[self.centre(part)]].concat();
                    if seen.insert(
                        orbits.id(&centres
                            .iter()
                            .fold(monomial::one(n), |sum, v: &Monomial| monomial::mul(&sum, v)))?,
                    ) {
                        longer.push((part.clone(), centres));
                    }
                }
                control.reserve((longer.len() * (n + 4) * 64) as f64, "the cones of the fan")?;
            }
            flags = longer;
        }
        let mut found = BTreeSet::new();
        for (_, centres) in flags {
            control.check()?;
            let rays = Matrix::from_rows(n, centres.iter().map(|centre| integers(centre)));
            let (steps, size) = rays
                .to_rationals()
                .inverse(&Rationals)
                .expect("the centres are independent")
                .clear_denominators();
            let add = |a: &Vec<Integer>, step: &&[Integer]| {
                a.iter().zip(*step).map(|(a, b)| (a + b).mod_floor(&size)).collect()
            };
            for inner in
                orbit(vec![Integer::ZERO; n], &steps.iter_rows().collect_vec(), add, usize::MAX)
                    .unwrap_or_default()
            {
                let choices = inner
                    .into_iter()
                    .map(|c| if c.is_zero() { vec![c, size.clone()] } else { vec![c] });
                for coefficients in choices.multi_cartesian_product() {
                    let point = rays
                        .left_mul(&Integers, &coefficients)
                        .iter()
                        .map(|a| a / &size)
                        .collect_vec();
                    found.insert(orbits.id(&exponents(&point))?);
                }
            }
        }
        found.remove(&0);
        Ok(found)
    }
}
