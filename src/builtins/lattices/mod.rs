//! Linear systems, vector spaces, lattices and the abelian groups that are their quotients.
//!
//! The files build on each other in this order: `numbers`, `values`, `space`, `abelian`, `lattice`,
//! `point`, and the other builtins.

mod abelian;
mod euclidean;
mod lattice;
mod normal_forms;
mod numbers;
mod point;
mod space;
mod spaces;
mod systems;
mod values;

pub(super) use numbers::{ensure_rational, integer_value};

use crate::interp::Table;

pub const TABLES: &[Table] = &[
    euclidean::BUILTINS,
    spaces::BUILTINS,
    point::BUILTINS,
    abelian::BUILTINS,
    systems::BUILTINS,
    normal_forms::BUILTINS,
];
