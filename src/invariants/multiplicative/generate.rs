//! Generators over Z for any finite group, without Groebner bases.
//!
//! Let a point have a coefficient above 1 on a ray v of its cone in the [`Fan`]. Then the product of
//! the orbit sums of v and of the point less v is the point's orbit sum, plus others of smaller key.
//! So the orbits with all coefficients at most 1 generate. Level by level, those of them that are
//! not integer combinations of products, up to lower levels, become the generators.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::fan::{Fan, Key};
use super::orbits::{Id, Orbits, Sum, add_to};
use crate::arith::sorting;
use crate::arith::{Integer, Integers, Rational, Ring};
use crate::control::{Control, Error, Result};
use crate::group::MatrixGroup;
use crate::linalg::{HermiteBasis, Matrix};
use crate::poly::{Poly, PolyRing, monomial};

/// A combination of products of two orbit sums of lower level, or of a generator and 1. It gives
/// an orbit sum, plus others that come before it.
type Rule = Rc<Vec<(Integer, [Id; 2])>>;

pub struct FanGenerators {
    fan: Fan,
    /// By increasing level.
    generators: Vec<Id>,
    keys: FxHashMap<Id, Rc<Key>>,
    rules: FxHashMap<Id, Rule>,
    expressions: FxHashMap<Id, Rc<Poly<Integer>>>,
}

/// Fills `known` at `start`, and first wherever its value depends on; without recursion, as the
/// chains are long. `step` gives the value, or else what it still needs.
fn resolve<T>(
    known: &mut FxHashMap<Id, T>,
    start: Id,
    mut step: impl FnMut(Id, &FxHashMap<Id, T>) -> Result<std::result::Result<T, Vec<Id>>>,
) -> Result<()> {
    let mut stack = vec![start];
    while let Some(&id) = stack.last() {
        if known.contains_key(&id) {
            stack.pop();
            continue;
        }
        match step(id, known)? {
            Ok(value) => drop(known.insert(id, value)),
            Err(needed) => stack.extend(needed),
        }
    }
    Ok(())
}

impl FanGenerators {
    pub fn new(group: &MatrixGroup, orbits: &mut Orbits, control: &Control) -> Result<Self> {
        let fan = Fan::new(group, orbits, control)?;
        let mut levels = BTreeMap::<i64, Vec<Id>>::new();
        for id in fan.box_orbits(orbits, control)? {
            levels.entry(fan.level(orbits.representative(id))).or_default().push(id);
        }
        let (keys, rules, expressions) = Default::default();
        let mut found = FanGenerators { fan, generators: vec![], keys, rules, expressions };
        for (number, ids) in levels.values().enumerate() {
            let (count, all) = (found.generators.len(), levels.len());
            control.report(
                "Invariants",
                format!("level {} of {all}, with {count} generators so far", number + 1),
            )?;
            let mut missing = Vec::new();
            for &id in ids {
                control.check()?;
                missing.extend(found.rule(id, orbits)?.is_none().then_some(id));
            }
            // Short orbits make the simplest generators.
            sorting::sort_by_key(&mut missing, |&id| {
                (orbits.points(id).len(), std::cmp::Reverse(orbits.representative(id).clone()))
            });
            found.settle(&missing, orbits, control)?;
        }
        Ok(found)
    }

    pub fn generators(&self) -> &[Id] {
        &self.generators
    }

    fn key(&mut self, id: Id, orbits: &Orbits) -> (Rc<Key>, Id) {
        (
            self.keys
                .entry(id)
                .or_insert_with(|| Rc::new(self.fan.key(orbits.representative(id))))
                .clone(),
            id,
        )
    }

    /// The part of a product whose level is the sum of the levels.
    fn top(&self, [a, b]: [Id; 2], orbits: &mut Orbits) -> Result<Sum> {
        let level =
            self.fan.level(orbits.representative(a)) + self.fan.level(orbits.representative(b));
        orbits.product_where(a, b, |point| self.fan.level(point) == level)
    }

    /// The products of a generator and an orbit sum whose tops hold this orbit.
    fn products_at(&self, id: Id, generator: Id, orbits: &mut Orbits) -> Result<Vec<[Id; 2]>> {
        let (point, steps) = (orbits.representative(id).clone(), orbits.points(generator));
        let level = self.fan.level(&point) - self.fan.level(&steps[0]);
        let rests = steps
            .iter()
            .map(|step| monomial::div(&point, step))
            .filter(|rest| level > 0 && self.fan.level(rest) == level);
        rests.map(|rest| Ok([generator, orbits.id(&rest)?])).collect()
    }

    /// A single product that leads with the orbit, if there is one and no rule is known.
    fn rule(&mut self, id: Id, orbits: &mut Orbits) -> Result<Option<Rule>> {
        if let Some(rule) = self.rules.get(&id) {
            return Ok(Some(rule.clone()));
        }
        let key = self.key(id, orbits);
        let leads =
            |this: &mut Self, product: [Id; 2], orbits: &mut Orbits| -> Result<Option<Rule>> {
                let top = this.top(product, orbits)?;
                let leads = top.get(&id).is_some_and(Integer::is_one)
                    && top.keys().all(|&other| this.key(other, orbits) <= key);
                Ok(leads.then(|| {
                    this.rules.entry(id).or_insert(Rc::new(vec![(Integer::ONE, product)])).clone()
                }))
            };
        for k in 0..self.generators.len() {
            for product in self.products_at(id, self.generators[k], orbits)?.into_iter().unique() {
                if let Some(rule) = leads(self, product, orbits)? {
                    return Ok(Some(rule));
                }
            }
        }
        let point = orbits.representative(id).clone();
        let Some((_, ray, _)) =
            self.fan.locate(&point).into_iter().find(|(.., c)| *c > Rational::ONE)
        else {
            return Ok(None);
        };
        let product = [orbits.id(&ray)?, orbits.id(&monomial::div(&point, &ray))?];
        leads(self, product, orbits)?
            .map(Some)
            .ok_or_else(|| Error::internal("a ray of the fan does not lower the key"))
    }

    /// The top of the rule of an orbit that has one.
    fn rule_top(&mut self, id: Id, orbits: &mut Orbits) -> Result<([Id; 2], Sum)> {
        let product =
            self.rule(id, orbits)?.ok_or_else(|| Error::internal("an orbit has no rule"))?[0].1;
        Ok((product, self.top(product, orbits)?))
    }

    /// Finds rules for the orbits of one level that no single product leads with, and makes
    /// generators of as few as it must. Modulo the other rules, the level is free on these orbits.
    fn settle(&mut self, missing: &[Id], orbits: &mut Orbits, control: &Control) -> Result<()> {
        let count = missing.len();
        let unit = |k: usize| (0..count).map(|j| Integer::from(u32::from(j == k))).collect_vec();
        let mut images: FxHashMap<Id, Vec<Integer>> =
            missing.iter().enumerate().map(|(k, &id)| (id, unit(k))).collect();
        let combine = |sum: &Sum, images: &FxHashMap<Id, Vec<Integer>>| {
            let mut total = vec![Integer::ZERO; count];
            sum.iter().for_each(|(id, c)| {
                total.iter_mut().zip(&images[id]).for_each(|(a, b)| Integers.add_mul(a, c, b))
            });
            total
        };
        let (mut lattice, mut rows, mut spanned) = (HermiteBasis::default(), Vec::new(), 0);
        let holds =
            |lattice: &HermiteBasis, k: usize| lattice.reduce(unit(k)).iter().all(Integer::is_zero);
        let (mut queue, mut seen, mut tried) = (
            VecDeque::from_iter(missing.iter().copied()),
            FxHashSet::from_iter(missing.iter().copied()),
            FxHashSet::default(),
        );
        while let Some(id) = queue.pop_front().filter(|_| spanned < count) {
            control.check()?;
            let products: Vec<_> = self
                .generators
                .iter()
                .map(|&g| self.products_at(id, g, orbits))
                .flatten_ok()
                .try_collect()?;
            for product in products.into_iter().filter(|product| tried.insert(*product)) {
                let top = self.top(product, orbits)?;
                for &other in top.keys() {
                    queue.extend(seen.insert(other).then_some(other));
                    resolve(&mut images, other, |id, images| {
                        let mut rest = self.rule_top(id, orbits)?.1;
                        rest.remove(&id);
                        let needed = rest
                            .keys()
                            .copied()
                            .filter(|id| !images.contains_key(id))
                            .collect_vec();
                        Ok(if needed.is_empty() {
                            Ok(combine(&rest, images).iter().map(|a| -a).collect())
                        } else {
                            Err(needed)
                        })
                    })?;
                }
                let image = combine(&top, &images);
                if lattice.insert(image.clone()) {
                    rows.push((product, image));
                    spanned += (spanned..count).take_while(|&k| holds(&lattice, k)).count();
                }
            }
        }
        for (k, &id) in missing.iter().enumerate() {
            if lattice.insert(unit(k)) {
                self.generators.push(id);
                rows.push(([id, 0], unit(k)));
            }
        }
        let system = Matrix::from_rows(count, rows.iter().map(|row| row.1.clone()));
        let solutions =
            system.integer_solution(&Matrix::identity(&Integers, count)).expect("the rows span");
        let mut rules = Vec::new();
        for (&id, solution) in missing.iter().zip(solutions.iter_rows()) {
            let used = solution
                .iter()
                .cloned()
                .zip(rows.iter().map(|row| row.0))
                .filter(|(c, _)| !c.is_zero());
            let rule = if self.generators.contains(&id) {
                vec![(Integer::ONE, [id, 0])]
            } else {
                used.collect()
            };
            rules.push((id, Rc::new(self.cleared(rule, missing, orbits)?)));
        }
        self.rules.extend(rules);
        Ok(())
    }

    /// A combination of products, less the rules that leave only `missing` orbits in its top.
    fn cleared(
        &mut self,
        mut rule: Vec<(Integer, [Id; 2])>,
        missing: &[Id],
        orbits: &mut Orbits,
    ) -> Result<Vec<(Integer, [Id; 2])>> {
        let (mut top, mut pending, mut done) = (Sum::new(), BTreeSet::new(), 0);
        loop {
            for (c, product) in &rule[done..] {
                for (id, d) in self.top(*product, orbits)? {
                    add_to(&mut top, id, &(c * &d));
                    pending.extend((!missing.contains(&id)).then(|| self.key(id, orbits)));
                }
            }
            done = rule.len();
            let Some((_, id)) =
                std::iter::from_fn(|| pending.pop_last()).find(|(_, id)| top.contains_key(id))
            else {
                return Ok(rule);
            };
            rule.push((-&top[&id], self.rule_top(id, orbits)?.0));
        }
    }

    /// An orbit sum as a polynomial, where generator k stands for `values[k]`. These must be the same
    /// in every call.
    pub fn express(
        &mut self,
        id: Id,
        ring: &PolyRing<Integers>,
        values: &[Poly<Integer>],
        orbits: &mut Orbits,
        control: &Control,
    ) -> Result<Rc<Poly<Integer>>> {
        let mut known = std::mem::take(&mut self.expressions);
        known.entry(0).or_insert_with(|| Rc::new(ring.one()));
        for (&id, value) in self.generators.iter().zip(values) {
            known.entry(id).or_insert_with(|| Rc::new(value.clone()));
        }
        let mut terms: usize = known.values().map(|f| f.len()).sum();
        resolve(&mut known, id, |id, known| {
            control.check()?;
            let rule =
                self.rule(id, orbits)?.ok_or_else(|| Error::internal("an orbit has no rule"))?;
            let mut rest = Sum::from([(id, Integer::ONE)]);
            for (c, [a, b]) in rule.iter() {
                orbits
                    .product_where(*a, *b, |_| true)?
                    .iter()
                    .for_each(|(&id, d)| add_to(&mut rest, id, &-(c * d)));
            }
            let used = rule.iter().flat_map(|(_, product)| product).chain(rest.keys());
            let needed = used.copied().filter(|id| !known.contains_key(id)).collect_vec();
            if needed.contains(&id) {
                return Err(Error::internal("a rule does not give its orbit"));
            } else if !needed.is_empty() {
                return Ok(Err(needed));
            }
            let products =
                rule.iter().map(|(c, [a, b])| ring.scale(&ring.mul(&known[a], &known[b]), c));
            let f = ring.sum(products.chain(rest.iter().map(|(id, c)| ring.scale(&known[id], c))));
            terms += f.len();
            control.reserve(
                (terms * (32 + 4 * ring.variables())) as f64,
                "rewriting this invariant",
            )?;
            Ok(Ok(Rc::new(f)))
        })?;
        self.expressions = known;
        Ok(self.expressions[&id].clone())
    }
}
