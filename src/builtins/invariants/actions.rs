//! Actions as values, and the constructors of those of algebraic groups.

use super::value::ambient_ring;
use crate::builtins::ideals::IdealValue;
use crate::builtins::prelude::*;
use crate::control::Control;
use crate::groebner::Ideal;
use crate::invariants::automorphisms::FiniteAction;
use crate::invariants::equations::{AlgebraicAction, GroupKind, binary_forms};
use crate::poly::{AnyPoly, Fraction, RingKind, joint_ring};

#[derive(Clone)]
pub struct Action {
    /// A polynomial ring, a quotient of one, a Laurent ring or a function field.
    pub space: AnyRing,
    pub kind: ActionKind,
}

#[derive(Clone)]
pub enum ActionKind {
    Algebraic(Rc<AlgebraicAction>),
    Finite(Rc<FiniteAction>),
    Prolonged(Rc<super::jets::Prolonged>),
}

/// The ideal of a space, in its polynomial ring without inverses.
pub fn space_ideal(space: &AnyRing) -> Result<Ideal> {
    match (space.kind(), space.polys()) {
        (RingKind::Quotient(..), _) => Ok(IdealValue::new(space, vec![]).ideal),
        (_, Some(polys)) => Ok(Ideal::new(&polys.with_inverses(false), vec![])),
        _ => bail!(
            "expected a polynomial ring, a quotient of one, a Laurent ring or a function field, found {}",
            space.brief()
        ),
    }
}

/// An element of the space or of its field of fractions, as two polynomials without inverses.
pub fn as_fraction(space: &AnyRing, value: &Value) -> Result<Fraction> {
    let Some(element) = value.as_element() else {
        bail!("expected a polynomial or a fraction, found {}", value.described())
    };
    let (numerator, denominator) = match element.ring.kind() {
        RingKind::Fractions(_, source)
            if element.ring == *space
                || source == space
                || matches!(space.kind(), RingKind::Quotient(_, cover) if cover == source) =>
        {
            (
                element.value.fraction().numerator.clone(),
                element.value.fraction().denominator.clone(),
            )
        }
        _ => {
            ensure!(
                element.ring.polys().is_none() || space.receives(&element.ring),
                "{} does not lie in the ring that the group acts on",
                value.brief()
            );
            match value.coerced_into(space)? {
                Elem::Fraction(q) => (q.numerator.clone(), q.denominator.clone()),
                f => (f.poly().clone(), space.polys().expect("a space has polynomials").one()),
            }
        }
    };
    let polys = space.polys().expect("a space has polynomials");
    let lows = numerator.exponent_bounds().0.into_iter().zip(denominator.exponent_bounds().0);
    let shift: Vec<_> = lows.map(|(a, b)| -a.min(b).min(0)).collect();
    let [numerator, denominator] =
        [numerator, denominator].map(|f| polys.mul_term(&f, &shift, &polys.base().one()));
    Ok(Fraction { numerator, denominator })
}

/// The ideal of a group, over the field of the space.
fn group_over(group: &IdealValue, field: &AnyRing) -> Result<Ideal> {
    ensure!(
        !group.ideal.ring().is_laurent(),
        "the ideal of the group must lie in a polynomial ring"
    );
    ensure!(
        field.receives(group.ideal.ring().base()),
        "the ideal of the group must be defined over {}",
        field.brief()
    );
    Ok(group.over(field)?.ideal)
}

impl Action {
    pub fn of_group(space: &AnyRing, action: AlgebraicAction) -> Action {
        Action { space: space.clone(), kind: ActionKind::Algebraic(Rc::new(action)) }
    }

    /// The matrices `matrix` over the variety of `group`, on `space` or on a new ring.
    pub fn of_matrix(
        group: &IdealValue,
        matrix: &RingMatrix,
        space: Option<&AnyRing>,
        kind: GroupKind,
        control: &Control,
    ) -> Result<Action> {
        let n = matrix.entries.rows();
        ensure!(matrix.entries.is_square(), "the matrix of the action must be square");
        let space = space.cloned().unwrap_or_else(|| ambient_ring(group.ideal.ring().base(), n));
        let is_plain = matches!(space.kind(), RingKind::Polynomial(polys, _) if polys.variables() == n && !polys.is_laurent());
        ensure!(is_plain, "PolynomialRing must be a polynomial ring of rank {n}");
        ensure!(
            group.ring.receives(&matrix.ring),
            "the entries of the matrix must lie in the ring of the ideal"
        );
        let polys = space.polys().expect("a polynomial ring");
        let ideal = group_over(group, polys.base()).blame(0)?;
        let convert = |f: &Elem| {
            ideal.ring().convert(f.poly(), |c| polys.base().coerce(group.ideal.ring().base(), c))
        };
        let entries =
            matrix.over(&group.ring)?.try_map(convert).expect("the field holds the coefficients");
        let action = AlgebraicAction::linear(polys, &ideal, &entries, kind, control)?;
        action.check_identity(control)?;
        Ok(Action::of_group(&space, action))
    }

    pub fn algebraic(&self) -> Result<&Rc<AlgebraicAction>> {
        match &self.kind {
            ActionKind::Algebraic(action) => Ok(action),
            ActionKind::Prolonged(prolonged) => prolonged.expanded(),
            ActionKind::Finite(_) => {
                bail!("expected the action of an algebraic group, found that of a finite group")
            }
        }
    }

    pub fn fixes(&self, value: &Value, control: &Control) -> Result<bool> {
        let q = as_fraction(&self.space, value)?;
        match &self.kind {
            ActionKind::Algebraic(action) => {
                Ok(action.fixes(&q.numerator, &q.denominator, control)?)
            }
            ActionKind::Finite(action) => Ok(action.fixes(&q.numerator, &q.denominator)?),
            ActionKind::Prolonged(prolonged) => Ok(prolonged.fixes(&q, control)?),
        }
    }
}

impl Object for Action {
    fn type_name(&self) -> &'static str {
        "Action"
    }

    fn show(&self) -> String {
        let group = match &self.kind {
            ActionKind::Finite(_) => "a finite group".into(),
            ActionKind::Prolonged(_) => "an algebraic group, prolonged to jets,".into(),
            ActionKind::Algebraic(action) => match action.kind() {
                GroupKind::Additive => "the additive group".into(),
                GroupKind::Torus(weights) => format!("a torus of rank {}", weights.rows()),
                _ => format!("an algebraic group with {} coordinates", action.group_variables()),
            },
        };
        format!("Action of {group} on {}", self.space)
    }
}

fn from_function(
    space: &AnyRing,
    group: &IdealValue,
    images: &Value,
    cx: &mut Interp,
) -> Result<Action> {
    let ideal = space_ideal(space).blame(0)?;
    let (field, m) = (ideal.ring().base(), group.ideal.ring().variables());
    ensure!(field.is_field(), "an algebraic group needs a field, not {}", field.brief());
    let joint = AnyRing::multivariate(joint_ring(field, m, ideal.ring().variables()));
    joint.set_names([group.ring.names(), space.names()].concat());
    let Some(fractions) = joint.fraction_field() else {
        bail!("fractions over {} are not supported", field.brief())
    };
    let variables = fractions.generators();
    let arguments =
        [&variables[..m], &variables[m..]].map(|part| Value::elements(&fractions, part.to_vec()));
    let images = match &cx.call(images, arguments)? {
        Value::Vector(vector) => {
            vector.entries.iter().map(|f| Value::element(&vector.ring, f.clone())).collect()
        }
        images => images.to::<Vec<Value>>().blame(2)?,
    };
    let image = |f: &Value| {
        let is_foreign = f
            .as_element()
            .is_some_and(|f| f.ring.polys().is_some() && !fractions.receives(&f.ring));
        ensure!(
            !is_foreign,
            "the images must be made of the function's arguments, but {} is not",
            f.brief()
        );
        Ok(f.coerced_into(&fractions)?.fraction().clone())
    };
    let images = images.iter().map(image).collect::<Result<_>>().blame(2)?;
    let action = AlgebraicAction::new(
        &ideal,
        &group_over(group, field).blame(1)?,
        images,
        GroupKind::General,
        &cx.control,
    );
    let action = action.blame(2)?;
    action.check_identity(&cx.control)?;
    Ok(Action::of_group(space, action))
}

pub fn polynomials_in(space: &AnyRing, values: &[Value]) -> Result<Vec<AnyPoly>> {
    let polynomial = |value: &Value| {
        let q = as_fraction(space, value)?;
        let polys = space.polys().expect("a space has polynomials").with_inverses(false);
        polys
            .divide(&q.numerator, &q.denominator)
            .map_or_else(|| bail!("{} is not a polynomial", value.brief()), Ok)
    };
    values.iter().map(polynomial).collect()
}

fn forms(
    degrees: &[u32],
    characteristic: &Integer,
    cx: &Interp,
) -> Result<(IdealValue, Value, AnyRing)> {
    ensure!(
        characteristic.is_zero() || crate::arith::primes::is_prime(characteristic),
        "the characteristic must be 0 or a prime"
    );
    let field = if characteristic.is_zero() {
        AnyRing::rationals()
    } else {
        AnyRing::finite_field(characteristic)?
    };
    let (ideal, matrix) = binary_forms(&field, degrees, &cx.control).blame(0)?;
    let (ring, space) =
        (AnyRing::multivariate(ideal.ring().clone()), ambient_ring(&field, matrix.rows()));
    ring.set_names((1..=4).map(|i| format!("t{i}")).collect());
    let letter =
        |k: usize| if k < 26 { char::from(b'a' + k as u8).to_string() } else { format!("a{k}_") };
    space.set_names(
        degrees
            .iter()
            .enumerate()
            .flat_map(|(k, &d)| (0..=d).map(move |i| format!("{}{i}", letter(k))))
            .collect(),
    );
    Ok((
        IdealValue { ring: ring.clone(), ideal, fixed: None },
        Value::matrix(&ring, matrix.map(|f| f.clone().into())),
        space,
    ))
}

builtins! { cx;
    /// The action on X of the group whose ideal is I. The function gets the variables of the group
    /// and those of X, as two sequences over one field of fractions, and returns the images of the
    /// latter. X is a polynomial ring, a quotient of one by a prime ideal, a Laurent ring or a
    /// function field. I must be radical, and the images must be those of a group action: neither
    /// is checked in full.
    #[example = "S<t> := PolynomialRing(Rationals(), 1); P<x,y> := PolynomialRing(Rationals(), 2); act := AlgebraicAction(P, ideal<S | >, func<g, v | [g[1]*v[1], v[2]/g[1]]>); assert IsInvariant(x*y, act);"]
    fn AlgebraicAction {
        (X: AnyRing, I: Rc<IdealValue>, images: Value) => from_function(&X, &I, &images, cx)?;
    }

    /// The action of the additive group on X, from the images of the variables under a locally
    /// nilpotent derivation.
    #[example = "P<x,y,z> := PolynomialRing(Rationals(), 3); assert IsInvariant(2*x*z - y^2, AdditiveAction(P, [0, x, y]));"]
    fn AdditiveAction {
        (X: &AnyRing, derivation: Vec<Value>) => {
            let (ideal, derivation) = (space_ideal(X).blame(0)?, polynomials_in(X, &derivation).blame(1)?);
            ensure!(ideal.ring().base().is_field(), "an algebraic group needs a field, not {}", ideal.ring().base().brief());
            Action::of_group(X, AlgebraicAction::additive(&ideal, &derivation, &cx.control).blame(1)?)
        };
    }

    /// The action of a torus on X. Entry (i, j) of the integer matrix W is the weight of factor i
    /// on variable j.
    #[example = "P<x,y> := PolynomialRing(GF(2), 2); assert IsInvariant(x^3*y^2, TorusAction(P, Matrix([[2, -3]])));"]
    fn TorusAction {
        (X: &AnyRing, W: Rc<RingMatrix>) => {
            let weights = W.over(&AnyRing::integers()).blame(1)?.map(|w| w.integer().clone());
            Action::of_group(X, AlgebraicAction::torus(&space_ideal(X).blame(0)?, weights, &cx.control).blame(1)?)
        };
    }

    /// SL(2) in characteristic p on binary forms of the given degrees: its ideal, its matrix on the
    /// coefficients, and a ring for those. A form is a0*X^d + a1*X^(d-1)*Y + ..., with no binomials.
    #[example = "I, A, P := BinaryForms([1, 2], 0); assert Nrows(A) eq 5 and Rank(P) eq 5;"]
    fn BinaryForms {
        (degrees: Vec<u32>, p: &Integer) => forms(&degrees, p, cx)?;
        (degree: u32, p: &Integer) => forms(&[degree], p, cx)?;
    }

    /// Whether an action fixes a polynomial or a fraction.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert IsInvariant(x/y, TorusAction(P, Matrix([[1, 1]])));"]
    fn IsInvariant {
        (f: &Value, act: &Action) => act.fixes(f, &cx.control).blame(0)?;
    }
}
