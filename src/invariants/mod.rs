//! Invariant theory.

mod algebra;
pub mod algebraic;
pub mod automorphisms;
pub mod equations;
pub mod field;
pub mod finite;
pub mod graded;
pub mod multiplicative;
pub mod presentation;
pub mod reductive;
mod substitution;

pub use algebra::{InvariantAlgebra, OnTorus, check_method, from_doubled, to_doubled, torus_ideal};
pub use substitution::Substitution;
