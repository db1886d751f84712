//! The invariants and covariants of a module of a named group.

mod covariants;
mod highest;
mod reynolds;
mod worker;

pub use covariants::CovariantModule;
pub use worker::ModuleInvariants;
