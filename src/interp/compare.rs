//! Equality, order and hashing.

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher};
use std::rc::Rc;

use rustc_hash::FxBuildHasher;

use super::saving::are_written_alike;
use super::{Error, Result, Side, Value, arithmetic, bail};
use crate::syntax::Op;

impl Value {
    /// `self eq other`, after coercion. Values that have nothing in common are an error.
    pub fn equals(&self, other: &Value) -> Result<bool> {
        self.try_equals(other)?.ok_or_else(|| incomparable(self, other))
    }

    /// `None` if the two cannot be compared.
    pub fn try_equals(&self, other: &Value) -> Result<Option<bool>> {
        use Value::*;
        let _level = self.descend();
        Ok(match (self, other) {
            (Int(a), Int(b)) => Some(a == b),
            (Bool(a), Bool(b)) => Some(a == b),
            (String(a), String(b)) => Some(a == b),
            (Undefined, _) | (_, Undefined) => Some(self.is_defined() == other.is_defined()),
            (Object(_), _) | (_, Object(_)) => objects_equal(self, other)?,
            (Ring(a), Ring(b)) => Some(a == b),
            (Sequence(a), Sequence(b)) if a.len() != b.len() => Some(false),
            (Sequence(a), Sequence(b)) => match (a.as_range(), b.as_range()) {
                (Some(x), Some(y)) => Some((x.0, x.1) == (y.0, y.1)),
                _ => all_equal(a.items(), b.items())?,
            },
            (List(a), List(b)) | (Tuple(a), Tuple(b)) => all_equal(a, b)?,
            (Set(a), Set(b)) => match a.universe().common(b.universe())? {
                Some(universe) if universe.is(a.universe()) && universe.is(b.universe()) => {
                    Some(a.has_same_elements(b))
                }
                Some(universe) => {
                    let (mut a, mut b) = ((**a).clone(), (**b).clone());
                    a.change_universe(universe.clone())?;
                    b.change_universe(universe)?;
                    Some(a.has_same_elements(&b))
                }
                None => None,
            },
            (Record(a), Record(b)) => {
                let names_agree = itertools::equal(
                    a.format.fields.iter().map(|f| &f.0),
                    b.format.fields.iter().map(|f| &f.0),
                );
                Some(names_agree && all_equal(&a.values, &b.values)? == Some(true))
            }
            (Associative(a), Associative(b)) => {
                let mut is_equal = Value::from(a.keys().clone())
                    .try_equals(&b.keys().clone().into())?
                    == Some(true);
                for (key, _) in a.keys().counts() {
                    is_equal = is_equal
                        && a.get_or_default(key)?.try_equals(&b.get_or_default(key)?)?
                            == Some(true);
                }
                Some(is_equal)
            }
            (Function(a), Function(b)) => Some(Rc::ptr_eq(a, b) || are_written_alike(self, other)),
            (Intrinsic(a), Intrinsic(b)) => Some(a.name == b.name),
            // Different cycles can be one permutation, which only a group can tell.
            (Cycles(a), Cycles(b)) => (a == b).then_some(true),
            _ => arithmetic::equal(self, other)?,
        })
    }

    /// The order of `lt` and `Sort`.
    pub fn compare(&self, other: &Value) -> Result<Ordering> {
        use Value::*;
        let _level = self.descend();
        let lexicographic = |a: &[Value], b: &[Value]| {
            let mut orders = a.iter().zip(b).map(|(x, y)| x.compare(y));
            orders
                .find(|order| !matches!(order, Ok(Ordering::Equal)))
                .unwrap_or(Ok(a.len().cmp(&b.len())))
        };
        let order = match (self, other) {
            (Int(a), Int(b)) => Some(a.cmp(b)),
            (Bool(a), Bool(b)) => Some(a.cmp(b)),
            (String(a), String(b)) => Some(a.cmp(b)),
            (Sequence(a), Sequence(b)) => Some(lexicographic(a.items(), b.items())?),
            (Tuple(a), Tuple(b)) => Some(lexicographic(a, b)?),
            (Object(_), _) | (_, Object(_)) => {
                match (object_is_less(self, other)?, object_is_less(other, self)?) {
                    (Some(less), Some(greater)) => Some(greater.cmp(&less)),
                    _ => None,
                }
            }
            _ => arithmetic::compare(self, other)?,
        };
        order.map_or_else(
            || bail!("there is no order between {} and {}", self.described(), other.described()),
            Ok,
        )
    }
}

fn incomparable(a: &Value, b: &Value) -> Error {
    if let Err(error) = arithmetic::in_common_ring(a, b) {
        return error;
    }
    Error::new(format!("cannot compare {} with {}", a.described(), b.described()))
}

fn all_equal(a: &[Value], b: &[Value]) -> Result<Option<bool>> {
    if a.len() != b.len() {
        return Ok(Some(false));
    }
    a.iter()
        .zip(b)
        .map(|(x, y)| x.try_equals(y))
        .find(|equal| !matches!(equal, Ok(Some(true))))
        .unwrap_or(Ok(Some(true)))
}

fn objects_equal(a: &Value, b: &Value) -> Result<Option<bool>> {
    if let (Value::Object(x), Value::Object(y)) = (a, b)
        && (Rc::ptr_eq(x, y) || are_written_alike(a, b))
    {
        return Ok(Some(true));
    }
    for (this, other) in [(a, b), (b, a)] {
        if let Value::Object(object) = this
            && let Some(equal) = object.equals(other)?
        {
            return Ok(Some(equal));
        }
    }
    match (a.underlying(), b.underlying()) {
        (None, None) => Ok((a.type_name() == b.type_name()).then_some(false)),
        (x, y) => x.as_ref().unwrap_or(a).try_equals(y.as_ref().unwrap_or(b)),
    }
}

fn object_is_less(a: &Value, b: &Value) -> Result<Option<bool>> {
    for (this, side, other) in [(a, Side::Left, b), (b, Side::Right, a)] {
        if let Value::Object(object) = this
            && let Some(less) = object.binary(Op::Lt, side, other)?
        {
            return less.to().map(Some);
        }
    }
    Ok(None)
}

/// `cmpeq`, for hash tables, whose keys all have one parent.
impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        self.try_equals(other).unwrap_or_else(|error| error.abort()) == Some(true)
    }
}

impl Eq for Value {}

/// Equal values of one parent hash alike.
impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let _level = self.descend();
        match self {
            Value::Bool(truth) => truth.hash(state),
            Value::Int(n) => n.hash(state),
            Value::Rational(q) => q.hash(state),
            Value::Real(x) => x.hash(state),
            Value::String(text) => text.hash(state),
            Value::Element(element) => element.value.hash(state),
            Value::Matrix(matrix) => matrix.entries.hash(state),
            Value::Vector(vector) => vector.entries.hash(state),
            Value::Sequence(sequence) => sequence.items().hash(state),
            Value::Tuple(entries) => entries.hash(state),
            // The entries of a list have no common parent.
            Value::List(entries) => entries.len().hash(state),
            Value::Set(set) => set
                .counts()
                .map(|entry| FxBuildHasher.hash_one(entry))
                .fold(0, u64::wrapping_add)
                .hash(state),
            Value::Object(object) => object.hash(state),
            _ => {}
        }
    }
}
