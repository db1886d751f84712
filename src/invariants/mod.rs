//! Invariant theory.

pub mod algebraic;
pub mod finite;
pub mod graded;
mod substitution;

pub use substitution::Substitution;
