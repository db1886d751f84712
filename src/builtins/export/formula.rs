//! A ring element as a formula, in the notation of a target.

use crate::builtins::algebra::hilbert_form::HilbertForm;
use crate::builtins::prelude::*;
use crate::poly::{AnyPoly, Exponent};

/// The largest total degree that Singular's rings take by default. Sage builds on them.
pub const MAX_PACKED_DEGREE: i64 = (1 << 15) - 1;

pub trait Notation {
    const TIMES: &str = "*";
    const PARENTHESES: [&str; 2] = ["(", ")"];
    /// Without them, a Laurent polynomial is written as one fraction.
    const HAS_NEGATIVE_POWERS: bool = true;

    fn names(&self, ring: &AnyRing) -> Vec<String>;

    /// A number that is not negative, from its digits.
    fn number(&self, numerator: &str, denominator: Option<&str>) -> Result<String> {
        Ok(denominator.map_or(numerator.into(), |denominator| format!("{numerator}/{denominator}")))
    }

    /// Sees each monomial before it is written, so that a target can make room for it or refuse it.
    fn admit(&self, _ring: &AnyRing, _monomial: &[Exponent]) -> Result<()> {
        Ok(())
    }

    fn power(&self, name: &str, exponent: Exponent) -> String {
        if exponent < 0 { format!("{name}^({exponent})") } else { format!("{name}^{exponent}") }
    }

    fn fraction(&self, ring: &AnyRing, top: &str, bottom: &str) -> String;

    /// The error term of a series.
    fn order_term(&self, _power: &str) -> Result<String> {
        bail!("this format has no power series")
    }

    /// Each term has its sign, if that is negative.
    fn sum(&self, terms: &[String]) -> String {
        plain_sum(terms)
    }
}

/// The language's own notation.
pub struct Plain;

impl Notation for Plain {
    fn names(&self, ring: &AnyRing) -> Vec<String> {
        ring.names()
    }

    fn fraction(&self, _: &AnyRing, top: &str, bottom: &str) -> String {
        format!("({top})/({bottom})")
    }
}

/// The numerator by rising powers, and the powers of the factors 1 - t^d.
pub fn hilbert_parts(
    notation: &impl Notation,
    form: &HilbertForm,
) -> Result<(String, Vec<String>)> {
    let power = |base: &str, e: u64| {
        if e == 1 { base.to_owned() } else { notation.power(base, e as Exponent) }
    };
    let t = notation.names(&form.ring).remove(0);
    let factor = |(count, d): (usize, u64)| power(&format!("(1 - {})", power(&t, d)), count as u64);
    let numerator = notation.sum(&dense(notation, &form.ring, &form.numerator)?);
    Ok((numerator, form.factors().into_iter().map(factor).collect()))
}

pub fn plain_sum(terms: &[String]) -> String {
    let mut text = terms.first().cloned().unwrap_or_else(|| "0".into());
    for term in terms.iter().skip(1) {
        text.extend(term.strip_prefix('-').map_or([" + ", term], |size| [" - ", size]));
    }
    text
}

pub fn formula(notation: &impl Notation, ring: &AnyRing, a: &Elem) -> Result<String> {
    Ok(notation.sum(&terms(notation, ring, a)?))
}

/// The polynomial that defines an extension field, at its generator.
pub fn modulus(notation: &impl Notation, field: &AnyRing) -> Result<String> {
    let mut terms = dense(notation, field, &field.defining_polynomial().unwrap_or_default())?;
    terms.reverse();
    Ok(notation.sum(&terms))
}

pub fn polynomial(notation: &impl Notation, ring: &AnyRing, f: &AnyPoly) -> Result<String> {
    Ok(notation.sum(&sparse(notation, ring, f.terms())?))
}

fn terms<N: Notation>(notation: &N, ring: &AnyRing, a: &Elem) -> Result<Vec<String>> {
    Ok(match a {
        _ if ring.base().is_none() => {
            let text = ring.format(a);
            let (sign, size) = text.strip_prefix('-').map_or(("", &*text), |size| ("-", size));
            let (top, bottom) = size.split_once('/').map_or((size, None), |(a, b)| (a, Some(b)));
            vec![format!("{sign}{}", notation.number(top, bottom)?)]
        }
        Elem::Poly(f) if !N::HAS_NEGATIVE_POWERS && f.has_negative_exponent() => {
            vec![over_monomial(notation, ring, f)?]
        }
        Elem::Poly(f) => sparse(notation, ring, f.terms())?,
        Elem::Fraction(q) if ring.polys().is_some_and(|polys| polys.is_one(&q.denominator)) => {
            sparse(notation, ring, q.numerator.terms())?
        }
        Elem::Fraction(q) => {
            let [top, bottom] =
                [&q.numerator, &q.denominator].map(|f| polynomial(notation, ring, f));
            vec![notation.fraction(ring, &top?, &bottom?)]
        }
        Elem::Series(series) => {
            let mut terms = dense(notation, ring, &series.coefficients)?;
            if let Some(precision) = series.precision {
                let power = notation.power(&notation.names(ring)[0], precision as Exponent);
                terms.push(notation.order_term(&power)?);
            }
            terms
        }
        _ => dense(notation, ring, &ring.coordinates(a))?.into_iter().rev().collect(),
    })
}

/// A Laurent polynomial as a polynomial divided by a monomial.
fn over_monomial(notation: &impl Notation, ring: &AnyRing, f: &AnyPoly) -> Result<String> {
    let polys = ring.polys().expect("a polynomial lies in a ring of them");
    let shift: Vec<Exponent> = f.exponent_bounds().0.iter().map(|&least| -least.min(0)).collect();
    let bottom = polys.monomial(&shift);
    let top = polynomial(notation, ring, &polys.mul(f, &bottom))?;
    Ok(notation.fraction(ring, &top, &polynomial(notation, ring, &bottom)?))
}

fn dense(notation: &impl Notation, ring: &AnyRing, coefficients: &[Elem]) -> Result<Vec<String>> {
    let exponents: Vec<_> = (0..coefficients.len()).map(|e| [e as Exponent]).collect();
    sparse(notation, ring, exponents.iter().map(|e| &e[..]).zip(coefficients))
}

fn sparse<'a, N: Notation>(
    notation: &N,
    ring: &AnyRing,
    given: impl Iterator<Item = (&'a [Exponent], &'a Elem)>,
) -> Result<Vec<String>> {
    let (names, base) = (notation.names(ring), ring.base().unwrap_or_else(|| ring.clone()));
    let (one, mut written) = (notation.number("1", None)?, Vec::new());
    for (monomial, coefficient) in given.filter(|(_, c)| !base.is_zero(c)) {
        crate::control::poll();
        notation.admit(ring, monomial)?;
        let powers = names.iter().zip(monomial).filter(|(_, e)| **e != 0);
        let powers = powers.map(|(x, &e)| if e == 1 { x.clone() } else { notation.power(x, e) });
        let monomial = powers.collect::<Vec<_>>().join(N::TIMES);
        let [open, close] = N::PARENTHESES;
        match &terms(notation, &base, coefficient)?[..] {
            parts if monomial.is_empty() => written.extend_from_slice(parts),
            [c] if *c == one => written.push(monomial),
            [c] if c.strip_prefix('-') == Some(&one) => written.push(format!("-{monomial}")),
            [c] => written.push(format!("{c}{}{monomial}", N::TIMES)),
            parts => {
                written.push(format!("{open}{}{close}{}{monomial}", notation.sum(parts), N::TIMES))
            }
        }
    }
    Ok(written)
}
