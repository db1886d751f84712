//! The Reynolds operator of a connected reductive group in characteristic 0, on weight 0.
//!
//! It is the extremal projector of Asherova, Smirnov and Tolstoy (Projection operators for simple
//! Lie groups): a product over the positive roots, in a normal order, of the sums over k of
//! (-1)^k F^k E^k / (k! (r + 1) ... (r + k)), where r is the value of rho on the coroot. It only
//! applies sparse matrices, so it reaches degrees whose linear systems are too large. It runs modulo
//! primes, and a lift is accepted once the root vectors kill it exactly.

use indexmap::IndexSet;
use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::standard::derive;
use super::weyl::Weyl;
use crate::arith::{Crt, PrimeField, Rational, Rationals, Ring, primes};
use crate::control::{Control, Result};
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyPolyRing, Monomial};

type Monomials = IndexSet<Monomial, FxBuildHasher>;

pub struct Projector<'a> {
    ring: &'a AnyPolyRing,
    monomials: &'a [Monomial],
    factors: Vec<Factor>,
}

struct Factor {
    /// Their bracket is `scale` times the coroot.
    raise: Derivation,
    lower: Derivation,
    scale: Rational,
    /// The value of rho on the coroot.
    shift: Rational,
    /// The number of monomials whose weight is each multiple of the root.
    sizes: Vec<usize>,
}

struct Derivation {
    /// Row, column and value of each non-zero entry of its matrix.
    entries: Vec<(usize, usize, Rational)>,
    /// Its matrices between consecutive weights.
    steps: Vec<Vec<Step>>,
}

/// A monomial goes to another, times an entry and an exponent.
struct Step {
    source: u32,
    target: u32,
    entry: u16,
    exponent: u16,
}

impl Derivation {
    fn new(matrix: &Matrix<Rational>) -> Self {
        let places = (0..matrix.rows()).cartesian_product(0..matrix.rows());
        let entries = places.map(|(i, j)| (i, j, matrix[(i, j)].clone()));
        Derivation {
            entries: entries.filter(|entry| !Rationals.is_zero(&entry.2)).collect(),
            steps: vec![],
        }
    }

    fn matrix(
        &self,
        sources: &Monomials,
        mut place: impl FnMut(Monomial) -> Option<usize>,
    ) -> Option<Vec<Step>> {
        let mut steps = Vec::new();
        for (m, source) in sources.iter().zip(0..) {
            for (entry, &(i, j, _)) in
                self.entries.iter().enumerate().filter(|(_, entry)| m[entry.0] > 0)
            {
                let mut image = m.clone();
                (image[i], image[j]) = (m[i] - 1, m[j] + 1);
                steps.push(Step {
                    source,
                    target: place(image)? as u32,
                    entry: entry.try_into().ok()?,
                    exponent: m[i].try_into().ok()?,
                });
            }
        }
        Some(steps)
    }

    /// A multiple of the image of a vector under one of the matrices.
    fn apply(
        &self,
        field: PrimeField,
        step: usize,
        (vector, factor): (&[u32], u32),
        size: usize,
    ) -> Option<Vec<u32>> {
        let values: Vec<_> = self
            .entries
            .iter()
            .map(|entry| Some(field.mul(&field.rational(&entry.2)?, &factor)))
            .collect::<Option<_>>()?;
        let mut sums = vec![0u128; size];
        for step in &self.steps[step] {
            let product = u64::from(vector[step.source as usize])
                * u64::from(values[usize::from(step.entry)]);
            sums[step.target as usize] += u128::from(product) * u128::from(step.exponent);
        }
        let wrap = u64::from(field.pow(&2, 64));
        Some(
            sums.into_iter()
                .map(|sum| {
                    field.reduce((sum >> 64) as u64 * wrap + u64::from(field.reduce(sum as u64)))
                })
                .collect(),
        )
    }
}

/// The matrix of the bracket of two derivations. Composition reverses the order of their matrices.
fn bracket(a: &Matrix<Rational>, b: &Matrix<Rational>) -> Matrix<Rational> {
    b.mul(&Rationals, a).sub(&Rationals, &a.mul(&Rationals, b))
}

/// The number by which `h` scales a root vector.
fn eigenvalue(h: &Matrix<Rational>, e: &Matrix<Rational>) -> Option<Rational> {
    let place = e.entries().iter().position(|a| !Rationals.is_zero(a))?;
    Rationals.divide(&bracket(h, e).entries()[place], &e.entries()[place])
}

impl Factor {
    fn new(raising: &[Matrix<Rational>], k: usize, lower: &Matrix<Rational>) -> Option<Self> {
        let h = bracket(&raising[k], lower);
        let values: Vec<_> = raising.iter().map(|e| eigenvalue(&h, e)).collect::<Option<_>>()?;
        let (scale, shift) = (
            Rationals.divide(&values[k], &Rationals.int(2))?,
            Rationals.divide(&Rationals.sum(values.clone()), &values[k])?,
        );
        Some(Factor {
            raise: Derivation::new(&raising[k]),
            lower: Derivation::new(lower),
            scale,
            shift,
            sizes: vec![],
        })
    }

    /// Raising is onto, so it meets every monomial that lowering can give.
    fn tabulate(&mut self, mut level: Monomials, control: &Control) -> Result<bool> {
        while !level.is_empty() {
            control.check()?;
            self.sizes.push(level.len());
            let steps = self.sizes.iter().sum::<usize>() * self.raise.entries.len();
            control
                .reserve((2 * steps * size_of::<Step>()) as f64, "an invariant of this degree")?;
            let mut next = Monomials::default();
            let Some(up) = self.raise.matrix(&level, |m| Some(next.insert_full(m).0)) else {
                return Ok(false);
            };
            let Some(down) = self.lower.matrix(&next, |m| level.get_index_of(&m)) else {
                return Ok(false);
            };
            self.raise.steps.push(up);
            self.lower.steps.push(down);
            level = next;
        }
        Ok(true)
    }

    /// By Horner's rule. `None` if the prime divides a denominator.
    fn apply(&self, field: PrimeField, vector: Vec<u32>) -> Option<Vec<u32>> {
        let (scale, shift, mut powers) =
            (field.rational(&self.scale)?, field.rational(&self.shift)?, vec![vector]);
        for (k, &size) in self.sizes.iter().enumerate().skip(1) {
            powers.push(self.raise.apply(field, k - 1, (&powers[k - 1], 1), size)?);
        }
        let mut sum = powers.pop()?;
        while let Some(power) = powers.pop() {
            let k = field.int(powers.len() as i64 + 1);
            let factor =
                field.inverse(&field.product([field.neg(&k), scale, field.add(&shift, &k)]))?;
            sum = self.lower.apply(field, powers.len(), (&sum, factor), power.len())?;
            sum.iter_mut().zip(&power).for_each(|(a, b)| field.add_assign(a, b));
        }
        Some(sum)
    }
}

impl<'a> Projector<'a> {
    /// `monomials` are all those of weight 0 in a space that the group preserves. `None` unless the
    /// root vectors are rational.
    pub fn new(
        ring: &'a AnyPolyRing,
        weyl: &Weyl,
        monomials: &'a [Monomial],
        control: &Control,
    ) -> Result<Option<Self>> {
        let rational = |matrix: &Matrix<_>| matrix.try_map(|a| ring.base().to_rational(a));
        let raising: Option<Vec<_>> =
            weyl.roots.iter().map(|(_, matrix)| rational(matrix)).collect();
        // Roots are positive in the lex order. Sorted by their slopes, a sum lies between its parts.
        let height = |root: &[i64]| {
            root.iter().fold(Rational::ZERO, |sum, &a| {
                Rationals.add(&Rationals.mul(&sum, &Rationals.int(1 << 20)), &Rationals.int(a))
            })
        };
        let slopes = |root: &[i64]| {
            root.iter().map(|&a| Rationals.divide(&Rationals.int(a), &height(root))).collect_vec()
        };
        let mut factors = Vec::new();
        for k in (0..weyl.roots.len()).sorted_by_key(|&k| slopes(&weyl.roots[k].0)) {
            let factor = raising
                .as_ref()
                .zip(rational(&weyl.opposites[k]))
                .and_then(|(raising, lower)| Factor::new(raising, k, &lower));
            let Some(mut factor) = factor else { return Ok(None) };
            if !factor.tabulate(monomials.iter().cloned().collect(), control)? {
                return Ok(None);
            }
            factors.push(factor);
        }
        Ok(Some(Projector { ring, monomials, factors }))
    }

    /// A monic multiple of the projection of the monomial at a place, or zero.
    pub fn project(&self, place: usize, control: &Control) -> Result<AnyPoly> {
        const MAX_PRIMES: usize = 4000;
        let (ring, count) = (self.ring, self.monomials.len());
        let at_prime = |&field: &PrimeField| {
            let start = (0..count).map(|k| u32::from(k == place)).collect();
            Some((
                field,
                self.factors
                    .iter()
                    .try_fold(start, |vector, factor| factor.apply(field, vector))?,
            ))
        };
        let kills = |f: &AnyPoly, factor: &Factor| {
            let mut images = vec![ring.zero(); ring.variables()];
            for (i, j, c) in &factor.raise.entries {
                ring.add_assign(
                    &mut images[*i],
                    &ring.scale(
                        &ring.variable(*j),
                        &ring.base().rational(c).expect("a field holds Q"),
                    ),
                );
            }
            derive(ring, &images, f).is_zero()
        };
        let (mut crt, mut fields, mut used) =
            (Crt::new(count), primes::fields_with_roots_of_unity(2), 0);
        while used < MAX_PRIMES {
            control.check()?;
            let batch = fields.by_ref().take(2 + used / 8 * 2).collect_vec();
            used += batch.len();
            batch
                .par_iter()
                .filter_map(at_prime)
                .collect::<Vec<_>>()
                .iter()
                .for_each(|(field, images)| crt.push(*field, images));
            let Some(coefficients) = crt.rationals() else { continue };
            let f = ring.collect(
                self.monomials
                    .iter()
                    .zip(coefficients.iter().filter_map(|c| ring.base().rational(c))),
            );
            // A highest weight vector of weight 0 is invariant.
            if self.factors.iter().all(|factor| kills(&f, factor)) {
                return Ok(ring.normalize(&f));
            }
        }
        Ok(ring.zero())
    }
}
