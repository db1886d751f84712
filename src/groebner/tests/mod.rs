//! Seeded property tests. The judge is a plain Buchberger algorithm.

mod bases;
mod buchberger;
mod f4;
mod gradings;
mod monomial_ideals;
mod unlucky_primes;

use rand::{RngExt as _, SeedableRng};

use crate::arith::Ring;
use crate::control::Rng;
use crate::poly::{Block, Monomial, MonomialOrder, Poly, PolyRing};

fn seeds(count: u64) -> impl Iterator<Item = (u64, Rng)> {
    (0..count).map(|seed| (seed, Rng::seed_from_u64(seed)))
}

fn random_weights(variables: usize, least: u32, rng: &mut Rng) -> Vec<u32> {
    (0..variables).map(|_| rng.random_range(least..4)).collect()
}

fn random_order(n: usize, rng: &mut Rng) -> MonomialOrder {
    let k = rng.random_range(0..=n);
    match rng.random_range(0..7) {
        0 => MonomialOrder::lex(n),
        1 => MonomialOrder::glex(n),
        2 => MonomialOrder::grevlex(n),
        3 => MonomialOrder::weighted_grevlex(random_weights(n, 1, rng)),
        4 => MonomialOrder::elimination(n, k),
        5 => {
            MonomialOrder::by_weights(n, vec![random_weights(n, 0, rng), random_weights(n, 0, rng)])
        }
        _ => MonomialOrder::new(
            vec![],
            vec![Block::Grevlex(random_weights(k, 1, rng)), Block::Lex(n - k)],
        ),
    }
}

fn random_monomial(variables: usize, degree: usize, rng: &mut Rng) -> Monomial {
    let mut m: Monomial = smallvec::from_elem(0, variables);
    (0..degree).for_each(|_| m[rng.random_range(0..variables)] += 1);
    m
}

/// Up to `count` polynomials of up to four terms and of degree at most 3.
fn random_system<R: Ring>(
    ring: &PolyRing<R>,
    count: usize,
    homogeneous: bool,
    rng: &mut Rng,
    coefficient: impl Fn(&mut Rng) -> R::Elem,
) -> Vec<Poly<R::Elem>> {
    let poly = |rng: &mut Rng| {
        let (top, terms) = (rng.random_range(2..=3), rng.random_range(2..=4));
        let term = |_| {
            let degree = if homogeneous { top } else { rng.random_range(0..=top) };
            (random_monomial(ring.variables(), degree, rng), coefficient(rng))
        };
        ring.collect((0..terms).map(term))
    };
    (0..rng.random_range(count.div_ceil(2)..=count)).map(|_| poly(rng)).collect()
}

fn cyclic<R: Ring>(ring: &PolyRing<R>) -> Vec<Poly<R::Elem>> {
    let n = ring.variables();
    let run = |start: usize, length: usize| {
        ring.product((start..start + length).map(|i| ring.variable(i % n)))
    };
    let sums = (1..n).map(|length| ring.sum((0..n).map(|start| run(start, length))));
    sums.chain([ring.sub(&run(0, n), &ring.one())]).collect()
}
