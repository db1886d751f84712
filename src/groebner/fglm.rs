//! The change of order for zero-dimensional ideals modulo a prime, after Faugere, Gianni, Lazard
//! and Mora.
//!
//! It departs from the paper so as to run on the dense kernels: monomials are tested in batches,
//! on the guess that all are independent, and the relations are solved for together at the end.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::route::leading_ideal;
use super::{F4, MonomialIdeal};
use crate::arith::{Integer, PrimeField, Ring};
use crate::control::{Control, Result};
use crate::linalg::modp::{Modulus, RowSpace};
use crate::poly::{Monomial, Poly, PolyRing, monomial};

const MAX_BATCH: usize = 128;

/// The reduced basis in the order of `target`; `None` if the dense matrices would not fit.
pub fn convert(
    source: &PolyRing<PrimeField>,
    basis: &[Poly<u32>],
    target: &PolyRing<PrimeField>,
    control: &Control,
) -> Result<Option<Vec<Poly<u32>>>> {
    let leads = leading_ideal(source.variables(), basis);
    if control.reserve(32.0 * quotient_size(&leads, source.variables()).powi(2), "FGLM").is_err() {
        return Ok(None);
    }
    let mut algebra = Algebra::new(source, basis, leads.all_standard_monomials(control)?)?;
    let (standard, leads) = find_staircase(&mut algebra, target, control)?;

    // In the echelon form of the matrix with these columns, each later column lists its relation.
    let size = standard.len();
    let row = |i: usize| standard.iter().chain(&leads).map(|(_, vector)| vector[i]).collect();
    let mut relations = RowSpace::new(source.base().p(), size + leads.len());
    relations.insert(&(0..size).map(row).collect::<Vec<Vec<u32>>>(), control)?;
    let element = |((lead, _), relation): (&Placed, Vec<u32>)| {
        let mut f = target.monomial(lead);
        let terms = standard.iter().zip(relation).rev().filter(|&(_, c)| c != 0);
        terms.for_each(|((m, _), c)| f.push(m, c));
        f
    };
    Ok(Some(leads.iter().zip(relations.kernel()).rev().map(element).collect()))
}

/// The Hilbert series at 1: the n-th derivative of its numerator there, over n!, up to sign.
fn quotient_size(leads: &MonomialIdeal, n: usize) -> f64 {
    let numerator = leads.hilbert_numerator(&vec![1; n]);
    let terms = numerator.terms().map(|(degree, c)| Integer::from(degree).binomial(n as u64) * c);
    terms.sum::<Integer>().abs().to_f64()
}

/// A monomial, with the coordinates of its class.
type Placed = (Monomial, Vec<u32>);

/// The standard monomials and the minimal leading monomials of the new order, both increasing.
fn find_staircase(
    algebra: &mut Algebra,
    target: &PolyRing<PrimeField>,
    control: &Control,
) -> Result<(Vec<Placed>, Vec<Placed>)> {
    let (n, size) = (target.variables(), algebra.monomials.len());
    let (mut standard, mut leads) = (Vec::<Placed>::new(), Vec::<Placed>::new());
    let mut space = RowSpace::new(target.base().p(), size);
    // Each candidate is a variable times a standard monomial, or times a guess that proves wrong.
    let mut candidates = BTreeMap::new();
    let propose = |candidates: &mut BTreeMap<_, _>, m: &Monomial| {
        for variable in 0..n {
            let mut next = m.clone();
            next[variable] += 1;
            candidates.insert(target.order().key(&next), (next, variable));
        }
    };
    let is_led =
        |leads: &[Placed], m: &Monomial| leads.iter().any(|(lead, _)| monomial::divides(lead, m));
    let one = monomial::one(n);
    standard.push((one.clone(), algebra.coordinates(&target.one())));
    space.insert_row(&standard[0].1);
    propose(&mut candidates, &one);

    let mut batch = 1;
    while !candidates.is_empty() {
        let settled = standard.len();
        control.report("Groebner", format!("FGLM: {settled} of {size} standard monomials"))?;
        while standard.len() < settled + batch
            && let Some((_, (m, variable))) = candidates.pop_first()
        {
            if !is_led(&leads, &m) {
                let mut parent = m.clone();
                parent[variable] -= 1;
                let parent =
                    standard.partition_point(|(s, _)| target.order().cmp(s, &parent).is_lt());
                let vector = algebra.multiply(&standard[parent].1, variable, control)?;
                propose(&mut candidates, &m);
                standard.push((m, vector));
            }
        }
        let guesses = standard.split_off(settled);
        let vectors: Vec<_> = guesses.iter().map(|(_, vector)| vector).collect();
        let raised = space.insert(&vectors, control)?;
        batch = if raised.len() == guesses.len() { MAX_BATCH.min(2 * batch) } else { 1 };
        // A multiple of a wrong guess is dependent too, so it does no harm.
        for (index, (m, vector)) in guesses.into_iter().enumerate() {
            if raised.contains(&index) {
                standard.push((m, vector));
            } else if !is_led(&leads, &m) {
                leads.push((m, vector));
            }
        }
    }
    Ok((standard, leads))
}

/// The quotient ring, with the old standard monomials as its basis.
struct Algebra<'a> {
    ring: &'a PolyRing<PrimeField>,
    run: F4<PrimeField>,
    monomials: Vec<Monomial>,
    positions: FxHashMap<Monomial, usize>,
    /// For a variable, its product with each basis element, once that has been needed.
    products: Vec<Vec<Option<Product>>>,
}

#[derive(Clone)]
enum Product {
    Standard(usize),
    Dense(Vec<u32>),
}

impl<'a> Algebra<'a> {
    fn new(
        ring: &'a PolyRing<PrimeField>,
        basis: &[Poly<u32>],
        monomials: Vec<Monomial>,
    ) -> Result<Self> {
        let positions = monomials.iter().cloned().zip(0..).collect();
        let products = vec![vec![None; monomials.len()]; ring.variables()];
        Ok(Algebra { ring, run: F4::from_basis(ring, basis)?, monomials, positions, products })
    }

    fn coordinates(&self, normal_form: &Poly<u32>) -> Vec<u32> {
        let mut vector = vec![0; self.monomials.len()];
        normal_form.terms().for_each(|(m, &c)| vector[self.positions[m]] = c);
        vector
    }

    fn multiply(&mut self, vector: &[u32], variable: usize, control: &Control) -> Result<Vec<u32>> {
        let support = || (0..vector.len()).filter(|&i| vector[i] != 0);
        let (mut unknown, mut polys) = (Vec::new(), Vec::new());
        for i in support() {
            if self.products[variable][i].is_none() {
                let mut m = self.monomials[i].clone();
                m[variable] += 1;
                self.products[variable][i] = self.positions.get(&m).map(|&j| Product::Standard(j));
                if self.products[variable][i].is_none() {
                    unknown.push(i);
                    polys.push(self.ring.monomial(&m));
                }
            }
        }
        if !unknown.is_empty() {
            for (i, f) in unknown.into_iter().zip(self.run.normal_forms(&polys, control)?) {
                self.products[variable][i] = Some(Product::Dense(self.coordinates(&f)));
            }
        }
        let (field, modulus) = (self.ring.base(), Modulus::new(self.ring.base().p()));
        let mut product = vec![0; vector.len()];
        for i in support() {
            match self.products[variable][i].as_ref().expect("it was just computed") {
                Product::Standard(j) => field.add_assign(&mut product[*j], &vector[i]),
                Product::Dense(row) => modulus.add_multiple(&mut product, row, vector[i]),
            }
        }
        Ok(product)
    }
}
