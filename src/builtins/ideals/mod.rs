//! Ideals.

use crate::interp::Table;

pub const TABLES: &[Table] = &[];
