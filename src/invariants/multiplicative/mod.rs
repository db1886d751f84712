//! Finite groups acting on lattices, and so on Laurent polynomials.

pub mod renault;
