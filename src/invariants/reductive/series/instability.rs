//! The last degree in which a module of covariants has local cohomology.
//!
//! The null cone has a stratum for some of the points `b` that are nearest to 0 in the convex hull
//! of some weights [Kir84]. Let `<w>` be the product of a weight with `b`, over that of `b` with
//! itself. By Teleman's theorem [Tel00] the stratum contributes nothing of type N above the degree
//! `max <N> - eta`, where `eta` is the sum of the `1 - <w>` that are positive, less that of the
//! `|<root>|` over the positive roots. The origin has `eta` equal to the number of variables.

use itertools::Itertools;

use crate::arith::{Rational, Rationals, Ring};
use crate::control::{Control, Result};
use crate::group::root_datum::{RootDatum, Weight};
use crate::lattice::is_in_cone;
use crate::linalg::Matrix;

fn vector(weight: &Weight) -> Vec<Rational> {
    weight.iter().map(|&entry| entry.into()).collect()
}

/// The flats are the sets of weights on an affine subspace that misses 0, up to the Weyl group.
/// `types` has the weights of N.
pub fn last_cohomology(
    datum: &RootDatum,
    (weights, flats): (&[Weight], &[Vec<Weight>]),
    types: &[Weight],
    control: &Control,
) -> Result<i64> {
    let (q, rank) = (&Rationals, datum.rank);
    let mut form = Matrix::identity(q, rank);
    for component in &datum.components {
        let (own, start) = (component.system.form(), component.places.start);
        for (i, j) in (0..own.rows()).cartesian_product(0..own.rows()) {
            form[(start + i, start + j)] = own[(i, j)].clone();
        }
    }
    let (roots, mut last) = (datum.roots(), -(weights.len() as i64));
    for flat in flats.iter().filter(|flat| !flat.is_empty()) {
        control.check()?;
        // The functional is 1 on the flat, and dual to a vector in its span.
        let points = Matrix::from_rows(rank, flat.iter().map(vector));
        let ones = Matrix::new(1, flat.len(), vec![Rational::ONE; flat.len()]);
        let gram = points.congruent(q, &form);
        let normal = gram.solve_left(q, &ones).expect("the flat misses 0").mul(q, &points);
        if !is_in_cone(&flat.iter().map(vector).collect_vec(), normal.row(0)) {
            continue;
        }
        let functional = normal.mul(q, &form);
        let value = |weight: &Weight| q.dot(functional.row(0), &vector(weight));
        let normal_bundle =
            q.sum(weights.iter().map(|w| (&Rational::ONE - &value(w)).max(Rational::ZERO)));
        let eta = &normal_bundle - &q.sum(roots.iter().map(|(root, _)| value(root).abs()));
        let reach = types.iter().map(|weight| value(weight).abs()).max().unwrap_or_default();
        let own = (&reach - &eta.max(Rational::ZERO)).floor();
        last = last.max(own.to_i64().unwrap_or(i64::MAX / 4));
    }
    Ok(last)
}
