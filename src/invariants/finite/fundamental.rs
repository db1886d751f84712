//! Minimal generators in the non-modular case.
//!
//! The frame is that of King, Minimal generating sets of non-modular invariant rings of finite
//! groups: the new generators of a degree are a basis of the invariants modulo the ideal of the
//! earlier ones, and the search ends when that ideal holds every monomial of a degree. It departs
//! from King in two ways. While the Molien series says that a degree has few invariants, the new
//! ones are found by evaluation, without normal forms. And in characteristic 0 the search runs
//! modulo a prime: by Nakayama's lemma that proves generation, and a second prime tests minimality.

use itertools::Itertools;

use super::averaging::Averager;
use super::candidates::Candidates;
use super::evaluation::SampledAlgebra;
use super::reflection::{Gradients, basic_orbit_sums};
use super::{LinearAction, RationalSeries};
use crate::arith::{PrimeField, Ring};
use crate::control::{Control, Error, Result};
use crate::groebner::{F4, F4Options, RowReducer};
use crate::invariants::samples::Samples;
use crate::poly::span;
use crate::poly::{AnyPoly, Elem, Monomial, MonomialOrder, Poly, PolyRing, Reduction};

#[derive(Clone, Copy, Debug, Default)]
pub struct Goal {
    /// Look no further than this degree.
    pub max_degree: Option<u64>,
    /// Make minimality certain, by King's algorithm over the field itself.
    pub proof: bool,
}

pub struct Generators {
    /// By increasing degree.
    pub invariants: Vec<AnyPoly>,
    /// Whether they are proved to generate; they do up to the goal's degree in any case.
    pub is_complete: bool,
}

pub fn non_modular_generators(
    action: &LinearAction,
    series: &RationalSeries,
    goal: Goal,
    control: &Control,
) -> Result<Generators> {
    let field = action.field();
    let at_prime = |reduction| Search::at_prime(action, series, reduction, goal, control);
    if let Some(prime) = field.as_prime_field() {
        return at_prime(Reduction::plain(prime)).run();
    }
    let mut reductions = action.reductions(control)?;
    let Some(mut reduction) = reductions.next().filter(|_| !goal.proof) else {
        return Search::new(
            action,
            series,
            field.clone(),
            Box::new(|a| Some(a.clone())),
            goal,
            control,
        )
        .run();
    };
    for second in reductions {
        let generators = at_prime(reduction).run()?;
        if at_prime(second.clone()).confirms_minimality(&generators.invariants)? {
            return Ok(generators);
        }
        reduction = second;
    }
    Err(Error::internal("the primes ran out"))
}

type Reduce<E> = Box<dyn Fn(&Elem) -> Option<E>>;

/// The search in one working field.
struct Search<'a, R: RowReducer> {
    action: &'a LinearAction,
    series: &'a RationalSeries,
    goal: Goal,
    control: &'a Control,
    ring: PolyRing<R>,
    reduce: Reduce<R::Elem>,
    found: Vec<AnyPoly>,
    /// The ideal of the generators found.
    ideal: F4<R>,
    averager: Option<Averager<R::Elem>>,
    /// Dropped for good once normal forms are cheaper.
    evaluation: Option<(SampledAlgebra, Candidates<'a>)>,
}

impl<'a> Search<'a, PrimeField> {
    fn at_prime(
        action: &'a LinearAction,
        series: &'a RationalSeries,
        reduction: Reduction,
        goal: Goal,
        control: &'a Control,
    ) -> Self {
        let field = reduction.field();
        let samples = Samples::new(field, action.variables(), control.rng("samples"));
        let evaluation =
            (SampledAlgebra::new(samples), Candidates::new(action, &reduction, control));
        let search =
            Search::new(action, series, field, Box::new(move |a| reduction.of(a)), goal, control);
        Search { evaluation: Some(evaluation), ..search }
    }
}

impl<'a, R: RowReducer> Search<'a, R> {
    fn new(
        action: &'a LinearAction,
        series: &'a RationalSeries,
        field: R,
        reduce: Reduce<R::Elem>,
        goal: Goal,
        control: &'a Control,
    ) -> Self {
        let ring = PolyRing::new(field, MonomialOrder::grevlex(action.variables()));
        let ideal = F4::new(&ring, F4Options { deterministic: goal.proof, ..F4Options::default() });
        let (found, averager, evaluation) = (vec![], None, None);
        Search { action, series, goal, control, ring, reduce, found, ideal, averager, evaluation }
    }

    fn run(mut self) -> Result<Generators> {
        let (n, basic_degrees) = (self.action.variables(), self.series.polynomial_degrees());
        let max_degree = self.goal.max_degree.unwrap_or(u64::MAX);
        if let Some(degrees) = basic_degrees.as_ref().filter(|_| self.action.is_monomial())
            && degrees.iter().all(|&degree| degree <= max_degree)
            && let Some(invariants) =
                basic_orbit_sums(self.action, degrees, self.gradients(), |f| self.image(f))?
        {
            return Ok(self.finish(invariants, true));
        }
        // The bounds of Noether and Fogarty, and of Goebel.
        let mut bound = self.action.order()?.to_u64().unwrap_or(u64::MAX);
        if self.action.is_permutation() {
            bound = bound.min(n.max(n * n.saturating_sub(1) / 2) as u64);
        }
        let mut is_complete = bound <= max_degree;
        for degree in 1..=bound.min(max_degree) {
            let dimension = self.series.dimension(degree);
            if dimension == 0 {
                continue;
            }
            let count = self.found.len();
            self.control.report(
                "Invariants",
                format!(
                    "degree {degree}, of dimension {dimension}, with {count} generators so far"
                ),
            )?;
            let standard = (count >= n).then(|| self.standard_monomials(degree)).transpose()?;
            if standard.as_ref().is_some_and(Vec::is_empty) {
                is_complete = true;
                break;
            }
            let new = match self.new_by_evaluation(degree, dimension, standard.as_deref())? {
                Some(new) => new,
                None => self.new_by_normal_forms(degree, standard)?,
            };
            self.accept(degree, &new)?;
            if !new.is_empty() && basic_degrees.as_ref().is_some_and(|d| self.is_basic(d)) {
                is_complete = true;
                break;
            }
        }
        Ok(self.finish(self.found.clone(), is_complete))
    }

    fn finish(&self, invariants: Vec<AnyPoly>, is_complete: bool) -> Generators {
        let polys = self.action.polys();
        let mut invariants = invariants.iter().map(|f| polys.normalize(f)).collect_vec();
        invariants.sort_by(|f, g| {
            f.total_degree()
                .cmp(&g.total_degree())
                .then(polys.order().cmp(g.monomial(0), f.monomial(0)))
        });
        Generators { invariants, is_complete }
    }

    /// Whether no generator is redundant modulo this prime. If one is redundant in characteristic
    /// 0, it is so modulo all but finitely many primes.
    fn confirms_minimality(mut self, generators: &[AnyPoly]) -> Result<bool> {
        // Fewer invariants than variables cannot generate.
        if generators.len() <= self.action.variables() && self.goal.max_degree.is_none() {
            return Ok(true);
        }
        if generators.iter().flat_map(Poly::coefficients).any(|c| (self.reduce)(c).is_none()) {
            return Ok(false);
        }
        let degree_of = |f: &AnyPoly| f.total_degree().unwrap_or(0) as u64;
        for degree in 1..=generators.last().map_or(0, degree_of) {
            let new = generators.iter().filter(|f| degree_of(f) == degree).cloned().collect_vec();
            let (images, dimension) =
                (new.iter().map(|f| self.image(f)).collect_vec(), self.series.dimension(degree));
            self.choose_method(dimension)?;
            let rank = match &mut self.evaluation {
                Some((algebra, _)) => {
                    let mut space = algebra.span(degree, dimension, self.control)?;
                    let row =
                        |f| algebra.samples.row(algebra.samples.values(&words(&self.ring, f)));
                    space.insert(&images.iter().map(row).collect_vec(), self.control)?.len()
                }
                None if new.is_empty() => 0,
                None => self.independent_modulo_ideal(degree, &images)?.len(),
            };
            if rank < new.len() {
                return Ok(false);
            }
            self.accept(degree, &new)?;
        }
        Ok(true)
    }

    /// An invariant in the working field. Its coefficients are polynomials in the group's entries.
    fn image(&self, f: &AnyPoly) -> Poly<R::Elem> {
        self.ring.reorder(&self.ring.convert(f, &self.reduce).expect("the group has a reduction"))
    }

    fn gradients(&self) -> Gradients<R> {
        Gradients::new(&self.ring, self.control)
    }

    fn is_basic(&self, degrees: &[u64]) -> bool {
        let mut gradients = self.gradients();
        self.found.iter().map(|f| f.total_degree().unwrap_or(0) as u64).eq(degrees.iter().copied())
            && self.found.iter().all(|f| gradients.insert(&self.image(f)))
    }

    fn accept(&mut self, degree: u64, new: &[AnyPoly]) -> Result<()> {
        let images = new.iter().map(|f| self.image(f)).collect_vec();
        if let Some((algebra, _)) = &mut self.evaluation {
            images.iter().for_each(|f| algebra.add_generator(degree, words(&self.ring, f)));
        }
        self.found.extend_from_slice(new);
        self.ideal.add(&images)
    }

    /// The monomials of a degree outside the leading ideal, those in few variables first.
    fn standard_monomials(&mut self, degree: u64) -> Result<Vec<Monomial>> {
        self.ideal.complete_to(degree, self.control)?;
        let mut all = self.ideal.leading_ideal().standard_monomials(
            self.ring.weights(),
            degree,
            self.control,
        )?;
        all.sort_by_key(|m| m.iter().filter(|&&e| e != 0).count());
        Ok(all)
    }

    /// Evaluation costs the cube of the dimension. Normal forms cost a multiple of the number of
    /// monomials, which is about the dimension times the order, and more if averaging is dense.
    fn choose_method(&mut self, dimension: usize) -> Result<()> {
        let weight = if self.action.is_monomial() { 2e3 } else { 1e5 };
        let limit = (weight * self.action.order()?.to_f64()).sqrt().clamp(200.0, 20_000.0);
        self.evaluation.take_if(|_| dimension as f64 > limit);
        Ok(())
    }

    fn new_by_evaluation(
        &mut self,
        degree: u64,
        dimension: usize,
        standard: Option<&[Monomial]>,
    ) -> Result<Option<Vec<AnyPoly>>> {
        self.choose_method(dimension)?;
        let Some((algebra, candidates)) = &mut self.evaluation else { return Ok(None) };
        let mut space = algebra.span(degree, dimension, self.control)?;
        let new = candidates.fill(
            (&mut space, &algebra.samples),
            (degree, dimension),
            standard,
            self.control,
        )?;
        self.evaluation.take_if(|_| new.is_none());
        Ok(new)
    }

    /// King's step: the averages of the standard monomials span the invariants modulo the ideal.
    fn new_by_normal_forms(
        &mut self,
        degree: u64,
        standard: Option<Vec<Monomial>>,
    ) -> Result<Vec<AnyPoly>> {
        let standard = standard.map_or_else(|| self.standard_monomials(degree), Ok)?;
        let exact = self.action.averager()?;
        let reduced = || exact.try_map(&self.reduce).expect("the group has a reduction");
        let sums = self.averager.get_or_insert_with(reduced).sums(&self.ring, standard.into_iter());
        let (monomials, sums): (Vec<_>, Vec<_>) = sums.unzip();
        let chosen =
            self.independent_modulo_ideal(degree, &sums)?.into_iter().map(|k| monomials[k].clone());
        Ok(exact.sums(self.action.polys(), chosen).map(|(_, sum)| sum).collect())
    }

    fn independent_modulo_ideal(
        &mut self,
        degree: u64,
        polys: &[Poly<R::Elem>],
    ) -> Result<Vec<usize>> {
        self.ideal.complete_to(degree, self.control)?;
        Ok(span::independent(&self.ring, &self.ideal.normal_forms(polys, self.control)?))
    }
}

fn words<R: Ring>(ring: &PolyRing<R>, f: &Poly<R::Elem>) -> Poly<u32> {
    f.map_nonzero(ring.base().as_words().expect("evaluation runs modulo a prime").to_word)
}
