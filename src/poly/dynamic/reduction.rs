//! Reduction of a ring of characteristic 0 modulo a prime.

use std::hash::BuildHasher;
use std::sync::Arc;

use rand::{RngExt as _, SeedableRng};
use rustc_hash::FxBuildHasher;

use super::{AnyRing, Combinations, Coordinates, Elem, ExtensionKind, RingKind};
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

    /// A map on which the coefficients of `polys` are defined: for a prime field the identity, and
    /// in characteristic 0 one modulo a random prime.
    pub fn random(ring: &AnyRing, polys: &[AnyPoly], rng: &mut Rng) -> Option<Self> {
        if let Some(prime) = ring.as_prime_field() {
            return Some(Reduction::plain(prime));
        }
        // The primes are 1 modulo a random number between these two.
        let (least, most) = (1 << 13, 1 << 14);
        let shift = rng_for_input(rng.clone(), polys).random_range(0..most);
        let modulus = least + (rng.random_range(least..=most) + shift) % (most - least + 1);
        let mut all = Reduction::all(ring, modulus, rng.clone()).skip(rng.random_range(0..8));
        all.find(|reduction| reduction.suits(polys))
    }

    /// The reduction of a simple extension of Q that takes its generator to a root.
    pub fn at_root(field: PrimeField, root: u32) -> Self {
        Reduction { field, above: Some((vec![root], Box::new(Reduction::plain(field)))) }
    }

    /// Whether the coefficients of the polynomials have images.
    pub fn suits(&self, polys: &[AnyPoly]) -> bool {
        polys.iter().flat_map(AnyPoly::coefficients).all(|c| self.of(c).is_some())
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

    /// The images as numerators and denominators, which spares a long list its inverses.
    pub fn fractions<'a>(&'a self, elements: &'a [Elem]) -> impl Iterator<Item = (u32, u32)> {
        let mut last = None::<(&Arc<Combinations>, (Vec<u32>, u32))>;
        elements.iter().map(move |a| match (a, &self.above) {
            (Elem::Dense(Coordinates::Shared(table, index)), Some((root, _))) => {
                last.take_if(|(known, _)| !Arc::ptr_eq(known, table));
                let reduce = || (table, table.reduced(self.field, root[0]));
                let (_, (numerators, denominator)) = last.get_or_insert_with(reduce);
                (table.combine(*index, self.field, numerators), *denominator)
            }
            _ => self.fraction(a),
        })
    }

    fn fraction(&self, a: &Elem) -> (u32, u32) {
        let field = self.field;
        match (a, &self.above) {
            (Elem::Rational(q), _) => {
                (field.integer(q.numerator()), field.integer(q.denominator()))
            }
            (Elem::Dense(coordinates), Some((root, below))) => {
                coordinates.get().iter().rfold((0, 1), |(top, bottom), c| {
                    let (n, d) = below.fraction(c);
                    let raised = field.mul(&field.mul(&top, &root[0]), &d);
                    (field.add(&raised, &field.mul(&n, &bottom)), field.mul(&bottom, &d))
                })
            }
            _ => self.of(a).map_or((0, 0), |image| (image, 1)),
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
