//! The classical counting numbers, by their recurrences.

use super::{Integer, Rational};
use crate::control::{Result, ambient, poll};

/// F(n) and F(n + 1), by doubling.
pub fn fibonacci(n: u64) -> Result<(Integer, Integer)> {
    ambient().reserve(n as f64, "this number")?;
    Ok((0..u64::BITS - n.leading_zeros()).rev().fold(
        (Integer::ZERO, Integer::ONE),
        |(a, b), bit| {
            poll();
            let (even, odd) = (&a * (&b + &b - &a), &a * &a + &b * &b);
            if n >> bit & 1 == 1 { (odd.clone(), even + odd) } else { (even, odd) }
        },
    ))
}

fn reserve_row(n: usize) -> Result<()> {
    ambient().reserve((n as f64).powi(2), "this table of numbers")
}

/// By Euler's pentagonal number theorem.
pub fn partition_count(n: usize) -> Result<Integer> {
    ambient().reserve((n as f64).powf(1.5), "this table of numbers")?;
    let mut counts = vec![Integer::ONE];
    for m in 1..=n {
        poll();
        let pentagonal = (1..).flat_map(|k: usize| [k * (3 * k - 1) / 2, k * (3 * k + 1) / 2]);
        let term = |(i, g): (usize, usize)| {
            if i % 4 < 2 { counts[m - g].clone() } else { -&counts[m - g] }
        };
        counts.push(pentagonal.take_while(|&g| g <= m).enumerate().map(term).sum());
    }
    Ok(counts.swap_remove(n))
}

/// Shows `visit` the partitions of `n` in decreasing lex order, until it fails. With `slots`, only
/// those with that many parts are shown.
pub fn visit_partitions<E>(
    n: usize,
    slots: Option<usize>,
    visit: &mut impl FnMut(&[usize]) -> Result<(), E>,
) -> Result<(), E> {
    complete_partition(n, slots, &mut Vec::new(), visit)
}

/// Visits the ways to continue `parts` with no larger ones that sum to `rest`.
fn complete_partition<E>(
    rest: usize,
    slots: Option<usize>,
    parts: &mut Vec<usize>,
    visit: &mut impl FnMut(&[usize]) -> Result<(), E>,
) -> Result<(), E> {
    poll();
    let (least, most) = match (rest, slots) {
        (0, None | Some(0)) => return visit(parts),
        (0, _) | (_, Some(0)) => return Ok(()),
        (_, None) => (1, rest),
        (_, Some(slots)) => (rest.div_ceil(slots), rest.saturating_sub(slots - 1)),
    };
    for part in (least..=most.min(*parts.last().unwrap_or(&rest))).rev() {
        parts.push(part);
        complete_partition(rest - part, slots.map(|slots| slots - 1), parts, visit)?;
        parts.pop();
    }
    Ok(())
}

/// Row `n` of the triangle with `T(m + 1, k) = T(m, k - 1) + weight(m, k) * T(m, k)`.
fn triangle_row(n: usize, weight: fn(i64, i64) -> i64) -> Result<Vec<Integer>> {
    reserve_row(n)?;
    let mut row = vec![Integer::ONE];
    for m in 0..n {
        poll();
        row.push(Integer::ZERO);
        for k in (0..row.len()).rev() {
            row[k] *= &Integer::from(weight(m as i64, k as i64));
            if k > 0 {
                row[k] = &row[k] + &row[k - 1];
            }
        }
    }
    Ok(row)
}

/// The signed Stirling numbers s(n, 0), ..., s(n, n).
pub fn stirling_first(n: usize) -> Result<Vec<Integer>> {
    triangle_row(n, |m, _| -m)
}

/// The Stirling numbers S(n, 0), ..., S(n, n).
pub fn stirling_second(n: usize) -> Result<Vec<Integer>> {
    triangle_row(n, |_, k| k)
}

/// The sum of (-1)^k k! S(n, k)/(k + 1), so that B(1) is -1/2.
pub fn bernoulli(n: usize) -> Result<Rational> {
    let (mut sum, mut signed_factorial) = (Rational::ZERO, Integer::ONE);
    for (k, stirling) in stirling_second(n)?.iter().enumerate() {
        poll();
        sum = &sum + &Rational::new(stirling * &signed_factorial, (k + 1).into());
        signed_factorial *= &-Integer::from(k + 1);
    }
    Ok(sum)
}

/// Shows `visit` the partitions of `n` into the given positive parts, in decreasing lex order, until
/// it fails. With `slots`, only those with that many parts are shown.
pub fn visit_restricted_partitions<E>(
    n: usize,
    slots: Option<usize>,
    parts: &[usize],
    visit: &mut impl FnMut(&[usize]) -> Result<(), E>,
) -> Result<(), E> {
    let parts = super::sorting::sorted(parts.iter().copied());
    let (mut places, mut rest, mut next) = (Vec::new(), n, parts.len());
    // The states from which nothing came, and for each place how much had been found before it.
    let (mut barren, mut found, mut found_before) =
        (rustc_hash::FxHashSet::default(), 0u64, Vec::new());
    loop {
        crate::control::poll();
        if rest == 0 && slots.is_none_or(|slots| slots == places.len()) {
            visit(&places.iter().map(|&place| parts[place]).collect::<Vec<_>>())?;
            found += 1;
        }
        let open = slots.map(|slots| slots - places.len());
        let fitting = parts[..next].partition_point(|&part| part <= rest).checked_sub(1);
        if let Some(place) = fitting
            .filter(|&place| open.is_none_or(|open| parts[place].saturating_mul(open) >= rest))
        {
            if barren.contains(&(rest, place, open)) {
                next = place;
                continue;
            }
            places.push(place);
            found_before.push(found);
            (rest, next) = (rest - parts[place], place + 1);
            continue;
        }
        let Some(place) = places.pop() else { return Ok(()) };
        (rest, next) = (rest + parts[place], place);
        if found_before.pop() == Some(found) {
            barren.insert((rest, place, slots.map(|slots| slots - places.len())));
        }
    }
}
