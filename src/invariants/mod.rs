//! Invariant theory.

pub mod finite;
mod products;
mod samples;
mod substitution;

pub use substitution::Substitution;
