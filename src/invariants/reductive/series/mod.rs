//! Hilbert series from the weights alone, by the formula of Molien and Weyl.

mod average;
mod closed;
mod dimensions;
mod fixed_loci;
mod grid;
mod instability;
mod layout;
mod orbits;

pub use closed::WeightSeries;
pub use dimensions::{Window, dimensions};
use orbits::Orbits;
