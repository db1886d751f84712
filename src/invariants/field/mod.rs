//! Rational invariants: extended Derksen ideals, which are orbit-section ideals, and what they give.

mod algebra;
mod basis;
mod bilinear;
mod derivations;
mod derksen;
mod fibre;
mod finite;
mod frame;
mod interpolate;
mod invariants;
mod jets;
mod localize;
mod motion;
mod recurrence;
mod scaling;
mod section;
mod simplify;
mod subfield;
mod systems;
mod syzygies;
mod taylor;
mod witness;

pub use algebra::Zero;
pub use basis::Basis;
pub use derivations::{moving_frame, total_derivative};
pub use derksen::derksen_coefficients;
pub use fibre::generic_levels;
pub use finite::Automorphisms;
pub use invariants::{Generated, RationalInvariants, Symmetry, is_prime};
pub use jets::JetSpace;
pub use localize::localize;
pub use motion::Motion;
pub use simplify::{is_in_subfield, simplified};
pub use subfield::{complexity, irredundant, short_basis};
pub use syzygies::InvariantAlgebra;
