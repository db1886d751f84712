//! Monomials in the generating covariants of binary forms, which span all modulo the invariants.
//!
//! In each piece the multiples of invariants come first, and then the monomials in an order that
//! prefers many factors. Those that raise the rank are *standard*, and so are their divisors. The
//! rank reaches the dimension from the weights, so they span for certain. Only the pieces that a
//! question needs are worked out.

use std::collections::BTreeSet;
use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::ProgramSearch;
use super::covariant::unrestricted;
use super::setting::Target;
use super::source::cofactor;
use crate::arith::sorting;
use crate::control::{Control, Result};
use crate::group::root_datum::RootDatum;
use crate::invariants::graded::{Evaluator, Grading, Multidegree, Product, Samples};
use crate::poly::Reduction;
use crate::rep::{PolynomialCharacters, ReductiveGroup};

/// It gives up once its linear algebra takes so many multiplications: about half a minute.
const MAX_WORK: f64 = 2e11;

/// Products whose factors are in decreasing order, so that an invariant comes last.
#[derive(Default)]
struct Basis {
    /// The multiples of invariants, each with the number of its first invariant. Those from a number
    /// on span the piece with the standard monomials, modulo the earlier invariants.
    multiples: Vec<(u32, Product)>,
    standard: Vec<Product>,
}

pub struct StandardMonomials {
    /// The multidegree and the order of each generator, by increasing order.
    pieces: Vec<Multidegree>,
    /// The distinct orders other than 0.
    orders: Vec<u64>,
    grading: Grading,
    datum: RootDatum,
    characters: PolynomialCharacters,
    /// The dimension of each order, by multidegree.
    dimensions: FxHashMap<Multidegree, FxHashMap<u64, usize>>,
    evaluator: Evaluator,
    bases: FxHashMap<Multidegree, Rc<Basis>>,
    /// The standard monomials with so many factors of each order.
    by_counts: FxHashMap<Vec<u32>, Rc<Vec<Product>>>,
    work: f64,
}

fn order_of(piece: &[u64]) -> u64 {
    piece[piece.len() - 1]
}

fn degrees_of(piece: &[u64]) -> &[u64] {
    &piece[..piece.len() - 1]
}

/// Here `None` means that the answer is out of reach.
impl StandardMonomials {
    /// For forms of these orders.
    pub fn new(forms: &[u64], control: &Control) -> Result<Option<Self>> {
        let found = ProgramSearch::for_forms(forms, Target::HighestWeights, control)?;
        let Some((generators, polys)) = found else { return Ok(None) };
        // The search works on the zeros of its divisor, whose multiples count here.
        let mut generators = unrestricted(&generators);
        sorting::sort_by_key(&mut generators, |own| (order_of(&own.piece), own.covariant.degree()));
        let pieces = generators.iter().map(|own| own.piece.clone()).collect_vec();
        let field = generators[0].modular.field;
        let samples = Samples::new(field, polys.variables(), control.rng("standard monomials"));
        let mut evaluator = Evaluator::at(&polys, Reduction::plain(field), samples);
        generators.into_iter().for_each(|own| evaluator.push(own.into()));
        let datum = ReductiveGroup::named("SL2", polys.base())?.datum().clone();
        let weights = forms.iter().map(|&n| datum.weights(&[n as i32])).collect();
        let one = Basis { multiples: vec![], standard: vec![vec![]] };
        Ok(Some(StandardMonomials {
            orders: pieces.iter().map(|own| order_of(own)).filter(|&n| n > 0).dedup().collect(),
            pieces,
            grading: Grading::of_functions(forms.len(), 1),
            datum,
            characters: PolynomialCharacters::new(1, weights),
            dimensions: FxHashMap::default(),
            evaluator,
            bases: FxHashMap::from_iter([(vec![0; forms.len() + 1], Rc::new(one))]),
            by_counts: FxHashMap::default(),
            work: 0.0,
        }))
    }

    pub fn orders(&self) -> &[u64] {
        &self.orders
    }

    /// The multidegrees of the generating invariants.
    pub fn invariants(&self) -> impl Iterator<Item = &[u64]> {
        self.pieces.iter().take_while(|own| order_of(own) == 0).map(|own| degrees_of(own))
    }

    /// The multidegrees of the standard monomials with so many factors of each order.
    pub fn with_counts(
        &mut self,
        counts: &[u32],
        control: &Control,
    ) -> Result<Option<BTreeSet<Multidegree>>> {
        let monomials = self.monomials(counts, control)?;
        let degrees = |product: &Product| degrees_of(&self.piece_of(product)).to_vec();
        Ok(monomials.map(|all| all.iter().map(degrees).collect()))
    }

    /// The same for all standard monomials of one order.
    pub fn of_order(
        &mut self,
        order: u64,
        control: &Control,
    ) -> Result<Option<BTreeSet<Multidegree>>> {
        let (mut degrees, mut stack) = (BTreeSet::new(), vec![(vec![0; self.orders.len()], 0, 0)]);
        while let Some((counts, first, sum)) = stack.pop() {
            let Some(own) = self.with_counts(&counts, control)? else { return Ok(None) };
            if sum == order || own.is_empty() {
                degrees.extend(own);
                continue;
            }
            for k in (first..counts.len()).filter(|&k| sum + self.orders[k] <= order) {
                let mut more = counts.clone();
                more[k] += 1;
                stack.push((more, k, sum + self.orders[k]));
            }
        }
        Ok(Some(degrees))
    }

    fn piece_of(&self, product: &[u32]) -> Multidegree {
        self.grading.of_product(&self.pieces, product)
    }

    fn monomials(&mut self, counts: &[u32], control: &Control) -> Result<Option<Rc<Vec<Product>>>> {
        let Some(last) = counts.iter().rposition(|&count| count > 0) else {
            return Ok(Some(Rc::new(vec![vec![]])));
        };
        if let Some(known) = self.by_counts.get(counts) {
            return Ok(Some(known.clone()));
        }
        let mut fewer = counts.to_vec();
        fewer[last] -= 1;
        let Some(rests) = self.monomials(&fewer, control)? else { return Ok(None) };
        let factors = self.pieces.iter().positions(|own| order_of(own) == self.orders[last]);
        let mut all = Vec::new();
        for (factor, rest) in factors.collect_vec().into_iter().cartesian_product(rests.iter()) {
            if rest.first().is_some_and(|&k| k > factor as u32) {
                continue;
            }
            let product = [&[factor as u32], &rest[..]].concat();
            // The smaller divisors come first, since their pieces cost less.
            let mut is_standard = true;
            for divisor in (1..product.len()).map(|k| without(&product, k)).chain([product.clone()])
            {
                let Some(basis) = self.basis(&self.piece_of(&divisor), control)? else {
                    return Ok(None);
                };
                if !basis.standard.contains(&divisor) {
                    is_standard = false;
                    break;
                }
            }
            all.extend(is_standard.then_some(product));
        }
        Ok(Some(self.by_counts.entry(counts.to_vec()).or_insert(Rc::new(all)).clone()))
    }

    fn dimension(&mut self, piece: &[u64], control: &Control) -> Result<usize> {
        let degrees = degrees_of(piece);
        if !self.dimensions.contains_key(degrees) {
            let parts = self.characters.of(degrees, control)?.decompose(&self.datum).into_iter();
            let counts = parts.map(|(order, count)| (order[0] as u64, count.min(1 << 40) as usize));
            self.dimensions.insert(degrees.to_vec(), counts.collect());
        }
        Ok(self.dimensions[degrees].get(&order_of(piece)).copied().unwrap_or(0))
    }

    fn basis(&mut self, piece: &[u64], control: &Control) -> Result<Option<Rc<Basis>>> {
        if let Some(known) = self.bases.get(piece) {
            return Ok(Some(known.clone()));
        }
        let dimension = self.dimension(piece, control)?;
        self.work += (dimension as f64).powi(3) / 3.0;
        if self.work > MAX_WORK {
            return Ok(None);
        }
        let (mut multiples, mut monomials) = (Vec::new(), Vec::<Product>::new());
        for factor in (0..self.pieces.len() as u32).filter(|_| dimension > 0) {
            let own = &self.pieces[factor as usize];
            let is_invariant = order_of(own) == 0;
            let Some(rest) = cofactor(piece, own) else { continue };
            let Some(lower) = self.basis(&rest, control)? else { return Ok(None) };
            if is_invariant {
                let later = lower.multiples.iter().filter(|own| own.0 >= factor).map(|own| &own.1);
                let rests = later.chain(&lower.standard);
                multiples.extend(rests.map(|rest| (factor, [&rest[..], &[factor]].concat())));
            } else {
                let rests = lower.standard.iter().filter(|rest| rest.first() <= Some(&factor));
                monomials.extend(rests.map(|rest| [&[factor], &rest[..]].concat()));
            }
        }
        monomials.retain(|product| {
            (1..product.len()).map(|k| without(product, k)).all(|divisor| {
                let basis = self.bases.get(&self.piece_of(&divisor));
                basis.is_some_and(|basis| basis.standard.contains(&divisor))
            })
        });
        sorting::sort_by_key(&mut monomials, |own| (std::cmp::Reverse(own.len()), own.clone()));
        let degree = self.grading.degree(piece);
        control.report("Invariants", format!("relations among covariants of degree {degree}"))?;
        let rows = multiples.iter().map(|own| &own.1).chain(&monomials).cloned().collect_vec();
        let mut space = self.evaluator.space(dimension, 0, control)?;
        let mut basis = Basis::default();
        for k in self.evaluator.insert(&mut space, &rows, control)? {
            match k.checked_sub(multiples.len()) {
                Some(k) => basis.standard.push(std::mem::take(&mut monomials[k])),
                None => basis.multiples.push(std::mem::take(&mut multiples[k])),
            }
        }
        if space.missing() > 0 {
            return Ok(None);
        }
        Ok(Some(self.bases.entry(piece.to_vec()).or_insert(Rc::new(basis)).clone()))
    }
}

fn without(product: &[u32], place: usize) -> Product {
    [&product[..place], &product[place + 1..]].concat()
}
