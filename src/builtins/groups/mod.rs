//! Permutation groups and matrix groups.

mod actions;
mod catalogue;
mod construct;
mod element;
mod elements;
mod maps;
mod print;
mod structure;
mod subgroups;
mod value;

pub use element::GroupElement;
pub use value::GroupValue;

use crate::interp::Table;

pub const TABLES: &[Table] = &[
    construct::BUILTINS,
    catalogue::BUILTINS,
    subgroups::BUILTINS,
    maps::BUILTINS,
    structure::BUILTINS,
    elements::BUILTINS,
    actions::BUILTINS,
];
