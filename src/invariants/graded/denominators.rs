//! The degrees that a system of parameters could have, as far as the Hilbert series shows.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::RationalSeries;
use crate::arith::sorting;
use crate::control::{Control, Result};

/// The search ends after so many operations on coefficients, which take some seconds.
const MAX_WORK: usize = 1 << 31;

/// The lists of degrees over which the numerator is a polynomial with no negative coefficient, by
/// increasing sum.
pub struct Denominators {
    series: RationalSeries,
    /// How many of the degrees each number must divide.
    demands: Vec<(u64, usize)>,
    coefficients: Vec<i128>,
    sum: u64,
    ready: Vec<Vec<u64>>,
    work: usize,
}

impl Denominators {
    /// `demands` may raise those that the poles make.
    pub fn new(series: &RationalSeries, demands: &BTreeMap<usize, usize>) -> Self {
        let mut all = series.poles().clone();
        for (&k, &count) in demands {
            let known = all.entry(k).or_default();
            *known = count.min(series.pole_order()).max(*known);
        }
        let demands = all.into_iter().rev().map(|(k, count)| (k as u64, count)).collect();
        let (coefficients, sum, ready, work) = Default::default();
        Denominators { series: series.clone(), demands, coefficients, sum, ready, work }
    }

    /// The degrees increase. It gives `None` once the search has grown too long.
    pub fn next(&mut self, control: &Control) -> Result<Option<Vec<u64>>> {
        let count = self.series.pole_order();
        while self.ready.is_empty() {
            let length = (self.sum as i64 + self.series.degree().max(0)) as usize + 1;
            if self.coefficients.len() < length {
                let word = |c: &crate::arith::Integer| {
                    i128::try_from(&*c.to_big()).ok().filter(|c| c >> 120 == 0)
                };
                let words =
                    self.series.coefficients(length + 32).iter().map_while(word).collect_vec();
                self.coefficients = words;
            }
            self.work += 64 * length;
            if self.work > MAX_WORK
                || self.coefficients.len() < length
                || count == 0 && self.sum > 0
            {
                return Ok(None);
            }
            let series = self.coefficients[..length].to_vec();
            self.extend(&series, &mut vec![], count, self.sum, control)?;
            self.ready.reverse();
            self.sum += 1;
        }
        Ok(self.ready.pop())
    }

    /// A lower bound on the sum of `count` more degrees, if they can meet the demands.
    fn least_sum(&self, degrees: &[u64], count: usize) -> Option<u64> {
        let (least, mut slots) = (degrees.last().copied().unwrap_or(1), Vec::<u64>::new());
        // Demands that no small degree can meet together need degrees of their own.
        let (mut apart, mut cost_apart) = (Vec::<u64>::new(), 0);
        slots.resize(count, least);
        for &(k, demand) in &self.demands {
            let open =
                demand.saturating_sub(degrees.iter().filter(|d| d.is_multiple_of(k)).count());
            let degree = least.next_multiple_of(k);
            slots.get_mut(..open)?.iter_mut().for_each(|slot| *slot = degree.max(*slot));
            let is_apart = |&other: &u64| {
                num_integer::lcm(k, other) + least >= degree + least.next_multiple_of(other)
            };
            if open > 0 && degree > least && apart.iter().all(is_apart) && apart.len() < 2 {
                apart.push(k);
                cost_apart += (degree - least) * open as u64;
            }
        }
        Some(slots.iter().sum::<u64>().max(cost_apart + least * count as u64))
    }

    /// Lists the ways to go on with `count` degrees of sum `rest`. `series` has been multiplied by
    /// the factors so far.
    fn extend(
        &mut self,
        series: &[i128],
        degrees: &mut Vec<u64>,
        count: usize,
        rest: u64,
        control: &Control,
    ) -> Result<()> {
        control.check()?;
        if count == 0 {
            self.ready.extend((rest == 0).then(|| degrees.clone()));
            return Ok(());
        }
        let least = degrees.last().copied().unwrap_or(1).max(if count == 1 { rest } else { 1 });
        for d in least..=rest / count as u64 {
            self.work += 16 * self.demands.len() * (1 + degrees.len() / 4);
            degrees.push(d);
            let shift = d as usize;
            if self.work <= MAX_WORK
                && self.least_sum(degrees, count - 1).is_some_and(|sum| sum <= rest - d)
                && series.iter().zip(&series[shift..]).all(|(low, high)| low <= high)
            {
                self.work += 4 * series.len();
                let mut times = series.to_vec();
                times[shift..].iter_mut().zip(series).for_each(|(high, low)| *high -= low);
                self.extend(&times, degrees, count - 1, rest - d, control)?;
            }
            degrees.pop();
        }
        Ok(())
    }
}

impl RationalSeries {
    /// Degrees over which the numerator is a polynomial, as many as the highest order of a pole.
    /// Each pole in turn, from the highest order down, goes where it adds least.
    fn small_denominator(&self) -> Vec<u64> {
        let mut degrees = vec![1u64; self.poles().values().copied().max().unwrap_or(0)];
        for (&k, &count) in self.poles().iter().rev() {
            let k = k as u64;
            sorting::sort_by_key(&mut degrees, |&d| num_integer::lcm(d, k) - d);
            degrees[..count].iter_mut().for_each(|d| *d = num_integer::lcm(*d, k));
        }
        sorting::sorted(degrees)
    }

    /// The degrees of the form that papers print. `may_be_free` asks first for those of least sum
    /// that leave no negative coefficient.
    pub fn printed_degrees(&self, may_be_free: bool, control: &Control) -> Result<Vec<u64>> {
        let (small, mut all) =
            (self.small_denominator(), Denominators::new(self, &BTreeMap::new()));
        all.work = MAX_WORK - MAX_WORK / 8;
        // A free module has no pole of higher order than that at 1.
        let may_be_free = may_be_free && small.len() == self.pole_order();
        Ok(if may_be_free { all.next(control)?.unwrap_or(small) } else { small })
    }
}
