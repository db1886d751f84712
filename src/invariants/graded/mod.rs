//! Graded subalgebras of a polynomial ring, by linear algebra in each degree.

mod bits;
mod dependencies;
mod grading;
mod model;
mod products;
mod relations;
mod roots;
mod samples;
pub(super) mod series;
mod subalgebra;
mod workspace;

pub use dependencies::{dependencies, module_coordinates};
pub use grading::{Grading, Multidegree};
pub use model::{Model, Space};
pub use products::{Product, Products};
pub use relations::minimal_relations;
pub use samples::{Samples, Values};
pub use series::RationalSeries;
pub use subalgebra::{Rewriter, Subalgebra, minimal_generators};
pub use workspace::{Workspace, random_reduction};
