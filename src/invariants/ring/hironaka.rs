//! A graded invariant ring as a module over primary invariants.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::OnceLock;

use itertools::Itertools;

use super::presented::Presented;
use super::{Decomposer, InvariantRing, Over};
use crate::arith::sorting::Ordered;
use crate::arith::{Integer, Ring};
use crate::control::{Control, Error, Result, cached};
use crate::groebner::{Resolution, Submodule, ring_of_names};
use crate::invariants::graded::{Evaluator, Product, Products, RationalSeries, module_coordinates};
use crate::poly::{AnyPoly, Monomial};

/// The work, some seconds, that goes into checking primary invariants which a user gives.
const CHECK_WORK: i64 = 1 << 25;

/// An error lists so many more degrees of secondary invariants than were given.
const MAX_LISTED: usize = 100;

/// The methods take the ring that it belongs to.
#[derive(Default)]
pub struct Hironaka {
    primaries: Vec<AnyPoly>,
    /// Whether they rest on the user's word, as their check ran out of work.
    is_assumed: Cell<bool>,
    /// The first secondary invariants, if the user has given only those. Nothing is derived from them.
    truncated: Option<Vec<AnyPoly>>,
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

    fn check_system(&self, primaries: &[AnyPoly], control: &Control) -> Result<()> {
        if primaries.iter().any(AnyPoly::is_constant)
            || !self.decompose(|own| own.is_system(self, primaries, control))?
        {
            return Err(Error::invalid(
                "these are not primary invariants: they are not a homogeneous system of parameters",
            ));
        }
        Ok(())
    }

    /// Checks and takes primary invariants that a user gives. `None` goes back to the optimal ones.
    pub fn impose_primaries(
        &self,
        primaries: Option<Vec<AnyPoly>>,
        control: &Control,
    ) -> Result<()> {
        let mut is_assumed = false;
        if let Some(primaries) = &primaries {
            let (n, count) = (self.dimension(control)?, primaries.len());
            if count != n {
                let unit = if n == self.polys.variables() { "variable" } else { "dimension" };
                return Err(Error::invalid(format!(
                    "expected {n} primary invariants, one for each {unit}, found {count}"
                )));
            }
            self.check_invariants(primaries, "primary", control)?;
            is_assumed = control
                .within(CHECK_WORK, |control| self.check_system(primaries, control))?
                .is_none();
            if is_assumed {
                control.warn("the primary invariants are too large for a quick check, and are taken on trust; PrimaryInvariants(R : Proof := true) checks them");
            }
        }
        self.hironaka.replace(primaries.map(|primaries| {
            Rc::new(Hironaka { is_assumed: is_assumed.into(), ..Hironaka::over(primaries) })
        }));
        Ok(())
    }

    /// The same for secondary invariants. `None` forgets them.
    pub fn impose_secondaries(&self, polys: Option<Vec<AnyPoly>>, control: &Control) -> Result<()> {
        let known = self.hironaka(control)?;
        let mut hironaka = known.with_other_generators();
        if let Some(polys) = polys {
            if known.check_secondaries(self, &polys, control)? {
                known.verify(self, control)?;
                (hironaka.secondaries, hironaka.products) = (polys.into(), known.products.clone());
                hironaka.is_assumed.set(false);
            } else {
                hironaka.truncated = Some(polys);
            }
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
        Hironaka { is_assumed: self.is_assumed.clone(), ..Hironaka::over(self.primaries.clone()) }
    }

    pub fn is_assumed(&self) -> bool {
        self.is_assumed.get()
    }

    /// Finishes the check of primary invariants that were taken on trust.
    pub fn verify(&self, ring: &InvariantRing, control: &Control) -> Result<()> {
        if self.is_assumed() {
            ring.check_system(
                &self.primaries,
                &control.remarking("checking the primary invariants"),
            )?;
            self.is_assumed.set(false);
        }
        Ok(())
    }

    fn of<'a>(&'a self, ring: &'a InvariantRing) -> Over<'a> {
        Over { ring, primaries: &self.primaries }
    }

    pub fn primaries(&self) -> &[AnyPoly] {
        &self.primaries
    }

    pub fn known_secondaries(&self) -> Option<&[AnyPoly]> {
        self.secondaries.get().or(self.truncated.as_ref()).map(Vec::as_slice)
    }

    /// Whether they are all, and not only the first.
    fn check_secondaries(
        &self,
        ring: &InvariantRing,
        polys: &[AnyPoly],
        control: &Control,
    ) -> Result<bool> {
        ring.check_invariants(polys, "secondary", control)?;
        let expected = match ring.decompose(|own| own.is_always_free(ring, control))? {
            true => self.degrees_by_series(ring, polys.len() + MAX_LISTED, control)?,
            false => self.secondary_degrees(ring, control)?,
        };
        let sorted = polys.iter().cloned().ordered_by_key(|f| ring.degree(f)).collect_vec();
        if !sorted
            .iter()
            .map(|f| ring.degree(f))
            .eq(expected.iter().copied().take(polys.len().max(1)))
        {
            return Err(Error::invalid(format!(
                "these are not secondary invariants: their degrees must be {expected:?}, or the first of those"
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
            None => Ok(polys.len() == expected.len()),
        }
    }

    /// The first degrees of the secondary invariants of a free module.
    fn degrees_by_series(
        &self,
        ring: &InvariantRing,
        count: usize,
        control: &Control,
    ) -> Result<Vec<u64>> {
        let numerator = ring
            .hilbert_series(control)?
            .numerator_over(&self.primaries.iter().map(|f| ring.degree(f)).collect_vec());
        let copies = |(own, degree): (&Integer, u64)| {
            std::iter::repeat_n(degree, own.to_usize().unwrap_or(count))
        };
        Ok(numerator.iter().flatten().zip(0..).flat_map(copies).take(count).collect())
    }

    fn products(&self, ring: &InvariantRing, control: &Control) -> Result<&Vec<Product>> {
        self.verify(ring, control)?;
        let all = |own: &dyn Decomposer| own.secondary_products(self.of(ring), u64::MAX, control);
        cached(&self.products, || ring.decompose(all))
    }

    pub fn secondary_degrees(&self, ring: &InvariantRing, control: &Control) -> Result<Vec<u64>> {
        let known = ring.fundamental(control)?;
        let degree = |&k: &u32| ring.degree(&known.polys()[k as usize]);
        Ok(self.products(ring, control)?.iter().map(|own| own.iter().map(degree).sum()).collect())
    }

    fn irreducible_places(&self, ring: &InvariantRing, control: &Control) -> Result<&Vec<u32>> {
        self.verify(ring, control)?;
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
                .ordered()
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
        self.verify(ring, control)?;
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
            Ok(Resolution::new(&self.module(ring, control)?, control)?.degrees().to_vec())
        })
    }

    /// The relations among the secondary invariants, over the names of the primary ones.
    pub fn module(&self, ring: &InvariantRing, control: &Control) -> Result<Submodule> {
        let secondaries = self.secondaries(ring, control)?;
        let relations = match self.is_free(ring, control)? {
            true => vec![],
            false => ring
                .decompose(|own| own.module_relations(self.of(ring), secondaries, true, control))?,
        };
        let degrees = secondaries.iter().map(|f| ring.degree(f) as i64).collect();
        Ok(Submodule::new(&ring_of_names(ring.polys(), &self.primaries), degrees, relations))
    }

    /// An invariant as a combination of the secondary ones, over the names of the primary ones.
    pub fn coefficients(
        &self,
        ring: &InvariantRing,
        f: &AnyPoly,
        control: &Control,
    ) -> Result<Vec<AnyPoly>> {
        if !ring.worker().algebra().space().generators().is_empty() {
            return Err(Error::unsupported(
                "writing an invariant of a quotient ring in the secondary invariants",
            ));
        }
        let (names, secondaries) =
            (ring_of_names(ring.polys(), &self.primaries), self.secondaries(ring, control)?);
        let mut sums = vec![names.zero(); secondaries.len()];
        for (_, part) in ring.polys().homogeneous_parts(f) {
            let own = module_coordinates(
                ring.polys(),
                (&self.primaries, &names),
                secondaries,
                &part,
                control,
            )?;
            let own = own.ok_or_else(|| Error::invalid("the polynomial is not invariant"))?;
            sums.iter_mut().zip(&own).for_each(|(sum, c)| names.add_assign(sum, c));
        }
        Ok(sums)
    }

    /// The invariant with these [`Self::coefficients`].
    pub fn combination<'a>(
        &self,
        ring: &InvariantRing,
        coefficients: impl Iterator<Item = &'a AnyPoly>,
        control: &Control,
    ) -> Result<AnyPoly> {
        let polys = ring.polys();
        let value = |f: &AnyPoly| f.evaluate(polys, &self.primaries, |c| polys.constant(c.clone()));
        let terms = coefficients.zip(self.secondaries(ring, control)?);
        Ok(polys.sum(terms.map(|(c, f)| polys.mul(&value(c).expect("it is a polynomial"), f))))
    }

    /// The Hilbert series, from the resolution.
    pub fn series(&self, ring: &InvariantRing, control: &Control) -> Result<RationalSeries> {
        let mut numerator = Vec::new();
        for (degree, sign) in Resolution::signed(self.resolution(ring, control)?) {
            numerator.resize(numerator.len().max(degree as usize + 1), Integer::ZERO);
            numerator[degree as usize] += &Integer::from(sign);
        }
        Ok(RationalSeries::over(
            numerator,
            &self.primaries.iter().map(|f| ring.degree(f)).collect_vec(),
        ))
    }
}
