//! The fundamental invariants of a ring: which method runs, and which list is kept.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;

use super::{Census, Certainty, Generators, InvariantRing, Level, Method, Scope};
use crate::control::{Cache, Control, Error, Result};
use crate::groebner::{Ideal, ring_of_names};
use crate::invariants::graded::Grading;
use crate::invariants::presentation::Presentation;
use crate::invariants::program::{Program, are_constant};
use crate::invariants::{AffineAlgebra, guard, size};
use crate::poly::{AnyPoly, AnyPolyRing};

/// A complete list of generators, with all that refers to their places.
pub struct Fundamental {
    pub(super) generators: Generators,
    method: Method,
    /// What is known of the list by now, and whether that was found under a proving control.
    certainty: std::cell::RefCell<(Certainty, bool)>,
    algebra: AffineAlgebra,
    grading: Option<Grading>,
    names: OnceCell<AnyPolyRing>,
    presentation: OnceCell<Presentation>,
    pub(super) relations: Cache<Ideal>,
}

impl Fundamental {
    pub fn polys(&self) -> &[Arc<AnyPoly>] {
        &self.generators.polys
    }

    pub fn copies(&self) -> Vec<AnyPoly> {
        self.polys().iter().map(|f| AnyPoly::clone(f)).collect()
    }

    /// The ring with one variable for each, of the same degree.
    pub fn names(&self) -> &AnyPolyRing {
        self.names.get_or_init(|| ring_of_names(self.algebra.polys(), self.polys()))
    }

    pub(super) fn presentation(&self) -> &Presentation {
        self.presentation.get_or_init(|| {
            let lifted = self.polys().iter().map(|f| self.algebra.lift(f)).collect();
            match &self.grading {
                Some(grading) => Presentation::graded_by(self.algebra.space(), lifted, grading),
                None => Presentation::new(self.algebra.space(), lifted),
            }
        })
    }
}

impl InvariantRing {
    pub fn known_fundamental(&self) -> Option<Rc<Fundamental>> {
        self.fundamental.borrow().clone()
    }

    /// A complete list, by the ring's own method if none is known yet.
    pub fn fundamental(&self, control: &Control) -> Result<Rc<Fundamental>> {
        if self.known_fundamental().is_none() {
            self.generators(Method::Default, None, false, control)?;
        }
        self.known_fundamental().ok_or_else(|| {
            Error::limit(
                "this needs all generators, and no proof that the list is complete is within reach",
            )
        })
    }

    /// Generators by the method that `Al` names, or with `max_degree` those up to it.
    pub fn fundamental_invariants(
        &self,
        method: &str,
        max_degree: Option<u64>,
        control: &Control,
    ) -> Result<Vec<Arc<AnyPoly>>> {
        self.generators(Method::parse(method, self.worker().methods())?, max_degree, true, control)
    }

    /// Their degrees, without writing them out if that can be avoided.
    pub fn fundamental_degrees(
        &self,
        max_degree: Option<u64>,
        control: &Control,
    ) -> Result<Vec<u64>> {
        self.grading("degrees of generators", control)?;
        let declared = self.primary_degrees();
        let scope = Scope { max_degree, declared: declared.as_deref() };
        if self.known_fundamental().is_none()
            && self.method == Method::Default
            && let Some((degrees, certainty)) = self.worker().degrees(scope, control)?
            && !(control.is_proving() && certainty.level == Level::Probable)
        {
            self.record(
                Census { count: degrees.len(), degrees: Some(degrees.clone()), certainty },
                max_degree,
                control,
            );
            return Ok(degrees);
        }
        let generators = self.generators(Method::Default, max_degree, false, control)?;
        Ok(generators.iter().map(|f| self.degree(f)).collect())
    }

    /// The same generators as programs. To prove them minimal, they must be written out.
    pub fn fundamental_programs(
        &self,
        max_degree: Option<u64>,
        control: &Control,
    ) -> Result<Vec<Arc<Program>>> {
        let (worker, declared) = (self.worker(), self.primary_degrees());
        let found =
            worker.programs(Scope { max_degree, declared: declared.as_deref() }, control)?;
        let (programs, certainty) = found.ok_or_else(|| {
            Error::unsupported("Expand := false, for a group that is not known to be reductive in characteristic 0,")
        })?;
        for attempt in 0..=guard::ATTEMPTS {
            let verdict = match worker.orbit(attempt, control)? {
                Some(orbit) if attempt < guard::ATTEMPTS => {
                    are_constant(&programs, &orbit, control)?
                }
                _ => {
                    let polys: Vec<_> = programs
                        .iter()
                        .map(|f| f.expand(control).map(Arc::as_ref))
                        .try_collect()?;
                    Some(worker.confirms(&polys, control)?)
                }
            };
            match verdict {
                Some(true) => break,
                Some(false) => return Err(guard::refusal()),
                None => {}
            }
        }
        let degrees = Some(programs.iter().map(|f| f.degree).collect());
        self.record(Census { count: programs.len(), degrees, certainty }, max_degree, control);
        Ok(programs)
    }

    /// Keeps the certainty of a list, and warns if it is cut off where none was asked for.
    fn record(&self, census: Census, max_degree: Option<u64>, control: &Control) {
        let certainty = census.certainty.clone();
        self.note(census);
        if !certainty.is_complete() && max_degree.is_none() {
            control.warn(&format!("the generators may be incomplete. {}", certainty.reason));
        }
        self.certainty.replace(Some(certainty));
    }

    /// That of the generators last asked for. They are computed if none have been.
    pub fn certainty(&self, control: &Control) -> Result<Certainty> {
        if self.certainty.borrow().is_none() && self.worker().grading(control)?.is_some() {
            self.fundamental_degrees(None, control)?;
        } else if self.certainty.borrow().is_none() {
            self.generators(Method::Default, None, false, control)?;
        }
        let certainty = self.certainty.borrow().clone().expect("generators have been computed");
        Ok(self.with_assumptions(certainty))
    }

    pub(super) fn with_assumptions(&self, certainty: Certainty) -> Certainty {
        if self.known_hironaka().is_some_and(|known| known.is_assumed()) {
            return certainty
                .given("the primary invariants that were assigned are a system of parameters");
        }
        certainty
    }

    /// The ideal of the relations among the fundamental invariants, in the ring of their names.
    pub fn relations(&self, control: &Control) -> Result<Ideal> {
        let known = self.fundamental(control)?;
        let compute = || {
            let names = known.names();
            if let Some(rewriting) = &known.generators.rewriting
                && let Some(relations) = rewriting.relations(names, control)?
            {
                return Ok(Ideal::new(names, relations));
            }
            Ok(Ideal::new(names, self.relations_among(&known.copies(), names, control)?))
        };
        known.relations.get_or_compute(control, compute).cloned()
    }

    pub fn primary_degrees(&self) -> Option<Vec<u64>> {
        self.primary_degrees.borrow().clone()
    }

    /// Takes the user's word that a system of parameters has these degrees, or forgets it.
    pub fn declare_primary_degrees(
        &self,
        degrees: Option<Vec<u64>>,
        control: &Control,
    ) -> Result<()> {
        if let Some(degrees) = &degrees {
            self.need_grading_over_field("primary invariants", control)?;
            if degrees.iter().any(|degree| !(1..1 << 16).contains(degree)) {
                return Err(Error::invalid(
                    "the degrees of primary invariants must lie in [1..65535]",
                ));
            }
            if self.worker().over_parameters(degrees, control)?.is_none() {
                return Err(Error::unsupported(
                    "PrimaryDegrees for a ring that is not that of a finite linear group, or of a \
                     linear reductive group in characteristic 0,",
                ));
            }
        }
        self.census.borrow_mut().take_if(|census| census.certainty.level == Level::Conditional);
        let rests_on_old =
            |known: &Fundamental| known.certainty.borrow().0.level == Level::Conditional;
        if self.primary_degrees.replace(degrees).is_some()
            && self.known_fundamental().is_some_and(|known| rests_on_old(&known))
        {
            self.replace_fundamental(None);
            self.certainty.take();
        }
        Ok(())
    }

    /// Primary invariants outlast a list only if that was sound, and no secondary ones do.
    fn replace_fundamental(&self, list: Option<Rc<Fundamental>>) {
        if let Some(old) = self.fundamental.replace(list) {
            let is_sound = old.generators.certainty.level > Level::Conditional;
            let hironaka = self.hironaka.take().filter(|_| is_sound);
            self.hironaka.replace(hironaka.map(|old| Rc::new(old.with_other_generators())));
        }
    }

    /// If the method does not apply, `may_refuse` allows an error in place of a warning.
    fn generators(
        &self,
        named: Method,
        max_degree: Option<u64>,
        may_refuse: bool,
        control: &Control,
    ) -> Result<Vec<Arc<AnyPoly>>> {
        let is_graded = self.worker().grading(control)?.is_some();
        let may_read_off = max_degree.is_none() || self.worker().truncates_by_degree(control)?;
        let known = self.known_fundamental().filter(|_| may_read_off);
        let mut method = named.or(known.as_ref().map_or(self.method, |known| known.method));
        if let Some(known) = known.as_ref().filter(|known| known.method != method && !is_graded) {
            // Another method would give another list, to which Rewrite would no longer refer.
            control.warn(&format!(
                "Al := \"{method}\" is not used, as this ring has its generators; make a new one"
            ));
            method = known.method;
        }
        let may_refuse = may_refuse && known.is_none() && max_degree.is_none();
        method = self.applicable(method, max_degree, may_refuse, control)?;
        let is_enough = |known: &Rc<Fundamental>| {
            let is_proved = known.certainty.borrow().1;
            (method == known.method || method == Method::Default)
                && (is_proved || !control.is_proving())
        };
        let census = |polys: &[Arc<AnyPoly>], certainty| {
            let degrees = is_graded.then(|| polys.iter().map(|f| self.degree(f)).collect());
            Census { count: polys.len(), degrees, certainty }
        };
        let known = match known.filter(is_enough) {
            Some(known) => known,
            None => {
                let generators = self.compute(method, max_degree, control)?;
                if !generators.certainty.is_complete() {
                    self.record(
                        census(&generators.polys, generators.certainty),
                        max_degree,
                        control,
                    );
                    return Ok(generators.polys);
                }
                self.keep(generators, method, control)?
            }
        };
        self.note(census(known.polys(), known.certainty.borrow().0.clone()));
        let degree = |f: &AnyPoly| if is_graded { self.degree(f) } else { size(f) };
        let limit = max_degree.unwrap_or(u64::MAX);
        let wanted = known.polys().iter().filter(|f| degree(f) <= limit).cloned().collect_vec();
        self.certainty.replace(Some(match wanted.len() == known.polys().len() {
            true => known.certainty.borrow().0.clone(),
            false => Certainty::partial(limit),
        }));
        Ok(wanted)
    }

    /// The method, or with a warning the default.
    fn applicable(
        &self,
        method: Method,
        max_degree: Option<u64>,
        may_refuse: bool,
        control: &Control,
    ) -> Result<Method> {
        let objection = match self.worker().objection(method, control)? {
            Some(reason) if may_refuse && matches!(method, Method::Derksen | Method::Noether) => {
                return Err(Error::invalid(reason));
            }
            Some(reason) => reason,
            None if method == Method::Derksen && max_degree.is_some() => {
                "Derksen's algorithm only finds where to stop, which MaxDegree says".into()
            }
            None => return Ok(method),
        };
        control.warn(&format!("Al := \"{method}\" gives way to the default: {objection}"));
        Ok(Method::Default)
    }

    /// A list that has passed the guard. Declared degrees take the place of a proof.
    fn compute(
        &self,
        method: Method,
        max_degree: Option<u64>,
        control: &Control,
    ) -> Result<Generators> {
        loop {
            let worker = self.worker();
            let declared = self
                .primary_degrees()
                .filter(|_| method == Method::Default && !control.is_proving());
            let over = declared.as_ref().map(|degrees| worker.over_parameters(degrees, control));
            let (mut bound, free) = over.transpose()?.flatten().unzip();
            // Programs reach the bound far sooner, and then show where the generators end.
            let scope = Scope { max_degree, declared: declared.as_deref() };
            if bound.is_some()
                && let Some((degrees, certainty)) = worker.degrees(scope, control)?
                && certainty.is_complete()
            {
                bound = Some(degrees.last().copied().unwrap_or(0));
            }
            let limit = max_degree.into_iter().chain(bound).min();
            let mut generators = worker.generators(method, limit, control)?;
            if let Some((degrees, bound)) = declared.zip(bound).filter(|_| limit == bound) {
                let argument = format!(
                    "The parameters leave no generator above degree {bound}, and all up to it are spanned"
                );
                let hypothesis = format!("a system of parameters has the degrees {degrees:?}");
                generators.certainty = Certainty::proved(&argument).given(&hypothesis);
                generators.free = free.flatten();
            }
            if self.passes(&generators.polys.iter().map(Arc::as_ref).collect_vec(), control)? {
                return Ok(generators);
            }
        }
    }

    /// Remembers a complete list. One that is in use stays if the new one confirms it: in a graded
    /// ring both span the degrees that they reach, so it does if their degrees agree.
    fn keep(
        &self,
        generators: Generators,
        method: Method,
        control: &Control,
    ) -> Result<Rc<Fundamental>> {
        let (worker, certainty) =
            (self.worker(), (generators.certainty.clone(), control.is_proving()));
        let grading = worker.grading(control)?;
        let degrees = |polys: &[Arc<AnyPoly>]| polys.iter().map(|f| self.degree(f)).collect_vec();
        if let Some(old) = self.known_fundamental()
            && old.generators.certainty.level >= certainty.0.level.min(Level::Probable)
            && (old.polys() == generators.polys
                || grading.is_some() && degrees(old.polys()) == degrees(&generators.polys))
        {
            if certainty.0.level >= old.certainty.borrow().0.level {
                old.certainty.replace(certainty);
            }
            return Ok(old);
        }
        let (names, presentation, relations) = Default::default();
        let (certainty, algebra) = (certainty.into(), worker.algebra().clone());
        let new = Rc::new(Fundamental {
            generators,
            method,
            certainty,
            algebra,
            grading,
            names,
            presentation,
            relations,
        });
        self.replace_fundamental(Some(new.clone()));
        Ok(new)
    }
}
