//! The critical pairs, pruned by the criteria of Gebauer and Moeller.

use std::collections::BTreeMap;

use super::basis::Basis;
use super::packing::Packing;

/// The pairs of one degree.
#[derive(Clone, Default)]
pub struct Bucket {
    pub ids: Vec<[usize; 2]>,
    /// The packed lcm of each pair.
    pub lcms: Vec<u64>,
}

#[derive(Clone, Default)]
pub struct Pairs {
    pub by_degree: BTreeMap<u64, Bucket>,
}

impl Pairs {
    /// Accounts for `new`, which is about to join the basis. `degree` gives the degree of a pair
    /// from its older element and its lcm.
    ///
    /// Returns the minimal generators of the quotient of the old leading ideal by the new monomial.
    pub fn update<E>(
        &mut self,
        basis: &Basis<E>,
        new: usize,
        degree: impl Fn(usize, &[u64]) -> u64,
    ) -> Vec<u64> {
        self.apply_chain_criterion(basis, new);
        let lead = basis.lead(new);
        let (partners, quotients) = minimal_quotients(basis, lead);
        for (&old, quotient) in partners.iter().zip(quotients.chunks(lead.len())) {
            let coprime = quotient == basis.lead(old);
            let monomials = [old, new].iter().all(|&id| basis.polys[id].coefficients.len() == 1);
            if !coprime && !monomials {
                let lcm: Vec<u64> = quotient.iter().zip(lead).map(|(q, l)| q + l).collect();
                let bucket = self.by_degree.entry(degree(old, &lcm)).or_default();
                bucket.ids.push([old, new]);
                bucket.lcms.extend(lcm);
            }
        }
        quotients
    }

    /// Drops each pair whose lcm is a proper multiple of the lcms of `new` with both its elements.
    fn apply_chain_criterion<E>(&mut self, basis: &Basis<E>, new: usize) {
        let (packing, lead) = (&basis.packing, basis.lead(new));
        let words = lead.len();
        let differs = |old: usize, lcm: &[u64]| {
            (0..words).any(|i| packing.excess(basis.lead(old)[i], lead[i]) + lead[i] != lcm[i])
        };
        self.by_degree.retain(|_, bucket| {
            for index in (0..bucket.ids.len()).rev() {
                let lcm = &bucket.lcms[index * words..][..words];
                if packing.divides(lead, lcm)
                    && bucket.ids[index].iter().all(|&id| differs(id, lcm))
                {
                    bucket.ids.swap_remove(index);
                    let last = bucket.ids.len() * words;
                    bucket.lcms.copy_within(last.., index * words);
                    bucket.lcms.truncate(last);
                }
            }
            !bucket.ids.is_empty()
        });
    }

    pub fn repack(&mut self, from: &Packing, to: &Packing) {
        for bucket in self.by_degree.values_mut() {
            bucket.lcms = from.repack(&bucket.lcms, to);
        }
    }
}

/// The minimal ones among the monomials lcm(old, lead) / lead, each with one element that gives
/// it. That element is coprime to `lead` if any is.
fn minimal_quotients<E>(basis: &Basis<E>, lead: &[u64]) -> (Vec<usize>, Vec<u64>) {
    let (packing, words) = (&basis.packing, lead.len());
    let mut quotients = vec![0; basis.active.len() * words];
    // Most quotients are multiples of one that is a variable, which spares sorting them.
    let mut variables = vec![0; words];
    for (quotient, &old) in quotients.chunks_exact_mut(words).zip(&basis.active) {
        for ((q, &a), &b) in quotient.iter_mut().zip(basis.lead(old)).zip(lead) {
            *q = packing.excess(a, b);
        }
        if packing.is_variable(quotient) {
            variables.iter_mut().zip(quotient).for_each(|(all, q)| *all |= packing.support(*q));
        }
    }
    let mut candidates: Vec<(&[u64], usize)> = quotients
        .chunks_exact(words)
        .zip(basis.active.iter().copied())
        .filter(|(quotient, _)| {
            quotient.iter().zip(&variables).all(|(&q, all)| packing.support(q) & all == 0)
                || packing.is_variable(quotient)
        })
        .collect();
    // As words, a divisor precedes its multiples.
    candidates
        .sort_unstable_by_key(|&(quotient, old)| (quotient, quotient != basis.lead(old), old));
    let (mut partners, mut minimal) = (Vec::new(), Vec::new());
    for (quotient, old) in candidates {
        if !minimal.chunks_exact(words).rev().any(|kept| packing.divides(kept, quotient)) {
            partners.push(old);
            minimal.extend_from_slice(quotient);
        }
    }
    (partners, minimal)
}
