//! Collections, strings, types and the session.

mod combinatorics;
mod files;
mod infinity;
mod library;
mod numbers;
mod saved;
mod sequences;
mod session;
mod sets;
mod strings;
mod structures;

pub use session::overwrite;

use crate::interp::Table;

pub const TABLES: &[Table] = &[
    sequences::BUILTINS,
    sets::BUILTINS,
    strings::BUILTINS,
    combinatorics::BUILTINS,
    structures::BUILTINS,
    numbers::BUILTINS,
    infinity::BUILTINS,
    library::BUILTINS,
    saved::BUILTINS,
    files::BUILTINS,
    session::BUILTINS,
];
