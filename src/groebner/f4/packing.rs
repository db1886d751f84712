//! Monomials packed into machine words.
//!
//! Each exponent has a field whose top bit, the guard, is clear. So a product is a sum of words, a
//! set guard shows an overflow, and one subtraction compares all the fields of a word.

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
    /// The word and the shift of each variable.
    places: Vec<(usize, u32)>,
    order: MonomialOrder,
    key: Vec<KeyPart>,
}

/// One word of the key by which monomials are sorted.
#[derive(Clone, Debug)]
enum KeyPart {
    Degree(Weights),
    Fields { word: usize, mask: u64, reversed: bool },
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
        let mut key: Vec<_> =
            order.rows().iter().map(|row| KeyPart::Degree(Weights::new(0, row))).collect();
        for block in order.blocks() {
            let start = places.len();
            places.extend((start..start + block.variables()).map(place));
            let reversed = matches!(block, Block::Grevlex(_));
            if let Block::Grevlex(weights) = block {
                key.push(KeyPart::Degree(Weights::new(start, weights)));
            }
            for run in places[start..].chunk_by(|a, b| a.0 == b.0) {
                let mask = run.iter().map(|(_, shift)| ((1 << bits) - 1) << shift).sum();
                key.push(KeyPart::Fields { word: run[0].0, mask, reversed });
            }
            if reversed {
                places[start..].reverse();
            }
        }
        if key.is_empty() {
            key.push(KeyPart::Degree(Weights::new(0, &[])));
        }
        Packing { bits, words, guards, places, order: order.clone(), key }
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
        i64::try_from(weights.0.iter().map(term).sum::<u128>())
            .unwrap_or_else(|_| abort(Error::limit("a weighted degree would exceed 2^63")))
            as u64
    }

    pub fn key_length(&self) -> usize {
        self.key.len()
    }

    /// Words that compare lexicographically as the monomials do.
    pub fn sort_key(&self, monomial: &[u64]) -> impl Iterator<Item = u64> {
        self.key.iter().map(move |part| match *part {
            KeyPart::Degree(ref weights) => self.degree(monomial, weights),
            KeyPart::Fields { word, mask, reversed: false } => monomial[word] & mask,
            KeyPart::Fields { word, mask, reversed: true } => !monomial[word] & mask,
        })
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

/// The variables of nonzero weight, with their weights.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Weights(Vec<(usize, u64)>);

impl Weights {
    /// The weights of the variables from `first` on.
    pub fn new(first: usize, weights: &[u32]) -> Self {
        Weights(
            (first..)
                .zip(weights.iter().map(|&w| u64::from(w)))
                .filter(|&(_, weight)| weight != 0)
                .collect(),
        )
    }
}
