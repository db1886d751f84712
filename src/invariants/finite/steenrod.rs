//! Steenrod's reduced powers, which take invariants over a finite field to invariants.

use crate::arith::{Integer, Ring};
use crate::control::{Control, Error, Result};
use crate::poly::{AnyPoly, AnyPolyRing, Monomial, monomial};

/// The coefficient of t^i after each x goes to x + t x^q, where q is the size of the field.
pub fn steenrod_power(
    ring: &AnyPolyRing,
    f: &AnyPoly,
    i: u64,
    control: &Control,
) -> Result<AnyPoly> {
    let field = ring.base();
    let size = field
        .size()
        .and_then(|size| size.to_u64())
        .filter(|_| field.is_field() && !ring.is_laurent());
    let size = size.ok_or_else(|| {
        Error::invalid("Steenrod operations need polynomials over a small finite field")
    })?;
    let mut terms = Vec::new();
    for (m, c) in f.terms() {
        // Each entry has used so many of the i factors t.
        let mut parts = vec![(0, Monomial::from(m), c.clone())];
        for (v, &e) in m.iter().enumerate() {
            for (used, m, c) in std::mem::take(&mut parts) {
                for k in 0..=(i - used).min(e as u64) {
                    control.check()?;
                    let (mut m, c) =
                        (m.clone(), field.mul(&c, &field.integer(&Integer::from(e).binomial(k))));
                    m[v] = monomial::checked(i128::from(e) + i128::from(k) * i128::from(size - 1));
                    parts.extend((!field.is_zero(&c)).then_some((used + k, m, c)));
                }
            }
        }
        terms.extend(parts.into_iter().filter(|part| part.0 == i).map(|(_, m, c)| (m, c)));
    }
    Ok(ring.collect(terms))
}
