//! The Reynolds operator of a connected reductive group in characteristic 0, on weight 0.
//!
//! It is the extremal projector of Asherova, Smirnov and Tolstoy (Projection operators for simple
//! Lie groups): a product over the positive roots, in a normal order, of the sums over k of
//! (-1)^k F^k E^k / (k! (r + 1) ... (r + k)), where r is the value of rho on the coroot. It only
//! applies derivations, so it reaches degrees whose linear systems are too large.

use itertools::Itertools;

use super::standard::derive;
use super::weyl::Weyl;
use crate::arith::{Rationals, Ring};
use crate::control::{Control, Result};
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, Elem};

pub struct Projector {
    ring: AnyPolyRing,
    factors: Vec<Factor>,
}

struct Factor {
    /// Derivations, as the images of the variables, whose bracket is a multiple of the coroot.
    raise: Vec<AnyPoly>,
    lower: Vec<AnyPoly>,
    /// That multiple, and the value of rho on the coroot.
    scale: Elem,
    shift: Elem,
}

/// The matrix of the bracket of two derivations. Composition reverses the order of their matrices.
fn bracket(field: &AnyRing, a: &Matrix<Elem>, b: &Matrix<Elem>) -> Matrix<Elem> {
    b.mul(field, a).sub(field, &a.mul(field, b))
}

/// The number by which `h` scales a root vector.
fn eigenvalue(field: &AnyRing, h: &Matrix<Elem>, e: &Matrix<Elem>) -> Elem {
    let place =
        e.entries().iter().position(|a| !field.is_zero(a)).expect("a root vector is not zero");
    field
        .divide(&bracket(field, h, e).entries()[place], &e.entries()[place])
        .expect("it is not zero")
}

/// A multiple with integer entries, if the entries are rational.
fn integral(field: &AnyRing, matrix: &Matrix<Elem>) -> Matrix<Elem> {
    matrix
        .try_map(|a| field.to_rational(a))
        .map_or_else(|| matrix.clone(), |own| own.clear_denominators().0.map(|a| field.integer(a)))
}

impl Projector {
    pub fn new(ring: &AnyPolyRing, weyl: &Weyl) -> Self {
        let field = ring.base();
        // Roots are positive in the lex order. Sorted by their slopes, a sum lies between its parts.
        let height = |root: &[i64]| {
            root.iter().fold(Rationals.zero(), |sum, &a| {
                Rationals.add(&Rationals.mul(&sum, &Rationals.int(1 << 20)), &Rationals.int(a))
            })
        };
        let slopes = |root: &[i64]| {
            root.iter().map(|&a| Rationals.divide(&Rationals.int(a), &height(root))).collect_vec()
        };
        let factor = |k: usize| {
            let [e, f] =
                [&weyl.roots[k].1, &weyl.opposites[k]].map(|matrix| integral(field, matrix));
            let h = bracket(field, &e, &f);
            let (own, all) = (
                eigenvalue(field, &h, &e),
                field.sum(weyl.roots.iter().map(|(_, e)| eigenvalue(field, &h, e))),
            );
            let [raise, lower] =
                [e, f].map(|matrix| matrix.iter_rows().map(|row| ring.linear_form(row)).collect());
            let over = |a: &Elem, b: &Elem| field.divide(a, b).expect("a root is not isotropic");
            Factor { raise, lower, scale: over(&own, &field.int(2)), shift: over(&all, &own) }
        };
        let factors = (0..weyl.roots.len())
            .sorted_by_key(|&k| slopes(&weyl.roots[k].0))
            .map(factor)
            .collect();
        Projector { ring: ring.clone(), factors }
    }

    /// A multiple of the projection of a polynomial of weight 0, checked to be invariant.
    pub fn project(&self, mut f: AnyPoly, control: &Control) -> Result<Option<AnyPoly>> {
        let (ring, field) = (&self.ring, self.ring.base());
        for Factor { raise, lower, scale, shift } in &self.factors {
            // Divided powers keep the coefficients small.
            let (mut powers, mut terms) = (Vec::new(), 0);
            while !f.is_zero() {
                terms += f.len();
                control.check()?;
                control.reserve(
                    (terms * (128 + 4 * ring.variables())) as f64,
                    "an invariant of this degree",
                )?;
                let next = derive(ring, raise, &f);
                powers.push(f);
                f = ring.scale(
                    &next,
                    &field
                        .inverse(&field.int(powers.len() as i64))
                        .expect("the characteristic is 0"),
                );
            }
            let mut multiple = field.one();
            while let Some(power) = powers.pop() {
                control.check()?;
                f = ring.sub(&ring.scale(&power, &multiple), &derive(ring, lower, &f));
                multiple = field.product([
                    multiple,
                    scale.clone(),
                    field.add(shift, &field.int(powers.len() as i64)),
                ]);
            }
            f = ring.normalize(&f);
        }
        // A highest weight vector of weight 0 is invariant.
        Ok(self.factors.iter().all(|factor| derive(ring, &factor.raise, &f).is_zero()).then_some(f))
    }
}
