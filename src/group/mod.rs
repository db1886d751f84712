//! Permutation groups and matrix groups.

mod backtrack;
pub mod catalogue;
mod chain;
mod class_map;
mod classes;
mod classical;
mod eigenvalues;
mod finiteness;
mod forms;
pub mod geometries;
mod homomorphism;
pub mod isometries;
mod listed;
mod matrix_group;
mod perm;
mod perm_group;
mod point_action;
mod properties;
mod reflections;
pub mod root_datum;
pub mod roots;
pub mod shephard_todd;
pub mod small;
pub mod standard;
mod subgroup_classes;
mod subgroups;
pub mod units;

pub use backtrack::Conjugator;
pub use chain::Chain;
pub use class_map::{ClassMap, Images};
pub use classes::Class;
pub use classical::LinearGroup;
pub use eigenvalues::eigenvalue_exponents;
pub use homomorphism::{Cosets, Homomorphism};
pub use matrix_group::MatrixGroup;
pub use perm::Perm;
pub use perm_group::PermGroup;
pub use point_action::{PointAction, fixed_vectors, orbit};
pub use subgroup_classes::SubgroupClass;

#[cfg(test)]
mod tests;
