//! Finite groups of automorphisms of finitely generated algebras, over a field or Z.

mod action;
mod domain;
mod linear;
mod module;
mod primes;
mod ring;

pub use action::{ActionForm, FiniteAction};
pub use ring::AutomorphismInvariants;
