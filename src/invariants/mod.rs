//! Invariant theory.

pub mod algebraic;
pub mod finite;
pub mod graded;
pub mod rational;
mod substitution;

pub use substitution::Substitution;
