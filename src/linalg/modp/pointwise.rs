//! Kernels that treat each entry as the value at a point of its own. The prime is odd.

use super::Modulus;
use super::lanes::{LANES, vectorized};
use super::product::store_totals;

/// The values at so many points are kept together.
pub const BATCH: usize = 32;
pub type Batch = [u32; BATCH];

/// A multiple of the product of two batches, which are given by their places.
#[derive(Clone, Copy, Debug)]
pub struct BilinearTerm {
    pub left: u32,
    pub right: u32,
    pub coefficient: u32,
    /// The coefficient times 2^32, centred, and that over `-p` modulo 2^32, for Montgomery's reduction.
    scaled: [u32; 2],
}

impl Modulus {
    /// The inverse of `-p` modulo 2^32, by Newton's method.
    fn negative_inverse(&self) -> u32 {
        assert!(self.p % 2 == 1);
        let newton = |x: u32, _| x.wrapping_mul(2u32.wrapping_sub(x.wrapping_mul(self.p)));
        (0..4).fold(self.p, newton).wrapping_neg()
    }

    pub fn bilinear_term(&self, left: u32, right: u32, coefficient: u32) -> BilinearTerm {
        let scaled = self.centre(self.reduce(u64::from(coefficient) << 32));
        let scaled = [scaled, scaled.wrapping_mul(self.negative_inverse())];
        BilinearTerm { left, right, coefficient, scaled }
    }

    /// Sets each target to the sum of the terms of its row, which has fewer than 2^30.
    pub fn bilinear(
        &self,
        targets: &mut [Batch],
        rows: &[Vec<BilinearTerm>],
        left: &[Batch],
        right: &[Batch],
    ) {
        assert_eq!(targets.len(), rows.len());
        bilinear(self, targets, rows, left, right);
    }

    /// The rows of the table are the coefficients of a power series in t at each point. This
    /// divides it by `1 - scalar * ratios[i] * t` at point i.
    pub fn divide_series(&self, table: &mut [u32], ratios: &[u32], scalar: u32) {
        assert!(table.len().is_multiple_of(ratios.len()));
        // Montgomery's reduction divides by 2^32, which the ratios make up for.
        let mut scaled = ratios.to_vec();
        self.scale(&mut scaled, self.reduce(u64::from(scalar) << 32));
        divide_series(self, table, &scaled, self.negative_inverse());
    }
}

vectorized! {
    fn bilinear<L>(
        modulus: &Modulus,
        targets: &mut [Batch],
        rows: &[Vec<BilinearTerm>],
        left: &[Batch],
        right: &[Batch],
    ) {
        // A scaled value is below 3p/4 in size, so two products and this bias stay in 64 bits.
        let p = u64::from(modulus.p);
        let (bias, prime) = (L::splat((1 << 63) / p * p), L::splat_low(modulus.p));
        for (target, terms) in targets.iter_mut().zip(rows) {
            for (part, target) in target.as_chunks_mut::<{ 2 * LANES }>().0.iter_mut().enumerate() {
                let (mut wrapped, mut highs) = ([L::splat(0); 2], [L::splat(0); 2]);
                for pair in terms.chunks(2) {
                    let mut sums = [bias; 2];
                    for term in pair {
                        let a = L::split_low(&left[term.left as usize].as_chunks().0[part]);
                        let b = L::split_low(&right[term.right as usize].as_chunks().0[part]);
                        let (factor, quotient) = (L::splat_low(term.scaled[0]), L::splat_low(term.scaled[1]));
                        for k in 0..2 {
                            let multiple = a[k].mul_low(quotient).mul_low(prime);
                            let scaled = a[k].mul_low(factor).add(multiple).high_halves();
                            sums[k] = sums[k].add(scaled.mul_low(b[k]));
                        }
                    }
                    for k in 0..2 {
                        wrapped[k] = wrapped[k].add(sums[k]);
                        highs[k] = highs[k].add(sums[k].high_halves());
                    }
                }
                target.fill(0);
                store_totals(modulus, target, wrapped, highs);
            }
        }
    }
}

vectorized! {
    /// `inverse` is that of `-p` modulo 2^32.
    fn divide_series<L>(modulus: &Modulus, table: &mut [u32], ratios: &[u32], inverse: u32) {
        let mut rows = table.chunks_exact_mut(ratios.len());
        let Some(mut lower) = rows.next() else { return };
        for row in rows {
            for ((t, &a), &b) in row.iter_mut().zip(&*lower).zip(ratios) {
                let product = u64::from(a) * u64::from(b);
                let multiple = u64::from((product as u32).wrapping_mul(inverse)) * u64::from(modulus.p);
                let term = modulus.shrink((product.wrapping_add(multiple) >> 32) as u32);
                *t = modulus.shrink(t.wrapping_add(term));
            }
            lower = row;
        }
    }
}
