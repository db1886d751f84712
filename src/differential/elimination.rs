//! The Rosenfeld-Groebner algorithm [BLOP09], with factorization, down to prime ideals.
//!
//! A case has a chain, equations that wait, and inequations. Once no equation waits and the chain is
//! coherent, Rosenfeld's lemma makes the rest algebraic, and the chain is split into irreducible
//! ones [Hub00].
//!
//! For a ranking with blocks, a second search runs by turns. It decomposes for the orderly ranking,
//! and then changes the ranking of each prime ideal, which decides every split [BLM10].

use std::rc::Rc;

use itertools::Itertools;

use super::chain::{is_reduced, leader};
use super::point::Prime;
use super::primes::{distinct_factors, primitive_factors};
use super::{Chain, DiffFraction, DiffPoly, DiffRing, Variable};
use crate::arith::Ring;
use crate::arith::sorting::Ordered;
use crate::control::{Control, Error, Result};

/// The work of the first turn of the direct search, and how much more the other gets.
const FIRST_TURN: i64 = 1 << 12;
const ORDERLY_SHARE: i64 = 8;

#[derive(Clone)]
struct Case {
    chain: Chain,
    waiting: Vec<DiffPoly>,
    /// Irreducible, and reduced by the chain.
    inequations: Vec<DiffPoly>,
    /// The pairs of leaders whose cross-derivative has been reduced.
    settled: Vec<[Variable; 2]>,
    /// Whether an element has left the chain since the first of those, so that they need a second look.
    is_stale: bool,
    /// The ideal that is being described, if it is known.
    guide: Option<Rc<Prime>>,
}

/// What one step makes of a case.
#[derive(Default)]
struct Outcome {
    cases: Vec<Case>,
    chains: Vec<Chain>,
}

impl Case {
    fn new(ring: &DiffRing, waiting: &[DiffPoly], guide: Option<Rc<Prime>>) -> Self {
        let waiting = waiting.iter().map(|f| ring.reranked(f)).collect();
        Case {
            chain: Chain::empty(ring),
            waiting,
            inequations: Vec::new(),
            settled: Vec::new(),
            is_stale: false,
            guide,
        }
    }

    /// Whether a reduced polynomial and an element of the chain are in one and the same derivative
    /// alone. The element is irreducible, so the two have no common root.
    fn is_unit(&self, f: &DiffPoly) -> bool {
        let alone = |f: &DiffPoly| {
            f.variables().iter().copied().filter(Variable::is_derivative).exactly_one().ok()
        };
        alone(f).is_some_and(|v| self.chain.elements.iter().any(|g| alone(g) == Some(v)))
    }

    /// The irreducible factors of a reduced polynomial that may vanish.
    fn open_factors(&self, f: &DiffPoly, control: &Control) -> Result<Vec<DiffPoly>> {
        if self.is_unit(f) {
            return Ok(vec![]);
        }
        let (polys, mut f) = (self.chain.polys(), f.clone());
        for known in &self.inequations {
            while let Some(quotient) = polys.divide(&f, known) {
                f = quotient;
            }
        }
        distinct_factors(polys, &f, control)
    }

    /// Adds an inequation, and says whether the case may still have solutions.
    fn exclude(&mut self, f: &DiffPoly, control: &Control) -> Result<bool> {
        let reduced = self.chain.reduce(f, control)?;
        if !reduced.is_zero() {
            self.inequations.extend(self.open_factors(&reduced, control)?);
        }
        Ok(!reduced.is_zero())
    }

    fn and(&self, equations: impl IntoIterator<Item = DiffPoly>) -> Case {
        let mut case = self.clone();
        case.waiting.extend(equations);
        case
    }

    /// The case in which a reduced polynomial joins the chain, unless that has no solution.
    fn inserted(mut self, f: &DiffPoly, control: &Control) -> Result<Option<Case>> {
        let evicted = self.chain.insert(f.clone());
        self.settled.retain(|pair| !evicted.iter().any(|old| pair.contains(&leader(old))));
        self.is_stale |= !evicted.is_empty() && !self.settled.is_empty();
        self.waiting.extend(evicted);
        for changed in self.inequations.extract_if(.., |g| !is_reduced(g, f)).collect_vec() {
            if self.guide.is_none() && !self.exclude(&changed, control)? {
                return Ok(None);
            }
        }
        Ok(Some(self))
    }

    /// For the initial and the separant, that polynomial and what is left of `f` where it vanishes.
    fn degenerations(&self, f: &DiffPoly) -> Vec<[DiffPoly; 2]> {
        let (polys, v) = (self.chain.polys(), leader(f));
        let mut coefficients = f.coefficients(&v);
        let initial = coefficients.pop().expect("it has a leader");
        let mut all = vec![[initial, polys.of_coefficients(v, &coefficients)]];
        if f.degree() > 1 {
            let separant = polys.separant(f);
            let rest = polys.sub(
                &polys.mul(&polys.int(f.degree() as i64), f),
                &polys.mul(&polys.variable(v), &separant),
            );
            all.push([separant, rest]);
        }
        all
    }

    /// An initial that is an algebraic number is divided out. It cannot vanish, and it would double
    /// the size of the coefficients at each step of Euclid's algorithm.
    fn with_plain_initial(&self, f: &DiffPoly, control: &Control) -> Result<DiffPoly> {
        let (initial, mut numbers) = (f.initial(), self.chain.elements.iter());
        let Some(modulus) =
            numbers.find(|g| g.variables().len() == 1 && g.variables() == initial.variables())
        else {
            return Ok(f.clone());
        };
        let quotient = DiffFraction { numerator: f.clone(), denominator: initial };
        Ok(Chain::empty(&self.chain.ring)
            .with(modulus.clone())
            .normal_form(&quotient, control)?
            .numerator)
    }

    /// The cases in which a reduced polynomial vanishes: by factor, initial and separant.
    fn split(mut self, equation: &DiffPoly, control: &Control) -> Result<Vec<Case>> {
        let mut cases = Vec::new();
        for f in self.open_factors(&self.with_plain_initial(equation, control)?, control)? {
            let mut general = self.clone();
            for [vanishing, rest] in self.degenerations(&f) {
                let factors = general.open_factors(&vanishing, control)?;
                if !factors.is_empty() {
                    cases.push(
                        general.and([self.chain.polys().product(factors.iter().cloned()), rest]),
                    );
                    general.inequations.extend(factors);
                }
            }
            cases.extend(general.inserted(&f, control)?);
            self.inequations.push(f);
        }
        Ok(cases)
    }

    /// The one case of those that holds the known ideal.
    fn follow(
        mut self,
        guide: &Prime,
        equation: &DiffPoly,
        control: &Control,
    ) -> Result<Vec<Case>> {
        let (polys, lost) = (self.chain.polys().clone(), || {
            Error::internal("an equation has left its prime ideal")
        });
        let mut f = equation.clone();
        for known in &self.inequations {
            while let Some(quotient) = polys.divide(&f, known) {
                f = quotient;
            }
        }
        f.leader().ok_or_else(lost)?;
        control.spend(f.terms().saturating_mul(16))?;
        let (content, primitive) = polys.content_and_primitive(&f);
        let factors =
            primitive_factors(&polys, &primitive, control)?.into_iter().chain([content.clone()]);
        let f = guide.member_among(factors.collect(), control)?.ok_or_else(lost)?;
        if f == content {
            return Ok(vec![self.and([f])]);
        }
        for [vanishing, rest] in self.degenerations(&f) {
            if guide.contains(&vanishing, control)? {
                return Ok(vec![self.and([vanishing, rest])]);
            }
        }
        // Initials come back as factors of later remainders, and dividing is cheaper than a gcd.
        self.inequations.extend(
            Some(polys.normalized(&f.initial())).filter(|initial| initial.leader().is_some()),
        );
        Ok(self.inserted(&f, control)?.into_iter().collect())
    }

    /// The open pair with the lowest common derivative. As in Buchberger's second criterion, a
    /// third leader can make a pair needless.
    fn next_pair(&self) -> Option<(Variable, [&DiffPoly; 2])> {
        let elements = &self.chain.elements;
        let pairs = elements
            .iter()
            .array_combinations()
            .filter_map(|[f, g]| Some((leader(f).join(&leader(g))?, [f, g])));
        let is_needless = |common: Variable, pair: [Variable; 2]| {
            let mut thirds = elements.iter().map(leader).filter(|third| common.derives_from(third));
            thirds.any(|third| pair.iter().all(|v| v.join(&third) != Some(common)))
        };
        let open = pairs.filter(|(common, pair)| {
            !self.settled.contains(&pair.map(leader)) && !is_needless(*common, pair.map(leader))
        });
        open.min_by_key(|(common, _)| *common)
    }

    /// The waiting equation or the cross-derivative of the lowest rank.
    fn next_equation(&mut self, control: &Control) -> Result<Option<DiffPoly>> {
        if self.waiting.is_empty()
            && self.next_pair().is_none()
            && std::mem::take(&mut self.is_stale)
        {
            self.settled.clear();
        }
        let lowest = self.waiting.iter().position_min_by_key(|f| (f.rank(), f.terms()));
        let pair = self
            .next_pair()
            .filter(|(common, _)| lowest.is_none_or(|k| self.waiting[k].leader() > Some(*common)));
        let Some((common, pair)) = pair else {
            return Ok(lowest.map(|k| self.waiting.swap_remove(k)));
        };
        let (polys, leaders) = (self.chain.polys(), pair.map(leader));
        let (f, g) = (
            self.chain.prolongation(pair[0], common, control)?,
            self.chain.prolongation(pair[1], common, control)?,
        );
        let is_regular = f.leader() == Some(common) && g.leader() == Some(common);
        let difference = if is_regular {
            polys.pseudo_remainder(&f, &g, common, &mut Vec::new(), control)?
        } else {
            polys.one()
        };
        self.settled.push(leaders);
        Ok(Some(difference))
    }

    /// With one derivation and no free unknown, the sum of the orders of the leaders is the
    /// transcendence degree. A chain that has reached it needs no more equations.
    fn has_reached_guide(&self) -> bool {
        let (ring, elements) = (&self.chain.ring, &self.chain.elements);
        let order = |chain: &Chain| chain.elements.iter().map(|f| leader(f).order()).sum::<u32>();
        let is_square = ring.derivations == 1 && elements.len() == ring.unknowns();
        is_square
            && elements.iter().filter(|f| f.degree() > 1).count() <= 1
            && self.guide.as_ref().is_some_and(|guide| order(&guide.chain) == order(&self.chain))
    }

    /// The irreducible components of a coherent chain on which no inequation vanishes.
    fn components(&self, control: &Control) -> Result<Vec<Chain>> {
        let mut chains = vec![Chain::empty(&self.chain.ring)];
        for f in &self.chain.elements {
            let mut longer = Vec::new();
            for chain in chains {
                let mut factors = chain.factors_over(f, control)?;
                if let Some(guide) = &self.guide {
                    factors = guide.member_among(factors, control)?.into_iter().collect();
                }
                longer.extend(factors.into_iter().map(|g| chain.with(g)));
            }
            chains = longer;
        }
        let mut kept = Vec::new();
        'chains: for chain in chains {
            let prime = Prime::new(&chain, control)?;
            for f in self.inequations.iter().filter(|_| self.guide.is_none()) {
                if prime.contains(f, control)? {
                    continue 'chains;
                }
            }
            kept.push(chain);
        }
        Ok(kept)
    }

    fn step(mut self, control: &Control) -> Result<Outcome> {
        let next = if self.has_reached_guide() { None } else { self.next_equation(control)? };
        let Some(equation) = next else {
            return Ok(Outcome { chains: self.components(control)?, cases: vec![] });
        };
        control.spend(64)?;
        let reduced = self.chain.reduce(&equation, control)?;
        let cases = match self.guide.clone() {
            _ if reduced.is_zero() => vec![self],
            Some(guide) => self.follow(&guide, &reduced, control)?,
            None => self.split(&reduced, control)?,
        };
        Ok(Outcome { cases, chains: vec![] })
    }
}

/// The most general first, and without those whose ideals plainly contain another.
fn irredundant(chains: &[Chain], control: &Control) -> Result<Vec<Chain>> {
    // A smaller prime ideal has a chain of higher rank, and a chain ranks above its extensions.
    let ranks = |chain: &Chain| {
        chain.elements.iter().map(|f| (false, f.rank())).chain([(true, (None, 0))]).collect_vec()
    };
    let mut kept: Vec<Chain> = Vec::new();
    'chains: for chain in chains.iter().ordered_by_key(|chain| std::cmp::Reverse(ranks(chain))) {
        let prime = Prime::new(chain, control)?;
        for general in &kept {
            if prime.plainly_contains(general, control)? {
                continue 'chains;
            }
        }
        kept.push(chain.clone());
    }
    Ok(kept)
}

struct Search {
    open: Outcome,
    /// The ring to which the chains are still to be converted.
    target: Option<DiffRing>,
    name: &'static str,
}

impl Search {
    fn new(
        ring: &DiffRing,
        equations: &[DiffPoly],
        inequations: &[DiffPoly],
        control: &Control,
    ) -> Result<Self> {
        let (mut case, mut is_possible) = (Case::new(ring, equations, None), true);
        for f in inequations {
            is_possible &= case.exclude(&ring.reranked(f), control)?;
        }
        Ok(Search {
            open: Outcome { cases: Vec::from_iter(is_possible.then_some(case)), chains: vec![] },
            target: None,
            name: "elimination",
        })
    }

    /// A step that is cut off changes nothing, so the search can go on later.
    fn run(&mut self, control: &Control) -> Result<Vec<Chain>> {
        loop {
            while let Some(case) = self.open.cases.last().cloned() {
                let (found, open, size) =
                    (self.open.chains.len(), self.open.cases.len(), case.chain.elements.len());
                let terms = case.chain.elements.iter().map(DiffPoly::terms).max().unwrap_or(0);
                control.report("Differential", format!("{}: {found} chains found, {open} cases open; this one has {size} equations of up to {terms} terms", self.name))?;
                let outcome = case.step(control)?;
                self.open.cases.pop();
                self.open.cases.extend(outcome.cases);
                self.open.chains.extend(outcome.chains);
            }
            let chains = irredundant(&self.open.chains, control)?;
            let Some(ring) = &self.target else { return Ok(chains) };
            let guided = |chain: &Chain| {
                Ok(Case::new(ring, &chain.elements, Some(Rc::new(Prime::new(chain, control)?))))
            };
            let cases = chains.iter().rev().map(guided).collect::<Result<_>>()?;
            *self = Search {
                open: Outcome { cases, chains: vec![] },
                target: None,
                name: "change of ranking",
            };
        }
    }
}

fn decompose(
    ring: &DiffRing,
    equations: &[DiffPoly],
    inequations: &[DiffPoly],
    control: &Control,
) -> Result<Vec<Chain>> {
    let mut direct = Search::new(ring, equations, inequations, control)?;
    if ring.blocks.len() < 2 {
        return direct.run(control);
    }
    let orderly =
        Search::new(&ring.with_blocks(vec![ring.unknowns()])?, equations, inequations, control)?;
    let mut orderly = Search { target: Some(ring.clone()), name: "orderly ranking", ..orderly };
    let mut work = FIRST_TURN;
    loop {
        if let Some(chains) =
            control.within(work.saturating_mul(ORDERLY_SHARE), |control| orderly.run(control))?
        {
            return Ok(chains);
        }
        // A change of ranking has no splits, so nothing else is likely to be faster.
        if orderly.target.is_none() {
            return orderly.run(control);
        }
        if let Some(chains) = control.within(work, |control| direct.run(control))? {
            return Ok(chains);
        }
        work = work.saturating_mul(2);
    }
}

/// Characteristic sets of prime differential ideals, whose intersection is the radical ideal of the
/// equations, saturated by the inequations and by all denominators.
pub fn rosenfeld_groebner(
    ring: &DiffRing,
    equations: &[DiffFraction],
    inequations: &[DiffFraction],
    control: &Control,
) -> Result<Vec<Chain>> {
    let denominators = equations.iter().chain(inequations).map(|q| q.denominator.clone());
    let nonzero = inequations
        .iter()
        .map(|q| q.numerator.clone())
        .chain(denominators)
        .chain(ring.poles())
        .unique()
        .collect_vec();
    let zero =
        equations.iter().cloned().chain(ring.jacobi_defects()).map(|q| q.numerator).collect_vec();
    let chains = decompose(ring, &zero, &nonzero, control)?;
    for chain in &chains {
        let prime = Prime::new(chain, control)?;
        for f in &zero {
            if !prime.may_contain(f, control)? {
                return Err(Error::internal(
                    "a solution of a chain does not solve the given equations",
                ));
            }
        }
    }
    Ok(chains)
}
