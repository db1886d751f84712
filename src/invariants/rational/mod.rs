//! Rational invariants: extended Derksen ideals, which are orbit-section ideals, and what they give.

mod basis;
mod derksen;
mod frame;
mod jets;
mod localize;
mod motion;
mod sample;
mod section;
mod taylor;

pub use derksen::derksen_coefficients;
pub use localize::{Localization, localize};
