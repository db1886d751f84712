//! The operators and builtins of a vector in a lattice, or in a space with an inner product.

use std::hash::{Hash, Hasher};

use super::values::{Home, Point, Space};
use crate::builtins::prelude::*;
use crate::interp::{binary, common_ring};

impl Home {
    fn space(&self) -> &Space {
        match self {
            Home::Lattice(lattice) => lattice.ambient(),
            Home::Space(space) => space,
        }
    }

    /// The result of an operation: in the lattice if it lies there, else in the space if it can.
    fn place(&self, result: Value) -> Value {
        if let Home::Lattice(lattice) = self
            && let Ok(entries) = lattice.member(&result)
        {
            return lattice.element(&entries);
        }
        let space = self.space();
        match &result {
            Value::Vector(v) if space.ring.receives(&v.ring) => {
                space.member(&result).map_or(result, |entries| space.element(entries))
            }
            _ => result,
        }
    }
}

impl Point {
    fn plain(&self) -> Value {
        Value::Vector(self.vector.clone())
    }

    fn ensure_same_form(&self, other: &Value) -> Result<()> {
        let is_same = |other: &Point| self.home.space().form == other.home.space().form;
        ensure!(
            other.downcast().is_none_or(is_same),
            "the vectors lie in spaces with different inner products"
        );
        Ok(())
    }

    fn inner_product(&self, left: &Value, right: &Value) -> Result<Value> {
        self.ensure_same_form(left).and(self.ensure_same_form(right))?;
        let space = self.home.space();
        let (u, v): (Rc<RingVector>, Rc<RingVector>) = (left.to()?, right.to()?);
        let ring = common_ring(&common_ring(&u.ring, &v.ring)?, &space.ring)?;
        let mut u = RingVector::coerce(&ring, space.degree(), left)?;
        if let Some(form) = &space.form {
            u = RingMatrix { ring: space.ring.clone(), entries: (**form).clone() }
                .over(&ring)?
                .left_mul(&ring, &u);
        }
        let product =
            Value::element(&ring, ring.dot(&u, &RingVector::coerce(&ring, space.degree(), right)?));
        // Over a lattice of integers, an integer product is an integer and not a rational.
        Ok(match product.coerced_into(&self.vector.ring) {
            Ok(a) if ring.is_rationals() => Value::element(&self.vector.ring, a),
            _ => product,
        })
    }
}

impl Object for Point {
    fn type_name(&self) -> &'static str {
        match self.home {
            Home::Lattice(_) => "LatElt",
            Home::Space(_) => self.plain().type_name(),
        }
    }

    fn label() -> &'static str {
        "LatticeVector"
    }

    fn show(&self) -> String {
        self.vector.show()
    }

    fn code(&self) -> Result<Option<String>> {
        let home = self.parent().unwrap_or_default().to_code()?;
        Ok(Some(format!("{home}!{}", self.vector.code()?)))
    }

    fn hash(&self, mut state: &mut dyn Hasher) {
        for entry in &self.vector.entries {
            match entry {
                Elem::Rational(q) if q.is_integer() => q.numerator().hash(&mut state),
                Elem::Integer(n) => n.hash(&mut state),
                _ => entry.hash(&mut state),
            }
        }
    }

    fn parent(&self) -> Option<Value> {
        Some(match &self.home {
            Home::Lattice(lattice) => lattice.clone().into_value(),
            Home::Space(space) => space.clone().into_value(),
        })
    }

    fn underlying(&self) -> Option<Value> {
        Some(self.plain())
    }

    fn negate(&self) -> Result<Option<Value>> {
        self.binary(Op::Mul, Side::Left, &Value::int(-1))
    }

    fn binary(&self, op: Op, side: Side, other: &Value) -> Result<Option<Value>> {
        let is_operand = !matches!(other, Value::Object(_))
            || other.underlying().is_some()
            || other.type_name() == "GrpPermElt";
        if op == Op::Lt && is_operand {
            let order =
                self.plain().compare(&other.underlying().unwrap_or_else(|| other.clone()))?;
            return Ok(Some(Value::Bool(if side == Side::Left {
                order.is_lt()
            } else {
                order.is_gt()
            })));
        }
        if !is_operand || !matches!(op, Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Pow) {
            return Ok(None);
        }
        self.ensure_same_form(other)?;
        let operand = other.underlying().unwrap_or_else(|| other.clone());
        let result = match side {
            Side::Left => binary(op, &self.plain(), &operand)?,
            Side::Right => binary(op, &operand, &self.plain())?,
        };
        Ok(Some(match (&self.home, other.downcast::<Point>().map(|other| &other.home)) {
            (Home::Lattice(_), Some(home @ Home::Space(_))) => home.place(result),
            (Home::Lattice(a), Some(Home::Lattice(b))) => {
                Home::Lattice(a.covering(b)).place(result)
            }
            _ => self.home.place(result),
        }))
    }
}

builtins! { cx;
    /// The inner product of the lattice or the space in which the vectors lie, also written (u, v).
    #[example = "L := LatticeWithGram(Matrix([[2, -1], [-1, 2]])); assert InnerProduct(L.1, L.2) eq -1 and (L.1, L.1) eq 2;"]
    fn InnerProduct | DotProduct {
        (u: Rc<Point>, v: &Value) => u.inner_product(&u.clone().into_value(), v)?;
        (u: &Value, v: Rc<Point>) => v.inner_product(u, &v.clone().into_value())?;
    }

    /// The inner product of v with itself, in its lattice or space.
    #[example = "assert Norm(LatticeWithGram(Matrix([[3]])).1) eq 3;"]
    fn Norm {
        (v: &Point) => v.inner_product(&v.plain(), &v.plain())?;
    }

    /// The coefficients of a lattice vector in the basis of its lattice.
    #[example = "L := LatticeWithBasis(Matrix([[2, 2]])); assert Coordinates(L![6, 6]) eq [3];"]
    fn Coordinates {
        (v: &Point) => match &v.home {
            Home::Lattice(lattice) => lattice.coordinates(&v.plain())?.entries().to_vec(),
            Home::Space(_) => bail!("the vector has no lattice; write Coordinates(V, v)"),
        };
    }
}
