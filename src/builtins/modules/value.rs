//! A reductive group and a module as values.

use std::cell::RefCell;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::builtins::groups::GroupValue;
use crate::builtins::prelude::*;
use crate::interp::ring_code;
use crate::poly::{AnyPolyRing, MonomialOrder};
use crate::rep::{Factor, Kind, Module, Part, ReductiveGroup, Shape};

#[derive(Clone)]
pub struct NamedGroup(pub ReductiveGroup);

#[derive(Clone)]
pub struct GModule(pub Module);

/// A reductive group, or SL or GL over an infinite field in its place.
pub struct Reductive(pub ReductiveGroup);

impl FromValue<'_> for Reductive {
    fn describe() -> String {
        "ReductiveGroup".into()
    }

    fn accepts(value: &Value) -> bool {
        value.downcast::<NamedGroup>().is_some()
            || value
                .downcast::<GroupValue>()
                .is_some_and(|group| group.as_infinite_linear().is_some())
    }

    fn convert(value: &Value) -> Result<Self> {
        let Some(linear) = value.downcast::<GroupValue>().and_then(GroupValue::as_infinite_linear)
        else {
            return Ok(Reductive(value.to::<&NamedGroup>()?.0.clone()));
        };
        let name = format!("{}{}", if linear.is_special { "SL" } else { "GL" }, linear.degree);
        Ok(Reductive(ReductiveGroup::named(&name, &linear.ring)?))
    }
}

impl Object for NamedGroup {
    fn type_name(&self) -> &'static str {
        "GrpRed"
    }

    fn label() -> &'static str {
        "ReductiveGroup"
    }

    fn show(&self) -> String {
        format!("Reductive group {} over {}", self.0, self.0.field().brief())
    }

    fn code(&self) -> Result<Option<String>> {
        let (field, factors) = (ring_code(self.0.field()), self.0.factors());
        let named = |factors: &[Factor]| {
            format!(
                "ReductiveGroup(\"{}\", {field})",
                factors.iter().map(|own| &own.name).join(" x ")
            )
        };
        let mut parts = Vec::new();
        for run in factors.chunk_by(|a, b| {
            !matches!((&a.kind, &b.kind), (Kind::Finite(_), _) | (_, Kind::Finite(_)))
        }) {
            parts.push(match &run[0].kind {
                Kind::Finite(group) => Value::object(GroupValue::from(group.clone())).to_code()?,
                _ => named(run),
            });
        }
        Ok(Some(if parts.len() == 1 {
            parts.remove(0)
        } else {
            format!("DirectProduct([* {} *])", parts.join(", "))
        }))
    }

    fn equals(&self, other: &Value) -> Result<Option<bool>> {
        Ok(other.downcast::<NamedGroup>().map(|other| self.0 == other.0))
    }
}

/// The calls that build a module, with `G` for its group. The released bases of these calls must stay.
fn expression(module: &Module) -> String {
    let group = module.group();
    let of_weight = |factor: usize, own: &dyn Fn(usize) -> Vec<i32>| {
        let part = |(k, all): (usize, &Factor)| {
            if k == factor { own(all.datum().rank) } else { vec![0; all.datum().rank] }
        };
        group.factors().iter().enumerate().flat_map(part).collect_vec()
    };
    let by_weight =
        |weight: &[i32]| format!("HighestWeightModule(G, [{}])", weight.iter().join(", "));
    let irreducible = |factor: usize, highest: &[i32]| {
        by_weight(&group.written(&of_weight(factor, &|_| highest.to_vec())))
    };
    match module.shape() {
        Shape::Trivial => "TrivialModule(G)".into(),
        Shape::Standard(factor) => format!("StandardModule(G, {})", factor + 1),
        Shape::Determinant(factor, power) => {
            by_weight(&of_weight(*factor, &|rank| vec![*power; rank]))
        }
        Shape::Irreducible(factor, highest) => irreducible(*factor, highest),
        Shape::Subquotient(factor, own) => match &own.part {
            Part::Traceless => format!("AdjointModule(G, {})", factor + 1),
            Part::Harmonic(order) => format!("HarmonicModule(G, {order}, {})", factor + 1),
            Part::Generated(highest) => irreducible(*factor, highest),
        },
        Shape::Dual(inner) => format!("Dual({})", expression(inner)),
        Shape::Sum(all) if all.is_empty() => "ExteriorPower(TrivialModule(G), 2)".into(),
        Shape::Sum(all) => format!("DirectSum([{}])", all.iter().map(expression).join(", ")),
        Shape::Tensor(a, b) => format!("TensorProduct({}, {})", expression(a), expression(b)),
        Shape::Symmetric(inner, degree) => {
            format!("SymmetricPower({}, {degree})", expression(inner))
        }
        Shape::Exterior(inner, degree) => format!("ExteriorPower({}, {degree})", expression(inner)),
    }
}

impl Object for GModule {
    fn type_name(&self) -> &'static str {
        "ModGrp"
    }

    fn show(&self) -> String {
        let group = self.0.group();
        format!(
            "GModule of dimension {} for {group} over {}",
            self.0.dimension(),
            group.field().brief()
        )
    }

    fn code(&self) -> Result<Option<String>> {
        let group = NamedGroup(self.0.group().clone()).code()?;
        Ok(group.map(|group| format!("({} where G is {group})", expression(&self.0))))
    }

    fn equals(&self, other: &Value) -> Result<Option<bool>> {
        Ok(other.downcast::<GModule>().map(|other| self.0.is_same(&other.0)))
    }
}

/// The polynomials over Z in some variables with a prefix. Every call gives the same ring, so that
/// characters and series can be compared.
pub fn counting_ring(prefix: char, variables: usize, is_laurent: bool) -> AnyRing {
    thread_local! {
        static KNOWN: RefCell<FxHashMap<(char, usize), AnyRing>> = RefCell::default();
    }
    let make = || {
        let polys = AnyPolyRing::new(AnyRing::integers(), MonomialOrder::lex(variables));
        let ring = AnyRing::multivariate(polys.with_inverses(is_laurent));
        ring.set_names((1..=variables).map(|i| format!("{prefix}{i}")).collect());
        ring
    };
    KNOWN.with_borrow_mut(|known| known.entry((prefix, variables)).or_insert_with(make).clone())
}
