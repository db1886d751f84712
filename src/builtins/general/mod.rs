//! Collections, strings, types and the session.

mod combinatorics;
mod sequences;
mod session;
mod sets;
mod strings;
mod structures;

use crate::interp::Table;

pub const TABLES: &[Table] = &[
    sequences::BUILTINS,
    sets::BUILTINS,
    strings::BUILTINS,
    combinatorics::BUILTINS,
    structures::BUILTINS,
    session::BUILTINS,
];
