//! Splitting a product of irreducible polynomials of one degree over a finite field, by the method
//! of Cantor and Zassenhaus.

use super::{Dense, Extension, Integer, PrimeField, Ring};
use crate::control::{Rng, poll};

impl<R: Ring> Dense<R> {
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
