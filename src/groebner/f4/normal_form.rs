//! Normal forms and the reduced basis, each through one matrix.

use std::borrow::Cow;

use super::basis::{Basis, Packed};
use super::matrix::{Builder, Failure, SymbolicMatrix};
use super::packing::Packing;
use super::reducer::OwnedRow;
use super::{F4, RowReducer, map_in_parallel};
use crate::control::{Control, Result};
use crate::poly::Poly;

/// The rows of a matrix after reduction by the basis.
pub(super) struct Reduction<E> {
    pub symbolic: SymbolicMatrix,
    pub remainders: Vec<OwnedRow<E>>,
    monomials: Vec<u64>,
    packing: Packing,
}

impl<E: Send> Reduction<E> {
    /// Appends each remainder to the polynomial that `start` gives for its index and length.
    fn into_polys(self, start: impl Fn(usize, usize) -> Poly<E> + Sync) -> Vec<Poly<E>> {
        let Reduction { symbolic, remainders, monomials, packing } = self;
        // Each column that occurs is unpacked once.
        let (mut places, mut exponents) = (vec![usize::MAX; symbolic.width], Vec::new());
        drop(symbolic);
        for &column in remainders.iter().flat_map(|row| &row.columns) {
            if places[column as usize] == usize::MAX {
                places[column as usize] = exponents.len();
                let monomial = &monomials[column as usize * packing.words()..];
                exponents.extend(packing.exponents(monomial));
            }
        }
        let terms: usize = remainders.iter().map(|row| row.values.len()).sum();
        let unpack = |(index, row): (usize, OwnedRow<E>)| {
            let mut f = start(index, row.values.len());
            for (&column, c) in row.columns.iter().zip(row.values) {
                f.push(&exponents[places[column as usize]..][..packing.variables()], c);
            }
            f
        };
        map_in_parallel(remainders.into_iter().enumerate().collect(), terms, unpack)
    }
}

impl<R: RowReducer> F4<R> {
    /// The remainders on division by the basis so far.
    pub fn normal_forms(
        &self,
        polys: &[Poly<R::Elem>],
        control: &Control,
    ) -> Result<Vec<Poly<R::Elem>>> {
        let reduction = self.reduce(&[], polys, control)?;
        Ok(reduction.into_polys(|_, terms| Poly::with_capacity(self.ring.variables(), terms)))
    }

    /// The basis so far: monic, reduced, and by decreasing leading monomial.
    pub fn reduced_basis(&self, control: &Control) -> Result<Vec<Poly<R::Elem>>> {
        Ok(self.attach_leads(self.reduce_tails(control)?))
    }

    pub(super) fn reduce_tails(&self, control: &Control) -> Result<Reduction<R::Elem>> {
        let mut ids = self.basis.active.clone();
        let lead = |id| self.basis.packing.exponents(self.basis.lead(id));
        ids.retain(|&id| lead(id).take(self.eliminated).all(|exponent| exponent == 0));
        self.basis.sort_by_decreasing_lead(&mut ids);
        self.reduce(&ids, &[], control)
    }

    pub(super) fn attach_leads(&self, tails: Reduction<R::Elem>) -> Vec<Poly<R::Elem>> {
        let ids: Vec<usize> = tails.symbolic.rows.iter().map(|row| row.id).collect();
        tails.into_polys(|index, terms| {
            let mut f = Poly::with_capacity(self.ring.variables(), terms + 1);
            f.push(&self.basis.lead_exponents(ids[index]), self.ring.base().one());
            f
        })
    }

    /// Reduces the tails of the elements `ids`, and then `polys`.
    fn reduce(
        &self,
        ids: &[usize],
        polys: &[Poly<R::Elem>],
        control: &Control,
    ) -> Result<Reduction<R::Elem>> {
        let mut basis: Cow<Basis<R::Elem>> = Cow::Borrowed(&self.basis);
        if let Some(packing) = basis.packing_for(polys)? {
            basis.to_mut().repack(packing);
        }
        let (stored, words) = (basis.polys.len(), |basis: &Basis<R::Elem>| basis.packing.words());
        let (symbolic, monomials) = loop {
            let packed: Vec<_> = polys.iter().map(|f| Packed::new(f, &basis.packing)).collect();
            let mut builder = Builder::new(&basis, rayon::current_num_threads());
            ids.iter()
                .for_each(|&id| builder.add_row(id, &basis.polys[id].monomials[words(&basis)..]));
            (stored..).zip(&packed).for_each(|(id, f)| builder.add_row(id, &f.monomials));
            match builder.finish(control) {
                Ok(built) => break built,
                Err(Failure::Error(error)) => return Err(error),
                Err(Failure::Overflow) => {
                    let packing = basis.packing.widened()?;
                    basis.to_mut().repack(packing);
                }
            }
        };
        let matrix = symbolic.fill(|id| match id.checked_sub(stored) {
            Some(index) => polys[index].coefficients(),
            None => &basis.polys[id].coefficients,
        });
        let remainders = self.ring.base().remainders(&matrix, control)?;
        Ok(Reduction { symbolic, remainders, monomials, packing: basis.packing.clone() })
    }
}
