//! Extended Derksen ideals, which are orbit-section ideals. The choice of method is made here.

use super::basis::Basis;
use super::frame::{Frame, Goal};
use super::interpolate::{by_interpolation, may_interpolate};
use super::motion::{Motion, is_plainly_prime};
use super::section::find_section;
use crate::arith::Ring;
use crate::control::{Control, Error, Result};
use crate::invariants::equations::{AlgebraicAction, Sampler, may_sample};
use crate::poly::{AnyPoly, Fraction};

/// An elimination gets so much work, a fraction of a second, before interpolation is tried.
const ELIMINATION_WORK: i64 = 1 << 22;

/// The ideal of the points of the generic orbit that satisfy the equations, unless there are none.
pub fn orbit_section(
    motion: &Motion,
    section: &[AnyPoly],
    control: &Control,
) -> Result<Option<Basis>> {
    let is_sampled = may_sample(motion.polys().base(), control);
    if is_sampled
        && !section.is_empty()
        && let Some(frame) = Frame::solve(motion, section, Goal::Point, control)?
        && let Some(basis) = frame.basis()?
    {
        return Ok(Some(basis));
    }
    if is_sampled && is_seen_to_miss(motion, section, control)? {
        return Ok(None);
    }
    let eliminate = |control: &Control| {
        Ok(Basis::by_elimination(motion, section, control)?.map(|(basis, _)| basis))
    };
    if is_sampled && may_interpolate(motion) {
        if let Some(result) = control.within(ELIMINATION_WORK, eliminate)? {
            return Ok(result);
        }
        if let Some(basis) = by_interpolation(motion, section, control)? {
            return Ok(Some(basis));
        }
    }
    eliminate(control)
}

/// In characteristic 0, a dominant map of irreducible varieties is onto on generic tangent spaces.
/// This spares a mistaken section an elimination that may never end.
fn is_seen_to_miss(motion: &Motion, section: &[AnyPoly], control: &Control) -> Result<bool> {
    let (m, n) = motion.sizes();
    if !motion.polys().characteristic().is_zero()
        || motion.is_on_variety()
        || !motion.is_connected(control)?
        || !is_plainly_prime(&motion.space.with(section.to_vec()), control)?
    {
        return Ok(false);
    }
    for purpose in ["first tangents", "second tangents"] {
        let variety = motion.space.with(section.to_vec());
        let Some((mut sampler, _)) = Sampler::on(&variety, 30, purpose, control)? else {
            return Ok(false);
        };
        let witness = sampler.witness(motion, &[], section, &[], m + n)?;
        if witness.is_none_or(|w| w.tangents.rows() == n) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// A section and its ideal. Over a small field there may be too few values to fix, and then the
/// ideal is not zero-dimensional.
pub fn automatic_section(motion: &Motion, control: &Control) -> Result<(Vec<AnyPoly>, Basis)> {
    let mut section = match Sampler::on(&motion.space, 12, "section", control)? {
        Some((mut sampler, _)) => find_section(motion, &mut sampler)?,
        None => vec![],
    };
    loop {
        if let Some(basis) = orbit_section(motion, &section, control)? {
            return Ok((section, basis));
        }
        section.pop().ok_or_else(|| {
            Error::invalid("the generic point has no orbit: the ideal of the space must be prime")
        })?;
    }
}

/// The distinct coefficients, but for constants, of the reduced basis of a tamely extended Derksen
/// ideal: steps 1 to 7 of Kemper's Algorithm 5.5. His Theorem 1.4 holds for them.
pub fn derksen_coefficients(action: &AlgebraicAction, control: &Control) -> Result<Vec<Fraction>> {
    Ok(automatic_section(&Motion::of(action), control)?.1.coefficients())
}
