//! The orbit-section ideal from its bases at random points.
//!
//! At almost every point of the space, the reduced basis is the generic one with its coefficients
//! evaluated. Values along a line give the degrees of each coefficient. Its numerator and denominator
//! then solve a linear system, which is lifted from primes and has more equations than it needs.

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::basis::{Basis, block_ring, graph_equations, ring_over};
use super::motion::Motion;
use crate::arith::{PrimeField, Ring};
use crate::control::{Control, Result, Rng};
use crate::groebner::{Image, Route, groebner_basis, lifted_kernel};
use crate::linalg::modp::RowSpace;
use crate::poly::{AnyPoly, AnyRing, Elem, Fraction, Fractions, Monomial, Reduction, monomial};

/// The most monomials in a numerator and its denominator. Each takes a basis, for each prime.
const MAX_UNKNOWNS: f64 = 1500.0;

/// The highest degree that is sought along the line.
const MAX_DEGREE: usize = 24;

/// Each system has so many more equations than unknowns.
const MARGIN: usize = 4;

/// A smaller prime field has too few general points.
const LEAST_PRIME: u32 = 1 << 12;

pub fn may_interpolate(motion: &Motion) -> bool {
    let field = motion.polys().base();
    let has_primes = field.is_absolute_number_field()
        || field.as_prime_field().is_some_and(|own| own.p() >= LEAST_PRIME);
    has_primes && motion.jets.is_none() && !motion.is_on_variety()
}

/// The monomials of each polynomial of a basis.
type Shape = Vec<Vec<Monomial>>;

/// The equations of the graph modulo a prime.
#[derive(PartialEq, Eq, Hash, Clone)]
struct Graph {
    field: PrimeField,
    /// How many variables are eliminated, and how many the space has.
    sizes: (usize, usize),
    polys: Vec<AnyPoly>,
}

impl Graph {
    fn new(
        field: PrimeField,
        (first, n): (usize, usize),
        polys: &[AnyPoly],
        image: Image,
    ) -> Option<Self> {
        let ring = block_ring(&AnyRing::prime_field(field), [first, n, n]);
        let polys = polys
            .iter()
            .map(|f| ring.convert(f, |c| image(c).map(Elem::Word)))
            .collect::<Option<_>>()?;
        Some(Graph { field, sizes: (first, n), polys })
    }

    fn random_point(&self, rng: &mut Rng) -> Vec<u32> {
        (0..self.sizes.1).map(|_| self.field.random(rng)).collect()
    }

    /// The shape and the coefficients of the basis at a point.
    fn basis_at(&self, point: &[u32], control: &Control) -> Result<(Shape, Vec<u32>)> {
        let (first, n) = self.sizes;
        let ring = block_ring(&AnyRing::prime_field(self.field), [first, n, 0]);
        let at = |f: &AnyPoly| {
            let value = |m: &[i32], c: &Elem| {
                self.field.mul(&c.word(), &self.power(point, &m[first + n..]))
            };
            ring.collect(f.terms().map(|(m, c)| (&m[..first + n], Elem::Word(value(m, c)))))
        };
        let all = groebner_basis(
            &ring,
            &self.polys.iter().map(at).collect_vec(),
            Route::Automatic,
            control,
        )?;
        let free = all.iter().filter(|f| !f.involves_any(0..first)).collect_vec();
        let shape =
            free.iter().map(|f| f.monomials().map(|m| m[first..].into()).collect()).collect();
        Ok((shape, free.iter().flat_map(|f| f.coefficients()).map(Elem::word).collect()))
    }

    /// The coefficients at each point where the basis has the shape.
    fn values_at(
        &self,
        shape: &Shape,
        points: Vec<Vec<u32>>,
        control: &Control,
    ) -> Result<Vec<Sample>> {
        let bases =
            points.par_iter().map(|point| control.guard(|| self.basis_at(point, control))?);
        let bases = bases.collect::<Result<Vec<_>>>()?;
        let general = points.into_iter().zip(bases).filter(|(_, basis)| basis.0 == *shape);
        Ok(general.map(|(point, (_, values))| Sample { point, values }).collect())
    }

    fn power(&self, point: &[u32], m: &[i32]) -> u32 {
        self.field.product(point.iter().zip(m).map(|(x, &e)| self.field.pow(x, e as u64)))
    }

    /// The equations that make a coefficient the quotient of a numerator and a denominator with these
    /// monomials.
    fn system(
        &self,
        samples: &[Sample],
        place: usize,
        [top, bottom]: &[Vec<Monomial>; 2],
        control: &Control,
    ) -> Result<RowSpace> {
        let row = |Sample { point, values }: &Sample| {
            let (field, value) = (&self.field, self.field.neg(&values[place]));
            let below = bottom.iter().map(|m| field.mul(&value, &self.power(point, m)));
            top.iter().map(|m| self.power(point, m)).chain(below).collect_vec()
        };
        let mut space = RowSpace::new(self.field.p(), top.len() + bottom.len());
        space.insert(
            &samples.iter().take(space.columns() + MARGIN).map(row).collect_vec(),
            control,
        )?;
        Ok(space)
    }

    /// For each coefficient, the degrees of its numerator and its denominator, unless one is too high.
    fn degrees(
        &self,
        shape: &Shape,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Option<Vec<[usize; 2]>>> {
        let (field, start, direction) =
            (self.field, self.random_point(rng), self.random_point(rng));
        let (mut samples, mut found) = (Vec::new(), vec![None; shape.iter().map(Vec::len).sum()]);
        for degree in (0..=MAX_DEGREE)
            .take_while(|&d| monomial::count_of_degree(self.sizes.1, d as u64) <= MAX_UNKNOWNS)
        {
            for _ in samples.len()..2 * degree + 2 + MARGIN {
                let t = field.random(rng);
                let point = start
                    .iter()
                    .zip(&direction)
                    .map(|(a, b)| field.add(a, &field.mul(b, &t)))
                    .collect();
                let own = self.values_at(shape, vec![point], control)?;
                samples.extend(own.into_iter().map(|sample| Sample { point: vec![t], ..sample }));
            }
            let powers = (0..=degree as i32).map(|e| Monomial::from(&[e][..])).collect_vec();
            let monomials = [powers.clone(), powers];
            for (place, slot) in found.iter_mut().enumerate().filter(|(_, slot)| slot.is_none()) {
                *slot = self.system(&samples, place, &monomials, control)?.kernel().pop().map(
                    |solution| {
                        let (top, bottom) = solution.split_at(degree + 1);
                        [top, bottom].map(|part| part.iter().rposition(|&c| c != 0).unwrap_or(0))
                    },
                );
            }
            if found.iter().all(Option::is_some) {
                break;
            }
        }
        Ok(found.into_iter().collect())
    }

    /// For each coefficient, the monomials that its numerator and its denominator may have.
    fn supports(
        &self,
        shape: &Shape,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Option<Vec<[Vec<Monomial>; 2]>>> {
        let Some(degrees) = self.degrees(shape, rng, control)? else { return Ok(None) };
        let (field, n, point, scale) =
            (self.field, self.sizes.1, self.random_point(rng), self.field.random(rng));
        let scaled = point.iter().map(|x| field.mul(x, &scale)).collect();
        let pair = self.values_at(shape, vec![point, scaled], control)?;
        let mut supports = Vec::new();
        for (place, parts) in degrees.into_iter().enumerate() {
            let side =
                |k: usize| field.mul(&pair[k].values[place], &field.pow(&scale, parts[k] as u64));
            let is_homogeneous = pair.len() == 2 && side(0) == side(1);
            // One more variable stands for the lower degrees.
            let count = n + usize::from(!is_homogeneous);
            if parts.iter().map(|&d| monomial::count_of_degree(count, d as u64)).sum::<f64>()
                > MAX_UNKNOWNS
            {
                return Ok(None);
            }
            let [top, bottom] =
                parts.map(|degree| monomial::of_degree(&vec![1; count], degree as u64, control));
            supports.push([top?, bottom?].map(|all| all.iter().map(|m| m[..n].into()).collect()));
        }
        Ok(Some(supports))
    }
}

struct Sample {
    point: Vec<u32>,
    /// The coefficients of the basis.
    values: Vec<u32>,
}

/// The ideal, unless its coefficients are too large or the generic orbit misses the section.
pub fn by_interpolation(
    motion: &Motion,
    section: &[AnyPoly],
    control: &Control,
) -> Result<Option<Basis>> {
    let (polys, (first, equations)) = (motion.polys(), graph_equations(motion, section, control)?);
    let (field, sizes, mut rng) =
        (polys.base(), (first, polys.variables()), control.rng("interpolation"));
    let Some(reduction) = Reduction::random(field, &equations, &mut rng) else { return Ok(None) };
    let Some(probe) = Graph::new(reduction.field(), sizes, &equations, &|c| reduction.of(c)) else {
        return Ok(None);
    };
    let shape = probe.basis_at(&probe.random_point(&mut rng), control)?.0;
    if shape.iter().any(|own| monomial::is_one(&own[0])) {
        return Ok(None);
    }
    let Some(supports) = probe.supports(&shape, &mut rng, control)? else { return Ok(None) };
    let (mut known, mut coefficients) = (FxHashMap::<Graph, Vec<Sample>>::default(), Vec::new());
    for (place, support @ [top, bottom]) in supports.iter().enumerate() {
        control.report(
            "Invariants",
            format!("interpolating coefficient {} of {}", place + 1, supports.len()),
        )?;
        let (count, mut failures) = (top.len() + bottom.len(), 0);
        let solutions = lifted_kernel(field, &equations, control, |prime, image| {
            let Some(graph) = Graph::new(prime, sizes, &equations, image) else { return Ok(None) };
            let samples = known.entry(graph.clone()).or_default();
            while samples.len() < count + MARGIN && failures < MARGIN {
                let points =
                    (samples.len()..count + MARGIN).map(|_| graph.random_point(&mut rng)).collect();
                let new = graph.values_at(&shape, points, control)?;
                failures += usize::from(new.is_empty());
                samples.extend(new);
            }
            graph.system(samples, place, support, control).map(Some)
        })?;
        let Some([solution]) = solutions.as_deref() else { return Ok(None) };
        let terms = solution.others.iter().cloned().chain([(solution.free, field.one())]);
        let (above, below): (Vec<_>, Vec<_>) = terms.partition(|term| term.0 < top.len());
        let numerator = polys.collect(above.into_iter().map(|(k, c)| (&top[k], c)));
        let denominator =
            polys.collect(below.into_iter().map(|(k, c)| (&bottom[k - top.len()], c)));
        if denominator.is_zero() || failures >= MARGIN {
            return Ok(None);
        }
        let fraction: Fraction = Fractions::new(polys).coprime_fraction(numerator, denominator);
        coefficients.push(Elem::from(fraction));
    }
    let (ring, mut coefficients) = (ring_over(polys, sizes.1), coefficients.into_iter());
    let polys =
        shape.iter().map(|own| ring.collect(own.iter().zip(coefficients.by_ref()))).collect();
    Ok(Some(Basis { ring, polys, relations: motion.space.clone() }))
}
