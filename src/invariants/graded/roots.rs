//! Sums of monomials at points whose coordinates are roots of unity of a small order. There a
//! product of powers is a sum of logarithms, which fits in a byte.

use itertools::Itertools;

use crate::arith::{PrimeField, Ring};
use crate::poly::Poly;

pub struct Logarithms {
    field: PrimeField,
    order: usize,
    /// For each variable and each exponent below the order, the logarithm of that power at each point.
    powers: Vec<Vec<Vec<u8>>>,
    /// The element with each logarithm.
    elements: [u32; 256],
}

impl Logarithms {
    /// `None` unless the values of all the variables are such roots.
    pub fn new(field: PrimeField, coordinates: &[Vec<u32>]) -> Option<Self> {
        let most = (1 + 255 / coordinates.len().max(1)).min(255) as u32;
        let kills =
            |order: u32| coordinates.iter().flatten().all(|x| field.pow(x, order.into()) == 1);
        let order =
            (1..=most).find(|&order| (field.p() - 1).is_multiple_of(order) && kills(order))?;
        let root = field.root_of_unity(order);
        let elements: [u32; 256] = std::array::from_fn(|k| field.pow(&root, k as u64));
        let order = order as usize;
        let powers_of = |values: &Vec<u32>| {
            let logs = values.iter().filter_map(|x| elements.iter().position(|y| x == y));
            let logs = logs.collect_vec();
            (0..order).map(|e| logs.iter().map(|log| (log * e % order) as u8).collect()).collect()
        };
        Some(Logarithms {
            field,
            order,
            powers: coordinates.iter().map(powers_of).collect(),
            elements,
        })
    }

    /// The sum of the monomials of `f` at the points from `start` on.
    pub fn monomial_sum(&self, f: &Poly<u32>, start: usize, values: &mut [u32]) {
        let (mut sums, mut logs) = (vec![0u64; values.len()], vec![0u8; values.len()]);
        for m in f.monomials() {
            logs.fill(0);
            for (powers, &e) in self.powers.iter().zip(m).filter(|(_, e)| **e != 0) {
                let power = &powers[e as usize % self.order][start..];
                logs.iter_mut().zip(power).for_each(|(a, b)| *a += b);
            }
            for (sum, &log) in sums.iter_mut().zip(&logs) {
                *sum += u64::from(self.elements[usize::from(log)]);
            }
        }
        let p = u64::from(self.field.p());
        values.iter_mut().zip(sums).for_each(|(value, sum)| *value = (sum % p) as u32);
    }
}
