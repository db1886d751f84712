//! The dimensions of the invariants in each multidegree, by Molien's formula modulo a large prime.

use itertools::Itertools;

use super::{FiniteGroup, LinearAction};
use crate::arith::{Dense, PrimeField, Ring};
use crate::control::{Control, Result};
use crate::invariants::graded::{Grading, Multidegree};
use crate::linalg::Matrix;
use crate::poly::Reduction;

#[derive(Clone)]
pub struct ClassSeries {
    grading: Grading,
    field: PrimeField,
    /// For each class its share of the group, and det(1 - t g) on each block.
    classes: Vec<(u32, Vec<Vec<u32>>)>,
    /// A polynomial for each block, by which the series is multiplied.
    numerators: Vec<Vec<u32>>,
}

fn one_minus_power(field: PrimeField, degree: usize) -> Vec<u32> {
    [vec![1], vec![0; degree - 1], vec![field.int(-1)]].concat()
}

pub fn restricted<E: Clone>(g: &Matrix<E>, block: &[usize]) -> Matrix<E> {
    Matrix::from_fn(block.len(), block.len(), |i, j| g[(block[i], block[j])].clone())
}

impl ClassSeries {
    /// `None` for a matrix group that has no reduction from characteristic 0.
    pub fn new(
        action: &LinearAction,
        grading: &Grading,
        control: &Control,
    ) -> Result<Option<Self>> {
        let reduction = match action.group() {
            FiniteGroup::Permutations(_) => {
                Some(Reduction::plain(PrimeField::new(PrimeField::BOUND - 1)))
            }
            FiniteGroup::Matrices(_) => action.reductions(1, control)?.next(),
        };
        let Some(reduction) = reduction else { return Ok(None) };
        let (field, mut classes) = (reduction.field(), Vec::new());
        let (polys, order) = (Dense(field), field.integer(action.order()?));
        for class in action.perms()?.classes()? {
            control.check()?;
            let g = &class.representative;
            let determinants = match action.group() {
                FiniteGroup::Permutations(_) => {
                    let (cycles, fixed) =
                        (g.cycles(), |&&i: &&usize| g.image(i as u32) == i as u32);
                    let on_block = |block: &Vec<usize>| {
                        let inside = cycles
                            .iter()
                            .filter(|c| c.len() > 1 && block.contains(&(c[0] as usize)));
                        let lengths =
                            inside.map(Vec::len).chain(block.iter().filter(fixed).map(|_| 1));
                        polys.product(lengths.map(|length| one_minus_power(field, length)))
                    };
                    grading.blocks().iter().map(on_block).collect()
                }
                FiniteGroup::Matrices(group) => {
                    let g = group
                        .matrix(g)?
                        .try_map(|a| reduction.of(a))
                        .expect("the generators have reductions");
                    let on_block = |block: &Vec<usize>| {
                        restricted(&g, block).characteristic_polynomial(&field)
                    };
                    grading
                        .blocks()
                        .iter()
                        .map(|block| on_block(block).into_iter().rev().collect())
                        .collect()
                }
            };
            classes.push((
                field.divide(&field.integer(&class.size), &order).expect("the prime is large"),
                determinants,
            ));
        }
        Ok(Some(ClassSeries {
            grading: grading.clone(),
            field,
            classes,
            numerators: vec![vec![1]; grading.blocks().len()],
        }))
    }

    /// The series of the secondary invariants over primaries of these degrees in each block.
    pub fn modulo(&self, degrees: &[Vec<u64>]) -> Self {
        let factors = |degrees: &Vec<u64>| {
            Dense(self.field)
                .product(degrees.iter().map(|&d| one_minus_power(self.field, d as usize)))
        };
        ClassSeries { numerators: degrees.iter().map(factors).collect(), ..self.clone() }
    }

    /// The non-zero coefficients in a total degree. They are right if their sum is below 2^30.
    pub fn pieces(&self, degree: u64, control: &Control) -> Result<Vec<(Multidegree, usize)>> {
        let (field, length) = (self.field, degree as usize + 1);
        let pieces = self.grading.pieces(degree, control)?;
        let mut sums = vec![0; pieces.len()];
        for (share, determinants) in &self.classes {
            control.check()?;
            let expand = |(f, g): (&Vec<u32>, &Vec<u32>)| {
                Dense(field).series_quotient(f, g, length).expect("it starts with 1")
            };
            let series = self.numerators.iter().zip(determinants).map(expand).collect_vec();
            for (sum, piece) in sums.iter_mut().zip(&pieces) {
                let factors = series
                    .iter()
                    .zip(piece)
                    .map(|(series, &d)| series.get(d as usize).copied().unwrap_or(0));
                field.add_mul(sum, share, &field.product(factors));
            }
        }
        Ok(pieces
            .into_iter()
            .zip(sums)
            .filter(|(_, sum)| *sum != 0)
            .map(|(piece, sum)| (piece, sum as usize))
            .collect())
    }
}
