//! Integers, rings, polynomials and matrices.

mod complex;
mod elements;
mod factorization;
mod fields;
mod finite_fields;
pub(super) mod hilbert_form;
mod integers;
pub(super) mod linear_algebra;
pub(super) mod matrices;
mod matrix_shapes;
mod matrix_tools;
mod number_theory;
mod polynomial_tools;
mod polynomials;
mod quadratic_forms;
mod reals;
pub(super) mod rings;
mod series;
mod substitution;

use crate::interp::Table;

pub const TABLES: &[Table] = &[
    integers::BUILTINS,
    series::BUILTINS,
    finite_fields::BUILTINS,
    reals::BUILTINS,
    complex::BUILTINS,
    number_theory::BUILTINS,
    rings::BUILTINS,
    polynomials::BUILTINS,
    factorization::BUILTINS,
    fields::BUILTINS,
    substitution::BUILTINS,
    polynomial_tools::BUILTINS,
    quadratic_forms::BUILTINS,
    matrix_tools::BUILTINS,
    matrices::BUILTINS,
    matrix_shapes::BUILTINS,
    linear_algebra::BUILTINS,
    elements::BUILTINS,
];
