//! The generators for an algebraic group. Every choice of method is made here.
//!
//! Polynomials lie in the ring of the action's space, which for a Laurent ring has variables for
//! the inverses.

use std::rc::Rc;
use std::sync::OnceLock;

use itertools::Itertools;

use super::derksen::hilbert_ideal;
use super::kemper::Certificate;
use super::search::GradedInvariants;
use super::shortcut::{Shortcut, Verdict};
use crate::arith::sorting::Ordered;
use crate::arith::{Integer, Ring};
use crate::control::{Cache, Control, Result, cached};
use crate::groebner::Ideal;
use crate::invariants::AffineAlgebra;
use crate::invariants::equations::{AlgebraicAction, Check, GroupKind, Solver, Structure};
use crate::invariants::field::localize;
use crate::invariants::graded::{Grading, stable_since};
use crate::invariants::presentation::{minimized, unlocalize};
use crate::invariants::recognize::Model;
use crate::invariants::reductive::programs::Request;
use crate::invariants::reductive::{Parameters, Weighted, Weyl};
use crate::invariants::ring::{Certainty, FreeModule, Method};
use crate::lattice::hilbert_basis;
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, MonomialOrder, monomial};

pub struct AlgebraicInvariants {
    pub(super) algebra: AffineAlgebra,
    pub(super) action: Rc<AlgebraicAction>,
    pub(super) grading: Grading,
    /// Whether it derives nothing from the group, since the guard has refused what it derived.
    pub(super) is_cautious: bool,
    solver: Cache<Solver>,
    /// What the weights give, if the equations show them.
    weights: Cache<Option<(Weyl, Weighted)>>,
    pub(super) model: Cache<Option<Model>>,
    pub(super) check: Check,
}

pub struct Found {
    pub polys: Vec<AnyPoly>,
    pub certainty: Certainty,
    pub free: Option<FreeModule>,
}

fn found(polys: Vec<AnyPoly>, certainty: Certainty) -> Result<Found> {
    Ok(Found { polys, certainty, free: None })
}

const DECLARED: &str = "the group is linearly reductive, as declared";

/// The finest grading by blocks of variables that a linear action preserves.
fn block_grading(action: &AlgebraicAction) -> Grading {
    let weights = action.polys().weights();
    match is_standard(action) {
        true => Grading::by_blocks(action.blocks()),
        false => Grading::total(weights),
    }
}

/// Whether the action is linear, on affine space with variables of degree 1.
pub fn is_standard(action: &AlgebraicAction) -> bool {
    action.space().generators().is_empty()
        && action.matrix().is_some()
        && action.polys().weights().iter().all(|&w| w == 1)
}

impl AlgebraicInvariants {
    /// On the action's own space.
    pub fn new(action: Rc<AlgebraicAction>, control: &Control) -> Result<Self> {
        let action = action.without_idle_factor(control)?.map_or(action, Rc::new);
        Ok(AlgebraicInvariants::on(AffineAlgebra::modulo(action.space().clone()), action, false))
    }

    /// Where the variables are units.
    pub fn with_inverses(action: &AlgebraicAction, control: &Control) -> Result<Self> {
        let algebra = AffineAlgebra::free(&action.polys().with_inverses(true));
        Ok(AlgebraicInvariants {
            algebra,
            ..AlgebraicInvariants::new(Rc::new(action.with_inverses(control)?), control)?
        })
    }

    pub(super) fn on(
        algebra: AffineAlgebra,
        action: Rc<AlgebraicAction>,
        is_cautious: bool,
    ) -> Self {
        let (solver, weights, model, check) = Default::default();
        AlgebraicInvariants {
            algebra,
            grading: block_grading(&action),
            action,
            is_cautious,
            solver,
            weights,
            model,
            check,
        }
    }

    pub fn action(&self) -> &Rc<AlgebraicAction> {
        &self.action
    }

    pub(super) fn solver(&self, control: &Control) -> Result<&Solver> {
        self.solver.get_or_compute(control, || match self.is_cautious {
            true => Solver::with(&self.action, Structure::plain(&self.action, control)?, control),
            false => Solver::new(&self.action, control),
        })
    }

    pub(super) fn weights(&self, control: &Control) -> Result<Option<&(Weyl, Weighted)>> {
        let find = || {
            let (action, structure) = (&*self.action, self.solver(control)?.structure());
            let is_suited = is_standard(action) && structure.is_group;
            let weyl = if is_suited { Weyl::new(action, structure, control)? } else { None };
            let Some(weyl) = weyl else { return Ok(None) };
            let weighted = weyl.weighted(action.polys(), action.blocks(), control)?;
            Ok(Some((weyl, weighted)))
        };
        Ok(self.weights.get_or_compute(control, find)?.as_ref())
    }

    /// What the weights give, in the given coordinates or in those of a recognized module.
    pub fn weighted(&self, control: &Control) -> Result<Option<&Weighted>> {
        if let Some(model) = self.hidden_module(control)? {
            return Ok((!model.is_unipotent).then_some(&model.weighted));
        }
        Ok(self.weights(control)?.map(|(_, weighted)| weighted))
    }

    /// Whether the space is affine space, and the invariants are graded by its degree.
    pub(super) fn is_graded_space(&self, control: &Control) -> Result<bool> {
        Ok(self.action.space().generators().is_empty() && self.solver(control)?.is_graded)
    }

    /// Whether the action is linear, and the equations show the group to be linearly reductive.
    pub(super) fn is_plainly_reductive(&self, control: &Control) -> Result<bool> {
        let structure = self.solver(control)?.structure();
        Ok(self.action.matrix().is_some()
            && (matches!(self.action.kind(), GroupKind::Torus(_))
                || structure.is_torus
                || structure.is_reductive(&self.action, control)?))
    }

    /// The same, where a declaration counts if it cannot be checked.
    pub(super) fn is_linearly_reductive(&self, control: &Control) -> Result<bool> {
        let is_checkable = self.action.polys().characteristic().is_zero()
            && !self.solver(control)?.structure().derivations.is_empty();
        let is_declared = *self.action.kind() == GroupKind::LinearlyReductive;
        Ok(is_declared && !is_checkable && self.action.matrix().is_some()
            || self.is_plainly_reductive(control)?)
    }

    /// Whether the invariants are restrictions of those of the whole space, as they are for a
    /// linearly reductive group on a variety that spans it.
    pub(super) fn is_restriction(&self, control: &Control) -> Result<bool> {
        let (space, n) = (self.action.space(), self.action.polys().variables());
        if space.generators().is_empty() || !self.is_linearly_reductive(control)? {
            return Ok(false);
        }
        // Only a basis in a degree order shows every linear equation.
        let grevlex = space.ring().with_order(MonomialOrder::grevlex(n));
        let equations = space.generators().iter().map(|f| grevlex.reorder(f)).collect();
        Ok(Ideal::new(&grevlex, equations)
            .easy_basis(control)?
            .iter()
            .all(|f| f.total_degree() > Some(1)))
    }

    /// All generators, or those up to `max_degree`.
    pub(super) fn find(
        &self,
        method: Method,
        max_degree: Option<u64>,
        control: &Control,
    ) -> Result<Found> {
        let (space, solver) = (self.action.space(), self.solver(control)?);
        let mut all = if method == Method::Default
            && max_degree.is_none()
            && let Some(weights) = self.torus_weights(control)?
        {
            self.of_torus(&weights, control)?
        } else if method == Method::Default
            && let Some(found) = self.by_recognition(max_degree, control)?
        {
            found
        } else if self.is_graded_space(control)? {
            self.by_degrees(method, max_degree, control)?
        } else if let Some(degree) = max_degree {
            if method != Method::Default {
                control.warn(&format!(
                    "Al := \"{method}\" is not used: here MaxDegree takes only linear algebra"
                ));
            }
            let basis = solver.invariants(0..=degree, control)?;
            found(minimized(space, &basis, control)?, Certainty::partial(degree))?
        } else if method != Method::Kemper && self.is_restriction(control)? {
            self.by_restriction(method, control)?
        } else {
            self.by_localization(control)?
        };
        if !solver.structure().is_group {
            all.certainty = all.certainty.given("the maps form a group");
        }
        Ok(all)
    }

    /// The weights, if the group acts as a diagonal torus.
    fn torus_weights(&self, control: &Control) -> Result<Option<Matrix<Integer>>> {
        if let GroupKind::Torus(weights) = self.action.kind() {
            return Ok(Some(weights.clone()));
        }
        let structure = self.solver(control)?.structure();
        Ok(structure.is_torus.then(|| {
            Matrix::from_rows(self.action.polys().variables(), structure.torus.clone())
                .map(|&w| w.into())
        }))
    }

    fn of_torus(&self, weights: &Matrix<Integer>, control: &Control) -> Result<Found> {
        let (space, ring) = (self.action.space(), self.action.polys());
        let monomial = |x: &Vec<_>| {
            ring.monomial(&x.iter().map(|&e| monomial::checked(i128::from(e))).collect_vec())
        };
        let basis = hilbert_basis(&weights.transpose(), control)?;
        let mut monomials =
            basis.iter().map(monomial).ordered_by_key(|f| ring.degree(f)).collect_vec();
        let argument = "They come from the Hilbert basis of the monomials of weight 0";
        if !space.generators().is_empty() {
            monomials = minimized(space, &monomials, control)?;
        } else if matches!(self.action.kind(), GroupKind::Torus(_)) {
            return found(monomials, Certainty::proved(argument));
        }
        found(monomials, Certainty::by_groebner_bases(argument, control))
    }

    fn by_restriction(&self, method: Method, control: &Control) -> Result<Found> {
        let (action, images) = (&self.action, self.action.polynomial_images()?);
        let ambient = Ideal::new(action.polys(), vec![]);
        let whole = Rc::new(AlgebraicAction::regular(
            &ambient,
            action.group(),
            &images,
            action.kind().clone(),
            control,
        )?);
        let whole =
            AlgebraicInvariants::on(AffineAlgebra::modulo(ambient), whole, self.is_cautious);
        let Found { polys, mut certainty, .. } = whole.find(method, None, control)?;
        if !self.is_plainly_reductive(control)? {
            certainty = certainty.given(DECLARED);
        }
        found(self.homogeneous(&polys, control)?, certainty)
    }

    fn by_localization(&self, control: &Control) -> Result<Found> {
        let (space, gradings) = (self.action.space(), &self.solver(control)?.structure().gradings);
        let localization = localize(&self.action, control)?;
        let mut denominator = localization.denominator;
        let generators =
            gradings.parts(&[localization.generators, vec![denominator.clone()]].concat());
        // If a power of the denominator takes a homogeneous invariant into a graded subalgebra, so
        // does that power of its first part.
        if let [first, _, ..] = &gradings.parts(std::slice::from_ref(&denominator))[..]
            && space.quotient_by(first, control)?.is_subset(space, control)?
        {
            denominator = first.clone();
        }
        let (all, _) = unlocalize(space, &generators, &denominator, None, control)?;
        let is_homogeneous = gradings.parts(&all).len() == all.len();
        let argument = "They generate by Kemper's method: a localization, and then unlocalizing";
        let generators = if is_homogeneous { all } else { self.homogeneous(&all, control)? };
        found(generators, Certainty::by_groebner_bases(argument, control))
    }

    /// Generators of the same ring, none redundant, that are homogeneous in each of its gradings.
    fn homogeneous(&self, generators: &[AnyPoly], control: &Control) -> Result<Vec<AnyPoly>> {
        let gradings = &self.solver(control)?.structure().gradings;
        minimized(self.action.space(), &gradings.parts(generators), control)
    }

    /// The search by degrees, with the first rule when to stop that applies.
    pub(super) fn by_degrees(
        &self,
        method: Method,
        max_degree: Option<u64>,
        control: &Control,
    ) -> Result<Found> {
        let (action, ring, solver) = (&*self.action, self.action.polys(), self.solver(control)?);
        let is_modular = !ring.characteristic().is_zero();
        let has_own_rule = matches!(method, Method::Kemper | Method::Derksen);
        let weights = if has_own_rule && is_modular { None } else { self.weights(control)? };
        let weyl = weights.map(|(weyl, _)| weyl.clone());
        let may_shorten = !has_own_rule && max_degree.is_none() && solver.structure().is_group;
        // Programs find where the generators end, and only those degrees are then written out.
        let request = Request { max_degree, declared: None, must_fit: true };
        if let Some((_, weighted)) = weights.filter(|_| may_shorten)
            && let Some(programs) =
                weighted.run(&request, control)?.filter(|own| own.certainty.is_complete())
        {
            let mut all = self.by_degrees(
                method,
                Some(programs.degrees().last().copied().unwrap_or(0)),
                control,
            )?;
            all.certainty = if control.is_proving() {
                programs.certainty
            } else {
                programs.certainty_of_list()
            };
            return Ok(all);
        }
        let mut parameters = match weights.filter(|_| may_shorten && !control.is_proving()) {
            Some(_) if !is_modular => Some(Parameters::new(ring, solver.structure(), control)),
            Some((_, weighted)) if ring.base().size().is_some() => weighted
                .series
                .closed(control)?
                .map(|series| Parameters::of_dimension(ring, series.pole_order(), control)),
            _ => None,
        };
        let mut uses_parameters = false;
        let mut shortcut = match may_shorten && (is_modular || parameters.is_none()) {
            true => Shortcut::new(action, solver.structure(), control)?,
            false => None,
        };
        let (certificate, mut free, mut tested) = (OnceLock::new(), None, None);
        let mut rule = |degree: u64, found: &[AnyPoly], mut weyl: Option<&mut Weyl>| {
            if max_degree.is_some() {
                return Ok(None);
            }
            match shortcut
                .as_mut()
                .map(|own| own.verdict(found, degree, weyl.as_deref_mut(), control))
                .transpose()?
            {
                Some(Verdict::Complete(module)) => {
                    (free, uses_parameters) = (Some(module), false);
                    return Ok(Some(0));
                }
                Some(Verdict::Early) => return Ok(None),
                Some(Verdict::Unknown) | None => {}
            }
            let last = found.last().and_then(|f| ring.degree(f)).filter(|_| !control.has_remark());
            let control =
                &last.map_or(control.clone(), |last| control.remarking(&stable_since(last as u64)));
            if let Some(parameters) = &mut parameters {
                free = parameters.find(weyl.expect("it was given"), found, degree, control)?;
                uses_parameters = true;
                return Ok(free.as_ref().map(|free| free.top));
            }
            if tested.replace(found.len()) == Some(found.len()) {
                return Ok(None);
            }
            let (certificate, _) = cached(&certificate, || self.certificate(method, control))?;
            certificate.bound(action.space(), &self.grading, found, control)
        };
        let mut source = GradedInvariants::new((ring, &self.grading), solver, weyl, &mut rule);
        source.bayer = (method == Method::Bayer).then_some(action);
        let polys = source.generators(max_degree.unwrap_or(u64::MAX), control)?;
        let certainty = match (max_degree, certificate.into_inner()) {
            (Some(degree), _) => Certainty::partial(degree),
            (_, Some((_, certainty))) if free.is_none() => certainty,
            _ if uses_parameters => Certainty::unless_random(
                "Every degree is spanned up to the bound from a system of parameters",
                if is_modular {
                    "That system was tested on four random subspaces, over a field of more than 2^12 elements"
                } else {
                    "That system was tested on two random subspaces, modulo random primes above 2^30"
                },
                control,
            ),
            _ => Certainty::by_groebner_bases(
                "They generate a polynomial ring or a hypersurface that is shown to be the whole ring",
                control,
            ),
        };
        Ok(Found { polys, certainty, free })
    }

    /// The proof by elimination.
    fn certificate(&self, method: Method, control: &Control) -> Result<(Certificate, Certainty)> {
        // Kemper's algorithm would not end on maps that form no group. And its sections are poor
        // where no torus is diagonal, as for the orthogonal groups, so Derksen's is faster there.
        let (ring, structure) = (self.action.polys(), self.solver(control)?.structure());
        let is_compact = structure.torus.is_empty() && !structure.derivations.is_empty();
        let prefers_derksen =
            method != Method::Kemper && is_compact && self.is_plainly_reductive(control)?;
        if method != Method::Derksen && !prefers_derksen && structure.is_group {
            let argument = "They generate by Kemper's test, with a localization from the extended Derksen ideal";
            return Ok((
                Certificate::new(self, control)?,
                Certainty::by_groebner_bases(argument, control),
            ));
        }
        let degree =
            hilbert_ideal(&self.action, control)?.iter().filter_map(|f| ring.degree(f)).max();
        let argument =
            "Every degree is spanned up to the last of the Hilbert ideal, by Derksen's algorithm";
        let mut certainty = Certainty::by_groebner_bases(argument, control);
        if structure.is_group && !self.is_plainly_reductive(control)? {
            certainty = certainty.given(DECLARED);
        }
        Ok((Certificate::Bound(degree.unwrap_or(0) as u64), certainty))
    }
}
