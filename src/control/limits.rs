//! The fixed limits. Each is far above real use, and is checked before the work starts.

/// The largest absolute value of an exponent of a variable. Two of them add without overflow.
pub const MAX_EXPONENT: i32 = (1 << 30) - 1;

/// The largest integer that a power, a shift or a factorial may produce, in bits.
pub const MAX_INTEGER_BITS: u64 = 1 << 30;

/// The most entries in one collection, and the most terms or monomials asked for at once.
pub const MAX_COLLECTION: usize = 1 << 28;

/// The memory limit where the system does not tell its size.
pub(super) const FALLBACK_MEMORY: u64 = 8 << 30;

/// The most rings in a tower, each over the one before. Arithmetic recurses through them all.
pub const MAX_RING_TOWER: usize = 500;

/// The most collections inside each other that are compared, hashed or printed.
pub const MAX_VALUE_NESTING: u32 = 100_000;
