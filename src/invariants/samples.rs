//! Polynomials over GF(p) as their values at random points.
//!
//! Products become pointwise, and polynomials with independent values are certainly independent.
//! A small field has too few points, so those of an extension are taken: each value there gives
//! one linear condition over GF(p) for each of its coordinates.

use rand::Rng as _;
use rayon::prelude::*;

use crate::arith::{GaloisField, PrimeField, Ring};
use crate::control::Rng;
use crate::linalg::modp::Modulus;
use crate::poly::Poly;

/// One value for each point.
pub type Values = Vec<u32>;

#[derive(Clone)]
pub struct Samples {
    field: PrimeField,
    modulus: Modulus,
    extension: Option<GaloisField>,
    /// The values of each variable.
    coordinates: Vec<Values>,
    count: usize,
    rng: Rng,
}

/// The least size of the field of the points.
const LEAST_FIELD: u32 = 1024;

impl Samples {
    pub fn new(field: PrimeField, variables: usize, rng: Rng) -> Self {
        let p = field.p();
        let extension = (p < LEAST_FIELD).then(|| GaloisField::new(p, LEAST_FIELD.ilog(p) + 1));
        let coordinates = vec![vec![]; variables];
        Samples { field, modulus: Modulus::new(p), extension, coordinates, count: 0, rng }
    }

    pub fn field(&self) -> PrimeField {
        self.field
    }

    /// The length of a [`Self::row`].
    pub fn columns(&self) -> usize {
        self.count * self.extension.as_ref().map_or(1, GaloisField::degree)
    }

    /// Adds points until they very likely separate a space of this dimension.
    pub fn grow_for(&mut self, dimension: usize) {
        let size = self.extension.as_ref().map_or(self.field.p(), GaloisField::size);
        let spare = if size < 1 << 24 { 32 + dimension / 16 } else { 4 };
        while self.columns() < dimension + spare {
            self.coordinates.iter_mut().for_each(|x| x.push(self.rng.random_range(0..size)));
            self.count += 1;
        }
    }

    /// The values of a constant.
    pub fn constant(&self, c: u32) -> Values {
        vec![self.extension.as_ref().map_or(c, |field| field.int(c.into())); self.count]
    }

    /// Pointwise `target *= factor`.
    pub fn multiply(&self, target: &mut [u32], factor: &[u32]) {
        match &self.extension {
            None => self.modulus.multiply_entries(target, factor),
            Some(field) => target.iter_mut().zip(factor).for_each(|(a, b)| *a = field.mul(a, b)),
        }
    }

    /// `target += c * source`, for a residue `c`.
    pub fn add_multiple(&self, target: &mut [u32], source: &[u32], c: u32) {
        let Some(field) = &self.extension else {
            return self.modulus.add_multiple(target, source, c);
        };
        let c = field.int(c.into());
        target.iter_mut().zip(source).for_each(|(a, b)| field.add_mul(a, &c, b));
    }

    pub fn power(&self, base: &[u32], exponent: u32) -> Values {
        let mut power = vec![1; base.len()];
        for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
            let copy = power.clone();
            self.multiply(&mut power, &copy);
            if exponent >> bit & 1 == 1 {
                self.multiply(&mut power, base);
            }
        }
        power
    }

    /// The values of a linear form, given by its variables and their coefficients.
    pub fn linear_form(&self, terms: impl Iterator<Item = (usize, u32)>) -> Values {
        let mut sum = self.constant(0);
        terms.for_each(|(i, c)| self.add_multiple(&mut sum, &self.coordinates[i], c));
        sum
    }

    /// Extends the values of `f` at the first points to all of them.
    pub fn extend(&self, f: &Poly<u32>, values: &mut Values) {
        // Slices of this many points keep the tables of powers in the cache.
        const SLICE: usize = 256;
        let known = values.len();
        values.resize(self.count, 0);
        let least = 1 + (1 << 16) / (f.len() * SLICE).max(1);
        let slices = values[known..].par_chunks_mut(SLICE).enumerate().with_min_len(least);
        slices.for_each(|(k, sums)| self.add_values(f, known + k * SLICE, sums));
    }

    pub fn values(&self, f: &Poly<u32>) -> Values {
        let mut values = Vec::new();
        self.extend(f, &mut values);
        values
    }

    fn add_values(&self, f: &Poly<u32>, start: usize, sums: &mut [u32]) {
        let mut powers: Vec<Vec<Option<Values>>> = vec![vec![]; f.variables()];
        let mut term = vec![0; sums.len()];
        for (m, &c) in f.terms() {
            term.fill(1);
            for (i, &e) in m.iter().enumerate().filter(|(_, e)| **e != 0) {
                if powers[i].len() < e as usize {
                    powers[i].resize(e as usize, None);
                }
                let power = || self.power(&self.coordinates[i][start..][..sums.len()], e as u32);
                self.multiply(&mut term, powers[i][e as usize - 1].get_or_insert_with(power));
            }
            self.add_multiple(sums, &term, c);
        }
    }

    /// The values as a vector over GF(p).
    pub fn row(&self, values: Values) -> Vec<u32> {
        match &self.extension {
            None => values,
            Some(field) => values.iter().flat_map(|&a| field.coordinates(a)).collect(),
        }
    }
}
