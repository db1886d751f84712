//! Invariant theory.
