//! The invariant ring of a finite group of automorphisms. Every choice of method is made here.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeSet;
use std::rc::Rc;

use indexmap::IndexSet;
use itertools::Itertools;

use super::domain::localization;
use super::linear::IntegralInvariants;
use super::module::module_generators;
use super::{FiniteAction, Shape};
use crate::arith::{Dense, Integer, Ring};
use crate::control::limits::MAX_COLLECTION;
use crate::control::{Control, Error, Result};
use crate::groebner::Ideal;
use crate::invariants::finite::{FiniteGroup, FiniteInvariants, Goal, LinearAction};
use crate::invariants::graded::RationalSeries;
use crate::invariants::presentation::{Presentation, minimized, tidied, unlocalize_at};
use crate::invariants::{InvariantAlgebra, check_method, from_doubled, to_doubled, torus_ideal};
use crate::poly::{AnyPoly, AnyPolyRing, Elem, RingKind, joint_ring, monomial, span};

pub struct AutomorphismInvariants {
    action: Rc<FiniteAction>,
    ring: AnyPolyRing,
    /// The ring as an affine algebra. A Laurent ring gets variables for the inverses.
    space: Ideal,
    /// For integer matrices. It is taken out while in use, so an interrupt leaves nothing half done.
    linear: RefCell<Option<IntegralInvariants>>,
    /// In the affine algebra.
    fundamental: OnceCell<Presentation>,
    /// Whether those are the generators of `linear`.
    is_linear: Cell<bool>,
}

/// The greatest sum of the absolute values of the exponents of a term.
pub fn size(f: &AnyPoly) -> u64 {
    f.monomials().map(|m| m.iter().map(|e| u64::from(e.unsigned_abs())).sum()).max().unwrap_or(0)
}

impl AutomorphismInvariants {
    pub fn new(action: Rc<FiniteAction>) -> Result<Self> {
        let ring = action.space().polys().expect("the space has polynomials").clone();
        let space = match action.space().kind() {
            RingKind::Quotient(quotient, _) => Ideal::new(&ring, quotient.relations().to_vec()),
            _ if ring.is_laurent() => {
                torus_ideal(&joint_ring(ring.base(), 0, 2 * ring.variables()))
            }
            _ => Ideal::new(&ring, vec![]),
        };
        let (linear, fundamental, is_linear) = Default::default();
        Ok(AutomorphismInvariants { action, ring, space, linear, fundamental, is_linear })
    }

    fn lift(&self, f: &AnyPoly) -> AnyPoly {
        if self.ring.is_laurent() { to_doubled(self.space.ring(), f) } else { f.clone() }
    }

    fn lower(&self, f: &AnyPoly) -> AnyPoly {
        if self.ring.is_laurent() {
            from_doubled(&self.ring, f)
        } else {
            self.action.space().polynomial(f.clone()).poly().clone()
        }
    }

    /// `None` unless the group is one of integer matrices on a polynomial ring over Z.
    fn with_linear<T>(
        &self,
        work: impl FnOnce(&mut IntegralInvariants) -> Result<T>,
    ) -> Result<Option<T>> {
        let Shape::Linear(group) = self.action.shape() else { return Ok(None) };
        if !self.ring.base().is_integers() {
            return Ok(None);
        }
        let mut linear =
            self.linear.take().map_or_else(|| IntegralInvariants::new(&self.ring, group), Ok)?;
        let result = work(&mut linear)?;
        self.linear.replace(Some(linear));
        Ok(Some(result))
    }

    /// The distinct monomials of a [`size`].
    fn monomials(&self, degree: u64, control: &Control) -> Result<Vec<AnyPoly>> {
        let all = self
            .space
            .ring()
            .monomials_of_degree(degree, control)?
            .into_iter()
            .map(|m| self.space.ring().monomial(&m))
            .collect_vec();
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

    /// Theorem 2.3 of Renault, Computing Generators for Rings of Multiplicative Invariants: the
    /// traces of the products of at most as many conjugates of the variables as the group has elements.
    fn by_noether(&self, control: &Control) -> Result<Vec<AnyPoly>> {
        let (space, order) = (self.action.space(), self.action.elements(control)?.len());
        if self.ring.base().inverse(&self.ring.base().int(order as i64)).is_none() {
            return Err(Error::invalid(format!(
                "Noether's method needs the order {order} of the group to be invertible in {}",
                self.ring.base().brief()
            )));
        }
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
        if !matches!(self.action.shape(), Shape::Multiplicative(_)) {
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

    fn presentation(&self) -> &Presentation {
        self.fundamental.get().expect("the fundamental invariants have been computed")
    }
}

impl InvariantAlgebra for AutomorphismInvariants {
    fn is_invariant(&self, f: &AnyPoly, _: &Control) -> Result<bool> {
        Ok(self.moved(f)?.iter().all(AnyPoly::is_zero))
    }

    fn of_degree(&self, degree: u64, method: &str, control: &Control) -> Result<Vec<AnyPoly>> {
        check_method(method, &[])?;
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
        let least = if matches!(self.action.shape(), Shape::Linear(_)) { degree } else { 0 };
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
            .sorted_by(|f, g| ring.order().cmp(g.monomial(0), f.monomial(0)))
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

    fn fundamental(&self, goal: Goal, method: &str, control: &Control) -> Result<Vec<AnyPoly>> {
        check_method(method, &["Kemper", "Noether"])?;
        if self.fundamental.get().is_none() {
            if let Some(degree) = goal.max_degree
                && self.with_linear(|linear| linear.is_worth_stopping_at(degree))? == Some(true)
                && let Some(some) = self.with_linear(|linear| linear.generators(degree, control))?
            {
                return Ok(some);
            }
            let bounded = |linear: &mut IntegralInvariants| {
                linear
                    .degree_bound(control)?
                    .map(|bound| linear.generators(bound, control))
                    .transpose()
            };
            let (generators, is_linear) = match method {
                "Noether" => (self.by_noether(control)?, false),
                "Default" if let Some(generators) = self.with_linear(bounded)?.flatten() => {
                    (generators, true)
                }
                _ => self.by_kemper(control)?,
            };
            self.is_linear.set(is_linear);
            self.fundamental.get_or_init(|| Presentation::new(&self.space, generators));
        }
        let generators = self.presentation().generators().iter().map(|f| self.lower(f));
        Ok(generators.filter(|f| goal.max_degree.is_none_or(|d| size(f) <= d)).collect())
    }

    fn rewrite(&self, f: &AnyPoly, names: &AnyPolyRing, control: &Control) -> Result<AnyPoly> {
        let written = match self.is_linear.get() {
            true => self.with_linear(|linear| linear.rewrite(f, names, control))?,
            false => self.presentation().express(&self.lift(f), control)?,
        };
        written
            .map(|f| names.reorder(&f))
            .ok_or_else(|| Error::internal("an invariant is not generated"))
    }

    fn relations(&self, names: &AnyPolyRing, control: &Control) -> Result<Vec<AnyPoly>> {
        Ok(self.presentation().relations(control)?.iter().map(|f| names.reorder(f)).collect())
    }

    fn hilbert_series(&self, control: &Control) -> Result<RationalSeries> {
        match self.action.shape() {
            Shape::Linear(group) if self.ring.base().is_field() => {
                let action = LinearAction::new(&FiniteGroup::Matrices(group.clone()), &self.ring)?;
                FiniteInvariants::new(action)?.hilbert_series(control)
            }
            _ => Err(Error::invalid(
                "a finite group has a Hilbert series only if it acts linearly on a polynomial ring over a field",
            )),
        }
    }
}
