//! Invariants as sums of powers over an orbit of linear forms.
//!
//! In characteristic 0 the powers of linear forms span each degree, so their orbit sums span the
//! invariants. They are invariant by construction, cheap to evaluate, and a short orbit makes them
//! cheap to expand. Where the group preserves blocks of variables, each block has its own power.

use std::rc::Rc;

use itertools::Itertools;
use rand::Rng as _;
use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::LinearAction;
use super::outer_sum::OuterSum;
use crate::arith::{Integer, Ring, primes};
use crate::control::{Control, Result, Rng};
use crate::group::{fixed_vectors, orbit};
use crate::invariants::graded::{Grading, Samples, Values};
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyRing, Elem, Exponent, Monomial, Reduction, monomial};

/// A linear form, and its orbit modulo the prime.
pub struct Seed {
    form: Vec<Elem>,
    orbit: Vec<Vec<u32>>,
}

/// An endless supply of linear forms, short orbits first.
pub struct Seeds<'a> {
    action: &'a LinearAction,
    reduction: Reduction,
    blocks: Vec<Vec<usize>>,
    generators: Vec<Matrix<Elem>>,
    reduced: Vec<Matrix<u32>>,
    found: Vec<Rc<Seed>>,
    /// Forms whose orbits have passed the limit so far.
    waiting: Vec<Vec<Elem>>,
    round: u32,
    rng: Rng,
}

#[derive(Clone)]
pub struct PowerSum {
    seed: Rc<Seed>,
    /// The power of each block.
    degrees: Monomial,
}

impl<'a> Seeds<'a> {
    /// `None` if the generators have no reduction.
    pub fn new(
        action: &'a LinearAction,
        grading: &Grading,
        reduction: &Reduction,
        rng: Rng,
    ) -> Option<Self> {
        let generators = action.generators().iter().map(|g| g.matrix(action.field())).collect_vec();
        let reduced =
            generators.iter().map(|g| g.try_map(|a| reduction.of(a))).collect::<Option<_>>()?;
        let (reduction, blocks) = (reduction.clone(), grading.blocks().to_vec());
        let (found, waiting) = Default::default();
        Some(Seeds {
            action,
            reduction,
            blocks,
            generators,
            reduced,
            found,
            waiting,
            round: 0,
            rng,
        })
    }

    /// The power sum of a multidegree on the seed with this number, unless it is plainly zero.
    pub fn power_sum(
        &mut self,
        number: usize,
        piece: &[u64],
        control: &Control,
    ) -> Result<Option<PowerSum>> {
        while self.found.len() <= number {
            control.check()?;
            self.search()?;
        }
        let seed = &self.found[number];
        let is_live = |block: &Vec<usize>| block.iter().any(|&i| seed.orbit[0][i] != 0);
        let is_usable = self.blocks.iter().zip(piece).all(|(block, &d)| d == 0 || is_live(block));
        let degrees = piece.iter().map(|&d| d as Exponent).collect();
        Ok(is_usable.then(|| PowerSum { seed: seed.clone(), degrees }))
    }

    /// The power sum on the random form with this number, whose orbit is as long as any. It is for
    /// a supply that has given no other sums.
    pub fn generic_sum(&mut self, number: usize, piece: &[u64]) -> PowerSum {
        let (exact, field) = (self.action.field(), self.reduction.field());
        while self.found.len() <= number {
            let image =
                (0..self.action.variables()).map(|_| field.random(&mut self.rng)).collect_vec();
            let form = image.iter().map(|&c| exact.int(c.into())).collect();
            let orbit = orbit(image, &self.reduced, |v, g| g.left_mul(&field, v), usize::MAX);
            self.found.push(Rc::new(Seed { form, orbit: orbit.into_iter().flatten().collect() }));
        }
        PowerSum {
            seed: self.found[number].clone(),
            degrees: piece.iter().map(|&d| d as Exponent).collect(),
        }
    }

    /// Draws some forms, and accepts those whose orbits are within the limit of this round.
    fn search(&mut self) -> Result<()> {
        let drawn = (0..6).map(|k| self.draw(k)).collect::<Result<Vec<_>>>()?;
        let (field, limit) = (self.reduction.field(), 32usize << self.round.min(40));
        let start = self.found.len();
        for form in std::mem::take(&mut self.waiting).into_iter().chain(drawn).unique() {
            let Some(image) = self.reduction.all_of(&form) else { continue };
            if self.found.iter().any(|seed| seed.orbit.contains(&image)) {
                continue;
            }
            match orbit(image, &self.reduced, |v, g| g.left_mul(&field, v), limit) {
                Some(orbit) => {
                    self.found.push(Rc::new(Seed { form, orbit: Vec::from_iter(orbit) }))
                }
                None => self.waiting.push(form),
            }
        }
        self.found[start..].sort_by_key(|seed| seed.orbit.len());
        self.round += 1;
        Ok(())
    }

    /// A small form that some subgroup fixes. The later draws of a round ask for smaller subgroups,
    /// and the last for none, so that in the end the forms are generic.
    fn draw(&mut self, number: usize) -> Result<Vec<Elem>> {
        let (field, n) = (self.action.field(), self.action.variables());
        let mut elements = self.generators.clone();
        elements.shuffle(&mut self.rng);
        if self.round > 0 && number % 2 == 1 {
            elements = (0..n + 2).map(|_| self.element_of_prime_order()).collect::<Result<_>>()?;
        }
        let reaches = |space: &Matrix<Elem>, block: &Vec<usize>| {
            space.iter_rows().any(|row| block.iter().any(|&i| !field.is_zero(&row[i])))
        };
        let mut spaces = vec![Matrix::identity(field, n)];
        for g in &elements {
            let last = &spaces[spaces.len() - 1];
            let fixed = fixed_vectors(field, last, g);
            if fixed.rows() < last.rows() && self.blocks.iter().all(|block| reaches(&fixed, block))
            {
                spaces.push(fixed);
            }
        }
        let space = &spaces[(spaces.len() - 1).saturating_sub([0, 0, 0, 0, 1, n][number])];
        let size = 1 + i64::from(self.round / 2);
        let weights = (0..space.rows()).map(|i| match i {
            0 => field.int(self.rng.random_range(1..=size)),
            _ => field.int(self.rng.random_range(-size..=size)),
        });
        Ok(clear_denominators(field, space.left_mul(field, &weights.collect_vec())))
    }

    fn element_of_prime_order(&mut self) -> Result<Matrix<Elem>> {
        let g = self.action.perms()?.random(&mut self.rng);
        let order = g.order();
        let least = primes::factor(&order).first().map_or(Integer::ONE, |(p, _)| p.clone());
        Ok(self.action.substitution(&g.pow(&(order / least)))?.matrix(self.action.field()))
    }

    pub fn values(&self, sum: &PowerSum, samples: &Samples) -> Values {
        let mut total = samples.constant(0);
        for form in &sum.seed.orbit {
            let mut term = samples.constant(1);
            for (block, &degree) in self.blocks.iter().zip(&sum.degrees).filter(|(_, d)| **d > 0) {
                let part = samples.linear_form(block.iter().map(|&i| (i, form[i])));
                samples.multiply(&mut term, &samples.power(&part, degree as u32));
            }
            samples.add_multiple(&mut total, &term, 1);
        }
        total
    }

    /// The exact polynomial of a non-zero sum, up to a scalar. The coefficient of a monomial is its
    /// sum over the orbit, times multinomial coefficients.
    pub fn expand(&self, sum: &PowerSum, control: &Control) -> Result<AnyPoly> {
        let (field, n) = (self.action.field(), self.action.variables());
        let image = |v: &Vec<Elem>, g: &Matrix<Elem>| g.left_mul(field, v);
        let blocks = self
            .blocks
            .iter()
            .zip(sum.degrees.iter().copied())
            .filter(|(_, d)| *d > 0)
            .collect_vec();
        // Forms that are proportional in each block give the same term, or else the sum were zero.
        let direction = |form: &Vec<Elem>| {
            let part = |&(block, _): &(&Vec<usize>, Exponent)| {
                let scale = block.iter().find_map(|&i| field.inverse(&form[i]));
                let scale = scale.unwrap_or_else(|| field.one());
                block.iter().map(|&i| field.mul(&form[i], &scale)).collect_vec()
            };
            blocks.iter().map(part).collect_vec()
        };
        let forms = orbit(sum.seed.form.clone(), &self.generators, image, usize::MAX);
        let entries = forms.into_iter().flatten().unique_by(direction).flatten().collect();
        let forms = clear_denominators(field, entries).chunks(n).map(<[_]>::to_vec).collect_vec();
        let count: f64 =
            blocks.iter().map(|(b, d)| monomial::count_of_degree(b.len(), *d as u64)).product();
        control.reserve(count * (200 + 4 * n) as f64, "an invariant of this degree")?;
        let mut terms = vec![(monomial::one(n), Integer::ONE)];
        for &(block, degree) in &blocks {
            let parts = monomial::of_degree(&vec![1; block.len()], degree as u64, control)?;
            let factorials = (0..=degree as u64).map(Integer::factorial).collect_vec();
            let extend = |((m, c), part): (&(Monomial, Integer), &Monomial)| {
                let mut m = m.clone();
                block.iter().zip(part).for_each(|(&i, &e)| m[i] = e);
                let below: Integer = part.iter().map(|&e| factorials[e as usize].clone()).product();
                (m, c * (&factorials[degree as usize] / below))
            };
            terms = terms.iter().cartesian_product(&parts).map(extend).collect();
        }
        let add_forms = |forms: &[Vec<Elem>]| {
            let mut sums = OuterSum::zero(field, terms.len());
            for form in forms {
                control.check()?;
                let powers = |&(block, degree): &(&Vec<usize>, Exponent)| {
                    monomial_values(
                        field,
                        &block.iter().map(|&i| form[i].clone()).collect_vec(),
                        degree,
                    )
                };
                let mut parts = blocks.iter().map(powers).collect_vec();
                let last = parts.pop().unwrap_or_else(|| vec![field.one()]);
                let first = parts.iter().fold(vec![field.one()], |all, part| {
                    all.iter().cartesian_product(part).map(|(a, b)| field.mul(a, b)).collect()
                });
                sums.add(&first, &last);
            }
            Ok(sums.entries())
        };
        let share = forms.len().div_ceil(rayon::current_num_threads()).max(1 + 4096 / terms.len());
        let partial = forms.par_chunks(share).map(add_forms).collect::<Result<Vec<_>>>()?;
        Ok(self.action.polys().collect(terms.iter().enumerate().map(|(k, (m, multinomial))| {
            (
                m,
                field.mul(
                    &field.sum(partial.iter().map(|sums| sums[k].clone())),
                    &field.integer(multinomial),
                ),
            )
        })))
    }
}

/// The values at a point of the monomials of one degree, in decreasing lex order.
fn monomial_values(field: &AnyRing, point: &[Elem], degree: Exponent) -> Vec<Elem> {
    // Entry d holds the monomials of degree d in the variables seen so far, from the last one back.
    let mut tables = vec![vec![]; degree as usize + 1];
    tables[0].push(field.one());
    for (i, x) in point.iter().enumerate().rev() {
        let powers = std::iter::successors(Some(field.one()), |power| Some(field.mul(power, x)));
        let powers = powers.take(tables.len()).collect_vec();
        let times = |power: &Elem, a: &Elem| match () {
            _ if field.is_one(power) || field.is_zero(a) => a.clone(),
            _ => field.mul(power, a),
        };
        for d in (if i == 0 { degree as usize } else { 0 }..tables.len()).rev() {
            let with_power =
                |e: usize| tables[d - e].iter().map(|a| times(&powers[e], a)).collect_vec();
            tables[d] = (0..=d).rev().flat_map(with_power).collect();
        }
    }
    tables.pop().unwrap_or_default()
}

/// A multiple of the vector with integer coordinates, which keeps its powers cheap.
fn clear_denominators(field: &AnyRing, vector: Vec<Elem>) -> Vec<Elem> {
    fn denominator(a: &Elem) -> Integer {
        match a {
            Elem::Rational(q) => q.denominator().clone(),
            Elem::Dense(coordinates) => common(coordinates),
            _ => Integer::ONE,
        }
    }
    fn common(all: &[Elem]) -> Integer {
        all.iter().fold(Integer::ONE, |lcm, a| lcm.lcm(&denominator(a)))
    }
    let factor = field.integer(&common(&vector));
    vector.iter().map(|a| field.mul(a, &factor)).collect()
}
