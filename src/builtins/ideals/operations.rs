//! New ideals from old, and the properties of an ideal.

use super::IdealValue;
use super::bases::route;
use crate::builtins::algebra::rings::monomial_order;
use crate::builtins::prelude::*;
use crate::groebner::Ideal;

fn change_order(ideal: &IdealValue, target: &AnyRing) -> Result<IdealValue> {
    let (from, to) = (ideal.ideal.ring(), target.polys().expect("the target is a polynomial ring"));
    ensure!(
        from.variables() == to.variables()
            && from.base() == to.base()
            && from.is_laurent() == to.is_laurent(),
        "the new ring must have the rank and the coefficient ring of the old one"
    );
    Ok(IdealValue::new(target, ideal.ideal.generators().iter().map(|f| to.reorder(f)).collect()))
}

/// The variables to eliminate: the first so many, or all but those of a collection.
fn eliminated_variables(ideal: &IdealValue, choice: &Value) -> Result<Vec<usize>> {
    let (ring, n) = (ideal.ideal.ring(), ideal.ideal.ring().variables());
    if let Value::Int(_) = choice {
        let count: usize = choice.to()?;
        ensure!(count <= n, "cannot eliminate {count} variables of {n}");
        return Ok((0..count).collect());
    }
    let index = |value: Value| {
        if let Value::Int(_) = value {
            return crate::interp::position(&value, n);
        }
        let f = ideal.member(&value)?;
        (0..n)
            .find(|&v| ring.variable(v) == f)
            .map_or_else(|| bail!("{} is not a variable", value.brief()), Ok)
    };
    let kept: Vec<usize> =
        choice.to::<Vec<Value>>()?.into_iter().map(index).collect::<Result<_>>()?;
    Ok((0..n).filter(|v| !kept.contains(v)).collect())
}

fn divisor(ideal: &IdealValue, value: &Value) -> Result<Ideal> {
    let polys = match value.downcast::<IdealValue>() {
        Some(other) if other.ring == ideal.ring => other.basis(),
        Some(_) => bail!("the ideals lie in different rings"),
        None => vec![ideal.member(value)?],
    };
    Ok(Ideal::new(ideal.ideal.ring(), polys))
}

fn dimension(ideal: &IdealValue, cx: &Interp) -> Result<(i64, Vec<usize>)> {
    let free = ideal.ideal.easy_leading_ideal(&cx.control).blame(0)?.independent_variables();
    let dimension = free.as_ref().map_or(-1, |free| free.len() as i64);
    Ok((dimension, free.into_iter().flatten().map(|v| v + 1).collect()))
}

builtins! { cx;
    /// The same ideal in another order: that of the ring Q, or one named as for PolynomialRing.
    /// An ideal of a quotient ring gives its preimage in the polynomial ring.
    #[example = "P<x,y> := PolynomialRing(GF(5), 2); Q<u,v> := PolynomialRing(GF(5), 2, \"grevlex\"); assert GroebnerBasis(ChangeOrder(ideal<P | x - y^2>, Q)) eq [v^2 - u];"]
    fn ChangeOrder {
        (I: &IdealValue, Q: PolynomialRing) => change_order(I, Q.ring).blame(1)?;
        (I: &IdealValue, order: Rest) => {
            let polys = I.ideal.ring();
            let ring = AnyRing::multivariate(polys.with_order(monomial_order(polys.variables(), order.0).blame(1)?));
            ring.set_names(I.ring.names());
            change_order(I, &ring)?
        };
    }

    /// The ideal with its coefficients taken into another ring. An ideal of a quotient ring gives
    /// its preimage in the polynomial ring.
    #[example = "P<x> := PolynomialRing(Integers(), 1); assert IsZero(ChangeRing(ideal<P | 2*x>, GF(2)));"]
    fn ChangeRing {
        (I: &IdealValue, K: &AnyRing) => I.over(K).blame(1)?;
    }

    /// The ideal of the g with g*J in I, for an ideal or a polynomial J.
    #[example = "P<x,y> := PolynomialRing(Integers(), 2); assert ColonIdeal(ideal<P | 4*x, x*y>, 2*x) eq ideal<P | 2, y>;"]
    fn ColonIdeal | IdealQuotient {
        (I: &IdealValue, J: &Value) => I.sibling(I.ideal.quotient(&divisor(I, J).blame(1)?, &cx.control).blame(0)?);
    }

    /// The ideal of the g with some g*J^k in I. J is an ideal or a polynomial, by default the ideal
    /// of the variables.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert Saturation(ideal<P | x^3*y>, x) eq ideal<P | y>;"]
    fn Saturation {
        (I: &IdealValue, J: &Value) => I.sibling(I.ideal.saturation(&divisor(I, J).blame(1)?, &cx.control).blame(0)?);
        (I: &IdealValue) => {
            let variables = Ideal::new(I.ideal.ring(), I.ideal.ring().generators());
            I.sibling(I.ideal.saturation(&variables, &cx.control).blame(0)?)
        };
    }

    /// The generator of the elements of I that involve only variable i.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert UnivariateEliminationIdealGenerator(ideal<P | x - y^2, y^4 - 2>, 1) eq x^2 - 2;"]
    fn UnivariateEliminationIdealGenerator {
        (I: &IdealValue, i: &Value) => {
            ensure!(I.ideal.ring().base().is_field(), "the coefficients must be a field");
            let variable = crate::interp::position(i, I.ideal.ring().variables()).blame(1)?;
            Value::polynomial(&I.ring, I.ideal.eliminant(variable, &cx.control).blame(0)?)
        };
    }

    /// The ideal of the partial derivatives.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert JacobianIdeal(x*y) eq ideal<P | x, y>;"]
    fn JacobianIdeal {
        (f: Polynomial) => {
            let jacobian = IdealValue::new(f.ring, (0..f.polys.variables()).map(|i| f.polys.derivative(f.poly, i)).collect());
            ensure!(jacobian.relations().is_empty(), "partial derivatives are not defined in a quotient ring");
            jacobian
        };
    }

    /// The ideal generated by the elements that are free of the first k variables, or that involve
    /// only the variables in a set. Proof and Al are as for GroebnerBasis.
    #[example = "P<t,x,y> := PolynomialRing(Rationals(), 3); assert EliminationIdeal(ideal<P | x - t^2, y - t^3>, 1) eq ideal<P | x^3 - y^2>;"]
    fn EliminationIdeal {
        (I: &IdealValue, k: &Value; Proof: bool = false, Al: &str = "Default") => {
            let variables = eliminated_variables(I, k).blame(1)?;
            I.sibling(I.ideal.eliminate(&variables, route(Al)?, &cx.control.proving(Proof)).blame(0)?)
        };
    }

    /// The Krull dimension of the quotient ring, or -1 for the unit ideal; and the numbers of that
    /// many variables that are independent modulo the ideal.
    #[example = "P<x,y,z> := PolynomialRing(Rationals(), 3); assert Dimension(ideal<P | x*y, x*z>) eq 2;"]
    fn Dimension {
        (I: &IdealValue) => dimension(I, cx)?;
    }

    /// Whether the quotient ring has dimension 0.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert IsZeroDimensional(ideal<P | x^2, y - x>);"]
    fn IsZeroDimensional {
        (I: &IdealValue) => I.ideal.easy_leading_ideal(&cx.control).blame(0)?.dimension() == Some(0);
    }

    /// Whether the ideal is not the whole ring.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert not IsProper(ideal<P | x, x*y - 1>);"]
    fn IsProper {
        (I: &IdealValue) => !I.ideal.contains_all(&[I.ideal.ring().one()], &cx.control).blame(0)?;
    }

    /// Whether the ideal is zero.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert IsZero(ideal<P | >);"]
    fn IsZero {
        (I: &IdealValue) => I.basis().iter().all(|f| f.is_zero());
    }

    /// The ideal of the leading monomials of all elements.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert LeadingMonomialIdeal(ideal<P | x + y, x>) eq ideal<P | x, y>;"]
    fn LeadingMonomialIdeal {
        (I: &IdealValue) => {
            ensure!(I.relations().is_empty(), "leading monomials form no ideal of a quotient ring; take the ideal's preimage in the polynomial ring");
            let leads = I.ideal.leading_ideal(&cx.control).blame(0)?;
            IdealValue::new(&I.ring, leads.generators().iter().map(|m| I.ideal.ring().monomial(m)).collect())
        };
    }

    /// The polynomial ring of an ideal.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert Generic(ideal<P | x>) eq P;"]
    fn Generic {
        (I: &IdealValue) => I.ring.clone();
    }
}
