//! Making reductive groups.

use super::value::{NamedGroup, Reductive};
use crate::builtins::groups::GroupValue;
use crate::builtins::prelude::*;
use crate::group::MatrixGroup;
use crate::invariants::Substitution;
use crate::rep::ReductiveGroup;

/// Factors of which at least one is reductive and infinite.
struct Factors(Vec<Value>);

fn entries(value: &Value) -> &[Value] {
    match value {
        Value::Sequence(sequence) if sequence.as_range().is_none() => sequence.items(),
        Value::List(entries) => entries,
        _ => &[],
    }
}

impl FromValue<'_> for Factors {
    fn describe() -> String {
        "[ReductiveGroup]".into()
    }

    fn accepts(value: &Value) -> bool {
        entries(value).iter().any(Reductive::accepts)
    }

    fn convert(value: &Value) -> Result<Self> {
        Ok(Factors(entries(value).to_vec()))
    }
}

fn product(factors: &[Value]) -> Result<NamedGroup> {
    let first = factors.iter().find(|value| Reductive::accepts(value)).expect("one is reductive");
    let (field, mut groups) = (first.to::<Reductive>()?.0.field().clone(), Vec::new());
    for value in factors {
        if Reductive::accepts(value) {
            groups.push(value.to::<Reductive>()?.0);
            continue;
        }
        let group: &GroupValue = value.to()?;
        let matrices = match (group.permutations(), group.matrices()?) {
            (Some(perms), _) => {
                crate::control::claim(
                    (perms.degree() as f64).powi(2) * 64.0,
                    "a permutation matrix",
                );
                let matrix =
                    |g: &crate::group::Perm| Substitution::Monomial(g.clone(), None).matrix(&field);
                MatrixGroup::new(
                    &field,
                    perms.degree(),
                    perms.generators().iter().map(matrix).collect(),
                )?
            }
            (_, Some(matrices)) if matrices.ring().is_integers() => matrices.over(&field)?,
            (_, Some(matrices)) => (*matrices).clone(),
            _ => bail!("expected a group of permutations or of matrices"),
        };
        groups.push(ReductiveGroup::finite(matrices)?);
    }
    Ok(NamedGroup(ReductiveGroup::product(&groups)?))
}

builtins! { cx;
    /// A reductive group over the field K, by default Q. Its factors are joined by " x ": SL3, GL2,
    /// SO3, O3, Sp4, Spin10, G2, F4, E6, E7, E8, a simply connected type such as A2 or B3, or the torus
    /// T1. SU3, U3 and U1 stand for SL3, GL3 and T1. SO and O keep the sum of squares.
    #[example = "G := ReductiveGroup(\"SU3 x SU2 x U1\"); assert Rank(G) eq 4 and Dimension(G) eq 12;"]
    fn ReductiveGroup {
        (name: &str) => NamedGroup(ReductiveGroup::named(name, &AnyRing::rationals()).blame(0)?);
        (name: &str, K: &AnyRing) => NamedGroup(ReductiveGroup::named(name, K).blame(usize::from(!K.is_field()))?);
    }

    /// A product of reductive groups and finite ones. The standard module of a finite factor is the
    /// one that its matrices or permutations act on.
    #[example = "G := DirectProduct(ReductiveGroup(\"SO3\"), Sym(2)); assert Dimension(StandardModule(G, 2)) eq 2;"]
    fn DirectProduct {
        (G: Reductive, H: &Value) => product(&[Value::object(NamedGroup(G.0)), H.clone()]).blame(1)?;
        (G: &GroupValue, H: Reductive) => product(&[Value::object(G.clone()), Value::object(NamedGroup(H.0))]).blame(0)?;
        (factors: Factors) => product(&factors.0).blame(0)?;
    }

    /// The dimension of a maximal torus, which is the length of a weight.
    #[example = "assert Rank(ReductiveGroup(\"GL3 x G2\")) eq 5;"]
    fn Rank {
        (G: &NamedGroup) => G.0.datum().rank;
    }
}
