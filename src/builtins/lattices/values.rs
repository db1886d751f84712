//! Spaces, lattices and their vectors as values. They refer to each other, so they are declared
//! together.

use crate::builtins::prelude::*;
use crate::lattice::Lattice;
use crate::linalg::Matrix;

/// A space of row vectors over a field or Z.
///
/// Its elements are plain vectors, unless it has an inner product of its own.
#[derive(Clone)]
pub struct Space {
    pub ring: AnyRing,
    pub echelon: Rc<Matrix<Elem>>,
    /// The user's basis, or else the echelon one.
    pub basis: Rc<Matrix<Elem>>,
    pub form: Option<Rc<Matrix<Elem>>>,
}

#[derive(Clone)]
pub struct LatticeValue(pub Rc<EmbeddedLattice>);

pub struct EmbeddedLattice {
    pub lattice: Lattice,
    /// Z if the basis and the inner product are integer matrices, and otherwise Q.
    pub ring: AnyRing,
    pub ambient: Space,
}

#[derive(Clone)]
pub enum Home {
    Lattice(LatticeValue),
    /// A full space.
    Space(Space),
}

/// A vector that knows its lattice, or its space with an inner product.
#[derive(Clone)]
pub struct Point {
    pub home: Home,
    pub vector: Rc<RingVector>,
}
