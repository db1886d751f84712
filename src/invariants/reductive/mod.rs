//! What weights and roots give for a reductive group: series, programs, projections and the null cone.

mod labels;
mod nullcone;
pub mod programs;
mod projector;
pub mod series;
mod weighted;
mod weyl;

pub use labels::rational_constituents;
pub use nullcone::Parameters;
pub use projector::Projector;
pub use weighted::Weighted;
pub use weyl::Weyl;
