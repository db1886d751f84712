//! The covariants of a type N: sequences of polynomials that move like its basis.
//!
//! If the `y_j` move like the dual basis, the `f_j` are such a sequence just if the sum of the
//! `f_j y_j` is invariant. So all the work is done in the invariant ring of both modules.

use std::rc::Rc;

use itertools::Itertools;

use super::ModuleInvariants;
use super::worker::Subject;
use crate::arith::{Integer, Ring};
use crate::control::{Control, Error, Result};
use crate::invariants::finite::FiniteCovariants;
use crate::invariants::graded::{RationalSeries, module_coordinates};
use crate::invariants::ring::{Certainty, InvariantRing};
use crate::poly::{AnyPoly, AnyPolyRing, MonomialOrder, shifted, span};
use crate::rep::Module;
use crate::rep::finite::FiniteModule;

/// One polynomial for each basis vector of the type.
pub type Covariant = Vec<AnyPoly>;

pub struct CovariantModule {
    /// Those that the entries lie among.
    polys: AnyPolyRing,
    /// The generators that are linear in the `y_j` are those of the covariants. Its series counts
    /// them, unless it has other generators too.
    joint: InvariantRing,
    has_other_generators: bool,
    /// The worker of a named group.
    named: Option<Rc<ModuleInvariants>>,
}

impl CovariantModule {
    pub fn new(base: &Rc<ModuleInvariants>, kind: &Module, control: &Control) -> Result<Self> {
        if !base.is_of_invariants() {
            return Err(Error::invalid("expected the invariant ring of a module"));
        }
        let both = Module::sum(base.module.group(), &[base.module.clone(), kind.dual()?])?;
        let polys =
            AnyPolyRing::new(base.polys().base().clone(), MonomialOrder::lex(both.dimension()));
        let worker = ModuleInvariants::of(&both, &polys, Subject::Linear(base.clone()));
        let (polys, joint) = (base.polys().clone(), worker.ring("Default", control)?);
        Ok(CovariantModule {
            polys,
            joint,
            has_other_generators: worker.is_modular(),
            named: Some(worker),
        })
    }

    /// For two modules of one finite group. The polynomials are those of the first.
    pub fn of_finite(
        module: &FiniteModule,
        kind: &FiniteModule,
        polys: &AnyPolyRing,
        control: &Control,
    ) -> Result<Self> {
        if module.dimension == 0 || kind.dimension == 0 {
            return Err(Error::invalid("covariants need modules that are not zero"));
        }
        let field = polys.base();
        let worker =
            FiniteCovariants::new(&module.over(field)?, &kind.over(field)?, polys, control)?;
        let joint = InvariantRing::new(Rc::new(worker), "Default")?;
        Ok(CovariantModule {
            polys: polys.clone(),
            joint,
            has_other_generators: false,
            named: None,
        })
    }

    /// The number of entries of a covariant.
    pub fn entries(&self) -> usize {
        self.joint.polys().variables() - self.variables()
    }

    fn variables(&self) -> usize {
        self.polys.variables()
    }

    fn is_linear(&self, f: &AnyPoly) -> bool {
        f.monomials().all(|m| m[self.variables()..].iter().sum::<i32>() == 1)
    }

    fn split(&self, f: &AnyPoly) -> Covariant {
        let n = self.variables();
        let entry = |j: usize| {
            self.polys.collect(
                f.terms().filter(|(m, _)| m[n + j] == 1).map(|(m, c)| (&m[..n], c.clone())),
            )
        };
        (0..self.entries()).map(entry).collect()
    }

    fn join(&self, covariant: &[AnyPoly]) -> Result<AnyPoly> {
        let (polys, count) = (self.joint.polys(), self.entries());
        if covariant.len() != count {
            return Err(Error::invalid(format!(
                "expected {count} polynomials, found {}",
                covariant.len()
            )));
        }
        let term = |(j, f): (usize, &AnyPoly)| {
            polys.mul(&shifted(polys, f, 0), &polys.variable(self.variables() + j))
        };
        Ok(polys.sum(covariant.iter().enumerate().map(term)))
    }

    pub fn contains(&self, covariant: &[AnyPoly], control: &Control) -> Result<bool> {
        self.joint.contains(&self.join(covariant)?, control)
    }

    fn generators(&self, max_degree: Option<u64>, control: &Control) -> Result<Vec<AnyPoly>> {
        let all = self.joint.fundamental_invariants(
            "Default",
            max_degree.map(|d| d.saturating_add(1)),
            control,
        )?;
        Ok(all.iter().filter(|f| self.is_linear(f)).map(|f| AnyPoly::clone(f)).collect())
    }

    /// Minimal generators over the invariant ring, by increasing degree.
    pub fn fundamental(
        &self,
        max_degree: Option<u64>,
        control: &Control,
    ) -> Result<Vec<Covariant>> {
        Ok(self.generators(max_degree, control)?.iter().map(|f| self.split(f)).collect())
    }

    pub fn degrees(&self, max_degree: Option<u64>, control: &Control) -> Result<Vec<u64>> {
        let degrees = match self.has_other_generators {
            true => {
                self.generators(max_degree, control)?.iter().map(|f| self.joint.degree(f)).collect()
            }
            false => {
                self.joint.fundamental_degrees(max_degree.map(|d| d.saturating_add(1)), control)?
            }
        };
        Ok(degrees.into_iter().map(|degree: u64| degree - 1).collect())
    }

    pub fn certainty(&self, control: &Control) -> Result<Certainty> {
        self.joint.certainty(control)
    }

    /// A basis. `ring` is the invariant ring.
    pub fn of_degree(
        &self,
        ring: &InvariantRing,
        degree: u64,
        control: &Control,
    ) -> Result<Vec<Covariant>> {
        let (polys, mut products) = (self.joint.polys(), Vec::new());
        if !self.has_other_generators
            && self.first_dimensions(ring, degree.saturating_add(1) as usize, control)?.pop()
                == Some(Integer::ZERO)
        {
            return Ok(vec![]);
        }
        for (own, generators) in
            &self.generators(Some(degree), control)?.iter().chunk_by(|f| self.joint.degree(f) - 1)
        {
            let scalars = ring.of_degree(degree - own, None, "Default", control)?;
            for (f, scalar) in generators.cartesian_product(&scalars) {
                control.check()?;
                products.push(polys.mul(f, &shifted(polys, scalar, 0)));
            }
        }
        Ok(span::echelon_basis(polys, &products).iter().map(|f| self.split(f)).collect())
    }

    pub fn first_dimensions(
        &self,
        ring: &InvariantRing,
        length: usize,
        control: &Control,
    ) -> Result<Vec<Integer>> {
        if !self.has_other_generators {
            return self.joint.first_dimensions(length, control);
        }
        (0..length as u64)
            .map(|degree| Ok(self.of_degree(ring, degree, control)?.len().into()))
            .collect()
    }

    fn need_weights(&self) -> Result<()> {
        match self.has_other_generators {
            true => Err(Error::unsupported(
                "a closed or multigraded series of covariants in positive characteristic",
            )),
            false => Ok(()),
        }
    }

    pub fn series(&self, control: &Control) -> Result<RationalSeries> {
        self.need_weights()?;
        let Some(worker) = &self.named else { return self.joint.hilbert_series(control) };
        let series = worker.weighted(control)?.series.closed(control)?;
        series.ok_or_else(|| {
            Error::limit(
                "the weights are too many for a closed form; use HilbertSeriesApproximation",
            )
        })
    }

    pub fn multigraded_series(
        &self,
        max_degree: Option<u64>,
        control: &Control,
    ) -> Result<[AnyPoly; 2]> {
        self.need_weights()?;
        self.joint.multigraded_series(max_degree, control)
    }

    /// A coefficient for each generator, as a polynomial in the names of the fundamental invariants.
    pub fn rewrite(
        &self,
        ring: &InvariantRing,
        covariant: &[AnyPoly],
        control: &Control,
    ) -> Result<Vec<AnyPoly>> {
        if !self.contains(covariant, control)? {
            return Err(Error::invalid("the polynomials do not move like the basis of the module"));
        }
        let (polys, known, generators) =
            (self.joint.polys(), ring.fundamental(control)?, self.generators(None, control)?);
        let (names, scalars) =
            (known.names(), known.polys().iter().map(|f| shifted(polys, f, 0)).collect_vec());
        let mut coefficients = vec![names.zero(); generators.len()];
        for (_, part) in polys.homogeneous_parts(&self.join(covariant)?) {
            let own = module_coordinates(polys, (&scalars, names), &generators, &part, control)?;
            let own = own.ok_or_else(|| {
                Error::limit("the covariant lies beyond the generators that were found")
            })?;
            coefficients.iter_mut().zip(&own).for_each(|(sum, f)| names.add_assign(sum, f));
        }
        Ok(coefficients)
    }
}
