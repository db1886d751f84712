//! The subfield that some algebraic numbers generate, and its arithmetic modulo a prime.
//!
//! It is often smaller than the field that they are given in: a real reflection group is usually
//! written over a cyclotomic field. The prime need not split.

use itertools::Itertools;

use crate::arith::{Integer, PrimeField, Rational, Rationals, Ring};
use crate::linalg::modp::Modulus;
use crate::poly::{AnyRing, Elem};

pub struct Subfield {
    field: AnyRing,
    /// In reduced echelon form, so the first is 1, and an element's coordinates are among those
    /// that it has in the whole field.
    basis: Vec<Elem>,
    pivots: Vec<usize>,
    /// The coordinates of the product of each two elements of the basis.
    products: Vec<Vec<Vec<Rational>>>,
}

impl Subfield {
    /// The field is Q or a simple extension of Q.
    pub fn new(field: &AnyRing, generators: impl Iterator<Item = Elem>) -> Self {
        let mut spanning = std::iter::once(field.one()).chain(generators).unique().collect_vec();
        let mut basis = Vec::new();
        loop {
            let mut rows = field.rational_rows(&spanning);
            let pivots = rows.echelonize(&Rationals);
            if pivots.len() == basis.len() {
                let mut subfield =
                    Subfield { field: field.clone(), basis, pivots, products: vec![] };
                let times = |a: &Elem| {
                    subfield.basis.iter().map(|b| subfield.coordinates(&field.mul(a, b))).collect()
                };
                subfield.products = subfield.basis.iter().map(times).collect();
                return subfield;
            }
            let element = |row: &[Rational]| {
                field.at_generator(&row.iter().cloned().map(Elem::from).collect_vec())
            };
            basis = rows.iter_rows().take(pivots.len()).map(element).collect();
            let pairs = (0..basis.len()).flat_map(|i| (0..=i).map(move |j| (i, j)));
            spanning = pairs.map(|(i, j)| field.mul(&basis[i], &basis[j])).unique().collect();
        }
    }

    pub fn basis(&self) -> &[Elem] {
        &self.basis
    }

    fn coordinates(&self, a: &Elem) -> Vec<Rational> {
        let all = self.field.coordinates(a);
        self.pivots.iter().map(|&k| all[k].rational().clone()).collect()
    }

    /// The coordinates of the elements times one integer, which makes multiplication by any of
    /// them keep the integer vectors.
    pub fn integral_multiples(&self, elements: &[Elem]) -> Vec<Vec<Integer>> {
        let rows = elements.iter().map(|a| self.coordinates(a)).collect_vec();
        let scale = Rational::common_denominator(rows.iter().flatten())
            * Rational::common_denominator(self.products.iter().flatten().flatten());
        let multiple = |q: &Rational| q.numerator() * (&scale / q.denominator());
        rows.iter().map(|row| row.iter().map(multiple).collect()).collect()
    }

    /// The most by which multiplication by an element raises the sum of the absolute values of
    /// the coordinates.
    pub fn growth(&self, a: &[Integer]) -> Integer {
        let of_basis_element = |products: &Vec<Vec<Rational>>| {
            let mut image = vec![Rational::ZERO; a.len()];
            for (factor, product) in a.iter().zip(products).filter(|(n, _)| !n.is_zero()) {
                Rationals.add_multiple(&mut image, &factor.clone().into(), product);
            }
            Rationals.sum(image.iter().map(Rational::abs)).ceiling()
        };
        self.products.iter().map(of_basis_element).max().unwrap_or(Integer::ZERO)
    }

    /// `None` if the prime divides a denominator of the multiplication table.
    pub fn modulo(&self, field: PrimeField) -> Option<Residues> {
        let mut table = Vec::new();
        for (i, j) in (0..self.basis.len()).cartesian_product(0..self.basis.len()) {
            let product: Option<_> =
                self.products[i][j].iter().map(|q| field.rational(q)).collect();
            table.push((i, j, product?));
        }
        Some(Residues { field, modulus: Modulus::new(field.p()), degree: self.basis.len(), table })
    }
}

/// A subfield modulo a prime. It works on lists of elements, as [`Planes`].
pub struct Residues {
    pub field: PrimeField,
    pub modulus: Modulus,
    pub degree: usize,
    table: Vec<(usize, usize, Vec<u32>)>,
}

/// The first coordinate of every element of a list, then the second, and so on.
pub type Planes = Vec<u32>;

impl Residues {
    pub fn planes<'a>(&self, elements: impl Iterator<Item = &'a Vec<Integer>> + Clone) -> Planes {
        let plane = |j: usize| elements.clone().map(move |a| self.field.integer(&a[j]));
        (0..self.degree).flat_map(plane).collect()
    }

    /// So many copies of an element of the basis.
    pub fn unit(&self, index: usize, count: usize) -> Planes {
        let mut planes = vec![0; self.degree * count];
        planes[index * count..][..count].fill(1);
        planes
    }

    /// Element by element.
    pub fn mul(&self, a: &[u32], b: &[u32]) -> Planes {
        let count = a.len() / self.degree;
        let (mut product, mut term) = (vec![0; a.len()], vec![0; count]);
        for (i, j, coordinates) in &self.table {
            let (a, b) = (&a[i * count..][..count], &b[j * count..][..count]);
            if [a, b].iter().any(|plane| plane.iter().all(|&x| x == 0)) {
                continue;
            }
            term.copy_from_slice(a);
            self.modulus.multiply_entries(&mut term, b);
            for (plane, &c) in product.chunks_mut(count).zip(coordinates) {
                self.modulus.add_multiple(plane, &term, c);
            }
        }
        product
    }
}
