//! What an invariant ring asks of the code for its kind of group.

use std::rc::Rc;
use std::sync::Arc;

use super::{Certainty, InvariantRing, Method};
use crate::arith::Integer;
use crate::control::{Control, Result};
use crate::groebner::Vector;
use crate::invariants::AffineAlgebra;
use crate::invariants::graded::{Grading, Product, RationalSeries};
use crate::invariants::guard::Orbit;
use crate::invariants::program::Program;
use crate::poly::{AnyPoly, AnyPolyRing};

#[derive(Clone)]
pub struct Generators {
    /// In a graded ring they are homogeneous and minimal, and come by increasing degree. They are
    /// shared, as they can fill the memory.
    pub polys: Vec<Arc<AnyPoly>>,
    pub certainty: Certainty,
    pub rewriting: Option<Rc<dyn Rewriting>>,
    /// What the proof of generation has found of the ring.
    pub free: Option<FreeModule>,
}

/// How far a list of generators is to go, and what it may rest on.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub max_degree: Option<u64>,
    /// The user's word that a system of parameters has these degrees.
    pub declared: Option<&'a [u64]>,
}

/// A graded ring that is a free module over a system of parameters.
#[derive(Clone)]
pub struct FreeModule {
    pub series: RationalSeries,
    /// The top degree of the secondary invariants, or more.
    pub top: u64,
}

impl Generators {
    pub fn new(polys: Vec<AnyPoly>, certainty: Certainty) -> Self {
        Generators::shared(polys.into_iter().map(Arc::new).collect(), certainty)
    }

    pub fn shared(polys: Vec<Arc<AnyPoly>>, certainty: Certainty) -> Self {
        Generators { polys, certainty, rewriting: None, free: None }
    }
}

/// What the method that found some generators knows about them, where that spares an elimination.
/// `names` has one variable for each.
pub trait Rewriting {
    /// An invariant as a polynomial in the generators.
    fn rewrite(&self, f: &AnyPoly, names: &AnyPolyRing, control: &Control) -> Result<AnyPoly>;

    fn relations(&self, _names: &AnyPolyRing, _: &Control) -> Result<Option<Vec<AnyPoly>>> {
        Ok(None)
    }
}

/// Polynomials are those that users see. A method that gives `None` leaves its question to the
/// ring, which answers from the generators and their relations.
pub trait Worker {
    fn algebra(&self) -> &AffineAlgebra;

    /// The methods for generators, beside the default.
    fn methods(&self) -> &'static [Method];

    /// Why one of those does not apply to this group, as a sentence.
    fn objection(&self, method: Method, control: &Control) -> Result<Option<String>>;

    fn is_invariant(&self, f: &AnyPoly, control: &Control) -> Result<bool>;

    /// The guard: whether the action, as it was given, fixes the polynomials. It uses nothing that
    /// was derived for the search.
    fn confirms(&self, polys: &[&AnyPoly], control: &Control) -> Result<bool>;

    /// A slower worker that derives less, for when the guard has refused a result.
    fn fallback(&self) -> Option<Rc<dyn Worker>> {
        None
    }

    /// A refinement of the degree, if the invariants are graded by that.
    fn grading(&self, control: &Control) -> Result<Option<Grading>>;

    /// Whether it is plain without a computation that there is no grading.
    fn is_plainly_ungraded(&self) -> bool {
        false
    }

    /// Whether the ring is known to be a graded direct summand of a polynomial ring.
    fn is_direct_summand(&self, _: &Control) -> Result<bool> {
        Ok(false)
    }

    /// A basis of the invariants of a degree, or of those up to it if there is no grading. It may
    /// stop at the number that is `wanted`.
    fn of_degree(
        &self,
        degree: u64,
        wanted: Option<usize>,
        method: Method,
        control: &Control,
    ) -> Result<Vec<AnyPoly>>;

    /// All generators, or a partial list up to `max_degree`. The method meets no objection.
    fn generators(
        &self,
        method: Method,
        max_degree: Option<u64>,
        control: &Control,
    ) -> Result<Generators>;

    /// Whether the generators up to a degree are to be read off a complete list.
    fn truncates_by_degree(&self, _: &Control) -> Result<bool> {
        Ok(true)
    }

    /// The degrees of those generators, if they can be had without writing them out.
    fn degrees(&self, _: Scope, _: &Control) -> Result<Option<(Vec<u64>, Certainty)>> {
        Ok(None)
    }

    /// The generators as programs, if the group is reductive.
    fn programs(&self, _: Scope, _: &Control) -> Result<Option<(Vec<Arc<Program>>, Certainty)>> {
        Ok(None)
    }

    /// Some points of one orbit, for the guard of programs.
    fn orbit(&self, _attempt: usize, _: &Control) -> Result<Option<Orbit>> {
        Ok(None)
    }

    /// A degree that no generator exceeds if a system of parameters has these degrees, and perhaps
    /// the ring's series then. It is an error if plainly none has.
    fn over_parameters(&self, _: &[u64], _: &Control) -> Result<Option<(u64, Option<FreeModule>)>> {
        Ok(None)
    }

    /// Generators of the Hilbert ideal from the Derksen ideal.
    fn derksen_hilbert_ideal(&self, _: &Control) -> Result<Option<Vec<AnyPoly>>> {
        Ok(None)
    }

    fn series(&self, _: &InvariantRing, _: &Control) -> Result<Option<RationalSeries>> {
        Ok(None)
    }

    /// The dimensions below a degree, where they cost less than the series.
    fn first_dimensions(&self, _length: usize, _: &Control) -> Result<Option<Vec<Integer>>> {
        Ok(None)
    }

    /// The series with a variable for each summand, as a numerator and a denominator over Z.
    fn multigraded_series(&self, _max: Option<u64>, _: &Control) -> Result<Option<[AnyPoly; 2]>> {
        Ok(None)
    }

    /// A degree that no minimal relation among homogeneous generators exceeds, where the worker
    /// also has the series.
    fn relation_bound(&self, _: &InvariantRing, _: &[AnyPoly], _: &Control) -> Result<Option<u64>> {
        Ok(None)
    }

    fn decomposer(&self) -> Option<&dyn Decomposer> {
        None
    }
}

/// The structure of a graded invariant ring over a field, as a module over primary invariants.
pub trait Decomposer {
    /// The Krull dimension.
    fn dimension(&self, ring: &InvariantRing, control: &Control) -> Result<usize>;

    fn optimal_primaries(&self, ring: &InvariantRing, control: &Control) -> Result<Vec<AnyPoly>>;

    /// Whether homogeneous invariants, as many as the dimension, are a system of parameters.
    fn is_system(&self, ring: &InvariantRing, polys: &[AnyPoly], control: &Control)
    -> Result<bool>;

    /// Whether a theorem says that the ring is Cohen-Macaulay.
    fn is_always_free(&self, ring: &InvariantRing, control: &Control) -> Result<bool>;

    /// The depth, if a theorem gives it.
    fn known_depth(&self, _: &Control) -> Result<Option<usize>> {
        Ok(None)
    }

    /// Whether so many secondary invariants are no more than the rank over the primary ones.
    fn is_rank(&self, over: Over, count: usize, control: &Control) -> Result<bool>;

    /// Secondary invariants as products of the fundamental ones, by increasing degree: at least
    /// those up to `max_degree`.
    fn secondary_products(&self, over: Over, max_degree: u64, _: &Control) -> Result<Vec<Product>>;

    /// Other secondary invariants, if the products are too large to write out.
    fn short_secondaries(&self, _: Over, _: &Control) -> Result<Option<Vec<AnyPoly>>> {
        Ok(None)
    }

    /// Relations among homogeneous invariants, with coefficients in the names of the primaries. If
    /// the invariants are known to span the ring these generate all relations, and otherwise at
    /// least those in the invariants' own degrees.
    fn module_relations(
        &self,
        over: Over,
        invariants: &[AnyPoly],
        do_span: bool,
        control: &Control,
    ) -> Result<Vec<Vector>>;
}

/// A ring, over some primary invariants.
#[derive(Clone, Copy)]
pub struct Over<'a> {
    pub ring: &'a InvariantRing,
    pub primaries: &'a [AnyPoly],
}
