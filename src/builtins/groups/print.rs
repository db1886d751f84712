//! The printed forms of groups: for people, and for `eval`.

use itertools::Itertools;

use super::value::{GroupValue, Kind};
use crate::arith::primes::factor;
use crate::builtins::prelude::*;
use crate::interp::{indent, ring_code};

/// The largest degree of a permutation group whose order is printed.
const MAX_DEGREE_WITH_ORDER: usize = 1000;

fn factored(order: &Integer) -> String {
    let power = |(p, k): (Integer, u32)| if k == 1 { p.to_string() } else { format!("{p}^{k}") };
    if order.is_one() { "1".into() } else { factor(order).into_iter().map(power).join(" * ") }
}

fn order_line(order: &Integer) -> String {
    let (plain, factored) = (order.to_string(), factored(order));
    if plain == factored {
        format!("Order = {plain}")
    } else {
        format!("Order = {plain} = {factored}")
    }
}

impl GroupValue {
    /// The heading, the order if it is known, and the generators.
    pub(super) fn description(&self) -> String {
        let generators = |separator| {
            let generators = self.generators().unwrap_or_else(|error| error.abort());
            generators.iter().map(|g| indent(&g.show())).join(separator)
        };
        let mut text = self.heading();
        match self.kind() {
            Kind::Permutations(group, is_symmetric) => {
                let order = group.known_order().filter(|_| self.degree() <= MAX_DEGREE_WITH_ORDER);
                text.extend(order.map(|order| format!("\n{}", order_line(order))));
                if !is_symmetric && !group.generators().is_empty() {
                    text += &format!("\n{}", generators("\n"));
                }
            }
            Kind::Matrices(group) => {
                text.extend(
                    group.known_order().map(|order| format!(" of order {}", factored(order))),
                );
                if !group.generators().is_empty() {
                    text += &format!("\nGenerators:\n{}", generators("\n\n"));
                }
            }
            Kind::Linear(..) => {}
        }
        text
    }

    pub(super) fn constructor(&self) -> Result<Option<String>> {
        let degree = self.degree();
        let generators = || -> Result<String> {
            let codes = self.generators()?.into_iter().map(|g| g.member.code());
            Ok(codes.collect::<Result<Vec<_>>>()?.join(", "))
        };
        Ok(Some(match (self.kind(), self.ring().map(ring_code)) {
            (Kind::Permutations(_, true), _) => format!("Sym({degree})"),
            (Kind::Permutations(..), _) => {
                format!("PermutationGroup<{degree} | {}>", generators()?)
            }
            (_, None) => return Ok(None),
            (Kind::Matrices(_), Some(ring)) => {
                format!("MatrixGroup<{degree}, {ring} | {}>", generators()?)
            }
            (Kind::Linear(group, _), Some(ring)) => {
                format!("{}L({degree}, {ring})", if group.is_special { "S" } else { "G" })
            }
        }))
    }
}
