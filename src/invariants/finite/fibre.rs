//! Invariants as functions on one orbit of a reflection group H that contains the group G.
//!
//! Modulo the invariants of H, those of G are the functions on the G-orbits in one regular H-orbit,
//! filtered by degree [BT11]. Here H is a product over the blocks of the action: of the images of G if
//! these are reflection groups, or of symmetric groups. On each block the orbit is that of an
//! eigenvector, so it is stable under some roots of unity. Then only multidegrees that agree modulo
//! their orders meet, and one point serves for all its multiples.

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashSet;

use super::candidates::Candidates;
use super::dimensions::{ClassSeries, restricted};
use super::reflection::Gradients;
use super::{FiniteGroup, FiniteInvariants, LinearAction};
use crate::arith::sorting::Ordered;
use crate::arith::{Integer, PrimeField, Ring, primes};
use crate::control::{Control, Error, Result, Rng};
use crate::group::{MatrixGroup, Perm, PermGroup, orbit};
use crate::invariants::Substitution;
use crate::invariants::graded::{
    Dimensions, Element, Evaluator, Grading, Outcome, Samples, Search, Space, Subalgebra, degree_of,
};
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyPolyRing, Elem, MonomialOrder, Reduction, monomial};

/// The most cosets that are listed.
const MAX_INDEX: u64 = 400_000;

/// A reflection group that contains the group, in characteristic 0.
pub struct Overgroup<'a> {
    action: &'a LinearAction,
    grading: Grading,
    /// The degrees of the basic invariants of each block.
    degrees: Vec<Vec<u64>>,
    is_symmetric: bool,
    /// The series of the secondary invariants.
    counts: ClassSeries,
}

impl<'a> Overgroup<'a> {
    /// Those of small index, the smallest first.
    pub fn all(action: &'a LinearAction, control: &Control) -> Result<Vec<Self>> {
        let (blocks, grading) = (action.blocks(), Grading::by_blocks(action.blocks()));
        let mut shapes = Vec::new();
        if !action.field().characteristic().is_zero() || grading.blocks().len() != blocks.len() {
            return Ok(vec![]);
        }
        if blocks.len() > 1 {
            let degrees =
                grading.blocks().iter().map(|block| basic_degrees(action, block, control));
            shapes.extend(
                degrees.collect::<Result<Option<Vec<_>>>>()?.map(|degrees| (degrees, false)),
            );
        }
        if action.is_permutation() {
            shapes.push((
                grading.blocks().iter().map(|block| (1..=block.len() as u64).collect()).collect(),
                true,
            ));
        }
        let order = action.order()?;
        shapes.retain(|(degrees, is_symmetric): &(Vec<Vec<u64>>, bool)| {
            let sizes = degrees.iter().map(|degrees| product(degrees)).collect_vec();
            let total: Integer = sizes.iter().cloned().product();
            let is_listable = |size: &Integer| *size <= MAX_INDEX.into();
            if *is_symmetric {
                is_listable(&(total / order))
            } else {
                sizes.iter().all(is_listable) && is_listable(&(total / &sizes[0]))
            }
        });
        let Some(series) = (!shapes.is_empty())
            .then(|| ClassSeries::new(action, &grading, control))
            .transpose()?
            .flatten()
        else {
            return Ok(vec![]);
        };
        let overgroup = |(degrees, is_symmetric): (Vec<Vec<u64>>, bool)| Overgroup {
            action,
            grading: grading.clone(),
            counts: series.modulo(&degrees),
            degrees,
            is_symmetric,
        };
        Ok(shapes.into_iter().map(overgroup).collect())
    }

    /// The greatest degree of a basic invariant.
    pub fn basic_degree(&self) -> u64 {
        self.degrees.iter().flatten().copied().max().unwrap_or(0)
    }

    /// About the dimension of the linear algebra.
    pub fn size(&self) -> Result<f64> {
        let periods: f64 =
            self.degrees.iter().filter_map(|degrees| degrees.last()).map(|&d| d as f64).product();
        Ok(product(&self.degrees.concat()).to_f64() / self.action.order()?.to_f64() / periods)
    }

    /// Whether these homogeneous invariants of the group are basic invariants of the overgroup. By
    /// Kemper's criterion they are, if they are independent and their degrees multiply to its order.
    pub fn has_basic_invariants(&self, polys: &[AnyPoly], control: &Control) -> bool {
        let (ring, n) = (self.action.polys(), self.action.variables());
        let degrees = polys.iter().map(|f| f.total_degree().unwrap_or(0) as u64).ordered();
        let on_block = |block: &Vec<usize>| -> Vec<Substitution<Elem>> {
            if self.is_symmetric {
                let swap = |pair: &[usize]| {
                    Perm::from_fn(n, |i| {
                        pair.iter().position(|&j| i == j).map_or(i, |k| pair[1 - k])
                    })
                };
                return block
                    .windows(2)
                    .map(|pair| Substitution::Monomial(swap(pair), None))
                    .collect();
            }
            let part = |g: Matrix<Elem>| {
                Matrix::from_fn(n, n, |i, j| {
                    if block.contains(&i) {
                        g[(i, j)].clone()
                    } else {
                        ring.base().int((i == j).into())
                    }
                })
            };
            self.action
                .generators()
                .iter()
                .map(|g| Substitution::new(ring.base(), part(g.matrix(ring.base()))))
                .collect()
        };
        let mut gradients = Gradients::new(ring, control);
        degrees.eq(self.degrees.concat().into_iter().ordered())
            && self
                .grading
                .blocks()
                .iter()
                .flat_map(on_block)
                .all(|g| polys.iter().all(|f| g.apply(ring, f) == *f))
            && polys.iter().all(|f| gradients.insert(f))
    }

    /// The degree of the last secondary invariant is at most the number of reflections.
    pub fn top_degree(&self) -> u64 {
        self.degrees.iter().flatten().map(|d| d - 1).sum()
    }

    /// Whether no generator lies above this degree.
    pub fn is_finished_at(&self, degree: u64) -> bool {
        degree >= self.top_degree().max(self.basic_degree())
    }

    /// How many secondary invariants each multidegree of a total degree has.
    pub fn secondary_counts(&self, degree: u64, control: &Control) -> Result<Dimensions> {
        self.counts.pieces(degree, control)
    }

    /// The large prime with this number, among those that suit the polynomials; the points of the
    /// orbit modulo it; and the order of the roots of unity that preserve it, on each block.
    pub fn points(
        &self,
        number: usize,
        polys: &[AnyPoly],
        control: &Control,
    ) -> Result<(Reduction, Samples, Vec<u64>)> {
        let periods = self
            .degrees
            .iter()
            .flat_map(|degrees| &degrees[if self.is_symmetric { degrees.len() - 1 } else { 0 }..]);
        let roots = periods.fold(1, |lcm, &d| num_integer::lcm(lcm, d));
        let reduction = self
            .action
            .reductions(roots.try_into().unwrap_or(u32::MAX), control)?
            .filter(|reduction| reduction.suits(polys))
            .nth(number);
        let reduction = reduction.ok_or_else(|| Error::internal("the primes ran out"))?;
        let mut rng = control.rng("fibre");
        let (points, periods) = match self.action.group() {
            FiniteGroup::Permutations(group) if self.is_symmetric => {
                self.permuted_points(group, reduction.field())
            }
            _ => self.block_points(&reduction, &mut rng, control)?,
        };
        let samples = Samples::at(reduction.field(), self.action.variables(), &points);
        Ok((reduction, samples, periods))
    }

    /// A search for the secondary invariants at the [`Self::points`], among products of the
    /// generators first.
    pub fn search<G: Clone + Into<Element>>(
        &self,
        (reduction, samples, periods): (Reduction, Samples, Vec<u64>),
        generators: &[G],
    ) -> Search<G> {
        let evaluator = Evaluator::at(self.action.polys(), reduction, samples);
        let algebra = Subalgebra::new(self.grading.clone(), evaluator).with(generators);
        let mut search = Search::new(algebra, Some(self.top_degree()));
        (search.subject, search.periods) = (Some("secondary invariants"), Some(periods));
        search
    }

    /// The algebra whose basis is the secondary invariants up to a degree, if the products of the
    /// generators give them all at the prime with this number.
    pub fn span(
        &self,
        number: usize,
        generators: &[AnyPoly],
        max_degree: u64,
        control: &Control,
    ) -> Result<Option<Subalgebra>> {
        let mut search = self.search(self.points(number, generators, control)?, generators);
        let counts = |degree| self.secondary_counts(degree, control);
        let outcome = search.run(
            &mut (counts, |_: &[u64], _: &mut Space| Ok(vec![])),
            max_degree,
            control,
        )?;
        Ok((outcome != Outcome::Unlucky).then_some(search.algebra))
    }

    /// The secondary invariants up to a degree that are no products of the generators, nor with
    /// `forms_products` of each other; `None` at an unlucky prime.
    pub fn further_invariants(
        &self,
        number: usize,
        generators: &[AnyPoly],
        forms_products: bool,
        max_degree: u64,
        control: &Control,
    ) -> Result<Option<Vec<AnyPoly>>> {
        let (points, mut rng) =
            (self.points(number, generators, control)?, control.rng("staircase"));
        let mut candidates = Candidates::new(self.action, &self.grading, &points.0, control);
        let fill = |piece: &[u64], space: &mut Space| match self.is_symmetric {
            true => self.fill_under_staircase(piece, space, &mut rng, control),
            false => candidates.fill(space, piece, None, control),
        };
        let mut search = self.search(points, generators);
        search.forms_products = forms_products;
        let counts = |degree| self.secondary_counts(degree, control);
        let outcome = search.run(&mut (counts, fill), max_degree, control)?;
        Ok((outcome != Outcome::Unlucky).then_some(search.found))
    }

    /// The monomials with exponent at most k at the k-th variable of a block span the polynomials
    /// modulo the symmetric ones, and so their orbit sums span the invariants.
    fn fill_under_staircase(
        &self,
        piece: &[u64],
        space: &mut Space,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Vec<AnyPoly>> {
        let under_staircase = || {
            let mut m = monomial::one(self.action.variables());
            for (block, &degree) in self.grading.blocks().iter().zip(piece) {
                let steps = block.iter().enumerate().flat_map(|(k, &i)| std::iter::repeat_n(i, k));
                steps.collect_vec().sample(rng, degree as usize).for_each(|&i| m[i] += 1);
            }
            m
        };
        let monomials =
            std::iter::repeat_with(under_staircase).take(10_000 + 1000 * space.missing());
        let sums = self.action.averager()?.sums(self.action.polys(), monomials.unique());
        space.fill(sums.map(|(_, sum)| sum), control)
    }

    /// The arrangements of the roots of unity of each block's size.
    fn permuted_points(&self, group: &PermGroup, field: PrimeField) -> (Vec<Vec<u32>>, Vec<u64>) {
        let (blocks, chain) = (self.grading.blocks(), group.chain());
        let roots =
            blocks.iter().map(|block| field.root_of_unity(block.len() as u32)).collect_vec();
        let least = |mut point: Vec<u32>| {
            for level in 0..chain.depth() {
                let best = chain
                    .orbit(level)
                    .iter()
                    .min_by_key(|&&i| point[i as usize])
                    .expect("an orbit has a point");
                point = chain
                    .transversal(level, *best)
                    .images()
                    .iter()
                    .map(|&i| point[i as usize])
                    .collect();
            }
            point
        };
        let change = |point: &Vec<u32>, &(b, is_turn): &(usize, bool)| {
            let mut point = point.clone();
            for &i in &blocks[b] {
                point[i] = if is_turn || point[i] == 1 {
                    field.mul(&point[i], &roots[b])
                } else if point[i] == roots[b] {
                    1
                } else {
                    point[i]
                };
            }
            least(point)
        };
        let mut start = vec![0; group.degree()];
        for (block, root) in blocks.iter().zip(&roots) {
            block.iter().zip(0..).for_each(|(&i, k)| start[i] = field.pow(root, k));
        }
        let changes = (0..blocks.len()).cartesian_product([true, false]).collect_vec();
        let turns = changes.iter().copied().filter(|change| change.1).collect_vec();
        let all = orbit(least(start), &changes, change, usize::MAX).unwrap_or_default();
        (
            representatives(all, &turns, change),
            blocks.iter().map(|block| block.len() as u64).collect(),
        )
    }

    /// One vector of the first block, with every vector in the orbit of each other block.
    fn block_points(
        &self,
        reduction: &Reduction,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<(Vec<Vec<u32>>, Vec<u64>)> {
        let (field, blocks, n) =
            (reduction.field(), self.grading.blocks(), self.action.variables());
        let on_points = |g: &Substitution<Elem>| {
            g.matrix(self.action.field())
                .try_map(|a| reduction.of(a))
                .expect("the group has a reduction")
                .transpose()
        };
        let generators = self.action.generators().iter().map(on_points).collect_vec();
        let classes = self
            .action
            .perms()?
            .classes()?
            .iter()
            .map(|class| self.action.substitution(&class.representative));
        let classes: Vec<_> = classes.map_ok(|g| on_points(&g)).try_collect()?;
        let (mut points, mut periods, mut symmetries) = (vec![vec![0; n]], vec![], vec![]);
        for (block, degrees) in blocks.iter().zip(&self.degrees) {
            let generators = generators.iter().map(|g| restricted(g, block)).collect_vec();
            let orders = degrees.iter().flat_map(|&d| primes::divisors(d)).ordered().rev().dedup();
            let mut regular = |(order, g): (u64, &Matrix<u32>)| {
                let root = field.root_of_unity(order as u32);
                let scalar = Matrix::identity(&field, block.len()).scale(&field, &root);
                let space = restricted(g, block).sub(&field, &scalar).left_kernel(&field);
                // Springer: the eigenspace of a regular element has this dimension.
                (space.rows() == degrees.iter().filter(|d| d.is_multiple_of(order)).count())
                    .then_some(())?;
                let v = space
                    .left_mul(&field, &(0..space.rows()).map(|_| field.random(rng)).collect_vec());
                let all = orbit(v, &generators, |v, g| g.left_mul(&field, v), usize::MAX)?;
                (Integer::from(all.len()) == product(degrees))
                    .then(|| (order, root, g.clone(), all))
            };
            control.check()?;
            let found = orders.cartesian_product(&classes).find_map(&mut regular);
            let (period, root, g, all) =
                found.ok_or_else(|| Error::internal("no regular orbit was found"))?;
            let is_first = periods.is_empty();
            let extend = |(point, v): (&Vec<u32>, &Vec<u32>)| {
                let mut point = point.clone();
                block.iter().zip(v).for_each(|(&i, &x)| point[i] = x);
                point
            };
            points = points
                .iter()
                .cartesian_product(
                    all.iter().take(if is_first { 1 } else { all.len() }).collect_vec(),
                )
                .map(extend)
                .collect();
            // On the first block, g undoes the scaling.
            let inverse = field.inverse(&root).expect("a root of unity");
            let scaling = Matrix::diagonal(
                &field,
                &(0..n).map(|i| if block.contains(&i) { inverse } else { 1 }).collect_vec(),
            );
            symmetries.push(if is_first { g.mul(&field, &scaling) } else { scaling });
            periods.push(period);
        }
        Ok((representatives(points, &symmetries, |v, g| g.left_mul(&field, v)), periods))
    }
}

fn product(degrees: &[u64]) -> Integer {
    degrees.iter().map(|&d| Integer::from(d)).product()
}

/// The degrees of the basic invariants, if the group acts on the block as a reflection group.
fn basic_degrees(
    action: &LinearAction,
    block: &[usize],
    control: &Control,
) -> Result<Option<Vec<u64>>> {
    let field = action.field();
    let generators =
        action.generators().iter().map(|g| restricted(&g.matrix(field), block)).collect();
    let group = FiniteGroup::Matrices(MatrixGroup::new(field, block.len(), generators)?);
    let polys = AnyPolyRing::new(field.clone(), MonomialOrder::lex(block.len()));
    let basic =
        FiniteInvariants::new(LinearAction::new(&group, &polys)?)?.basic_invariants(control)?;
    Ok(basic.map(|basic| basic.iter().map(degree_of).collect()))
}

/// One point of each orbit.
fn representatives<G>(
    points: impl IntoIterator<Item = Vec<u32>>,
    generators: &[G],
    act: impl Fn(&Vec<u32>, &G) -> Vec<u32>,
) -> Vec<Vec<u32>> {
    let (mut seen, mut kept) = (FxHashSet::default(), Vec::new());
    for point in points {
        if !seen.contains(&point) {
            seen.extend(orbit(point.clone(), generators, &act, usize::MAX).unwrap_or_default());
            kept.push(point);
        }
    }
    kept
}
