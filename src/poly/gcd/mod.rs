//! Greatest common divisors of polynomials.
//!
//! Univariate images first bound the degree of the gcd in each variable, which settles most cases.
//! Otherwise the gcd is interpolated modulo primes and then checked by division, so the random
//! choices affect only the time.

mod images;
mod modular;
mod splitting;
mod zippel;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::flatten::{Flattening, over_rationals, primitive_integral};
use super::{AnyPoly, AnyPolyRing, AnyRing, Exponent, Monomial, monomial};
use crate::arith::{Dense, Ring, sorting};
use crate::control::poll;
use modular::Attempt;

/// The normalized gcd, over a base ring that has gcds.
pub fn gcd(ring: &AnyPolyRing, f: &AnyPoly, g: &AnyPoly) -> AnyPoly {
    let base = ring.base();
    if f.is_zero() || g.is_zero() || f == g {
        return ring.normalize(if f.is_zero() { g } else { f });
    }
    let ((f_low, f_high), (g_low, g_high)) = (f.exponent_bounds(), g.exponent_bounds());
    let low = monomial::gcd(&f_low, &g_low);
    let shares_variable =
        (0..ring.variables()).any(|i| f_low[i] < f_high[i] && g_low[i] < g_high[i]);
    if !shares_variable {
        return ring.term(&low, common_content(base, f, g));
    }
    // Powers of a variable that all exponents step by count as one variable.
    let mut steps = monomial::one(ring.variables());
    for (h, low) in [(f, &f_low), (g, &g_low)] {
        for m in h.monomials() {
            for ((step, e), low) in steps.iter_mut().zip(m).zip(low).filter(|t| *t.0.0 != 1) {
                *step = num_integer::gcd(*step, e - low);
            }
        }
    }
    if steps.iter().all(|&step| step <= 1) && monomial::is_one(&f_low) && monomial::is_one(&g_low) {
        return without_monomials(ring, f, g);
    }
    let mapped = |h: &AnyPoly, map: &dyn Fn(usize, Exponent) -> Exponent| {
        let image =
            |m: &[Exponent]| m.iter().enumerate().map(|(i, &e)| map(i, e)).collect::<Monomial>();
        ring.collect(h.terms().map(|(m, c)| (image(m), c.clone())))
    };
    let [f, g] =
        [(f, f_low), (g, g_low)].map(|(h, low)| mapped(h, &|i, e| (e - low[i]) / steps[i].max(1)));
    ring.normalize(&mapped(&without_monomials(ring, &f, &g), &|i, e| e * steps[i] + low[i]))
}

fn common_content(base: &AnyRing, f: &AnyPoly, g: &AnyPoly) -> super::Elem {
    let mut content = base.zero();
    for c in f.coefficients().iter().interleave(g.coefficients()) {
        content = base.gcd(&content, c);
        if base.is_one(&content) {
            break;
        }
    }
    content
}

/// The gcd of any number of polynomials, the shortest first.
fn gcd_of_all(ring: &AnyPolyRing, all: impl Iterator<Item = AnyPoly>) -> AnyPoly {
    let mut common = ring.zero();
    for f in sorting::sorted_by_key(all, AnyPoly::len) {
        if common.len() < 2 || ring.divide(&f, &common).is_none() {
            common = gcd(ring, &common, &f);
        }
        if ring.is_one(&common) {
            break;
        }
    }
    common
}

/// The coefficients of `f` as a polynomial in the chosen variables.
fn coefficients_in(
    ring: &AnyPolyRing,
    f: &AnyPoly,
    is_chosen: impl Fn(usize) -> bool,
) -> impl Iterator<Item = AnyPoly> {
    let mut parts = FxHashMap::<Monomial, AnyPoly>::default();
    for (m, c) in f.terms() {
        let chosen: Monomial =
            m.iter().enumerate().map(|(i, &e)| if is_chosen(i) { e } else { 0 }).collect();
        let rest = monomial::div(m, &chosen);
        parts.entry(chosen).or_insert_with(|| ring.zero()).push(&rest, c.clone());
    }
    parts.into_values()
}

/// `f` over the gcd of its coefficients as a polynomial in x.
pub fn primitive_part(ring: &AnyPolyRing, f: &AnyPoly, x: usize) -> AnyPoly {
    ring.exact_quotient(f, &gcd_of_all(ring, coefficients_in(ring, f, |i| i == x)))
}

fn without_monomials(ring: &AnyPolyRing, f: &AnyPoly, g: &AnyPoly) -> AnyPoly {
    let base = ring.base();
    if let Some(flattening) = Flattening::of(ring) {
        return flattening.restore(&gcd(
            &flattening.flat,
            &flattening.flatten(f),
            &flattening.flatten(g),
        ));
    }
    if !(base.is_integers() || base.is_number_field() || base.size().is_some()) {
        return by_remainders(ring, f, g);
    }
    let used = (0..ring.variables()).filter(|&i| f.involves(i) || g.involves(i));
    if let Some(x) = base.size().and_then(|_| used.exactly_one().ok()) {
        let [f, g] = [f, g].map(|h| ring.to_dense(h, x));
        let common = match base.as_prime_field() {
            Some(field) => {
                let [f, g] = [f, g].map(|h| h.iter().map(super::Elem::word).collect_vec());
                Dense(field).gcd(&f, &g).into_iter().map_into().collect()
            }
            None => Dense(base.clone()).gcd(&f, &g),
        };
        return ring.univariate(&common, x);
    }
    let mut attempt = Attempt::first(base);
    loop {
        poll();
        if let Some(common) = try_gcd(ring, f, g, &mut attempt) {
            return ring.normalize(&common);
        }
        attempt.fail();
    }
}

fn try_gcd(ring: &AnyPolyRing, f: &AnyPoly, g: &AnyPoly, attempt: &mut Attempt) -> Option<AnyPoly> {
    let bounds = attempt.degree_bounds(f, g)?;
    if monomial::is_one(&bounds) {
        return Some(ring.constant(common_content(ring.base(), f, g)));
    }
    let degrees = [f, g].map(|h| h.exponent_bounds().1);
    for (divisor, multiple, degrees) in [(f, g, &degrees[0]), (g, f, &degrees[1])] {
        if *degrees == bounds && ring.divide(multiple, divisor).is_some() {
            return Some(divisor.clone());
        }
    }
    let is_absent = |i: usize| bounds[i] == 0 && degrees[0][i] + degrees[1][i] > 0;
    if (0..ring.variables()).any(is_absent) {
        return Some(gcd_of_all(
            ring,
            [f, g].into_iter().flat_map(|h| coefficients_in(ring, h, is_absent)),
        ));
    }
    if ring.base().is_rationals() {
        let integral = ring.with_base(AnyRing::integers());
        let (f, g) = (primitive_integral(f), primitive_integral(g));
        return interpolated(&integral, &f, &g, &bounds, attempt).map(|h| over_rationals(&h));
    }
    interpolated(ring, f, g, &bounds, attempt)
}

fn interpolated(
    ring: &AnyPolyRing,
    f: &AnyPoly,
    g: &AnyPoly,
    bounds: &[Exponent],
    attempt: &mut Attempt,
) -> Option<AnyPoly> {
    let degrees = [f, g].map(|h| h.exponent_bounds().1);
    let lead = |side: usize, x: usize| [f, g][side].filter(|m| m[x] == degrees[side][x]);
    // The images are scaled by the gcd of the leading coefficients, so these should be short.
    let cost = |&x: &usize| (lead(0, x).len().min(lead(1, x).len()), -bounds[x]);
    let x = (0..ring.variables()).filter(|&x| bounds[x] > 0).min_by_key(cost)?;
    let [f_lead, g_lead] = [0, 1].map(|side| ring.split_by(&lead(side, x), x).swap_remove(0).1);
    let scale = gcd(ring, &f_lead, &g_lead);
    let mut scaled_bounds = monomial::mul(bounds, &scale.exponent_bounds().1);
    degrees.iter().for_each(|degrees| scaled_bounds = monomial::gcd(&scaled_bounds, degrees));
    attempt.interpolate(ring, [f, g, &scale], x, &scaled_bounds, |multiple| {
        let part = primitive_part(ring, multiple, x);
        (part.degree_in(x) == Some(bounds[x])).then_some(())?;
        let (f, g) = (ring.divide(f, &part)?, ring.divide(g, &part)?);
        let content = match *part.exponent_bounds().1 == *bounds {
            true => ring.constant(common_content(ring.base(), &f, &g)),
            false => gcd_of_all(
                ring,
                [&f, &g].into_iter().flat_map(|h| coefficients_in(ring, h, |i| i == x)),
            ),
        };
        Some(ring.mul(&part, &content))
    })
}

/// The primitive remainder sequence, for coefficient rings that have no reductions here.
fn by_remainders(ring: &AnyPolyRing, f: &AnyPoly, g: &AnyPoly) -> AnyPoly {
    let used = (0..ring.variables()).filter(|&i| f.involves(i) || g.involves(i)).collect_vec();
    let x = used[0];
    if used.len() == 1 && ring.base().is_field() {
        let dense = Dense(ring.base().clone()).gcd(&ring.to_dense(f, x), &ring.to_dense(g, x));
        return ring.univariate(&dense, x);
    }
    let content =
        gcd_of_all(ring, [f, g].into_iter().flat_map(|h| coefficients_in(ring, h, |i| i == x)));
    let (mut f, mut g) = (primitive_part(ring, f, x), primitive_part(ring, g, x));
    while let Some((degree, lead)) = ring.split_by(&g, x).into_iter().next() {
        while let Some((d, top)) = ring.split_by(&f, x).into_iter().next().filter(|t| t.0 >= degree)
        {
            let shifted = ring.mul(&top, &ring.pow(&ring.variable(x), (d - degree) as u64));
            f = ring.sub(&ring.mul(&f, &lead), &ring.mul(&g, &shifted));
        }
        let next = if f.is_zero() { f } else { ring.normalize(&primitive_part(ring, &f, x)) };
        (f, g) = (g, next);
    }
    ring.normalize(&ring.mul(&f, &content))
}
