//! Simple algebraic extensions: number fields, their towers, and large finite fields.

use super::{Dense, Integer, Ring};

/// K[x] modulo a monic polynomial, with remainders as elements. It is a field if the polynomial
/// is irreducible, which is for the caller to check.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Extension<R: Ring> {
    polys: Dense<R>,
    modulus: Vec<R::Elem>,
    /// The non-zero terms of x^degree in the power basis.
    top_power: Vec<(usize, R::Elem)>,
}

impl<R: Ring> Extension<R> {
    /// The modulus has positive degree, and is made monic.
    pub fn new(base: R, modulus: &[R::Elem]) -> Self {
        let polys = Dense(base.clone());
        let modulus = polys.monic(modulus);
        let tail = modulus[..modulus.len() - 1].iter().map(|c| base.neg(c));
        let top_power = tail.enumerate().filter(|(_, c)| !base.is_zero(c)).collect();
        Extension { polys, modulus, top_power }
    }

    pub fn base(&self) -> &R {
        &self.polys.0
    }

    pub fn modulus(&self) -> &[R::Elem] {
        &self.modulus
    }

    pub fn degree(&self) -> usize {
        self.modulus.len() - 1
    }

    pub fn generator(&self) -> Vec<R::Elem> {
        self.reduce(self.polys.variable())
    }

    /// The product over Q, unless it overflows or the modulus has denominators. It takes one gcd
    /// for each coordinate, where rational arithmetic takes several for each pair of them.
    fn mul_in_words(&self, a: &[R::Elem], b: &[R::Elem]) -> Option<Vec<R::Elem>> {
        type Words = smallvec::SmallVec<i64, 32>;
        let numbers = self.base().as_numbers()?;
        let scale = |all: &[R::Elem]| {
            let parts = || all.iter().map(numbers.parts);
            let common = parts().try_fold(1i64, |common, (_, d)| match d.to_i64()? {
                d if d == 1 || d == common => Some(common),
                d => (common / num_integer::gcd(common, d)).checked_mul(d),
            })?;
            let words = parts().map(|(n, d)| n.to_i64()?.checked_mul(common / d.to_i64()?));
            Some((words.collect::<Option<Words>>()?, common))
        };
        let ((a, a_denominator), (b, b_denominator)) = (scale(a)?, scale(b)?);
        let mut product: Words = smallvec::from_elem(0, a.len() + b.len() - 1);
        for (i, a) in a.iter().enumerate().filter(|(_, a)| **a != 0) {
            for (sum, b) in product[i..].iter_mut().zip(&b) {
                *sum = sum.checked_add(a.checked_mul(*b)?)?;
            }
        }
        while product.len() > self.degree() {
            let (top, shift) = (product.pop()?, product.len() - self.degree());
            for (i, c) in self.top_power.iter().filter(|_| top != 0) {
                let (c, _) = Some((numbers.parts)(c)).filter(|(_, d)| d.is_one())?;
                product[shift + i] =
                    product[shift + i].checked_add(top.checked_mul(c.to_i64()?)?)?;
            }
        }
        let denominator = a_denominator.checked_mul(b_denominator)?.into();
        Some(
            self.polys
                .trim(product.iter().map(|&n| numbers.fraction(n.into(), &denominator)).collect()),
        )
    }

    /// The class of a polynomial of any degree.
    pub fn reduce(&self, mut f: Vec<R::Elem>) -> Vec<R::Elem> {
        let is_dense = 4 * self.top_power.len() > self.degree();
        while f.len() > self.degree()
            && let Some(top) = f.pop()
        {
            if !self.base().is_zero(&top) {
                let shift = f.len() - self.degree();
                if is_dense {
                    self.base().add_multiple(
                        &mut f[shift..],
                        &self.base().neg(&top),
                        &self.modulus,
                    );
                    continue;
                }
                for (i, c) in &self.top_power {
                    self.base().add_mul(&mut f[shift + i], &top, c);
                }
            }
        }
        self.polys.trim(f)
    }
}

impl<R: Ring> Ring for Extension<R> {
    type Elem = Vec<R::Elem>;

    fn zero(&self) -> Self::Elem {
        Vec::new()
    }
    fn integer(&self, n: &Integer) -> Self::Elem {
        self.polys.integer(n)
    }
    fn is_zero(&self, a: &Self::Elem) -> bool {
        a.is_empty()
    }
    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.polys.add(a, b)
    }
    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.polys.sub(a, b)
    }
    fn neg(&self, a: &Self::Elem) -> Self::Elem {
        self.polys.neg(a)
    }
    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        let in_words = (a.len() > 1 && b.len() > 1).then(|| self.mul_in_words(a, b)).flatten();
        in_words.unwrap_or_else(|| self.reduce(self.polys.mul(a, b)))
    }
    fn inverse(&self, a: &Self::Elem) -> Option<Self::Elem> {
        if a.len() <= 1 {
            return self.polys.inverse(a);
        }
        // Euclid's algorithm, which gives up at a zero divisor of a base that is no field.
        let polys = &self.polys;
        let (mut old, mut new) = ([self.modulus.clone(), Vec::new()], [a.clone(), polys.one()]);
        loop {
            let inverse = self.base().inverse(new[0].last()?)?;
            new = new.map(|entry| polys.scale(&entry, &inverse));
            if new[0].len() == 1 {
                return Some(std::mem::take(&mut new[1]));
            }
            let (quotient, rest) = polys.div_rem(&old[0], &new[0])?;
            let next = [rest, polys.sub(&old[1], &polys.mul(&quotient, &new[1]))];
            (old, new) = (new, next);
        }
    }
    fn characteristic(&self) -> Integer {
        self.base().characteristic()
    }
    fn is_field(&self) -> bool {
        true
    }
}
