//! Dense polynomials in one variable.

use super::{Integer, Integers, Ring, primes};
use crate::control::{claim, poll};

/// R[x]. An element lists its coefficients from the constant up, and ends in a non-zero one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dense<R>(pub R);

type Coefficients<R> = Vec<<R as Ring>::Elem>;

impl<R: Ring> Dense<R> {
    pub fn trim(&self, mut f: Coefficients<R>) -> Coefficients<R> {
        while f.last().is_some_and(|c| self.0.is_zero(c)) {
            f.pop();
        }
        f
    }

    pub fn variable(&self) -> Coefficients<R> {
        self.trim(vec![self.0.zero(), self.0.one()])
    }

    pub fn scale(&self, f: &[R::Elem], c: &R::Elem) -> Coefficients<R> {
        self.trim(f.iter().map(|a| self.0.mul(a, c)).collect())
    }

    /// `f` over its leading coefficient if that is a unit, and else `f`.
    pub fn monic(&self, f: &[R::Elem]) -> Coefficients<R> {
        f.last().and_then(|c| self.0.inverse(c)).map_or_else(|| f.to_vec(), |c| self.scale(f, &c))
    }

    pub fn evaluate(&self, f: &[R::Elem], x: &R::Elem) -> R::Elem {
        f.iter().rev().fold(self.0.zero(), |value, c| self.0.add(&self.0.mul(&value, x), c))
    }

    pub fn derivative(&self, f: &[R::Elem]) -> Coefficients<R> {
        self.trim((1..f.len()).map(|i| self.0.mul(&f[i], &self.0.int(i as i64))).collect())
    }

    fn claim(length: usize) {
        claim(length as f64 * size_of::<R::Elem>() as f64, "the degree");
    }

    /// The product, up to but not including degree `length`.
    pub fn mul_truncated(&self, f: &[R::Elem], g: &[R::Elem], length: usize) -> Coefficients<R> {
        let length = length.min((f.len() + g.len()).saturating_sub(1));
        Self::claim(length);
        let mut product = vec![self.0.zero(); length];
        for (i, a) in f.iter().enumerate().take(length).filter(|(_, a)| !self.0.is_zero(a)) {
            if g.len() > 64 {
                poll();
            }
            self.0.add_multiple(&mut product[i..], a, g);
        }
        self.trim(product)
    }

    /// The power series f / g below degree `length`, if g has a unit as its constant.
    pub fn series_quotient(
        &self,
        f: &[R::Elem],
        g: &[R::Elem],
        length: usize,
    ) -> Option<Coefficients<R>> {
        let inverse = self.0.inverse(g.first()?)?;
        Self::claim(length);
        let mut series = f.to_vec();
        series.resize(length, self.0.zero());
        for i in 0..length {
            poll();
            series[i] = self.0.mul(&series[i], &inverse);
            let minus = self.0.neg(&series[i]);
            for (sum, b) in series[i..].iter_mut().zip(g).skip(1) {
                self.0.add_mul(sum, &minus, b);
            }
        }
        Some(self.trim(series))
    }

    /// Quotient and remainder; `None` if `g` is zero or a step needs an impossible division.
    pub fn div_rem(
        &self,
        f: &[R::Elem],
        g: &[R::Elem],
    ) -> Option<(Coefficients<R>, Coefficients<R>)> {
        let (lead, tail) = g.split_last()?;
        let inverse = self.0.inverse(lead);
        let mut remainder = f.to_vec();
        let mut quotient = vec![self.0.zero(); f.len().saturating_sub(tail.len())];
        for (i, slot) in quotient.iter_mut().enumerate().rev() {
            let top = remainder.pop()?;
            if self.0.is_zero(&top) {
                continue;
            }
            if g.len() > 64 {
                poll();
            }
            *slot = match &inverse {
                Some(inverse) => self.0.mul(&top, inverse),
                None => self.0.divide(&top, lead)?,
            };
            let minus = self.0.neg(slot);
            self.0.add_multiple(&mut remainder[i..], &minus, tail);
        }
        Some((self.trim(quotient), self.trim(remainder)))
    }

    /// The remainder modulo a polynomial whose leading coefficient is a unit.
    pub fn rem(&self, f: &[R::Elem], g: &[R::Elem]) -> Coefficients<R> {
        self.div_rem(f, g).expect("the leading coefficient is a unit").1
    }

    /// The monic gcd over a field, by Euclid's algorithm.
    pub fn gcd(&self, f: &[R::Elem], g: &[R::Elem]) -> Coefficients<R> {
        if self.0.as_words().is_some() && !f.is_empty() && !g.is_empty() {
            return self.checked_gcd(f.to_vec(), g.to_vec()).expect("the ring is a field");
        }
        let (mut f, mut g) = (self.monic(f), self.monic(g));
        while !g.is_empty() {
            let remainder = self.monic(&self.rem(&f, &g));
            (f, g) = (g, remainder);
        }
        f
    }

    /// The monic gcd over a finite ring, unless a leading coefficient, given or met, is no unit.
    pub fn checked_gcd(
        &self,
        mut f: Coefficients<R>,
        mut g: Coefficients<R>,
    ) -> Option<Coefficients<R>> {
        let ring = &self.0;
        let mut inverse = ring.inverse(f.last()?)?;
        g.last()?;
        while let Some((lead, tail)) = g.split_last() {
            inverse = ring.inverse(lead)?;
            while f.len() > tail.len() {
                if g.len() > 64 {
                    poll();
                }
                let minus = ring.neg(&ring.mul(&f.pop()?, &inverse));
                let start = f.len() - tail.len();
                ring.add_multiple(&mut f[start..], &minus, tail);
            }
            (f, g) = (g, self.trim(f));
        }
        Some(self.scale(&f, &inverse))
    }

    /// `[d, s, t]` with `d = s f + t g` the monic gcd over a field.
    pub fn extended_gcd(&self, f: &[R::Elem], g: &[R::Elem]) -> [Coefficients<R>; 3] {
        let normalize = |row: [Coefficients<R>; 3]| match row[0].last() {
            Some(lead) => {
                let inverse = self.0.inverse(lead).expect("the ring is a field");
                row.map(|entry| self.scale(&entry, &inverse))
            }
            None => row,
        };
        let mut old = normalize([f.to_vec(), self.one(), vec![]]);
        let mut new = normalize([g.to_vec(), vec![], self.one()]);
        while let Some((quotient, _)) = self.div_rem(&old[0], &new[0]) {
            let next = std::array::from_fn(|i| self.sub(&old[i], &self.mul(&quotient, &new[i])));
            (old, new) = (new, normalize(next));
        }
        old
    }

    fn zip(
        &self,
        f: &[R::Elem],
        g: &[R::Elem],
        combine: impl Fn(&R::Elem, &R::Elem) -> R::Elem,
    ) -> Coefficients<R> {
        let zero = self.0.zero();
        let entry = |i| combine(f.get(i).unwrap_or(&zero), g.get(i).unwrap_or(&zero));
        self.trim((0..f.len().max(g.len())).map(entry).collect())
    }
}

impl<R: Ring> Ring for Dense<R> {
    type Elem = Coefficients<R>;

    fn zero(&self) -> Self::Elem {
        Vec::new()
    }
    fn integer(&self, n: &Integer) -> Self::Elem {
        self.trim(vec![self.0.integer(n)])
    }
    fn is_zero(&self, f: &Self::Elem) -> bool {
        f.is_empty()
    }
    fn add(&self, f: &Self::Elem, g: &Self::Elem) -> Self::Elem {
        self.zip(f, g, |a, b| self.0.add(a, b))
    }
    fn sub(&self, f: &Self::Elem, g: &Self::Elem) -> Self::Elem {
        self.zip(f, g, |a, b| self.0.sub(a, b))
    }
    fn neg(&self, f: &Self::Elem) -> Self::Elem {
        f.iter().map(|a| self.0.neg(a)).collect()
    }
    fn mul(&self, f: &Self::Elem, g: &Self::Elem) -> Self::Elem {
        self.mul_truncated(f, g, usize::MAX)
    }
    fn inverse(&self, f: &Self::Elem) -> Option<Self::Elem> {
        let [constant] = f.as_slice() else { return None };
        Some(vec![self.0.inverse(constant)?])
    }
    fn divide(&self, f: &Self::Elem, g: &Self::Elem) -> Option<Self::Elem> {
        self.div_rem(f, g).and_then(|(quotient, rest)| rest.is_empty().then_some(quotient))
    }
    fn characteristic(&self) -> Integer {
        self.0.characteristic()
    }
    fn is_field(&self) -> bool {
        false
    }
    fn is_domain(&self) -> bool {
        self.0.is_domain()
    }
}

/// The `n`-th cyclotomic polynomial, as the product of (1 - x^d)^mu(n/d) in power series.
pub fn cyclotomic_polynomial(n: u64) -> Vec<Integer> {
    if n == 1 {
        return vec![Integer::from(-1), Integer::ONE];
    }
    let mut f = vec![Integer::ZERO; primes::euler_phi(n) as usize + 1];
    f[0] = Integer::ONE;
    for divisor in primes::divisors(n) {
        poll();
        let d = divisor as usize;
        match primes::moebius(n / divisor) {
            1 => (d..f.len()).rev().for_each(|i| f[i] = &f[i] - &f[i - d]),
            -1 => (d..f.len()).for_each(|i| f[i] = &f[i] + &f[i - d]),
            _ => {}
        }
    }
    Dense(Integers).trim(f)
}
