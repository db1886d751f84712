//! Random points over a large finite field, which guide the exact computations.

use itertools::Itertools;

use crate::arith::Ring;
use crate::control::{Control, Result, Rng};
use crate::groebner::Ideal;
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, Elem, Specialization, joint_ring};

/// A random fibre over the free coordinates has a rational point with a chance of at least one in
/// its degree.
const ATTEMPTS: usize = 200;
/// A variety whose components are conjugate has points modulo some primes only.
const PRIMES: usize = 16;

pub struct Sampler<'a> {
    pub specialization: Specialization,
    /// The field of the points.
    pub field: AnyRing,
    /// How many fibres are tried for a point.
    pub attempts: usize,
    rng: Rng,
    pub control: &'a Control,
}

/// Whether an answer may rest on random points: no proof is wanted, and there are enough to draw.
pub fn may_sample(field: &AnyRing, control: &Control) -> bool {
    let constants = field.polys().map_or(field, AnyPolyRing::base);
    let is_ample = field.characteristic().is_zero() || constants.size().is_some();
    is_ample && !control.is_proving()
}

impl<'a> Sampler<'a> {
    /// A finite field is enlarged to `2^bits` elements. Each purpose has its own random prime.
    pub fn new(source: &AnyRing, bits: u64, purpose: &str, control: &'a Control) -> Self {
        let mut rng = control.rng(purpose);
        let specialization = Specialization::with_points(source, bits, &[], &mut rng);
        Sampler {
            field: specialization.field().clone(),
            specialization,
            attempts: ATTEMPTS,
            rng,
            control,
        }
    }

    /// One over whose field the variety has points, with one of them.
    pub fn on(
        variety: &Ideal,
        bits: u64,
        purpose: &str,
        control: &'a Control,
    ) -> Result<Option<(Self, Vec<Elem>)>> {
        let ring = variety.ring();
        for attempt in 0..PRIMES {
            let purpose = purpose.to_owned() + &"'".repeat(attempt);
            let mut sampler = Sampler::new(ring.base(), bits, &purpose, control);
            match sampler.point(ring.variables(), variety.generators())? {
                Some(point) => return Ok(Some((sampler, point))),
                None if sampler.specialization.reduction().is_none() => break,
                None => {}
            }
        }
        Ok(None)
    }

    /// A coefficient whose denominator vanishes is taken as 0, which spoils the sample as any other
    /// unlucky choice does.
    pub fn reduce(&self, c: &Elem) -> Elem {
        self.specialization.of(c).unwrap_or_else(|| self.field.zero())
    }

    pub fn ring(&self, variables: usize) -> AnyPolyRing {
        joint_ring(&self.field, 0, variables)
    }

    pub fn poly(&self, f: &AnyPoly) -> AnyPoly {
        self.ring(f.variables()).collect(f.terms().map(|(m, c)| (m, self.reduce(c))))
    }

    pub fn random(&mut self) -> Elem {
        match self.field.size().is_none() && self.field.characteristic().is_zero() {
            true => self.field.int(rand::RngExt::random_range(&mut self.rng, 2..1 << 31)),
            false => self.field.random(30, &mut self.rng),
        }
    }

    pub fn at(&self, f: &AnyPoly, point: &[Elem]) -> Elem {
        f.evaluate(&self.field, point, |c| self.reduce(c)).expect("a polynomial")
    }

    /// A random zero of polynomials over the source field, if one is found.
    pub fn point(&mut self, variables: usize, equations: &[AnyPoly]) -> Result<Option<Vec<Elem>>> {
        let mut point = (0..variables).map(|_| self.random()).collect_vec();
        let bound =
            (0..variables).filter(|&v| equations.iter().any(|f| f.involves(v))).collect_vec();
        if bound.is_empty() {
            return Ok(equations.iter().all(AnyPoly::is_zero).then_some(point));
        }
        let ring = self.ring(bound.len());
        let narrow = |f: &AnyPoly| {
            ring.collect(
                f.terms().map(|(m, c)| (bound.iter().map(|&v| m[v]).collect_vec(), self.reduce(c))),
            )
        };
        let ideal = Ideal::new(&ring, equations.iter().map(narrow).collect());
        let Some(free) = ideal.easy_leading_ideal(self.control)?.independent_variables() else {
            return Ok(None);
        };
        let basis = ideal.easy_basis(self.control)?;
        let rest = (0..bound.len()).filter(|v| !free.contains(v)).collect_vec();
        let small = self.ring(rest.len());
        for _ in 0..if free.is_empty() { 1 } else { self.attempts } {
            let mut values = vec![small.zero(); bound.len()];
            rest.iter().enumerate().for_each(|(k, &v)| values[v] = small.variable(k));
            for &v in &free {
                point[bound[v]] = self.random();
                values[v] = small.constant(point[bound[v]].clone());
            }
            let fibre =
                Ideal::new(&small, basis.iter().map(|f| small.substitute(f, &values)).collect());
            if fibre.dimension(self.control)? != Some(0) {
                continue;
            }
            let mut zeros = fibre.points(self.control)?;
            if !zeros.is_empty() {
                let zero =
                    zeros.swap_remove(rand::RngExt::random_range(&mut self.rng, 0..zeros.len()));
                rest.iter().zip(zero).for_each(|(&v, c)| point[bound[v]] = c);
                return Ok(Some(point));
            }
        }
        Ok(None)
    }
}
