//! The route to a basis in a given order, over one field. Every choice among routes is made here.

use std::borrow::Borrow;

use itertools::Itertools;

use super::{F4, F4Options, MonomialIdeal, RowReducer, grading};
use crate::arith::sorting;
use crate::control::{Control, Result};
use crate::poly::{Block, Monomial, MonomialOrder, Poly, PolyRing, monomial};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Route {
    #[default]
    Automatic,
    /// F4 in the order itself.
    Direct,
    /// F4 in grevlex; then FGLM where it applies, and otherwise as `HilbertDriven`.
    ThroughGrevlex,
    /// F4 in grevlex; then, on the homogenized basis, F4 that knows the Hilbert series.
    HilbertDriven,
}

type Polys<R> = Vec<Poly<<R as crate::arith::Ring>::Elem>>;

/// What carries out the steps of a route.
pub(super) trait Worker<R: RowReducer> {
    fn f4(
        &mut self,
        ring: &PolyRing<R>,
        polys: &[Poly<R::Elem>],
        options: F4Options,
        control: &Control,
    ) -> Result<Polys<R>> {
        let mut run = F4::new(ring, options);
        run.add(polys)?;
        run.complete(control)?;
        run.reduced_basis(control)
    }

    /// The reduced basis in the order of `target` of a zero-dimensional ideal, if FGLM can give it.
    fn fglm(
        &self,
        _source: &PolyRing<R>,
        _basis: &[Poly<R::Elem>],
        _target: &PolyRing<R>,
        _control: &Control,
    ) -> Result<Option<Polys<R>>> {
        Ok(None)
    }
}

/// The worker for any field.
pub(super) struct Plain;

impl<R: RowReducer> Worker<R> for Plain {}

/// What is asked: the elements of the reduced basis that are free of the first `eliminated`
/// variables. The ring's order must eliminate those.
#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub eliminated: usize,
    pub route: Route,
    /// Whether the caller chose the route.
    pub is_forced: bool,
    /// The degrees of the variables. The generators are homogeneous in them, if that can be had.
    pub weights: Vec<u32>,
    /// If there is one, it takes the place of the route.
    pub staging: Option<Staging>,
}

/// An order that first compares a degree in some variables, for generators that are homogeneous in
/// the others, as those of a Derksen ideal or of tI + (1 - t)J are. Among the terms of such a
/// polynomial the order is a degree order, so F4 can work in it directly.
#[derive(Clone, Debug)]
pub(super) struct Staging {
    /// The grading of the generators.
    stages: Vec<u32>,
    /// Its sum with the degree that the order compares first.
    weights: Vec<u32>,
}

impl Staging {
    fn find<E>(order: &MonomialOrder, polys: &[Poly<E>]) -> Option<Self> {
        let mut first = match (order.rows(), order.blocks()) {
            ([row], [Block::Grevlex(_)]) => row.clone(),
            ([], [Block::Grevlex(weights), Block::Grevlex(_)]) => weights.clone(),
            _ => return None,
        };
        first.resize(order.variables(), 0);
        let stages = grading::find_complementary(polys, &first)?;
        let weights = first.iter().zip(&stages).map(|(a, b)| a + b).collect();
        Some(Staging { stages, weights })
    }
}

impl Plan {
    pub fn new<R: crate::arith::Ring>(
        ring: &PolyRing<R>,
        polys: &[Poly<R::Elem>],
        eliminated: usize,
        route: Route,
    ) -> Self {
        let order = ring.order();
        let graded_by = order.grevlex_weights().or(order.rows().first().map(Vec::as_slice));
        let graded_by = graded_by.filter(|weights| !weights.contains(&0));
        let grading = grading::find(ring, polys, graded_by);
        let is_direct = graded_by.is_some() || ring.variables() <= 1 || has_coprime_leads(polys);
        let is_forced = route != Route::Automatic;
        let route = match route {
            Route::Automatic if is_direct => Route::Direct,
            Route::Automatic => Route::ThroughGrevlex,
            forced => forced,
        };
        let may_stage = !is_forced && !is_direct && grading.is_none();
        let staging = may_stage.then(|| Staging::find(order, polys)).flatten();
        let weights =
            grading.or(graded_by.map(<[u32]>::to_vec)).unwrap_or_else(|| vec![1; ring.variables()]);
        Plan { eliminated, route, is_forced, weights, staging }
    }

    pub fn follow<R: RowReducer>(
        &self,
        ring: &PolyRing<R>,
        polys: &[Poly<R::Elem>],
        worker: &mut impl Worker<R>,
        control: &Control,
    ) -> Result<Polys<R>> {
        let last_run = F4Options { eliminated: self.eliminated, ..F4Options::default() };
        if let Some(Staging { stages, weights }) = self.staging.clone() {
            let options = F4Options { stages: Some(stages), ..last_run };
            return worker.f4(&ring.with_weights(weights), polys, options, control);
        }
        let ring = &ring.with_weights(self.weights.clone());
        if self.route == Route::Direct {
            return worker.f4(ring, polys, last_run, control);
        }
        let grevlex = ring.with_order(MonomialOrder::weighted_grevlex(self.weights.clone()));
        let (graph, others) = split_off_graph(ring, polys);
        let others: Vec<_> = others.into_iter().map(|f| grevlex.reorder(f)).collect();
        let basis = worker.f4(&grevlex, &others, F4Options::default(), control)?;
        let mut reordered: Vec<_> = basis.iter().map(|f| ring.reorder(f)).collect();
        let leads = leading_ideal(ring.variables(), &basis);
        if !graph.is_empty() {
            let mut numerator = leads.hilbert_numerator(&self.weights);
            for f in graph {
                let degree = ring.monomial_degree(f.monomial(0));
                numerator.subtract_shifted(&numerator.clone(), degree as u64);
                reordered.push(f.clone());
            }
            let options = F4Options { hilbert_numerator: Some(numerator), ..last_run };
            return worker.f4(ring, &reordered, options, control);
        }
        // One leading ideal cannot lie properly inside another.
        if basis.iter().zip(&reordered).all(|(f, g)| f.monomial(0) == g.monomial(0)) {
            sorting::sort_by(&mut reordered, |f, g| ring.order().cmp(g.monomial(0), f.monomial(0)));
            return Ok(self.wanted(reordered));
        }
        let is_homogeneous = basis.iter().all(|f| ring.is_homogeneous(f));
        if self.route == Route::ThroughGrevlex
            && !is_homogeneous
            && leads.has_finite_quotient()
            && let Some(converted) = worker.fglm(&grevlex, &basis, ring, control)?
        {
            return Ok(self.wanted(converted));
        }
        let hilbert_numerator = Some(leads.hilbert_numerator(&self.weights));
        let options = F4Options { hilbert_numerator, ..last_run };
        if is_homogeneous {
            return worker.f4(ring, &reordered, options, control);
        }
        // A homogenized basis in a degree order is a basis, with the same leading monomials.
        let (extended, homogenized) = homogenize(ring, &reordered);
        let basis = worker.f4(&extended, &homogenized, options, control)?;
        dehomogenize(ring, &basis, control)
    }

    pub fn wanted<E>(&self, mut basis: Vec<Poly<E>>) -> Vec<Poly<E>> {
        basis.retain(|f| monomial::is_one(&f.monomial(0)[..self.eliminated]));
        basis
    }
}

/// Of homogeneous generators, those of the form y - f with a variable y that occurs nowhere else;
/// and the others. The first kind is a regular sequence modulo the second, so its effect on the
/// Hilbert series is known without a basis.
fn split_off_graph<'a, E, R: crate::arith::Ring<Elem = E>>(
    ring: &PolyRing<R>,
    polys: &'a [Poly<E>],
) -> (Vec<&'a Poly<E>>, Vec<&'a Poly<E>>) {
    if !polys.iter().all(|f| ring.is_homogeneous(f)) {
        return (Vec::new(), polys.iter().collect());
    }
    let mut uses = vec![0u64; ring.variables()];
    for m in polys.iter().flat_map(Poly::monomials) {
        uses.iter_mut().zip(m).for_each(|(count, &e)| *count += e as u64);
    }
    let is_own_variable = |m: &[i32]| {
        monomial::degree(m) == 1 && m.iter().zip(&uses).any(|(&e, &all)| e == 1 && all == 1)
    };
    polys.iter().partition(|f| f.monomials().any(is_own_variable))
}

/// Such generators are a Groebner basis already.
pub(super) fn has_coprime_leads<E>(polys: &[Poly<E>]) -> bool {
    let leads = polys.iter().filter_map(Poly::leading_monomial);
    leads.flat_map(|m| m.iter().positions(|&e| e > 0)).all_unique()
}

/// The leading ideal of a reduced basis.
pub(super) fn leading_ideal<E>(variables: usize, basis: &[impl Borrow<Poly<E>>]) -> MonomialIdeal {
    MonomialIdeal::from_minimal(
        variables,
        basis.iter().map(|f| f.borrow().monomial(0).into()).collect(),
    )
}

/// Homogenizes with a last variable of degree 1. It only breaks ties, so terms keep their order.
pub(super) fn homogenize<R: crate::arith::Ring>(
    ring: &PolyRing<R>,
    polys: &[Poly<R::Elem>],
) -> (PolyRing<R>, Polys<R>) {
    let rows = ring.order().rows().iter().map(|row| [row, &[0][..]].concat()).collect();
    let order = MonomialOrder::new(rows, [ring.order().blocks(), &[Block::Lex(1)]].concat());
    let extended =
        PolyRing::new(ring.base().clone(), order).with_weights([ring.weights(), &[1]].concat());
    let lift = |f: &Poly<R::Elem>| {
        let degree = ring.degree(f).unwrap_or(0);
        let mut lifted = Poly::with_capacity(extended.variables(), f.len());
        for (m, c) in f.terms() {
            let mut longer = Monomial::from(m);
            longer.push(monomial::checked((degree - ring.monomial_degree(m)).into()));
            lifted.push(&longer, c.clone());
        }
        lifted
    };
    let polys = polys.iter().map(lift).collect();
    (extended, polys)
}

/// The reduced basis in `ring`, from a homogeneous basis in the ring that [`homogenize`] made.
pub(super) fn dehomogenize<R: RowReducer>(
    ring: &PolyRing<R>,
    basis: &[Poly<R::Elem>],
    control: &Control,
) -> Result<Polys<R>> {
    let n = ring.variables();
    let leads = MonomialIdeal::new(n, basis.iter().map(|f| f.monomial(0)[..n].into()).collect());
    let minimal: rustc_hash::FxHashSet<&[i32]> =
        leads.generators().iter().map(|m| &m[..]).collect();
    let lower = |f: &Poly<R::Elem>| {
        let mut lowered = Poly::with_capacity(n, f.len());
        f.terms().for_each(|(m, c)| lowered.push(&m[..n], c.clone()));
        lowered
    };
    let polys: Vec<_> =
        basis.iter().filter(|f| minimal.contains(&f.monomial(0)[..n])).map(lower).collect();
    F4::from_basis(ring, &polys)?.reduced_basis(control)
}
