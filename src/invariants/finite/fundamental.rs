//! Minimal generators in the non-modular case.
//!
//! The frame is that of King, Minimal generating sets of non-modular invariant rings of finite
//! groups: the new generators of a degree are a basis of the invariants modulo the ideal of the
//! earlier ones, and the search ends when that ideal holds every monomial of a degree. It departs
//! from King in two ways. While the Molien series says that a degree has few invariants, the new
//! ones are found by evaluation, without normal forms. And in characteristic 0 the search runs
//! modulo a prime: by Nakayama's lemma that proves generation, and a second prime tests minimality.
//!
//! Inside a reflection group of small index, the search stops after the degrees of that group's
//! basic invariants. The other generators are among the secondary invariants over those.

use itertools::Itertools;

use super::averaging::Averager;
use super::blocks::PowerSums;
use super::candidates::Candidates;
use super::fibre::{Overgroup, Shortfall};
use super::modular::degree_of;
use super::reflection::{Gradients, basic_orbit_sums};
use super::{FiniteInvariants, LinearAction};
use crate::arith::PrimeField;
use crate::control::{Control, Error, Result};
use crate::groebner::{F4, F4Options, RowReducer};
use crate::invariants::graded::{Grading, Model, Multidegree, RationalSeries, Space, Subalgebra};
use crate::poly::{AnyPoly, Elem, Monomial, MonomialOrder, Poly, PolyRing, Reduction, span};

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
    ring: &FiniteInvariants,
    goal: Goal,
    control: &Control,
) -> Result<Generators> {
    let (action, max_degree) = (ring.action(), goal.max_degree.unwrap_or(u64::MAX));
    let is_plain = goal.proof || ring.molien_series(control)?.polynomial_degrees().is_some();
    // King's search ends early for a small group, while the secondary invariants go on.
    let limit = (action.order()?.to_f64() * 8.0).clamp(100.0, 5000.0);
    let mut overgroups =
        if is_plain { vec![] } else { Overgroup::all(action, control)? }.into_iter();
    let overgroup = overgroups.find(|group| group.size().is_ok_and(|size| size <= limit));
    if let Some(overgroup) = overgroup.as_ref().filter(|_| !action.is_monomial()) {
        let invariants =
            PowerSums::search(ring, overgroup, max_degree, control)?.expand(control)?;
        let is_complete = max_degree >= overgroup.top_degree().max(overgroup.basic_degree());
        return Ok(Generators { invariants, is_complete });
    }
    let Some(overgroup) = overgroup.filter(|group| group.basic_degree() < max_degree) else {
        return by_degrees(ring, goal, control);
    };
    let low_goal = Goal { max_degree: Some(overgroup.basic_degree()), ..goal };
    let low = by_degrees(ring, low_goal, control)?;
    for number in (0..).take_while(|_| !low.is_complete) {
        let mut fibre = overgroup.fibre(number, &low.invariants, control)?;
        low.invariants.iter().for_each(|f| fibre.algebra.offer(f.clone()));
        let Some(high) = fibre.span(max_degree, Shortfall::Generate, control)? else { continue };
        let invariants = [&low.invariants[..], &high].concat();
        let mut second = overgroup.fibre(number + 1, &invariants, control)?;
        if let Some(last) = high.last() {
            invariants.iter().for_each(|f| second.algebra.offer(f.clone()));
            second.span(degree_of(last), Shortfall::GiveUp, control)?;
        }
        let needed = second
            .algebra
            .basis()
            .filter(|product| matches!(product[..], [k] if k as usize >= low.invariants.len()));
        if needed.count() == high.len() {
            return Ok(Generators {
                invariants,
                is_complete: max_degree >= overgroup.top_degree(),
            });
        }
    }
    Ok(low)
}

fn by_degrees(ring: &FiniteInvariants, goal: Goal, control: &Control) -> Result<Generators> {
    let (action, field) = (ring.action(), ring.action().field());
    let at_prime = |reduction| Search::at_prime(ring, reduction, goal, control);
    if let Some(prime) = field.as_prime_field() {
        return at_prime(Reduction::plain(prime))?.run();
    }
    let mut reductions = action.reductions(1, control)?;
    let Some(mut reduction) = reductions.next().filter(|_| !goal.proof) else {
        return Search::new(ring, field.clone(), Box::new(|a| Some(a.clone())), goal, control)?
            .run();
    };
    for second in reductions {
        let generators = at_prime(reduction)?.run()?;
        if at_prime(second.clone())?.confirms_minimality(&generators.invariants)? {
            return Ok(generators);
        }
        reduction = second;
    }
    Err(Error::internal("the primes ran out"))
}

/// How much dearer normal forms are where their Groebner basis would serve nothing else.
const BASIS_COST: f64 = 4.0;

type Reduce<E> = Box<dyn Fn(&Elem) -> Option<E>>;

/// The search in one working field.
struct Search<'a, R: RowReducer> {
    invariants: &'a FiniteInvariants,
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
    evaluation: Option<(Subalgebra, Candidates<'a>)>,
}

impl<'a> Search<'a, PrimeField> {
    fn at_prime(
        ring: &'a FiniteInvariants,
        reduction: Reduction,
        goal: Goal,
        control: &'a Control,
    ) -> Result<Self> {
        let (action, field) = (ring.action(), reduction.field());
        let grading = match ring.class_series(control)? {
            Some(_) => ring.grading().clone(),
            None => Grading::total(&vec![1; action.variables()]),
        };
        let candidates = Candidates::new(action, &grading, &reduction, control);
        let model = Model::new(action.polys(), Some(reduction.clone()), control.rng("samples"));
        let search = Search::new(ring, field, Box::new(move |a| reduction.of(a)), goal, control)?;
        Ok(Search { evaluation: Some((Subalgebra::new(grading, model), candidates)), ..search })
    }
}

impl<'a, R: RowReducer> Search<'a, R> {
    fn new(
        invariants: &'a FiniteInvariants,
        field: R,
        reduce: Reduce<R::Elem>,
        goal: Goal,
        control: &'a Control,
    ) -> Result<Self> {
        let (action, series) = (invariants.action(), invariants.molien_series(control)?);
        let ring = PolyRing::new(field, MonomialOrder::grevlex(action.variables()));
        let ideal = F4::new(&ring, F4Options::default());
        let (found, averager, evaluation) = (vec![], None, None);
        Ok(Search {
            invariants,
            action,
            series,
            goal,
            control,
            ring,
            reduce,
            found,
            ideal,
            averager,
            evaluation,
        })
    }

    fn run(mut self) -> Result<Generators> {
        let (n, basic_degrees) = (self.action.variables(), self.series.polynomial_degrees());
        let max_degree = self.goal.max_degree.unwrap_or(u64::MAX);
        if let Some(degrees) = basic_degrees.as_ref().filter(|_| self.action.is_monomial())
            && degrees.iter().all(|&degree| degree <= max_degree)
            && let Some(invariants) =
                basic_orbit_sums(self.action, degrees, self.gradients(), |f| self.image(f))?
        {
            return Ok(Generators { invariants, is_complete: true });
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
            let new = match self.new_by_evaluation(degree, standard.as_deref())? {
                Some(new) => new,
                None => self.new_by_normal_forms(degree, standard)?,
            };
            self.accept(&new)?;
            if !new.is_empty() && basic_degrees.as_ref().is_some_and(|d| self.is_basic(d)) {
                is_complete = true;
                break;
            }
        }
        Ok(Generators { invariants: self.found, is_complete })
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
        let top = generators.last().map_or(0, degree_of);
        // Evaluation saves the Groebner basis only if it lasts to the end.
        self.pieces(top, BASIS_COST)?;
        for degree in 1..=top {
            let new = generators.iter().filter(|f| degree_of(f) == degree).cloned().collect_vec();
            let pieces = self.pieces(degree, BASIS_COST)?;
            let rank = match &mut self.evaluation {
                Some((algebra, _)) => {
                    span_pieces(algebra, degree, pieces, self.control, |algebra, piece, space| {
                        let own = new
                            .iter()
                            .filter(|f| algebra.grading.of(f) == piece)
                            .cloned()
                            .collect_vec();
                        Ok(space
                            .insert(&own, self.control)?
                            .into_iter()
                            .map(|k| own[k].clone())
                            .collect())
                    })?
                    .map_or(0, |independent| independent.len())
                }
                None if new.is_empty() => 0,
                None => self
                    .independent_modulo_ideal(
                        degree,
                        &new.iter().map(|f| self.image(f)).collect_vec(),
                    )?
                    .len(),
            };
            if rank < new.len() {
                return Ok(false);
            }
            self.accept(&new)?;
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
        self.found.iter().map(degree_of).eq(degrees.iter().copied())
            && self.found.iter().all(|f| gradients.insert(&self.image(f)))
    }

    fn accept(&mut self, new: &[AnyPoly]) -> Result<()> {
        let images = new.iter().map(|f| self.image(f)).collect_vec();
        if let Some((algebra, _)) = &mut self.evaluation {
            new.iter().for_each(|f| algebra.add_generator(f.clone()));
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

    /// The pieces of a degree, with their dimensions, as long as evaluation is the cheaper way.
    ///
    /// It costs the cube of each dimension. Normal forms cost a multiple of the number of monomials,
    /// which is about the dimension times the order, and more if averaging is dense; `cost` scales that.
    fn pieces(&mut self, degree: u64, cost: f64) -> Result<Vec<(Multidegree, usize)>> {
        let total = self.series.dimension(degree);
        self.evaluation.take_if(|_| total > 1 << 24);
        let Some((algebra, _)) = &self.evaluation else { return Ok(vec![]) };
        let pieces = self.invariants.dimensions(&algebra.grading, degree, self.control)?;
        let weight = if self.action.is_monomial() { 2e3 } else { 1e5 };
        let limit = (cost * weight * self.action.order()?.to_f64()).clamp(4e4, 4e8) * total as f64;
        self.evaluation
            .take_if(|_| pieces.iter().map(|piece| (piece.1 as f64).powi(3)).sum::<f64>() > limit);
        Ok(pieces)
    }

    fn new_by_evaluation(
        &mut self,
        degree: u64,
        standard: Option<&[Monomial]>,
    ) -> Result<Option<Vec<AnyPoly>>> {
        let (pieces, control) = (self.pieces(degree, 1.0)?, self.control);
        let Some((algebra, candidates)) = &mut self.evaluation else { return Ok(None) };
        let fill = |_: &Subalgebra, piece: &[u64], space: &mut Space| {
            candidates.fill(space, piece, standard, control)
        };
        let new = span_pieces(algebra, degree, pieces, control, fill)?;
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

/// Spans each piece by products and then by what `fill` adds, which is returned; `None` if a piece
/// stays short of its dimension.
fn span_pieces(
    algebra: &mut Subalgebra,
    degree: u64,
    pieces: Vec<(Multidegree, usize)>,
    control: &Control,
    mut fill: impl FnMut(&Subalgebra, &[u64], &mut Space) -> Result<Vec<AnyPoly>>,
) -> Result<Option<Vec<AnyPoly>>> {
    let (mut trials, mut new) = (algebra.trials(degree), Vec::new());
    for (piece, dimension) in pieces {
        let mut space = algebra.model.space(dimension, 0, control)?;
        algebra.insert(&mut space, &trials.remove(&piece).unwrap_or_default(), control)?;
        new.extend(fill(algebra, &piece, &mut space)?);
        if space.missing() > 0 {
            return Ok(None);
        }
    }
    Ok(Some(new))
}
