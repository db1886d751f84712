//! Factorization of squarefree polynomials in one variable over a field.

use itertools::Itertools;

use super::integers;
use crate::arith::{Dense, Integer, Rational, Ring, sorting};
use crate::control::{Error, Result, Rng};
use crate::poly::{AnyRing, Elem, MonomialOrder, PolyRing, RingKind};

/// The monic irreducible factors.
pub fn factor(field: &AnyRing, f: &[Elem], rng: &mut Rng) -> Result<Vec<Vec<Elem>>> {
    let polys = Dense(field.clone());
    let f = polys.monic(f);
    if f.len() == 2 {
        return Ok(vec![f]);
    }
    Ok(match (field.kind(), field.size()) {
        (RingKind::Prime(words), Some(size)) => {
            let f = f.iter().map(Elem::word).collect_vec();
            let factors = Dense(*words).factor_squarefree(&f, &size, || words.random(rng));
            factors.into_iter().map(|g| g.into_iter().map(Elem::Word).collect()).collect()
        }
        (_, Some(size)) => polys.factor_squarefree(&f, &size, || field.random(0, rng)),
        (RingKind::Rationals, _) => {
            let common = Rational::common_denominator(f.iter().map(|c| c.rational()));
            let scaled = |c: &Rational| c.numerator() * (&common / c.denominator());
            let f = f.iter().map(|c| scaled(c.rational())).collect_vec();
            let monic =
                |g: Vec<Integer>| polys.monic(&g.iter().map(|c| field.integer(c)).collect_vec());
            integers::factor(&f, rng).into_iter().map(monic).collect()
        }
        (RingKind::Extension(extension, _), _) => {
            by_norms(field, extension.base(), extension.modulus(), &f, rng)?
        }
        _ => {
            let ring = PolyRing::new(field.clone(), MonomialOrder::lex(1));
            let factors = super::irreducible_factors(&ring, &ring.univariate(&f, 0), rng)?;
            factors.iter().map(|(g, _)| ring.to_dense(g, 0)).collect()
        }
    })
}

/// `f(x + shift)`.
fn shifted(field: &AnyRing, f: &[Elem], shift: &Elem) -> Vec<Elem> {
    let (polys, line) = (Dense(field.clone()), vec![shift.clone(), field.one()]);
    f.iter().rfold(Vec::new(), |sum, c| polys.add(&polys.mul(&line, &sum), &vec![c.clone()]))
}

/// Trager's algorithm: once the norm of a shift of `f` is squarefree, its factors over the base
/// field match those of `f`.
fn by_norms(
    field: &AnyRing,
    base: &AnyRing,
    modulus: &[Elem],
    f: &[Elem],
    rng: &mut Rng,
) -> Result<Vec<Vec<Elem>>> {
    let (above, below) = (
        PolyRing::new(field.clone(), MonomialOrder::lex(1)),
        PolyRing::new(base.clone(), MonomialOrder::lex(1)),
    );
    let (polys, norms) = (Dense(field.clone()), Dense(Dense(base.clone())));
    let modulus = modulus.iter().map(|c| norms.0.trim(vec![c.clone()])).collect_vec();
    // Each pair of roots of the norm spoils at most one shift.
    for attempt in 0..(f.len() * modulus.len()).pow(2) as u64 {
        let multiplier = match base.characteristic().is_zero() {
            true => base.int(attempt as i64),
            false => base.pow(&base.generator(0), attempt),
        };
        let shift = field.mul(&field.constant(multiplier), &field.generator(0));
        let g = shifted(field, f, &shift);
        let rows = g.iter().map(|c| field.coordinates(c)).collect_vec();
        let column = |i: usize| norms.0.trim(rows.iter().map(|row| row[i].clone()).collect());
        let norm =
            norms.resultant(&modulus, &norms.trim((0..modulus.len() - 1).map(column).collect()));
        let sparse = below.univariate(&norm, 0);
        if !crate::poly::gcd(&below, &sparse, &below.derivative(&sparse, 0)).is_constant() {
            continue;
        }
        let (mut rest, mut factors) = (f.to_vec(), Vec::new());
        for h in sorting::sorted_by_key(factor(base, &norm, rng)?, Vec::len).iter().dropping_back(1)
        {
            let h = polys.rem(&h.iter().map(|c| field.constant(c.clone())).collect_vec(), &g);
            let h = above.univariate(&shifted(field, &h, &field.neg(&shift)), 0);
            let common =
                above.to_dense(&crate::poly::gcd(&above, &above.univariate(&rest, 0), &h), 0);
            rest = polys.exact_quotient(&rest, &common);
            factors.push(common);
        }
        factors.push(rest);
        return Ok(factors);
    }
    Err(Error::unsupported("factorization over an inseparable extension"))
}
