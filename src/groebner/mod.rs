//! Groebner bases, and the operations on ideals.
//!
//! [`groebner_basis`] picks a method for the coefficient ring, and `route` picks the way to the
//! monomial order. All of them end in [`F4`].

mod basis;
mod decompose;
mod f4;
mod fglm;
mod grading;
mod hilbert;
mod ideal;
mod incremental;
mod laurent;
mod lift;
mod lifted_kernel;
mod module;
mod monomial_ideal;
mod parameters;
mod quotients;
mod resolution;
mod ring_map;
mod route;
mod schreyer;
mod split_primes;
mod strong;
mod variety;

pub use basis::{eliminate, groebner_basis};
pub use f4::{F4, F4Options, RowReducer};
pub use grading::find as positive_grading;
pub use hilbert::HilbertNumerator;
pub use ideal::Ideal;
pub use incremental::Incremental;
pub use laurent::affine_polynomial;
pub use lifted_kernel::{Image, Solution, lifted_kernel};
pub use module::{Submodule, Vector};
pub use monomial_ideal::MonomialIdeal;
pub use resolution::Resolution;
pub use ring_map::{RingMap, image_degrees, ring_of_names};
pub use route::Route;

#[cfg(test)]
mod tests;
