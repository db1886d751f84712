//! Integers, rationals, finite fields and algebraic extensions, behind one ring trait.

mod complex;
mod convolution;
pub mod counting;
mod crt;
mod dense;
pub mod divisibility;
mod extension;
mod galois;
mod gcd;
mod integer;
mod isolation;
mod prime_field;
pub mod primes;
mod rational;
mod real;
mod residues;
mod resultant;
mod ring;
mod row_kernel;
mod scaled;
pub mod sorting;
mod splitting;
pub mod unit_group;

pub use complex::Complex;
pub use convolution::{convolution_cost, convolve};
pub use crt::{Crt, reconstruct_rational};
pub use dense::{Dense, cyclotomic_polynomial};
pub use extension::Extension;
pub use galois::{GaloisField, field_polynomial};
pub use integer::{Integer, Integers};
pub use isolation::isolated_roots;
pub use prime_field::PrimeField;
pub use rational::{Rational, Rationals};
pub use real::{Elementary, Precision, Real};
pub use residues::Residues;
pub use ring::{Ring, Words};
pub use scaled::{Numbers, Scaled};

#[cfg(test)]
mod tests;
