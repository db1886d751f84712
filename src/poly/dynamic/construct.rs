//! Making rings.

use std::sync::{Arc, LazyLock};

use parking_lot::Mutex;

use super::{AnyRing, Data, Elem, ExtensionKind, RingKind};
use crate::arith::{self, Extension, GaloisField, Integer, PrimeField, Residues, Ring, primes};
use crate::control::limits::MAX_RING_TOWER;
use crate::control::{Error, Result, abort};
use crate::poly::{AnyPolyRing, Fractions, MonomialOrder, PolyRing, Quotient, SeriesRing};

/// The largest order of the root of unity that generates a cyclotomic field.
const MAX_CYCLOTOMIC_ORDER: u32 = 1 << 20;

impl AnyRing {
    fn new(kind: RingKind) -> Self {
        let ring = AnyRing(Arc::new(Data {
            kind,
            names: Mutex::default(),
            holder: Default::default(),
            subfields: Mutex::default(),
        }));
        if std::iter::successors(ring.base(), AnyRing::base).nth(MAX_RING_TOWER).is_some() {
            abort(Error::limit(format!(
                "this tower of rings is too high: the limit is {MAX_RING_TOWER}"
            )));
        }
        ring
    }

    pub fn integers() -> Self {
        static RING: LazyLock<AnyRing> = LazyLock::new(|| AnyRing::new(RingKind::Integers));
        RING.clone()
    }

    pub fn rationals() -> Self {
        static RING: LazyLock<AnyRing> = LazyLock::new(|| AnyRing::new(RingKind::Rationals));
        RING.clone()
    }

    pub fn prime_field(field: PrimeField) -> Self {
        AnyRing::new(RingKind::Prime(field))
    }

    /// Z/n.
    pub fn residues(modulus: &Integer) -> Result<Self> {
        if !modulus.is_positive() {
            return Err(Error::invalid(format!("the modulus must be positive, not {modulus}")));
        }
        Ok(AnyRing::new(RingKind::Residues(Residues::new(modulus.clone()), false)))
    }

    /// GF(q).
    pub fn finite_field(size: &Integer) -> Result<Self> {
        let Some((p, degree)) = primes::prime_power(size) else {
            let message = format!("the size of a finite field must be a prime power, not {size}");
            return Err(Error::invalid(message));
        };
        let word = p.to_u64().filter(|&p| p < PrimeField::BOUND.into()).map(|p| p as u32);
        let prime_field = match word {
            Some(p) => AnyRing::prime_field(PrimeField::new(p)),
            None => AnyRing::new(RingKind::Residues(Residues::new(p), true)),
        };
        let modulus = match word {
            _ if degree == 1 => return Ok(prime_field),
            Some(p) if *size <= GaloisField::MAX_SIZE.into() => {
                return Ok(AnyRing::new(RingKind::Galois(GaloisField::new(p, degree))));
            }
            Some(p) => {
                let modulus = arith::field_polynomial(&PrimeField::new(p), degree as usize);
                modulus.into_iter().map(Elem::Word).collect()
            }
            None => arith::field_polynomial(&prime_field, degree as usize),
        };
        Ok(prime_field.extended(&modulus, ExtensionKind::LargeFinite))
    }

    pub fn cyclotomic_field(order: u64) -> Result<Self> {
        if order == 0 {
            return Err(Error::invalid("the order of a root of unity must be positive"));
        }
        if order > MAX_CYCLOTOMIC_ORDER.into() {
            let limit = MAX_CYCLOTOMIC_ORDER;
            return Err(Error::limit(format!("the order is too large: the limit is {limit}")));
        }
        let q = AnyRing::rationals();
        let modulus: Vec<_> =
            arith::cyclotomic_polynomial(order).iter().map(|c| q.integer(c)).collect();
        Ok(q.extended(&modulus, ExtensionKind::Cyclotomic(order as u32)))
    }

    /// Q with the square root of the squarefree part of `d`.
    pub fn quadratic_field(d: &Integer) -> Result<Self> {
        let odd_powers = primes::factor(d).into_iter().filter(|(_, k)| k % 2 == 1);
        let squarefree =
            odd_powers.map(|(p, _)| p).product::<Integer>() * Integer::from(d.signum());
        if squarefree.is_zero() || squarefree.is_one() {
            return Err(Error::invalid(format!("{d} is a square, so it gives no quadratic field")));
        }
        let q = AnyRing::rationals();
        let modulus = [q.integer(&-&squarefree), q.zero(), q.one()];
        Ok(q.extended(&modulus, ExtensionKind::Quadratic(squarefree)))
    }

    /// This field with a root of a polynomial, which the caller knows to be irreducible.
    pub fn extension(&self, modulus: &[Elem]) -> Self {
        self.extended(modulus, ExtensionKind::General)
    }

    fn extended(&self, modulus: &[Elem], kind: ExtensionKind) -> Self {
        AnyRing::new(RingKind::Extension(Extension::new(self.clone(), modulus), kind))
    }

    /// A new multivariate polynomial or Laurent ring.
    pub fn multivariate(polys: AnyPolyRing) -> Self {
        AnyRing::new(RingKind::Polynomial(polys, false))
    }

    /// The univariate polynomial ring over this ring.
    pub fn univariate(&self) -> Self {
        AnyRing::new(RingKind::Polynomial(PolyRing::new(self.clone(), MonomialOrder::lex(1)), true))
    }

    /// A quotient of this polynomial ring.
    pub fn quotient(&self, quotient: Quotient) -> Self {
        AnyRing::new(RingKind::Quotient(quotient, self.clone()))
    }

    /// The power series ring over this ring, of fixed precision if one is given.
    pub fn power_series(&self, precision: Option<usize>) -> Self {
        AnyRing::new(RingKind::Series(SeriesRing::new(self.clone(), precision)))
    }

    /// The ring without fixed precision in which a quotient of exact series has so many terms.
    pub fn power_series_by_default(&self, precision: usize) -> Self {
        AnyRing::new(RingKind::Series(
            SeriesRing::new(self.clone(), None).with_default_precision(precision),
        ))
    }

    /// The field of fractions, of a ring that has gcds. It shares the ring's names.
    pub fn fraction_field(&self) -> Option<Self> {
        match self.kind() {
            RingKind::Integers => Some(AnyRing::rationals()),
            RingKind::Polynomial(polys, _) if self.has_gcds() => {
                Some(AnyRing::new(RingKind::Fractions(Fractions::new(polys), self.clone())))
            }
            _ => self.is_field().then(|| self.clone()),
        }
    }
}
