//! Random invariants of given degrees, modulo the prime of a search.

use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;

use super::covariant::{Generator, Modular};
use crate::arith::Ring;
use crate::control::{Result, Rng};
use crate::invariants::graded::{Product, Search, Values};

/// What holds for these in an open set of choices holds for general invariants over Q.
pub struct Forms {
    pub modular: Arc<Modular>,
    /// They increase.
    pub degrees: Vec<u64>,
    generators: Vec<Generator>,
    terms: Vec<Vec<(Product, u32)>>,
}

impl Forms {
    /// The search has finished all the degrees.
    pub fn random(
        search: &Search<Generator>,
        modular: &Arc<Modular>,
        degrees: &[u64],
        rng: &mut Rng,
    ) -> Self {
        let mut form = |&degree: &u64| {
            let basis = search.algebra.basis_of_degree(degree).iter();
            basis.map(|product| (product.clone(), modular.field.random(rng))).collect()
        };
        let terms = degrees.iter().map(&mut form).collect();
        let generators = search.found.iter().map(Generator::at_other_points).collect();
        Forms { modular: modular.clone(), degrees: degrees.to_vec(), generators, terms }
    }

    /// The forms in a ring, from the images there of the generators.
    pub fn in_ring<R: Ring>(
        &self,
        ring: &R,
        mut image: impl FnMut(&Generator) -> Result<R::Elem>,
    ) -> Result<Vec<R::Elem>> {
        let used = self
            .generators
            .iter()
            .filter(|own| Some(&own.covariant.degree()) <= self.degrees.last());
        let images: Vec<_> = used.map(&mut image).try_collect()?;
        let term = |(product, c): &(Product, u32)| {
            let factors = product.iter().map(|&k| images[k as usize].clone());
            ring.mul(&ring.int((*c).into()), &ring.product(factors))
        };
        Ok(self.terms.iter().map(|terms| ring.sum(terms.iter().map(term))).collect())
    }

    /// The values of some of them, at points that are given by the values of each variable.
    pub fn values(&self, which: Range<usize>, coordinates: &[Values]) -> Vec<Values> {
        let (modulus, count) = (self.modular.modulus, coordinates[0].len());
        let factors = self.terms[which.clone()].iter().flatten().flat_map(|(product, _)| product);
        let used = factors.copied().unique().collect_vec();
        let functions = used
            .iter()
            .map(|&k| &self.generators[k as usize])
            .map(|own| (&*own.covariant, own.part));
        let mut values = vec![vec![]; self.generators.len()];
        for (k, own) in used.iter().zip(self.modular.values(&functions.collect_vec(), coordinates))
        {
            values[*k as usize] = own;
        }
        let form = |terms: &Vec<(Product, u32)>| {
            let (mut sum, mut term) = (vec![0; count], vec![0; count]);
            for (product, c) in terms {
                term.copy_from_slice(&values[product[0] as usize]);
                product[1..]
                    .iter()
                    .for_each(|&k| modulus.multiply_entries(&mut term, &values[k as usize]));
                modulus.add_multiple(&mut sum, &term, *c);
            }
            sum
        };
        self.terms[which].iter().map(form).collect()
    }
}
