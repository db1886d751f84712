//! Finite sets of points of a torus whose weighted average is the integral over the group, for
//! characters up to a known size.
//!
//! For a circle they are roots of unity. For a simple group they are the regular points of the
//! alcove of level k, one for each orbit of the Weyl group. The average there of an irreducible
//! character is a coefficient of fusion [Bea96], which is the integral if the level of the highest
//! weight is below 2k + 2.

use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;

use super::Window;
use crate::arith::{Integer, PrimeField, Rational, Rationals, Ring, sorting};
use crate::control::{Control, Result};
use crate::group::root_datum::{SimpleSystem, Weight};
use crate::group::roots::pairing;
use crate::linalg::Matrix;
use crate::rep::Coset;

/// A simple factor or a circle, with its points.
pub struct Axis {
    places: Range<usize>,
    system: Option<Arc<SimpleSystem>>,
    /// The level of the alcove, or the largest charge that the circle tells from 0.
    level: u64,
    /// Whether the centre is dealt with by a [`Selection`], so that one point of each of its orbits
    /// is enough.
    is_folded: bool,
    /// The inner products of the fundamental weights, and their common denominator.
    form: (Matrix<Integer>, u64),
}

/// A central subgroup acts on each block by a scalar, so it only selects multidegrees.
pub struct Selection {
    pub classes: Vec<i64>,
    /// It is 0 for a circle.
    modulus: i64,
}

impl Selection {
    fn new(coset: &Coset, modulus: i64, class: &dyn Fn(&Weight) -> i64) -> Option<Self> {
        let reduce =
            |weight: &Weight| class(weight).checked_rem_euclid(modulus).unwrap_or(class(weight));
        let of_block = |block: &Vec<Weight>| {
            block.iter().map(reduce).all_equal().then(|| block.first().map_or(0, reduce))
        };
        Some(Selection {
            classes: coset.blocks.iter().map(of_block).collect::<Option<_>>()?,
            modulus,
        })
    }

    pub fn admits(&self, multidegree: &[u64]) -> bool {
        let sum: i64 = self.classes.iter().zip(multidegree).map(|(c, &d)| c * d as i64).sum();
        sum.checked_rem(self.modulus).unwrap_or(sum) == 0
    }
}

/// The axes that the weights need in the multidegrees of a window, and what replaces the others.
pub fn axes(coset: &Coset, window: &Window) -> (Vec<Axis>, Vec<Selection>) {
    let (mut axes, mut selections) = (Vec::new(), Vec::new());
    let reach = |size: &dyn Fn(&Weight) -> i32| {
        let largest = |block: &Vec<Weight>| block.iter().map(size).max().unwrap_or(0).max(0) as u64;
        window.largest(&coset.blocks.iter().map(largest).collect_vec())
    };
    for component in &coset.datum.components {
        let (system, places) = (&component.system, component.places.clone());
        let level =
            reach(&|weight| pairing(&weight[places.clone()], &system.highest_root().coroot));
        if level == 0 {
            continue;
        }
        let class =
            |w: &Weight| (1..).zip(&w[places.clone()]).map(|(i, &a)| i * i64::from(a)).sum();
        let centre =
            system.is_type_a().then(|| Selection::new(coset, system.rank() as i64 + 1, &class));
        let (form, denominator) = system.form().clear_denominators();
        let form = (form, denominator.to_u64().expect("it is small"));
        let (system, is_folded) = (Some(system.clone()), matches!(centre, Some(Some(_))));
        axes.push(Axis { places, system, level: level / 2, is_folded, form });
        selections.extend(centre.flatten());
    }
    // A circle whose charges depend on those of others adds no condition. The sparsest are kept.
    let charges = |place: usize| coset.blocks.iter().flatten().map(move |weight| weight[place]);
    let circles = sorting::sorted_by_key(coset.datum.circles(), |&place| {
        charges(place).filter(|&charge| charge != 0).count()
    });
    let rows = circles.iter().map(|&place| charges(place).map(Rational::from).collect());
    let mut columns = Matrix::from_rows(coset.blocks.iter().map(Vec::len).sum(), rows).transpose();
    for place in columns.echelonize(&Rationals).into_iter().map(|pivot| circles[pivot]) {
        if let Some(selection) = Selection::new(coset, 0, &|weight| weight[place].into()) {
            selections.push(selection);
            continue;
        }
        let level = reach(&|weight| weight[place].abs());
        let form = (Matrix::new(1, 1, vec![Integer::ONE]), 1);
        axes.push(Axis { places: place..place + 1, system: None, level, is_folded: false, form });
    }
    (axes, selections)
}

impl Axis {
    pub fn sees(&self, weight: &[i32]) -> bool {
        weight[self.places.clone()].iter().any(|&entry| entry != 0)
    }

    fn comarks(&self) -> &[i32] {
        self.system.as_ref().map_or(&[], |system| &system.highest_root().coroot)
    }

    /// The level plus the dual Coxeter number; for a circle, the number of its points.
    fn modulus(&self) -> u64 {
        self.level.saturating_add(1 + self.comarks().iter().sum::<i32>() as u64)
    }

    /// The values of the weights are roots of unity of this order.
    pub fn order(&self) -> u64 {
        self.modulus().saturating_mul(self.form.1)
    }

    /// Raises the level, so that the orders of several axes share most of their factors.
    pub fn round_up(&mut self) {
        let (modulus, power) = (self.modulus(), self.modulus().min(1 << 40).next_power_of_two());
        let rounded = if power / 4 * 3 >= modulus { power / 4 * 3 } else { power };
        self.level += rounded.saturating_sub(modulus);
    }

    /// About how many points it has.
    pub fn size(&self) -> f64 {
        let (level, comarks) = (self.level as f64, self.comarks());
        if comarks.is_empty() {
            return level + 1.0;
        }
        let mean = f64::from(comarks.iter().sum::<i32>()) / comarks.len() as f64;
        let factor = |(i, &comark): (i32, &i32)| (level / f64::from(i) + mean) / f64::from(comark);
        let centre = if self.is_folded { comarks.len() + 1 } else { 1 };
        ((1..).zip(comarks).map(factor).product::<f64>() / centre as f64).max(1.0)
    }

    pub fn points(&self, control: &Control) -> Result<Points<'_>> {
        let (rank, order, comarks) = (self.places.len(), self.order() as i64, self.comarks());
        control.reserve(self.size() * (rank + 4) as f64 * 8.0, "the points of the torus")?;
        let mut points = Points { axis: self, exponents: vec![], counts: vec![] };
        if self.system.is_none() {
            (points.exponents, points.counts) = (0..order as u32).map(|e| (e, 1)).unzip();
            return Ok(points);
        }
        let form = self.form.0.map(|a| a.to_i64().expect("it is small"));
        // The labels, and then that of the affine node.
        let mut labels = vec![0; rank + 1];
        labels[rank] = self.level as i64;
        loop {
            control.check()?;
            if let Some(count) = if self.is_folded { rotations(&labels) } else { Some(1) } {
                let exponent =
                    |row: &[i64]| row.iter().zip(&labels).map(|(a, b)| a * (b + 1)).sum::<i64>();
                points
                    .exponents
                    .extend(form.iter_rows().map(|row| exponent(row).rem_euclid(order) as u32));
                points.counts.push(count);
            }
            let mut place = 0;
            while place < rank && labels[rank] < comarks[place].into() {
                labels[rank] += i64::from(comarks[place]) * std::mem::take(&mut labels[place]);
                place += 1;
            }
            if place == rank {
                return Ok(points);
            }
            labels[place] += 1;
            labels[rank] -= i64::from(comarks[place]);
        }
    }
}

/// How many rotations a cycle has, if it is the least of them. The centre of SL(n) turns the labels.
fn rotations(cycle: &[i64]) -> Option<u32> {
    for shift in 1..cycle.len() {
        match cycle[shift..].iter().chain(&cycle[..shift]).cmp(cycle) {
            std::cmp::Ordering::Less => return None,
            std::cmp::Ordering::Equal => return Some(shift as u32),
            std::cmp::Ordering::Greater => {}
        }
    }
    Some(cycle.len() as u32)
}

pub struct Points<'a> {
    axis: &'a Axis,
    /// At each point, the power of the root of unity that each fundamental weight takes.
    exponents: Vec<u32>,
    /// How many points each stands for.
    counts: Vec<u32>,
}

/// An axis modulo a prime.
pub struct Grid<'a> {
    points: &'a Points<'a>,
    powers: Vec<u32>,
    /// The weight of each point. Their sum is 1.
    pub measure: Vec<u32>,
}

impl<'a> Grid<'a> {
    /// `root` has the order of the axis.
    pub fn new(
        points: &'a Points,
        field: PrimeField,
        root: u32,
        control: &Control,
    ) -> Result<Self> {
        let (axis, order) = (points.axis, points.axis.order() as usize);
        let powers =
            std::iter::successors(Some(1), |x| Some(field.mul(x, &root))).take(order).collect_vec();
        let sine = |e: usize| field.sub(&2, &field.add(&powers[e], &powers[(order - e) % order]));
        let sines = (0..order).map(sine).collect_vec();
        let mut grid = Grid { points, powers, measure: points.counts.clone() };
        for root in axis.system.iter().flat_map(|system| &system.roots) {
            control.check()?;
            let factors = grid.look_up(&sines, &root.labels);
            grid.measure.iter_mut().zip(factors).for_each(|(m, factor)| *m = field.mul(m, &factor));
        }
        let total = field.reduce(grid.measure.iter().map(|&m| u64::from(m)).sum());
        let scale = field.inverse(&total).expect("the prime is prime to the order");
        grid.measure.iter_mut().for_each(|m| *m = field.mul(m, &scale));
        Ok(grid)
    }

    fn look_up(&self, table: &[u32], labels: &[i32]) -> Vec<u32> {
        let order = table.len() as i64;
        let labels = labels.iter().map(|&a| i64::from(a).rem_euclid(order) as u64).collect_vec();
        let value = |point: &[u32]| {
            let exponent: u64 = point.iter().zip(&labels).map(|(&e, a)| u64::from(e) * a).sum();
            table[(exponent % order as u64) as usize]
        };
        self.points.exponents.chunks(labels.len()).map(value).collect()
    }

    /// The values of this axis's part of a weight.
    pub fn values(&self, weight: &[i32]) -> Vec<u32> {
        self.look_up(&self.powers, &weight[self.points.axis.places.clone()])
    }
}
