//! Linear algebra modulo a prime below 2^31, on `u32` residues in `0..p`.
//!
//! Matrices are flat slices, row after row. No result depends on the kernel or on the number of
//! threads.

mod lanes;
mod modulus;
mod pointwise;
mod product;
mod row_space;
mod sweep;
#[cfg(test)]
mod tests;

pub use lanes::LANES;
pub use modulus::Modulus;
pub use pointwise::{BATCH, Batch, BilinearTerm};
pub use row_space::RowSpace;
pub use sweep::{Remainders, SparseRow, Sweep};
