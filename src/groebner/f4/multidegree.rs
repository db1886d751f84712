//! The finest grading in which the polynomials of a run are homogeneous.
//!
//! Rows of different multidegrees share no column, so a matrix falls into independent parts.

use rand::SeedableRng;

use super::basis::Basis;
use crate::arith::{PrimeField, Ring};
use crate::control::Rng;
use crate::linalg::modp::RowSpace;

/// One random grading, with values modulo a prime, stands for them all. Every polynomial is checked
/// against it, so an unlucky draw can only merge two parts.
#[derive(Clone)]
pub struct Multigrading {
    field: PrimeField,
    /// Differences between the exponents of two terms of one polynomial.
    gaps: RowSpace,
    /// Orthogonal to the gaps.
    weights: Vec<u32>,
    /// The polynomials with smaller ids are homogeneous.
    checked: usize,
}

impl Multigrading {
    pub fn new(variables: usize) -> Self {
        let field = PrimeField::new(PrimeField::BOUND - 1);
        let gaps = RowSpace::new(field.p(), variables);
        let mut grading = Multigrading { field, gaps, weights: vec![0; variables], checked: 0 };
        grading.draw_weights();
        grading
    }

    pub fn degree(&self, exponents: impl Iterator<Item = i32>) -> u32 {
        let terms = exponents.zip(&self.weights).map(|(e, &w)| u128::from(e as u64 * u64::from(w)));
        (terms.sum::<u128>() % u128::from(self.field.p())) as u32
    }

    /// Coarsens the grading until every stored polynomial is homogeneous.
    pub fn fit<E>(&mut self, basis: &Basis<E>) {
        while self.checked < basis.polys.len() {
            let rank = self.gaps.rank();
            (self.checked..basis.polys.len()).for_each(|id| self.admit(basis, id));
            self.checked = if self.gaps.rank() == rank { basis.polys.len() } else { 0 };
        }
    }

    /// Takes note that the polynomial `id` was computed from those before it.
    pub fn derived(&mut self, id: usize) {
        self.checked += usize::from(self.checked == id);
    }

    fn admit<E>(&mut self, basis: &Basis<E>, id: usize) {
        let (packing, lead) = (&basis.packing, basis.lead_exponents(id));
        let mut degree = self.degree(lead.iter().copied());
        for monomial in basis.polys[id].monomials.chunks(packing.words()) {
            if self.gaps.free_columns().is_empty() {
                return;
            }
            if self.degree(packing.exponents(monomial)) != degree {
                let gap = packing.exponents(monomial).zip(&lead).map(|(a, b)| i64::from(a - b));
                self.gaps.insert_row(&gap.map(|gap| self.field.int(gap)).collect::<Vec<_>>());
                self.draw_weights();
                degree = self.degree(lead.iter().copied());
            }
        }
    }

    fn draw_weights(&mut self) {
        let (field, free) = (self.field, self.gaps.free_columns());
        let mut rng = Rng::seed_from_u64(free.len() as u64);
        free.iter().for_each(|&v| self.weights[v] = field.random(&mut rng));
        for (index, &pivot) in self.gaps.pivots().iter().enumerate() {
            let terms = self.gaps.tail(index).iter().zip(free);
            let sum = field.sum(terms.map(|(c, &v)| field.mul(c, &self.weights[v])));
            self.weights[pivot] = field.neg(&sum);
        }
    }
}
