//! Invariants of finite groups that act linearly over a field.

mod action;
mod averaging;
mod blocks;
mod candidates;
mod character;
mod covariants;
mod decomposition;
mod degree;
mod dimensions;
mod eigenvalues;
mod expansion;
mod fibre;
mod fundamental;
mod kernel;
mod king;
mod modular;
mod molien;
mod multigraded;
mod orbit_forms;
mod power_sums;
mod quotient;
mod reflection;
mod ring;
mod secondary;
mod steenrod;
mod subfield;
mod sylow;
#[cfg(test)]
mod tests;

pub use action::{FiniteGroup, LinearAction};
pub use character::Character;
pub use covariants::FiniteCovariants;
pub use molien::{molien_series, molien_series_of_characters};
pub use multigraded::multigraded_molien_series;
pub use quotient::invariants_among;
pub use ring::FiniteInvariants;
pub use steenrod::steenrod_power;
