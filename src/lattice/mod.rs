//! Lattices with an inner product, and their quotients.

mod cone;
mod euclidean;
mod hilbert_basis;
mod polytope;
mod quotient;
mod root_lattices;
mod scalars;
mod short_vectors;

pub use cone::is_in_cone;
pub use euclidean::{Lattice, default_delta, is_positive_definite};
pub use hilbert_basis::{hilbert_basis, lattice_monoid};
pub use polytope::{facets, primitive};
pub use quotient::Cokernel;
pub use scalars::{Scalars, from_integers, integers};
