//! The invariants of a finite linear group: dimensions, bases and generators.

use std::borrow::Borrow;
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use parking_lot::Mutex;

use super::LinearAction;
use super::blocks::PowerSums;
use super::degree::invariants_of_degree;
use super::dimensions::ClassSeries;
use super::fibre::Overgroup;
use super::fundamental::{
    OVER_REFLECTIONS, among_primaries_and_secondaries, certainty, non_modular_generators,
};
use super::kernel::fixed_polynomials;
use super::modular::modular_generators;
use super::molien::molien_series;
use crate::arith::Ring;
use crate::arith::sorting;
use crate::control::{Cache, Control, Error, Result, cached};
use crate::invariants::Substitution;
use crate::invariants::graded::{Dimensions, GradedAlgebra, Grading, Multidegree, RationalSeries};
use crate::invariants::ring::{Certainty, Method};
use crate::poly::{AnyPoly, Elem, monomial};

type Shared = (Vec<Arc<AnyPoly>>, Certainty);

pub struct FiniteInvariants {
    action: LinearAction,
    grading: Grading,
    /// The same ring over the prime field, if the group is defined there. It is faster.
    descended: Option<Box<FiniteInvariants>>,
    molien: OnceLock<RationalSeries>,
    class_series: OnceLock<Option<ClassSeries>>,
    kernels: Mutex<BTreeMap<Multidegree, Arc<Vec<AnyPoly>>>>,
    /// The complete list of the default method, on which primary invariants may draw.
    fundamental: Cache<Shared>,
    optimal: OnceLock<Vec<AnyPoly>>,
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
        let (molien, class_series, kernels, fundamental, optimal) = Default::default();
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
        })
    }

    pub fn action(&self) -> &LinearAction {
        &self.action
    }

    /// The group preserves it.
    pub fn grading(&self) -> &Grading {
        &self.grading
    }

    /// The Hilbert series, where Molien's formula gives it.
    pub fn known_series(&self, control: &Control) -> Result<Option<&RationalSeries>> {
        let holds = self.action.is_permutation() || !self.action.is_modular()?;
        holds.then(|| self.molien_series(control)).transpose()
    }

    pub fn molien_series(&self, control: &Control) -> Result<&RationalSeries> {
        cached(&self.molien, || molien_series(&self.action, None, control))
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
    ) -> Result<Dimensions> {
        let is_total = grading.blocks().len() == 1;
        let total = self.known_series(control)?.map(|series| series.dimension(degree));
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

    fn ascend(&self, polys: &[impl Borrow<AnyPoly>]) -> Vec<AnyPoly> {
        let (field, prime) = (
            self.action.field(),
            self.descended.as_ref().expect("the ring descends").action.field(),
        );
        polys
            .iter()
            .map(|f| {
                f.borrow()
                    .map_nonzero(|c| field.coerce(prime, c).expect("a field holds its prime field"))
            })
            .collect()
    }

    /// Minimal generators by increasing degree: at least those up to `max_degree`, and no more
    /// unless they are all. The method is the default, King's or `MinPrimSec`.
    pub fn generators(&self, method: Method, max_degree: u64, control: &Control) -> Result<Shared> {
        let is_default = method == Method::Default;
        if let Some(known) = self.fundamental.get(control).filter(|_| is_default) {
            return Ok(known.clone());
        }
        let (polys, certainty) = match &self.descended {
            Some(ring) => {
                let (polys, certainty) = ring.generators(method, max_degree, control)?;
                (self.ascend(&polys), certainty)
            }
            // That search starts from primary invariants too.
            None if self.action.is_modular()? => modular_generators(self, max_degree, control)?,
            None if method == Method::MinPrimSec => among_primaries_and_secondaries(self, control)?,
            None => non_modular_generators(self, method, max_degree, control)?,
        };
        let ring = self.action.polys();
        let is_monic = |f: &AnyPoly| ring.base().is_one(&f.coefficients()[0]);
        let monic = |f: AnyPoly| Arc::new(if is_monic(&f) { f } else { ring.normalize(&f) });
        let mut polys = polys.into_iter().map(monic).collect_vec();
        sorting::sort_by(&mut polys, |f, g| {
            let (a, b) = (f.monomial(0), g.monomial(0));
            monomial::degree(a).cmp(&monomial::degree(b)).then(ring.order().cmp(b, a))
        });
        let found = (polys, certainty);
        if is_default && found.1.is_complete() {
            self.fundamental.get_or_compute(control, || Ok(found.clone()))?;
        }
        Ok(found)
    }

    /// All of them by the default method.
    pub fn fundamental(&self, control: &Control) -> Result<Vec<Arc<AnyPoly>>> {
        Ok(self.generators(Method::Default, u64::MAX, control)?.0)
    }

    /// The generators, if a non-modular ring is a polynomial ring. The series alone does not show
    /// that: for Stanley's group of order 8 it is 1 / (1 - t^2)^3, with four generators.
    pub(super) fn basic_invariants(&self, control: &Control) -> Result<Option<Vec<AnyPoly>>> {
        let Some(degrees) = self.molien_series(control)?.polynomial_degrees() else {
            return Ok(None);
        };
        let generators = self.fundamental(control)?;
        let is_basic = generators.len() == degrees.len();
        Ok(is_basic.then(|| generators.into_iter().map(Arc::unwrap_or_clone).collect()))
    }

    /// The degrees of the generators, if those need not be written out.
    pub fn degrees_alone(
        &self,
        max_degree: u64,
        control: &Control,
    ) -> Result<Option<(Vec<u64>, Certainty)>> {
        if self.action.is_monomial() || control.is_proving() {
            return Ok(None);
        }
        let Some(overgroup) = Overgroup::all(&self.action, control)?.into_iter().next() else {
            return Ok(None);
        };
        let degrees = PowerSums::search(self, &overgroup, max_degree, control)?.degrees();
        let certainty = match overgroup.is_finished_at(max_degree) {
            true => certainty(OVER_REFLECTIONS, self, degrees.len(), control),
            false => Certainty::partial(max_degree),
        };
        Ok(Some((degrees, certainty)))
    }

    /// Lends the ring to the search for parameters.
    pub(super) fn as_graded_algebra<T>(
        &self,
        series: Option<&RationalSeries>,
        control: &Control,
        work: impl FnOnce(&GradedAlgebra) -> Result<T>,
    ) -> Result<T> {
        let (action, ring) = (&self.action, self.action.polys());
        let images = |g: &Substitution<Elem>| {
            g.matrix(ring.base()).iter_rows().map(|row| ring.linear_form(row)).collect_vec()
        };
        work(&GradedAlgebra {
            ring,
            relations: &[],
            dimension: action.variables(),
            order: action.order()?.clone(),
            series,
            is_cohen_macaulay: !action.is_modular()?,
            basis: &|degree| self.of_degree(degree, None, control),
            orbits: &|| super::orbit_forms::short_orbits(action, control),
            defining: &action.generators().iter().flat_map(images).collect_vec(),
        })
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
            _ => {
                let series = self.known_series(control)?;
                self.as_graded_algebra(series, control, |algebra| {
                    algebra.optimal_parameters(control)
                })
            }
        })
    }
}
