//! Ideals of polynomial rings, with their bases cached.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;

use super::basis::{check_ring, eliminate_to_basis, from_integers, is_over_integers, lifted};
use super::route::{has_coprime_leads, leading_ideal};
use super::{Incremental, MonomialIdeal, Route, eliminate, grading, groebner_basis};
use crate::arith::sorting::{self, Ordered};
use crate::arith::{Integers, Ring};
use crate::control::{Cache, Control, Error, Result, cached};
use crate::poly::{AnyPoly, AnyPolyRing, MonomialOrder, monomial};

/// Clones share their caches.
#[derive(Clone)]
pub struct Ideal(Arc<Data>);

struct Data {
    ring: AnyPolyRing,
    generators: Vec<AnyPoly>,
    /// The generators came out as the reduced basis, in some order and without proof.
    is_basis: bool,
    /// In the ring's order.
    own: Cache<Basis>,
    /// In grevlex, for the questions that any order answers.
    easy: Cache<Basis>,
    /// For membership, the same ideal with its variables at better places, if there are such.
    sorted: OnceLock<Option<(Vec<usize>, Ideal)>>,
}

/// A reduced basis, with what divides by it.
struct Basis {
    ring: AnyPolyRing,
    /// Shared with the values that are made of them, since a basis can be very large.
    polys: Vec<Arc<AnyPoly>>,
    divider: OnceLock<Incremental>,
}

impl Basis {
    fn new(ring: &AnyPolyRing, polys: Vec<AnyPoly>) -> Self {
        let polys = polys.into_iter().map(Arc::new).collect();
        Basis { ring: ring.clone(), polys, divider: OnceLock::new() }
    }

    fn compute(
        ring: &AnyPolyRing,
        generators: &[AnyPoly],
        route: Route,
        control: &Control,
    ) -> Result<Self> {
        let generators: Vec<_> = generators.iter().map(|f| ring.reorder(f)).collect();
        Ok(Basis::new(ring, groebner_basis(ring, &generators, route, control)?))
    }

    fn normal_forms(&self, polys: &[AnyPoly], control: &Control) -> Result<Vec<AnyPoly>> {
        if is_over_integers(&self.ring) {
            let (integers, basis) =
                (self.ring.with_base(Integers), lifted(&self.ring, &self.polys));
            let reduce = |f| super::strong::normal_form(&integers, f, &basis, control);
            let polys = lifted(&self.ring, polys).into_iter().take(polys.len()).collect_vec();
            return polys.iter().map(|f| Ok(from_integers(&self.ring, &reduce(f)?))).collect();
        }
        let divider = cached(&self.divider, || Incremental::from_basis(&self.ring, &self.polys))?;
        divider.normal_forms(polys, control)
    }
}

impl Ideal {
    pub fn new(ring: &AnyPolyRing, generators: Vec<AnyPoly>) -> Self {
        Ideal::with_generators(ring, generators, false)
    }

    fn with_generators(ring: &AnyPolyRing, generators: Vec<AnyPoly>, is_basis: bool) -> Self {
        let (own, easy, sorted) = Default::default();
        Ideal(Arc::new(Data { ring: ring.clone(), generators, is_basis, own, easy, sorted }))
    }

    pub fn ring(&self) -> &AnyPolyRing {
        &self.0.ring
    }

    /// The generators as they were given.
    pub fn generators(&self) -> &[AnyPoly] {
        &self.0.generators
    }

    /// The reduced basis in the ring's order, if it has been computed.
    pub fn known_basis(&self) -> Option<&[Arc<AnyPoly>]> {
        self.0.own.latest().map(|basis| &basis.polys[..])
    }

    /// The reduced basis in the ring's order.
    pub fn groebner_basis(&self, route: Route, control: &Control) -> Result<&[Arc<AnyPoly>]> {
        Ok(&self.own(route, control)?.polys)
    }

    pub fn copy_of_basis(&self, control: &Control) -> Result<Vec<AnyPoly>> {
        let basis = self.groebner_basis(Route::Automatic, control)?;
        Ok(basis.iter().map(|f| AnyPoly::clone(f)).collect())
    }

    pub fn normal_forms(&self, polys: &[AnyPoly], control: &Control) -> Result<Vec<AnyPoly>> {
        self.own(Route::Automatic, control)?.normal_forms(polys, control)
    }

    /// Whether it holds the homogeneous parts of its elements.
    pub fn is_homogeneous(&self, control: &Control) -> Result<bool> {
        let ring = self.ring();
        let mixed = self.generators().iter().filter(|f| !ring.is_homogeneous(f));
        let parts =
            mixed.flat_map(|f| ring.homogeneous_parts(f)).map(|(_, part)| part).collect_vec();
        Ok(parts.is_empty() || self.contains_all(&parts, control)?)
    }

    pub fn contains_all(&self, polys: &[AnyPoly], control: &Control) -> Result<bool> {
        let has_basis =
            self.0.is_basis || self.0.own.get(control).or(self.0.easy.get(control)).is_some();
        if !has_basis
            && let Some((places, sorted)) =
                self.0.sorted.get_or_init(|| self.with_sorted_variables())
        {
            let polys = polys.iter().map(|f| sorted.ring().rename(f, places)).collect_vec();
            return Ok(sorted.normal_forms(&polys, control)?.iter().all(AnyPoly::is_zero));
        }
        Ok(self.easy_normal_forms(polys, control)?.iter().all(AnyPoly::is_zero))
    }

    fn with_sorted_variables(&self) -> Option<(Vec<usize>, Ideal)> {
        let (ring, generators) = (self.ring(), self.generators());
        if !ring.base().is_field() || ring.is_laurent() || has_coprime_leads(generators) {
            return None;
        }
        let (weights, mut sources) =
            (grading::find(ring, generators, None)?, (0..ring.variables()).collect_vec());
        grading::heaviest_first(&mut sources, &weights);
        if sources.is_sorted() {
            return None;
        }
        let places = (0..sources.len()).ordered_by_key(|&place| sources[place]).collect_vec();
        let weights = sources.iter().map(|&v| weights[v]).collect_vec();
        let sorted =
            ring.with_order(MonomialOrder::weighted_grevlex(weights.clone())).with_weights(weights);
        let ideal =
            Ideal::new(&sorted, generators.iter().map(|f| sorted.rename(f, &places)).collect());
        Some((places, ideal))
    }

    /// The normal forms in whichever order is cheapest, as elements of the ring.
    pub fn easy_normal_forms(&self, polys: &[AnyPoly], control: &Control) -> Result<Vec<AnyPoly>> {
        let basis = self.easy(control)?;
        let polys = polys.iter().map(|f| basis.ring.reorder(f)).collect_vec();
        Ok(basis.normal_forms(&polys, control)?.iter().map(|f| self.ring().reorder(f)).collect())
    }

    /// The reduced basis in whichever order is cheapest, as elements of the ring.
    pub fn easy_basis(&self, control: &Control) -> Result<Vec<AnyPoly>> {
        Ok(self.easy(control)?.polys.iter().map(|f| self.ring().reorder(f)).collect())
    }

    /// The Krull dimension of the quotient; `None` for the unit ideal.
    pub fn dimension(&self, control: &Control) -> Result<Option<usize>> {
        Ok(self.easy_leading_ideal(control)?.dimension())
    }

    fn check_field(&self) -> Result<()> {
        match self.ring().base().is_field() {
            true => Ok(()),
            false => Err(Error::unsupported(
                "this question about an ideal whose coefficients are not a field",
            )),
        }
    }

    pub fn is_subset(&self, other: &Ideal, control: &Control) -> Result<bool> {
        other.contains_all(self.generators(), control)
    }

    pub fn equals(&self, other: &Ideal, control: &Control) -> Result<bool> {
        Ok(self.generators() == other.generators()
            || self.is_subset(other, control)? && other.is_subset(self, control)?)
    }

    /// The ideal of leading monomials in the ring's order.
    pub fn leading_ideal(&self, control: &Control) -> Result<MonomialIdeal> {
        self.check_field()?;
        Ok(leading_ideal(self.ring().variables(), self.groebner_basis(Route::Automatic, control)?))
    }

    /// The ideal of leading monomials in whichever order is cheapest. It has the same dimension,
    /// and for a homogeneous ideal the same Hilbert series.
    pub fn easy_leading_ideal(&self, control: &Control) -> Result<MonomialIdeal> {
        self.check_field()?;
        Ok(leading_ideal(self.ring().variables(), &self.easy(control)?.polys))
    }

    pub fn sum(&self, other: &Ideal) -> Ideal {
        Ideal::new(self.ring(), [self.generators(), other.generators()].concat())
    }

    pub fn product(&self, other: &Ideal, control: &Control) -> Result<Ideal> {
        let count = self.generators().len() as f64 * other.generators().len() as f64;
        control.reserve(count * BYTES_PER_GENERATOR, "the product of the ideals")?;
        let pairs = self.generators().iter().cartesian_product(other.generators());
        let products: Vec<_> =
            pairs.map(|(f, g)| control.check().map(|()| self.ring().mul(f, g))).try_collect()?;
        Ok(Ideal::new(self.ring(), products.into_iter().unique().collect()))
    }

    pub fn power(&self, exponent: u64, control: &Control) -> Result<Ideal> {
        let (ring, generators) = (self.ring(), self.generators());
        let count = monomial::count_of_degree(generators.len(), exponent);
        control.reserve(count * BYTES_PER_GENERATOR, "the power of the ideal")?;
        let mut products = Vec::new();
        for powers in monomial::of_degree(&vec![1; generators.len()], exponent, control)? {
            control.check()?;
            let factors = generators.iter().zip(powers).filter(|&(_, e)| e > 0);
            products.push(ring.product(factors.map(|(f, e)| ring.pow(f, e as u64))));
        }
        Ok(Ideal::new(ring, products.into_iter().unique().collect()))
    }

    /// The ideal generated by the elements that are free of the `eliminated` variables.
    pub fn eliminate(
        &self,
        eliminated: &[usize],
        route: Route,
        control: &Control,
    ) -> Result<Ideal> {
        let (generators, is_basis) =
            eliminate_to_basis(self.ring(), self.generators(), eliminated, route, control)?;
        Ok(Ideal::with_generators(self.ring(), generators, is_basis))
    }

    /// Eliminates t from tI + (1 - t)J.
    pub fn intersection(&self, other: &Ideal, control: &Control) -> Result<Ideal> {
        let (ring, n) = (self.ring(), self.ring().variables());
        check_ring(ring)?;
        let larger = AnyPolyRing::new(ring.base().clone(), MonomialOrder::grevlex(n + 1));
        let (t, places) = (larger.variable(n), (0..=n).collect_vec());
        let mut polys = Vec::new();
        for (ideal, factor) in [(self, t.clone()), (other, larger.sub(&larger.one(), &t))] {
            polys.extend(
                ideal
                    .generators()
                    .iter()
                    .map(|f| larger.mul(&factor, &larger.rename(f, &places[..n]))),
            );
        }
        let common = eliminate(&larger, &polys, &[n], Route::Automatic, control)?;
        Ok(Ideal::new(ring, common.iter().map(|f| ring.rename(f, &places)).collect()))
    }

    /// Whether the generators are a Groebner basis as they stand.
    pub fn is_given_by_groebner_basis(&self, control: &Control) -> Result<bool> {
        let base = self.ring().base();
        let is_covered = |f: &Arc<AnyPoly>| {
            self.generators().iter().filter_map(|g| g.terms().next()).any(|(m, c)| {
                monomial::divides(m, f.monomial(0))
                    && base.divide(&f.coefficients()[0], c).is_some()
            })
        };
        Ok(self.groebner_basis(Route::Automatic, control)?.iter().all(is_covered))
    }

    fn own(&self, route: Route, control: &Control) -> Result<&Basis> {
        self.0.own.get_or_compute(control, || {
            if !self.0.is_basis || control.is_proving() {
                return Basis::compute(self.ring(), self.generators(), route, control);
            }
            let (ring, mut polys) = (self.ring(), self.generators().to_vec());
            sorting::sort_by(&mut polys, |f, g| ring.order().cmp(g.monomial(0), f.monomial(0)));
            Ok(Basis::new(ring, polys))
        })
    }

    fn easy(&self, control: &Control) -> Result<&Basis> {
        let (ring, generators) = (self.ring(), self.generators());
        check_ring(ring)?;
        if self.0.own.get(control).is_some()
            || ring.order().grevlex_weights().is_some()
            || has_coprime_leads(generators)
        {
            return self.own(Route::Automatic, control);
        }
        self.0.easy.get_or_compute(control, || {
            let weights =
                grading::find(ring, generators, None).unwrap_or_else(|| vec![1; ring.variables()]);
            let grevlex = ring.with_order(MonomialOrder::weighted_grevlex(weights));
            Basis::compute(&grevlex, generators, Route::Automatic, control)
        })
    }
}

/// The least that a generator takes, with its copy in a table of those seen.
const BYTES_PER_GENERATOR: f64 = 512.0;
