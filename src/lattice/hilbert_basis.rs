//! Hilbert bases of systems of linear equations in non-negative integers.
//!
//! This is Pottier's completion, one equation at a time, as Bruns and Ichim describe it in Normaliz:
//! algorithms for affine monoids and rational cones, Section 4.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Cokernel;
use crate::arith::{Integer, sorting};
use crate::control::{Control, Error, Result};
use crate::linalg::Matrix;

/// The minimal non-zero solutions of `x * matrix = 0`, by increasing sum and then decreasing.
pub fn hilbert_basis(matrix: &Matrix<Integer>, control: &Control) -> Result<Vec<Vec<u32>>> {
    let forms = matrix.transpose().hermite_basis();
    let mut basis = match matrix.rows() - forms.rows() {
        ..=2 => planar_basis(&matrix.integer_kernel(), control)?,
        _ => completed(forms, control)?,
    };
    sorting::sort_by_key(&mut basis, |x| (size(x), std::cmp::Reverse(x.clone())));
    Ok(basis)
}

/// The Hilbert basis of the points without a negative entry, in a lattice of rank at most 2. From one
/// ray to the other, each is the neighbour of the last that lies nearest to that other ray, as in the
/// continued fractions of Hirzebruch and Jung.
fn planar_basis(lattice: &Matrix<Integer>, control: &Control) -> Result<Vec<Vec<u32>>> {
    type Point = [Integer; 2];
    let entry = |i, j| if i < lattice.rows() { lattice[(i, j)].clone() } else { Integer::ZERO };
    let columns: Vec<Point> = (0..lattice.columns()).map(|j| [entry(0, j), entry(1, j)]).collect();
    let entries = |[s, t]: &Point| columns.iter().map(|[u, v]| s * u + t * v).collect_vec();
    let determinant = |[a, b]: &Point, [c, d]: &Point| a * d - b * c;
    let walls = match lattice.rows() {
        1 => vec![[Integer::ONE, Integer::ZERO]],
        _ => columns
            .iter()
            .filter(|[u, v]| !u.is_zero() || !v.is_zero())
            .map(|[u, v]| [-v / u.gcd(v), u / &u.gcd(v)])
            .collect(),
    };
    let directions = walls.into_iter().flat_map(|[s, t]| [[-&s, -&t], [s, t]]).unique();
    let mut points =
        directions.filter(|p| !entries(p).iter().any(Integer::is_negative)).collect_vec();
    let word =
        |a: Integer| a.to_usize().filter(|&a| a <= 1 << 30).map(|a| a as u32).ok_or_else(too_large);
    // The rays hold the largest entries, so a refusal need not wait for the rest.
    points.iter().flat_map(entries).try_for_each(|a| word(a).map(drop))?;
    if let [first, second] = &points[..] {
        let is_reversed = determinant(first, second).is_negative();
        let goal = points.remove(usize::from(!is_reversed));
        while let Some(last) = points.last().filter(|last| **last != goal) {
            control
                .reserve((points.len() * (128 + 4 * columns.len())) as f64, "the Hilbert basis")?;
            control.check()?;
            let (_, s, t) = last[0].extended_gcd(&last[1]);
            let neighbour = [-t, s];
            let steps = determinant(&neighbour, &goal).div_floor(&determinant(last, &goal));
            points.push([0, 1].map(|k| &neighbour[k] - &steps * &last[k]));
        }
    }
    points.iter().map(|p| entries(p).into_iter().map(word).collect()).collect()
}

/// The Hilbert basis for the equations in the rows.
fn completed(mut forms: Matrix<Integer>, control: &Control) -> Result<Vec<Vec<u32>>> {
    let n = forms.columns();
    if let Some(transform) = forms
        .mul(&crate::arith::Integers, &forms.transpose())
        .lll_transform(&super::default_delta())
    {
        forms = transform.mul(&crate::arith::Integers, &forms);
    }
    let forms =
        forms.try_map(|a| a.to_i64().filter(|a| a.abs() < 1 << 24)).ok_or_else(too_large)?;
    let mut basis: Vec<Vec<u32>> =
        (0..n).map(|i| (0..n).map(|j| u32::from(i == j)).collect()).collect();
    let mut left: Vec<&[i64]> = forms.iter_rows().collect();
    while !left.is_empty() {
        // The equation that pairs the fewest elements keeps the intermediate bases small.
        let work = |form: &[i64]| {
            let side = |sign: i64| {
                basis.iter().map(|x| (sign * value(form, x)).max(0) as u128).sum::<u128>()
            };
            side(1) * side(-1)
        };
        let best = (0..left.len()).min_by_key(|&k| work(left[k])).unwrap_or(0);
        basis = cut(basis, left.swap_remove(best), control)?;
    }
    Ok(basis)
}

/// The minimal non-zero points without a negative entry in the lattice that the rows generate.
/// Each congruence becomes an equation with one more unknown, which the others determine.
pub fn lattice_monoid(lattice: &Matrix<Integer>, control: &Control) -> Result<Vec<Vec<u32>>> {
    let (n, Cokernel { moduli, projection, .. }) = (lattice.columns(), Cokernel::new(lattice));
    let finite = moduli.iter().take_while(|modulus| !modulus.is_zero()).count();
    let system = Matrix::from_fn(n + finite, moduli.len(), |i, j| match i.checked_sub(n) {
        None if j < finite => projection[(i, j)].mod_floor(&moduli[j]),
        None => projection[(i, j)].clone(),
        Some(slack) if slack == j => -&moduli[j],
        Some(_) => Integer::ZERO,
    });
    let mut basis = hilbert_basis(&system, control)?;
    basis.iter_mut().for_each(|x| x.truncate(n));
    Ok(basis)
}

fn too_large() -> Error {
    Error::limit("the numbers are too large for a Hilbert basis")
}

fn value(form: &[i64], x: &[u32]) -> i64 {
    form.iter().zip(x).map(|(a, &b)| a * i64::from(b)).sum()
}

fn size(x: &[u32]) -> u64 {
    x.iter().map(|&a| u64::from(a)).sum()
}

struct Element {
    entries: Vec<u32>,
    /// Bit i modulo 64 is set if entry i is not zero.
    support: u64,
    /// The absolute value of the form.
    height: u64,
}

impl Element {
    fn new(entries: Vec<u32>, form: &[i64]) -> Element {
        let support =
            entries.iter().enumerate().fold(0, |bits, (i, &a)| bits | u64::from(a > 0) << (i % 64));
        Element { support, height: value(form, &entries).unsigned_abs(), entries }
    }

    fn reduces(&self, other: &Element) -> bool {
        self.support & !other.support == 0
            && self.height <= other.height
            && self.entries.iter().zip(&other.entries).all(|(a, b)| a <= b)
    }
}

/// From the Hilbert basis of a monoid of solutions, that of its elements on which `form` vanishes.
/// Both half spaces are completed by increasing size, with sums of a positive and a negative element.
fn cut(basis: Vec<Vec<u32>>, form: &[i64], control: &Control) -> Result<Vec<Vec<u32>>> {
    let side = |x: &[u32]| (value(form, x).signum() + 1) as usize;
    // The negative, the zero and the positive elements, by size.
    let mut found: [BTreeMap<u64, Vec<Element>>; 3] = Default::default();
    let mut given = BTreeMap::<u64, Vec<Vec<u32>>>::new();
    basis.into_iter().for_each(|x| given.entry(size(&x)).or_default().push(x));
    while let Some((total, old)) = given.pop_first() {
        let count: usize = found.iter().flat_map(BTreeMap::values).map(Vec::len).sum();
        control.reserve(count as f64 * (64 + 4 * form.len()) as f64, "the Hilbert basis")?;
        control
            .report("Invariants", format!("Hilbert basis: size {total}, with {count} vectors"))?;
        if total > 1 << 30 {
            return Err(too_large());
        }
        let mut candidates: FxHashSet<Vec<u32>> = old.into_iter().collect();
        for (own, negatives) in found[0].range(..total) {
            for (x, y) in
                itertools::iproduct!(negatives, found[2].get(&(total - own)).into_iter().flatten())
            {
                candidates.insert(x.entries.iter().zip(&y.entries).map(|(a, b)| a + b).collect());
            }
            control.check()?;
        }
        let mut new: [Vec<Element>; 3] = Default::default();
        for x in candidates {
            control.check()?;
            let (side, x) = (side(&x), Element::new(x, form));
            let reducers = [Some(1), (side != 1).then_some(side)]
                .into_iter()
                .flatten()
                .flat_map(|k| found[k].values());
            if !reducers.flatten().any(|y| y.reduces(&x)) {
                new[side].push(x);
            }
        }
        for (side, elements) in
            new.into_iter().enumerate().filter(|(_, elements)| !elements.is_empty())
        {
            found[side].insert(total, elements);
            for other in found[2 - side].keys().filter(|_| side != 1) {
                given.entry(total + other).or_default();
            }
        }
    }
    let [_, zero, _] = found;
    Ok(zero.into_values().flatten().map(|x| x.entries).collect())
}
