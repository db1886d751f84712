//! Modules of finite groups.

use itertools::Itertools;

use super::Character;
use crate::builtins::groups::GroupValue;
use crate::builtins::prelude::*;
use crate::control::Control;
use crate::group::{Cosets, MatrixGroup};
use crate::interp::ring_code;
use crate::linalg::Matrix;
use crate::poly::monomial;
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

fn of_forms(
    group: &GroupValue,
    ring: &PolynomialRing,
    degree: usize,
    control: &Control,
) -> Result<(FiniteGModule, Value)> {
    let n = ring.polys.variables();
    ensure!(
        n == group.degree(),
        "the group has degree {}, but the ring has {n} variables",
        group.degree()
    );
    let natural = FiniteGModule::natural(group, Some(ring.polys.base()), control)?;
    let module = natural.sibling(natural.module.power(degree, false, control)?);
    let monomials = monomial::of_degree(&vec![1; n], degree as u64, control)?;
    Ok((module, Value::polynomials(ring.ring, monomials.iter().map(|m| ring.polys.monomial(m)))))
}

/// The map from the forms of a degree to their coefficients, with its inverse.
fn coefficient_map(ring: &AnyRing, monomials: &Value, cx: &mut Interp) -> Result<Map> {
    let (polys, basis) =
        (ring.polys().expect("it has polynomials").clone(), monomials.to::<Vec<Polynomial>>()?);
    let basis = Rc::new(basis.iter().map(|m| m.poly.clone()).collect_vec());
    let space = cx.call_builtin(
        "VectorSpace",
        [Value::Ring(polys.base().clone()), Value::int(basis.len())],
    )?;
    let (own, same, ring) = (polys.clone(), basis.clone(), ring.clone());
    let forward = move |_: &mut Interp, f: &Value| {
        let f = f.to::<Polynomial>()?.poly;
        let entries = same.iter().map(|m| own.coefficient(f, m.monomial(0))).collect_vec();
        ensure!(
            entries.iter().filter(|c| !own.base().is_zero(c)).count() == f.len(),
            "the polynomial is not a form of that degree"
        );
        Ok(Value::vector(own.base(), entries))
    };
    Ok(Map::new(Value::Ring(ring.clone()), space, forward).with_preimages(move |_, vector| {
        let entries = RingVector::coerce(polys.base(), basis.len(), vector)?;
        Ok(Value::polynomial(
            &ring,
            polys.sum(basis.iter().zip(&entries).map(|(m, c)| polys.scale(m, c))),
        ))
    }))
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
    /// is large enough; that of a PointGroup with a label of Mulliken, such as "A1", "Eg" or "E''"; or
    /// the forms of degree d in P, with the map to their coefficients and the monomials of the basis.
    #[example = "assert Dimension(GModule(CharacterTable(Alt(5))[2])) eq 3 and Dimension(GModule(PointGroup(\"Oh\"), \"T2g\")) eq 3;"]
    fn GModule {
        (G: &GroupValue) => FiniteGModule::natural(G, None, &cx.control).blame(0)?;
        (G: &GroupValue, K: &AnyRing) => FiniteGModule::natural(G, Some(K), &cx.control).blame(1)?;
        (G: &GroupValue, matrices: Vec<Rc<RingMatrix>>) => FiniteGModule::of_matrices(G, &matrices).blame(1)?;
        (chi: &Character) => FiniteGModule::of_character(chi, &cx.control).blame(0)?;
        (G: &GroupValue, label: &str) => by_label(G, label, &cx.control)?;
        (G: &GroupValue, P: PolynomialRing, d: usize) => {
            let (module, monomials) = of_forms(G, &P, d, &cx.control).blame(1)?;
            (module, coefficient_map(P.ring, &monomials, cx)?, monomials)
        };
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

    /// A trivial module that is isomorphic to the fixed space of a module of a finite group.
    #[example = "assert Dimension(Fix(GModule(Sym(4), GF(2)))) eq 1;"]
    fn Fix {
        (M: &FiniteGModule) => M.sibling(FiniteModule::trivial(&M.module.group, &M.module.field, M.module.fixed_dimension()));
    }
}
