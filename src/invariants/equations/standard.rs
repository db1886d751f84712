//! Actions of the additive group, of tori, and of SL(2) on binary forms.

use itertools::Itertools;

use super::{AlgebraicAction, GroupKind};
use crate::arith::{Integer, Ring};
use crate::control::{Control, Error, Result};
use crate::groebner::Ideal;
use crate::invariants::AffineAlgebra;
use crate::linalg::Matrix;
use crate::poly::{
    AnyPoly, AnyPolyRing, AnyRing, Fraction, Fractions, joint_ring, monomial, shifted,
};

/// There is no test of local nilpotency in general, so a derivation is refused once its iterates on
/// a variable pass this number, or have this many terms in all.
const MAX_ITERATES: usize = 2000;
const MAX_TERMS: usize = 200_000;

/// The derivation that takes each variable to its image, at `f`.
pub fn derive(ring: &AnyPolyRing, images: &[AnyPoly], f: &AnyPoly) -> AnyPoly {
    let live = images.iter().enumerate().filter(|(i, image)| !image.is_zero() && f.involves(*i));
    ring.sum(live.map(|(i, image)| ring.mul(&ring.derivative(f, i), image)))
}

impl AlgebraicAction {
    /// The exponential of a locally nilpotent derivation.
    pub fn additive(space: &Ideal, derivation: &[AnyPoly], control: &Control) -> Result<Self> {
        let (ring, field, n) = (space.ring(), space.ring().base(), space.ring().variables());
        if derivation.len() != n {
            return Err(Error::invalid(format!(
                "expected {n} images, one for each variable, found {}",
                derivation.len()
            )));
        }
        if !space.contains_all(
            &space.generators().iter().map(|f| derive(ring, derivation, f)).collect_vec(),
            control,
        )? {
            return Err(Error::invalid("the derivation does not preserve the ideal of the space"));
        }
        let joint = joint_ring(field, 1, n);
        let exponential = |variable: usize| {
            let (mut term, mut terms) = (ring.variable(variable), Vec::<AnyPoly>::new());
            while !term.is_zero() {
                let next =
                    space.normal_forms(&[derive(ring, derivation, &term)], control)?.remove(0);
                // In a domain, f divides its image under a locally nilpotent derivation only if that is 0.
                let is_hopeless = !next.is_zero() && ring.divide(&next, &term).is_some();
                terms.push(joint.mul(
                    &shifted(&joint, &term, 1),
                    &joint.pow(&joint.variable(0), terms.len() as u64),
                ));
                if is_hopeless
                    || terms.len() > MAX_ITERATES
                    || terms.iter().map(AnyPoly::len).sum::<usize>() > MAX_TERMS
                {
                    let (number, count) = (variable + 1, terms.len());
                    return Err(Error::invalid(format!(
                        "the derivation is not locally nilpotent: variable {number} does not vanish after {count} steps"
                    )));
                }
                term = match field.inverse(&field.int(terms.len() as i64)) {
                    Some(inverse) => ring.scale(&next, &inverse),
                    None if next.is_zero() => next,
                    None => {
                        return Err(Error::invalid(
                            "the exponential of the derivation divides by the characteristic; use AlgebraicAction",
                        ));
                    }
                };
            }
            Ok(joint.sum(terms))
        };
        let images: Vec<_> = (0..n).map(exponential).try_collect()?;
        let action = AlgebraicAction::regular(
            space,
            &Ideal::new(&joint_ring(field, 0, 1), vec![]),
            &images,
            GroupKind::Additive,
            control,
        )?;
        if !field.characteristic().is_zero() && !action.is_additive(control)? {
            return Err(Error::invalid(
                "in this characteristic the exponential of the derivation is no action; use AlgebraicAction",
            ));
        }
        Ok(action)
    }

    /// Whether acting by s and then by t is acting by s + t.
    fn is_additive(&self, control: &Control) -> Result<bool> {
        let (images, n) = (self.polynomial_images()?, self.polys().variables());
        let ring = joint_ring(self.polys().base(), 2, n);
        let at = |f: &AnyPoly, g: AnyPoly, x: &[AnyPoly]| {
            f.evaluate(&ring, &[&[g], x].concat(), |c| ring.constant(c.clone()))
                .expect("a polynomial")
        };
        let (x, [s, t]) = (&ring.generators()[2..], [0, 1].map(|i| ring.variable(i)));
        let inner = images.iter().map(|f| at(f, t.clone(), x)).collect_vec();
        let gaps = images
            .iter()
            .map(|f| ring.sub(&at(f, s.clone(), &inner), &at(f, ring.add(&s, &t), x)))
            .collect_vec();
        Ideal::new(&ring, self.space().generators().iter().map(|f| shifted(&ring, f, 2)).collect())
            .contains_all(&gaps, control)
    }

    /// One row of weights for each factor.
    pub fn torus(space: &Ideal, weights: Matrix<Integer>, control: &Control) -> Result<Self> {
        let (field, n, rank) = (space.ring().base(), space.ring().variables(), weights.rows());
        if weights.columns() != n {
            return Err(Error::invalid(format!(
                "expected {n} columns of weights, one for each variable, found {}",
                weights.columns()
            )));
        }
        let exponents =
            weights.try_map(|w| i32::try_from(w.to_i64()?).ok().filter(|w| w.abs() < 1 << 20));
        let exponents = exponents.ok_or_else(|| Error::limit("a weight is too large"))?;
        let joint = joint_ring(field, rank, n);
        let image = |j: usize| {
            let part = |sign: i32| {
                joint.monomial(
                    &(0..rank)
                        .map(|i| (sign * exponents[(i, j)]).max(0))
                        .chain(monomial::one(n))
                        .collect_vec(),
                )
            };
            Fractions::new(&joint)
                .coprime_fraction(joint.mul(&part(1), &joint.variable(rank + j)), part(-1))
        };
        let images: Vec<Fraction> = (0..n).map(image).collect();
        AlgebraicAction::new(
            space,
            &Ideal::new(&joint_ring(field, 0, rank), vec![]),
            images,
            GroupKind::Torus(weights),
            control,
        )
    }

    /// The same action where the space's variables are units. Their inverses follow them.
    pub fn with_inverses(&self, control: &Control) -> Result<Self> {
        let (field, m, n) = (self.polys().base(), self.group_variables(), self.polys().variables());
        let joint = joint_ring(field, m, 2 * n);
        let space = AffineAlgebra::free(&self.polys().with_inverses(true)).space().clone();
        if let GroupKind::Torus(weights) = self.kind() {
            return AlgebraicAction::torus(&space, weights.augment(&weights.map(|w| -w)), control);
        }
        let fractions = Fractions::new(&joint);
        let widen = |a: &AnyPoly, b: &AnyPoly| {
            fractions.coprime_fraction(shifted(&joint, a, 0), shifted(&joint, b, 0))
        };
        if self.images().iter().any(|q| q.numerator.is_zero()) {
            return Err(Error::invalid("the image of a unit is zero"));
        }
        let images = self.images().iter().map(|q| widen(&q.numerator, &q.denominator));
        let inverses = self.images().iter().map(|q| widen(&q.denominator, &q.numerator));
        AlgebraicAction::new(
            &space,
            self.group(),
            images.chain(inverses).collect(),
            self.kind().clone(),
            control,
        )
    }
}

/// The ideal of SL(2) in a, b, c, d, and its matrix on the coefficients of forms of these degrees.
/// Row i of a block is the new coefficient of X^(d-i) Y^i after (X, Y) goes to (aX + bY, cX + dY).
pub fn binary_forms(
    field: &AnyRing,
    degrees: &[u32],
    control: &Control,
) -> Result<(Ideal, Matrix<AnyPoly>)> {
    let ring = joint_ring(field, 0, 4);
    let size: f64 = degrees.iter().map(|&d| f64::from(d) + 1.0).sum();
    control.reserve(size.powi(3) * 32.0, "the matrix of the action")?;
    let block = |&degree: &u32| {
        let d = degree as i32;
        let binomial = |n: i32, k: i32| Integer::from(n).binomial(k as u64);
        Matrix::from_fn(degree as usize + 1, degree as usize + 1, |i, j| {
            let (i, j) = (i as i32, j as i32);
            let term = |k: i32| {
                (
                    [d - j - k, k, j - i + k, i - k],
                    field.integer(&(binomial(d - j, k) * binomial(j, i - k))),
                )
            };
            ring.collect(((i - j).max(0)..=i.min(d - j)).map(term))
        })
    };
    let matrix = degrees
        .iter()
        .map(block)
        .fold(Matrix::zero(&ring, 0, 0), |all, block| all.diagonal_join(&ring, &block));
    let determinant = ring.collect(
        [([1, 0, 0, 1], 1), ([0, 1, 1, 0], -1), ([0; 4], -1)].map(|(m, c)| (m, field.int(c))),
    );
    Ok((Ideal::new(&ring, vec![determinant]), matrix))
}
