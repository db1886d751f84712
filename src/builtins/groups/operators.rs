//! What the language's operators, loops and printing do with a group.

use std::hash::{Hash, Hasher};

use super::actions::orbit;
use super::maps::quotient;
use super::value::GroupValue;
use crate::builtins::prelude::*;

impl GroupValue {
    /// `self^by`
    fn conjugate(&self, by: &Value) -> Result<GroupValue> {
        let by = self.identity().partner(by)?;
        let Some(group) = self.common(&by.group) else {
            bail!("the element cannot conjugate {}", self.heading())
        };
        let by = group.member(&Value::object(by))?;
        let image = |g| Ok(group.member(&Value::object(g))?.conjugate(&by));
        let members = self.generators()?.into_iter().map(image).collect::<Result<_>>()?;
        GroupValue::generate(group.ring(), self.degree(), members)
    }
}

impl Object for GroupValue {
    fn type_name(&self) -> &'static str {
        if self.ring().is_some() { "GrpMat" } else { "GrpPerm" }
    }

    fn label() -> &'static str {
        "Group"
    }

    fn take_name(&self, variable: &str) {
        self.name().get_or_init(|| variable.into());
    }

    fn show(&self) -> String {
        self.description()
    }

    fn code(&self) -> Result<Option<String>> {
        self.constructor()
    }

    fn equals(&self, other: &Value) -> Result<Option<bool>> {
        let Some(other) = other.downcast::<GroupValue>() else { return Ok(None) };
        if self.is(other) {
            return Ok(Some(true));
        }
        let may_be_equal =
            self.common(other).is_some() && self.is_finite()? == other.is_finite()?;
        Ok(Some(may_be_equal && self.is_subgroup_of(other)? && other.is_subgroup_of(self)?))
    }

    fn hash(&self, mut state: &mut dyn Hasher) {
        self.permutations().map(|group| group.orbits()).hash(&mut state);
    }

    fn is_same_structure(&self, other: &Value) -> Option<bool> {
        Some(other.downcast().is_some_and(|other| self.is(other)))
    }

    fn cover(&self, other: &Value) -> Option<Value> {
        self.common(other.downcast()?).map(Value::object)
    }

    fn count(&self) -> Result<Option<Integer>> {
        self.order().map(Some)
    }

    fn iterate(&self, _: &Value) -> Result<Option<Items>> {
        let group = self.clone();
        let lift = move |g| Value::object(group.lift(&g).unwrap_or_else(|error| error.abort()));
        Ok(Some(Box::new(self.faithful()?.elements()?.map(lift))))
    }

    fn contains(&self, value: &Value) -> Result<Option<bool>> {
        self.has(value).map(Some)
    }

    fn coerce(&self, _: &Value, value: &Value) -> Result<Option<Value>> {
        Ok(Some(Value::object(self.element(self.member(value)?))))
    }

    fn generator_count(&self) -> Option<usize> {
        match self.permutations() {
            Some(group) => Some(group.generators().len()),
            None => Some(self.generated().ok()??.generators().len()),
        }
    }

    fn generator(&self, _: &Value, index: usize) -> Result<Option<Value>> {
        Ok(Some(Value::object(self.generators()?.swap_remove(index))))
    }

    fn attribute(&self, name: &str) -> Result<Option<Value>> {
        (name == "Order").then(|| self.order().map(Value::Int)).transpose()
    }

    /// An asserted order is checked.
    fn set_attribute(&self, name: &str, value: &Value) -> Result<bool> {
        if name == "Order" && value.is_defined() {
            let order = self.order()?;
            ensure!(
                *value.to::<&Integer>()? == order,
                "this is not the order of the group, which is {order}"
            );
        }
        Ok(name == "Order")
    }

    fn binary(&self, op: Op, side: Side, other: &Value) -> Result<Option<Value>> {
        Ok(Some(match (op, side, other.downcast::<GroupValue>()) {
            (Op::Subset, Side::Left, Some(other)) => Value::Bool(self.is_subgroup_of(other)?),
            (Op::Div, Side::Left, Some(other)) => Value::object(quotient(self, other)?),
            (Op::Meet, Side::Left, Some(other)) => Value::object(self.intersection(other)?),
            (Op::Pow, Side::Left, None) if other.as_element().is_none() => {
                Value::object(self.conjugate(other)?)
            }
            (Op::Pow, Side::Right, None) => orbit(self, other)?,
            _ => return Ok(None),
        }))
    }
}
