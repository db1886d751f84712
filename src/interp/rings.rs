//! What the language asks of a ring: its type, its text and its elements.

use super::{Items, Result, Value, bail};
use crate::arith::{Integer, Ring};
use crate::poly::{AnyRing, Elem, ExtensionKind, RingKind};

/// Magma's types of the ring and of its elements.
pub fn type_names(ring: &AnyRing) -> (&'static str, &'static str) {
    match ring.kind() {
        RingKind::Integers => ("RngInt", "RngIntElt"),
        RingKind::Rationals => ("FldRat", "FldRatElt"),
        RingKind::Residues(_, false) => ("RngIntRes", "RngIntResElt"),
        RingKind::Prime(_) | RingKind::Residues(..) | RingKind::Galois(_) => {
            ("FldFin", "FldFinElt")
        }
        RingKind::Extension(_, ExtensionKind::Cyclotomic(_)) => ("FldCyc", "FldCycElt"),
        RingKind::Extension(_, ExtensionKind::Quadratic(_)) => ("FldQuad", "FldQuadElt"),
        RingKind::Extension(..) if ring.is_number_field() => ("FldNum", "FldNumElt"),
        RingKind::Extension(..) if ring.size().is_some() => ("FldFin", "FldFinElt"),
        RingKind::Extension(..) => ("FldAlg", "FldAlgElt"),
        RingKind::Polynomial(_, true) => ("RngUPol", "RngUPolElt"),
        RingKind::Polynomial(polys, _) if polys.is_laurent() => ("RngMPolLaur", "RngMPolLaurElt"),
        RingKind::Polynomial(..) => ("RngMPol", "RngMPolElt"),
        RingKind::Quotient(..) if ring.is_univariate() => ("RngUPolRes", "RngUPolResElt"),
        RingKind::Quotient(..) => ("RngMPolRes", "RngMPolResElt"),
        RingKind::Fractions(..) => ("FldFunRat", "FldFunRatElt"),
        RingKind::Series(_) => ("RngSerPow", "RngSerPowElt"),
    }
}

pub fn size(ring: &AnyRing) -> Result<Integer> {
    ring.size().map_or_else(|| bail!("{} is not a finite field or residue ring, so its elements cannot be counted or listed", ring.brief()), Ok)
}

pub fn elements(ring: &AnyRing) -> Result<Items> {
    let (size, ring) = (size(ring)?.to_u64().unwrap_or(u64::MAX), ring.clone());
    Ok(Box::new((0..size).map(move |index| Value::element(&ring, ring.nth_element(&index.into())))))
}

/// `ring ! [c0, c1, ...]`, in a ring with one generator, or `Rationals() ! [a, b]`.
pub fn from_coefficients(ring: &AnyRing, items: &[Value]) -> Result<Option<Elem>> {
    let all_in = |ring: &AnyRing| {
        items.iter().map(|item| item.coerced_into(ring)).collect::<Result<Vec<_>>>()
    };
    let Some(base) = ring.base() else {
        return Ok(match &all_in(ring)?[..] {
            [a] => Some(a.clone()),
            [a, b] if ring.is_rationals() => ring.divide(a, b),
            _ => None,
        });
    };
    let coefficients = all_in(&base)?;
    Ok(match ring.kind() {
        RingKind::Polynomial(polys, _) => Some(ring.polynomial(polys.univariate(&coefficients, 0))),
        _ if ring.defining_polynomial().is_some_and(|modulus| items.len() >= modulus.len()) => None,
        _ => Some(ring.at_generator(&coefficients)),
    })
}
