//! Sums of monomials at points whose coordinates are roots of unity of a small order. There a
//! product of powers is a sum of logarithms, which fits in a byte.

use itertools::Itertools;

use crate::arith::{PrimeField, Ring};
use crate::poly::Poly;

/// The logarithms at so many points stay in registers. The tables are padded by as many.
const WIDTH: usize = 128;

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
            let logs = logs.chain([0; WIDTH]).collect_vec();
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
        let (mut rows, mut ends) = (Vec::new(), vec![0]);
        for m in f.monomials() {
            let factors = self.powers.iter().zip(m).filter(|(_, e)| **e != 0);
            rows.extend(factors.map(|(powers, &e)| &powers[e as usize % self.order][start..]));
            ends.push(rows.len());
        }
        for (k, values) in values.chunks_mut(WIDTH).enumerate() {
            let mut sums = [0u64; WIDTH];
            for bounds in ends.windows(2) {
                let mut logs = [0u8; WIDTH];
                for row in &rows[bounds[0]..bounds[1]] {
                    let row: &[u8; WIDTH] = row[k * WIDTH..].first_chunk().expect("it is padded");
                    logs = std::array::from_fn(|j| logs[j] + row[j]);
                }
                for (sum, &log) in sums.iter_mut().zip(&logs) {
                    *sum += u64::from(self.elements[usize::from(log)]);
                }
            }
            let p = u64::from(self.field.p());
            values.iter_mut().zip(sums).for_each(|(value, sum)| *value = (sum % p) as u32);
        }
    }
}
