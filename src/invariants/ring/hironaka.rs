//! A graded invariant ring as a module over primary invariants.

use std::rc::Rc;
use std::sync::OnceLock;

use itertools::Itertools;

use super::presented::Presented;
use super::{Decomposer, InvariantRing, Over};
use crate::arith::Integer;
use crate::control::{Control, Error, Result, cached};
use crate::groebner::{Submodule, ring_of_names};
use crate::invariants::graded::{Evaluator, Product, Products, RationalSeries};
use crate::poly::{AnyPoly, Monomial};

/// The methods take the ring that it belongs to.
#[derive(Default)]
pub struct Hironaka {
    primaries: Vec<AnyPoly>,
    /// The places of the irreducible secondary invariants among the fundamental ones.
    irreducible: OnceLock<Vec<u32>>,
    /// The secondary invariants, as products of the fundamental ones.
    products: OnceLock<Vec<Product>>,
    secondaries: OnceLock<Vec<AnyPoly>>,
    /// The degrees of the generators of each module of the minimal free resolution.
    resolution: OnceLock<Vec<Vec<i64>>>,
}

impl InvariantRing {
    fn decompose<T>(&self, work: impl FnOnce(&dyn Decomposer) -> Result<T>) -> Result<T> {
        work(self.worker().decomposer().unwrap_or(&Presented))
    }

    pub fn known_hironaka(&self) -> Option<Rc<Hironaka>> {
        self.hironaka.borrow().clone()
    }

    /// Over the imposed primary invariants, or else over optimal ones.
    pub fn hironaka(&self, control: &Control) -> Result<Rc<Hironaka>> {
        if let Some(known) = self.known_hironaka() {
            return Ok(known);
        }
        self.need_grading_over_field("primary invariants", control)?;
        let optimal = |own: &dyn Decomposer| own.optimal_primaries(self, control);
        let primaries = self.guarded(&|_| self.decompose(optimal), control)?;
        Ok(self.hironaka.borrow_mut().insert(Rc::new(Hironaka::over(primaries))).clone())
    }

    fn check_invariants(&self, polys: &[AnyPoly], kind: &str, control: &Control) -> Result<()> {
        for (f, number) in polys.iter().zip(1..) {
            let fault = if f.is_zero() || !self.polys.is_homogeneous(f) {
                "is zero or not homogeneous"
            } else if !self.contains(f, control)? {
                "is not invariant"
            } else {
                continue;
            };
            let message = format!("these are not {kind} invariants: entry {number} {fault}");
            return Err(Error::invalid(message));
        }
        Ok(())
    }

    /// Checks and takes primary invariants that a user gives. `None` goes back to the optimal ones.
    pub fn impose_primaries(
        &self,
        primaries: Option<Vec<AnyPoly>>,
        control: &Control,
    ) -> Result<()> {
        if let Some(primaries) = &primaries {
            let (n, count) = (self.dimension(control)?, primaries.len());
            if count != n {
                let unit = if n == self.polys.variables() { "variable" } else { "dimension" };
                return Err(Error::invalid(format!(
                    "expected {n} primary invariants, one for each {unit}, found {count}"
                )));
            }
            self.check_invariants(primaries, "primary", control)?;
            if primaries.iter().any(AnyPoly::is_constant)
                || !self.decompose(|own| own.is_system(self, primaries, control))?
            {
                return Err(Error::invalid(
                    "these are not primary invariants: they are not a homogeneous system of parameters",
                ));
            }
        }
        self.hironaka.replace(primaries.map(|primaries| Rc::new(Hironaka::over(primaries))));
        Ok(())
    }

    /// The same for secondary invariants. `None` forgets them.
    pub fn impose_secondaries(&self, polys: Option<Vec<AnyPoly>>, control: &Control) -> Result<()> {
        let known = self.hironaka(control)?;
        let mut hironaka = Hironaka::over(known.primaries.clone());
        if let Some(polys) = polys {
            known.check_secondaries(self, &polys, control)?;
            (hironaka.secondaries, hironaka.products) = (polys.into(), known.products.clone());
        }
        self.hironaka.replace(Some(Rc::new(hironaka)));
        Ok(())
    }

    /// The Krull dimension of a graded ring over a field.
    pub fn dimension(&self, control: &Control) -> Result<usize> {
        self.need_grading_over_field("primary invariants", control)?;
        self.decompose(|own| own.dimension(self, control))
    }

    /// The length of a minimal free resolution over primary invariants.
    pub fn projective_dimension(&self, control: &Control) -> Result<usize> {
        if self.is_cohen_macaulay(control)? {
            return Ok(0);
        }
        match self.decompose(|own| own.known_depth(control))? {
            Some(depth) => Ok(self.dimension(control)? - depth),
            None => Ok(self.hironaka(control)?.resolution(self, control)?.len() - 1),
        }
    }

    pub fn is_cohen_macaulay(&self, control: &Control) -> Result<bool> {
        self.need_grading_over_field("primary invariants", control)?;
        if self.decompose(|own| own.is_always_free(self, control))? {
            return Ok(true);
        }
        match self.decompose(|own| own.known_depth(control))? {
            Some(depth) => Ok(depth == self.dimension(control)?),
            None => self.hironaka(control)?.is_free(self, control),
        }
    }
}

impl Hironaka {
    fn over(primaries: Vec<AnyPoly>) -> Self {
        Hironaka { primaries, ..Hironaka::default() }
    }

    /// What stays true when the fundamental invariants change.
    pub(super) fn with_other_generators(&self) -> Self {
        Hironaka::over(self.primaries.clone())
    }

    fn of<'a>(&'a self, ring: &'a InvariantRing) -> Over<'a> {
        Over { ring, primaries: &self.primaries }
    }

    pub fn primaries(&self) -> &[AnyPoly] {
        &self.primaries
    }

    pub fn known_secondaries(&self) -> Option<&[AnyPoly]> {
        self.secondaries.get().map(Vec::as_slice)
    }

    fn check_secondaries(
        &self,
        ring: &InvariantRing,
        polys: &[AnyPoly],
        control: &Control,
    ) -> Result<()> {
        ring.check_invariants(polys, "secondary", control)?;
        let expected = self.secondary_degrees(ring, control)?;
        let sorted = polys.iter().cloned().sorted_by_key(|f| ring.degree(f)).collect_vec();
        if !sorted.iter().map(|f| ring.degree(f)).eq(expected.iter().copied()) {
            return Err(Error::invalid(format!(
                "these are not secondary invariants: their degrees must be {expected:?}"
            )));
        }
        let relations =
            ring.decompose(|own| own.module_relations(self.of(ring), &sorted, false, control))?;
        let is_unit = |f: &AnyPoly| !f.is_zero() && f.is_constant();
        match relations.iter().filter_map(|relation| relation.iter().position(is_unit)).min() {
            Some(k) => Err(Error::invalid(format!(
                "these are not secondary invariants: those of degree {} are dependent modulo the primary invariants",
                expected[k]
            ))),
            None => Ok(()),
        }
    }

    fn products(&self, ring: &InvariantRing, control: &Control) -> Result<&Vec<Product>> {
        let all = |own: &dyn Decomposer| own.secondary_products(self.of(ring), u64::MAX, control);
        cached(&self.products, || ring.decompose(all))
    }

    pub fn secondary_degrees(&self, ring: &InvariantRing, control: &Control) -> Result<Vec<u64>> {
        let known = ring.fundamental(control)?;
        let degree = |&k: &u32| ring.degree(&known.polys()[k as usize]);
        Ok(self.products(ring, control)?.iter().map(|own| own.iter().map(degree).sum()).collect())
    }

    fn irreducible_places(&self, ring: &InvariantRing, control: &Control) -> Result<&Vec<u32>> {
        cached(&self.irreducible, || {
            let top = ring.fundamental(control)?.polys().last().map_or(0, |f| ring.degree(f));
            let products = match self.products.get() {
                Some(products) => products.clone(),
                None => {
                    ring.decompose(|own| own.secondary_products(self.of(ring), top, control))?
                }
            };
            Ok(products
                .into_iter()
                .filter(|product| product.len() == 1)
                .flatten()
                .sorted()
                .collect())
        })
    }

    /// The secondary invariants that, with the primary ones, generate the ring minimally.
    pub fn irreducible(&self, ring: &InvariantRing, control: &Control) -> Result<Vec<AnyPoly>> {
        let (known, places) = (ring.fundamental(control)?, self.irreducible_places(ring, control)?);
        Ok(places.iter().map(|&k| AnyPoly::clone(&known.polys()[k as usize])).collect())
    }

    /// Secondary invariants as monomials in the primary and then the irreducible ones.
    pub fn monomials(&self, ring: &InvariantRing, control: &Control) -> Result<Vec<Monomial>> {
        let (products, places) =
            (self.products(ring, control)?, self.irreducible_places(ring, control)?);
        let first = self.primaries.len();
        let variable =
            |k: &u32| (first + places.binary_search(k).expect("it is irreducible")) as u32;
        let monomial = |product: &Product| {
            Products::monomial(&product.iter().map(variable).collect_vec(), first + places.len())
        };
        Ok(products.iter().map(monomial).collect())
    }

    /// By increasing degree, from 1.
    pub fn secondaries(&self, ring: &InvariantRing, control: &Control) -> Result<&Vec<AnyPoly>> {
        cached(&self.secondaries, || {
            if let Some(short) =
                ring.decompose(|own| own.short_secondaries(self.of(ring), control))?
                && ring.passes(&short.iter().collect_vec(), control)?
            {
                return Ok(short);
            }
            let (products, mut evaluator) =
                (self.products(ring, control)?, Evaluator::exact(ring.polys()));
            if products.len() > 1 {
                ring.fundamental(control)?
                    .copies()
                    .into_iter()
                    .for_each(|f| evaluator.push(f.into()));
            }
            products
                .iter()
                .map(|product| control.check().map(|()| evaluator.expand(product)))
                .collect()
        })
    }

    fn is_free(&self, ring: &InvariantRing, control: &Control) -> Result<bool> {
        let count = self.products(ring, control)?.len();
        ring.decompose(|own| own.is_rank(self.of(ring), count, control))
    }

    fn resolution(&self, ring: &InvariantRing, control: &Control) -> Result<&Vec<Vec<i64>>> {
        cached(&self.resolution, || {
            if self.is_free(ring, control)? {
                let degrees = self.secondary_degrees(ring, control)?;
                return Ok(vec![degrees.into_iter().map(|d| d as i64).collect()]);
            }
            let secondaries = self.secondaries(ring, control)?;
            let relations = ring
                .decompose(|own| own.module_relations(self.of(ring), secondaries, true, control))?;
            let degrees = secondaries.iter().map(|f| ring.degree(f) as i64).collect();
            let names = ring_of_names(ring.polys(), &self.primaries);
            Submodule::new(&names, degrees, relations).resolution_degrees(control)
        })
    }

    /// The Hilbert series, from the resolution.
    pub fn series(&self, ring: &InvariantRing, control: &Control) -> Result<RationalSeries> {
        let mut numerator = Vec::new();
        for (degrees, sign) in
            self.resolution(ring, control)?.iter().zip([1, -1].into_iter().cycle())
        {
            for &degree in degrees {
                numerator.resize(numerator.len().max(degree as usize + 1), Integer::ZERO);
                numerator[degree as usize] += &Integer::from(sign);
            }
        }
        Ok(RationalSeries::over(
            numerator,
            &self.primaries.iter().map(|f| ring.degree(f)).collect_vec(),
        ))
    }
}
