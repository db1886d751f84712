//! Which modular factors belong together, by lattice reduction [Hoe02].
//!
//! The power sums of the roots of a true factor are small. So the 0-1 vector that selects its
//! modular factors is short in a lattice built from the leading bits of their power sums.

use itertools::Itertools;

use crate::arith::{Dense, Integer, Integers, Rational, Residues, Ring, sorting};
use crate::linalg::{GramSchmidt, Matrix};

/// Offers `finish` ever fewer groups of the monic factors `lifted`, each of which lies within one
/// true factor. `None` if it accepts none at this precision, with `width` bits of each power sum.
pub fn group_factors<T>(
    f: &[Integer],
    lifted: &[Vec<Integer>],
    ring: &Residues,
    width: u64,
    finish: impl Fn(Vec<Vec<usize>>) -> Option<T>,
) -> Option<T> {
    let (count, degree, modulus) = (lifted.len(), f.len() - 1, ring.modulus());
    // Fujiwara's bound on the roots, times the leading coefficient, which makes them integral.
    let lead_bits = f[degree].bits() as f64;
    let root_bits =
        (1..=degree).map(|i| (f[degree - i].bits() as f64 - lead_bits + 1.0) / i as f64);
    let root_bits = root_bits.fold(0.0, f64::max) + 1.0 + lead_bits;
    let spare_bits =
        |k: usize| modulus.bits() as f64 - k as f64 * root_bits - (degree as f64).log2() - 2.0;
    let last = (1..=degree).take_while(|&k| spare_bits(k) >= width as f64).last()?;
    let sums = lifted.iter().map(|g| power_sums(ring, g, last)).collect_vec();

    let unit = Integer::from(2).pow(width);
    // Rounding costs each factor a half, and the true sum is below one.
    let slack = Integer::from(count / 2 + 2);
    let (mut basis, mut bound) = (Matrix::identity(&Integers, count), Integer::from(count));
    let mut offered = count + 1;
    for k in 1..=last {
        let scale = ring.pow(&ring.integer(&f[degree]), k as u64);
        let leading = |sums: &Vec<Integer>| {
            Rational::new(ring.mul(&sums[k - 1], &scale) * &unit, modulus.clone()).round()
        };
        let leading = sums.iter().map(leading).collect_vec();
        let entry = |row: &[Integer]| Integers.dot(row, &leading).mod_symmetric(&unit);
        let column = basis.iter_rows().map(entry).collect_vec();
        if column.iter().all(|c| c.bits() < width / 3) {
            continue;
        }
        let columns = basis.columns() + 1;
        let wrap = [vec![Integer::ZERO; columns - 1], vec![unit.clone()]].concat();
        let rows = basis.iter_rows().zip(column).map(|(row, c)| [row, &[c]].concat());
        basis = Matrix::from_rows(columns, std::iter::once(wrap).chain(rows));
        bound += &(&slack * &slack);
        basis = short_part(&basis, &bound)?;
        let groups =
            (0..count).into_group_map_by(|&i| basis.iter_rows().map(|row| &row[i]).collect_vec());
        if groups.len() < offered {
            offered = groups.len();
            if let Some(result) = finish(sorting::sorted(groups.into_values())) {
                return Some(result);
            }
        }
    }
    None
}

/// The sums of the powers 1 to `last` of the roots of a monic polynomial.
fn power_sums(ring: &Residues, g: &[Integer], last: usize) -> Vec<Integer> {
    let (polys, reversed) = (Dense(ring.clone()), g.iter().rev().cloned().collect_vec());
    let slope = polys.neg(&polys.derivative(&reversed));
    let mut sums = polys.series_quotient(&slope, &reversed, last).expect("the polynomial is monic");
    sums.resize(last, Integer::ZERO);
    sums
}

/// A reduced basis of a sublattice that holds every vector whose squared length is within `bound`.
fn short_part(basis: &Matrix<Integer>, bound: &Integer) -> Option<Matrix<Integer>> {
    let gram = |basis: &Matrix<Integer>| basis.mul(&Integers, &basis.transpose());
    let basis =
        gram(basis).lll_transform(&Rational::new(3.into(), 4.into()))?.mul(&Integers, basis);
    let minors = GramSchmidt::new(&gram(&basis))?.minors;
    let kept = (1..minors.len()).rfind(|&i| minors[i] <= bound * &minors[i - 1])?;
    Some(basis.block((0, 0), kept, basis.columns()))
}
