//! Algorithms 6.1 and 6.3 of [Kem16]: the proof that some invariants of a graded action on affine
//! space generate.

use std::rc::Rc;

use itertools::Itertools;

use super::AlgebraicInvariants;
use super::derksen::hilbert_ideal;
use super::ring::Found;
use crate::arith::Ring;
use crate::arith::sorting::Ordered;
use crate::control::{Control, Error, Result};
use crate::groebner::{Ideal, RingMap};
use crate::invariants::equations::{AlgebraicAction, GroupKind, coefficients};
use crate::invariants::field::{derksen_coefficients, localize};
use crate::invariants::graded::{Evaluator, Grading, minimal_generators};
use crate::invariants::presentation::Presentation;
use crate::invariants::ring::Method;
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyPolyRing, factor, joint_ring, monomial, shifted, span};

/// The powers of a character are tried up to this exponent and this length.
const MAX_EXPONENT: i64 = 200;
const MAX_POWER_TERMS: usize = 1000;

/// With fewer monomials, products are expanded, since points over a small field need large tables.
const MAX_EXPANDED: f64 = 1e4;

pub enum Certificate {
    /// The `elements` generate the ring once the `denominators`, which are among them, are inverted.
    Localized { elements: Vec<AnyPoly>, denominators: Vec<AnyPoly> },
    /// No generator has a higher degree.
    Bound(u64),
}

impl Certificate {
    pub fn new(invariants: &AlgebraicInvariants, control: &Control) -> Result<Certificate> {
        let (action, ring) = (invariants.action(), invariants.action().polys());
        let is_invariant = |f: &AnyPoly| invariants.solver(control)?.is_invariant(f, control);
        let factors_of = |f: &AnyPoly| {
            factor(ring, f, control)
                .map(|factors| factors.into_iter().map(|(f, _)| f).collect_vec())
        };
        let (mut elements, mut denominators) = (Vec::new(), Vec::new());
        if *action.kind() == GroupKind::Additive {
            let localization = localize(action, control)?;
            (elements, denominators) = (localization.generators, vec![localization.denominator]);
        } else {
            let fractions = derksen_coefficients(action, control)?;
            let factors: Vec<_> = fractions
                .iter()
                .map(|q| &q.denominator)
                .unique()
                .map(factors_of)
                .flatten_ok()
                .try_collect()?;
            let mut moving = Vec::new();
            for f in factors.into_iter().unique() {
                if is_invariant(&f)? { denominators.push(f) } else { moving.push(f) }
            }
            // Steps 2 to 4, for the factors that are not invariant by themselves.
            let a = ring.product(moving.iter().cloned());
            let character = character(action, &a, control)?;
            let Some(order) = order(action, &character, control)? else {
                return by_kernel(action, &character, control).map(Certificate::Bound);
            };
            let power = ring.pow(&a, order);
            for q in &fractions {
                let mut part = q.denominator.clone();
                for f in &denominators {
                    part = std::iter::successors(Some(part), |part| ring.divide(part, f))
                        .last()
                        .unwrap_or_else(|| ring.one());
                }
                let mut multiples =
                    std::iter::successors(Some(q.numerator.clone()), |f| Some(ring.mul(f, &power)));
                elements.extend(multiples.find_map(|f| ring.divide(&f, &part)));
            }
            denominators.push(power);
        }
        elements.extend_from_slice(&denominators);
        // The ring is graded, so an extreme homogeneous part serves as well as a denominator.
        let mut parts = Vec::new();
        for f in &denominators {
            let own = invariants.grading.parts(f);
            let part = own
                .first()
                .into_iter()
                .chain(own.last())
                .min_by_key(|f| (ring.degree(f), f.len()))
                .expect("it is not zero");
            let factors = factors_of(part)?;
            let are_invariant =
                factors.iter().map(is_invariant).process_results(|mut all| all.all(|is| is))?;
            parts.extend(if are_invariant { factors } else { vec![ring.normalize(part)] });
        }
        let elements =
            elements.iter().flat_map(|f| invariants.grading.parts(f)).chain(parts.clone());
        let elements = elements
            .map(|f| ring.normalize(&f))
            .unique()
            .ordered_by_key(|f| ring.degree(f))
            .collect();
        Ok(Certificate::Localized { elements, denominators: parts.into_iter().unique().collect() })
    }

    /// A degree that no generator exceeds, if the certificate gives one in view of these generators.
    pub fn bound(
        &self,
        space: &Ideal,
        grading: &Grading,
        generators: &[AnyPoly],
        control: &Control,
    ) -> Result<Option<u64>> {
        let (elements, denominators) = match self {
            Certificate::Bound(degree) => return Ok(Some(*degree)),
            Certificate::Localized { elements, denominators } => (elements, denominators),
        };
        let algebra = Presentation::graded_by(space, generators.to_vec(), grading);
        let ring = space.ring();
        let holds = |polys: &[AnyPoly]| {
            let Some(top) = polys.iter().filter_map(|f| ring.degree(f)).max() else {
                return Ok(true);
            };
            let is_small = monomial::count_of_degree(ring.variables(), top as u64) < MAX_EXPANDED;
            if is_small && !ring.characteristic().is_zero() {
                let others = polys.iter().filter(|f| !generators.contains(f));
                let all = generators.iter().chain(others).cloned().collect_vec();
                let needed = minimal_generators(ring, &all, Evaluator::exact(ring), control)?;
                return Ok(needed.iter().all(|&k| k < generators.len()));
            }
            polys
                .iter()
                .map(|f| algebra.contains(f, control))
                .process_results(|mut all| all.all(|is| is))
        };
        if !holds(elements)? {
            return Ok(None);
        }
        for a in denominators {
            control.report(
                "Invariants",
                format!("testing a denominator of degree {}", ring.degree(a).unwrap_or(0)),
            )?;
            if !holds(&algebra.divided_by(a, control)?)? {
                return Ok(None);
            }
        }
        Ok(Some(0))
    }
}

fn in_group(action: &AlgebraicAction, f: &AnyPoly) -> AnyPoly {
    action
        .group()
        .ring()
        .collect(f.terms().map(|(e, c)| (&e[..action.group_variables()], c.clone())))
}

/// The function by which the group multiplies `a`.
fn character(action: &AlgebraicAction, a: &AnyPoly, control: &Control) -> Result<AnyPoly> {
    let image = action.product().normal_forms(&[action.image_of(a).numerator], control)?.remove(0);
    let character = action.joint().divide(&image, &action.embed(a)).map(|c| in_group(action, &c));
    character.ok_or_else(|| Error::invalid("a denominator is no semi-invariant: the ideal is not radical, or the maps form no group"))
}

/// The order of a character, unless it is onto.
fn order(action: &AlgebraicAction, character: &AnyPoly, control: &Control) -> Result<Option<u64>> {
    let line = joint_ring(action.polys().base(), 0, 1);
    let image =
        RingMap::new(&line, action.group(), std::slice::from_ref(character)).kernel(control)?;
    Ok(image.generators().first().and_then(AnyPoly::total_degree).map(|degree| degree as u64))
}

/// Steps 5 and 6: a degree bound, from the invariants of the kernel of a character that is onto.
fn by_kernel(action: &AlgebraicAction, character: &AnyPoly, control: &Control) -> Result<u64> {
    let (ring, group, m) = (action.polys(), action.group(), action.group_variables());
    let kernel = group.with([group.ring().sub(character, &group.ring().one())]).radical(control)?;
    let restricted = AlgebraicAction::regular(
        action.space(),
        &kernel,
        &action.polynomial_images()?,
        GroupKind::General,
        control,
    )?;
    let Found { polys: generators, .. } = AlgebraicInvariants::new(Rc::new(restricted), control)?
        .find(
        Method::Default,
        None,
        &control.remarking("for the kernel of a character"),
    )?;
    let moved = |polys: &[AnyPoly]| {
        action.product().normal_forms(
            &polys.iter().map(|f| action.image_of(f).numerator).collect_vec(),
            control,
        )
    };
    // The translates of the generators span a module, on which the group acts as a torus.
    let in_space = |f: &AnyPoly| ring.collect(f.terms().map(|(e, c)| (&e[m..], c.clone())));
    let translates = moved(&generators)?
        .iter()
        .flat_map(|f| coefficients(action.joint(), f, 0..m))
        .map(|f| in_space(&f))
        .collect_vec();
    let basis = span::echelon_basis(
        ring,
        &translates
            .iter()
            .flat_map(|f| ring.homogeneous_parts(f))
            .map(|(_, part)| part)
            .collect_vec(),
    );
    let images = moved(&basis)?;
    let entry = |i: usize, j: usize| {
        in_group(action, &images[i].filter(|e| e[m..] == *basis[j].monomial(0)))
    };
    let weights = crate::groebner::image_degrees(ring, &basis);
    let module: AnyPolyRing = joint_ring(ring.base(), 0, basis.len()).with_weights(weights);
    let matrix =
        Matrix::from_fn(basis.len(), basis.len(), |i, j| shifted(group.ring(), &entry(i, j), 0));
    if let Some(exponents) = diagonal_exponents(group, character, &matrix, control)? {
        return monomial_bound(&exponents, module.weights(), control);
    }
    let torus =
        AlgebraicAction::linear(&module, group, &matrix, GroupKind::LinearlyReductive, control)?;
    Ok(hilbert_ideal(&torus, control)?.iter().filter_map(|f| module.degree(f)).max().unwrap_or(0)
        as u64)
}

/// The k for which a matrix over the group is diagonal with the entries `character`^k, if it is.
fn diagonal_exponents(
    group: &Ideal,
    character: &AnyPoly,
    matrix: &Matrix<AnyPoly>,
    control: &Control,
) -> Result<Option<Vec<i64>>> {
    let ring = group.ring();
    if !matrix.is_diagonal(ring) {
        return Ok(None);
    }
    let entries = (0..matrix.rows()).map(|i| matrix[(i, i)].clone()).collect_vec();
    let (mut exponents, mut power) = (vec![None; entries.len()], ring.one());
    for k in 0..=MAX_EXPONENT {
        for (entry, exponent) in entries.iter().zip(&mut exponents).filter(|(_, own)| own.is_none())
        {
            let tests = [ring.sub(entry, &power), ring.sub(&ring.mul(entry, &power), &ring.one())];
            let rests = group.normal_forms(&tests, control)?;
            *exponent = rests.iter().position(AnyPoly::is_zero).map(|place| [k, -k][place]);
        }
        if let Some(all) = exponents.iter().copied().collect() {
            return Ok(Some(all));
        }
        power = group.normal_forms(&[ring.mul(&power, character)], control)?.remove(0);
        if power.len() > MAX_POWER_TERMS {
            break;
        }
    }
    Ok(None)
}

/// The highest degree of a minimal monomial of charge 0. Of the variables with one charge, only one
/// of the highest degree matters.
fn monomial_bound(charges: &[i64], degrees: &[u32], control: &Control) -> Result<u64> {
    let highest = charges.iter().copied().zip(degrees.iter().copied()).into_grouping_map().max();
    let (charges, degrees): (Vec<_>, Vec<_>) = highest.into_iter().ordered().unzip();
    let system = Matrix::from_fn(charges.len(), 1, |i, _| charges[i].into());
    let degree =
        |x: &Vec<u32>| x.iter().zip(&degrees).map(|(&e, &d)| u64::from(e) * u64::from(d)).sum();
    Ok(crate::lattice::hilbert_basis(&system, control)?.iter().map(degree).max().unwrap_or(0))
}
