//! The builtins, one file a topic. They convert arguments, call the engine and convert back.

mod algebra;
mod differential;
mod export;
mod general;
mod groups;
mod ideals;
mod invariants;
mod lattices;
mod modules;

pub use export::typeset;

use crate::interp::Library;

/// The first overload that fits is called, so the topics with more special types come first.
pub static LIBRARY: Library = Library::new(&[
    differential::TABLES,
    invariants::TABLES,
    modules::TABLES,
    groups::TABLES,
    ideals::TABLES,
    lattices::TABLES,
    algebra::TABLES,
    export::TABLES,
    general::TABLES,
]);

/// What a file of builtins starts with.
mod prelude {
    pub use std::rc::Rc;

    pub use crate::arith::{Integer, Rational, Ring};
    pub use crate::interp::{
        Blame, CollectionKind, Element, Error, FromValue, Interp, IntoValue, Items, Map, Object,
        Parent, Polynomial, PolynomialRing, Rest, Result, RingMatrix, RingVector, Sequence, Set,
        Several, Side, Value,
    };
    pub(crate) use crate::interp::{bail, builtins, ensure};
    pub use crate::poly::{AnyRing, Elem};
    pub use crate::syntax::Op;
}

#[cfg(test)]
mod sweep;
#[cfg(test)]
mod tests;
