//! Monomials packed into machine words.
//!
//! Each exponent has a field whose top bit, the guard, is clear. So a product is a sum of words, a
//! set guard shows an overflow, and one subtraction compares all the fields of a word.

use std::collections::BTreeMap;

use crate::control::{Error, Result, abort, limits::MAX_EXPONENT};
use crate::poly::{Block, MonomialOrder, monomial::exponent_too_large};

/// The widest field: it holds exactly the exponents up to the limit.
const MAX_BITS: u32 = MAX_EXPONENT.ilog2() + 2;

/// Where the exponents lie. The blocks of the order follow one another, and in each the variable
/// that breaks ties first has the most significant field.
#[derive(Clone, Debug)]
pub struct Packing {
    bits: u32,
    words: usize,
    guards: u64,
    /// The lowest bit of every other field, and the shift of the last of those.
    pairs: (u64, u32),
    /// The word and the shift of each variable.
    places: Vec<(usize, u32)>,
    order: MonomialOrder,
    key: Vec<KeyPart>,
}

/// One word of the key by which monomials are sorted.
#[derive(Clone, Debug)]
enum KeyPart {
    Degree(Vec<Summand>),
    Fields { word: usize, mask: u64, reversed: bool },
}

/// The fields of one word that have the same weight.
#[derive(Clone, Debug)]
struct Summand {
    word: usize,
    mask: u64,
    weight: u64,
}

/// Where the exponent of one variable lies.
#[derive(Clone, Copy)]
pub struct Field {
    word: usize,
    shift: u32,
    mask: u64,
}

impl Field {
    #[inline]
    pub fn of(self, monomial: &[u64]) -> u64 {
        monomial[self.word] >> self.shift & self.mask
    }
}

impl Packing {
    /// The fewest words that hold exponents up to `largest`, with the widest fields that fit.
    pub fn new(order: &MonomialOrder, largest: i32) -> Self {
        let variables = order.variables();
        let needed = (largest.max(7).ilog2() + 2).min(MAX_BITS);
        let words = variables.div_ceil((64 / needed) as usize).max(1);
        let fields = variables.div_ceil(words).max(1);
        let bits = (64 / fields as u32).min(MAX_BITS);
        let guards = (1..=fields as u32).map(|field| 1 << (field * bits - 1)).sum();
        let place = |rank: usize| (rank / fields, (fields - 1 - rank % fields) as u32 * bits);

        let mut places = Vec::new();
        let mut key = Vec::new();
        let degree = |places: &[(usize, u32)], weights: &[u32]| {
            let mut masks = BTreeMap::<_, u64>::new();
            for (&(word, shift), &weight) in places.iter().zip(weights).filter(|(_, w)| **w > 0) {
                *masks.entry((word, weight.into())).or_default() |= ((1 << bits) - 1) << shift;
            }
            let summand = |((word, weight), mask)| Summand { word, mask, weight };
            KeyPart::Degree(masks.into_iter().map(summand).collect())
        };
        for block in order.blocks() {
            let start = places.len();
            places.extend((start..start + block.variables()).map(place));
            let reversed = matches!(block, Block::Grevlex(_));
            let mut parts = Vec::new();
            for run in places[start..].chunk_by(|a, b| a.0 == b.0) {
                let mask = run.iter().map(|(_, shift)| ((1 << bits) - 1) << shift).sum();
                parts.push(KeyPart::Fields { word: run[0].0, mask, reversed });
            }
            if let Block::Grevlex(weights) = block {
                places[start..].reverse();
                key.push(degree(&places[start..], weights));
            }
            key.extend(parts);
        }
        key.splice(..0, order.rows().iter().map(|row| degree(&places, row)));
        let even = (0..fields as u32).step_by(2).map(|field| field * bits);
        let pairs = (even.clone().map(|shift| 1 << shift).sum(), even.max().unwrap_or(0));
        Packing { bits, words, guards, pairs, places, order: order.clone(), key }
    }

    /// A packing with room for larger exponents.
    pub fn widened(&self) -> Result<Self> {
        if self.bits == MAX_BITS {
            return Err(exponent_too_large());
        }
        Ok(Packing::new(&self.order, self.largest() + 1))
    }

    pub fn largest(&self) -> i32 {
        (1 << (self.bits - 1)) - 1
    }

    pub fn variables(&self) -> usize {
        self.places.len()
    }

    #[inline]
    pub fn words(&self) -> usize {
        self.words
    }

    /// Appends a monomial whose exponents fit.
    pub fn pack(&self, exponents: impl IntoIterator<Item = i32>, packed: &mut Vec<u64>) {
        let start = packed.len();
        packed.resize(start + self.words, 0);
        for (exponent, &(word, shift)) in exponents.into_iter().zip(&self.places) {
            assert!((0..=self.largest()).contains(&exponent), "an exponent is out of range");
            packed[start + word] |= (exponent as u64) << shift;
        }
    }

    #[inline]
    pub fn exponent(&self, monomial: &[u64], variable: usize) -> i32 {
        let (word, shift) = self.places[variable];
        (monomial[word] >> shift) as i32 & self.largest()
    }

    #[inline]
    pub fn exponents(&self, monomial: &[u64]) -> impl Iterator<Item = i32> {
        (0..self.variables()).map(move |variable| self.exponent(monomial, variable))
    }

    pub fn fields(&self) -> impl Iterator<Item = Field> {
        self.places.iter().map(|&(word, shift)| Field { word, shift, mask: self.largest() as u64 })
    }

    /// The same monomials in another packing.
    pub fn repack(&self, monomials: &[u64], target: &Packing) -> Vec<u64> {
        let mut packed = Vec::with_capacity(monomials.len() / self.words * target.words);
        for monomial in monomials.chunks(self.words) {
            target.pack(self.exponents(monomial), &mut packed);
        }
        packed
    }

    #[inline]
    pub fn degree(&self, monomial: &[u64], weights: &Weights) -> u64 {
        let term = |&(variable, weight): &(usize, u64)| {
            self.exponent(monomial, variable) as u128 * u128::from(weight)
        };
        checked_degree(weights.0.iter().map(term).sum())
    }

    /// The sum of the fields of a word. Neighbours are added first, which doubles the width and so
    /// leaves room for the sums that one multiplication then forms.
    #[inline]
    fn field_sum(&self, word: u64) -> u64 {
        let (ones, last) = self.pairs;
        let even = ones * self.largest() as u64;
        let doubled = (word & even) + (word >> self.bits & even);
        let sums = u128::from(doubled) * u128::from(ones);
        (sums >> last) as u64 & u64::MAX >> (64 - 2 * self.bits)
    }

    pub fn key_length(&self) -> usize {
        self.key.len()
    }

    /// Words that compare lexicographically as the monomials do.
    pub fn sort_key(&self, monomial: &[u64]) -> impl Iterator<Item = u64> {
        (0..self.key.len()).map(move |part| self.key_word(monomial, part))
    }

    #[inline]
    pub fn key_word(&self, monomial: &[u64], part: usize) -> u64 {
        match self.key[part] {
            KeyPart::Degree(ref summands) => {
                let term = |&Summand { word, mask, weight }| {
                    u128::from(self.field_sum(monomial[word] & mask)) * u128::from(weight)
                };
                checked_degree(summands.iter().map(term).sum())
            }
            KeyPart::Fields { word, mask, reversed: false } => monomial[word] & mask,
            KeyPart::Fields { word, mask, reversed: true } => !monomial[word] & mask,
        }
    }

    #[inline]
    pub fn overflows(&self, product: &[u64]) -> bool {
        product.iter().any(|word| word & self.guards != 0)
    }

    #[inline]
    pub fn divides(&self, divisor: &[u64], multiple: &[u64]) -> bool {
        divisor.iter().zip(multiple).all(|(&d, &m)| self.at_least(m, d) == self.guards)
    }

    /// One word of lcm(a, b) / b.
    #[inline]
    pub fn excess(&self, a: u64, b: u64) -> u64 {
        let guards = self.at_least(a, b);
        (a | self.guards).wrapping_sub(b) & guards.wrapping_sub(guards >> (self.bits - 1))
    }

    /// The guards of the nonzero fields of a word.
    #[inline]
    pub fn support(&self, word: u64) -> u64 {
        self.at_least(0, word) ^ self.guards
    }

    /// Whether the monomial is a single variable.
    #[inline]
    pub fn is_variable(&self, monomial: &[u64]) -> bool {
        let ones = self.guards >> (self.bits - 1);
        monomial.iter().all(|word| word & !ones == 0)
            && monomial.iter().map(|word| word.count_ones()).sum::<u32>() == 1
    }

    /// The guards of the fields where `a` is at least `b`.
    #[inline]
    fn at_least(&self, a: u64, b: u64) -> u64 {
        (a | self.guards).wrapping_sub(b) & self.guards
    }
}

#[inline]
fn checked_degree(degree: u128) -> u64 {
    i64::try_from(degree)
        .unwrap_or_else(|_| abort(Error::limit("a weighted degree would exceed 2^63"))) as u64
}

/// The variables of nonzero weight, with their weights.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Weights(Vec<(usize, u64)>);

impl Weights {
    pub fn new(weights: &[u32]) -> Self {
        Weights(
            (0..)
                .zip(weights.iter().map(|&w| u64::from(w)))
                .filter(|&(_, weight)| weight != 0)
                .collect(),
        )
    }
}
