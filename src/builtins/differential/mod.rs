//! Differential polynomials and differential elimination.

mod chains;
mod polynomials;
mod value;

pub use value::{DifferentialPolynomial, DifferentialRing};

use crate::interp::Table;

pub const TABLES: &[Table] = &[polynomials::BUILTINS, chains::BUILTINS];
