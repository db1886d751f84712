//! Bases over a field of rational functions K(a), through bases over K.
//!
//! A basis of K[x, a] in an order that compares the x first is a basis of K(a)[x]. This follows
//! Kemper's advice after Algorithm 5.5 of Using Extended Derksen Ideals in Computational Invariant
//! Theory, and it leaves only the last reduction to the arithmetic of fractions.

use itertools::Itertools;

use super::{F4, Route, groebner_basis};
use crate::arith::Ring;
use crate::control::{Control, Result};
use crate::poly::{AnyPoly, AnyPolyRing, Block, Elem, Fractions, MonomialOrder, gcd};

/// `fractions` is the coefficient field of `ring`.
pub fn basis_over_fractions(
    ring: &AnyPolyRing,
    fractions: &Fractions,
    polys: &[AnyPoly],
    control: &Control,
) -> Result<Vec<AnyPoly>> {
    let (parameters, n) = (fractions.polys(), ring.variables());
    let count = parameters.variables();
    let rows = ring.order().rows().iter().map(|row| [row, &vec![0; count][..]].concat()).collect();
    let blocks = [ring.order().blocks(), &[Block::Grevlex(vec![1; count])]].concat();
    // The constants of Z(a) are Z, and bases over Q are far cheaper.
    let base = parameters.base();
    let constants = base.fraction_field().filter(|_| !base.is_field()).unwrap_or(base.clone());
    let joint = AnyPolyRing::new(constants.clone(), MonomialOrder::new(rows, blocks));
    let widen = |c: &Elem| constants.coerce(base, c).expect("a ring lies in its fractions");
    let clear = |f: &AnyPoly| {
        let cofactor =
            |a: &AnyPoly, b: &AnyPoly| parameters.divide(a, b).expect("it is a multiple");
        let common = f.coefficients().iter().map(|c| &c.fraction().denominator).unique();
        let common = common.fold(parameters.one(), |a, b| {
            parameters.mul(&a, &cofactor(b, &gcd(parameters, &a, b)))
        });
        joint.collect(f.terms().flat_map(|(m, c)| {
            let c = parameters
                .mul(&c.fraction().numerator, &cofactor(&common, &c.fraction().denominator));
            c.terms().map(|(a, c)| ([m, a].concat(), widen(c))).collect_vec()
        }))
    };
    let basis =
        groebner_basis(&joint, &polys.iter().map(clear).collect_vec(), Route::Automatic, control)?;
    let split = |f: &AnyPoly| {
        let terms = f.terms().collect_vec();
        ring.collect(terms.chunk_by(|a, b| a.0[..n] == b.0[..n]).map(|group| {
            let field = ring.base();
            let c = if base.is_field() {
                let terms = group.iter().map(|(m, c)| (&m[n..], (*c).clone()));
                fractions.polynomial(&parameters.collect(terms)).into()
            } else {
                field.sum(group.iter().map(|(m, c)| {
                    let c = field.coerce(&constants, c).expect("the field holds its constants");
                    field.mul(&c, &fractions.polynomial(&parameters.monomial(&m[n..])).into())
                }))
            };
            (&group[0].0[..n], c)
        }))
    };
    F4::from_basis(ring, &basis.iter().rev().map(split).collect_vec())?.reduced_basis(control)
}
