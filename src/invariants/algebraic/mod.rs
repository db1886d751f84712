//! Invariants of linear algebraic groups.

mod action;
mod standard;

pub use action::{AlgebraicAction, GroupKind, joint_ring, shifted};
pub use standard::{binary_forms, derive};
