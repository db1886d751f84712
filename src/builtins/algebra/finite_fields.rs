//! The elements of a finite field, and its subfields.

use super::rings::{absolute_degree, prime_ring, univariate};
use crate::arith::Dense;
use crate::builtins::prelude::*;
use crate::group::units::{discrete_logarithm, multiplicative_order, primitive_element};

struct FieldElement(Element);

fn is_finite_field(ring: &AnyRing) -> bool {
    ring.is_field() && ring.size().is_some()
}

impl FromValue<'_> for FieldElement {
    fn describe() -> String {
        "FiniteFieldElement".into()
    }

    fn accepts(value: &Value) -> bool {
        matches!(value, Value::Element(a) if is_finite_field(&a.ring))
    }

    fn convert(value: &Value) -> Result<Self> {
        value.to().map(FieldElement)
    }
}

/// The size of a subfield of a finite field, and the degree over it.
fn over(field: &AnyRing, subfield: &AnyRing) -> Result<(Integer, usize)> {
    let size = subfield
        .size()
        .filter(|_| is_finite_field(field) && subfield.is_field() && field.receives(subfield));
    let Some(size) = size else {
        bail!("{} is not a subfield of a finite field {}", subfield.brief(), field.brief())
    };
    Ok((size, absolute_degree(field)? / absolute_degree(subfield)?))
}

impl FieldElement {
    /// With repeats, as many as the degree over the subfield.
    fn conjugates(&self, subfield: &AnyRing) -> Result<Vec<Elem>> {
        let (field, (size, degree)) = (&self.0.ring, over(&self.0.ring, subfield).blame(1)?);
        Ok(std::iter::successors(Some(self.0.value.clone()), |a| {
            Some(field.pow_unsigned(a, &size))
        })
        .take(degree)
        .collect())
    }

    fn lowered(&self, subfield: &AnyRing, a: Elem) -> Result<Value> {
        Value::Ring(subfield.clone()).coerce(&Value::element(&self.0.ring, a))
    }

    fn trace(&self, subfield: &AnyRing) -> Result<Value> {
        self.lowered(subfield, self.0.ring.sum(self.conjugates(subfield)?))
    }

    fn norm(&self, subfield: &AnyRing) -> Result<Value> {
        self.lowered(subfield, self.0.ring.product(self.conjugates(subfield)?))
    }

    fn frobenius(&self, subfield: &AnyRing, power: i64) -> Result<Value> {
        let mut all = self.conjugates(subfield)?;
        Ok(Value::element(
            &self.0.ring,
            all.swap_remove(power.rem_euclid(all.len() as i64) as usize),
        ))
    }

    fn ground(&self) -> AnyRing {
        self.0.ring.base().unwrap_or_else(|| self.0.ring.clone())
    }

    fn logarithm(&self, base: &Elem) -> Result<Integer> {
        ensure!(!self.0.ring.is_zero(&self.0.value), "zero has no logarithm");
        Ok(discrete_logarithm(&self.0.ring, base, &self.0.value)?.unwrap_or((-1).into()))
    }
}

builtins! { cx;
    /// The power of a by the size of the field below, or of the subfield E; or that map applied r
    /// times.
    #[example = "F<w> := GF(8); assert Frobenius(w, 2) eq w^4;"]
    fn Frobenius {
        (a: FieldElement) => a.frobenius(&a.ground(), 1)?;
        (a: FieldElement, r: i64) => a.frobenius(&a.ground(), r)?;
        (a: FieldElement, E: &AnyRing) => a.frobenius(E, 1)?;
        (a: FieldElement, E: &AnyRing, r: i64) => a.frobenius(E, r)?;
    }

    /// The trace to a subfield of a finite field.
    #[example = "F<w> := GF(16); assert Trace(w, GF(4)) eq w + w^4;"]
    fn Trace {
        (a: FieldElement, E: &AnyRing) => a.trace(E)?;
    }

    /// The norm to a subfield of a finite field.
    #[example = "F<w> := GF(16); assert Norm(w, GF(4)) eq w^5;"]
    fn Norm {
        (a: FieldElement, E: &AnyRing) => a.norm(E)?;
    }

    /// The trace to the prime field of a finite field.
    #[example = "assert AbsoluteTrace(GF(8)!1) eq 1;"]
    fn AbsoluteTrace | TraceAbs {
        (a: FieldElement) => a.trace(&prime_ring(&a.0.ring))?;
    }

    /// The norm to the prime field of a finite field.
    #[example = "assert AbsoluteNorm(GF(9).1) eq -1;"]
    fn AbsoluteNorm | NormAbs {
        (a: FieldElement) => a.norm(&prime_ring(&a.0.ring))?;
    }

    /// The minimal polynomial over a subfield of a finite field.
    #[example = "assert Degree(MinimalPolynomial(GF(16).1, GF(4))) eq 2;"]
    fn MinimalPolynomial {
        (a: FieldElement, E: &AnyRing) => {
            let (field, conjugates) = (&a.0.ring, itertools::Itertools::unique(a.conjugates(E)?.into_iter()));
            let product = Dense(field.clone()).product(conjugates.map(|b| vec![field.neg(&b), field.one()]));
            univariate(cx, E, &product.into_iter().map(|c| a.lowered(E, c)?.coerced_into(E)).collect::<Result<Vec<_>>>()?)
        };
    }

    /// The degree of a finite field over a subfield.
    #[example = "assert Degree(GF(16), GF(4)) eq 2;"]
    fn Degree {
        (F: &AnyRing, E: &AnyRing) => over(F, E).blame(1)?.1;
    }

    /// The discrete logarithm in a finite field, to the base PrimitiveElement or b; -1 if a is no power
    /// of b.
    #[example = "F := GF(101); assert Log(PrimitiveElement(F)^77) eq 77;"]
    fn Log {
        (a: FieldElement) => a.logarithm(&primitive_element(&a.0.ring)?).blame(0)?;
        (b: FieldElement, a: FieldElement) => a.logarithm(&b.0.into_value().coerced_into(&a.0.ring).blame(0)?)?;
    }

    /// Whether an element generates the units of its finite field.
    #[example = "assert IsPrimitive(GF(7)!3) and not IsPrimitive(GF(7)!2);"]
    fn IsPrimitive {
        (a: FieldElement) => !a.0.ring.is_zero(&a.0.value) && Some(multiplicative_order(&a.0.ring, &a.0.value)? + Integer::ONE) == a.0.ring.size();
    }

    /// The element that generates a finite field over the field below.
    #[example = "F<w> := GF(9); assert Generator(F) eq w;"]
    fn Generator {
        (F: &AnyRing) => over(F, F).map(|_| Value::element(F, F.generator(0))).blame(0)?;
    }

    /// The subfield of degree d of a finite field.
    #[example = "assert #sub<GF(16) | 2> eq 4;"]
    fn "sub<>" {
        (F: &AnyRing, degree: Rest) => {
            let ([degree], (_, whole)) = (degree.0, over(F, &prime_ring(F)).blame(0)?) else { bail!("expected one degree") };
            let degree: usize = degree.to().blame(1)?;
            ensure!(degree > 0 && whole.is_multiple_of(degree), "the degree must divide {whole}");
            let subfield = cx.shared_ring(AnyRing::finite_field(&F.characteristic().pow(degree as u64))?);
            if degree == whole { F.clone() } else { F.embed(&subfield, None, &cx.control).map(|()| subfield)? }
        };
    }
}
