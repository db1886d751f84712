//! The exact linear relations among products of polynomials.

use std::collections::BTreeMap;

use itertools::Itertools;
use rayon::prelude::*;

use super::{Evaluator, Product, Products, Samples};
use crate::arith::Ring;
use crate::control::{Control, Result};
use crate::groebner::{Solution, lifted_kernel};
use crate::linalg::modp::RowSpace;
use crate::poly::{AnyPoly, AnyPolyRing, monomial, span};

/// For each product that is a combination of earlier ones, the relation that says so. The products
/// are homogeneous of one degree.
pub fn dependencies(
    ring: &AnyPolyRing,
    factors: &[AnyPoly],
    products: &[Product],
    control: &Control,
) -> Result<Vec<Solution>> {
    control.reserve(8.0 * (products.len() as f64).powi(2), "the linear algebra in this degree")?;
    let is_used = |k: usize| products.iter().any(|product| product.contains(&(k as u32)));
    let factors = factors
        .iter()
        .enumerate()
        .map(|(k, f)| if is_used(k) { f.clone() } else { ring.zero() })
        .collect_vec();
    let mut rng = control.rng("dependencies");
    let degrees = factors.iter().map(super::degree_of).collect_vec();
    let total = |product: &Product| product.iter().map(|&k| degrees[k as usize]).sum();
    let degree = products.iter().map(total).max().unwrap_or(0);
    if ring.base().as_prime_field().is_some_and(|field| !Samples::separate(field, degree)) {
        return Ok(by_coefficients(ring, factors, products));
    }
    let lifted = lifted_kernel(ring.base(), &factors, control, |field, image| {
        let reduced = ring.with_base(field);
        let Some(images) =
            factors.iter().map(|f| reduced.convert(f, image)).collect::<Option<Vec<_>>>()
        else {
            return Ok(None);
        };
        let samples = Samples::new(field, ring.variables(), rand::SeedableRng::from_rng(&mut rng))
            .enough_for(products.len());
        let values = images
            .iter()
            .map(|f| control.check().map(|()| samples.values(f)))
            .collect::<Result<Vec<_>>>()?;
        let column = |product: &Product| {
            samples.row(samples.product(product.iter().map(|&k| &values[k as usize])))
        };
        let columns: Vec<_> = products.par_iter().with_min_len(256).map(column).collect();
        let rows =
            (0..samples.columns()).map(|i| columns.iter().map(|column| column[i]).collect_vec());
        let mut space = RowSpace::new(field.p(), products.len());
        space.insert(&rows.collect_vec(), control)?;
        Ok(Some(space))
    })?;
    Ok(lifted.unwrap_or_else(|| by_coefficients(ring, factors, products)))
}

fn by_coefficients(
    ring: &AnyPolyRing,
    factors: Vec<AnyPoly>,
    products: &[Product],
) -> Vec<Solution> {
    let mut evaluator = Evaluator::exact(ring);
    factors.into_iter().for_each(|f| evaluator.push(f.into()));
    let expanded = products.iter().map(|product| evaluator.expand(product)).collect_vec();
    Solution::all(ring.base(), span::coefficient_matrix(ring, &expanded).0.transpose())
}

/// The reduced echelon basis of the span. In characteristic 0 it is lifted from primes, since its
/// coefficients are often far smaller than those of the polynomials, and is then checked exactly.
pub fn lifted_echelon_basis(
    ring: &AnyPolyRing,
    polys: &[AnyPoly],
    control: &Control,
) -> Result<Vec<AnyPoly>> {
    const LEAST_LIFTED: usize = 8;
    let field = ring.base();
    if polys.len() < LEAST_LIFTED || !field.characteristic().is_zero() {
        return Ok(span::echelon_basis(ring, polys));
    }
    let (matrix, monomials) = span::coefficient_matrix(ring, polys);
    let lifted = lifted_kernel(field, polys, control, |prime, image| {
        let rows = matrix.iter_rows().map(|row| row.iter().map(image).collect());
        let Some(rows) = rows.collect::<Option<Vec<Vec<u32>>>>() else { return Ok(None) };
        let mut space = RowSpace::new(prime.p(), monomials.len());
        space.insert(&rows, control)?;
        Ok(Some(space))
    })?;
    let Some(solutions) = lifted else { return Ok(span::echelon_basis(ring, polys)) };
    let mut rows: BTreeMap<_, _> =
        (0..monomials.len()).map(|k| (k, vec![(monomials[k], field.one())])).collect();
    for Solution { free, others } in solutions {
        rows.remove(&free);
        for (pivot, c) in others {
            rows.get_mut(&pivot).expect("it is a pivot").push((monomials[free], field.neg(&c)));
        }
    }
    let basis = rows.into_values().map(|terms| ring.collect(terms)).collect_vec();
    // The rank modulo a prime is no larger, so it is enough that they span.
    for f in polys {
        control.check()?;
        let multiple = |b: &AnyPoly| ring.scale(b, &ring.coefficient(f, b.monomial(0)));
        if ring.sum(basis.iter().map(multiple)) != *f {
            return Ok(span::echelon_basis(ring, polys));
        }
    }
    Ok(basis)
}

/// Homogeneous `f` as a combination of the homogeneous `generators`, with coefficients that are
/// polynomials in the homogeneous `scalars`. They are written in `names`, which has one variable
/// of the right weight for each scalar.
pub fn module_coordinates(
    ring: &AnyPolyRing,
    (scalars, names): (&[AnyPoly], &AnyPolyRing),
    generators: &[AnyPoly],
    f: &AnyPoly,
    control: &Control,
) -> Result<Option<Vec<AnyPoly>>> {
    let (mut terms, mut products) = (Vec::new(), Vec::new());
    for (k, g) in generators.iter().enumerate() {
        let gap = ring
            .degree(f)
            .zip(ring.degree(g))
            .and_then(|(high, low)| u64::try_from(high - low).ok());
        for m in gap.map_or(Ok(vec![]), |gap| monomial::of_degree(names.weights(), gap, control))? {
            products.push([vec![(scalars.len() + k) as u32], Products::factors(&m)].concat());
            terms.push((k, m));
        }
    }
    let factors = [scalars, generators, std::slice::from_ref(f)].concat();
    products.push(vec![factors.len() as u32 - 1]);
    let solution = dependencies(ring, &factors, &products, control)?
        .pop()
        .filter(|last| last.free == terms.len());
    let terms = &terms;
    Ok(solution.map(|solution| {
        let own = |k: usize| solution.others.iter().filter(move |(place, _)| terms[*place].0 == k);
        (0..generators.len())
            .map(|k| names.collect(own(k).map(|(place, c)| (&terms[*place].1, ring.base().neg(c)))))
            .collect()
    }))
}
