//! A basis of a graded algebra, made of products of its generators.
//!
//! In each degree the products are tried in a monomial order, and those independent of the earlier
//! ones are kept. The kept products are closed under division, so only products whose divisors
//! were all kept need a trial, as in the algorithm of Faugere, Gianni, Lazard and Mora. Those that
//! fail it are the leading terms of the relations.

use std::collections::BTreeMap;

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
    pub fn trials(&self, degree: u64) -> Vec<Product> {
        let is_kept_without = |product: &Product, place: usize| {
            let mut divisor = product.clone();
            let removed = divisor.remove(place);
            self.basis(degree - self.degrees[removed as usize]).binary_search(&divisor).is_ok()
        };
        let mut trials = Vec::new();
        for (largest, own) in (0..).zip(&self.degrees) {
            let rests = degree.checked_sub(*own).map_or(&[][..], |rest| self.basis(rest));
            let rests = rests.iter().take_while(|rest| rest.first().is_none_or(|&k| k <= largest));
            trials.extend(rests.map(|rest| [&[largest], &rest[..]].concat()).filter(|product| {
                (1..product.len())
                    .all(|i| product[i] == product[i - 1] || is_kept_without(product, i))
            }));
        }
        trials
    }

    /// Keeps some of the trials of a degree, in their order.
    pub fn keep(&mut self, degree: u64, products: impl IntoIterator<Item = Product>) {
        self.kept.entry(degree).or_default().extend(products);
    }

    /// Adds a generator, after the trials of its degree.
    pub fn add_generator(&mut self, degree: u64) {
        self.keep(degree, [vec![self.degrees.len() as u32]]);
        self.degrees.push(degree);
    }
}
