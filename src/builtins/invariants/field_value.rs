//! An invariant field as a value.

use std::cell::{OnceCell, RefCell};

use super::actions::{Action, ActionKind, as_fraction, polynomials_in};
use crate::builtins::groups::GroupValue;
use crate::builtins::ideals::IdealValue;
use crate::builtins::prelude::*;
use crate::control::{Control, ambient};
use crate::invariants::algebraic::field_from_ring;
use crate::invariants::field::{Automorphisms, Basis, Motion, RationalInvariants, Symmetry, Zero};
use crate::invariants::finite::FiniteInvariants;
use crate::poly::{AnyPoly, Fraction, RingKind};

pub struct InvariantField {
    /// The ring that the group acts on.
    pub space: AnyRing,
    /// Its field of fractions; for a variety, that of the surrounding polynomial ring.
    pub functions: AnyRing,
    pub invariants: RationalInvariants,
    /// The finite group, or the ideal and the matrix, if it was made from those.
    pub group: Option<GroupValue>,
    pub equations: Option<(Value, Value)>,
    names: OnceCell<AnyRing>,
    /// The extensions made so far, so that equal ones are the same.
    extensions: RefCell<Vec<AnyRing>>,
}

pub fn functions_on(space: &AnyRing) -> Result<AnyRing> {
    let ring = if let RingKind::Quotient(_, cover) = space.kind() { cover } else { space };
    ring.fraction_field().map_or_else(|| bail!("{} has no field of fractions", ring.brief()), Ok)
}

/// Where the space has inverses, an equation may have a denominator.
pub fn equations_in(space: &AnyRing, values: &[Value]) -> Result<Vec<AnyPoly>> {
    if matches!(space.kind(), RingKind::Fractions(..))
        || space.polys().is_some_and(|polys| polys.is_laurent())
    {
        return values.iter().map(|f| Ok(as_fraction(space, f)?.numerator)).collect();
    }
    polynomials_in(space, values)
}

pub fn symmetry_of(action: &Action) -> Result<Symmetry> {
    Ok(match &action.kind {
        ActionKind::Finite(own) => {
            let images = |g: &Vec<Elem>| {
                g.iter()
                    .map(|x| as_fraction(&action.space, &Value::element(&action.space, x.clone())))
                    .collect()
            };
            let generators = own.generators().iter().map(images).collect::<Result<_>>()?;
            Symmetry::Finite(Box::new(Automorphisms::new(
                super::actions::space_ideal(&action.space)?,
                generators,
            )))
        }
        ActionKind::Algebraic(action) => Symmetry::Algebraic(Motion::of(action)),
        ActionKind::Prolonged(prolonged) => Symmetry::Algebraic(prolonged.motion.clone()),
    })
}

/// Refuses a quotient ring with zero divisors, where a decomposition can tell.
pub fn check_domain(space: &AnyRing, control: &Control) -> Result<()> {
    if !matches!(space.kind(), RingKind::Quotient(..))
        || !space.base().is_some_and(|k| k.is_field())
    {
        return Ok(());
    }
    let ideal = super::actions::space_ideal(space)?;
    let primes = match ideal.minimal_primes(control) {
        Err(crate::control::Error::Unsupported(_)) => return Ok(()),
        primes => primes?,
    };
    ensure!(
        primes.len() == 1 && primes[0].is_subset(&ideal, control)?,
        "the quotient ring has no field of fractions: its ideal is not prime"
    );
    Ok(())
}

/// An ideal over a function field. Its variables are those of the field in capitals, or else y1, y2,...
pub fn ideal_over(functions: &AnyRing, basis: &Basis) -> IdealValue {
    let (ring, small) =
        (AnyRing::multivariate(basis.ring.with_base(functions.clone())), functions.names());
    let capitals: Vec<_> = small.iter().map(|name| name.to_uppercase()).collect();
    let letter = if small.iter().any(|name| name.starts_with('y')) { 'Y' } else { 'y' };
    ring.set_names(match capitals.iter().any(|name| small.contains(name)) {
        true => (1..=basis.ring.variables()).map(|i| format!("{letter}{i}")).collect(),
        false => capitals,
    });
    IdealValue::new(&ring, basis.polys.clone())
}

impl InvariantField {
    /// `None` if the generic orbit misses the section.
    pub fn try_new(
        space: &AnyRing,
        symmetry: Symmetry,
        section: Option<&[Value]>,
        control: &Control,
    ) -> Result<Option<Self>> {
        let section = section.map(|polys| equations_in(space, polys)).transpose()?;
        let invariants = RationalInvariants::new(symmetry, section, control)?;
        invariants.map(|own| InvariantField::around(space, own)).transpose()
    }

    fn around(space: &AnyRing, invariants: RationalInvariants) -> Result<Self> {
        let (names, extensions) = Default::default();
        Ok(InvariantField {
            space: space.clone(),
            functions: functions_on(space)?,
            invariants,
            group: None,
            equations: None,
            names,
            extensions,
        })
    }

    pub fn of_action(
        action: &Action,
        section: Option<&[Value]>,
        control: &Control,
    ) -> Result<Self> {
        check_domain(&action.space, control)?;
        if let (ActionKind::Algebraic(own), None) = (&action.kind, section)
            && let Some(invariants) = field_from_ring(own, control)?
        {
            return InvariantField::around(&action.space, invariants);
        }
        let field = InvariantField::try_new(&action.space, symmetry_of(action)?, section, control)?;
        field.map_or_else(
            || bail!("the polynomials define no section: the generic orbit misses their zeros"),
            Ok,
        )
    }

    pub fn of_group(group: &GroupValue, over: Option<&AnyRing>, control: &Control) -> Result<Self> {
        let space = match over {
            Some(ring) if matches!(ring.kind(), RingKind::Polynomial(..)) => ring.clone(),
            _ => {
                let field = over.or(group.ring()).cloned().unwrap_or_else(AnyRing::rationals);
                super::value::ambient_ring(&field.fraction_field().unwrap_or(field), group.degree())
            }
        };
        let linear = FiniteInvariants::new(super::value::linear_action(group, &space)?)?;
        let symmetry = Symmetry::Finite(Box::new(Automorphisms::linear(linear)));
        let field = InvariantField::try_new(&space, symmetry, None, control)?
            .expect("the space is a section");
        Ok(InvariantField { group: Some(group.clone()), ..field })
    }

    pub fn member(&self, value: &Value) -> Result<Fraction> {
        let q = as_fraction(&self.space, value)?;
        let is_pole = self
            .invariants
            .space()
            .contains_all(std::slice::from_ref(&q.denominator), &ambient())?;
        ensure!(!is_pole, "the denominator vanishes on the space");
        Ok(q)
    }

    pub fn to_values(&self, fractions: &[Fraction]) -> Value {
        Value::elements(&self.functions, fractions.iter().cloned().map(Elem::from))
    }

    /// The polynomial ring with a variable for each fundamental invariant.
    pub fn names(&self, control: &Control) -> Result<&AnyRing> {
        let polys = self.invariants.names(control)?;
        Ok(self.names.get_or_init(|| {
            let ring = AnyRing::multivariate(polys.clone());
            ring.set_names((1..=polys.variables()).map(|i| format!("f{i}")).collect());
            ring
        }))
    }

    pub fn ideal(&self, basis: &Basis) -> IdealValue {
        ideal_over(&self.functions, basis)
    }

    /// The field that a zero lies in, and its coordinates there.
    pub fn realize(&self, zero: &Zero) -> (AnyRing, Vec<Elem>) {
        if zero.modulus.len() == 2 {
            let constant =
                |c: &Vec<Elem>| c.first().cloned().unwrap_or_else(|| self.functions.zero());
            return (self.functions.clone(), zero.coordinates.iter().map(constant).collect());
        }
        let mut known = self.extensions.borrow_mut();
        let field = known
            .iter()
            .find(|field| field.defining_polynomial().as_ref() == Some(&zero.modulus))
            .cloned();
        let field = field.unwrap_or_else(|| {
            let field = self.functions.extension(&zero.modulus);
            field.set_names(vec!["xi".into()]);
            known.push(field.clone());
            field
        });
        let coordinates = zero.coordinates.iter().map(|c| field.at_generator(c)).collect();
        (field, coordinates)
    }

    /// Polynomials of the space, in its own ring.
    pub fn polynomial(&self, f: AnyPoly) -> Value {
        Value::element(&self.space, self.space.polynomial(f))
    }
}

impl Object for InvariantField {
    fn type_name(&self) -> &'static str {
        "FldInvar"
    }

    fn show(&self) -> String {
        let section: Vec<_> =
            self.invariants.section.iter().map(|f| self.space.format_poly(f)).collect();
        let section =
            if section.is_empty() { "the whole space".into() } else { section.join(", ") };
        format!("Invariant Field on {}\nSection: {section}", self.space.brief())
    }

    fn contains(&self, value: &Value) -> Result<Option<bool>> {
        Ok(Some(self.invariants.contains(&self.member(value)?, &ambient())?))
    }
}
