//! Finite groups of automorphisms of a function field. The whole space is the section.

use std::sync::OnceLock;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::basis::reduce_fraction;
use super::fibre::Fibres;
use super::motion::{compose, variables_of};
use super::subfield::{complexity, irredundant};
use crate::arith::sorting::Ordered;
use crate::arith::{Dense, Ring};
use crate::control::{Control, Error, Result, cached};
use crate::groebner::Ideal;
use crate::invariants::equations::{Sampler, may_sample};
use crate::invariants::finite::FiniteInvariants;
use crate::poly::{AnyPoly, Elem, Fraction, Fractions, monomial};

/// The images of the variables.
pub type Automorphism = Vec<Fraction>;

pub struct Automorphisms {
    pub space: Ideal,
    /// Any list that generates the group, such as all its elements.
    pub generators: Vec<Automorphism>,
    /// For a linear action, which has faster ways to invariants than orbit sums.
    linear: Option<FiniteInvariants>,
    elements: OnceLock<Vec<Automorphism>>,
}

impl Automorphisms {
    pub fn new(space: Ideal, generators: Vec<Automorphism>) -> Self {
        Automorphisms { space, generators, linear: None, elements: OnceLock::new() }
    }

    pub fn linear(invariants: FiniteInvariants) -> Self {
        let polys = invariants.action().polys();
        let field = Fractions::new(polys);
        let images = |g: &crate::invariants::Substitution<Elem>| {
            polys.generators().iter().map(|x| field.polynomial(&g.apply(polys, x))).collect()
        };
        let generators = invariants.action().generators().iter().map(images).collect();
        let group = Automorphisms::new(Ideal::new(polys, vec![]), generators);
        Automorphisms { linear: Some(invariants), ..group }
    }

    fn field(&self) -> Fractions {
        Fractions::new(self.space.ring())
    }

    pub fn image(&self, q: &Fraction, g: &[Fraction], control: &Control) -> Result<Fraction> {
        control.check()?;
        let image = compose(&self.field(), q, g)
            .ok_or_else(|| Error::invalid("the images define no automorphism"))?;
        reduce_fraction(&self.space, &image, control)
    }

    pub fn fixes(&self, q: &Fraction, control: &Control) -> Result<bool> {
        let gap = |g: &Automorphism| Ok(self.field().sub(&self.image(q, g, control)?, q).numerator);
        self.space
            .contains_all(&self.generators.iter().map(gap).collect::<Result<Vec<_>>>()?, control)
    }

    /// For each element but the first, an earlier one and the generator that is applied after it.
    /// The group acts freely on the orbit of a random point. `None` if there is none to go by.
    fn words(&self, control: &Control) -> Result<Option<Vec<(usize, usize)>>> {
        if !may_sample(self.space.ring().base(), control) {
            return Ok(None);
        }
        let Some((sampler, start)) = Sampler::on(&self.space, 30, "finite orbit", control)? else {
            return Ok(None);
        };
        let (mut orbit, mut words) = (indexmap::IndexSet::<_>::from([start]), Vec::new());
        let mut next = 0;
        while let Some(point) = orbit.get_index(next).cloned() {
            control.check()?;
            control
                .reserve((orbit.len() * point.len()) as f64 * 64.0, "the elements of the group")?;
            for (k, g) in self.generators.iter().enumerate() {
                let image =
                    g.iter().map(|q| sampler.fraction_at(q, &point)).collect::<Option<Vec<_>>>();
                let Some(image) = image else { return Ok(None) };
                if orbit.insert(image) {
                    words.push((next, k));
                }
            }
            next += 1;
        }
        Ok(Some(words))
    }

    /// The elements, by composing the maps themselves.
    fn closure(&self, control: &Control) -> Result<Vec<Automorphism>> {
        let (field, mut next) = (self.field(), 0);
        let mut all = indexmap::IndexSet::<_>::from([variables_of(&field)]);
        while let Some(element) = all.get_index(next).cloned() {
            'products: for g in &self.generators {
                let product: Vec<_> =
                    g.iter().map(|q| self.image(q, &element, control)).try_collect()?;
                // On a variety, equal fractions need not look alike.
                for known in all.iter().filter(|_| !self.space.generators().is_empty()) {
                    let gaps = known.iter().zip(&product).map(|(a, b)| field.sub(a, b).numerator);
                    if self.space.contains_all(&gaps.collect_vec(), control)? {
                        continue 'products;
                    }
                }
                all.insert(product);
            }
            next += 1;
        }
        Ok(all.into_iter().collect())
    }

    pub fn order(&self, control: &Control) -> Result<usize> {
        match self.words(control)? {
            Some(words) => Ok(words.len() + 1),
            None => Ok(self.elements(control)?.len()),
        }
    }

    pub fn elements(&self, control: &Control) -> Result<&Vec<Automorphism>> {
        cached(&self.elements, || {
            let Some(words) = self.words(control)? else { return self.closure(control) };
            let mut all = vec![variables_of(&self.field())];
            for (before, k) in words {
                all.push(
                    self.generators[k]
                        .iter()
                        .map(|q| self.image(q, &all[before], control))
                        .try_collect()?,
                );
            }
            Ok(all)
        })
    }

    fn orbit(&self, q: &Fraction, control: &Control) -> Result<Vec<Fraction>> {
        self.elements(control)?.iter().map(|g| self.image(q, g, control)).collect()
    }

    /// The elementary symmetric functions of the images under all elements.
    pub fn symmetrizations(&self, q: &Fraction, control: &Control) -> Result<Vec<Fraction>> {
        let field = self.field();
        let orbit = self.orbit(q, control)?;
        let mut product =
            Dense(field.clone()).product(orbit.iter().map(|q| vec![q.clone(), field.one()]));
        product.pop();
        product.iter().rev().map(|q| reduce_fraction(&self.space, q, control)).collect()
    }

    /// Traces of monomials generate the invariant field in every characteristic, since the trace
    /// form of a Galois extension is not degenerate.
    fn candidates(&self, degree: u64, control: &Control) -> Result<Vec<Fraction>> {
        let (field, polys) = (self.field(), self.space.ring());
        if let Some(linear) = &self.linear {
            return Ok(linear
                .of_degree(degree, None, control)?
                .iter()
                .map(|f| field.polynomial(f))
                .collect());
        }
        let (mut seen, mut sums) = (FxHashSet::default(), Vec::new());
        for m in monomial::of_degree(&vec![1; polys.variables()], degree, control)? {
            let m = field.polynomial(&polys.monomial(&m));
            if !seen.contains(&m) {
                let mut orbit = self.orbit(&m, control)?;
                // On a variety, equal fractions need not look alike.
                if self.space.generators().iter().all(AnyPoly::is_zero) {
                    orbit = orbit.into_iter().unique().collect();
                }
                seen.extend(orbit.iter().cloned());
                sums.push(reduce_fraction(&self.space, &field.sum(orbit), control)?);
            }
        }
        Ok(sums)
    }

    /// Invariants by increasing degree, until the function field has the group's order as its
    /// degree over theirs.
    pub fn field_generators(&self, control: &Control) -> Result<Vec<Fraction>> {
        let (order, fibres) = (self.order(control)?, Fibres::new(&self.space, [], control)?);
        let (mut chosen, mut fibre) = (Vec::new(), fibres.of(&[])?);
        for degree in 1.. {
            if fibre.has_degree(order, control)? {
                break;
            }
            control.report("Invariants", format!("field generators of degree {degree}"))?;
            for q in self.candidates(degree, control)?.into_iter().ordered_by_key(complexity) {
                if !fibre.is_constant(&q)? {
                    chosen.push(Fraction {
                        numerator: self.space.ring().normalize(&q.numerator),
                        ..q
                    });
                    fibre = fibres.of(&chosen)?;
                }
            }
        }
        Ok(irredundant(&self.space, &chosen, control)?
            .into_iter()
            .map(|k| chosen[k].clone())
            .collect())
    }
}
