//! Groebner bases, and the operations on ideals.
//!
//! [`groebner_basis`] picks a method for the coefficient ring, and `route` picks the way to the
//! monomial order. All of them end in [`F4`].

mod basis;
mod f4;
mod fglm;
mod grading;
mod hilbert;
mod ideal;
mod lift;
mod monomial_ideal;
mod quotient;
mod route;
mod split_primes;

pub use basis::{eliminate, groebner_basis};
pub use f4::{F4, F4Options, RowReducer};
pub use hilbert::HilbertNumerator;
pub use ideal::Ideal;
pub use monomial_ideal::MonomialIdeal;
pub use route::{Options, Route};

#[cfg(test)]
mod tests;
