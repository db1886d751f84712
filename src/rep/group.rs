//! A product of named groups and finite ones, over a field.

use std::fmt;
use std::sync::Arc;

use itertools::Itertools;

use super::factor::MAX_RANK;
use super::{Factor, Kind};
use crate::arith::{Integer, Ring};
use crate::control::{Error, Result};
use crate::group::MatrixGroup;
use crate::group::root_datum::{RootDatum, Weight};
use crate::poly::AnyRing;

#[derive(Clone)]
pub struct ReductiveGroup(Arc<Data>);

struct Data {
    field: AnyRing,
    factors: Vec<Factor>,
    datum: RootDatum,
}

impl PartialEq for ReductiveGroup {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || self.field() == other.field() && self.factors() == other.factors()
    }
}

impl fmt::Display for ReductiveGroup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.factors().iter().map(|factor| &factor.name).join(" x "))
    }
}

impl ReductiveGroup {
    /// The matrices of a finite factor are taken into the field.
    pub fn new(field: &AnyRing, mut factors: Vec<Factor>) -> Result<Self> {
        if !field.is_field() {
            return Err(Error::invalid(format!("expected a field, found {}", field.brief())));
        }
        let (mut datum, p) = (RootDatum::default(), field.characteristic());
        for factor in &mut factors {
            datum.append(factor.datum());
            match &mut factor.kind {
                Kind::Finite(group) => *group = group.over(field)?,
                Kind::SimplyConnected(_) if !p.is_zero() => {
                    let name = &factor.name;
                    return Err(Error::unsupported(format!("{name} in positive characteristic")));
                }
                Kind::Orthogonal(..) if p == Integer::from(2) => {
                    return Err(Error::unsupported("an orthogonal group in characteristic 2"));
                }
                _ => {}
            }
        }
        if datum.rank.max(factors.len()) > MAX_RANK {
            return Err(Error::limit(format!("the rank is above the limit of {MAX_RANK}")));
        }
        Ok(ReductiveGroup(Arc::new(Data { field: field.clone(), factors, datum })))
    }

    /// The names of the factors are joined by `x`.
    pub fn named(name: &str, field: &AnyRing) -> Result<Self> {
        let mut factors = Vec::new();
        for part in name.split(['x', '\u{d7}']).take(MAX_RANK + 1) {
            // "SL(3)" is read as "SL3", but "A1(5)" names a finite group and stays an error.
            let part = part.trim();
            let bracketed = part.strip_suffix(')').and_then(|rest| rest.split_once('('));
            factors.extend(Factor::parse(&match bracketed {
                Some((letters, number)) if letters.chars().all(char::is_alphabetic) => {
                    format!("{letters}{number}")
                }
                _ => part.to_owned(),
            })?);
        }
        ReductiveGroup::new(field, factors)
    }

    /// Over the field of fractions of the ring of the matrices.
    pub fn finite(group: MatrixGroup) -> Result<Self> {
        let field = group.ring().fraction_field().unwrap_or_else(|| group.ring().clone());
        ReductiveGroup::new(&field, vec![Factor::finite(group)?])
    }

    /// Over a field that holds those of all.
    pub fn product(groups: &[ReductiveGroup]) -> Result<Self> {
        let mut field = groups.first().map_or_else(AnyRing::rationals, |g| g.field().clone());
        for group in groups {
            let is_alike = field.characteristic() == group.field().characteristic();
            field = field.common(group.field()).filter(|_| is_alike).ok_or_else(|| {
                let (a, b) = (field.brief(), group.field().brief());
                Error::invalid(format!(
                    "the factors lie over {a} and over {b}, which no field joins; name both over one field, or give permutations"
                ))
            })?;
        }
        ReductiveGroup::new(&field, groups.iter().flat_map(|g| g.factors().to_vec()).collect())
    }

    pub fn field(&self) -> &AnyRing {
        &self.0.field
    }

    pub fn factors(&self) -> &[Factor] {
        &self.0.factors
    }

    /// That of the component of the identity.
    pub fn datum(&self) -> &RootDatum {
        &self.0.datum
    }

    pub fn dimension(&self) -> usize {
        self.datum().rank + 2 * self.datum().roots().len()
    }

    /// The part of a weight that belongs to each factor.
    pub(super) fn parts<'a, T>(&self, mut weight: &'a [T]) -> Vec<&'a [T]> {
        let part = |factor: &Factor| weight.split_off(..factor.datum().rank).expect("it fits");
        self.factors().iter().map(part).collect()
    }

    /// A weight as users write it: GL(n) has n integers in place of its labels and its charge.
    pub fn written(&self, weight: &[i32]) -> Weight {
        let mut written = Weight::new();
        for (factor, part) in self.factors().iter().zip(self.parts(weight)) {
            let Kind::General(n) = factor.kind else {
                written.extend(part);
                continue;
            };
            let above_last = (0..n).map(|i| part[i..n - 1].iter().sum::<i32>()).collect_vec();
            let last = (part[n - 1] - above_last.iter().sum::<i32>()) / n as i32;
            written.extend(above_last.iter().map(|entry| entry + last));
        }
        written
    }
}
