//! The values of the language.

mod algebra;
mod collector;
mod nesting;
mod object;
mod records;
mod sequence;
mod set;

use std::any::Any;
use std::rc::Rc;

pub use algebra::{Element, RingMatrix, RingVector};
pub use collector::Collector;
pub use object::{Items, Object, Side};
pub use records::{Associative, CaughtError, Record, RecordFormat};
pub use sequence::{Sequence, check_size};
pub use set::Set;

use super::{Closure, FromValue, Intrinsic, Result};
use crate::arith::{Integer, Rational, Real};
use crate::poly::AnyRing;
pub use crate::syntax::ast::CollectionKind;

/// Cloning is cheap: collections are shared, and copied only when a shared one is changed.
#[derive(Clone, Default)]
pub enum Value {
    /// An unassigned variable, a gap in a sequence, or the result of a procedure.
    #[default]
    Undefined,
    Bool(bool),
    Int(Integer),
    Rational(Rc<Rational>),
    Real(Rc<Real>),
    String(Rc<String>),
    Ring(AnyRing),
    /// An element of any ring but Z and Q.
    Element(Rc<Element>),
    Matrix(Rc<RingMatrix>),
    Vector(Rc<RingVector>),
    Sequence(Rc<Sequence>),
    /// A set, an indexed set or a multiset.
    Set(Rc<Set>),
    List(Rc<Vec<Value>>),
    Tuple(Rc<Vec<Value>>),
    Record(Rc<Record>),
    Associative(Rc<Associative>),
    /// `(1,2)(3,4)` as written, with points from 1, until a group makes it an element.
    Cycles(Rc<Vec<Vec<usize>>>),
    Function(Rc<Closure>),
    Intrinsic(Rc<Intrinsic>),
    Object(Rc<dyn Object>),
}

impl Value {
    pub fn int(n: impl Into<Integer>) -> Value {
        Value::Int(n.into())
    }

    pub fn rational(q: Rational) -> Value {
        Value::Rational(Rc::new(q))
    }

    pub fn real(x: Real) -> Value {
        Value::Real(Rc::new(x))
    }

    pub fn string(text: impl Into<String>) -> Value {
        Value::String(Rc::new(text.into()))
    }

    pub fn list(entries: Vec<Value>) -> Value {
        Value::List(Rc::new(entries))
    }

    pub fn tuple(entries: Vec<Value>) -> Value {
        Value::Tuple(Rc::new(entries))
    }

    /// A sequence of the entries, coerced to their common parent.
    pub fn sequence(entries: impl IntoIterator<Item = Value>) -> Result<Value> {
        Sequence::new(entries).map(Value::from)
    }

    pub fn object(object: impl Object) -> Value {
        Value::Object(Rc::new(object))
    }

    pub fn downcast<T: Object>(&self) -> Option<&T> {
        let Value::Object(object) = self else { return None };
        (&**object as &dyn Any).downcast_ref()
    }

    /// Converts to a Rust type, or says what was expected.
    pub fn to<'a, T: FromValue<'a>>(&'a self) -> Result<T> {
        if !T::accepts(self) {
            return Err(super::convert::mismatch(&T::describe(), self));
        }
        T::convert(self)
    }

    #[inline(always)]
    pub fn is_defined(&self) -> bool {
        !matches!(self, Value::Undefined)
    }

    #[inline(always)]
    pub fn as_small(&self) -> Option<i64> {
        if let Value::Int(Integer::Small(n)) = self { Some(*n) } else { None }
    }

    #[inline(always)]
    pub(super) fn small(n: i64) -> Value {
        Value::Int(Integer::Small(n))
    }

    #[inline(always)]
    pub(super) fn set_small(&mut self, n: i64) {
        match self {
            Value::Int(Integer::Small(old)) => *old = n,
            _ => *self = Value::small(n),
        }
    }

    // The general clone and drop are calls that jump on the variant. The next three keep them out
    // of loops over small integers.

    #[inline(always)]
    pub(super) fn quick_clone(&self) -> Value {
        self.as_small().map_or_else(|| self.clone(), |n| Value::Int(Integer::Small(n)))
    }

    #[inline(always)]
    pub(super) fn discard(self) {
        if matches!(self, Value::Int(Integer::Small(_)) | Value::Bool(_) | Value::Undefined) {
            std::mem::forget(self);
        }
    }

    #[inline(always)]
    pub(super) fn overwrite(&mut self, new: Value) {
        std::mem::replace(self, new).discard();
    }
}

impl From<Sequence> for Value {
    fn from(sequence: Sequence) -> Value {
        Value::Sequence(Rc::new(sequence))
    }
}

impl From<Set> for Value {
    fn from(set: Set) -> Value {
        Value::Set(Rc::new(set))
    }
}
