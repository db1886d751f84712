//! Keeps the recursion through collections inside each other off the end of the stack.

use std::cell::Cell;

use super::Value;
use crate::control::limits::MAX_VALUE_NESTING;
use crate::control::{Error, abort};

thread_local! {
    static DEPTH: Cell<u32> = const { Cell::new(0) };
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
        matches!(self, Sequence(_) | Set(_) | List(_) | Tuple(_) | Record(_) | Associative(_))
            .then(deeper)
    }
}

fn deeper() -> Level {
    if DEPTH.get() >= MAX_VALUE_NESTING {
        abort(Error::limit(format!(
            "this value is nested too deeply: the limit is {MAX_VALUE_NESTING} levels"
        )));
    }
    DEPTH.set(DEPTH.get() + 1);
    Level(())
}
