//! Linear algebra over any ring, and the tuned kernels modulo a prime.

mod denominators;
mod forms;
mod gauss;
mod hermite;
mod jordan;
mod lll;
mod matrix;
pub mod modp;
mod polynomials;
mod smith;
mod sparse;
mod unimodular;

pub use hermite::HermiteBasis;
pub use lll::GramSchmidt;
pub use matrix::Matrix;
pub use sparse::{SparseMatrix, SparseVector, sparse_sum};
pub use unimodular::span_everything;
