//! Steps 1 to 3 of Algorithm 2.1 of [Kem16], by his Proposition 2.2.
//!
//! Let t have trivial stabilizer, and let f be the product of the y - t^g. In place of the
//! coefficients of the other basis elements, this takes those of their multiples by f' modulo f,
//! which are in the ring. Both generate the same algebra once the discriminant is inverted.

use itertools::Itertools;
use rand::RngExt as _;

use super::FiniteAction;
use crate::arith::sorting;
use crate::arith::{Dense, Ring, primes};
use crate::control::{Control, Result};
use crate::poly::{AnyPoly, Elem, factor};

pub struct Localization {
    /// They generate the invariants once the denominators are inverted.
    pub elements: Vec<AnyPoly>,
    /// Invariants whose product has the same zeros as the discriminant.
    pub denominators: Vec<AnyPoly>,
}

/// How many elements are tried before the ring is taken to have no suitable one.
const TRIALS: usize = 200;

/// `None` unless some element has conjugates whose differences pass `is_regular`, as in a domain.
pub fn localization(
    action: &FiniteAction,
    is_regular: impl Fn(&AnyPoly) -> Result<bool>,
    control: &Control,
) -> Result<Option<Localization>> {
    let (space, elements, mut rng) =
        (action.space(), action.elements(control)?, control.rng("separating element"));
    let (polys, n) = (space.polys().expect("the space has polynomials"), space.generator_count());
    let mut trial = |number: usize| {
        let Some(round) = number.checked_sub(n) else { return space.generator(number) };
        let size = 1 + round as i32 / 12;
        if polys.is_laurent() && round % 2 == 0 {
            return polys
                .monomial(&(0..n).map(|_| rng.random_range(-size..=size)).collect_vec())
                .into();
        }
        let terms =
            (0..n).cartesian_product(1..=if polys.base().size().is_some() { size } else { 1 });
        let mut term = |(i, e)| {
            polys.scale(
                &polys.pow(&polys.variable(i), e as u64),
                &polys.base().int(rng.random_range(0..=size * n as i32 / 2).into()),
            )
        };
        space.polynomial(polys.sum(terms.map(&mut term)))
    };
    let mut failures = 0;
    for number in 0..TRIALS {
        let t = trial(number);
        let conjugates: Vec<_> = elements.iter().map(|g| action.apply(&t, g)).try_collect()?;
        if !conjugates.iter().all_unique() {
            continue;
        }
        let mut factors = Vec::new();
        for difference in
            conjugates.iter().filter(|other| **other != t).map(|other| space.sub(other, &t))
        {
            factors.extend(prime_factors(action, difference.poly(), control)?);
        }
        let factors = factors.into_iter().unique().collect_vec();
        if factors.iter().map(&is_regular).process_results(|mut all| all.all(|is| is))? {
            return Ok(Some(from_conjugates(action, &elements, &conjugates, factors)));
        }
        failures += 1;
        if failures == 4 {
            break;
        }
    }
    Ok(None)
}

/// Without units. Over a ring with no factorization, the element itself.
fn prime_factors(action: &FiniteAction, f: &AnyPoly, control: &Control) -> Result<Vec<AnyPoly>> {
    let polys = action.space().polys().expect("the space has polynomials");
    if !polys.base().is_field() && !polys.base().is_integers() {
        return Ok(vec![f.clone()]);
    }
    let shift = f
        .exponent_bounds()
        .0
        .iter()
        .map(|&e| if polys.is_laurent() { -e } else { 0 })
        .collect_vec();
    let factors = factor(
        &polys.with_inverses(false),
        &polys.mul_term(f, &shift, &polys.base().one()),
        control,
    )?;
    let content = f
        .coefficients()
        .iter()
        .filter(|_| polys.base().is_integers())
        .map(|c| c.integer().abs())
        .reduce(|a, b| a.gcd(&b));
    let constants = content.iter().flat_map(primes::factor).map(|(p, _)| polys.integer(&p));
    Ok(factors.into_iter().map(|(f, _)| f).chain(constants).collect())
}

fn from_conjugates(
    action: &FiniteAction,
    elements: &[Vec<Elem>],
    conjugates: &[Elem],
    factors: Vec<AnyPoly>,
) -> Localization {
    let (space, line) = (action.space(), Dense(action.space().clone()));
    let polys = space.polys().expect("the space has polynomials");
    let linear = |root: &Elem| vec![space.neg(root), space.one()];
    let f = line.product(conjugates.iter().map(linear));
    let cofactors = conjugates
        .iter()
        .map(|root| line.div_rem(&f, &linear(root)).expect("it is monic").0)
        .collect_vec();
    let mut coefficients = f;
    for (i, sign) in (0..polys.variables()).cartesian_product(if polys.is_laurent() {
        vec![1, -1]
    } else {
        vec![1]
    }) {
        let image = |g: &Vec<Elem>| space.pow_signed(&g[i], &sign.into()).expect("a unit");
        coefficients.extend(line.sum(
            elements.iter().zip(&cofactors).map(|(g, cofactor)| line.scale(cofactor, &image(g))),
        ));
    }
    // The discriminant is a product of the denominators only up to an invariant unit. A power of
    // that unit's inverse is a product of these norms.
    if polys.is_laurent() {
        for (i, sign) in (0..polys.variables()).cartesian_product([1, -1]) {
            let unit = space.pow_signed(&space.generator(i), &sign.into()).expect("a unit");
            coefficients.push(space.product(action.orbit(unit)));
        }
    }
    // Of the invariant products of associates of a factor, one with few repeated factors is taken.
    let class = |a: &Elem| {
        let shift = a
            .poly()
            .exponent_bounds()
            .0
            .iter()
            .map(|&e| if polys.is_laurent() { -e } else { 0 })
            .collect_vec();
        polys.normalize(&polys.mul_term(a.poly(), &shift, &polys.base().one()))
    };
    let (mut denominators, mut seen) = (Vec::new(), Vec::new());
    for factor in factors.into_iter().map(|f| space.polynomial(f)) {
        if !seen.contains(&class(&factor)) {
            let shifts = factor
                .poly()
                .monomials()
                .filter(|_| polys.is_laurent())
                .map(|m| m.iter().map(|e| -e).collect_vec());
            let associates = shifts
                .map(|shift| polys.mul_term(factor.poly(), &shift, &polys.base().one()).into());
            let orbits = associates.chain([factor.clone()]).map(|a| action.orbit(a));
            let orbit = orbits.min_by_key(Vec::len).expect("the factor itself is among them");
            seen.extend(orbit.iter().map(class));
            let distinct = orbit.iter().unique_by(|a| class(a)).cloned().collect_vec();
            let (count, shorter) = (distinct.len(), action.orbit(space.product(distinct)));
            denominators.push(
                space
                    .product(if count * shorter.len() < orbit.len() { shorter } else { orbit })
                    .poly()
                    .clone(),
            );
        }
    }
    sorting::sort_by_key(&mut denominators, AnyPoly::len);
    Localization { elements: coefficients.iter().map(|c| c.poly().clone()).collect(), denominators }
}
