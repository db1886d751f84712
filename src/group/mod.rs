//! Permutation and matrix groups.
