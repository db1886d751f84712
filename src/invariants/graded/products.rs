//! A basis of a graded algebra, made of products of its generators.
//!
//! In each degree the products are tried in a monomial order, and those independent of the earlier
//! ones are kept. The kept products are closed under division, so only products whose divisors
//! were all kept need a trial, as in the algorithm of Faugere, Gianni, Lazard and Mora. Those that
//! fail it are the leading terms of the relations.

use std::collections::BTreeMap;

use crate::poly::{Exponent, Monomial, monomial};

/// The numbers of the factors, in decreasing order. Products of one degree compare as these lists.
pub type Product = Vec<u32>;

#[derive(Clone, Debug)]
pub struct Products {
    /// The degree of each generator.
    degrees: Vec<u64>,
    /// The kept products of each degree, in increasing order.
    kept: BTreeMap<u64, Vec<Product>>,
}

impl Default for Products {
    fn default() -> Self {
        Products { degrees: vec![], kept: BTreeMap::from([(0, vec![vec![]])]) }
    }
}

impl Products {
    pub fn basis(&self, degree: u64) -> &[Product] {
        self.kept.get(&degree).map_or(&[], Vec::as_slice)
    }

    /// The products to try in a degree, in increasing order, once the lower degrees are done.
    pub fn next_products(&self, degree: u64) -> Vec<Product> {
        let is_kept_without = |product: &Product, place: usize| {
            let mut divisor = product.clone();
            let removed = divisor.remove(place);
            self.basis(degree - self.degrees[removed as usize]).binary_search(&divisor).is_ok()
        };
        let mut products = Vec::new();
        for (largest, own) in (0..).zip(&self.degrees) {
            let rests = degree.checked_sub(*own).map_or(&[][..], |rest| self.basis(rest));
            let rests = rests.iter().take_while(|rest| rest.first().is_none_or(|&k| k <= largest));
            products.extend(rests.map(|rest| [&[largest], &rest[..]].concat()).filter(|product| {
                (1..product.len())
                    .all(|i| product[i] == product[i - 1] || is_kept_without(product, i))
            }));
        }
        products
    }

    /// The kept products, by increasing degree.
    pub fn all(&self) -> impl Iterator<Item = &Product> {
        self.kept.values().flatten()
    }

    /// Takes some of the next products of one degree into the basis.
    pub fn keep(&mut self, products: impl IntoIterator<Item = Product>) {
        let mut products = products.into_iter().peekable();
        let Some(first) = products.peek() else { return };
        let kept =
            self.kept.entry(first.iter().map(|&k| self.degrees[k as usize]).sum()).or_default();
        kept.extend(products);
        kept.sort();
    }

    /// Adds a generator of a degree no less than the others. It is the last product of its degree to be tried.
    pub fn push_generator(&mut self, degree: u64) {
        self.degrees.push(degree);
    }

    /// The product that a monomial in the generators stands for.
    pub fn factors(m: &[Exponent]) -> Product {
        m.iter()
            .enumerate()
            .rev()
            .flat_map(|(k, &e)| std::iter::repeat_n(k as u32, e as usize))
            .collect()
    }

    pub fn monomial(factors: &[u32], generators: usize) -> Monomial {
        let mut m = monomial::one(generators);
        factors.iter().for_each(|&k| m[k as usize] += 1);
        m
    }
}
