//! The polynomials of a run, and which of them form the current basis.

use std::borrow::Borrow;
use std::sync::OnceLock;

use super::divisors::DivisorIndex;
use super::map_in_parallel;
use super::packing::Packing;
use super::reducer::OwnedRow;
use crate::control::Result;
use crate::poly::Poly;

/// A polynomial, by decreasing monomial.
#[derive(Clone)]
pub struct Packed<E> {
    pub monomials: Vec<u64>,
    pub coefficients: Vec<E>,
}

impl<E: Clone> Packed<E> {
    pub fn new(f: &Poly<E>, packing: &Packing) -> Self {
        let mut monomials = Vec::with_capacity(f.len() * packing.words());
        f.monomials().for_each(|m| packing.pack(m.iter().copied(), &mut monomials));
        Packed { monomials, coefficients: f.coefficients().to_vec() }
    }

    /// The polynomial in a row of a matrix whose columns are `monomials`.
    pub fn from_row(row: OwnedRow<E>, monomials: &[u64], words: usize) -> Self {
        let mut own = Vec::with_capacity(row.columns.len() * words);
        for &column in &row.columns {
            own.extend(monomials[column as usize * words..][..words].iter().copied());
        }
        Packed { monomials: own, coefficients: row.values }
    }
}

#[derive(Clone)]
pub struct Basis<E> {
    pub packing: Packing,
    /// The inputs and every element found since. An index here is a polynomial's id.
    pub polys: Vec<Packed<E>>,
    /// The monic elements whose leading monomials are minimal, in the order in which they joined.
    pub active: Vec<usize>,
    leads: Vec<u64>,
    /// Of the active elements, shortest first.
    index: OnceLock<DivisorIndex>,
}

impl<E> Basis<E> {
    pub fn new(packing: Packing) -> Self {
        let index = OnceLock::new();
        Basis { packing, polys: Vec::new(), active: Vec::new(), leads: Vec::new(), index }
    }

    #[inline]
    pub fn lead(&self, id: usize) -> &[u64] {
        &self.leads[id * self.packing.words()..][..self.packing.words()]
    }

    pub fn lead_exponents(&self, id: usize) -> Vec<i32> {
        self.packing.exponents(self.lead(id)).collect()
    }

    pub fn sort_by_decreasing_lead(&self, ids: &mut [usize]) {
        let key = |id: usize| self.packing.sort_key(self.lead(id)).collect::<Vec<_>>();
        ids.sort_by_cached_key(|&id| std::cmp::Reverse(key(id)));
    }

    /// Keeps a nonzero polynomial without making it part of the basis, and returns its id.
    pub fn store(&mut self, poly: Packed<E>) -> usize {
        self.leads.extend_from_slice(&poly.monomials[..self.packing.words()]);
        self.polys.push(poly);
        self.polys.len() - 1
    }

    /// Makes a stored polynomial part of the basis, in place of those that it makes redundant.
    pub fn activate(&mut self, id: usize) {
        let mut active = std::mem::take(&mut self.active);
        active.retain(|&old| !self.packing.divides(self.lead(id), self.lead(old)));
        active.push(id);
        self.active = active;
        self.index.take();
    }

    /// The shortest element whose leading monomial divides `monomial`.
    pub fn reducer(&self, monomial: &[u64]) -> Option<usize> {
        let packing = &self.packing;
        let index = self.index.get_or_init(|| {
            let mut ids = self.active.clone();
            ids.sort_unstable_by_key(|&id| (self.polys[id].coefficients.len(), id));
            DivisorIndex::new(ids, packing, |id| self.lead(id))
        });
        index.find(monomial, |id| packing.divides(self.lead(id), monomial))
    }

    /// A wider packing, if the exponents of `polys` need one.
    pub fn packing_for(&self, polys: &[impl Borrow<Poly<E>>]) -> Result<Option<Packing>> {
        let largest = polys.iter().flat_map(|f| f.borrow().monomials().flatten()).max();
        let mut wider = None;
        while largest > Some(&wider.as_ref().unwrap_or(&self.packing).largest()) {
            wider = Some(wider.as_ref().unwrap_or(&self.packing).widened()?);
        }
        Ok(wider)
    }

    pub fn repack(&mut self, packing: Packing) {
        let terms = self.polys.iter().map(|poly| poly.coefficients.len()).sum();
        let lists = self.polys.iter_mut().map(|poly| &mut poly.monomials).collect();
        map_in_parallel(lists, terms, |list| *list = self.packing.repack(list, &packing));
        self.leads = self.packing.repack(&self.leads, &packing);
        self.packing = packing;
        self.index.take();
    }
}
