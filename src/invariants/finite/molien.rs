//! Molien's formula, summed over conjugacy classes in exact integers.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::LinearAction;
use super::eigenvalues::{Spectrum, spectra};
use crate::arith::{Dense, Integer, Integers, Ring, cyclotomic_polynomial, primes};
use crate::control::{Control, Error, Result};

/// A power series with integer coefficients, as a reduced fraction whose denominator is a product
/// of cyclotomic polynomials with constant term 1. Coefficients run from the constant up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RationalSeries {
    pub numerator: Vec<Integer>,
    pub denominator: Vec<Integer>,
}

const POLYS: Dense<Integers> = Dense(Integers);

/// The factor of 1 - t^k whose roots have order k.
fn primitive_factor(k: usize) -> Vec<Integer> {
    let factor = cyclotomic_polynomial(k as u64);
    if k == 1 { POLYS.neg(&factor) } else { factor }
}

fn product_of_factors(poles: &BTreeMap<usize, usize>) -> Vec<Integer> {
    POLYS.product(poles.iter().map(|(&k, &m)| POLYS.pow(&primitive_factor(k), m as u64)))
}

impl RationalSeries {
    /// `poles` gives the multiplicity in the denominator of the roots of each order.
    fn reduced(mut numerator: Vec<Integer>, mut poles: BTreeMap<usize, usize>) -> Self {
        for (&k, multiplicity) in &mut poles {
            let factor = primitive_factor(k);
            while *multiplicity > 0
                && let Some(quotient) = POLYS.divide(&numerator, &factor)
            {
                numerator = quotient;
                *multiplicity -= 1;
            }
        }
        RationalSeries { numerator, denominator: product_of_factors(&poles) }
    }

    /// The coefficients below degree `length`.
    pub fn coefficients(&self, length: usize) -> Vec<Integer> {
        let series = POLYS.series_quotient(&self.numerator, &self.denominator, length);
        let mut series = series.expect("the denominator starts with 1");
        series.resize(length, Integer::ZERO);
        series
    }

    /// The coefficient of a degree, as a dimension; the largest `usize` if it does not fit.
    pub fn dimension(&self, degree: u64) -> usize {
        self.coefficients(degree as usize + 1)[degree as usize].to_usize().unwrap_or(usize::MAX)
    }

    /// The degrees `d` if the series is the product of all 1 / (1 - t^d).
    pub fn polynomial_degrees(&self) -> Option<Vec<u64>> {
        POLYS.is_one(&self.numerator).then_some(())?;
        let (mut rest, mut degrees) = (self.denominator.clone(), Vec::new());
        while let Some(d) = (1..rest.len()).find(|&d| !rest[d].is_zero()) {
            rest = POLYS
                .divide(&rest, &POLYS.sub(&POLYS.one(), &POLYS.pow(&POLYS.variable(), d as u64)))?;
            degrees.push(d as u64);
        }
        Some(degrees)
    }
}

/// The Hilbert series of the invariants, for a permutation group or in the non-modular case.
pub fn molien_series(action: &LinearAction, control: &Control) -> Result<RationalSeries> {
    if !action.is_permutation() && action.is_modular()? {
        return Err(Error::invalid(
            "Molien's formula does not hold here: the characteristic divides the order of the group",
        ));
    }
    let spectra = spectra(action, control)?;
    let mut poles = BTreeMap::new();
    for (k, multiplicity) in spectra.keys().flat_map(pole_orders) {
        poles.entry(k).and_modify(|m| *m = multiplicity.max(*m)).or_insert(multiplicity);
    }
    // The series has negative degree, so this many coefficients determine its numerator.
    let denominator = product_of_factors(&poles);
    let length = denominator.len();
    let phi = |spectrum: &Spectrum| Integer::from(primes::euler_phi(spectrum.order as u64));
    let scale = spectra.keys().fold(Integer::ONE, |scale, spectrum| scale.lcm(&phi(spectrum)));
    let mut sum = Vec::new();
    for (spectrum, count) in &spectra {
        let bytes = (length * spectrum.order * size_of::<Integer>()) as f64;
        control.reserve(bytes, "the Molien series")?;
        let weight = count * &scale / phi(spectrum);
        sum = POLYS.add(&sum, &POLYS.scale(&traced_series(spectrum, length, control)?, &weight));
    }
    let series = POLYS.divide(&sum, &vec![scale * action.order()?]);
    let series = series.ok_or_else(|| Error::internal("a Molien series is not integral"))?;
    Ok(RationalSeries::reduced(POLYS.mul_truncated(&series, &denominator, length), poles))
}

/// For each eigenvalue, its order and its multiplicity.
fn pole_orders(spectrum: &Spectrum) -> Vec<(usize, usize)> {
    let eigenvalues = spectrum.factors.iter().flat_map(|&(exponent, length)| {
        let turn = spectrum.order * length;
        (0..length).map(move |j| {
            let angle = exponent + j * spectrum.order;
            let common = num_integer::gcd(angle, turn);
            (turn / common, angle / common)
        })
    });
    eigenvalues.sorted().dedup_with_count().map(|(count, (order, _))| (order, count)).collect()
}

/// The sum of the Galois conjugates of 1 / det(1 - t g). The series is computed with coefficients
/// in Z[z] / (z^order - 1), where a factor costs only additions.
fn traced_series(spectrum: &Spectrum, length: usize, control: &Control) -> Result<Vec<Integer>> {
    let order = spectrum.order;
    let mut series = vec![Integer::ZERO; length * order];
    series[0] = Integer::ONE;
    for &(exponent, step) in &spectrum.factors {
        for degree in step..length {
            control.check()?;
            let (lower, current) = series.split_at_mut(degree * order);
            for (j, c) in lower[(degree - step) * order..][..order].iter().enumerate() {
                current[(j + exponent) % order] += c;
            }
        }
    }
    // Ramanujan's sums.
    let phi = primes::euler_phi(order as u64);
    let trace = |j: usize| {
        let own = (order / num_integer::gcd(j, order)) as u64;
        Integer::from(primes::moebius(own)) * Integer::from(phi / primes::euler_phi(own))
    };
    let traces = (0..order).map(trace).collect_vec();
    Ok(POLYS.trim(series.chunks(order).map(|c| Integers.dot(c, &traces)).collect()))
}
