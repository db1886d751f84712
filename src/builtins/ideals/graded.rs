//! Dimensions and degrees of quotient rings.

use super::value::{AffineAlgebra, IdealValue};
use crate::arith::sorting;
use crate::builtins::algebra::hilbert_form::{Degrees, hilbert_fraction};
use crate::builtins::prelude::*;
use crate::groebner::{HilbertNumerator, MonomialIdeal};
use crate::poly::{AnyPoly, monomial};

fn graded_leads(ideal: &IdealValue, cx: &Interp) -> Result<MonomialIdeal> {
    ensure!(ideal.ideal.is_homogeneous(&cx.control)?, "the ideal is not homogeneous");
    Ok(ideal.ideal.easy_leading_ideal(&cx.control)?)
}

fn hilbert_series(ideal: &IdealValue, cx: &Interp) -> Result<Value> {
    let weights = ideal.ideal.ring().weights();
    let numerator = graded_leads(ideal, cx)?.hilbert_numerator(weights);
    Ok(series_over(numerator.terms().map(|(d, c)| (d.into(), c.clone())).collect(), weights))
}

/// A sum of terms, whose degrees may be negative, over the product of the 1 - t^w.
pub(super) fn series_over(numerator: Vec<(i128, Integer)>, weights: &[u32]) -> Value {
    let denominator = HilbertNumerator::of_regular_sequence(weights.iter().map(|&w| w.into()));
    let denominator = denominator.terms().map(|(d, c)| (d.into(), c.clone())).collect();
    let lowest = numerator.iter().fold(0, |lowest, term| term.0.min(lowest));
    hilbert_fraction(Degrees::Small, |fractions| {
        let [top, bottom] = [numerator, denominator].map(|terms| {
            let terms = terms.into_iter().map(|(d, c)| ([monomial::checked(d - lowest)], c.into()));
            fractions.polys().collect(terms)
        });
        fractions.fraction(&top, &bottom)
    })
}

/// The polynomial, and the least degree from which it gives the Hilbert function.
fn hilbert_polynomial(ideal: &IdealValue, cx: &Interp) -> Result<(Value, u64)> {
    let weights = ideal.ideal.ring().weights();
    ensure!(weights.iter().all(|&w| w == 1), "a Hilbert polynomial needs variables of degree 1");
    let ring = AnyRing::rationals().univariate();
    let (polynomial, start) =
        graded_leads(ideal, cx)?.hilbert_numerator(weights).polynomial(weights.len(), &ring);
    Ok((Value::element(&ring, polynomial), start))
}

fn standard_monomials(ideal: &IdealValue, cx: &Interp) -> Result<Vec<AnyPoly>> {
    let (ring, leads) = (ideal.ideal.ring(), ideal.ideal.leading_ideal(&cx.control)?);
    ensure!(leads.has_finite_quotient(), "the quotient ring has infinite dimension");
    let mut monomials = leads.all_standard_monomials(&cx.control)?;
    sorting::sort_by(&mut monomials, |a, b| ring.order().cmp(a, b));
    Ok(monomials.iter().map(|m| ring.monomial(m)).collect())
}

fn quotient_dimension(ideal: &IdealValue, cx: &Interp) -> Result<usize> {
    let leads = ideal.ideal.easy_leading_ideal(&cx.control)?;
    ensure!(leads.has_finite_quotient(), "the quotient ring has infinite dimension");
    Ok(leads.all_standard_monomials(&cx.control)?.len())
}

builtins! { cx;
    /// Whether an ideal holds the homogeneous parts of its elements.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert IsHomogeneous(ideal<P | x + y^2, y>);"]
    fn IsHomogeneous {
        (I: &IdealValue) => I.ideal.is_homogeneous(&cx.control).blame(0)?;
    }

    /// The Hilbert series of the quotient by a homogeneous ideal, as a reduced fraction.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); H<t> := HilbertSeries(ideal<P | x*y>); assert H eq (1 + t)/(1 - t);"]
    fn HilbertSeries {
        (I: &IdealValue) => hilbert_series(I, cx).blame(0)?;
        (A: AffineAlgebra) => hilbert_series(&IdealValue::new(A.ring, vec![]), cx).blame(0)?;
    }

    /// The Hilbert polynomial of the quotient by a homogeneous ideal, and the least degree from
    /// which it gives the dimensions.
    #[example = "P<x,y,z> := PolynomialRing(Rationals(), 3); h<d> := HilbertPolynomial(ideal<P | x*z - y^2>); assert h eq 2*d + 1;"]
    fn HilbertPolynomial {
        (I: &IdealValue) => hilbert_polynomial(I, cx).blame(0)?;
    }

    /// The dimension over the field of the quotient by a zero-dimensional ideal.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert QuotientDimension(ideal<P | x^2, y^3 - x>) eq 6;"]
    fn QuotientDimension {
        (I: &IdealValue) => quotient_dimension(I, cx).blame(0)?;
    }

    /// The monomials that are a basis of a finite-dimensional quotient ring, in increasing order.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); A<a,b> := quo<P | x^2, y>; assert MonomialBasis(A) eq [1, a];"]
    fn MonomialBasis {
        (A: AffineAlgebra) => Value::polynomials(A.ring, standard_monomials(&IdealValue::new(A.ring, vec![]), cx).blame(0)?);
    }

    /// The dimension over its field of a finite-dimensional quotient ring.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert Dimension(quo<P | x^2, y^2>) eq 4;"]
    fn Dimension {
        (A: AffineAlgebra) => quotient_dimension(&IdealValue::new(A.ring, vec![]), cx).blame(0)?;
    }
}
