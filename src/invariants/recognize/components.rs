//! The components of a group, which act as a finite group on the invariants of that of the identity.

use itertools::Itertools;

use super::splitting::{Attempt, Splitting, done};
use crate::arith::{Extension, Ring};
use crate::control::{Control, Error, Result};
use crate::groebner::Ideal;
use crate::invariants::equations::{AlgebraicAction, Sampler, finite_slice, small_value};
use crate::invariants::finite::invariants_among;
use crate::invariants::ring::Certainty;
use crate::poly::{AnyPoly, AnyPolyRing, Elem, MonomialOrder};

/// Points of a group, over a field that may be larger than its own.
pub struct Cosets {
    splitting: Splitting,
    points: Vec<Vec<Elem>>,
}

/// All the zeros of some ideals with finitely many.
fn all_points(
    slices: &[Ideal],
    splitting: &Splitting,
    control: &Control,
) -> Result<Attempt<Vec<Vec<Elem>>>> {
    let mut points = Vec::new();
    for slice in slices {
        let ring = splitting.ring(slice.ring());
        for variable in 0..ring.variables() {
            let eliminant = splitting.poly(&slice.eliminant(variable, control)?);
            done!(splitting.roots(&ring.to_dense(&eliminant, variable), control)?);
        }
        let equations = slice.easy_basis(control)?.iter().map(|f| splitting.poly(f)).collect();
        points.extend(Ideal::new(&ring, equations).points(control)?);
    }
    Ok(Attempt::Done(points))
}

impl Cosets {
    pub fn of_points(action: &AlgebraicAction, points: Vec<Vec<Elem>>) -> Self {
        Cosets { splitting: Splitting::trivial(action.polys().base()), points }
    }

    /// A point in each component of the varieties, over the algebraic closure. Each variety is finite,
    /// or irreducible over the field: then the conjugates of one point meet all its components.
    pub fn meeting(
        action: &AlgebraicAction,
        varieties: &[Ideal],
        control: &Control,
    ) -> Result<Option<Self>> {
        let (field, mut slices) = (action.polys().base(), Vec::new());
        for variety in varieties {
            let Some(slice) =
                finite_slice(variety, |attempt| small_value(field, attempt), control)?
            else {
                return Ok(None);
            };
            if variety.dimension(control)? == Some(0) {
                slices.push(slice);
                continue;
            }
            let degree = |prime: &Ideal| -> Result<usize> {
                Ok(prime.easy_leading_ideal(control)?.all_standard_monomials(control)?.len())
            };
            let primes: Vec<_> = slice
                .minimal_primes(control)?
                .into_iter()
                .map(|prime| degree(&prime).map(|own| (own, prime)))
                .try_collect()?;
            slices.extend(primes.into_iter().min_by_key(|own| own.0).map(|own| own.1));
        }
        let found = Splitting::find(field, |splitting| all_points(&slices, splitting, control))?;
        Ok(found.map(|(splitting, points)| Cosets { splitting, points }))
    }

    /// Minimal generators of what the points fix in the algebra of some `generators`, which they
    /// preserve. `ring` is that of the space, with weights that the points keep if there are such.
    pub fn invariants_among(
        &self,
        action: &AlgebraicAction,
        ring: &AnyPolyRing,
        generators: &[AnyPoly],
        control: &Control,
    ) -> Result<Option<(Vec<AnyPoly>, Certainty)>> {
        let (splitting, larger) = (&self.splitting, self.splitting.ring(ring));
        let images = action.polynomial_images()?.iter().map(|f| splitting.poly(f)).collect_vec();
        let map = |point: &Vec<Elem>| {
            let values = point
                .iter()
                .map(|c| larger.constant(c.clone()))
                .chain(larger.generators())
                .collect_vec();
            images.iter().map(|f| larger.substitute(f, &values)).collect_vec()
        };
        let maps = self.points.iter().map(map).unique().collect_vec();
        let generators = generators.iter().map(|f| splitting.poly(f)).collect_vec();
        let (polys, mut certainty) = match invariants_among(&larger, &generators, &maps, control) {
            Ok(Some(found)) => found,
            Ok(None) | Err(Error::Unsupported(_)) => return Ok(None),
            Err(other) => return Err(other),
        };
        if !splitting.is_trivial() {
            certainty = certainty.after_random_choice(control);
        }
        Ok(Some((splitting.descend(ring, polys, control)?, certainty)))
    }
}

/// Whether the polynomials have one value at the images of a random point under a random linear
/// slice of the group, which meets every component. `None` if there is no such test.
pub fn fixes_every_component(
    action: &AlgebraicAction,
    dimension: usize,
    polys: &[AnyPoly],
    control: &Control,
) -> Result<Option<bool>> {
    let mut sampler = Sampler::new(action.polys().base(), 30, "slice of the group", control);
    let (m, Some(prime)) = (action.group_variables(), sampler.field.as_prime_field()) else {
        return Ok(None);
    };
    let count = m - dimension;
    let chart = sampler.ring(count).with_order(MonomialOrder::lex(count));
    let mut form = |_| {
        let linear = chart.linear_form(&(0..count).map(|_| sampler.random()).collect_vec());
        chart.add(&linear, &chart.constant(sampler.random()))
    };
    let coordinates = (0..m).map(&mut form).collect_vec();
    let equations = action
        .group()
        .generators()
        .iter()
        .map(|f| chart.substitute(&sampler.poly(f), &coordinates));
    let basis = Ideal::new(&chart, equations.collect()).copy_of_basis(control)?;
    // The last variable separates the points, so the others are polynomials in it.
    let Some((last, others)) = basis.split_last() else { return Ok(None) };
    if basis.len() != count || others.iter().any(|f| f.monomial(0).iter().sum::<i32>() != 1) {
        return Ok(None);
    }
    let in_last = |f: &AnyPoly| chart.to_dense(f, count - 1).iter().map(Elem::word).collect_vec();
    let points = Extension::new(prime, &in_last(last));
    let solved = others.iter().enumerate().map(|(k, f)| in_last(&chart.sub(&chart.variable(k), f)));
    let solved = solved.chain([points.generator()]).collect_vec();
    let constant = |c: &Elem| points.reduce(vec![c.word()]);
    let at = |f: &AnyPoly, point: &[Vec<u32>]| {
        f.evaluate(&points, point, constant).expect("a polynomial")
    };
    let start = (0..action.polys().variables()).map(|_| constant(&sampler.random())).collect_vec();
    let both = coordinates.iter().map(|f| at(f, &solved)).chain(start.clone()).collect_vec();
    let image =
        action.polynomial_images()?.iter().map(|f| at(&sampler.poly(f), &both)).collect_vec();
    Ok(Some(polys.iter().map(|f| sampler.poly(f)).all(|f| at(&f, &image) == at(&f, &start))))
}
