//! Ideals of polynomial rings.

mod bases;
mod operations;
mod quotients;
mod value;

pub use value::IdealValue;

use crate::interp::Table;

pub const TABLES: &[Table] = &[bases::BUILTINS, operations::BUILTINS, quotients::BUILTINS];
