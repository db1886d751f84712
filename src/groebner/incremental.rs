//! A resumable F4 over any field of the language, on the vector kernels where the field allows.

use std::borrow::Borrow;

use itertools::Itertools;

use super::basis::{from_words, to_words};
use super::{F4, F4Options, Ideal, MonomialIdeal};
use crate::arith::{PrimeField, Ring};
use crate::control::{Control, Error, Result};
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing};

/// The methods are those of [`F4`].
#[derive(Clone)]
pub enum Incremental {
    Prime(F4<PrimeField>),
    Any(F4<AnyRing>),
}

fn words(polys: &[impl Borrow<AnyPoly>]) -> Vec<crate::poly::Poly<u32>> {
    polys.iter().map(|f| to_words(f.borrow())).collect_vec()
}

impl Incremental {
    /// A run on these generators that has done no work yet.
    pub fn new(ring: &AnyPolyRing, polys: &[AnyPoly]) -> Result<Self> {
        let mut run = match ring.base().as_prime_field() {
            Some(field) => Self::Prime(F4::new(&ring.with_base(field), F4Options::default())),
            None => Self::Any(F4::new(ring, F4Options::default())),
        };
        run.add(polys)?;
        Ok(run)
    }

    pub fn from_basis(ring: &AnyPolyRing, polys: &[impl Borrow<AnyPoly>]) -> Result<Self> {
        match ring.base().as_prime_field() {
            Some(field) => F4::from_basis(&ring.with_base(field), &words(polys)).map(Self::Prime),
            None => F4::from_basis(ring, polys).map(Self::Any),
        }
    }

    pub fn add(&mut self, polys: &[AnyPoly]) -> Result<()> {
        match self {
            Self::Prime(run) => run.add(&words(polys)),
            Self::Any(run) => run.add(polys),
        }
    }

    pub fn next_degree(&self) -> Option<u64> {
        match self {
            Self::Prime(run) => run.next_degree(),
            Self::Any(run) => run.next_degree(),
        }
    }

    pub fn complete_to(&mut self, degree: u64, control: &Control) -> Result<()> {
        match self {
            Self::Prime(run) => run.complete_to(degree, control),
            Self::Any(run) => run.complete_to(degree, control),
        }
    }

    pub fn leading_ideal(&self) -> MonomialIdeal {
        match self {
            Self::Prime(run) => run.leading_ideal(),
            Self::Any(run) => run.leading_ideal(),
        }
    }

    pub fn normal_forms(&self, polys: &[AnyPoly], control: &Control) -> Result<Vec<AnyPoly>> {
        match self {
            Self::Prime(run) => {
                Ok(run.normal_forms(&words(polys), control)?.into_iter().map(from_words).collect())
            }
            Self::Any(run) => run.normal_forms(polys, control),
        }
    }

    pub fn reduced_basis(&self, control: &Control) -> Result<Vec<AnyPoly>> {
        match self {
            Self::Prime(run) => {
                Ok(run.reduced_basis(control)?.into_iter().map(from_words).collect())
            }
            Self::Any(run) => run.reduced_basis(control),
        }
    }

    /// Goes on only until the leading monomials show the dimension to be at most `bound`.
    pub fn has_dimension_at_most(&mut self, bound: usize, control: &Control) -> Result<bool> {
        while self.leading_ideal().dimension().is_some_and(|dimension| dimension > bound) {
            let Some(degree) = self.next_degree() else { return Ok(false) };
            self.complete_to(degree, control)?;
        }
        Ok(true)
    }
}

impl Ideal {
    /// The elements of the reduced basis up to a degree.
    pub fn basis_up_to(&self, degree: u64, control: &Control) -> Result<Vec<AnyPoly>> {
        let (ring, all) = (self.ring(), self.generators());
        if !ring.base().is_field()
            || ring.is_laurent()
            || !all.iter().all(|f| ring.is_homogeneous(f))
        {
            return Err(Error::invalid(
                "a basis up to a degree needs homogeneous polynomials over a field",
            ));
        }
        let low = all.iter().filter(|f| ring.degree(f).is_some_and(|own| own as u64 <= degree));
        let mut run = Incremental::new(ring, &low.cloned().collect_vec())?;
        run.complete_to(degree, control)?;
        run.reduced_basis(control)
    }
}
