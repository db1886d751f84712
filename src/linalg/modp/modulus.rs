//! Reduction without division, and the operations on whole rows.

use super::lanes::{Kernel, vectorized};

/// A prime below 2^31, with what its kernels precompute.
#[derive(Clone, Copy, Debug)]
pub struct Modulus {
    pub(super) p: u32,
    pub(super) kernel: Kernel,
    one: Factor,
    two_to_32: Factor,
    pub(super) two_to_64: u32,
}

/// A residue with floor(2^32 value / p), for Shoup's multiplication.
#[derive(Clone, Copy, Debug)]
pub(super) struct Factor {
    value: u32,
    quotient: u32,
}

impl Factor {
    #[inline(always)]
    fn new(value: u32, p: u32) -> Self {
        Factor { value, quotient: ((u64::from(value) << 32) / u64::from(p)) as u32 }
    }
}

impl Modulus {
    pub fn new(p: u32) -> Self {
        Self::with_kernel(p, Kernel::chosen())
    }

    pub fn with_kernel(p: u32, kernel: Kernel) -> Self {
        assert!((2..1 << 31).contains(&p), "the modulus {p} is out of range");
        let two_to_32 = (1u64 << 32) % u64::from(p);
        Modulus {
            p,
            kernel,
            one: Factor::new(1, p),
            two_to_32: Factor::new(two_to_32 as u32, p),
            two_to_64: (two_to_32 * two_to_32 % u64::from(p)) as u32,
        }
    }

    pub fn prime(&self) -> u32 {
        self.p
    }

    /// Reduces a value below 2p.
    #[inline(always)]
    pub(super) fn shrink(&self, value: u32) -> u32 {
        value.min(value.wrapping_sub(self.p))
    }

    /// `value` need not be reduced.
    #[inline(always)]
    fn times(&self, value: u32, factor: Factor) -> u32 {
        let quotient = ((u64::from(value) * u64::from(factor.quotient)) >> 32) as u32;
        self.shrink(value.wrapping_mul(factor.value).wrapping_sub(quotient.wrapping_mul(self.p)))
    }

    /// Uses only 32-bit multiplications, so that loops over it vectorize.
    #[inline(always)]
    pub fn reduce(&self, value: u64) -> u32 {
        let high = self.times((value >> 32) as u32, self.two_to_32);
        self.shrink(high.wrapping_add(self.times(value as u32, self.one)))
    }

    #[inline(always)]
    pub(super) fn two_to_32(&self) -> u32 {
        self.two_to_32.value
    }

    #[inline(always)]
    pub fn negate(&self, value: u32) -> u32 {
        self.shrink(self.p.wrapping_sub(value))
    }

    /// The inverse of a nonzero residue.
    pub fn inverse(&self, value: u32) -> u32 {
        let (mut a, mut b, mut x, mut y) = (self.p, value, 0i64, 1i64);
        while b > 1 {
            (a, b, x, y) = (b, a % b, y, x - i64::from(a / b) * y);
        }
        debug_assert_eq!(b, 1, "{value} has no inverse");
        (if y < 0 { y + i64::from(self.p) } else { y }) as u32
    }

    /// `target += factor * source`.
    pub fn add_multiple(&self, target: &mut [u32], source: &[u32], factor: u32) {
        assert_eq!(target.len(), source.len());
        if factor != 0 {
            add_multiple(self, target, source, Factor::new(factor, self.p));
        }
    }

    /// `target *= factor`.
    pub fn scale(&self, target: &mut [u32], factor: u32) {
        scale(self, target, Factor::new(factor, self.p));
    }

    /// `target[i] *= source[i]`.
    pub fn multiply_entries(&self, target: &mut [u32], source: &[u32]) {
        assert_eq!(target.len(), source.len());
        multiply_entries(self, target, source);
    }
}

vectorized! {
    fn add_multiple<L>(modulus: &Modulus, target: &mut [u32], source: &[u32], factor: Factor) {
        for (t, &s) in target.iter_mut().zip(source) {
            *t = modulus.shrink(t.wrapping_add(modulus.times(s, factor)));
        }
    }
}

vectorized! {
    fn scale<L>(modulus: &Modulus, target: &mut [u32], factor: Factor) {
        for t in target {
            *t = modulus.times(*t, factor);
        }
    }
}

vectorized! {
    fn multiply_entries<L>(modulus: &Modulus, target: &mut [u32], source: &[u32]) {
        for (t, &s) in target.iter_mut().zip(source) {
            *t = modulus.reduce(u64::from(*t) * u64::from(s));
        }
    }
}
