//! The last check on invariants, by their values at pairs of points of one orbit.
//!
//! It guards against our own faults, so it shares no code with the searches above the arithmetic
//! of the coefficients. A polynomial that is not invariant passes a pair with a chance of at most
//! its degree over the size of the field.

use itertools::Itertools;
use rayon::prelude::*;

use super::Substitution;
use crate::arith::{PrimeField, Ring};
use crate::control::{Control, Error, Result, Rng};
use crate::linalg::SparseMatrix;
use crate::poly::{AnyPoly, AnyPolyRing, Elem, Reduction, Specialization};

/// A small field is enlarged to so many bits.
pub const FIELD_BITS: u64 = 12;
/// So many primes or points may meet a denominator before the check is made exactly.
pub const ATTEMPTS: usize = 4;
/// Fewer terms are permuted faster than a prime is found.
const MAX_PERMUTED_TERMS: usize = 1000;

/// A point of the space and some of its images, over the field of a map.
#[derive(Clone)]
pub struct Orbit {
    pub map: Specialization,
    pub points: Vec<Vec<Elem>>,
}

impl Orbit {
    /// From a random point, if the entries of the matrices have images.
    pub fn under(
        ring: &AnyPolyRing,
        matrices: &[SparseMatrix<Elem>],
        rng: &mut Rng,
    ) -> Option<Self> {
        let map = Specialization::with_points(ring.base(), FIELD_BITS, &[], rng);
        let (field, point) = (map.field(), map.random_point(ring.variables(), rng));
        let image = |g: &SparseMatrix<Elem>| {
            Some(g.convert(field, &|a| map.of(a))?.values_at(field, &point))
        };
        let points =
            matrices.iter().map(image).chain([Some(point.clone())]).collect::<Option<_>>()?;
        Some(Orbit { map, points })
    }
}

pub fn refusal() -> Error {
    Error::internal("a result failed the check against the action, and is withheld")
}

/// Whether linear substitutions fix the polynomials.
pub fn are_fixed_by_matrices(
    ring: &AnyPolyRing,
    generators: &[Substitution<Elem>],
    polys: &[&AnyPoly],
    control: &Control,
) -> Result<bool> {
    let exactly = || polys.iter().all(|f| generators.iter().all(|g| g.apply(ring, f) == **f));
    let terms: usize = polys.iter().map(|f| f.len()).sum();
    if terms < MAX_PERMUTED_TERMS && generators.iter().all(Substitution::is_monomial) {
        return Ok(exactly());
    }
    let (field, mut rng) = (ring.base(), control.rng("guard"));
    let matrices =
        generators.iter().map(|g| SparseMatrix::from_dense(field, &g.matrix(field))).collect_vec();
    for _ in 0..ATTEMPTS {
        if let Some(Orbit { map, points }) = Orbit::under(ring, &matrices, &mut rng)
            && let Some(verdict) = are_constant_on(&points, polys, &map, control)?
        {
            return Ok(verdict);
        }
    }
    Ok(exactly())
}

/// Whether each polynomial has the same value at all the points, which lie over the field of the
/// map. One whose coefficients have no image there gives `None`.
pub fn are_constant_on(
    points: &[Vec<Elem>],
    polys: &[&AnyPoly],
    map: &Specialization,
    control: &Control,
) -> Result<Option<bool>> {
    let reduction =
        map.reduction().cloned().or(map.source().as_prime_field().map(Reduction::plain));
    let reduction = reduction.filter(|_| map.field().as_prime_field().is_some());
    let is_constant = |f: &&AnyPoly| {
        control.check()?;
        Ok(match &reduction {
            Some(reduction) => {
                values_modulo(reduction, f, points).map(|all| all.iter().all_equal())
            }
            None => {
                let values: Option<Vec<_>> =
                    points.iter().map(|point| map.value(f, point)).collect();
                values.map(|all| all.iter().all_equal())
            }
        })
    };
    let terms: usize = polys.iter().map(|f| f.len()).sum();
    let least = if terms < 1 << 14 { usize::MAX } else { 1 };
    let verdicts =
        polys.par_iter().with_min_len(least).map(|f| control.guard(|| is_constant(f))?);
    let verdicts: Option<Vec<bool>> = verdicts.collect::<Result<_>>()?;
    Ok(verdicts.map(|all| all.into_iter().all(|is| is)))
}

/// One non-zero multiple of the values at all the points. The terms are summed as fractions, so
/// that no coefficient needs an inverse.
fn values_modulo(reduction: &Reduction, f: &AnyPoly, points: &[Vec<Elem>]) -> Option<Vec<u32>> {
    let (field, count, n) = (reduction.field(), points.len(), f.variables());
    let mut powers = Powers { field, points, known: vec![vec![]; n] };
    // Row i has the product over the first i variables, which neighbouring terms often share.
    let mut prefixes = vec![1; (n + 1) * count];
    let (mut sums, mut denominator, mut previous) = (vec![0; count], 1, &[][..]);
    for (m, (mut top, bottom)) in f.monomials().zip(reduction.fractions(f.coefficients())) {
        let shared = m.iter().zip(previous).take_while(|(a, b)| a == b).count();
        for (i, &e) in m.iter().enumerate().skip(shared) {
            let (done, rest) = prefixes.split_at_mut((i + 1) * count);
            rest[..count].copy_from_slice(&done[i * count..]);
            if e != 0 {
                let factors = powers.of(i, e as usize);
                rest.iter_mut().zip(factors.iter()).for_each(|(a, b)| *a = field.mul(a, b));
            }
        }
        previous = m;
        if denominator != 1 {
            top = field.mul(&top, &denominator);
        }
        if bottom != 1 {
            sums.iter_mut().for_each(|sum| *sum = field.mul(sum, &bottom));
            denominator = field.mul(&denominator, &bottom);
        }
        sums.iter_mut()
            .zip(&prefixes[n * count..])
            .for_each(|(sum, x)| field.add_mul(sum, &top, x));
    }
    (denominator != 0).then_some(sums)
}

/// The powers of each coordinate, at all the points.
struct Powers<'a> {
    field: PrimeField,
    points: &'a [Vec<Elem>],
    known: Vec<Vec<Vec<u32>>>,
}

impl Powers<'_> {
    /// Higher exponents are too sparse for a table.
    const MAX_KEPT: usize = 1 << 10;

    fn of(&mut self, variable: usize, exponent: usize) -> std::borrow::Cow<'_, [u32]> {
        let power = |e: usize| {
            self.points.iter().map(|x| self.field.pow(&x[variable].word(), e as u64)).collect_vec()
        };
        if exponent > Self::MAX_KEPT {
            return power(exponent).into();
        }
        let known = &mut self.known[variable];
        while known.len() <= exponent {
            known.push(power(known.len()));
        }
        (&known[exponent]).into()
    }
}
