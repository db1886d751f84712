//! The entry point for Groebner bases. The choice of method by coefficient ring is made here.

use std::borrow::Borrow;

use super::f4::map_in_parallel;
use super::lift::Lift;
use super::parameters::basis_over_fractions;
use super::route::{self, Plain, Plan, Route, Worker};
use super::split_primes::NumberField;
use super::strong::strong_basis;
use super::{F4, F4Options, fglm};
use crate::arith::{Integer, Integers, PrimeField, Ring};
use crate::control::{Control, Error, Result};
use crate::poly::{
    AnyPoly, AnyPolyRing, Block, Elem, MonomialOrder, Poly, PolyRing, RingKind, rng_for_input,
};

/// The reduced Groebner basis: by decreasing leading monomial, monic over a field, and strong over
/// Z and Z/n.
///
/// Unless the control is proving, a basis over a prime field is wrong with a chance below 2^-40, and one
/// over a number field is a modular lift that was checked modulo a fresh random prime.
pub fn groebner_basis(
    ring: &AnyPolyRing,
    polys: &[AnyPoly],
    route: Route,
    control: &Control,
) -> Result<Vec<AnyPoly>> {
    check_ring(ring)?;
    solve(ring, polys, &Plan::new(ring, polys, 0, route), control)
}

/// Generators of the ideal's intersection with the subring on the variables that are not
/// `eliminated`. They are a Groebner basis in some weighted grevlex order, and lie in `ring`.
pub fn eliminate(
    ring: &AnyPolyRing,
    polys: &[AnyPoly],
    eliminated: &[usize],
    route: Route,
    control: &Control,
) -> Result<Vec<AnyPoly>> {
    Ok(eliminate_to_basis(ring, polys, eliminated, route, control)?.0)
}

/// As [`eliminate`]. Also tells whether the result is, up to its order, the reduced basis in `ring`.
pub(super) fn eliminate_to_basis(
    ring: &AnyPolyRing,
    polys: &[AnyPoly],
    eliminated: &[usize],
    route: Route,
    control: &Control,
) -> Result<(Vec<AnyPoly>, bool)> {
    check_ring(ring)?;
    let n = ring.variables();
    let (dropped, mut kept): (Vec<usize>, Vec<usize>) =
        (0..n).partition(|v| eliminated.contains(v));
    let grading = super::grading::find(ring, polys, None).unwrap_or_else(|| vec![1; n]);
    super::grading::heaviest_first(&mut kept, &grading);
    let sources = [&dropped[..], &kept].concat();
    let mut places = vec![0; n];
    sources.iter().enumerate().for_each(|(place, &v)| places[v] = place);

    let weights = |variables: &[usize]| variables.iter().map(|&v| grading[v]).collect();
    // Bayer and Stillman's order, the degree in the dropped variables and then grevlex, has
    // smaller bases than two blocks of grevlex.
    let mut row: Vec<u32> = weights(&dropped);
    row.resize(n, 0);
    let rows = if dropped.is_empty() || kept.is_empty() { vec![] } else { vec![row] };
    let order = MonomialOrder::new(rows, vec![Block::Grevlex(weights(&sources))]);
    let sorted = ring.with_order(order).with_weights(weights(&sources));
    let polys: Vec<_> = polys.iter().map(|f| sorted.rename(f, &places)).collect();
    let basis = solve(&sorted, &polys, &Plan::new(&sorted, &polys, dropped.len(), route), control)?;
    let renamed: Vec<_> = basis.iter().map(|f| ring.rename(f, &sources)).collect();
    // One leading ideal cannot lie properly inside another.
    let leads_alike = |(f, g): (&AnyPoly, &AnyPoly)| {
        f.monomial(0).iter().zip(&sources).all(|(&e, &v)| g.monomial(0)[v] == e)
    };
    let is_basis = ring.base().is_field() && basis.iter().zip(&renamed).all(leads_alike);
    Ok((renamed, is_basis))
}

pub(super) fn check_ring(ring: &AnyPolyRing) -> Result<()> {
    if ring.is_laurent() {
        return Err(Error::unsupported("a Groebner basis in a Laurent polynomial ring"));
    }
    if !ring.base().is_field() && !is_over_integers(ring) {
        let base = ring.base().brief();
        return Err(Error::unsupported(format!(
            "a Groebner basis over {base}, which is not a field, Z or Z/n,"
        )));
    }
    Ok(())
}

/// Whether the coefficients are Z, or a Z/n that is no field.
pub(super) fn is_over_integers(ring: &AnyPolyRing) -> bool {
    let base = ring.base();
    base.is_integers() || matches!(base.kind(), RingKind::Residues(..)) && !base.is_field()
}

/// The polynomials over Z, followed by the characteristic.
pub(super) fn lifted(ring: &AnyPolyRing, polys: &[impl Borrow<AnyPoly>]) -> Vec<Poly<Integer>> {
    let lift = |f: &AnyPoly| f.map_nonzero(|c| ring.base().to_integer(c).expect("an integer"));
    let modulus = ring.with_base(Integers).constant(ring.characteristic());
    polys
        .iter()
        .map(Borrow::borrow)
        .map(lift)
        .chain((!modulus.is_zero()).then_some(modulus))
        .collect()
}

pub(super) fn from_integers(ring: &AnyPolyRing, f: &Poly<Integer>) -> AnyPoly {
    ring.collect(f.terms().map(|(m, c)| (m, ring.base().integer(c))))
}

fn solve(
    ring: &AnyPolyRing,
    polys: &[AnyPoly],
    plan: &Plan,
    control: &Control,
) -> Result<Vec<AnyPoly>> {
    if is_over_integers(ring) {
        let integers = ring.with_base(Integers).with_weights(plan.weights.clone());
        let basis = strong_basis(&integers, &lifted(ring, polys), control)?;
        let basis = plan.wanted(basis).into_iter().map(|f| from_integers(ring, &f));
        return Ok(basis.filter(|f| !f.is_zero()).collect());
    }
    if let RingKind::Fractions(fractions, _) = ring.base().kind()
        && !plan.is_forced
        && !route::has_coprime_leads(polys)
    {
        return Ok(plan.wanted(basis_over_fractions(ring, fractions, polys, control)?));
    }
    if let Some(field) = ring.base().as_prime_field() {
        let polys: Vec<_> = polys.iter().map(to_words).collect();
        let basis = plan.follow(&ring.with_base(field), &polys, &mut Modular, control)?;
        let terms = basis.iter().map(Poly::len).sum();
        return Ok(map_in_parallel(basis, terms, from_words));
    }
    if let Some(numbers) = NumberField::containing(ring.base(), polys) {
        let lift = Lift { ring, polys, plan, numbers: &numbers, control };
        let lifted = if control.is_proving() {
            lift_with_proof(lift)?
        } else {
            lift.run(&mut rng_for_input(control.rng("Groebner primes"), polys))?
        };
        if let Some(basis) = lifted {
            return Ok(basis);
        }
    }
    plan.follow(ring, polys, &mut Plain, control)
}

/// By [Arn03, Theorem 7.1], for homogeneous generators, a lift is right if it is a Groebner basis and
/// reduces them to zero. Other generators are homogenized first.
fn lift_with_proof(lift: Lift) -> Result<Option<Vec<AnyPoly>>> {
    let control = lift.control;
    let graded = lift.ring.with_weights(lift.plan.weights.clone());
    let (ring, polys) = route::homogenize(&graded, lift.polys);
    let weights = ring.weights().to_vec();
    let plan = Plan { eliminated: 0, weights, staging: None, ..lift.plan.clone() };
    let whole = Lift { ring: &ring, polys: &polys, plan: &plan, ..lift };
    let mut rng = control.rng("Groebner primes");
    while let Some(basis) = whole.run(&mut rng)? {
        let mut run = F4::new(&ring, F4Options::default());
        run.add(&basis)?;
        run.add(&polys)?;
        run.complete(control)?;
        if run.reduced_basis(control)? == basis {
            return route::dehomogenize(&graded, &lift.plan.wanted(basis), control).map(Some);
        }
    }
    Ok(None)
}

struct Modular;

impl Worker<PrimeField> for Modular {
    fn fglm(
        &self,
        source: &PolyRing<PrimeField>,
        basis: &[Poly<u32>],
        target: &PolyRing<PrimeField>,
        control: &Control,
    ) -> Result<Option<Vec<Poly<u32>>>> {
        fglm::convert(source, basis, target, control)
    }
}

pub(super) fn to_words(f: &AnyPoly) -> Poly<u32> {
    f.map_nonzero(Elem::word)
}

pub(super) fn from_words(f: Poly<u32>) -> AnyPoly {
    f.map_nonzero(|&c| Elem::Word(c))
}
