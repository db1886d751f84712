//! Keeps the recursion through values inside each other off the end of the stack.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;
use std::rc::Rc;

use super::Value;
use crate::control::limits::MAX_VALUE_NESTING;
use crate::control::{Error, abort, poll};
use crate::interp::Parent;

/// Freeing cannot be refused, so what lies deeper than this waits until the stack has unwound.
const LEVELS_FREED_AT_ONCE: u32 = 200;

thread_local! {
    static DEPTH: Cell<u32> = const { Cell::new(0) };
    static FREEING_DEPTH: Cell<u32> = const { Cell::new(0) };
    // It has no destructor, so it still serves while other thread-locals free their values.
    static POSTPONED: RefCell<ManuallyDrop<Vec<Box<dyn Any>>>> = const { RefCell::new(ManuallyDrop::new(Vec::new())) };
}

/// Counts as one level for as long as it lives.
pub struct Level(());

impl Drop for Level {
    fn drop(&mut self) {
        DEPTH.set(DEPTH.get() - 1);
    }
}

impl Value {
    /// To be held while visiting the entries of this value.
    #[inline]
    pub fn descend(&self) -> Option<Level> {
        use Value::*;
        matches!(
            self,
            Sequence(_) | Set(_) | List(_) | Tuple(_) | Record(_) | Associative(_) | Object(_)
        )
        .then(deeper)
    }
}

impl Parent {
    /// To be held while visiting the parents inside this one.
    #[inline]
    pub fn descend(&self) -> Option<Level> {
        matches!(self, Parent::Collections(..) | Parent::Tuples(_)).then(deeper)
    }
}

/// Parts may be shared, so a small value can take for ever to visit: each level heeds a stop.
fn deeper() -> Level {
    poll();
    if DEPTH.get() >= MAX_VALUE_NESTING {
        abort(Error::limit(format!(
            "this value is nested too deeply: the limit is {MAX_VALUE_NESTING} levels"
        )));
    }
    DEPTH.set(DEPTH.get() + 1);
    Level(())
}

/// If `owner` holds the last reference to `contents`, empties it and hands them to [`free`].
macro_rules! release {
    ($owner:ident = $empty:expr, $contents:ident) => {
        if Rc::strong_count($contents) == 1 {
            let last = Rc::clone($contents);
            *$owner = $empty;
            free(last);
        }
    };
}

impl Drop for Value {
    #[inline]
    fn drop(&mut self) {
        match self {
            Value::Sequence(contents) => release!(self = Value::Undefined, contents),
            Value::Set(contents) => release!(self = Value::Undefined, contents),
            Value::List(contents) | Value::Tuple(contents) => {
                release!(self = Value::Undefined, contents)
            }
            Value::Record(contents) => release!(self = Value::Undefined, contents),
            Value::Associative(contents) => release!(self = Value::Undefined, contents),
            Value::Function(contents) => release!(self = Value::Undefined, contents),
            Value::Object(contents) => release!(self = Value::Undefined, contents),
            _ => {}
        }
    }
}

impl Drop for Parent {
    #[inline]
    fn drop(&mut self) {
        match self {
            Parent::Collections(_, contents) => release!(self = Parent::Unknown, contents),
            Parent::Tuples(contents) => release!(self = Parent::Unknown, contents),
            _ => {}
        }
    }
}

#[inline(never)]
fn free(contents: impl Any) {
    let depth = FREEING_DEPTH.get();
    if depth == LEVELS_FREED_AT_ONCE {
        return POSTPONED.with_borrow_mut(|postponed| postponed.push(Box::new(contents)));
    }
    FREEING_DEPTH.set(depth + 1);
    drop(contents);
    while let Some(next) =
        (depth == 0).then(|| POSTPONED.with_borrow_mut(|all| all.pop())).flatten()
    {
        drop(next);
    }
    FREEING_DEPTH.set(depth);
}
