//! The order of summation over a product of axes.
//!
//! Variables that share no axis have independent averages. So once the point of a well chosen axis
//! is fixed, a sum over a product may fall apart into a product of far smaller sums.

use itertools::Itertools;

use super::Window;
use super::grid::Axis;
use crate::group::root_datum::Weight;

/// Several axes share the vector kernels while they have at most so many points together.
const MAX_JOINT_POINTS: f64 = 4096.0;

pub struct Variable<'a> {
    pub block: usize,
    pub weight: &'a Weight,
}

pub struct Layout {
    /// By their numbers.
    pub variables: Vec<usize>,
    pub step: Step,
    /// About the number of multiplications.
    pub cost: f64,
}

pub enum Step {
    /// The points of all these axes at once.
    Joint(Vec<usize>),
    /// One point of an axis after another.
    Loop(usize, Box<Layout>),
    Product(Box<[Layout; 2]>),
}

pub struct Planner<'a> {
    pub axes: &'a [Axis],
    pub variables: &'a [Variable<'a>],
    pub window: &'a Window,
}

impl Planner<'_> {
    pub fn layout(&self) -> Layout {
        self.of((0..self.variables.len()).collect(), &(0..self.axes.len()).collect_vec())
    }

    fn sees(&self, axis: usize, variable: usize) -> bool {
        self.axes[axis].sees(self.variables[variable].weight)
    }

    /// The sets of axes that variables link.
    fn linked(&self, variables: &[usize], axes: &[usize]) -> Vec<Vec<usize>> {
        let mut sets: Vec<Vec<usize>> = Vec::new();
        for &variable in variables {
            let mut own =
                axes.iter().copied().filter(|&axis| self.sees(axis, variable)).collect_vec();
            let met = sets.extract_if(.., |set| set.iter().any(|axis| own.contains(axis))).concat();
            own.retain(|axis| !met.contains(axis));
            own.extend(met);
            sets.extend((!own.is_empty()).then_some(own));
        }
        sets
    }

    fn blocks(&self, variables: &[usize]) -> Vec<usize> {
        variables.iter().map(|&k| self.variables[k].block).dedup().collect()
    }

    fn of(&self, variables: Vec<usize>, axes: &[usize]) -> Layout {
        let (mut sets, blocks) = (self.linked(&variables, axes), self.blocks(&variables));
        let (own, size) = (sets.pop().unwrap_or_default(), self.window.size(&blocks));
        let (inside, outside): (Vec<_>, Vec<_>) =
            variables.iter().partition(|&&k| own.iter().any(|&axis| self.sees(axis, k)));
        if !inside.is_empty() && !outside.is_empty() {
            let shared = self.blocks(&inside).len() + self.blocks(&outside).len() - blocks.len();
            let pairs = size * (1.0 + self.window.total as f64 / 2.0).powi(shared as i32);
            let parts = [self.of(inside, axes), self.of(outside, axes)];
            let cost = parts[0].cost + parts[1].cost + 8.0 * pairs;
            return Layout { variables, step: Step::Product(Box::new(parts)), cost };
        }
        let points: f64 = own.iter().map(|&axis| self.axes[axis].size()).product();
        if own.len() <= 1 || points <= MAX_JOINT_POINTS {
            let steps =
                variables.iter().map(|&k| self.window.cap(self.variables[k].block) as f64 + 2.0);
            let cost = (points + 32.0) * (steps.sum::<f64>() + size);
            return Layout { variables, step: Step::Joint(own), cost };
        }
        // The axis that leaves the smallest sums goes outside, or else the one that most variables see.
        let merit = |&axis: &usize| {
            let others = own.iter().copied().filter(|&other| other != axis).collect_vec();
            let sets = self.linked(&variables, &others);
            let size = |set: &Vec<usize>| set.iter().map(|&a| self.axes[a].size()).product::<f64>();
            let total = self.axes[axis].size() * sets.iter().map(size).sum::<f64>();
            let seen = variables.iter().filter(|&&k| self.sees(axis, k)).count();
            (-(2.0 * total.log2()) as i64, seen, -(self.axes[axis].size() as i64))
        };
        let axis = own.iter().copied().max_by_key(merit).expect("there are axes");
        let inner =
            self.of(variables.clone(), &own.into_iter().filter(|&a| a != axis).collect_vec());
        let cost = self.axes[axis].size() * (inner.cost + size);
        Layout { variables, step: Step::Loop(axis, Box::new(inner)), cost }
    }
}
