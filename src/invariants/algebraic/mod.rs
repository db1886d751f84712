//! Invariants of linear algebraic groups.

mod action;
mod bayer;
mod degree;
mod derksen;
mod jacobian;
mod kemper;
mod nullcone;
mod projector;
mod ring;
mod search;
mod section;
mod shortcut;
mod standard;
mod structure;
mod weyl;

pub use action::{AlgebraicAction, GroupKind, joint_ring, shifted};
pub use degree::Solver;
pub use derksen::derksen_ideal;
pub use ring::AlgebraicInvariants;
pub use standard::{binary_forms, derive};
