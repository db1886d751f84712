//! Gradings by the degrees in blocks of variables.

use itertools::Itertools;

use crate::arith::sorting;
use crate::control::{Control, Result};
use crate::poly::{AnyPoly, Exponent, Monomial, monomial};

/// One degree for each block.
pub type Multidegree = Vec<u64>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grading {
    blocks: Vec<Vec<usize>>,
    /// How many more entries a multidegree has, which do not count toward the degree.
    labels: usize,
    /// The degree of each variable.
    weights: Vec<u32>,
}

impl Grading {
    /// More blocks than this split a degree into more pieces than the smaller systems repay.
    pub const MAX_BLOCKS: usize = 4;

    /// By the degree alone.
    pub fn total(weights: &[u32]) -> Self {
        Grading { blocks: vec![(0..weights.len()).collect()], labels: 0, weights: weights.to_vec() }
    }

    /// The blocks partition variables of degree 1. The smallest are merged if there are too many.
    pub fn by_blocks(mut blocks: Vec<Vec<usize>>) -> Self {
        while blocks.len() > Self::MAX_BLOCKS {
            sorting::sort_by_key(&mut blocks, |block| std::cmp::Reverse(block.len()));
            let last = blocks.pop().unwrap_or_default();
            blocks.last_mut().into_iter().for_each(|block| block.extend(&last));
        }
        blocks.iter_mut().for_each(|block| block.sort_unstable());
        sorting::sort(&mut blocks);
        blocks.resize(blocks.len().max(1), vec![]);
        Grading { weights: vec![1; blocks.iter().map(Vec::len).sum()], labels: 0, blocks }
    }

    /// For elements that are never written out, and so know their own multidegrees. Those end with
    /// the labels of a weight.
    pub fn of_functions(blocks: usize, labels: usize) -> Self {
        Grading { blocks: vec![vec![]; blocks], labels, weights: vec![] }
    }

    pub fn degree(&self, multidegree: &[u64]) -> u64 {
        multidegree[..multidegree.len() - self.labels].iter().sum()
    }

    /// This grading if all the polynomials are homogeneous in it, and otherwise the total one.
    pub fn fitting(&self, polys: &[AnyPoly]) -> Self {
        let fits = |f: &AnyPoly| f.monomials().map(|m| self.of_monomial(m)).all_equal();
        if polys.iter().all(fits) { self.clone() } else { Grading::total(&self.weights) }
    }

    pub fn blocks(&self) -> &[Vec<usize>] {
        &self.blocks
    }

    pub fn of_monomial(&self, m: &[Exponent]) -> Multidegree {
        let degree = |block: &Vec<usize>| {
            block.iter().map(|&i| m[i] as u64 * u64::from(self.weights[i])).sum()
        };
        self.blocks.iter().map(degree).collect()
    }

    /// Of a homogeneous polynomial.
    pub fn of(&self, f: &AnyPoly) -> Multidegree {
        f.leading_monomial().map_or_else(|| vec![0; self.blocks.len()], |m| self.of_monomial(m))
    }

    /// Of a product, whose factors have the given multidegrees.
    pub fn of_product(&self, multidegrees: &[Multidegree], factors: &[u32]) -> Multidegree {
        (0..self.blocks.len() + self.labels)
            .map(|b| factors.iter().map(|&k| multidegrees[k as usize][b]).sum())
            .collect()
    }

    /// The homogeneous parts.
    pub fn parts(&self, f: &AnyPoly) -> Vec<AnyPoly> {
        let mut parts = std::collections::BTreeMap::new();
        for (m, c) in f.terms() {
            parts
                .entry(self.of_monomial(m))
                .or_insert_with(|| AnyPoly::zero(m.len()))
                .push(m, c.clone());
        }
        parts.into_values().collect()
    }

    /// The multidegrees of a total degree.
    pub fn pieces(&self, degree: u64, control: &Control) -> Result<Vec<Multidegree>> {
        let all = monomial::of_degree(&vec![1; self.blocks.len()], degree, control)?;
        Ok(all.iter().map(|piece| piece.iter().map(|&d| d as u64).collect()).collect())
    }

    /// The monomials of a multidegree, for variables of degree 1. Those in few variables come
    /// first, as their orbits are the shortest.
    pub fn monomials<'a>(&'a self, piece: &[u64]) -> Box<dyn Iterator<Item = Monomial> + 'a> {
        let mut all: Box<dyn Iterator<Item = Monomial>> =
            Box::new(std::iter::once(monomial::one(self.weights.len())));
        for (block, &degree) in self.blocks.iter().zip(piece).filter(|(_, degree)| **degree > 0) {
            all = Box::new(all.flat_map(move |m| sparse_first(m, block, degree as Exponent)));
        }
        all
    }
}

/// The multiples of `start` by the monomials of a positive degree in a block.
fn sparse_first(
    start: Monomial,
    block: &[usize],
    degree: Exponent,
) -> impl Iterator<Item = Monomial> {
    let supports =
        (1..=block.len().min(degree as usize)).flat_map(|size| block.iter().combinations(size));
    supports.flat_map(move |support| {
        let start = start.clone();
        (1..degree).rev().combinations(support.len() - 1).map(move |cuts| {
            let mut m = start.clone();
            let bounds = std::iter::once(degree).chain(cuts).chain([0]).tuple_windows();
            support.iter().rev().zip(bounds).for_each(|(&&i, (high, low))| m[i] = high - low);
            m
        })
    })
}
