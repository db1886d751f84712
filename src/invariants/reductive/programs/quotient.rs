//! The dimensions of the invariant ring modulo some forms, degree by degree.

use std::sync::Arc;

use itertools::Itertools;

use super::covariant::Generator;
use super::forms::Forms;
use crate::control::{Control, Result, Rng};
use crate::invariants::graded::{Element, Evaluator, Product, Samples, Search};
use crate::poly::{AnyPolyRing, Reduction};

pub struct Quotient {
    degrees: Vec<u64>,
    /// It has the forms, and then the generators.
    evaluator: Evaluator,
    generators: usize,
    /// A basis of the ring in each degree. Each product comes with the number of the first form in
    /// it, so those from a number on span the ring modulo the earlier forms.
    bases: Vec<Vec<(usize, Product)>>,
    /// Upper bounds on those of the quotient by general forms.
    pub dimensions: Vec<usize>,
}

impl Quotient {
    pub fn new(forms: &Arc<Forms>, polys: &AnyPolyRing, rng: Rng) -> Self {
        let mut evaluator = Evaluator::new(polys, Some(Reduction::plain(forms.modular.field)), rng);
        for number in 0..forms.degrees.len() {
            let forms = forms.clone();
            let values = move |samples: &Samples| {
                forms.values(number..number + 1, samples.coordinates()).remove(0)
            };
            evaluator.push(Element::Function {
                multidegree: vec![],
                known: vec![],
                values: Arc::new(values),
            });
        }
        let (degrees, bases) = (forms.degrees.clone(), vec![vec![(usize::MAX, vec![])]]);
        Quotient { degrees, evaluator, generators: 0, bases, dimensions: vec![1] }
    }

    /// The last degree that is known.
    pub fn degree(&self) -> u64 {
        self.dimensions.len() as u64 - 1
    }

    /// Goes on by one degree, which the search has finished. It fails if the points are unlucky.
    pub fn advance(&mut self, search: &Search<Generator>, control: &Control) -> Result<bool> {
        for generator in &search.found[self.generators..] {
            self.evaluator.push(Generator { known: vec![], ..generator.clone() }.into());
        }
        self.generators = search.found.len();
        let (degree, forms) = (self.degree() + 1, self.degrees.len());
        let whole = search.algebra.basis_of_degree(degree);
        let mut rows = Vec::new();
        for (number, own) in self.degrees.iter().enumerate().filter(|(_, own)| **own <= degree) {
            let lower =
                self.bases[(degree - own) as usize].iter().filter(|(first, _)| *first >= number);
            rows.extend(
                lower.map(|(_, product)| (number, [&[number as u32], &product[..]].concat())),
            );
        }
        let shifted =
            |product: &Product| (usize::MAX, product.iter().map(|k| k + forms as u32).collect());
        rows.extend(whole.iter().rev().map(shifted));
        let mut space = self.evaluator.space(whole.len(), 0, control)?;
        let raised = self.evaluator.insert(
            &mut space,
            &rows.iter().map(|row| row.1.clone()).collect_vec(),
            control,
        )?;
        let basis = raised.into_iter().map(|k| std::mem::take(&mut rows[k])).collect_vec();
        self.dimensions.push(basis.iter().filter(|(first, _)| *first == usize::MAX).count());
        self.bases.push(basis);
        Ok(space.missing() == 0)
    }
}
