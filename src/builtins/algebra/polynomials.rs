//! The terms, coefficients and degrees of polynomials.

use itertools::Itertools;

use super::rings::univariate;
use crate::arith::sorting;
use crate::builtins::prelude::*;
use crate::interp::{binary, check_size};
use crate::poly::{AnyPoly, Exponent, monomial};

/// The index from 0 of a variable of `ring`, given as itself or by its number.
pub fn variable_index(ring: &AnyRing, variable: &Value) -> Result<usize> {
    if let Value::Int(_) = variable {
        return crate::interp::position(variable, ring.generator_count());
    }
    let element = variable.coerced_into(ring)?;
    let index = (0..ring.generator_count()).find(|&i| ring.generator(i) == element);
    index.ok_or_else(|| Error::new(format!("{} is not a variable of the ring", variable.brief())))
}

impl Polynomial<'_> {
    fn like(&self, f: AnyPoly) -> Value {
        Value::polynomial(self.ring, f)
    }

    fn scalar(&self, c: Option<&Elem>) -> Value {
        Value::element(self.polys.base(), c.cloned().unwrap_or_else(|| self.polys.base().zero()))
    }

    fn term(&self, index: usize) -> AnyPoly {
        let term = self
            .poly
            .coefficients()
            .get(index)
            .map(|c| self.polys.term(self.poly.monomial(index), c.clone()));
        term.unwrap_or_else(|| self.polys.zero())
    }

    /// A univariate polynomial lists its coefficients from the constant up, with the zeros.
    fn coefficients(&self) -> Result<Value> {
        if !self.ring.is_univariate() {
            return Ok(Value::elements(self.polys.base(), self.poly.coefficients().to_vec()));
        }
        check_size(self.poly.degree_in(0).unwrap_or(0) as usize)?;
        Ok(Value::elements(self.polys.base(), self.polys.to_dense(self.poly, 0)))
    }

    /// The monomials that go with [`Self::coefficients`].
    fn monomials(&self) -> Result<Value> {
        if !self.ring.is_univariate() {
            return Ok(Value::polynomials(
                self.ring,
                self.poly.monomials().map(|m| self.polys.monomial(m)),
            ));
        }
        let degree = self.poly.degree_in(0).unwrap_or(-1);
        check_size(degree.max(0) as usize)?;
        Ok(Value::polynomials(self.ring, (0..=degree).map(|e| self.polys.monomial(&[e]))))
    }

    fn split(&self, variable: &Value) -> Result<Vec<(Exponent, AnyPoly)>> {
        Ok(self.polys.split_by(self.poly, variable_index(self.ring, variable).blame(1)?))
    }

    fn coefficient_in(&self, variable: &Value, exponent: i64) -> Result<Value> {
        let part = self.split(variable)?.into_iter().find(|(e, _)| i64::from(*e) == exponent);
        Ok(self.like(part.map_or_else(|| self.polys.zero(), |(_, c)| c)))
    }

    fn only_monomial(&self) -> Result<&[Exponent]> {
        ensure!(self.poly.len() == 1, "expected a monomial, found {} terms", self.poly.len());
        Ok(self.poly.monomial(0))
    }

    fn content(&self) -> Result<Elem> {
        let base = self.polys.base();
        ensure!(base.has_gcds(), "a gcd in {} is not supported", base.brief());
        Ok(self.poly.coefficients().iter().fold(base.zero(), |content, c| base.gcd(&content, c)))
    }
}

/// The parts of each index from 0 to the greatest, with zeros between those that are given.
fn filled(f: Polynomial, parts: Vec<(i64, AnyPoly)>) -> Result<Value> {
    ensure!(
        parts.iter().all(|(index, _)| *index >= 0),
        "a negative exponent has no place in this sequence"
    );
    let length = parts.iter().map(|(index, _)| *index as usize + 1).max().unwrap_or(0);
    check_size(length)?;
    let mut all = vec![f.polys.zero(); length];
    parts.into_iter().for_each(|(index, part)| all[index as usize] = part);
    Ok(Value::polynomials(f.ring, all))
}

fn monomial_set(ring: PolynomialRing, monomials: Vec<crate::poly::Monomial>) -> Result<Set> {
    let monomials = sorting::sorted_by(monomials, |a, b| ring.polys.order().cmp(b, a)).into_iter();
    Set::new(
        CollectionKind::IndexedSet,
        Parent::of_ring(ring.ring),
        monomials.map(|m| Value::polynomial(ring.ring, ring.polys.monomial(&m))),
    )
}

fn exponents_in(ring: PolynomialRing, exponents: &[i64]) -> Result<Vec<Exponent>> {
    ensure!(
        exponents.len() == ring.polys.variables(),
        "expected {} exponents, found {}",
        ring.polys.variables(),
        exponents.len()
    );
    ensure!(
        ring.polys.is_laurent() || exponents.iter().all(|&e| e >= 0),
        "only a Laurent ring has negative exponents"
    );
    Ok(exponents.iter().map(|&e| monomial::checked(e.into())).collect())
}

fn series_coefficient(series: &Element, exponent: usize) -> Result<Value> {
    let (Elem::Series(terms), Some(base)) = (&series.value, series.ring.base()) else {
        bail!(
            "expected a polynomial or a power series, found {}",
            series.clone().into_value().described()
        )
    };
    if let Some(precision) = terms.precision {
        ensure!(exponent < precision, "this series is known only below degree {precision}");
    }
    Ok(Value::element(
        &base,
        terms.coefficients.get(exponent).cloned().unwrap_or_else(|| base.zero()),
    ))
}

/// A power series, where a polynomial would go to another overload.
pub struct Series(pub Element);

impl FromValue<'_> for Series {
    fn describe() -> String {
        "PowerSeries".into()
    }

    fn accepts(value: &Value) -> bool {
        matches!(value, Value::Element(element) if matches!(element.value, Elem::Series(_)))
    }

    fn convert(value: &Value) -> Result<Self> {
        value.to().map(Series)
    }
}

builtins! { cx;
    /// The coefficients, from the leading term down; of a univariate polynomial or a series all of
    /// them, from the constant up. With a variable, the coefficients of its powers from the 0-th up.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert Coefficients(3*x^2 + y) eq [3, 1] and Coefficients(3*x^2 + y, x) eq [y, 0, 3];"]
    fn Coefficients {
        (f: Polynomial) => f.coefficients()?;
        (f: Polynomial, variable: &Value) => filled(f, f.split(variable)?.into_iter().map(|(e, c)| (e.into(), c)).collect())?;
        (f: Series) => Value::elements(&f.0.ring.base().unwrap_or_else(AnyRing::integers), f.0.value.series().coefficients.clone());
    }

    /// The coefficients of a univariate polynomial, from the constant up.
    #[example = "P<x> := PolynomialRing(Integers()); assert Eltseq(x^2 - 3) eq [-3, 0, 1];"]
    fn ElementToSequence | Eltseq {
        (f: Polynomial) => { ensure!(f.ring.is_univariate(), "expected a univariate polynomial; see Coefficients"); f.coefficients()? };
        (f: Series) => cx.call_builtin("Coefficients", [f.0.into_value()])?;
    }

    /// The coefficient of the k-th power of the variable.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert Coefficient(x^2*y + x, x, 2) eq y;"]
    fn Coefficient {
        (f: Polynomial, k: i64) => {
            ensure!(f.polys.variables() == 1, "a multivariate polynomial needs a variable too: Coefficient(f, x, k)");
            f.scalar(f.poly.terms().find(|(m, _)| i64::from(m[0]) == k).map(|(_, c)| c))
        };
        (f: Series, k: usize) => series_coefficient(&f.0, k)?;
        (f: Polynomial, variable: &Value, k: i64) => f.coefficient_in(variable, k)?;
    }

    /// The coefficient of a monomial, given as itself or by its exponents.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert MonomialCoefficient((x + y)^3, x^2*y) eq 3;"]
    fn MonomialCoefficient {
        (f: Polynomial, exponents: Vec<i64>) => {
            let m = exponents_in(PolynomialRing { ring: f.ring, polys: f.polys }, &exponents).blame(1)?;
            f.scalar(Some(&f.polys.coefficient(f.poly, &m)))
        };
        (f: Polynomial, m: &Value) => {
            let m = m.coerced_into(f.ring).blame(1)?;
            let m = Polynomial { poly: m.poly(), ..f };
            f.scalar(Some(&f.polys.coefficient(f.poly, m.only_monomial().blame(1)?)))
        };
    }

    /// The coefficient of 1.
    #[example = "P<x> := PolynomialRing(Integers()); assert ConstantCoefficient(x - 4) eq -4;"]
    fn ConstantCoefficient {
        (f: Polynomial) => f.scalar(Some(&f.polys.coefficient(f.poly, &monomial::one(f.polys.variables()))));
    }

    /// The monomials that go with `Coefficients`.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert Monomials(3*x + 2*y) eq [x, y];"]
    fn Monomials {
        (f: Polynomial) => f.monomials()?;
    }

    /// `Coefficients` and `Monomials`.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); c, m := CoefficientsAndMonomials(3*x); assert c eq [3] and m eq [x];"]
    fn CoefficientsAndMonomials {
        (f: Polynomial) => (f.coefficients()?, f.monomials()?);
    }

    /// The non-zero terms, from the leading one down; of a univariate polynomial from the constant up.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert Terms(3*x + 2*y) eq [3*x, 2*y];"]
    fn Terms {
        (f: Polynomial) => {
            let place = |i| if f.ring.is_univariate() { f.poly.len() - 1 - i } else { i };
            Value::polynomials(f.ring, (0..f.poly.len()).map(|i| f.term(place(i))))
        };
    }

    /// The number of terms.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert Length((x + y)^3) eq 4;"]
    fn Length | NumberOfTerms {
        (f: Polynomial) => f.poly.len();
    }

    /// The coefficient of the greatest monomial, or of the highest power of a variable.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert LeadingCoefficient(3*x + 2*y^2) eq 3;"]
    fn LeadingCoefficient {
        (f: Polynomial) => f.scalar(f.poly.leading_coefficient());
        (f: Polynomial, variable: &Value) => f.like(f.split(variable)?.into_iter().next().map_or_else(|| f.polys.zero(), |(_, c)| c));
    }

    /// The greatest monomial.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert LeadingMonomial(3*x + 2*y^2) eq x;"]
    fn LeadingMonomial {
        (f: Polynomial) => f.like(f.poly.leading_monomial().map_or_else(|| f.polys.zero(), |m| f.polys.monomial(m)));
    }

    /// The term of the greatest monomial.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert LeadingTerm(3*x + 2*y^2) eq 3*x;"]
    fn LeadingTerm {
        (f: Polynomial) => f.like(f.term(0));
    }

    /// The coefficient of the least monomial.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert TrailingCoefficient(3*x + 2*y) eq 2;"]
    fn TrailingCoefficient {
        (f: Polynomial) => f.scalar(f.poly.coefficients().last());
    }

    /// The term of the least monomial.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert TrailingTerm(3*x + 2*y) eq 2*y;"]
    fn TrailingTerm {
        (f: Polynomial) => f.like(f.term(f.poly.len().saturating_sub(1)));
    }

    /// f without its leading term.
    #[example = "P<x> := PolynomialRing(Integers()); assert Reductum(x^2 + 1) eq 1;"]
    fn Reductum {
        (f: Polynomial) => f.like(f.polys.sub(f.poly, &f.term(0)));
    }

    /// The exponents of a monomial.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert Exponents(x^2) eq [2, 0];"]
    fn Exponents {
        (m: Polynomial) => m.only_monomial().blame(0)?.to_vec();
    }

    /// The monomial with these exponents.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert Monomial(P, [2, 1]) eq x^2*y;"]
    fn Monomial {
        (P: PolynomialRing, exponents: Vec<i64>) => Value::polynomial(P.ring, P.polys.monomial(&exponents_in(P, &exponents).blame(1)?));
    }

    /// The univariate polynomial with these coefficients from the constant up, over their ring or
    /// over K; or the sum of the coefficients times the monomials.
    #[example = "P<x> := PolynomialRing(Integers()); assert Polynomial([1, 0, 2]) eq 2*x^2 + 1;"]
    fn Polynomial {
        (coefficients: &Sequence) => {
            let Some(base) = coefficients.universe().as_ring() else { bail!("the coefficients must lie in a ring") };
            univariate(cx, &base, &coefficients.items().iter().map(|c| c.coerced_into(&base)).collect::<Result<Vec<_>>>()?)
        };
        (K: &AnyRing, f: &Value) => Value::Ring(cx.shared_ring(K.univariate())).coerce(f).blame(1)?;
        (coefficients: Vec<&Value>, monomials: &Sequence) => {
            ensure!(coefficients.len() == monomials.len(), "there must be one coefficient for each monomial");
            let mut terms = Sequence::empty(monomials.universe().clone());
            coefficients.iter().zip(monomials.items()).try_for_each(|(c, m)| terms.push(binary(Op::Mul, c, m)?))?;
            crate::interp::reduce(Op::Add, &terms.into())?
        };
    }

    /// The degree with the weights of the variables, or the degree in one variable; -1 for zero.
    #[example = "P<x, y> := PolynomialRing(Integers(), [2, 3]); assert Degree(x*y^2) eq 8 and Degree(x*y^2, y) eq 2;"]
    fn Degree | WeightedDegree {
        (f: Polynomial) => f.polys.degree(f.poly).unwrap_or(-1);
        (f: Polynomial, variable: &Value) => f.poly.degree_in(variable_index(f.ring, variable).blame(1)?).unwrap_or(-1);
    }

    /// The degree with every variable counting 1; -1 for zero.
    #[example = "P<x, y> := PolynomialRing(Integers(), [2, 3]); assert TotalDegree(x*y^2) eq 3;"]
    fn TotalDegree {
        (f: Polynomial) => f.poly.total_degree().unwrap_or(-1);
    }

    /// The total degree of the leading monomial; -1 for zero.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert LeadingTotalDegree(x + y^2) eq 1;"]
    fn LeadingTotalDegree {
        (f: Polynomial) => f.poly.leading_monomial().map_or(-1, monomial::degree);
    }

    /// Whether all terms have one weighted degree.
    #[example = "P<x, y> := PolynomialRing(Integers(), [2, 1]); assert IsHomogeneous(x + y^2);"]
    fn IsHomogeneous {
        (f: Polynomial) => f.polys.is_homogeneous(f.poly);
    }

    /// The part of weighted degree d.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert HomogeneousComponent((x + 1)^2 + y, 1) eq 2*x + y;"]
    fn HomogeneousComponent {
        (f: Polynomial, d: i64) => f.like(f.poly.filter(|m| f.polys.monomial_degree(m) == d));
    }

    /// The parts of weighted degree 0, 1, ... up to that of f.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert HomogeneousComponents(x*y + 1) eq [1, 0, x*y];"]
    fn HomogeneousComponents {
        (f: Polynomial) => filled(f, f.polys.homogeneous_parts(f.poly))?;
    }

    /// The indexed set of the monomials of total degree d, from the greatest down.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert MonomialsOfDegree(P, 2) eq {@ x^2, x*y, y^2 @};"]
    fn MonomialsOfDegree {
        (P: PolynomialRing, d: u64) => monomial_set(P, P.polys.monomials_of_degree(d, &cx.control)?)?;
    }

    /// The indexed set of the monomials of weighted degree d, from the greatest down.
    #[example = "P<x, y> := PolynomialRing(Integers(), [2, 3]); assert #MonomialsOfWeightedDegree(P, 6) eq 2;"]
    fn MonomialsOfWeightedDegree {
        (P: PolynomialRing, d: u64) => monomial_set(P, monomial::of_degree(P.polys.weights(), d, &cx.control)?)?;
    }

    /// The sum of the products of k distinct variables.
    #[example = "P<x, y, z> := PolynomialRing(Integers(), 3); assert ElementarySymmetricPolynomial(P, 2) eq x*y + x*z + y*z;"]
    fn ElementarySymmetricPolynomial {
        (P: PolynomialRing, k: usize) => {
            let n = P.polys.variables();
            cx.control.reserve(Integer::from(n).binomial(k as u64).to_f64() * (8 * n + 64) as f64, "this polynomial")?;
            Value::polynomial(P.ring, P.polys.elementary_symmetric(k))
        };
    }

    /// The standard multiple of f by a unit: monic over a field.
    #[example = "P<x> := PolynomialRing(Rationals()); assert Normalize(2*x + 1) eq x + 1/2;"]
    fn Normalize | Normalise {
        (f: Polynomial) => f.like(f.polys.normalize(f.poly));
    }

    /// Whether the leading coefficient is 1.
    #[example = "P<x> := PolynomialRing(Integers()); assert IsMonic(x + 2);"]
    fn IsMonic {
        (f: Polynomial) => f.poly.leading_coefficient().is_some_and(|c| f.polys.base().is_one(c));
    }

    /// The gcd of the coefficients.
    #[example = "P<x> := PolynomialRing(Integers()); assert Content(4*x + 6) eq 2;"]
    fn Content {
        (f: Polynomial) => f.scalar(Some(&f.content()?));
    }

    /// f over its content.
    #[example = "P<x> := PolynomialRing(Integers()); assert PrimitivePart(4*x + 6) eq 2*x + 3;"]
    fn PrimitivePart {
        (f: Polynomial) => f.like(f.polys.divide(f.poly, &f.polys.constant(f.content()?)).unwrap_or_else(|| f.polys.zero()));
    }

    /// `f div g` and `f mod g`.
    #[example = "P<x> := PolynomialRing(Rationals()); q, r := Quotrem(x^2 + 1, x - 1); assert q eq x + 1 and r eq 2;"]
    fn Quotrem {
        (f: &Value, g: &Value) => (binary(Op::Quo, f, g)?, binary(Op::Mod, f, g)?);
    }

    /// The n-th cyclotomic polynomial, over the integers.
    #[example = "assert Coefficients(CyclotomicPolynomial(6)) eq [1, -1, 1];"]
    fn CyclotomicPolynomial {
        (n: u64) => {
            let modulus = AnyRing::cyclotomic_field(n).blame(0)?.defining_polynomial().unwrap_or_default();
            univariate(cx, &AnyRing::integers(), &modulus.iter().map(|c| Elem::Integer(c.rational().numerator().clone())).collect_vec())
        };
    }
}
