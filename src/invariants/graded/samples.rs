//! Polynomials over GF(p) as their values at random points.
//!
//! Products become pointwise, and polynomials with independent values are certainly independent.
//! A small field has too few points, so those of an extension are taken: each value there gives
//! one linear condition over GF(p) for each of its coordinates.

use std::sync::Arc;

use rand::RngExt as _;
use rayon::prelude::*;

use super::roots::Logarithms;
use crate::arith::{GaloisField, PrimeField, Ring};
use crate::control::Rng;
use crate::linalg::modp::Modulus;
use crate::poly::Poly;

/// One value for each point.
pub type Values = Vec<u32>;

/// It draws at least so many random points of a variety.
pub type Locus = Arc<dyn Fn(usize, &mut Rng) -> Vec<Vec<u32>> + Send + Sync>;

#[derive(Clone)]
pub struct Samples {
    field: PrimeField,
    modulus: Modulus,
    extension: Option<GaloisField>,
    /// The values of each variable.
    coordinates: Vec<Values>,
    count: usize,
    logarithms: Option<Arc<Logarithms>>,
    /// A linear form that vanishes at the points that are drawn.
    hyperplane: Option<Poly<u32>>,
    /// Where the points come from, if not from the whole space.
    locus: Option<Locus>,
    /// `None` if the points are fixed.
    rng: Option<Rng>,
}

/// A smaller prime field gives way to an extension with about `2^EXTENSION_BITS` elements.
const LEAST_FIELD: u32 = 1024;
const EXTENSION_BITS: u32 = 16;

/// Of the field that the points are drawn from.
fn extension_degree(p: u32) -> u32 {
    if p >= LEAST_FIELD {
        return 1;
    }
    let degree = (1u32 << EXTENSION_BITS).ilog(p);
    degree + u32::from(p.pow(degree) < 4 * LEAST_FIELD)
}

impl Samples {
    /// Random points, drawn as they are needed.
    pub fn new(field: PrimeField, variables: usize, rng: Rng) -> Self {
        let (p, coordinates) = (field.p(), vec![vec![]; variables]);
        let extension = (p < LEAST_FIELD).then(|| GaloisField::new(p, extension_degree(p)));
        Samples {
            field,
            modulus: Modulus::new(p),
            extension,
            coordinates,
            count: 0,
            hyperplane: None,
            locus: None,
            logarithms: None,
            rng: Some(rng),
        }
    }

    /// Whether random points can be trusted to tell polynomials of this degree apart. From the size
    /// of their field on, no points do: x^q*y - x*y^q vanishes at all of them.
    pub fn separate(field: PrimeField, degree: u64) -> bool {
        degree <= u64::from(field.p().pow(extension_degree(field.p())) / 32)
    }

    /// Draws the points among the zeros of a linear form. None has been drawn yet.
    pub fn on_hyperplane(self, form: Poly<u32>) -> Self {
        Samples { hyperplane: Some(form), ..self }
    }

    /// Draws the points on a variety, if one is given. None has been drawn yet.
    pub fn on(self, locus: Option<Locus>) -> Self {
        Samples { locus, ..self }
    }

    pub fn is_on_hyperplane(&self) -> bool {
        self.hyperplane.is_some()
    }

    /// Whether more points are drawn as they are needed.
    pub fn are_random(&self) -> bool {
        self.rng.is_some()
    }

    /// The points that follow the first `count`.
    pub fn after(&self, count: usize) -> Samples {
        let coordinates = self.coordinates.iter().map(|x| x[count..].to_vec()).collect();
        Samples { coordinates, count: self.count - count, logarithms: None, ..self.clone() }
    }

    /// Just these points.
    pub fn at(field: PrimeField, variables: usize, points: &[Vec<u32>]) -> Self {
        let coordinates: Vec<Values> =
            (0..variables).map(|i| points.iter().map(|point| point[i]).collect()).collect();
        Samples {
            field,
            modulus: Modulus::new(field.p()),
            extension: None,
            hyperplane: None,
            locus: None,
            logarithms: Logarithms::new(field, &coordinates).map(Arc::new),
            coordinates,
            count: points.len(),
            rng: None,
        }
    }

    /// The values of each variable.
    pub fn coordinates(&self) -> &[Values] {
        &self.coordinates
    }

    /// The number of points.
    pub fn count(&self) -> usize {
        self.count
    }

    pub fn field(&self) -> PrimeField {
        self.field
    }

    /// The length of a [`Self::row`].
    pub fn columns(&self) -> usize {
        self.count * self.extension.as_ref().map_or(1, GaloisField::degree)
    }

    /// The first points, enough to separate a space of this dimension very likely.
    pub fn enough_for(&mut self, dimension: usize) -> Samples {
        let Some(rng) = &mut self.rng else { return self.clone() };
        let (size, degree) =
            self.extension.as_ref().map_or((self.field.p(), 1), |k| (k.size(), k.degree()));
        let count = dimension.div_ceil(degree)
            + if size < 1 << 24 { 12 + dimension / (32 * degree) } else { 3 };
        if let Some(locus) = self.locus.as_ref().filter(|_| self.count < count) {
            for point in locus(count - self.count, rng) {
                self.coordinates.iter_mut().zip(point).for_each(|(x, a)| x.push(a));
                self.count += 1;
            }
        }
        for _ in self.count..count {
            self.coordinates.iter_mut().for_each(|x| x.push(rng.random_range(0..size)));
        }
        if let Some(form) = self.hyperplane.as_ref().filter(|_| self.count < count) {
            let variable = |m: &[_]| m.iter().position(|&e| e != 0).expect("the form is linear");
            let (field, mut solved) = (self.field, vec![0; count - self.count]);
            let scale = field.inverse(&field.neg(&form.coefficients()[0])).expect("it is not zero");
            for (m, c) in form.terms().skip(1) {
                let new = &self.coordinates[variable(m)][self.count..];
                self.add_multiple(&mut solved, new, field.mul(c, &scale));
            }
            self.coordinates[variable(form.monomial(0))][self.count..].copy_from_slice(&solved);
        }
        self.count = self.count.max(count);
        let coordinates = self.coordinates.iter().map(|x| x[..count].to_vec()).collect();
        Samples {
            coordinates,
            count,
            rng: None,
            logarithms: None,
            hyperplane: None,
            locus: None,
            extension: self.extension.clone(),
            modulus: self.modulus,
            field: self.field,
        }
    }

    /// The pointwise product. The factors may have values at more points.
    pub fn product<'a>(&self, mut factors: impl Iterator<Item = &'a Values>) -> Values {
        let Some(first) = factors.next() else { return self.constant(1) };
        let mut product = first[..self.count].to_vec();
        factors.for_each(|factor| self.multiply(&mut product, &factor[..self.count]));
        product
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
        if let Some(logarithms) = &self.logarithms
            && f.coefficients().iter().all(|&c| c == 1)
        {
            return logarithms.monomial_sum(f, start, sums);
        }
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
