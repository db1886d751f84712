//! Invariant theory.

mod algebra;
pub mod algebraic;
pub mod arithmetic;
pub mod finite;
pub mod graded;
pub mod multiplicative;
pub mod presentation;
pub mod rational;
mod substitution;

pub use algebra::{InvariantAlgebra, OnTorus, check_method, from_doubled, to_doubled, torus_ideal};
pub use substitution::Substitution;
