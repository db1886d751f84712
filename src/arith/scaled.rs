//! Rational numbers as integers over one denominator, so that sums of products need no gcds.

use super::{Integer, Rational};

/// A ring's identification with Z or Q.
pub struct Numbers<E> {
    /// The numerator and the denominator.
    pub parts: fn(&E) -> (&Integer, &Integer),
    /// Over Z, for integers only.
    pub from_rational: fn(Rational) -> E,
}

pub struct Scaled {
    pub numerators: Vec<Integer>,
    pub denominator: Integer,
}

impl<E> Numbers<E> {
    pub fn scale(&self, all: &[E]) -> Scaled {
        let mut denominator = Integer::ONE;
        for (_, d) in all.iter().map(self.parts) {
            if !d.is_one() && *d != denominator {
                denominator = denominator.lcm(d);
            }
        }
        let scale = |(n, d): (&Integer, &Integer)| {
            if *d == denominator { n.clone() } else { n * (&denominator / d) }
        };
        Scaled { numerators: all.iter().map(self.parts).map(scale).collect(), denominator }
    }

    pub fn fraction(&self, numerator: Integer, denominator: &Integer) -> E {
        (self.from_rational)(match denominator.is_one() || numerator.is_zero() {
            true => numerator.into(),
            false => Rational::new(numerator, denominator.clone()),
        })
    }
}

impl Scaled {
    /// The size of the largest numerator.
    pub fn bits(&self) -> u64 {
        self.numerators.iter().map(Integer::bits).max().unwrap_or(0)
    }
}
