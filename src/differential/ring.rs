//! A differential ring: unknowns, their ranking, and derivations with commutation rules [Hub05].

use std::cell::RefCell;
use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{DiffFraction, DiffFractions, DiffPoly, Kind, MAX_DERIVATIONS, Orders, Variable};
use crate::arith::Ring;
use crate::control::{Error, Result, poll};
use crate::poly::AnyRing;

/// The most unknowns of a ring.
const MAX_UNKNOWNS: usize = 1 << 16;

#[derive(Clone)]
pub struct DiffRing {
    pub field: DiffFractions,
    pub derivations: usize,
    /// How many unknowns each block has, the highest first.
    pub blocks: Vec<usize>,
    /// For each pair i < j in lex order, the coefficients of [d_i, d_j] on the derivations; none
    /// if they all commute.
    commutators: Rc<[Vec<DiffFraction>]>,
    /// What the commutators add to a derivative of a variable.
    corrections: Rc<RefCell<FxHashMap<(Variable, usize), DiffFraction>>>,
}

impl PartialEq for DiffRing {
    fn eq(&self, other: &Self) -> bool {
        (&self.field, self.derivations, &self.blocks, &self.commutators)
            == (&other.field, other.derivations, &other.blocks, &other.commutators)
    }
}

impl DiffRing {
    /// With commuting derivations.
    pub fn new(constants: &AnyRing, blocks: Vec<usize>, derivations: usize) -> Result<Self> {
        if !(1..=MAX_DERIVATIONS).contains(&derivations) {
            return Err(Error::invalid(format!(
                "the number of derivations must lie between 1 and {MAX_DERIVATIONS}"
            )));
        }
        if blocks.contains(&0)
            || blocks.iter().fold(0usize, |sum, &size| sum.saturating_add(size)) > MAX_UNKNOWNS
        {
            return Err(Error::invalid(format!(
                "each block needs an unknown, and the limit is {MAX_UNKNOWNS} in all"
            )));
        }
        Ok(DiffRing {
            field: DiffFractions::new(constants)?,
            derivations,
            blocks,
            commutators: Rc::new([]),
            corrections: Rc::default(),
        })
    }

    /// Checks that the ranking admits them: the rules must only add derivatives of lower rank.
    pub fn with_commutators(&self, mut commutators: Vec<Vec<DiffFraction>>) -> Result<Self> {
        for v in commutators.iter().flatten().flat_map(DiffFraction::variables) {
            let refusal = match v.kind {
                Kind::Independent => {
                    "they involve an independent variable, which only commuting derivations have"
                }
                Kind::Derivative(1..) => {
                    "the unknowns that they involve must lie in the lowest block"
                }
                _ if v.order() > 1 => "they involve a derivative of order above 1",
                _ => continue,
            };
            return Err(Error::invalid(format!(
                "the ranking does not admit the commutators: {refusal}"
            )));
        }
        if commutators.iter().flatten().all(|c| self.field.is_zero(c)) {
            commutators.clear();
        }
        Ok(DiffRing { commutators: commutators.into(), corrections: Rc::default(), ..self.clone() })
    }

    /// The same ring with other blocks, which must admit the commutators.
    pub fn with_blocks(&self, blocks: Vec<usize>) -> Result<Self> {
        self.rearranged(&(0..self.unknowns()).collect_vec(), blocks)
    }

    /// The same, where `order` lists the unknowns in their new order.
    pub fn rearranged(&self, order: &[usize], blocks: Vec<usize>) -> Result<Self> {
        let plain = DiffRing::new(&self.field.constants, blocks, self.derivations)?;
        plain.with_commutators(
            self.commutators
                .iter()
                .map(|row| row.iter().map(|c| plain.renumbered(c, order)).collect())
                .collect(),
        )
    }

    /// An element of a ring whose unknown `order[i]` is unknown i here.
    pub fn renumbered(&self, q: &DiffFraction, order: &[usize]) -> DiffFraction {
        let moved = |v: &Variable| match order.iter().position(|&old| old == v.index()) {
            Some(new) if v.is_derivative() => self.derivative(new, v.by()),
            _ => *v,
        };
        let [top, bottom] = [&q.numerator, &q.denominator].map(|f| {
            self.field.polys.of_poly(f.poly(), &f.variables().iter().map(moved).collect_vec())
        });
        self.field.fraction(&top, &bottom)
    }

    pub fn unknowns(&self) -> usize {
        self.blocks.iter().sum()
    }

    pub fn commutators(&self) -> &[Vec<DiffFraction>] {
        &self.commutators
    }

    pub fn derivative(&self, unknown: usize, by: Orders) -> Variable {
        let ends = self.blocks.iter().scan(0, |end, size| {
            *end += size;
            Some(*end)
        });
        Variable::new(
            Kind::Derivative(ends.filter(|&end| end > unknown).count() as u32 - 1),
            unknown,
            by,
        )
    }

    pub fn unknown(&self, index: usize) -> Variable {
        self.derivative(index, Orders::default())
    }

    /// A variable of a ring with other blocks, in this one.
    pub fn reranked_variable(&self, v: Variable) -> Variable {
        if v.is_derivative() { self.derivative(v.index(), v.by()) } else { v }
    }

    pub fn reranked(&self, f: &DiffPoly) -> DiffPoly {
        let variables = f.variables().iter().map(|&v| self.reranked_variable(v)).collect_vec();
        if variables == f.variables() {
            f.clone()
        } else {
            self.field.polys.of_poly(f.poly(), &variables)
        }
    }

    /// The coefficient of derivation l in [d_i, d_j].
    pub fn structure(&self, i: usize, j: usize, l: usize) -> DiffFraction {
        let place = (0..self.derivations)
            .array_combinations()
            .position(|pair| pair == [i.min(j), i.max(j)]);
        match place.and_then(|place| self.commutators.get(place)) {
            Some(row) if i < j => row[l].clone(),
            Some(row) => self.field.neg(&row[l]),
            None => self.field.zero(),
        }
    }

    /// If v is d_j w for an earlier derivation j, then d_i v = d_j d_i w + [d_i, d_j] w.
    fn correction(&self, v: Variable, i: usize) -> DiffFraction {
        let field = &self.field;
        let Some(j) = v.by()[..i].iter().position(|&count| count > 0) else { return field.zero() };
        if let Some(known) = self.corrections.borrow().get(&(v, i)) {
            return known.clone();
        }
        poll();
        let lower = v.stepped(j, -1);
        let bracket = (0..self.derivations)
            .map(|l| field.mul(&self.structure(i, j, l), &self.derive(&field.variable(lower), l)));
        let correction =
            field.add(&field.sum(bracket), &self.derive(&self.correction(lower, i), j));
        self.corrections.borrow_mut().insert((v, i), correction.clone());
        correction
    }

    pub fn derive_polynomial(&self, f: &DiffPoly, i: usize) -> DiffFraction {
        let (field, polys) = (&self.field, &self.field.polys);
        let moved = f.variables().iter().filter(|_| !self.commutators.is_empty());
        let corrections = moved
            .map(|v| field.mul(&field.polynomial(polys.partial(f, v)), &self.correction(*v, i)));
        field.add(&field.polynomial(polys.shifted(f, i)), &field.sum(corrections))
    }

    pub fn derive(&self, q: &DiffFraction, i: usize) -> DiffFraction {
        self.field.quotient_rule(q, |f| self.derive_polynomial(f, i))
    }

    pub fn derive_by(&self, q: &DiffFraction, by: Orders) -> DiffFraction {
        let steps = (0..self.derivations).rev().flat_map(|i| std::iter::repeat_n(i, by[i].into()));
        steps.inspect(|_| poll()).fold(q.clone(), |q, i| self.derive(&q, i))
    }

    /// The coefficients of the sums in Jacobi's identity that are not zero.
    pub fn jacobi_defects(&self) -> Vec<DiffFraction> {
        let (field, all) = (&self.field, 0..self.derivations);
        let bracket = |(i, j, k), l| {
            let products =
                all.clone().map(|n| field.mul(&self.structure(j, k, n), &self.structure(i, n, l)));
            field.add(&self.derive(&self.structure(j, k, l), i), &field.sum(products))
        };
        let triples = all
            .clone()
            .filter(|_| !self.commutators.is_empty())
            .array_combinations()
            .cartesian_product(all.clone());
        let sums = triples.map(|([i, j, k], l)| {
            field.sum([(i, j, k), (j, k, i), (k, i, j)].map(|triple| bracket(triple, l)))
        });
        sums.filter(|sum| !field.is_zero(sum)).collect()
    }

    /// The denominators of the commutators, which no solution makes zero.
    pub fn poles(&self) -> Vec<DiffPoly> {
        self.commutators
            .iter()
            .flatten()
            .filter(|c| !c.is_polynomial())
            .map(|c| c.denominator.clone())
            .unique()
            .collect()
    }
}
