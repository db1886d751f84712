//! Invariants as programs.

use std::sync::Arc;

use itertools::Itertools;

use crate::arith::Real;
use crate::builtins::prelude::*;
use crate::interp::ring_code;
use crate::invariants::program::{Program, Sum};
use crate::linalg::{SparseMatrix, sparse_sum};

pub struct InvariantProgram {
    pub space: AnyRing,
    pub program: Arc<Program>,
}

impl Object for InvariantProgram {
    fn type_name(&self) -> &'static str {
        "InvarProg"
    }

    fn label() -> &'static str {
        "Program"
    }

    fn show(&self) -> String {
        self.program.formula.clone()
    }

    /// The text holds every constant, so it does not depend on how any module is built.
    fn code(&self) -> Result<Option<String>> {
        let (program, field) = (&self.program, self.program.polys.base());
        let constant = |c: &Elem| match field.to_rational(c) {
            Some(q) => Ok(q.to_string()),
            None => Value::element(field, c.clone()).to_code(),
        };
        let list = |entries: Vec<String>| format!("[* {} *]", entries.join(", "));
        let matrix = |matrix: &SparseMatrix<Elem>| -> Result<String> {
            let mut rows = Vec::new();
            for row in &matrix.rows {
                rows.push(list(
                    row.iter()
                        .map(|(j, c)| Ok(format!("{}, {}", j + 1, constant(c)?)))
                        .collect::<Result<_>>()?,
                ));
            }
            Ok(list(rows))
        };
        let sum = |sum: &Sum| {
            format!(
                "[{}]",
                sum.iter().map(|(i, j, c)| format!("{}, {}, {c}", i + 1, j + 1)).join(", ")
            )
        };
        Ok(Some(format!(
            "InvariantProgram({}, {}, {} : Scale := {}, Views := {}, Formula := {}, Terms := {:.0})",
            ring_code(&self.space),
            matrix(&program.forms)?,
            list(program.sums.iter().map(sum).collect()),
            constant(&program.scale)?,
            list(program.views.iter().map(matrix).collect::<Result<_>>()?),
            Value::string(&program.formula).to_code()?,
            program.terms.min(1e300),
        )))
    }

    fn equals(&self, other: &Value) -> Result<Option<bool>> {
        let parts =
            |f: &'_ Program| (f.forms.clone(), f.views.clone(), f.sums.clone(), f.scale.clone());
        let is_same = |other: &InvariantProgram| {
            self.space == other.space && parts(&self.program) == parts(&other.program)
        };
        Ok(other.downcast().map(is_same))
    }
}

/// A place that is counted from 1.
fn place(value: &Value, count: usize) -> Result<u32> {
    let place: usize = value.to()?;
    ensure!((1..=count).contains(&place), "expected a number from 1 to {count}, found {place}");
    Ok(place as u32 - 1)
}

fn read_forms(rows: &[Value], ring: &PolynomialRing) -> Result<SparseMatrix<Elem>> {
    let (field, columns) = (ring.polys.base(), ring.polys.variables());
    let mut matrix = SparseMatrix::zero(0, columns);
    for row in rows {
        let (pairs, []) = row.to::<&[Value]>()?.as_chunks() else {
            bail!("a linear form is a list of variables, each with its coefficient")
        };
        let terms = pairs.iter().map(|[j, c]| Ok((place(j, columns)?, c.coerced_into(field)?)));
        matrix.rows.push(sparse_sum(field, terms.collect::<Result<_>>()?));
    }
    Ok(matrix)
}

fn read_sum(value: &Value) -> Result<Sum> {
    let entries: Vec<Value> = value.to()?;
    let (triples, []) = entries.as_chunks() else {
        bail!("a step is a sequence of triples: two registers and a coefficient")
    };
    triples
        .iter()
        .map(|[i, j, c]| Ok((place(i, u32::MAX as usize)?, place(j, u32::MAX as usize)?, c.to()?)))
        .collect()
}

/// The values of `at` at a point. Real coordinates are taken exactly, so the only rounding is the last.
fn values_at(
    f: &InvariantProgram,
    x: &Value,
    at: impl Fn(&AnyRing, &[Elem]) -> Result<Vec<Elem>>,
) -> Result<Value> {
    if let Value::Sequence(sequence) = x
        && let Parent::Reals(precision) = *sequence.universe()
    {
        let (q, x) = (AnyRing::rationals(), x.to::<Vec<Real>>()?);
        let values =
            at(&q, &x.iter().map(|x| Elem::Rational(x.to_rational())).collect::<Vec<_>>())?;
        let rounded = |y| {
            Ok(Value::real(Real::of_rational(
                &q.to_rational(y).expect("it is rational"),
                precision,
            )?))
        };
        return Value::sequence(values.iter().map(rounded).collect::<Result<Vec<Value>>>()?);
    }
    let (ring, x) = point(f, x)?;
    Ok(Value::elements(&ring, at(&ring, &x)?))
}

/// The ring of a point, and its coordinates. Integers count as rationals, as they do for a polynomial.
fn point(f: &InvariantProgram, value: &Value) -> Result<(AnyRing, Vec<Elem>)> {
    let (ring, entries) = match value {
        Value::Vector(vector) => (vector.ring.clone(), vector.entries.clone()),
        _ => {
            let sequence: &Sequence = value.to()?;
            let Some(ring) = sequence.universe().as_ring() else {
                bail!("expected a point, whose coordinates are ring elements or real numbers")
            };
            let entries =
                sequence.items().iter().map(|x| x.coerced_into(&ring)).collect::<Result<_>>()?;
            (ring, entries)
        }
    };
    let larger = ring
        .common(f.program.polys.base())
        .filter(|_| ring.characteristic().is_zero())
        .unwrap_or(ring.clone());
    let entries =
        entries.iter().map(|x| larger.coerce(&ring, x).expect("the ring is larger")).collect();
    Ok((larger, entries))
}

builtins! { cx;
    /// A program from its steps, as %m writes it. The first registers are the linear forms, each a list
    /// of variables with their coefficients. Each step adds a register: a sum of c*r_i*r_j, written i, j,
    /// c, .... The value is Scale times the last register, summed over the images of the point under
    /// the Views if there are any. It prints as Formula, and Terms estimates its length.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert Expand(InvariantProgram(P, [* [* 1, 1 *], [* 2, 1 *] *], [* [1, 2, 3] *])) eq 3*x*y;"]
    fn InvariantProgram {
        (P: PolynomialRing, forms: &[Value], steps: &[Value]; Scale: Option<Value> = None, Views: &[Value] = &[], Formula: &str = "a program", Terms: f64 = 1.0) => {
            ensure!(P.polys.base().is_field() && P.polys.characteristic().is_zero() && !P.polys.is_laurent(), "expected polynomials over a field of characteristic 0");
            let views = Views.iter().map(|view| read_forms(view.to()?, &P)).collect::<Result<Vec<_>>>()?;
            ensure!(views.iter().all(|view| view.rows.len() == view.columns), "a view has one linear form for each variable");
            let sums = steps.iter().map(read_sum).collect::<Result<_>>().blame(2)?;
            let mut program = Program::new(P.polys, (views, read_forms(forms, &P).blame(1)?), sums, Formula.into(), Terms).blame(2)?;
            if let Some(scale) = Scale {
                program.scale = scale.coerced_into(P.polys.base())?;
            }
            InvariantProgram { space: P.ring.clone(), program: Arc::new(program) }
        };
    }

    /// The degree of a program.
    #[example = "R := InvariantRing(ReductiveGroup(\"SO3\")); assert Degree(FundamentalInvariants(R : Expand := false)[1]) eq 2;"]
    fn Degree | TotalDegree {
        (f: &InvariantProgram) => f.program.degree;
    }

    /// The exact value of a program at a sequence or a vector, over any ring that holds its constants.
    /// At real numbers, it is that value rounded.
    #[example = "f := FundamentalInvariants(InvariantRing(ReductiveGroup(\"SO3\")) : Expand := false)[1]; assert Evaluate(f, [GF(7) | 1, 2, 3]) eq 0;"]
    fn Evaluate {
        (f: &InvariantProgram, x: &Value) => values_at(f, x, |ring, x| Ok(vec![f.program.evaluate(ring, x)?])).blame(1)?.to::<Vec<Value>>()?.remove(0);
    }

    /// The partial derivatives of a program at a point. They cost a few evaluations in all.
    #[example = "f := FundamentalInvariants(InvariantRing(ReductiveGroup(\"SO3\")) : Expand := false)[1]; assert Gradient(f, [1, 2, 3]) eq [2, 4, 6];"]
    fn Gradient {
        (f: &InvariantProgram, x: &Value) => values_at(f, x, |ring, x| Ok(f.program.gradient(ring, x)?)).blame(1)?;
    }

    /// A program as a polynomial. One with too many terms is refused at once.
    #[example = "R := InvariantRing(ReductiveGroup(\"SO2\")); P<x,y> := PolynomialRing(R); assert Expand(FundamentalInvariants(R : Expand := false)[1]) eq x^2 + y^2;"]
    fn Expand {
        (f: &InvariantProgram) => Value::element(&f.space, Elem::Poly(f.program.expand(&cx.control).blame(0)?.clone()));
    }
}
