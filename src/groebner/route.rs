//! The route to a basis in a given order, over one field. Every choice among routes is made here.

use itertools::Itertools;

use super::{F4, F4Options, MonomialIdeal, RowReducer, grading};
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

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Give a certain answer: make no random choices, and verify a modular lift exactly.
    pub proof: bool,
    pub route: Route,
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
    pub proof: bool,
    pub eliminated: usize,
    pub route: Route,
    /// Whether the caller chose the route.
    pub is_forced: bool,
    /// The degrees of the variables. The generators are homogeneous in them, if that can be had.
    pub weights: Vec<u32>,
}

impl Plan {
    pub fn new<R: crate::arith::Ring>(
        ring: &PolyRing<R>,
        polys: &[Poly<R::Elem>],
        eliminated: usize,
        options: &Options,
    ) -> Self {
        let order = ring.order();
        let graded_by = order.grevlex_weights().or(order.rows().first().map(Vec::as_slice));
        let graded_by = graded_by.filter(|weights| !weights.contains(&0));
        let grading = grading::find(ring, polys, graded_by);
        let is_direct = graded_by.is_some() || ring.variables() <= 1 || has_coprime_leads(polys);
        let route = match options.route {
            Route::Automatic if is_direct => Route::Direct,
            Route::Automatic => Route::ThroughGrevlex,
            forced => forced,
        };
        let weights =
            grading.or(graded_by.map(<[u32]>::to_vec)).unwrap_or_else(|| vec![1; ring.variables()]);
        let is_forced = options.route != Route::Automatic;
        Plan { proof: options.proof, eliminated, route, is_forced, weights }
    }

    pub fn follow<R: RowReducer>(
        &self,
        ring: &PolyRing<R>,
        polys: &[Poly<R::Elem>],
        worker: &mut impl Worker<R>,
        control: &Control,
    ) -> Result<Polys<R>> {
        let ring = &ring.with_weights(self.weights.clone());
        if self.route == Route::Direct {
            return Ok(self.wanted(worker.f4(ring, polys, self.f4_options(), control)?));
        }
        let grevlex = ring.with_order(MonomialOrder::weighted_grevlex(self.weights.clone()));
        let polys: Vec<_> = polys.iter().map(|f| grevlex.reorder(f)).collect();
        let basis = worker.f4(&grevlex, &polys, self.f4_options(), control)?;
        let mut reordered: Vec<_> = basis.iter().map(|f| ring.reorder(f)).collect();
        // One leading ideal cannot lie properly inside another.
        if basis.iter().zip(&reordered).all(|(f, g)| f.monomial(0) == g.monomial(0)) {
            reordered.sort_by(|f, g| ring.order().cmp(g.monomial(0), f.monomial(0)));
            return Ok(self.wanted(reordered));
        }
        let leads = leading_ideal(ring.variables(), &basis);
        let is_homogeneous = basis.iter().all(|f| ring.is_homogeneous(f));
        if self.route == Route::ThroughGrevlex
            && !is_homogeneous
            && leads.has_finite_quotient()
            && let Some(converted) = worker.fglm(&grevlex, &basis, ring, control)?
        {
            return Ok(self.wanted(converted));
        }
        let hilbert_numerator = Some(leads.hilbert_numerator(&self.weights));
        let options = F4Options { hilbert_numerator, ..self.f4_options() };
        if is_homogeneous {
            return Ok(self.wanted(worker.f4(ring, &reordered, options, control)?));
        }
        // A homogenized basis in a degree order is a basis, with the same leading monomials.
        let (extended, homogenized) = homogenize(ring, &reordered);
        let basis = self.wanted(worker.f4(&extended, &homogenized, options, control)?);
        dehomogenize(ring, &basis, control)
    }

    pub fn f4_options(&self) -> F4Options {
        F4Options { deterministic: self.proof, hilbert_numerator: None }
    }

    pub fn wanted<E>(&self, mut basis: Vec<Poly<E>>) -> Vec<Poly<E>> {
        basis.retain(|f| monomial::is_one(&f.monomial(0)[..self.eliminated]));
        basis
    }
}

/// Such generators are a Groebner basis already.
pub(super) fn has_coprime_leads<E>(polys: &[Poly<E>]) -> bool {
    let leads = polys.iter().filter_map(Poly::leading_monomial);
    leads.flat_map(|m| m.iter().positions(|&e| e > 0)).all_unique()
}

/// The leading ideal of a reduced basis.
pub(super) fn leading_ideal<E>(variables: usize, basis: &[Poly<E>]) -> MonomialIdeal {
    MonomialIdeal::from_minimal(variables, basis.iter().map(|f| f.monomial(0).into()).collect())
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
