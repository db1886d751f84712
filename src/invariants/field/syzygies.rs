//! The differential invariants of a moving frame, by generators and syzygies [Hub09].
//!
//! The invariants that are the free coordinates on the section generate, up to one order above that
//! of the section. The recurrence formulas are their syzygies, and they remove most generators.

use std::cell::RefCell;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::derivations::unsupported_frame;
use super::motion::{Motion, is_plainly_prime};
use super::recurrence::Recurrence;
use crate::arith::Ring;
use crate::arith::sorting::Ordered;
use crate::control::{Control, Error, Result};
use crate::differential::{DiffFraction, DiffPoly, DiffRing, Variable};
use crate::groebner::Ideal;
use crate::poly::{AnyPoly, Fraction};

pub struct InvariantAlgebra {
    pub recurrence: Recurrence,
    pub ring: DiffRing,
    /// For each unknown, the coordinate that it agrees with on the section.
    pub generators: Vec<Variable>,
    pub syzygies: Vec<DiffFraction>,
    /// The invariant of each free coordinate, as far as they have been needed.
    invariants: RefCell<FxHashMap<Variable, DiffFraction>>,
}

fn undefined() -> Error {
    Error::invalid("a denominator vanishes on the section")
}

impl InvariantAlgebra {
    pub fn new(motion: &Motion, section: &[AnyPoly], control: &Control) -> Result<Self> {
        let recurrence = Recurrence::new(motion, section, control)?;
        // The formulas see only the Lie algebra, and only one component of the section.
        let variety = Ideal::new(motion.polys(), section.to_vec());
        if !is_plainly_prime(&variety, control)? || !motion.is_connected(control)? {
            return Err(unsupported_frame());
        }
        let (generators, p) =
            (recurrence.free_coordinates(recurrence.order + 1), recurrence.jets.derivations);
        let ring = DiffRing::new(&recurrence.jets.field.constants, vec![generators.len()], p)?;
        let invariants = RefCell::new(
            generators
                .iter()
                .enumerate()
                .map(|(k, &z)| (z, ring.field.variable(ring.unknown(k))))
                .collect(),
        );
        let mut algebra =
            InvariantAlgebra { recurrence, ring, generators, syzygies: vec![], invariants };
        let commutator = |[i, j]: [usize; 2]| {
            algebra.recurrence.commutator(i, j)?.iter().map(|c| algebra.of_free(c)).collect()
        };
        algebra.ring = algebra.ring.with_commutators(
            (0..p).array_combinations().map(commutator).collect::<Result<_>>()?,
        )?;
        algebra.syzygies = algebra.recurrences()?;
        for place in (0..algebra.generators.len()).rev() {
            control.report(
                "Invariants",
                format!("differential invariants: {} generators", algebra.generators.len()),
            )?;
            algebra.remove(place)?;
        }
        let (field, poles) = (&algebra.ring.field, algebra.ring.poles());
        let all = algebra
            .syzygies
            .iter()
            .cloned()
            .chain(algebra.ring.jacobi_defects())
            .filter(|q| !field.is_zero(q));
        let cleared = |q: DiffFraction| {
            let f = field.polys.normalized(&q.numerator);
            let has_poles = q.denominator.leader().is_some()
                && !is_unit_beside(&algebra.ring, &q.denominator, &poles);
            if has_poles { field.fraction(&f, &q.denominator) } else { field.polynomial(f) }
        };
        let all = all.map(cleared).unique().collect_vec();
        algebra.syzygies = algebra.needed(all, control)?;
        Ok(algebra)
    }

    /// Drops the syzygies that reduce to zero by shorter ones. The later generators rank highest, as
    /// the initials are then powers of the denominators of the frame.
    fn needed(&self, syzygies: Vec<DiffFraction>, control: &Control) -> Result<Vec<DiffFraction>> {
        let order = (0..self.generators.len()).rev().collect_vec();
        let ring = self.ring.rearranged(&order, vec![order.len()])?;
        let size = |q: &DiffFraction| {
            let f = &q.numerator;
            (q.variables().iter().map(Variable::order).max(), f.terms(), f.poly().total_degree())
        };
        let (mut kept, mut divisors, poles) = (Vec::new(), Vec::new(), ring.poles());
        for q in syzygies.into_iter().ordered_by_key(size) {
            let f = ring.renumbered(&q, &order).numerator;
            if divisors.iter().any(|g| ring.field.polys.divide(&f, g).is_some()) {
                continue;
            }
            let (remainder, multiplier) = ring.ritt_remainder(&f, &divisors, control)?;
            if !remainder.is_zero() || !is_unit_beside(&ring, &multiplier, &poles) {
                divisors.extend(Some(f).filter(|f| f.leader().is_some()));
                kept.push(q);
            }
        }
        Ok(kept)
    }

    /// Below the highest order each formula is a syzygy. At that order two formulas are equated if
    /// they lead to one coordinate.
    fn recurrences(&self) -> Result<Vec<DiffFraction>> {
        let (field, top) = (&self.ring.field, self.recurrence.order + 1);
        let (mut syzygies, mut above) = (Vec::new(), FxHashMap::default());
        for (&z, i) in self.generators.iter().cartesian_product(0..self.ring.derivations) {
            let derivative = self.ring.derive(&self.invariant(z)?, i);
            if z.order() < top {
                syzygies.push(
                    field.sub(&derivative, &self.of_free(&self.recurrence.derivative(z, i)?)?),
                );
            } else {
                let next = field.add(&derivative, &self.of_free(&self.recurrence.excess(z, i)?)?);
                syzygies.extend(
                    above
                        .insert(z.stepped(i, 1), next.clone())
                        .map(|other| field.sub(&next, &other)),
                );
            }
        }
        Ok(syzygies)
    }

    /// What a syzygy makes of a generator, in terms of none of a higher order.
    fn solved_for(&self, syzygy: &DiffPoly, place: usize) -> Option<DiffFraction> {
        let (own, field) = (self.ring.unknown(place), &self.ring.field);
        let is_simpler = |v: &Variable| {
            !v.is_derivative()
                || *v == own
                || v.index() != place
                    && self.generators[v.index()].order() <= self.generators[place].order()
        };
        let has_derivative = syzygy.variables().iter().any(|v| v.order() > 0);
        if syzygy.degree_in(&own) != 1
            || !has_derivative
            || !syzygy.variables().iter().all(is_simpler)
        {
            return None;
        }
        let (parts, mut poles) = (syzygy.coefficients(&own), self.ring.poles());
        poles.extend(self.syzygies.iter().map(|q| q.denominator.clone()));
        is_unit_beside(&self.ring, &parts[1], &poles)
            .then(|| field.fraction(&field.polys.neg(&parts[0]), &parts[1]))
    }

    /// Removes a generator, if a syzygy gives it and the commutators stay admissible.
    fn remove(&mut self, place: usize) -> Result<()> {
        let count = self.generators.len() - 1;
        let values = self
            .syzygies
            .iter()
            .filter_map(|q| self.solved_for(&q.numerator, place))
            .filter(|_| count > 0);
        for value in values.ordered_by_key(|q| q.numerator.terms()) {
            let plain =
                DiffRing::new(&self.ring.field.constants, vec![count], self.ring.derivations)?;
            let renamed = |v: Variable| {
                if v.is_derivative() {
                    plain.derivative(v.index() - usize::from(v.index() > place), v.by())
                } else {
                    v
                }
            };
            let value = plain
                .field
                .substitute(&value, |v| Ok(plain.field.variable(renamed(v))))?
                .ok_or_else(undefined)?;
            let image = |ring: &DiffRing, q: &DiffFraction| {
                let at = |v: Variable| {
                    Ok(if v.is_derivative() && v.index() == place {
                        ring.derive_by(&value, v.by())
                    } else {
                        ring.field.variable(renamed(v))
                    })
                };
                ring.field.substitute(q, at)?.ok_or_else(undefined)
            };
            let commutators = |ring: &DiffRing| -> Result<Vec<Vec<DiffFraction>>> {
                self.ring
                    .commutators()
                    .iter()
                    .map(|row| row.iter().map(|c| image(ring, c)).collect())
                    .collect()
            };
            let rules = commutators(&plain)?;
            let Ok(ring) = plain.with_commutators(rules.clone()) else { continue };
            // Second derivatives that cancel only if the derivations commute would leave a term.
            if commutators(&ring)? != rules {
                continue;
            }
            self.syzygies = self.syzygies.iter().map(|q| image(&ring, q)).try_collect()?;
            for q in self.invariants.get_mut().values_mut() {
                *q = image(&ring, q)?;
            }
            self.generators.remove(place);
            self.ring = ring;
            break;
        }
        Ok(())
    }

    /// The invariant that agrees with a free coordinate on the section.
    fn invariant(&self, z: Variable) -> Result<DiffFraction> {
        if let Some(known) = self.invariants.borrow().get(&z) {
            return Ok(known.clone());
        }
        let Some(i) = z.by().iter().position(|&count| count > 0) else {
            return Ok(self.ring.field.variable(z));
        };
        let lower = z.stepped(i, -1);
        let invariant = self.ring.field.add(
            &self.ring.derive(&self.invariant(lower)?, i),
            &self.of_free(&self.recurrence.excess(lower, i)?)?,
        );
        self.invariants.borrow_mut().insert(z, invariant.clone());
        Ok(invariant)
    }

    fn of_free(&self, q: &DiffFraction) -> Result<DiffFraction> {
        self.ring.field.substitute(q, |z| self.invariant(z))?.ok_or_else(undefined)
    }

    /// An invariant of the finite jet space, by the replacement theorem.
    pub fn rewrite(&self, q: &Fraction) -> Result<DiffFraction> {
        let (recurrence, field) = (&self.recurrence, &self.recurrence.jets.field);
        let q = field
            .exact_quotient(&recurrence.on_jets(&q.numerator), &recurrence.on_jets(&q.denominator));
        if !recurrence.variations(&q).iter().all(|variation| field.is_zero(variation)) {
            return Err(Error::invalid("this function is not an invariant"));
        }
        self.of_free(&recurrence.restricted(&q)?)
    }
}

/// Whether a polynomial divides a product of powers of some others, up to a constant.
fn is_unit_beside(ring: &DiffRing, f: &DiffPoly, poles: &[DiffPoly]) -> bool {
    let (polys, mut f) = (&ring.field.polys, f.clone());
    while let Some(common) =
        poles.iter().map(|pole| polys.gcd(&f, pole)).find(|common| common.leader().is_some())
    {
        f = polys.exact_quotient(&f, &common);
    }
    f.leader().is_none()
}
