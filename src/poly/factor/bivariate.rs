//! Factorization in K[x, t]: lift the factors at t = 0 to power series, and recombine them.

use itertools::Itertools;

use super::lifting::cofactor_inverses;
use super::recombination::Recombination;
use crate::arith::{Dense, Ring};
use crate::control::poll;
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, Elem};

/// The coefficient of each power of t, a dense polynomial in x.
type Series = Vec<Vec<Elem>>;

/// Terms beyond the degree of a true factor, which expose a false one.
const SPARE_TERMS: usize = 3;

/// The irreducible factors of positive degree in x, where x and t are the two variables of `ring`.
/// `images` are the monic factors at t = 0, where `f` is squarefree and keeps its degree.
pub fn factor(ring: &AnyPolyRing, f: &AnyPoly, images: &[Vec<Elem>]) -> Vec<AnyPoly> {
    let polys = Dense(ring.base().clone());
    let series = Dense(polys.clone());
    let to_series = |f: &AnyPoly| {
        let mut all = vec![Vec::new(); f.degree_in(1).unwrap_or(0) as usize + 1];
        ring.split_by(f, 1).iter().for_each(|(e, c)| all[*e as usize] = ring.to_dense(c, 0));
        all
    };
    let lead_of = |f: &AnyPoly| to_series(&ring.split_by(f, 0)[0].1);
    let mut f = crate::poly::gcd::primitive_part(ring, f, 0);
    let whole = to_series(&f);
    let precision = whole.len() + SPARE_TERMS;
    let monic =
        series.series_quotient(&whole, &lead_of(&f), precision).expect("the degree is kept");
    let mut subsets = Recombination::new(lift(&polys, &monic, images, precision), None);
    let mut found = Vec::new();
    while !subsets.is_complete() {
        let lead = lead_of(&f);
        let attempt = |subset: &[&Series]| {
            let chosen = || subset.iter().copied();
            let second = |g: &Series| {
                series.trim(
                    g.iter()
                        .map(|c| c.get(g[0].len() - 2).cloned())
                        .map(|c| polys.trim(Vec::from_iter(c)))
                        .collect(),
                )
            };
            let trace = series.mul_truncated(&lead, &series.sum(chosen().map(second)), precision);
            (trace.len() <= whole.len()).then_some(())?;
            let product =
                chosen().fold(lead.clone(), |p, g| series.mul_truncated(&p, g, precision));
            (product.len() <= whole.len()).then_some(())?;
            let terms = product
                .iter()
                .zip(0..)
                .flat_map(|(c, j)| c.iter().zip(0..).map(move |(c, i)| ([i, j], c.clone())));
            let factor = crate::poly::gcd::primitive_part(ring, &ring.collect(terms), 0);
            Some((ring.divide(&f, &factor)?, factor))
        };
        let Some((rest, factor)) = subsets.split_off(attempt) else { break };
        found.push(factor);
        f = rest;
    }
    found.push(f);
    found
}

/// Linear Hensel lifting, which keeps the products of the first factors up to date.
fn lift(polys: &Dense<AnyRing>, f: &Series, images: &[Vec<Elem>], precision: usize) -> Vec<Series> {
    let inverses = cofactor_inverses(polys, images);
    let mut factors = images.iter().map(|g| vec![g.clone()]).collect_vec();
    let mut products = factors.clone();
    (1..images.len()).for_each(|i| products[i][0] = polys.mul(&products[i - 1][0], &images[i]));
    for k in 1..precision {
        poll();
        let inner = |i: usize| {
            polys.sum((1..k).map(|j| polys.mul(&products[i - 1][j], &factors[i][k - j])))
        };
        let known = (1..images.len()).map(inner).collect_vec();
        let guess = known
            .iter()
            .zip(&images[1..])
            .fold(Vec::new(), |sum, (known, image)| polys.add(&polys.mul(&sum, image), known));
        let error = polys.sub(f.get(k).unwrap_or(&Vec::new()), &guess);
        for (i, image) in images.iter().enumerate() {
            let term = polys.rem(&polys.mul(&polys.rem(&error, image), &inverses[i]), image);
            let product = match i.checked_sub(1) {
                None => term.clone(),
                Some(j) => polys.sum([
                    known[j].clone(),
                    polys.mul(&products[j][k], image),
                    polys.mul(&products[j][0], &term),
                ]),
            };
            products[i].push(product);
            factors[i].push(term);
        }
    }
    factors
}
