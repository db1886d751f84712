//! Long products of integer sequences, by number-theoretic transforms modulo several primes.

use rayon::prelude::*;

use super::{Crt, Integer, PrimeField, Ring, primes};
use crate::control::poll;

/// Enough primes below 2^31 have roots of unity of this order for coefficients of some hundred
/// digits; shorter transforms have many more.
const MAX_LENGTH: usize = 1 << 24;

/// A factor with the quotient that Shoup's product needs.
#[derive(Clone, Copy)]
struct Twiddle(u32, u32);

#[inline]
fn fold(n: u32, p: u32) -> u32 {
    n.wrapping_add((n as i32 >> 31) as u32 & p)
}

impl Twiddle {
    #[inline]
    fn times(self, a: u32, p: u32) -> u32 {
        let quotient = ((u64::from(a) * u64::from(self.1)) >> 32) as u32;
        fold(self.0.wrapping_mul(a).wrapping_sub(quotient.wrapping_mul(p)).wrapping_sub(p), p)
    }
}

/// The powers of a root of unity of order `length`, half of them, in bit-reversed order.
fn twiddles(field: PrimeField, root: u32, length: usize) -> Vec<Twiddle> {
    let mut powers = vec![1];
    while powers.len() < length / 2 {
        let step = field.pow(&root, (length / 4 / powers.len()) as u64);
        (0..powers.len()).for_each(|i| powers.push(field.mul(&powers[i], &step)));
    }
    powers
        .into_iter()
        .map(|w| Twiddle(w, ((u64::from(w) << 32) / u64::from(field.p())) as u32))
        .collect()
}

#[inline]
fn butterflies(
    values: &mut [u32],
    half: usize,
    twiddles: &[Twiddle],
    butterfly: impl Fn(u32, u32, Twiddle) -> (u32, u32),
) {
    for (block, &w) in values.chunks_exact_mut(2 * half).zip(twiddles) {
        let (low, high) = block.split_at_mut(half);
        low.iter_mut().zip(high).for_each(|(a, b)| (*a, *b) = butterfly(*a, *b, w));
    }
}

fn modulo(field: PrimeField, f: &[Integer], g: &[Integer], length: usize) -> Vec<u32> {
    let (p, root) = (field.p(), field.root_of_unity(length as u32));
    let halves = || (0..length.ilog2()).map(|level| 1 << level);
    let forward = twiddles(field, root, length);
    let [mut f, g] = [f, g].map(|h| {
        let mut values: Vec<u32> =
            h.iter().map(|c| if c.is_zero() { 0 } else { field.integer(c) }).collect();
        values.resize(length, 0);
        for half in halves().rev() {
            butterflies(&mut values, half, &forward, |a, b, w| {
                let b = w.times(b, p);
                (fold((a + b).wrapping_sub(p), p), fold(a.wrapping_sub(b), p))
            });
        }
        values
    });
    let scale = field.pow(&(length as u32), (p - 2).into());
    f.iter_mut().zip(&g).for_each(|(a, b)| *a = field.mul(&field.mul(a, b), &scale));
    let backward = twiddles(field, field.pow(&root, length as u64 - 1), length);
    for half in halves() {
        butterflies(&mut f, half, &backward, |a, b, w| {
            (fold((a + b).wrapping_sub(p), p), w.times(fold(a.wrapping_sub(b), p), p))
        });
    }
    f
}

/// The cost of [`convolve`], in products of words.
pub fn convolution_cost(length: u64, bits: u64) -> f64 {
    let (length, primes) = (length.min(1 << 40).next_power_of_two() as f64, (bits / 30 + 1) as f64);
    length * primes * (2.0 * length.log2() + 2.0 * primes) + 1e5
}

/// The product of two dense polynomials, whose coefficients are known to be below `2^bits`.
/// `None` if there are too few primes for that length.
pub fn convolve(f: &[Integer], g: &[Integer], bits: u64) -> Option<Vec<Integer>> {
    let size = f.len() + g.len() - 1;
    let length = Some(size.next_power_of_two().max(2)).filter(|&length| length <= MAX_LENGTH)?;
    let (mut fields, mut covered) = (Vec::new(), 0.0);
    let mut candidates = primes::fields_with_roots_of_unity(length as u32);
    while covered < bits as f64 + 6.0 {
        let field = candidates.next()?;
        covered += f64::from(field.p()).log2();
        fields.push(field);
    }
    let mut crt = Crt::new(size);
    for batch in fields.chunks(rayon::current_num_threads()) {
        poll();
        let images: Vec<_> = batch.par_iter().map(|&field| modulo(field, f, g, length)).collect();
        batch.iter().zip(images).for_each(|(&field, image)| crt.push(field, &image[..size]));
    }
    crt.small_integers()
}
