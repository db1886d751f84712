//! What weights and roots give for a reductive group: dimensions, projections and the null cone.

mod nullcone;
mod projector;
mod weyl;

pub use nullcone::Parameters;
pub use projector::Projector;
pub use weyl::Weyl;
