//! Invariants of finite groups of integer matrices on Laurent polynomials.

mod fan;
mod generate;
mod orbits;
mod prune;
pub mod renault;
mod ring;

pub use ring::MultiplicativeInvariants;
