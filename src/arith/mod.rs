//! Integers, rationals, finite fields and number fields.
