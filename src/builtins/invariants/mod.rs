//! Invariant rings and fields.

mod finite;
mod rings;
mod series;
mod value;

use crate::interp::Table;

pub const TABLES: &[Table] = &[rings::BUILTINS, finite::BUILTINS, series::BUILTINS];
