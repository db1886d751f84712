//! Reductive groups by name, and their modules.

mod construct;
mod groups;
mod structure;
mod value;

pub use value::{GModule, NamedGroup, Reductive, counting_ring};

use crate::interp::Table;

pub const TABLES: &[Table] = &[groups::BUILTINS, construct::BUILTINS, structure::BUILTINS];
