//! Linear independence of polynomials and of their products: by values at points where the field
//! maps to a prime field, and otherwise by coefficients.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::bits::BitSpace;
use super::{Product, Samples, Values};
use crate::arith::{PrimeField, Ring};
use crate::control::{Control, Result, Rng};
use crate::linalg::modp::RowSpace;
use crate::poly::{AnyPoly, AnyPolyRing, Monomial, Poly, Reduction};

/// Points that still fall short at this effort are too few in their whole field.
const MAX_EFFORT: usize = 8;

/// Some polynomials, whose products can be put into spaces.
pub struct Model {
    polys: AnyPolyRing,
    generators: Vec<AnyPoly>,
    sampled: Option<Sampled>,
    /// Without samples, the products that have been expanded.
    expanded: FxHashMap<Product, AnyPoly>,
}

struct Sampled {
    reduction: Reduction,
    samples: Samples,
    generators: Vec<(Poly<u32>, Values)>,
}

/// A span of polynomials. What it finds independent is so. What it finds dependent is so for
/// certain once its rank is the dimension of a space known to hold them all.
pub struct Space {
    polys: AnyPolyRing,
    /// Insertion stops at this rank.
    dimension: usize,
    points: Option<(Reduction, Samples)>,
    rows: Rows,
}

enum Rows {
    Words(RowSpace),
    Bits(BitSpace),
    /// Monic, by leading monomial.
    Polys(FxHashMap<Monomial, AnyPoly>),
}

impl Model {
    /// The generators that will be added must have images under the reduction.
    pub fn new(polys: &AnyPolyRing, reduction: Option<Reduction>, rng: Rng) -> Self {
        let samples = reduction
            .as_ref()
            .map(|reduction| Samples::new(reduction.field(), polys.variables(), rng));
        Model::at(polys, reduction.zip(samples))
    }

    /// Modulo a linear form, over a prime field whose points [`Samples::separate`] the polynomials.
    pub fn on_hyperplane(polys: &AnyPolyRing, field: PrimeField, form: &AnyPoly, rng: Rng) -> Self {
        let samples = Samples::new(field, polys.variables(), rng);
        let samples = samples.on_hyperplane(form.map_nonzero(|c| c.word()));
        Model::at(polys, Some((Reduction::plain(field), samples)))
    }

    /// At the given points.
    pub fn at(polys: &AnyPolyRing, points: Option<(Reduction, Samples)>) -> Self {
        let sampled =
            points.map(|(reduction, samples)| Sampled { reduction, samples, generators: vec![] });
        Model { polys: polys.clone(), generators: vec![], sampled, expanded: FxHashMap::default() }
    }

    pub fn generators(&self) -> &[AnyPoly] {
        &self.generators
    }

    pub fn add_generator(&mut self, f: AnyPoly) {
        if let Some(sampled) = &mut self.sampled {
            let image = image(&self.polys, &sampled.reduction, &f)
                .expect("the reduction suits the generators");
            sampled.generators.push((image, vec![]));
        }
        self.generators.push(f);
    }

    /// Goes over to coefficients for good, if the points are not to be trusted in this degree.
    pub fn prepare_for(&mut self, degree: u64) {
        self.sampled.take_if(|sampled| !Samples::separate(sampled.samples.field(), degree));
    }

    /// An empty space, for polynomials that span at most `dimension` dimensions. Each step of
    /// `effort` takes more points, in case the first ones do not separate; in the end it gives them up.
    pub fn space(&mut self, dimension: usize, effort: usize, control: &Control) -> Result<Space> {
        self.sampled.take_if(|sampled| effort > MAX_EFFORT && !sampled.samples.is_on_hyperplane());
        let polys = self.polys.clone();
        let Some(sampled) = &mut self.sampled else {
            return Ok(Space {
                polys,
                dimension,
                points: None,
                rows: Rows::Polys(FxHashMap::default()),
            });
        };
        let samples = sampled.samples.enough_for(dimension + effort * (8 + dimension / 4));
        let (p, columns) = (samples.field().p(), samples.columns());
        let bytes = dimension as f64 * columns as f64 * if p == 2 { 0.125 } else { 2.0 };
        control.reserve(bytes, "the linear algebra in this degree")?;
        let rows = if p == 2 {
            Rows::Bits(BitSpace::default())
        } else {
            Rows::Words(RowSpace::new(p, columns))
        };
        Ok(Space { polys, dimension, points: Some((sampled.reduction.clone(), samples)), rows })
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
            let size = if space.points.is_some() {
                (space.missing() + done / 8).clamp(32, 512)
            } else {
                1
            };
            let batch = &products[done..products.len().min(done + size)];
            let new = match (&mut self.sampled, &space.points) {
                (Some(sampled), Some((_, samples))) => {
                    let values = sampled.values(samples, batch, control)?;
                    space.insert_values(values, control)?
                }
                _ => space.insert(&[self.expand(&batch[0])], control)?,
            };
            raised.extend(new.into_iter().map(|k| done + k));
            done += batch.len();
        }
        Ok(raised)
    }

    pub fn expand(&mut self, product: &[u32]) -> AnyPoly {
        let Some((&first, rest)) = product.split_first() else { return self.polys.one() };
        if !self.expanded.contains_key(rest) {
            let expanded = self.expand(rest);
            self.expanded.insert(rest.to_vec(), expanded);
        }
        self.polys.mul(&self.generators[first as usize], &self.expanded[rest])
    }
}

fn image(polys: &AnyPolyRing, reduction: &Reduction, f: &AnyPoly) -> Option<Poly<u32>> {
    polys.with_base(reduction.field()).convert(f, |c| reduction.of(c))
}

impl Sampled {
    /// At `points`, which are the first of all.
    fn values(
        &mut self,
        points: &Samples,
        products: &[Product],
        control: &Control,
    ) -> Result<Vec<Values>> {
        for &k in products.iter().flatten() {
            let (f, values) = &mut self.generators[k as usize];
            if values.len() < points.count() {
                control.check()?;
                points.extend(f, values);
            }
        }
        let value = |product: &Product| {
            points.product(product.iter().map(|&k| &self.generators[k as usize].1))
        };
        Ok(products
            .par_iter()
            .with_min_len(1 + (1 << 16) / points.count().max(1))
            .map(value)
            .collect())
    }
}

impl Space {
    pub fn rank(&self) -> usize {
        match &self.rows {
            Rows::Words(rows) => rows.rank(),
            Rows::Bits(rows) => rows.rank(),
            Rows::Polys(rows) => rows.len(),
        }
    }

    /// How far the rank is below the dimension.
    pub fn missing(&self) -> usize {
        self.dimension.saturating_sub(self.rank())
    }

    /// Makes room for so many more.
    pub fn expect(&mut self, count: usize) {
        self.dimension = self.rank() + count;
    }

    pub fn samples(&self) -> Option<&Samples> {
        self.points.as_ref().map(|(_, samples)| samples)
    }

    /// Inserts values at the [`Self::samples`], and returns the places of those that raised the rank.
    pub fn insert_values(&mut self, values: Vec<Values>, control: &Control) -> Result<Vec<usize>> {
        let (_, samples) = self.points.as_ref().expect("the space has points");
        let rows: Vec<_> = values.into_iter().map(|values| samples.row(values)).collect();
        match &mut self.rows {
            Rows::Words(space) => space.insert(&rows, control),
            Rows::Bits(space) => control.check().map(|()| space.insert(&rows)),
            Rows::Polys(_) => unreachable!("a space with points has rows of values"),
        }
    }

    /// Returns the places of those that raised the rank. One that has no reduction does not.
    pub fn insert(&mut self, polys: &[AnyPoly], control: &Control) -> Result<Vec<usize>> {
        let ring = &self.polys;
        if let Some((reduction, samples)) = &self.points {
            let value = |f| {
                image(ring, reduction, f)
                    .map_or_else(|| samples.constant(0), |f| samples.values(&f))
            };
            let least = 1 + (1 << 14) / samples.count().max(1);
            return self
                .insert_values(polys.par_iter().with_min_len(least).map(value).collect(), control);
        }
        let Rows::Polys(rows) = &mut self.rows else {
            unreachable!("a space without points has polynomials")
        };
        let mut raised = Vec::new();
        for (place, f) in polys.iter().enumerate() {
            let mut f = f.clone();
            while let Some(row) = f.leading_monomial().and_then(|lead| rows.get(lead)) {
                control.check()?;
                f = ring.sub(&f, &ring.scale(row, &f.coefficients()[0]));
            }
            if let Some(lead) = f.leading_monomial() {
                rows.insert(lead.into(), ring.normalize(&f));
                raised.push(place);
            }
        }
        Ok(raised)
    }

    /// Takes from the candidates until the space is full, and returns those that raised the rank.
    pub fn fill(
        &mut self,
        candidates: impl Iterator<Item = AnyPoly>,
        control: &Control,
    ) -> Result<Vec<AnyPoly>> {
        let (mut candidates, mut found, mut tried) = (candidates.fuse(), Vec::new(), 0);
        while self.missing() > 0 {
            let batch: Vec<_> =
                candidates.by_ref().take((self.missing() + tried / 8).min(256)).collect();
            if batch.is_empty() {
                break;
            }
            tried += batch.len();
            found.extend(self.insert(&batch, control)?.into_iter().map(|k| batch[k].clone()));
        }
        Ok(found)
    }
}
