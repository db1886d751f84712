//! Averages over finite groups, and the test of invariance.

use super::value::{InvariantRing, linear_action};
use crate::builtins::groups::{GroupElement, GroupValue};
use crate::builtins::prelude::*;

builtins! { cx;
    /// The average of the images of f under G, whose order must be invertible.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert ReynoldsOperator(x, Sym(2)) eq (x + y)/2;"]
    fn ReynoldsOperator {
        (f: Polynomial, G: &GroupValue) => {
            Value::polynomial(f.ring, linear_action(G, f.ring).blame(1)?.reynolds(f.poly).blame(1)?)
        };
    }

    /// Whether f is fixed by a group or by one element, or lies in an invariant ring.
    #[example = "P<x,y> := PolynomialRing(GF(2), 2); assert IsInvariant(x*y, Sym(2)) and not IsInvariant(x, Sym(2));"]
    fn IsInvariant {
        (f: &Value, R: &InvariantRing) => R.contains(f).blame(0)? == Some(true);
        (f: Polynomial, G: &GroupValue) => linear_action(G, f.ring).blame(1)?.is_invariant(f.poly);
        (f: &Value, g: &GroupElement) => match g.binary(Op::Pow, Side::Right, f)? {
            Some(image) => image.equals(f)?,
            None => bail!("a group element does not act on {}", f.described()),
        };
    }
}
