//! Names of generators, and the text of rings and their elements.

use std::fmt;

use itertools::Itertools;

use super::{AnyRing, Elem, ExtensionKind, RingKind};
use crate::arith::Ring;
use crate::poly::{AnyPoly, Exponent};

/// Whether the text has a sum outside all parentheses.
fn is_sum(text: &str) -> bool {
    let mut depth = 0;
    text.bytes().any(|byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth == 0 && byte == b' '
    })
}

fn power_product(names: &[String], m: &[Exponent]) -> String {
    let powers = names.iter().zip(m).filter(|(_, e)| **e != 0);
    powers.map(|(name, e)| if *e == 1 { name.clone() } else { format!("{name}^{e}") }).join("*")
}

/// Joins terms, given as the texts of a monomial (empty for 1) and of its coefficient.
fn join_terms(terms: impl Iterator<Item = (String, String)>) -> String {
    let mut text = String::new();
    for (monomial, coefficient) in terms {
        let alone = text.is_empty() && monomial.is_empty();
        let coefficient =
            if is_sum(&coefficient) && !alone { format!("({coefficient})") } else { coefficient };
        let magnitude = coefficient.strip_prefix('-');
        text += match (text.is_empty(), magnitude.is_some()) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        let magnitude = magnitude.unwrap_or(&coefficient);
        if monomial.is_empty() {
            text += magnitude;
        } else if magnitude != "1" {
            text += magnitude;
            text.push('*');
        }
        text += &monomial;
    }
    if text.is_empty() { "0".into() } else { text }
}

impl AnyRing {
    /// Names the first generators.
    pub fn set_names(&self, names: Vec<String>) {
        match self.kind() {
            RingKind::Fractions(_, ring) => ring.set_names(names),
            _ => *self.0.names.lock() = names,
        }
    }

    /// One name for each generator.
    pub fn names(&self) -> Vec<String> {
        let mut names = self.0.names.lock().clone();
        match self.kind() {
            RingKind::Fractions(_, ring) => return ring.names(),
            RingKind::Extension(_, ExtensionKind::Cyclotomic(n)) => names.push(format!("zeta_{n}")),
            _ => {}
        }
        names.extend((names.len()..self.generator_count()).map(|i| format!("$.{}", i + 1)));
        names.truncate(self.generator_count());
        names
    }

    /// An algebraic extension takes the name of the first variable that holds it.
    pub fn take_name(&self, variable: &str) {
        if matches!(self.kind(), RingKind::Galois(_) | RingKind::Extension(..)) {
            self.0.holder.get_or_init(|| variable.into());
        }
    }

    /// The names in the text of an element, where an unnamed root is `K.1` if `K` holds the field.
    pub fn printed_names(&self) -> Vec<String> {
        match (self.names(), self.0.holder.get()) {
            (names, Some(holder)) if names == ["$.1"] => vec![format!("{holder}.1")],
            (names, _) => names,
        }
    }

    pub fn format(&self, a: &Elem) -> String {
        match (self.kind(), a) {
            (RingKind::Galois(field), Elem::Word(w)) => match field.residue(*w) {
                Some(residue) => residue.to_string(),
                None => power_product(&self.printed_names(), &[*w as Exponent - 1]),
            },
            (_, Elem::Word(w)) => w.to_string(),
            (_, Elem::Integer(n)) => n.to_string(),
            (_, Elem::Rational(q)) => q.to_string(),
            (_, Elem::Dense(coefficients)) => {
                join_terms(self.dense_terms(&coefficients.get()).rev())
            }
            (_, Elem::Poly(f)) => self.format_poly(f),
            (_, Elem::Fraction(a)) => {
                let [top, bottom] = [&a.numerator, &a.denominator].map(|f| self.format_poly(f));
                if bottom == "1" {
                    return top;
                }
                let top = if is_sum(&top) { format!("({top})") } else { top };
                let is_compound = bottom.contains([' ', '*', '/']);
                if is_compound { format!("{top}/({bottom})") } else { format!("{top}/{bottom}") }
            }
            (_, Elem::Series(series)) => {
                let error = series.precision.map(|n| match n {
                    0 => ("O(1)".to_owned(), "1".to_owned()),
                    _ => (
                        format!("O({})", power_product(&self.names(), &[n as Exponent])),
                        "1".into(),
                    ),
                });
                join_terms(self.dense_terms(&series.coefficients).chain(error))
            }
        }
    }

    /// The text of a polynomial of [`Self::polys`], in this ring's names.
    pub fn format_poly(&self, f: &AnyPoly) -> String {
        let (names, base) = (self.names(), self.base().unwrap_or_else(|| self.clone()));
        join_terms(f.terms().map(|(m, c)| (power_product(&names, m), base.format(c))))
    }

    fn dense_terms(
        &self,
        coefficients: &[Elem],
    ) -> impl DoubleEndedIterator<Item = (String, String)> {
        let (names, base) = (self.printed_names(), self.base().unwrap_or_else(|| self.clone()));
        let zero = base.zero();
        let terms = coefficients.iter().enumerate().filter(move |(_, c)| **c != zero);
        terms.map(move |(e, c)| (power_product(&names, &[e as Exponent]), base.format(c)))
    }

    /// A description in one line, for use inside a sentence.
    pub fn brief(&self) -> String {
        match self.size() {
            Some(size) if self.to_string().starts_with("Finite") => format!("GF({size})"),
            Some(size) => format!("IntegerRing({size})"),
            None => self.to_string().lines().next().unwrap_or_default().to_owned(),
        }
    }
}

impl fmt::Display for AnyRing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (names, rank) = (self.names().join(", "), self.generator_count());
        let base = self.base().map(|base| base.brief()).unwrap_or_default();
        let p = self.characteristic();
        match self.kind() {
            RingKind::Integers => write!(f, "Integer Ring"),
            RingKind::Rationals => write!(f, "Rational Field"),
            RingKind::Prime(_) | RingKind::Residues(_, true) => {
                write!(f, "Finite field of size {p}")
            }
            RingKind::Residues(..) => write!(f, "Residue class ring of integers modulo {p}"),
            RingKind::Galois(field) => write!(f, "Finite field of size {p}^{}", field.degree()),
            RingKind::Extension(field, ExtensionKind::Cyclotomic(n)) => {
                write!(f, "Cyclotomic Field of order {n} and degree {}", field.degree())
            }
            RingKind::Extension(field, kind) => {
                if let Some(size) = self.size() {
                    let degree = crate::arith::primes::prime_power(&size).map_or(1, |(_, k)| k);
                    return write!(f, "Finite field of size {p}^{degree}");
                }
                let title = match kind {
                    ExtensionKind::Quadratic(_) => "Quadratic Field",
                    _ if self.is_number_field() => "Number Field",
                    _ => "Algebraic extension",
                };
                let modulus = join_terms(self.dense_terms(field.modulus()).rev());
                write!(f, "{title} with defining polynomial {modulus} over the {base}")
            }
            RingKind::Polynomial(_, true) => {
                write!(f, "Univariate Polynomial Ring in {names} over {base}")
            }
            RingKind::Polynomial(polys, false) => {
                let is_graded = polys.weights().iter().any(|&w| w != 1);
                let title = match (polys.is_laurent(), is_graded) {
                    (true, _) => "Laurent polynomial ring",
                    (_, true) => "Graded Polynomial ring",
                    _ => "Polynomial ring",
                };
                let order = polys.order().describe();
                write!(
                    f,
                    "{title} of rank {rank} over {base}\nOrder: {order}\nVariables: {names}"
                )?;
                if is_graded {
                    write!(f, "\nVariable weights: {:?}", polys.weights())?;
                }
                Ok(())
            }
            RingKind::Quotient(ring, _) => {
                let order = ring.polys().order().describe();
                let relations =
                    ring.relations().iter().map(|r| self.format_poly(r)).join(",\n    ");
                writeln!(f, "Affine Algebra of rank {rank} over {base}\nOrder: {order}")?;
                write!(f, "Variables: {names}\nQuotient relations:\n[\n    {relations}\n]")
            }
            RingKind::Fractions(..) if self.is_univariate() => {
                write!(f, "Univariate rational function field over {base}\nVariables: {names}")
            }
            RingKind::Fractions(..) => write!(
                f,
                "Multivariate rational function field of rank {rank} over {base}\nVariables: {names}"
            ),
            RingKind::Series(ring) => {
                write!(f, "Power series ring in {names} over {base}")?;
                ring.cap().map_or(Ok(()), |cap| write!(f, " with fixed absolute precision {cap}"))
            }
        }
    }
}

impl fmt::Debug for AnyRing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.brief())
    }
}
