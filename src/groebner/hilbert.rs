//! Hilbert series of monomial ideals, by Bigatti's pivot algorithm [Big97].

use std::collections::BTreeMap;

use super::monomial_ideal::minimize;
use crate::arith::{Integer, Ring};
use crate::control::poll;
use crate::poly::{AnyRing, Elem, Monomial, monomial};

/// The numerator of a Hilbert series over the product of all 1 - t^weight. It is sparse, as
/// degrees may be large.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct HilbertNumerator(BTreeMap<u64, Integer>);

impl HilbertNumerator {
    pub fn one() -> Self {
        HilbertNumerator([(0, Integer::ONE)].into())
    }

    /// The product of all 1 - t^degree, as for a regular sequence.
    pub fn of_regular_sequence(degrees: impl IntoIterator<Item = u64>) -> Self {
        degrees.into_iter().fold(Self::one(), |mut product, degree| {
            product.subtract_shifted(&product.clone(), degree);
            product
        })
    }

    /// The degrees, increasing, with their nonzero coefficients.
    pub fn terms(&self) -> impl Iterator<Item = (u64, &Integer)> {
        self.0.iter().map(|(&degree, c)| (degree, c))
    }

    /// The multiplicity of the root 1, which is the codimension; `None` for zero.
    pub fn order_at_one(&self) -> Option<usize> {
        let derivative =
            |k: usize| self.terms().map(|(d, c)| Integer::from(d).binomial(k as u64) * c).sum();
        (0..self.0.len()).find(|&k| !Integer::is_zero(&derivative(k)))
    }

    /// For variables of degree 1, the Hilbert polynomial in a univariate `ring` over Q, and the least
    /// degree from which it gives the Hilbert function.
    pub fn polynomial(&self, variables: usize, ring: &AnyRing) -> (Elem, u64) {
        let n = variables as i64;
        let binomial = |shift: u64| {
            let factor = |k: i64| ring.add(&ring.generator(0), &ring.int(k - shift as i64));
            let factorial = ring.integer(&Integer::factorial(n as u64 - 1));
            ring.divide(&ring.product((1..n).map(factor)), &factorial).expect("it is a unit")
        };
        let terms =
            self.terms().filter(|_| n > 0).map(|(d, c)| ring.mul(&ring.integer(c), &binomial(d)));
        let top = self.terms().last().map_or(0, |(d, _)| d + 1);
        (ring.sum(terms), top.saturating_sub(n as u64))
    }

    pub(super) fn subtract_shifted(&mut self, other: &Self, shift: u64) {
        other.terms().for_each(|(degree, c)| self.add_term(degree + shift, &-c));
    }

    /// The coefficient of the series in `degree`, provided that it has no lower term.
    pub(super) fn bound_at(&self, degree: u64) -> Option<usize> {
        match self.terms().next() {
            Some((lowest, _)) if lowest < degree => None,
            Some((lowest, c)) if lowest == degree => c.to_usize(),
            _ => Some(0),
        }
    }

    fn add_term(&mut self, degree: u64, c: &Integer) {
        let sum = self.0.entry(degree).or_default();
        *sum += c;
        if sum.is_zero() {
            self.0.remove(&degree);
        }
    }

    fn times(&self, other: &Self) -> Self {
        let mut product = Self::default();
        for (degree, c) in self.terms() {
            other.terms().for_each(|(shift, d)| product.add_term(degree + shift, &(c * d)));
        }
        product
    }
}

/// `generators` are minimal.
pub(super) fn numerator(generators: Vec<Monomial>, weights: &[u32]) -> HilbertNumerator {
    poll();
    let (single, larger): (Vec<_>, Vec<_>) =
        components(generators, weights.len()).into_iter().partition(|part| part.len() == 1);
    let degrees = single.iter().map(|part| monomial::weighted_degree(&part[0], weights) as u64);
    let start = HilbertNumerator::of_regular_sequence(degrees);
    larger.into_iter().fold(start, |product, part| product.times(&split_at_pivot(part, weights)))
}

/// The series of I from those of I + (p) and I : p, for a median power p of the commonest variable.
fn split_at_pivot(generators: Vec<Monomial>, weights: &[u32]) -> HilbertNumerator {
    let occurrences = |&v: &usize| generators.iter().filter(|m| m[v] > 0).count();
    let variable =
        (0..weights.len()).max_by_key(occurrences).expect("the generators share a variable");
    let mut exponents: Vec<_> = generators.iter().map(|m| m[variable]).filter(|&e| e > 0).collect();
    exponents.sort_unstable();
    // The lower median is below any pure power among the generators, so p is not in I.
    let exponent = exponents[(exponents.len() - 1) / 2];

    let mut sum: Vec<_> = generators.iter().filter(|m| m[variable] < exponent).cloned().collect();
    sum.push((0..weights.len()).map(|v| if v == variable { exponent } else { 0 }).collect());
    let mut quotient = generators;
    quotient.iter_mut().for_each(|m| m[variable] = (m[variable] - exponent).max(0));

    let mut total = numerator(sum, weights);
    let shift = exponent as u64 * u64::from(weights[variable]);
    for (degree, c) in numerator(minimize(quotient), weights).terms() {
        total.add_term(degree + shift, c);
    }
    total
}

/// The finest partition into sets that share no variable.
fn components(generators: Vec<Monomial>, variables: usize) -> Vec<Vec<Monomial>> {
    // The extra class is for the monomial 1.
    let mut class: Vec<usize> = (0..=variables).collect();
    let first = |m: &Monomial| m.iter().position(|&e| e > 0).unwrap_or(variables);
    for m in &generators {
        let kept = class[first(m)];
        for v in (0..variables).filter(|&v| m[v] > 0) {
            let merged = class[v];
            if merged != kept {
                class.iter_mut().filter(|c| **c == merged).for_each(|c| *c = kept);
            }
        }
    }
    let mut parts = vec![Vec::new(); variables + 1];
    generators.into_iter().for_each(|m| parts[class[first(&m)]].push(m));
    parts.retain(|part| !part.is_empty());
    parts
}
