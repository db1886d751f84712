//! Schreyer's free resolution, in the manner of [EMSS16].
//!
//! The leading terms of all syzygies follow from those of a Groebner basis alone. Each syzygy is then
//! the record of a reduction to zero, in which a term that no leading term divides can be left out, as
//! it must cancel. The reductions of one degree share a triangular matrix.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use indexmap::IndexSet;
use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::monomial_ideal::minimize;
use crate::arith::Ring;
use crate::control::{Control, Result};
use crate::poly::{Monomial, Poly, PolyRing, monomial};

/// A monomial times the generator with this number, of the level before.
type Term = (Monomial, u32);

/// A generator of one module of the resolution, as its image in the one before.
pub struct Element<E> {
    /// The numbers of its terms in its level, with their coefficients. The first leads, with 1.
    pub terms: Vec<(u32, E)>,
    /// The product of the leading monomials of it and of its ancestors.
    total: Monomial,
    pub degree: i64,
}

/// Its elements are sorted by their leading components, so their numbers break ties in Schreyer's order.
pub struct Level<E> {
    pub elements: Vec<Element<E>>,
    pub terms: IndexSet<Term, FxBuildHasher>,
}

impl<E> Level<E> {
    fn lead(&self, element: usize) -> &Term {
        &self.terms[self.elements[element].terms[0].0 as usize]
    }
}

/// The reductions of one degree.
struct Reductions<E> {
    /// For each term that can be reduced: the multiple of an element that does it, and the other such
    /// terms of that multiple.
    reducers: Vec<(Term, Vec<(u32, E)>)>,
    /// Their numbers, from the largest term down.
    order: Vec<u32>,
    rows: Vec<Vec<(u32, E)>>,
}

struct Step<'a, R: Ring> {
    ring: &'a PolyRing<R>,
    below: &'a Level<R::Elem>,
    level: &'a Level<R::Elem>,
    /// For each component, the elements that lead in it.
    leading: Vec<Vec<u32>>,
}

impl<R: Ring> Step<'_, R> {
    /// The leading terms of the syzygies, by increasing component.
    fn frame(&self) -> Vec<Term> {
        let mut leads = Vec::new();
        for element in 0..self.level.elements.len() {
            crate::control::poll();
            let (own, component) = self.level.lead(element);
            let earlier =
                self.leading[*component as usize].iter().take_while(|&&k| (k as usize) < element);
            let mut quotients = minimize(
                earlier
                    .map(|&k| {
                        monomial::div(&monomial::lcm(&self.level.lead(k as usize).0, own), own)
                    })
                    .collect(),
            );
            quotients.sort_by(|a, b| by_degree(self.ring, a, b));
            leads.extend(quotients.into_iter().map(|m| (m, element as u32)));
        }
        leads
    }

    fn reductions(&self, leads: &[&Term], control: &Control) -> Result<Reductions<R::Elem>> {
        // Each term that is met has its place among the reducers, if it has one.
        let mut places = indexmap::IndexMap::<Term, Option<u32>, FxBuildHasher>::default();
        let (mut reducers, mut rows, mut keys) =
            (Vec::<(Term, Vec<_>)>::new(), Vec::new(), Vec::new());
        for next in 0.. {
            control.check()?;
            let (factor, element) = match next < leads.len() {
                true => leads[next].clone(),
                false if let Some(reducer) = reducers.get(next - leads.len()) => reducer.0.clone(),
                false => break,
            };
            let mut row = Vec::new();
            for (number, c) in
                &self.level.elements[element as usize].terms[usize::from(next >= leads.len())..]
            {
                let (m, component) = &self.level.terms[*number as usize];
                let place = places
                    .entry((monomial::mul(m, &factor), *component))
                    .or_insert_with_key(|(m, component)| {
                        let divisor =
                            |&&k: &&u32| monomial::divides(&self.level.lead(k as usize).0, m);
                        let k = *self.leading[*component as usize].iter().find(divisor)?;
                        reducers
                            .push(((monomial::div(m, &self.level.lead(k as usize).0), k), vec![]));
                        keys.push((
                            self.ring.order().key(&monomial::mul(
                                m,
                                &self.below.elements[*component as usize].total,
                            )),
                            *component,
                        ));
                        Some(reducers.len() as u32 - 1)
                    });
                row.extend(place.map(|place| (place, c.clone())));
            }
            match next.checked_sub(leads.len()) {
                Some(place) => reducers[place].1 = row,
                None => rows.push(row),
            }
        }
        let order = (0..keys.len() as u32)
            .sorted_unstable_by(|&a, &b| keys[b as usize].cmp(&keys[a as usize]))
            .collect();
        Ok(Reductions { reducers, order, rows })
    }

    fn syzygies(&self, number: usize, control: &Control) -> Result<Level<R::Elem>> {
        let (field, leads) = (self.ring.base(), self.frame());
        let mut next = Level { elements: vec![], terms: leads.iter().cloned().collect() };
        let mut degrees = BTreeMap::<i64, Vec<usize>>::new();
        for (k, (m, parent)) in leads.iter().enumerate() {
            let parent = &self.level.elements[*parent as usize];
            let degree = parent.degree + self.ring.monomial_degree(m);
            next.elements.push(Element {
                terms: vec![(k as u32, field.one())],
                total: monomial::mul(m, &parent.total),
                degree,
            });
            degrees.entry(degree).or_default().push(k);
        }
        for (degree, places) in degrees {
            control.report(
                "Groebner",
                format!(
                    "resolution: {} syzygies of degree {degree} in step {number}",
                    places.len()
                ),
            )?;
            let Reductions { reducers, order, rows } =
                self.reductions(&places.iter().map(|&k| &leads[k]).collect_vec(), control)?;
            let numbers = reducers
                .iter()
                .map(|reducer| next.terms.insert_full(reducer.0.clone()).0 as u32)
                .collect_vec();
            let reduce = |sums: &mut Vec<R::Elem>, row: &Vec<(u32, R::Elem)>| {
                control.check()?;
                row.iter().for_each(|(place, c)| sums[*place as usize] = c.clone());
                let mut tail = Vec::new();
                for place in order.iter().map(|&place| place as usize) {
                    if !field.is_zero(&sums[place]) {
                        let factor = field.neg(&std::mem::replace(&mut sums[place], field.zero()));
                        reducers[place].1.iter().for_each(|(other, c)| {
                            field.add_mul(&mut sums[*other as usize], &factor, c)
                        });
                        tail.push((numbers[place], factor));
                    }
                }
                Ok(tail)
            };
            let tails = rows
                .par_iter()
                .with_min_len(8)
                .map_init(|| vec![field.zero(); reducers.len()], reduce);
            for (k, tail) in places.into_iter().zip(tails.collect::<Result<Vec<_>>>()?) {
                next.elements[k].terms.extend(tail);
            }
        }
        Ok(next)
    }
}

/// The order of the elements that lead in one component, which keeps the resolution near to minimal.
fn by_degree<R: Ring>(ring: &PolyRing<R>, a: &[i32], b: &[i32]) -> Ordering {
    ring.monomial_degree(a).cmp(&ring.monomial_degree(b)).then(ring.order().cmp(b, a))
}

/// The levels for the quotient of a free module by a homogeneous Groebner basis. Of terms with one
/// monomial, that of the last component is the largest.
pub fn resolve<R: Ring>(
    ring: &PolyRing<R>,
    degrees: &[i64],
    basis: &[Vec<Poly<R::Elem>>],
    control: &Control,
) -> Result<Vec<Level<R::Elem>>> {
    let unit =
        |&degree: &i64| Element { terms: vec![], total: monomial::one(ring.variables()), degree };
    let free = Level { elements: degrees.iter().map(unit).collect(), terms: IndexSet::default() };
    let mut first = Level { elements: vec![], terms: IndexSet::default() };
    let largest_first =
        |a: &(Term, _), b: &(Term, _)| ring.order().cmp(&b.0.0, &a.0.0).then(b.0.1.cmp(&a.0.1));
    let terms = |vector: &Vec<Poly<R::Elem>>| {
        let all = vector.iter().zip(0..).flat_map(|(f, component)| {
            f.terms().map(move |(m, c)| ((m.into(), component), c.clone()))
        });
        all.sorted_by(largest_first).collect_vec()
    };
    for terms in basis
        .iter()
        .map(terms)
        .sorted_by(|f, g| f[0].0.1.cmp(&g[0].0.1).then(by_degree(ring, &f[0].0.0, &g[0].0.0)))
    {
        let (total, component) = terms[0].0.clone();
        let degree = degrees[component as usize] + ring.monomial_degree(&total);
        let terms = terms
            .into_iter()
            .map(|(term, c)| (first.terms.insert_full(term).0 as u32, c))
            .collect();
        first.elements.push(Element { terms, total, degree });
    }
    let mut levels = vec![free, first];
    while let [.., below, level] = &levels[..]
        && !level.elements.is_empty()
    {
        let mut leading = vec![Vec::new(); below.elements.len()];
        (0..level.elements.len()).for_each(|k| leading[level.lead(k).1 as usize].push(k as u32));
        let next = Step { ring, below, level, leading }.syzygies(levels.len(), control)?;
        levels.push(next);
    }
    levels.pop();
    Ok(levels)
}
