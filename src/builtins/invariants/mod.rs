//! Invariant rings and fields.

mod actions;
mod algebraic;
mod field_value;
mod fields;
mod finite;
mod finite_actions;
mod hironaka;
mod jets;
mod reflections;
mod rings;
mod series;
mod subalgebras;
mod value;

use crate::interp::Table;

pub const TABLES: &[Table] = &[
    actions::BUILTINS,
    reflections::BUILTINS,
    rings::BUILTINS,
    finite::BUILTINS,
    fields::BUILTINS,
    jets::BUILTINS,
    series::BUILTINS,
    hironaka::BUILTINS,
    subalgebras::BUILTINS,
    algebraic::BUILTINS,
    finite_actions::BUILTINS,
];
