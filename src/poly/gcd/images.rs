//! Values of polynomials at random points of a finite field, and the degree bounds they give.

use itertools::Itertools;

use crate::arith::{Dense, Ring};
use crate::control::claim;
use crate::poly::{Exponent, Monomial, Poly};

/// A finite field, or a number field modulo a prime, with a source of random elements.
pub struct Sampler<'a, F: Ring> {
    pub field: F,
    pub random: &'a mut dyn FnMut() -> F::Elem,
}

/// A point, as the powers of each coordinate.
pub struct Point<E>(Vec<Vec<E>>);

impl<E: Clone> Point<E> {
    /// Multiplies `value` by the part of the monomial in the given variables.
    #[inline]
    pub fn times<F: Ring<Elem = E>>(
        &self,
        field: &F,
        mut value: E,
        m: &[Exponent],
        variables: &[usize],
    ) -> E {
        for &i in variables {
            if m[i] != 0 {
                value = field.mul(&value, &self.0[i][m[i] as usize]);
            }
        }
        value
    }
}

pub fn powers<F: Ring>(field: &F, a: &F::Elem, degree: usize) -> Vec<F::Elem> {
    std::iter::successors(Some(field.one()), |power| Some(field.mul(power, a)))
        .take(degree + 1)
        .collect()
}

/// Refuses a dense image that does not fit in memory.
pub fn reserve(entries: f64) {
    claim(entries * 64.0, "the degree in this gcd");
}

impl<F: Ring> Sampler<'_, F> {
    pub fn nonzero(&mut self) -> F::Elem {
        std::iter::repeat_with(&mut self.random).find(|a| !self.field.is_zero(a)).expect("endless")
    }

    pub fn point(&mut self, degrees: &[Exponent]) -> Point<F::Elem> {
        let table = |&degree: &Exponent| {
            reserve(degree.into());
            if degree == 0 {
                return Vec::new();
            }
            let a = self.nonzero();
            powers(&self.field, &a, degree as usize)
        };
        Point(degrees.iter().map(table).collect())
    }

    /// Upper bounds on the degree of the gcd in each variable. They are certain, since no image
    /// is used in which a degree drops. Zero coefficients are allowed.
    pub fn degree_bounds(&mut self, f: &Poly<F::Elem>, g: &Poly<F::Elem>) -> Option<Monomial> {
        let degrees = [f, g].map(|h| h.exponent_bounds().1);
        let point = self.point(&crate::poly::monomial::lcm(&degrees[0], &degrees[1]));
        let (field, all) = (&self.field, (0..f.variables()).collect_vec());
        let values = [f, g]
            .map(|h| h.terms().map(|(m, c)| point.times(field, c.clone(), m, &all)).collect_vec());
        let bound = |x: usize| {
            if degrees[0][x] == 0 || degrees[1][x] == 0 {
                return Some(0);
            }
            // Leaving x at its value only rescales it, in both images alike.
            let [a, b] = [0, 1].map(|side| {
                let mut image = vec![field.zero(); degrees[side][x] as usize + 1];
                for (m, value) in [f, g][side].monomials().zip(&values[side]) {
                    field.add_assign(&mut image[m[x] as usize], value);
                }
                image
            });
            Some(Dense(field.clone()).checked_gcd(a, b)?.len() as Exponent - 1)
        };
        (0..f.variables()).map(bound).collect()
    }
}
