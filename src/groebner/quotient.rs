//! The quotient of a polynomial ring by an ideal.

use std::sync::Arc;

use itertools::Itertools;

use super::{Ideal, Options};
use crate::arith::Ring;
use crate::control::{Control, Result, abort, ambient};
use crate::poly::{AnyPoly, AnyPolyRing, MonomialOrder, Quotient};

impl Ideal {
    pub fn quotient_ring(&self, control: &Control) -> Result<Quotient> {
        let relations = self.groebner_basis(&Options::default(), control)?.to_vec();
        let (ring, basis) = (self.ring().clone(), relations.clone());
        let divider = move |a: &AnyPoly, b: &AnyPoly| {
            divide_modulo(&ring, &basis, a, b, &ambient()).unwrap_or_else(|error| abort(error))
        };
        Ok(Quotient::new(self.ring().clone(), relations, Arc::new(divider)))
    }
}

/// Some `q` with `q * b = a` modulo the relations.
///
/// Two new variables e and t, whose products vanish, span a free module. Modulo the relations and
/// `b e + t`, the element `a e` reduces to a multiple of t alone just if `q` exists, and then to `-q t`.
fn divide_modulo(
    ring: &AnyPolyRing,
    relations: &[AnyPoly],
    a: &AnyPoly,
    b: &AnyPoly,
    control: &Control,
) -> Result<Option<AnyPoly>> {
    let n = ring.variables();
    let larger = AnyPolyRing::new(ring.base().clone(), MonomialOrder::elimination(n + 2, 1));
    let (e, t, places) = (larger.variable(0), larger.variable(1), (2..n + 2).collect_vec());
    let lift = |f| larger.rename(f, &places);
    let mut generators = vec![larger.add(&larger.mul(&lift(b), &e), &t)];
    generators.extend([(&e, &e), (&e, &t), (&t, &t)].map(|(x, y)| larger.mul(x, y)));
    generators.extend(relations.iter().map(lift));
    let target = larger.mul(&lift(a), &e);
    let rest = Ideal::new(&larger, generators).normal_forms(&[target], control)?.remove(0);
    let terms = rest.terms().map(|(m, c)| (&m[2..], ring.base().neg(c)));
    Ok((!rest.involves(0)).then(|| ring.collect(terms)))
}
