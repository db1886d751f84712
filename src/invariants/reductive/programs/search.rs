//! A search over programs that keeps its finished degrees, so that any call goes on from there.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;
use rand::{RngExt as _, SeedableRng};

use super::compile::Compiler;
use super::covariant::{Generator, Modular};
use super::curve::MAX_PRECISION;
use super::setting::{Setting, Target};
use super::shortcut::{MAX_EQUATIONS, Shortcut};
use super::source::{ProductSource, cofactor};
use super::stopping::{Base, OtherMethod, Stopping, series_of};
use super::trial::MAX_DIMENSION;
use crate::control::{Control, Error, Result, Rng};
use crate::group::root_datum::Weight;
use crate::group::roots::subtract;
use crate::invariants::graded::{
    Evaluator, Outcome, Search, Subalgebra, minimal_generators, until_lucky,
};
use crate::invariants::program::{Program, need_room};
use crate::invariants::reductive::series::WeightSeries;
use crate::invariants::ring::{Certainty, Level};
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, Reduction, joint_ring};
use crate::rep::{Module, ReductiveGroup, Representation};

/// With no proof in reach, a list that has long been stable is returned once a degree costs so many
/// multiplications, which take some seconds.
const MAX_IDLE_WORK: f64 = 1e11;
/// So many pieces take as long, however small they are.
const MAX_IDLE_PIECES: usize = 1000;
/// From so many on, a degree is checked on the zeros of some invariants.
const SHORTCUT_WORK: f64 = 2e9;

pub struct Request<'a> {
    pub max_degree: Option<u64>,
    /// The degrees that the user gave for a system of parameters.
    pub declared: Option<&'a [u64]>,
    /// Whether a generator that is too long to write out ends the search, with an error.
    pub must_fit: bool,
}

struct State {
    search: Search<Generator>,
    source: ProductSource,
    stopping: Stopping,
    shortcut: Option<Shortcut>,
    /// The degree in which a shortcut last failed, how many generators it had, and the most
    /// equations that the next may use if no generator was missing.
    gap: (u64, usize, usize),
}

impl State {
    /// The last degree that the generators are known to span.
    fn reached(&self) -> u64 {
        self.search.degree().max(self.shortcut.as_ref().map_or(0, |own| own.search.degree()))
    }

    /// The degree of the last generator.
    fn last(&self) -> u64 {
        self.search.found.last().map_or(0, |own| own.covariant.degree())
    }

    /// The dimensions of the pieces that the next degree needs.
    fn next_sizes(&mut self, control: &Control) -> Result<Vec<f64>> {
        let degree = self.reached() + 1;
        let pieces = match &self.shortcut {
            Some(shortcut) => shortcut.pieces(degree, &mut self.source, control)?,
            None => self.source.pieces(degree, control)?.clone(),
        };
        Ok(pieces.iter().map(|piece| piece.1 as f64).collect())
    }

    /// Takes a shortcut, if the list looks stable and the next degree is costly.
    fn look_for_shortcut(&mut self, polys: &AnyPolyRing, control: &Control) -> Result<()> {
        let (reached, found) = (self.search.degree(), self.search.found.len());
        let is_due = self.shortcut.is_none() && reached > self.last() && reached >= self.gap.0;
        if is_due && work(&self.next_sizes(control)?) > SHORTCUT_WORK {
            let most = if self.gap.1 == found { self.gap.2 } else { MAX_EQUATIONS };
            self.shortcut =
                Shortcut::new(&self.search.found, most, &mut self.source, polys, control)?;
            self.gap = (0, found, if self.shortcut.is_some() { most } else { 0 });
        }
        Ok(())
    }

    /// Goes on by one degree, and says whether it was lucky.
    fn advance(&mut self, control: &Control) -> Result<bool> {
        let reached = self.reached();
        self.search.bound = self.stopping.bound.as_ref().map(|bound| bound.degree);
        self.search.remark = self.stopping.remark();
        let Some(shortcut) = &mut self.shortcut else {
            return Ok(self.search.run(&mut self.source, reached + 1, control)? != Outcome::Unlucky);
        };
        self.search.report(reached + 1, control)?;
        if !shortcut.advance(&mut self.source, control)? {
            self.gap = (
                shortcut.search.degree() + 1,
                self.search.found.len(),
                shortcut.equations.len() - 1,
            );
            self.shortcut = None;
        }
        Ok(true)
    }
}

/// About the number of multiplications that spanning some pieces takes.
fn work(sizes: &[f64]) -> f64 {
    sizes.iter().map(|size| size.powi(3) / 3.0).sum()
}

pub struct ProgramSearch {
    setting: Arc<Setting>,
    pub(super) polys: AnyPolyRing,
    pub(super) base: Base,
    series: OnceCell<WeightSeries>,
    state: RefCell<Option<State>>,
    compiler: RefCell<Compiler>,
}

/// Generators by increasing degree.
pub struct Found<'a> {
    owner: &'a ProgramSearch,
    generators: Vec<Generator>,
    pub certainty: Certainty,
}

impl ProgramSearch {
    fn new(
        representation: &Arc<Representation>,
        polys: &AnyPolyRing,
        target: Target,
        base: Base,
        control: &Control,
    ) -> Result<Self> {
        let setting = Arc::new(Setting::new(representation, target, control)?);
        let (compiler, polys) = (Compiler::new(&setting, polys).into(), polys.clone());
        Ok(ProgramSearch {
            setting,
            polys,
            base,
            series: OnceCell::new(),
            state: RefCell::default(),
            compiler,
        })
    }

    pub fn of_invariants(
        representation: &Arc<Representation>,
        polys: &AnyPolyRing,
        control: &Control,
    ) -> Result<Self> {
        ProgramSearch::new(representation, polys, Target::Invariants, Base::None, control)
    }

    /// For the invariants that are linear in the summands after those of `base`.
    pub fn of_covariants(
        representation: &Arc<Representation>,
        polys: &AnyPolyRing,
        base: Rc<Self>,
        control: &Control,
    ) -> Result<Self> {
        let target = Target::Linear(base.setting.representation.summands.len());
        ProgramSearch::new(representation, polys, target, Base::Invariants(base), control)
    }

    /// Binary forms have a bound of their own, and any other module takes it from `other`.
    pub fn of_highest_weights(
        representation: &Arc<Representation>,
        polys: &AnyPolyRing,
        other: OtherMethod,
        control: &Control,
    ) -> Result<Self> {
        let mut search = ProgramSearch::new(
            representation,
            polys,
            Target::HighestWeights,
            Base::Other(other),
            control,
        )?;
        if search.setting.binary_label().is_some() {
            let base = ProgramSearch::new(
                representation,
                polys,
                Target::SemiInvariants,
                Base::None,
                control,
            )?;
            search.base = Base::Invariants(Rc::new(base));
        }
        Ok(search)
    }

    /// The generators for binary forms of these orders and their ring, if a proof is within reach.
    pub(super) fn for_forms(
        orders: &[u64],
        target: Target,
        control: &Control,
    ) -> Result<Option<(Vec<Generator>, AnyPolyRing)>> {
        let group = ReductiveGroup::named("SL2", &AnyRing::rationals())?;
        let vector = Module::standard(&group, 0)?;
        let forms: Vec<_> =
            orders.iter().map(|&n| vector.symmetric_power(n as usize)).try_collect()?;
        let module = Module::sum(&group, &forms)?;
        let polys = joint_ring(group.field(), 0, module.dimension());
        let representation = Arc::new(Representation::of_module(&module, control)?);
        let give_up: OtherMethod = Box::new(|_| Ok((0, Certainty::partial(0))));
        let own = match (orders, target) {
            ([_], Target::HighestWeights) => {
                ProgramSearch::of_highest_weights(&representation, &polys, give_up, control)?
            }
            // Where Gordan's algorithm fails for a sum, no other proof finishes.
            _ => {
                ProgramSearch::new(&representation, &polys, target, Base::Other(give_up), control)?
            }
        };
        let request = Request { max_degree: None, declared: None, must_fit: false };
        let Found { generators, certainty, .. } = own.run(&request, control)?;
        Ok((certainty.level == Level::Proved).then_some((generators, polys)))
    }

    pub(super) fn series(&self) -> &WeightSeries {
        self.series.get_or_init(|| series_of(&self.setting))
    }

    fn start(&self, attempt: usize, control: &Control) -> Result<Option<State>> {
        let (field, mut rng) = (self.polys.base(), control.rng_of_attempt("programs", attempt));
        let order = MAX_PRECISION as u32 * (2 * rng.random_range(0..16) + 1);
        let reduction =
            Reduction::all(field, order, Rng::from_rng(&mut rng)).nth(rng.random_range(0..8));
        let reduction = reduction
            .ok_or_else(|| Error::unsupported(format!("a search over {}", field.brief())))?;
        let Some(modular) = Modular::new(&self.setting, &reduction, control)? else {
            return Ok(None);
        };
        let Some(source) =
            ProductSource::new(&self.setting, modular, Rng::from_rng(&mut rng), control)?
        else {
            return Ok(None);
        };
        let evaluator = Evaluator::new(&self.polys, Some(reduction), rng);
        let search = Search::new(Subalgebra::new(source.grading(), evaluator), None);
        Ok(Some(State {
            search,
            stopping: Stopping::new(&source),
            source,
            shortcut: None,
            gap: (0, 0, 0),
        }))
    }

    pub fn run(&self, request: &Request, control: &Control) -> Result<Found<'_>> {
        let mut slot = self.state.borrow_mut();
        let certainty = until_lucky("generators", |attempt| {
            if slot.is_none() {
                *slot = self.start(attempt, control)?;
            }
            let Some(state) = slot.as_mut() else { return Ok(None) };
            let certainty = self.go_on(state, request, control)?;
            slot.take_if(|_| certainty.is_none());
            Ok(certainty)
        })?;
        let State { search, source, .. } = slot.as_ref().expect("the search was lucky");
        let limit = request.max_degree.unwrap_or(u64::MAX);
        let all = source
            .set_aside
            .iter()
            .chain(&search.found)
            .filter(|own| self.is_wanted(own))
            .collect_vec();
        let generators = all
            .iter()
            .filter(|own| own.covariant.degree().max(1) <= limit)
            .map(|&own| own.clone())
            .collect_vec();
        let certainty =
            if generators.len() < all.len() { Certainty::partial(limit) } else { certainty };
        Ok(Found { owner: self, generators, certainty })
    }

    /// A search for covariants also finds the invariants, which are not asked for.
    fn is_wanted(&self, generator: &Generator) -> bool {
        let mut leaves = super::covariant::Covariant::closure([&*generator.covariant])
            .into_iter()
            .filter_map(|node| node.leaf());
        !matches!(self.setting.target, Target::Linear(_))
            || leaves.any(|leaf| self.setting.is_of_type(leaf))
    }

    /// It gives `None` if the points or the prime were unlucky.
    fn go_on(
        &self,
        state: &mut State,
        request: &Request,
        control: &Control,
    ) -> Result<Option<Certainty>> {
        state.stopping.adopt(request.declared, control);
        let (limit, mut checked) = (request.max_degree.unwrap_or(u64::MAX), 0);
        loop {
            for Generator { covariant, .. } in &state.search.found[checked..] {
                if request.must_fit && covariant.degree() <= limit {
                    need_room(
                        &self.polys,
                        covariant.degree(),
                        self.setting.terms(&covariant.multidegree),
                        control,
                    )?;
                }
            }
            checked = state.search.found.len();
            let (reached, last) = (state.reached(), state.last());
            let is_done = |stopping: &Stopping| {
                stopping.bound.clone().filter(|bound| bound.degree <= reached)
            };
            // Under a MaxDegree a proof is sought only once it is likely to save time.
            let wants_proof = request.max_degree.is_none()
                || reached < limit && reached >= (2 * last + 4).max(12);
            if is_done(&state.stopping).is_none() && wants_proof {
                state.stopping.update(self, &state.search, &mut state.source, control)?;
            }
            if let Some(bound) = is_done(&state.stopping) {
                return Ok(Some(bound.certainty));
            }
            if reached >= limit {
                return Ok(Some(Certainty::partial(limit)));
            }
            // A proof in progress reads the degrees from the search itself.
            if wants_proof && state.stopping.needs_search() {
                state.shortcut = None;
            } else {
                state.look_for_shortcut(&self.polys, control)?;
            }
            let sizes = state.next_sizes(control)?;
            let is_lost = state.stopping.is_hopeless()
                && (work(&sizes) > MAX_IDLE_WORK && reached >= last + 2 + last / 8
                    || sizes.len() > MAX_IDLE_PIECES && reached >= 2 * last);
            if request.max_degree.is_none()
                && (is_lost || sizes.iter().any(|&size| size > 2.0 * MAX_DIMENSION as f64))
            {
                let reason = format!(
                    "No proof that the list is complete is within reach. It has every generator up to degree {reached}, and the last has degree {last}."
                );
                return Ok(Some(Certainty { level: Level::Partial, reason }));
            }
            if !state.advance(control)? {
                return Ok(None);
            }
        }
    }

    /// How sure the whole list is, and the degrees of some invariants that then cut out the null
    /// cone of the blocks.
    pub(super) fn cutting_degrees(
        &self,
        request: &Request,
        control: &Control,
    ) -> Result<(Certainty, Vec<u64>)> {
        let certainty = self.run(request, control)?.certainty;
        let state = self.state.borrow();
        let State { search, stopping, .. } = state.as_ref().expect("it has run");
        let own = || search.found.iter().map(|own| own.covariant.degree()).collect();
        Ok((
            certainty,
            stopping.bound.as_ref().and_then(|bound| bound.cutting.clone()).unwrap_or_else(own),
        ))
    }
}

impl Found<'_> {
    pub fn degrees(&self) -> Vec<u64> {
        self.generators.iter().map(|own| own.covariant.degree().max(1)).collect()
    }

    pub fn programs(&self, control: &Control) -> Result<Vec<Arc<Program>>> {
        self.generators
            .iter()
            .map(|own| self.owner.compiler.borrow_mut().program(own, control))
            .collect()
    }

    /// The highest weights, with their charges.
    pub fn highest_weights(&self, control: &Control) -> Result<Vec<Weight>> {
        let setting = &self.owner.setting;
        let constituents = setting.representation.constituents(control)?;
        let weight = |own: &Generator| {
            let mut weight = setting.datum().zero();
            match own.covariant.leaf() {
                Some(leaf) => weight = constituents[leaf.number].highest.clone(),
                None => {
                    for (block, &degree) in setting.blocks.iter().zip(&own.covariant.multidegree) {
                        weight = subtract(
                            &weight,
                            -(degree as i32),
                            &constituents[block[0].number].highest,
                        );
                    }
                }
            }
            setting
                .datum()
                .labels()
                .into_iter()
                .for_each(|place| weight[place] = own.covariant.highest[place]);
            weight
        };
        Ok(self.generators.iter().map(weight).collect())
    }

    /// Whether it is plain that no generator is needless. In each of their pieces, the products are
    /// spanned by the multiples of lower bases, and all those must be in the basis. Otherwise it
    /// rests on ranks at random points.
    pub fn is_plainly_minimal(&self) -> bool {
        let state = self.owner.state.borrow();
        let state = state.as_ref().expect("it has run");
        let Search { algebra, found, .. } = &state.search;
        let lower = (0..state.last()).flat_map(|degree| algebra.basis_of_degree(degree));
        let bases = lower.into_group_map_by(|product| algebra.multidegree(product));
        let is_plain = |own: &Generator| {
            let basis = algebra.basis_of_degree(own.covariant.degree());
            (0..).zip(found).all(|(k, factor)| {
                let rests = cofactor(&own.piece, &factor.piece).and_then(|rest| bases.get(&rest));
                rests.into_iter().flatten().all(|&rest| {
                    let mut product = rest.clone();
                    product.insert(rest.partition_point(|&other| other > k), k);
                    basis.binary_search(&product).is_ok()
                })
            })
        };
        state.source.has_monomials()
            || found.iter().dedup_by(|a, b| a.piece == b.piece).all(is_plain)
    }

    /// The places of a minimal set among their expansions, by exact linear algebra.
    pub fn minimal(&self, polys: &[AnyPoly], control: &Control) -> Result<Vec<usize>> {
        let (owner, mut all) = (self.owner, polys.to_vec());
        // Covariants are multiplied by the invariants, which the list leaves out.
        let state = owner.state.borrow();
        let State { search, source, .. } = state.as_ref().expect("it has run");
        let last = self.degrees().last().copied().unwrap_or(0);
        for own in source.set_aside.iter().chain(&search.found) {
            if !owner.is_wanted(own) && own.covariant.degree() < last {
                all.push(AnyPoly::clone(
                    owner.compiler.borrow_mut().program(own, control)?.expand(control)?,
                ));
            }
        }
        let needed =
            minimal_generators(&owner.polys, &all, Evaluator::exact(&owner.polys), control)?;
        Ok(needed.into_iter().filter(|&k| k < polys.len()).collect())
    }

    /// The certainty, with the doubt about minimality.
    pub fn certainty_of_list(&self) -> Certainty {
        if self.certainty.level < Level::Proved || self.is_plainly_minimal() {
            return self.certainty.clone();
        }
        let reason = format!(
            "{} So they certainly generate. That none is needless rests on ranks at random points modulo a prime above 2^30; Proof := true makes it certain, if they are short enough to write out.",
            self.certainty.reason
        );
        Certainty { level: Level::Probable, reason }
    }
}
