//! The invariant ring of an algebraic group. Every choice of method is made here.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::OnceLock;

use itertools::Itertools;

use super::bayer::bayer_invariants;
use super::derksen::hilbert_ideal;
use super::kemper::Certificate;
use super::search::Search;
use super::shortcut::{Shortcut, Verdict};
use crate::arith::{Integer, Ring};
use crate::control::{Control, Error, Result, cached};
use crate::groebner::{HilbertNumerator, Ideal};
use crate::invariants::equations::{AlgebraicAction, GroupKind, Solver, derive};
use crate::invariants::field::localize;
use crate::invariants::finite::Goal;
use crate::invariants::graded::{Grading, RationalSeries, minimal_relations};
use crate::invariants::presentation::{Presentation, minimized, unlocalize};
use crate::invariants::reductive::{Parameters, Weyl};
use crate::invariants::{InvariantAlgebra, check_method};
use crate::lattice::hilbert_basis;
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyPolyRing, monomial};

pub struct AlgebraicInvariants {
    action: Rc<AlgebraicAction>,
    grading: Grading,
    solver: OnceLock<Solver>,
    /// Only ever on a complete set.
    fundamental: OnceCell<Presentation>,
    /// If the proof gave it. With the top degree of the secondary invariants, or that of the one relation.
    series: OnceCell<(RationalSeries, u64)>,
}

/// The finest grading by blocks of variables that a linear action preserves.
fn block_grading(action: &AlgebraicAction) -> Grading {
    let weights = action.polys().weights();
    match action.matrix().is_some() && weights.iter().all(|&w| w == 1) {
        true => Grading::by_blocks(action.blocks()),
        false => Grading::total(weights),
    }
}

impl AlgebraicInvariants {
    pub fn new(action: Rc<AlgebraicAction>) -> Result<Self> {
        action.polynomial_images()?;
        let (solver, fundamental, series) = Default::default();
        Ok(AlgebraicInvariants {
            grading: block_grading(&action),
            action,
            solver,
            fundamental,
            series,
        })
    }

    pub fn action(&self) -> &AlgebraicAction {
        &self.action
    }

    pub(super) fn grading(&self) -> &Grading {
        &self.grading
    }

    fn solver(&self, control: &Control) -> Result<&Solver> {
        cached(&self.solver, || Solver::new(&self.action, control))
    }

    /// Whether the space is affine space, and the invariants are graded by its degree.
    fn is_graded(&self, control: &Control) -> Result<bool> {
        Ok(self.action.space().generators().is_empty() && self.solver(control)?.is_graded)
    }

    /// Whether the action is linear, and the group is known to be linearly reductive.
    fn is_linearly_reductive(&self, control: &Control) -> Result<bool> {
        let is_declared =
            matches!(self.action.kind(), GroupKind::LinearlyReductive | GroupKind::Torus(_));
        let structure = self.solver(control)?.structure();
        let is_checkable =
            self.action.polys().characteristic().is_zero() && !structure.derivations.is_empty();
        Ok(self.action.matrix().is_some()
            && (is_declared && !is_checkable
                || structure.is_torus
                || structure.is_reductive(&self.action, control)?))
    }

    fn need_linear_reductivity(&self, control: &Control) -> Result<()> {
        if self.is_graded(control)? && self.is_linearly_reductive(control)? {
            return Ok(());
        }
        Err(Error::invalid(
            "Derksen's algorithm needs a linearly reductive group that acts linearly on affine space; in positive characteristic, declare it with LinearlyReductive",
        ))
    }

    /// Minimal generators of the ideal that the invariants without constant term generate.
    pub fn hilbert_ideal(&self, method: &str, control: &Control) -> Result<Vec<AnyPoly>> {
        check_method(method, &["Derksen"])?;
        if method == "Derksen" {
            self.need_linear_reductivity(control)?;
            return hilbert_ideal(&self.action, control);
        }
        let generators = self.fundamental(Goal::default(), method, control)?;
        match self.is_graded(control)? && self.is_linearly_reductive(control)? {
            true => Ok(generators),
            false => Ideal::new(self.action.polys(), generators).minimal_generators(control),
        }
    }

    /// The generators, and whether they are all.
    fn generators(
        &self,
        goal: Goal,
        method: &str,
        control: &Control,
    ) -> Result<(Vec<AnyPoly>, bool)> {
        let (action, space, ring) = (&*self.action, self.action.space(), self.action.polys());
        if method == "Default"
            && goal.max_degree.is_none()
            && let Some(weights) = self.torus_weights(control)?
        {
            let basis = hilbert_basis(&weights.transpose(), control)?;
            let monomials = basis
                .iter()
                .map(|x| {
                    ring.monomial(&x.iter().map(|&e| monomial::checked(e.into())).collect_vec())
                })
                .collect_vec();
            let monomials = monomials.into_iter().sorted_by_key(|f| ring.degree(f)).collect_vec();
            return Ok((
                if space.generators().is_empty() {
                    monomials
                } else {
                    minimized(space, &monomials, control)?
                },
                true,
            ));
        }
        if method == "Derksen" && space.generators().is_empty() {
            self.need_linear_reductivity(control)?;
        }
        if self.is_graded(control)? {
            return self.graded_generators(goal, method, control);
        }
        if let Some(degree) = goal.max_degree {
            return Ok((
                minimized(space, &self.solver(control)?.invariants(0..=degree, control)?, control)?,
                false,
            ));
        }
        // The invariants of a linearly reductive group restrict onto those of a stable subvariety
        // that spans the space.
        let spans = !space.generators().is_empty()
            && space.easy_basis(control)?.iter().all(|f| f.total_degree() > Some(1));
        if method != "Kemper" && spans && self.is_linearly_reductive(control)? {
            let whole = AlgebraicAction::regular(
                &Ideal::new(ring, vec![]),
                action.group(),
                &action.polynomial_images()?,
                action.kind().clone(),
                control,
            )?;
            let generators =
                AlgebraicInvariants::new(Rc::new(whole))?.fundamental(goal, method, control)?;
            return Ok((minimized(space, &generators, control)?, true));
        }
        if method == "Derksen" {
            self.need_linear_reductivity(control)?;
        }
        let localization = localize(action, control)?;
        let generators =
            [&localization.generators[..], std::slice::from_ref(&localization.denominator)]
                .concat();
        unlocalize(space, &generators, &localization.denominator, None, control)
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

    fn graded_generators(
        &self,
        goal: Goal,
        method: &str,
        control: &Control,
    ) -> Result<(Vec<AnyPoly>, bool)> {
        let (action, ring, solver) = (&*self.action, self.action.polys(), self.solver(control)?);
        let is_linear = action.matrix().is_some() && ring.weights().iter().all(|&w| w == 1);
        let (is_default, is_modular) = (method == "Default", !ring.characteristic().is_zero());
        let weyl = match is_linear && (is_default || !is_modular) {
            true => Weyl::new(action, solver.structure(), control)?,
            false => None,
        };
        let uses_parameters = weyl.is_some() && is_default && !is_modular && !goal.proof;
        let mut search =
            Search { ring, solver, grading: &self.grading, weyl, max_degree: goal.max_degree };
        if goal.max_degree.is_some() {
            return search.run(|_, _, _| Ok(None), control);
        }
        if uses_parameters {
            let mut parameters = Parameters::new(ring, solver.structure(), control);
            let bound = |degree: u64, generators: &[AnyPoly], weyl: Option<&mut Weyl>| {
                let found =
                    parameters.find(weyl.expect("it was given"), generators, degree, control)?;
                Ok(found.map(|found| self.series.get_or_init(|| found).1))
            };
            return search.run(bound, control);
        }
        let mut shortcut = match is_default && solver.structure().is_group {
            true => Shortcut::new(action, solver.structure(), control)?,
            false => None,
        };
        let (certificate, mut tested) = (OnceLock::new(), None);
        let bound = |degree: u64, generators: &[AnyPoly], weyl: Option<&mut Weyl>| {
            let verdict =
                shortcut.as_mut().map(|own| own.verdict(generators, degree, weyl, control));
            match verdict.transpose()? {
                Some(Verdict::Complete(series, relation)) => {
                    // Relations that come from the series are lifted, in characteristic 0.
                    if is_modular || !goal.proof {
                        self.series.get_or_init(|| (series, relation));
                    }
                    return Ok(Some(0));
                }
                Some(Verdict::Early) => return Ok(None),
                Some(Verdict::Unknown) | None => {}
            }
            if tested.replace(generators.len()) == Some(generators.len()) {
                return Ok(None);
            }
            let certificate = cached(&certificate, || self.certificate(method, control))?;
            certificate.bound(action.space(), &self.grading, generators, control)
        };
        search.run(bound, control)
    }

    /// The proof by elimination.
    fn certificate(&self, method: &str, control: &Control) -> Result<Certificate> {
        // Kemper's algorithm would not end on maps that form no group. And its sections are poor
        // where no torus is diagonal, as for the orthogonal groups, so Derksen's is faster there.
        let (ring, structure) = (self.action.polys(), self.solver(control)?.structure());
        let is_compact = structure.torus.is_empty() && !structure.derivations.is_empty();
        let prefers_derksen =
            method == "Default" && is_compact && self.is_linearly_reductive(control)?;
        if method != "Derksen" && !prefers_derksen && structure.is_group {
            return Certificate::new(self, control);
        }
        let generators = hilbert_ideal(&self.action, control)?;
        let degree = generators.iter().filter_map(|f| ring.degree(f)).max();
        Ok(Certificate::Bound(degree.unwrap_or(0) as u64))
    }

    fn presentation(&self) -> &Presentation {
        self.fundamental.get().expect("the fundamental invariants have been computed")
    }
}

impl InvariantAlgebra for AlgebraicInvariants {
    fn is_invariant(&self, f: &AnyPoly, control: &Control) -> Result<bool> {
        let (ring, solver) = (self.action.polys(), self.solver(control)?);
        let weight = |row: &Vec<i64>, m: &[i32]| {
            row.iter().zip(m).map(|(&w, &e)| i128::from(w) * i128::from(e)).sum::<i128>()
        };
        let moved =
            solver.structure().derivations.iter().map(|derivation| derive(ring, derivation, f));
        let heavy = solver.structure().torus.iter().map(|row| f.filter(|m| weight(row, m) != 0));
        Ok(self.action.space().contains_all(&moved.chain(heavy).collect_vec(), control)?
            && solver.is_fixed_by_subvarieties(f, control)?)
    }

    fn of_degree(&self, degree: u64, method: &str, control: &Control) -> Result<Vec<AnyPoly>> {
        check_method(method, &["Bayer"])?;
        if method == "Bayer" {
            return bayer_invariants(&self.action, degree, control);
        }
        let solver = self.solver(control)?;
        solver.invariants(if solver.is_graded { degree } else { 0 }..=degree, control)
    }

    fn fundamental(&self, goal: Goal, method: &str, control: &Control) -> Result<Vec<AnyPoly>> {
        check_method(method, &["Kemper", "Derksen"])?;
        let ring = self.action.polys();
        if let Some(known) = self.fundamental.get().filter(|_| !goal.proof) {
            let is_wanted =
                |f: &&AnyPoly| goal.max_degree.is_none_or(|d| ring.degree(f) <= Some(d as i64));
            if goal.max_degree.is_none() || self.is_graded(control)? {
                return Ok(known.generators().iter().filter(is_wanted).cloned().collect());
            }
        }
        let (generators, is_complete) = self.generators(goal, method, control)?;
        if is_complete {
            self.fundamental.get_or_init(|| {
                Presentation::graded_by(self.action.space(), generators.clone(), &self.grading)
            });
        }
        Ok(generators)
    }

    fn rewrite(&self, f: &AnyPoly, names: &AnyPolyRing, control: &Control) -> Result<AnyPoly> {
        let written = self
            .presentation()
            .express(f, control)?
            .ok_or_else(|| Error::internal("an invariant is not generated"))?;
        Ok(names.reorder(&written))
    }

    fn relations(&self, names: &AnyPolyRing, control: &Control) -> Result<Vec<AnyPoly>> {
        let (presentation, own) = (self.presentation(), self.presentation().names());
        let relations = match self.series.get() {
            // The ring is free over the parameters, so its multiplication table gives all relations.
            Some((series, top)) => {
                let numerator = series
                    .numerator_over(&own.weights().iter().map(|&w| w.into()).collect_vec())
                    .unwrap_or_default();
                let terms = (0..).zip(&numerator).filter(|(_, c)| !c.is_zero()).collect_vec();
                let is_series = |found: &HilbertNumerator| found.terms().collect_vec() == terms;
                let bound = 2 * top
                    + series.denominator.len() as u64
                    + u64::from(own.weights().last().copied().unwrap_or(0));
                let generators = (presentation.generators(), own);
                minimal_relations(
                    (self.action.polys(), &self.grading),
                    generators,
                    (|d| series.dimension(d), is_series),
                    bound,
                    control,
                )?
            }
            None => presentation.relations(control)?,
        };
        Ok(relations.iter().map(|f| names.reorder(f)).collect())
    }

    fn hilbert_series(&self, control: &Control) -> Result<RationalSeries> {
        if !self.solver(control)?.is_graded {
            return Err(Error::invalid(
                "the invariant ring is not graded, so it has no Hilbert series",
            ));
        }
        self.fundamental(Goal::default(), "Default", control)?;
        if let Some((series, _)) = self.series.get() {
            return Ok(series.clone());
        }
        let names = self.presentation().names();
        let leads =
            Ideal::new(names, self.relations(names, control)?).easy_leading_ideal(control)?;
        let mut numerator = Vec::new();
        for (degree, c) in leads.hilbert_numerator(names.weights()).terms() {
            numerator.resize(degree as usize, Integer::ZERO);
            numerator.push(c.clone());
        }
        Ok(RationalSeries::over(
            numerator,
            &names.weights().iter().map(|&w| w.into()).collect_vec(),
        ))
    }
}
