//! What the workers of reductive groups share, once the weights of the module are known.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use super::programs::{Found, ProgramSearch, Request};
use super::series::WeightSeries;
use crate::control::{Control, Error, Result};
use crate::invariants::program::Program;
use crate::invariants::ring::{Certainty, FreeModule, Scope};
use crate::poly::AnyPolyRing;
use crate::rep::Representation;

/// It makes a search when one is first wanted.
type Maker = Box<dyn Fn(&Control) -> Result<ProgramSearch>>;

pub struct Weighted {
    pub series: WeightSeries,
    maker: Option<Maker>,
    /// Whether the search is for the invariants that the series counts.
    is_plain: bool,
    search: OnceCell<Rc<ProgramSearch>>,
}

impl Weighted {
    /// There are programs only if the root operators are known over Q.
    pub fn new(
        series: WeightSeries,
        representation: Option<Arc<Representation>>,
        polys: &AnyPolyRing,
    ) -> Self {
        let polys = polys.clone();
        let maker = representation.map(|own| -> Maker {
            Box::new(move |control| ProgramSearch::of_invariants(&own, &polys, control))
        });
        Weighted { series, is_plain: maker.is_some(), maker, search: OnceCell::new() }
    }

    /// For a search for something other than the invariants.
    pub fn with_search(self, maker: Maker) -> Self {
        Weighted { maker: Some(maker), is_plain: false, ..self }
    }

    pub fn search(&self, control: &Control) -> Result<Option<&Rc<ProgramSearch>>> {
        if self.search.get().is_none()
            && let Some(maker) = &self.maker
        {
            _ = self.search.set(Rc::new(maker(control)?));
        }
        Ok(self.search.get())
    }

    pub fn run(&self, request: &Request, control: &Control) -> Result<Option<Found<'_>>> {
        self.search(control)?.map(|search| search.run(request, control)).transpose()
    }

    /// The degrees of the generators. A theorem may give them without any search.
    pub fn degrees(
        &self,
        Scope { max_degree, declared }: Scope,
        control: &Control,
    ) -> Result<Option<(Vec<u64>, Certainty)>> {
        let is_plain = self.is_plain && declared.is_none() && max_degree.is_none();
        if is_plain && let Some((degrees, theorem)) = self.series.known_degrees(control)? {
            return Ok(Some((
                degrees,
                Certainty::proved(&format!("The ring is one of polynomials, as {theorem}")),
            )));
        }
        let found = self.run(&Request { max_degree, declared, must_fit: false }, control)?;
        Ok(found.map(|found| (found.degrees(), found.certainty_of_list())))
    }

    /// `must_fit` says that they are to be written out. A proving control does that where counting
    /// does not show them to be minimal.
    pub fn programs(
        &self,
        scope: Scope,
        must_fit: bool,
        control: &Control,
    ) -> Result<Option<(Vec<Arc<Program>>, Certainty)>> {
        let request = Request { max_degree: scope.max_degree, declared: scope.declared, must_fit };
        let Some(found) = self.run(&request, control)? else { return Ok(None) };
        let programs = found.programs(control)?;
        if !control.is_proving() || found.is_plainly_minimal() {
            return Ok(Some((programs, found.certainty_of_list())));
        }
        let mut polys = Vec::new();
        for program in &programs {
            polys.push(crate::poly::AnyPoly::clone(program.expand(control)?));
        }
        let needed = found.minimal(&polys, control)?;
        Ok(Some((needed.into_iter().map(|k| programs[k].clone()).collect(), found.certainty)))
    }

    /// In characteristic 0 the ring is free over any parameters [HR74].
    pub fn over_parameters(
        &self,
        degrees: &[u64],
        control: &Control,
    ) -> Result<Option<(u64, Option<FreeModule>)>> {
        let Some(series) = self.series.closed(control)? else { return Ok(None) };
        let numerator =
            series.numerator_over(degrees).filter(|_| degrees.len() == series.pole_order());
        let Some(numerator) = numerator.filter(|all| all.iter().all(|c| !c.is_negative())) else {
            return Err(Error::invalid(format!(
                "no system of parameters has the degrees {degrees:?}"
            )));
        };
        let top = numerator.len() as u64 - 1;
        Ok(Some((degrees.iter().copied().fold(top, u64::max), Some(FreeModule { series, top }))))
    }
}
