//! Random points over a large finite field, which guide the exact computations.

use itertools::Itertools;

use super::motion::{Motion, value_of};
use super::taylor::Taylor;
use crate::arith::Ring;
use crate::control::{Control, Result, Rng};
use crate::groebner::Ideal;
use crate::invariants::graded::random_reduction;
use crate::linalg::Matrix;
use crate::poly::{
    AnyPoly, AnyPolyRing, AnyRing, Elem, Fraction, Reduction, RingKind, joint_ring, shifted,
};

/// A random fibre over the free coordinates has a rational point with a chance of at least one in
/// its degree.
const ATTEMPTS: usize = 200;
/// A variety whose components are conjugate has points modulo some primes only.
const PRIMES: usize = 16;

pub struct Sampler<'a> {
    source: AnyRing,
    pub field: AnyRing,
    reduction: Option<Reduction>,
    /// Values for the variables of a function field over a finite field.
    parameters: Option<Vec<Elem>>,
    rng: Rng,
    pub control: &'a Control,
}

/// A point of the group times the space, and the differential of the action there.
pub struct Witness {
    pub point: Vec<Elem>,
    pub image: Vec<Elem>,
    /// Its rows span the image of the tangent space.
    pub tangents: Matrix<Elem>,
}

/// The constants of a field of rational functions, if they are a finite field.
fn finite_constants(field: &AnyRing) -> Option<AnyRing> {
    let is_rational = matches!(field.kind(), RingKind::Fractions(..));
    let constants = field.polys().filter(|_| is_rational)?.base();
    constants.size().map(|_| constants.clone())
}

/// Whether an answer may rest on random points: no proof is wanted, and there are enough to draw.
pub fn may_sample(field: &AnyRing, control: &Control) -> bool {
    let is_ample = field.characteristic().is_zero()
        || field.size().is_some()
        || finite_constants(field).is_some();
    is_ample && !control.is_proving()
}

impl<'a> Sampler<'a> {
    /// A finite field is enlarged to `2^bits` elements. Each purpose has its own random prime.
    pub fn new(source: &AnyRing, bits: u64, purpose: &str, control: &'a Control) -> Self {
        let mut rng = control.rng(purpose);
        let is_numeric = source.is_rationals() || source.is_number_field();
        let reduction = is_numeric.then(|| random_reduction(source, &[], 1, &mut rng)).flatten();
        let constants = finite_constants(source);
        let field = match (&reduction, &constants, source.size()) {
            (Some(reduction), ..) => AnyRing::prime_field(reduction.field()),
            (_, Some(constants), _) => constants.enlarged(bits),
            (.., Some(_)) => source.enlarged(bits),
            _ => source.clone(),
        };
        let parameters = constants
            .map(|_| (0..source.generator_count()).map(|_| field.random(0, &mut rng)).collect());
        Sampler { source: source.clone(), field, reduction, parameters, rng, control }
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
                None if sampler.reduction.is_none() => break,
                None => {}
            }
        }
        Ok(None)
    }

    /// A coefficient whose denominator vanishes is taken as 0, which spoils the sample as any other
    /// unlucky choice does.
    pub fn reduce(&self, c: &Elem) -> Elem {
        let extend =
            |from: &AnyRing, c: &Elem| self.field.coerce(from, c).expect("it is an extension");
        match (&self.reduction, &self.parameters) {
            (Some(reduction), _) => Elem::Word(reduction.of(c).unwrap_or(0)),
            (_, Some(values)) => {
                let constants = self.source.polys().expect("a function field").base();
                value_of(&self.field, &|c| extend(constants, c), c.fraction(), values)
                    .unwrap_or_else(|| self.field.zero())
            }
            _ => extend(&self.source, c),
        }
    }

    pub fn ring(&self, variables: usize) -> AnyPolyRing {
        joint_ring(&self.field, 0, variables)
    }

    pub fn poly(&self, f: &AnyPoly) -> AnyPoly {
        self.ring(f.variables()).collect(f.terms().map(|(m, c)| (m, self.reduce(c))))
    }

    pub fn random(&mut self) -> Elem {
        match self.field.size().is_none() && self.field.characteristic().is_zero() {
            true => self.field.int(rand::Rng::random_range(&mut self.rng, 2..1 << 31)),
            false => self.field.random(30, &mut self.rng),
        }
    }

    pub fn at(&self, f: &AnyPoly, point: &[Elem]) -> Elem {
        f.evaluate(&self.field, point, |c| self.reduce(c)).expect("a polynomial")
    }

    pub fn fraction_at(&self, q: &Fraction, point: &[Elem]) -> Option<Elem> {
        value_of(&self.field, &|c| self.reduce(c), q, point)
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
        for _ in 0..if free.is_empty() { 1 } else { ATTEMPTS } {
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
                    zeros.swap_remove(rand::Rng::random_range(&mut self.rng, 0..zeros.len()));
                rest.iter().zip(zero).for_each(|(&v, c)| point[bound[v]] = c);
                return Ok(Some(point));
            }
        }
        Ok(None)
    }

    /// A random point of the group and of the space that satisfies the equations of each, and those
    /// of `both`. Only the first `moving` variables contribute tangents.
    pub fn witness(
        &mut self,
        motion: &Motion,
        on_group: &[AnyPoly],
        on_space: &[AnyPoly],
        both: &[AnyPoly],
        moving: usize,
    ) -> Result<Option<Witness>> {
        let (m, n) = motion.sizes();
        let joint = joint_ring(&self.source, 0, m + n);
        let on_group = [motion.group.generators(), on_group].concat();
        let on_space = [motion.space.generators(), on_space].concat();
        let equations = on_group.iter().map(|f| shifted(&joint, f, 0));
        let equations = equations
            .chain(on_space.iter().map(|f| shifted(&joint, f, m)))
            .chain(both.iter().cloned())
            .collect_vec();
        let point = if both.is_empty() {
            self.point(n, &on_space)?.zip(self.point(m, &on_group)?).map(|(x, g)| [g, x].concat())
        } else {
            self.point(m + n, &equations)?
        };
        let Some(point) = point else { return Ok(None) };
        let field = &self.field;
        let series = Taylor::new(field, moving, 1);
        let embed = |c: &Elem| series.polys.constant(self.reduce(c));
        let near = point
            .iter()
            .enumerate()
            .map(
                |(i, c)| {
                    if i < moving { series.near(c, i) } else { series.polys.constant(c.clone()) }
                },
            )
            .collect_vec();
        let Some(images) = motion.apply(&series, &embed, &near[..m], &near[m..], usize::MAX) else {
            return Ok(None);
        };
        let slopes = |polys: &[AnyPoly]| {
            Matrix::from_rows(moving, polys.iter().map(|f| series.gradient(f))).transpose()
        };
        let constraints =
            equations.iter().filter_map(|f| f.evaluate(&series, &near, embed)).collect_vec();
        let tangents =
            slopes(&constraints).left_kernel(field).mul(field, &slopes(&images)).row_basis(field);
        Ok(Some(Witness {
            point,
            image: images.iter().map(|f| series.value(f)).collect(),
            tangents,
        }))
    }

    /// Whether a fraction has the same value at a witness and at its image.
    pub fn agrees(&self, q: &Fraction, witness: &Witness) -> bool {
        let source = &witness.point[witness.point.len() - witness.image.len()..];
        self.fraction_at(q, source) == self.fraction_at(q, &witness.image)
    }
}
