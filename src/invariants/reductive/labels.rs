//! From the roots that the equations of a group show to its root datum.

use std::sync::Arc;

use itertools::Itertools;

use super::series::WeightSeries;
use super::{Weighted, Weyl};
use crate::arith::{Integer, Rational, Rationals, Ring};
use crate::control::{Control, Result};
use crate::group::root_datum::{RootDatum, SimpleSystem, Weight};
use crate::linalg::{Matrix, SparseMatrix};
use crate::poly::{AnyPolyRing, AnyRing, Elem};
use crate::rep::{Constituent, Coset, Irreducibles, Operators, Representation, Submodule};

/// The weights in the coordinates of a root datum.
#[derive(Clone)]
pub struct Labelled {
    pub datum: RootDatum,
    pub weights: Vec<Weight>,
    /// The places of the simple roots among the positive ones.
    simple: Vec<usize>,
}

fn rational(vector: &[i64]) -> Vec<Rational> {
    vector.iter().map(|&a| a.into()).collect()
}

impl Labelled {
    /// The weights span, and the roots are the positive ones. It fails if a charge is too large.
    pub fn new(weights: &[Vec<i64>], roots: &[&[i64]]) -> Option<Self> {
        let (q, rank) = (&Rationals, weights.first().map_or(0, Vec::len));
        // The Weyl group permutes the weights, so it keeps this form.
        let all = Matrix::from_rows(rank, weights.iter().map(|w| rational(w)));
        let form = all.transpose().mul(q, &all).inverse(q)?;
        let coroot = |root: &[i64]| {
            let dual = form.left_mul(q, &rational(root));
            let scale = &Rational::from(2) / &q.dot(&dual, &rational(root));
            dual.iter().map(|a| a * &scale).collect_vec()
        };
        let value = |w: &[i64], form: &[Rational]| {
            i32::try_from(q.dot(&rational(w), form).to_integer()?.to_i64()?)
                .ok()
                .filter(|a| a.abs() <= 1 << 20)
        };
        let is_sum = |root: &[i64]| {
            roots.iter().any(|a| {
                roots.contains(&&root.iter().zip(*a).map(|(r, a)| r - a).collect_vec()[..])
            })
        };
        let mut open = (0..roots.len())
            .filter(|&k| !is_sum(roots[k]))
            .map(|k| (k, coroot(roots[k])))
            .collect_vec();
        let (mut systems, mut simple, mut forms) = (Vec::new(), Vec::new(), Vec::new());
        let are_joined = |a: &(usize, Vec<Rational>), b: &(usize, Vec<Rational>)| {
            a.0 != b.0 && value(roots[a.0], &b.1) != Some(0)
        };
        // A diagram is walked from an end, so that a chain is numbered along itself.
        while let Some(end) =
            open.iter().position(|a| open.iter().filter(|b| are_joined(a, b)).count() <= 1)
        {
            let mut nodes = vec![open.remove(end)];
            while let Some(next) = open.iter().position(|a| nodes.iter().any(|b| are_joined(a, b)))
            {
                nodes.push(open.remove(next));
            }
            let row = |(k, _): &(usize, _)| {
                nodes.iter().map(|(_, coroot)| value(roots[*k], coroot)).collect()
            };
            systems.push(SimpleSystem::new(nodes.iter().map(row).collect::<Option<_>>()?));
            simple.extend(nodes.iter().map(|node| node.0));
            forms.extend(nodes.into_iter().map(|node| node.1));
        }
        let columns =
            Matrix::from_fn(rank, simple.len(), |i, k| Integer::from(roots[simple[k]][i]));
        let centre = if simple.is_empty() {
            Matrix::identity(&crate::arith::Integers, rank)
        } else {
            columns.integer_kernel()
        };
        forms.extend(centre.to_rationals().iter_rows().map(<[Rational]>::to_vec));
        let weights = weights
            .iter()
            .map(|w| forms.iter().map(|form| value(w, form)).collect())
            .collect::<Option<_>>()?;
        Some(Labelled { datum: RootDatum::new(systems, centre.rows()), weights, simple })
    }

    pub fn coset(&self, blocks: &[Vec<usize>]) -> Coset {
        Coset::connected(&self.datum, &self.weights, blocks)
    }
}

impl Weyl {
    /// The root operators. Each lowering one is scaled to fit its partner.
    fn operators(&self, field: &AnyRing) -> Option<Operators<Elem>> {
        let Labelled { weights, simple, .. } = &self.labelled;
        let mut operators =
            Operators { weights: weights.clone(), raising: vec![], lowering: vec![] };
        for (label, &root) in simple.iter().enumerate() {
            let [e, f] = [&self.roots[root].1, &self.opposites[root]]
                .map(|x| SparseMatrix::from_dense(field, x));
            let k = weights.iter().position(|weight| weight[label] != 0)?;
            let scale = field.divide(
                &field.int(weights[k][label].into()),
                &f.commutator(field, &e).rows[k].first()?.1,
            )?;
            operators.lowering.push(f.scale(field, &scale));
            operators.raising.push(e);
        }
        Some(operators)
    }

    pub fn irreducibles(&self) -> Arc<Irreducibles> {
        Arc::new(Irreducibles::new(&self.labelled.datum))
    }

    /// The irreducible parts of the linear forms. The group keeps each block, and the
    /// characteristic is 0 or exceeds every label.
    pub fn decompose(
        &self,
        field: &AnyRing,
        modules: &Irreducibles,
        blocks: &[Vec<usize>],
        control: &Control,
    ) -> Result<Option<Vec<Submodule<Elem>>>> {
        let operators = self.operators(field);
        operators.map(|own| own.decompose(field, modules, blocks, control)).transpose()
    }

    /// The group keeps each block of variables.
    pub fn weighted(
        &self,
        polys: &AnyPolyRing,
        blocks: Vec<Vec<usize>>,
        control: &Control,
    ) -> Result<Weighted> {
        let modules = self.irreducibles();
        let series = WeightSeries::new(&modules, vec![self.labelled.coset(&blocks)], false);
        let parts = match polys.characteristic().is_zero() {
            true => self.decompose(polys.base(), &modules, &blocks, control)?,
            false => None,
        };
        let constituents = parts.and_then(|parts| rational_constituents(polys.base(), &parts));
        let representation = constituents
            .map(|own| Arc::new(Representation::of_constituents(&modules, own, blocks)));
        Ok(Weighted::new(series, representation, polys))
    }
}

/// The same submodules, if their bases are rational.
pub fn rational_constituents(
    field: &AnyRing,
    parts: &[Submodule<Elem>],
) -> Option<Vec<Constituent>> {
    let convert = |Submodule { highest, summand, basis }: &Submodule<Elem>| {
        let zero = SparseMatrix::zero(basis.rows.len(), basis.columns);
        let forms = [basis.convert(&Rationals, &|c| field.to_rational(c))?, zero];
        Some(Constituent { highest: highest.clone(), summand: *summand, forms })
    };
    parts.iter().map(convert).collect()
}
