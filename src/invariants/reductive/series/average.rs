//! The average over a grid of the product of the `1/(1 - t * eigenvalue)`, modulo a prime.

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Window;
use super::grid::{Grid, Selection};
use super::layout::{Layout, Step, Variable};
use crate::arith::sorting;
use crate::control::{Control, Result};
use crate::invariants::graded::Multidegree;
use crate::linalg::modp::Modulus;

/// The number of multiplications that pays for waking threads.
const PARALLEL_WORK: f64 = 1e6;

pub struct Averager<'a> {
    pub modulus: Modulus,
    pub grids: &'a [Grid<'a>],
    pub variables: &'a [Variable<'a>],
    pub selections: &'a [Selection],
    pub window: &'a Window,
    pub control: &'a Control,
}

/// A layout with its tables.
pub struct Sum {
    /// Those of the coefficients that it gives.
    pub multidegrees: Vec<Multidegree>,
    is_parallel: bool,
    tables: Tables,
}

/// Some variables by their numbers, each with its values at the points.
type Eigenvalues = Vec<(usize, Vec<u32>)>;

enum Tables {
    Joint(Joint),
    Loop(usize, Eigenvalues, Box<Sum>),
    /// With the places of two factors and of their product.
    Product(Box<[Sum; 2]>, Vec<[u32; 3]>),
}

struct Joint {
    measure: Vec<u32>,
    /// The highest degree of each block, and its variables. The last reaches furthest.
    blocks: Vec<(usize, Eigenvalues)>,
    /// Each multidegree in the other blocks but 0 is an earlier one plus a degree in one block.
    prefixes: Vec<[usize; 3]>,
    /// For each coefficient, the prefix and the degree in the last block.
    places: Vec<(usize, usize)>,
}

impl Averager<'_> {
    pub fn prepare(&self, layout: &Layout) -> Result<Sum> {
        // A selection applies as soon as no variable outside can change its verdict.
        let mut is_inside = vec![false; self.variables.len()];
        layout.variables.iter().for_each(|&k| is_inside[k] = true);
        let is_decided = |selection: &&Selection| {
            self.variables
                .iter()
                .zip(&is_inside)
                .all(|(v, &is)| is || selection.classes[v.block] == 0)
        };
        let selections = self.selections.iter().filter(is_decided).collect_vec();
        let admits = |degree: &[u64]| selections.iter().all(|selection| selection.admits(degree));
        let (multidegrees, tables) = match &layout.step {
            Step::Joint(axes) => self.joint(axes, &layout.variables, &admits)?,
            Step::Loop(axis, inner) => {
                let (inner, grid) = (self.prepare(inner)?, &self.grids[*axis]);
                let values =
                    layout.variables.iter().map(|&k| (k, grid.values(self.variables[k].weight)));
                (inner.multidegrees.clone(), Tables::Loop(*axis, values.collect(), Box::new(inner)))
            }
            Step::Product(parts) => {
                self.product([self.prepare(&parts[0])?, self.prepare(&parts[1])?], &admits)?
            }
        };
        Ok(Sum { multidegrees, is_parallel: layout.cost > PARALLEL_WORK, tables })
    }

    fn product(
        &self,
        parts: [Sum; 2],
        admits: &dyn Fn(&[u64]) -> bool,
    ) -> Result<(Vec<Multidegree>, Tables)> {
        let (mut places, mut multidegrees, mut triples) =
            (FxHashMap::default(), Vec::new(), Vec::new());
        let mut sum = Multidegree::new();
        for (i, a) in (0..).zip(&parts[0].multidegrees) {
            self.control.check()?;
            self.control.reserve(triples.len() as f64 * 24.0, "the product of two series")?;
            for (j, b) in (0..).zip(&parts[1].multidegrees) {
                sum.clear();
                sum.extend(a.iter().zip(b).map(|(a, b)| a + b));
                if !self.window.contains(&sum) || !admits(&sum) {
                    continue;
                }
                if !places.contains_key(&sum) {
                    places.insert(sum.clone(), multidegrees.len() as u32);
                    multidegrees.push(sum.clone());
                }
                triples.push([i, j, places[&sum]]);
            }
        }
        Ok((multidegrees, Tables::Product(Box::new(parts), triples)))
    }

    fn joint(
        &self,
        axes: &[usize],
        variables: &[usize],
        admits: &dyn Fn(&[u64]) -> bool,
    ) -> Result<(Vec<Multidegree>, Tables)> {
        let on_all_points = |of: &dyn Fn(&Grid) -> Vec<u32>| {
            let mut all = vec![1];
            for own in axes.iter().map(|&axis| of(&self.grids[axis])) {
                for outer in std::mem::take(&mut all) {
                    let start = all.len();
                    all.extend_from_slice(&own);
                    self.modulus.scale(&mut all[start..], outer);
                }
            }
            all
        };
        let measure = on_all_points(&|grid| grid.measure.clone());
        self.control.reserve(
            measure.len() as f64 * variables.len() as f64 * 4.0,
            "the table of eigenvalues",
        )?;
        let mut groups = variables
            .chunk_by(|&a, &b| self.variables[a].block == self.variables[b].block)
            .collect_vec();
        let block_of = |group: &[usize]| self.variables[group[0]].block;
        sorting::sort_by_key(&mut groups, |group| self.window.cap(block_of(group)));
        let mut blocks = Vec::new();
        for group in &groups {
            let mut eigenvalues = Vec::new();
            for &k in *group {
                self.control.check()?;
                eigenvalues.push((k, on_all_points(&|grid| grid.values(self.variables[k].weight))));
            }
            blocks.push((self.window.cap(block_of(group)) as usize, eigenvalues));
        }
        let numbers = groups.iter().map(|group| block_of(group)).collect_vec();
        let bytes = (self.window.caps.len() + 16) as f64 * 8.0;
        self.control.reserve(self.window.size(&numbers) * bytes, "the table of multidegrees")?;
        let (mut starts, mut prefixes) = (vec![vec![0; self.window.caps.len()]], Vec::new());
        let (mut multidegrees, mut places) = (Vec::new(), Vec::new());
        for (number, &block) in numbers.iter().enumerate() {
            for parent in 0..starts.len() {
                self.control.check()?;
                let (mut degree, is_last) = (starts[parent].clone(), number + 1 == numbers.len());
                while self.window.contains(&degree) {
                    if is_last && admits(&degree) {
                        places.push((parent, degree[block] as usize));
                        multidegrees.push(degree.clone());
                    } else if !is_last && degree[block] > 0 {
                        prefixes.push([parent, number, degree[block] as usize]);
                        starts.push(degree.clone());
                    }
                    degree[block] += 1;
                }
            }
        }
        Ok((multidegrees, Tables::Joint(Joint { measure, blocks, prefixes, places })))
    }

    /// The coefficients, where the eigenvalue of each variable is first multiplied by a scalar.
    pub fn average(&self, sum: &Sum, scalars: &[u32]) -> Result<Vec<u32>> {
        self.control.check()?;
        match &sum.tables {
            Tables::Joint(joint) => {
                let rows = joint.prefixes.len()
                    + joint.blocks.iter().map(|block| block.0 + 1).sum::<usize>();
                let width = ((1 << 14) / rows).clamp(32, 512).next_multiple_of(32);
                self.total(sum, joint.measure.len().div_ceil(width), &|k| {
                    self.control.check()?;
                    Ok(self.on_points(
                        joint,
                        k * width..joint.measure.len().min((k + 1) * width),
                        scalars,
                    ))
                })
            }
            Tables::Loop(axis, eigenvalues, inner) => {
                let measure = &self.grids[*axis].measure;
                self.total(sum, measure.len(), &|point| {
                    let mut scalars = scalars.to_vec();
                    for (k, values) in eigenvalues {
                        scalars[*k] =
                            self.modulus.reduce(u64::from(scalars[*k]) * u64::from(values[point]));
                    }
                    let mut coefficients = self.average(inner, &scalars)?;
                    self.modulus.scale(&mut coefficients, measure[point]);
                    Ok(coefficients)
                })
            }
            Tables::Product(parts, triples) => {
                let (a, b) = (self.average(&parts[0], scalars)?, self.average(&parts[1], scalars)?);
                let mut product = vec![0; sum.multidegrees.len()];
                for &[i, j, k] in triples {
                    let term = u64::from(a[i as usize]) * u64::from(b[j as usize]);
                    product[k as usize] =
                        self.modulus.reduce(term + u64::from(product[k as usize]));
                }
                Ok(product)
            }
        }
    }

    fn total(
        &self,
        sum: &Sum,
        count: usize,
        term: &(dyn Fn(usize) -> Result<Vec<u32>> + Sync),
    ) -> Result<Vec<u32>> {
        let tasks = if sum.is_parallel { count.min(4 * rayon::current_num_threads()) } else { 1 };
        let add = |total: &mut Vec<u32>, more: &[u32]| self.modulus.add_multiple(total, more, 1);
        let share = |task: usize| {
            let mut total = vec![0; sum.multidegrees.len()];
            for k in (task..count).step_by(tasks) {
                add(&mut total, &term(k)?);
            }
            Ok(total)
        };
        let mut total = vec![0; sum.multidegrees.len()];
        let shares: Vec<Result<_>> = match tasks {
            1 => vec![share(0)],
            _ => (0..tasks).into_par_iter().map(share).collect(),
        };
        for share in shares {
            add(&mut total, &share?);
        }
        Ok(total)
    }

    fn on_points(
        &self,
        joint: &Joint,
        points: std::ops::Range<usize>,
        scalars: &[u32],
    ) -> Vec<u32> {
        let (width, mut tables) = (points.len(), Vec::new());
        for (cap, eigenvalues) in &joint.blocks {
            let mut table = vec![0; (cap + 1) * width];
            match tables.len() + 1 == joint.blocks.len() {
                true => table[..width].copy_from_slice(&joint.measure[points.clone()]),
                false => table[..width].fill(1),
            }
            for (k, values) in eigenvalues {
                self.modulus.divide_series(&mut table, &values[points.clone()], scalars[*k]);
            }
            tables.push(table);
        }
        let last = tables.pop().expect("there is a block");
        let row = |degree: usize| degree * width..(degree + 1) * width;
        if joint.prefixes.is_empty() {
            let sum = |degree| last[row(degree)].iter().map(|&a| u64::from(a)).sum();
            return joint
                .places
                .iter()
                .map(|&(_, degree)| self.modulus.reduce(sum(degree)))
                .collect();
        }
        let mut prefixes = vec![1; width];
        for &[parent, block, degree] in &joint.prefixes {
            let start = prefixes.len();
            prefixes.extend_from_within(row(parent));
            self.modulus.multiply_entries(&mut prefixes[start..], &tables[block][row(degree)]);
        }
        let (height, length) = (joint.prefixes.len() + 1, last.len() / width);
        let transposed =
            (0..last.len()).map(|k| last[k % length * width + k / length]).collect_vec();
        let mut product = vec![0; height * length];
        self.modulus.add_product(&mut product, &prefixes, &transposed, [height, width, length]);
        joint.places.iter().map(|&(prefix, degree)| product[prefix * length + degree]).collect()
    }
}
