//! The invariant rings of modules, and their rings of covariants.

use super::rings::limit;
use super::value::{InvariantRing, Origin, linear_action};
use crate::builtins::modules::{FiniteGModule, GModule, Reductive};
use crate::builtins::prelude::*;
use crate::rep::Module;

/// The module that a group stands for.
pub(super) fn standard_module(group: &Reductive) -> Result<Module> {
    ensure!(group.0.factors().len() == 1, "{} has several factors; give a module of it", group.0);
    Ok(Module::standard(&group.0, 0)?)
}

fn reynolds(f: &Value, ring: &InvariantRing, cx: &Interp) -> Result<Value> {
    let f = ring.member(f).blame(0)?;
    let image = match &ring.origin {
        Origin::Group(group) => linear_action(group, &ring.space)?.reynolds(&f),
        _ => ring.module().blame(1)?.reynolds(&ring.engine, &f, &cx.control),
    };
    Ok(Value::polynomial(&ring.space, image.blame(1)?))
}

builtins! { cx;
    /// The invariants of a module, in variables that move like its basis; by default x1, x2, ..., or
    /// else those of P. A reductive group stands for its standard module. In characteristic 0 its
    /// series comes from the weights, and the generators are found as programs.
    #[example = "R := InvariantRing(SymmetricPower(StandardModule(ReductiveGroup(\"SL2\")), 5)); assert FundamentalDegrees(R) eq [4, 8, 12, 18];"]
    fn InvariantRing {
        (M: &GModule; Al: &str = "Default") => InvariantRing::of_module(&M.0, None, false, Al, &cx.control).blame(0)?;
        (M: &GModule, P: &AnyRing; Al: &str = "Default") => InvariantRing::of_module(&M.0, Some(P), false, Al, &cx.control).blame(1)?;
        (M: &FiniteGModule; Al: &str = "Default") => InvariantRing::of_finite_module(M, None, Al, &cx.control).blame(0)?;
        (M: &FiniteGModule, P: &AnyRing; Al: &str = "Default") => InvariantRing::of_finite_module(M, Some(P), Al, &cx.control).blame(1)?;
        (G: Reductive; Al: &str = "Default") => InvariantRing::of_module(&standard_module(&G)?, None, false, Al, &cx.control).blame(0)?;
    }

    /// The ring of the highest-weight vectors among the polynomials of a module of a connected group,
    /// graded by degree. For binary forms they are the leading coefficients of the covariants. It
    /// answers as an invariant ring does. For SO it lies over a field with a square root of -1.
    #[example = "C := CovariantRing(SymmetricPower(StandardModule(ReductiveGroup(\"SL2\")), 4)); assert FundamentalDegrees(C) eq [1, 2, 2, 3, 3];"]
    fn CovariantRing {
        (M: &GModule) => InvariantRing::of_module(&M.0, None, true, "Default", &cx.control).blame(0)?;
        (M: &GModule, P: &AnyRing) => InvariantRing::of_module(&M.0, Some(P), true, "Default", &cx.control)?;
    }

    /// The weight of each generator of a CovariantRing: for binary forms, its order.
    #[example = "assert HighestWeights(CovariantRing(SymmetricPower(StandardModule(ReductiveGroup(\"SL2\")), 2))) eq [[2], [0]];"]
    fn HighestWeights {
        (C: &InvariantRing; MaxDegree: u64 = 0) => {
            let weights = C.module().blame(0)?.highest_weights(limit(MaxDegree), &cx.control).blame(0)?;
            weights.iter().map(|weight| weight.to_vec()).collect::<Vec<_>>()
        };
    }

    /// The projection of f on the invariants of a finite linear group, or of a module in characteristic 0.
    #[example = "R := InvariantRing(ReductiveGroup(\"SO3\")); P<x,y,z> := PolynomialRing(R); assert ReynoldsOperator(x^2, R) eq (x^2 + y^2 + z^2)/3;"]
    fn ReynoldsOperator {
        (f: &Value, R: &InvariantRing) => reynolds(f, R, cx)?;
        (f: Polynomial, M: &GModule) => {
            let ring = InvariantRing::of_module(&M.0, Some(f.ring), false, "Default", &cx.control).blame(0)?;
            reynolds(&Value::polynomial(f.ring, f.poly.clone()), &ring, cx)?
        };
    }
}
