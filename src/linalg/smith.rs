//! The Smith form over Z.

use itertools::Itertools;

use super::Matrix;
use super::hermite::mix;
use crate::arith::{Integer, Integers};
use crate::control::poll;

/// `left * matrix * right` is diagonal, and both transforms are unimodular.
pub struct Smith {
    /// The nonzero entries of the diagonal: positive, and each divides the next.
    pub divisors: Vec<Integer>,
    pub left: Matrix<Integer>,
    pub right: Matrix<Integer>,
}

fn mix_rows(matrix: &mut Matrix<Integer>, i: usize, j: usize, by: [&Integer; 4]) {
    let mut other = matrix.row(j).to_vec();
    mix(matrix.row_mut(i), &mut other, by);
    matrix.row_mut(j).clone_from_slice(&other);
}

impl Matrix<Integer> {
    pub fn smith_form(&self) -> Smith {
        let identity = |n| Matrix::identity(&Integers, n);
        self.smith_form_beside(identity(self.rows()), identity(self.columns()))
    }

    /// The nonzero entries of the Smith form.
    pub fn elementary_divisors(&self) -> Vec<Integer> {
        let empty = |n| Matrix::zero(&Integers, n, 0);
        self.smith_form_beside(empty(self.rows()), empty(self.columns())).divisors
    }

    /// Hermite forms of the rows and of the columns in turn (Kannan and Bachem). The operations
    /// are repeated on the rows of `left` and of `right`, which is transposed at the end.
    fn smith_form_beside(&self, mut left: Self, mut right: Self) -> Smith {
        let mut form = self.clone();
        loop {
            (form, left) = form.hermite_form_beside(&left);
            (form, right) = form.transpose().hermite_form_beside(&right);
            form = form.transpose();
            let mut places = (0..form.rows()).cartesian_product(0..form.columns());
            if places.all(|(i, j)| i == j || form[(i, j)].is_zero()) {
                break;
            }
        }
        let mut divisors =
            (0..form.leading_nonzero_rows()).map(|i| form[(i, i)].clone()).collect_vec();
        for [i, j] in (0..divisors.len()).array_combinations() {
            if !divisors[i].divides(&divisors[j]) {
                poll();
                let (gcd, s, t) = divisors[i].extended_gcd(&divisors[j]);
                let (a, b) = (&divisors[i] / &gcd, &divisors[j] / &gcd);
                mix_rows(&mut left, i, j, [&s, &t, &-&b, &a]);
                mix_rows(&mut right, i, j, [&Integer::ONE, &Integer::ONE, &-(&t * &b), &(&s * &a)]);
                divisors[j] *= &a;
                divisors[i] = gcd;
            }
        }
        Smith { divisors, left, right: right.transpose() }
    }
}
