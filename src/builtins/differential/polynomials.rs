//! Making differential rings, and taking their elements apart.

use itertools::Itertools;

use super::{DifferentialPolynomial, DifferentialRing};
use crate::builtins::prelude::*;
use crate::differential::{DiffFraction, DiffPoly, DiffRing, Kind, Orders, Variable};
use crate::interp::position;

/// The ring with the commutators that a user's function gives.
fn with_commutators(cx: &mut Interp, plain: &DifferentialRing, rule: &Value) -> Result<DiffRing> {
    let unknowns = Value::from(
        plain.sequence((0..plain.unknowns()).map(|i| plain.field.variable(plain.unknown(i)))),
    );
    let mut commutators = Vec::new();
    for [i, j] in (1..=plain.derivations).array_combinations() {
        let row = cx.call(rule, [unknowns.clone(), Value::int(i), Value::int(j)])?;
        let row: Vec<_> =
            row.iterate()?.take(plain.derivations + 1).map(|c| plain.member(&c)).try_collect()?;
        ensure!(
            row.len() == plain.derivations,
            "the commutator of derivations {i} and {j} needs {} coefficients, one for each derivation",
            plain.derivations
        );
        commutators.push(row);
    }
    Ok(plain.with_commutators(commutators)?)
}

fn derivative(
    f: &DifferentialPolynomial,
    count: usize,
    derivation: &Value,
) -> Result<DifferentialPolynomial> {
    let names = f.ring.derivation_names();
    let i = match derivation {
        Value::String(name) => names
            .iter()
            .position(|own| own == &**name)
            .ok_or_else(|| Error::new(format!("there is no derivation \"{name}\"")))?,
        _ => position(derivation, names.len())?,
    };
    let mut by = Orders::default();
    by[i] = count
        .try_into()
        .or_else(|_| bail!("the order of a derivative is too high: the limit is {}", u16::MAX))?;
    Ok(f.with(f.ring.derive_by(&f.value, by)))
}

impl DifferentialPolynomial {
    pub(super) fn leader(&self) -> Result<Variable> {
        ensure!(
            self.value.is_polynomial(),
            "expected a differential polynomial, and not a fraction"
        );
        self.value
            .numerator
            .leader()
            .ok_or_else(|| Error::new("no unknown occurs in this polynomial"))
    }

    /// With another numerator.
    pub(super) fn over_denominator(&self, numerator: &DiffPoly) -> Self {
        self.with(self.ring.field.fraction(numerator, &self.value.denominator))
    }

    /// The derivative that a value is, which the denominator must lack.
    fn variable(&self, value: &Value) -> Result<Variable> {
        let q = self.ring.member(value)?;
        let v = q
            .variables()
            .first()
            .copied()
            .filter(|&v| v.kind > Kind::Parameter && q == self.ring.field.variable(v));
        let Some(v) = v else {
            bail!("expected a derivative of an unknown, or an independent variable")
        };
        ensure!(self.value.denominator.degree_in(&v) == 0, "it occurs in the denominator");
        Ok(v)
    }

    /// The coefficients in the field of constants, and the monomials.
    fn terms(&self) -> Result<(Value, Sequence)> {
        let field = &self.ring.field;
        let (_, variables, value) = field.to_plain(&self.value);
        ensure!(
            !matches!(value, Elem::Fraction(_)),
            "expected a differential polynomial, and not a fraction"
        );
        let monomial = |m: &[i32]| {
            field.product(
                variables.iter().zip(m).map(|(&v, &e)| field.pow(&field.variable(v), e as u64)),
            )
        };
        Ok((
            Value::elements(&field.constants, value.poly().coefficients().to_vec()),
            self.ring.sequence(value.poly().monomials().map(monomial)),
        ))
    }

    /// The value at functions for the unknowns, in any differential ring with as many derivations.
    fn evaluated(
        &self,
        target: &DifferentialRing,
        values: &[DiffFraction],
    ) -> Result<DifferentialPolynomial> {
        let ring = &self.ring;
        ensure!(
            values.len() == ring.unknowns(),
            "expected {} values, one for each unknown",
            ring.unknowns()
        );
        ensure!(
            target.field == ring.field && target.derivations == ring.derivations,
            "the values must have the same constants, and as many derivations"
        );
        let at = |q: &DiffFraction| {
            let value = |v: Variable| {
                Ok(if v.is_derivative() {
                    target.derive_by(&values[v.index()], v.by())
                } else {
                    target.field.variable(v)
                })
            };
            target.field.substitute(q, value)?.ok_or_else(|| Error::new("division by zero"))
        };
        let rules: Vec<_> = ring.commutators().iter().flatten().map(at).try_collect()?;
        let [own, theirs] = [rules, target.commutators().concat()]
            .map(|all| Some(all).filter(|all| !all.iter().all(|c| target.field.is_zero(c))));
        ensure!(own == theirs, "at these values the commutators are not those of their ring");
        Ok(target.element(at(&self.value)?))
    }
}

builtins! { cx;
    /// The differential polynomials in n unknowns, for derivations with the given names. K is a number
    /// field, or a field of rational functions over one, whose variables are constant parameters.
    /// Blocks has the sizes of the blocks of the ranking, the highest first; within one it is orderly.
    /// Commutators is a function of the unknowns and of i < j, which gives the coefficients of [d_i,
    /// d_j] on the derivations. They must satisfy the identity of Jacobi, unless ImposeJacobi adds it
    /// to every system. Dividing gives fractions in the same ring.
    #[example = "D<u, v> := DifferentialPolynomialRing(Rationals(), 2, [\"x\", \"y\"]); assert Sprint(Derivative(u*v, 2)) eq \"u_y*v + v_y*u\";"]
    fn DifferentialPolynomialRing {
        (K: &AnyRing, n: usize, derivations: Vec<String>; Blocks: Option<Vec<usize>> = None, Commutators: Option<Value> = None, ImposeJacobi: bool = false, Names: Vec<String> = Vec::new()) => {
            ensure!(derivations.iter().all_unique() && !derivations.contains(&String::new()), "the derivations need distinct names");
            let mut ring = DiffRing::new(K, Blocks.unwrap_or(vec![n]), derivations.len())?;
            ensure!(ring.unknowns() == n && n > 0 && Names.len() <= n, "there must be an unknown, and the blocks and names must fit the {n} unknowns");
            if let Some(rule) = Commutators {
                ring = with_commutators(cx, &DifferentialRing::new(ring, derivations.clone(), &Names), &rule)?;
            }
            let ring = DifferentialRing::new(ring, derivations, &Names);
            if let Some(defect) = ring.jacobi_defects().pop().filter(|_| !ImposeJacobi) {
                bail!("the commutators do not satisfy the Jacobi identity: {} is not zero", Value::object(ring.element(defect)).brief());
            }
            ring
        };
    }

    /// The same differential ring with other blocks, and with the unknowns in the order in which they
    /// are listed; and the map to it.
    #[example = "D<u, v> := DifferentialPolynomialRing(Rationals(), 2, [\"t\"]); E, f := ChangeRanking(D, [[v], [u]]); assert Leader(f(Derivative(u, 1) + v)) eq f(v);"]
    fn ChangeRanking {
        (D: &DifferentialRing, blocks: Vec<Vec<&DifferentialPolynomial>>) => {
            let place = |f: &DifferentialPolynomial| (0..D.unknowns()).find(|&i| D.is(&f.ring) && f.value == D.field.variable(D.unknown(i)));
            let order = blocks.iter().flatten().map(|f| place(f)).collect::<Option<Vec<_>>>().filter(|order| order.len() == D.unknowns() && order.iter().all_unique());
            let Some(order) = order else { return Err(Error::new("the blocks must list each unknown once")).blame(1) };
            let names: Vec<_> = order.iter().map(|&i| D.unknown_names()[i].clone()).collect();
            let E = DifferentialRing::new(D.rearranged(&order, blocks.iter().map(Vec::len).collect()).blame(1)?, D.derivation_names().to_vec(), &names);
            let moved = |from: DifferentialRing, to: DifferentialRing, order: Vec<usize>| move |_: &mut Interp, f: &Value| Ok(Value::object(to.element(to.renumbered(&from.member(f)?, &order))));
            let back = (0..order.len()).filter_map(|i| order.iter().position(|&old| old == i)).collect();
            let map = Map::new(Value::object(D.clone()), Value::object(E.clone()), moved(D.clone(), E.clone(), order));
            (E.clone(), map.with_preimages(moved(E, D.clone(), back)))
        };
    }

    /// The derivative of a differential polynomial by derivation i, which may be given by its name; or
    /// that taken k times.
    #[example = "D<u> := DifferentialPolynomialRing(Rationals(), 1, [\"t\"]); d := Derivative(u, 1); assert Derivative(u^2, 2, \"t\") eq 2*d^2 + 2*u*Derivative(d, 1);"]
    fn Derivative {
        (f: &DifferentialPolynomial, i: &Value) => derivative(f, 1, i).blame(1)?;
        (f: &DifferentialPolynomial, k: usize, i: &Value) => derivative(f, k, i)?;
    }

    /// For commuting derivations, the variables of which each has the derivative 1 by its own
    /// derivation. They count as coefficients.
    #[example = "D<u> := DifferentialPolynomialRing(Rationals(), 1, [\"t\"]); d := Derivative(u, 1); t := IndependentVariables(D)[1]; assert Derivative(t*u, 1) eq u + t*d;"]
    fn IndependentVariables {
        (D: &DifferentialRing) => {
            ensure!(D.commutators().is_empty(), "derivations that do not commute have no independent variables");
            D.sequence((0..D.derivations).map(|i| D.field.variable(Variable::plain(Kind::Independent, i))))
        };
    }

    /// The derivative of the highest rank in a differential polynomial.
    #[example = "D<u> := DifferentialPolynomialRing(Rationals(), 1, [\"t\"]); d := Derivative(u, 1); assert Leader(u^3 + d) eq d;"]
    fn Leader {
        (f: &DifferentialPolynomial) => f.with(f.ring.field.variable(f.leader().blame(0)?));
    }

    /// The coefficient of the highest power of the leader.
    #[example = "D<u> := DifferentialPolynomialRing(Rationals(), 1, [\"t\"]); d := Derivative(u, 1); assert Initial(u*d^2 + d) eq u;"]
    fn Initial {
        (f: &DifferentialPolynomial) => f.leader().map(|_| f.over_denominator(&f.value.numerator.initial())).blame(0)?;
    }

    /// The partial derivative by the leader.
    #[example = "D<u> := DifferentialPolynomialRing(Rationals(), 1, [\"t\"]); d := Derivative(u, 1); assert Separant(u*d^2 + d) eq 2*u*d + 1;"]
    fn Separant {
        (f: &DifferentialPolynomial) => f.leader().map(|_| f.over_denominator(&f.ring.field.polys.separant(&f.value.numerator))).blame(0)?;
    }

    /// The derivatives of unknowns that occur, by decreasing rank.
    #[example = "D<u> := DifferentialPolynomialRing(Rationals(), 1, [\"t\"]); d := Derivative(u, 1); assert Derivatives(u*d + 1) eq [d, u];"]
    fn Derivatives {
        (f: &DifferentialPolynomial) => f.ring.sequence(f.value.variables().into_iter().filter(Variable::is_derivative).map(|v| f.ring.field.variable(v)));
    }

    /// The highest order of a derivative in a differential polynomial; -1 if there is none.
    #[example = "D<u> := DifferentialPolynomialRing(Rationals(), 1, [\"t\"]); d := Derivative(u, 1); assert Order(u*d) eq 1;"]
    fn Order {
        (f: &DifferentialPolynomial) => f.value.variables().iter().filter(|v| v.is_derivative()).map(|v| i64::from(v.order())).max().unwrap_or(-1);
    }

    /// The degree of a differential polynomial in a derivative.
    #[example = "D<u> := DifferentialPolynomialRing(Rationals(), 1, [\"t\"]); d := Derivative(u, 1); assert Degree(u*d^2, d) eq 2;"]
    fn Degree {
        (f: &DifferentialPolynomial, v: &Value) => f.value.numerator.degree_in(&f.variable(v).blame(1)?);
    }

    /// The coefficients of a differential polynomial in the field of constants; or those of the powers
    /// of a derivative, from the constant up.
    #[example = "D<u> := DifferentialPolynomialRing(Rationals(), 1, [\"t\"]); d := Derivative(u, 1); assert Coefficients(3*d + u) eq [3, 1] and Coefficients(3*d + u, d) eq [u, 3];"]
    fn Coefficients {
        (f: &DifferentialPolynomial) => f.terms().blame(0)?.0;
        (f: &DifferentialPolynomial, v: &Value) => f.ring.sequence(f.value.numerator.coefficients(&f.variable(v).blame(1)?).iter().map(|c| f.over_denominator(c).value));
    }

    /// The monomials of a differential polynomial, in the order of its Coefficients.
    #[example = "D<u> := DifferentialPolynomialRing(Rationals(), 1, [\"t\"]); d := Derivative(u, 1); assert Monomials(3*d + u) eq [d, u];"]
    fn Monomials {
        (f: &DifferentialPolynomial) => f.terms().blame(0)?.1;
    }

    /// The numerator of a differential fraction. Parameters and integers are cleared too.
    #[example = "D<u> := DifferentialPolynomialRing(Rationals(), 1, [\"t\"]); d := Derivative(u, 1); assert Numerator(d/(2*u)) eq d;"]
    fn Numerator {
        (f: &DifferentialPolynomial) => f.ring.polynomial(f.value.numerator.clone());
    }

    /// The denominator of a differential fraction.
    #[example = "D<u> := DifferentialPolynomialRing(Rationals(), 1, [\"t\"]); d := Derivative(u, 1); assert Denominator(d/(2*u)) eq 2*u;"]
    fn Denominator {
        (f: &DifferentialPolynomial) => f.ring.polynomial(f.value.denominator.clone());
    }

    /// The irreducible factors of a differential polynomial in which an unknown occurs, with their
    /// multiplicities.
    #[example = "D<u> := DifferentialPolynomialRing(Rationals(), 1, [\"t\"]); d := Derivative(u, 1); assert #Factorization(d^2 - u^2) eq 2;"]
    fn Factorization | Factorisation {
        (f: &DifferentialPolynomial) => {
            f.leader().blame(0)?;
            let factors = f.ring.field.polys.factor(&f.value.numerator, &cx.control)?.into_iter().filter(|(g, _)| g.leader().is_some());
            Value::sequence(factors.map(|(g, k)| Value::tuple(vec![Value::object(f.ring.polynomial(g)), Value::int(k)])))?
        };
    }

    /// A differential polynomial with differential fractions in the place of its unknowns, and their
    /// derivatives in the place of theirs.
    #[example = "D<u> := DifferentialPolynomialRing(Rationals(), 1, [\"t\"]); d := Derivative(u, 1); t := IndependentVariables(D)[1]; assert Evaluate(d^2 - 4*u, [t^2]) eq 0;"]
    fn Evaluate {
        (f: &DifferentialPolynomial, values: Vec<&Value>) => {
            let target = values.first().and_then(|value| value.downcast::<DifferentialPolynomial>()).map_or(&f.ring, |value| &value.ring);
            f.evaluated(target, &values.iter().map(|value| target.member(value)).collect::<Result<Vec<_>>>().blame(1)?).blame(1)?
        };
    }

    /// The field of constants of a differential ring.
    #[example = "D<u> := DifferentialPolynomialRing(Rationals(), 1, [\"t\"]); d := Derivative(u, 1); assert CoefficientRing(D) eq Rationals();"]
    fn BaseRing | CoefficientRing {
        (D: &DifferentialRing) => D.field.constants.clone();
    }

    /// The coefficients of [d_i, d_j] on the derivations.
    #[example = "D<k> := DifferentialPolynomialRing(Rationals(), 1, [\"a\", \"b\"] : Commutators := func<z, i, j | [0, z[1]]>); assert Commutator(D, 2, 1) eq [0, -k];"]
    fn Commutator {
        (D: &DifferentialRing, i: &Value, j: &Value) => {
            let (i, j) = (position(i, D.derivations).blame(1)?, position(j, D.derivations).blame(2)?);
            D.sequence((0..D.derivations).map(|l| D.structure(i, j, l)))
        };
    }
}
