//! The guard for a group that is given by equations.

use std::cell::OnceCell;

use super::{AlgebraicAction, GroupKind, Sampler, may_sample};
use crate::arith::{Integer, Integers, Ring};
use crate::control::{Control, Result};
use crate::groebner::Ideal;
use crate::invariants::guard::{FIELD_BITS, Orbit, are_constant_on};
use crate::poly::{AnyPoly, Elem, monomial};

/// Images with at most so many terms in all are written out.
const MAX_IMAGE_TERMS: f64 = 2000.0;
/// The most components that get a point of their own.
const MAX_COMPONENTS: usize = 4;

/// Checks polynomials against the equations and the images alone. It keeps its random points.
#[derive(Default)]
pub struct Check {
    orbits: [OnceCell<Option<Orbit>>; 2],
}

impl Check {
    /// Whether the action fixes the polynomials. The `components` only say where to draw elements.
    pub fn confirms(
        &self,
        action: &AlgebraicAction,
        components: &[Ideal],
        polys: &[&AnyPoly],
        control: &Control,
    ) -> Result<bool> {
        if let GroupKind::Torus(weights) = action.kind() {
            let is_heavy = |m: &[i32]| {
                let exponents: Vec<_> = m.iter().map(|&e| Integer::from(e)).collect();
                weights.iter_rows().any(|row| !Integers.dot(row, &exponents).is_zero())
            };
            let heavy: Vec<_> = polys.iter().map(|f| f.filter(is_heavy)).collect();
            return action.space().contains_all(&heavy, control);
        }
        if image_terms(action, polys) > MAX_IMAGE_TERMS {
            // A vanishing denominator can spoil one sample, so a refusal takes two.
            let mut refusals = 0;
            for (number, cell) in self.orbits.iter().enumerate() {
                if cell.get().is_none() {
                    _ = cell.set(orbit(action, components, number, control)?);
                }
                let Some(Some(Orbit { map, points })) = cell.get() else { continue };
                match are_constant_on(points, polys, map, control)? {
                    Some(true) => return Ok(true),
                    verdict => refusals += usize::from(verdict.is_some()),
                }
            }
            if refusals == self.orbits.len() {
                return Ok(false);
            }
        }
        if fixes_all(action, polys, control)? {
            return Ok(true);
        }
        // The group is the set of the zeros of its ideal, which may not be radical.
        let (radical, images) = (action.group().radical(control)?, action.polynomial_images()?);
        let reduced = AlgebraicAction::regular(
            action.space(),
            &radical,
            &images,
            GroupKind::General,
            control,
        )?;
        fixes_all(&reduced, polys, control)
    }
}

fn fixes_all(action: &AlgebraicAction, polys: &[&AnyPoly], control: &Control) -> Result<bool> {
    for f in polys {
        if !action.fixes(f, &action.polys().one(), control)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// A bound on the terms of the images of the polynomials. Each counts by its degree, as reducing it
/// can take so many steps.
fn image_terms(action: &AlgebraicAction, polys: &[&AnyPoly]) -> f64 {
    let of_monomial = |m: &[i32]| -> f64 {
        let powers =
            || action.images().iter().map(|q| &q.numerator).zip(m).filter(|(_, e)| **e > 0);
        let degree: f64 =
            powers().map(|(f, &e)| f.total_degree().unwrap_or(0) as f64 * f64::from(e)).sum();
        let terms: f64 =
            powers().map(|(f, &e)| monomial::count_of_degree(f.len(), e as u64)).product();
        terms * (1.0 + degree / 8.0)
    };
    polys
        .iter()
        .flat_map(|f| f.monomials())
        .take(MAX_IMAGE_TERMS as usize + 1)
        .map(of_monomial)
        .sum()
}

pub fn orbit(
    action: &AlgebraicAction,
    components: &[Ideal],
    number: usize,
    control: &Control,
) -> Result<Option<Orbit>> {
    let (group, space, m) = (action.group(), action.space(), action.group_variables());
    if !may_sample(space.ring().base(), &control.without_proof()) {
        return Ok(None);
    }
    let Some((mut sampler, element)) =
        Sampler::on(group, FIELD_BITS, &format!("guard {number}"), control)?
    else {
        return Ok(None);
    };
    let Some(start) = sampler.point(space.ring().variables(), space.generators())? else {
        return Ok(None);
    };
    let mut elements = vec![element];
    // One random element of a connected group is general enough; a finite group needs several.
    let varieties = match components {
        [] => vec![group; MAX_COMPONENTS],
        [_] => vec![],
        _ => components.iter().take(MAX_COMPONENTS).collect(),
    };
    // A component may have no points over this field, which only many attempts would show.
    sampler.attempts = 4;
    for variety in varieties {
        elements.extend(sampler.point(m, &[variety.generators(), group.generators()].concat())?);
    }
    let image = |element: &Vec<Elem>| {
        let both = [&element[..], &start].concat();
        action.images().iter().map(|q| sampler.at(&q.numerator, &both)).collect()
    };
    let points = elements.iter().map(image).chain([start.clone()]).collect();
    Ok(Some(Orbit { map: sampler.specialization, points }))
}
