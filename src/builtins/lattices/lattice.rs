//! A lattice as a value.

use super::abelian::quotient_map;
use super::numbers::{number, one_row, rational_value, rationals};
use super::space::{AnySpace, gather_rows, show_rows};
use super::values::{EmbeddedLattice, Home, LatticeValue, Point, Space};
use crate::arith::Rationals;
use crate::builtins::prelude::*;
use crate::lattice::{Cokernel, Lattice, from_integers};
use crate::linalg::Matrix;

impl From<Lattice> for LatticeValue {
    fn from(lattice: Lattice) -> Self {
        let is_integral = lattice.denominator().is_one()
            && lattice.form().entries().iter().all(Rational::is_integer);
        let field = AnyRing::rationals();
        let ambient = Space::full(&field, lattice.degree()).unwrap_or_else(|error| error.abort());
        let ambient = ambient.with_form(lattice.form().map(|a| number(&field, a)));
        let ring = if is_integral { AnyRing::integers() } else { field };
        LatticeValue(Rc::new(EmbeddedLattice { lattice, ring, ambient }))
    }
}

impl std::ops::Deref for LatticeValue {
    type Target = Lattice;

    fn deref(&self) -> &Lattice {
        &self.0.lattice
    }
}

impl LatticeValue {
    pub fn ring(&self) -> &AnyRing {
        &self.0.ring
    }

    pub fn ambient(&self) -> &Space {
        &self.0.ambient
    }

    /// The entries are known to be those of a member.
    pub fn element(&self, entries: &[Rational]) -> Value {
        let entries = entries.iter().map(|a| number(self.ring(), a)).collect();
        let vector = Rc::new(RingVector { ring: self.ring().clone(), entries });
        Value::object(Point { home: Home::Lattice(self.clone()), vector })
    }

    pub fn elements<'a>(&self, rows: impl Iterator<Item = &'a [Rational]>) -> Sequence {
        Sequence::within(
            Parent::Object(Rc::new(self.clone())),
            rows.map(|row| self.element(row)).collect(),
        )
    }

    /// A vector of the ambient space.
    fn vector(&self, value: &Value) -> Result<Vec<Rational>> {
        let ring = AnyRing::rationals();
        let entries = one_row(RingVector::coerce(&ring, self.degree(), value)?);
        Ok(rationals(&RingMatrix { ring, entries })?.entries().to_vec())
    }

    /// The entries of `self ! value`.
    pub fn member(&self, value: &Value) -> Result<Vec<Rational>> {
        let vector = self.vector(value)?;
        ensure!(self.0.lattice.contains(&vector), "the vector is not in the lattice");
        Ok(vector)
    }

    /// The members that the entries of a constructor give.
    pub fn members(&self, entries: &[Value]) -> Result<Matrix<Rational>> {
        gather_rows(entries, self.degree(), &|value| self.member(value))
    }

    /// The vectors of the ambient space that the entries of a constructor give.
    pub fn vectors(&self, entries: &[Value]) -> Result<Matrix<Rational>> {
        gather_rows(entries, self.degree(), &|value| self.vector(value))
    }

    /// The coordinates of a member, as one row.
    pub fn coordinates(&self, value: &Value) -> Result<Matrix<Integer>> {
        Ok(self.0.lattice.coordinates(&one_row(self.member(value)?)).expect("it is a member"))
    }

    fn is(&self, other: &LatticeValue) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
            || self.basis() == other.basis() && self.form() == other.form()
    }

    /// The least lattice that holds both, which lie in one space.
    pub fn covering(&self, other: &LatticeValue) -> LatticeValue {
        if self.is(other) || other.is_sublattice_of(self) {
            self.clone()
        } else if self.is_sublattice_of(other) {
            other.clone()
        } else {
            self.sum(other).into()
        }
    }

    pub fn ensure_compatible(&self, other: &LatticeValue) -> Result<()> {
        ensure!(
            self.form() == other.form(),
            "the lattices differ in their degree or inner product"
        );
        Ok(())
    }

    /// The quotient by the sublattice that the rows generate, and the map onto it.
    pub fn quotient(&self, rows: &Matrix<Rational>) -> Result<(Value, Map)> {
        let Some(relations) = Lattice::coordinates(self, rows) else {
            bail!("this is not a sublattice")
        };
        let (forward, backward) = (self.clone(), self.clone());
        Ok(quotient_map(
            self.clone().into_value(),
            Cokernel::new(&relations),
            move |x| forward.coordinates(x),
            move |x| backward.element(&backward.combination(&x)),
        ))
    }

    fn scaled(&self, factor: &Rational) -> Result<Value> {
        let basis = self.basis().scale(&Rationals, factor);
        let lattice =
            if factor.is_zero() { self.spanned_by(&basis) } else { self.with_basis(basis)? };
        Ok(LatticeValue::from(lattice).into_value())
    }
}

impl Object for LatticeValue {
    fn type_name(&self) -> &'static str {
        "Lat"
    }

    fn label() -> &'static str {
        "Lattice"
    }

    fn show(&self) -> String {
        let mut text = format!("Lattice of rank {} and degree {}", self.rank(), self.degree());
        if self.basis().is_identity(&Rationals) {
            text.insert_str(0, "Standard ");
        } else if self.rank() > 0 {
            let (numerators, denominator) = self.basis().clear_denominators();
            let numerators = from_integers(&numerators);
            text += &format!("\nBasis:{}", show_rows(&AnyRing::integers(), &numerators));
            if !denominator.is_one() {
                text += &format!("\nBasis Denominator: {denominator}");
            }
        }
        if !self.form().is_identity(&Rationals) {
            text +=
                &format!("\nInner Product Matrix:\n{}", rational_value(self.ring(), self.form()));
        }
        text
    }

    fn code(&self) -> Result<Option<String>> {
        let code = |matrix| rational_value(self.ring(), matrix).to_code();
        Ok(Some(format!("LatticeWithBasis({}, {})", code(self.basis())?, code(self.form())?)))
    }

    fn equals(&self, other: &Value) -> Result<Option<bool>> {
        Ok(other.downcast::<LatticeValue>().map(|other| {
            self.form() == other.form()
                && self.is_sublattice_of(other)
                && other.is_sublattice_of(self)
        }))
    }

    fn is_same_structure(&self, other: &Value) -> Option<bool> {
        Some(other.downcast().is_some_and(|other| self.is(other)))
    }

    fn cover(&self, other: &Value) -> Option<Value> {
        if let Some(other) = other.downcast::<LatticeValue>() {
            return (self.form() == other.form()).then(|| self.covering(other).into_value());
        }
        let AnySpace(space) = other.to().ok()?;
        let is_rational = space.ring.is_integers() || space.ring.is_rationals();
        let has_form = space.form.is_none() || space.form == self.ambient().form;
        (is_rational && has_form && space.degree() == self.degree())
            .then(|| self.ambient().universe().to_value())
    }

    fn contains(&self, value: &Value) -> Result<Option<bool>> {
        let is_vector = Rc::<RingVector>::accepts(value);
        is_vector.then(|| Ok(self.0.lattice.contains(&self.vector(value)?))).transpose()
    }

    fn coerce(&self, _: &Value, value: &Value) -> Result<Option<Value>> {
        Ok(Some(self.element(&self.member(value)?)))
    }

    fn generator_count(&self) -> Option<usize> {
        Some(self.rank())
    }

    fn generator(&self, _: &Value, index: usize) -> Result<Option<Value>> {
        Ok(Some(self.element(self.basis().row(index))))
    }

    fn binary(&self, op: Op, side: Side, other: &Value) -> Result<Option<Value>> {
        let lattice = |lattice: Lattice| LatticeValue::from(lattice).into_value();
        if let (Some(other), Side::Left) = (other.downcast::<LatticeValue>(), side) {
            self.ensure_compatible(other)?;
            return Ok(match op {
                Op::Add => Some(lattice(self.sum(other))),
                Op::Meet => Some(lattice(self.intersection(other))),
                Op::Subset => Some(Value::Bool(self.is_sublattice_of(other))),
                Op::Div => Some(self.quotient(other.basis())?.0),
                _ => None,
            });
        }
        match (op, side, other.to::<Rational>()) {
            (Op::Mul, _, Ok(factor)) => self.scaled(&factor).map(Some),
            (Op::Div, Side::Left, Ok(divisor)) => self
                .scaled(&divisor.inverse().ok_or_else(|| Error::new("division by zero"))?)
                .map(Some),
            (Op::Mul | Op::Pow, Side::Left, _) if Rc::<RingMatrix>::accepts(other) => {
                let (matrix, n) = (rationals(&*other.to::<Rc<RingMatrix>>()?)?, self.degree());
                ensure!(
                    matrix.is_square() && matrix.rows() == n,
                    "a matrix that acts on this lattice must be {n} by {n}"
                );
                let images = self.basis().mul(&Rationals, &matrix);
                Ok(Some(lattice(
                    self.with_basis(images.clone()).unwrap_or_else(|_| self.spanned_by(&images)),
                )))
            }
            _ => Ok(None),
        }
    }
}
