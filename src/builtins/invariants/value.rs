//! An invariant ring as a value.

use crate::builtins::groups::GroupValue;
use crate::builtins::prelude::*;
use crate::invariants::finite::{FiniteGroup, FiniteInvariants, LinearAction};
use crate::poly::{AnyPoly, MonomialOrder, PolyRing};

pub struct InvariantRing {
    /// The ring that the invariants lie in.
    pub ring: AnyRing,
    pub group: GroupValue,
    pub invariants: FiniteInvariants,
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

impl InvariantRing {
    /// `over` is the polynomial ring or its coefficients; by default those of the matrices, or Q.
    pub fn of_group(group: &GroupValue, over: Option<&AnyRing>) -> Result<Self> {
        let finite = finite_group(group)?;
        let ring = match (over, &finite) {
            (Some(ring), _) if matches!(ring.kind(), crate::poly::RingKind::Polynomial(..)) => {
                ring.clone()
            }
            (Some(field), _) => ambient_ring(field, finite.degree()),
            (None, FiniteGroup::Matrices(group)) => ambient_ring(group.ring(), finite.degree()),
            (None, _) => ambient_ring(&AnyRing::rationals(), finite.degree()),
        };
        let invariants = FiniteInvariants::new(linear_action(group, &ring)?)?;
        Ok(InvariantRing { ring, group: group.clone(), invariants })
    }

    pub fn to_values(&self, polys: &[AnyPoly]) -> Value {
        Value::polynomials(&self.ring, polys.iter().cloned())
    }

    /// An element of the ambient ring, or of one that lies in it.
    pub fn member(&self, value: &Value) -> Result<AnyPoly> {
        let Some(element) = value.as_element() else {
            bail!("expected a polynomial, found {}", value.described());
        };
        ensure!(
            element.ring.polys().is_none() || self.ring.receives(&element.ring),
            "the polynomial does not lie in PolynomialRing(R); convert it with `!`"
        );
        Ok(value.coerced_into(&self.ring)?.poly().clone())
    }

    pub fn field(&self) -> AnyRing {
        self.invariants.action().field().clone()
    }
}

impl Object for InvariantRing {
    fn type_name(&self) -> &'static str {
        "RngInvar"
    }

    fn show(&self) -> String {
        let group = self.group.show().replace('\n', "\n    ");
        let field = self.field().to_string().replace('\n', "\n    ");
        format!(
            "Invariant Ring of rank {}\nGroup:\n    {group}\nCoefficient ring:\n    {field}",
            self.ring.generator_count()
        )
    }

    fn contains(&self, value: &Value) -> Result<Option<bool>> {
        Ok(Some(self.invariants.action().is_invariant(&self.member(value)?)))
    }

    fn coerce(&self, _: &Value, value: &Value) -> Result<Option<Value>> {
        let f = Value::element(&self.ring, value.coerced_into(&self.ring)?);
        ensure!(self.contains(&f)? == Some(true), "{} is not invariant", f.brief());
        Ok(Some(f))
    }
}
