//! Linear algebra over any ring, and the tuned kernels modulo a prime.

mod gauss;
mod matrix;
pub mod modp;

pub use matrix::Matrix;
