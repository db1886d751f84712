//! Computational invariant theory in a Magma-like language.
#![allow(dead_code, unused_imports)]

mod arith;
mod builtins;
mod control;
mod groebner;
mod group;
mod interp;
mod invariants;
mod lattice;
mod linalg;
mod poly;
mod shell;
mod syntax;
