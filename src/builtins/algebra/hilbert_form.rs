//! A series as papers print it: a numerator over a product of factors 1 - t^d.

use std::cell::RefCell;
use std::sync::{Arc, Weak};

use itertools::Itertools;

use super::rings::in_t;
use crate::builtins::prelude::*;
use crate::control::Control;
use crate::invariants::graded::RationalSeries;
use crate::poly::{AnyPoly, Fraction, RingKind};

/// The degrees in the denominator over which a series is printed.
#[derive(Clone)]
pub enum Degrees {
    /// The smallest that hold its poles.
    Small,
    /// If there are any, those of parameters over which it could be that of a free module.
    Free,
    Known(Vec<u64>),
}

thread_local! {
    /// The fractions that were made as Hilbert series. They are plain fractions to all but the
    /// typesetter.
    static SERIES: RefCell<Vec<(Weak<Fraction>, Degrees)>> = const { RefCell::new(Vec::new()) };
}

/// A fraction over Z in t, from the function that makes it of a field of such fractions.
pub fn hilbert_fraction(
    degrees: Degrees,
    make: impl FnOnce(&crate::poly::Fractions) -> Fraction,
) -> Value {
    let field = in_t(AnyRing::integers().univariate()).fraction_field().expect("Z[t] is a domain");
    let RingKind::Fractions(fractions, _) = field.kind() else { unreachable!("it was just made") };
    let fraction = Arc::new(make(fractions));
    SERIES.with_borrow_mut(|all| {
        if all.len() == all.capacity() {
            all.retain(|(old, _)| old.strong_count() > 0);
        }
        all.push((Arc::downgrade(&fraction), degrees));
    });
    Value::element(&field, Elem::Fraction(fraction))
}

fn mark_of(element: &Element) -> Option<Degrees> {
    let Elem::Fraction(fraction) = &element.value else { return None };
    SERIES.with_borrow(|all| {
        all.iter()
            .rfind(|(old, _)| old.as_ptr() == Arc::as_ptr(fraction))
            .map(|mark| mark.1.clone())
    })
}

#[derive(Clone)]
pub struct HilbertForm {
    /// The polynomials over Z in the variable of the series.
    pub ring: AnyRing,
    pub numerator: Vec<Elem>,
    pub degrees: Vec<u64>,
}

impl HilbertForm {
    pub fn new(series: &RationalSeries, degrees: Vec<u64>) -> Result<Self> {
        let Some(numerator) = series.numerator_over(&degrees) else {
            bail!("the series is no polynomial over the factors 1 - t^d for d in {degrees:?}")
        };
        let ring = in_t(AnyRing::integers().univariate());
        Ok(HilbertForm {
            ring,
            numerator: numerator.into_iter().map(Elem::Integer).collect(),
            degrees,
        })
    }

    /// That of any fraction which has one.
    pub fn of_fraction(element: &Element, control: &Control) -> Result<Self> {
        let (Elem::Fraction(fraction), Some(base), 1) =
            (&element.value, element.ring.base(), element.ring.generator_count())
        else {
            bail!(
                "expected a rational function in one variable, found an element of {}",
                element.ring.brief()
            )
        };
        ensure!(
            base.is_integers() || base == AnyRing::rationals(),
            "the coefficients of a Hilbert series must be rational"
        );
        let polys = element.ring.polys().expect("fractions have polynomials");
        let dense = |f: &AnyPoly| -> Result<Vec<Rational>> {
            control
                .reserve(f.degree_in(0).map_or(0.0, |d| d as f64 + 1.0) * 128.0, "the series")?;
            let rational = |c| base.to_rational(c).expect("it is rational");
            Ok(polys.to_dense(f, 0).iter().map(rational).collect())
        };
        let Some(series) = RationalSeries::of_rationals(
            &dense(&fraction.numerator)?,
            &dense(&fraction.denominator)?,
        ) else {
            bail!("this is no polynomial over Z divided by factors 1 - t^d")
        };
        let degrees = match mark_of(element) {
            Some(Degrees::Known(degrees)) => degrees,
            Some(Degrees::Small) => series.printed_degrees(false, control)?,
            Some(Degrees::Free) | None => series.printed_degrees(true, control)?,
        };
        let form = HilbertForm::new(&series, degrees)?;
        form.ring.set_names(element.ring.names());
        Ok(form)
    }

    /// That of a fraction which was made as a Hilbert series.
    pub fn of_series(element: &Element, control: &Control) -> Result<Option<Self>> {
        mark_of(element).map(|_| HilbertForm::of_fraction(element, control)).transpose()
    }

    pub fn numerator(&self) -> Value {
        let polys = self.ring.polys().expect("it has polynomials");
        Value::polynomial(&self.ring, polys.univariate(&self.numerator, 0))
    }

    pub fn denominator(&self) -> (Value, Vec<u64>) {
        let polys = self.ring.polys().expect("it has polynomials");
        let factor = |&d: &u64| polys.sub(&polys.one(), &polys.pow(&polys.variable(0), d));
        (
            Value::polynomial(&self.ring, polys.product(self.degrees.iter().map(factor))),
            self.degrees.clone(),
        )
    }

    /// Each d, with its multiplicity.
    pub fn factors(&self) -> Vec<(usize, u64)> {
        self.degrees.iter().copied().dedup_with_count().collect()
    }
}
