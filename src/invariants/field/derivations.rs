//! The invariant derivations of a moving frame.

use itertools::Itertools;

use super::algebra::Zero;
use super::frame::{Frame, Goal};
use super::jets::JetSpace;
use super::motion::{Motion, value_of};
use super::taylor::Taylor;
use crate::arith::Ring;
use crate::control::{Control, Error, Result};
use crate::poly::{AnyPoly, AnyRing, Elem, RingKind};

pub(super) fn unsupported_frame() -> Error {
    Error::unsupported("a moving frame for a disconnected group or a reducible section")
}

/// If g takes the point y of the section to x, derivation i is the sum over j of (D_i X_j)(g, y) D_j,
/// where X is the image of the independent variables. The zero holds y, and then that matrix by rows.
pub fn moving_frame(motion: &Motion, section: &[AnyPoly], control: &Control) -> Result<Zero> {
    let jets = motion.jets.as_ref().filter(|jets| jets.order > 0);
    let jets = jets
        .ok_or_else(|| Error::invalid("the action must be a prolongation of order at least 1"))?;
    let frame =
        Frame::solve(motion, section, Goal::Frame, control)?.ok_or_else(unsupported_frame)?;
    let (field, y) = (&frame.field, frame.on_section());
    let series = Taylor::new(field, jets.independent, 1);
    let embed =
        |c: &Elem| series.polys.constant(field.polynomial(&field.polys().constant(c.clone())));
    let group = frame.values[..motion.sizes().0].iter().map(|g| series.polys.constant(g.clone()));
    let point = group.chain(jets.graph(&series, 1, y).ok_or_else(unsupported_frame)?).collect_vec();
    let slopes = motion.images[..jets.independent]
        .iter()
        .map(|q| Some(series.gradient(&value_of(&series, &embed, q, &point)?)));
    let slopes = slopes.collect::<Option<Vec<_>>>().ok_or_else(unsupported_frame)?;
    let matrix =
        (0..jets.independent).flat_map(|i| slopes.iter().map(move |column| column[i].clone()));
    let basis = frame
        .eliminate(&y.iter().cloned().chain(matrix).collect_vec())?
        .ok_or_else(unsupported_frame)?;
    if basis.staircase(control)?.is_none() {
        return Err(Error::invalid(
            "the section does not determine a frame: prolong to a higher order",
        ));
    }
    basis.zero(control)
}

/// A total derivative in the function field of a jet space, or in an algebraic extension of it.
pub fn total_derivative(jets: &JetSpace, field: &AnyRing, f: &Elem, i: usize) -> Result<Elem> {
    let base = match field.kind() {
        RingKind::Fractions(fractions, _) => {
            return Ok(jets.total_derivative(fractions, f.fraction(), i)?.into());
        }
        _ => field.base().expect("an extension has a base"),
    };
    // Each is taken as a polynomial in the generator: its derivative by the coefficients, and by that.
    let partials = |coefficients: &[Elem]| -> Result<[Elem; 2]> {
        let outer: Vec<_> =
            coefficients.iter().map(|c| total_derivative(jets, &base, c, i)).try_collect()?;
        let inner = (1..)
            .zip(coefficients.iter().skip(1))
            .map(|(k, c)| base.mul(&base.int(k), c))
            .collect_vec();
        Ok([field.at_generator(&outer), field.at_generator(&inner)])
    };
    let [outer, inner] = partials(&field.coordinates(f))?;
    if field.is_zero(&inner) {
        return Ok(outer);
    }
    let [top, bottom] = partials(&field.defining_polynomial().expect("an extension"))?;
    let slope = field
        .divide(&top, &bottom)
        .ok_or_else(|| Error::unsupported("a derivative in an inseparable extension"))?;
    Ok(field.sub(&outer, &field.mul(&inner, &slope)))
}
