//! The invariant ring of any action. It remembers what is complete, checks every invariant that
//! leaves it, and leaves the rest to a [`Worker`] for its kind of group.

mod certainty;
mod fundamental;
mod hironaka;
mod method;
mod presented;
mod summary;
mod worker;

use std::cell::RefCell;
use std::rc::Rc;

use itertools::Itertools;

use super::graded::{Grading, RationalSeries, minimal_relations, relations_without_series};
use super::presentation::Presentation;
use crate::arith::{Integer, Ring};
use crate::control::{Control, Error, Result};
use crate::groebner::Submodule;
use crate::poly::{AnyPoly, AnyPolyRing, MonomialOrder};

pub use certainty::{Certainty, Level};
pub use fundamental::Fundamental;
pub use hironaka::Hironaka;
pub use method::Method;
pub use summary::Census;
pub use worker::{Decomposer, FreeModule, Generators, Over, Rewriting, Scope, Worker};

/// An elimination gets so much work, a fraction of a second, before linear algebra is tried.
const ELIMINATION_WORK: i64 = 1 << 20;

pub struct InvariantRing {
    /// It gives way to its fallback if the guard refuses a result.
    worker: RefCell<Rc<dyn Worker>>,
    polys: AnyPolyRing,
    /// The method that was named at the ring's making.
    method: Method,
    /// Only ever a complete list.
    fundamental: RefCell<Option<Rc<Fundamental>>>,
    /// That of the generators last asked for.
    certainty: RefCell<Option<Certainty>>,
    census: RefCell<Option<Census>>,
    /// The user's word that a system of parameters has these degrees.
    primary_degrees: RefCell<Option<Vec<u64>>>,
    hironaka: RefCell<Option<Rc<Hironaka>>>,
    /// The Hilbert series that was last computed.
    series: RefCell<Option<RationalSeries>>,
}

impl InvariantRing {
    /// `method` is the value of `Al`.
    pub fn new(worker: Rc<dyn Worker>, method: &str) -> Result<Self> {
        let (fundamental, certainty, primary_degrees, hironaka) = Default::default();
        Ok(InvariantRing {
            polys: worker.algebra().polys().clone(),
            method: Method::parse(method, worker.methods())?,
            worker: RefCell::new(worker),
            series: RefCell::default(),
            census: RefCell::default(),
            fundamental,
            certainty,
            primary_degrees,
            hironaka,
        })
    }

    fn worker(&self) -> Rc<dyn Worker> {
        self.worker.borrow().clone()
    }

    /// The polynomials that the invariants lie among, with the weights that give their degrees.
    pub fn polys(&self) -> &AnyPolyRing {
        &self.polys
    }

    pub fn method(&self) -> Method {
        self.method
    }

    /// The degree of an element of a graded ring.
    pub fn degree(&self, f: &AnyPoly) -> u64 {
        self.polys.degree(f).unwrap_or(0) as u64
    }

    /// Whether the guard passes the polynomials. If not, the work is to be done again.
    fn passes(&self, polys: &[&AnyPoly], control: &Control) -> Result<bool> {
        let worker = self.worker();
        if polys.is_empty() || worker.confirms(polys, control)? {
            return Ok(true);
        }
        self.worker.replace(worker.fallback().ok_or_else(super::guard::refusal)?);
        Ok(false)
    }

    fn guarded(
        &self,
        compute: &dyn Fn(&dyn Worker) -> Result<Vec<AnyPoly>>,
        control: &Control,
    ) -> Result<Vec<AnyPoly>> {
        loop {
            let polys = compute(&*self.worker())?;
            if self.passes(&polys.iter().collect_vec(), control)? {
                return Ok(polys);
            }
        }
    }

    pub fn contains(&self, f: &AnyPoly, control: &Control) -> Result<bool> {
        while self.worker().is_invariant(f, control)? {
            // A worker without a fallback has tested the action itself.
            if self.worker().fallback().is_none() || self.passes(&[f], control)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A basis of the invariants of a degree, or `count` independent ones. Where there is no
    /// grading, they are those up to the degree.
    pub fn of_degree(
        &self,
        degree: u64,
        count: Option<usize>,
        method: &str,
        control: &Control,
    ) -> Result<Vec<AnyPoly>> {
        let has_bayer = self.worker().methods().contains(&Method::Bayer);
        let method = Method::parse(method, if has_bayer { &[Method::Bayer] } else { &[] })?;
        let basis = |worker: &dyn Worker| {
            let mut basis = worker.of_degree(degree, count, method.or(self.method), control)?;
            let (found, count) = (basis.len(), count.unwrap_or(basis.len()));
            if found < count {
                return Err(Error::invalid(format!(
                    "asked for {count} invariants of degree {degree}, but there are only {found}"
                )));
            }
            basis.truncate(count);
            Ok(basis)
        };
        self.guarded(&basis, control)
    }

    /// The grading, or an error that the ring has no `what` without one.
    fn grading(&self, what: &str, control: &Control) -> Result<Grading> {
        self.worker().grading(control)?.ok_or_else(|| {
            Error::invalid(format!("the invariant ring is not graded, so it has no {what}"))
        })
    }

    fn need_grading_over_field(&self, what: &str, control: &Control) -> Result<()> {
        if !self.polys.base().is_field() {
            let message =
                format!("the invariant ring is not graded over a field, so it has no {what}");
            return Err(Error::invalid(message));
        }
        self.grading(what, control).map(drop)
    }

    /// An invariant as a polynomial in the names of the fundamental invariants.
    pub fn rewrite(&self, f: &AnyPoly, control: &Control) -> Result<AnyPoly> {
        let known = self.fundamental(control)?;
        if let Some(rewriting) = &known.generators.rewriting {
            return rewriting.rewrite(f, known.names(), control);
        }
        let written = known.presentation().express(&self.worker().algebra().lift(f), control)?;
        let written = written.ok_or_else(|| match known.generators.certainty.level {
            Level::Conditional => Error::invalid("the generators miss this invariant, so what was declared of the primary invariants is false"),
            _ => Error::internal("an invariant is not generated"),
        })?;
        Ok(known.names().reorder(&written))
    }

    /// Minimal relations among generators of the ring. `names` has a variable for each.
    pub fn relations_among(
        &self,
        generators: &[AnyPoly],
        names: &AnyPolyRing,
        control: &Control,
    ) -> Result<Vec<AnyPoly>> {
        let worker = self.worker();
        let highest = generators.iter().map(|f| self.degree(f)).max().unwrap_or(0);
        let bound = match self.fundamental(control)?.generators.free.as_ref() {
            // The multiplication table over the parameters gives all relations.
            Some(free) => Some(2 * free.top + free.series.denominator.len() as u64 + highest),
            None => worker.relation_bound(self, generators, control)?,
        };
        let Some(bound) = bound else { return self.relations_first(generators, names, control) };
        let series = self.hilbert_series(control)?;
        if generators.len() == series.pole_order() {
            return Ok(vec![]);
        }
        let grading = self.grading("relations", control)?.fitting(generators);
        let bound = bound.max(highest);
        minimal_relations((&self.polys, &grading), (generators, names), &series, bound, control)
    }

    /// The same where the series is to come from them. Elimination suits sparse generators, and
    /// linear algebra dense ones.
    fn relations_first(
        &self,
        generators: &[AnyPoly],
        names: &AnyPolyRing,
        control: &Control,
    ) -> Result<Vec<AnyPoly>> {
        let worker = self.worker();
        let (algebra, space) = (worker.algebra(), worker.algebra().space());
        let eliminate = |control: &Control| {
            let lifted = generators.iter().map(|f| algebra.lift(f)).collect();
            let relations = Presentation::new(space, lifted).relations(control)?;
            Ok(relations.iter().map(|f| names.reorder(f)).collect())
        };
        let field = self.polys.base();
        let has_points = field.is_absolute_number_field() || field.as_prime_field().is_some();
        if has_points
            && space.generators().is_empty()
            && !control.is_proving()
            && let Some(grading) = worker.grading(control)?
        {
            if let Some(relations) = control.within(ELIMINATION_WORK, eliminate)? {
                return Ok(relations);
            }
            let graded = (&self.polys, &grading.fitting(generators));
            let is_summand = worker.is_direct_summand(control)?;
            if let Some(relations) =
                relations_without_series(graded, (generators, names), is_summand, control)?
            {
                return Ok(relations);
            }
        }
        eliminate(control)
    }

    pub fn known_series(&self) -> Option<RationalSeries> {
        self.series.borrow().clone()
    }

    pub fn hilbert_series(&self, control: &Control) -> Result<RationalSeries> {
        let series = self.find_series(control)?;
        self.series.replace(Some(series.clone()));
        Ok(series)
    }

    /// Whether polynomials are a basis of the invariants of a degree.
    pub fn is_basis(&self, degree: u64, polys: &[AnyPoly], control: &Control) -> Result<bool> {
        self.need_grading_over_field("basis of one degree", control)?;
        let echelon = |polys: &[AnyPoly]| crate::poly::span::echelon_basis(&self.polys, polys);
        let basis = self.of_degree(degree, None, "Default", control)?;
        Ok(polys.len() == basis.len() && echelon(polys) == echelon(&basis))
    }

    fn find_series(&self, control: &Control) -> Result<RationalSeries> {
        self.need_grading_over_field("Hilbert series", control)?;
        if let Some(series) = self.worker().series(self, control)? {
            return Ok(series);
        }
        let known = self.fundamental(control)?;
        if let Some(free) = &known.generators.free {
            return Ok(free.series.clone());
        }
        if known.polys().iter().any(|f| self.degree(f) > MonomialOrder::MAX_WEIGHT.into()) {
            return Err(Error::limit(
                "the degree of a generator is too large for a Hilbert series",
            ));
        }
        let leads = self.relations(control)?.easy_leading_ideal(control)?;
        Ok(RationalSeries::of_quotient(&leads, known.names().weights()))
    }

    /// The dimensions of the degrees below `length`.
    pub fn first_dimensions(&self, length: usize, control: &Control) -> Result<Vec<Integer>> {
        self.need_grading_over_field("Hilbert series", control)?;
        control.reserve(length as f64 * 128.0, "the series")?;
        match self.worker().first_dimensions(length, control)? {
            Some(dimensions) => Ok(dimensions),
            None => Ok(self.hilbert_series(control)?.coefficients(length)),
        }
    }

    /// A numerator and a denominator over Z, with a variable for each summand.
    pub fn multigraded_series(
        &self,
        max_degree: Option<u64>,
        control: &Control,
    ) -> Result<[AnyPoly; 2]> {
        self.worker().multigraded_series(max_degree, control)?.ok_or_else(|| {
            Error::unsupported("a multigraded series for a ring whose group has no known weights")
        })
    }

    /// The degrees d for which papers would print the series over the product of the 1 - t^d.
    pub fn denominator_degrees(&self, control: &Control) -> Result<Vec<u64>> {
        self.printed_degrees(&self.hilbert_series(control)?, control)
    }

    /// The same, where the series is at hand.
    pub fn printed_degrees(&self, series: &RationalSeries, control: &Control) -> Result<Vec<u64>> {
        self.parameter_degrees().map_or_else(|| series.printed_degrees(true, control), Ok)
    }

    /// The increasing degrees of a system of parameters, if one is known.
    pub fn parameter_degrees(&self) -> Option<Vec<u64>> {
        let known = self.known_hironaka().filter(|known| !known.is_assumed());
        let degrees = known.map(|known| known.primaries().iter().map(|f| self.degree(f)).collect());
        degrees.or(self.primary_degrees()).map(crate::arith::sorting::sorted::<u64>)
    }

    /// Minimal generators of the ideal that the invariants without constant term generate.
    pub fn hilbert_ideal(&self, method: &str, control: &Control) -> Result<Vec<AnyPoly>> {
        let worker = self.worker();
        let has_derksen = worker.methods().contains(&Method::Derksen);
        let method = Method::parse(method, if has_derksen { &[Method::Derksen] } else { &[] })?;
        if method == Method::Derksen
            && let Some(generators) = worker.derksen_hilbert_ideal(control)?
        {
            return Ok(generators);
        }
        let known = self.fundamental(control)?;
        if worker.is_direct_summand(control)? {
            return Ok(known.copies());
        }
        let (algebra, generators) = (worker.algebra(), known.presentation().generators());
        let relations = algebra.space().generators().iter().map(|f| vec![f.clone()]).collect_vec();
        let ideal = Submodule::of_polynomials(algebra.space().ring(), generators);
        Ok(algebra.lower_all(ideal.minimized_modulo(&relations, control)?.generators().concat()))
    }
}
