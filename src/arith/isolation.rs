//! The complex roots of a polynomial over Q, by Weierstrass's iteration in exact fixed-point numbers.
//!
//! If the discs around n points, with n times their corrections as radii, are disjoint, each holds
//! one root. That decides when the iteration ends, and which roots lie on an axis.

use std::f64::consts::TAU;

use itertools::Itertools;

use super::{Complex, Integer, Precision, Rational, Real};
use crate::control::{Control, Result};

/// A Gaussian integer, which stands for its quotient by a power of 2.
type Point = [Integer; 2];

fn product([a, b]: &Point, [c, d]: &Point) -> Point {
    [a * c - b * d, a * d + b * c]
}

fn difference([a, b]: &Point, [c, d]: &Point) -> Point {
    [a - c, b - d]
}

fn size([a, b]: &Point) -> Integer {
    a.abs().max(b.abs())
}

fn power(exponent: u64) -> Integer {
    Integer::from(2).pow(exponent)
}

/// Points on the circles that the Newton polygon suggests, and how many bits follow the binary point.
fn first_points(f: &[Integer]) -> (Vec<Point>, u64) {
    let (mut points, mut start, bits) =
        (Vec::new(), 0, 32 + f.iter().map(Integer::bits).max().unwrap_or(0) - f[0].bits());
    while start + 1 < f.len() {
        let slope =
            |end: usize| (f[end].bits() as f64 - f[start].bits() as f64) / (end - start) as f64;
        let ends = (start + 1..f.len()).filter(|&end| !f[end].is_zero());
        let end = ends.max_by(|&a, &b| slope(a).total_cmp(&slope(b))).expect("the last is not 0");
        let exponent = bits as f64 - slope(end) - 30.0;
        points.extend((start..end).map(|k| {
            let (sin, cos) = (TAU * k as f64 / (end - start) as f64 + 0.7 * end as f64).sin_cos();
            let scale = (30.0 + exponent.fract()).exp2();
            [cos, sin].map(|x| Integer::from((x * scale) as i64) * power(exponent as u64))
        }));
        start = end;
    }
    (points, bits)
}

/// The value at one point over the product of its differences, rounded down. None if that is 0.
fn correction(f: &[Integer], points: &[Point], k: usize) -> Option<Point> {
    let (z, zero) = (&points[k], [Integer::ZERO, Integer::ZERO]);
    let value = f.iter().rfold(zero, |sum, c| {
        let [re, im] = product(&sum, z);
        [re + c, im]
    });
    let others = points[..k].iter().chain(&points[k + 1..]);
    let lead = [f[points.len()].clone(), Integer::ZERO];
    let [re, im] = others.fold(lead, |all, w| product(&all, &difference(z, w)));
    let norm = &re * &re + &im * &im;
    (!norm.is_zero()).then(|| product(&value, &[re, -im]).map(|part| part.div_floor(&norm)))
}

/// The points with exact zeros, if each is near a root of its own, and each other part has so many
/// correct bits. `has_axis` says whether the roots are symmetric about each axis.
fn certified(
    f: &[Integer],
    points: &[Point],
    has_axis: [bool; 2],
    bits: u64,
) -> Option<Vec<Point>> {
    let sizes = (0..points.len()).map(|k| correction(f, points, k).as_ref().map(size));
    let largest = sizes.collect::<Option<Vec<_>>>()?.into_iter().max()?;
    let radius = (largest + Integer::ONE) * Integer::from(2 * points.len());
    // The mirror image of a root near an axis then lies in no other disc.
    let gap = &radius * Integer::from(4);
    points.iter().array_combinations().all(|[z, w]| size(&difference(z, w)) > gap).then_some(())?;
    let part = |z: &Point, k: usize| match z[k].abs() <= radius {
        true => has_axis[k].then_some(Integer::ZERO),
        false => (z[k].bits() > radius.bits() + bits).then(|| z[k].clone()),
    };
    points.iter().map(|z| Some([part(z, 0)?, part(z, 1)?])).collect()
}

/// The roots of an irreducible polynomial, whose coefficients come from the constant up. A part
/// that vanishes is exactly 0, and any other is right to the precision.
pub fn isolated_roots(
    f: &[Rational],
    precision: Precision,
    control: &Control,
) -> Result<Vec<Complex>> {
    if let [constant, lead] = f {
        return Ok(vec![Complex::of_real(&Real::of_rational(&-(constant / lead), precision)?)]);
    }
    let (n, common) = (f.len() - 1, Rational::common_denominator(f));
    let f = f.iter().map(|c| c.numerator() * common.div_floor(c.denominator())).collect_vec();
    // An irreducible polynomial with a root on the imaginary axis is even.
    let has_axis = [f.iter().skip(1).step_by(2).all(Integer::is_zero), true];
    let (mut points, mut bits) = first_points(&f);
    loop {
        let unit = power(bits);
        let scaled = (0..=n).map(|k| &f[k] * unit.pow((n - k) as u64)).collect_vec();
        for _ in 0..bits + 8 * n as u64 {
            let mut has_moved = false;
            for k in 0..n {
                control.check()?;
                let step = correction(&scaled, &points, k).unwrap_or([8, 8].map(Integer::from));
                has_moved |= size(&step).bits() > 2;
                points[k] = difference(&points[k], &step);
            }
            if !has_moved {
                break;
            }
        }
        if let Some(roots) = certified(&scaled, &points, has_axis, precision.with_guard(0).bits()) {
            let real = |x: Integer| Real::of_rational(&Rational::new(x, unit.clone()), precision);
            return roots
                .into_iter()
                .map(|[a, b]| Ok(Complex::new(&real(a)?, &real(b)?)))
                .collect();
        }
        // A small shift frees points that rounding has put on an axis.
        for (k, z) in points.iter_mut().enumerate() {
            *z = z.each_ref().map(|part| part * &unit + Integer::from(k + 1) * power(bits / 2));
        }
        bits *= 2;
    }
}
