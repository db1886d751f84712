//! Ring elements, matrices and vectors, each with its ring.

use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;

use super::Value;
use crate::arith::Ring;
use crate::interp::{Parent, Result, bail, ring_code, rings};
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyRing, Elem, RingKind};

#[derive(Clone)]
pub struct Element {
    pub ring: AnyRing,
    pub value: Elem,
}

#[derive(Clone)]
pub struct RingMatrix {
    pub ring: AnyRing,
    pub entries: Matrix<Elem>,
}

#[derive(Clone)]
pub struct RingVector {
    pub ring: AnyRing,
    pub entries: Vec<Elem>,
}

impl Value {
    /// Elements of Z and Q become plain integers and rationals.
    pub fn element(ring: &AnyRing, value: Elem) -> Value {
        match value {
            Elem::Integer(n) if ring.is_integers() => Value::Int(n),
            Elem::Rational(q) => Value::rational(q),
            _ => Value::Element(Rc::new(Element { ring: ring.clone(), value })),
        }
    }

    /// What a polynomial of `ring.polys()` stands for in `ring`.
    pub fn polynomial(ring: &AnyRing, f: AnyPoly) -> Value {
        Value::element(ring, ring.polynomial(f))
    }

    /// A sequence with the universe `ring`, even if it is empty.
    pub fn elements(ring: &AnyRing, values: impl IntoIterator<Item = Elem>) -> Value {
        let items = values.into_iter().map(|value| Value::element(ring, value)).collect();
        super::Sequence::within(Parent::of_ring(ring), items).into()
    }

    pub fn polynomials(ring: &AnyRing, polynomials: impl IntoIterator<Item = AnyPoly>) -> Value {
        Value::elements(ring, polynomials.into_iter().map(|f| ring.polynomial(f)))
    }

    /// The same without copies, where the ring's elements are the polynomials themselves.
    pub fn shared_polynomials(ring: &AnyRing, polynomials: &[Arc<AnyPoly>]) -> Value {
        let element = |f: &Arc<AnyPoly>| match ring.kind() {
            RingKind::Polynomial(..) => Elem::Poly(f.clone()),
            _ => ring.polynomial(AnyPoly::clone(f)),
        };
        Value::elements(ring, polynomials.iter().map(element))
    }

    pub fn matrix(ring: &AnyRing, entries: Matrix<Elem>) -> Value {
        Value::Matrix(Rc::new(RingMatrix { ring: ring.clone(), entries }))
    }

    pub fn vector(ring: &AnyRing, entries: Vec<Elem>) -> Value {
        Value::Vector(Rc::new(RingVector { ring: ring.clone(), entries }))
    }

    /// An integer, a rational or another ring element, with its ring.
    pub fn as_element(&self) -> Option<Element> {
        match self {
            Value::Int(n) => {
                Some(Element { ring: AnyRing::integers(), value: Elem::Integer(n.clone()) })
            }
            Value::Rational(q) => {
                Some(Element { ring: AnyRing::rationals(), value: Elem::Rational((**q).clone()) })
            }
            Value::Element(element) => Some((**element).clone()),
            _ => None,
        }
    }

    /// `ring ! self`
    pub fn coerced_into(&self, ring: &AnyRing) -> Result<Elem> {
        let image = match self {
            Value::Sequence(sequence) if ring.is_univariate() || ring.polys().is_none() => {
                rings::from_coefficients(ring, sequence.items())?
            }
            Value::Object(object) => {
                object.underlying().map(|plain| plain.coerced_into(ring)).transpose()?
            }
            _ => self.as_element().and_then(|element| ring.coerce(&element.ring, &element.value)),
        };
        image.map_or_else(|| bail!("cannot coerce {} into {}", self.brief(), ring.brief()), Ok)
    }
}

fn coerce_all(from: &AnyRing, to: &AnyRing, entries: &[Elem]) -> Result<Vec<Elem>> {
    let coerce = |a| {
        to.coerce(from, a).map_or_else(
            || bail!("cannot coerce the entry {} into {}", from.format(a), to.brief()),
            Ok,
        )
    };
    entries.iter().map(coerce).collect()
}

/// Right-aligned to one width, in rows of `columns`.
fn aligned(ring: &AnyRing, entries: &[Elem], columns: usize) -> Vec<String> {
    let texts: Vec<String> = entries.iter().map(|entry| ring.format(entry)).collect();
    let width = texts.iter().map(|text| text.chars().count()).max().unwrap_or(0);
    let pad = |text: &String| " ".repeat(width - text.chars().count()) + text;
    let separator = if texts.iter().any(|text| text.contains(' ')) { "   " } else { " " };
    texts.chunks(columns.max(1)).map(|row| row.iter().map(pad).join(separator)).collect()
}

/// The arguments of `Matrix` or `Vector`: the ring, the size, and the entries.
fn arguments_code(ring: &AnyRing, size: String, entries: &[Elem]) -> Result<String> {
    let entries = match ring.base() {
        None => format!("[ {} ]", entries.iter().map(|entry| ring.format(entry)).join(", ")),
        Some(_) => Value::elements(ring, entries.to_vec()).to_code()?,
    };
    Ok([ring_code(ring), size, entries].join(", "))
}

impl RingMatrix {
    pub fn row(&self, index: usize) -> Value {
        Value::vector(&self.ring, self.entries.row(index).to_vec())
    }

    /// The entries, coerced into `ring`.
    pub fn over(&self, ring: &AnyRing) -> Result<Matrix<Elem>> {
        Ok(Matrix::new(
            self.entries.rows(),
            self.entries.columns(),
            coerce_all(&self.ring, ring, self.entries.entries())?,
        ))
    }

    /// `value` as a matrix of the given size: from a matrix, a scalar, its entries or its rows.
    pub fn coerce(
        ring: &AnyRing,
        rows: usize,
        columns: usize,
        value: &Value,
    ) -> Result<Matrix<Elem>> {
        super::check_size(rows.saturating_mul(columns))?;
        match value {
            Value::Matrix(matrix)
                if (matrix.entries.rows(), matrix.entries.columns()) == (rows, columns) =>
            {
                matrix.over(ring)
            }
            Value::Vector(_) if rows == 1 => {
                Ok(Matrix::new(1, columns, RingVector::coerce(ring, columns, value)?))
            }
            Value::Sequence(sequence) => {
                let (items, is_flat) = (
                    sequence.items(),
                    sequence.get(0).is_none_or(|first| first.as_element().is_some()),
                );
                if is_flat && items.len() == rows * columns {
                    return Ok(Matrix::new(
                        rows,
                        columns,
                        items.iter().map(|x| x.coerced_into(ring)).collect::<Result<_>>()?,
                    ));
                }
                if is_flat || items.len() != rows {
                    let (wanted, what) =
                        if is_flat { (rows * columns, "entries") } else { (rows, "rows") };
                    bail!("a {rows} by {columns} matrix has {wanted} {what}, not {}", items.len());
                }
                let rows = items.iter().map(|row| RingVector::coerce(ring, columns, row));
                Ok(Matrix::from_rows(columns, rows.collect::<Result<Vec<_>>>()?))
            }
            Value::Int(n) if n.is_zero() => Ok(Matrix::zero(ring, rows, columns)),
            Value::Int(_) | Value::Rational(_) | Value::Element(_) if rows == columns => {
                Ok(Matrix::diagonal(ring, &vec![value.coerced_into(ring)?; rows]))
            }
            _ => match value.underlying() {
                Some(plain) => RingMatrix::coerce(ring, rows, columns, &plain),
                None => bail!(
                    "cannot coerce {} into the {rows} by {columns} matrices",
                    value.described()
                ),
            },
        }
    }

    pub fn show(&self) -> String {
        let (rows, columns) = (self.entries.rows(), self.entries.columns());
        if rows * columns == 0 {
            return format!("Matrix with {rows} rows and {columns} columns");
        }
        aligned(&self.ring, self.entries.entries(), columns)
            .iter()
            .map(|row| format!("[{row}]"))
            .join("\n")
    }

    pub fn code(&self) -> Result<String> {
        let size = format!("{}, {}", self.entries.rows(), self.entries.columns());
        Ok(format!("Matrix({})", arguments_code(&self.ring, size, self.entries.entries())?))
    }
}

impl RingVector {
    /// The entries, coerced into `ring`.
    pub fn over(&self, ring: &AnyRing) -> Result<Vec<Elem>> {
        coerce_all(&self.ring, ring, &self.entries)
    }

    /// `value` as a vector of the given length: from a vector, a single row, its entries, or 0.
    pub fn coerce(ring: &AnyRing, length: usize, value: &Value) -> Result<Vec<Elem>> {
        super::check_size(length)?;
        let entries = match value {
            Value::Vector(vector) => vector.over(ring)?,
            Value::Matrix(matrix) if matrix.entries.rows() == 1 => {
                matrix.over(ring)?.row(0).to_vec()
            }
            Value::Sequence(sequence) => {
                sequence.items().iter().map(|x| x.coerced_into(ring)).collect::<Result<_>>()?
            }
            Value::Int(n) if n.is_zero() => vec![ring.zero(); length],
            _ => match value.underlying() {
                Some(plain) => RingVector::coerce(ring, length, &plain)?,
                None => {
                    bail!("cannot coerce {} into the vectors of length {length}", value.described())
                }
            },
        };
        if entries.len() != length {
            bail!("expected {length} entries, found {}", entries.len());
        }
        Ok(entries)
    }

    pub fn show(&self) -> String {
        format!("({})", aligned(&self.ring, &self.entries, self.entries.len()).concat())
    }

    pub fn code(&self) -> Result<String> {
        Ok(format!(
            "Vector({})",
            arguments_code(&self.ring, self.entries.len().to_string(), &self.entries)?
        ))
    }
}
