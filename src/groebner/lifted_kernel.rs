//! The solutions of a linear system over a number field, from its images modulo primes.

use itertools::Itertools;

use super::split_primes::NumberField;
use crate::arith::sorting::Ordered;
use crate::arith::{Crt, PrimeField, Ring};
use crate::control::{Control, Result};
use crate::linalg::Matrix;
use crate::linalg::modp::RowSpace;
use crate::poly::{AnyPoly, AnyRing, Elem, rng_for_input};

/// A solution that is 1 in the unknown `free`, and otherwise uses only earlier unknowns that are
/// not free in any solution.
pub struct Solution {
    pub free: usize,
    pub others: Vec<(usize, Elem)>,
}

impl Solution {
    /// A basis of the solutions of the equations in the rows, by elimination over any field.
    pub fn all(field: &AnyRing, mut system: Matrix<Elem>) -> Vec<Solution> {
        let pivots = system.echelonize(field);
        let solution = |free: usize| {
            let others = pivots
                .iter()
                .enumerate()
                .map(|(row, &pivot)| (pivot, field.neg(&system[(row, free)])));
            Solution { free, others: others.filter(|(_, c)| !field.is_zero(c)).collect() }
        };
        (0..system.columns()).filter(|k| pivots.binary_search(k).is_err()).map(solution).collect()
    }
}

/// Takes a coefficient to GF(p), unless p divides its denominator.
pub type Image<'a> = &'a (dyn Fn(&Elem) -> Option<u32> + Sync);

/// A basis of the solutions, by increasing free unknown. `equations` gives the system modulo a
/// prime, or `None` for a bad prime; its coefficients come from those of `polys`. The result is
/// `None` unless these lie in a prime field, in Q or in a simple extension of Q. A lift is accepted
/// once a fresh random prime agrees with it.
pub fn lifted_kernel(
    field: &AnyRing,
    polys: &[AnyPoly],
    control: &Control,
    mut equations: impl FnMut(PrimeField, Image) -> Result<Option<RowSpace>>,
) -> Result<Option<Vec<Solution>>> {
    if let Some(prime) = field.as_prime_field() {
        let Some(space) = equations(prime, &|c| Some(c.word()))? else { return Ok(None) };
        let (pivots, entries) = flattened(prime, &space);
        return Ok(Some(solutions(
            field,
            &pivots,
            space.free_columns(),
            entries.into_iter().map(Elem::Word),
        )));
    }
    let Some(numbers) = NumberField::containing(field, polys) else { return Ok(None) };
    let mut rng = rng_for_input(control.rng("kernel primes"), polys);
    let (mut best, mut crt) = (None::<Vec<usize>>, Crt::new(0));
    let mut candidate: Option<Vec<crate::arith::Rational>> = None;
    'primes: while let Some(prime) = numbers.split_prime(&mut rng, control)? {
        let (mut images, mut free) = (Vec::new(), Vec::new());
        for root in 0..numbers.degree() {
            let Some(space) = equations(prime.field, &|c| numbers.image(c, &prime, root))? else {
                continue 'primes;
            };
            free = space.free_columns().to_vec();
            images.push(flattened(prime.field, &space));
        }
        let Ok(pivots) = images.iter().map(|(pivots, _)| pivots).all_equal_value() else {
            continue;
        };
        let at = |k: usize| images.iter().map(|(_, entries)| entries[k]).collect_vec();
        let residues = (0..images[0].1.len())
            .flat_map(|k| prime.coordinates(&at(k)).collect_vec())
            .collect_vec();
        // An unlucky prime has fewer pivots, or later ones.
        let quality = |pivots: &[usize]| (pivots.len(), std::cmp::Reverse(pivots.to_vec()));
        match best.as_ref().map(|best| quality(pivots).cmp(&quality(best))) {
            Some(std::cmp::Ordering::Less) => continue,
            Some(std::cmp::Ordering::Equal) => {}
            _ => (best, crt, candidate) = (Some(pivots.clone()), Crt::new(residues.len()), None),
        }
        if let Some(lift) = &candidate
            && lift
                .iter()
                .zip(&residues)
                .all(|(q, &residue)| prime.field.rational(q) == Some(residue))
        {
            let entries =
                lift.chunks(numbers.degree()).map(|coordinates| numbers.element(coordinates));
            return Ok(Some(solutions(field, pivots, &free, entries)));
        }
        crt.push(prime.field, &residues);
        candidate = crt.rationals();
    }
    Ok(None)
}

/// The pivots in increasing order, and for each free unknown in turn the values of those before it.
fn flattened(field: PrimeField, space: &RowSpace) -> (Vec<usize>, Vec<u32>) {
    let rows = (0..space.rank()).ordered_by_key(|&row| space.pivots()[row]).collect_vec();
    let mut entries = Vec::new();
    for (place, &free) in space.free_columns().iter().enumerate() {
        let earlier = rows.iter().take_while(|&&row| space.pivots()[row] < free);
        entries.extend(earlier.map(|&row| field.neg(&space.tail(row)[place])));
    }
    (rows.iter().map(|&row| space.pivots()[row]).collect(), entries)
}

fn solutions(
    field: &AnyRing,
    pivots: &[usize],
    free: &[usize],
    mut entries: impl Iterator<Item = Elem>,
) -> Vec<Solution> {
    let solution = |&free: &usize| {
        let earlier = pivots.iter().copied().take_while(|&pivot| pivot < free);
        Solution {
            free,
            others: earlier.zip(entries.by_ref()).filter(|(_, c)| !field.is_zero(c)).collect(),
        }
    };
    free.iter().map(solution).collect()
}
