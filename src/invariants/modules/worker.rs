//! A module of a named group as the worker of an invariant ring.
//!
//! In characteristic 0 it works from the weights. The equations of the group are written only for a
//! method that needs them, and in positive characteristic.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::{Arc, OnceLock};

use itertools::Itertools;

use super::highest;
use crate::arith::{Integer, Ring};
use crate::control::{Control, Error, Result, cached};
use crate::groebner::Ideal;
use crate::invariants::AffineAlgebra;
use crate::invariants::algebraic::AlgebraicInvariants;
use crate::invariants::equations::{AlgebraicAction, GroupKind, derive};
use crate::invariants::graded::{
    Evaluator, Grading, RationalSeries, basis_from_generators, lifted_echelon_basis, until_lucky,
};
use crate::invariants::guard::{self, Orbit};
use crate::invariants::program::Program;
use crate::invariants::reductive::Weighted;
use crate::invariants::reductive::programs::ProgramSearch;
use crate::invariants::reductive::series::WeightSeries;
use crate::invariants::ring::{
    Certainty, FreeModule, Generators, InvariantRing, Method, Scope, Worker,
};
use crate::linalg::SparseMatrix;
use crate::poly::{AnyPoly, AnyPolyRing, Elem, Reduction};
use crate::rep::{Equations, Module, Representation};

pub(super) enum Subject {
    Invariants,
    /// The invariants that are linear in the summands after those of another module.
    Linear(Rc<ModuleInvariants>),
    HighestWeights,
}

pub struct ModuleInvariants {
    pub module: Module,
    pub(super) subject: Subject,
    algebra: AffineAlgebra,
    representation: OnceLock<Arc<Representation>>,
    weighted: OnceCell<Weighted>,
    written: OnceLock<Equations>,
    equations: OnceCell<Rc<AlgebraicInvariants>>,
    /// The matrices of elements that generate a dense subgroup.
    elements: OnceLock<Vec<SparseMatrix<Elem>>>,
}

impl ModuleInvariants {
    pub(super) fn of(module: &Module, polys: &AnyPolyRing, subject: Subject) -> Rc<Self> {
        let (representation, weighted, written, equations, elements) = Default::default();
        let (module, algebra) = (module.clone(), AffineAlgebra::free(polys));
        Rc::new(ModuleInvariants {
            module,
            subject,
            algebra,
            representation,
            weighted,
            written,
            equations,
            elements,
        })
    }

    /// The polynomials have a variable of degree 1 for each basis vector.
    pub fn new(module: &Module, polys: &AnyPolyRing) -> Rc<Self> {
        ModuleInvariants::of(module, polys, Subject::Invariants)
    }

    pub fn ring(self: &Rc<Self>, method: &str, control: &Control) -> Result<InvariantRing> {
        match self.is_modular() {
            true => InvariantRing::new(self.equations(control)?.clone(), method),
            false => InvariantRing::new(self.clone(), method),
        }
    }

    pub(super) fn polys(&self) -> &AnyPolyRing {
        self.algebra.polys()
    }

    pub(super) fn is_modular(&self) -> bool {
        !self.polys().characteristic().is_zero()
    }

    pub fn is_of_invariants(&self) -> bool {
        matches!(self.subject, Subject::Invariants)
    }

    /// The dimension of the fixed space of the module.
    pub fn count_linear(self: &Rc<Self>, control: &Control) -> Result<usize> {
        let ring = self.ring("Default", control)?;
        match self.is_modular() {
            true => Ok(ring.of_degree(1, None, "Default", control)?.len()),
            false => Ok(ring.first_dimensions(2, control)?[1].to_usize().unwrap_or(0)),
        }
    }

    /// The equations of the group, always in the same ring.
    pub fn written(&self, control: &Control) -> Result<&Equations> {
        cached(&self.written, || self.module.equations(control))
    }

    pub fn equations(&self, control: &Control) -> Result<&Rc<AlgebraicInvariants>> {
        if let Subject::HighestWeights = self.subject {
            return Err(Error::unsupported("writing equations for a ring of covariants"));
        }
        if self.equations.get().is_none() {
            let own = self.written(control)?;
            let ring = own.ring.polys().expect("a polynomial ring");
            let group = Ideal::new(ring, own.equations.iter().map(|f| f.poly().clone()).collect());
            let matrix = own.matrix.map(|f| f.poly().clone());
            let action = AlgebraicAction::linear(
                self.polys(),
                &group,
                &matrix,
                GroupKind::General,
                control,
            )?;
            _ = self.equations.set(Rc::new(AlgebraicInvariants::new(Rc::new(action), control)?));
        }
        Ok(self.equations.get().expect("it was just set"))
    }

    pub(super) fn representation(&self, control: &Control) -> Result<&Arc<Representation>> {
        cached(&self.representation, || {
            Representation::of_module(&self.module, control).map(Arc::new)
        })
    }

    pub(super) fn weighted(&self, control: &Control) -> Result<&Weighted> {
        if let Some(known) = self.weighted.get() {
            return Ok(known);
        }
        let (own, polys) = (self.representation(control)?, self.polys());
        let series = |cosets, is_module| WeightSeries::new(&own.modules, cosets, is_module);
        let weighted = match &self.subject {
            Subject::Invariants => {
                Weighted::new(series(own.cosets.clone(), false), Some(own.clone()), polys)
            }
            Subject::Linear(base) => {
                let first = base.module.summands().len();
                let groups = (0..first)
                    .map(|k| vec![k])
                    .chain([(first..own.summands.len()).collect()])
                    .collect_vec();
                let cosets = own.cosets.iter().map(|coset| coset.regrouped(&groups)).collect();
                let (base, own, ring) = (base.clone(), own.clone(), polys.clone());
                Weighted::new(series(cosets, true), None, polys).with_search(Box::new(
                    move |control| {
                        let base = base
                            .weighted(control)?
                            .search(control)?
                            .expect("a module has a search");
                        ProgramSearch::of_covariants(&own, &ring, base.clone(), control)
                    },
                ))
            }
            Subject::HighestWeights => {
                let (weighted, own, ring) = (
                    Weighted::new(series(own.cosets.clone(), false), None, polys),
                    own.clone(),
                    polys.clone(),
                );
                weighted.with_search(Box::new(move |control| {
                    let copy = own.clone();
                    ProgramSearch::of_highest_weights(
                        &own,
                        &ring,
                        Box::new(move |control| highest::last_degree(&copy, control)),
                        control,
                    )
                }))
            }
        };
        Ok(self.weighted.get_or_init(|| weighted))
    }

    fn elements(&self, control: &Control) -> Result<&Vec<SparseMatrix<Elem>>> {
        let field = self.polys().base();
        cached(&self.elements, || match self.subject {
            Subject::HighestWeights => {
                Ok(self.module.raising(field, control)?.iter().map(|e| e.exp(field)).collect())
            }
            _ => self.module.generators(control),
        })
    }

    /// The generators up to a degree, written out.
    fn expanded(&self, max_degree: Option<u64>, control: &Control) -> Result<Generators> {
        let found = self.weighted(control)?.programs(
            Scope { max_degree, declared: None },
            true,
            control,
        )?;
        let (programs, certainty) = found.expect("a module has a search");
        Ok(Generators::shared(
            programs.iter().map(|f| f.expand(control).cloned()).try_collect()?,
            certainty,
        ))
    }

    fn blocks(&self) -> Grading {
        let mut start = 0;
        let block = |summand: &Module| {
            start += summand.dimension();
            (start - summand.dimension()..start).collect_vec()
        };
        Grading::by_blocks(
            self.module.summands().iter().filter(|own| own.dimension() > 0).map(block).collect(),
        )
    }
}

impl Worker for ModuleInvariants {
    fn algebra(&self) -> &AffineAlgebra {
        &self.algebra
    }

    fn methods(&self) -> &'static [Method] {
        if self.is_of_invariants() {
            &[Method::Kemper, Method::Derksen, Method::Bayer]
        } else {
            &[]
        }
    }

    fn objection(&self, method: Method, control: &Control) -> Result<Option<String>> {
        if method == Method::Default {
            return Ok(None);
        }
        self.equations(control)?.objection(method, control)
    }

    fn is_invariant(&self, f: &AnyPoly, control: &Control) -> Result<bool> {
        let (ring, module) = (self.polys(), &self.module);
        let forms = |matrix: &SparseMatrix<Elem>| {
            let form = |row: &Vec<(u32, Elem)>| {
                ring.sum(row.iter().map(|(j, c)| ring.scale(&ring.variable(*j as usize), c)))
            };
            matrix.rows.iter().map(form).collect_vec()
        };
        let derivations = match self.subject {
            Subject::HighestWeights => module.raising(ring.base(), control)?,
            _ => module.derivations(control)?,
        };
        Ok(derivations.iter().all(|x| derive(ring, &forms(x), f).is_zero())
            && module
                .component_generators(control)?
                .iter()
                .all(|g| ring.substitute(f, &forms(g)) == *f))
    }

    fn confirms(&self, polys: &[&AnyPoly], control: &Control) -> Result<bool> {
        for attempt in 0..guard::ATTEMPTS {
            if let Some(Orbit { map, points }) = self.orbit(attempt, control)?
                && let Some(verdict) = guard::are_constant_on(&points, polys, &map, control)?
            {
                return Ok(verdict);
            }
        }
        polys
            .iter()
            .map(|f| self.is_invariant(f, control))
            .process_results(|mut all| all.all(|is| is))
    }

    fn orbit(&self, attempt: usize, control: &Control) -> Result<Option<Orbit>> {
        Ok(Orbit::under(
            self.polys(),
            self.elements(control)?,
            &mut control.rng_of_attempt("guard", attempt),
        ))
    }

    fn grading(&self, _: &Control) -> Result<Option<Grading>> {
        Ok(Some(self.blocks()))
    }

    fn is_direct_summand(&self, _: &Control) -> Result<bool> {
        Ok(self.is_of_invariants())
    }

    fn of_degree(
        &self,
        degree: u64,
        wanted: Option<usize>,
        method: Method,
        control: &Control,
    ) -> Result<Vec<AnyPoly>> {
        if method == Method::Bayer {
            return self.equations(control)?.of_degree(degree, wanted, method, control);
        }
        let (ring, length) =
            (self.polys(), usize::try_from(degree).unwrap_or(usize::MAX).saturating_add(1));
        let dimension = self
            .first_dimensions(length, control)?
            .and_then(|mut all| all.pop())
            .unwrap_or_default();
        if dimension.is_zero() || degree == 0 {
            return Ok(vec![ring.one(); usize::from(degree == 0)]);
        }
        let generators = self.expanded(Some(degree), &control.without_proof())?.polys;
        let generators = generators.iter().map(|f| AnyPoly::clone(f)).collect_vec();
        let terms = generators
            .iter()
            .map(|f| (f.len() as f64).powf(degree as f64 / ring.degree(f).unwrap_or(1) as f64))
            .fold(1.0, f64::max);
        let terms = terms.min(
            crate::poly::monomial::count_of_degree(ring.variables(), degree)
                / (degree * degree) as f64,
        );
        control.reserve(
            dimension.to_f64() * terms.max(1.0) * (64 + 4 * ring.variables()) as f64,
            "the basis of that degree",
        )?;
        until_lucky("invariants", |attempt| {
            let mut rng = control.rng_of_attempt("basis", attempt);
            let evaluator =
                Evaluator::new(ring, Reduction::random(ring.base(), &generators, &mut rng), rng);
            let basis =
                basis_from_generators(self.blocks(), (&generators, evaluator), degree, control)?;
            let is_full = Integer::from(basis.len()) == dimension;
            is_full.then(|| lifted_echelon_basis(ring, &basis, control)).transpose()
        })
    }

    fn generators(
        &self,
        method: Method,
        max_degree: Option<u64>,
        control: &Control,
    ) -> Result<Generators> {
        match method {
            Method::Default => self.expanded(max_degree, control),
            _ => self.equations(control)?.generators(method, max_degree, control),
        }
    }

    fn degrees(&self, scope: Scope, control: &Control) -> Result<Option<(Vec<u64>, Certainty)>> {
        self.weighted(control)?.degrees(scope, control)
    }

    fn programs(
        &self,
        scope: Scope,
        control: &Control,
    ) -> Result<Option<(Vec<Arc<Program>>, Certainty)>> {
        self.weighted(control)?.programs(scope, false, control)
    }

    fn over_parameters(
        &self,
        degrees: &[u64],
        control: &Control,
    ) -> Result<Option<(u64, Option<FreeModule>)>> {
        if !self.is_of_invariants() {
            return Ok(None);
        }
        self.weighted(control)?.over_parameters(degrees, control)
    }

    fn derksen_hilbert_ideal(&self, control: &Control) -> Result<Option<Vec<AnyPoly>>> {
        self.equations(control)?.derksen_hilbert_ideal(control)
    }

    fn series(&self, _: &InvariantRing, control: &Control) -> Result<Option<RationalSeries>> {
        match self.subject {
            Subject::HighestWeights => highest::series(self, control),
            _ => self.weighted(control)?.series.closed(control),
        }
    }

    fn first_dimensions(&self, length: usize, control: &Control) -> Result<Option<Vec<Integer>>> {
        match self.subject {
            Subject::HighestWeights => highest::first_dimensions(self, length, control).map(Some),
            _ => self.weighted(control)?.series.coefficients(length, control).map(Some),
        }
    }

    fn multigraded_series(
        &self,
        max_degree: Option<u64>,
        control: &Control,
    ) -> Result<Option<[AnyPoly; 2]>> {
        match self.subject {
            Subject::HighestWeights => {
                Err(Error::unsupported("a multigraded series for a ring of covariants"))
            }
            _ => self.weighted(control)?.series.multigraded(max_degree, control).map(Some),
        }
    }

    fn relation_bound(
        &self,
        ring: &InvariantRing,
        generators: &[AnyPoly],
        control: &Control,
    ) -> Result<Option<u64>> {
        let degrees = generators.iter().map(|f| ring.degree(f));
        Ok(self.series(ring, control)?.map(|series| series.relation_bound(degrees)))
    }
}
