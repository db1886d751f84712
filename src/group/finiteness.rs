//! Recognizing infinite matrix groups in characteristic 0.
//!
//! A finitely generated linear group is infinite only if it has an element of infinite order
//! (Schur), and random words find one quickly. The test is one-sided: "infinite" is certain, and
//! "finite" is proved elsewhere, by a finite orbit of a basis.

use std::hash::{Hash, Hasher};

use rand::{RngExt as _, SeedableRng};

use crate::arith::{Integer, PrimeField, Ring, primes};
use crate::control::Rng;
use crate::linalg::Matrix;
use crate::poly::{AnyRing, Elem, Reduction, RingKind};

pub(super) struct InfinityTest {
    field: PrimeField,
    /// Elements modulo the prime, which are mixed further at each try.
    words: Vec<Matrix<u32>>,
    /// A multiple of every finite order that a matrix of this size over this ring can have.
    exponent: Integer,
    rng: Rng,
}

impl InfinityTest {
    /// `None` where the ring has no reduction modulo a large prime.
    pub fn new(ring: &AnyRing, generators: &[Matrix<Elem>]) -> Option<Self> {
        // Quotients and power series have no reduction, but their constants may.
        if matches!(ring.kind(), RingKind::Quotient(..) | RingKind::Series(_)) {
            let constants = generators.iter().map(|g| g.try_map(|a| ring.as_constant(a)));
            let base = ring
                .base()
                .filter(|base| base.is_field() || matches!(ring.kind(), RingKind::Series(_)))?;
            return Self::new(&base, &constants.collect::<Option<Vec<_>>>()?);
        }
        // The prime depends on the entries, so that no group is trivial modulo it by design.
        let mut hasher = rustc_hash::FxHasher::default();
        generators.iter().for_each(|g| g.entries().hash(&mut hasher));
        let mut rng = Rng::seed_from_u64(hasher.finish());
        let congruence = if ring.base().is_none() {
            rng.random_range(1 << 10..1 << 16)
        } else {
            rng.random_range(1..1 << 8)
        };
        let (field, words) =
            Reduction::all(ring, congruence, rng.clone()).find_map(|reduction| {
                let field = reduction.field();
                let reduce = |g: &Matrix<Elem>| {
                    g.try_map(|a| reduction.of(a)).filter(|g| g.rank(&field) == g.rows())
                };
                Some((field, generators.iter().map(reduce).collect::<Option<Vec<_>>>()?))
            })?;
        let tower = std::iter::successors(Some(ring.clone()), AnyRing::base);
        let degree: usize =
            tower.filter_map(|k| k.defining_polynomial()).map(|f| f.len() - 1).product();
        // An eigenvalue of order q has degree phi(q) over Q.
        let bound = (degree * generators.first()?.rows()) as u64;
        let largest_power = |p: u64| Integer::from(p).pow(u64::from((bound / (p - 1)).ilog(p)) + 1);
        let exponent =
            (2..=bound + 1).filter(|&p| primes::is_word_prime(p)).map(largest_power).product();
        Some(InfinityTest { field, words, exponent, rng })
    }

    pub fn finds_infinite_order(&mut self, tries: usize) -> bool {
        let count = self.words.len();
        (0..tries).any(|_| {
            let (i, j) = (self.rng.random_range(0..count), self.rng.random_range(0..count));
            let product = self.words[i].mul(&self.field, &self.words[j]);
            let is_infinite = !product.pow(&self.field, &self.exponent).is_identity(&self.field);
            // Replacing a word by its square would lose a generator.
            if i != j {
                self.words[i] = product;
            }
            is_infinite
        })
    }
}
