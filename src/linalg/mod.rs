//! Linear algebra.

pub mod modp;
