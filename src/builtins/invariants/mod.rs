//! Invariant rings and fields.

mod actions;
mod finite;
mod hironaka;
mod rings;
mod series;
mod subalgebras;
mod value;

use crate::interp::Table;

pub const TABLES: &[Table] = &[
    actions::BUILTINS,
    rings::BUILTINS,
    finite::BUILTINS,
    series::BUILTINS,
    hironaka::BUILTINS,
    subalgebras::BUILTINS,
];
