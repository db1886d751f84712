//! Polynomials, fractions and series, and the dynamic ring that covers every ring of the language.

mod division;
mod dynamic;
mod factor;
mod families;
mod field_elements;
mod flatten;
mod fractions;
mod gcd;
mod joint;
pub mod monomial;
mod multiply;
mod order;
mod packed;
mod packed_division;
mod plethysm;
mod polynomial;
mod quotient;
mod ring;
mod series;
pub mod span;
mod splitting_field;
mod substitute;
mod symmetric;
mod symmetric_power;

pub use dynamic::{
    AnyRing, Combinations, Elem, ExtensionKind, Reduction, RingKind, Specialization, rng_for_input,
};
pub use factor::{complex_roots, factor, nth_roots, roots, squarefree_factors};
pub use families::Orthogonal;
pub use flatten::Flattening;
pub use fractions::{Fraction, Fractions};
pub use gcd::gcd;
pub use joint::{joint_ring, shifted};
pub use monomial::{Exponent, Monomial};
pub use order::{Block, MonomialOrder, OrderKey};
pub use polynomial::Poly;
pub use quotient::Quotient;
pub use ring::PolyRing;
pub use series::{Series, SeriesRing};
pub use splitting_field::splitting_field;
pub use symmetric_power::SymmetricPower;

/// A polynomial ring over the dynamic ring.
pub type AnyPolyRing = PolyRing<AnyRing>;
pub type AnyPoly = Poly<Elem>;

#[cfg(test)]
mod tests;
