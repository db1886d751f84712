//! Minimal generators where the characteristic divides the order of the group.
//!
//! Over primary invariants of degrees d, the secondary invariants have degree at most the sum of
//! the d - 1 [Sym11]. So spanning every degree up to there proves generation. In each piece the
//! rank is brought up to the dimension, which makes minimality certain too.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::FiniteInvariants;
use super::averaging::orbit_sums;
use super::fundamental::Found;
use super::sylow::through_easier_ring;
use crate::arith::Integer;
use crate::arith::sorting::Ordered;
use crate::control::{Control, Result, Rng};
use crate::invariants::graded::{
    Dimensions, Evaluator, Grading, Outcome, Samples, Search, Space, Subalgebra, degree_of,
    until_lucky,
};
use crate::invariants::ring::Certainty;
use crate::poly::{AnyPoly, Reduction, monomial};

/// With no more monomials in the degree of the bound, the search is quick as it stands.
const MAX_DIRECT_MONOMIALS: f64 = 500.0;

/// Symonds's bound on the degrees of the secondary invariants.
pub fn secondary_bound(primaries: &[AnyPoly]) -> u64 {
    primaries.iter().map(|f| degree_of(f) - 1).sum()
}

/// The rank of the ring over the primary invariants.
pub fn rank_over(ring: &FiniteInvariants, primaries: &[AnyPoly]) -> Result<Integer> {
    Ok(primaries.iter().map(|f| Integer::from(degree_of(f))).product::<Integer>()
        / ring.action().order()?)
}

/// The ring modulo one linear invariant, where that can be had, and otherwise the ring itself. An
/// invariant multiple of it is a multiple by an invariant, so the quotient embeds in the functions on
/// its hyperplane. Generators of the quotient are as good, and its pieces are several times smaller.
pub struct Section<'a> {
    ring: &'a FiniteInvariants,
    grading: &'a Grading,
    pub form: Option<AnyPoly>,
}

impl<'a> Section<'a> {
    /// With its evaluator, for use up to `max_degree`. The form is homogeneous in the grading.
    pub fn new(
        ring: &'a FiniteInvariants,
        grading: &'a Grading,
        form: Option<AnyPoly>,
        max_degree: u64,
        mut rng: Rng,
    ) -> (Self, Evaluator) {
        let polys = ring.action().polys();
        let field =
            polys.base().as_prime_field().filter(|&field| Samples::separate(field, max_degree));
        let form = form.filter(|_| field.is_some());
        let evaluator = match field.zip(form.as_ref()) {
            Some((field, form)) => Evaluator::on_hyperplane(polys, field, form, rng),
            None => Evaluator::new(polys, Reduction::random(polys.base(), &[], &mut rng), rng),
        };
        (Section { ring, grading, form }, evaluator)
    }

    /// The non-zero ones in a positive degree.
    pub fn dimensions(&self, degree: u64, control: &Control) -> Result<Dimensions> {
        let mut pieces =
            BTreeMap::from_iter(self.ring.dimensions(self.grading, degree, control)?);
        if let Some(form) = &self.form {
            let shift = self.grading.of(form);
            for (lower, dimension) in self.ring.dimensions(self.grading, degree - 1, control)? {
                let piece = lower.iter().zip(&shift).map(|(a, b)| a + b).collect_vec();
                *pieces.get_mut(&piece).expect("it holds the multiples") -= dimension;
            }
        }
        Ok(pieces.into_iter().filter(|piece| piece.1 > 0).collect())
    }
}

pub fn modular_generators(
    ring: &FiniteInvariants,
    max_degree: u64,
    control: &Control,
) -> Result<Found> {
    let (action, grading) = (ring.action(), ring.grading());
    let is_costly = |degree: u64| {
        degree <= max_degree
            && !action.is_monomial()
            && monomial::count_of_degree(action.variables(), degree) > MAX_DIRECT_MONOMIALS
    };
    // The bound is seldom below the order of an element, and primary invariants can be costly too.
    let is_steep =
        action.perms()?.generators().iter().filter_map(|g| g.order().to_u64()).any(is_costly);
    if is_steep && let Some(found) = through_easier_ring(action, max_degree, control)? {
        return Ok(found);
    }
    let mut bound = None;
    if max_degree > 2 * action.variables() as u64 {
        let primaries = ring.optimal_primaries(control)?;
        if rank_over(ring, primaries)?.is_one() {
            let argument = "The ring is integral over them, and has the same field of fractions";
            return Ok((primaries.to_vec(), Certainty::proved(argument)));
        }
        bound = Some(primaries.iter().map(degree_of).fold(secondary_bound(primaries), u64::max));
    }
    if !is_steep
        && bound.is_some_and(is_costly)
        && let Some(found) = through_easier_ring(action, max_degree, control)?
    {
        return Ok(found);
    }
    let last = bound.map_or(max_degree, |bound| bound.min(max_degree));
    let linear = ring.of_degree(1, None, control)?.into_iter().next();
    let fill = |piece: &[u64], space: &mut Space| {
        if action.is_monomial() {
            let sums = orbit_sums(action.polys(), action.generators(), grading.monomials(piece));
            return space.fill(sums.map(|(_, sum)| sum), control);
        }
        space
            .fill(ring.kernel(piece, control)?.iter().ordered_by_key(|f| f.len()).cloned(), control)
    };
    until_lucky("generators", |attempt| {
        let rng = control.rng_of_attempt("samples", attempt);
        let (section, evaluator) = Section::new(ring, grading, linear.clone(), last, rng);
        let mut search = Search::new(Subalgebra::new(grading.clone(), evaluator), bound);
        let dimensions = |degree| section.dimensions(degree, control);
        let certainty = match search.run(&mut (dimensions, fill), last, control)? {
            Outcome::Unlucky => return Ok(None),
            Outcome::CutOff => Certainty::partial(last),
            Outcome::Complete => {
                Certainty::proved(&format!("Every degree is spanned up to Symonds's bound, {last}"))
            }
        };
        Ok(Some((section.form.iter().cloned().chain(search.found).collect(), certainty)))
    })
}
