//! Reductive groups by name and their modules, and the characters and modules of finite groups.
//!
//! In every matrix, row i is the image of basis vector i.

mod character;
mod clebsch_gordan;
mod construct;
mod equations;
mod factor;
pub mod finite;
mod group;
mod irreducible;
mod matrices;
mod module;
mod operators;
mod picture;
mod powers;
mod representation;
mod subquotient;
mod weights;

pub use character::{Character, PolynomialCharacters};
pub use clebsch_gordan::{ClebschGordan, Coupling, Triple};
pub use equations::Equations;
pub use factor::{Factor, Kind};
pub use group::ReductiveGroup;
pub use irreducible::Irreducibles;
pub use module::{Module, Shape};
pub use operators::{Operators, Submodule};
pub use representation::{Constituent, Representation};
pub use subquotient::Part;
pub use weights::Coset;
