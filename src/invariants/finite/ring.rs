//! The invariant ring of a finite group: computed on demand, and remembered.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use parking_lot::Mutex;

use super::blocks::PowerSums;
use super::degree::invariants_of_degree;
use super::dimensions::ClassSeries;
use super::fibre::Overgroup;
use super::fundamental::{Generators, non_modular_generators};
use super::kernel::fixed_polynomials;
use super::modular::{degree_of, modular_generators};
use super::molien::molien_series;
use super::primary::primary_invariants;
use super::{Goal, Hironaka, LinearAction};
use crate::arith::Ring;
use crate::control::{Control, Error, Result, cached};
use crate::groebner::{HilbertNumerator, Incremental};
use crate::invariants::graded::{
    Grading, Multidegree, RationalSeries, Workspace, minimal_relations,
};
use crate::poly::{AnyPoly, AnyPolyRing, monomial};

pub struct FiniteInvariants {
    action: LinearAction,
    grading: Grading,
    /// The same ring over the prime field, if the group is defined there. It is faster.
    descended: Option<Box<FiniteInvariants>>,
    molien: OnceLock<RationalSeries>,
    class_series: OnceLock<Option<ClassSeries>>,
    kernels: Mutex<BTreeMap<Multidegree, Arc<Vec<AnyPoly>>>>,
    /// Only ever a complete set.
    fundamental: OnceLock<Vec<Arc<AnyPoly>>>,
    optimal: OnceLock<Vec<AnyPoly>>,
    hironaka: Mutex<Option<Arc<Hironaka>>>,
}

impl FiniteInvariants {
    pub fn new(action: LinearAction) -> Result<Self> {
        if !action.field().is_field() {
            let ring = action.field().brief();
            return Err(Error::unsupported(format!(
                "an invariant ring over {ring}, which is no field,"
            )));
        }
        let descended =
            action.over_prime_field()?.map(FiniteInvariants::new).transpose()?.map(Box::new);
        let (molien, class_series, kernels, fundamental, optimal, hironaka) = Default::default();
        let grading = Grading::by_blocks(action.blocks());
        Ok(FiniteInvariants {
            action,
            grading,
            descended,
            molien,
            class_series,
            kernels,
            fundamental,
            optimal,
            hironaka,
        })
    }

    pub fn action(&self) -> &LinearAction {
        &self.action
    }

    /// The group preserves it.
    pub fn grading(&self) -> &Grading {
        &self.grading
    }

    pub(super) fn has_molien_series(&self) -> Result<bool> {
        Ok(self.action.is_permutation() || !self.action.is_modular()?)
    }

    pub fn molien_series(&self, control: &Control) -> Result<&RationalSeries> {
        cached(&self.molien, || molien_series(&self.action, None, control))
    }

    pub fn hilbert_series(&self, control: &Control) -> Result<RationalSeries> {
        match self.has_molien_series()? {
            true => self.molien_series(control).cloned(),
            false => self.hironaka(control)?.hilbert_series(self, control),
        }
    }

    pub(super) fn class_series(&self, control: &Control) -> Result<Option<&ClassSeries>> {
        let is_split = self.grading.blocks().len() > 1;
        let compute = || {
            if is_split { ClassSeries::new(&self.action, &self.grading, control) } else { Ok(None) }
        };
        cached(&self.class_series, compute).map(Option::as_ref)
    }

    /// The non-zero dimensions in a total degree, in the ring's grading or in the total one.
    pub(super) fn dimensions(
        &self,
        grading: &Grading,
        degree: u64,
        control: &Control,
    ) -> Result<Vec<(Multidegree, usize)>> {
        let is_total = grading.blocks().len() == 1;
        let total = self
            .has_molien_series()?
            .then(|| self.molien_series(control))
            .transpose()?
            .map(|series| series.dimension(degree));
        let mut pieces = match total {
            Some(total) if is_total => vec![(vec![degree], total)],
            Some(1_000_000_000..) => {
                return Err(Error::limit(format!(
                    "the space of invariants of degree {degree} is too large"
                )));
            }
            Some(_) if let Some(series) = self.class_series(control)? => {
                series.pieces(degree, control)?
            }
            _ => {
                let size = |piece: Multidegree| {
                    self.kernel(&piece, control).map(|basis| (piece, basis.len()))
                };
                let pieces: Vec<_> =
                    self.grading.pieces(degree, control)?.into_iter().map(size).try_collect()?;
                if is_total {
                    vec![(vec![degree], pieces.iter().map(|piece| piece.1).sum())]
                } else {
                    pieces
                }
            }
        };
        pieces.retain(|piece| piece.1 > 0);
        Ok(pieces)
    }

    /// A basis of one multidegree, by linear algebra.
    pub(super) fn kernel(&self, piece: &[u64], control: &Control) -> Result<Arc<Vec<AnyPoly>>> {
        if let Some(known) = self.kernels.lock().get(piece) {
            return Ok(known.clone());
        }
        let sizes = self
            .grading
            .blocks()
            .iter()
            .zip(piece)
            .map(|(block, &d)| monomial::count_of_degree(block.len(), d));
        control
            .reserve(sizes.product::<f64>() * 256.0, "the space of invariants of this degree")?;
        let monomials = self.grading.monomials(piece).collect();
        let basis = Arc::new(fixed_polynomials(
            self.action.polys(),
            self.action.generators(),
            monomials,
            control,
        )?);
        self.kernels.lock().insert(piece.to_vec(), basis.clone());
        Ok(basis)
    }

    /// A basis by decreasing leading monomial, or at most `wanted` independent invariants.
    pub fn of_degree(
        &self,
        degree: u64,
        wanted: Option<usize>,
        control: &Control,
    ) -> Result<Vec<AnyPoly>> {
        match &self.descended {
            Some(ring) => Ok(self.ascend(&ring.of_degree(degree, wanted, control)?)),
            None => invariants_of_degree(self, degree, wanted, control),
        }
    }

    fn ascend(&self, polys: &[AnyPoly]) -> Vec<AnyPoly> {
        let (field, prime) = (
            self.action.field(),
            self.descended.as_ref().expect("the ring descends").action.field(),
        );
        polys
            .iter()
            .map(|f| {
                f.map_nonzero(|c| field.coerce(prime, c).expect("a field holds its prime field"))
            })
            .collect()
    }

    pub fn known_fundamental(&self) -> Option<&[Arc<AnyPoly>]> {
        self.fundamental.get().map(Vec::as_slice)
    }

    /// Minimal generators by increasing degree, as far as the goal asks.
    pub fn fundamental(&self, goal: Goal, control: &Control) -> Result<Vec<AnyPoly>> {
        Ok(self.shared_fundamental(goal, control)?.into_iter().map(Arc::unwrap_or_clone).collect())
    }

    /// The same without copies, as they can fill the memory.
    pub fn shared_fundamental(&self, goal: Goal, control: &Control) -> Result<Vec<Arc<AnyPoly>>> {
        let is_wanted = |f: &&Arc<AnyPoly>| goal.max_degree.is_none_or(|d| degree_of(f) <= d);
        if let Some(all) = self.fundamental.get().filter(|_| !goal.proof) {
            return Ok(all.iter().filter(is_wanted).cloned().collect());
        }
        let Generators { invariants, is_complete } = match &self.descended {
            Some(ring) => Generators {
                invariants: self.ascend(&ring.fundamental(goal, control)?),
                is_complete: goal.max_degree.is_none(),
            },
            None if self.action.is_modular()? => {
                modular_generators(self, goal.max_degree, control)?
            }
            None => non_modular_generators(self, goal, control)?,
        };
        let polys = self.action.polys();
        let is_monic = |f: &AnyPoly| polys.base().is_one(&f.coefficients()[0]);
        let monic = |f: AnyPoly| Arc::new(if is_monic(&f) { f } else { polys.normalize(&f) });
        let mut invariants = invariants.into_iter().map(monic).collect_vec();
        invariants.sort_by(|f, g| {
            let (a, b) = (f.monomial(0), g.monomial(0));
            monomial::degree(a).cmp(&monomial::degree(b)).then(polys.order().cmp(b, a))
        });
        // A proof confirms a list that is already in use, unless it shortens it.
        let all = if is_complete {
            self.fundamental.get_or_init(|| invariants.clone())
        } else {
            &invariants
        };
        let all = if all.len() == invariants.len() { all } else { &invariants };
        Ok(all.iter().filter(is_wanted).cloned().collect())
    }

    /// The generators, if a non-modular ring is a polynomial ring. The series alone does not show
    /// that: for Stanley's group of order 8 it is 1 / (1 - t^2)^3, with four generators.
    pub(super) fn basic_invariants(&self, control: &Control) -> Result<Option<Vec<AnyPoly>>> {
        let Some(degrees) = self.molien_series(control)?.polynomial_degrees() else {
            return Ok(None);
        };
        let generators = self.fundamental(Goal::default(), control)?;
        Ok((generators.len() == degrees.len()).then_some(generators))
    }

    /// The degrees of the fundamental invariants, without writing those out if it can be avoided.
    pub fn fundamental_degrees(&self, control: &Control) -> Result<Vec<u64>> {
        if self.fundamental.get().is_none()
            && !self.action.is_monomial()
            && let Some(overgroup) = Overgroup::all(&self.action, control)?.first()
        {
            return Ok(PowerSums::search(self, overgroup, u64::MAX, control)?.degrees());
        }
        let generators = self.shared_fundamental(Goal::default(), control)?;
        Ok(generators.iter().map(|f| degree_of(f)).collect())
    }

    pub(super) fn optimal_primaries(&self, control: &Control) -> Result<&Vec<AnyPoly>> {
        cached(&self.optimal, || match &self.descended {
            // A larger finite field may allow lower degrees.
            Some(ring) if self.action.field().characteristic().is_zero() => {
                Ok(self.ascend(ring.optimal_primaries(control)?))
            }
            _ if !self.action.is_modular()?
                && let Some(basic) = self.basic_invariants(control)? =>
            {
                Ok(basic)
            }
            _ => primary_invariants(self, control),
        })
    }

    pub fn known_hironaka(&self) -> Option<Arc<Hironaka>> {
        self.hironaka.lock().clone()
    }

    /// Over the imposed primary invariants, or else over optimal ones.
    pub fn hironaka(&self, control: &Control) -> Result<Arc<Hironaka>> {
        if let Some(known) = self.known_hironaka() {
            return Ok(known);
        }
        let primaries = self.optimal_primaries(control)?.clone();
        Ok(self.hironaka.lock().insert(Arc::new(Hironaka::over(primaries))).clone())
    }

    /// `None` goes back to the optimal ones.
    pub fn impose_primaries(
        &self,
        primaries: Option<Vec<AnyPoly>>,
        control: &Control,
    ) -> Result<()> {
        let hironaka =
            primaries.map(|primaries| Hironaka::imposed(self, primaries, control)).transpose()?;
        *self.hironaka.lock() = hironaka.map(Arc::new);
        Ok(())
    }

    /// `None` forgets them.
    pub fn impose_secondaries(
        &self,
        secondaries: Option<Vec<AnyPoly>>,
        control: &Control,
    ) -> Result<()> {
        let known = self.hironaka(control)?;
        let hironaka = match secondaries {
            Some(secondaries) => known.with_secondaries(self, secondaries, control)?,
            None => Hironaka::over(known.primaries().to_vec()),
        };
        *self.hironaka.lock() = Some(Arc::new(hironaka));
        Ok(())
    }

    /// The length of a minimal free resolution over primary invariants.
    pub fn projective_dimension(&self, control: &Control) -> Result<usize> {
        if self.is_always_cohen_macaulay()? {
            Ok(0)
        } else {
            self.hironaka(control)?.projective_dimension(self, control)
        }
    }

    pub fn is_cohen_macaulay(&self, control: &Control) -> Result<bool> {
        Ok(self.is_always_cohen_macaulay()?
            || self.hironaka(control)?.is_cohen_macaulay(self, control)?)
    }

    /// By the theorems of Hochster and Eagon, and of Ellingsrud and Skjelbred.
    fn is_always_cohen_macaulay(&self) -> Result<bool> {
        Ok(!self.action.is_modular()? || self.action.variables() <= 3)
    }

    /// Minimal relations among homogeneous generators of the ring, in `names`, which has a variable
    /// of the same degree for each.
    pub fn relations(
        &self,
        generators: &[AnyPoly],
        names: &AnyPolyRing,
        control: &Control,
    ) -> Result<Vec<AnyPoly>> {
        if generators.len() == self.action.variables() {
            return Ok(vec![]);
        }
        let bound = match self.action.is_modular()? {
            true => self.hironaka(control)?.relation_bound(self, control)?,
            // Derksen, Degree bounds for syzygies of invariants, Theorem 2.
            false => 2 * self.hilbert_ideal_degree(generators, control)?,
        };
        let (series, degrees) =
            (self.hilbert_series(control)?, generators.iter().map(degree_of).collect_vec());
        let numerator = series.numerator_over(&degrees).unwrap_or_default();
        let terms = (0..).zip(&numerator).filter(|(_, c)| !c.is_zero()).collect_vec();
        let is_series = |found: &HilbertNumerator| found.terms().collect_vec() == terms;
        minimal_relations(
            (self.action.polys(), &self.grading.fitting(generators)),
            (generators, names),
            (|degree| series.dimension(degree), is_series),
            degrees.iter().copied().fold(bound, u64::max),
            control,
        )
    }

    /// A degree in which the ideal of the generators holds every polynomial.
    fn hilbert_ideal_degree(&self, generators: &[AnyPoly], control: &Control) -> Result<u64> {
        let weights = vec![1; self.action.variables()];
        let workspace = Workspace::new(
            self.action.field(),
            weights.clone(),
            generators,
            &mut control.rng("Hilbert ideal"),
        );
        let mut ideal = Incremental::new(
            &workspace.ring,
            &workspace.images(generators).expect("the workspace suits them"),
        )?;
        let order = self.action.order()?.to_u64().unwrap_or(u64::MAX / 2);
        for degree in 1..order {
            ideal.complete_to(degree, control)?;
            if ideal.leading_ideal().standard_monomials(&weights, degree, control)?.is_empty() {
                return Ok(degree);
            }
        }
        Ok(order)
    }
}
