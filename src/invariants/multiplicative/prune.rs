//! Dropping generators that are integer polynomials in the others.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::orbits::{Id, Orbits, Sum, add_to};
use crate::arith::sorting::Ordered;
use crate::arith::{Integer, Integers, PrimeField, Ring};
use crate::control::{Control, Result};
use crate::invariants::graded::{Product, Products};
use crate::linalg::Matrix;
use crate::poly::{MonomialOrder, Poly, PolyRing};

/// A generator is tried against this many products of the others, and one more for each of those.
const PRODUCTS: usize = 60;
const PRODUCTS_PER_GENERATOR: usize = 8;

/// Elimination over Z takes no more of them than this.
const MAX_EXACT_PRODUCTS: usize = 120;

pub struct Pruned {
    pub kept: Vec<Id>,
    /// With a variable for each that is kept.
    pub ring: PolyRing<Integers>,
    /// Each of the original generators, in that ring.
    pub values: Vec<Poly<Integer>>,
}

struct Pruner<'a> {
    orbits: &'a mut Orbits,
    generators: &'a [Id],
    /// The length of each, in an invariant norm.
    lengths: Vec<u64>,
    expansions: FxHashMap<Product, Sum>,
}

impl Pruner<'_> {
    fn expand(&mut self, product: &[u32]) -> Result<&Sum> {
        if !self.expansions.contains_key(product) {
            let sum = match product.split_last() {
                None => Sum::from([(0, Integer::ONE)]),
                Some((&last, rest)) => {
                    let rest = self.expand(rest)?.clone();
                    self.orbits.times(&rest, self.generators[last as usize])?
                }
            };
            self.expansions.insert(product.to_vec(), sum);
        }
        Ok(&self.expansions[product])
    }

    /// The shortest products of some generators, up to a total length.
    fn shortest(&self, factors: &[u32], limit: u64) -> Vec<Product> {
        let (mut pending, mut products) = (BTreeSet::from([(0, Product::new())]), Vec::new());
        while let Some((length, product)) = pending
            .pop_first()
            .filter(|_| products.len() < PRODUCTS + PRODUCTS_PER_GENERATOR * factors.len())
        {
            let next = factors.iter().filter(|k| product.last().is_none_or(|last| *k <= last));
            let longer =
                next.map(|&k| (length + self.lengths[k as usize], [&product[..], &[k]].concat()));
            pending.extend(longer.filter(|(length, _)| *length <= limit));
            products.push(product);
        }
        products
    }

    /// Generator `target` as an integer combination of short products of the `others`, if the search
    /// finds one. A prime rules out most cases, and often gives the coefficients too.
    fn combination(
        &mut self,
        target: u32,
        others: &[u32],
        limit: u64,
    ) -> Result<Option<Vec<(Product, Integer)>>> {
        let (products, goal) = (
            self.shortest(others, limit),
            Sum::from([(self.generators[target as usize], Integer::ONE)]),
        );
        let sums: Vec<Sum> =
            products.iter().map(|product| self.expand(product).cloned()).try_collect()?;
        let columns = sums.iter().flat_map(Sum::keys).copied().ordered().dedup().collect_vec();
        if !goal.keys().all(|id| columns.contains(id)) {
            return Ok(None);
        }
        let matrix = |sums: &[Sum]| {
            Matrix::from_fn(sums.len(), columns.len(), |i, j| {
                sums[i].get(&columns[j]).cloned().unwrap_or_default()
            })
        };
        let (system, right, field) = (
            matrix(&sums),
            matrix(std::slice::from_ref(&goal)),
            PrimeField::new(PrimeField::BOUND - 1),
        );
        let Some(guess) =
            system.map(|a| field.integer(a)).solve_left(&field, &right.map(|a| field.integer(a)))
        else {
            return Ok(None);
        };
        let mut solution = guess.map(|&a| Integer::from(a).mod_symmetric(&field.p().into()));
        let mut total = Sum::new();
        sums.iter()
            .zip(solution.row(0))
            .for_each(|(sum, c)| sum.iter().for_each(|(&id, d)| add_to(&mut total, id, &(c * d))));
        if total != goal {
            // Most rational solutions that are not integral fail at a small prime, which is quick to see.
            let system = system.block((0, 0), system.rows().min(MAX_EXACT_PRODUCTS), columns.len());
            let is_solvable = |field: PrimeField| {
                system
                    .map(|a| field.integer(a))
                    .solve_left(&field, &right.map(|a| field.integer(a)))
                    .is_some()
            };
            let is_likely = [2, 3, 5, field.p()].map(PrimeField::new).into_iter().all(is_solvable);
            let Some(exact) = is_likely.then(|| system.integer_solution(&right)).flatten() else {
                return Ok(None);
            };
            solution = exact;
        }
        Ok(Some(
            products
                .into_iter()
                .zip(solution.row(0).to_vec())
                .filter(|(_, c)| !c.is_zero())
                .collect(),
        ))
    }
}

impl Pruned {
    /// Keeps every generator.
    pub fn none(generators: Vec<Id>) -> Self {
        let ring = PolyRing::new(Integers, MonomialOrder::grevlex(generators.len()));
        Pruned { kept: generators, values: ring.generators(), ring }
    }

    /// A first pass, from the shortest generator up, needs no cancellation. The second allows some.
    pub fn new(
        generators: &[Id],
        form: &Matrix<Integer>,
        orbits: &mut Orbits,
        control: &Control,
    ) -> Result<Self> {
        let length = |&id: &Id| {
            let point = orbits.representative(id).iter().map(|&e| Integer::from(e)).collect_vec();
            (Integers.dot(&form.left_mul(&Integers, &point), &point) * Integer::from(1 << 12))
                .root(2)
        };
        // In a skew basis the form is huge. Only ratios matter, and sums must fit in a word.
        let lengths = generators.iter().map(length).collect_vec();
        let unit =
            lengths.iter().max().map_or(Integer::ZERO, |most| most / &Integer::from(1u64 << 40))
                + Integer::ONE;
        let scaled = |length: &Integer| (length / &unit).to_u64().expect("it is below 2^40").max(1);
        let lengths = lengths.iter().map(scaled).collect_vec();
        let order =
            (0..generators.len() as u32).ordered_by_key(|&k| lengths[k as usize]).collect_vec();
        let mut pruner = Pruner { orbits, generators, lengths, expansions: FxHashMap::default() };
        let (mut kept, mut dropped) = (Vec::new(), Vec::new());
        for k in order {
            control.check()?;
            match pruner.combination(k, &kept, 2 * pruner.lengths[k as usize])? {
                Some(combination) => dropped.push((k, combination)),
                None => kept.push(k),
            }
        }
        let longest = kept.last().map_or(0, |&k| pruner.lengths[k as usize]);
        for place in (0..kept.len()).rev() {
            control.report("Invariants", format!("pruning {} generators", kept.len()))?;
            let k = kept.remove(place);
            match pruner.combination(k, &kept, 4 * longest)? {
                Some(combination) => dropped.push((k, combination)),
                None => kept.insert(place, k),
            }
        }
        let Pruned { kept: ids, ring, values: variables } =
            Pruned::none(kept.iter().map(|&k| generators[k as usize]).collect());
        let mut values = vec![ring.zero(); generators.len()];
        kept.iter().zip(variables).for_each(|(&k, variable)| values[k as usize] = variable);
        // Each is written in generators that were dropped later, or not at all.
        let all = PolyRing::new(Integers, MonomialOrder::lex(generators.len()));
        for (k, combination) in dropped.into_iter().rev() {
            let f = all.collect(
                combination
                    .into_iter()
                    .map(|(product, c)| (Products::monomial(&product, generators.len()), c)),
            );
            values[k as usize] =
                f.evaluate(&ring, &values, |c| ring.constant(c.clone())).expect("a polynomial");
        }
        Ok(Pruned { kept: ids, ring, values })
    }
}
