//! Generators as programs over Clebsch-Gordan maps, found by evaluation.
//!
//! Every covariant is a sum of products of two of lower degree, so random such products fill each
//! piece up to the dimension that the weights give. Nothing is written out in monomials.

mod compile;
mod covariant;
mod curve;
mod families;
mod forms;
mod formula;
mod gordan;
mod locus;
mod monomials;
mod null_forms;
mod parameters;
mod pool;
mod quotient;
mod search;
mod setting;
mod shortcut;
mod source;
mod stopping;
mod trial;

pub use search::{Found, ProgramSearch, Request};
