//! Reductive groups by name, modules of those and of finite groups, and characters.

mod characters;
mod construct;
mod finite;
mod groups;
mod structure;
mod value;

pub use characters::Character;
pub use finite::FiniteGModule;
pub use value::{GModule, NamedGroup, Reductive, counting_ring};

use crate::interp::Table;

pub const TABLES: &[Table] = &[
    groups::BUILTINS,
    construct::BUILTINS,
    structure::BUILTINS,
    finite::BUILTINS,
    characters::BUILTINS,
];
