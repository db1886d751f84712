//! Invariants of finite groups that act linearly over a field.

mod action;
mod averaging;
mod candidates;
mod degree;
mod eigenvalues;
mod evaluation;
mod fundamental;
mod kernel;
mod molien;
mod power_sums;
mod reflection;
mod ring;

pub use action::{FiniteGroup, LinearAction};
pub use fundamental::Goal;
pub use molien::RationalSeries;
pub use ring::FiniteInvariants;
