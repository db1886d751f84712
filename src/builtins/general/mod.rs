//! Collections, strings, types and the session.

mod sequences;

use crate::interp::Table;

pub const TABLES: &[Table] = &[sequences::BUILTINS];
