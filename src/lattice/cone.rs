//! Membership in a rational cone, by the first phase of the simplex method with Bland's rule.

use crate::arith::{Rational, Rationals, Ring};
use crate::control::poll;

/// Whether `target` is a combination of the generators with coefficients that are not negative.
pub fn is_in_cone(generators: &[Vec<Rational>], target: &[Rational]) -> bool {
    let (q, n) = (&Rationals, generators.len());
    let equation = |(i, value): (usize, &Rational)| -> Vec<Rational> {
        let entries = generators.iter().map(|g| &g[i]).chain([value]);
        entries.map(|a| if value.is_negative() { -a } else { a.clone() }).collect()
    };
    let mut rows: Vec<_> = target.iter().enumerate().map(equation).collect();
    // The basis starts as one artificial variable for each equation, and their sum is minimized.
    let mut basis: Vec<usize> = (n..n + rows.len()).collect();
    let mut cost: Vec<_> = (0..=n).map(|j| q.sum(rows.iter().map(|row| row[j].clone()))).collect();
    while !cost[n].is_zero() {
        poll();
        let Some(j) = cost[..n].iter().position(|c| *c > Rational::ZERO) else { return false };
        let limiting = (0..rows.len()).filter(|&i| rows[i][j] > Rational::ZERO);
        let i = limiting.min_by_key(|&i| (&rows[i][n] / &rows[i][j], basis[i]));
        let i = i.expect("the sum is bounded below");
        let pivot: Vec<_> = rows[i].iter().map(|a| a / &rows[i][j]).collect();
        for row in rows.iter_mut().chain([&mut cost]).filter(|row| !row[j].is_zero()) {
            let factor = -&row[j];
            q.add_multiple(row, &factor, &pivot);
        }
        (rows[i], basis[i]) = (pivot, j);
    }
    true
}
