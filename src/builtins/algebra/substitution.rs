//! Evaluating and differentiating polynomials, fractions and series.

use super::polynomials::variable_index;
use crate::builtins::prelude::*;
use crate::control::limits::MAX_INTEGER_BITS;
use crate::interp::{binary, common_ring, reduce};
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, MonomialOrder, PolyRing, RingKind};

type CoefficientMap<'a> = dyn Fn(&mut Interp, Value) -> Result<Value> + 'a;

/// `f`, over `base`, at a point of `target`: a ring, or any structure with sums and products.
fn map_polynomial(
    cx: &mut Interp,
    base: &AnyRing,
    f: &AnyPoly,
    point: &[Value],
    target: &Value,
    embed: &CoefficientMap,
) -> Result<Value> {
    let images = f
        .coefficients()
        .iter()
        .map(|c| embed(cx, Value::element(base, c.clone())))
        .collect::<Result<Vec<_>>>()?;
    if let Value::Ring(ring) = target {
        let within = |values: &[Value]| {
            values.iter().map(|value| value.coerced_into(ring)).collect::<Result<Vec<_>>>()
        };
        let (coefficients, mut positions) = (within(&images)?, 0..);
        let value = f.map_nonzero(|_| positions.next().unwrap_or(0)).evaluate(
            ring,
            &within(point)?,
            |&i: &usize| coefficients[i].clone(),
        );
        if let Some(value) = value {
            return Ok(Value::element(ring, value));
        }
    }
    // Also for a negative power of a non-unit, which the operators take to the field of fractions.
    let mut terms = Sequence::empty(Parent::of_structure(target)?);
    for (m, coefficient) in f.monomials().zip(images) {
        cx.control.check()?;
        let mut powers = m.iter().zip(point).filter(|(e, _)| **e != 0);
        terms.push(powers.try_fold(coefficient, |term, (&e, x)| {
            binary(Op::Mul, &term, &binary(Op::Pow, x, &Value::int(e))?)
        })?)?;
    }
    reduce(Op::Add, &terms.into())
}

/// The image of an element when the generators of its ring go to `point`.
pub fn map_element(
    cx: &mut Interp,
    a: &Element,
    point: &[Value],
    target: &Value,
    embed: &CoefficientMap,
) -> Result<Value> {
    let Some(base) = a.ring.base() else { return embed(cx, a.clone().into_value()) };
    let dense = |coefficients: &[Elem]| {
        PolyRing::new(base.clone(), MonomialOrder::lex(1)).univariate(coefficients, 0)
    };
    let mut image = |f: &AnyPoly| map_polynomial(cx, &base, f, point, target, embed);
    match &a.value {
        Elem::Poly(f) => image(f),
        Elem::Fraction(f) => binary(Op::Div, &image(&f.numerator)?, &image(&f.denominator)?),
        Elem::Series(series) => {
            let known = image(&dense(&series.coefficients))?;
            let Some(order) = series.precision else { return Ok(known) };
            if let Some(Element { ring, value }) = point[0].as_element()
                && let RingKind::Series(target) = ring.kind()
                && let Some(error) = target.error_at(value.series(), order)
            {
                return binary(Op::Add, &known, &Value::element(&ring, error.into()));
            }
            bail!(
                "a series with an error term has a value only at a series without a constant term"
            )
        }
        _ => image(&dense(&a.ring.coordinates(&a.value))),
    }
}

fn evaluate(cx: &mut Interp, f: &Element, point: Sequence) -> Result<Value> {
    let (Some(base), true) = (f.ring.base(), f.ring.defining_polynomial().is_none()) else {
        return Ok(f.clone().into_value());
    };
    let count = f.ring.generator_count();
    if point.len() != count {
        return Err(Error::new(format!(
            "expected values for {count} variables, found {}",
            point.len()
        )))
        .blame(1);
    }
    let target = match point.universe() {
        Parent::Matrices(ring, rows, columns) if rows == columns => {
            Parent::Matrices(common_ring(&base, ring).blame(1)?, *rows, *columns)
        }
        universe => universe.common_or_error(&Parent::of_ring(&base)).blame(1)?,
    };
    let point =
        point.items().iter().map(|x| target.coerce(x)).collect::<Result<Vec<_>>>().blame(1)?;
    map_element(cx, f, &point, &target.to_value(), &|_, c| target.coerce(&c))
}

fn derivative(f: &Element, variable: usize, times: usize) -> Result<Element> {
    ensure!(
        variable < f.ring.generator_count(),
        "{} has no variable to differentiate by",
        f.ring.brief()
    );
    if let RingKind::Polynomial(polys, _) = f.ring.kind()
        && polys.characteristic().is_zero()
        && f.value.poly().terms().any(|(m, _)| m[variable] < 0)
    {
        let bits = times as f64 * ((times as f64).log2() - std::f64::consts::LOG2_E);
        ensure!(
            bits <= MAX_INTEGER_BITS as f64,
            "this derivative is too large: it has the factor {times}!, and the limit is 2^30 bits"
        );
    }
    let mut value = f.value.clone();
    for _ in 0..times {
        crate::control::poll();
        let next: Elem = match f.ring.kind() {
            RingKind::Polynomial(polys, _) => polys.derivative(value.poly(), variable).into(),
            RingKind::Fractions(field, _) => field.derivative(value.fraction(), variable).into(),
            RingKind::Series(ring) => {
                let coefficients = crate::arith::Dense(ring.base().clone())
                    .derivative(&value.series().coefficients);
                ring.series(coefficients, value.series().precision.map(|n| n.saturating_sub(1)))
                    .into()
            }
            _ => bail!("an element of {} has no derivative", f.ring.brief()),
        };
        if next == value {
            break;
        }
        value = next;
    }
    Ok(Element { ring: f.ring.clone(), value })
}

fn jacobian(functions: &[Element]) -> Result<RingMatrix> {
    let Some(first) = functions.first() else {
        bail!("the Jacobian matrix needs at least one function")
    };
    let n = first.ring.generator_count();
    let entries =
        functions.iter().flat_map(|f| (0..n).map(move |i| Ok(derivative(f, i, 1)?.value)));
    Ok(RingMatrix {
        ring: first.ring.clone(),
        entries: Matrix::new(functions.len(), n, entries.collect::<Result<_>>()?),
    })
}

builtins! { cx;
    /// The value of a polynomial or a fraction at a point, whose entries may be polynomials or
    /// matrices; or f with one variable replaced by x. A sequence or a matrix goes entry by entry.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert Evaluate(x^2 + y, [1/2, 1]) eq 5/4 and Evaluate(x*y, x, y) eq y^2;"]
    fn Evaluate {
        (f: Element, point: &Sequence) => evaluate(cx, &f, point.clone())?;
        (f: Element, point: &[Value]) => evaluate(cx, &f, Sequence::new(point.to_vec()).blame(1)?)?;
        (f: Element, x: Value) => evaluate(cx, &f, Sequence::new([x])?)?;
        (f: Element, variable: &Value, x: Value) => {
            let mut point: Vec<Value> = f.ring.generators().into_iter().map(|x| Value::element(&f.ring, x)).collect();
            point[variable_index(&f.ring, variable).blame(1)?] = x;
            evaluate(cx, &f, Sequence::new(point).blame(2)?)?
        };
        (S: Vec<Element>, point: &Sequence) => S.iter().map(|f| evaluate(cx, f, point.clone())).collect::<Result<Vec<_>>>()?;
        (M: Rc<RingMatrix>, point: &Sequence) => {
            let values = M.entries.entries().iter().map(|f| evaluate(cx, &Element { ring: M.ring.clone(), value: f.clone() }, point.clone()));
            let values = Sequence::new(values.collect::<Result<Vec<_>>>()?)?;
            let ring = values.universe().as_ring().unwrap_or_else(|| M.ring.clone());
            Value::matrix(&ring, RingMatrix::coerce(&ring, M.entries.rows(), M.entries.columns(), &values.into())?)
        };
    }

    /// The derivative, or the k-th one, by a variable or its number. In a univariate ring there is
    /// no variable to give, so a second argument is k.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert Derivative(x^3*y, x) eq 3*x^2*y and Derivative(x^3*y, 2, 1) eq 6*x*y;"]
    fn Derivative {
        (f: Element) => {
            ensure!(f.ring.generator_count() <= 1, "say by which variable: Derivative(f, x)");
            derivative(&f, 0, 1).blame(0)?
        };
        (f: Element, variable: &Value) => match variable {
            Value::Int(_) if f.ring.is_univariate() || f.ring.polys().is_none() => derivative(&f, 0, variable.to().blame(1)?),
            _ => derivative(&f, variable_index(&f.ring, variable).blame(1)?, 1),
        }.blame(0)?;
        (f: Element, k: usize, variable: &Value) => derivative(&f, variable_index(&f.ring, variable).blame(2)?, k).blame(0)?;
    }

    /// The matrix whose row i holds the derivatives of function i.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert Determinant(JacobianMatrix([x + y, x*y])) eq x - y;"]
    fn JacobianMatrix {
        (functions: Vec<Element>) => jacobian(&functions).blame(0)?;
    }
}
