//! Invariant fields, sections, Derksen ideals and symmetrization.

use itertools::Itertools;

use super::actions::{Action, ActionKind, space_ideal};
use super::field_value::{InvariantField, equations_in, functions_on, ideal_over, symmetry_of};
use super::value::InvariantRing;
use crate::arith::sorting::Ordered;
use crate::builtins::groups::GroupValue;
use crate::builtins::ideals::IdealValue;
use crate::builtins::modules::{self, FiniteGModule, GModule};
use crate::builtins::prelude::*;
use crate::control::Control;
use crate::groebner::Ideal;
use crate::interp::Map;
use crate::invariants::equations::GroupKind;
use crate::invariants::field::{
    Basis, Symmetry, complexity, generic_levels, irredundant, is_in_subfield, is_prime, simplified,
};
use crate::poly::{Fraction, RingKind};
use crate::rep::Module;

fn given(section: &Value) -> Result<Option<Vec<Value>>> {
    if let Some(ideal) = section.downcast::<IdealValue>() {
        return given(&ideal.to_values(ideal.ideal.generators()));
    }
    section.is_defined().then(|| section.to()).transpose()
}

/// The ideal of the points that satisfy the equations in the closure of the generic orbit.
fn in_closure(
    action: &Action,
    section: &[Value],
    control: &Control,
) -> Result<(InvariantField, Option<Basis>)> {
    let field = InvariantField::of_action(action, Some(&[]), control)?;
    let basis =
        field.invariants.basis(control)?.with(&equations_in(&action.space, section)?, control)?;
    Ok((field, basis))
}

/// Tamely extended where the orbit itself meets the section.
fn extended(
    action: &Action,
    section: &Value,
    control: &Control,
) -> Result<(InvariantField, Basis)> {
    let section = given(section)?;
    if let Some(field) =
        InvariantField::try_new(&action.space, symmetry_of(action)?, section.as_deref(), control)?
    {
        let basis = field.invariants.basis(control)?.clone();
        return Ok((field, basis));
    }
    match in_closure(action, &section.unwrap_or_default(), control)? {
        (field, Some(basis)) => Ok((field, basis)),
        _ => bail!(
            "the polynomials define no section: the closure of the generic orbit misses their zeros"
        ),
    }
}

fn invariantization(
    field: Rc<InvariantField>,
    basis: Basis,
    by_trace: bool,
    control: &Control,
) -> Result<Map> {
    if by_trace {
        basis.inverse_degree(control)?;
    }
    let is_variety = matches!(field.space.kind(), RingKind::Quotient(..));
    let domain = if is_variety { &field.space } else { &field.functions };
    Ok(Map::new(Value::Ring(domain.clone()), Value::Ring(field.functions.clone()), move |cx, f| {
        Ok(Value::element(
            &field.functions,
            basis.invariantize(&field.member(f)?, by_trace, &cx.control)?.into(),
        ))
    }))
}

/// The ring of some functions, its ideal, and the functions as fractions.
pub(super) fn subfield(
    functions: &[Value],
    control: &Control,
) -> Result<(AnyRing, Ideal, Vec<Fraction>)> {
    let Some(first) = functions.first() else { bail!("expected at least one function") };
    let Some(space) =
        first.as_element().map(|f| f.ring.clone()).filter(|ring| ring.polys().is_some())
    else {
        bail!("expected polynomials or fractions, found {}", first.described())
    };
    if let RingKind::Fractions(fractions, _) = space.kind()
        && fractions.polys().base().is_integers()
    {
        // The field of fractions is the same over Q.
        let ring = AnyRing::multivariate(fractions.polys().with_base(AnyRing::rationals()));
        let over_q = ring.fraction_field().expect("it is a domain");
        over_q.set_names(space.names());
        let moved = |f: &Value| {
            Ok(Value::element(
                &over_q,
                Value::element(&space, f.coerced_into(&space)?).coerced_into(&over_q)?,
            ))
        };
        return subfield(&functions.iter().map(moved).collect::<Result<Vec<_>>>()?, control);
    }
    let ideal = space_ideal(&space)?;
    let field = ideal.ring().base();
    ensure!(field.is_field(), "the coefficients must be a field, not {}", field.brief());
    super::field_value::check_domain(&space, control)?;
    let fractions: Vec<_> =
        functions.iter().map(|f| super::actions::as_fraction(&space, f)).try_collect()?;
    Ok((space, ideal, fractions))
}

fn minimized(functions: &[Value], control: &Control) -> Result<Vec<Value>> {
    if functions.is_empty() {
        return Ok(vec![]);
    }
    let (_, ideal, fractions) = subfield(functions, control)?;
    let (places, sorted): (Vec<_>, Vec<_>) =
        fractions.into_iter().enumerate().ordered_by_key(|(_, q)| complexity(q)).unzip();
    Ok(irredundant(&ideal, &sorted, control)?
        .into_iter()
        .map(|k| places[k])
        .ordered()
        .map(|k| functions[k].clone())
        .collect())
}

/// The polynomial ring of a field that the parameter FunctionField gives.
fn polynomials_of(functions: Option<AnyRing>) -> Result<Option<AnyRing>> {
    match functions.as_ref().map(AnyRing::kind) {
        None => Ok(None),
        Some(RingKind::Fractions(_, ring)) => Ok(Some(ring.clone())),
        _ => bail!("FunctionField must be a field of rational functions"),
    }
}

/// The field of a module, by the equations of its group.
fn of_module(
    module: &Module,
    functions: Option<AnyRing>,
    control: &Control,
) -> Result<InvariantField> {
    let space = polynomials_of(functions)?;
    let ring = InvariantRing::of_module(module, space.as_ref(), false, "Default", control)?;
    let kind = ActionKind::Algebraic(ring.algebraic()?.action().clone());
    let action = Action { space: ring.space.clone(), kind };
    let mut field = InvariantField::of_action(&action, None, control)?;
    field.equations = Some(super::algebraic::given(&ring)?);
    Ok(field)
}

fn equations(field: &InvariantField) -> Result<&(Value, Value)> {
    field
        .equations
        .as_ref()
        .ok_or_else(|| Error::new("this invariant field was not made from an ideal and a matrix"))
}

fn quade_ideal(
    functions: &[Value],
    ring: Option<AnyRing>,
    control: &Control,
) -> Result<IdealValue> {
    let (space, ideal, fractions) = subfield(functions, control)?;
    let (field, n) = (functions_on(&space)?, ideal.ring().variables());
    let levels = || generic_levels(&ideal, &fractions, control);
    let Some(ring) = ring else { return Ok(ideal_over(&field, &levels()?)) };
    let misfit =
        || Error::new(format!("Fy must be a polynomial ring of rank {n} over {}", field.brief()));
    let polys = match ring.kind() {
        RingKind::Polynomial(polys, _) if polys.variables() == n && !polys.is_laurent() => polys,
        _ => return Err(misfit()),
    };
    let given = functions[0].as_element().map(|f| f.ring.clone());
    if *polys.base() != field && given.as_ref() != Some(polys.base()) {
        return Err(misfit());
    }
    let convert = |f| {
        let f = polys.convert(f, |c| polys.base().coerce(&field, c)).ok_or_else(misfit)?;
        Ok::<_, Error>(polys.reorder(&f))
    };
    Ok(IdealValue::new(&ring, levels()?.polys.iter().map(convert).try_collect()?))
}

builtins! { cx;
    /// The field of rational invariants of an action, of the matrices A over the variety of I, of
    /// a finite group, or of a module. A reductive group stands for its standard module.
    /// Section lists polynomials in the variables of the space, whose zeros the
    /// generic orbit must meet; without it a section of low degree is found. Tests at random points
    /// decide which generators are redundant, the order of a finite group, and some refusals of a
    /// section. With Proof, which can be far slower, these and all Groebner bases are certain.
    /// FunctionField gives the field that the invariants are to lie in.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert FundamentalInvariants(InvariantField(TorusAction(P, Matrix([[1, 1]])))) eq [y/x];"]
    fn InvariantField {
        (act: &Action; Section: Value = Value::Undefined, Proof: bool = false) => {
            InvariantField::of_action(act, given(&Section)?.as_deref(), &cx.control.proving(Proof))?
        };
        (I: Rc<IdealValue>, A: Rc<RingMatrix>; Reductive: bool = false, LinearlyReductive: bool = false, FunctionField: Option<AnyRing> = None, Proof: bool = false) => {
            let action = Action::of_matrix(&I, &A, polynomials_of(FunctionField)?.as_ref(), GroupKind::General, &cx.control)?;
            let mut field = InvariantField::of_action(&action, None, &cx.control.proving(Proof))?;
            field.equations = Some((Value::Object(I), Value::Matrix(A)));
            field
        };
        (G: &GroupValue; FunctionField: Option<AnyRing> = None, Proof: bool = false) => InvariantField::of_group(G, polynomials_of(FunctionField)?.as_ref(), &cx.control.proving(Proof)).blame(0)?;
        (G: &GroupValue, K: &AnyRing; Proof: bool = false) => InvariantField::of_group(G, Some(K), &cx.control.proving(Proof)).blame(1)?;
        (M: &GModule; FunctionField: Option<AnyRing> = None, Proof: bool = false) => of_module(&M.0, FunctionField, &cx.control.proving(Proof)).blame(0)?;
        (M: &FiniteGModule; FunctionField: Option<AnyRing> = None, Proof: bool = false) => InvariantField::of_group(&M.image()?, polynomials_of(FunctionField)?.as_ref(), &cx.control.proving(Proof)).blame(0)?;
        (G: modules::Reductive; FunctionField: Option<AnyRing> = None, Proof: bool = false) => of_module(&super::modules::standard_module(&G)?, FunctionField, &cx.control.proving(Proof)).blame(0)?;
    }

    /// The field of fractions that the invariants of F lie in. On a variety it is that of the
    /// surrounding polynomial ring, and a fraction stands for its restriction.
    #[example = "F := InvariantField(Sym(2), Rationals()); K<x,y> := FunctionField(F); assert x/y + y/x in F;"]
    fn FunctionField {
        (F: &InvariantField) => F.functions.clone();
    }

    /// The coefficients of an invariant field.
    #[example = "assert CoefficientRing(InvariantField(Sym(2), GF(5))) eq GF(5);"]
    fn CoefficientRing | BaseRing | CoefficientField {
        (F: &InvariantField) => F.invariants.space().ring().base().clone();
    }

    /// Generators of an invariant field, simplest first, of which none can be left out. They are
    /// exactly invariant. Those that were pruned lie in their field by a test at two or more random points,
    /// or for certain if the field was made with Proof. The parameters only tune Magma's method, and have
    /// no effect here.
    #[example = "assert #FundamentalInvariants(InvariantField(Sym(3), GF(2))) eq 3;"]
    fn FundamentalInvariants {
        (F: &InvariantField; Al: &str = "BethMuellerQuade", Minimize: bool = true, Min: u64 = 0, BottomUpTo: u64 = 0) => {
            super::rings::one_of("Al", Al, &["Default", "BethMuellerQuade", "FleischmannKemperWoodcock"])?;
            F.to_values(F.invariants.generators(&cx.control)?)
        };
    }

    /// The finite group from which an invariant field was made.
    #[example = "assert Group(InvariantField(Sym(2), Rationals())) eq Sym(2);"]
    fn Group {
        (F: &InvariantField) => F.group.clone().ok_or_else(|| Error::new("this invariant field was not made from a finite group")).blame(0)?;
    }

    /// The ideal from which an invariant field was made.
    #[example = "I, A := BinaryForms(2, 0); assert GroupIdeal(InvariantField(I, A)) eq I;"]
    fn GroupIdeal {
        (F: &InvariantField) => equations(F).blame(0)?.0.clone();
    }

    /// The matrix from which an invariant field was made.
    #[example = "I, A := BinaryForms(2, 0); assert Representation(InvariantField(I, A)) eq A;"]
    fn Representation {
        (F: &InvariantField) => equations(F).blame(0)?.1.clone();
    }

    /// The ideal of Mueller-Quade and Steinwandt: that of the points at which the fractions have their
    /// generic values, over the function field. The coefficients of its basis generate their field.
    /// Fy gives the polynomial ring over the function field in which the ideal is to lie.
    #[example = "K<x,y> := FunctionField(Rationals(), 2); assert QuotientDimension(QuadeIdeal([x + y, x*y])) eq 2;"]
    fn QuadeIdeal {
        (L: Vec<Value>; Fy: Option<AnyRing> = None) => quade_ideal(&L, Fy, &cx.control).blame(0)?;
    }

    /// Those of the fractions that generate the same field as all do, such that none can be left
    /// out. Membership is tested at two or more random points, or with Proof at the generic point.
    /// Min and BottomUpTo only tune Magma's method, and have no effect here.
    #[example = "K<x,y> := FunctionField(Rationals(), 2); assert MinimizeGenerators([x^2, x^3, x/y, x]) eq [x/y, x];"]
    fn MinimizeGenerators {
        (L: Vec<Value>; Proof: bool = false, Min: u64 = 0, BottomUpTo: u64 = 0) => minimized(&L, &cx.control.proving(Proof)).blame(0)?;
    }

    /// A rational invariant as a fraction in the FundamentalInvariants. The result is checked exactly.
    #[example = "F := InvariantField(Sym(2), Rationals()); K<x,y> := FunctionField(F); assert Evaluate(Rewrite(F, 1/x + 1/y), FundamentalInvariants(F)) eq 1/x + 1/y;"]
    fn Rewrite {
        (F: &InvariantField, f: &Value) => {
            let Some(written) = F.invariants.rewrite(&F.member(f).blame(1)?, &cx.control)? else {
                return Err(Error::new(format!("{} is not an invariant", f.brief()))).blame(1);
            };
            Value::element(&functions_on(F.names(&cx.control)?)?, written.into())
        };
    }

    /// The ideal of the relations among the generators of an invariant field.
    #[example = "assert IsZero(FundamentalRelations(InvariantField(Sym(2), Rationals())));"]
    fn FundamentalRelations {
        (F: &InvariantField) => IdealValue::new(F.names(&cx.control)?, F.invariants.named(&cx.control)?.relations.generators().to_vec());
    }

    /// The ideal of the closure of the generic orbit, over the function field: the graph ideal.
    #[example = "assert Dimension(DerksenIdeal(InvariantField(Sym(2), Rationals()))) eq 0;"]
    fn DerksenIdeal {
        (F: &InvariantField) => F.ideal(&F.invariants.derksen_ideal(&cx.control)?);
    }

    /// The ideal of the points where the generic orbit meets the section, given by its reduced
    /// grevlex basis over the function field.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); I := OrbitSectionIdeal(InvariantField(TorusAction(P, Matrix([[1, -1]])))); assert Generic(I).1 - 1 in I;"]
    fn OrbitSectionIdeal {
        (F: &InvariantField) => F.ideal(F.invariants.basis(&cx.control)?);
    }

    /// Kemper's extended Derksen ideal, by its reduced grevlex basis over the function field. With
    /// Section := [] it is the Derksen ideal. If only the closure of the generic orbit meets the
    /// section, it is the sum of the two ideals, which is not tamely extended. Proof is as for InvariantField.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); E := ExtendedDerksenIdeal(TorusAction(P, Matrix([[1, 1]])) : Section := [x, y]); assert Basis(E) eq [Generic(E).1, Generic(E).2];"]
    fn ExtendedDerksenIdeal {
        (act: &Action; Section: Value = Value::Undefined, Proof: bool = false) => {
            let (field, basis) = extended(act, &Section, &cx.control.proving(Proof))?;
            field.ideal(&basis)
        };
    }

    /// The map that takes f to the constant term of its normal form modulo the ExtendedDerksenIdeal,
    /// or with Trace to its mean over the points of that ideal. It fixes the invariants, and is
    /// linear over them. Proof is as for InvariantField.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert Invariantization(AdditiveAction(P, [0, x]) : Section := [y])(x + y) eq x;"]
    fn Invariantization {
        (act: &Action; Section: Value = Value::Undefined, Trace: bool = false, Proof: bool = false) => {
            let (field, basis) = extended(act, &Section, &cx.control.proving(Proof))?;
            invariantization(Rc::new(field), basis, Trace, &cx.control)?
        };
        (F: Rc<InvariantField>; Trace: bool = false) => invariantization(F.clone(), F.invariants.basis(&cx.control)?.clone(), Trace, &cx.control)?;
    }

    /// The equations of the section of an invariant field.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert Section(InvariantField(TorusAction(P, Matrix([[1, 2]])))) eq [x - 1];"]
    fn Section {
        (F: &InvariantField) => Value::elements(&F.space, F.invariants.section.iter().map(|f| F.space.polynomial(f.clone())));
    }

    /// The number of points in which the generic orbit meets the section, with multiplicities.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert SectionDegree(InvariantField(TorusAction(P, Matrix([[2, 3]])) : Section := [x - 1])) eq 2;"]
    fn SectionDegree {
        (F: &InvariantField) => F.invariants.degree(&cx.control).blame(0)?;
    }

    /// Whether the polynomials generate a prime ideal whose zeros meet the generic orbit in finitely
    /// many points, and in at least one. Without Proof, this is partly read off random points.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); act := TorusAction(P, Matrix([[2, 3]])); assert IsSection(act, [y - x]) and not IsSection(act, [x]);"]
    fn IsSection {
        (act: &Action, polys: &Value; Proof: bool = false) => {
            let control = &cx.control.proving(Proof);
            match InvariantField::try_new(&act.space, symmetry_of(act)?, given(polys)?.as_deref(), control).blame(1)? {
                Some(field) => field.invariants.has_true_section(control)?,
                None => false,
            }
        };
    }

    /// Whether the polynomials generate a prime ideal of the right dimension whose zeros meet the
    /// closure of the generic orbit in finitely many simple points.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); act := TorusAction(P, Matrix([[2, 3]])); assert IsCrossSection(act, [x - 1]) and not IsCrossSection(act, [y - x]);"]
    fn IsCrossSection {
        (act: &Action, polys: &Value) => {
            let (polys, control) = (given(polys).blame(1)?.unwrap_or_default(), &cx.control);
            let (field, basis) = in_closure(act, &polys, control).blame(1)?;
            let (space, orbit) = (field.invariants.space(), field.invariants.basis(control)?.leading_ideal().dimension());
            let section = space.with(equations_in(&act.space, &polys)?);
            match basis {
                Some(basis) if section.dimension(control)?.zip(orbit).map(|(a, b)| a + b) == space.dimension(control)? => {
                    basis.has_simple_zeros(control)? && is_prime(&section, control)?
                }
                _ => false,
            }
        };
    }

    /// A point where the generic orbit meets the section. An invariant keeps its value when these
    /// replace the variables. They lie in an extension of the function field, if they must.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert ReplacementInvariants(InvariantField(TorusAction(P, Matrix([[1, 1]])))) eq [1, y/x];"]
    fn ReplacementInvariants {
        (F: &InvariantField) => match F.invariants.symmetry {
            Symmetry::Finite(_) => Value::elements(&F.functions, F.functions.generators()),
            Symmetry::Algebraic(_) => {
                let (field, point) = F.realize(&F.invariants.basis(&cx.control)?.zero(&cx.control).blame(0)?);
                Value::elements(&field, point)
            }
        };
    }

    /// The elementary symmetric functions of the values of f at the points where the generic orbit
    /// meets the section: the trace first, the norm last.
    #[example = "F := InvariantField(Sym(2), Rationals()); K<x,y> := FunctionField(F); assert Symmetrizations(F, x) eq [x + y, x*y];"]
    fn Symmetrizations {
        (F: &InvariantField, f: &Value) => F.to_values(&F.invariants.symmetrizations(&F.member(f).blame(1)?, &cx.control).blame(1)?);
    }

    /// Polynomials in the FundamentalInvariants that vanish at the same points as the system does,
    /// off the zeros of the ExceptionalLocus. It is an error if the variety is not invariant.
    #[example = "F := InvariantField(Sym(2), Rationals()); K<x,y> := FunctionField(F); assert #SymmetrizeSystem(F, [x - y]) eq 1;"]
    fn SymmetrizeSystem {
        (F: &InvariantField, polys: &Value) => {
            let system = equations_in(&F.space, &given(polys).blame(1)?.unwrap_or_default()).blame(1)?;
            Value::polynomials(F.names(&cx.control)?, F.invariants.symmetrize_system(&system, &cx.control).blame(1)?)
        };
    }

    /// A squarefree polynomial, off whose zeros the orbit-section ideal specializes to the points
    /// of the orbit on the section, and SymmetrizeSystem is exact. It need not be the least such.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert ExceptionalLocus(InvariantField(TorusAction(P, Matrix([[-1, 1]])) : Section := [x - 1])) eq x;"]
    fn ExceptionalLocus {
        (F: &InvariantField) => F.polynomial(F.invariants.exceptional_locus(&cx.control)?);
    }

    /// Short generators of the field that some fractions generate, of which none can be left out. They
    /// are sought among the coefficients of low degree of the QuadeIdeal, and the polynomials in the
    /// field. That both fields are equal is tested at two or more random points, or with Proof at the
    /// generic point.
    #[example = "K<x,y> := FunctionField(Rationals(), 2); assert SimplifiedGenerators([x^2 + y^2, x^3 + y^3, x^4 + y^4]) eq [x*y, x + y];"]
    fn SimplifiedGenerators {
        (L: Vec<Value>; Proof: bool = false) => match L.is_empty() {
            true => Value::sequence([])?,
            false => {
                let (space, ideal, fractions) = subfield(&L, &cx.control).blame(0)?;
                let (found, own) = (functions_on(&space)?, functions_on(&L[0].to::<Element>()?.ring)?);
                let all = simplified(&ideal, &fractions, &cx.control.proving(Proof))?.into_iter();
                Value::elements(&own, all.map(|q| Value::element(&found, q.into()).coerced_into(&own)).collect::<Result<Vec<_>>>()?)
            }
        };
    }

    /// Whether f lies in the field that the fractions L generate. It is tested at two or more random
    /// points, or with Proof at the generic point.
    #[example = "K<x,y> := FunctionField(Rationals(), 2); assert IsInSubfield(1/x + 1/y, [x + y, x*y]) and not IsInSubfield(x, [x + y, x*y]);"]
    fn IsInSubfield {
        (f: Value, L: Vec<Value>; Proof: bool = false) => {
            let (_, ideal, fractions) = subfield(&Value::sequence([f].into_iter().chain(L))?.to::<Vec<Value>>()?, &cx.control)?;
            is_in_subfield(&ideal, &fractions[0], &fractions[1..], &cx.control.proving(Proof))?
        };
    }
}
