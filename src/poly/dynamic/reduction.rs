//! Reduction of a ring of characteristic 0 modulo a prime.

use std::hash::BuildHasher;

use rand::{Rng as _, SeedableRng};
use rustc_hash::FxBuildHasher;

use super::{AnyRing, Elem, ExtensionKind, RingKind};
use crate::arith::{Dense, PrimeField, Ring, primes};
use crate::control::{Rng, poll};
use crate::poly::AnyPoly;

/// A homomorphism to GF(p), defined on the elements whose denominators it keeps non-zero.
/// Algebraic generators go to simple roots of their polynomials, and variables to random values.
#[derive(Clone, Debug)]
pub struct Reduction {
    field: PrimeField,
    /// The images of the ring's generators, and the reduction of its base.
    above: Option<(Vec<u32>, Box<Reduction>)>,
}

impl Reduction {
    /// The reductions modulo the large primes that are 1 modulo `roots_of_unity`, largest first;
    /// none for a ring that is not built from Z by extensions and variables.
    pub fn all(ring: &AnyRing, roots_of_unity: u32, mut rng: Rng) -> impl Iterator<Item = Self> {
        let (mut modulus, mut bottom) = (u64::from(roots_of_unity.max(2)), ring.clone());
        let mut is_possible = ring.characteristic().is_zero();
        while let Some(base) = bottom.base() {
            match bottom.kind() {
                RingKind::Extension(_, ExtensionKind::Cyclotomic(n)) => {
                    modulus = num_integer::lcm(modulus, (*n).into());
                }
                RingKind::Quotient(..) | RingKind::Series(_) => is_possible = false,
                _ => {}
            }
            bottom = base;
        }
        let modulus = u32::try_from(modulus).ok().filter(|_| is_possible);
        let (ring, fields) =
            (ring.clone(), modulus.into_iter().flat_map(primes::fields_with_roots_of_unity));
        fields.filter_map(move |field| Reduction::new(&ring, field, &mut rng))
    }

    /// The reduction of Z or Q, or the identity of a prime field.
    pub fn plain(field: PrimeField) -> Self {
        Reduction { field, above: None }
    }

    fn new(ring: &AnyRing, field: PrimeField, rng: &mut Rng) -> Option<Self> {
        poll();
        let Some(base) = ring.base() else { return Some(Reduction::plain(field)) };
        let below = Reduction::new(&base, field, rng)?;
        let images = match ring.kind() {
            RingKind::Extension(_, ExtensionKind::Cyclotomic(n)) => vec![field.root_of_unity(*n)],
            RingKind::Extension(extension, _) => {
                let (polys, f) = (Dense(field), below.all_of(extension.modulus())?);
                let is_squarefree = polys.gcd(&f, &polys.derivative(&f)).len() == 1;
                vec![polys.some_root(&f, rng).filter(|_| is_squarefree)?]
            }
            _ => (0..ring.generator_count()).map(|_| field.random(rng)).collect(),
        };
        Some(Reduction { field, above: Some((images, Box::new(below))) })
    }

    pub fn field(&self) -> PrimeField {
        self.field
    }

    pub fn of(&self, a: &Elem) -> Option<u32> {
        let field = self.field;
        let Some((point, below)) = &self.above else {
            return match a {
                Elem::Word(residue) => Some(*residue),
                Elem::Integer(n) => Some(field.integer(n)),
                _ => field.rational(a.rational()),
            };
        };
        let value = |f: &AnyPoly| {
            let images = f.map_nonzero(|c| below.of(c));
            images.coefficients().iter().all(Option::is_some).then_some(())?;
            images.evaluate(&field, point, |c| c.unwrap_or(0))
        };
        match a {
            Elem::Dense(c) => Some(Dense(field).evaluate(&below.all_of(&c.get())?, &point[0])),
            Elem::Fraction(q) => field.divide(&value(&q.numerator)?, &value(&q.denominator)?),
            _ => value(a.poly()),
        }
    }

    pub fn all_of(&self, elements: &[Elem]) -> Option<Vec<u32>> {
        elements.iter().map(|a| self.of(a)).collect()
    }
}

/// A source of primes that depends on the input as well. With the seed alone every problem would meet
/// the same primes, and a coefficient made from those would fool the lift and its check alike.
pub fn rng_for_input(mut rng: Rng, polys: &[AnyPoly]) -> Rng {
    Rng::seed_from_u64(rng.random::<u64>() ^ FxBuildHasher.hash_one(polys))
}
