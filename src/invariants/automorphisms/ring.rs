//! The invariants of a finite group of automorphisms. Every choice of method is made here.

use std::collections::BTreeSet;
use std::rc::Rc;

use indexmap::IndexSet;
use itertools::Itertools;

use super::domain::localization;
use super::linear::{Integral, IntegralInvariants};
use super::module::module_generators;
use super::{ActionForm, FiniteAction};
use crate::arith::sorting::Ordered;
use crate::arith::{Dense, Integer, Ring};
use crate::control::limits::MAX_COLLECTION;
use crate::control::{Control, Error, Result};
use crate::groebner::Ideal;
use crate::invariants::graded::{Grading, Gradings, homogeneity};
use crate::invariants::presentation::{Presentation, minimized, tidied, unlocalize_at};
use crate::invariants::ring::{Certainty, Generators, Method, Worker};
use crate::invariants::{AffineAlgebra, size};
use crate::poly::{AnyPoly, AnyPolyRing, Elem, RingKind, monomial, span};

/// With no more monomials up to `MaxDegree`, linear algebra is quicker than finding all generators.
const MAX_MONOMIALS: f64 = 2000.0;

pub struct AutomorphismInvariants {
    action: Rc<FiniteAction>,
    algebra: AffineAlgebra,
    /// The polynomials that users see, and the ideal of the affine algebra.
    ring: AnyPolyRing,
    space: Ideal,
    /// Those that the relations and the automorphisms respect.
    gradings: Gradings,
    is_graded: bool,
    /// For integer matrices on a polynomial ring over Z.
    integral: Option<Rc<Integral>>,
}

impl AutomorphismInvariants {
    pub fn new(action: Rc<FiniteAction>) -> Self {
        let mut ring = action.space().polys().expect("the space has polynomials").clone();
        let (n, mut integral) = (ring.variables(), None);
        if let ActionForm::Linear(group) = action.form() {
            ring = ring.with_weights(vec![1; n]);
            integral = ring.base().is_integers().then(|| Rc::new(Integral::new(&ring, group)));
        }
        let relations = match action.space().kind() {
            RingKind::Quotient(quotient, _) => quotient.relations(),
            _ => &[],
        };
        let images = action.generators().iter().flat_map(|images| images.iter().enumerate());
        let keeps_degree = images.flat_map(|(i, image)| {
            image
                .poly()
                .monomials()
                .map(move |m| (0..n).map(|k| i64::from(m[k]) - i64::from(k == i)).collect())
        });
        let gradings = Gradings::solving(n, homogeneity(relations, 0, n).chain(keeps_degree));
        let is_graded = n > 0 && !ring.is_laurent() && gradings.includes(ring.weights());
        let algebra = AffineAlgebra::modulo(Ideal::new(&ring, relations.to_vec()));
        let space = algebra.space().clone();
        AutomorphismInvariants { action, algebra, ring, space, gradings, is_graded, integral }
    }

    fn lift(&self, f: &AnyPoly) -> AnyPoly {
        self.algebra.lift(f)
    }

    /// As a normal form.
    fn lower(&self, f: &AnyPoly) -> AnyPoly {
        self.action.space().polynomial(self.algebra.lower(f.clone())).poly().clone()
    }

    /// `None` unless the group is one of integer matrices on a polynomial ring over Z.
    fn with_linear<T>(
        &self,
        work: impl FnOnce(&mut IntegralInvariants) -> Result<T>,
    ) -> Result<Option<T>> {
        self.integral.as_ref().map(|integral| integral.with(work)).transpose()
    }

    /// The distinct monomials of a degree if the ring is graded, and otherwise of a [`size`].
    fn monomials(&self, degree: u64, control: &Control) -> Result<Vec<AnyPoly>> {
        let (ring, ones) = (self.space.ring(), vec![1; self.space.ring().variables()]);
        let all = monomial::of_degree(
            if self.is_graded { ring.weights() } else { &ones },
            degree,
            control,
        )?;
        let all = all.iter().map(|m| ring.monomial(m)).collect_vec();
        Ok(all
            .iter()
            .map(|f| self.lower(f))
            .zip(&all)
            .filter(|(low, f)| self.lift(low) == **f)
            .map(|(low, _)| low)
            .collect())
    }

    fn orbit_sum(&self, f: AnyPoly) -> AnyPoly {
        self.action.space().sum(self.action.orbit(f.into())).poly().clone()
    }

    fn moved(&self, f: &AnyPoly) -> Result<Vec<AnyPoly>> {
        let (space, own) = (self.action.space(), self.action.space().polynomial(f.clone()));
        self.action
            .generators()
            .iter()
            .map(|g| Ok(space.sub(&self.action.apply(&own, g)?, &own).poly().clone()))
            .collect()
    }

    /// The orbits of the variables of the affine algebra.
    fn variable_orbits(&self) -> Vec<Vec<Elem>> {
        let mut orbits: Vec<Vec<Elem>> = Vec::new();
        for x in self.space.ring().generators().iter().map(|x| Elem::from(self.lower(x))) {
            if !orbits.iter().any(|orbit| orbit.contains(&x)) {
                orbits.push(self.action.orbit(x));
            }
        }
        orbits
    }

    /// Theorem 2.3 of [Ren02]: the traces of the products of at most as many conjugates of the
    /// variables as the group has elements.
    fn by_noether(&self, control: &Control) -> Result<Vec<AnyPoly>> {
        let (space, order) = (self.action.space(), self.action.elements(control)?.len());
        let (factors, mut products, mut start) =
            (self.variable_orbits().concat(), IndexSet::<Elem>::from([space.one()]), 0);
        for degree in 1..=order {
            let end = products.len();
            control.report(
                "Invariants",
                format!("Noether's method: products of {degree} of {order} factors"),
            )?;
            control
                .reserve((end * factors.len() * 512) as f64, "the products of Noether's method")?;
            for (k, factor) in (start..end).cartesian_product(&factors) {
                control.check()?;
                products.insert(space.mul(&products[k], factor));
            }
            start = end;
        }
        let traces = products
            .into_iter()
            .map(|f| control.check().map(|()| self.lift(&self.orbit_sum(f.poly().clone()))));
        minimized(&self.space, &traces.collect::<Result<Vec<_>>>()?, control)
    }

    /// Algorithm 2.1 where the ring allows it, and Algorithm 2.5 otherwise. The flag says whether
    /// the result is that of the search by degrees over Z.
    fn by_kemper(&self, control: &Control) -> Result<(Vec<AnyPoly>, bool)> {
        let is_domain =
            self.ring.is_domain() && !matches!(self.action.space().kind(), RingKind::Quotient(..));
        let is_regular = |f: &AnyPoly| {
            Ok(is_domain
                || self
                    .space
                    .quotient_by(&self.lift(f), control)?
                    .is_subset(&self.space, control)?)
        };
        let Some(localization) = localization(&self.action, is_regular, control)? else {
            let (space, line) = (self.action.space(), Dense(self.action.space().clone()));
            let polynomial = |orbit: Vec<Elem>| {
                line.product(orbit.iter().map(|root| vec![space.neg(root), space.one()]))
            };
            let coefficients = self
                .variable_orbits()
                .into_iter()
                .flat_map(polynomial)
                .map(|c| self.lift(c.poly()))
                .collect_vec();
            let integral =
                Presentation::new(&self.space, minimized(&self.space, &coefficients, control)?);
            let moved = |f: &AnyPoly| {
                Ok(self.moved(&self.lower(f))?.iter().map(|f| self.lift(f)).collect())
            };
            let all = [
                integral.generators(),
                &module_generators(&self.space, &integral, moved, control)?,
            ]
            .concat();
            return Ok((minimized(&self.space, &all, control)?, false));
        };
        let denominators = localization.denominators.iter().map(|f| self.lift(f)).collect_vec();
        let needed = localization
            .elements
            .iter()
            .map(|f| self.lift(f))
            .chain(denominators.clone())
            .collect_vec();
        // As he advises, small invariants come first, so that unlocalizing has little left to do.
        let (mut needed, mut algebra) =
            (tidied(self.space.ring(), &needed), Presentation::new(&self.space, vec![]));
        let most = needed.iter().map(size).max().unwrap_or(0);
        for degree in 1..=most {
            control.report(
                "Invariants",
                format!(
                    "seeking invariants of degree {degree}, with {} so far",
                    algebra.generators().len()
                ),
            )?;
            if let Some(generators) =
                self.with_linear(|linear| linear.generators(degree, control))?
            {
                algebra = Presentation::new(&self.space, generators);
            } else {
                let sums = self
                    .monomials(degree, control)?
                    .into_iter()
                    .map(|f| self.lift(&self.orbit_sum(f)));
                for f in tidied(self.space.ring(), &sums.collect_vec()) {
                    if !algebra.contains(&f, control)? {
                        algebra =
                            Presentation::new(&self.space, [algebra.generators(), &[f]].concat());
                    }
                }
            }
            let held = needed
                .iter()
                .map(|f| algebra.contains(f, control))
                .process_results(|all| all.take_while(|is| *is).count())?;
            needed.drain(..held);
            if needed.is_empty() {
                break;
            }
        }
        let (generators, _) = unlocalize_at(
            &self.space,
            &[algebra.generators(), &needed].concat(),
            &denominators,
            None,
            control,
        )?;
        let top = generators.iter().map(size).max().unwrap_or(0);
        if let Some(minimal) = self.with_linear(|linear| linear.generators(top, control))? {
            return Ok((minimal, true));
        }
        if !matches!(self.action.form(), ActionForm::Multiplicative(_)) {
            return Ok((generators, false));
        }
        let points: BTreeSet<_> = generators
            .iter()
            .flat_map(|f| self.lower(f).monomials().map(monomial::Monomial::from).collect_vec())
            .collect();
        let sums =
            points.iter().map(|m| self.lift(&self.orbit_sum(self.ring.monomial(m)))).collect_vec();
        Ok((minimized(&self.space, &sums, control)?, false))
    }

    /// The generators up to a degree, if there is a quicker way to them than through all.
    fn up_to(&self, degree: u64, control: &Control) -> Result<Option<Vec<AnyPoly>>> {
        if self.with_linear(|linear| linear.is_worth_stopping_at(degree))? == Some(true) {
            return self.with_linear(|linear| linear.generators(degree, control));
        }
        let count = monomial::count_of_degree(self.ring.variables().max(1) + 1, degree);
        if !self.is_graded || !self.ring.base().is_field() || count > MAX_MONOMIALS {
            return Ok(None);
        }
        let bases = (1..=degree).map(|d| self.of_degree(d, None, Method::Default, control));
        let bases: Vec<_> = bases.flatten_ok().try_collect()?;
        minimized(&self.space, &self.gradings.parts(&bases), control).map(Some)
    }

    /// Generators of the same ring, none redundant, that are homogeneous in each of its gradings.
    fn homogeneous(&self, generators: &[AnyPoly], control: &Control) -> Result<Vec<AnyPoly>> {
        let generators = generators.iter().map(|f| self.lower(f)).collect_vec();
        let parts = self.gradings.parts(&generators);
        if parts.len() == generators.len() {
            return Ok(generators);
        }
        let minimal =
            minimized(&self.space, &parts.iter().map(|f| self.lift(f)).collect_vec(), control)?;
        Ok(minimal.iter().map(|f| self.lower(f)).collect())
    }
}

impl Worker for AutomorphismInvariants {
    fn algebra(&self) -> &AffineAlgebra {
        &self.algebra
    }

    fn methods(&self) -> &'static [Method] {
        &[Method::Kemper, Method::Noether]
    }

    fn objection(&self, method: Method, control: &Control) -> Result<Option<String>> {
        if method != Method::Noether {
            return Ok(None);
        }
        let (base, order) = (self.ring.base(), self.action.elements(control)?.len());
        Ok(base.inverse(&base.int(order as i64)).is_none().then(|| {
            format!(
                "Noether's method needs the order {order} of the group to be invertible in {}",
                base.brief()
            )
        }))
    }

    fn is_invariant(&self, f: &AnyPoly, _: &Control) -> Result<bool> {
        Ok(self.moved(f)?.iter().all(AnyPoly::is_zero))
    }

    /// It substitutes the given images, exactly.
    fn confirms(&self, polys: &[&AnyPoly], control: &Control) -> Result<bool> {
        polys
            .iter()
            .map(|f| self.is_invariant(f, control))
            .process_results(|mut all| all.all(|is| is))
    }

    fn is_plainly_ungraded(&self) -> bool {
        !self.is_graded
    }

    fn grading(&self, _: &Control) -> Result<Option<Grading>> {
        Ok(self.is_graded.then(|| Grading::total(self.ring.weights())))
    }

    fn of_degree(
        &self,
        degree: u64,
        _: Option<usize>,
        _: Method,
        control: &Control,
    ) -> Result<Vec<AnyPoly>> {
        if let Some(basis) = self.with_linear(|linear| linear.basis(degree, control))? {
            return Ok(basis);
        }
        let (ring, base) = (&self.ring, self.ring.base());
        let is_free = self.space.generators().iter().all(|f| base.is_one(&f.coefficients()[0]));
        if !(base.is_field() || base.is_integers() && is_free) {
            return Err(Error::unsupported(
                "a basis of invariants in a ring that may have torsion",
            ));
        }
        let least = if self.is_graded { degree } else { 0 };
        let variables = self.space.ring().variables() as u64;
        let degree = if variables == 0 { 0 } else { degree };
        let count = (Integer::from(degree) + Integer::from(variables)).binomial(variables);
        if least == 0 && count > Integer::from(MAX_COLLECTION as u64) {
            return Err(Error::limit(format!(
                "degree {degree} is too large: the limit is {MAX_COLLECTION} monomials"
            )));
        }
        let monomials: Vec<_> =
            (least..=degree).map(|d| self.monomials(d, control)).flatten_ok().try_collect()?;
        let monomials = monomials
            .into_iter()
            .ordered_by(|f, g| ring.order().cmp(g.monomial(0), f.monomial(0)))
            .collect_vec();
        control.reserve(
            (monomials.len() as f64).powi(2) * 64.0 * self.action.generators().len() as f64,
            "the linear system for these invariants",
        )?;
        let moved: Vec<_> = monomials.iter().map(|f| self.moved(f)).try_collect()?;
        let block = |k: usize| {
            span::coefficient_matrix(ring, &moved.iter().map(|row| row[k].clone()).collect_vec()).0
        };
        let system = (0..self.action.generators().len())
            .fold(crate::linalg::Matrix::zero(base, monomials.len(), 0), |all, k| {
                all.augment(&block(k))
            });
        let kernel = if base.is_field() {
            system.left_kernel(base)
        } else {
            system
                .map(|c| c.integer().clone())
                .integer_kernel()
                .hermite_basis()
                .map(|c| c.clone().into())
        };
        Ok(kernel
            .iter_rows()
            .map(|row| ring.sum(monomials.iter().zip(row).map(|(f, c)| ring.scale(f, c))))
            .collect())
    }

    fn generators(
        &self,
        method: Method,
        max_degree: Option<u64>,
        control: &Control,
    ) -> Result<Generators> {
        if method == Method::Default
            && let Some(degree) = max_degree
            && let Some(some) = self.up_to(degree, control)?
        {
            return Ok(Generators::new(some, Certainty::partial(degree)));
        }
        let bound = match method {
            Method::Default => self.with_linear(|linear| linear.degree_bound(control))?.flatten(),
            _ => None,
        };
        let (polys, is_integral, certainty) = if let Some(bound) = bound {
            let polys = self.with_linear(|linear| linear.generators(bound, control))?;
            let argument =
                format!("Every degree is spanned up to {bound}, a bound over each prime field");
            (polys.expect("the group is linear"), true, Certainty::proved(&argument))
        } else if method == Method::Default
            && self.ring.variables() > 0
            && let Some(bound) = self.with_linear(|linear| linear.bound_by_primes(control))?
        {
            let polys = self.with_linear(|linear| linear.generators(bound, control))?;
            let argument = "They give Molien's series modulo each prime that divides the order, and pass King's criterion or Noether's bound at the others";
            (
                polys.expect("the group is linear"),
                true,
                Certainty::by_groebner_bases(argument, control),
            )
        } else if method == Method::Noether {
            let certainty =
                Certainty::by_groebner_bases("They generate by Noether's bound", control);
            (self.by_noether(control)?, false, certainty)
        } else {
            let (polys, is_integral) = self.by_kemper(control)?;
            let argument =
                "They generate by Kemper's algorithms for a finite group of automorphisms";
            (polys, is_integral, Certainty::by_groebner_bases(argument, control))
        };
        if !is_integral {
            return Ok(Generators::new(self.homogeneous(&polys, control)?, certainty));
        }
        let rewriting = self.integral.clone().map(|integral| integral as Rc<_>);
        Ok(Generators { rewriting, ..Generators::new(polys, certainty) })
    }
}
