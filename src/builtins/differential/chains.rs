//! Differential elimination, and the chains that it gives.

use itertools::Itertools;

use super::{DifferentialPolynomial, DifferentialRing};
use crate::builtins::prelude::*;
use crate::control::ambient;
use crate::differential::{Chain, DiffFraction, DiffPoly, rosenfeld_groebner};
use crate::interp::indent;

/// A characteristic set of a prime differential ideal.
pub struct DifferentialChain {
    ring: DifferentialRing,
    chain: Chain,
}

impl DifferentialChain {
    fn fractions(&self, polys: &[DiffPoly]) -> Vec<DiffFraction> {
        polys.iter().rev().map(|f| self.ring.field.polynomial(f.clone())).collect()
    }
}

impl Object for DifferentialChain {
    fn type_name(&self) -> &'static str {
        "RngDiffPolChain"
    }

    fn show(&self) -> String {
        let equations =
            self.fractions(self.chain.equations()).into_iter().map(|q| self.ring.element(q).show());
        match self.chain.equations().len() {
            0 => "Regular differential chain with no equations".into(),
            _ => format!(
                "Regular differential chain\n{}",
                indent(&equations.collect_vec().join("\n"))
            ),
        }
    }

    fn code(&self) -> Result<Option<String>> {
        self.ring.code_with(|code| {
            let list = |polys: &[DiffPoly]| {
                Ok::<_, Error>(
                    self.fractions(polys).iter().map(code).collect::<Result<Vec<_>>>()?.join(", "),
                )
            };
            Ok(format!(
                "RosenfeldGroebner([_D | {}] : Inequations := [{}])[1]",
                list(self.chain.equations())?,
                list(&self.chain.inequations())?
            ))
        })
    }

    fn equals(&self, other: &Value) -> Result<Option<bool>> {
        let Some(other) = other.downcast::<DifferentialChain>() else { return Ok(None) };
        Ok(Some(*self.ring == *other.ring && self.chain.has_same_ideal(&other.chain, &ambient())?))
    }

    fn contains(&self, value: &Value) -> Result<Option<bool>> {
        let q = self.ring.member(value)?;
        ensure!(
            q.is_polynomial() || !self.chain.contains(&q.denominator, &ambient())?,
            "the denominator lies in the ideal of the chain"
        );
        Ok(Some(self.chain.contains(&q.numerator, &ambient())?))
    }
}

fn ring_of(equations: &Value, inequations: &[Value]) -> Result<DifferentialRing> {
    let of_inequations = inequations
        .iter()
        .find_map(Value::downcast::<DifferentialPolynomial>)
        .map(|f| f.ring.clone());
    let ring = Parent::of_structure(equations)?
        .to_value()
        .downcast::<DifferentialRing>()
        .cloned()
        .or(of_inequations);
    ring.ok_or_else(|| {
        Error::new(format!(
            "expected elements of one differential ring, found {}",
            equations.described()
        ))
    })
}

builtins! { cx;
    /// Regular differential chains, the most general first, whose ideals intersect in the radical
    /// differential ideal of the equations. Each ideal is prime, and the list is empty if there is no
    /// solution. Only solutions count at which no denominator and none of the Inequations vanishes.
    /// Parameters stay general. `f in C` tests membership in the ideal of a chain.
    #[example = "D<u> := DifferentialPolynomialRing(Rationals(), 1, [\"t\"]); d := Derivative(u, 1); assert #RosenfeldGroebner([d^2 - 4*u]) eq 2 and #RosenfeldGroebner([d^2 - 4*u] : Inequations := [u]) eq 1;"]
    fn RosenfeldGroebner {
        (equations: &Value; Inequations: Vec<Value> = Vec::new()) => {
            let ring = ring_of(equations, &Inequations).blame(0)?;
            let members = |all: &[Value]| all.iter().map(|f| ring.member(f)).collect::<Result<Vec<_>>>();
            let chains = rosenfeld_groebner(&ring, &members(&equations.to::<Vec<Value>>()?).blame(0)?, &members(&Inequations).blame(1)?, &cx.control)?;
            chains.into_iter().map(|chain| DifferentialChain { ring: ring.clone(), chain }).collect_vec()
        };
    }

    /// The polynomials of a chain, by decreasing leader.
    #[example = "D<u> := DifferentialPolynomialRing(Rationals(), 1, [\"t\"]); d := Derivative(u, 1); C := RosenfeldGroebner([d^2 - 4*u])[1]; assert Equations(C) eq [d^2 - 4*u];"]
    fn Equations {
        (C: &DifferentialChain) => C.ring.sequence(C.fractions(C.chain.equations()));
    }

    /// The initials and separants of a chain, which do not lie in its ideal.
    #[example = "D<u> := DifferentialPolynomialRing(Rationals(), 1, [\"t\"]); d := Derivative(u, 1); C := RosenfeldGroebner([d^2 - 4*u])[1]; assert Inequations(C) eq [2*d];"]
    fn Inequations {
        (C: &DifferentialChain) => C.ring.sequence(C.fractions(&C.chain.inequations()));
    }

    /// The one fraction that equals f modulo the ideal of a chain, and has a reduced numerator and no
    /// leader in its denominator.
    #[example = "D<u> := DifferentialPolynomialRing(Rationals(), 1, [\"t\"]); d := Derivative(u, 1); C := RosenfeldGroebner([d^2 - 4*u])[1]; assert NormalForm(Derivative(d, 1), C) eq 2 and NormalForm(1/d, C) eq d/(4*u);"]
    fn NormalForm {
        (f: &Value, C: &DifferentialChain) => C.ring.element(C.chain.normal_form(&C.ring.member(f).blame(0)?, &cx.control).blame(0)?);
    }

    /// Ritt's remainder r of f by some differential polynomials, and a divisor h of a product of their
    /// initials and separants, and of the denominators of the commutators, such that h*f - r lies in their differential ideal.
    #[example = "D<u> := DifferentialPolynomialRing(Rationals(), 1, [\"t\"]); d := Derivative(u, 1); r, h := RittReduction(Derivative(d, 1), [d^2 - 4*u]); assert r eq 2*h;"]
    fn RittReduction {
        (f: &DifferentialPolynomial, divisors: Vec<&Value>) => {
            ensure!(f.value.is_polynomial(), "expected a differential polynomial, and not a fraction");
            let numerator = |g: &&Value| {
                let g = f.with(f.ring.member(g)?);
                g.leader().map(|_| g.value.numerator)
            };
            let divisors = divisors.iter().map(numerator).collect::<Result<Vec<_>>>().blame(1)?;
            let (remainder, multiplier) = f.ring.ritt_remainder(&f.value.numerator, &divisors, &cx.control)?;
            (f.over_denominator(&remainder), f.ring.polynomial(multiplier))
        };
    }
}
