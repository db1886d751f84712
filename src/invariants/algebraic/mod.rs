//! Invariants of linear algebraic groups.

mod bayer;
mod derksen;
mod jacobian;
mod kemper;
mod ring;
mod search;
mod section;
mod shortcut;
mod worker;

pub use derksen::derksen_ideal;
pub use ring::AlgebraicInvariants;
