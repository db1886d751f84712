//! Matrix groups over finite fields as permutations of projective or affine points, perhaps with
//! the automorphisms of the field.

use super::point_action::orbit;
use super::{MatrixGroup, Perm, PermGroup};
use crate::arith::{Integer, Ring, primes};
use crate::control::{Error, Result};
use crate::linalg::Matrix;
use crate::poly::{AnyRing, Elem};

enum Motion<'a> {
    Linear(&'a Matrix<Elem>),
    Frobenius,
    /// By the first basis vector, times a scalar.
    Translation(Elem),
}

/// The action on the orbit of the first point. `is_projective` identifies multiples.
fn action(group: &MatrixGroup, is_projective: bool, is_semilinear: bool) -> Result<PermGroup> {
    let (field, n) = (group.ring(), group.degree());
    let degree = field_degree(field, n, is_projective)?;
    let mut motions: Vec<_> = group.generators().iter().map(Motion::Linear).collect();
    motions.extend((is_semilinear && degree > 1).then_some(Motion::Frobenius));
    if !is_projective {
        // The linear group moves one translation to all others, but for SL(1).
        let unit = super::units::primitive_element(field)?;
        motions.extend(
            (0..if n == 1 { degree } else { 1 })
                .map(|k| Motion::Translation(field.pow(&unit, k.into()))),
        );
    }
    let act = |point: &Vec<Elem>, motion: &Motion| {
        let image = match motion {
            Motion::Linear(g) => g.left_mul(field, point),
            Motion::Frobenius => {
                point.iter().map(|a| field.pow_unsigned(a, &field.characteristic())).collect()
            }
            Motion::Translation(a) => [&[field.add(&point[0], a)], &point[1..]].concat(),
        };
        let scale = image.iter().find_map(|a| field.inverse(a)).filter(|_| is_projective);
        scale.map_or(image.clone(), |scale| image.iter().map(|a| field.mul(a, &scale)).collect())
    };
    let start = (0..n).map(|i| field.int((i == 0).into())).collect();
    let points = orbit(start, &motions, act, usize::MAX).unwrap_or_default();
    let permutation = |motion| {
        Perm::from_fn(points.len(), |i| {
            points.get_index_of(&act(&points[i], motion)).expect("orbits are closed")
        })
    };
    Ok(PermGroup::new(points.len(), motions.iter().map(permutation).collect()))
}

/// The degree of a finite field over its prime field, if its space has few enough points.
pub fn field_degree(field: &AnyRing, n: usize, is_projective: bool) -> Result<u32> {
    let kind = if is_projective { "projective" } else { "affine" };
    let Some(size) = field.size().filter(|_| field.is_field()) else {
        return Err(Error::invalid(format!(
            "{} {kind} group needs a finite field",
            if is_projective { "a" } else { "an" }
        )));
    };
    let count = || {
        if is_projective {
            (size.pow(n as u64) - Integer::ONE) / (&size - Integer::ONE)
        } else {
            size.pow(n as u64)
        }
    };
    if n > 32 || count() > Perm::MAX_DEGREE.into() {
        return Err(Error::limit(format!(
            "the {kind} space has more than {} points",
            Perm::MAX_DEGREE
        )));
    }
    Ok(primes::prime_power(&size).map_or(1, |(_, k)| k))
}

/// On the lines in the orbit of the first basis vector, which for a group of a form are the singular ones.
pub fn projective_action(group: &MatrixGroup, is_semilinear: bool) -> Result<PermGroup> {
    action(group, true, is_semilinear)
}

/// With the translations, on all vectors. The group is a general or a special linear one.
pub fn affine_action(group: &MatrixGroup, is_semilinear: bool) -> Result<PermGroup> {
    action(group, false, is_semilinear)
}
