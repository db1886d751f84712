//! The one way in for every further kind of value: groups, ideals, lattices, invariant rings.

use std::any::Any;
use std::hash::Hasher;

use super::Value;
use crate::arith::Integer;
use crate::interp::{Interp, Parent, Result};
use crate::syntax::Op;

pub type Items = Box<dyn Iterator<Item = Value>>;

/// Where an object stands in a binary operation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

/// A value that the interpreter knows only through these hooks.
///
/// A hook that returns `None` declines, and the interpreter words the error. Hooks run under a
/// guard, so [`ambient`](crate::control::ambient) gives their control. Objects are shared, not
/// copied: what they cache goes in cells. The constructors `sub<>`, `quo<>`, `ext<>` and `hom<>`
/// are overloads in [`builtins!`](crate::interp::builtins), like any function of an object.
#[allow(unused_variables)]
pub trait Object: Any {
    /// Magma's name of the type, such as `GrpPerm`.
    fn type_name(&self) -> &'static str;

    /// What signatures and argument errors call it: by default the name of the Rust type.
    fn label() -> &'static str
    where
        Self: Sized,
    {
        std::any::type_name::<Self>().rsplit("::").next().unwrap_or_default()
    }

    /// The printed form, of any number of lines, with no final line break.
    fn show(&self) -> String;

    /// Text that `eval` reads back, for `%m`.
    fn code(&self) -> Result<Option<String>> {
        Ok(None)
    }

    /// `eq`, with the object on either side. If both sides decline, two objects of one type are
    /// equal only if they are the same object.
    fn equals(&self, other: &Value) -> Result<Option<bool>> {
        Ok(None)
    }

    /// Equal objects must hash alike. The default is right, but makes large sets slow.
    fn hash(&self, state: &mut dyn Hasher) {}

    /// The structure that this is an element of. Collections coerce their entries into it.
    fn parent(&self) -> Option<Value> {
        None
    }

    /// For a structure whose equality is costly: whether `other` is plainly the same one, so that
    /// a collection may hold the elements of both without coercion. The default is `eq`.
    fn is_same_structure(&self, other: &Value) -> Option<bool> {
        None
    }

    /// For a structure: one that holds both its elements and those of the structure `other`.
    /// Without one, the elements of both may still share a collection if they are of one type.
    fn cover(&self, other: &Value) -> Option<Value> {
        None
    }

    /// For a structure of plain values, such as a set of tuples: their parent.
    fn as_parent(&self) -> Option<Parent> {
        None
    }

    /// A plain value that this can stand for, such as the matrix of an element of a matrix group.
    /// Arguments, coercion, operators, indexing and equality fall back on it.
    fn underlying(&self) -> Option<Value> {
        None
    }

    /// `#self`
    fn count(&self) -> Result<Option<Integer>> {
        Ok(None)
    }

    /// The elements, for `for` and comprehensions. `this` is the object as a value.
    fn iterate(&self, this: &Value) -> Result<Option<Items>> {
        Ok(None)
    }

    /// `value in self`
    fn contains(&self, value: &Value) -> Result<Option<bool>> {
        Ok(None)
    }

    /// `self ! value`. An error says why the value does not belong, and makes `IsCoercible` false.
    fn coerce(&self, this: &Value, value: &Value) -> Result<Option<Value>> {
        Ok(None)
    }

    /// How many generators `.i` and `X<a, b> :=` can name.
    fn generator_count(&self) -> Option<usize> {
        None
    }

    /// `self.(index + 1)`, where `index` is below [`Object::generator_count`].
    fn generator(&self, this: &Value, index: usize) -> Result<Option<Value>> {
        Ok(None)
    }

    /// Takes the names in `X<a, b> :=`, for printing.
    fn set_names(&self, names: &[String]) {}

    /// Takes the name of a variable of the workspace that it is assigned to, for printing.
    fn take_name(&self, variable: &str) {}

    /// `self[index]`
    fn index(&self, index: &Value) -> Result<Option<Value>> {
        Ok(None)
    }

    /// `-self`
    fn negate(&self) -> Result<Option<Value>> {
        Ok(None)
    }

    /// `self op other` or `other op self`; the left operand is asked first. Equality, `in`, `!`,
    /// `.` and `@` have their own hooks. Of the order only `Lt` is asked, and of `subset` and
    /// `notsubset` only the first.
    fn binary(&self, op: Op, side: Side, other: &Value) -> Result<Option<Value>> {
        Ok(None)
    }

    /// ``self`name``. A known attribute that has no value yet is `Value::Undefined`.
    fn attribute(&self, name: &str) -> Result<Option<Value>> {
        Ok(None)
    }

    /// Sets an attribute, or with `Value::Undefined` deletes it. False if there is no such one.
    fn set_attribute(&self, name: &str, value: &Value) -> Result<bool> {
        Ok(false)
    }

    /// For a map: its domain and codomain. A collection outside the domain is mapped entry by entry.
    fn ends(&self) -> Option<(Value, Value)> {
        None
    }

    /// `self(value)` and `value @ self`
    fn apply(&self, cx: &mut Interp, value: &Value) -> Result<Option<Value>> {
        Ok(None)
    }

    /// `value @@ self`
    fn preimage(&self, cx: &mut Interp, value: &Value) -> Result<Option<Value>> {
        Ok(None)
    }
}
