//! What a module is made of, and its matrices.

use super::value::{GModule, NamedGroup, counting_ring};
use crate::builtins::groups::GroupValue;
use crate::builtins::prelude::*;
use crate::control::Control;
use crate::group::MatrixGroup;
use crate::group::root_datum::Weight;
use crate::invariants::modules::ModuleInvariants;
use crate::linalg::Matrix;
use crate::poly::{AnyPolyRing, MonomialOrder};
use crate::rep::Module;

fn matrices(module: &Module, control: &Control) -> Result<Vec<Matrix<Elem>>> {
    let (group, n) = (module.group(), module.dimension() as f64);
    control.reserve(
        n * n * (2 * group.datum().rank + 2) as f64 * 64.0,
        "the matrices of the module",
    )?;
    Ok(module.generators(control)?.iter().map(|g| g.to_dense(group.field())).collect())
}

fn character(module: &Module, control: &Control) -> Result<Value> {
    let (group, integers) = (module.group(), AnyRing::integers());
    ensure!(module.is_connected(), "a character needs a connected group");
    let ring = counting_ring('z', group.datum().rank, true);
    let term = |weight: &Weight| (group.written(weight), integers.one());
    let f = ring
        .polys()
        .expect("it has polynomials")
        .collect(module.weights(control)?.iter().map(term));
    Ok(Value::polynomial(&ring, f))
}

fn fixed(module: &Module, control: &Control) -> Result<GModule> {
    let polys =
        AnyPolyRing::new(module.group().field().clone(), MonomialOrder::lex(module.dimension()));
    let count = ModuleInvariants::new(module, &polys).count_linear(control)?;
    Ok(GModule(Module::sum(module.group(), &vec![Module::trivial(module.group()); count])?))
}

builtins! { cx;
    /// The dimension of a module, or of a reductive group.
    #[example = "G := ReductiveGroup(\"F4\"); assert Dimension(G) eq 52 and Dimension(StandardModule(G)) eq 26;"]
    fn Dimension {
        (M: &GModule) => M.0.dimension();
        (G: &NamedGroup) => G.0.dimension();
    }

    /// The group of a module.
    #[example = "G := ReductiveGroup(\"SL2\"); assert Group(StandardModule(G)) eq G;"]
    fn Group {
        (M: &GModule) => NamedGroup(M.0.group().clone());
    }

    /// The field of a module, or of a reductive group.
    #[example = "assert BaseRing(ReductiveGroup(\"SL2\", GF(5))) eq GF(5);"]
    fn CoefficientRing | BaseRing | CoefficientField {
        (M: &GModule) => M.0.group().field().clone();
        (G: &NamedGroup) => G.0.field().clone();
    }

    /// The matrices of elements that generate a dense subgroup: the same elements for every module of
    /// the group. Row i is the image of basis vector i.
    #[example = "assert ActionGenerators(StandardModule(ReductiveGroup(\"SO2\"))) eq [Matrix([[3/5, 4/5], [-4/5, 3/5]])];"]
    fn ActionGenerators {
        (M: &GModule) => matrices(&M.0, &cx.control).blame(0)?.into_iter().map(|g| Value::matrix(M.0.group().field(), g)).collect::<Vec<_>>();
    }

    /// The group that the ActionGenerators generate.
    #[example = "assert not IsFinite(MatrixGroup(StandardModule(ReductiveGroup(\"SL2\"))));"]
    fn MatrixGroup {
        (M: &GModule) => {
            ensure!(M.0.dimension() > 0, "a matrix group needs a module that is not zero");
            GroupValue::from(MatrixGroup::new(M.0.group().field(), M.0.dimension(), matrices(&M.0, &cx.control).blame(0)?)?)
        };
    }

    /// The character of a module of a connected group, as a Laurent polynomial whose exponents are the
    /// weights, written as for HighestWeightModule.
    #[example = "chi := Character(AdjointModule(ReductiveGroup(\"SL2\"))); z := Parent(chi).1; assert chi eq z^2 + 1 + z^-2;"]
    fn Character {
        (M: &GModule) => character(&M.0, &cx.control).blame(0)?;
    }

    /// Irreducible modules whose sum is isomorphic to M.
    #[example = "V := StandardModule(ReductiveGroup(\"G2\")); assert [Dimension(W) : W in Decomposition(ExteriorPower(V, 2))] eq [7, 14];"]
    fn Decomposition {
        (M: &GModule) => M.0.decomposition(&cx.control).blame(0)?.into_iter().map(GModule).collect::<Vec<_>>();
    }

    /// The highest weights of the irreducible summands of a module, for the component of the identity.
    #[example = "assert HighestWeights(SymmetricPower(StandardModule(ReductiveGroup(\"SO3\")), 2)) eq [[4], [0]];"]
    fn HighestWeights {
        (M: &GModule) => M.0.highest_weights(&cx.control).blame(0)?.iter().map(|weight| weight.to_vec()).collect::<Vec<_>>();
    }

    /// A trivial module that is isomorphic to the fixed space of M.
    #[example = "V := StandardModule(ReductiveGroup(\"SL2\")); assert Dimension(Fix(TensorProduct([V, V, V, V]))) eq 2;"]
    fn Fix {
        (M: &GModule) => fixed(&M.0, &cx.control).blame(0)?;
    }
}
