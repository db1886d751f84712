//! A bound on the degrees of the generators of a reductive group, from a system of parameters.
//!
//! Invariants that vanish together only on the null cone, as many as the ring's dimension, are a
//! system of parameters (Hilbert). In characteristic 0 the ring is free over them (Hochster and
//! Roberts) and its Hilbert series has negative degree (Boutot), so finitely many dimensions give
//! the degrees of the secondary invariants. Under a good filtration both hold in characteristic p
//! too, as the ring is Cohen-Macaulay [Has01] and has the series of characteristic 0.
//!
//! Every fibre of the quotient map has codimension at most k, the codimension of a generic orbit.
//! So a common zero outside the null cone shows on a random affine subspace of dimension k - 1,
//! and the test is made there, modulo a random prime. By the criterion of Hilbert and Mumford, a
//! point is in the null cone if a unipotent element takes it to a subspace of positive weights.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use rand::RngExt as _;
use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::weyl::Weyl;
use crate::arith::sorting;
use crate::arith::{Integer, Ring};
use crate::control::{Control, Error, Result, Rng};
use crate::groebner::{Ideal, Route, eliminate, image_degrees};
use crate::invariants::equations::Structure;
use crate::invariants::graded::{Products, RationalSeries};
use crate::invariants::ring::FreeModule;
use crate::poly::{AnyPoly, AnyPolyRing, Elem, Specialization, joint_ring, monomial, shifted};

/// A smaller finite field is enlarged to so many bits.
const FIELD_BITS: u64 = 12;

/// A random affine subspace, modulo a random prime.
struct Slice<'a> {
    ring: &'a AnyPolyRing,
    reduction: Specialization,
    /// The ring of the subspace, and the variables of the space on it.
    chart: AnyPolyRing,
    coordinates: Vec<AnyPoly>,
    /// A random polynomial among those that vanish on the null cone.
    null: Option<AnyPoly>,
    /// The generators that have been restricted, by their places.
    restricted: BTreeMap<usize, AnyPoly>,
    rng: Rng,
}

impl<'a> Slice<'a> {
    /// The coefficients of `polys` have images.
    fn new(ring: &'a AnyPolyRing, dimension: usize, polys: &[AnyPoly], rng: &mut Rng) -> Self {
        let reduction = Specialization::with_points(ring.base(), FIELD_BITS, polys, rng);
        let (chart, field) = (joint_ring(reduction.field(), 0, dimension), reduction.field());
        let mut form = |_| {
            let linear =
                chart.linear_form(&(0..dimension).map(|_| field.random(0, rng)).collect_vec());
            chart.add(&linear, &chart.constant(field.random(0, rng)))
        };
        // Almost every subspace is a graph over the first variables, which then cost nothing.
        let coordinates = chart
            .generators()
            .into_iter()
            .chain((dimension..ring.variables()).map(&mut form))
            .collect();
        Slice {
            ring,
            reduction,
            chart,
            coordinates,
            null: None,
            restricted: BTreeMap::new(),
            rng: rand::SeedableRng::from_rng(rng),
        }
    }

    fn restrict(&self, f: &AnyPoly) -> AnyPoly {
        let reduced = self.reduction.ring(self.ring.weights());
        let image = self.reduction.image(&reduced, f).expect("the prime suits it");
        let Some(field) = self.chart.base().as_prime_field() else {
            return image
                .evaluate(&self.chart, &self.coordinates, |c| self.chart.constant(c.clone()))
                .expect("a polynomial");
        };
        // Horner's rule multiplies most often by the last variables, so the free ones go there.
        let (chart, n) = (self.chart.with_base(field), self.ring.variables());
        let point = self.coordinates.iter().rev().map(|x| x.map_nonzero(Elem::word)).collect_vec();
        let reversed = reduced.rename(&image, &(0..n).rev().collect_vec());
        let value = reversed.evaluate(&chart, &point, |c| chart.constant(c.word()));
        value.expect("a polynomial").map_nonzero(|&c| Elem::Word(c))
    }

    fn generator(&mut self, generators: &[AnyPoly], place: usize) -> AnyPoly {
        if !self.restricted.contains_key(&place) {
            self.restricted.insert(place, self.restrict(&generators[place]));
        }
        self.restricted[&place].clone()
    }

    fn random_combination(&mut self, polys: &[AnyPoly]) -> AnyPoly {
        self.chart.sum(
            polys.iter().map(|f| self.chart.scale(f, &self.chart.base().random(0, &mut self.rng))),
        )
    }

    /// Whether the polynomials of the subspace vanish together only on the null cone.
    fn is_null(&mut self, polys: Vec<AnyPoly>, weyl: &Weyl, control: &Control) -> Result<bool> {
        let ideal = Ideal::new(&self.chart, polys);
        if ideal.is_unit(control)? {
            return Ok(true);
        }
        if self.null.is_none() {
            self.null = Some(self.null_equation(weyl, control)?);
        }
        let null = ideal.normal_forms(self.null.as_slice(), control)?.remove(0);
        Ok(null.is_zero()
            || Ideal::new(&self.chart, ideal.easy_basis(control)?)
                .radical_contains(&null, control)?)
    }

    fn null_equation(&mut self, weyl: &Weyl, control: &Control) -> Result<AnyPoly> {
        let (count, n) = (weyl.roots.len(), self.ring.variables());
        let ring = joint_ring(self.chart.base(), count, self.chart.variables());
        let mut point = self.coordinates.iter().map(|f| shifted(&ring, f, count)).collect_vec();
        for (k, (_, matrix)) in weyl.roots.iter().enumerate() {
            let step = matrix
                .try_map(|a| Some(ring.scale(&ring.variable(k), &self.reduction.of(a)?)))
                .expect("the prime suits it")
                .transpose();
            let mut term = point.clone();
            for order in 1..n as i64 {
                // In characteristic p no string of weights is longer than p, so the series ends there.
                let Some(inverse) = ring.base().inverse(&ring.base().int(order)) else { break };
                term =
                    step.left_mul(&ring, &term).iter().map(|f| ring.scale(f, &inverse)).collect();
                point.iter_mut().zip(&term).for_each(|(sum, f)| ring.add_assign(sum, f));
            }
        }
        let mut null = self.chart.one();
        for support in unstable_supports(weyl, &mut self.rng) {
            let equations =
                (0..n).filter(|i| !support.contains(i)).map(|i| point[i].clone()).collect_vec();
            let free =
                eliminate(&ring, &equations, &(0..count).collect_vec(), Route::Automatic, control)?;
            let lower =
                |f: &AnyPoly| self.chart.collect(f.terms().map(|(m, c)| (&m[count..], c.clone())));
            let factor = self.random_combination(&free.iter().map(lower).collect_vec());
            null = self.chart.mul(&null, &factor);
        }
        Ok(null)
    }

    /// A general invariant of a degree, in the algebra of the generators.
    fn general(
        &mut self,
        degree: u64,
        generators: &[AnyPoly],
        control: &Control,
    ) -> Result<AnyPoly> {
        const MOST_PRODUCTS: usize = 64;
        let mut monomials =
            monomial::of_degree(&image_degrees(self.ring, generators), degree, control)?;
        monomials.shuffle(&mut self.rng);
        sorting::sort_by_key(&mut monomials, |m| m.iter().filter(|&&e| e > 0).count());
        let mut products = Vec::new();
        for m in monomials.iter().take(MOST_PRODUCTS + generators.len()) {
            control.check()?;
            let factors = Products::factors(m)
                .into_iter()
                .map(|k| self.generator(generators, k as usize))
                .collect_vec();
            products.push(self.chart.product(factors));
        }
        Ok(self.random_combination(&products))
    }
}

/// The largest sets of variables whose weights are positive on some dominant cocharacter. They
/// are found by sampling; missing one makes the test stricter, never wrong.
fn unstable_supports(weyl: &Weyl, rng: &mut Rng) -> Vec<BTreeSet<usize>> {
    let rank = weyl.rank();
    let dot = |a: &[i64], b: &[i64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<i64>();
    let mut supports = BTreeSet::new();
    for _ in 0..8 * 20usize.pow(rank.min(4) as u32) {
        let cocharacter = (0..rank).map(|_| rng.random_range(-(1 << 20)..1 << 20)).collect_vec();
        if weyl.roots.iter().all(|(root, _)| dot(root, &cocharacter) >= 0) {
            supports.insert(
                weyl.weights
                    .iter()
                    .positions(|w| dot(w, &cocharacter) > 0)
                    .collect::<BTreeSet<_>>(),
            );
        }
    }
    supports
        .iter()
        .filter(|support| {
            !supports.iter().any(|other| other != *support && support.is_subset(other))
        })
        .cloned()
        .collect()
}

/// The rank at a random point of a matrix of polynomials, given by its rows.
fn generic_rank(ring: &AnyPolyRing, rows: &[Vec<AnyPoly>], rng: &mut Rng) -> usize {
    let reduction = Specialization::modulo_prime(ring.base(), &rows.concat(), rng);
    reduction.rank_at(rows, &reduction.random_point(ring.variables(), rng))
}

/// The search for a system of parameters among the polynomials in the generators so far.
pub struct Parameters<'a> {
    ring: &'a AnyPolyRing,
    /// That of a generic orbit.
    codimension: usize,
    /// The rank of the Jacobian matrix of the generators so far.
    rank: usize,
    /// How many generators there were when they last proved too few.
    too_few: Option<usize>,
    /// Generators up to this degree will be needed whatever the system, so tests wait for it.
    least_bound: u64,
    rng: Rng,
}

/// Degrees of parameters, with the numerator of the Hilbert series over them.
type Vector = (Vec<u64>, Vec<i128>);

fn top_degree((_, numerator): &Vector) -> u64 {
    numerator.iter().rposition(|&c| c != 0).unwrap_or(0) as u64
}

impl<'a> Parameters<'a> {
    pub fn new(ring: &'a AnyPolyRing, structure: &Structure, control: &Control) -> Self {
        let mut rng = control.rng("null cone");
        let codimension = ring.variables() - generic_rank(ring, &structure.derivations, &mut rng);
        Parameters { ring, codimension, rank: 0, too_few: None, least_bound: 0, rng }
    }

    /// Over a finite field, where ranks of derivatives may fall short of the ring's dimension.
    pub fn of_dimension(ring: &'a AnyPolyRing, dimension: usize, control: &Control) -> Self {
        let rng = control.rng("null cone");
        Parameters {
            ring,
            codimension: dimension,
            rank: dimension,
            too_few: None,
            least_bound: 0,
            rng,
        }
    }

    /// How many subspaces make the test.
    fn slices(&self) -> usize {
        if self.ring.characteristic().is_zero() { 2 } else { 4 }
    }

    /// The ring as a module over parameters, if some can be had from these generators,
    /// which are all those up to `degree`.
    pub fn find(
        &mut self,
        weyl: &mut Weyl,
        generators: &[AnyPoly],
        degree: u64,
        control: &Control,
    ) -> Result<Option<FreeModule>> {
        let (ring, n) = (self.ring, self.ring.variables());
        if self.codimension == 0 {
            return Ok(Some(FreeModule {
                series: RationalSeries::over(vec![Integer::ONE], &[]),
                top: 0,
            }));
        }
        if self.too_few == Some(generators.len())
            || degree < self.least_bound
            || generators.len() < self.rank
        {
            return Ok(None);
        }
        if self.rank < self.codimension {
            self.rank = generic_rank(ring, &ring.gradients(generators), &mut self.rng);
        }
        let dimension = self.rank;
        let entries = weyl
            .roots
            .iter()
            .flat_map(|(_, matrix)| matrix.entries())
            .unique()
            .map(|a| ring.constant(a.clone()));
        let polys = generators.iter().cloned().chain(entries).collect_vec();
        let mut slices = (0..self.slices())
            .map(|_| Slice::new(ring, self.codimension - 1, &polys, &mut self.rng))
            .collect_vec();
        let cut_out_cone = |slices: &mut [Slice], weyl: &Weyl| {
            control.report(
                "Invariants",
                "testing whether the generators so far cut out the null cone".into(),
            )?;
            are_null(slices, weyl, control, |slice| {
                Ok((0..generators.len()).map(|k| slice.generator(generators, k)).collect())
            })
        };
        // Without characters, the dimension of the ring is the codimension of an orbit.
        let mut is_finite = dimension < self.codimension;
        if is_finite && (weyl.is_semisimple() || !cut_out_cone(&mut slices, weyl)?) {
            self.too_few = Some(generators.len());
            return Ok(None);
        }
        let margin = 2 * generators.last().and_then(|f| ring.degree(f)).unwrap_or(0) as u64;
        let (all, mut series) = ([(0..n).collect_vec()], Vec::new());
        for sum in (dimension as u64..).take_while(|&sum| dimension > 0 || sum == 0) {
            // The series is known a little past its numerator, which rules out most degrees at no cost.
            while series.len() as u64 <= sum + margin {
                series.push(weyl.dimension(&all, &[series.len() as u64], control)? as i128);
            }
            let mut vectors = Vec::new();
            plausible(&series, &mut vec![], dimension, sum, &mut vectors, control)?;
            self.least_bound = self
                .least_bound
                .max(vectors.iter().map(top_degree).min().filter(|_| !is_finite).unwrap_or(0));
            if degree < self.least_bound {
                return Ok(None);
            }
            for vector in &vectors {
                control.report(
                    "Invariants",
                    format!("trying a system of parameters of degrees {:?}", vector.0),
                )?;
                if are_null(&mut slices, weyl, control, |slice| {
                    vector.0.iter().map(|&d| slice.general(d, generators, control)).collect()
                })? {
                    let numerator = vector.1.iter().map(|&c| Integer::from(c)).collect();
                    let series = RationalSeries::over(numerator, &vector.0);
                    return Ok(Some(FreeModule { series, top: top_degree(vector) }));
                }
            }
            // Higher degrees are worth trying only if some will do.
            if !vectors.is_empty() && !is_finite {
                is_finite = cut_out_cone(&mut slices, weyl)?;
                if !is_finite {
                    self.too_few = Some(generators.len());
                    return Ok(None);
                }
            }
        }
        Err(Error::internal("the null cone and the Hilbert series disagree"))
    }
}

/// Whether, on each slice, the polynomials given for it vanish together only on the null cone.
fn are_null(
    slices: &mut [Slice],
    weyl: &Weyl,
    control: &Control,
    polys: impl Fn(&mut Slice) -> Result<Vec<AnyPoly>> + Sync,
) -> Result<bool> {
    let test = |slice: &mut Slice| {
        control.guard(|| polys(slice).and_then(|own| slice.is_null(own, weyl, control)))?
    };
    let failure = slices.par_iter_mut().map(test).find_first(|is| !matches!(is, Ok(true)));
    failure.unwrap_or(Ok(true))
}

/// Lists the ways to go on from `degrees` with `count` more of sum `rest`, such that the series
/// times their 1 - t^d stays non-negative, and in the end has degree below their sum.
fn plausible(
    series: &[i128],
    degrees: &mut Vec<u64>,
    count: usize,
    rest: u64,
    vectors: &mut Vec<Vector>,
    control: &Control,
) -> Result<()> {
    control.check()?;
    if count == 0 {
        if rest == 0
            && series.iter().skip(degrees.iter().sum::<u64>().max(1) as usize).all(|&c| c == 0)
        {
            vectors.push((degrees.clone(), series.to_vec()));
        }
        return Ok(());
    }
    for d in (if count == 1 { rest } else { 1 }).max(degrees.last().copied().unwrap_or(1))
        ..=rest / count as u64
    {
        let times = (0..series.len())
            .map(|k| series[k] - k.checked_sub(d as usize).map_or(0, |k| series[k]))
            .collect_vec();
        if times.iter().all(|&c| c >= 0) {
            degrees.push(d);
            plausible(&times, degrees, count - 1, rest - d, vectors, control)?;
            degrees.pop();
        }
    }
    Ok(())
}
