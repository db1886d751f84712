//! Differential polynomials, whose derivations need not commute, and differential elimination.
//!
//! The files build on each other in this order: `polynomial`, `fraction`, `ring`, `chain`, `point`,
//! `primes`, `elimination`.

mod chain;
mod elimination;
mod fraction;
mod point;
mod polynomial;
mod primes;
mod ring;

pub use chain::Chain;
pub use elimination::rosenfeld_groebner;
pub use fraction::{DiffFraction, DiffFractions};
pub use polynomial::{DiffPoly, DiffPolys, Kind, MAX_DERIVATIONS, Orders, Variable};
pub use ring::DiffRing;
