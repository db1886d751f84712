//! A bound on the degrees of the generators of a reductive group, from a system of parameters.
//!
//! Invariants that vanish together only on the null cone, as many as the ring's dimension, are a
//! system of parameters (Hilbert). In characteristic 0 the ring is free over them (Hochster and
//! Roberts) and its Hilbert series has negative degree (Boutot), so finitely many dimensions give
//! the degrees of the secondary invariants.
//!
//! Every fibre of the quotient map has codimension at most k, the codimension of a generic orbit.
//! So a common zero outside the null cone shows on a random affine subspace of dimension k - 1,
//! and the test is made there, modulo a random prime. By the criterion of Hilbert and Mumford, a
//! point is in the null cone if a unipotent element takes it to a subspace of positive weights.

use std::collections::BTreeSet;

use itertools::Itertools;
use rand::Rng as _;
use rand::seq::SliceRandom;

use super::action::{joint_ring, shifted};
use super::structure::Structure;
use super::weyl::Weyl;
use crate::arith::{Integer, Ring};
use crate::control::{Control, Error, Result, Rng};
use crate::groebner::{Ideal, Options, eliminate, image_degrees};
use crate::invariants::finite::RationalSeries;
use crate::invariants::graded::Workspace;
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyPolyRing, Elem, monomial};

/// A random affine subspace, modulo a random prime.
struct Slice<'a> {
    ring: &'a AnyPolyRing,
    workspace: Workspace,
    /// The ring of the subspace, and the variables of the space on it.
    chart: AnyPolyRing,
    coordinates: Vec<AnyPoly>,
    /// A random polynomial among those that vanish on the null cone.
    null: Option<AnyPoly>,
    rng: Rng,
}

impl<'a> Slice<'a> {
    /// The coefficients of `polys` have images.
    fn new(ring: &'a AnyPolyRing, dimension: usize, polys: &[AnyPoly], rng: &mut Rng) -> Self {
        let workspace = Workspace::new(ring.base(), ring.weights().to_vec(), polys, rng);
        let (chart, field) =
            (joint_ring(workspace.ring.base(), 0, dimension), workspace.ring.base());
        let mut form = |_| {
            let linear =
                chart.linear_form(&(0..dimension).map(|_| field.random(0, rng)).collect_vec());
            chart.add(&linear, &chart.constant(field.random(0, rng)))
        };
        let coordinates = (0..ring.variables()).map(&mut form).collect();
        Slice {
            ring,
            workspace,
            chart,
            coordinates,
            null: None,
            rng: rand::SeedableRng::from_rng(rng),
        }
    }

    fn restrict(&self, f: &AnyPoly) -> AnyPoly {
        let image = self.workspace.image(f).expect("the workspace suits it");
        image
            .evaluate(&self.chart, &self.coordinates, |c| self.chart.constant(c.clone()))
            .expect("a polynomial")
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
            let entry = |a: &Elem| {
                self.workspace
                    .image(&self.ring.constant(a.clone()))
                    .and_then(|f| self.workspace.ring.as_constant(&f))
            };
            let step = matrix
                .try_map(|a| Some(ring.scale(&ring.variable(k), &entry(a)?)))
                .expect("the workspace suits it")
                .transpose();
            let mut term = point.clone();
            for order in 1..n as i64 {
                let inverse =
                    ring.base().inverse(&ring.base().int(order)).expect("the prime is large");
                term =
                    step.left_mul(&ring, &term).iter().map(|f| ring.scale(f, &inverse)).collect();
                point.iter_mut().zip(&term).for_each(|(sum, f)| ring.add_assign(sum, f));
            }
        }
        let mut null = self.chart.one();
        for support in unstable_supports(weyl, &mut self.rng) {
            let equations =
                (0..n).filter(|i| !support.contains(i)).map(|i| point[i].clone()).collect_vec();
            let free = eliminate(
                &ring,
                &equations,
                &(0..count).collect_vec(),
                &Options::default(),
                control,
            )?;
            let lower =
                |f: &AnyPoly| self.chart.collect(f.terms().map(|(m, c)| (&m[count..], c.clone())));
            let factor = self.random_combination(&free.iter().map(lower).collect_vec());
            null = self.chart.mul(&null, &factor);
        }
        Ok(null)
    }

    /// A general invariant of a degree, from the restrictions of generators of these degrees.
    fn general(
        &mut self,
        degree: u64,
        generators: &[AnyPoly],
        degrees: &[u32],
        control: &Control,
    ) -> Result<AnyPoly> {
        const MOST_PRODUCTS: usize = 64;
        let mut monomials = monomial::of_degree(degrees, degree, control)?;
        monomials.shuffle(&mut self.rng);
        monomials.sort_by_key(|m| m.iter().filter(|&&e| e > 0).count());
        let product = |m: &monomial::Monomial| {
            self.chart.product(generators.iter().zip(m).map(|(f, &e)| self.chart.pow(f, e as u64)))
        };
        let products =
            monomials.iter().take(MOST_PRODUCTS + generators.len()).map(product).collect_vec();
        Ok(self.random_combination(&products))
    }
}

/// The largest sets of variables whose weights are positive on some dominant cocharacter. They
/// are found by sampling; missing one makes the test stricter, never wrong.
fn unstable_supports(weyl: &Weyl, rng: &mut Rng) -> Vec<BTreeSet<usize>> {
    let rank = weyl.weights.first().map_or(0, Vec::len);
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
    let slice = Slice::new(ring, 0, &rows.concat(), rng);
    let value =
        |f: &AnyPoly| slice.chart.as_constant(&slice.restrict(f)).expect("there are no variables");
    Matrix::from_rows(ring.variables(), rows.iter().map(|row| row.iter().map(value).collect()))
        .rank(slice.chart.base())
}

/// The Hilbert series and the top degree of the secondary invariants, if the ring is finite over
/// the subalgebra of these homogeneous invariants.
pub fn finite_over(
    ring: &AnyPolyRing,
    (structure, weyl): (&Structure, &mut Weyl),
    generators: &[AnyPoly],
    control: &Control,
) -> Result<Option<(RationalSeries, u64)>> {
    let (n, mut rng) = (ring.variables(), control.rng("null cone"));
    let codimension = n - generic_rank(ring, &structure.derivations, &mut rng);
    let gradients =
        generators.iter().map(|f| (0..n).map(|i| ring.derivative(f, i)).collect()).collect_vec();
    let dimension = generic_rank(ring, &gradients, &mut rng);
    if codimension == 0 {
        return Ok(Some((RationalSeries::over(vec![Integer::ONE], &[]), 0)));
    }
    if dimension < codimension && weyl.is_semisimple() {
        return Ok(None);
    }
    let entries = weyl
        .roots
        .iter()
        .flat_map(|(_, matrix)| matrix.entries())
        .unique()
        .map(|a| ring.constant(a.clone()));
    let polys = generators.iter().cloned().chain(entries).collect_vec();
    let mut slices = [0, 1].map(|_| Slice::new(ring, codimension - 1, &polys, &mut rng));
    let restricted =
        slices.each_ref().map(|slice| generators.iter().map(|f| slice.restrict(f)).collect_vec());
    control.report(
        "Invariants",
        "testing whether the generators so far cut out the null cone".into(),
    )?;
    for (slice, polys) in slices.iter_mut().zip(&restricted) {
        if !slice.is_null(polys.clone(), weyl, control)? {
            return Ok(None);
        }
    }
    let (degrees, all) = (image_degrees(ring, generators), [(0..n).collect_vec()]);
    let mut series = Vec::new();
    for sum in dimension as u64.. {
        // The series is known a little past its numerator, which rules out most degrees at no cost.
        while series.len() as u64 <= sum + u64::from(degrees.last().copied().unwrap_or(0)) * 2 {
            series.push(weyl.dimension(&all, &[series.len() as u64], control)? as i128);
        }
        let mut vectors = Vec::new();
        plausible(&series, &mut vec![], dimension, sum, &mut vectors, control)?;
        'vectors: for (vector, numerator) in vectors {
            control.report(
                "Invariants",
                format!("trying a system of parameters of degrees {vector:?}"),
            )?;
            for (slice, generators) in slices.iter_mut().zip(&restricted) {
                let polys = vector
                    .iter()
                    .map(|&d| slice.general(d, generators, &degrees, control))
                    .try_collect()?;
                if !slice.is_null(polys, weyl, control)? {
                    continue 'vectors;
                }
            }
            let top = numerator.iter().rposition(|&c| c != 0).unwrap_or(0) as u64;
            return Ok(Some((
                RationalSeries::over(numerator.into_iter().map(Integer::from).collect(), &vector),
                top,
            )));
        }
        if dimension == 0 {
            break;
        }
    }
    Err(Error::internal("the null cone and the Hilbert series disagree"))
}

/// Lists the ways to go on from `degrees` with `count` more of sum `rest`, such that the series
/// times their 1 - t^d stays non-negative, and in the end has degree below their sum.
fn plausible(
    series: &[i128],
    degrees: &mut Vec<u64>,
    count: usize,
    rest: u64,
    vectors: &mut Vec<(Vec<u64>, Vec<i128>)>,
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
