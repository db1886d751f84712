//! The quotient by an orbit-section ideal: invariantization, symmetrization and its points.

use itertools::Itertools;

use super::basis::{Basis, reduce_fraction};
use super::motion::compose;
use crate::arith::Ring;
use crate::control::{Control, Error, Result};
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, Elem, Fraction, Monomial, factor, joint_ring, monomial};

/// A zero of an ideal, in the extension by a root of an irreducible polynomial.
pub struct Zero {
    /// Monic, by increasing degree.
    pub modulus: Vec<Elem>,
    /// As polynomials in the root, of lower degree.
    pub coordinates: Vec<Vec<Elem>>,
}

impl Basis {
    /// The one zero, if the degree is 1.
    pub fn point(&self) -> Option<Vec<Fraction>> {
        let n = self.ring.variables();
        let is_linear =
            self.polys.len() == n && self.polys.iter().all(|f| f.total_degree() == Some(1));
        let value = |f| {
            self.ring.base().neg(&self.ring.coefficient(f, &monomial::one(n))).fraction().clone()
        };
        is_linear.then(|| self.polys.iter().map(value).collect())
    }

    /// The normal form of a polynomial over the constants.
    pub fn reduce(&self, f: &AnyPoly, control: &Control) -> Result<AnyPoly> {
        let Some(point) = self.point() else { return self.normal_form(&self.lift(f), control) };
        let whole = Fraction {
            numerator: f.clone(),
            denominator: joint_ring(self.relations.ring().base(), 0, f.variables()).one(),
        };
        let value = compose(&self.fractions(), &whole, &point).expect("a polynomial");
        Ok(self.ring.constant(reduce_fraction(&self.relations, &value, control)?.into()))
    }

    pub fn finite_staircase(&self, control: &Control) -> Result<Vec<Monomial>> {
        self.staircase(control)?.ok_or_else(|| {
            Error::invalid("the section meets the generic orbit in infinitely many points: it needs more equations")
        })
    }

    fn coordinates(&self, f: &AnyPoly, staircase: &[Monomial]) -> Vec<Elem> {
        staircase.iter().map(|m| self.ring.coefficient(f, m)).collect()
    }

    fn times(
        &self,
        form: &AnyPoly,
        staircase: &[Monomial],
        control: &Control,
    ) -> Result<Matrix<Elem>> {
        let row = |m: &Monomial| {
            let product = self.ring.mul_term(form, m, &self.ring.base().one());
            Ok(self.coordinates(&self.normal_form(&product, control)?, staircase))
        };
        Ok(Matrix::from_rows(
            staircase.len(),
            staircase.iter().map(row).collect::<Result<Vec<_>>>()?,
        ))
    }

    fn is_invertible(&self, matrix: &Matrix<Elem>, control: &Control) -> Result<bool> {
        let determinant = matrix.determinant(self.ring.base());
        Ok(!reduce_fraction(&self.relations, determinant.fraction(), control)?.numerator.is_zero())
    }

    /// The matrix of the multiplication by a fraction, on the monomials under the staircase.
    fn multiplication(
        &self,
        q: &Fraction,
        staircase: &[Monomial],
        control: &Control,
    ) -> Result<Matrix<Elem>> {
        let top = self.times(&self.reduce(&q.numerator, control)?, staircase, control)?;
        if q.denominator.is_constant() {
            let field = self.ring.base();
            return Ok(top.map(|c| {
                field.exact_quotient(c, &field.constant(q.denominator.coefficients()[0].clone()))
            }));
        }
        let bottom = self.times(&self.reduce(&q.denominator, control)?, staircase, control)?;
        if !self.is_invertible(&bottom, control)? {
            return Err(Error::invalid("the denominator vanishes on the section"));
        }
        Ok(bottom.solve_left(self.ring.base(), &top).expect("the matrix is invertible"))
    }

    /// Definition 3.3 of [Hub19].
    pub fn symmetrizations(&self, q: &Fraction, control: &Control) -> Result<Vec<Fraction>> {
        let (field, staircase) = (self.ring.base(), self.finite_staircase(control)?);
        let negated = self.multiplication(q, &staircase, control)?.map(|c| field.neg(c));
        let coefficients = negated.characteristic_polynomial(field);
        coefficients
            .iter()
            .rev()
            .skip(1)
            .map(|c| reduce_fraction(&self.relations, c.fraction(), control))
            .collect()
    }

    /// Kemper's Theorem 1.6, or his Remark 5.4.
    pub fn invariantize(
        &self,
        q: &Fraction,
        by_trace: bool,
        control: &Control,
    ) -> Result<Fraction> {
        let (field, one) = (self.ring.base(), monomial::one(self.ring.variables()));
        let value = if by_trace {
            let staircase = self.finite_staircase(control)?;
            field.mul(
                &self.multiplication(q, &staircase, control)?.trace(field),
                &self.inverse_degree(control)?,
            )
        } else if let bottom = self.reduce(&q.denominator, control)?
            && bottom.is_constant()
            && !bottom.is_zero()
        {
            field.exact_quotient(
                &self.ring.coefficient(&self.reduce(&q.numerator, control)?, &one),
                &bottom.coefficients()[0],
            )
        } else {
            let staircase = self.staircase(control)?.ok_or_else(|| {
                Error::invalid("without a complete section, the denominator must be invariant")
            })?;
            let k = staircase.iter().position(|m| *m == one).expect("the ideal is proper");
            self.multiplication(q, &staircase, control)?[(k, k)].clone()
        };
        reduce_fraction(&self.relations, value.fraction(), control)
    }

    pub fn inverse_degree(&self, control: &Control) -> Result<Elem> {
        let (field, degree) = (self.ring.base(), self.finite_staircase(control)?.len());
        field.inverse(&field.int(degree as i64)).ok_or_else(|| {
            Error::invalid(format!(
                "the characteristic divides {degree}, the degree of the section"
            ))
        })
    }

    /// Whether the zeros are finitely many and simple, which the trace form tells.
    pub fn has_simple_zeros(&self, control: &Control) -> Result<bool> {
        let Some(staircase) = self.staircase(control)? else { return Ok(false) };
        let field = self.ring.base();
        let matrices: Vec<_> = staircase
            .iter()
            .map(|m| self.times(&self.ring.monomial(m), &staircase, control))
            .try_collect()?;
        let traces = matrices.iter().map(|a| a.trace(field)).collect_vec();
        let form = Matrix::from_fn(traces.len(), traces.len(), |i, j| {
            field.dot(matrices[i].row(j), &traces)
        });
        self.is_invertible(&form, control)
    }

    /// One zero, through a primitive element: a variable if one will do.
    pub fn zero(&self, control: &Control) -> Result<Zero> {
        let (ring, field) = (&self.ring, self.ring.base());
        if let Some(point) = self.point() {
            return Ok(Zero {
                modulus: vec![field.zero(), field.one()],
                coordinates: point.into_iter().map(|q| vec![q.into()]).collect(),
            });
        }
        let staircase = self.finite_staircase(control)?;
        if !self.relations.generators().is_empty() {
            return Err(Error::unsupported("an extension of the function field of a variety"));
        }
        let (e, variables) = (staircase.len(), ring.generators());
        let forms: Vec<_> = variables.iter().map(|y| self.normal_form(y, control)).try_collect()?;
        let moving = forms.iter().filter(|f| !f.is_constant()).collect_vec();
        let mix = |k: i64| {
            moving.iter().fold(ring.zero(), |sum, f| ring.add(&ring.mul(&sum, &ring.int(k)), f))
        };
        for element in moving.iter().map(|f| (*f).clone()).chain((1..=(e * e) as i64).map(mix)) {
            let mut powers = vec![ring.one()];
            for k in 0..e {
                powers.push(self.normal_form(&ring.mul(&powers[k], &element), control)?);
            }
            let rows = |polys: &[AnyPoly]| {
                Matrix::from_rows(e, polys.iter().map(|f| self.coordinates(f, &staircase)))
            };
            let Some(solved) =
                rows(&powers[..e]).solve_left(field, &rows(&[&powers[e..], &forms].concat()))
            else {
                continue;
            };
            let line = joint_ring(field, 0, 1);
            let minimal =
                solved.row(0).iter().map(|c| field.neg(c)).chain([field.one()]).collect_vec();
            // The polynomial is irreducible over the invariants, but may split over all functions.
            let factors = factor(&line, &line.univariate(&minimal, 0), control)?;
            let least = factors
                .iter()
                .map(|(f, _)| line.normalize(f))
                .min_by_key(AnyPoly::total_degree)
                .expect("its degree is positive");
            let remainder = |row: &[Elem]| {
                line.to_dense(
                    &line.remainder(&line.univariate(row, 0), std::slice::from_ref(&least)),
                    0,
                )
            };
            return Ok(Zero {
                coordinates: solved.iter_rows().skip(1).map(remainder).collect(),
                modulus: line.to_dense(&least, 0),
            });
        }
        Err(Error::unsupported("a section whose points generate no simple extension"))
    }
}
