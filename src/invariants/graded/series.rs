//! Hilbert series.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::arith::{Dense, Integer, Integers, Rational, Ring, cyclotomic_polynomial, primes};
use crate::groebner::MonomialIdeal;

/// A power series with integer coefficients, as a reduced fraction whose denominator is a product
/// of cyclotomic polynomials with constant term 1. Coefficients run from the constant up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RationalSeries {
    pub numerator: Vec<Integer>,
    pub denominator: Vec<Integer>,
    /// The multiplicity in the denominator of the roots of unity of each order.
    poles: BTreeMap<usize, usize>,
}

pub(in crate::invariants) const POLYS: Dense<Integers> = Dense(Integers);

/// The factor of 1 - t^k whose roots have order k.
fn primitive_factor(k: usize) -> Vec<Integer> {
    let factor = cyclotomic_polynomial(k as u64);
    if k == 1 { POLYS.neg(&factor) } else { factor }
}

pub(in crate::invariants) fn product_of_factors(poles: &BTreeMap<usize, usize>) -> Vec<Integer> {
    POLYS.product(poles.iter().map(|(&k, &m)| POLYS.pow(&primitive_factor(k), m as u64)))
}

fn is_symmetric(terms: &Vec<Integer>) -> bool {
    terms.iter().eq(terms.iter().rev()) || terms.iter().rev().eq(&POLYS.neg(terms))
}

impl RationalSeries {
    /// `poles` gives the multiplicity in the denominator of the roots of each order.
    pub(in crate::invariants) fn reduced(
        mut numerator: Vec<Integer>,
        mut poles: BTreeMap<usize, usize>,
    ) -> Self {
        for (&k, multiplicity) in &mut poles {
            let factor = primitive_factor(k);
            while *multiplicity > 0
                && let Some(quotient) = POLYS.divide(&numerator, &factor)
            {
                numerator = quotient;
                *multiplicity -= 1;
            }
        }
        RationalSeries { numerator, denominator: product_of_factors(&poles), poles }
    }

    /// The numerator over the product of the 1 - t^d.
    pub fn over(numerator: Vec<Integer>, degrees: &[u64]) -> Self {
        let orders = degrees.iter().flat_map(|&d| primes::divisors(d)).map(|k| k as usize);
        RationalSeries::reduced(POLYS.trim(numerator), orders.counts().into_iter().collect())
    }

    /// There is none unless the denominator is a product of cyclotomic polynomials, with constant term 1.
    pub fn of_fraction(numerator: Vec<Integer>, mut denominator: Vec<Integer>) -> Option<Self> {
        is_symmetric(&denominator).then_some(())?;
        let (mut poles, mut order) = (BTreeMap::new(), 1);
        while denominator.len() > 1 {
            crate::control::poll();
            // Below 2^32, an order is less than 7 times the degree of its polynomial.
            (order < 7 * denominator.len()).then_some(())?;
            let factor = primitive_factor(order);
            while let Some(quotient) = POLYS.divide(&denominator, &factor) {
                denominator = quotient;
                *poles.entry(order).or_default() += 1;
            }
            order += 1;
        }
        POLYS.is_one(&denominator).then(|| RationalSeries::reduced(numerator, poles))
    }

    /// The same for a fraction over Q, whose two parts may share a constant factor.
    pub fn of_rationals(numerator: &[Rational], denominator: &[Rational]) -> Option<Self> {
        let unit = denominator.first().filter(|constant| !constant.is_zero())?;
        let integer = |c: &Rational| {
            Some(c / unit).filter(Rational::is_integer).map(|c| c.numerator().clone())
        };
        let integers = |f: &[Rational]| f.iter().map(integer).collect::<Option<Vec<_>>>();
        RationalSeries::of_fraction(integers(numerator)?, integers(denominator)?)
    }

    /// The multiplicity in the denominator of the roots of unity of each order.
    pub fn poles(&self) -> &BTreeMap<usize, usize> {
        &self.poles
    }

    /// Its degree as a rational function. For a Cohen-Macaulay ring it is the a-invariant.
    pub fn degree(&self) -> i64 {
        self.numerator.len() as i64 - self.denominator.len() as i64
    }

    /// The series modulo a regular sequence of these degrees.
    pub fn modulo(&self, degrees: &[u64]) -> Self {
        let factor = |&d: &u64| POLYS.sub(&POLYS.one(), &POLYS.pow(&POLYS.variable(), d));
        let numerator = POLYS.mul(&self.numerator, &POLYS.product(degrees.iter().map(factor)));
        RationalSeries::reduced(numerator, self.poles.clone())
    }

    /// For a Cohen-Macaulay ring with generators of these degrees, a bound on those of the minimal
    /// relations [Der04].
    pub fn relation_bound(&self, degrees: impl IntoIterator<Item = u64>) -> u64 {
        let largest =
            crate::arith::sorting::sorted(degrees).into_iter().rev().take(self.pole_order() + 1);
        largest.sum::<u64>().saturating_add_signed(self.degree())
    }

    /// Whether the numerator is symmetric, up to sign. A Cohen-Macaulay domain is then Gorenstein
    /// (Stanley).
    pub fn is_symmetric(&self) -> bool {
        is_symmetric(&self.numerator)
    }

    /// The series of a polynomial ring with these weights, modulo a monomial ideal.
    pub fn of_quotient(leads: &MonomialIdeal, weights: &[u32]) -> Self {
        let mut numerator = Vec::new();
        for (degree, c) in leads.hilbert_numerator(weights).terms() {
            numerator.resize(degree as usize, Integer::ZERO);
            numerator.push(c.clone());
        }
        RationalSeries::over(numerator, &weights.iter().map(|&w| w.into()).collect_vec())
    }

    /// The order of the pole at 1, which is the Krull dimension.
    pub fn pole_order(&self) -> usize {
        self.poles.get(&1).copied().unwrap_or(0)
    }

    /// The leading coefficient at that pole. Times the degrees of a system of parameters, it is the
    /// rank of the algebra over them.
    pub fn leading_coefficient(&self) -> Rational {
        let mut others = self.poles.clone();
        others.remove(&1);
        let at_one = |f: &[Integer]| f.iter().cloned().sum();
        Rational::new(at_one(&self.numerator), at_one(&product_of_factors(&others)))
    }

    /// Whether the denominator could divide the product of the 1 - t^d and of `more` such factors.
    pub fn may_divide_product(&self, degrees: &[u64], more: usize) -> bool {
        self.poles.iter().all(|(&k, &m)| {
            degrees.iter().filter(|d| d.is_multiple_of(k as u64)).count() + more >= m
        })
    }

    /// The series times the product of the 1 - t^d, if that is a polynomial.
    pub fn numerator_over(&self, degrees: &[u64]) -> Option<Vec<Integer>> {
        self.may_divide_product(degrees, 0).then_some(())?;
        let length = (self.numerator.len() + degrees.iter().sum::<u64>() as usize + 1)
            .saturating_sub(self.denominator.len());
        let mut series = self.coefficients(length);
        for &d in degrees {
            (d as usize..length)
                .rev()
                .for_each(|k| series[k] = &series[k] - &series[k - d as usize]);
        }
        Some(series)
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
