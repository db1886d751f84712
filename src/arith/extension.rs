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

    /// The class of a polynomial of any degree.
    pub fn reduce(&self, mut f: Vec<R::Elem>) -> Vec<R::Elem> {
        while f.len() > self.degree()
            && let Some(top) = f.pop()
        {
            if !self.base().is_zero(&top) {
                let shift = f.len() - self.degree();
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
        self.reduce(self.polys.mul(a, b))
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
