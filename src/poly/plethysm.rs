//! The plethystic exponential, which takes a sum of monomials `m` to the product of the
//! `1/(1 - m)`, and its inverse.
//!
//! Both go through `D log F`, where `D` multiplies each term by its degree. For `F` the exponential
//! of `f`, that is the sum over k of `D f` with every exponent multiplied by k.

use super::{AnyPoly, AnyPolyRing, monomial};
use crate::arith::{Ring, primes};
use crate::control::{Control, Error, Result};

impl AnyPolyRing {
    /// The homogeneous parts up to a total degree, if the constant term is as given.
    fn parts_up_to(
        &self,
        f: &AnyPoly,
        last: usize,
        constant: i64,
        control: &Control,
    ) -> Result<Vec<AnyPoly>> {
        if !self.base().is_integers() && !self.base().is_rationals() || f.has_negative_exponent() {
            return Err(Error::invalid(
                "expected integer or rational coefficients, and no negative exponent",
            ));
        }
        control.reserve(last as f64 * 512.0, "the series")?;
        let mut parts = vec![self.zero(); last + 1];
        for (m, c) in f.terms() {
            if let Some(part) = parts.get_mut(monomial::degree(m) as usize) {
                part.push(m, c.clone());
            }
        }
        if parts[0] != self.int(constant) {
            return Err(Error::invalid(format!("the constant term must be {constant}")));
        }
        Ok(parts)
    }

    /// The sum over the divisors k of n of `factor(k)` times part `n/k`, with its exponents times k.
    fn divisor_sum(&self, parts: &[AnyPoly], n: usize, factor: fn(u64) -> i32) -> AnyPoly {
        let term = |k: u64| {
            let (part, scalar) = (&parts[n / k as usize], self.base().int(factor(k).into()));
            let stretch = |m: &[i32]| {
                m.iter()
                    .map(|&e| monomial::checked(i128::from(e) * i128::from(k)))
                    .collect::<Vec<_>>()
            };
            self.collect(part.terms().map(|(m, c)| (stretch(m), self.base().mul(c, &scalar))))
        };
        self.sum(primes::divisors(n as u64).into_iter().map(term))
    }

    /// The part of degree n of a product, without the terms that have a factor of degree 0.
    fn inner_product(&self, a: &[AnyPoly], b: &[AnyPoly], n: usize) -> AnyPoly {
        self.sum(
            (1..n)
                .filter(|&k| !a[k].is_zero() && !b[n - k].is_zero())
                .map(|k| self.mul(&a[k], &b[n - k])),
        )
    }

    fn times(&self, f: &AnyPoly, n: usize) -> AnyPoly {
        self.scale(f, &self.base().int(n as i64))
    }

    fn over(&self, f: &AnyPoly, n: usize) -> AnyPoly {
        f.map_nonzero(|c| self.base().exact_quotient(c, &self.base().int(n as i64)))
    }

    /// Up to the total degree `last`.
    pub fn plethystic_logarithm(
        &self,
        f: &AnyPoly,
        last: usize,
        control: &Control,
    ) -> Result<AnyPoly> {
        let (parts, mut slopes, mut result) =
            (self.parts_up_to(f, last, 1, control)?, vec![self.zero()], Vec::new());
        for n in 1..=last {
            control.check()?;
            slopes
                .push(self.sub(&self.times(&parts[n], n), &self.inner_product(&slopes, &parts, n)));
            result.push(self.over(&self.divisor_sum(&slopes, n, primes::moebius), n));
        }
        Ok(self.sum(result))
    }

    pub fn plethystic_exponential(
        &self,
        f: &AnyPoly,
        last: usize,
        control: &Control,
    ) -> Result<AnyPoly> {
        let scaled: Vec<_> = self
            .parts_up_to(f, last, 0, control)?
            .iter()
            .enumerate()
            .map(|(n, part)| self.times(part, n))
            .collect();
        let (mut slopes, mut parts) = (vec![self.zero()], vec![self.one()]);
        for n in 1..=last {
            control.check()?;
            slopes.push(self.divisor_sum(&scaled, n, |_| 1));
            parts
                .push(self.over(&self.add(&slopes[n], &self.inner_product(&slopes, &parts, n)), n));
        }
        Ok(self.sum(parts))
    }

    /// The expansion of a fraction up to a total degree. The denominator starts with a unit.
    pub fn expand_fraction(
        &self,
        numerator: &AnyPoly,
        denominator: &AnyPoly,
        last: usize,
        control: &Control,
    ) -> Result<AnyPoly> {
        let unit =
            self.base().inverse(&self.coefficient(denominator, &monomial::one(self.variables())));
        let unit = unit
            .ok_or_else(|| Error::invalid("the constant term of the denominator must be a unit"))?;
        let below = self.parts_up_to(&self.scale(denominator, &unit), last, 1, control)?;
        let mut parts = Vec::<AnyPoly>::new();
        for n in 0..=last {
            control.check()?;
            let own = self.scale(&numerator.filter(|m| monomial::degree(m) == n as i64), &unit);
            let earlier = self.sum((1..=n).map(|k| self.mul(&below[k], &parts[n - k])));
            parts.push(self.sub(&own, &earlier));
        }
        Ok(self.sum(parts))
    }
}
