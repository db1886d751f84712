//! Invariant theory. `docs/architecture.md` has the order of the parts, and a glossary.

mod affine;
pub mod algebraic;
pub mod automorphisms;
mod choice;
pub mod circuit;
pub mod equations;
pub mod field;
pub mod finite;
pub mod graded;
mod guard;
pub mod modules;
pub mod multiplicative;
pub mod presentation;
pub mod program;
mod recognize;
pub mod reductive;
pub mod ring;
mod substitution;

pub use affine::{AffineAlgebra, size};
pub use substitution::Substitution;
