//! Sparse interpolation of a gcd over a finite field [Zip79].
//!
//! The variables join one at a time. Those already in run through the powers of a point, so each
//! image costs one product a term, and the coefficients solve a Vandermonde system. Unlike
//! Zippel's, the images are bivariate, which makes the method as fast as Brown's on dense input.

use itertools::Itertools;

use super::images::{Point, Sampler, powers, reserve};
use crate::arith::{Dense, Ring, sorting};
use crate::control::poll;
use crate::poly::{Exponent, Monomial, Poly, monomial};

/// Two polynomials, and the leading coefficient in the main variable that their gcd is scaled to.
pub type Inputs<E> = [Poly<E>; 3];

/// The images of a polynomial at successive powers of a point, dense in two variables.
struct Progression<E> {
    values: Vec<E>,
    ratios: Vec<E>,
    /// Where the terms of each power product of the two variables end.
    ends: Vec<usize>,
    width: usize,
}

impl<E: Clone> Progression<E> {
    /// The coefficients of each power of x in turn, `width` of them.
    fn advance<F: Ring<Elem = E>>(&mut self, field: &F) -> Vec<E> {
        let mut start = 0;
        let sum = |&end: &usize| {
            let range = std::mem::replace(&mut start, end)..end;
            field.dot(&self.values[range.clone()], &self.ratios[range])
        };
        let image = self.ends.iter().map(sum).collect();
        self.values.iter_mut().zip(&self.ratios).for_each(|(a, b)| *a = field.mul(a, b));
        image
    }
}

/// The parts that the variables play in one stage.
struct Stage<'a, E> {
    x: usize,
    known: &'a [usize],
    /// The variable that joins, with the bound on its degree.
    new: Option<(usize, usize)>,
    fixed: &'a [usize],
    anchor: &'a Point<E>,
}

impl<F: Ring> Sampler<'_, F> {
    /// The scaled gcd, in no order, if it has degree `bounds[x]` in x. It may be wrong.
    pub fn interpolate(
        &mut self,
        inputs: &Inputs<F::Elem>,
        x: usize,
        bounds: &[Exponent],
    ) -> Option<Vec<(Monomial, F::Elem)>> {
        let anchor = self.point(&degrees(inputs));
        let others = (0..bounds.len()).filter(|&y| y != x && bounds[y] > 0);
        let others = sorting::sorted_by_key(others, |&y| bounds[y]);
        let power = |e| (0..bounds.len()).map(|i| if i == x { e } else { 0 }).collect();
        let mut terms = (0..=bounds[x]).map(|e| (power(e), self.field.one())).collect_vec();
        for j in 0..others.len().max(1) {
            let support = terms.into_iter().map(|(m, _)| m).collect_vec();
            let new = others.get(j).map(|&y| (y, bounds[y] as usize));
            let fixed = others.get(j + 1..).unwrap_or_default();
            terms = self.solve(
                inputs,
                &support,
                &Stage { x, known: &others[..j], new, fixed, anchor: &anchor },
            )?;
            terms.retain(|(_, c)| !self.field.is_zero(c));
        }
        Some(terms)
    }

    /// The coefficients of the scaled gcd, if these are its monomials.
    pub fn on_support(
        &mut self,
        inputs: &Inputs<F::Elem>,
        x: usize,
        support: &[Monomial],
    ) -> Option<Vec<F::Elem>> {
        let known = (0..inputs[0].variables()).filter(|&y| y != x).collect_vec();
        let stage = Stage { x, known: &known, new: None, fixed: &[], anchor: &self.point(&[]) };
        Some(self.solve(inputs, support, &stage)?.into_iter().map(|(_, c)| c).collect())
    }

    /// The terms that extend `support`, which is sorted by the exponent of x, in its order.
    fn solve(
        &mut self,
        inputs: &Inputs<F::Elem>,
        support: &[Monomial],
        stage: &Stage<F::Elem>,
    ) -> Option<Vec<(Monomial, F::Elem)>> {
        let (field, x) = (self.field.clone(), stage.x);
        let polys = Dense(field.clone());
        let degree = support.last()?[x] as usize;
        let mut groups = vec![&support[..0]; degree + 1];
        support
            .chunk_by(|m, n| m[x] == n[x])
            .for_each(|group| groups[group[0][x] as usize] = group);
        let degrees = degrees(inputs);
        let (point, nodes) = (0..8).find_map(|_| {
            let point = self.point(&degrees);
            let node = |m: &Monomial| point.times(&field, field.one(), m, stage.known);
            let nodes =
                groups.iter().map(|group| group.iter().map(node).collect_vec()).collect_vec();
            nodes.iter().all(|nodes| nodes.iter().all_unique()).then_some((point, nodes))
        })?;
        let mut progressions = inputs.each_ref().map(|f| progression(&field, f, stage, &point));

        let width = stage.new.map_or(1, |(_, bound)| bound + 1);
        reserve((width as f64).powi(2));
        let places = (0..8 * width).map(|_| self.nonzero()).unique().take(width).collect_vec();
        (places.len() == width).then_some(())?;
        let top = stage.new.map_or(0, |(y, _)| degrees[y] as usize);
        let place_powers = places.iter().map(|a| powers(&field, a, top)).collect_vec();
        let master = polys.with_roots(&places);
        let basis =
            places.iter().map(|a| polys.lagrange(&master, a)).collect::<Option<Vec<_>>>()?;
        let from_values =
            (0..width).map(|k| basis.iter().map(|b| b[k].clone()).collect_vec()).collect_vec();

        // One image more than the unknowns exposes a support that lacks a term.
        let count =
            groups.iter().map(|group| group.len()).max()? + usize::from(!stage.known.is_empty());
        let mut sequences = vec![Vec::new(); (degree + 1) * width];
        for t in 0..count {
            let images = progressions.each_mut().map(|p| (p.advance(&field), p.width));
            let mut values = vec![Vec::with_capacity(width); degree + 1];
            for powers in &place_powers {
                poll();
                let [f, g, scale] = images.each_ref().map(|(image, width)| {
                    image.chunks(*width).map(|row| field.dot(row, powers)).collect_vec()
                });
                let common = polys.checked_gcd(f, g).filter(|common| common.len() == degree + 1)?;
                values
                    .iter_mut()
                    .zip(&common)
                    .for_each(|(row, c)| row.push(field.mul(c, &scale[0])));
            }
            for (e, row) in values.iter().enumerate().filter(|(e, _)| t <= groups[*e].len()) {
                for (sequence, weights) in sequences[e * width..].iter_mut().zip(&from_values) {
                    sequence.push(field.dot(weights, row));
                }
            }
        }

        let mut terms = Vec::new();
        for ((group, nodes), sequences) in groups.iter().zip(&nodes).zip(sequences.chunks(width)) {
            let master = polys.with_roots(nodes);
            let fits =
                |s: &Vec<F::Elem>| s.len() < master.len() || field.is_zero(&field.dot(&master, s));
            sequences.iter().all(fits).then_some(())?;
            for (m, node) in group.iter().zip(nodes) {
                poll();
                let (weights, inverse) = (polys.lagrange(&master, node)?, field.inverse(node)?);
                for (k, sequence) in sequences.iter().enumerate() {
                    let mut m = m.clone();
                    stage.new.inspect(|&(y, _)| m[y] = k as Exponent);
                    terms.push((m, field.mul(&field.dot(&weights, sequence), &inverse)));
                }
            }
        }
        Some(terms)
    }
}

fn degrees<E>(inputs: &Inputs<E>) -> Monomial {
    monomial::lcm(&inputs[0].exponent_bounds().1, &inputs[1].exponent_bounds().1)
}

fn progression<F: Ring>(
    field: &F,
    f: &Poly<F::Elem>,
    stage: &Stage<F::Elem>,
    point: &Point<F::Elem>,
) -> Progression<F::Elem> {
    let length = |x| f.degree_in(x).unwrap_or(0) as usize + 1;
    let (height, width) = (length(stage.x), stage.new.map_or(1, |(y, _)| length(y)));
    reserve(height as f64 * width as f64);
    let slot =
        |m: &[Exponent]| m[stage.x] as usize * width + stage.new.map_or(0, |(y, _)| m[y] as usize);
    // A counting sort, after which each start has moved to its end.
    let mut ends = vec![0; height * width];
    f.monomials().for_each(|m| ends[slot(m)] += 1);
    ends.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
    let (mut values, mut ratios) = (vec![field.zero(); f.len()], vec![field.zero(); f.len()]);
    for (m, c) in f.terms() {
        let place = &mut ends[slot(m)];
        values[*place] = stage.anchor.times(field, c.clone(), m, stage.fixed);
        ratios[*place] = point.times(field, field.one(), m, stage.known);
        *place += 1;
    }
    Progression { values, ratios, ends, width }
}
