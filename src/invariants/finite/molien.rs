//! Molien's formula, summed over conjugacy classes in exact integers.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::eigenvalues::{Spectrum, count_twisted, spectra};
use super::{Character, LinearAction};
use crate::arith::sorting::Ordered;
use crate::arith::{Integer, Integers, Ring, primes};
use crate::control::{Control, Error, Result};
use crate::invariants::graded::RationalSeries;
use crate::invariants::graded::series::{POLYS, product_of_factors};
use crate::rep::finite::ClassFunction;

/// The Hilbert series of the invariants, or of the semi-invariants of a character; for a
/// permutation group or in the non-modular case.
pub fn molien_series(
    action: &LinearAction,
    character: Option<&Character>,
    control: &Control,
) -> Result<RationalSeries> {
    if !action.is_permutation() && action.is_modular()? {
        return Err(Error::invalid(
            "Molien's formula does not hold here: the characteristic divides the order of the group",
        ));
    }
    series_of_spectra(&spectra(action, character, control)?, action.order()?, control)
}

/// The multiplicities of the character `kind` in the symmetric powers of another.
pub fn molien_series_of_characters(
    character: &ClassFunction,
    kind: &ClassFunction,
    control: &Control,
) -> Result<RationalSeries> {
    let (classes, mut spectra) = (&character.owner.classes, BTreeMap::new());
    character.check_character(control)?;
    kind.check_character(control)?;
    let (own, twists) = (character.eigenvalues(control)?, kind.eigenvalues(control)?);
    for (k, class) in classes.classes.iter().enumerate() {
        control.reserve(
            own[k].iter().map(|&(_, count)| count as f64 * 1e3).sum(),
            "the Molien series",
        )?;
        let exponents =
            own[k].iter().flat_map(|&(exponent, count)| std::iter::repeat_n(exponent, count));
        count_twisted(
            &mut spectra,
            (classes.powers[k].len(), &class.size),
            &exponents.collect_vec(),
            twists[k].iter().copied(),
        );
    }
    series_of_spectra(&spectra, classes.group.order(), control)
}

pub(super) fn series_of_spectra(
    spectra: &BTreeMap<Spectrum, Integer>,
    order: &Integer,
    control: &Control,
) -> Result<RationalSeries> {
    let mut poles = BTreeMap::new();
    for (k, multiplicity) in spectra.keys().flat_map(pole_orders) {
        poles.entry(k).and_modify(|m| *m = multiplicity.max(*m)).or_insert(multiplicity);
    }
    // The series has negative degree, so this many coefficients determine its numerator.
    let denominator = product_of_factors(&poles);
    let length = denominator.len();
    let phi = |spectrum: &Spectrum| Integer::from(primes::euler_phi(spectrum.order as u64));
    let scale = spectra.keys().fold(Integer::ONE, |scale, spectrum| scale.lcm(&phi(spectrum)));
    let mut sum = Vec::new();
    for (spectrum, count) in spectra {
        let bytes = (length * spectrum.order * size_of::<Integer>()) as f64;
        control.reserve(bytes, "the Molien series")?;
        let weight = count * &scale / phi(spectrum);
        sum = POLYS.add(&sum, &POLYS.scale(&traced_series(spectrum, length, control)?, &weight));
    }
    let series = POLYS.divide(&sum, &vec![scale * order]);
    let series = series.ok_or_else(|| Error::internal("a Molien series is not integral"))?;
    Ok(RationalSeries::reduced(POLYS.mul_truncated(&series, &denominator, length), poles))
}

/// For each eigenvalue, its order and its multiplicity.
fn pole_orders(spectrum: &Spectrum) -> Vec<(usize, usize)> {
    let eigenvalues = spectrum.factors.iter().flat_map(|&(exponent, length)| {
        let turn = spectrum.order * length;
        (0..length).map(move |j| {
            let angle = exponent + j * spectrum.order;
            let common = num_integer::gcd(angle, turn);
            (turn / common, angle / common)
        })
    });
    eigenvalues.ordered().dedup_with_count().map(|(count, (order, _))| (order, count)).collect()
}

/// The sum of the Galois conjugates of z^twist / det(1 - t g). The series is computed with coefficients
/// in Z[z] / (z^order - 1), where a factor costs only additions.
fn traced_series(spectrum: &Spectrum, length: usize, control: &Control) -> Result<Vec<Integer>> {
    let order = spectrum.order;
    let mut series = vec![Integer::ZERO; length * order];
    series[spectrum.twist] = Integer::ONE;
    for &(exponent, step) in &spectrum.factors {
        for degree in step..length {
            control.check()?;
            let (lower, current) = series.split_at_mut(degree * order);
            for (j, c) in lower[(degree - step) * order..][..order].iter().enumerate() {
                current[(j + exponent) % order] += c;
            }
        }
    }
    let traces = (0..order).map(|j| ramanujan_sum(j, order)).collect_vec();
    Ok(POLYS.trim(series.chunks(order).map(|c| Integers.dot(c, &traces)).collect()))
}

/// The sum of the j-th powers of the primitive roots of unity of an order.
pub(super) fn ramanujan_sum(j: usize, order: usize) -> Integer {
    let own = (order / num_integer::gcd(j, order)) as u64;
    let conjugates = primes::euler_phi(order as u64) / primes::euler_phi(own);
    Integer::from(primes::moebius(own)) * Integer::from(conjugates)
}
