//! Invariant theory.

pub mod finite;
mod products;
mod samples;
mod span;
mod substitution;

pub use substitution::Substitution;
