//! Integers, rings, polynomials and matrices.

mod elements;
mod factorization;
mod fields;
mod integers;
pub(super) mod linear_algebra;
pub(super) mod matrices;
mod matrix_shapes;
mod number_theory;
mod polynomials;
pub(super) mod rings;
mod series;
mod substitution;

use crate::interp::Table;

pub const TABLES: &[Table] = &[
    integers::BUILTINS,
    number_theory::BUILTINS,
    rings::BUILTINS,
    polynomials::BUILTINS,
    factorization::BUILTINS,
    fields::BUILTINS,
    series::BUILTINS,
    substitution::BUILTINS,
    matrices::BUILTINS,
    matrix_shapes::BUILTINS,
    linear_algebra::BUILTINS,
    elements::BUILTINS,
];
