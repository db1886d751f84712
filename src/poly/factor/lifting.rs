//! Hensel lifting in several variables, one at a time, with known leading coefficients [GCL92,
//! Algorithms 6.2 and 6.4].

use itertools::Itertools;

use crate::arith::{Dense, Ring};
use crate::control::poll;
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, Elem, Monomial};

/// For each of some coprime polynomials, the inverse modulo it of the product of the others.
pub fn cofactor_inverses(polys: &Dense<AnyRing>, factors: &[Vec<Elem>]) -> Vec<Vec<Elem>> {
    let inverse = |(i, g): (usize, &Vec<Elem>)| {
        let others = factors.iter().enumerate().filter(|(j, _)| *j != i);
        let product = others.fold(polys.one(), |p, (_, h)| polys.rem(&polys.mul(&p, h), g));
        let [_, _, inverse] = polys.extended_gcd(g, &product);
        inverse
    };
    factors.iter().enumerate().map(inverse).collect()
}

/// `f` with a value for one variable.
fn specialize(ring: &AnyPolyRing, f: &AnyPoly, (y, value): &(usize, Elem)) -> AnyPoly {
    let parts = ring.split_by(f, *y).into_iter();
    ring.sum(parts.map(|(e, c)| ring.scale(&c, &ring.base().pow(value, e as u64))))
}

/// The coefficient of `(y - value)^k` in `f`.
fn taylor_coefficient(
    ring: &AnyPolyRing,
    f: &AnyPoly,
    (y, value): &(usize, Elem),
    k: i32,
) -> AnyPoly {
    let base = ring.base();
    ring.sum(ring.split_by(f, *y).into_iter().filter(|(e, _)| *e >= k).map(|(e, c)| {
        let binomial = base.integer(&crate::arith::Integer::from(e).binomial(k as u64));
        ring.scale(&c, &base.mul(&binomial, &base.pow(value, (e - k) as u64)))
    }))
}

struct Lifting<'a> {
    ring: &'a AnyPolyRing,
    x: usize,
    point: &'a [(usize, Elem)],
    degrees: Monomial,
    images: Vec<Vec<Elem>>,
    inverses: Vec<Vec<Elem>>,
    /// For each number of variables lifted so far, the products of all factors but one.
    cofactors: Vec<Vec<AnyPoly>>,
}

impl Lifting<'_> {
    /// The polynomials, of lower degree in x than the factors, whose combination of the cofactors
    /// of this level is `target`.
    fn solve(&self, level: usize, target: &AnyPoly) -> Option<Vec<AnyPoly>> {
        let ring = self.ring;
        if level == 0 {
            let (polys, target) = (Dense(ring.base().clone()), ring.to_dense(target, self.x));
            let part = |(g, inverse): (&Vec<Elem>, _)| {
                ring.univariate(&polys.rem(&polys.mul(&target, inverse), g), self.x)
            };
            return Some(self.images.iter().zip(&self.inverses).map(part).collect());
        }
        let error = |parts: &[AnyPoly]| ring.sub(target, &ring.dot(parts, &self.cofactors[level]));
        self.correct(level - 1, vec![ring.zero(); self.images.len()], 0, error)
    }

    /// Adds to `parts` multiples of the powers of the next variable less its value, from the
    /// power `start` on, until no error is left.
    fn correct(
        &self,
        level: usize,
        mut parts: Vec<AnyPoly>,
        start: i32,
        error_of: impl Fn(&[AnyPoly]) -> AnyPoly,
    ) -> Option<Vec<AnyPoly>> {
        let (ring, place) = (self.ring, &self.point[level]);
        let step = ring.sub(&ring.variable(place.0), &ring.constant(place.1.clone()));
        let mut error = error_of(&parts);
        for k in start..=self.degrees[place.0] {
            poll();
            let target = taylor_coefficient(ring, &error, place, k);
            if !target.is_zero() {
                let power = ring.pow(&step, k as u64);
                for (part, term) in parts.iter_mut().zip(self.solve(level, &target)?) {
                    ring.add_mul(part, &term, &power);
                }
                error = error_of(&parts);
            }
        }
        error.is_zero().then_some(parts)
    }
}

/// The factors of `f` that have the leading coefficients `leads` in x, and at the point are
/// multiples of `images`; `None` if there are none.
pub fn lift(
    ring: &AnyPolyRing,
    f: &AnyPoly,
    x: usize,
    point: &[(usize, Elem)],
    images: &[Vec<Elem>],
    leads: &[AnyPoly],
) -> Option<Vec<AnyPoly>> {
    let polys = Dense(ring.base().clone());
    let stages = |f: &AnyPoly| {
        let mut all = vec![f.clone()];
        point.iter().rev().for_each(|place| all.insert(0, specialize(ring, &all[0], place)));
        all
    };
    let (targets, leads) = (stages(f), leads.iter().map(stages).collect_vec());
    let scaled = |(g, lead): (&Vec<Elem>, &Vec<AnyPoly>)| {
        polys.scale(&polys.monic(g), &lead[0].coefficients()[0])
    };
    let images = images.iter().zip(&leads).map(scaled).collect_vec();
    let mut factors = images.iter().map(|g| ring.univariate(g, x)).collect_vec();
    let (inverses, degrees) = (cofactor_inverses(&polys, &images), f.exponent_bounds().1);
    let mut lifting = Lifting { ring, x, point, degrees, images, inverses, cofactors: Vec::new() };
    for level in 0..point.len() {
        let others = |i| {
            ring.product(
                factors.iter().enumerate().filter(|(j, _)| *j != i).map(|(_, g)| g.clone()),
            )
        };
        lifting.cofactors.push((0..factors.len()).map(others).collect());
        for ((g, lead), image) in factors.iter_mut().zip(&leads).zip(&lifting.images) {
            let top = ring.pow(&ring.variable(x), image.len() as u64 - 1);
            ring.add_mul(g, &ring.sub(&lead[level + 1], &lead[level]), &top);
        }
        let error =
            |parts: &[AnyPoly]| ring.sub(&targets[level + 1], &ring.product(parts.to_vec()));
        factors = lifting.correct(level, factors, 1, error)?;
    }
    Some(factors)
}
