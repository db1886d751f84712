//! A proof of generation for polynomial rings of invariants, for any group in any characteristic.
//!
//! Let f_1, ..., f_m be homogeneous, and let their Jacobian matrix have rank m outside codimension
//! 2. Then every polynomial f that is algebraic over them is a polynomial in them. In
//! characteristic 0 this is Theorem 1.1 of [PPY07], after [Skr02].
//!
//! Proof, over the algebraic closure of any field, for homogeneous f. The rank makes f separable over
//! the f_i, so df = sum a_i df_i, where the a_i are algebraic too, have no poles and have lower
//! degrees. By induction they are polynomials in the f_i. The form sum a_i dy_i is closed, and in
//! characteristic p Cartier's operator kills it, as both hold of its pull-back df. So it is exact,
//! and f is a polynomial in the f_i plus a p-th power, to whose root the induction applies.
//!
//! All invariants are algebraic over the f_i if some orbit has codimension m. Random choices only
//! look for that orbit, and for a curve that misses the smaller ranks: what they find is certain.

use itertools::Itertools;

use crate::arith::{Dense, Ring};
use crate::control::{Control, Result, Rng};
use crate::groebner::Ideal;
use crate::invariants::equations::{AlgebraicAction, Structure};
use crate::invariants::graded::probe;
use crate::linalg::span_everything;
use crate::poly::{AnyPoly, AnyPolyRing, joint_ring};

/// How many curves are tried, and how many points for the orbit.
const ATTEMPTS: usize = 3;

/// The codimension of some orbit, or more, which bounds the dimension of the invariant ring. It is
/// very likely that of a generic orbit.
pub fn orbit_codimension(
    action: &AlgebraicAction,
    structure: &Structure,
    rng: &mut Rng,
    control: &Control,
) -> Result<Option<usize>> {
    let (field, n) = (action.polys().base(), action.polys().variables());
    let images = action.polynomial_images()?;
    let polys = [&structure.derivations.concat(), &images, action.group().generators()].concat();
    let Some(probe) = probe(field, &polys, rng) else {
        return Ok(None);
    };
    let dimension = structure.dimension;
    let tangent = |_| probe.rank_at(&structure.derivations, &probe.random_point(n, rng));
    let mut orbit = (0..ATTEMPTS).map(tangent).max().unwrap_or(0);
    // In characteristic p the Lie algebra may miss directions of the orbit, but the stabilizer does not.
    if orbit < dimension.min(n) && !field.characteristic().is_zero() {
        let (ring, point) =
            (joint_ring(probe.field(), 0, action.group_variables()), probe.random_point(n, rng));
        let values = ring
            .generators()
            .into_iter()
            .chain(point.iter().map(|c| ring.constant(c.clone())))
            .collect_vec();
        let at = |f: &AnyPoly| {
            f.evaluate(&ring, &values[..f.variables()], |c| {
                ring.constant(probe.of(c).expect("it suits"))
            })
            .expect("a polynomial")
        };
        let moved =
            images.iter().zip(&values[ring.variables()..]).map(|(f, x)| ring.sub(&at(f), x));
        let equations = action.group().generators().iter().map(at).chain(moved).collect();
        let stabilizer = Ideal::new(&ring, equations).dimension(control)?;
        orbit = orbit.max(dimension.saturating_sub(stabilizer.unwrap_or(dimension)));
    }
    Ok(Some(n - orbit))
}

/// Whether the Jacobian matrix of homogeneous polynomials is shown to have full rank outside
/// codimension 2. A homogeneous factor of its minors would vanish at v, or else have a root on the
/// curve u + t^weights v.
pub fn is_smooth_in_codimension_one(
    ring: &AnyPolyRing,
    polys: &[AnyPoly],
    rng: &mut Rng,
    control: &Control,
) -> Result<bool> {
    let Some(probe) = probe(ring.base(), polys, rng) else { return Ok(false) };
    let (rows, line, n) = (ring.gradients(polys), Dense(probe.field().clone()), ring.variables());
    for _ in 0..ATTEMPTS {
        let (start, direction) = (probe.random_point(n, rng), probe.random_point(n, rng));
        if probe.rank_at(&rows, &direction) < polys.len() {
            continue;
        }
        let coordinate = |i: usize| {
            let mut coefficients = vec![probe.field().zero(); ring.weights()[i] as usize];
            coefficients[0] = start[i].clone();
            coefficients.push(direction[i].clone());
            line.trim(coefficients)
        };
        let curve = (0..n).map(coordinate).collect_vec();
        let along = |f: &AnyPoly| {
            f.evaluate(&line, &curve, |c| line.trim(vec![probe.of(c).expect("it suits")]))
                .expect("a polynomial")
        };
        let columns = (0..n).map(|i| rows.iter().map(|row| along(&row[i])).collect()).collect();
        if span_everything(&line, columns, polys.len(), control)? {
            return Ok(true);
        }
    }
    Ok(false)
}
