//! Invariant rings and fields.

mod actions;
mod algebraic;
mod covariants;
mod field_value;
mod fields;
mod finite;
mod finite_actions;
mod hironaka;
mod jets;
mod modules;
mod overview;
mod plethysm;
mod programs;
mod reflections;
mod rings;
mod series;
mod subalgebras;
mod value;

pub use programs::InvariantProgram;

use crate::interp::Table;

pub const TABLES: &[Table] = &[
    actions::BUILTINS,
    reflections::BUILTINS,
    modules::BUILTINS,
    rings::BUILTINS,
    overview::BUILTINS,
    covariants::BUILTINS,
    programs::BUILTINS,
    plethysm::BUILTINS,
    finite::BUILTINS,
    fields::BUILTINS,
    jets::BUILTINS,
    series::BUILTINS,
    hironaka::BUILTINS,
    subalgebras::BUILTINS,
    algebraic::BUILTINS,
    finite_actions::BUILTINS,
];
