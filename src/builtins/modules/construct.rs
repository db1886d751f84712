//! Making modules.

use super::value::{GModule, Reductive};
use crate::builtins::prelude::*;
use crate::rep::{Kind, Module, ReductiveGroup};

/// The place of factor i, counted from 1.
fn factor(group: &ReductiveGroup, i: usize) -> Result<usize> {
    let count = group.factors().len();
    ensure!(
        (1..=count).contains(&i),
        "the factors of {group} have the numbers 1 to {count}, so there is no factor {i}"
    );
    Ok(i - 1)
}

fn harmonic(group: &ReductiveGroup, order: usize) -> Result<GModule> {
    let mut places = (0..group.factors().len())
        .filter(|&k| matches!(group.factors()[k].kind, Kind::Orthogonal(..)));
    let place = places.next().unwrap_or(0);
    ensure!(
        places.next().is_none(),
        "{group} has several orthogonal factors; say which: HarmonicModule(G, d, i)"
    );
    Ok(GModule(Module::harmonic(group, place, order)?))
}

fn sum(parts: &[&GModule]) -> Result<GModule> {
    let modules: Vec<_> = parts.iter().map(|part| part.0.clone()).collect();
    Ok(GModule(Module::sum(modules[0].group(), &modules)?))
}

/// A sequence of modules that is not empty.
struct Modules<'a>(Vec<&'a GModule>);

impl<'a> FromValue<'a> for Modules<'a> {
    fn describe() -> String {
        "[GModule]".into()
    }

    fn accepts(value: &Value) -> bool {
        matches!(value, Value::Sequence(all) if all.get(0).is_some_and(|first| first.downcast::<GModule>().is_some()))
    }

    fn convert(value: &'a Value) -> Result<Self> {
        value.to().map(Modules)
    }
}

builtins! { cx;
    /// The module on which the matrices of the group act, or those of its factor i. SO and O act in
    /// Cartesian coordinates. A spin group has its vectors, and an exceptional group its smallest module.
    #[example = "assert Dimension(StandardModule(ReductiveGroup(\"SL2 x E6\"), 2)) eq 27;"]
    fn StandardModule {
        (G: Reductive) => {
            ensure!(G.0.factors().len() == 1, "{} has several factors; say which: StandardModule(G, i)", G.0);
            GModule(Module::standard(&G.0, 0)?)
        };
        (G: Reductive, i: usize) => GModule(Module::standard(&G.0, factor(&G.0, i).blame(1)?)?);
    }

    /// The Lie algebra of the group, or of its factor i. For GL it is the matrices, row by row; for SL
    /// the same without the last entry, which the trace 0 fixes.
    #[example = "assert FundamentalDegrees(InvariantRing(AdjointModule(ReductiveGroup(\"G2\")))) eq [2, 6];"]
    fn AdjointModule {
        (G: Reductive) => {
            let parts: Result<Vec<_>, _> = (0..G.0.factors().len()).map(|k| Module::adjoint(&G.0, k)).collect();
            GModule(Module::sum(&G.0, &parts.blame(0)?)?)
        };
        (G: Reductive, i: usize) => GModule(Module::adjoint(&G.0, factor(&G.0, i).blame(1)?)?);
    }

    /// The module of dimension 1 on which every element acts as the identity.
    #[example = "assert Dimension(TrivialModule(ReductiveGroup(\"SL2\"))) eq 1;"]
    fn TrivialModule {
        (G: Reductive) => GModule(Module::trivial(&G.0));
    }

    /// The irreducible module with a highest weight. For each factor in turn w has the Dynkin labels in
    /// Bourbaki's numbering; one charge for a torus; or n decreasing integers for GLn. In positive
    /// characteristic it takes only the weight of a symmetric or exterior power, and gives that power.
    #[example = "assert Dimension(HighestWeightModule(ReductiveGroup(\"SL3 x U1\"), [1, 1, -2])) eq 8;"]
    fn HighestWeightModule {
        (G: Reductive, w: Vec<Integer>) => GModule(Module::of_highest_weight(&G.0, &w).blame(1)?);
    }

    /// The traceless symmetric tensors of order d, for SO or O, or for factor i. The basis is that of
    /// the symmetric power, without the monomials that the square of the last variable divides.
    #[example = "assert Dimension(HarmonicModule(ReductiveGroup(\"SO3\"), 4)) eq 9;"]
    fn HarmonicModule {
        (G: Reductive, d: usize) => harmonic(&G.0, d)?;
        (G: Reductive, d: usize, i: usize) => GModule(Module::harmonic(&G.0, factor(&G.0, i).blame(2)?, d)?);
    }

    /// The sum of modules of one group. It keeps their summands, in order.
    #[example = "V := StandardModule(ReductiveGroup(\"SL3\")); assert Dimension(DirectSum([V, V, Dual(V)])) eq 9;"]
    fn DirectSum {
        (M: &GModule, N: &GModule) => sum(&[M, N]).blame(1)?;
        (modules: Modules) => sum(&modules.0).blame(0)?;
    }

    /// The tensor product of modules of one group, with the products of basis vectors in lex order.
    #[example = "V := StandardModule(ReductiveGroup(\"SL2\")); assert HighestWeights(TensorProduct(V, V)) eq [[2], [0]];"]
    fn TensorProduct {
        (M: &GModule, N: &GModule) => GModule(M.0.tensor(&N.0).blame(1)?);
        (modules: Modules) => GModule(modules.0[1..].iter().try_fold(modules.0[0].0.clone(), |all, next| all.tensor(&next.0)).blame(0)?);
    }

    /// The symmetric power of a module, with the monomials in lex order as its basis.
    #[example = "assert Dimension(SymmetricPower(StandardModule(ReductiveGroup(\"SL3\")), 4)) eq 15;"]
    fn SymmetricPower {
        (M: &GModule, d: usize) => GModule(M.0.symmetric_power(d).blame(1)?);
    }

    /// The exterior power of a module, with the increasing products in lex order as its basis.
    #[example = "assert Dimension(ExteriorPower(StandardModule(ReductiveGroup(\"SL6\")), 3)) eq 20;"]
    fn ExteriorPower {
        (M: &GModule, d: usize) => GModule(M.0.exterior_power(d).blame(1)?);
    }

    /// The dual module, with the dual basis.
    #[example = "assert HighestWeights(Dual(StandardModule(ReductiveGroup(\"GL2\")))) eq [[0, -1]];"]
    fn Dual {
        (M: &GModule) => GModule(M.0.dual()?);
    }
}
