//! Ring elements as nested data, which needs no names and reads back in linear time.

use itertools::Itertools;

use super::ring_code;
use crate::arith::Ring;
use crate::control::limits::MAX_EXPONENT;
use crate::control::poll;
use crate::interp::{Result, Value, ensure};
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, Elem, Exponent, RingKind};

pub fn element_code(ring: &AnyRing, a: &Elem) -> String {
    match ring.base() {
        None => format!("{}!{}", ring_code(ring), ring.format(a)),
        Some(_) => format!("SavedElement({}, {})", ring_code(ring), data(ring, a)),
    }
}

fn data(ring: &AnyRing, a: &Elem) -> String {
    let Some(base) = ring.base() else { return ring.format(a) };
    let list =
        |entries: &[Elem]| format!("[* {} *]", entries.iter().map(|c| data(&base, c)).join(", "));
    let terms = |f: &AnyPoly| {
        let mut terms = f.terms().map(|(m, c)| {
            poll();
            format!("<{}, [{}]>", data(&base, c), m.iter().join(","))
        });
        format!("[* {} *]", terms.join(", "))
    };
    match a {
        Elem::Poly(f) => terms(f),
        Elem::Fraction(q) => format!("<{}, {}>", terms(&q.numerator), terms(&q.denominator)),
        Elem::Series(series) => {
            let precision = series.precision.map_or("-1".into(), |n| n.to_string());
            format!("<{}, {precision}>", list(&series.coefficients))
        }
        _ => list(&ring.coordinates(a)),
    }
}

fn pair(value: &Value) -> Result<(&Value, &Value)> {
    match value {
        Value::Tuple(parts) if parts.len() == 2 => Ok((&parts[0], &parts[1])),
        _ => crate::interp::bail!("expected a pair, found {}", value.described()),
    }
}

fn entries(value: &Value) -> Result<&[Value]> {
    match value {
        Value::List(entries) => Ok(entries),
        _ => crate::interp::bail!("expected a list, found {}", value.described()),
    }
}

fn read_polynomial(polys: &AnyPolyRing, data: &Value) -> Result<AnyPoly> {
    let term = |term: &Value| {
        let (coefficient, exponents) = pair(term)?;
        let exponents = exponents.to::<Vec<i64>>()?.into_iter().map(|e| {
            let fits = e.unsigned_abs() <= MAX_EXPONENT as u64 && (e >= 0 || polys.is_laurent());
            ensure!(fits, "{e} is not an exponent of this ring");
            Ok(e as Exponent)
        });
        let exponents = exponents.collect::<Result<Vec<_>>>()?;
        let n = polys.variables();
        ensure!(exponents.len() == n, "expected {n} exponents, found {}", exponents.len());
        Ok((exponents, read_element(polys.base(), coefficient)?))
    };
    Ok(polys.collect(entries(data)?.iter().map(term).collect::<Result<Vec<_>>>()?))
}

/// The element with this data, as `%m` writes it.
pub fn read_element(ring: &AnyRing, data: &Value) -> Result<Elem> {
    poll();
    let Some(base) = ring.base() else { return data.coerced_into(ring) };
    let list = |data| -> Result<Vec<Elem>> {
        entries(data)?.iter().map(|c| read_element(&base, c)).collect()
    };
    Ok(match (ring.kind(), ring.polys()) {
        (RingKind::Fractions(field, _), Some(polys)) => {
            let (top, bottom) = pair(data)?;
            let bottom = read_polynomial(polys, bottom)?;
            ensure!(!polys.is_zero(&bottom), "division by zero");
            field.fraction(&read_polynomial(polys, top)?, &bottom).into()
        }
        (RingKind::Series(series), _) => {
            let (coefficients, precision) = pair(data)?;
            series.series(list(coefficients)?, usize::try_from(precision.to::<i64>()?).ok()).into()
        }
        (_, Some(polys)) => ring.polynomial(read_polynomial(polys, data)?),
        _ => ring.at_generator(&list(data)?),
    })
}
