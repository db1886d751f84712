//! Groups that are given by equations: their actions, their structure, and their invariants of one
//! degree. Invariant rings and invariant fields both build on this.

mod action;
mod check;
mod family;
mod sample;
mod solver;
mod standard;
mod structure;

pub use action::{AlgebraicAction, GroupKind, coefficients};
pub use check::{Check, orbit};
pub use sample::{Sampler, may_sample};
pub use solver::Solver;
pub use standard::{binary_forms, derive};
pub use structure::{
    MAX_DECOMPOSED, Structure, finite_slice, identity_point, rational_point, small_value,
};
