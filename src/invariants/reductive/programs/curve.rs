//! A proof that some invariants vanish together only on the null cone, without Groebner bases.
//!
//! Invariants that are one more than the dimension of the ring generate a hypersurface. Its
//! multiplicity is the degree of its equation over the product of their degrees. That is at most
//! the multiplicity of the ring, with equality only if the ring is finite over the hypersurface
//! [SUV01]. So it is enough that no equation of a lower degree holds.
//!
//! On a curve along which all but two of the invariants are constant, such an equation would relate
//! those two. The curve is found as a power series by Newton's method, modulo a prime. If the
//! monomials in the two are independent there, they are so for general forms over Q: a certain proof.

use itertools::Itertools;

use super::forms::Forms;
use crate::arith::{Dense, PrimeField, Ring};
use crate::control::{Control, Result, Rng};
use crate::invariants::graded::Values;
use crate::linalg::modp::RowSpace;
use crate::linalg::{Matrix, span_everything};

/// The coefficients of a power series.
type Series = Vec<u32>;

/// The prime has roots of unity of this order, which limits the precision of the series.
pub const MAX_PRECISION: usize = 1 << 14;

/// The number of monomials in the last two forms below the degree of the equation.
pub fn monomial_count(degrees: &[u64], equation: u64) -> u64 {
    let [.., u, v] = degrees else { return 0 };
    match equation / v {
        ..=0x10000 => (0..equation.div_ceil(*v)).map(|b| (equation - b * v).div_ceil(*u)).sum(),
        _ => u64::MAX,
    }
}

/// Replaces coefficients by the values at the powers of a root, whose order is their number.
fn transform(field: PrimeField, values: &mut [u32], root: u32) {
    let (n, bits) = (values.len(), values.len().trailing_zeros());
    for i in 1..n {
        let j = i.reverse_bits() >> (usize::BITS - bits);
        values.swap(i, j.max(i));
    }
    for half in (0..bits).map(|k| 1 << k) {
        let twiddles = powers(field, field.pow(&root, (n / half / 2) as u64), half);
        for block in values.chunks_mut(2 * half) {
            let (low, high) = block.split_at_mut(half);
            for ((a, b), twiddle) in low.iter_mut().zip(high).zip(&twiddles) {
                let turned = field.mul(b, twiddle);
                (*a, *b) = (field.add(a, &turned), field.sub(a, &turned));
            }
        }
    }
}

fn powers(field: PrimeField, base: u32, count: usize) -> Vec<u32> {
    std::iter::successors(Some(1), |x| Some(field.mul(x, &base))).take(count).collect()
}

/// A curve in a random linear subspace.
struct Curve<'a> {
    forms: &'a Forms,
    /// A basis of the subspace, and the series that is the coordinate along each vector.
    directions: Vec<Vec<u32>>,
    series: Vec<Vec<u32>>,
}

impl<'a> Curve<'a> {
    /// A line, in a subspace with so many more directions.
    fn line(forms: &'a Forms, variables: usize, more: usize, rng: &mut Rng) -> Self {
        let mut vector = |_| (0..variables).map(|_| forms.modular.field.random(rng)).collect();
        let mut series = vec![vec![]; more];
        series.extend([vec![1], vec![0, 1]]);
        Curve { forms, directions: (0..more + 2).map(&mut vector).collect(), series }
    }

    /// The series of the first `count` forms, to a precision `n` that is a power of 2. A form is a
    /// polynomial along the curve: its values on a coset of the roots of unity give it modulo some
    /// `t^n - c`, and as many cosets as its degree give it modulo `t^n`.
    fn expand(&self, count: usize, n: usize, control: &Control) -> Result<Vec<Vec<u32>>> {
        let (field, modulus) = (self.forms.modular.field, self.forms.modular.modulus);
        let (root, cosets) =
            (field.root_of_unity(n as u32), self.forms.degrees[count - 1] as usize);
        let shifts = (1..).unique_by(|c| field.pow(c, n as u64)).take(cosets).collect_vec();
        let nodes = shifts.iter().map(|c| field.pow(c, n as u64)).collect_vec();
        let mut sums = vec![vec![0; n]; count];
        for (&shift, node) in shifts.iter().zip(&nodes) {
            control.check()?;
            let (scales, mut coordinates) =
                (powers(field, shift, n), vec![vec![0; n]; self.directions[0].len()]);
            for (direction, series) in self.directions.iter().zip(&self.series) {
                let mut values: Values = series.iter().copied().pad_using(n, |_| 0).collect();
                modulus.multiply_entries(&mut values, &scales);
                transform(field, &mut values, root);
                coordinates
                    .iter_mut()
                    .zip(direction)
                    .for_each(|(x, &c)| modulus.add_multiple(x, &values, c));
            }
            let ratio = |other: &u32| field.mul(other, &modulus.inverse(field.sub(other, node)));
            let weight = field.product(nodes.iter().filter(|other| *other != node).map(ratio));
            let scales = powers(field, modulus.inverse(shift), n);
            for (sum, mut values) in sums.iter_mut().zip(self.forms.values(0..count, &coordinates))
            {
                transform(field, &mut values, modulus.inverse(root));
                modulus.multiply_entries(&mut values, &scales);
                modulus.add_multiple(sum, &values, field.mul(&weight, &modulus.inverse(n as u32)));
            }
        }
        Ok(sums)
    }

    /// The series of the first forms to precision `2k`, and their derivatives along the other
    /// directions than the line's to precision `k`: a matrix for each power of t, with a row for each direction.
    fn linearize(
        &mut self,
        count: usize,
        k: usize,
        control: &Control,
    ) -> Result<(Vec<Series>, Vec<Matrix<u32>>)> {
        let (field, values) = (self.forms.modular.field, self.expand(count, 2 * k, control)?);
        let directions = self.series.len() - 2;
        let mut jacobian = vec![Matrix::zero(&field, directions, count); k];
        for i in 0..directions {
            self.series[i].resize(k, 0);
            self.series[i].push(1);
            let moved = self.expand(count, 2 * k, control)?;
            self.series[i].pop();
            for (j, e) in (0..count).cartesian_product(0..k) {
                jacobian[e][(i, j)] = field.sub(&moved[j][k + e], &values[j][k + e]);
            }
        }
        Ok((values, jacobian))
    }

    /// Doubles the precision `k` to which the first forms are constant. It fails if they are dependent.
    fn lift(&mut self, count: usize, k: usize, control: &Control) -> Result<bool> {
        let (field, modulus) = (self.forms.modular.field, self.forms.modular.modulus);
        let (values, jacobian) = self.linearize(count, k, control)?;
        let Some(inverse) = jacobian[0].inverse(&field) else { return Ok(false) };
        let mut errors =
            (k..2 * k).flat_map(|e| values.iter().map(move |series| series[e])).collect_vec();
        let effects = (0..count)
            .map(|i| jacobian.iter().flat_map(|matrix| matrix.row(i)).copied().collect_vec())
            .collect_vec();
        for e in 0..k {
            let step = inverse.left_mul(&field, &errors[e * count..][..count]);
            for (i, c) in step.iter().map(|c| field.neg(c)).enumerate() {
                modulus.add_multiple(&mut errors[e * count..], &effects[i][..(k - e) * count], c);
                self.series[i].push(c);
            }
        }
        Ok(true)
    }
}

/// Whether the forms are shown to be algebraically independent, by their Jacobian matrix.
pub fn are_independent(
    forms: &Forms,
    variables: usize,
    rng: &mut Rng,
    control: &Control,
) -> Result<bool> {
    let count = forms.degrees.len();
    Ok(count == 0 || Curve::line(forms, variables, count, rng).lift(count, 1, control)?)
}

/// Whether the Jacobian matrix of the forms is shown to have full rank outside codimension 2. A common
/// factor of its minors would have a zero on any line, or at its end.
pub fn have_coprime_minors(
    forms: &Forms,
    variables: usize,
    rng: &mut Rng,
    control: &Control,
) -> Result<bool> {
    let (field, count) = (forms.modular.field, forms.degrees.len());
    let precision = (forms.degrees[count - 1] as usize).next_power_of_two();
    let (_, jacobian) =
        Curve::line(forms, variables, count + 1, rng).linearize(count, precision, control)?;
    let at_end =
        Matrix::from_fn(count + 1, count, |i, j| jacobian[forms.degrees[j] as usize - 1][(i, j)]);
    let line = Dense(field);
    let entry = |i, j| line.trim(jacobian.iter().map(|matrix| matrix[(i, j)]).collect());
    let rows = (0..=count).map(|i| (0..count).map(|j| entry(i, j)).collect()).collect();
    Ok(at_end.rank(&field) == count && span_everything(&line, rows, count, control)?)
}

/// Whether the forms are shown to satisfy no equation of a degree below `equation`.
pub fn satisfy_no_equation(
    forms: &Forms,
    variables: usize,
    equation: u64,
    rng: &mut Rng,
    control: &Control,
) -> Result<bool> {
    let (field, constant) = (forms.modular.field, forms.degrees.len() - 2);
    let count = monomial_count(&forms.degrees, equation) as usize;
    let (mut curve, precision) =
        (Curve::line(forms, variables, constant, rng), (count + 2).next_power_of_two());
    for k in (0..precision.trailing_zeros()).map(|bit| 1 << bit).filter(|_| constant > 0) {
        if !curve.lift(constant, k, control)? {
            return Ok(false);
        }
    }
    let series = curve.expand(constant + 2, precision, control)?;
    let (polys, length) = (Dense(field), count + 2);
    let times = |f: &[u32], k: usize| {
        polys
            .mul_truncated(f, &series[k][..length], length)
            .into_iter()
            .pad_using(length, |_| 0)
            .collect_vec()
    };
    let (mut space, mut power) = (RowSpace::new(field.p(), length), vec![0; length]);
    power[0] = 1;
    for rest in (1..=equation).rev().step_by(forms.degrees[constant + 1] as usize) {
        let mut rows = vec![power.clone()];
        for _ in 1..rest.div_ceil(forms.degrees[constant]) {
            rows.push(times(&rows[rows.len() - 1], constant));
        }
        if space.insert(&rows, control)?.len() < rows.len() {
            return Ok(false);
        }
        power = times(&power, constant + 1);
    }
    Ok(true)
}
