//! The invariant ring modulo some forms, degree by degree, as far as the generators so far span it.

use std::sync::Arc;

use itertools::Itertools;
use rand::SeedableRng;

use super::covariant::Generator;
use super::forms::Forms;
use super::locus::zeros;
use super::source::ProductSource;
use crate::control::{Control, Result, Rng};
use crate::invariants::graded::{
    Element, Evaluator, Product, Products, RationalSeries, Samples, Values,
};
use crate::poly::{AnyPolyRing, Reduction};

pub struct Quotient {
    degrees: Vec<u64>,
    /// So many of the forms vanish at the points.
    pub equations: usize,
    /// That of the ring modulo those.
    pub series: RationalSeries,
    /// It has the forms, and then the generators.
    evaluator: Evaluator,
    /// The degree of each generator.
    pub generators: Vec<u64>,
    /// The products of generators that are a basis modulo all the forms. Their numbers bound the
    /// dimensions of the quotient by general forms.
    pub standard: Products,
    /// A basis of the functions on the points in each degree. Each product comes with the number of
    /// the first form in it, so those from a number on span the ring modulo the earlier forms.
    bases: Vec<Vec<(usize, Product)>>,
}

impl Quotient {
    /// At most `most` of the forms vanish at its points.
    pub fn new(
        (forms, most): (&Arc<Forms>, usize),
        (generators, series): (&[Generator], &RationalSeries),
        source: &mut ProductSource,
        polys: &AnyPolyRing,
        control: &Control,
    ) -> Result<Self> {
        let (mut equations, mut locus) = (most, None);
        while locus.is_none() && equations > 0 {
            let (own, supports) =
                (forms.clone(), vec![(0..source.linear.len()).collect_vec(); equations]);
            let values = move |x: &[Values]| own.values(0..equations, x);
            locus =
                zeros(source, Arc::new(values), &supports, forms.degrees[equations - 1], control)?;
            equations -= usize::from(locus.is_none());
        }
        let field = forms.modular.field;
        let samples =
            Samples::new(field, polys.variables(), Rng::from_rng(&mut source.pool.rng)).on(locus);
        let (mut evaluator, mut standard) =
            (Evaluator::at(polys, Reduction::plain(field), samples), Products::default());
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
        for generator in generators {
            evaluator.push(generator.at_other_points().into());
            standard.push_generator(generator.covariant.degree());
        }
        Ok(Quotient {
            degrees: forms.degrees.clone(),
            equations,
            series: series.modulo(&forms.degrees[..equations]),
            evaluator,
            generators: generators.iter().map(|own| own.covariant.degree()).collect(),
            standard,
            bases: vec![vec![(usize::MAX, vec![])]],
        })
    }

    /// The last degree that is known.
    pub fn degree(&self) -> u64 {
        self.bases.len() as u64 - 1
    }

    /// Goes on by one degree. It fails where a generator is missing, or if the points do not tell the
    /// invariants apart.
    pub fn advance(&mut self, control: &Control) -> Result<bool> {
        let (degree, forms, mut rows) = (self.degree() + 1, self.degrees.len() as u32, Vec::new());
        for (number, own) in
            self.degrees.iter().enumerate().skip(self.equations).filter(|(_, own)| **own <= degree)
        {
            let lower =
                self.bases[(degree - own) as usize].iter().filter(|(first, _)| *first >= number);
            rows.extend(
                lower.map(|(_, product)| (number, [&[number as u32], &product[..]].concat())),
            );
        }
        let (multiples, products) = (rows.len(), self.standard.next_products(degree));
        rows.extend(
            products
                .iter()
                .map(|product| (usize::MAX, product.iter().map(|k| k + forms).collect())),
        );
        let mut space = self.evaluator.space(self.series.dimension(degree), 0, control)?;
        let raised = self.evaluator.insert(
            &mut space,
            &rows.iter().map(|row| row.1.clone()).collect_vec(),
            control,
        )?;
        if space.missing() > 0 {
            return Ok(false);
        }
        self.standard.keep(
            raised.iter().filter_map(|k| k.checked_sub(multiples)).map(|k| products[k].clone()),
        );
        self.bases.push(raised.into_iter().map(|k| std::mem::take(&mut rows[k])).collect());
        Ok(true)
    }

    /// Whether each generator has a power in the ideal of the forms and of the earlier generators.
    pub fn has_nilpotent_generators(&self) -> bool {
        (0..).zip(&self.generators).all(|(number, &degree)| {
            let exponent = self.degree() / degree;
            self.standard
                .basis(exponent * degree)
                .binary_search(&vec![number; exponent as usize])
                .is_err()
        })
    }
}
