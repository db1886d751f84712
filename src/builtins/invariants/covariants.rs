//! Modules of covariants.

use super::rings::{level_and_reason, limit};
use super::value::InvariantRing;
use crate::builtins::modules::{Character, FiniteGModule, GModule};
use crate::builtins::prelude::*;
use crate::control::ambient;
use crate::invariants::modules;
use crate::poly::AnyPoly;

pub struct CovariantModule {
    pub ring: Rc<InvariantRing>,
    /// The module that the entries move like.
    pub kind: Value,
    pub engine: modules::CovariantModule,
}

impl CovariantModule {
    fn of_finite(ring: Rc<InvariantRing>, kind: FiniteGModule, cx: &Interp) -> Result<Self> {
        let own = ring.acting_module(&cx.control).blame(0)?;
        let engine = modules::CovariantModule::of_finite(
            &own.module,
            own.operand(&kind).blame(1)?,
            ring.engine.polys(),
            &cx.control,
        );
        Ok(CovariantModule { engine: engine.blame(1)?, kind: Value::object(kind), ring })
    }

    fn member(&self, value: &Value) -> Result<Vec<AnyPoly>> {
        value.to::<Vec<Value>>()?.iter().map(|f| self.ring.member(f)).collect()
    }

    fn to_values(&self, covariants: &[Vec<AnyPoly>]) -> Vec<Value> {
        covariants.iter().map(|covariant| self.ring.to_values(covariant)).collect()
    }
}

impl Object for CovariantModule {
    fn type_name(&self) -> &'static str {
        "ModCovar"
    }

    fn show(&self) -> String {
        format!(
            "Module of covariants with {} entries, over the {}",
            self.engine.entries(),
            self.ring.show()
        )
    }

    fn code(&self) -> Result<Option<String>> {
        let kind = self.kind.to_code()?;
        Ok(self.ring.code()?.map(|ring| format!("CovariantModule({ring}, {kind})")))
    }

    fn contains(&self, value: &Value) -> Result<Option<bool>> {
        Ok(Some(self.engine.contains(&self.member(value)?, &ambient())?))
    }
}

builtins! { cx;
    /// The sequences of polynomials that move like the basis of N, as a module over the invariant ring
    /// R of a module of the same group. They are the equivariant polynomial maps. For a finite group
    /// a character stands for its GModule, which gives semi-invariants if it is linear; the field of R must
    /// hold the matrices.
    #[example = "V := StandardModule(ReductiveGroup(\"SO3\")); C := CovariantModule(InvariantRing(DirectSum(V, V)), V); assert FundamentalDegrees(C) eq [1, 1, 2];"]
    fn CovariantModule {
        (R: Rc<InvariantRing>, N: &GModule) => {
            CovariantModule { engine: modules::CovariantModule::new(R.module().blame(0)?, &N.0, &cx.control).blame(1)?, kind: Value::object(N.clone()), ring: R }
        };
        (R: Rc<InvariantRing>, N: &FiniteGModule) => CovariantModule::of_finite(R, N.clone(), cx)?;
        (R: Rc<InvariantRing>, chi: &Character) => CovariantModule::of_finite(R, FiniteGModule::of_character(chi, &cx.control).blame(1)?, cx)?;
    }

    /// Minimal generators of a module of covariants, by increasing degree; or those up to MaxDegree.
    #[example = "V := StandardModule(ReductiveGroup(\"SO3\")); R := InvariantRing(V); P<x,y,z> := PolynomialRing(R); assert FundamentalCovariants(CovariantModule(R, V)) eq [[x, y, z]];"]
    fn FundamentalCovariants {
        (C: &CovariantModule; MaxDegree: u64 = 0, Proof: bool = false) => C.to_values(&C.engine.fundamental(limit(MaxDegree), &cx.control.proving(Proof)).blame(0)?);
    }

    /// The degrees of the FundamentalCovariants, without writing them out.
    #[example = "V := StandardModule(ReductiveGroup(\"GL3\")); M := TensorProduct(V, Dual(V)); assert FundamentalDegrees(CovariantModule(InvariantRing(M), M)) eq [0, 1, 2];"]
    fn FundamentalDegrees {
        (C: &CovariantModule; MaxDegree: u64 = 0, Proof: bool = false) => C.engine.degrees(limit(MaxDegree), &cx.control.proving(Proof)).blame(0)?;
    }

    /// A basis of the covariants of degree d.
    #[example = "V := StandardModule(ReductiveGroup(\"SO3\")); assert #CovariantsOfDegree(CovariantModule(InvariantRing(V), V), 3) eq 1;"]
    fn CovariantsOfDegree {
        (C: &CovariantModule, d: u64) => C.to_values(&C.engine.of_degree(&C.ring.engine, d, &cx.control).blame(1)?);
    }

    /// A coefficient for each of the FundamentalCovariants, as a polynomial in the FundamentalInvariants.
    #[example = "V := StandardModule(ReductiveGroup(\"SO2\")); R := InvariantRing(V); P<x,y> := PolynomialRing(R); assert #Rewrite(CovariantModule(R, V), [x*(x^2 + y^2), y*(x^2 + y^2)]) eq 2;"]
    fn Rewrite {
        (C: &CovariantModule, f: &Value) => {
            let coefficients = C.engine.rewrite(&C.ring.engine, &C.member(f).blame(1)?, &cx.control).blame(1)?;
            Value::polynomials(&C.ring.names(&cx.control).blame(0)?, coefficients)
        };
    }

    /// How sure the covariants last computed are, as for an invariant ring.
    #[example = "V := StandardModule(ReductiveGroup(\"SO3\")); assert Certainty(CovariantModule(InvariantRing(V), V)) eq \"proved\";"]
    fn Certainty {
        (C: &CovariantModule) => level_and_reason(C.engine.certainty(&cx.control).blame(0)?);
    }

    /// The ring that the entries of the covariants lie in.
    #[example = "V := StandardModule(ReductiveGroup(\"SO3\")); assert Rank(PolynomialRing(CovariantModule(InvariantRing(V), V))) eq 3;"]
    fn PolynomialRing {
        (C: &CovariantModule) => C.ring.space.clone();
    }
}
