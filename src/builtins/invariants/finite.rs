//! Averages over finite groups, semi-invariants, and the test of invariance.

use super::value::{InvariantRing, Origin, linear_action};
use crate::builtins::groups::{GroupElement, GroupValue};
use crate::builtins::prelude::*;
use crate::invariants::finite::{Character, LinearAction, steenrod_power};

pub fn character(action: &LinearAction, values: &Sequence) -> Result<Character> {
    let values = values
        .items()
        .iter()
        .map(|c| c.coerced_into(action.field()))
        .collect::<Result<Vec<_>>>()?;
    Ok(Character::new(action, &values)?)
}

builtins! { cx;
    /// A basis of the polynomials of degree d that generator i of the group multiplies by values[i],
    /// by decreasing leading monomial. The values must be those of a linear character.
    #[example = "R := InvariantRing(Sym(2), Rationals()); P<x,y> := PolynomialRing(R); assert SemiInvariantsOfDegree(R, 1, [-1]) eq [x - y];"]
    fn SemiInvariantsOfDegree {
        (R: &InvariantRing, d: u64, values: &Sequence) => {
            let Origin::Group(group) = &R.origin else { bail!("expected the invariant ring of a finite group that acts linearly over a field") };
            let action = linear_action(group, &R.space)?;
            R.to_values(&character(&action, values).blame(2)?.semi_invariants(&action, d, &cx.control).blame(1)?)
        };
    }

    /// Steenrod's reduced power P^i of a polynomial over GF(q): the coefficient of t^i after each
    /// variable x goes to x + t*x^q. It takes invariants to invariants.
    #[example = "P<x,y> := PolynomialRing(GF(2), 2); assert SteenrodOperation(x*y, 1) eq x^2*y + x*y^2;"]
    fn SteenrodOperation {
        (f: Polynomial, i: u64) => Value::polynomial(f.ring, steenrod_power(f.polys, f.poly, i, &cx.control).blame(0)?);
    }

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
        (f: &Value, g: &GroupElement) => crate::interp::binary(Op::Pow, f, &Value::object(g.clone()))?.equals(f)?;
    }
}
