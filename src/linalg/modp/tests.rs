//! Every kernel, the portable one included, against arithmetic with `%`.

use rand::{RngExt as _, SeedableRng};

use super::lanes::Kernel;
use super::*;
use crate::control::{Control, Rng};

const PRIMES: [u32; 7] = [2, 3, 251, 65521, 1_073_741_827, 2_147_483_629, 2_147_483_647];

fn for_each_modulus(mut test: impl FnMut(Modulus, &mut Rng)) {
    for p in PRIMES {
        for kernel in Kernel::available() {
            test(Modulus::with_kernel(p, kernel), &mut Rng::seed_from_u64(p.into()));
        }
    }
}

/// Residues biased toward the extremes, both plain and centred.
fn residues(p: u32, count: usize, rng: &mut Rng) -> Vec<u32> {
    let mut draw =
        || [0, p - 1, p / 2, (p / 2 + 1) % p, rng.random_range(0..p)][rng.random_range(0..5)];
    (0..count).map(|_| draw()).collect()
}

fn mul_add(p: u32, a: u32, b: u32, c: u32) -> u32 {
    ((u64::from(a) * u64::from(b) + u64::from(c)) % u64::from(p)) as u32
}

fn plain_product(p: u32, a: &[u32], b: &[u32], [rows, inner, columns]: [usize; 3]) -> Vec<u32> {
    let entry = |i: usize, j: usize| {
        (0..inner).fold(0, |sum, k| mul_add(p, a[i * inner + k], b[k * columns + j], sum))
    };
    (0..rows * columns).map(|index| entry(index / columns, index % columns)).collect()
}

fn product(modulus: Modulus, a: &[u32], b: &[u32], shape: [usize; 3]) -> Vec<u32> {
    let mut c = vec![0; shape[0] * shape[2]];
    modulus.add_product(&mut c, a, b, shape);
    c
}

fn clear(p: u32, row: &mut [u32], column: usize, pivot_row: &[u32]) {
    let factor = p - row[column];
    row.iter_mut().zip(pivot_row).for_each(|(r, &s)| *r = mul_add(p, factor, s, *r));
}

#[test]
fn row_operations_match_plain_arithmetic() {
    for_each_modulus(|modulus, rng| {
        let p = modulus.prime();
        for value in [0, u64::MAX, 1 << 63, rng.random()] {
            assert_eq!(u64::from(modulus.reduce(value)), value % u64::from(p));
        }
        for length in [0, 1, 15, 16, 17, 131] {
            let (a, b) = (residues(p, length, rng), residues(p, length, rng));
            let factor = rng.random_range(1..p);
            assert_eq!(mul_add(p, factor, modulus.inverse(factor), 0), 1);
            let (mut sum, mut scaled, mut product) = (a.clone(), a.clone(), a.clone());
            modulus.add_multiple(&mut sum, &b, factor);
            modulus.scale(&mut scaled, factor);
            modulus.multiply_entries(&mut product, &b);
            for i in 0..length {
                assert_eq!(sum[i], mul_add(p, factor, b[i], a[i]));
                assert_eq!(scaled[i], mul_add(p, factor, a[i], 0));
                assert_eq!(product[i], mul_add(p, a[i], b[i], 0));
            }
        }
    });
}

#[test]
fn products_match_plain_arithmetic() {
    let shapes =
        [[0, 3, 2], [2, 0, 2], [1, 9, 40], [7, 9, 17], [5, 1030, 19], [5, 9, 2070], [70, 200, 160]];
    for_each_modulus(|modulus, rng| {
        let p = modulus.prime();
        for shape @ [rows, inner, columns] in shapes {
            let (a, b) = (residues(p, rows * inner, rng), residues(p, inner * columns, rng));
            assert_eq!(product(modulus, &a, &b, shape), plain_product(p, &a, &b, shape));
        }
        for extreme in [p / 2, (p / 2 + 1) % p] {
            let (a, b, shape) = (vec![p / 2; 4 * 600], vec![extreme; 600 * 16], [4, 600, 16]);
            assert_eq!(product(modulus, &a, &b, shape), plain_product(p, &a, &b, shape));
        }
    });
}

#[test]
fn row_spaces_match_plain_elimination() {
    let control = Control::default();
    for_each_modulus(|modulus, rng| {
        let p = modulus.prime();
        for shape @ [count, rank, columns] in [[3, 2, 1], [6, 3, 5], [40, 50, 30], [300, 45, 70]] {
            let mut left = residues(p, count * rank, rng);
            for (i, row) in left.chunks_mut(rank).enumerate() {
                row[(1 + 2 * i * rank / count).min(rank)..].fill(0);
            }
            let flat = plain_product(p, &left, &residues(p, rank * columns, rng), shape);
            let rows: Vec<&[u32]> = flat.chunks(columns).collect();

            let (mut basis, mut raised) = (Vec::<(usize, Vec<u32>)>::new(), Vec::new());
            for (index, row) in rows.iter().enumerate() {
                let mut row = row.to_vec();
                basis.iter().for_each(|(pivot, earlier)| clear(p, &mut row, *pivot, earlier));
                if let Some(pivot) = row.iter().position(|&entry| entry != 0) {
                    let inverse = modulus.inverse(row[pivot]);
                    row.iter_mut().for_each(|entry| *entry = mul_add(p, *entry, inverse, 0));
                    basis.iter_mut().for_each(|(_, earlier)| clear(p, earlier, pivot, &row));
                    basis.push((pivot, row));
                    raised.push(index);
                }
            }

            let mut space = RowSpace::with_modulus(modulus, columns);
            assert_eq!(space.insert(&rows, &control).unwrap(), raised);
            assert!(space.pivots().iter().eq(basis.iter().map(|(pivot, _)| pivot)));
            basis.sort();
            assert!(space.basis().iter().eq(basis.iter().map(|(_, row)| row)));
            assert!(!space.insert_row(rows[count - 1]) && !space.insert_row(rows[0]));

            let kernel = space.kernel();
            assert_eq!(kernel.len() + space.rank(), columns);
            for vector in kernel {
                assert_eq!(plain_product(p, &flat, &vector, [count, columns, 1]), vec![0; count]);
            }
            let extra = residues(p, columns, rng);
            let mut remainder = extra.clone();
            basis.iter().for_each(|(pivot, row)| clear(p, &mut remainder, *pivot, row));
            assert_eq!(space.insert_row(&extra), remainder.iter().any(|&entry| entry != 0));
        }
    });
}

#[test]
fn sweeps_match_plain_elimination() {
    const WIDTH: usize = 60;
    let columns: Vec<u32> = (0..WIDTH as u32).collect();
    for_each_modulus(|modulus, rng| {
        let p = modulus.prime();
        let mut rows: Vec<_> = (0..LANES).map(|_| residues(p, WIDTH, rng)).collect();
        let (extra, factors) = (residues(p, WIDTH, rng), residues(p, LANES, rng));
        let mut sweep = Sweep::new(modulus, WIDTH);
        for (lane, row) in rows.iter_mut().enumerate() {
            sweep.load(lane, SparseRow { columns: &columns, values: row });
            row.iter_mut()
                .zip(&extra)
                .for_each(|(r, &e)| *r = mul_add(p, p - factors[lane], e, *r));
        }
        sweep
            .subtract(factors.try_into().unwrap(), SparseRow { columns: &columns, values: &extra });

        let dense: Vec<_> = (0..WIDTH)
            .map(|c| [vec![0; c], vec![1], residues(p, WIDTH - c - 1, rng)].concat())
            .collect();
        let mut pivots = vec![None; WIDTH];
        for c in (0..WIDTH).filter(|c| c % 3 != 1) {
            pivots[c] = Some(SparseRow { columns: &columns[c..], values: &dense[c][c..] });
            rows.iter_mut().for_each(|row| clear(p, row, c, &dense[c]));
        }
        let (columns, values) = (0..WIDTH)
            .map(|c| (c as u32, std::array::from_fn(|lane| rows[lane][c])))
            .filter(|(_, cell)| *cell != [0; LANES])
            .unzip();
        assert_eq!(sweep.reduce(&pivots), Remainders { columns, values });
        assert_eq!(sweep.reduce(&pivots), Remainders::default());
    });
}

#[test]
fn bilinear_maps_at_each_point() {
    for_each_modulus(|modulus, rng| {
        let p = modulus.prime();
        if p == 2 {
            return;
        }
        let batches: Vec<Batch> =
            (0..5).map(|_| residues(p, BATCH, rng).try_into().unwrap()).collect();
        let term = |(k, c): (u32, u32)| modulus.bilinear_term(k % 5, k / 3 % 5, c);
        let rows =
            [0, 1, 300].map(|n| (0..).zip(residues(p, n, rng)).map(term).collect::<Vec<_>>());
        let mut targets = [[1; BATCH]; 3];
        modulus.bilinear(&mut targets, &rows, &batches, &batches);
        for (target, row) in targets.iter().zip(&rows) {
            for i in 0..BATCH {
                let add = |sum, t: &BilinearTerm| {
                    let scaled = mul_add(p, t.coefficient, batches[t.left as usize][i], 0);
                    mul_add(p, scaled, batches[t.right as usize][i], sum)
                };
                assert_eq!(target[i], row.iter().fold(0, add));
            }
        }
    });
}

#[test]
fn series_at_each_point() {
    for_each_modulus(|modulus, rng| {
        let (p, width) = (modulus.prime(), 45);
        if p == 2 {
            return;
        }
        let (mut table, ratios, scalar) =
            (residues(p, 4 * width, rng), residues(p, width, rng), p - 1);
        let mut expected = table.clone();
        for k in width..expected.len() {
            let ratio = mul_add(p, scalar, ratios[k % width], 0);
            expected[k] = mul_add(p, ratio, expected[k - width], expected[k]);
        }
        modulus.divide_series(&mut table, &ratios, scalar);
        assert_eq!(table, expected);
    });
}
