//! The subalgebra that some homogeneous polynomials generate, degree by degree.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{Element, Evaluator, Grading, Multidegree, Product, Products, dependencies};
use crate::arith::Ring;
use crate::arith::sorting::Ordered;
use crate::control::{Control, Result};
use crate::poly::{AnyPoly, AnyPolyRing, Reduction};

pub struct Subalgebra {
    pub grading: Grading,
    pub evaluator: Evaluator,
    products: Products,
    multidegrees: Vec<Multidegree>,
}

impl Subalgebra {
    /// On no generators yet.
    pub fn new(grading: Grading, evaluator: Evaluator) -> Self {
        Subalgebra { grading, evaluator, products: Products::default(), multidegrees: vec![] }
    }

    /// Adds a generator that may be redundant, of a degree no less than the others. It is tried
    /// after the other products of its degree.
    pub fn push_generator(&mut self, generator: Element) {
        let multidegree = match &generator {
            Element::Polynomial(f) => self.grading.of(f),
            Element::Function { multidegree, .. } => multidegree.clone(),
        };
        self.products.push_generator(self.grading.degree(&multidegree));
        self.multidegrees.push(multidegree);
        self.evaluator.push(generator);
    }

    /// With generators that may be redundant, by increasing degree.
    pub fn with<G: Clone + Into<Element>>(mut self, generators: &[G]) -> Self {
        generators.iter().for_each(|generator| self.push_generator(generator.clone().into()));
        self
    }

    /// Adds a generator that is known to be needed, once its degree is done.
    pub fn add_generator(&mut self, generator: Element) {
        self.push_generator(generator);
        self.keep([vec![self.multidegrees.len() as u32 - 1]]);
    }

    /// The products that span a degree, by multidegree, once the lower degrees are done.
    pub fn next_products(&self, degree: u64) -> BTreeMap<Multidegree, Vec<Product>> {
        let mut products = BTreeMap::<_, Vec<_>>::new();
        for product in self.products.next_products(degree) {
            products.entry(self.multidegree(&product)).or_default().push(product);
        }
        products
    }

    pub fn multidegree(&self, product: &[u32]) -> Multidegree {
        self.grading.of_product(&self.multidegrees, product)
    }

    /// Takes some of the next products into the basis.
    pub fn keep(&mut self, products: impl IntoIterator<Item = Product>) {
        self.products.keep(products);
    }

    /// The basis so far, by increasing degree.
    pub fn basis(&self) -> impl Iterator<Item = &Product> {
        self.products.all()
    }

    /// Its part in one degree, in increasing order.
    pub fn basis_of_degree(&self, degree: u64) -> &[Product] {
        self.products.basis(degree)
    }

    /// The places of the generators that are in the basis, and so are not redundant.
    pub fn needed(&self) -> impl Iterator<Item = usize> {
        self.basis().filter(|product| product.len() == 1).map(|product| product[0] as usize)
    }

    /// Finds the basis of the next degree, of unknown dimension.
    fn span(&mut self, degree: u64, control: &Control) -> Result<()> {
        self.evaluator.prepare_for(degree);
        let mut kept = Vec::new();
        for products in self.next_products(degree).into_values() {
            let mut space = self.evaluator.space(products.len(), 0, control)?;
            let independent = self.evaluator.insert(&mut space, &products, control)?;
            kept.extend(independent.into_iter().map(|k| products[k].clone()));
        }
        self.keep(kept);
        Ok(())
    }

    /// On homogeneous polynomials, with the place among them of each generator. Constants are left out.
    fn of(grading: Grading, evaluator: Evaluator, polys: &[AnyPoly]) -> (Self, Vec<usize>) {
        let places = (0..polys.len()).filter(|&k| !polys[k].is_constant());
        let places =
            places.ordered_by_key(|&k| grading.of(&polys[k]).iter().sum::<u64>()).collect_vec();
        let mut algebra = Subalgebra::new(grading, evaluator);
        places.iter().for_each(|&k| algebra.push_generator(polys[k].clone().into()));
        (algebra, places)
    }
}

/// The places of minimal generators among homogeneous polynomials, by increasing degree. They are
/// as certain as the evaluator, which has no generators yet.
pub fn minimal_generators(
    ring: &AnyPolyRing,
    polys: &[AnyPoly],
    evaluator: Evaluator,
    control: &Control,
) -> Result<Vec<usize>> {
    let (mut algebra, places) = Subalgebra::of(Grading::total(ring.weights()), evaluator, polys);
    for degree in 1..=polys.iter().filter_map(|f| ring.degree(f)).max().unwrap_or(0) {
        control.check()?;
        algebra.span(degree as u64, control)?;
    }
    Ok(algebra.needed().map(|k| places[k]).collect())
}

/// A basis of one degree of the algebra of homogeneous polynomials. It is as certain as the evaluator.
pub fn basis_from_generators(
    grading: Grading,
    (polys, evaluator): (&[AnyPoly], Evaluator),
    degree: u64,
    control: &Control,
) -> Result<Vec<AnyPoly>> {
    let (mut algebra, _) = Subalgebra::of(grading, evaluator, polys);
    for next in 1..=degree {
        control.check()?;
        algebra.span(next, control)?;
    }
    let Subalgebra { mut evaluator, products, .. } = algebra;
    products
        .basis(degree)
        .iter()
        .map(|product| control.check().map(|()| evaluator.expand(product)))
        .collect()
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
        let evaluator =
            Evaluator::new(ring, Reduction::random(ring.base(), generators, &mut rng), rng);
        let (algebra, places) = Subalgebra::of(grading, evaluator, generators);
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
            let generators =
                (0..self.places.len() as u32).map(|k| self.algebra.evaluator.polynomial(k));
            let factors = generators.cloned().chain([part]).collect_vec();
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
