//! A localization of the invariant ring, by Algorithms 5.5 and 5.6 of [Kem16].

use itertools::Itertools;

use super::basis::Basis;
use super::derksen::{derksen_coefficients, orbit_section};
use super::motion::{Motion, compose, variables_of};
use crate::arith::Ring;
use crate::arith::sorting::Ordered;
use crate::control::{Control, Error, Result};
use crate::groebner::{Ideal, Submodule};
use crate::invariants::equations::{AlgebraicAction, GroupKind, Solver};
use crate::poly::{AnyPoly, AnyPolyRing, Fraction, Fractions, factor, monomial, span};

/// The search for an invariant denominator gives up at a degree with this many monomials.
const MAX_MONOMIALS: f64 = 5000.0;
/// The largest order of a character that is recognized.
const MAX_ORDER: u64 = 720;
/// The most ideals that step 4 tries among the boundaries of the generic orbit.
const MAX_DESCENTS: usize = 64;

pub struct Localization {
    /// A monic invariant.
    pub denominator: AnyPoly,
    /// Invariants that generate the ring once the denominator is inverted. It is one of them, or a
    /// product of them.
    pub generators: Vec<AnyPoly>,
}

pub fn localize(action: &AlgebraicAction, control: &Control) -> Result<Localization> {
    action.polynomial_images()?;
    let coefficients = match additive_slice(action)? {
        Some(coefficients) => coefficients,
        None => derksen_coefficients(action, control)?,
    };
    if let Some(localization) = clear_denominators(action, &coefficients, control)? {
        return Ok(localization);
    }
    // Step 4. Functions that vanish somewhere on the closure of the generic orbit lead towards the
    // closed orbit in it, which polynomial invariants do describe.
    let polys = action.polys();
    let orbit = orbit_section(&Motion::of(action), &[], control)?
        .ok_or_else(|| Error::internal("an empty orbit"))?;
    let mut basis = orbit.clone();
    for (c, x) in [0, 1].into_iter().cartesian_product(polys.generators()) {
        if let Some(smaller) = basis.with(&[polys.sub(&x, &polys.int(c))], control)? {
            if let Some(localization) =
                clear_denominators(action, &smaller.coefficients(), control)?
            {
                return Ok(localization);
            }
            basis = smaller;
        }
    }
    if let Some(localization) = descend(action, &orbit, &mut { MAX_DESCENTS }, control)? {
        return Ok(localization);
    }
    Err(Error::limit(
        "found no invariant to localize at, though one exists: either its degree is too high, or the invariant field is larger than the field of fractions of the invariant ring",
    ))
}

/// Step 4 in any coordinates. The zeros and poles of the coefficients are stable under the group, so
/// the closure of the generic orbit meets them only in its boundary. This follows each way down.
fn descend(
    action: &AlgebraicAction,
    basis: &Basis,
    budget: &mut usize,
    control: &Control,
) -> Result<Option<Localization>> {
    let (coefficients, mut factors) = (basis.coefficients(), Vec::new());
    let bottoms = coefficients.iter().map(|q| &q.denominator);
    for f in bottoms.chain(coefficients.iter().map(|q| &q.numerator)).unique() {
        factors.extend(factor(action.polys(), f, control)?.into_iter().map(|(f, _)| f));
    }
    for f in factors.into_iter().unique() {
        if *budget == 0 || basis.reduce(&f, control)?.is_constant() {
            continue;
        }
        let Some(smaller) = basis.with(&[f], control)? else { continue };
        *budget -= 1;
        let found = match clear_denominators(action, &smaller.coefficients(), control)? {
            None => descend(action, &smaller, budget, control)?,
            found => found,
        };
        if found.is_some() {
            return Ok(found);
        }
    }
    Ok(None)
}

/// The images of the variables on the slice of Algorithm 5.6, if its hypothesis holds.
fn additive_slice(action: &AlgebraicAction) -> Result<Option<Vec<Fraction>>> {
    if *action.kind() != GroupKind::Additive {
        return Ok(None);
    }
    let (polys, field) = (action.polys(), Fractions::new(action.polys()));
    let slice = |image: &AnyPoly| {
        let degree = image.degree_in(0)?;
        let part = |d: i32| {
            polys.collect(
                image.terms().filter(|(m, _)| m[0] == d).map(|(m, c)| (&m[1..], c.clone())),
            )
        };
        let slope = polys.mul(&polys.int(-i64::from(degree)), &part(degree));
        (!slope.is_zero()).then(|| {
            ((slope.len(), slope.total_degree(), degree), field.fraction(&part(degree - 1), &slope))
        })
    };
    let Some((_, time)) =
        action.polynomial_images()?.iter().filter_map(slice).min_by_key(|slice| slice.0)
    else {
        return Ok(None);
    };
    let point = [vec![time], variables_of(&field)].concat();
    Ok(action.images().iter().map(|q| compose(&field, q, &point)).collect())
}

/// Steps 8 to 10, with the least power of the denominator for each coefficient.
fn clear_denominators(
    action: &AlgebraicAction,
    coefficients: &[Fraction],
    control: &Control,
) -> Result<Option<Localization>> {
    let (polys, space) = (action.polys(), action.space());
    let mut factors = Vec::new();
    for bottom in coefficients.iter().map(|q| &q.denominator).unique() {
        factors.extend(factor(polys, bottom, control)?.into_iter().map(|(f, _)| f));
    }
    let factors = factors.into_iter().unique().collect_vec();
    let (mut parts, mut rest) = (Vec::new(), polys.one());
    for f in factors {
        match action.fixes(&f, &polys.one(), control)? {
            true => parts.push(f),
            false => rest = polys.mul(&rest, &f),
        }
    }
    if !rest.is_constant() {
        let Some(multiple) = invariant_denominator(action, &rest, coefficients, control)? else {
            return Ok(None);
        };
        parts.push(multiple);
    }
    let denominator =
        polys.normalize(&space.normal_forms(&[polys.product(parts.clone())], control)?[0]);
    let mut generators = parts.clone();
    for q in coefficients {
        let mut top = q.numerator.clone();
        let mut cleared = loop {
            control.check()?;
            match quotient(space, &top, &q.denominator, control)? {
                Some(cleared) => break cleared,
                None => top = polys.mul(&top, &denominator),
            }
        };
        for part in &parts {
            while let Some(smaller) =
                polys.divide(&cleared, part).filter(|f| !f.is_zero() && !part.is_constant())
            {
                cleared = smaller;
            }
        }
        generators.push(cleared);
    }
    let generators =
        space.normal_forms(&generators, control)?.into_iter().filter(|f| !f.is_constant());
    let generators = generators
        .map(|f| polys.normalize(&f))
        .unique()
        .ordered_by_key(AnyPoly::total_degree)
        .collect();
    Ok(Some(Localization { denominator, generators }))
}

/// The quotient in the coordinate ring, if there is one.
pub fn quotient(
    space: &Ideal,
    top: &AnyPoly,
    bottom: &AnyPoly,
    control: &Control,
) -> Result<Option<AnyPoly>> {
    let exact = space.ring().divide(top, bottom);
    if exact.is_some() || space.generators().is_empty() {
        return Ok(exact);
    }
    let module = Submodule::of_polynomials(
        space.ring(),
        &[std::slice::from_ref(bottom), space.generators()].concat(),
    );
    Ok(module.cofactors(vec![top.clone()], control)?.map(|mut cofactors| cofactors.swap_remove(0)))
}

/// An invariant, not zero, that vanishes at the poles among the zeros of `bottom`.
fn invariant_denominator(
    action: &AlgebraicAction,
    bottom: &AnyPoly,
    coefficients: &[Fraction],
    control: &Control,
) -> Result<Option<AnyPoly>> {
    let (polys, space) = (action.polys(), action.space());
    if let Some(order) = character_order(action, bottom, control)? {
        return Ok(Some(polys.pow(bottom, order)));
    }
    let mut poles = space.with([bottom.clone()]);
    if !space.generators().is_empty() {
        poles = Ideal::unit(polys);
        for q in coefficients {
            let own = space.with([q.denominator.clone()]).quotient_by(&q.numerator, control)?;
            poles = poles.intersection(&own, control)?;
        }
        poles = poles.radical(control)?;
    }
    let limit = 4 * bottom.total_degree().unwrap_or(0) as u64 + 12;
    let is_cheap =
        |&d: &u64| d <= 2 || monomial::count_of_degree(polys.variables() + 1, d) <= MAX_MONOMIALS;
    let solver = Solver::new(action, control)?;
    for degree in (0..=limit).take_while(is_cheap) {
        control
            .report("Invariants", format!("seeking an invariant denominator of degree {degree}"))?;
        let invariants = solver.invariants(0..=degree, control)?;
        let invariants = space.normal_forms(&invariants, control)?;
        if let Some(found) = combination_in(polys, &invariants, &poles, control)? {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

/// A short combination of the polynomials that lies in the ideal and is not zero.
fn combination_in(
    ring: &AnyPolyRing,
    polys: &[AnyPoly],
    ideal: &Ideal,
    control: &Control,
) -> Result<Option<AnyPoly>> {
    let forms = ideal.easy_normal_forms(polys, control)?;
    let kernel = span::coefficient_matrix(ring, &forms).0.left_kernel(ring.base());
    let combine = |row: &[_]| ring.sum(polys.iter().zip(row).map(|(f, c)| ring.scale(f, c)));
    Ok(kernel.iter_rows().map(combine).filter(|f| !f.is_zero()).min_by_key(AnyPoly::len))
}

/// The order of the character by which the group scales `f`, if it does so and that is finite.
fn character_order(
    action: &AlgebraicAction,
    f: &AnyPoly,
    control: &Control,
) -> Result<Option<u64>> {
    let (joint, product) = (action.joint(), action.product());
    let forms = product.normal_forms(&[action.image_of(f).numerator, action.embed(f)], control)?;
    let Some(character) = joint.divide(&forms[0], &forms[1]) else { return Ok(None) };
    let mut power = character.clone();
    for order in 1..=MAX_ORDER {
        if joint.is_one(&power) || power.len() > 200 {
            return Ok(joint.is_one(&power).then_some(order));
        }
        power = product.normal_forms(&[joint.mul(&power, &character)], control)?.remove(0);
    }
    Ok(None)
}
