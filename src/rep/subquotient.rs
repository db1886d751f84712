//! Modules that are cut out of a larger one.

use std::sync::OnceLock;

use itertools::Itertools;

use super::Module;
use super::matrices::Basis;
use super::powers::Monomials;
use crate::arith::{Rational, Rationals, Ring};
use crate::control::{Control, Result, cached};
use crate::group::root_datum::Weight;
use crate::linalg::{SparseMatrix, sparse_sum};
use crate::poly::{MonomialOrder, PolyRing};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Part {
    /// The entries of a matrix modulo the trace, which does away with the last.
    Traceless,
    /// The forms of a degree modulo the sum of squares, which does away with the square of the last
    /// variable.
    Harmonic(usize),
    /// The submodule of a highest weight of an orthogonal factor, with its basis in echelon form.
    Generated(Weight),
}

pub struct Subquotient {
    pub ambient: Module,
    pub part: Part,
    pub(super) dimension: usize,
    maps: [OnceLock<Maps>; 2],
}

/// A matrix of the ambient module goes between these two.
pub(super) struct Maps {
    pub inclusion: SparseMatrix<Rational>,
    pub projection: SparseMatrix<Rational>,
}

impl Subquotient {
    pub(super) fn new(ambient: Module, part: Part, dimension: usize) -> Self {
        Subquotient { ambient, part, dimension, maps: Default::default() }
    }

    pub(super) fn maps(&self, factor: usize, basis: Basis, control: &Control) -> Result<&Maps> {
        let n = self.ambient.group().factors()[factor].degree();
        cached(&self.maps[basis as usize], || match &self.part {
            Part::Traceless => Ok(traceless(n)),
            Part::Harmonic(degree) => harmonic(n, *degree, basis, control),
            Part::Generated(highest) => self.generated(factor, highest, basis, control),
        })
    }

    fn generated(
        &self,
        factor: usize,
        highest: &[i32],
        basis: Basis,
        control: &Control,
    ) -> Result<Maps> {
        let (q, columns) = (&Rationals, self.ambient.dimension());
        let rows = if basis == Basis::Split {
            let operators = self.ambient.operators_of(factor, control)?;
            let places = operators.weights.iter().positions(|w| w[..] == *highest).collect_vec();
            let top = operators.highest_vectors(&Rationals, &places).remove(0);
            let modules = &self.ambient.group().factors()[factor].modules;
            modules.generate(&Rationals, highest, top, &operators.lowering)
        } else {
            let split = &self.maps(factor, Basis::Split, control)?.inclusion;
            let parts = self.ambient.split_basis(control)?.expect("the factor is orthogonal");
            parts.iter().flat_map(|part| split.mul(q, part).rows).collect()
        };
        control.reserve(rows.len() as f64 * columns as f64 * 64.0, "the basis of the module")?;
        let mut dense = SparseMatrix { columns, rows }.to_dense(q);
        let pivots = dense.echelonize(q);
        let mut projection = SparseMatrix::zero(columns, self.dimension);
        for (place, &pivot) in (0..).zip(&pivots) {
            projection.rows[pivot].push((place, Rational::ONE));
        }
        let inclusion = SparseMatrix::from_dense(q, &dense.block((0, 0), pivots.len(), columns));
        Ok(Maps { inclusion, projection })
    }
}

fn traceless(n: usize) -> Maps {
    let mut projection = SparseMatrix::identity(&Rationals, n * n - 1);
    let inclusion = SparseMatrix { columns: n * n, ..projection.clone() };
    projection.rows.push((0..n - 1).map(|i| ((i * n + i) as u32, Rational::from(-1))).collect());
    Maps { inclusion, projection }
}

fn harmonic(n: usize, degree: usize, basis: Basis, control: &Control) -> Result<Maps> {
    let last = (0..n).map(|i| u32::from(i + 1 == n)).collect();
    let polys =
        PolyRing::new(crate::poly::AnyRing::rationals(), MonomialOrder::by_weights(n, vec![last]));
    let term = |i: usize, j: usize| polys.mul(&polys.variable(i), &polys.variable(j));
    let square = match basis {
        Basis::Given => polys.sum((0..n).map(|i| term(i, i))),
        Basis::Split => polys.sum((0..n.div_ceil(2)).map(|i| term(i, n - 1 - i))),
    };
    let monomials = Monomials::new(n, degree, control)?;
    let is_kept =
        |m: &crate::poly::Monomial| !crate::poly::monomial::divides(square.monomial(0), m);
    let kept = monomials.all.iter().positions(is_kept).map(|k| k as u32).collect_vec();
    let mut projection = SparseMatrix::zero(0, kept.len());
    for m in &monomials.all {
        control.check()?;
        let remainder = polys.remainder(&polys.monomial(m), std::slice::from_ref(&square));
        let place = |m| kept.partition_point(|&k| k < monomials.place(m)) as u32;
        let terms = remainder.terms().map(|(m, c)| (place(m), c.rational().clone()));
        projection.rows.push(sparse_sum(&Rationals, terms.collect()));
    }
    let rows = kept.iter().map(|&k| vec![(k, Rational::ONE)]).collect();
    Ok(Maps { inclusion: SparseMatrix { columns: monomials.all.len(), rows }, projection })
}
