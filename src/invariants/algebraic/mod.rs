//! Invariants of linear algebraic groups.

mod bayer;
mod derksen;
mod field;
mod jacobian;
mod kemper;
mod ring;
mod routes;
mod search;
mod section;
mod shortcut;
mod worker;

pub use derksen::derksen_ideal;
pub use field::field_from_ring;
pub use ring::AlgebraicInvariants;
