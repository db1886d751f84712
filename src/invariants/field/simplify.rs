//! Short generators of a subfield of a function field.
//!
//! The coefficients of the reduced basis of the generic fibre generate the field, whatever generators
//! it was given by. Those of low degree are interpolated, and so are the polynomials that are
//! constant on the fibres. A last test of membership makes the choice among all these sound.

use itertools::Itertools;

use super::basis::is_constant;
use super::fibre::{Fibres, level_equations};
use super::interpolate::{Graph, Interpolation, has_primes};
use super::subfield::{irredundant, simpler_forms};
use crate::arith::Ring;
use crate::arith::sorting::{self, Ordered};
use crate::control::{Control, Result};
use crate::groebner::{Ideal, lifted_kernel};
use crate::linalg::modp::RowSpace;
use crate::poly::{AnyPoly, AnyPolyRing, Fraction, Fractions, Monomial, monomial, span};

/// Polynomial members are sought among at most so many monomials.
const MAX_MONOMIALS: f64 = 1200.0;

/// The highest degrees of the coefficients that are sought, round by round.
const DEGREES: [usize; 5] = [1, 2, 3, 5, 8];

/// About the number of symbols in a fraction.
pub(super) fn length(q: &Fraction) -> usize {
    let of_term = |m: &[i32]| 1 + m.iter().map(|&e| e.min(2) as usize).sum::<usize>();
    let parts = [&q.numerator, &q.denominator].into_iter().filter(|f| !f.is_constant());
    parts.flat_map(AnyPoly::monomials).map(of_term).sum::<usize>()
        + usize::from(!q.denominator.is_constant())
}

/// Whether a function lies in the field of some others.
pub fn is_in_subfield(
    variety: &Ideal,
    q: &Fraction,
    functions: &[Fraction],
    control: &Control,
) -> Result<bool> {
    Fibres::new(variety, functions.iter().chain([q]), control)?.of(functions)?.is_constant(q)
}

/// A generator of the same field as `q` alone, with as few terms as subtracting constants and
/// inverting leave.
fn shortened(field: &Fractions, q: &Fraction) -> Fraction {
    let (polys, mut parts) = (field.polys(), [q.numerator.clone(), q.denominator.clone()]);
    let cancelled = |f: &AnyPoly, g: &AnyPoly| {
        let ratios = g
            .terms()
            .map(|(m, c)| polys.base().exact_quotient(&polys.coefficient(f, m), c))
            .filter(|c| !polys.base().is_zero(c));
        let (ratio, _) = ratios
            .ordered_by_key(|c| format!("{c:?}"))
            .dedup_with_count()
            .map(|(count, c)| (c, count))
            .max_by_key(|(_, count)| *count)?;
        Some(polys.sub(f, &polys.scale(g, &ratio))).filter(|shorter| shorter.len() < f.len())
    };
    while let Some((k, shorter)) =
        (0..2).find_map(|k| Some((k, cancelled(&parts[k], &parts[1 - k])?)))
    {
        parts[k] = shorter;
    }
    sorting::sort_by_key(&mut parts, |f| std::cmp::Reverse((f.total_degree(), f.len())));
    let [numerator, denominator] = parts.map(|f| polys.normalize(&f));
    Fraction { numerator, denominator }
}

/// A sparse basis of the polynomials without a constant term, up to a degree, that are constant on
/// the fibres through random points.
fn polynomial_members(
    polys: &AnyPolyRing,
    first: usize,
    equations: &[AnyPoly],
    degree: u64,
    control: &Control,
) -> Result<Vec<AnyPoly>> {
    let (n, mut rng) = (polys.variables(), control.rng("polynomial members"));
    let monomials: Vec<Monomial> = (1..=degree)
        .map(|d| monomial::of_degree(&vec![1; n], d, control))
        .flatten_ok()
        .try_collect()?;
    let solutions = lifted_kernel(polys.base(), equations, control, |prime, image| {
        let Some(graph) = Graph::new(prime, (first, n), equations, image) else { return Ok(None) };
        let (mut space, mut is_growing) = (RowSpace::new(prime.p(), monomials.len()), true);
        while is_growing {
            let ideal = graph.ideal_at(&graph.random_point(&mut rng));
            let moving = monomials
                .iter()
                .map(|m| ideal.ring().monomial(&[&vec![0; first][..], m].concat()))
                .collect_vec();
            let forms = ideal
                .easy_normal_forms(&moving, control)?
                .into_iter()
                .map(|f| f.filter(|m| !monomial::is_one(m)))
                .collect_vec();
            control.reserve(
                forms.iter().map(AnyPoly::len).max().unwrap_or(0) as f64
                    * 32.0
                    * forms.len() as f64,
                "the normal forms",
            )?;
            let rows =
                span::coefficient_matrix(ideal.ring(), &forms).0.map(|c| c.word()).transpose();
            is_growing = !space.insert(&rows.iter_rows().collect_vec(), control)?.is_empty();
        }
        Ok(Some(space))
    })?;
    let terms = |own: crate::groebner::Solution| {
        own.others
            .into_iter()
            .chain([(own.free, polys.base().one())])
            .map(|(k, c)| (&monomials[k], c))
    };
    Ok(solutions.unwrap_or_default().into_iter().map(|own| polys.collect(terms(own))).collect())
}

/// Members of the field that are likely to be short.
fn candidates(variety: &Ideal, functions: &[Fraction], control: &Control) -> Result<Vec<Fraction>> {
    let (polys, ([first, n, _], equations)) = (variety.ring(), level_equations(variety, functions));
    let (field, fibres, mut found) =
        (Fractions::new(polys), Fibres::new(variety, functions, control)?, Vec::new());
    let Some(mut interpolation) = Interpolation::new(polys, first, &equations, control)? else {
        return Ok(found);
    };
    let highest = super::fibre::highest_degree(functions) as usize;
    let (mut done, mut reached) = (rustc_hash::FxHashSet::default(), 0);
    for degree in DEGREES {
        let supports = interpolation
            .supports(degree, control)?
            .into_iter()
            .enumerate()
            .filter_map(|(place, own)| Some((place, own?)));
        for (place, support) in supports.filter(|(place, own)| {
            own.iter().flatten().any(|m| !monomial::is_one(m)) && done.insert(*place)
        }) {
            control.report(
                "Invariants",
                format!("simplifying a field: {} coefficients, up to degree {degree}", found.len()),
            )?;
            found.extend(
                interpolation.coefficient(place, &support, control)?.map(|q| shortened(&field, &q)),
            );
        }
        found = found.into_iter().unique().collect();
        reached = degree;
        let fibre = fibres.of(&found)?;
        if degree >= highest
            || functions
                .iter()
                .map(|q| fibre.is_constant(q))
                .process_results(|mut all| all.all(|is_member| is_member))?
        {
            break;
        }
    }
    let is_cheap = |&degree: &u64| monomial::count_of_degree(n + 1, degree) <= MAX_MONOMIALS;
    let degree = (1..=reached as u64 + 2).take_while(is_cheap).last().unwrap_or(1);
    found.extend(
        polynomial_members(polys, first, &equations, degree, control)?
            .iter()
            .map(|f| field.polynomial(f)),
    );
    Ok(found)
}

/// Generators of the same field, shortest first, of which none can be left out.
pub fn simplified(
    variety: &Ideal,
    functions: &[Fraction],
    control: &Control,
) -> Result<Vec<Fraction>> {
    let field = Fractions::new(variety.ring());
    let chosen = |all: &mut dyn Iterator<Item = &Fraction>| -> Result<Vec<Fraction>> {
        let all = all.filter(|q| !is_constant(q)).map(|q| shortened(&field, q)).unique();
        let all = all.ordered_by_key(|q| (length(q), q.numerator.total_degree())).collect_vec();
        Ok(irredundant(variety, &all, control)?.into_iter().map(|k| all[k].clone()).collect())
    };
    let given = chosen(&mut functions.iter())?;
    if given.is_empty() || !variety.generators().is_empty() {
        return Ok(given);
    }
    let fibres = Fibres::new(variety, functions, control)?;
    let fibre = fibres.of(&given)?;
    let mut members = Vec::new();
    for q in if has_primes(variety.ring().base()) {
        candidates(variety, &given, &control.without_proof())?
    } else {
        vec![]
    } {
        if fibre.is_constant(&q)? {
            members.push(q);
        }
    }
    let shorter = chosen(&mut members.iter().chain(&given))?;
    let products = simpler_forms(&field, &shorter, |q| fibre.is_constant(q), control)?;
    let all = [chosen(&mut shorter.iter().chain(&products))?, shorter, given];
    Ok(all.into_iter().min_by_key(|own| own.iter().map(length).sum::<usize>()).unwrap_or_default())
}
