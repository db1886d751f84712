//! Graded algebras, by linear algebra in each degree. Every search for generators runs here.

mod bits;
mod denominators;
mod dependencies;
mod evaluator;
mod grading;
mod homogeneity;
mod independence;
mod parameters;
mod products;
mod relations;
mod roots;
mod samples;
mod search;
pub(super) mod series;
mod space;
mod subalgebra;
mod systems;

pub use denominators::Denominators;
pub use dependencies::{dependencies, lifted_echelon_basis, module_coordinates};
pub use evaluator::{Element, Evaluator};
pub use grading::{Grading, Multidegree};
pub use homogeneity::{Gradings, homogeneity};
pub use independence::{independent_count, probe};
pub use parameters::GradedAlgebra;
pub use products::{Product, Products};
pub use relations::{minimal_relations, relations_without_series};
pub use samples::{Locus, Samples, Values};
pub use search::{Dimensions, Outcome, Search, Source, Step, stable_since, until_lucky};
pub use series::RationalSeries;
pub use space::Space;
pub use subalgebra::{Rewriter, Subalgebra, basis_from_generators, minimal_generators};

/// The total degree, which is 0 for the zero polynomial too.
pub fn degree_of(f: &crate::poly::AnyPoly) -> u64 {
    f.total_degree().unwrap_or(0) as u64
}
