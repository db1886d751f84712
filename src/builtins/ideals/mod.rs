//! Ideals of polynomial rings.

mod bases;
mod decomposition;
mod graded;
mod modules;
mod operations;
mod quotients;
mod resolutions;
mod value;

pub use quotients::{polynomial_sequence, ring_of_names};
pub use resolutions::{Complex, GradedModule};
pub use value::{IdealValue, polynomial_in};

use crate::interp::Table;

pub const TABLES: &[Table] = &[
    modules::BUILTINS,
    bases::BUILTINS,
    operations::BUILTINS,
    quotients::BUILTINS,
    decomposition::BUILTINS,
    graded::BUILTINS,
    resolutions::BUILTINS,
];
