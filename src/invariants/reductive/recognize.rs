//! From the roots that the equations of a group show to its root datum.

use std::sync::Arc;

use itertools::Itertools;

use super::series::WeightSeries;
use super::{Weighted, Weyl};
use crate::arith::{Integer, Rational, Rationals, Ring};
use crate::group::root_datum::{RootDatum, SimpleSystem, Weight};
use crate::linalg::{Matrix, SparseMatrix};
use crate::poly::{AnyPolyRing, Elem};
use crate::rep::{Coset, Irreducibles, Operators, Representation};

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
    /// The root operators, if they are rational. Each lowering one is scaled to fit its partner.
    fn operators(&self, polys: &AnyPolyRing) -> Option<Operators> {
        let (q, field, Labelled { weights, simple, .. }) =
            (&Rationals, polys.base(), &self.labelled);
        let convert = |matrix: &Matrix<Elem>| {
            SparseMatrix::from_dense(field, matrix).convert(q, &|c| field.to_rational(c))
        };
        let mut operators =
            Operators { weights: weights.clone(), raising: vec![], lowering: vec![] };
        for (label, &root) in simple.iter().enumerate() {
            let (e, f) = (convert(&self.roots[root].1)?, convert(&self.opposites[root])?);
            let k = weights.iter().position(|weight| weight[label] != 0)?;
            let scale =
                &Rational::from(weights[k][label]) / &f.commutator(q, &e).rows[k].first()?.1;
            operators.lowering.push(f.scale(q, &scale));
            operators.raising.push(e);
        }
        Some(operators)
    }

    /// The group keeps each block of variables.
    pub fn weighted(&self, polys: &AnyPolyRing, blocks: Vec<Vec<usize>>) -> Weighted {
        let datum = &self.labelled.datum;
        let series = WeightSeries::new(
            &Arc::new(Irreducibles::new(datum)),
            vec![self.labelled.coset(&blocks)],
            false,
        );
        let operators = if polys.characteristic().is_zero() { self.operators(polys) } else { None };
        let representation =
            operators.map(|own| Arc::new(Representation::of_operators(datum, own, blocks)));
        Weighted::new(series, representation, polys)
    }
}
