//! Prolongations, total derivatives and invariant derivations.

use std::cell::{OnceCell, RefCell};
use std::sync::OnceLock;

use itertools::Itertools;

use super::actions::{Action, ActionKind};
use super::field_value::{InvariantField, functions_on};
use crate::builtins::differential::DifferentialRing;
use crate::builtins::prelude::*;
use crate::control::{Control, ambient, cached};
use crate::differential::{DiffFraction, Variable};
use crate::interp::Map;
use crate::invariants::equations::AlgebraicAction;
use crate::invariants::field::{
    InvariantAlgebra, JetSpace, Motion, RationalInvariants, Symmetry, moving_frame,
    total_derivative,
};
use crate::poly::{AnyPoly, AnyPolyRing, Fraction, MonomialOrder, RingKind};

/// An action on jets. Its formulas are long, so they are written out only for those who need them.
pub struct Prolonged {
    pub motion: Motion,
    expanded: OnceCell<Rc<AlgebraicAction>>,
    field: OnceLock<RationalInvariants>,
}

impl Prolonged {
    /// By rewriting, which is exact and needs no formulas.
    pub fn fixes(&self, q: &Fraction, control: &Control) -> Result<bool> {
        let field = cached(&self.field, || {
            let field =
                RationalInvariants::new(Symmetry::Algebraic(self.motion.clone()), None, control)?;
            Ok(field.expect("a section is found"))
        })?;
        Ok(field.rewrite(q, control)?.is_some())
    }

    pub fn expanded(&self) -> Result<&Rc<AlgebraicAction>> {
        if let Some(action) = self.expanded.get() {
            return Ok(action);
        }
        let action = Rc::new(self.motion.expanded(&ambient())?);
        Ok(self.expanded.get_or_init(|| action))
    }
}

thread_local! {
    /// The rings that `Prolongation` made. To everything else they are plain polynomial rings.
    static JET_RINGS: RefCell<Vec<(AnyRing, JetSpace)>> = const { RefCell::new(Vec::new()) };
}

fn prolongation(
    action: &Action,
    independent: usize,
    order: usize,
    control: &Control,
) -> Result<(Action, AnyRing)> {
    let base = action.algebraic().blame(0)?;
    let jets = JetSpace::new(base.polys().variables(), independent, order, control).blame(1)?;
    let polys = AnyPolyRing::new(base.polys().base().clone(), MonomialOrder::lex(jets.variables()));
    let motion = Motion::prolonged(base, jets.clone(), &polys).blame(0)?;
    let (ring, names) = (AnyRing::multivariate(polys), action.space.names());
    let name = |(variable, by): &(usize, Vec<usize>)| match by.is_empty() {
        true => names[*variable].clone(),
        false => format!("{}_{}", names[*variable], by.iter().map(|&i| &names[i]).join("")),
    };
    if names.iter().all(|name| name.chars().all(|c| c.is_alphanumeric() || c == '_')) {
        ring.set_names(
            names[..independent].iter().cloned().chain(jets.derivatives.iter().map(name)).collect(),
        );
    }
    JET_RINGS.with_borrow_mut(|rings| rings.push((ring.clone(), jets)));
    let kind = ActionKind::Prolonged(Rc::new(Prolonged {
        motion,
        expanded: OnceCell::new(),
        field: OnceLock::new(),
    }));
    Ok((Action { space: ring.clone(), kind }, ring))
}

fn derivative(ring: &AnyRing, f: &Value, i: usize) -> Result<Value> {
    let ring = if let RingKind::Fractions(_, source) = ring.kind() { source } else { ring };
    let known = JET_RINGS.with_borrow(|rings| rings.iter().find(|known| known.0 == *ring).cloned());
    let Some((_, jets)) = known else {
        return Err(Error::new("expected a jet ring, as Prolongation returns it")).blame(0);
    };
    if !(1..=jets.independent).contains(&i) {
        return Err(Error::new(format!(
            "the independent variables are numbered 1 to {}",
            jets.independent
        )))
        .blame(2);
    }
    let (functions, own) = (functions_on(ring)?, f.as_element().map(|f| f.ring.clone()));
    let field = own.clone().filter(|own| {
        matches!(own.kind(), RingKind::Extension(..)) && own.base().as_ref() == Some(&functions)
    });
    let field = field.unwrap_or(functions);
    let is_foreign = own.as_ref().is_some_and(|own| own.polys().is_some() && !field.receives(own));
    if is_foreign {
        return Err(Error::new(format!("{} does not lie in the jet ring", f.brief()))).blame(1);
    }
    let result = Value::element(
        &field,
        total_derivative(&jets, &field, &f.coerced_into(&field).blame(1)?, i - 1).blame(1)?,
    );
    Ok(if own.is_some_and(|own| ring.receives(&own)) {
        Value::element(ring, result.coerced_into(ring)?)
    } else {
        result
    })
}

fn derivations(invariants: &InvariantField, control: &Control) -> Result<(Vec<Map>, Value)> {
    let Symmetry::Algebraic(motion @ Motion { jets: Some(jets), .. }) =
        &invariants.invariants.symmetry
    else {
        bail!("expected the invariant field of a Prolongation")
    };
    let (field, values) =
        invariants.realize(&moving_frame(motion, &invariants.invariants.section, control)?);
    let matrix = crate::linalg::Matrix::new(
        jets.independent,
        jets.independent,
        values[jets.variables()..].to_vec(),
    );
    let derivation = |row: &[Elem]| {
        let (field, row, jets) = (field.clone(), row.to_vec(), jets.clone());
        Map::new(Value::Ring(field.clone()), Value::Ring(field.clone()), move |_, f| {
            let f = f.coerced_into(&field)?;
            let slopes: Vec<_> =
                (0..row.len()).map(|j| total_derivative(&jets, &field, &f, j)).try_collect()?;
            Ok(Value::element(&field, field.dot(&row, &slopes)))
        })
    };
    Ok((matrix.iter_rows().map(derivation).collect(), Value::matrix(&field, matrix)))
}

/// The function on the jets that an element of the algebra stands for.
fn on_jets(
    cx: &mut Interp,
    invariants: &InvariantField,
    algebra: &InvariantAlgebra,
    q: &DiffFraction,
) -> Result<Value> {
    let Symmetry::Algebraic(motion) = &invariants.invariants.symmetry else {
        unreachable!("it has a frame")
    };
    let (field, point) =
        invariants.realize(&moving_frame(motion, &invariants.invariants.section, &cx.control)?);
    let derivations =
        derivations(invariants, &cx.control)?.0.into_iter().map(Value::object).collect_vec();
    let (_, variables, value) = algebra.ring.field.to_plain(q);
    let mut values = Vec::new();
    for v in variables {
        let place =
            algebra.recurrence.coordinates.iter().position(|z| *z == algebra.generators[v.index()]);
        let Some(place) = place else {
            bail!("this invariant has a higher order, so it needs a longer prolongation")
        };
        let mut steps = derivations
            .iter()
            .zip(v.by())
            .rev()
            .flat_map(|(d, count)| std::iter::repeat_n(d, count.into()));
        values.push(
            steps
                .try_fold(Value::element(&field, point[place].clone()), |f, d| cx.call(d, [f]))?
                .coerced_into(&field)?,
        );
    }
    let at = |f: &AnyPoly| {
        f.evaluate(&field, &values, |c| {
            field.coerce(&algebra.ring.field.constants, c).expect("it holds the constants")
        })
        .expect("it is a polynomial")
    };
    let value = if matches!(value, Elem::Fraction(_)) {
        field.divide(&at(&value.fraction().numerator), &at(&value.fraction().denominator))
    } else {
        Some(at(value.poly()))
    };
    Ok(Value::element(&field, value.ok_or_else(|| Error::new("the denominator is a syzygy"))?))
}

fn invariant_algebra(
    invariants: Rc<InvariantField>,
    control: &Control,
) -> Result<(DifferentialRing, Sequence, Map)> {
    let Symmetry::Algebraic(motion) = &invariants.invariants.symmetry else {
        bail!("expected the invariant field of a Prolongation")
    };
    let algebra = Rc::new(InvariantAlgebra::new(motion, &invariants.invariants.section, control)?);
    let (p, base) = (algebra.ring.derivations, invariants.space.names());
    let name = |z: &Variable| {
        let by = base
            .iter()
            .zip(z.by())
            .flat_map(|(name, count)| std::iter::repeat_n(name.as_str(), count.into()));
        base[z.index() + if z.is_derivative() { p } else { 0 }].clone() + &by.collect::<String>()
    };
    let names =
        algebra.generators.iter().map(name).take_while(|name| !name.contains('$')).collect_vec();
    let ring = DifferentialRing::new(
        algebra.ring.clone(),
        (1..=p).map(|i| i.to_string()).collect(),
        &names,
    );
    let (forward, backward) = (
        (invariants.clone(), algebra.clone(), ring.clone()),
        (invariants.clone(), algebra.clone(), ring.clone()),
    );
    let rewrite = move |_: &mut Interp, f: &Value| {
        Ok(Value::object(forward.2.element(forward.1.rewrite(&forward.0.member(f)?)?)))
    };
    // A preimage may lie in the extension that the frame needs.
    let map = Map::new(Parent::Any("RngElt").to_value(), Value::object(ring.clone()), rewrite);
    let map = map
        .with_preimages(move |cx, f| on_jets(cx, &backward.0, &backward.1, &backward.2.member(f)?));
    Ok((ring.clone(), ring.sequence(algebra.syzygies.iter().cloned()), map))
}

builtins! { cx;
    /// The action on jets of order k, where the first p variables are independent, and the jet ring.
    /// Its variables are the old ones, and then the derivatives by order: within an order by
    /// dependent variable, and then as u_xx, u_xy, u_yy.
    #[example = "P<x,u> := PolynomialRing(Rationals(), 2); jets, J := Prolongation(TorusAction(P, Matrix([[1, 1]])), 1, 2); assert IsInvariant(J.3, jets) and IsInvariant(J.1*J.4, jets);"]
    fn Prolongation {
        (act: &Action, p: usize, k: usize) => prolongation(act, p, k, &cx.control)?;
    }

    /// The total derivative by independent variable i of a polynomial, a fraction or an algebraic
    /// function on the jet ring J.
    #[example = "P<x,u> := PolynomialRing(Rationals(), 2); _, J := Prolongation(TorusAction(P, Matrix([[1, 1]])), 1, 2); assert TotalDerivative(J, J.1*J.3, 1) eq J.3 + J.1*J.4;"]
    fn TotalDerivative {
        (J: &AnyRing, f: &Value, i: usize) => derivative(J, f, i)?;
    }

    /// The derivations of the moving frame of the section, as maps, and the matrix whose row i gives
    /// derivation i in the total derivatives. They take differential invariants to invariants. They
    /// act on the function field, or on the extension of it that the frame needs.
    #[example = "P<x,u> := PolynomialRing(Rationals(), 2); jets, J := Prolongation(TorusAction(P, Matrix([[1, 1]])), 1, 2); d := InvariantDerivations(InvariantField(jets : Section := [J.1 - 1])); assert d[1](J.3) eq J.1*J.4;"]
    fn InvariantDerivations {
        (F: &InvariantField) => derivations(F, &cx.control).blame(0)?;
    }

    /// The differential invariants of the moving frame of the section: a differential ring in
    /// generating invariants, whose derivations are the InvariantDerivations with their commutators;
    /// the syzygies; and a map that rewrites a rational invariant of the jets in that ring. A generator
    /// such as uxx is the invariant that equals u_xx on the section, and `@@` gives its formula.
    #[example = "P<x,u> := PolynomialRing(Rationals(), 2); jets, J := Prolongation(TorusAction(P, Matrix([[1, 1]])), 1, 2); D, Z, f := DifferentialInvariantAlgebra(InvariantField(jets : Section := [J.1 - 1])); assert Z eq [] and f(J.3) eq Derivative(D.1, 1) + D.1;"]
    fn DifferentialInvariantAlgebra {
        (F: Rc<InvariantField>) => invariant_algebra(F, &cx.control).blame(0)?;
    }
}
