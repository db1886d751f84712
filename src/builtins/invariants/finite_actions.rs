//! Finite groups of automorphisms as actions.

use super::actions::{Action, ActionKind, as_fraction, space_ideal};
use super::value::finite_group;
use crate::builtins::groups::GroupValue;
use crate::builtins::prelude::*;
use crate::group::{MatrixGroup, Perm};
use crate::invariants::Substitution;
use crate::invariants::automorphisms::FiniteAction;
use crate::invariants::finite::FiniteGroup;
use crate::poly::RingKind;

fn matrices_over(group: &GroupValue, ring: &AnyRing) -> Result<MatrixGroup> {
    Ok(match finite_group(group)? {
        FiniteGroup::Matrices(matrices) => matrices.over(ring)?,
        FiniteGroup::Permutations(perms) => {
            let matrix = |g: &Perm| Substitution::Monomial(g.clone(), None).matrix(ring);
            MatrixGroup::new(ring, perms.degree(), perms.generators().iter().map(matrix).collect())?
        }
    })
}

/// A group on a polynomial ring linearly, or on a Laurent ring multiplicatively.
pub fn action_of_group(group: &GroupValue, space: &AnyRing) -> Result<Action> {
    let RingKind::Polynomial(polys, _) = space.kind() else {
        bail!("expected a polynomial ring or a Laurent ring, found {}", space.brief())
    };
    let entries = if polys.is_laurent() { AnyRing::integers() } else { polys.base().clone() };
    let action = FiniteAction::of_matrices(space, matrices_over(group, &entries)?)?;
    Ok(Action { space: space.clone(), kind: ActionKind::Finite(Rc::new(action)) })
}

fn image_in(space: &AnyRing, value: &Value) -> Result<Elem> {
    let q = as_fraction(space, value)?;
    let image = space.divide(&space.polynomial(q.numerator), &space.polynomial(q.denominator));
    image.map_or_else(|| bail!("the image {} does not lie in the ring; let the group act on the field of fractions", value.brief()), Ok)
}

builtins! { cx;
    /// The action on X of the finite group that some automorphisms generate, each given by the images
    /// of the variables. X is a polynomial ring, any quotient of one, a Laurent ring or a function
    /// field, over a field or Z. For its InvariantRing, Al is "Kemper" or "Noether".
    #[example = "P<x> := PolynomialRing(Integers(), 1); assert FundamentalInvariants(InvariantRing(FiniteAction(P, [[1 - x]]))) eq [x^2 - x];"]
    fn FiniteAction {
        (X: &AnyRing, automorphisms: Vec<Vec<Value>>) => {
            space_ideal(X).blame(0)?;
            let images = |images: &Vec<Value>| images.iter().map(|f| image_in(X, f)).collect::<Result<Vec<_>>>();
            let generators = automorphisms.iter().map(images).collect::<Result<_>>().blame(1)?;
            Action { space: X.clone(), kind: ActionKind::Finite(Rc::new(FiniteAction::new(X, generators, &cx.control).blame(1)?)) }
        };
    }

    /// The action of a finite group of integer matrices on a Laurent ring: row i is the exponent
    /// vector of the image of variable i. The generators of its InvariantRing are orbit sums, and
    /// valid over every ring. There Al is "Renault", "Kemper" or "Noether"; the default needs no
    /// Groebner basis, and takes any group.
    #[example = "L<x> := LaurentPolynomialRing(Integers(), 1); G := MatrixGroup<1, Integers() | [-1]>; assert FundamentalInvariants(InvariantRing(MultiplicativeAction(G, L))) eq [x + 1/x];"]
    fn MultiplicativeAction {
        (G: &GroupValue, L: PolynomialRing) => {
            ensure!(L.polys.is_laurent(), "expected a Laurent polynomial ring, found {}", L.ring.brief());
            action_of_group(G, L.ring).blame(0)?
        };
    }
}
