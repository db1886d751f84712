//! Groebner bases and ideals.
