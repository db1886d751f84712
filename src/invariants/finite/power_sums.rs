//! Invariants as sums of powers over an orbit of linear forms.
//!
//! In characteristic 0 the powers of linear forms span each degree, so their orbit sums span the
//! invariants. They are invariant by construction, cheap to evaluate, and a short orbit makes them
//! cheap to expand. Where the group preserves blocks of variables, each block has its own power.

use std::sync::{Arc, OnceLock};

use indexmap::IndexMap;
use itertools::Itertools;
use rand::RngExt as _;
use rand::seq::SliceRandom;

use super::LinearAction;
use super::expansion::{Multiple, WeightedPowers};
use crate::arith::sorting::{self, Ordered};
use crate::arith::{Integer, Ring, primes};
use crate::control::{Control, Result, Rng, cached};
use crate::group::{fixed_vectors, orbit};
use crate::invariants::graded::{Element, Grading, Samples, Space, Values};
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyRing, Elem, Exponent, Monomial, Reduction, monomial};

/// A linear form, and its orbit modulo the prime.
pub struct Seed {
    form: Vec<Elem>,
    orbit: Vec<Vec<u32>>,
    exact: OnceLock<ExactOrbit>,
}

/// An orbit of forms, with each form's part in each block as a multiple of one of a few vectors.
struct ExactOrbit {
    /// For each block, vectors of which no two are proportional.
    vectors: Vec<Vec<Vec<Elem>>>,
    /// For each form and block, the number of the vector and the scalar.
    forms: Vec<Vec<(usize, Elem)>>,
}

/// An endless supply of linear forms, short orbits first.
pub struct Seeds<'a> {
    action: &'a LinearAction,
    reduction: Reduction,
    blocks: Arc<[Vec<usize>]>,
    generators: Vec<Matrix<Elem>>,
    reduced: Vec<Matrix<u32>>,
    found: Vec<Arc<Seed>>,
    /// Forms whose orbits have passed the limit so far.
    waiting: Vec<Vec<Elem>>,
    round: u32,
    rng: Rng,
}

/// Seeds in a row that may bring nothing new, before the sample points get the blame.
const PATIENCE: usize = 200;

#[derive(Clone)]
pub struct PowerSum {
    seed: Arc<Seed>,
    blocks: Arc<[Vec<usize>]>,
    /// The power of each block.
    degrees: Monomial,
    /// Its values at the points where it was selected.
    pub values: Values,
}

impl PowerSum {
    pub fn degree(&self) -> u64 {
        monomial::degree(&self.degrees) as u64
    }

    fn at(&self, samples: &Samples) -> Values {
        let mut total = samples.constant(0);
        for form in &self.seed.orbit {
            let mut term = samples.constant(1);
            for (block, &degree) in self.blocks.iter().zip(&self.degrees).filter(|(_, d)| **d > 0) {
                let part = samples.linear_form(block.iter().map(|&i| (i, form[i])));
                samples.multiply(&mut term, &samples.power(&part, degree as u32));
            }
            samples.add_multiple(&mut total, &term, 1);
        }
        total
    }
}

impl From<PowerSum> for Element {
    fn from(mut sum: PowerSum) -> Self {
        let multidegree = sum.degrees.iter().map(|&d| d as u64).collect();
        let known = std::mem::take(&mut sum.values);
        Element::Function { multidegree, known, values: Arc::new(move |samples| sum.at(samples)) }
    }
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
        let (reduction, blocks) = (reduction.clone(), grading.blocks().into());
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

    /// Power sums of a multidegree that fill a space of values, on the shortest orbits; too few if
    /// its points do not separate them.
    pub fn fill(
        &mut self,
        space: &mut Space,
        piece: &[u64],
        control: &Control,
    ) -> Result<Vec<PowerSum>> {
        let (mut found, mut number, mut last_success) = (Vec::new(), 0, 0);
        while space.missing() > 0 && number < last_success + PATIENCE {
            control.check()?;
            if let Some(mut sum) = self.power_sum(number, piece, control)? {
                sum.values = sum.at(space.samples().expect("the space has points"));
                if !space.insert_values(vec![sum.values.clone()], control)?.is_empty() {
                    found.push(sum);
                    last_success = number;
                }
            }
            number += 1;
        }
        Ok(found)
    }

    /// The power sum of a multidegree on the seed with this number, unless it is plainly zero.
    fn power_sum(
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
        Ok(is_usable.then(|| PowerSum {
            seed: seed.clone(),
            blocks: self.blocks.clone(),
            degrees,
            values: vec![],
        }))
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
                    let (orbit, exact) = (Vec::from_iter(orbit), OnceLock::new());
                    self.found.push(Arc::new(Seed { form, orbit, exact }))
                }
                None => self.waiting.push(form),
            }
        }
        sorting::sort_by_key(&mut self.found[start..], |seed| seed.orbit.len());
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

    fn exact_orbit(&self, form: &[Elem]) -> ExactOrbit {
        let field = self.action.field();
        let image = |v: &Vec<Elem>, g: &Matrix<Elem>| g.left_mul(field, v);
        let all = orbit(form.to_vec(), &self.generators, image, usize::MAX).unwrap_or_default();
        let (mut vectors, mut forms) = (Vec::new(), vec![vec![]; all.len()]);
        for block in self.blocks.iter() {
            // The first vector in each direction, with the inverse of its first non-zero entry.
            let mut directions = IndexMap::<_, (Vec<Elem>, Elem)>::new();
            let mut known = IndexMap::new();
            for (form, parts) in all.iter().zip(&mut forms) {
                let part = block.iter().map(|&i| form[i].clone()).collect_vec();
                let split = known.entry(part).or_insert_with_key(|part| {
                    let lead = part.iter().find(|a| !field.is_zero(a));
                    let lead = lead.map_or_else(|| field.one(), Elem::clone);
                    let inverse = field.normalizing_unit(&lead);
                    let direction = part.iter().map(|a| field.mul(a, &inverse)).collect_vec();
                    let entry = directions.entry(direction);
                    (entry.index(), field.mul(&lead, &entry.or_insert((part.clone(), inverse)).1))
                });
                parts.push(split.clone());
            }
            let entries = directions.into_values().flat_map(|(vector, _)| vector).collect();
            let entries = clear_denominators(field, entries);
            vectors.push(entries.chunks(block.len().max(1)).map(<[_]>::to_vec).collect());
        }
        ExactOrbit { vectors, forms }
    }

    /// A multiple of the exact polynomial of a non-zero sum.
    pub fn expand(&self, sum: &PowerSum, multiple: Multiple, control: &Control) -> Result<AnyPoly> {
        let field = self.action.field();
        let orbit = cached(&sum.seed.exact, || Ok(self.exact_orbit(&sum.seed.form)))?;
        // With the fewest directions first, the most forms have their first parts in common.
        let live = (0..self.blocks.len()).filter(|&b| sum.degrees[b] > 0);
        let live = live.ordered_by_key(|&b| orbit.vectors[b].len()).collect_vec();
        let (mut variables, mut blocks) = (Vec::new(), Vec::new());
        for &b in &live {
            let start = variables.len();
            variables.extend(&self.blocks[b]);
            blocks.push((start..variables.len(), sum.degrees[b]));
        }
        // Forms that are proportional in each block give the same term, or else the sum were zero.
        let directions =
            |parts: &&Vec<(usize, Elem)>| live.iter().map(|&b| parts[b].0).collect_vec();
        let term = |parts: &Vec<(usize, Elem)>| {
            let form = live.iter().flat_map(|&b| orbit.vectors[b][parts[b].0].clone());
            let scalars = live.iter().filter(|&&b| !field.is_one(&parts[b].1));
            let powers = scalars.map(|&b| field.pow(&parts[b].1, sum.degrees[b] as u64));
            (form.collect_vec(), field.product(powers))
        };
        let (forms, weights) = orbit.forms.iter().unique_by(directions).map(term).unzip();
        let weights = clear_denominators(field, weights);
        let powers = WeightedPowers { variables, blocks, forms, weights };
        powers.expand(self.action.polys(), multiple, control)
    }
}

/// A multiple of the vector with integer coordinates, which keeps its powers cheap.
fn clear_denominators(field: &AnyRing, vector: Vec<Elem>) -> Vec<Elem> {
    fn denominator(a: &Elem) -> Integer {
        match a {
            Elem::Rational(q) => q.denominator().clone(),
            Elem::Dense(coordinates) => common(&coordinates.get()),
            _ => Integer::ONE,
        }
    }
    fn common(all: &[Elem]) -> Integer {
        all.iter().fold(Integer::ONE, |lcm, a| lcm.lcm(&denominator(a)))
    }
    let factor = field.integer(&common(&vector));
    vector.iter().map(|a| field.mul(a, &factor)).collect()
}
