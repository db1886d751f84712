//! The invariant ring as a module over its primary invariants.

use std::sync::OnceLock;

use itertools::Itertools;

use super::modular::{degree_of, rank_over, secondary_bound};
use super::primary::is_system_of_parameters;
use super::secondary::{overgroup, secondary_products, secondary_sums};
use super::{FiniteInvariants, Goal};
use crate::arith::{Integer, Ring};
use crate::control::{Control, Error, Result, cached};
use crate::groebner::Submodule;
use crate::invariants::graded::{Model, Product, Products, RationalSeries, dependencies};
use crate::poly::{AnyPoly, AnyPolyRing, Monomial, MonomialOrder, monomial};

/// The methods take the ring that it belongs to.
#[derive(Default)]
pub struct Hironaka {
    primaries: Vec<AnyPoly>,
    /// Their places among the fundamental invariants.
    irreducible: OnceLock<Vec<u32>>,
    /// The secondary invariants, as products of the fundamental ones.
    products: OnceLock<Vec<Product>>,
    secondaries: OnceLock<Vec<AnyPoly>>,
    /// The degrees of the generators of each module of the minimal free resolution.
    resolution: OnceLock<Vec<Vec<i64>>>,
}

/// Products with more terms than this in all give way to orbit sums, where those can be had.
const MAX_PRODUCT_TERMS: f64 = 5e7;

fn check_invariants(ring: &FiniteInvariants, polys: &[AnyPoly], kind: &str) -> Result<()> {
    for (f, number) in polys.iter().zip(1..) {
        let fault = if f.is_zero() || !f.monomials().map(monomial::degree).all_equal() {
            "is zero or not homogeneous"
        } else if !ring.action().is_invariant(f) {
            "is not invariant"
        } else {
            continue;
        };
        return Err(Error::invalid(format!(
            "these are not {kind} invariants: entry {number} {fault}"
        )));
    }
    Ok(())
}

/// A ring with one variable for each polynomial, of the same degree.
fn names_of(ring: &AnyPolyRing, polys: &[AnyPoly]) -> AnyPolyRing {
    let weights = polys.iter().map(|f| degree_of(f) as u32).collect_vec();
    AnyPolyRing::new(ring.base().clone(), MonomialOrder::weighted_grevlex(weights.clone()))
        .with_weights(weights)
}

impl Hironaka {
    pub(super) fn over(primaries: Vec<AnyPoly>) -> Self {
        Hironaka { primaries, ..Hironaka::default() }
    }

    /// Checks primary invariants that a user gives.
    pub(super) fn imposed(
        ring: &FiniteInvariants,
        primaries: Vec<AnyPoly>,
        control: &Control,
    ) -> Result<Self> {
        let (n, count) = (ring.action().variables(), primaries.len());
        if count != n {
            return Err(Error::invalid(format!(
                "expected {n} primary invariants, one for each variable, found {count}"
            )));
        }
        check_invariants(ring, &primaries, "primary")?;
        if primaries.iter().any(AnyPoly::is_constant)
            || overgroup(ring, &primaries, control)?.is_none()
                && !is_system_of_parameters(ring.action().polys(), &primaries, control)?
        {
            return Err(Error::invalid(
                "these are not primary invariants: they are not a homogeneous system of parameters",
            ));
        }
        Ok(Hironaka::over(primaries))
    }

    /// The same with secondary invariants that a user gives, once they are checked.
    pub(super) fn with_secondaries(
        &self,
        ring: &FiniteInvariants,
        polys: Vec<AnyPoly>,
        control: &Control,
    ) -> Result<Self> {
        check_invariants(ring, &polys, "secondary")?;
        let expected = self.secondary_degrees(ring, control)?;
        if !polys.iter().map(degree_of).sorted().eq(expected.iter().copied()) {
            return Err(Error::invalid(format!(
                "these are not secondary invariants: their degrees must be {expected:?}"
            )));
        }
        let sorted = polys.iter().cloned().sorted_by_key(degree_of).collect_vec();
        for degree in expected.into_iter().dedup() {
            let relations = self.module_relations(
                ring,
                &sorted,
                degree,
                &mut vec![vec![]; sorted.len()],
                control,
            )?;
            if relations.iter().flatten().any(|f| !f.is_zero() && f.is_constant()) {
                return Err(Error::invalid(format!(
                    "these are not secondary invariants: those of degree {degree} are dependent modulo the primary invariants"
                )));
            }
        }
        Ok(Hironaka {
            secondaries: polys.into(),
            products: self.products.clone(),
            ..Hironaka::over(self.primaries.clone())
        })
    }

    pub fn primaries(&self) -> &[AnyPoly] {
        &self.primaries
    }

    pub fn known_secondaries(&self) -> Option<&[AnyPoly]> {
        self.secondaries.get().map(Vec::as_slice)
    }

    fn products_to(
        &self,
        ring: &FiniteInvariants,
        max_degree: u64,
        control: &Control,
    ) -> Result<Vec<Product>> {
        if let Some(products) = self.products.get() {
            return Ok(products.clone());
        }
        if rank_over(ring, &self.primaries)?.is_one() {
            return Ok(vec![vec![]]);
        }
        secondary_products(
            ring,
            (&self.primaries, &ring.fundamental(Goal::default(), control)?),
            max_degree,
            control,
        )
    }

    fn products(&self, ring: &FiniteInvariants, control: &Control) -> Result<&Vec<Product>> {
        cached(&self.products, || self.products_to(ring, u64::MAX, control))
    }

    fn secondary_degrees(&self, ring: &FiniteInvariants, control: &Control) -> Result<Vec<u64>> {
        let degrees =
            ring.fundamental(Goal::default(), control)?.iter().map(degree_of).collect_vec();
        Ok(self
            .products(ring, control)?
            .iter()
            .map(|product| product.iter().map(|&k| degrees[k as usize]).sum())
            .collect())
    }

    fn irreducible_places(&self, ring: &FiniteInvariants, control: &Control) -> Result<&Vec<u32>> {
        cached(&self.irreducible, || {
            let top = ring.fundamental(Goal::default(), control)?.last().map_or(0, degree_of);
            Ok(self
                .products_to(ring, top, control)?
                .into_iter()
                .filter(|product| product.len() == 1)
                .flatten()
                .collect())
        })
    }

    /// The secondary invariants that, with the primary ones, generate the ring minimally.
    pub fn irreducible(&self, ring: &FiniteInvariants, control: &Control) -> Result<Vec<AnyPoly>> {
        let generators = ring.fundamental(Goal::default(), control)?;
        Ok(self
            .irreducible_places(ring, control)?
            .iter()
            .map(|&k| generators[k as usize].clone())
            .collect())
    }

    /// Secondary invariants as monomials in the primary and then the irreducible ones.
    pub fn monomials(&self, ring: &FiniteInvariants, control: &Control) -> Result<Vec<Monomial>> {
        let (products, places) =
            (self.products(ring, control)?, self.irreducible_places(ring, control)?);
        let variable = |k: &u32| {
            (self.primaries.len() + places.binary_search(k).expect("a factor is irreducible"))
                as u32
        };
        let monomial = |product: &Product| {
            Products::monomial(
                &product.iter().map(variable).collect_vec(),
                self.primaries.len() + places.len(),
            )
        };
        Ok(products.iter().map(monomial).collect())
    }

    /// By increasing degree, from 1.
    pub fn secondaries(&self, ring: &FiniteInvariants, control: &Control) -> Result<&Vec<AnyPoly>> {
        cached(&self.secondaries, || {
            let (polys, n) = (ring.action().polys(), ring.action().variables());
            // A product of high degree has most of the monomials of that degree.
            if let Some(overgroup) = overgroup(ring, &self.primaries, control)?
                .filter(|_| ring.action().is_permutation())
            {
                let counts = ring
                    .molien_series(control)?
                    .numerator_over(&self.primaries.iter().map(degree_of).collect_vec());
                let terms =
                    counts.iter().flatten().zip(0..).map(|(count, degree)| {
                        count.to_f64() * monomial::count_of_degree(n, degree)
                    });
                if terms.sum::<f64>() > 8.0 * MAX_PRODUCT_TERMS {
                    return Ok([vec![polys.one()], secondary_sums(&overgroup, control)?].concat());
                }
            }
            let (products, mut model) = (self.products(ring, control)?, Model::at(polys, None));
            ring.fundamental(Goal::default(), control)?
                .into_iter()
                .for_each(|f| model.add_generator(f));
            products.iter().map(|product| control.check().map(|()| model.expand(product))).collect()
        })
    }

    pub fn is_cohen_macaulay(&self, ring: &FiniteInvariants, control: &Control) -> Result<bool> {
        Ok(Integer::from(self.products(ring, control)?.len()) == rank_over(ring, &self.primaries)?)
    }

    /// The relations of one degree among module generators that no earlier `leads` account for.
    /// Each generator has a list of those leading monomials, to which the new ones are added.
    fn module_relations(
        &self,
        ring: &FiniteInvariants,
        generators: &[AnyPoly],
        degree: u64,
        leads: &mut [Vec<Monomial>],
        control: &Control,
    ) -> Result<Vec<Vec<AnyPoly>>> {
        let (polys, factors) = (ring.action().polys(), [&self.primaries, generators].concat());
        let (names, grading) = (names_of(polys, &self.primaries), ring.grading().fitting(&factors));
        let multidegrees = factors.iter().map(|f| grading.of(f)).collect_vec();
        let mut terms = Vec::new();
        for (k, g) in generators.iter().enumerate().filter(|(_, g)| degree_of(g) <= degree) {
            let monomials = monomial::of_degree(names.weights(), degree - degree_of(g), control)?
                .into_iter()
                .sorted_by(|a, b| names.order().cmp(a, b));
            let standard =
                monomials.filter(|m| !leads[k].iter().any(|lead| monomial::divides(lead, m)));
            terms.extend(standard.map(|m| {
                ([vec![(self.primaries.len() + k) as u32], Products::factors(&m)].concat(), k, m)
            }));
        }
        let mut pieces =
            terms.into_iter().into_group_map_by(|term| grading.of_product(&multidegrees, &term.0));
        let mut relations = Vec::new();
        for (piece, terms) in pieces.drain().sorted() {
            // Secondary invariants span the piece, so only a surplus gives relations.
            if self.products.get().is_some()
                && leads.iter().any(|leads| !leads.is_empty())
                && ring.dimensions(&grading, degree, control)?.contains(&(piece, terms.len()))
            {
                continue;
            }
            for solution in dependencies(
                polys,
                &factors,
                &terms.iter().map(|term| term.0.clone()).collect_vec(),
                control,
            )? {
                let mut vector = vec![names.zero(); generators.len()];
                for (place, c) in
                    solution.others.into_iter().chain([(solution.free, polys.base().one())])
                {
                    let (_, k, m) = &terms[place];
                    names.add_assign(&mut vector[*k], &names.term(m, c));
                }
                leads[terms[solution.free].1].push(terms[solution.free].2.clone());
                relations.push(vector);
            }
        }
        Ok(relations)
    }

    /// By Symonds's theorem the first syzygies lie at most one degree above his bound.
    fn resolution(&self, ring: &FiniteInvariants, control: &Control) -> Result<&Vec<Vec<i64>>> {
        cached(&self.resolution, || {
            if self.is_cohen_macaulay(ring, control)? {
                return Ok(vec![
                    self.secondary_degrees(ring, control)?.into_iter().map(|d| d as i64).collect(),
                ]);
            }
            let generators = self.secondaries(ring, control)?;
            let (mut leads, mut relations) = (vec![vec![]; generators.len()], Vec::new());
            for degree in 1..=secondary_bound(&self.primaries) + 1 {
                control.report("Invariants", format!("module relations of degree {degree}"))?;
                relations
                    .extend(self.module_relations(ring, generators, degree, &mut leads, control)?);
            }
            let mut degrees = vec![generators.iter().map(|f| degree_of(f) as i64).collect_vec()];
            let mut module = Submodule::new(
                &names_of(ring.action().polys(), &self.primaries),
                degrees[0].clone(),
                relations,
            );
            while !module.generators().is_empty() {
                module = module.minimized(control)?.syzygies(control)?;
                degrees.push(module.degrees().to_vec());
            }
            Ok(degrees)
        })
    }

    /// The length of the minimal free resolution over the primary invariants.
    pub fn projective_dimension(
        &self,
        ring: &FiniteInvariants,
        control: &Control,
    ) -> Result<usize> {
        Ok(self.resolution(ring, control)?.len() - 1)
    }

    pub(super) fn hilbert_series(
        &self,
        ring: &FiniteInvariants,
        control: &Control,
    ) -> Result<RationalSeries> {
        let mut numerator = Vec::new();
        for (degrees, sign) in
            self.resolution(ring, control)?.iter().zip([1, -1].into_iter().cycle())
        {
            for &degree in degrees {
                numerator.resize(numerator.len().max(degree as usize + 1), Integer::ZERO);
                numerator[degree as usize] += &Integer::from(sign);
            }
        }
        Ok(RationalSeries::over(numerator, &self.primaries.iter().map(degree_of).collect_vec()))
    }

    /// No minimal relation among generators of the ring has a higher degree, unless it says that
    /// one is redundant: the module relations and the multiplication table generate them all.
    pub(super) fn relation_bound(&self, ring: &FiniteInvariants, control: &Control) -> Result<u64> {
        let top = self.secondary_degrees(ring, control)?.last().copied().unwrap_or(0);
        let table = top + self.irreducible(ring, control)?.last().map_or(0, degree_of);
        Ok(table.max(secondary_bound(&self.primaries) + 1))
    }
}
