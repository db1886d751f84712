//! The vector instructions behind the kernels, and the choice among them at run time.
//!
//! A kernel is written once, against [`Lanes`], and [`vectorized`] compiles it for each
//! instruction set. This file holds all of the `unsafe` code.
#![allow(unsafe_code)]

use std::array::from_fn;
use std::sync::LazyLock;

/// The number of 64-bit integers in a vector.
pub const LANES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Instructions {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

/// An instruction set that this processor is known to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kernel(Instructions);

impl Kernel {
    /// Those that this processor runs, from the portable one to the fastest.
    pub fn available() -> Vec<Kernel> {
        let mut kernels = vec![Kernel(Instructions::Portable)];
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            kernels.push(Kernel(Instructions::Avx2));
            if is_x86_feature_detected!("avx512f") {
                kernels.push(Kernel(Instructions::Avx512));
            }
        }
        kernels
    }

    /// The one that `GORDAN_KERNEL` names if the processor has it, and otherwise the fastest.
    pub fn chosen() -> Kernel {
        static CHOSEN: LazyLock<Kernel> = LazyLock::new(|| {
            let kernels = Kernel::available();
            let wanted = std::env::var("GORDAN_KERNEL").unwrap_or_default();
            let named = kernels.iter().find(|kernel| kernel.name().eq_ignore_ascii_case(&wanted));
            *named.unwrap_or(&kernels[kernels.len() - 1])
        });
        *CHOSEN
    }

    pub fn name(self) -> &'static str {
        match self.0 {
            Instructions::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => "avx2",
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => "avx512",
        }
    }

    pub(super) fn instructions(self) -> Instructions {
        self.0
    }
}

/// Defines a function that runs its body on the kernel of its first argument, a `Modulus`. In the
/// body, the type parameter is that kernel's [`Lanes`], and plain loops are vectorized for it.
macro_rules! vectorized {
    ($(#[$doc:meta])* $vis:vis fn $name:ident<$lanes:ident>(
        $modulus:ident: &Modulus $(, $argument:ident: $type:ty)* $(,)?
    ) $body:block) => {
        $(#[$doc])*
        #[allow(unsafe_code, clippy::extra_unused_type_parameters)]
        $vis fn $name($modulus: &Modulus $(, $argument: $type)*) {
            use $crate::linalg::modp::lanes;
            #[inline(always)]
            fn body<$lanes: lanes::Lanes>($modulus: &Modulus $(, $argument: $type)*) $body
            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = "avx2")]
            fn avx2($modulus: &Modulus $(, $argument: $type)*) {
                body::<lanes::x86::Avx2>($modulus $(, $argument)*)
            }
            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = "avx512f")]
            fn avx512($modulus: &Modulus $(, $argument: $type)*) {
                body::<lanes::x86::Avx512>($modulus $(, $argument)*)
            }
            match $modulus.kernel.instructions() {
                lanes::Instructions::Portable => body::<lanes::Portable>($modulus $(, $argument)*),
                // SAFETY: only `Kernel::available` makes a kernel, after detecting its features.
                #[cfg(target_arch = "x86_64")]
                lanes::Instructions::Avx2 => unsafe { avx2($modulus $(, $argument)*) },
                // SAFETY: as above.
                #[cfg(target_arch = "x86_64")]
                lanes::Instructions::Avx512 => unsafe { avx512($modulus $(, $argument)*) },
            }
        }
    };
}
pub(super) use vectorized;

/// A vector of 64-bit integers. Sums wrap.
pub(super) trait Lanes: Copy {
    /// How many rows of a product's tile fit in the registers.
    const TILE_ROWS: usize;

    fn from_array(values: [u64; LANES]) -> Self;
    fn to_array(self) -> [u64; LANES];
    /// `value` in the low half of each lane. The high halves are unspecified.
    fn splat_low(value: u32) -> Self;
    /// The entries of even and of odd index, in the low halves of two vectors.
    fn split_low(values: &[u32; 2 * LANES]) -> [Self; 2];
    fn add(self, other: Self) -> Self;
    /// The products of the low halves, read as signed.
    fn mul_low(self, other: Self) -> Self;
    fn high_halves(self) -> Self;
    /// Subtracts `other`, and adds `offset` to the lanes that became negative.
    fn sub_or_wrap(self, other: Self, offset: Self) -> Self;

    #[inline(always)]
    fn splat(value: u64) -> Self {
        Self::from_array([value; LANES])
    }
}

#[derive(Clone, Copy)]
pub(super) struct Portable([u64; LANES]);

impl Lanes for Portable {
    const TILE_ROWS: usize = 1;

    #[inline(always)]
    fn from_array(values: [u64; LANES]) -> Self {
        Portable(values)
    }
    #[inline(always)]
    fn to_array(self) -> [u64; LANES] {
        self.0
    }
    #[inline(always)]
    fn splat_low(value: u32) -> Self {
        Self::splat(value.into())
    }
    #[inline(always)]
    fn split_low(values: &[u32; 2 * LANES]) -> [Self; 2] {
        from_fn(|parity| Portable(from_fn(|i| values[2 * i + parity].into())))
    }
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Portable(from_fn(|i| self.0[i].wrapping_add(other.0[i])))
    }
    #[inline(always)]
    fn mul_low(self, other: Self) -> Self {
        Portable(from_fn(|i| (i64::from(self.0[i] as i32) * i64::from(other.0[i] as i32)) as u64))
    }
    #[inline(always)]
    fn high_halves(self) -> Self {
        Portable(from_fn(|i| self.0[i] >> 32))
    }
    #[inline(always)]
    fn sub_or_wrap(self, other: Self, offset: Self) -> Self {
        Portable(from_fn(|i| {
            let difference = self.0[i].wrapping_sub(other.0[i]);
            difference.wrapping_add((difference as i64 >> 63) as u64 & offset.0[i])
        }))
    }
}

/// SAFETY, for every block here: these types are named only by [`vectorized`], inside functions
/// that run once their instructions have been detected. No intrinsic touches memory, and each
/// `transmute` is between arrays of integers of one size.
#[cfg(target_arch = "x86_64")]
pub(super) mod x86 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::{LANES, Lanes};

    #[derive(Clone, Copy)]
    pub struct Avx2([__m256i; 2]);

    macro_rules! on_both_halves {
        ($half:ident => $value:expr) => {{
            let $half = 0;
            let first = unsafe { $value };
            let $half = 1;
            Avx2([first, unsafe { $value }])
        }};
    }

    impl Lanes for Avx2 {
        const TILE_ROWS: usize = 2;

        #[inline(always)]
        fn from_array(values: [u64; LANES]) -> Self {
            Avx2(unsafe { transmute::<[u64; LANES], [__m256i; 2]>(values) })
        }
        #[inline(always)]
        fn to_array(self) -> [u64; LANES] {
            unsafe { transmute(self.0) }
        }
        #[inline(always)]
        fn splat_low(value: u32) -> Self {
            Avx2([unsafe { _mm256_set1_epi32(value as i32) }; 2])
        }
        #[inline(always)]
        fn split_low(values: &[u32; 2 * LANES]) -> [Self; 2] {
            let even = Avx2(unsafe { transmute::<[u32; 2 * LANES], [__m256i; 2]>(*values) });
            [even, even.high_halves()]
        }
        #[inline(always)]
        fn add(self, other: Self) -> Self {
            on_both_halves!(i => _mm256_add_epi64(self.0[i], other.0[i]))
        }
        #[inline(always)]
        fn mul_low(self, other: Self) -> Self {
            on_both_halves!(i => _mm256_mul_epi32(self.0[i], other.0[i]))
        }
        #[inline(always)]
        fn high_halves(self) -> Self {
            on_both_halves!(i => _mm256_srli_epi64::<32>(self.0[i]))
        }
        #[inline(always)]
        fn sub_or_wrap(self, other: Self, offset: Self) -> Self {
            on_both_halves!(i => {
                let difference = _mm256_sub_epi64(self.0[i], other.0[i]);
                let negative = _mm256_cmpgt_epi64(_mm256_setzero_si256(), difference);
                _mm256_add_epi64(difference, _mm256_and_si256(negative, offset.0[i]))
            })
        }
    }

    #[derive(Clone, Copy)]
    pub struct Avx512(__m512i);

    impl Lanes for Avx512 {
        const TILE_ROWS: usize = 4;

        #[inline(always)]
        fn from_array(values: [u64; LANES]) -> Self {
            Avx512(unsafe { transmute::<[u64; LANES], __m512i>(values) })
        }
        #[inline(always)]
        fn to_array(self) -> [u64; LANES] {
            unsafe { transmute(self.0) }
        }
        #[inline(always)]
        fn splat_low(value: u32) -> Self {
            Avx512(unsafe { _mm512_set1_epi32(value as i32) })
        }
        #[inline(always)]
        fn split_low(values: &[u32; 2 * LANES]) -> [Self; 2] {
            let even = Avx512(unsafe { transmute::<[u32; 2 * LANES], __m512i>(*values) });
            [even, even.high_halves()]
        }
        #[inline(always)]
        fn add(self, other: Self) -> Self {
            Avx512(unsafe { _mm512_add_epi64(self.0, other.0) })
        }
        #[inline(always)]
        fn mul_low(self, other: Self) -> Self {
            Avx512(unsafe { _mm512_mul_epi32(self.0, other.0) })
        }
        #[inline(always)]
        fn high_halves(self) -> Self {
            Avx512(unsafe { _mm512_srli_epi64::<32>(self.0) })
        }
        #[inline(always)]
        fn sub_or_wrap(self, other: Self, offset: Self) -> Self {
            Avx512(unsafe {
                let difference = _mm512_sub_epi64(self.0, other.0);
                let negative = _mm512_cmplt_epi64_mask(difference, _mm512_setzero_si512());
                _mm512_mask_add_epi64(difference, negative, difference, offset.0)
            })
        }
    }
}
