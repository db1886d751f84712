//! What `%m` needs beyond plain data: rings, functions, and objects that are written as a call.
//!
//! The text of a value is one expression. Each ring that it mentions is written once, in a `where`
//! at the end.

mod calls;
mod elements;
mod rings;

use std::cell::RefCell;

pub(super) use calls::{are_written_alike, call_code, function_code, record_call};
pub(super) use elements::element_code;
pub use elements::read_element;
pub use rings::ring_code;

use super::Result;
use crate::poly::AnyRing;

thread_local! {
    /// The rings of the text being written, with their definitions, each after those that it uses.
    static BOUND: RefCell<Option<Vec<(AnyRing, String)>>> = const { RefCell::new(None) };
}

/// Ends the text also when an interrupt unwinds.
struct Writing;

impl Drop for Writing {
    fn drop(&mut self) {
        BOUND.set(None);
    }
}

/// Adds the definitions of the rings to the text, unless it is part of a larger one.
pub(super) fn self_contained(write: impl FnOnce() -> Result<String>) -> Result<String> {
    if BOUND.with_borrow(Option::is_some) {
        return write();
    }
    BOUND.set(Some(Vec::new()));
    let _writing = Writing;
    let mut text = write()?;
    let bound = BOUND.take().unwrap_or_default();
    for (index, (_, definition)) in bound.iter().enumerate().rev() {
        text += &format!(" where _R{} is {definition}", index + 1);
    }
    Ok(if bound.is_empty() { text } else { format!("({text})") })
}

/// The name of `ring` in the text being written; outside one, its definition.
fn bind(ring: &AnyRing, define: impl FnOnce() -> String) -> String {
    let known =
        BOUND.with_borrow(|bound| bound.iter().flatten().position(|(known, _)| known == ring));
    if let Some(index) = known {
        return format!("_R{}", index + 1);
    }
    let definition = define();
    BOUND.with_borrow_mut(|bound| match bound {
        Some(bound) => {
            bound.push((ring.clone(), definition));
            format!("_R{}", bound.len())
        }
        None => definition,
    })
}
