//! An ideal as a value: its operators and its printed form.

use std::sync::Arc;

use crate::builtins::prelude::*;
use crate::control::ambient;
use crate::groebner::Ideal;
use crate::groebner::Route;
use crate::poly::{AnyPoly, RingKind, monomial};

#[derive(Clone)]
pub struct IdealValue {
    /// The polynomial ring as the language knows it, with its names.
    pub ring: AnyRing,
    pub ideal: Ideal,
    /// A basis that no Groebner basis replaces.
    pub fixed: Option<Rc<[Arc<AnyPoly>]>>,
}

/// As an argument: a polynomial ring, or a quotient of one.
pub struct AffineAlgebra<'a> {
    pub ring: &'a AnyRing,
}

impl<'a> FromValue<'a> for AffineAlgebra<'a> {
    fn describe() -> String {
        "AffineAlgebra".into()
    }

    fn accepts(value: &Value) -> bool {
        matches!(value, Value::Ring(ring) if matches!(ring.kind(), RingKind::Polynomial(..) | RingKind::Quotient(..)))
    }

    fn convert(value: &'a Value) -> Result<Self> {
        value.to().map(|ring| AffineAlgebra { ring })
    }
}

/// An element of `ring`, or of one that lies in it. An error calls the ring by `name`.
pub fn polynomial_in(ring: &AnyRing, name: &str, value: &Value) -> Result<AnyPoly> {
    let Some(element) = value.as_element() else {
        bail!("expected a polynomial, found {}", value.described());
    };
    ensure!(
        element.ring.polys().is_none() || ring.receives(&element.ring),
        "the polynomial does not lie in {name}; convert it with `!`"
    );
    Ok(value.coerced_into(ring)?.poly().clone())
}

/// Appends what a generator, a collection of them or an ideal gives in `ring`.
pub fn gather(ring: &AnyRing, value: &Value, polys: &mut Vec<AnyPoly>) -> Result<()> {
    if let Some(other) = value.downcast::<IdealValue>() {
        return gather(ring, &other.to_values(other.ideal.generators()), polys);
    }
    let entries: Vec<Value> = match value {
        Value::Sequence(_) | Value::Set(_) => value.to()?,
        Value::List(entries) | Value::Tuple(entries) => entries.to_vec(),
        _ => return value.coerced_into(ring).map(|f| polys.push(f.poly().clone())),
    };
    entries.iter().try_for_each(|entry| gather(ring, entry, polys))
}

impl IdealValue {
    /// `ring` is a polynomial ring, or a quotient of one: then the ideal is held as its preimage.
    pub fn new(ring: &AnyRing, mut generators: Vec<AnyPoly>) -> Self {
        let polys = ring.polys().expect("ideals lie in polynomial rings");
        if let RingKind::Quotient(quotient, _) = ring.kind() {
            generators.extend_from_slice(quotient.relations());
        }
        IdealValue { ring: ring.clone(), ideal: Ideal::new(polys, generators), fixed: None }
    }

    /// Another ideal of the same ring.
    pub fn sibling(&self, ideal: Ideal) -> Self {
        match self.ring.kind() {
            RingKind::Quotient(..) => IdealValue::new(&self.ring, ideal.generators().to_vec()),
            _ => IdealValue { ring: self.ring.clone(), ideal, fixed: None },
        }
    }

    /// The ideal with its Groebner basis computed, which makes it print in a canonical form.
    pub fn with_basis(self, cx: &Interp) -> Result<Self> {
        self.ideal.groebner_basis(Route::Automatic, &cx.control)?;
        Ok(self)
    }

    /// The ideal with other coefficients.
    pub fn over(&self, base: &AnyRing) -> Result<Self> {
        let (from, names) = (self.ideal.ring(), self.ring.names());
        let polys = from.with_base(base.clone());
        let convert = |f| polys.convert(f, |c| base.coerce(from.base(), c));
        let Some(generators) = self.ideal.generators().iter().map(convert).collect() else {
            bail!("the coefficients do not lie in {}", base.brief())
        };
        let ring = AnyRing::multivariate(polys);
        ring.set_names(names);
        Ok(IdealValue::new(&ring, generators))
    }

    /// Those of the ring, if it is a quotient.
    pub fn relations(&self) -> &[AnyPoly] {
        match self.ring.kind() {
            RingKind::Quotient(quotient, _) => quotient.relations(),
            _ => &[],
        }
    }

    /// Unless it is fixed, the Groebner basis once it is known, and until then the generators.
    pub fn basis(&self) -> Vec<AnyPoly> {
        self.shared_basis().into_iter().map(Arc::unwrap_or_clone).collect()
    }

    /// The same as a sequence, without a copy of a Groebner basis.
    pub fn basis_value(&self) -> Value {
        Value::shared_polynomials(&self.ring, &self.shared_basis())
    }

    fn shared_basis(&self) -> Vec<Arc<AnyPoly>> {
        if let Some(fixed) = &self.fixed {
            return fixed.to_vec();
        }
        let generators = || self.ideal.generators().iter().cloned().map(Arc::new).collect();
        let mut basis = self.ideal.known_basis().map_or_else(generators, <[_]>::to_vec);
        if let RingKind::Quotient(quotient, _) = self.ring.kind() {
            basis.retain(|f| !quotient.reduce(f).is_zero());
        }
        if self.ideal.known_basis().is_some() {
            // Where a relation gives the leading term, the other elements give the rest.
            let base = self.ideal.ring().base();
            basis.retain(|f| {
                !self.relations().iter().any(|g| {
                    monomial::divides(g.monomial(0), f.monomial(0))
                        && base.divide(&f.coefficients()[0], &g.coefficients()[0]).is_some()
                })
            });
        }
        basis
    }

    pub fn to_values(&self, polys: &[AnyPoly]) -> Value {
        Value::polynomials(&self.ring, polys.iter().cloned())
    }

    /// An element of the ring, or of one that lies in it.
    pub fn member(&self, value: &Value) -> Result<AnyPoly> {
        polynomial_in(&self.ring, "the ring of the ideal", value)
    }

    /// The other operand as an ideal of the same ring. The ring itself is its unit ideal.
    fn operand(&self, other: &Value) -> Result<Option<Ideal>> {
        if matches!(other, Value::Ring(ring) if *ring == self.ring) {
            return Ok(Some(Ideal::new(self.ideal.ring(), vec![self.ideal.ring().one()])));
        }
        let Some(other) = other.downcast::<IdealValue>() else { return Ok(None) };
        ensure!(other.ring == self.ring, "the ideals lie in different rings");
        Ok(Some(other.ideal.clone()))
    }
}

impl Object for IdealValue {
    fn type_name(&self) -> &'static str {
        Value::Ring(self.ring.clone()).type_name()
    }

    fn label() -> &'static str {
        "Ideal"
    }

    fn show(&self) -> String {
        let heading = match (&self.fixed, self.ideal.known_basis()) {
            (Some(_), _) => "Fixed basis",
            (_, Some(_)) => "Groebner basis",
            _ => "Basis",
        };
        let ring = Value::Ring(self.ring.clone());
        format!("Ideal of {ring}\n{heading}:\n{}", self.basis_value())
    }

    fn code(&self) -> Result<Option<String>> {
        let ring = crate::interp::ring_code(&self.ring);
        let basis = self.basis_value().to_code()?;
        Ok(Some(match self.fixed {
            Some(_) => format!("IdealWithFixedBasis({basis})"),
            None => format!("ideal<{ring} | {basis}>"),
        }))
    }

    fn equals(&self, other: &Value) -> Result<Option<bool>> {
        let Some(other) = self.operand(other)? else { return Ok(None) };
        Ok(Some(self.ideal.equals(&other, &ambient())?))
    }

    fn contains(&self, value: &Value) -> Result<Option<bool>> {
        Ok(Some(self.ideal.contains_all(&[self.member(value)?], &ambient())?))
    }

    fn coerce(&self, _: &Value, value: &Value) -> Result<Option<Value>> {
        let f = Value::element(&self.ring, value.coerced_into(&self.ring)?);
        ensure!(self.contains(&f)? == Some(true), "{} is not in the ideal", f.brief());
        Ok(Some(f))
    }

    fn binary(&self, op: Op, side: Side, other: &Value) -> Result<Option<Value>> {
        let (ideal, control) = (&self.ideal, &ambient());
        let result = match (op, self.operand(other)?) {
            (Op::Subset, Some(other)) => {
                let (small, large) =
                    if side == Side::Left { (ideal, &other) } else { (&other, ideal) };
                return Ok(Some(Value::Bool(small.is_subset(large, control)?)));
            }
            (Op::Div, Some(_)) if side == Side::Right && matches!(other, Value::Ring(_)) => {
                return Ok(Some(Value::Ring(super::quotients::quotient(self, control)?.0)));
            }
            (Op::Add, Some(other)) => ideal.sum(&other),
            (Op::Mul, Some(other)) => ideal.product(&other, control)?,
            (Op::Meet, Some(other)) => ideal.intersection(&other, control)?,
            (Op::Mul, None) if other.as_element().is_some() => {
                ideal.product(&Ideal::new(ideal.ring(), vec![self.member(other)?]), control)?
            }
            (Op::Pow, None) if side == Side::Left => ideal.power(other.to()?, control)?,
            _ => return Ok(None),
        };
        Ok(Some(Value::object(self.sibling(result))))
    }
}
