//! A growing span of homogeneous elements.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::bits::BitSpace;
use super::{Samples, Values};
use crate::arith::Ring;
use crate::control::{Control, Result};
use crate::groebner::Ideal;
use crate::linalg::modp::RowSpace;
use crate::poly::{AnyPoly, AnyPolyRing, Monomial, Poly, Reduction, Specialization, span};

/// What it finds independent is so. What it finds dependent is so over the field of its rows, once
/// its rank is the dimension of a space known to hold them all.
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
    NormalForms(Residues, Vec<AnyPoly>),
}

/// Polynomials modulo an ideal, over the field of a specialization.
#[derive(Clone)]
pub(super) struct Residues {
    pub specialization: Specialization,
    pub ideal: Ideal,
}

impl Residues {
    /// Zero stands for a polynomial that has no image.
    pub fn image(&self, f: &AnyPoly) -> AnyPoly {
        let ring = self.ideal.ring();
        self.specialization.image(ring, f).unwrap_or_else(|| ring.zero())
    }
}

pub(super) fn reduced(
    polys: &AnyPolyRing,
    reduction: &Reduction,
    f: &AnyPoly,
) -> Option<Poly<u32>> {
    polys.with_base(reduction.field()).convert(f, |c| reduction.of(c))
}

impl Space {
    pub(super) fn of_polynomials(
        polys: &AnyPolyRing,
        residues: Option<Residues>,
        dimension: usize,
    ) -> Self {
        let rows = match residues {
            Some(residues) => Rows::NormalForms(residues, vec![]),
            None => Rows::Polys(FxHashMap::default()),
        };
        Space { polys: polys.clone(), dimension, points: None, rows }
    }

    pub(super) fn of_values(
        polys: &AnyPolyRing,
        reduction: Reduction,
        samples: Samples,
        dimension: usize,
        control: &Control,
    ) -> Result<Self> {
        let (p, columns) = (samples.field().p(), samples.columns());
        let bytes = dimension as f64 * columns as f64 * if p == 2 { 0.125 } else { 2.0 };
        control.reserve(bytes, "the linear algebra in this degree")?;
        let rows = match p {
            2 => Rows::Bits(BitSpace::default()),
            _ => Rows::Words(RowSpace::new(p, columns)),
        };
        Ok(Space { polys: polys.clone(), dimension, points: Some((reduction, samples)), rows })
    }

    pub fn rank(&self) -> usize {
        match &self.rows {
            Rows::Words(rows) => rows.rank(),
            Rows::Bits(rows) => rows.rank(),
            Rows::Polys(rows) => rows.len(),
            Rows::NormalForms(_, rows) => rows.len(),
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
        match (&mut self.rows, &rows[..]) {
            (Rows::Words(space), [row]) => Ok(Vec::from_iter(space.insert_row(row).then_some(0))),
            (Rows::Words(space), _) => space.insert(&rows, control),
            (Rows::Bits(space), _) => control.check().map(|()| space.insert(&rows)),
            _ => unreachable!("a space with points has rows of values"),
        }
    }

    /// The same for normal forms, in a space modulo an ideal.
    pub(super) fn insert_forms(&mut self, forms: Vec<AnyPoly>) -> Vec<usize> {
        let Rows::NormalForms(residues, rows) = &mut self.rows else {
            unreachable!("the space has an ideal")
        };
        let known = rows.len();
        rows.extend(forms);
        let independent = span::independent(residues.ideal.ring(), rows);
        *rows = independent.iter().map(|&k| rows[k].clone()).collect();
        independent[known..].iter().map(|k| k - known).collect()
    }

    /// Returns the places of those that raised the rank. One that has no reduction does not.
    pub fn insert(&mut self, polys: &[AnyPoly], control: &Control) -> Result<Vec<usize>> {
        let ring = &self.polys;
        if let Some((reduction, samples)) = &self.points {
            let value = |f| match reduced(ring, reduction, f) {
                Some(image) => samples.values(&image),
                None => samples.constant(0),
            };
            let least = 1 + (1 << 14) / samples.count().max(1);
            let values = polys.par_iter().with_min_len(least).map(value).collect();
            return self.insert_values(values, control);
        }
        let rows = match &mut self.rows {
            Rows::Polys(rows) => rows,
            Rows::NormalForms(residues, _) => {
                let images: Vec<_> = polys.iter().map(|f| residues.image(f)).collect();
                let forms = residues.ideal.normal_forms(&images, control)?;
                return Ok(self.insert_forms(forms));
            }
            _ => unreachable!("a space without points has polynomials"),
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
