//! Groebner bases, and the operations on ideals.

mod f4;
mod hilbert;
mod monomial_ideal;

pub use f4::{F4, F4Options, RowReducer};
pub use hilbert::HilbertNumerator;
pub use monomial_ideal::MonomialIdeal;

#[cfg(test)]
mod tests;
