//! Factorization of squarefree polynomials in several variables over a field.
//!
//! On a random plane through the main axis, irreducible polynomials stay irreducible [Kal85]. The
//! factors there tell the number of true factors and their leading coefficients, and Hensel lifting
//! does the rest. An unlucky plane only costs a retry.

use itertools::Itertools;

use super::{Factors, bivariate, lifting, univariate};
use crate::arith::{Dense, Ring};
use crate::control::{Result, Rng, poll};
use crate::poly::gcd::primitive_part;
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, Elem, MonomialOrder, PolyRing};

/// After this many failures a finite field counts as too small.
const ATTEMPTS: u64 = 6;

/// The irreducible factors of `f`, each of which has a non-zero derivative in x.
pub fn factor(ring: &AnyPolyRing, f: &AnyPoly, x: usize, rng: &mut Rng) -> Result<Vec<AnyPoly>> {
    let field = ring.base();
    let others = (0..ring.variables()).filter(|&y| y != x && f.involves(y)).collect_vec();
    if f.degree_in(x) == Some(1) {
        return Ok(vec![f.clone()]);
    }
    if others.is_empty() {
        let factors = univariate::factor(field, &ring.to_dense(f, x), rng)?;
        return Ok(factors.iter().map(|g| ring.univariate(g, x)).collect());
    }
    for &y in &others {
        let primitive = primitive_part(ring, f, y);
        let content = ring.exact_quotient(f, &primitive);
        if !content.is_constant() {
            return Ok(
                [factor(ring, &content, x, rng)?, factor(ring, &primitive, x, rng)?].concat()
            );
        }
    }
    let mut lead_factors = None;
    for attempt in 0.. {
        poll();
        if let Some(size) = field.size().filter(|_| attempt == ATTEMPTS) {
            return through_extension(ring, f, x, &field.enlarged(size.bits().max(7)), rng);
        }
        if let Some(factors) = try_plane(ring, f, x, &others, attempt, &mut lead_factors, rng)? {
            return Ok(factors);
        }
    }
    unreachable!("the attempts do not run out")
}

fn random_value(field: &AnyRing, attempt: u64, rng: &mut Rng) -> Elem {
    let value = field.random(20 << attempt.min(40), rng);
    match field.base() {
        // An extension of a function field over a finite field has few constants.
        Some(base) if field.size().is_none() && !field.characteristic().is_zero() => {
            let values = (0..=attempt).map(|_| field.random(0, rng)).collect_vec();
            Dense(field.clone()).evaluate(&values, &field.constant(base.generator(0)))
        }
        _ => value,
    }
}

fn try_plane(
    ring: &AnyPolyRing,
    f: &AnyPoly,
    x: usize,
    others: &[usize],
    attempt: u64,
    lead_factors: &mut Option<Factors>,
    rng: &mut Rng,
) -> Result<Option<Vec<AnyPoly>>> {
    let field = ring.base();
    let plane = PolyRing::new(field.clone(), MonomialOrder::lex(2));
    let point = others.iter().map(|&y| (y, random_value(field, attempt, rng))).collect_vec();
    let mut line = vec![plane.variable(0); ring.variables()];
    point.iter().for_each(|(y, value)| line[*y] = plane.constant(value.clone()));
    let restrict = |f: &AnyPoly, line: &[AnyPoly]| {
        f.evaluate(&plane, line, |c| plane.constant(c.clone())).expect("no exponent is negative")
    };
    let image = restrict(f, &line);
    if image.degree_in(0) != f.degree_in(x)
        || !crate::poly::gcd(&plane, &image, &plane.derivative(&image, 0)).is_constant()
    {
        return Ok(None);
    }
    let images = univariate::factor(field, &plane.to_dense(&image, 0), rng)?;
    if images.len() == 1 {
        return Ok(Some(vec![f.clone()]));
    }
    if let [(y, value)] = &point[..] {
        plane.add_assign(&mut line[*y], &plane.variable(1));
        let back = [ring.variable(x), ring.sub(&ring.variable(*y), &ring.constant(value.clone()))];
        let factors = bivariate::factor(&plane, &restrict(f, &line), &images);
        return Ok(factors
            .iter()
            .map(|g| g.evaluate(ring, &back, |c| ring.constant(c.clone())))
            .collect());
    }
    for &y in others {
        plane.add_assign(&mut line[y], &plane.term(&[0, 1], random_value(field, attempt, rng)));
    }
    let sections = bivariate::factor(&plane, &restrict(f, &line), &images);
    if sections.len() == 1 {
        return Ok(Some(vec![f.clone()]));
    }
    let lead = ring.split_by(f, x).swap_remove(0).1;
    if lead_factors.is_none() {
        *lead_factors = Some(super::irreducible_factors(ring, &lead, rng)?);
    }
    let mut section_leads =
        sections.iter().map(|g| plane.split_by(g, 0).swap_remove(0).1).collect_vec();
    let mut leads = vec![ring.one(); sections.len()];
    for (factor, multiplicity) in lead_factors.iter().flatten() {
        let (image, mut count) = (restrict(factor, &line), 0);
        for (section_lead, lead) in section_leads.iter_mut().zip(&mut leads) {
            while let Some(rest) =
                plane.divide(section_lead, &image).filter(|_| !image.is_constant())
            {
                (*section_lead, *lead) = (rest, ring.mul(lead, factor));
                count += 1;
            }
        }
        if count != *multiplicity {
            return Ok(None);
        }
    }
    leads[0] = ring.scale(&leads[0], &lead.coefficients()[0]);
    let images = sections.iter().map(|g| plane.to_dense(&g.filter(|m| m[1] == 0), 0)).collect_vec();
    Ok(lifting::lift(ring, f, x, &point, &images, &leads))
}

/// Factors over a larger finite field, and multiplies the conjugates.
fn through_extension(
    ring: &AnyPolyRing,
    f: &AnyPoly,
    x: usize,
    large: &AnyRing,
    rng: &mut Rng,
) -> Result<Vec<AnyPoly>> {
    let (field, above) = (ring.base(), ring.with_base(large.clone()));
    let size = field.size().expect("the field is finite");
    let f = above.convert(f, |c| large.coerce(field, c)).expect("the field is a subfield");
    let mut pending = factor(&above, &f, x, rng)?.iter().map(|g| above.normalize(g)).collect_vec();
    let mut factors = Vec::new();
    while let Some(mut conjugate) = pending.pop() {
        let mut norm = conjugate.clone();
        loop {
            conjugate = conjugate.map_nonzero(|c| large.pow_unsigned(c, &size));
            let Some(place) = pending.iter().position(|g| *g == conjugate) else { break };
            norm = above.mul(&norm, &pending.swap_remove(place));
        }
        factors.push(ring.convert(&norm, |c| field.coerce(large, c)).expect("a norm descends"));
    }
    Ok(factors)
}
