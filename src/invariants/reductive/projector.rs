//! The Reynolds operator of a connected reductive group in characteristic 0, on weight 0.
//!
//! It is the extremal projector of [AST71]: a product over the positive roots, in a normal order,
//! of the sums over k of (-1)^k F^k E^k / (k! (r + 1) ... (r + k)), where r is the value of rho on
//! the coroot. On weight 0, F^k E^k is the product of the FE - j (j + 1) for j below k, so two
//! sparse matrices for each root reach degrees whose linear systems are too large. It runs modulo
//! primes, and a lift is accepted once the root vectors kill it exactly.

use std::array::from_fn;

use indexmap::IndexSet;
use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::weyl::Weyl;
use crate::arith::sorting::Ordered;
use crate::arith::{Crt, Integer, PrimeField, Rational, Rationals, Ring, primes};
use crate::control::{Control, Result, Rng};
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyPolyRing, Monomial};

type Monomials = IndexSet<Monomial, FxBuildHasher>;

/// So many primes share a pass over a matrix.
const LANES: usize = 8;
/// A thread takes at least so many entries of a vector.
const CHUNK: usize = 1024;
/// Floating point is exact up to here.
const EXACT: u64 = 1 << 53;

/// An integer modulo each prime, of about the least size. Plain loops over floats vectorize.
type Residues = [f64; LANES];

struct Primes {
    fields: [PrimeField; LANES],
    moduli: Residues,
    inverses: Residues,
}

impl Primes {
    fn new(fields: [PrimeField; LANES]) -> Self {
        let moduli = fields.map(|field| f64::from(field.p()));
        Primes { fields, moduli, inverses: moduli.map(f64::recip) }
    }

    fn residues(&self, n: &Integer) -> Residues {
        self.reduce(self.fields.map(|field| f64::from(field.integer(n))))
    }

    #[inline(always)]
    fn reduce(&self, x: Residues) -> Residues {
        // A sum of this size has no bits after the point.
        const ROUND: f64 = (3u64 << 51) as f64;
        from_fn(|l| x[l] - (x[l] * self.inverses[l] + ROUND - ROUND) * self.moduli[l])
    }
}

/// A root vector between the monomials of two weights, with a row for each target.
struct Sparse {
    starts: Vec<usize>,
    /// The places of a source and of its coefficient.
    terms: Vec<(u32, u32)>,
    /// Each entry of the root vector times each exponent.
    coefficients: Vec<Integer>,
    /// Bounds on the number of terms in a row, and on the sum of their sizes.
    width: u64,
    norm: Integer,
}

/// Row, column and value of each non-zero entry of a root vector.
type Entries = Vec<(usize, usize, Integer)>;

fn entries(matrix: &Matrix<Rational>) -> Entries {
    let places = (0..matrix.rows()).cartesian_product(0..matrix.rows());
    let entry = |(i, j)| (i, j, matrix[(i, j)].numerator().clone());
    places.map(entry).filter(|entry| !entry.2.is_zero()).collect()
}

/// The monomial with variable j in the place of variable i, if it has that.
fn exchanged(m: &Monomial, i: usize, j: usize) -> Option<Monomial> {
    (m[i] > 0).then(|| {
        let mut image = m.clone();
        (image[i], image[j]) = (m[i] - 1, m[j] + 1);
        image
    })
}

impl Sparse {
    fn new(entries: &Entries, sources: &Monomials, targets: &Monomials) -> Self {
        let top = sources.iter().flatten().copied().max().unwrap_or(0);
        let row = |k: usize| {
            let term = |(&(i, j, _), entry): (&(usize, usize, Integer), i32)| {
                let source = exchanged(&targets[k], j, i)?;
                Some((sources.get_index_of(&source)? as u32, (entry * top + source[i] - 1) as u32))
            };
            entries.iter().zip(0..).filter_map(term).collect_vec()
        };
        let rows: Vec<_> =
            (0..targets.len()).into_par_iter().with_min_len(CHUNK).map(row).collect();
        let mut starts = vec![0];
        rows.iter().for_each(|row| starts.push(starts[starts.len() - 1] + row.len()));
        let multiples = entries.iter().cartesian_product(1..=i64::from(top));
        let size = entries.iter().map(|entry| entry.2.abs()).sum::<Integer>();
        Sparse {
            starts,
            terms: rows.concat(),
            coefficients: multiples.map(|(entry, e)| &entry.2 * Integer::from(e)).collect(),
            width: entries.len() as u64,
            norm: size * Integer::from(i64::from(top)),
        }
    }

    fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    /// The function that gives one entry of the image of a vector, not reduced.
    fn modulo(&self, primes: &Primes) -> impl Fn(usize, &[Residues]) -> Residues + Sync {
        let coefficients = self.coefficients.iter().map(|c| primes.residues(c)).collect_vec();
        move |row, vector| {
            let mut sum = [0.0; LANES];
            for &(source, c) in &self.terms[self.starts[row]..self.starts[row + 1]] {
                let (x, c) = (&vector[source as usize], &coefficients[c as usize]);
                sum = from_fn(|l| sum[l] + c[l] * x[l]);
            }
            sum
        }
    }
}

struct Factor {
    raise: Sparse,
    lower: Sparse,
    /// Their bracket is this multiple of the coroot.
    scale: Integer,
    /// The value of rho on the coroot.
    shift: i64,
    /// The last power of the root vector that may leave something.
    height: i64,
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

/// For each variable, how often a root vector can be applied to it.
fn heights(entries: &Entries, variables: usize) -> Vec<i64> {
    let mut heights = vec![0; variables];
    for (_, &(i, j, _)) in (0..variables).cartesian_product(entries) {
        heights[i] = heights[i].max(heights[j] + 1);
    }
    heights
}

impl Factor {
    /// The matrices have integer entries. `None` if they are no pair of root vectors.
    fn new(
        raising: &[Matrix<Rational>],
        k: usize,
        lower: &Matrix<Rational>,
        zero: &Monomials,
    ) -> Option<Self> {
        // Twice the matrix makes the scale an integer.
        let lower = lower.map(|a| Rationals.add(a, a));
        let h = bracket(&raising[k], &lower);
        let values: Vec<_> = raising.iter().map(|e| eigenvalue(&h, e)).collect::<Option<_>>()?;
        let integer = |a: Rational| a.denominator().is_one().then(|| a.numerator().clone());
        let scale = integer(Rationals.divide(&values[k], &Rationals.int(2))?)?;
        let shift = integer(Rationals.divide(&Rationals.sum(values.clone()), &values[k])?)?;
        let (up, down) = (entries(&raising[k]), entries(&lower));
        let images = |m| up.iter().filter_map(move |&(i, j, _)| exchanged(m, i, j));
        let (next, heights) = (zero.iter().flat_map(images).collect(), heights(&up, h.rows()));
        let height = |m: &Monomial| m.iter().zip(&heights).map(|(&e, h)| i64::from(e) * h).sum();
        Some(Factor {
            raise: Sparse::new(&up, zero, &next),
            lower: Sparse::new(&down, &next, zero),
            scale,
            shift: shift.to_i64()?,
            height: zero.iter().map(height).max()?,
        })
    }

    /// Below this, primes keep the sums between two reductions under half of [`EXACT`]. A multiplier
    /// is no larger than the integer that it stands for, nor than the prime.
    fn prime_bound(&self) -> u64 {
        let growth = &self.raise.norm + &self.lower.norm + self.divisor(self.height + 1).abs();
        let width = self.raise.width + self.lower.width + 2;
        growth.to_u64().map_or(0, |growth| EXACT / growth).max((EXACT / width).isqrt())
    }

    /// The denominator that step k of Horner's rule clears.
    fn divisor(&self, k: i64) -> Integer {
        &self.scale * Integer::from(k * (self.shift + k))
    }

    /// The image times all the divisors.
    fn apply(
        &self,
        primes: &Primes,
        mut vector: Vec<Residues>,
        control: &Control,
    ) -> Result<Vec<Residues>> {
        let (mut sum, mut raised) = (vector.clone(), vec![[0.0; LANES]; self.raise.rows()]);
        let (raise, lower) = (self.raise.modulo(primes), self.lower.modulo(primes));
        for k in (1..=self.height).rev() {
            control.check()?;
            let rows = raised.par_iter_mut().enumerate().with_min_len(CHUNK);
            rows.for_each(|(row, y)| *y = primes.reduce(raise(row, &sum)));
            let divisor = primes.residues(&self.divisor(k));
            let root = primes.residues(&(&self.scale * Integer::from(k * (k - 1))));
            let rows = sum.par_iter_mut().zip(&mut vector).enumerate().with_min_len(CHUNK);
            rows.for_each(|(row, (y, x))| {
                let lowered = lower(row, &raised);
                *x = primes.reduce(from_fn(|l| x[l] * divisor[l]));
                *y = primes.reduce(from_fn(|l| x[l] + root[l] * y[l] - lowered[l]));
            });
        }
        Ok(sum)
    }

    fn kills(&self, primes: &Primes, vector: &[Residues]) -> bool {
        let rows = (0..self.raise.rows()).into_par_iter().with_min_len(CHUNK);
        let raise = self.raise.modulo(primes);
        rows.all(|row| primes.reduce(raise(row, vector)) == [0.0; LANES])
    }
}

pub struct Projector<'a> {
    ring: &'a AnyPolyRing,
    /// In decreasing order.
    monomials: Monomials,
    factors: Vec<Factor>,
    /// The primes are below it.
    bound: u64,
}

/// A vector modulo a prime.
type Image = (PrimeField, Vec<u32>);

impl<'a> Projector<'a> {
    /// `monomials` are all those of weight 0 in a space that the group preserves. `None` unless the
    /// root vectors are rational.
    pub fn new(
        ring: &'a AnyPolyRing,
        weyl: &Weyl,
        mut monomials: Vec<Monomial>,
        control: &Control,
    ) -> Result<Option<Self>> {
        let integral = |matrix: &Matrix<_>| {
            let (cleared, _) = matrix.try_map(|a| ring.base().to_rational(a))?.clear_denominators();
            Some(cleared.map(|a| Rationals.integer(a)))
        };
        let raising: Option<Vec<_>> =
            weyl.roots.iter().map(|(_, matrix)| integral(matrix)).collect();
        let Some(raising) = raising else { return Ok(None) };
        let terms = raising.iter().map(entries).map(|own| own.len()).sum::<usize>();
        let bytes = 24 * terms + 8 * size_of::<Residues>();
        control.reserve(monomials.len() as f64 * bytes as f64, "an invariant of this degree")?;
        monomials.par_sort_unstable_by(|a, b| ring.order().cmp(b, a));
        let monomials: Monomials = monomials.into_iter().collect();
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
        for k in (0..weyl.roots.len()).ordered_by_key(|&k| slopes(&weyl.roots[k].0)) {
            control.check()?;
            let factor = integral(&weyl.opposites[k])
                .and_then(|lower| Factor::new(&raising, k, &lower, &monomials));
            let Some(factor) = factor else { return Ok(None) };
            factors.push(factor);
        }
        let bound =
            factors.iter().map(Factor::prime_bound).fold(PrimeField::BOUND.into(), u64::min);
        Ok(Some(Projector { ring, monomials, factors, bound }))
    }

    /// The projection of the monomial at a place, modulo those primes that divide no denominator.
    /// `None` unless the root vectors kill it.
    fn images(
        &self,
        place: usize,
        primes: &Primes,
        control: &Control,
    ) -> Result<Option<Vec<Image>>> {
        let mut vector = vec![[0.0; LANES]; self.monomials.len()];
        vector[place] = [1.0; LANES];
        for factor in &self.factors {
            vector = factor.apply(primes, vector, control)?;
        }
        let image = |l: usize| {
            let field = primes.fields[l];
            let divisors = self.factors.iter().flat_map(|f| (1..=f.height).map(|k| f.divisor(k)));
            let inverse = field.inverse(&field.product(divisors.map(|d| field.integer(&d))))?;
            let entry = |x: &Residues| field.mul(&field.int(x[l] as i64), &inverse);
            Some((field, vector.par_iter().with_min_len(16 * CHUNK).map(entry).collect()))
        };
        let is_killed = self.factors.iter().all(|factor| factor.kills(primes, &vector));
        Ok(is_killed.then(|| (0..LANES).filter_map(image).collect()))
    }

    /// A monic multiple of the projection of a random monomial, or zero.
    pub fn project(&self, rng: &mut Rng, control: &Control) -> Result<AnyPoly> {
        const MAX_PRIMES: usize = 4000;
        let (ring, place) = (self.ring, rand::RngExt::random_range(rng, 0..self.monomials.len()));
        let norm = self.factors.iter().map(|factor| factor.raise.norm.bits()).max().unwrap_or(0);
        let fields = (3..self.bound).rev().filter(|&p| primes::is_word_prime(p)).take(MAX_PRIMES);
        let mut images = Vec::new();
        for batch in &fields.map(|p| PrimeField::new(p as u32)).chunks(LANES) {
            let Some(primes) = batch.collect_array().map(Primes::new) else { break };
            let Some(new) = self.images(place, &primes, control)? else { break };
            images.extend(new);
            // The root vectors take a lift to multiples of all the primes, so if it is small, to 0.
            // And a highest weight vector of weight 0 is invariant.
            let modulus = images.iter().map(|(field, _)| u64::from(field.p().ilog2())).sum::<u64>();
            let is_small = |n: &Integer| n.bits() + norm <= modulus;
            let Some(lift) = integral_multiple(&images, rng).filter(|all| all.iter().all(is_small))
            else {
                continue;
            };
            let Some(lead) = lift.iter().find(|n| !n.is_zero()) else { break };
            let monic = |n: &Integer| {
                let c = Rational::new(n.clone(), lead.clone());
                ring.base().rational(&c).expect("a field holds Q")
            };
            let coefficients: Vec<_> = lift.par_iter().with_min_len(CHUNK).map(monic).collect();
            return Ok(ring.collect(self.monomials.iter().zip(coefficients)));
        }
        Ok(ring.zero())
    }
}

/// A guess at a multiple with integer entries of the rational vector that has these images. Only a
/// few random combinations of the entries are lifted as fractions, for their denominators.
fn integral_multiple(images: &[Image], rng: &mut Rng) -> Option<Vec<Integer>> {
    const COMBINATIONS: usize = 32;
    // Small primes often cancel in them.
    const SPARE: i64 = 720_720;
    let count = images.first()?.1.len();
    let weights = (0..count).map(|_| rand::RngExt::random_range(rng, 1..1 << 10)).collect_vec();
    let mut sample = Crt::new(COMBINATIONS);
    for (field, image) in images {
        let mut sums = [0; COMBINATIONS];
        for (k, (a, weight)) in image.iter().zip(&weights).enumerate() {
            field.add_mul(&mut sums[k % COMBINATIONS], a, weight);
        }
        sample.push(*field, &sums);
    }
    let denominator = Rational::common_denominator(&sample.rationals()?) * Integer::from(SPARE);
    let lift = |start: usize| {
        let places = start..count.min(start + CHUNK);
        let mut crt = Crt::new(places.len());
        for (field, image) in images {
            let scale = field.integer(&denominator);
            crt.push(
                *field,
                &image[places.clone()].iter().map(|a| field.mul(a, &scale)).collect_vec(),
            );
        }
        crt.small_integers()
    };
    let chunks: Option<Vec<_>> = (0..count).into_par_iter().step_by(CHUNK).map(lift).collect();
    Some(chunks?.into_iter().flatten().collect())
}
