//! Molien and Hilbert series.

use super::finite::character;
use super::value::{InvariantRing, ambient_ring, linear_action};
use crate::builtins::groups::GroupValue;
use crate::builtins::prelude::*;
use crate::invariants::finite::{self};
use crate::invariants::graded::RationalSeries;
use crate::poly::{RingKind, SeriesRing};

pub fn as_fraction(series: &RationalSeries) -> Value {
    let field = AnyRing::integers().univariate().fraction_field().expect("Z[t] is a domain");
    let RingKind::Fractions(fractions, _) = field.kind() else { unreachable!("it was just made") };
    let [numerator, denominator] = [&series.numerator, &series.denominator].map(|f| {
        let coefficients: Vec<Elem> = f.iter().cloned().map(Elem::Integer).collect();
        fractions.polys().univariate(&coefficients, 0)
    });
    Value::element(&field, fractions.coprime_fraction(numerator, denominator).into())
}

/// The first `length` terms, as a power series over Z.
pub fn approximation(series: &RationalSeries, length: usize, cx: &Interp) -> Result<Value> {
    cx.control.reserve(length as f64 * 128.0, "the series")?;
    let coefficients = series.coefficients(length).into_iter().map(Elem::Integer).collect();
    let terms = SeriesRing::new(AnyRing::integers(), None).series(coefficients, Some(length));
    Ok(Value::element(&AnyRing::integers().power_series(None), terms.into()))
}

/// With `values`, of the semi-invariants. They may need a larger field than the matrices.
fn molien_series(
    group: &GroupValue,
    values: Option<&Sequence>,
    cx: &Interp,
) -> Result<RationalSeries> {
    let own = group.matrices()?.map(|group| group.ring().clone());
    let rings = own.into_iter().chain(values.and_then(|values| values.universe().as_ring()));
    let field = rings.reduce(|a, b| a.common(&b).unwrap_or(a)).filter(|ring| !ring.is_integers());
    let field = field.unwrap_or_else(AnyRing::rationals);
    ensure!(
        field.is_field(),
        "a Molien series over {}, which is no field, is not supported",
        field.brief()
    );
    let action = linear_action(group, &ambient_ring(&field, group.degree()))?;
    let character = values.map(|values| character(&action, values)).transpose().blame(1)?;
    Ok(finite::molien_series(&action, character.as_ref(), &cx.control)?)
}

builtins! { cx;
    /// The series of the dimensions of the invariants, as a reduced fraction, by Molien's formula
    /// over the conjugacy classes. For a matrix group, the characteristic must not divide the order.
    /// With values, the series of the semi-invariants of the character with these values on the generators.
    #[example = "M<t> := MolienSeries(Sym(2)); assert M eq 1/((1 - t)*(1 - t^2));"]
    fn MolienSeries {
        (G: &GroupValue) => as_fraction(&molien_series(G, None, cx).blame(0)?);
        (G: &GroupValue, values: &Sequence) => as_fraction(&molien_series(G, Some(values), cx).blame(0)?);
    }

    /// The first n terms of the Molien series.
    #[example = "assert Coefficient(MolienSeriesApproximation(Sym(3), 7), 6) eq 7;"]
    fn MolienSeriesApproximation {
        (G: &GroupValue, n: usize) => approximation(&molien_series(G, None, cx).blame(0)?, n, cx)?;
    }

    /// The series of the dimensions of a graded invariant ring, as a reduced fraction. For a finite
    /// linear group it counts by total degree, whatever weights the polynomial ring has.
    #[example = "H<t> := HilbertSeries(InvariantRing(Sym(2), GF(2))); assert H eq 1/((1 - t)*(1 - t^2));"]
    fn HilbertSeries {
        (R: &InvariantRing) => as_fraction(&R.engine.hilbert_series(&cx.control).blame(0)?);
    }

    /// The first n terms of the Hilbert series of an invariant ring.
    #[example = "assert Coefficient(HilbertSeriesApproximation(InvariantRing(Sym(3), GF(2)), 7), 6) eq 7;"]
    fn HilbertSeriesApproximation {
        (R: &InvariantRing, n: usize) => approximation(&R.engine.hilbert_series(&cx.control).blame(0)?, n, cx)?;
    }
}
