//! The maps from Q or a simple number field onto prime fields.

use rand::RngExt as _;

use crate::arith::{Dense, Extension, PrimeField, Rational, Ring, primes};
use crate::control::{Control, Result, Rng};
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyRing, Elem, ExtensionKind, Reduction, RingKind};

/// Split primes have density 1 / |Galois group|. After this many others, the search is given up.
const MAX_TRIES: usize = 20_000;

/// The field that the coefficients of some polynomials are lifted to.
pub struct NumberField {
    ring: AnyRing,
    /// The monic defining polynomial, or x if all the coefficients are rational.
    modulus: Vec<Rational>,
    /// Only primes that are 1 modulo this can split.
    congruence: u32,
}

/// A prime modulo which the defining polynomial has distinct linear factors.
pub struct SplitPrime {
    pub field: PrimeField,
    /// One for each root.
    reductions: Vec<Reduction>,
    interpolation: Matrix<u32>,
}

impl NumberField {
    /// `None` unless the coefficients lie in Q or in a simple extension of it.
    pub fn containing(ring: &AnyRing, polys: &[AnyPoly]) -> Option<Self> {
        if !ring.is_number_field() {
            return None;
        }
        let mut coefficients = polys.iter().flat_map(AnyPoly::coefficients);
        let (modulus, congruence) = match ring.kind() {
            _ if coefficients.all(|c| ring.to_rational(c).is_some()) => {
                (vec![Rational::ZERO, Rational::ONE], 2)
            }
            RingKind::Extension(field, kind) if field.base().is_rationals() => {
                let order = if let ExtensionKind::Cyclotomic(order) = kind { *order } else { 2 };
                (
                    field
                        .modulus()
                        .iter()
                        .map(|c| field.base().to_rational(c))
                        .collect::<Option<_>>()?,
                    order,
                )
            }
            _ => return None,
        };
        Some(NumberField { ring: ring.clone(), modulus, congruence })
    }

    pub fn degree(&self) -> usize {
        self.modulus.len() - 1
    }

    pub fn element(&self, coordinates: &[Rational]) -> Elem {
        match coordinates {
            [q] => self.ring.rational(q).expect("the field contains Q"),
            _ => self
                .ring
                .at_generator(&coordinates.iter().cloned().map(Elem::Rational).collect::<Vec<_>>()),
        }
    }

    /// The image under one of the maps modulo `prime`, unless it divides a denominator.
    pub fn image(&self, a: &Elem, prime: &SplitPrime, root: usize) -> Option<u32> {
        if self.degree() == 1 {
            return prime.field.rational(&self.ring.to_rational(a)?);
        }
        prime.reductions[root].of(a)
    }

    /// A random one above 2^30.
    pub fn split_prime(&self, rng: &mut Rng, control: &Control) -> Result<Option<SplitPrime>> {
        let multiples = (PrimeField::BOUND / 2).div_ceil(self.congruence)
            ..(PrimeField::BOUND - 1) / self.congruence;
        let mut tries = 0;
        while tries < MAX_TRIES {
            control.check()?;
            let p = rng.random_range(multiples.clone()) * self.congruence + 1;
            if primes::is_word_prime(p.into()) {
                tries += 1;
                if let Some(prime) = self.split_at(PrimeField::new(p), rng) {
                    return Ok(Some(prime));
                }
            }
        }
        Ok(None)
    }

    fn split_at(&self, field: PrimeField, rng: &mut Rng) -> Option<SplitPrime> {
        let modulus: Vec<u32> =
            self.modulus.iter().map(|c| field.rational(c)).collect::<Option<_>>()?;
        let algebra = Extension::new(field, &modulus);
        if algebra.pow(&algebra.generator(), field.p().into()) != algebra.generator() {
            return None;
        }
        let roots = roots(field, modulus, rng);
        let powers =
            Matrix::from_fn(roots.len(), roots.len(), |i, j| field.pow(&roots[i], j as u64));
        let reductions = roots.iter().map(|&root| Reduction::at_root(field, root)).collect();
        Some(SplitPrime { field, interpolation: powers.inverse(&field)?, reductions })
    }
}

impl SplitPrime {
    /// The coordinates modulo the prime of the element with these images.
    pub fn coordinates(&self, images: &[u32]) -> impl Iterator<Item = u32> {
        self.interpolation.iter_rows().map(move |row| self.field.dot(row, images))
    }
}

/// The roots of a monic product of distinct linear factors, by Cantor and Zassenhaus's splitting.
fn roots(field: PrimeField, f: Vec<u32>, rng: &mut Rng) -> Vec<u32> {
    let (polys, mut pending, mut roots) = (Dense(field), vec![f], Vec::new());
    while let Some(f) = pending.pop() {
        if f.len() <= 2 {
            roots.extend((f.len() == 2).then(|| field.neg(&f[0])));
            continue;
        }
        let power =
            Extension::new(field, &f).pow(&vec![field.random(rng), 1], (field.p() / 2).into());
        let factor = polys.gcd(&f, &polys.sub(&power, &polys.one()));
        pending.push(polys.div_rem(&f, &factor).expect("the factor is monic").0);
        pending.push(factor);
    }
    roots
}
