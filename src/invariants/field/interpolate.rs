//! An ideal over a function field from its bases at random points.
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
use crate::groebner::{Ideal, Image, lifted_kernel};
use crate::linalg::modp::RowSpace;
use crate::poly::{
    AnyPoly, AnyPolyRing, AnyRing, Elem, Fraction, Fractions, Monomial, Reduction, monomial,
};

/// The most monomials in a numerator and its denominator. Each takes a basis, for each prime.
const MAX_UNKNOWNS: f64 = 1500.0;

/// The highest degree that is sought along the line.
const MAX_DEGREE: usize = 24;

/// Each system has so many more equations than unknowns.
const MARGIN: usize = 4;

/// A smaller prime field has too few general points.
const LEAST_PRIME: u32 = 1 << 12;

pub(super) fn has_primes(field: &AnyRing) -> bool {
    field.is_absolute_number_field()
        || field.as_prime_field().is_some_and(|own| own.p() >= LEAST_PRIME)
}

pub fn may_interpolate(motion: &Motion) -> bool {
    has_primes(motion.polys().base()) && motion.jets.is_none() && !motion.is_on_variety()
}

/// The monomials of each polynomial of a basis.
type Shape = Vec<Vec<Monomial>>;

/// The equations of the graph modulo a prime.
#[derive(PartialEq, Eq, Hash, Clone)]
pub(super) struct Graph {
    pub field: PrimeField,
    /// How many variables are eliminated, and how many the space has.
    sizes: (usize, usize),
    polys: Vec<AnyPoly>,
}

impl Graph {
    pub fn new(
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

    pub fn random_point(&self, rng: &mut Rng) -> Vec<u32> {
        (0..self.sizes.1).map(|_| self.field.random(rng)).collect()
    }

    /// The ideal at a point, still with the variables that are to be eliminated.
    pub fn ideal_at(&self, point: &[u32]) -> Ideal {
        let (first, n) = self.sizes;
        let ring = block_ring(&AnyRing::prime_field(self.field), [first, n, 0]);
        let at = |f: &AnyPoly| {
            let value = |m: &[i32], c: &Elem| {
                self.field.mul(&c.word(), &self.power(point, &m[first + n..]))
            };
            ring.collect(f.terms().map(|(m, c)| (&m[..first + n], Elem::Word(value(m, c)))))
        };
        Ideal::new(&ring, self.polys.iter().map(at).collect())
    }

    /// The shape and the coefficients of the basis at a point.
    fn basis_at(&self, point: &[u32], control: &Control) -> Result<(Shape, Vec<u32>)> {
        let (first, all) = (self.sizes.0, self.ideal_at(point).copy_of_basis(control)?);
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

    /// For each coefficient, the degrees of its numerator and its denominator, unless one is above `highest`.
    fn degrees(
        &self,
        shape: &Shape,
        highest: usize,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Vec<Option<[usize; 2]>>> {
        let (field, start, direction) =
            (self.field, self.random_point(rng), self.random_point(rng));
        let (mut samples, mut found) = (Vec::new(), vec![None; shape.iter().map(Vec::len).sum()]);
        for degree in 0..=highest {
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
        Ok(found)
    }

    /// For each coefficient, the monomials that its numerator and its denominator may have, unless
    /// they are too many. Moving one coordinate of a point shows which coefficients involve it.
    fn supports(
        &self,
        shape: &Shape,
        highest: usize,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Vec<Option<Support>>> {
        let degrees = self.degrees(shape, highest, rng, control)?;
        let (field, n, point, scale) =
            (self.field, self.sizes.1, self.random_point(rng), self.field.random(rng));
        let scaled = |is_moved: &dyn Fn(usize) -> bool| {
            (0..n)
                .map(|i| if is_moved(i) { field.mul(&point[i], &scale) } else { point[i] })
                .collect_vec()
        };
        let points = [point.clone(), scaled(&|_| true)]
            .into_iter()
            .chain((0..n).map(|i| scaled(&|j| i == j)));
        let samples = self.values_at(shape, points.collect(), control)?;
        let (is_general, mut supports) = (samples.len() == n + 2, Vec::new());
        for (place, parts) in degrees.into_iter().enumerate() {
            let Some(parts) = parts else {
                supports.push(None);
                continue;
            };
            let side = |k: usize| {
                field.mul(&samples[k].values[place], &field.pow(&scale, parts[k] as u64))
            };
            let involved = (0..n)
                .filter(|i| !is_general || samples[i + 2].values[place] != samples[0].values[place])
                .collect_vec();
            // One more variable stands for the lower degrees.
            let count = involved.len()
                + usize::from(!is_general || involved.is_empty() || side(0) != side(1));
            if parts.iter().map(|&d| monomial::count_of_degree(count, d as u64)).sum::<f64>()
                > MAX_UNKNOWNS
            {
                supports.push(None);
                continue;
            }
            let spread = |m: &Monomial| {
                (0..n).map(|i| involved.binary_search(&i).map_or(0, |k| m[k])).collect()
            };
            let [top, bottom] =
                parts.map(|degree| monomial::of_degree(&vec![1; count], degree as u64, control));
            supports.push(Some([top?, bottom?].map(|all| all.iter().map(spread).collect())));
        }
        Ok(supports)
    }
}

/// The monomials of a numerator and of a denominator.
pub(super) type Support = [Vec<Monomial>; 2];

struct Sample {
    point: Vec<u32>,
    /// The coefficients of the basis.
    values: Vec<u32>,
}

/// The reduced basis of what is left of some equations after an elimination, coefficient by coefficient.
pub(super) struct Interpolation<'a> {
    polys: &'a AnyPolyRing,
    equations: &'a [AnyPoly],
    probe: Graph,
    shape: Shape,
    known: FxHashMap<Graph, Vec<Sample>>,
    rng: Rng,
}

impl<'a> Interpolation<'a> {
    /// The equations have `first` variables to eliminate, those of the basis, and those of `polys`.
    /// `None` if they have no solution.
    pub fn new(
        polys: &'a AnyPolyRing,
        first: usize,
        equations: &'a [AnyPoly],
        control: &Control,
    ) -> Result<Option<Self>> {
        let mut rng = control.rng("interpolation");
        let Some(reduction) = Reduction::random(polys.base(), equations, &mut rng) else {
            return Ok(None);
        };
        let Some(probe) =
            Graph::new(reduction.field(), (first, polys.variables()), equations, &|c| {
                reduction.of(c)
            })
        else {
            return Ok(None);
        };
        let shape = probe.basis_at(&probe.random_point(&mut rng), control)?.0;
        let has_solutions = !shape.iter().any(|own| monomial::is_one(&own[0]));
        Ok(has_solutions.then(|| Interpolation {
            polys,
            equations,
            probe,
            shape,
            known: FxHashMap::default(),
            rng,
        }))
    }

    /// Of each coefficient whose degrees are at most `highest`, and that is small enough.
    pub fn supports(&mut self, highest: usize, control: &Control) -> Result<Vec<Option<Support>>> {
        self.probe.supports(&self.shape, highest, &mut self.rng, control)
    }

    pub fn coefficient(
        &mut self,
        place: usize,
        support: &Support,
        control: &Control,
    ) -> Result<Option<Fraction>> {
        let (polys, [top, bottom]) = (self.polys, support);
        let (count, mut failures) = (top.len() + bottom.len(), 0);
        let solutions = lifted_kernel(polys.base(), self.equations, control, |prime, image| {
            let Some(graph) = Graph::new(prime, self.probe.sizes, self.equations, image) else {
                return Ok(None);
            };
            let samples = self.known.entry(graph.clone()).or_default();
            while samples.len() < count + MARGIN && failures < MARGIN {
                let points = (samples.len()..count + MARGIN)
                    .map(|_| graph.random_point(&mut self.rng))
                    .collect();
                let new = graph.values_at(&self.shape, points, control)?;
                failures += usize::from(new.is_empty());
                samples.extend(new);
            }
            graph.system(samples, place, support, control).map(Some)
        })?;
        let Some([solution]) = solutions.as_deref() else { return Ok(None) };
        let terms = solution.others.iter().cloned().chain([(solution.free, polys.base().one())]);
        let (above, below): (Vec<_>, Vec<_>) = terms.partition(|term| term.0 < top.len());
        let numerator = polys.collect(above.into_iter().map(|(k, c)| (&top[k], c)));
        let denominator =
            polys.collect(below.into_iter().map(|(k, c)| (&bottom[k - top.len()], c)));
        Ok((!denominator.is_zero() && failures < MARGIN)
            .then(|| Fractions::new(polys).coprime_fraction(numerator, denominator)))
    }
}

/// The orbit-section ideal, unless its coefficients are too large or the generic orbit misses the section.
pub fn by_interpolation(
    motion: &Motion,
    section: &[AnyPoly],
    control: &Control,
) -> Result<Option<Basis>> {
    let (polys, (first, equations)) = (motion.polys(), graph_equations(motion, section, control)?);
    let Some(mut interpolation) = Interpolation::new(polys, first, &equations, control)? else {
        return Ok(None);
    };
    let is_cheap = |&degree: &usize| {
        monomial::count_of_degree(polys.variables(), degree as u64) <= MAX_UNKNOWNS
    };
    let highest = (0..=MAX_DEGREE).take_while(is_cheap).last().unwrap_or(0);
    let Some(supports) =
        interpolation.supports(highest, control)?.into_iter().collect::<Option<Vec<_>>>()
    else {
        return Ok(None);
    };
    let mut coefficients = Vec::new();
    for (place, support) in supports.iter().enumerate() {
        control.report(
            "Invariants",
            format!("interpolating coefficient {} of {}", place + 1, supports.len()),
        )?;
        let Some(fraction) = interpolation.coefficient(place, support, control)? else {
            return Ok(None);
        };
        coefficients.push(Elem::from(fraction));
    }
    let (ring, mut coefficients) = (ring_over(polys, polys.variables()), coefficients.into_iter());
    let polys = interpolation
        .shape
        .iter()
        .map(|own| ring.collect(own.iter().zip(coefficients.by_ref())))
        .collect();
    Ok(Some(Basis { ring, polys, relations: motion.space.clone() }))
}
