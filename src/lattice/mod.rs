//! Lattices with an inner product, and their quotients.

mod euclidean;
mod quotient;
mod short_vectors;

pub use euclidean::{Lattice, default_delta, is_positive_definite};
pub use quotient::Cokernel;
