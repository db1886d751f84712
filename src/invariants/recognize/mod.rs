//! From the equations of a group to something that is quicker to work with: a module of a named
//! group, a lattice of monomials, a basis of weight vectors, or finitely many cosets.

mod components;
mod diagonal;
mod lie;
mod model;
mod rebase;
mod splitting;

pub use components::{Cosets, fixes_every_component};
pub use diagonal::diagonal_generators;
pub use lie::LieAlgebra;
pub use model::{BinaryForms, Model};
pub use rebase::rebased;
