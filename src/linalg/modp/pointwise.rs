//! Kernels that treat each entry as the value at a point of its own. The prime is odd.

use super::Modulus;
use super::lanes::vectorized;
use super::modulus::Factor;

/// The values at so many points are kept together.
pub const BATCH: usize = 32;
pub type Batch = [u32; BATCH];

/// A multiple of the product of two batches, which are given by their places.
#[derive(Clone, Copy, Debug)]
pub struct BilinearTerm {
    pub left: u32,
    pub right: u32,
    factor: Factor,
}

impl BilinearTerm {
    pub fn coefficient(&self) -> u32 {
        self.factor.value
    }
}

impl Modulus {
    pub fn bilinear_term(&self, left: u32, right: u32, coefficient: u32) -> BilinearTerm {
        BilinearTerm { left, right, factor: Factor::new(coefficient, self.p) }
    }

    /// Sets each target to the sum of the terms of its row.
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
        assert!(self.p % 2 == 1 && table.len().is_multiple_of(ratios.len()));
        // Montgomery's reduction divides by 2^32, which the ratios make up for.
        let mut scaled = ratios.to_vec();
        self.scale(&mut scaled, self.reduce(u64::from(scalar) << 32));
        let newton = |x: u32, _| x.wrapping_mul(2u32.wrapping_sub(x.wrapping_mul(self.p)));
        divide_series(self, table, &scaled, (0..4).fold(self.p, newton).wrapping_neg());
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
        for (target, terms) in targets.iter_mut().zip(rows) {
            let (mut wrapped, mut highs) = ([0u64; BATCH], [0u64; BATCH]);
            for term in terms {
                let (a, b) = (&left[term.left as usize], &right[term.right as usize]);
                for i in 0..BATCH {
                    let product = u64::from(modulus.times(a[i], term.factor)) * u64::from(b[i]);
                    wrapped[i] = wrapped[i].wrapping_add(product);
                    highs[i] = highs[i].wrapping_add(product >> 32);
                }
            }
            for i in 0..BATCH {
                let lows = wrapped[i].wrapping_sub(highs[i] << 32);
                let middle = u64::from(modulus.reduce(highs[i])) * u64::from(modulus.two_to_32());
                target[i] = modulus.reduce(lows.wrapping_add(middle));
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
