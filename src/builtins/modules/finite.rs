//! Modules of finite groups.

use itertools::Itertools;

use super::Character;
use crate::builtins::groups::GroupValue;
use crate::builtins::ideals::IdealValue;
use crate::builtins::prelude::*;
use crate::control::Control;
use crate::group::{Cosets, MatrixGroup};
use crate::interp::ring_code;
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyPolyRing, RingKind, monomial, span};
use crate::rep::finite::FiniteModule;
use crate::rep::finite::point_groups::PointGroup;

#[derive(Clone)]
pub struct FiniteGModule {
    pub group: GroupValue,
    pub module: FiniteModule,
}

fn need_field(field: &AnyRing) -> Result<&AnyRing> {
    ensure!(field.is_field(), "expected a field, found {}", field.brief());
    Ok(field)
}

impl FiniteGModule {
    /// On what the permutations or the matrices act on, by default over their field or Q.
    pub fn natural(group: &GroupValue, field: Option<&AnyRing>, control: &Control) -> Result<Self> {
        let own = group
            .ring()
            .map_or(AnyRing::rationals(), |ring| ring.fraction_field().unwrap_or(ring.clone()));
        let (perms, field) = (group.faithful()?, need_field(field.unwrap_or(&own))?);
        let module = match group.matrices()? {
            Some(matrices) => FiniteModule::of(
                &perms,
                field,
                group.degree(),
                matrices.over(field)?.generators().to_vec(),
            ),
            None => FiniteModule::of_permutations(&perms, &perms, field, control)?,
        };
        Ok(FiniteGModule { group: group.clone(), module })
    }

    pub fn of_character(character: &Character, control: &Control) -> Result<Self> {
        Ok(FiniteGModule {
            group: character.group.clone(),
            module: FiniteModule::of_character(&character.function, control)?,
        })
    }

    fn of_matrices(group: &GroupValue, matrices: &[Rc<RingMatrix>]) -> Result<Self> {
        let Some(first) = matrices.first() else {
            bail!("expected a matrix for each generator; without any, use TrivialModule")
        };
        let field = first.ring.fraction_field().unwrap_or(first.ring.clone());
        let entries = matrices.iter().map(|g| g.over(&field)).try_collect()?;
        let module = FiniteModule::new(
            &group.faithful()?,
            need_field(&field)?,
            first.entries.rows(),
            entries,
        )?;
        Ok(FiniteGModule { group: group.clone(), module })
    }

    fn sibling(&self, module: FiniteModule) -> Self {
        FiniteGModule { group: self.group.clone(), module }
    }

    /// The other module, if its matrices belong to the same generators.
    pub fn operand<'a>(&self, other: &'a FiniteGModule) -> Result<&'a FiniteModule> {
        ensure!(
            self.group.is_generated_like(&other.group)?,
            "the modules belong to different groups, or to different generators"
        );
        Ok(&other.module)
    }

    pub fn image(&self) -> Result<GroupValue> {
        let FiniteModule { field, dimension, matrices, .. } = &self.module;
        ensure!(*dimension > 0, "a matrix group needs a module that is not zero");
        Ok(MatrixGroup::new(field, *dimension, matrices.to_vec())?.into())
    }

    fn matrices(&self) -> Vec<Value> {
        self.module.matrices.iter().map(|g| Value::matrix(&self.module.field, g.clone())).collect()
    }

    fn character(&self, control: &Control) -> Result<Character> {
        Ok(Character {
            group: self.group.clone(),
            function: self.module.character(self.group.characters()?, control)?,
        })
    }

    /// The basis of the submodule that vectors, and sequences of vectors, generate.
    fn spanned(&self, entries: &[Value], control: &Control) -> Result<Matrix<Elem>> {
        let (FiniteModule { field, dimension, .. }, mut rows) = (&self.module, Vec::new());
        for (entry, place) in entries.iter().zip(1..) {
            let listed = entry
                .to::<Vec<Value>>()
                .ok()
                .filter(|all| all.iter().all(|v| v.as_element().is_none()));
            for vector in listed.unwrap_or_else(|| vec![entry.clone()]) {
                rows.push(RingVector::coerce(field, *dimension, &vector).blame(place)?);
            }
        }
        Ok(self.module.spanned(&Matrix::from_rows(*dimension, rows), control)?)
    }

    fn decomposition(&self, control: &Control) -> Result<Vec<Self>> {
        let mut summands = Vec::new();
        for (irreducible, count) in
            self.character(control)?.function.constituents(control)?.expect("it is a character")
        {
            summands.extend(std::iter::repeat_n(
                self.sibling(FiniteModule::of_character(&irreducible, control)?),
                count,
            ));
        }
        Ok(summands)
    }
}

impl Object for FiniteGModule {
    fn type_name(&self) -> &'static str {
        "ModGrp"
    }

    fn show(&self) -> String {
        format!("GModule of dimension {} over {}", self.module.dimension, self.module.field.brief())
    }

    fn code(&self) -> Result<Option<String>> {
        if let summands @ [_, _, ..] = &self.module.summands()[..] {
            let code = |own: &FiniteModule| Value::object(self.sibling(own.clone())).to_code();
            let all: Vec<String> = summands.iter().map(code).try_collect()?;
            return Ok(Some(format!("DirectSum([{}])", all.join(", "))));
        }
        let (group, FiniteModule { field, dimension, .. }) =
            (Value::object(self.group.clone()).to_code()?, &self.module);
        Ok(Some(match self.matrices().iter().map(Value::to_code).collect::<Result<Vec<_>>>()? {
            all if *dimension > 0 && !all.is_empty() => {
                format!("GModule({group}, [{}])", all.join(", "))
            }
            _ => format!("TrivialModule({group}, {}, {dimension})", ring_code(field)),
        }))
    }

    fn equals(&self, other: &Value) -> Result<Option<bool>> {
        let Some(FiniteGModule { group, module }) = other.downcast() else { return Ok(None) };
        let is_alike = (&module.field, module.dimension, &module.matrices)
            == (&self.module.field, self.module.dimension, &self.module.matrices);
        Ok(Some(is_alike && self.group.is_generated_like(group)?))
    }
}

/// The labels of a point group, each with its matrices.
fn labelled(group: &GroupValue, control: &Control) -> Result<Vec<(String, Vec<Matrix<Elem>>)>> {
    let named =
        group.matrices()?.map(|matrices| PointGroup::recognized(&matrices)).transpose()?.flatten();
    let Some(named) = named else {
        bail!("Mulliken's labels need a group that PointGroup has made")
    };
    Ok(named.modules(control)?)
}

fn by_label(group: &GroupValue, label: &str, control: &Control) -> Result<FiniteGModule> {
    let (modules, wanted) = (labelled(group, control).blame(0)?, label.replace('"', "''"));
    let Some((_, matrices)) = modules.iter().find(|own| own.0 == wanted) else {
        let labels = modules.iter().map(|own| &own.0).join(", ");
        return Err(Error::new(format!(
            "the group has no module \"{label}\": its labels are {labels}"
        )))
        .blame(1);
    };
    let module = FiniteModule::of(
        &group.faithful()?,
        group.ring().expect("it has matrices"),
        matrices[0].rows(),
        matrices.clone(),
    );
    Ok(FiniteGModule { group: group.clone(), module })
}

/// The module that the variables of a ring span.
fn of_variables(
    group: &GroupValue,
    polys: &AnyPolyRing,
    control: &Control,
) -> Result<FiniteGModule> {
    let n = polys.variables();
    ensure!(
        n == group.degree(),
        "the group has degree {}, but the ring has {n} variables",
        group.degree()
    );
    FiniteGModule::natural(group, Some(polys.base()), control)
}

/// A module of polynomials, the map to their coefficients, and the basis.
type OfPolynomials = (FiniteGModule, Map, Value);

fn of_forms(
    group: &GroupValue,
    ring: &PolynomialRing,
    degree: usize,
    cx: &mut Interp,
) -> Result<OfPolynomials> {
    let (polys, natural) = (ring.polys, of_variables(group, ring.polys, &cx.control)?);
    let module = natural.sibling(natural.module.power(degree, false, &cx.control)?);
    let monomials = monomial::of_degree(&vec![1; polys.variables()], degree as u64, &cx.control)?;
    let basis = monomials.iter().map(|m| polys.monomial(m)).collect();
    with_coefficient_map(module, IdealValue::new(ring.ring, vec![]), basis, cx)
}

fn of_ideals(
    group: &GroupValue,
    large: &IdealValue,
    small: &IdealValue,
    cx: &mut Interp,
) -> Result<OfPolynomials> {
    ensure!(large.ring == small.ring, "the ideals lie in different rings");
    let natural = of_variables(group, small.ideal.ring(), &cx.control)?;
    let (module, basis) = natural.module.between_ideals(&large.ideal, &small.ideal, &cx.control)?;
    with_coefficient_map(natural.sibling(module), small.clone(), basis, cx)
}

/// The basis consists of normal forms modulo the ideal, in reduced echelon form.
fn with_coefficient_map(
    module: FiniteGModule,
    modulus: IdealValue,
    basis: Vec<AnyPoly>,
    cx: &mut Interp,
) -> Result<OfPolynomials> {
    let (ends, listed) = (
        [Value::Ring(module.module.field.clone()), Value::int(basis.len())],
        modulus.to_values(&basis),
    );
    let (domain, data) = (Value::Ring(modulus.ring.clone()), Rc::new((modulus, basis)));
    let same = data.clone();
    let forward = move |cx: &mut Interp, f: &Value| {
        let (modulus, basis) = &*same;
        let (polys, mut f) = (modulus.ideal.ring(), modulus.member(f)?);
        if !modulus.ideal.generators().is_empty() {
            f = modulus.ideal.normal_forms(&[f], &cx.control)?.remove(0);
        }
        let Some(entries) = span::coordinates(polys, basis, &f) else {
            bail!("the polynomial does not lie in the module")
        };
        Ok(Value::vector(polys.base(), entries))
    };
    let backward = move |_: &mut Interp, vector: &Value| {
        let ((modulus, basis), polys) = (&*data, data.0.ideal.ring());
        let entries = RingVector::coerce(polys.base(), basis.len(), vector)?;
        Ok(Value::polynomial(
            &modulus.ring,
            polys.sum(basis.iter().zip(&entries).map(|(m, c)| polys.scale(m, c))),
        ))
    };
    let map = Map::new(domain, cx.call_builtin("VectorSpace", ends)?, forward);
    Ok((module, map.with_preimages(backward), listed))
}

fn irreducibles(
    group: &GroupValue,
    field: Option<&AnyRing>,
    control: &Control,
) -> Result<Vec<FiniteGModule>> {
    let owner = group.characters()?;
    ensure!(
        field.is_none_or(|field| field.cyclotomic_order().is_some()),
        "irreducible modules over a field other than Q or a cyclotomic one are not supported"
    );
    let modules = match field {
        Some(field) if field.is_rationals() => FiniteModule::rational_irreducibles(owner, control)?,
        _ => {
            let module = |character| {
                FiniteModule::of_character(character, control)
                    .and_then(|own| own.over(field.unwrap_or(&own.field)))
            };
            owner.irreducibles(control)?.iter().map(module).try_collect()?
        }
    };
    Ok(modules.into_iter().map(|module| FiniteGModule { group: group.clone(), module }).collect())
}

type Join = fn(&FiniteModule, &FiniteModule, &Control) -> crate::control::Result<FiniteModule>;

fn joined(modules: &[&FiniteGModule], join: Join, control: &Control) -> Result<FiniteGModule> {
    let Some((first, rest)) = modules.split_first() else { bail!("expected at least one module") };
    let module = rest.iter().try_fold(first.module.clone(), |all, next| {
        Ok::<_, Error>(join(&all, first.operand(next)?, control)?)
    })?;
    Ok(first.sibling(module))
}

/// A sequence of modules that is not empty.
struct Modules<'a>(Vec<&'a FiniteGModule>);

impl<'a> FromValue<'a> for Modules<'a> {
    fn describe() -> String {
        "[FiniteGModule]".into()
    }

    fn accepts(value: &Value) -> bool {
        matches!(value, Value::Sequence(all) if all.get(0).is_some_and(|first| first.downcast::<FiniteGModule>().is_some()))
    }

    fn convert(value: &'a Value) -> Result<Self> {
        value.to().map(Modules)
    }
}

builtins! { cx;
    /// A module of a finite group: the one that its matrices or permutations act on, over their field
    /// or K; one with a matrix for each generator; one with a character, over a cyclotomic field that
    /// is large enough; that of a PointGroup with a label of Mulliken, such as "A1", "Eg" or "E''".
    /// The forms of degree d in P, a finite-dimensional quotient ring K, and I/J for a zero-dimensional
    /// ideal J in I come with the map to their coefficients and the polynomials of the basis.
    #[example = "assert Dimension(GModule(CharacterTable(Alt(5))[2])) eq 3 and Dimension(GModule(PointGroup(\"Oh\"), \"T2g\")) eq 3;"]
    fn GModule {
        (G: &GroupValue) => FiniteGModule::natural(G, None, &cx.control).blame(0)?;
        (G: &GroupValue, K: &AnyRing) => match K.kind() {
            RingKind::Quotient(quotient, _) => of_ideals(G, &IdealValue::new(K, vec![quotient.one()]), &IdealValue::new(K, vec![]), cx).map(|(M, f, basis)| (M, Some(f), Some(basis))).blame(1)?,
            _ => (FiniteGModule::natural(G, Some(K), &cx.control).blame(1)?, None, None),
        };
        (G: &GroupValue, matrices: Vec<Rc<RingMatrix>>) => FiniteGModule::of_matrices(G, &matrices).blame(1)?;
        (chi: &Character) => FiniteGModule::of_character(chi, &cx.control).blame(0)?;
        (G: &GroupValue, label: &str) => by_label(G, label, &cx.control)?;
        (G: &GroupValue, P: PolynomialRing, d: usize) => of_forms(G, &P, d, cx).blame(1)?;
        (G: &GroupValue, I: &IdealValue, J: &IdealValue) => of_ideals(G, I, J, cx).blame(2)?;
    }

    /// The labels of the real irreducible modules of a PointGroup.
    #[example = "assert MullikenLabels(PointGroup(\"C3v\")) eq [\"A1\", \"A2\", \"E\"];"]
    fn MullikenLabels {
        (G: &GroupValue) => labelled(G, &cx.control).blame(0)?.into_iter().map(|own| own.0).collect::<Vec<_>>();
    }

    /// The module over K on the points of a permutation group, or on the cosets of a subgroup H.
    #[example = "assert Dimension(PermutationModule(Sym(4), DihedralGroup(4), GF(2))) eq 3;"]
    fn PermutationModule {
        (G: &GroupValue, K: &AnyRing) => {
            ensure!(G.permutations().is_some(), "expected a permutation group; a matrix group has GModule(G)");
            FiniteGModule::natural(G, Some(K), &cx.control).blame(1)?
        };
        (G: &GroupValue, H: &GroupValue, K: &AnyRing) => {
            let (group, field) = (G.faithful().blame(0)?, need_field(K).blame(2)?);
            let action = Cosets::new(&group, &G.lower_subgroup(H).blame(1)?)?.action(&group);
            FiniteGModule { group: G.clone(), module: FiniteModule::of_permutations(&group, &action, field, &cx.control)? }
        };
    }

    /// The module over K, of dimension 1 or n, on which every element of a finite group acts as the identity.
    #[example = "assert Dimension(TrivialModule(Sym(3), GF(2))) eq 1;"]
    fn TrivialModule {
        (G: &GroupValue, K: &AnyRing) => FiniteGModule { group: G.clone(), module: FiniteModule::trivial(&G.faithful().blame(0)?, need_field(K).blame(1)?, 1) };
        (G: &GroupValue, K: &AnyRing, n: usize) => {
            crate::interp::check_size(n.saturating_mul(n)).blame(2)?;
            FiniteGModule { group: G.clone(), module: FiniteModule::trivial(&G.faithful().blame(0)?, need_field(K).blame(1)?, n) }
        };
    }

    /// A module for each character of the CharacterTable, each over a field of its own or all over a
    /// cyclotomic field K. Over Q, one irreducible module for each set of conjugate characters.
    #[example = "assert [Dimension(M) : M in IrreducibleModules(Alt(4), Rationals())] eq [1, 2, 3];"]
    fn IrreducibleModules {
        (G: &GroupValue) => irreducibles(G, None, &cx.control).blame(0)?;
        (G: &GroupValue, K: &AnyRing) => irreducibles(G, Some(K), &cx.control).blame(1)?;
    }

    /// The sum of modules of one finite group, over a field that holds them all.
    #[example = "M := GModule(Sym(3)); assert Dimension(DirectSum(M, M)) eq 6;"]
    fn DirectSum {
        (M: &FiniteGModule, N: &FiniteGModule) => joined(&[M, N], FiniteModule::sum, &cx.control).blame(1)?;
        (modules: Modules) => joined(&modules.0, FiniteModule::sum, &cx.control).blame(0)?;
    }

    /// The tensor product of modules of one finite group, with the products of basis vectors in lex order.
    #[example = "M := GModule(Sym(3)); assert Dimension(Fix(TensorProduct(M, M))) eq 2;"]
    fn TensorProduct {
        (M: &FiniteGModule, N: &FiniteGModule) => joined(&[M, N], FiniteModule::tensor, &cx.control).blame(1)?;
        (modules: Modules) => joined(&modules.0, FiniteModule::tensor, &cx.control).blame(0)?;
    }

    /// The symmetric power of a module of a finite group, with the monomials in lex order as its basis.
    #[example = "assert Dimension(SymmetricPower(GModule(Sym(3)), 2)) eq 6;"]
    fn SymmetricPower {
        (M: &FiniteGModule, d: usize) => M.sibling(M.module.power(d, false, &cx.control).blame(1)?);
    }

    /// The exterior power of a module of a finite group, with the increasing products in lex order.
    #[example = "assert Dimension(Fix(ExteriorPower(GModule(Sym(3)), 3))) eq 0;"]
    fn ExteriorPower {
        (M: &FiniteGModule, d: usize) => M.sibling(M.module.power(d, true, &cx.control).blame(1)?);
    }

    /// The second symmetric power of a module of a finite group.
    #[example = "assert Dimension(SymmetricSquare(GModule(Sym(3)))) eq 6;"]
    fn SymmetricSquare {
        (M: &FiniteGModule) => M.sibling(M.module.power(2, false, &cx.control).blame(0)?);
    }

    /// The second exterior power of a module of a finite group.
    #[example = "assert Dimension(ExteriorSquare(GModule(Sym(4)))) eq 6;"]
    fn ExteriorSquare {
        (M: &FiniteGModule) => M.sibling(M.module.power(2, true, &cx.control).blame(0)?);
    }

    /// The submodule that vectors of coordinates generate, on its reduced echelon basis.
    #[example = "assert Dimension(sub<GModule(Sym(3), GF(3)) | [1, -1, 0]>) eq 2;"]
    fn "sub<>" {
        (M: &FiniteGModule, vectors: Rest) => M.sibling(M.module.restricted(&M.spanned(vectors.0, &cx.control)?));
    }

    /// The quotient by the submodule that vectors of coordinates generate, on the basis vectors that
    /// are no pivots of it.
    #[example = "assert Dimension(quo<GModule(Sym(3), GF(3)) | [1, 1, 1]>) eq 2;"]
    fn "quo<>" {
        (M: &FiniteGModule, vectors: Rest) => M.sibling(M.module.quotient(&M.spanned(vectors.0, &cx.control)?));
    }

    /// A module of a finite group, as one of a subgroup H.
    #[example = "assert Dimension(Fix(Restriction(GModule(Sym(3)), sub<Sym(3) | (1,2)>))) eq 2;"]
    fn Restriction {
        (M: &FiniteGModule, H: &GroupValue) => {
            let inside = M.group.lower_subgroup(H).blame(1)?;
            FiniteGModule { group: H.clone(), module: M.module.on_subgroup(&H.faithful()?, inside.generators())? }
        };
    }

    /// The module of a larger finite group G that M induces, with a block for each right coset.
    #[example = "assert Dimension(Induction(GModule(Alt(3)), Sym(3))) eq 6;"]
    fn Induction {
        (M: &FiniteGModule, G: &GroupValue) => {
            let inside = G.lower_subgroup(&M.group).blame(0)?;
            FiniteGModule { group: G.clone(), module: M.module.induced(&G.faithful().blame(1)?, &inside, &cx.control)? }
        };
    }

    /// The elements of a finite group that act on a module as the identity.
    #[example = "assert Kernel(ExteriorPower(GModule(Sym(3)), 3)) eq Alt(3);"]
    fn Kernel {
        (M: &FiniteGModule) => M.group.lift_subgroup(M.module.kernel()?)?;
    }

    /// The matrix of generator i of a finite group on a module.
    #[example = "assert ActionGenerator(GModule(Sym(2)), 1) eq Matrix([[0, 1], [1, 0]]);"]
    fn ActionGenerator {
        (M: &FiniteGModule, i: &Value) => M.matrices().swap_remove(crate::interp::position(i, M.module.matrices.len()).blame(1)?);
    }

    /// The number of generators of the finite group of a module.
    #[example = "assert Nagens(GModule(Sym(3))) eq 2;"]
    fn NumberOfActionGenerators | Nagens {
        (M: &FiniteGModule) => M.module.matrices.len();
    }

    /// The dual of a module of a finite group, with the dual basis.
    #[example = "M := GModule(Sym(3)); assert Dual(M) eq M;"]
    fn Dual {
        (M: &FiniteGModule) => M.sibling(M.module.dual());
    }

    /// A module of a finite group over another field, which holds the entries of its matrices.
    #[example = "assert BaseRing(ChangeRing(GModule(Sym(3)), GF(3))) eq GF(3);"]
    fn ChangeRing {
        (M: &FiniteGModule, K: &AnyRing) => M.sibling(M.module.over(need_field(K).blame(1)?).blame(1)?);
    }

    /// The dimension of a module of a finite group.
    #[example = "assert Dimension(GModule(Sym(3))) eq 3;"]
    fn Dimension {
        (M: &FiniteGModule) => M.module.dimension;
    }

    /// The finite group of a module.
    #[example = "assert Group(GModule(Sym(3))) eq Sym(3);"]
    fn Group {
        (M: &FiniteGModule) => M.group.clone();
    }

    /// The field of a module of a finite group.
    #[example = "assert BaseRing(GModule(Sym(3))) eq Rationals();"]
    fn CoefficientRing | BaseRing | CoefficientField {
        (M: &FiniteGModule) => M.module.field.clone();
    }

    /// The matrices of the generators of a finite group. Row i is the image of basis vector i.
    #[example = "assert ActionGenerators(GModule(Sym(2))) eq [Matrix([[0, 1], [1, 0]])];"]
    fn ActionGenerators {
        (M: &FiniteGModule) => M.matrices();
    }

    /// The group of the matrices of a module.
    #[example = "assert #MatrixGroup(GModule(CharacterTable(Sym(4))[3])) eq 6;"]
    fn MatrixGroup | ActionGroup {
        (M: &FiniteGModule) => M.image().blame(0)?;
    }

    /// The map from the elements of a finite group to their matrices on a module.
    #[example = "G := Sym(3); assert Trace(Representation(GModule(G))(G!(1,2))) eq 1;"]
    fn Representation {
        (M: Rc<FiniteGModule>) => {
            let image = M.image().blame(0)?;
            Map::new(Value::object(M.group.clone()), Value::object(image.clone()), move |_, g| {
                Ok(image.element_with_matrix(&M.module.field, M.module.matrix(&M.group.lower(g)?)?))
            })
        };
    }

    /// The character of a module of a finite group, in characteristic 0.
    #[example = "assert Character(GModule(Sym(3))) eq PermutationCharacter(Sym(3));"]
    fn Character {
        (M: &FiniteGModule) => M.character(&cx.control).blame(0)?;
    }

    /// Absolutely irreducible modules whose sum is isomorphic to M, once its field is large enough.
    /// The characteristic is 0.
    #[example = "assert [Dimension(N) : N in Decomposition(GModule(Sym(4)))] eq [1, 3];"]
    fn Decomposition {
        (M: &FiniteGModule) => M.decomposition(&cx.control).blame(0)?;
    }

    /// Whether a module of a finite group is irreducible over its field; if not, a submodule and the
    /// quotient by it. In characteristic 0, a case that depends on a Schur index may be refused.
    #[example = "assert not IsIrreducible(GModule(Sym(3))) and IsIrreducible(sub<GModule(Sym(3), GF(2)) | [1, 1, 0]>);"]
    fn IsIrreducible {
        (M: &FiniteGModule) => match M.module.proper_submodule(&cx.control).blame(0)? {
            Some(basis) => (false, Some(M.sibling(M.module.restricted(&basis))), Some(M.sibling(M.module.quotient(&basis)))),
            None => (M.module.dimension > 0, None, None),
        };
    }

    /// Whether two modules of a finite group over one field are isomorphic; if so a matrix T for which
    /// T^-1*g*T is the matrix on N of the element with the matrix g on M. Where the characteristic
    /// divides the order, modules that differ only in how often each summand occurs may be refused.
    #[example = "M := GModule(Sym(3)); assert IsIsomorphic(SymmetricSquare(M), DirectSum(M, M));"]
    fn IsIsomorphic {
        (M: &FiniteGModule, N: &FiniteGModule) => {
            let map = M.module.isomorphism(M.operand(N).blame(1)?, &cx.control).blame(1)?;
            (map.is_some(), map.map(|T| Value::matrix(&M.module.field, T)))
        };
    }

    /// A trivial module that is isomorphic to the fixed space of a module of a finite group.
    #[example = "assert Dimension(Fix(GModule(Sym(4), GF(2)))) eq 1;"]
    fn Fix {
        (M: &FiniteGModule) => M.sibling(FiniteModule::trivial(&M.module.group, &M.module.field, M.module.fixed_dimension()));
    }
}
