//! The dimensions of the invariants in many multidegrees at once.
//!
//! Each coset gives the average of a trace, modulo primes that have the roots of unity. The number
//! of monomials bounds a dimension, so enough primes make the result certain.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::average::Averager;
use super::grid::{Axis, Grid, Selection, axes};
use super::layout::{Layout, Planner, Variable};
use crate::arith::{Crt, Integer, PrimeField, Ring, primes, sorting};
use crate::control::{Control, Error, Result};
use crate::invariants::graded::Multidegree;
use crate::linalg::modp::Modulus;
use crate::rep::{Coset, PolynomialCharacters};

/// With a higher order of the roots of unity, the primes that have them run short.
const MAX_ORDER: u64 = 1 << 23;
/// An entry in a table of weights costs about as much as so many multiplications.
const COST_OF_WEIGHT: f64 = 200.0;

/// The multidegrees with a limit on the degree in each block, and on their sum.
#[derive(Clone)]
pub struct Window {
    pub caps: Vec<u64>,
    pub total: u64,
}

/// The binary logarithm of the number of monomials of a degree at most.
fn bits_of_count(variables: usize, degree: u64) -> f64 {
    let (few, many) = ((variables as u64).min(degree), (variables as u64).max(degree) as f64);
    (1..=few).map(|k| (1.0 + many / k as f64).log2()).sum()
}

impl Window {
    pub fn up_to(blocks: usize, total: u64) -> Self {
        Window { caps: vec![total; blocks], total }
    }

    pub(super) fn cap(&self, block: usize) -> u64 {
        self.caps[block].min(self.total)
    }

    pub(super) fn contains(&self, multidegree: &[u64]) -> bool {
        multidegree.iter().zip(&self.caps).all(|(d, cap)| d <= cap)
            && multidegree.iter().sum::<u64>() <= self.total
    }

    /// A bound on the number of multidegrees in some blocks.
    pub(super) fn size(&self, blocks: &[usize]) -> f64 {
        let in_box: f64 = blocks.iter().map(|&block| self.cap(block) as f64 + 1.0).product();
        in_box.min(bits_of_count(blocks.len(), self.total).exp2())
    }

    /// The largest value of a linear form with no negative coefficient.
    pub(super) fn largest(&self, form: &[u64]) -> u64 {
        let (mut rest, mut sum) = (self.total, 0u64);
        for (&c, &cap) in sorting::sorted(form.iter().zip(&self.caps)).into_iter().rev() {
            sum = sum.saturating_add(c.saturating_mul(cap.min(rest)));
            rest -= cap.min(rest);
        }
        sum
    }

    /// The binary logarithm of a bound on the number of monomials.
    fn bits(&self, coset: &Coset) -> f64 {
        let sizes = coset.blocks.iter().map(Vec::len);
        let in_box: f64 =
            sizes.clone().enumerate().map(|(b, n)| bits_of_count(n, self.cap(b))).sum();
        in_box.min(bits_of_count(sizes.sum(), self.total))
    }

    fn multidegrees(&self, control: &Control) -> Result<Vec<Multidegree>> {
        let size = self.size(&(0..self.caps.len()).collect_vec());
        control.reserve(size * (self.caps.len() + 8) as f64 * 8.0, "the table of multidegrees")?;
        let mut all = vec![vec![0; self.caps.len()]];
        for block in 0..self.caps.len() {
            for parent in 0..all.len() {
                let mut degree = all[parent].clone();
                degree[block] += 1;
                while self.contains(&degree) {
                    all.push(degree.clone());
                    degree[block] += 1;
                }
            }
        }
        Ok(all)
    }
}

/// The average over one coset.
struct Integral<'a> {
    variables: Vec<Variable<'a>>,
    axes: Vec<Axis>,
    selections: Vec<Selection>,
    layout: Layout,
}

impl<'a> Integral<'a> {
    fn new(coset: &'a Coset, window: &Window) -> Self {
        let mut variables = Vec::new();
        for (block, weights) in coset.blocks.iter().enumerate() {
            variables.extend(weights.iter().map(|weight| Variable { block, weight }));
        }
        let (axes, selections) = axes(coset, window);
        let layout = Planner { axes: &axes, variables: &variables, window }.layout();
        Integral { variables, axes, selections, layout }
    }

    /// Few monomials are better counted by their weights, as for a torus of high rank.
    fn cost_of_tables(&self, coset: &Coset, window: &Window) -> f64 {
        COST_OF_WEIGHT
            * window.bits(coset).exp2()
            * (self.variables.len() + coset.datum.rank) as f64
    }
}

/// About the number of multiplications for one prime.
pub(super) fn cost(coset: &Coset, window: &Window) -> f64 {
    let integral = Integral::new(coset, window);
    integral.layout.cost.min(integral.cost_of_tables(coset, window))
}

/// The traces that are not zero: each has its multidegree, and how often each power of the root of
/// unity is an eigenvalue.
type Traces = Vec<(Multidegree, Vec<(i32, u128)>)>;

fn by_tables(coset: &Coset, window: &Window, control: &Control) -> Result<Traces> {
    let (rank, mut traces) = (coset.datum.rank, Vec::new());
    let mut characters = PolynomialCharacters::new(rank + 1, coset.blocks.clone());
    for multidegree in window.multidegrees(control)?.into_iter().rev() {
        let all = characters.of(&multidegree, control)?.decompose(&coset.datum).into_iter();
        let trivial = all.filter(|(weight, _)| weight[..rank].iter().all(|&entry| entry == 0));
        traces.push((multidegree, trivial.map(|(weight, count)| (weight[rank], count)).collect()));
    }
    Ok(traces)
}

/// The order of a root of unity that serves all axes.
fn common_order(integrals: &[Integral], start: u32) -> Option<u32> {
    let mut orders = integrals.iter().flat_map(|integral| &integral.axes).map(Axis::order);
    let join = |all: u64, order: u64| {
        Some(num_integer::lcm(all, order.min(MAX_ORDER + 1))).filter(|&n| n <= MAX_ORDER)
    };
    orders.try_fold(num_integer::lcm(2, u64::from(start)), join).map(|order| order as u32)
}

/// Those that are not zero. The cosets are all those of a group.
pub fn dimensions(
    cosets: &[Coset],
    window: &Window,
    control: &Control,
) -> Result<BTreeMap<Multidegree, Integer>> {
    control.reserve(window.total as f64 * 256.0, "the series")?;
    let mut integrals = cosets.iter().map(|coset| Integral::new(coset, window)).collect_vec();
    let mut tables = Vec::new();
    for (coset, integral) in cosets.iter().zip(&mut integrals) {
        let is_sparse = integral.variables.is_empty()
            || integral.cost_of_tables(coset, window) < integral.layout.cost
            || integral.axes.iter().any(|axis| axis.order() > MAX_ORDER / 8)
                && window.bits(coset) < 30.0;
        tables.push(is_sparse.then(|| by_tables(coset, window, control)).transpose()?);
        integral.axes.retain(|_| !is_sparse);
    }
    if common_order(&integrals, cosets[0].order).is_none_or(|order| order > 1 << 20) {
        integrals.iter_mut().flat_map(|integral| &mut integral.axes).for_each(Axis::round_up);
    }
    let too_high = || Error::limit("the degree is too high for the weights of this module");
    let order = common_order(&integrals, cosets[0].order).ok_or_else(too_high)?;
    let mut points = Vec::new();
    for integral in &integrals {
        points.push(
            integral.axes.iter().map(|axis| axis.points(control)).collect::<Result<Vec<_>>>()?,
        );
    }
    let (mut bits, mut fields) =
        (window.bits(&cosets[0]) + 1.1, primes::fields_with_roots_of_unity(order));
    let (mut residues, mut used) =
        (BTreeMap::<Multidegree, Vec<u32>>::new(), Vec::<PrimeField>::new());
    while bits > 0.0 {
        let field = fields.next().filter(|field| field.p() > 1 << 24).ok_or_else(too_high)?;
        if integrals[0].layout.cost > 1e9 {
            let (degree, more) = (window.total, (bits / 30.0).ceil());
            control.report(
                "Invariants",
                format!("dimensions up to degree {degree}: {more} primes to go"),
            )?;
        }
        bits -= f64::from(field.p()).log2();
        used.push(field);
        let generator = field.root_of_unity(order);
        let root = |own: u64| field.pow(&generator, u64::from(order) / own);
        let (unit, period) = (root(cosets[0].order.into()), cosets[0].order as i32);
        let power = |exponent: i32| field.pow(&unit, exponent.rem_euclid(period) as u64);
        let group_order = field.integer(&cosets.iter().map(|coset| coset.count.clone()).sum());
        for (number, (coset, integral)) in cosets.iter().zip(&integrals).enumerate() {
            let share =
                field.divide(&field.integer(&coset.count), &group_order).ok_or_else(too_high)?;
            let mut add = |multidegree: Multidegree, trace: u32| {
                if trace != 0 {
                    let all = residues.entry(multidegree).or_default();
                    all.resize(used.len(), 0);
                    field.add_mul(&mut all[used.len() - 1], &share, &trace);
                }
            };
            if let Some(traces) = &tables[number] {
                for (multidegree, terms) in traces {
                    let term = |&(e, count): &(i32, u128)| {
                        field.mul(&power(e), &((count % u128::from(field.p())) as u32))
                    };
                    add(multidegree.clone(), field.sum(terms.iter().map(term)));
                }
                continue;
            }
            let grids = integral.axes.iter().zip(&points[number]);
            let grids: Vec<_> = grids
                .map(|(axis, own)| Grid::new(own, field, root(axis.order()), control))
                .try_collect()?;
            let (variables, selections) = (&integral.variables, &integral.selections);
            let averager = Averager {
                modulus: Modulus::new(field.p()),
                grids: &grids,
                variables,
                selections,
                window,
                control,
            };
            let sum = averager.prepare(&integral.layout)?;
            let scalars = variables.iter().map(|v| power(v.weight[coset.datum.rank])).collect_vec();
            let traces = averager.average(&sum, &scalars)?;
            sum.multidegrees
                .into_iter()
                .zip(traces)
                .for_each(|(multidegree, trace)| add(multidegree, trace));
        }
    }
    let mut crt = Crt::new(residues.len());
    for (k, &field) in used.iter().enumerate() {
        crt.push(
            field,
            &residues.values().map(|all| all.get(k).copied().unwrap_or(0)).collect_vec(),
        );
    }
    let all =
        residues.into_keys().enumerate().map(|(k, multidegree)| (multidegree, crt.symmetric(k)));
    Ok(all.filter(|(_, dimension)| !dimension.is_zero()).collect())
}
