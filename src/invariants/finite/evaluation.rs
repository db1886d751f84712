//! The subalgebra that some polynomials generate, degree by degree, as values at sample points.

use rayon::prelude::*;

use crate::control::{Control, Result};
use crate::invariants::products::{Product, Products};
use crate::invariants::samples::{Samples, Values};
use crate::linalg::modp::RowSpace;
use crate::poly::Poly;

pub struct SampledAlgebra {
    pub samples: Samples,
    products: Products,
    generators: Vec<(Poly<u32>, Values)>,
}

impl SampledAlgebra {
    pub fn new(samples: Samples) -> Self {
        SampledAlgebra { samples, products: Products::default(), generators: vec![] }
    }

    /// Adds a generator, after [`Self::span`] for its degree.
    pub fn add_generator(&mut self, degree: u64, f: Poly<u32>) {
        self.products.add_generator(degree);
        self.generators.push((f, vec![]));
    }

    /// The values of the next degree of the algebra, which lies in a space of the given dimension.
    pub fn span(&mut self, degree: u64, dimension: usize, control: &Control) -> Result<RowSpace> {
        self.samples.grow_for(dimension);
        for (f, values) in &mut self.generators {
            control.check()?;
            self.samples.extend(f, values);
        }
        let mut space = RowSpace::new(self.samples.field().p(), self.samples.columns());
        for trials in self.products.trials(degree).chunks(512) {
            if space.rank() == dimension {
                break;
            }
            let rows: Vec<_> =
                trials.par_iter().with_min_len(128).map(|product| self.row(product)).collect();
            let independent = space.insert(&rows, control)?;
            self.products.keep(degree, independent.into_iter().map(|k| trials[k].clone()));
        }
        Ok(space)
    }

    fn row(&self, product: &Product) -> Vec<u32> {
        let mut values = self.samples.constant(1);
        product
            .iter()
            .for_each(|&k| self.samples.multiply(&mut values, &self.generators[k as usize].1));
        self.samples.row(values)
    }
}
