//! Factorization in Z[x]: factor modulo a prime, lift, and recombine (Zassenhaus).

use itertools::Itertools;

use super::recombination::Recombination;
use crate::arith::{Dense, Integer, Integers, PrimeField, Residues, Ring, primes};
use crate::control::{Rng, poll};

type Coefficients = Vec<Integer>;

/// How many primes are compared, for the fewest factors and for the degrees that all allow.
const PRIMES_TRIED: usize = 5;
/// Beyond this many subsets of one size, lattice reduction is faster than trying them.
const MAX_SUBSETS: u32 = 2000;

/// The irreducible factors of a primitive squarefree polynomial.
pub fn factor(f: &[Integer], rng: &mut Rng) -> Vec<Coefficients> {
    let degree = f.len() - 1;
    let mut allowed = vec![true; degree + 1];
    let mut images = Vec::new();
    for p in (101..PrimeField::BOUND).filter(|&p| primes::is_word_prime(p.into())) {
        let field = PrimeField::new(p);
        let (polys, image) = (Dense(field), reduce(field, f));
        if image.len() < f.len() || polys.gcd(&image, &polys.derivative(&image)).len() > 1 {
            continue;
        }
        let factors = polys.factor_squarefree(&image, &p.into(), || field.random(rng));
        let mut sums = vec![false; degree + 1];
        sums[0] = true;
        for d in factors.iter().map(|factor| factor.len() - 1) {
            (d..=degree).rev().for_each(|i| sums[i] |= sums[i - d]);
        }
        allowed.iter_mut().zip(sums).for_each(|(allowed, sum)| *allowed &= sum);
        if !allowed[1..degree].contains(&true) {
            return vec![f.to_vec()];
        }
        let count = factors.len();
        images.push((field, factors));
        if images.len() >= PRIMES_TRIED || count <= 6 {
            break;
        }
    }
    let (field, factors) = images.into_iter().min_by_key(|image| image.1.len()).expect("a prime");
    // Mignotte's bound, for a factor scaled to the leading coefficient of f.
    let bits = Integers.dot(f, f).bits() / 2 + degree as u64 + 34;
    let (mut exponent, mut width) = (bits.div_ceil(field.p().ilog2().into()), 48);
    loop {
        let ring = Residues::of_prime_power(field.p(), exponent);
        let polys = Dense(ring.clone());
        let lifted = lift(polys.monic(&reduce(ring.clone(), f)), &factors, field, exponent);
        let finish = |groups: Vec<Vec<usize>>| {
            let product =
                |group: &Vec<usize>| polys.product(group.iter().map(|&i| lifted[i].clone()));
            recombine(f.to_vec(), groups.iter().map(product).collect(), &ring, &allowed)
        };
        let found = recombine(f.to_vec(), lifted.clone(), &ring, &allowed)
            .or_else(|| super::knapsack::group_factors(f, &lifted, &ring, width, finish));
        if let Some(found) = found {
            return found;
        }
        (exponent, width) = (2 * exponent, width + width / 2);
    }
}

fn reduce<R: Ring>(ring: R, f: &[Integer]) -> Vec<R::Elem> {
    let image = f.iter().map(|c| ring.integer(c)).collect();
    Dense(ring).trim(image)
}

/// The monic factors modulo p^exponent, by quadratic steps down a tree [GG13, Algorithms 15.10 and
/// 15.17].
fn lift(
    f: Coefficients,
    factors: &[Vec<u32>],
    field: PrimeField,
    exponent: u64,
) -> Vec<Coefficients> {
    if factors.len() == 1 {
        return vec![f];
    }
    let (left, right) = factors.split_at(factors.len() / 2);
    let [g, h] = [left, right].map(|half| Dense(field).product(half.iter().cloned()));
    let [_, s, t] = Dense(field).extended_gcd(&g, &h);
    let [mut g, mut h, mut s, mut t] =
        [g, h, s, t].map(|f| f.into_iter().map(Integer::from).collect_vec());
    for halvings in (0..exponent.next_power_of_two().ilog2()).rev() {
        poll();
        let ring = Residues::of_prime_power(field.p(), exponent.div_ceil(1 << halvings));
        let polys = Dense(ring.clone());
        let mul =
            |a: &Coefficients, b: &Coefficients| reduce(ring.clone(), &Dense(Integers).mul(a, b));
        let error = polys.sub(&reduce(ring.clone(), &f), &mul(&g, &h));
        let (q, r) = polys.div_rem(&mul(&s, &error), &h).expect("h is monic");
        g = polys.sum([mul(&t, &error), mul(&q, &g), g]);
        h = polys.add(&h, &r);
        if halvings > 0 {
            let error = polys.sub(&polys.add(&mul(&s, &g), &mul(&t, &h)), &polys.one());
            let (q, r) = polys.div_rem(&mul(&s, &error), &h).expect("h is monic");
            s = polys.sub(&s, &r);
            t = polys.sub(&t, &polys.add(&mul(&t, &error), &mul(&q, &g)));
        }
    }
    [lift(g, left, field, exponent), lift(h, right, field, exponent)].concat()
}

/// Tries subsets of increasing size, unless they grow too many.
fn recombine(
    mut f: Coefficients,
    lifted: Vec<Coefficients>,
    ring: &Residues,
    allowed: &[bool],
) -> Option<Vec<Coefficients>> {
    let (mut found, mut subsets) = (Vec::new(), Recombination::new(lifted, Some(MAX_SUBSETS)));
    let centered = |c: &Integer| c.mod_symmetric(ring.modulus());
    while !subsets.is_complete() {
        let lead = ring.integer(&f[f.len() - 1]);
        let scaled_constant = &f[0] * &f[f.len() - 1];
        let attempt = |subset: &[&Coefficients]| {
            let chosen = || subset.iter().copied();
            allowed[chosen().map(|g| g.len() - 1).sum::<usize>()].then_some(())?;
            // The second and the last coefficient rule out nearly every wrong subset.
            let trace = chosen().fold(Integer::ZERO, |sum, g| ring.add(&sum, &g[g.len() - 2]));
            (centered(&ring.mul(&trace, &lead)).bits() + 16 < ring.modulus().bits())
                .then_some(())?;
            let constant = centered(&chosen().fold(lead.clone(), |c, g| ring.mul(&c, &g[0])));
            (scaled_constant.is_zero() || constant.divides(&scaled_constant)).then_some(())?;
            let product = chosen().fold(vec![lead.clone()], |p, g| Dense(ring.clone()).mul(&p, g));
            let product = product.iter().map(centered).collect_vec();
            let content = Integer::content(&product);
            let factor = product.iter().map(|c| c / &content).collect_vec();
            Some((Dense(Integers).divide(&f, &factor)?, factor))
        };
        let Some((rest, factor)) = subsets.split_off(attempt) else { break };
        found.push(factor);
        f = rest;
    }
    found.push(f);
    subsets.is_complete().then_some(found)
}
