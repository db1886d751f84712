//! Algorithm 2.5 of [Kem16], for algebras that need not be domains.
//!
//! The ring is a finite module over some invariants, and all invariants are the kernel of the maps
//! g - 1 on it. His steps 3 to 5 are done in one elimination, modulo the ideal of his Lemma 2.6.

use itertools::Itertools;

use crate::arith::Ring;
use crate::control::{Control, Result};
use crate::groebner::Route;
use crate::groebner::{Ideal, MonomialIdeal, RingMap};
use crate::invariants::presentation::Presentation;
use crate::poly::{AnyPoly, monomial};

/// Generators of the invariants as a module over the subalgebra `integral`, over which the ring is
/// integral. `moved` gives the image less itself of a polynomial, under each generator of the group.
pub fn module_generators(
    space: &Ideal,
    integral: &Presentation,
    moved: impl Fn(&AnyPoly) -> Result<Vec<AnyPoly>>,
    control: &Control,
) -> Result<Vec<AnyPoly>> {
    let (ring, n) = (space.ring(), space.ring().variables());
    let map = RingMap::new(integral.names(), space, integral.generators());
    // Step 2: the monomials that no monic equation over the subalgebra reduces.
    let basis = map.graph().groebner_basis(Route::Automatic, control)?;
    let monic = basis.iter().filter(|f| {
        ring.base().is_one(&f.coefficients()[0]) && monomial::is_one(&f.monomial(0)[n..])
    });
    let leads = MonomialIdeal::new(n, monic.map(|f| f.monomial(0)[..n].into()).collect());
    let spanning =
        leads.all_standard_monomials(control)?.iter().map(|m| ring.monomial(m)).collect_vec();
    control
        .report("Invariants", format!("the ring is a module on {} generators", spanning.len()))?;
    let vectors: Vec<_> = spanning.iter().map(moved).try_collect()?;
    let value = |h: &AnyPoly| {
        h.evaluate(ring, integral.generators(), |c| ring.constant(c.clone())).expect("a polynomial")
    };
    let invariant = |relation: &Vec<AnyPoly>| {
        ring.sum(relation.iter().zip(&spanning).map(|(h, c)| ring.mul(&value(h), c)))
    };
    Ok(map.module_relations(&vectors, control)?.iter().map(invariant).collect())
}
