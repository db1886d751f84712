//! Factorization in one variable over a finite field, by the method of Cantor and Zassenhaus.

use super::{Dense, Extension, Integer, PrimeField, Ring};
use crate::control::{Rng, poll};

impl<R: Ring> Dense<R> {
    /// Ben-Or's test, over a field with `size` elements.
    pub fn is_irreducible(&self, f: &[R::Elem], size: &Integer) -> bool {
        let ring = Extension::new(self.0.clone(), f);
        let mut power = ring.generator();
        (0..ring.degree() / 2).all(|_| {
            poll();
            power = ring.pow_unsigned(&power, size);
            self.gcd(f, &self.sub(&power, &self.variable())).len() == 1
        })
    }

    /// The monic irreducible factors of a squarefree polynomial over a field with `size` elements.
    pub fn factor_squarefree(
        &self,
        f: &[R::Elem],
        size: &Integer,
        mut random_element: impl FnMut() -> R::Elem,
    ) -> Vec<Vec<R::Elem>> {
        let ring = Extension::new(self.0.clone(), f);
        let (mut rest, mut factors) = (self.monic(f), Vec::new());
        let first = ring.pow_unsigned(&ring.generator(), size);
        let (mut power, mut degree) = (first.clone(), 1);
        // The Frobenius map is linear. Its matrix is built once it has cost as much without.
        let mut frobenius: Vec<Vec<R::Elem>> = Vec::new();
        while 2 * degree < rest.len() {
            poll();
            let part = self.gcd(&rest, &self.sub(&power, &self.variable()));
            rest = self.exact_quotient(&rest, &part);
            let mut pending = vec![part];
            while let Some(g) = pending.pop() {
                if g.len() > degree + 1 {
                    let divisor = self.split_equal_degree(&g, degree, size, &mut random_element);
                    pending.extend([self.exact_quotient(&g, &divisor), divisor]);
                } else if g.len() > 1 {
                    factors.push(g);
                }
            }
            degree += 1;
            if size.bits() <= 2 || degree * (size.bits() as usize) < f.len() / 2 {
                power = ring.pow_unsigned(&power, size);
            } else if 2 * degree < rest.len() {
                if frobenius.is_empty() {
                    frobenius = vec![Vec::new(); ring.degree()];
                    let rows =
                        std::iter::successors(Some(ring.one()), |a| Some(ring.mul(a, &first)));
                    for mut row in rows.take(ring.degree()) {
                        row.resize(ring.degree(), self.0.zero());
                        frobenius.iter_mut().zip(row).for_each(|(column, c)| column.push(c));
                    }
                }
                power =
                    self.trim(frobenius.iter().map(|column| self.0.dot(column, &power)).collect());
            }
        }
        factors.extend((rest.len() > 1).then_some(rest));
        factors
    }

    /// A proper monic divisor of `f`, which is a product of two or more distinct irreducible
    /// polynomials of degree `degree` over a field with `size` elements.
    pub fn split_equal_degree(
        &self,
        f: &[R::Elem],
        degree: usize,
        size: &Integer,
        random_element: &mut impl FnMut() -> R::Elem,
    ) -> Vec<R::Elem> {
        let residues = Extension::new(self.0.clone(), f);
        let order = size.pow(degree as u64);
        loop {
            poll();
            let a = self.trim((1..f.len()).map(|_| random_element()).collect());
            // Modulo each factor, this is zero with probability about one half.
            let splitter = if order.is_even() {
                let squares = std::iter::successors(Some(a), |a| Some(residues.mul(a, a)));
                self.sum(squares.take(order.bits() as usize - 1))
            } else {
                self.sub(&residues.pow_unsigned(&a, &(&order / Integer::from(2))), &self.one())
            };
            let divisor = self.gcd(f, &splitter);
            if (2..f.len()).contains(&divisor.len()) {
                return divisor;
            }
        }
    }

    /// One irreducible factor of such a product, which may also be irreducible itself.
    pub fn equal_degree_factor(
        &self,
        f: &[R::Elem],
        degree: usize,
        size: &Integer,
        mut random_element: impl FnMut() -> R::Elem,
    ) -> Vec<R::Elem> {
        let mut f = self.monic(f);
        while f.len() > degree + 1 {
            let divisor = self.split_equal_degree(&f, degree, size, &mut random_element);
            let cofactor = self.divide(&f, &divisor).expect("a gcd divides");
            f = std::cmp::min_by_key(divisor, cofactor, Vec::len);
        }
        f
    }
}

impl Dense<PrimeField> {
    /// A root of a polynomial of positive degree, if it has one.
    pub fn some_root(&self, f: &[u32], rng: &mut Rng) -> Option<u32> {
        let (field, residues) = (self.0, Extension::new(self.0, f));
        let frobenius = residues.pow(&residues.generator(), field.p().into());
        let split = self.gcd(f, &self.sub(&frobenius, &self.variable()));
        (split.len() > 1).then(|| {
            field.neg(
                &self.equal_degree_factor(&split, 1, &field.p().into(), || field.random(rng))[0],
            )
        })
    }
}
