//! The source of generators for a group that is not modular.
//!
//! The frame is King's [Kin13]: the new generators of a degree are a basis of the invariants modulo
//! the ideal of the earlier ones, and the search ends when that ideal holds every monomial of a
//! degree. While the Molien series says that a degree has few invariants, the new ones are found
//! by evaluation, without normal forms.

use itertools::Itertools;

use super::FiniteInvariants;
use super::averaging::Averager;
use super::candidates::Candidates;
use super::reflection::{Gradients, basic_orbit_sums};
use crate::arith::PrimeField;
use crate::arith::sorting;
use crate::control::{Control, Result};
use crate::groebner::{F4, F4Options, RowReducer};
use crate::invariants::graded::{
    Dimensions, Evaluator, Grading, Outcome, RationalSeries, Search, Source, Space, Step,
    Subalgebra, degree_of,
};
use crate::poly::{
    AnyPoly, AnyRing, Elem, Monomial, MonomialOrder, Poly, PolyRing, Reduction, span,
};

/// How much dearer normal forms are where their Groebner basis would serve nothing else.
const BASIS_COST: f64 = 4.0;

/// In more variables, a search up to a degree for a monomial group takes no normal forms.
const MAX_BASIS_VARIABLES: usize = 10;

type Reduce<E> = Box<dyn Fn(&Elem) -> Option<E>>;

/// It works over one field, to which the group has a reduction.
pub struct King<'a, R: RowReducer> {
    invariants: &'a FiniteInvariants,
    series: &'a RationalSeries,
    grading: Grading,
    ring: PolyRing<R>,
    reduce: Reduce<R::Elem>,
    /// The ideal of the generators so far, and their number.
    ideal: F4<R>,
    count: usize,
    /// The monomials of the next degree outside that ideal, if they have been listed.
    standard: Option<Vec<Monomial>>,
    averager: Option<Averager<R::Elem>>,
    /// Dropped for good once normal forms are cheaper than evaluation.
    candidates: Option<Candidates<'a>>,
    /// If the search only tests these for minimality, they are the only candidates.
    given: Option<&'a [AnyPoly]>,
    /// Whether it keeps to evaluation, and so never learns that the list is complete.
    is_cut_off: bool,
}

impl<'a> King<'a, PrimeField> {
    /// With the evaluator that it needs.
    pub fn at_prime(
        invariants: &'a FiniteInvariants,
        reduction: Reduction,
        control: &Control,
    ) -> Result<(Self, Evaluator)> {
        let (action, own) = (invariants.action(), reduction.clone());
        let mut king = King::new(invariants, own.field(), Box::new(move |a| own.of(a)), control)?;
        if invariants.class_series(control)?.is_some() {
            king.grading = invariants.grading().clone();
        }
        king.candidates = Some(Candidates::new(action, &king.grading, &reduction, control));
        Ok((king, Evaluator::new(action.polys(), Some(reduction), control.rng("samples"))))
    }
}

impl<'a> King<'a, AnyRing> {
    /// Over the field itself, by normal forms alone.
    pub fn exact(invariants: &'a FiniteInvariants, control: &Control) -> Result<(Self, Evaluator)> {
        let (action, same) = (invariants.action(), Box::new(|a: &Elem| Some(a.clone())));
        let king = King::new(invariants, action.field().clone(), same, control)?;
        Ok((king, Evaluator::exact(action.polys())))
    }
}

impl<'a, R: RowReducer> King<'a, R> {
    fn new(
        invariants: &'a FiniteInvariants,
        field: R,
        reduce: Reduce<R::Elem>,
        control: &Control,
    ) -> Result<Self> {
        let ring = PolyRing::new(field, MonomialOrder::grevlex(invariants.action().variables()));
        Ok(King {
            invariants,
            series: invariants.molien_series(control)?,
            grading: Grading::total(ring.weights()),
            ideal: F4::new(&ring, F4Options::default()),
            ring,
            reduce,
            count: 0,
            standard: None,
            averager: None,
            candidates: None,
            given: None,
            is_cut_off: false,
        })
    }

    /// For a search up to a degree. In many variables, a Groebner basis of orbit sums costs far more
    /// than their values do.
    fn cut_off(&mut self) {
        let action = self.invariants.action();
        if action.is_monomial()
            && action.variables() > MAX_BASIS_VARIABLES
            && let Some(candidates) = &mut self.candidates
        {
            (self.is_cut_off, candidates.is_impatient) = (true, true);
        }
    }

    /// The generators up to a degree, and whether they are all.
    pub fn generators(
        mut self,
        evaluator: Evaluator,
        max_degree: u64,
        control: &Control,
    ) -> Result<(Vec<AnyPoly>, Outcome)> {
        let (action, n) = (self.invariants.action(), self.ring.variables());
        if action.is_monomial()
            && let Some(degrees) = self.series.polynomial_degrees()
            && degrees.iter().all(|&degree| degree <= max_degree)
            && let Some(basic) =
                basic_orbit_sums(action, &degrees, Gradients::new(&self.ring, control), |f| {
                    self.image(f)
                })?
        {
            return Ok((basic, Outcome::Complete));
        }
        if max_degree < u64::MAX {
            self.cut_off();
        }
        // The bounds of Noether and Fogarty, and of Goebel.
        let mut bound = action.order()?.to_u64();
        if action.is_permutation() {
            bound = bound.into_iter().chain([n.max(n * n.saturating_sub(1) / 2) as u64]).min();
        }
        let mut search = Search::new(Subalgebra::new(self.grading.clone(), evaluator), bound);
        let outcome = search.run(&mut self, max_degree, control)?;
        Ok((search.found, outcome))
    }

    /// Whether no generator is redundant modulo this prime. If one is redundant in characteristic
    /// 0, it is so modulo all but finitely many primes.
    pub fn confirms_minimality(
        mut self,
        evaluator: Evaluator,
        generators: &'a [AnyPoly],
        control: &Control,
    ) -> Result<bool> {
        if generators.iter().flat_map(Poly::coefficients).any(|c| (self.reduce)(c).is_none()) {
            return Ok(false);
        }
        let top = generators.last().map_or(0, degree_of);
        self.given = Some(generators);
        self.cut_off();
        // Evaluation saves the Groebner basis only if it lasts to the end.
        self.pieces(top, control)?;
        let mut search = Search::new(Subalgebra::new(self.grading.clone(), evaluator), Some(top));
        search.subject = Some("testing the generators");
        search.run(&mut self, top, control)?;
        Ok(search.found.len() == generators.len())
    }

    /// An invariant in the working field. Its coefficients are polynomials in the group's entries.
    fn image(&self, f: &AnyPoly) -> Poly<R::Elem> {
        self.ring.reorder(&self.ring.convert(f, &self.reduce).expect("the group has a reduction"))
    }

    fn are_basic(&self, found: &[AnyPoly], control: &Control) -> bool {
        let mut gradients = Gradients::new(&self.ring, control);
        self.series.polynomial_degrees() == Some(found.iter().map(degree_of).collect())
            && found.iter().all(|f| gradients.insert(&self.image(f)))
    }

    /// The monomials of a degree outside the leading ideal, those in few variables first.
    fn standard_monomials(&mut self, degree: u64, control: &Control) -> Result<Vec<Monomial>> {
        self.ideal.complete_to(degree, control)?;
        let leads = self.ideal.leading_ideal();
        let mut all = leads.standard_monomials(self.ring.weights(), degree, control)?;
        sorting::sort_by_key(&mut all, |m| m.iter().filter(|&&e| e != 0).count());
        Ok(all)
    }

    /// The pieces of a degree, as long as evaluation is the cheaper way.
    ///
    /// It costs the cube of each dimension. Normal forms cost a multiple of the number of monomials,
    /// which is about the dimension times the order, and more if averaging is dense.
    fn pieces(&mut self, degree: u64, control: &Control) -> Result<Option<Dimensions>> {
        let (action, total) = (self.invariants.action(), self.series.dimension(degree));
        if self.candidates.is_some() && total <= 1 << 24 {
            let pieces = self.invariants.dimensions(&self.grading, degree, control)?;
            let cost = if self.given.is_some() { BASIS_COST } else { 1.0 };
            let weight = if action.is_monomial() { 2e3 } else { 1e5 };
            let limit = (cost * weight * action.order()?.to_f64()).clamp(4e4, 4e8) * total as f64;
            if self.is_cut_off
                || pieces.iter().map(|piece| (piece.1 as f64).powi(3)).sum::<f64>() <= limit
            {
                return Ok(Some(pieces));
            }
        }
        self.candidates = None;
        Ok(None)
    }

    /// King's step: the averages of the standard monomials span the invariants modulo the ideal.
    fn by_normal_forms(&mut self, degree: u64, control: &Control) -> Result<Vec<AnyPoly>> {
        if let Some(given) = self.given {
            let own = given.iter().filter(|f| degree_of(f) == degree).collect_vec();
            let images = own.iter().map(|f| self.image(f)).collect_vec();
            let chosen = self.independent_modulo_ideal(degree, &images, control)?;
            return Ok(chosen.into_iter().map(|k| own[k].clone()).collect());
        }
        let standard = match self.standard.take() {
            Some(standard) => standard,
            None => self.standard_monomials(degree, control)?,
        };
        let action = self.invariants.action();
        let exact = action.averager()?;
        let reduced = || exact.try_map(&self.reduce).expect("the group has a reduction");
        let sums = self.averager.get_or_insert_with(reduced).sums(&self.ring, standard.into_iter());
        let (monomials, sums): (Vec<_>, Vec<_>) = sums.unzip();
        let chosen = self.independent_modulo_ideal(degree, &sums, control)?;
        let chosen = chosen.into_iter().map(|k| monomials[k].clone());
        Ok(exact.sums(action.polys(), chosen).map(|(_, sum)| sum).collect())
    }

    fn independent_modulo_ideal(
        &mut self,
        degree: u64,
        polys: &[Poly<R::Elem>],
        control: &Control,
    ) -> Result<Vec<usize>> {
        if polys.is_empty() {
            return Ok(vec![]);
        }
        self.ideal.complete_to(degree, control)?;
        Ok(span::independent(&self.ring, &self.ideal.normal_forms(polys, control)?))
    }
}

impl<R: RowReducer> Source<AnyPoly> for King<'_, R> {
    fn bound(&mut self, degree: u64, found: &[AnyPoly], control: &Control) -> Result<Option<u64>> {
        let new = found[self.count..].iter().map(|f| self.image(f)).collect_vec();
        self.ideal.add(&new)?;
        (self.count, self.standard) = (found.len(), None);
        if self.given.is_some() || self.is_cut_off || found.len() < self.ring.variables() {
            return Ok(None);
        }
        if !new.is_empty() && self.are_basic(found, control) {
            return Ok(Some(degree));
        }
        if self.series.dimension(degree + 1) > 0 {
            self.standard = Some(self.standard_monomials(degree + 1, control)?);
        }
        Ok(self.standard.as_ref().is_some_and(Vec::is_empty).then_some(degree))
    }

    fn step(
        &mut self,
        degree: u64,
        algebra: &mut Subalgebra,
        control: &Control,
    ) -> Result<Step<AnyPoly>> {
        if self.series.dimension(degree) == 0 {
            return Ok(Step::Found(vec![]));
        }
        self.candidates.take_if(|_| !algebra.evaluator.has_points());
        match self.pieces(degree, control)? {
            Some(pieces) => Ok(Step::Span(pieces)),
            None => self.by_normal_forms(degree, control).map(Step::Found),
        }
    }

    fn candidates(
        &mut self,
        piece: &[u64],
        space: &mut Space,
        control: &Control,
    ) -> Result<Vec<AnyPoly>> {
        if let Some(given) = self.given {
            return space
                .fill(given.iter().filter(|f| self.grading.of(f) == piece).cloned(), control);
        }
        let candidates = self.candidates.as_mut().expect("the degree is spanned by evaluation");
        candidates.fill(space, piece, self.standard.as_deref(), control)
    }
}
