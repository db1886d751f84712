//! An ideal as a value: its operators and its printed form.

use crate::builtins::prelude::*;
use crate::control::ambient;
use crate::groebner::Ideal;
use crate::poly::AnyPoly;

#[derive(Clone)]
pub struct IdealValue {
    /// The polynomial ring as the language knows it, with its names.
    pub ring: AnyRing,
    pub ideal: Ideal,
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
    /// `ring` is a polynomial ring.
    pub fn new(ring: &AnyRing, generators: Vec<AnyPoly>) -> Self {
        let polys = ring.polys().expect("ideals lie in polynomial rings");
        IdealValue { ring: ring.clone(), ideal: Ideal::new(polys, generators) }
    }

    /// Another ideal of the same ring.
    pub fn sibling(&self, ideal: Ideal) -> Self {
        IdealValue { ring: self.ring.clone(), ideal }
    }

    /// The Groebner basis once it is known, and until then the generators.
    pub fn basis(&self) -> &[AnyPoly] {
        self.ideal.known_basis().unwrap_or(self.ideal.generators())
    }

    pub fn to_values(&self, polys: &[AnyPoly]) -> Value {
        Value::polynomials(&self.ring, polys.iter().cloned())
    }

    /// An element of the ring, or of one that lies in it.
    pub fn member(&self, value: &Value) -> Result<AnyPoly> {
        let Some(element) = value.as_element() else {
            bail!("expected a polynomial, found {}", value.described());
        };
        ensure!(
            element.ring.polys().is_none() || self.ring.receives(&element.ring),
            "the polynomial does not lie in the ring of the ideal; convert it with `!`"
        );
        Ok(value.coerced_into(&self.ring)?.poly().clone())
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
        if self.ring.is_univariate() { "RngUPol" } else { "RngMPol" }
    }

    fn label() -> &'static str {
        "Ideal"
    }

    fn show(&self) -> String {
        let heading = if self.ideal.known_basis().is_some() { "Groebner basis" } else { "Basis" };
        let ring = Value::Ring(self.ring.clone());
        format!("Ideal of {ring}\n{heading}:\n{}", self.to_values(self.basis()))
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
