//! Buchberger's algorithm as in a textbook. It shares no code with F4.

use crate::arith::Ring;
use crate::poly::{Poly, PolyRing, monomial};

pub fn reduced_basis<R: Ring>(
    ring: &PolyRing<R>,
    generators: &[Poly<R::Elem>],
) -> Vec<Poly<R::Elem>> {
    let mut basis: Vec<Poly<R::Elem>> = Vec::new();
    let mut pending: Vec<_> = generators.iter().filter(|f| !f.is_zero()).cloned().collect();
    while !pending.is_empty() {
        pending.sort_by(|f, g| ring.order().cmp(g.monomial(0), f.monomial(0)));
        let f = ring.normalize(&ring.remainder(&pending.pop().unwrap(), &basis));
        let Some(lead) = f.leading_monomial() else { continue };
        for g in &basis {
            let lcm = monomial::lcm(lead, g.monomial(0));
            let half = |h: &Poly<R::Elem>| {
                ring.mul_term(h, &monomial::div(&lcm, h.monomial(0)), &ring.base().one())
            };
            let s = ring.sub(&half(&f), &half(g));
            if !s.is_zero() && lcm != monomial::mul(lead, g.monomial(0)) {
                pending.push(s);
            }
        }
        basis.push(f);
        basis.sort_by(|f, g| ring.order().cmp(f.monomial(0), g.monomial(0)));
    }
    let mut reduced: Vec<Poly<R::Elem>> = Vec::new();
    for f in basis {
        if !reduced.iter().any(|g| monomial::divides(g.monomial(0), f.monomial(0))) {
            reduced.insert(0, ring.remainder(&f, &reduced));
        }
    }
    reduced
}
