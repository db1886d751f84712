//! An invariant ring as a value.

use std::cell::{OnceCell, RefCell};
use std::sync::Arc;

use crate::builtins::groups::GroupValue;
use crate::builtins::ideals::{polynomial_in, ring_of_names};
use crate::builtins::prelude::*;
use crate::control::{self, Control, ambient};
use crate::invariants::finite::{FiniteGroup, FiniteInvariants, Goal, LinearAction};
use crate::invariants::graded::Rewriter;
use crate::poly::{AnyPoly, MonomialOrder, PolyRing};

pub struct InvariantRing {
    /// The ring that the invariants lie in.
    pub ring: AnyRing,
    pub group: GroupValue,
    pub invariants: FiniteInvariants,
    /// The ring with a variable for each fundamental invariant.
    names: OnceCell<AnyRing>,
    rewriter: RefCell<Option<Rewriter>>,
    /// The ring of `Algebra`, and the generators that it was made for.
    pub algebra: RefCell<Option<(Vec<AnyPoly>, AnyRing)>>,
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
        let (names, rewriter, algebra) = Default::default();
        Ok(InvariantRing { ring, group: group.clone(), invariants, names, rewriter, algebra })
    }

    pub fn to_values(&self, polys: &[AnyPoly]) -> Value {
        Value::polynomials(&self.ring, polys.iter().cloned())
    }

    pub fn share(&self, polys: &[Arc<AnyPoly>]) -> Value {
        Value::shared_polynomials(&self.ring, polys)
    }

    /// An element of the ambient ring, or of one that lies in it.
    pub fn member(&self, value: &Value) -> Result<AnyPoly> {
        polynomial_in(&self.ring, "PolynomialRing(R)", value)
    }

    pub fn fundamental(&self, control: &Control) -> Result<Vec<AnyPoly>> {
        Ok(self.invariants.fundamental(Goal::default(), control)?)
    }

    /// A ring with a variable of the same degree for each polynomial, named by the prefixes in turn.
    pub fn ring_of_names(&self, groups: &[(&str, &[AnyPoly])]) -> AnyRing {
        let polys = self.invariants.action().polys();
        let all: Vec<_> = groups.iter().flat_map(|(_, polys)| polys.to_vec()).collect();
        let ring = ring_of_names(&polys.with_weights(vec![1; polys.variables()]), &all);
        ring.set_names(
            groups
                .iter()
                .flat_map(|(prefix, polys)| (1..=polys.len()).map(move |i| format!("{prefix}{i}")))
                .collect(),
        );
        ring
    }

    pub fn names(&self, control: &Control) -> Result<&AnyRing> {
        let generators = self.fundamental(control)?;
        Ok(self.names.get_or_init(|| self.ring_of_names(&[("f", &generators)])))
    }

    /// An invariant as a polynomial in the fundamental invariants.
    pub fn rewrite(&self, f: &AnyPoly, control: &Control) -> Result<Value> {
        let (polys, names) = (self.invariants.action().polys(), self.names(control)?);
        let generators = self.fundamental(control)?;
        // Taken out, so that an interrupt drops it and leaves nothing half done.
        let mut rewriter = self.rewriter.take().unwrap_or_else(|| {
            Rewriter::new(
                polys,
                self.invariants.grading().fitting(&generators),
                &generators,
                control,
            )
        });
        let written = rewriter.express(f, names.polys().expect("a polynomial ring"), control)?;
        self.rewriter.replace(Some(rewriter));
        let written =
            written.ok_or_else(|| control::Error::internal("an invariant is not generated"))?;
        Ok(Value::polynomial(names, written))
    }

    fn members(&self, value: &Value) -> Result<Option<Vec<AnyPoly>>> {
        let convert = || value.to::<Vec<Value>>()?.iter().map(|f| self.member(f)).collect();
        value.is_defined().then(convert).transpose()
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

    fn code(&self) -> Result<Option<String>> {
        let ring = crate::interp::ring_code(&self.ring);
        Ok(self.group.code()?.map(|group| format!("InvariantRing({group}, {ring})")))
    }

    fn contains(&self, value: &Value) -> Result<Option<bool>> {
        Ok(Some(self.invariants.action().is_invariant(&self.member(value)?)))
    }

    fn attribute(&self, name: &str) -> Result<Option<Value>> {
        let hironaka = self.invariants.known_hironaka();
        let known = match name {
            "PrimaryInvariants" => hironaka.as_ref().map(|known| known.primaries()),
            "SecondaryInvariants" => hironaka.as_ref().and_then(|known| known.known_secondaries()),
            "FundamentalInvariants" => {
                let known = self.invariants.known_fundamental();
                return Ok(Some(known.map_or(Value::Undefined, |polys| self.share(polys))));
            }
            _ => return Ok(None),
        };
        Ok(Some(known.map_or(Value::Undefined, |polys| self.to_values(polys))))
    }

    fn set_attribute(&self, name: &str, value: &Value) -> Result<bool> {
        match name {
            "PrimaryInvariants" => {
                self.invariants.impose_primaries(self.members(value)?, &ambient())?
            }
            "SecondaryInvariants" => {
                self.invariants.impose_secondaries(self.members(value)?, &ambient())?
            }
            "FundamentalInvariants" => bail!("the fundamental invariants can be read, but not set"),
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn coerce(&self, _: &Value, value: &Value) -> Result<Option<Value>> {
        let f = Value::element(&self.ring, value.coerced_into(&self.ring)?);
        ensure!(self.contains(&f)? == Some(true), "{} is not invariant", f.brief());
        Ok(Some(f))
    }
}
