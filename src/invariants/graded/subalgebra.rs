//! The subalgebra that some homogeneous polynomials generate, degree by degree.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{
    Grading, Model, Multidegree, Product, Products, Space, dependencies, random_reduction,
};
use crate::arith::Ring;
use crate::control::{Control, Result};
use crate::poly::{AnyPoly, AnyPolyRing, Reduction};

pub struct Subalgebra {
    pub grading: Grading,
    pub model: Model,
    products: Products,
    multidegrees: Vec<Multidegree>,
}

impl Subalgebra {
    /// On no generators yet.
    pub fn new(grading: Grading, model: Model) -> Self {
        Subalgebra { grading, model, products: Products::default(), multidegrees: vec![] }
    }

    /// Adds a generator whose degree is no less than the others. It is the last trial of its degree.
    pub fn offer(&mut self, f: AnyPoly) {
        let multidegree = self.grading.of(&f);
        self.products.offer(multidegree.iter().sum());
        self.multidegrees.push(multidegree);
        self.model.add_generator(f);
    }

    /// Adds a generator that is known to be needed, after the trials of its degree.
    pub fn add_generator(&mut self, f: AnyPoly) {
        self.offer(f);
        self.keep([vec![self.multidegrees.len() as u32 - 1]]);
    }

    /// The products that span a degree, by multidegree, once the lower degrees are done.
    pub fn trials(&self, degree: u64) -> BTreeMap<Multidegree, Vec<Product>> {
        let mut trials = BTreeMap::<_, Vec<_>>::new();
        for product in self.products.trials(degree) {
            trials.entry(self.multidegree(&product)).or_default().push(product);
        }
        trials
    }

    pub fn multidegree(&self, product: &[u32]) -> Multidegree {
        self.grading.of_product(&self.multidegrees, product)
    }

    /// Takes some trials into the basis.
    pub fn keep(&mut self, products: impl IntoIterator<Item = Product>) {
        self.products.keep(products);
    }

    /// Inserts trials into a space, and keeps those that raise its rank.
    pub fn insert(
        &mut self,
        space: &mut Space,
        trials: &[Product],
        control: &Control,
    ) -> Result<()> {
        let independent = self.model.insert(space, trials, control)?;
        self.keep(independent.into_iter().map(|k| trials[k].clone()));
        Ok(())
    }

    /// The basis so far, by increasing degree.
    pub fn basis(&self) -> impl Iterator<Item = &Product> {
        self.products.all()
    }

    /// Finds the basis of the next degree, of unknown dimension.
    fn span(&mut self, degree: u64, control: &Control) -> Result<()> {
        self.model.prepare_for(degree);
        let mut kept = Vec::new();
        for trials in self.trials(degree).into_values() {
            let mut space = self.model.space(trials.len(), 0, control)?;
            kept.extend(
                self.model
                    .insert(&mut space, &trials, control)?
                    .into_iter()
                    .map(|k| trials[k].clone()),
            );
        }
        self.keep(kept);
        Ok(())
    }

    /// On homogeneous polynomials, with the place among them of each generator. Constants are left out.
    fn of(grading: Grading, model: Model, polys: &[AnyPoly]) -> (Self, Vec<usize>) {
        let places = (0..polys.len()).filter(|&k| !polys[k].is_constant());
        let places =
            places.sorted_by_key(|&k| grading.of(&polys[k]).iter().sum::<u64>()).collect_vec();
        let mut algebra = Subalgebra::new(grading, model);
        places.iter().for_each(|&k| algebra.offer(polys[k].clone()));
        (algebra, places)
    }
}

/// The places of minimal generators among homogeneous polynomials, by increasing degree. With a
/// reduction they are minimal modulo its prime, and otherwise exactly.
pub fn minimal_generators(
    ring: &AnyPolyRing,
    polys: &[AnyPoly],
    reduction: Option<Reduction>,
    control: &Control,
) -> Result<Vec<usize>> {
    let (mut algebra, places) = Subalgebra::of(
        Grading::total(ring.weights()),
        Model::new(ring, reduction, control.rng("minimality")),
        polys,
    );
    for degree in 1..=polys.iter().filter_map(|f| ring.degree(f)).max().unwrap_or(0) {
        algebra.span(degree as u64, control)?;
    }
    Ok(algebra
        .basis()
        .filter(|product| product.len() == 1)
        .map(|product| places[product[0] as usize])
        .collect())
}

/// Writes elements of a graded subalgebra in its generators.
pub struct Rewriter {
    ring: AnyPolyRing,
    algebra: Subalgebra,
    places: Vec<usize>,
    /// The basis is known through this degree.
    degree: u64,
}

impl Rewriter {
    /// The generators are homogeneous in the grading.
    pub fn new(
        ring: &AnyPolyRing,
        grading: Grading,
        generators: &[AnyPoly],
        control: &Control,
    ) -> Self {
        let mut rng = control.rng("rewriting");
        let model = Model::new(ring, random_reduction(ring.base(), generators, 1, &mut rng), rng);
        let (algebra, places) = Subalgebra::of(grading, model, generators);
        Rewriter { ring: ring.clone(), algebra, places, degree: 0 }
    }

    /// A polynomial of `names` that gives `f` at the generators, if there is one.
    pub fn express(
        &mut self,
        f: &AnyPoly,
        names: &AnyPolyRing,
        control: &Control,
    ) -> Result<Option<AnyPoly>> {
        let mut terms = Vec::new();
        for part in self.algebra.grading.parts(f) {
            let piece = self.algebra.grading.of(&part);
            let degree = piece.iter().sum();
            while self.degree < degree {
                control.report(
                    "Invariants",
                    format!("rewriting: degree {} of {degree}", self.degree + 1),
                )?;
                self.algebra.span(self.degree + 1, control)?;
                self.degree += 1;
            }
            let basis = self.algebra.products.basis(degree).iter();
            let mut products = basis
                .filter(|product| self.algebra.multidegree(product) == piece)
                .cloned()
                .collect_vec();
            products.push(vec![self.places.len() as u32]);
            let factors = [self.algebra.model.generators(), &[part]].concat();
            let solution = dependencies(&self.ring, &factors, &products, control)?.pop();
            let Some(solution) = solution.filter(|last| last.free + 1 == products.len()) else {
                return Ok(None);
            };
            for (place, c) in solution.others {
                let factors =
                    products[place].iter().map(|&k| self.places[k as usize] as u32).collect_vec();
                terms.push((
                    Products::monomial(&factors, names.variables()),
                    self.ring.base().neg(&c),
                ));
            }
        }
        Ok(Some(names.collect(terms)))
    }
}
