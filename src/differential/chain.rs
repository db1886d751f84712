//! Triangular sets of differential polynomials, and Ritt's reduction by them.

use std::cell::RefCell;
use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{DiffFraction, DiffPoly, DiffPolys, DiffRing, Kind, Variable};
use crate::arith::Ring;
use crate::control::{Control, Error, Result};

/// Polynomials with distinct leaders, by increasing rank.
#[derive(Clone)]
pub struct Chain {
    pub ring: DiffRing,
    pub(super) elements: Vec<DiffPoly>,
    /// For a leader and one of its derivatives, a consequence that is linear in the latter.
    prolongations: Rc<RefCell<FxHashMap<(Variable, Variable), DiffPoly>>>,
}

pub(super) fn leader(f: &DiffPoly) -> Variable {
    f.leader().expect("an element of a chain has a leader")
}

/// Whether `f` has no proper derivative of the leader of `g`, and a lower degree in that leader.
pub(super) fn is_reduced(f: &DiffPoly, g: &DiffPoly) -> bool {
    let v = leader(g);
    !f.variables().iter().any(|w| *w != v && w.derives_from(&v)) && f.degree_in(&v) < g.degree()
}

impl Chain {
    pub(super) fn empty(ring: &DiffRing) -> Self {
        Chain { ring: ring.clone(), elements: Vec::new(), prolongations: Rc::default() }
    }

    pub fn equations(&self) -> &[DiffPoly] {
        &self.elements
    }

    pub(super) fn polys(&self) -> &DiffPolys {
        &self.ring.field.polys
    }

    /// The initials and the separants.
    pub fn inequations(&self) -> Vec<DiffPoly> {
        let all = self.elements.iter().flat_map(|f| [f.initial(), self.polys().separant(f)]);
        all.filter(|f| f.leader().is_some()).unique().collect()
    }

    /// Adds a reduced polynomial, and returns the elements that are not reduced by it.
    pub(super) fn insert(&mut self, f: DiffPoly) -> Vec<DiffPoly> {
        let evicted = self.elements.extract_if(.., |old| !is_reduced(old, &f)).collect_vec();
        let known = self.prolongations.borrow().clone().into_iter();
        let kept = known.filter(|(_, g)| evicted.is_empty() && is_reduced(g, &f));
        self.prolongations = Rc::new(RefCell::new(kept.collect()));
        self.elements.insert(self.elements.partition_point(|old| old.leader() < f.leader()), f);
        evicted
    }

    /// The element whose leader `v` is a derivative of.
    pub(super) fn source(&self, v: &Variable) -> Option<&DiffPoly> {
        self.elements.iter().rev().find(|f| v.derives_from(&leader(f)))
    }

    /// The derivative of an element that has the leader `v`, reduced below that. It loses the
    /// leader only if the separant vanishes wherever the chain does.
    pub(super) fn prolongation(
        &self,
        f: &DiffPoly,
        v: Variable,
        control: &Control,
    ) -> Result<DiffPoly> {
        let start = leader(f);
        let Some(i) = (0..self.ring.derivations).find(|&i| v.by()[i] > start.by()[i]) else {
            return Ok(f.clone());
        };
        if let Some(known) = self.prolongations.borrow().get(&(start, v)) {
            return Ok(known.clone());
        }
        let lower = self.prolongation(f, v.stepped(i, -1), control)?;
        control.spend(lower.terms() * lower.variables().len())?;
        let reduced =
            self.reduce_below(&self.ring.derive_polynomial(&lower, i).numerator, Some(v), control)?;
        let result = if reduced.leader() == Some(v) {
            self.polys().primitive(&reduced)
        } else {
            self.polys().one()
        };
        self.prolongations.borrow_mut().insert((start, v), result.clone());
        Ok(result)
    }

    fn reduce_below(
        &self,
        f: &DiffPoly,
        mut bound: Option<Variable>,
        control: &Control,
    ) -> Result<DiffPoly> {
        let mut f = f.clone();
        loop {
            let mut below = f.variables().iter().filter(|v| bound.is_none_or(|bound| **v < bound));
            let Some((v, source)) = below.find_map(|v| Some((*v, self.source(v)?))) else {
                return Ok(f);
            };
            let divisor = self.prolongation(source, v, control)?;
            if divisor.leader() != Some(v) {
                return Ok(self.polys().one());
            }
            if f.degree_in(&v) >= divisor.degree() {
                f = self.polys().normalized(&self.polys().pseudo_remainder(
                    &f,
                    &divisor,
                    v,
                    &mut Vec::new(),
                    control,
                )?);
            }
            bound = Some(v);
        }
    }

    /// A reduced polynomial that vanishes where `f` does, among the solutions of the chain at which
    /// no initial or separant vanishes.
    pub fn reduce(&self, f: &DiffPoly, control: &Control) -> Result<DiffPoly> {
        self.reduce_below(f, None, control)
    }

    /// The same with one more element above all others, which is reduced.
    pub(super) fn with(&self, f: DiffPoly) -> Chain {
        Chain { elements: [&self.elements[..], &[f]].concat(), ..Chain::empty(&self.ring) }
    }

    /// The one equal fraction, modulo the prime ideal of the chain, whose numerator is reduced and
    /// whose denominator has no leader [BL10]. It is the root of a linear polynomial in a helper,
    /// whose initial is freed from one leader after another by Euclid's algorithm.
    pub fn normal_form(&self, q: &DiffFraction, control: &Control) -> Result<DiffFraction> {
        let (polys, helper) = (self.polys(), Variable::plain(Kind::Auxiliary, 0));
        let mut row = self.reduce(
            &polys.of_coefficients(helper, &[polys.neg(&q.numerator), q.denominator.clone()]),
            control,
        )?;
        if row.leader() != Some(helper) {
            return Err(Error::invalid("the denominator lies in the ideal of the chain"));
        }
        for f in self.elements.iter().rev() {
            let v = leader(f);
            let mut other = polys.mul(f, &polys.variable(helper));
            while row.initial().degree_in(&v) > 0 {
                let [own, theirs] = [&row, &other].map(|g| g.initial().coefficients(&v));
                if own.len() > theirs.len() || other.leader() != Some(helper) {
                    unreachable!(
                        "the chain is irreducible, so Euclid's algorithm ends in a constant"
                    );
                }
                let shift = polys.pow(&polys.variable(v), (theirs.len() - own.len()) as u64);
                let multiple =
                    polys.product([theirs[theirs.len() - 1].clone(), shift, row.clone()]);
                let difference = polys.sub(&polys.mul(&own[own.len() - 1], &other), &multiple);
                other = polys.primitive(&self.reduce_below(&difference, Some(v), control)?);
                if other.initial().degree_in(&v) < own.len() - 1 {
                    std::mem::swap(&mut row, &mut other);
                }
            }
            row = polys.primitive(&self.reduce(&row, control)?);
        }
        let parts = row.coefficients(&helper);
        Ok(self.ring.field.fraction(&polys.neg(&parts[0]), &parts[1]))
    }
}

impl DiffRing {
    /// Ritt's remainder r of `f` by any polynomials with leaders, and a divisor h of a product of
    /// their initials and separants for which h f - r lies in their differential ideal.
    pub fn ritt_remainder(
        &self,
        f: &DiffPoly,
        divisors: &[DiffPoly],
        control: &Control,
    ) -> Result<(DiffPoly, DiffPoly)> {
        let (polys, mut f, mut multipliers) = (&self.field.polys, f.clone(), Vec::new());
        loop {
            let reduces = |v: &Variable, g: &DiffPoly| {
                v.derives_from(&leader(g)) && (*v != leader(g) || f.degree_in(v) >= g.degree())
            };
            let found = f
                .variables()
                .iter()
                .find_map(|v| Some((*v, divisors.iter().find(|g| reduces(v, g))?)));
            let Some((v, g)) = found else { return Ok((f, polys.product(multipliers))) };
            let by = std::array::from_fn(|i| v.by()[i] - leader(g).by()[i]);
            let divisor = self.derive_by(&self.field.polynomial(g.clone()), by).numerator;
            f = polys.pseudo_remainder(&f, &divisor, v, &mut multipliers, control)?;
        }
    }
}
