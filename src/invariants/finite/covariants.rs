//! The covariants of a finite group: the invariants of a module and of the dual of their type that
//! are linear in the second.
//!
//! They are spanned degree by degree, together with the invariants. Without the modular case their
//! generators end where the Hilbert ideal holds every polynomial. In it they end at the bound for
//! secondary invariants, since Symonds's resolution splits over the group [Sym11].

use std::cell::OnceCell;
use std::collections::BTreeMap;

use itertools::Itertools;

use super::candidates::Candidates;
use super::dimensions::restricted;
use super::eigenvalues::count_twisted;
use super::kernel::fixed_polynomials;
use super::modular::secondary_bound;
use super::molien::series_of_spectra;
use super::{FiniteGroup, FiniteInvariants, LinearAction};
use crate::arith::Integer;
use crate::arith::sorting::Ordered;
use crate::control::{Control, Error, Result};
use crate::group::{MatrixGroup, eigenvalue_exponents};
use crate::invariants::graded::{
    Evaluator, Grading, Outcome, RationalSeries, Search, Space, Subalgebra, degree_of,
    minimal_generators, until_lucky,
};
use crate::invariants::ring::{Certainty, Generators, InvariantRing, Method, Worker};
use crate::invariants::{AffineAlgebra, guard};
use crate::poly::{AnyPoly, AnyPolyRing, MonomialOrder, Reduction, monomial, shifted};
use crate::rep::finite::FiniteModule;

/// The worker of a ring whose generators are those of the covariants, and whose series counts them by
/// their degree in the module.
pub struct FiniteCovariants {
    base: FiniteInvariants,
    joint: LinearAction,
    algebra: AffineAlgebra,
    /// By the degrees in the module and in the dual of the type.
    grading: Grading,
    series: OnceCell<RationalSeries>,
}

impl FiniteCovariants {
    /// Both modules lie over the field of the polynomials, which are those of the first.
    pub fn new(
        module: &FiniteModule,
        kind: &FiniteModule,
        polys: &AnyPolyRing,
        control: &Control,
    ) -> Result<Self> {
        let action = |own: &FiniteModule, polys: &AnyPolyRing| {
            LinearAction::new(
                &FiniteGroup::Matrices(MatrixGroup::new(
                    &own.field,
                    own.dimension,
                    own.matrices.to_vec(),
                )?),
                polys,
            )
        };
        let (n, both) = (module.dimension, module.sum(&kind.dual(), control)?);
        let joint = action(
            &both,
            &AnyPolyRing::new(polys.base().clone(), MonomialOrder::lex(both.dimension)),
        )?;
        let grading = Grading::by_blocks(vec![(0..n).collect(), (n..both.dimension).collect()]);
        let (base, algebra) =
            (FiniteInvariants::new(action(module, polys)?)?, AffineAlgebra::free(joint.polys()));
        Ok(FiniteCovariants { base, joint, algebra, grading, series: OnceCell::new() })
    }

    pub fn is_modular(&self) -> Result<bool> {
        self.joint.is_modular()
    }

    /// By Molien's formula, unless the group is modular.
    fn known_series(&self, control: &Control) -> Result<Option<&RationalSeries>> {
        if self.series.get().is_none() && !self.is_modular()? {
            let (field, mut spectra) = (self.joint.field(), BTreeMap::new());
            for class in self.joint.perms()?.classes()? {
                let g = self.joint.substitution(&class.representative)?.matrix(field);
                let order = class.order.to_usize().filter(|&order| order < 1 << 24);
                let order =
                    order.ok_or_else(|| Error::limit("the order of an element is too large"))?;
                let parts =
                    self.grading.blocks().iter().map(|block| restricted(&g, block)).collect_vec();
                let exponents = eigenvalue_exponents(field, &parts, order, control)?;
                count_twisted(
                    &mut spectra,
                    (order, &class.size),
                    &exponents[0],
                    exponents[1].iter().map(|&a| ((order - a) % order, 1)),
                );
            }
            _ = self.series.set(series_of_spectra(&spectra, self.joint.order()?, control)?);
        }
        Ok(self.series.get())
    }

    /// A basis of the covariants of a degree, by linear algebra.
    fn kernel(&self, degree: u64, control: &Control) -> Result<Vec<AnyPoly>> {
        let count = monomial::count_of_degree(self.base.action().variables(), degree)
            * self.grading.blocks()[1].len() as f64;
        control.reserve(count * 256.0, "the space of covariants of this degree")?;
        fixed_polynomials(
            self.joint.polys(),
            self.joint.generators(),
            self.grading.monomials(&[degree, 1]).collect(),
            control,
        )
    }

    /// The dimensions of the first degrees, by linear algebra.
    fn counted(&self, length: u64, control: &Control) -> Result<Vec<Integer>> {
        (0..length).map(|degree| Ok(self.kernel(degree, control)?.len().into())).collect()
    }

    /// The regularity is at most 0 [Sym11], so the degree of the series is at most minus the depth.
    /// That is at least 2, or the number of variables, as for any kernel of a map of free modules.
    fn modular_series(&self, control: &Control) -> Result<RationalSeries> {
        let degrees = self.base.optimal_primaries(control)?.iter().map(degree_of).collect_vec();
        let last = degrees.iter().sum::<u64>() - degrees.len().min(2) as u64;
        let mut numerator = self.counted(last + 1, control)?;
        for &degree in &degrees {
            for k in (degree as usize..numerator.len()).rev() {
                numerator[k] = &numerator[k] - &numerator[k - degree as usize];
            }
        }
        Ok(RationalSeries::over(numerator, &degrees))
    }

    /// No generator has a higher degree in the module. `invariants` are all generators.
    fn bound(&self, invariants: &[AnyPoly], control: &Control) -> Result<u64> {
        match self.base.action().is_modular()? {
            true => Ok(secondary_bound(self.base.optimal_primaries(control)?)),
            false => Ok(self.base.hilbert_ideal_degree(invariants, control)? - 1),
        }
    }

    /// The generators up to a degree in the module, unless the points are unlucky.
    fn search(
        &self,
        invariants: &[AnyPoly],
        last: u64,
        attempt: usize,
        control: &Control,
    ) -> Result<Option<Vec<AnyPoly>>> {
        let (polys, mut rng) = (self.joint.polys(), control.rng_of_attempt("covariants", attempt));
        let large =
            self.joint.reductions(1, control)?.filter(|own| own.suits(invariants)).nth(attempt);
        let mut candidates =
            large.as_ref().map(|own| Candidates::new(&self.joint, &self.grading, own, control));
        let evaluator = Evaluator::new(
            polys,
            large.or_else(|| Reduction::random(polys.base(), &[], &mut rng)),
            rng,
        );
        let (series, total) =
            (self.known_series(control)?, Grading::total(self.base.action().polys().weights()));
        let kernel = std::cell::RefCell::new(None);
        let dimensions = |degree: u64| {
            let mut pieces = vec![(
                vec![degree - 1, 1],
                match series {
                    Some(series) => series.dimension(degree - 1),
                    None => kernel.borrow_mut().insert(self.kernel(degree - 1, control)?).len(),
                },
            )];
            if degree <= last {
                pieces.extend(
                    self.base
                        .dimensions(&total, degree, control)?
                        .into_iter()
                        .map(|(_, count)| (vec![degree, 0], count)),
                );
            }
            Ok(pieces)
        };
        let fill = |piece: &[u64], space: &mut Space| match (piece[1], &mut candidates) {
            (0, _) => space.fill(
                invariants
                    .iter()
                    .filter(|f| degree_of(f) == piece[0])
                    .map(|f| shifted(polys, f, 0)),
                control,
            ),
            (_, Some(candidates)) => candidates.fill(space, piece, None, control),
            _ => {
                let basis = kernel.take().map_or_else(|| self.kernel(piece[0], control), Ok)?;
                space.fill(basis.into_iter().ordered_by_key(AnyPoly::len), control)
            }
        };
        let mut search =
            Search::new(Subalgebra::new(self.grading.clone(), evaluator), Some(last + 1));
        search.subject = Some("invariants and covariants, counted with their type,");
        let outcome = search.run(&mut (dimensions, fill), last + 1, control)?;
        Ok((outcome != Outcome::Unlucky).then_some(search.found))
    }
}

impl Worker for FiniteCovariants {
    fn algebra(&self) -> &AffineAlgebra {
        &self.algebra
    }

    fn methods(&self) -> &'static [Method] {
        &[]
    }

    fn objection(&self, _: Method, _: &Control) -> Result<Option<String>> {
        Ok(None)
    }

    fn is_invariant(&self, f: &AnyPoly, _: &Control) -> Result<bool> {
        Ok(self.joint.is_invariant(f))
    }

    fn confirms(&self, polys: &[&AnyPoly], control: &Control) -> Result<bool> {
        guard::are_fixed_by_matrices(self.joint.polys(), self.joint.generators(), polys, control)
    }

    fn grading(&self, _: &Control) -> Result<Option<Grading>> {
        Ok(Some(self.grading.clone()))
    }

    fn of_degree(
        &self,
        degree: u64,
        _: Option<usize>,
        _: Method,
        control: &Control,
    ) -> Result<Vec<AnyPoly>> {
        degree.checked_sub(1).map_or(Ok(vec![]), |degree| self.kernel(degree, control))
    }

    fn generators(
        &self,
        _: Method,
        max_degree: Option<u64>,
        control: &Control,
    ) -> Result<Generators> {
        let (polys, limit) =
            (self.joint.polys(), max_degree.map_or(u64::MAX, |degree| degree.saturating_sub(1)));
        let (invariants, known) = self.base.generators(
            Method::Default,
            limit.max(1),
            &control.remarking("for the invariants"),
        )?;
        let invariants = invariants.iter().map(|f| AnyPoly::clone(f)).collect_vec();
        let bound =
            if known.is_complete() { Some(self.bound(&invariants, control)?) } else { None };
        let last = bound.map_or(limit, |bound| bound.min(limit));
        let mut found =
            until_lucky("covariants", |attempt| self.search(&invariants, last, attempt, control))?;
        if control.is_proving() {
            found = minimal_generators(polys, &found, Evaluator::exact(polys), control)?
                .into_iter()
                .map(|k| found[k].clone())
                .collect();
        }
        let linear =
            found.iter().filter(|f| self.grading.of(f)[1] == 1).map(|f| polys.normalize(f));
        let key = |f: &AnyPoly, g: &AnyPoly| {
            degree_of(f).cmp(&degree_of(g)).then(polys.order().cmp(g.monomial(0), f.monomial(0)))
        };
        let argument =
            format!("The covariants are spanned up to degree {last}, which no generator exceeds");
        let certainty = match bound == Some(last) {
            true => Certainty::unless_random(
                &argument,
                "That none is needless rests on ranks at random points",
                control,
            ),
            false => Certainty::partial(limit),
        };
        Ok(Generators::new(linear.ordered_by(key).collect(), certainty))
    }

    fn series(&self, _: &InvariantRing, control: &Control) -> Result<Option<RationalSeries>> {
        match self.known_series(control)? {
            Some(series) => Ok(Some(series.clone())),
            None => self.modular_series(control).map(Some),
        }
    }

    fn first_dimensions(&self, length: usize, control: &Control) -> Result<Option<Vec<Integer>>> {
        if !self.is_modular()? {
            return Ok(None);
        }
        self.counted(length as u64, control).map(Some)
    }
}
