//! Arithmetic on numbers, ring elements, matrices and vectors. `None` means that the operator does
//! not apply.

use std::cmp::Ordering;

use super::{Element, Result, RingMatrix, RingVector, Value, bail, ensure, reals};
use crate::arith::{Integer, Rational, Ring};
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, Elem, RingKind, monomial};
use crate::syntax::Op;

/// The ring into which elements of both coerce.
pub fn common_ring(a: &AnyRing, b: &AnyRing) -> Result<AnyRing> {
    if let Some(ring) = a.common(b) {
        return Ok(ring);
    }
    let (a, b) = (a.brief(), b.brief());
    ensure!(a != b, "these lie in two different rings, each a {a}; move one with `!`");
    bail!("there is no common ring for elements of {a} and of {b}; move one with `!`")
}

/// The two values in their common ring, if both are ring elements.
pub fn in_common_ring(left: &Value, right: &Value) -> Result<Option<(AnyRing, Elem, Elem)>> {
    let (Some(a), Some(b)) = (left.as_element(), right.as_element()) else { return Ok(None) };
    if a.ring == b.ring {
        return Ok(Some((a.ring, a.value, b.value)));
    }
    let ring = common_ring(&a.ring, &b.ring)?;
    let (a, b) = (left.coerced_into(&ring)?, right.coerced_into(&ring)?);
    Ok(Some((ring, a, b)))
}

pub fn operate(op: Op, left: &Value, right: &Value) -> Result<Option<Value>> {
    if !matches!(op, Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Quo | Op::Mod | Op::Pow) {
        return Ok(None);
    }
    if let Some(result) = reals::operate(op, left, right)? {
        return Ok(Some(result));
    }
    match (op, left, right) {
        (Op::Pow, _, Value::Int(exponent)) => power(left, exponent),
        (Op::Pow, _, Value::Rational(q)) if q.is_integer() => power(left, q.numerator()),
        (Op::Pow, _, Value::Matrix(matrix)) => acted_on(left, matrix, right),
        (Op::Pow, ..) => Ok(None),
        (_, Value::Int(a), Value::Int(b)) => integers(op, a, b).map(Some),
        (_, Value::Matrix(_) | Value::Vector(_), _)
        | (_, _, Value::Matrix(_) | Value::Vector(_)) => linear(op, left, right),
        _ => in_common_ring(left, right)?
            .map_or(Ok(None), |(ring, a, b)| elements(op, &ring, &a, &b)),
    }
}

fn integers(op: Op, a: &Integer, b: &Integer) -> Result<Value> {
    Ok(Value::Int(match op {
        Op::Add => a + b,
        Op::Sub => a - b,
        Op::Mul => a * b,
        _ if b.is_zero() => bail!("division by zero"),
        Op::Quo => a.div_floor(b),
        Op::Mod => a.mod_floor(b),
        _ => return Ok(Value::rational(Rational::new(a.clone(), b.clone()))),
    }))
}

fn elements(op: Op, ring: &AnyRing, a: &Elem, b: &Elem) -> Result<Option<Value>> {
    let result = match op {
        Op::Add => ring.add(a, b),
        Op::Sub => ring.sub(a, b),
        Op::Mul => ring.mul(a, b),
        _ if ring.is_zero(b) => bail!("division by zero"),
        Op::Div => return quotient(ring, a, b).map(Some),
        _ => match (ring.kind(), op) {
            (RingKind::Polynomial(polys, true), _) => {
                let (mut quotients, remainder) =
                    polys.divide_by_list(a.poly(), std::slice::from_ref(b.poly()));
                ring.polynomial(if op == Op::Quo { quotients.remove(0) } else { remainder })
            }
            (RingKind::Polynomial(polys, _), Op::Mod) if !polys.is_laurent() => {
                ring.polynomial(polys.remainder(a.poly(), std::slice::from_ref(b.poly())))
            }
            (RingKind::Rationals, _) | (_, Op::Mod) => return Ok(None),
            _ => ring
                .divide(a, b)
                .map_or_else(|| bail!("the division is not exact; `/` gives a fraction"), Ok)?,
        },
    };
    Ok(Some(Value::element(ring, result)))
}

/// Division by a unit stays in the ring; any other goes to the field of fractions if there is one.
fn quotient(ring: &AnyRing, a: &Elem, b: &Elem) -> Result<Value> {
    let field = ring.fraction_field().filter(|field| field != ring && ring.inverse(b).is_none());
    let field = field.as_ref().unwrap_or(ring);
    let parts = field.coerce(ring, a).zip(field.coerce(ring, b));
    match parts.and_then(|(a, b)| field.divide(&a, &b)) {
        Some(result) => Ok(Value::element(field, result)),
        None => bail!(
            "cannot divide by {}, which is not a unit of {}",
            Value::element(ring, b.clone()).brief(),
            ring.brief()
        ),
    }
}

fn power(base: &Value, exponent: &Integer) -> Result<Option<Value>> {
    if let Value::Matrix(matrix) = base {
        ensure!(matrix.entries.is_square(), "only a square matrix has powers");
        let matrix = if exponent.is_negative() { &inverse(matrix)? } else { &**matrix };
        return Ok(Some(Value::matrix(&matrix.ring, matrix.entries.pow(&matrix.ring, exponent))));
    }
    let Some(Element { ring, value }) = base.as_element() else { return Ok(None) };
    if let Some(result) = ring.pow_signed(&value, exponent) {
        return Ok(Some(Value::element(&ring, result)));
    }
    let reciprocal = operate(Op::Div, &Value::int(1), base)?;
    reciprocal.map_or(Ok(None), |reciprocal| power(&reciprocal, &exponent.abs()))
}

/// Over the field of fractions if it must be.
fn inverse(matrix: &RingMatrix) -> Result<RingMatrix> {
    for ring in std::iter::once(matrix.ring.clone())
        .chain(matrix.ring.fraction_field().filter(|field| *field != matrix.ring))
    {
        if let Some(entries) = matrix.over(&ring)?.inverse(&ring) {
            return Ok(RingMatrix { ring, entries });
        }
    }
    bail!("this matrix is not invertible")
}

/// `left ^ matrix`: a vector times it, a matrix conjugated by it, or a polynomial substituted.
fn acted_on(left: &Value, matrix: &RingMatrix, right: &Value) -> Result<Option<Value>> {
    match left {
        Value::Vector(_) => linear(Op::Mul, left, right),
        Value::Matrix(_) => {
            let Some(inverse) = power(right, &Integer::from(-1))? else { return Ok(None) };
            linear(Op::Mul, &inverse, left)?
                .map_or(Ok(None), |product| linear(Op::Mul, &product, right))
        }
        Value::Element(f) => match f.ring.kind() {
            RingKind::Polynomial(polys, _) => {
                Ok(Some(Value::polynomial(&f.ring, substituted(polys, f.value.poly(), matrix)?)))
            }
            RingKind::Fractions(_, source) => {
                let polys = source.polys().expect("these are fractions of polynomials");
                let image =
                    |g| substituted(polys, g, matrix).map(|g| Value::polynomial(&f.ring, g));
                let f = f.value.fraction();
                operate(Op::Div, &image(&f.numerator)?, &image(&f.denominator)?)
            }
            RingKind::Quotient(..) => bail!("a matrix acting on a quotient ring is not supported"),
            _ => Ok(None),
        },
        _ => Ok(None),
    }
}

/// `f` with variable i replaced by what row i of the matrix says.
fn substituted(polys: &AnyPolyRing, f: &AnyPoly, matrix: &RingMatrix) -> Result<AnyPoly> {
    let n = polys.variables();
    ensure!(
        matrix.entries.is_square() && matrix.entries.rows() == n,
        "a matrix that acts on {n} variables must be {n} by {n}"
    );
    let ring = if polys.is_laurent() { AnyRing::integers() } else { polys.base().clone() };
    // Lifting residues is a coercion, but it does not respect products.
    ensure!(
        ring.characteristic().divides(&matrix.ring.characteristic())
            || matrix.ring.characteristic().is_zero(),
        "a matrix over {} cannot act through {}",
        matrix.ring.brief(),
        ring.brief()
    );
    let entries = matrix.over(&ring)?;
    Ok(match polys.is_laurent() {
        true => monomial_image(polys, f, &entries),
        false => polys.substitute_linear(f, &entries),
    })
}

/// Row i of the integer matrix is the exponent vector of the image of variable i.
fn monomial_image(polys: &AnyPolyRing, f: &AnyPoly, matrix: &Matrix<Elem>) -> AnyPoly {
    let exponent = |e: &Elem| monomial::checked(e.integer().to_i64().map_or(i128::MAX, i128::from));
    let images =
        matrix.iter_rows().map(|row| polys.monomial(&row.iter().map(exponent).collect::<Vec<_>>()));
    polys.substitute(f, &images.collect::<Vec<_>>())
}

/// The ring of a scalar, or of the entries of a matrix or a vector.
fn ring_of(value: &Value) -> Option<AnyRing> {
    match value {
        Value::Matrix(matrix) => Some(matrix.ring.clone()),
        Value::Vector(vector) => Some(vector.ring.clone()),
        _ => value.as_element().map(|element| element.ring),
    }
}

/// The rows and columns of a matrix, or of a vector as one row.
fn size_of(value: &Value) -> Option<(usize, usize)> {
    match value {
        Value::Matrix(matrix) => Some((matrix.entries.rows(), matrix.entries.columns())),
        Value::Vector(vector) => Some((1, vector.entries.len())),
        _ => None,
    }
}

fn linear(op: Op, left: &Value, right: &Value) -> Result<Option<Value>> {
    let (Some(a), Some(b)) = (ring_of(left), ring_of(right)) else { return Ok(None) };
    let ring = common_ring(&a, &b)?;
    let sized = |value, (rows, columns)| RingMatrix::coerce(&ring, rows, columns, value);
    let (entries, model) = match (op, size_of(left), size_of(right)) {
        (Op::Add | Op::Sub, Some(size), other) | (Op::Add | Op::Sub, other @ None, Some(size)) => {
            ensure!(
                other.is_none_or(|other| other == size),
                "cannot combine {} and {}",
                left.described(),
                right.described()
            );
            let (a, b) = (sized(left, size)?, sized(right, size)?);
            (
                if op == Op::Add { a.add(&ring, &b) } else { a.sub(&ring, &b) },
                if size_of(left).is_some() { left } else { right },
            )
        }
        (Op::Mul, Some(a), Some(b)) => {
            ensure!(a.1 == b.0, "cannot multiply {} by {}", left.described(), right.described());
            super::check_size(a.0.saturating_mul(b.1))?;
            (sized(left, a)?.mul(&ring, &sized(right, b)?), left)
        }
        (Op::Mul, Some(size), None) => {
            (sized(left, size)?.scale(&ring, &right.coerced_into(&ring)?), left)
        }
        (Op::Mul, None, _) => return linear(op, right, left),
        (Op::Div, ..) => {
            let divisor = if size_of(right).is_some() {
                right
            } else {
                &Value::element(&ring, right.coerced_into(&ring)?)
            };
            return power(divisor, &Integer::from(-1))?
                .map_or(Ok(None), |inverse| linear(Op::Mul, left, &inverse));
        }
        _ => return Ok(None),
    };
    Ok(Some(match model {
        Value::Vector(_) => Value::vector(&ring, entries.row(0).to_vec()),
        _ => Value::matrix(&ring, entries),
    }))
}

pub fn negate(value: &Value) -> Option<Value> {
    Some(match value {
        Value::Int(n) => Value::Int(-n),
        Value::Rational(q) => Value::rational(-&**q),
        Value::Real(x) => Value::real(x.neg()),
        Value::Element(a) => Value::element(&a.ring, a.ring.neg(&a.value)),
        Value::Matrix(m) => Value::matrix(&m.ring, m.entries.map(|a| m.ring.neg(a))),
        Value::Vector(v) => {
            Value::vector(&v.ring, v.entries.iter().map(|a| v.ring.neg(a)).collect())
        }
        _ => return None,
    })
}

pub fn equal(left: &Value, right: &Value) -> Result<Option<bool>> {
    if let Some((a, b)) = reals::as_reals(left, right)? {
        return Ok(Some(a.compare(&b).is_eq()));
    }
    let (Some(a), Some(b)) = (ring_of(left), ring_of(right)) else { return Ok(None) };
    let Some(ring) = a.common(&b) else { return Ok(None) };
    let is_same_ring = a == b;
    Ok(Some(match (left, right, size_of(left), size_of(right)) {
        (Value::Element(a), Value::Element(b), ..) if is_same_ring => a.value == b.value,
        (Value::Matrix(a), Value::Matrix(b), ..) if is_same_ring => a.entries == b.entries,
        (Value::Vector(a), Value::Vector(b), ..) if is_same_ring => a.entries == b.entries,
        (.., None, None) => left.coerced_into(&ring)? == right.coerced_into(&ring)?,
        (.., Some(a), Some(b)) if a != b => false,
        (.., Some((rows, columns)), _) | (.., Some((rows, columns))) => {
            let both =
                [left, right].map(|value| RingMatrix::coerce(&ring, rows, columns, value).ok());
            let [Some(a), Some(b)] = both else { return Ok(None) };
            a == b
        }
    }))
}

pub fn compare(left: &Value, right: &Value) -> Result<Option<Ordering>> {
    if let Some((a, b)) = reals::as_reals(left, right)? {
        return Ok(Some(a.compare(&b)));
    }
    if let (Value::Vector(a), Value::Vector(b)) = (left, right) {
        let listed = |v: &RingVector| Value::elements(&v.ring, v.entries.clone());
        return listed(a).compare(&listed(b)).map(Some);
    }
    Ok(in_common_ring(left, right)?.and_then(|(ring, a, b)| compare_elements(&ring, &a, &b)))
}

/// Residues go by their least member, and polynomials by their monomials, then their coefficients.
fn compare_elements(ring: &AnyRing, a: &Elem, b: &Elem) -> Option<Ordering> {
    match (a, b) {
        (Elem::Word(a), Elem::Word(b)) => Some(a.cmp(b)),
        (Elem::Integer(a), Elem::Integer(b)) => Some(a.cmp(b)),
        (Elem::Rational(a), Elem::Rational(b)) => Some(a.cmp(b)),
        (Elem::Poly(f), Elem::Poly(g)) => {
            let polys = ring.polys()?;
            let mut by_monomials =
                f.monomials().zip(g.monomials()).map(|(m, n)| polys.order().cmp(m, n));
            let order = by_monomials.find(|order| order.is_ne()).unwrap_or(f.len().cmp(&g.len()));
            match f.coefficients().iter().zip(g.coefficients()).find(|(c, d)| c != d) {
                Some((c, d)) if order.is_eq() => compare_elements(polys.base(), c, d),
                _ => Some(order),
            }
        }
        _ => None,
    }
}
