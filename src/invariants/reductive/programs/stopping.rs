//! Which proof ends a search. Every such choice is made here.

use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;

use super::covariant::Generator;
use super::curve::{MAX_PRECISION, have_coprime_minors};
use super::families::{family_bound, highest_order};
use super::forms::Forms;
use super::gordan::possible_pieces;
use super::parameters::Parameters;
use super::setting::{Setting, Target};
use super::source::ProductSource;
use super::trial::Bound;
use super::{ProgramSearch, Request};
use crate::arith::Integer;
use crate::control::{Control, Result};
use crate::group::root_datum::Weight;
use crate::invariants::graded::Search;
use crate::invariants::reductive::series::WeightSeries;
use crate::invariants::ring::{Certainty, Level};
use crate::poly::AnyPolyRing;

/// The highest degree of a generator with its certainty, by some other method.
pub type OtherMethod = Box<dyn Fn(&Control) -> Result<(u64, Certainty)>>;

/// Where the bound for covariants comes from.
pub enum Base {
    None,
    /// The search for the invariants, over which they are a finite module.
    Invariants(Rc<ProgramSearch>),
    Other(OtherMethod),
}

enum Rule {
    Undecided,
    /// The ring has at least so many generators, and is one of polynomials if they are all.
    Counting(usize),
    Parameters(Box<Parameters>),
    Known(Option<Bound>),
}

pub struct Stopping {
    rule: Rule,
    /// The declared degrees that the rule was chosen under, and whether the control was proving.
    terms: (Option<Vec<u64>>, bool),
    pub bound: Option<Bound>,
}

fn by_theorem(degree: u64, theorem: &str) -> Bound {
    let certainty =
        Certainty::proved(&format!("Every degree is spanned up to {degree}, and {theorem}"));
    Bound { degree, certainty, cutting: None }
}

/// The components act on the invariants of a torus as a finite group, to which Noether's bound
/// applies. It is taken only where the search reaches it quickly.
fn noether_bound(
    source: &ProductSource,
    series: &WeightSeries,
    control: &Control,
) -> Result<Option<Bound>> {
    const MAX_DEGREE: u64 = 100;
    const MAX_DIMENSION: u32 = 10_000;
    let components: Integer = source.setting.cosets.iter().map(|own| own.count.clone()).sum();
    let degree = source.last_monomial.and_then(|last| last.checked_mul(components.to_u64()?));
    let Some(degree) = degree.filter(|&degree| degree <= MAX_DEGREE) else { return Ok(None) };
    let dimensions = series.truncated(degree as usize + 1, control)?;
    let theorem = "that is Noether's bound for the components, on the invariants of the torus";
    let is_near = dimensions.iter().all(|count| *count <= MAX_DIMENSION.into());
    Ok(is_near.then(|| by_theorem(degree, theorem)))
}

/// If general orbits have this codimension, so many invariants whose differentials are independent
/// outside codimension 2 generate all [PPY07, Theorem 1.1].
fn polynomial_bound(
    search: &Search<Generator>,
    codimension: usize,
    source: &mut ProductSource,
    polys: &AnyPolyRing,
    control: &Control,
) -> Result<Option<Bound>> {
    let degrees = search.found.iter().map(|own| own.covariant.degree()).collect_vec();
    let degree = degrees.last().copied().unwrap_or(0);
    if degrees.len() > codimension || 2 * degree > MAX_PRECISION as u64 {
        return Ok(None);
    }
    let rng = &mut source.pool.rng;
    let forms = Forms::random(search, &source.modular, &degrees, rng);
    let holds = degrees.is_empty() || have_coprime_minors(&forms, polys.variables(), rng, control)?;
    let certainty = Certainty::proved(
        "Their Jacobian matrix has full rank outside codimension 2, so the polynomial ring that they generate holds every invariant",
    );
    Ok(holds.then_some(Bound { degree, certainty, cutting: None }))
}

/// The series of the blocks of a search, which leaves out the invariant linear forms.
pub fn series_of(setting: &Setting) -> WeightSeries {
    WeightSeries::new(&setting.representation.modules, setting.cosets.clone(), false)
}

impl Stopping {
    pub fn new(source: &ProductSource) -> Self {
        let of_torus =
            source.last_monomial.filter(|_| source.setting.cosets.len() == 1).map(|degree| {
                by_theorem(degree, "there the Hilbert basis of the monomials of weight 0 ends")
            });
        let bound = family_bound(&source.setting)
            .map(|(degree, theorem)| by_theorem(degree, &theorem))
            .or(of_torus);
        let rule = if bound.is_some() { Rule::Known(bound.clone()) } else { Rule::Undecided };
        Stopping { rule, terms: (None, false), bound }
    }

    /// Forgets a proof that does not meet new terms.
    pub fn adopt(&mut self, declared: Option<&[u64]>, control: &Control) {
        let terms =
            (declared.filter(|_| !control.is_proving()).map(<[u64]>::to_vec), control.is_proving());
        let least = if terms.1 { Level::Proved } else { Level::Probable };
        if terms != self.terms
            && self.bound.as_ref().is_none_or(|bound| bound.certainty.level < least)
        {
            (self.rule, self.bound) = (Rule::Undecided, None);
        }
        self.terms = terms;
    }

    pub fn is_hopeless(&self) -> bool {
        match &self.rule {
            Rule::Parameters(parameters) => parameters.is_hopeless,
            Rule::Known(bound) => bound.is_none(),
            Rule::Undecided | Rule::Counting(_) => false,
        }
    }

    /// Whether the proof waits for the search to finish more degrees.
    pub fn needs_search(&self) -> bool {
        matches!(&self.rule, Rule::Parameters(own) if !own.is_hopeless) && self.bound.is_none()
    }

    pub fn remark(&self) -> String {
        match &self.rule {
            Rule::Parameters(parameters) if !parameters.is_hopeless => parameters.remark(),
            _ => String::new(),
        }
    }

    /// Brings the bound up to date with the finished degrees.
    pub fn update(
        &mut self,
        owner: &ProgramSearch,
        search: &Search<Generator>,
        source: &mut ProductSource,
        control: &Control,
    ) -> Result<()> {
        if matches!(self.rule, Rule::Undecided)
            && self.terms.0.is_none()
            && let Some(pieces) = possible_pieces(&source.setting, control)?
            && let Some(degree) = source.confine(pieces, control)?
        {
            let certainty = Certainty::proved(&format!(
                "Every multidegree is spanned in which Gordan's algorithm allows a generator, up to degree {degree}"
            ));
            self.rule = Rule::Known(Some(Bound { degree, certainty, cutting: None }));
        }
        if matches!(self.rule, Rule::Undecided) {
            self.rule = match &owner.base {
                Base::None => self.for_invariants(owner, source, control)?,
                Base::Invariants(base) => {
                    Rule::Known(self.for_covariants(base, &source.setting, control)?)
                }
                Base::Other(method) => {
                    let (degree, certainty) = method(control)?;
                    Rule::Known(Some(Bound { degree, certainty, cutting: None }))
                }
            };
        }
        if let Rule::Counting(count) = self.rule
            && search.found.len() >= count
        {
            self.rule = match polynomial_bound(search, count, source, &owner.polys, control)? {
                Some(bound) => Rule::Known(Some(bound)),
                None => {
                    self.by_parameters(owner.series(), &source.setting, &owner.polys, control)?
                }
            };
        }
        self.bound = match &mut self.rule {
            Rule::Parameters(parameters) => parameters.bound(search, source, control)?,
            Rule::Known(bound) => bound.clone(),
            Rule::Undecided | Rule::Counting(_) => None,
        };
        Ok(())
    }

    /// The closed series may cost more than the whole search, so the rules without it come first.
    fn for_invariants(
        &self,
        owner: &ProgramSearch,
        source: &ProductSource,
        control: &Control,
    ) -> Result<Rule> {
        let series = owner.series();
        if self.terms.0.is_none() {
            if let Some((degrees, theorem)) = series.known_degrees(control)? {
                let degree = degrees.iter().copied().max().unwrap_or(0);
                return Ok(Rule::Known(Some(by_theorem(degree, theorem))));
            }
            if let Some(bound) = noether_bound(source, series, control)? {
                return Ok(Rule::Known(Some(bound)));
            }
            if series.has_no_charges() {
                return Ok(Rule::Counting(series.orbit_codimension(control)?));
            }
        }
        self.by_parameters(series, &source.setting, &owner.polys, control)
    }

    fn by_parameters(
        &self,
        series: &WeightSeries,
        setting: &Arc<Setting>,
        polys: &AnyPolyRing,
        control: &Control,
    ) -> Result<Rule> {
        let Some(closed) = series.closed(control)? else { return Ok(Rule::Known(None)) };
        let Some(declared) = &self.terms.0 else {
            let fixed = if setting.cosets.len() == 1 {
                series.fixed_dimensions(control)?
            } else {
                Default::default()
            };
            return Ok(Rule::Parameters(Box::new(Parameters::new(closed, &fixed, polys))));
        };
        let hypothesis = format!("a system of parameters has the degrees {declared:?}");
        let sorted = crate::arith::sorting::sorted(declared.clone());
        let (linear, rest) = sorted.split_at(setting.trivial.len().min(sorted.len()));
        if linear.iter().any(|&degree| degree != 1) {
            let top = sorted
                .iter()
                .sum::<u64>()
                .saturating_add_signed(closed.degree() - linear.len() as i64);
            let mut bound = by_theorem(
                top.max(sorted[sorted.len() - 1]),
                "that is the bound from the parameters",
            );
            bound.certainty = bound.certainty.given(&hypothesis);
            return Ok(Rule::Known(Some(bound)));
        }
        let mut parameters = Parameters::new(closed, &Default::default(), polys);
        parameters.assume(rest, hypothesis);
        Ok(Rule::Parameters(Box::new(parameters)))
    }

    /// Modulo invariants that cut out the null cone, a module vanishes above its last local
    /// cohomology plus the sum of their degrees, of which only the largest count, as many as the
    /// dimension of the ring.
    fn for_covariants(
        &self,
        base: &ProgramSearch,
        setting: &Setting,
        control: &Control,
    ) -> Result<Option<Bound>> {
        let request =
            Request { max_degree: None, declared: self.terms.0.as_deref(), must_fit: false };
        let (certainty, mut cutting) =
            base.cutting_degrees(&request, &control.remarking("for the invariants"))?;
        let types: Vec<Weight> =
            match highest_order(setting).filter(|_| setting.target == Target::HighestWeights) {
                Some(order) => {
                    let mut weight = setting.datum().zero();
                    weight[setting.binary_label().expect("it has an order")] = order;
                    vec![weight]
                }
                None => (0..setting.blocks.len())
                    .filter(|&b| setting.is_type_block(b))
                    .flat_map(|b| setting.cosets[0].weights(b))
                    .collect_vec(),
            };
        let Some(last) =
            base.series().last_cohomology(&types, control)?.filter(|_| certainty.is_complete())
        else {
            return Ok(None);
        };
        crate::arith::sorting::sort(&mut cutting);
        let dimension = base.series().fixed_dimensions(control)?.get(&1).copied().unwrap_or(0);
        let (sum, highest) = (
            cutting.iter().rev().take(dimension).sum::<u64>(),
            cutting.last().copied().unwrap_or(0),
        );
        let bound = sum.saturating_add_signed(last);
        let (degree, orders) = match setting.target {
            Target::HighestWeights => (
                bound.max(highest).max(1),
                format!(", and up to Grace and Young's order {}", types[0].iter().sum::<i32>()),
            ),
            _ => (bound + 1, String::new()),
        };
        let reason = format!(
            "The covariants are spanned up to degree {bound}, a bound from local cohomology{orders}. For the invariants: {}",
            certainty.reason
        );
        Ok(Some(Bound { degree, certainty: Certainty { reason, ..certainty }, cutting: None }))
    }
}
