//! Adding a multiple of one row of residues to another: the inner loop of Euclid's algorithm.

/// Shoup's product needs only 32-bit words, so the compiler vectorizes it.
#[inline(always)]
fn portable(p: u32, sums: &mut [u32], a: u32, row: &[u32]) {
    let ratio = u64::from(((u64::from(a) << 32) / u64::from(p)) as u32);
    let fold = |n: u32| n.min(n.wrapping_sub(p));
    for (sum, &b) in sums.iter_mut().zip(row) {
        let quotient = ((u64::from(b) * ratio) >> 32) as u32;
        *sum = fold(*sum + fold(a.wrapping_mul(b).wrapping_sub(quotient.wrapping_mul(p))));
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn avx2(p: u32, sums: &mut [u32], a: u32, row: &[u32]) {
    portable(p, sums, a, row);
}

/// `sums += a * row` modulo p, as far as both go.
#[inline]
#[allow(unsafe_code)]
pub fn add_multiple(p: u32, sums: &mut [u32], a: u32, row: &[u32]) {
    #[cfg(target_arch = "x86_64")]
    if row.len() >= 16 && is_x86_feature_detected!("avx2") {
        // SAFETY: the function is safe code that needs only AVX2, which was just detected.
        return unsafe { avx2(p, sums, a, row) };
    }
    portable(p, sums, a, row);
}

#[test]
fn kernels_agree_with_wide_arithmetic() {
    for p in [2, 32003, (1 << 31) - 1] {
        let row: Vec<u32> = (0..77u32).map(|i| p - 1 - i.wrapping_mul(0x9e37_79b9) % p).collect();
        let expected =
            row.iter().map(|&b| (u64::from(b) * u64::from(p / 2 + 1) % u64::from(p)) as u32);
        for kernel in [portable, add_multiple] {
            let mut sums = row.clone();
            kernel(p, &mut sums, p / 2, &row);
            assert!(sums.into_iter().eq(expected.clone()));
        }
    }
}
