//! Integers, rings, polynomials and matrices.

use crate::interp::Table;

pub const TABLES: &[Table] = &[];
