//! Permutation groups and matrix groups.
//!
//! The files build on each other in this order: `member`, `value`, `membership`, `inclusion`,
//! `print`, the builtins, and last `operators`.

mod actions;
mod catalogue;
mod classical;
mod construct;
mod element;
mod elements;
mod inclusion;
mod maps;
mod member;
mod membership;
mod operators;
mod print;
mod properties;
mod structure;
mod subgroups;
mod value;

pub use value::{GroupElement, GroupValue};

use crate::interp::Table;

pub const TABLES: &[Table] = &[
    construct::BUILTINS,
    catalogue::BUILTINS,
    classical::BUILTINS,
    properties::BUILTINS,
    subgroups::BUILTINS,
    maps::BUILTINS,
    structure::BUILTINS,
    elements::BUILTINS,
    actions::BUILTINS,
];
