//! The orbits on the lattice, whose sums are a basis of the invariants over every ring.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::arith::{Integer, Ring};
use crate::control::{Error, Result, ambient};
use crate::group::{MatrixGroup, orbit};
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyPolyRing, Elem, Exponent, Monomial, monomial};

/// The number of an orbit. That of the origin is 0.
pub type Id = u32;

/// An invariant over Z, as the coefficients of its orbit sums.
pub type Sum = BTreeMap<Id, Integer>;

pub struct Orbits {
    generators: Vec<Matrix<Exponent>>,
    ids: FxHashMap<Monomial, Id>,
    /// Each in decreasing lex order.
    points: Vec<Rc<[Monomial]>>,
}

pub fn add_to(sum: &mut Sum, id: Id, c: &Integer) {
    let entry = sum.entry(id).or_default();
    *entry += c;
    if entry.is_zero() {
        sum.remove(&id);
    }
}

pub fn moved(a: &[Exponent], g: &Matrix<Exponent>) -> Monomial {
    let entry =
        |j: usize| a.iter().enumerate().map(|(i, &e)| i128::from(e) * i128::from(g[(i, j)])).sum();
    (0..a.len()).map(|j| monomial::checked(entry(j))).collect()
}

/// The generators of a group over Z.
pub fn exponent_matrices(group: &MatrixGroup) -> Result<Vec<Matrix<Exponent>>> {
    let small = |g: &Matrix<Elem>| g.try_map(|a| Exponent::try_from(a.integer().to_i64()?).ok());
    group
        .generators()
        .iter()
        .map(small)
        .collect::<Option<_>>()
        .ok_or_else(|| Error::limit("an entry is too large for an exponent"))
}

impl Orbits {
    pub fn new(group: &MatrixGroup) -> Result<Self> {
        let mut orbits = Orbits {
            generators: exponent_matrices(group)?,
            ids: FxHashMap::default(),
            points: vec![],
        };
        orbits.id(&monomial::one(group.degree()))?;
        Ok(orbits)
    }

    pub fn id(&mut self, a: &[Exponent]) -> Result<Id> {
        if let Some(&id) = self.ids.get(a) {
            return Ok(id);
        }
        let mut points = Vec::from_iter(
            orbit(Monomial::from(a), &self.generators, |a, g| moved(a, g), usize::MAX)
                .unwrap_or_default(),
        );
        points.sort_unstable_by(|a, b| b.cmp(a));
        ambient().reserve((self.ids.len() + points.len()) as f64 * 160.0, "the table of orbits")?;
        let id = self.points.len() as Id;
        self.ids.extend(points.iter().map(|point| (point.clone(), id)));
        self.points.push(points.into());
        Ok(id)
    }

    pub fn points(&self, id: Id) -> Rc<[Monomial]> {
        self.points[id as usize].clone()
    }

    pub fn representative(&self, id: Id) -> &Monomial {
        &self.points[id as usize][0]
    }

    /// The terms of the product of two orbit sums at the points that pass the test.
    pub fn product_where(
        &mut self,
        a: Id,
        b: Id,
        is_wanted: impl Fn(&[Exponent]) -> bool,
    ) -> Result<Sum> {
        let (a, b) = (self.points(a), self.points(b));
        let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
        let mut counts = BTreeMap::<Id, usize>::new();
        for point in short
            .iter()
            .map(|point| monomial::mul(&long[0], point))
            .filter(|point| is_wanted(point))
        {
            *counts.entry(self.id(&point)?).or_default() += long.len();
        }
        Ok(counts
            .into_iter()
            .map(|(id, count)| (id, Integer::from(count / self.points[id as usize].len())))
            .collect())
    }

    /// An invariant times an orbit sum.
    pub fn times(&mut self, sum: &Sum, factor: Id) -> Result<Sum> {
        let mut product = Sum::new();
        for (&id, c) in sum {
            self.product_where(id, factor, |_| true)?
                .iter()
                .for_each(|(&id, d)| add_to(&mut product, id, &(c * d)));
        }
        Ok(product)
    }

    pub fn polynomial(&self, ring: &AnyPolyRing, id: Id) -> AnyPoly {
        ring.collect(self.points[id as usize].iter().map(|point| (point, ring.base().one())))
    }

    /// The coefficients of the orbit sums in an invariant.
    pub fn coordinates(&mut self, f: &AnyPoly) -> Result<BTreeMap<Id, Elem>> {
        f.terms().map(|(m, c)| Ok((self.id(m)?, c.clone()))).collect()
    }
}
