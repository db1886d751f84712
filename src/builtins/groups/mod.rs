//! Permutation groups and matrix groups.

mod actions;
mod construct;
mod element;
mod elements;
mod print;
mod structure;
mod value;

pub use element::GroupElement;
pub use value::GroupValue;

use crate::interp::Table;

pub const TABLES: &[Table] =
    &[construct::BUILTINS, structure::BUILTINS, elements::BUILTINS, actions::BUILTINS];
