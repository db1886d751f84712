//! Molien and Hilbert series.

use super::covariants::CovariantModule;
use super::finite::character;
use super::rings::limit;
use super::value::{InvariantRing, Origin, ambient_ring, linear_action};
use crate::builtins::algebra::hilbert_form::{Degrees, HilbertForm, hilbert_fraction};
use crate::builtins::algebra::rings::in_t;
use crate::builtins::groups::GroupValue;
use crate::builtins::modules::{Character, counting_ring};
use crate::builtins::prelude::*;
use crate::control::Control;
use crate::invariants::finite;
use crate::invariants::graded::RationalSeries;
use crate::poly::{AnyPoly, RingKind, SeriesRing};

pub fn as_fraction(series: &RationalSeries) -> Value {
    printed_over(series, Degrees::Free)
}

/// The series of a ring is printed over the degrees of its parameters, if those are known.
pub fn fraction_of_ring(ring: &InvariantRing, series: &RationalSeries) -> Value {
    printed_over(series, ring.engine.parameter_degrees().map_or(Degrees::Free, Degrees::Known))
}

fn printed_over(series: &RationalSeries, degrees: Degrees) -> Value {
    hilbert_fraction(degrees, |fractions| {
        let [numerator, denominator] = [&series.numerator, &series.denominator].map(|f| {
            let coefficients: Vec<Elem> = f.iter().cloned().map(Elem::Integer).collect();
            fractions.polys().univariate(&coefficients, 0)
        });
        fractions.coprime_fraction(numerator, denominator)
    })
}

/// The first `length` terms, as a power series over Z.
pub fn approximation(series: &RationalSeries, length: usize, cx: &Interp) -> Result<Value> {
    cx.control.reserve(length as f64 * 128.0, "the series")?;
    Ok(as_power_series(series.coefficients(length)))
}

fn as_power_series(coefficients: Vec<Integer>) -> Value {
    let (length, coefficients) =
        (coefficients.len(), coefficients.into_iter().map(Elem::Integer).collect());
    let terms = SeriesRing::new(AnyRing::integers(), None).series(coefficients, Some(length));
    Value::element(&in_t(AnyRing::integers().power_series(None)), terms.into())
}

/// A fraction over Z in t1, t2, ..., or its numerator if it is cut off at a degree.
fn multigraded([numerator, denominator]: [AnyPoly; 2], is_truncated: bool) -> Value {
    let ring = counting_ring('t', numerator.variables(), false);
    if is_truncated {
        return Value::polynomial(&ring, numerator);
    }
    let field = ring.fraction_field().expect("it is a domain");
    let RingKind::Fractions(fractions, _) = field.kind() else { unreachable!("it was just made") };
    Value::element(&field, fractions.coprime_fraction(numerator, denominator).into())
}

fn series_by_summands(
    ring: &InvariantRing,
    covariants: Option<&CovariantModule>,
    max_degree: Option<u64>,
    control: &Control,
) -> Result<[AnyPoly; 2]> {
    Ok(match (&ring.origin, covariants) {
        (Origin::Group(_), _) => {
            let own = ring.acting_module(control)?;
            let kind = covariants.and_then(|module| module.kind.downcast());
            let kind = kind.map(|kind| own.operand(kind)).transpose()?;
            finite::multigraded_molien_series(
                (&own.module, kind),
                &ring.field(),
                max_degree,
                control,
            )?
        }
        (_, Some(module)) => module.engine.multigraded_series(max_degree, control)?,
        (_, None) => ring.engine.multigraded_series(max_degree, control)?,
    })
}

fn form_of_ring(ring: &InvariantRing, cx: &Interp) -> Result<HilbertForm> {
    HilbertForm::new(
        &ring.engine.hilbert_series(&cx.control)?,
        ring.engine.denominator_degrees(&cx.control)?,
    )
}

/// A module is written over the denominator of its ring.
fn form_of_module(module: &CovariantModule, cx: &Interp) -> Result<HilbertForm> {
    let series = module.engine.series(&cx.control)?;
    let mut degrees = module.ring.engine.denominator_degrees(&cx.control)?;
    if series.numerator_over(&degrees).is_none() {
        degrees = series.printed_degrees(false, &cx.control)?;
    }
    HilbertForm::new(&series, degrees)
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
    /// For characters, the multiplicities of psi, or of the trivial one, in the symmetric powers of chi.
    #[example = "M<t> := MolienSeries(Sym(2)); assert M eq 1/((1 - t)*(1 - t^2));"]
    fn MolienSeries {
        (G: &GroupValue) => as_fraction(&molien_series(G, None, cx).blame(0)?);
        (G: &GroupValue, values: &Sequence) => as_fraction(&molien_series(G, Some(values), cx).blame(0)?);
        (chi: &Character) => as_fraction(&finite::molien_series_of_characters(&chi.function, &chi.function.owner.integral(|_| 1), &cx.control).blame(0)?);
        (chi: &Character, psi: &Character) => as_fraction(&finite::molien_series_of_characters(&chi.function, chi.operand(psi).blame(1)?, &cx.control)?);
    }

    /// The first n terms of the Molien series.
    #[example = "assert Coefficient(MolienSeriesApproximation(Sym(3), 7), 6) eq 7;"]
    fn MolienSeriesApproximation {
        (G: &GroupValue, n: usize) => approximation(&molien_series(G, None, cx).blame(0)?, n, cx)?;
    }

    /// The series of the dimensions of a graded invariant ring, as a reduced fraction. For a finite
    /// linear group it counts by total degree, whatever weights the polynomial ring has. For a
    /// reductive group with known weights it needs no generators, and is proved. Also for covariants.
    #[example = "H<t> := HilbertSeries(InvariantRing(Sym(2), GF(2))); assert H eq 1/((1 - t)*(1 - t^2));"]
    fn HilbertSeries {
        (R: &InvariantRing) => fraction_of_ring(R, &R.engine.hilbert_series(&cx.control).blame(0)?);
        (C: &CovariantModule) => as_fraction(&C.engine.series(&cx.control).blame(0)?);
    }

    /// The first n terms of the Hilbert series of an invariant ring, or of a module of covariants.
    #[example = "assert Coefficient(HilbertSeriesApproximation(InvariantRing(Sym(3), GF(2)), 7), 6) eq 7;"]
    fn HilbertSeriesApproximation {
        (R: &InvariantRing, n: usize) => as_power_series(R.engine.first_dimensions(n, &cx.control).blame(0)?);
        (C: &CovariantModule, n: usize) => as_power_series(C.engine.first_dimensions(&C.ring.engine, n, &cx.control).blame(0)?);
    }

    /// The Hilbert series with one variable for each summand of the module: a fraction, or with
    /// MaxDegree the polynomial of its terms up to that total degree. The group is reductive or finite, in
    /// characteristic 0.
    #[example = "V := StandardModule(ReductiveGroup(\"SL2\")); H<a,b> := MultigradedHilbertSeries(InvariantRing(DirectSum(V, V))); assert H eq 1/(1 - a*b);"]
    fn MultigradedHilbertSeries {
        (R: &InvariantRing; MaxDegree: u64 = 0) => multigraded(series_by_summands(R, None, limit(MaxDegree), &cx.control).blame(0)?, MaxDegree > 0);
        (C: &CovariantModule; MaxDegree: u64 = 0) => multigraded(series_by_summands(&C.ring, Some(C), limit(MaxDegree), &cx.control).blame(0)?, MaxDegree > 0);
    }

    /// The Hilbert series, or a given series H, times the HilbertDenominator. Ask for the two together,
    /// since the form of a ring changes once its primary invariants are known.
    #[example = "N<t> := HilbertNumerator(InvariantRing(Alt(3), Rationals())); assert N eq 1 + t^3;"]
    fn HilbertNumerator {
        (R: &InvariantRing) => form_of_ring(R, cx).blame(0)?.numerator();
        (C: &CovariantModule) => form_of_module(C, cx).blame(0)?.numerator();
        (H: Element) => HilbertForm::of_fraction(&H, &cx.control).blame(0)?.numerator();
    }

    /// A product of factors 1 - t^d over which papers print the Hilbert series, or a given series H, and the d. They are the
    /// degrees of the primary invariants if those are known. Otherwise they have the least sum that
    /// leaves no negative coefficient above, if a short search finds one; no system of parameters need
    /// have these degrees.
    #[example = "_, d := HilbertDenominator(InvariantRing(SymmetricPower(StandardModule(ReductiveGroup(\"SL2\")), 6))); assert d eq [2, 4, 6, 10];"]
    fn HilbertDenominator {
        (R: &InvariantRing) => form_of_ring(R, cx).blame(0)?.denominator();
        (C: &CovariantModule) => form_of_module(C, cx).blame(0)?.denominator();
        (H: Element) => HilbertForm::of_fraction(&H, &cx.control).blame(0)?.denominator();
    }
}
