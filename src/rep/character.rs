//! Characters of a connected group, as tables of weights.

use rustc_hash::FxHashMap;

use crate::arith::sorting;
use crate::control::{Control, Error, Result};
use crate::group::root_datum::{RootDatum, Weight};
use crate::group::roots::subtract;

/// The multiplicity of each weight.
#[derive(Clone, Debug, Default)]
pub struct Character(FxHashMap<Weight, i128>);

/// Sums of so many weights of smaller multiplicity do not overflow.
const MAX_MULTIPLICITY: i128 = 1 << 90;

impl Character {
    pub fn of(weights: impl IntoIterator<Item = Weight>) -> Self {
        let mut character = Character::default();
        for weight in weights {
            *character.0.entry(weight).or_default() += 1;
        }
        character
    }

    /// Adds a multiple of another character, with its weights shifted.
    fn add(&mut self, times: i128, shift: &[i32], other: &Self, control: &Control) -> Result<()> {
        control.check()?;
        control.reserve((self.0.len() + other.0.len()) as f64 * 160.0, "the table of weights")?;
        for (weight, count) in &other.0 {
            let sum = self.0.entry(subtract(weight, -1, shift)).or_default();
            *sum = sum.saturating_add(count.saturating_mul(times));
            if *sum > MAX_MULTIPLICITY {
                return Err(Error::limit("the multiplicity of a weight is too large"));
            }
        }
        Ok(())
    }

    fn product(&self, other: &Self, control: &Control) -> Result<Self> {
        let mut product = Character::default();
        for (weight, &count) in &self.0 {
            product.add(count, weight, other, control)?;
        }
        Ok(product)
    }

    /// Those of the symmetric powers of a module, from degree 0 to `last`.
    fn symmetric_powers(
        zero: &Weight,
        weights: &[Weight],
        last: usize,
        control: &Control,
    ) -> Result<Vec<Self>> {
        control.reserve(last as f64 * 256.0, "the characters of the symmetric powers")?;
        let mut powers = vec![Character::default(); last + 1];
        powers[0] = Character::of([zero.clone()]);
        for weight in weights {
            for degree in 1..=last {
                let (lower, higher) = powers.split_at_mut(degree);
                higher[0].add(1, weight, &lower[degree - 1], control)?;
            }
        }
        Ok(powers)
    }

    /// The highest weights with their multiplicities, in decreasing lex order, by Brauer's rule. It
    /// also serves for the weights of one module, shifted by the highest weight of another.
    pub fn decompose(&self, datum: &RootDatum) -> Vec<(Weight, u128)> {
        let mut counts = FxHashMap::<Weight, i128>::default();
        for (weight, count) in &self.0 {
            if let Some((highest, sign)) = datum.straighten(weight) {
                *counts.entry(highest).or_default() += i128::from(sign) * count;
            }
        }
        let present = counts.into_iter().filter(|(_, count)| *count != 0);
        sorting::sorted_by(present.map(|(weight, count)| (weight, count as u128)), |a, b| b.cmp(a))
    }

    /// The highest weights, each as often as it occurs.
    pub fn highest_weights(&self, datum: &RootDatum) -> Vec<Weight> {
        let copies = |(weight, count): (Weight, u128)| std::iter::repeat_n(weight, count as usize);
        self.decompose(datum).into_iter().flat_map(copies).collect()
    }
}

/// The characters of the polynomials of each multidegree in some blocks of variables.
pub struct PolynomialCharacters {
    zero: Weight,
    blocks: Vec<Vec<Weight>>,
    powers: Vec<Vec<Character>>,
}

impl PolynomialCharacters {
    /// All weights have this length.
    pub fn new(length: usize, blocks: Vec<Vec<Weight>>) -> Self {
        let (zero, powers) = (smallvec::from_elem(0, length), vec![vec![]; blocks.len()]);
        PolynomialCharacters { zero, blocks, powers }
    }

    pub fn of(&mut self, multidegree: &[u64], control: &Control) -> Result<Character> {
        let mut product = Character::of([self.zero.clone()]);
        for (block, &degree) in multidegree.iter().enumerate().filter(|(_, d)| **d > 0) {
            let (degree, weights) = (degree as usize, &self.blocks[block]);
            if self.powers[block].len() <= degree {
                let last = degree + degree / 8;
                self.powers[block] =
                    Character::symmetric_powers(&self.zero, weights, last, control)?;
            }
            product = product.product(&self.powers[block][degree], control)?;
        }
        Ok(product)
    }
}
