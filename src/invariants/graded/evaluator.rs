//! The generators of an algebra in a form in which products can be compared: as values at points
//! modulo a prime, as normal forms modulo an ideal, or written out.

use std::sync::Arc;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::space::{Residues, reduced};
use super::{Multidegree, Product, Samples, Space, Values};
use crate::arith::{PrimeField, Ring};
use crate::control::{Control, Result, Rng};
use crate::groebner::Ideal;
use crate::poly::{AnyPoly, AnyPolyRing, Poly, Reduction, Specialization};

/// A homogeneous element of an algebra.
#[derive(Clone)]
pub enum Element {
    Polynomial(AnyPoly),
    /// One that is never written out, so that only an evaluator with points takes it.
    Function {
        multidegree: Multidegree,
        /// Its values at the first points of the evaluator, as far as they are known.
        known: Values,
        values: Arc<dyn Fn(&Samples) -> Values + Send + Sync>,
    },
}

impl From<AnyPoly> for Element {
    fn from(f: AnyPoly) -> Self {
        Element::Polynomial(f)
    }
}

pub struct Evaluator {
    polys: AnyPolyRing,
    generators: Vec<Element>,
    points: Option<Points>,
    residues: Option<Residues>,
    /// Without points, the products that have been multiplied out.
    expanded: FxHashMap<Product, AnyPoly>,
}

struct Points {
    reduction: Reduction,
    samples: Samples,
    /// For each generator that has been used, its image if it is a polynomial, and its values.
    generators: FxHashMap<u32, (Option<Poly<u32>>, Values)>,
}

impl Evaluator {
    /// One that writes products out, which is exact over every field.
    pub fn exact(polys: &AnyPolyRing) -> Self {
        let (generators, points, residues, expanded) = Default::default();
        Evaluator { polys: polys.clone(), generators, points, residues, expanded }
    }

    /// At random points if there is a reduction, under which all generators must have images.
    pub fn new(polys: &AnyPolyRing, reduction: Option<Reduction>, rng: Rng) -> Self {
        let mut evaluator = Evaluator::exact(polys);
        evaluator.take_points(reduction, rng);
        evaluator
    }

    /// At the given points.
    pub fn at(polys: &AnyPolyRing, reduction: Reduction, samples: Samples) -> Self {
        let points = Points { reduction, samples, generators: FxHashMap::default() };
        Evaluator { points: Some(points), ..Evaluator::exact(polys) }
    }

    /// Modulo a linear form, over a prime field whose points [`Samples::separate`] the polynomials.
    pub fn on_hyperplane(polys: &AnyPolyRing, field: PrimeField, form: &AnyPoly, rng: Rng) -> Self {
        let samples = Samples::new(field, polys.variables(), rng);
        let samples = samples.on_hyperplane(form.map_nonzero(|c| c.word()));
        Evaluator::at(polys, Reduction::plain(field), samples)
    }

    /// Modulo a homogeneous ideal over the field of the specialization, which suits all generators.
    pub fn modulo(polys: &AnyPolyRing, specialization: Specialization, ideal: Ideal) -> Self {
        Evaluator { residues: Some(Residues { specialization, ideal }), ..Evaluator::exact(polys) }
    }

    /// Goes over to random points, if there is a reduction.
    pub fn take_points(&mut self, reduction: Option<Reduction>, rng: Rng) {
        let Some(reduction) = reduction else { return };
        let samples = Samples::new(reduction.field(), self.polys.variables(), rng);
        self.points = Some(Points { reduction, samples, generators: FxHashMap::default() });
    }

    pub fn has_points(&self) -> bool {
        self.points.is_some()
    }

    /// Whether more points can be had than a space has at first.
    pub fn draws_points(&self) -> bool {
        self.points.as_ref().is_some_and(|points| points.samples.are_random())
    }

    /// Goes over to coefficients for good, and says whether it could. That is for a small prime
    /// field, whose points may be too few; in characteristic 0 another prime serves better.
    pub fn give_up_points(&mut self) -> bool {
        let is_small = !self.polys.characteristic().is_zero();
        self.points.take_if(|points| is_small && !points.samples.is_on_hyperplane()).is_some()
    }

    /// Gives up the points if they are not to be trusted in this degree.
    pub fn prepare_for(&mut self, degree: u64) {
        self.points.take_if(|points| !Samples::separate(points.samples.field(), degree));
    }

    pub fn push(&mut self, generator: Element) {
        self.generators.push(generator);
    }

    /// The generator with this number, which was given as a polynomial.
    pub fn polynomial(&self, number: u32) -> &AnyPoly {
        match &self.generators[number as usize] {
            Element::Polynomial(f) => f,
            Element::Function { .. } => unreachable!("a function is only ever evaluated"),
        }
    }

    /// An empty space, for elements that span at most `dimension` dimensions. Each `retry` takes
    /// more points, in case the first ones do not separate them.
    pub fn space(&mut self, dimension: usize, retry: usize, control: &Control) -> Result<Space> {
        let Some(Points { reduction, samples, .. }) = &mut self.points else {
            return Ok(Space::of_polynomials(&self.polys, self.residues.clone(), dimension));
        };
        let samples = samples.enough_for(dimension + retry * (8 + dimension / 4));
        Space::of_values(&self.polys, reduction.clone(), samples, dimension, control)
    }

    /// Inserts products of the generators, and returns the places of those that raised the rank.
    pub fn insert(
        &mut self,
        space: &mut Space,
        products: &[Product],
        control: &Control,
    ) -> Result<Vec<usize>> {
        let (mut raised, mut done) = (Vec::new(), 0);
        while done < products.len() && space.missing() > 0 {
            let size = match (space.samples(), &self.residues) {
                (Some(_), _) => (space.missing() + done / 8).clamp(32, 512),
                (None, Some(_)) => space.missing() + done / 2,
                (None, None) => 1,
            };
            let batch = &products[done..products.len().min(done + size)];
            let new = if let Some(samples) = space.samples() {
                let values = self.values(samples, batch, control)?;
                space.insert_values(values, control)?
            } else if let Some(residues) = self.residues.clone() {
                space.insert_forms(self.normal_forms(&residues, batch, control)?)
            } else {
                space.insert(&[self.expand(&batch[0])], control)?
            };
            raised.extend(new.into_iter().map(|k| done + k));
            done += batch.len();
        }
        Ok(raised)
    }

    /// Writes a product out. The evaluator has no ideal.
    pub fn expand(&mut self, product: &[u32]) -> AnyPoly {
        let Some((&first, rest)) = product.split_first() else { return self.polys.one() };
        if !self.expanded.contains_key(rest) {
            let expanded = self.expand(rest);
            self.expanded.insert(rest.to_vec(), expanded);
        }
        self.polys.mul(self.polynomial(first), &self.expanded[rest])
    }

    /// A product is reduced from the normal forms of its last factor and of the others.
    fn normal_forms(
        &mut self,
        residues: &Residues,
        products: &[Product],
        control: &Control,
    ) -> Result<Vec<AnyPoly>> {
        let mut unreduced = Vec::new();
        for product in products {
            if let [only] = product[..] {
                unreduced.push(residues.image(self.polynomial(only)));
                continue;
            }
            let (others, last) = product.split_at(product.len() - 1);
            for part in [others, last] {
                if !self.expanded.contains_key(part) {
                    self.normal_forms(residues, &[part.to_vec()], control)?;
                }
            }
            unreduced.push(residues.ideal.ring().mul(&self.expanded[others], &self.expanded[last]));
        }
        let forms = residues.ideal.normal_forms(&unreduced, control)?;
        self.expanded.extend(products.iter().cloned().zip(forms.iter().cloned()));
        Ok(forms)
    }

    /// The values at `samples`, which are the first of all points.
    fn values(
        &mut self,
        samples: &Samples,
        products: &[Product],
        control: &Control,
    ) -> Result<Vec<Values>> {
        let Points { reduction, generators, .. } = self.points.as_mut().expect("it has points");
        for &k in products.iter().flatten().unique() {
            let generator = &self.generators[k as usize];
            let (image, values) = generators.entry(k).or_insert_with(|| match generator {
                Element::Polynomial(f) => (reduced(&self.polys, reduction, f), vec![]),
                Element::Function { known, .. } => (None, known.clone()),
            });
            if values.len() >= samples.count() {
                continue;
            }
            control.check()?;
            match generator {
                Element::Function { values: at, .. } => {
                    values.extend(at(&samples.after(values.len())));
                }
                _ => {
                    samples.extend(image.as_ref().expect("the prime suits the generators"), values)
                }
            }
        }
        let value = |product: &Product| samples.product(product.iter().map(|k| &generators[k].1));
        let least = 1 + (1 << 16) / samples.count().max(1);
        Ok(products.par_iter().with_min_len(least).map(value).collect())
    }
}
