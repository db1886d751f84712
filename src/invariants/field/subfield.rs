//! Subfields of a function field: membership, short generators, and rewriting in them.

use itertools::Itertools;

use super::basis::{
    Basis, block_ring, inverting, is_constant, over_function_field, reduce_fraction,
};
use super::fibre::Fibres;
use crate::arith::sorting::Ordered;
use crate::arith::{Integer, Rational, Ring};
use crate::control::{Control, Error, Result};
use crate::groebner::Ideal;
use crate::linalg::Matrix;
use crate::poly::{
    AnyPoly, AnyPolyRing, Fraction, Fractions, MonomialOrder, factor, joint_ring, shifted, span,
};

/// The places of functions that generate the same field as all do, and of which none can be left
/// out. Earlier ones are preferred.
pub fn irredundant(
    variety: &Ideal,
    functions: &[Fraction],
    control: &Control,
) -> Result<Vec<usize>> {
    let fibres = Fibres::new(variety, functions, control)?;
    let functions: Vec<_> =
        functions.iter().map(|q| reduce_fraction(variety, q, control)).try_collect()?;
    let at = |places: &[usize]| places.iter().map(|&k| functions[k].clone()).collect_vec();
    let mut chosen = Vec::new();
    let mut known = fibres.of(&[])?;
    for (k, q) in functions.iter().enumerate() {
        if !known.is_constant(q)? {
            chosen.push(k);
            known = fibres.of(&at(&chosen))?;
        }
    }
    let transcendence = variety.dimension(control)?.unwrap_or(0).saturating_sub(known.dimension()?);
    for k in chosen.clone().into_iter().rev() {
        let others = chosen.iter().copied().filter(|&j| j != k).collect_vec();
        if others.len() >= transcendence && fibres.of(&at(&others))?.is_constant(&functions[k])? {
            chosen = others;
        }
    }
    Ok(chosen)
}

pub fn complexity(q: &Fraction) -> (bool, i64) {
    let degree = |f: &AnyPoly| f.total_degree().unwrap_or(0);
    let terms = (q.numerator.len() + q.denominator.len()) as i64;
    (!q.denominator.is_constant(), degree(&q.numerator).max(degree(&q.denominator)) + terms)
}

/// Invariants of the same field, simplest first: the given ones, short products of powers of them,
/// their factors that `is_invariant`, and the echelon form of the polynomials among all these.
pub fn simpler_forms(
    field: &Fractions,
    given: &[Fraction],
    is_invariant: impl Fn(&Fraction) -> Result<bool>,
    control: &Control,
) -> Result<Vec<Fraction>> {
    let polys = field.polys();
    // As with a cross-ratio, the complement to 1 may show new factors that are as simple.
    let complements =
        given.iter().filter(|q| q.denominator.len() > 1).map(|q| (field.sub(q, &field.one()), q));
    let complements =
        complements.filter(|(c, q)| !is_constant(c) && c.numerator.len() <= q.numerator.len());
    let given = &given.iter().cloned().chain(complements.map(|(c, _)| c)).collect_vec();
    let (mut primes, mut powers) = (indexmap::IndexSet::new(), Vec::new());
    let mut known = rustc_hash::FxHashMap::default();
    for q in given {
        let mut row = Vec::new();
        for (f, sign) in [(&q.numerator, 1), (&q.denominator, -1)] {
            if !known.contains_key(f) {
                known.insert(f, factor(polys, f, control)?);
            }
            row.extend(
                known[f].iter().map(|(p, e)| (primes.insert_full(p.clone()).0, sign * *e as i64)),
            );
        }
        powers.push(row);
    }
    let entry = |i: usize, j: usize| {
        powers[i].iter().find(|p| p.0 == j).map_or(Integer::ZERO, |p| p.1.into())
    };
    let lattice = Matrix::from_fn(given.len(), primes.len(), entry).hermite_basis();
    let weights =
        primes.iter().map(|p| Integer::from(p.total_degree().unwrap_or(0).pow(2))).collect_vec();
    let product = |row: &[Integer]| {
        let part = |sign: i64| {
            polys.product(
                primes
                    .iter()
                    .zip(row)
                    .map(|(p, e)| polys.pow(p, (sign * e.to_i64().unwrap_or(0)).max(0) as u64)),
            )
        };
        let (top, bottom) = (part(1), part(-1));
        if top.total_degree() < bottom.total_degree() {
            field.coprime_fraction(bottom, top)
        } else {
            field.coprime_fraction(top, bottom)
        }
    };
    let mut all = given.to_vec();
    all.extend(short_basis(&lattice, &weights).iter_rows().map(product));
    let roots = short_basis(&lattice.saturation(), &weights);
    for q in roots.iter_rows().map(product).chain(primes.iter().map(|p| field.polynomial(p))) {
        if !all.contains(&q) && is_invariant(&q)? {
            all.push(q);
        }
    }
    let integral = all.iter().filter(|q| q.denominator.is_constant());
    let integral =
        integral.map(|q| q.numerator.filter(|m| m.iter().any(|&e| e != 0))).collect_vec();
    all.extend(span::echelon_basis(polys, &integral).iter().map(|f| field.polynomial(f)));
    let tidy = |q: &Fraction| Fraction {
        numerator: polys.normalize(&q.numerator),
        denominator: q.denominator.clone(),
    };
    Ok(all
        .iter()
        .filter(|q| !is_constant(q))
        .map(tidy)
        .unique()
        .ordered_by_key(complexity)
        .collect())
}

/// An LLL-reduced basis of the lattice of independent rows, in a diagonal form.
pub fn short_basis(rows: &Matrix<Integer>, weights: &[Integer]) -> Matrix<Integer> {
    let integers = &crate::arith::Integers;
    let gram =
        rows.mul(integers, &Matrix::diagonal(integers, weights)).mul(integers, &rows.transpose());
    gram.lll_transform(&Rational::new(99.into(), 100.into()))
        .map_or(rows.clone(), |t| t.mul(integers, rows))
}

/// On a section the equations of a fibre are nearly solved, and with no relations to find, the names
/// can be coefficients. A block order would find all the binomial syzygies among them.
fn has_free_names(
    variety: &Ideal,
    reduced: &[Fraction],
    fibre_dimension: usize,
    control: &Control,
) -> Result<bool> {
    let is_plain =
        variety.generators().is_empty() && reduced.iter().all(|q| q.denominator.is_constant());
    Ok(!is_plain && Some(reduced.len()) == variety.dimension(control)?.map(|d| d - fibre_dimension))
}

fn degrees_of(functions: &[Fraction]) -> Vec<u32> {
    functions
        .iter()
        .map(|q| q.numerator.total_degree().unwrap_or(0).clamp(1, 1 << 20) as u32)
        .collect()
}

/// The ring of the names in a [`generic_fibre`].
pub fn names_of(
    variety: &Ideal,
    functions: &[Fraction],
    fibre_dimension: usize,
    control: &Control,
) -> Result<AnyPolyRing> {
    let functions: Vec<_> =
        functions.iter().map(|q| reduce_fraction(variety, q, control)).try_collect()?;
    let (k, degrees) = (functions.len(), degrees_of(&functions));
    let names = joint_ring(variety.ring().base(), 0, k);
    if has_free_names(variety, &functions, fibre_dimension, control)? {
        return Ok(names);
    }
    let rows =
        (0..k).map(|j| (0..k).map(|i| if i < j { 0 } else { degrees[i] }).collect()).collect();
    Ok(names.with_order(MonomialOrder::by_weights(k, rows)))
}

/// The ideal of the generic fibre of the functions on a variety, over the field of their names
/// modulo their relations. It is the basis G_t of Kemper's Theorem 1.9.
pub fn generic_fibre(
    variety: &Ideal,
    functions: &[Fraction],
    fibre_dimension: usize,
    control: &Control,
) -> Result<Basis> {
    let (field, n) = (variety.ring().base(), variety.ring().variables());
    let functions: Vec<_> =
        functions.iter().map(|q| reduce_fraction(variety, q, control)).try_collect()?;
    let mut poles = Vec::new();
    for bottom in functions.iter().map(|q| &q.denominator).unique() {
        poles.extend(factor(variety.ring(), bottom, control)?.into_iter().map(|(f, _)| f));
    }
    let poles = poles.into_iter().unique().collect_vec();
    let sizes = [poles.len(), n, functions.len()];
    let ring = block_ring(field, sizes);
    let widen = |f: &AnyPoly| shifted(&ring, f, sizes[0]);
    let mut polys = variety.generators().iter().map(widen).collect_vec();
    polys.extend(poles.iter().enumerate().map(|(w, f)| inverting(&ring, w, &widen(f))));
    polys.extend((sizes[0] + n..).zip(&functions).map(|(t, q)| {
        ring.sub(&ring.mul(&ring.variable(t), &widen(&q.denominator)), &widen(&q.numerator))
    }));
    let names = names_of(variety, &functions, fibre_dimension, control)?;
    if has_free_names(variety, &functions, fibre_dimension, control)? {
        let all = over_function_field(&names, sizes, &polys, control)?;
        return Basis::of_eliminated(&Ideal::new(&names, vec![]), sizes, &all)
            .ok_or_else(|| Error::invalid("the ideal of the section must be prime"));
    }
    // The basis is far smaller if the names have their degrees, and the most complex is the largest.
    let (end, k) = (sizes[0] + n, functions.len());
    let degrees = degrees_of(&functions);
    let places = (0..end).chain((end..end + k).rev()).collect_vec();
    let polys = polys.iter().map(|f| ring.rename(f, &places)).collect_vec();
    let turned =
        names.with_order(MonomialOrder::weighted_grevlex(degrees.iter().rev().copied().collect()));
    let basis = Basis::by_blocks(&turned, sizes, &polys, control)?.0;
    Ok(basis.reversed(&names))
}
