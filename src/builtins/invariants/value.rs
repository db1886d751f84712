//! An invariant ring as a value.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::actions::{Action, ActionKind};
use super::finite_actions::action_of_group;
use crate::builtins::groups::GroupValue;
use crate::builtins::ideals::{polynomial_in, ring_of_names};
use crate::builtins::modules::{FiniteGModule, GModule};
use crate::builtins::prelude::*;
use crate::control::{Control, ambient};
use crate::invariants::algebraic::AlgebraicInvariants;
use crate::invariants::automorphisms::ActionForm;
use crate::invariants::equations::GroupKind;
use crate::invariants::finite::{FiniteGroup, LinearAction};
use crate::invariants::modules::ModuleInvariants;
use crate::invariants::ring::{self, Fundamental, Method};
use crate::poly::{AnyPoly, AnyPolyRing, MonomialOrder, PolyRing, RingKind};
use crate::rep::Module;

pub struct InvariantRing {
    /// The ring that the group acts on.
    pub space: AnyRing,
    pub origin: Origin,
    pub engine: ring::InvariantRing,
    /// The module of a finite group that it was made from. The origin is then the group of its matrices.
    pub finite_module: Option<FiniteGModule>,
    /// The bases of single degrees that the user has set.
    pub bases: RefCell<BTreeMap<u64, Vec<AnyPoly>>>,
    /// The ring of the names of the primary invariants, and those that it was made for.
    primary_names: RefCell<Option<(Vec<AnyPoly>, AnyRing)>>,
    /// The ring of the names of the fundamental invariants, and the list that it was made for.
    names: RefCell<Option<(Rc<Fundamental>, AnyRing)>>,
    /// The ring of `Algebra`, and the generators that it was made for.
    pub algebra: RefCell<Option<(Vec<AnyPoly>, AnyRing)>>,
}

/// What the ring was made from.
pub enum Origin {
    /// A finite group that acts linearly over a field.
    Group(GroupValue),
    /// Any other finite group.
    Automorphisms(Action),
    /// A module of a named group.
    Module(Rc<ModuleInvariants>),
    /// With the ideal and the matrix, if they were given.
    Equations(Action, Rc<AlgebraicInvariants>, Option<(Value, Value)>),
}

/// The ring in x1, x2, ... that an invariant ring makes for itself.
pub fn ambient_ring(field: &AnyRing, variables: usize) -> AnyRing {
    let polys = PolyRing::new(field.clone(), MonomialOrder::lex(variables));
    let ring = AnyRing::multivariate(polys);
    ring.set_names((1..=variables).map(|i| format!("x{i}")).collect());
    ring
}

pub fn finite_group(group: &GroupValue) -> Result<FiniteGroup> {
    Ok(match (group.permutations(), group.matrices()?) {
        (Some(perms), _) => FiniteGroup::Permutations((**perms).clone()),
        (_, Some(matrices)) => FiniteGroup::Matrices((*matrices).clone()),
        _ => bail!("expected a group of permutations or of matrices"),
    })
}

/// The action of a group on a polynomial ring.
pub fn linear_action(group: &GroupValue, ring: &AnyRing) -> Result<LinearAction> {
    let polys = ring.polys().filter(|polys| !polys.is_laurent());
    let Some(polys) = polys else { bail!("expected a polynomial ring, found {}", ring.brief()) };
    Ok(LinearAction::new(&finite_group(group)?, polys)?)
}

/// The group of an action by matrices, and whether that is linear.
fn matrix_group(action: &Action) -> Option<(GroupValue, bool)> {
    let ActionKind::Finite(own) = &action.kind else { return None };
    match own.form() {
        ActionForm::Linear(group) => Some((group.clone().into(), true)),
        ActionForm::Multiplicative(group) => Some((group.clone().into(), false)),
        ActionForm::General => None,
    }
}

impl InvariantRing {
    fn new(space: AnyRing, origin: Origin, engine: ring::InvariantRing) -> Self {
        InvariantRing {
            space,
            origin,
            engine,
            finite_module: None,
            bases: RefCell::default(),
            primary_names: RefCell::default(),
            names: RefCell::default(),
            algebra: RefCell::default(),
        }
    }

    /// `over` is the polynomial ring or its coefficients; by default those of the matrices, or Q.
    pub fn of_group(
        group: &GroupValue,
        over: Option<&AnyRing>,
        method: &str,
        control: &Control,
    ) -> Result<Self> {
        let space = match over.or(group.ring()) {
            Some(ring) if over.is_some() && matches!(ring.kind(), RingKind::Polynomial(..)) => {
                ring.clone()
            }
            base => ambient_ring(&base.cloned().unwrap_or_else(AnyRing::rationals), group.degree()),
        };
        if !space.polys().is_some_and(|polys| polys.base().is_field() && !polys.is_laurent()) {
            return InvariantRing::of_action(action_of_group(group, &space)?, method, control);
        }
        let engine = ring::InvariantRing::of_linear_group(linear_action(group, &space)?, method)?;
        Ok(InvariantRing::new(space, Origin::Group(group.clone()), engine))
    }

    /// `over` is the polynomial ring, if one is given. The flag asks for the highest-weight vectors.
    pub fn of_module(
        module: &Module,
        over: Option<&AnyRing>,
        of_covariants: bool,
        method: &str,
        control: &Control,
    ) -> Result<Self> {
        let (field, n) = match of_covariants {
            true => (ModuleInvariants::field_of_covariants(module)?, module.dimension()),
            false => (module.group().field().clone(), module.dimension()),
        };
        let space = over.cloned().unwrap_or_else(|| ambient_ring(&field, n));
        let fits = |polys: &&AnyPolyRing| {
            matches!(space.kind(), RingKind::Polynomial(..))
                && !polys.is_laurent()
                && *polys.base() == field
                && polys.weights() == vec![1; n]
        };
        let Some(polys) = space.polys().filter(fits) else {
            bail!(
                "expected a polynomial ring over {} with {n} variables of degree 1",
                field.brief()
            )
        };
        let worker = if of_covariants {
            ModuleInvariants::of_highest_weights(module, polys)
        } else {
            ModuleInvariants::new(module, polys)
        };
        let engine = worker.ring(method, control)?;
        Ok(InvariantRing::new(space, Origin::Module(worker), engine))
    }

    pub fn of_finite_module(
        module: &FiniteGModule,
        over: Option<&AnyRing>,
        method: &str,
        control: &Control,
    ) -> Result<Self> {
        let ring = InvariantRing::of_group(&module.image()?, over, method, control)?;
        Ok(InvariantRing { finite_module: Some(module.clone()), ..ring })
    }

    /// The module of a finite group that acts linearly over a field.
    pub fn acting_module(&self, control: &Control) -> Result<FiniteGModule> {
        match (&self.finite_module, &self.origin) {
            (Some(module), Origin::Group(_)) => Ok(module.clone()),
            (_, Origin::Group(group)) => {
                FiniteGModule::natural(group, Some(&self.field()), control)
            }
            _ => bail!(
                "expected the invariant ring of a finite group that acts linearly over a field"
            ),
        }
    }

    /// The ring in f1, f2,... for the primary invariants, which are computed if need be.
    pub fn primary_names(&self, control: &Control) -> Result<AnyRing> {
        let (hironaka, mut known) =
            (self.engine.hironaka(control)?, self.primary_names.borrow_mut());
        known.take_if(|(old, _)| old != hironaka.primaries());
        let new =
            || (hironaka.primaries().to_vec(), self.ring_of_names(&[("f", hironaka.primaries())]));
        Ok(known.get_or_insert_with(new).1.clone())
    }

    pub fn module(&self) -> Result<&Rc<ModuleInvariants>> {
        match &self.origin {
            Origin::Module(worker) => Ok(worker),
            Origin::Group(_) => {
                bail!("expected the invariant ring of a module of a reductive group")
            }
            _ => bail!(
                "expected the invariant ring of a module; this is not supported for a group given by equations or by automorphisms"
            ),
        }
    }

    pub fn of_action(action: Action, method: &str, control: &Control) -> Result<Self> {
        let space = action.space.clone();
        ensure!(
            !matches!(space.kind(), RingKind::Fractions(..)),
            "a function field has an InvariantField, but no invariant ring"
        );
        let polys = space.polys().expect("a space has polynomials");
        let (engine, origin) = match &action.kind {
            ActionKind::Prolonged(_) => {
                bail!(
                    "a prolonged action is only rational, so it has an InvariantField but no invariant ring"
                )
            }
            ActionKind::Finite(own) => {
                let engine = ring::InvariantRing::of_automorphisms(own.clone(), method)?;
                match matrix_group(&action) {
                    Some((group, true)) if polys.base().is_field() => {
                        (engine, Origin::Group(group))
                    }
                    _ => (engine, Origin::Automorphisms(action)),
                }
            }
            ActionKind::Algebraic(own) => {
                let worker = Rc::new(match polys.is_laurent() {
                    true => AlgebraicInvariants::with_inverses(own, control)?,
                    false => AlgebraicInvariants::new(own.clone(), control)?,
                });
                (
                    ring::InvariantRing::new(worker.clone(), method)?,
                    Origin::Equations(action, worker, None),
                )
            }
        };
        Ok(InvariantRing::new(space, origin, engine))
    }

    pub fn group(&self) -> Result<GroupValue> {
        match &self.origin {
            Origin::Group(group) => Ok(group.clone()),
            Origin::Automorphisms(action) if let Some((group, _)) = matrix_group(action) => {
                Ok(group)
            }
            _ => bail!("the ring has no group of matrices"),
        }
    }

    pub fn algebraic(&self) -> Result<&AlgebraicInvariants> {
        match &self.origin {
            Origin::Equations(_, worker, _) => Ok(worker),
            Origin::Module(worker) => Ok(worker.equations(&ambient())?),
            _ => bail!("expected the invariant ring of an algebraic group"),
        }
    }

    pub fn field(&self) -> AnyRing {
        self.engine.polys().base().clone()
    }

    pub fn to_values(&self, polys: &[AnyPoly]) -> Value {
        Value::polynomials(&self.space, polys.iter().cloned())
    }

    /// An element of the space, of a ring that lies in it, or of its field of fractions.
    pub fn member(&self, value: &Value) -> Result<AnyPoly> {
        let is_fraction = |ring: &AnyRing| {
            matches!(ring.kind(), RingKind::Fractions(..)) && ring.receives(&self.space)
        };
        if value.as_element().is_some_and(|element| is_fraction(&element.ring)) {
            return Ok(value.coerced_into(&self.space)?.poly().clone());
        }
        polynomial_in(&self.space, "PolynomialRing(R)", value)
    }

    /// What an attribute is set to. The variables of another ring of the same rank go by their places.
    pub fn members(&self, value: &Value) -> Result<Option<Vec<AnyPoly>>> {
        let member = |f: &Value| match f.to::<Polynomial>() {
            Ok(own)
                if own.polys.variables() == self.space.generator_count()
                    && own.polys.base() == &self.field() =>
            {
                Ok(f.coerced_into(&self.space)?.poly().clone())
            }
            _ => self.member(f),
        };
        let convert = || value.to::<Vec<Value>>()?.iter().map(member).collect();
        value.is_defined().then(convert).transpose()
    }

    /// A ring with a variable of the same degree for each polynomial, named by the prefixes in turn.
    pub fn ring_of_names(&self, groups: &[(&str, &[AnyPoly])]) -> AnyRing {
        let all: Vec<_> = groups.iter().flat_map(|(_, polys)| polys.to_vec()).collect();
        let ring = ring_of_names(self.engine.polys(), &all);
        let names = groups
            .iter()
            .flat_map(|(prefix, polys)| (1..=polys.len()).map(move |i| format!("{prefix}{i}")));
        ring.set_names(names.collect());
        ring
    }

    /// The ring in f1, f2, ... for the fundamental invariants, which are computed if need be.
    pub fn names(&self, control: &Control) -> Result<AnyRing> {
        let (known, mut names) = (self.engine.fundamental(control)?, self.names.borrow_mut());
        names.take_if(|(old, _)| !Rc::ptr_eq(old, &known));
        let (_, ring) = names.get_or_insert_with(|| {
            let ring = AnyRing::multivariate(known.names().clone());
            ring.set_names((1..=known.polys().len()).map(|i| format!("f{i}")).collect());
            (known, ring)
        });
        Ok(ring.clone())
    }
}

impl Object for InvariantRing {
    fn type_name(&self) -> &'static str {
        "RngInvar"
    }

    fn label() -> &'static str {
        "InvariantRing"
    }

    fn show(&self) -> String {
        match &self.origin {
            Origin::Group(group) => format!(
                "Invariant Ring of rank {}\nGroup:\n    {}\nCoefficient ring:\n    {}",
                self.space.generator_count(),
                group.show().replace('\n', "\n    "),
                self.field().to_string().replace('\n', "\n    ")
            ),
            Origin::Module(worker) => {
                let kind = if worker.is_of_invariants() { "Invariant" } else { "Covariant" };
                format!("{kind} Ring of the {}", GModule(worker.module.clone()).show())
            }
            Origin::Automorphisms(action) | Origin::Equations(action, ..) => {
                format!("Invariant Ring of the {}", action.show().replacen("Action", "action", 1))
            }
        }
    }

    fn code(&self) -> Result<Option<String>> {
        let (ring, method) = (crate::interp::ring_code(&self.space), self.engine.method());
        Ok(match &self.origin {
            Origin::Group(group) => {
                let named = if method == Method::Default {
                    String::new()
                } else {
                    format!(" : Al := \"{method}\"")
                };
                let source =
                    self.finite_module.as_ref().map_or_else(|| group.code(), Object::code)?;
                source.map(|source| format!("InvariantRing({source}, {ring}{named})"))
            }
            Origin::Module(worker) => GModule(worker.module.clone()).code()?.map(|module| {
                match worker.is_of_invariants() {
                    true => format!("InvariantRing({module}, {ring} : Al := \"{method}\")"),
                    false => format!("CovariantRing({module}, {ring})"),
                }
            }),
            Origin::Equations(_, worker, Some((ideal, matrix))) => Some(format!(
                "InvariantRing({}, {} : PolynomialRing := {ring}, LinearlyReductive := {}, Al := \"{method}\")",
                ideal.to_code()?,
                matrix.to_code()?,
                *worker.action().kind() == GroupKind::LinearlyReductive,
            )),
            _ => None,
        })
    }

    fn contains(&self, value: &Value) -> Result<Option<bool>> {
        Ok(Some(self.engine.contains(&self.member(value)?, &ambient())?))
    }

    fn attribute(&self, name: &str) -> Result<Option<Value>> {
        let hironaka = self.engine.known_hironaka();
        let known = match name {
            "PrimaryInvariants" => hironaka.map(|known| self.to_values(known.primaries())),
            "SecondaryInvariants" => {
                hironaka.and_then(|known| Some(self.to_values(known.known_secondaries()?)))
            }
            "FundamentalInvariants" => self
                .engine
                .known_fundamental()
                .map(|known| Value::shared_polynomials(&self.space, known.polys())),
            "HilbertSeries" => self
                .engine
                .known_series()
                .map(|series| super::series::fraction_of_ring(self, &series)),
            "PrimaryDegrees" => self
                .engine
                .primary_degrees()
                .map(|all| Value::sequence(all.into_iter().map(Value::int)))
                .transpose()?,
            _ => return Ok(None),
        };
        Ok(Some(known.unwrap_or(Value::Undefined)))
    }

    fn set_attribute(&self, name: &str, value: &Value) -> Result<bool> {
        match name {
            "PrimaryInvariants" => {
                self.engine.impose_primaries(self.members(value)?, &ambient())?
            }
            "SecondaryInvariants" => {
                self.engine.impose_secondaries(self.members(value)?, &ambient())?
            }
            "PrimaryDegrees" => {
                let degrees = value.is_defined().then(|| value.to::<Vec<u64>>()).transpose()?;
                self.engine.declare_primary_degrees(degrees, &ambient())?
            }
            "HilbertSeries" if value.is_defined() => {
                let series = super::series::as_fraction(&self.engine.hilbert_series(&ambient())?);
                let given = Value::element(
                    &series.to::<Element>()?.ring,
                    value.coerced_into(&series.to::<Element>()?.ring)?,
                );
                ensure!(
                    series.equals(&given)?,
                    "this is not the Hilbert series of the ring, which is {series}"
                );
            }
            "HilbertSeries" => {}
            "FundamentalInvariants" => bail!("the fundamental invariants can be read, but not set"),
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn coerce(&self, _: &Value, value: &Value) -> Result<Option<Value>> {
        let f = Value::element(&self.space, value.coerced_into(&self.space)?);
        ensure!(self.contains(&f)? == Some(true), "{} is not invariant", f.brief());
        Ok(Some(f))
    }
}
