//! Characters of finite groups.

use std::hash::{Hash, Hasher};

use itertools::Itertools;

use crate::arith::sorting::Ordered;
use crate::builtins::groups::GroupValue;
use crate::builtins::prelude::*;
use crate::rep::finite::ClassFunction;

#[derive(Clone)]
pub struct Character {
    pub group: GroupValue,
    pub function: ClassFunction,
}

/// A rational value is a plain number.
fn number(field: &AnyRing, value: &Elem) -> Value {
    match field.to_rational(value) {
        Some(q) if q.is_integer() => Value::Int(q.numerator().clone()),
        Some(q) => Value::rational(q),
        None => Value::element(field, value.clone()),
    }
}

impl Character {
    pub fn sibling(&self, function: ClassFunction) -> Self {
        Character { group: self.group.clone(), function }
    }

    fn of_values(group: &GroupValue, values: &Sequence) -> Result<Self> {
        let (owner, field) = (
            group.characters()?.clone(),
            values.universe().as_ring().filter(|ring| !ring.is_integers()),
        );
        let (field, count) = (field.unwrap_or_else(AnyRing::rationals), owner.classes.count());
        ensure!(
            field.cyclotomic_order().is_some(),
            "the values must lie in Q or in a cyclotomic field"
        );
        ensure!(
            values.len() == count,
            "expected {count} values, one for each conjugacy class, found {}",
            values.len()
        );
        let values = values.items().iter().map(|value| value.coerced_into(&field)).try_collect()?;
        Ok(Character { group: group.clone(), function: ClassFunction { owner, field, values } })
    }

    /// The function of a character of the same group.
    pub fn operand<'a>(&self, other: &'a Character) -> Result<&'a ClassFunction> {
        ensure!(
            self.group.is_generated_like(&other.group)?,
            "the characters belong to different groups, or to different generators"
        );
        Ok(&other.function)
    }

    fn value(&self, class: usize) -> Value {
        number(&self.function.field, &self.function.values[class])
    }

    fn at(&self, g: &Value) -> Result<Value> {
        Ok(self.value(self.function.owner.classes.position(&self.group.lower(g)?)))
    }

    fn inner_product(&self, other: &Character) -> Result<Value> {
        let (field, product) = self.function.inner_product(self.operand(other)?)?;
        Ok(number(&field, &product))
    }

    fn kernel(&self) -> Result<GroupValue> {
        let ClassFunction { owner, values, .. } = &self.function;
        let inside =
            owner.classes.classes.iter().zip(values).filter(|(_, value)| **value == values[0]);
        self.group.lift_subgroup(
            owner
                .classes
                .group
                .normal_closure(inside.map(|(class, _)| class.representative.clone()).collect()),
        )
    }

    fn restricted(&self, subgroup: &GroupValue) -> Result<Self> {
        let (owner, places) = (subgroup.characters()?.clone(), self.group.fusion(subgroup)?);
        let values = places.into_iter().map(|class| self.function.values[class].clone()).collect();
        Ok(Character {
            group: subgroup.clone(),
            function: ClassFunction { owner, field: self.function.field.clone(), values },
        })
    }
}

impl Object for Character {
    fn type_name(&self) -> &'static str {
        "AlgChtrElt"
    }

    fn show(&self) -> String {
        format!(
            "( {} )",
            self.function.values.iter().map(|value| self.function.field.format(value)).join(", ")
        )
    }

    fn code(&self) -> Result<Option<String>> {
        let ClassFunction { owner, field, values } = &self.function;
        let elements = owner
            .classes
            .classes
            .iter()
            .map(|class| Value::object(self.group.lift(&class.representative)?).to_code());
        let (group, values) = (
            Value::object(self.group.clone()).to_code()?,
            Value::elements(field, values.clone()).to_code()?,
        );
        Ok(Some(format!(
            "ClassFunction({group}, [{}], {values})",
            elements.collect::<Result<Vec<_>>>()?.join(", ")
        )))
    }

    fn equals(&self, other: &Value) -> Result<Option<bool>> {
        let Some(other) = other.downcast::<Character>() else { return Ok(None) };
        let [a, b] = self.function.beside(self.operand(other)?)?;
        Ok(Some(a.values == b.values))
    }

    fn hash(&self, mut state: &mut dyn Hasher) {
        self.function
            .values
            .iter()
            .for_each(|value| self.function.field.to_rational(value).hash(&mut state));
    }

    fn count(&self) -> Result<Option<Integer>> {
        Ok(Some(self.function.values.len().into()))
    }

    fn index(&self, index: &Value) -> Result<Option<Value>> {
        let (class, count) = (index.to::<usize>()?, self.function.values.len());
        ensure!(
            (1..=count).contains(&class),
            "the classes have the numbers 1 to {count}, and not {class}"
        );
        Ok(Some(self.value(class - 1)))
    }

    fn apply(&self, _: &mut Interp, g: &Value) -> Result<Option<Value>> {
        self.at(g).map(Some)
    }

    fn negate(&self) -> Result<Option<Value>> {
        self.binary(Op::Mul, Side::Left, &Value::int(-1))
    }

    fn binary(&self, op: Op, side: Side, other: &Value) -> Result<Option<Value>> {
        let own = &self.function;
        if let (Op::Pow, Side::Left, Value::Int(_)) = (op, side, other) {
            let exponent: u64 = other.to()?;
            return Ok(Some(Value::object(
                self.sibling(own.combine(own, |field, a, _| field.pow(a, exponent))?),
            )));
        }
        let other = match (other.downcast::<Character>(), other.as_element()) {
            (Some(other), _) => self.operand(other)?.clone(),
            (_, Some(Element { ring, value }))
                if ring.is_integers() || ring.cyclotomic_order().is_some() =>
            {
                let field = ring.fraction_field().expect("it is a domain");
                ClassFunction {
                    values: vec![
                        field.coerce(&ring, &value).expect("it is a subring");
                        own.values.len()
                    ],
                    field,
                    ..own.clone()
                }
            }
            _ => return Ok(None),
        };
        let (a, b) = if side == Side::Left { (own, &other) } else { (&other, own) };
        let function = match op {
            Op::Add => a.combine(b, AnyRing::add)?,
            Op::Sub => a.combine(b, AnyRing::sub)?,
            Op::Mul => a.combine(b, AnyRing::mul)?,
            _ => return Ok(None),
        };
        Ok(Some(Value::object(self.sibling(function))))
    }
}

fn at_elements(group: &GroupValue, elements: &[Value], values: &Sequence) -> Result<Character> {
    let mut given = Character::of_values(group, values)?;
    let classes: Vec<_> = elements
        .iter()
        .map(|g| group.lower(g).map(|g| given.function.owner.classes.position(&g)))
        .try_collect()?;
    ensure!(
        classes.iter().copied().ordered().eq(0..values.len()),
        "expected one element of each conjugacy class"
    );
    given.function.values = classes
        .iter()
        .zip(&given.function.values)
        .ordered_by_key(|own| own.0)
        .map(|own| own.1.clone())
        .collect();
    Ok(given)
}

fn permutation_character(group: &GroupValue) -> Result<Character> {
    ensure!(
        group.permutations().is_some(),
        "expected a permutation group; for a matrix group use Character(GModule(G))"
    );
    let owner = group.characters()?;
    let fixed = |class: usize| {
        owner.classes.classes[class]
            .representative
            .cycle_type()
            .iter()
            .filter(|&&length| length == 1)
            .count() as i64
    };
    Ok(Character { group: group.clone(), function: owner.integral(fixed) })
}

fn induced(character: &Character, group: &GroupValue) -> Result<Character> {
    let function =
        character.function.induced(group.characters()?, &group.fusion(&character.group)?);
    Ok(Character { group: group.clone(), function })
}

fn decomposition(characters: &[&Character], character: &Character) -> Result<(Value, Value)> {
    let (mut rest, mut multiplicities) = (character.function.clone(), Vec::new());
    for own in characters {
        let (field, product) = character.function.inner_product(character.operand(own)?)?;
        let scalar = ClassFunction {
            values: vec![product.clone(); rest.values.len()],
            field: field.clone(),
            ..rest.clone()
        };
        rest = rest.combine(&scalar.combine(&own.function, AnyRing::mul)?, AnyRing::sub)?;
        multiplicities.push(number(&field, &product));
    }
    Ok((Value::sequence(multiplicities)?, Value::object(character.sibling(rest))))
}

fn table(group: &GroupValue, cx: &Interp) -> Result<Vec<Character>> {
    let functions = group.characters()?.irreducibles(&cx.control)?;
    Ok(functions.into_iter().map(|function| Character { group: group.clone(), function }).collect())
}

builtins! { cx;
    /// The irreducible characters of a finite group, exactly, by increasing degree from the trivial
    /// one. A character has a value for each of the ConjugacyClasses, as chi[i], and for each element,
    /// as chi(g). Characters can be added, subtracted and multiplied.
    #[example = "assert [Degree(chi) : chi in CharacterTable(Sym(4))] eq [1, 1, 2, 3, 3];"]
    fn CharacterTable {
        (G: &GroupValue) => table(G, cx).blame(0)?;
    }

    /// The characters of degree 1 of a finite group, as in its CharacterTable.
    #[example = "assert #LinearCharacters(Alt(4)) eq 3;"]
    fn LinearCharacters {
        (G: &GroupValue) => table(G, cx).blame(0)?.into_iter().filter(|chi| chi.function.degree() == Some(Rational::ONE)).collect_vec();
    }

    /// The pairs of a degree and the number of irreducible characters that have it.
    #[example = "assert CharacterDegrees(Alt(4)) eq [<1, 3>, <3, 1>];"]
    fn CharacterDegrees {
        (G: &GroupValue) => table(G, cx).blame(0)?.iter().map(|chi| chi.value(0)).dedup_with_count().map(|(count, degree)| Value::tuple(vec![degree, Value::int(count)])).collect_vec();
    }

    /// The map from the elements of a finite group to the numbers of their ConjugacyClasses.
    #[example = "assert ClassMap(Sym(3))(Sym(3)!(1,2,3)) eq 3;"]
    fn ClassMap {
        (G: &GroupValue) => {
            let (group, owner) = (G.clone(), G.characters().blame(0)?.clone());
            Map::new(Value::object(G.clone()), Value::Ring(AnyRing::integers()), move |_, g| Ok(Value::int(owner.classes.position(&group.lower(g)?) + 1)))
        };
    }

    /// Whether all values of a class function are real.
    #[example = "assert not IsReal(CharacterTable(Alt(3))[2]);"]
    fn IsReal {
        (chi: &Character) => chi.function.conjugate().values == chi.function.values;
    }

    /// The mean of chi at the k-th powers of the elements; for k = 2 the Indicator.
    #[example = "assert Schur(CharacterTable(Alt(3))[2], 3) eq 1;"]
    fn Schur {
        (chi: &Character, k: usize) => number(&chi.function.field, &chi.function.at_power(k).mean());
    }

    /// The class function with these values on the ConjugacyClasses of G, or on the classes of the
    /// given elements.
    #[example = "assert ClassFunction(Sym(3), [2, 0, -1]) eq CharacterTable(Sym(3))[3];"]
    fn ClassFunction {
        (G: &GroupValue, values: &Sequence) => Character::of_values(G, values).blame(1)?;
        (G: &GroupValue, elements: &Sequence, values: &Sequence) => at_elements(G, elements.items(), values).blame(1)?;
    }

    /// The character that is 1 everywhere.
    #[example = "assert PrincipalCharacter(Sym(3)) eq CharacterTable(Sym(3))[1];"]
    fn PrincipalCharacter {
        (G: &GroupValue) => Character { group: G.clone(), function: G.characters().blame(0)?.integral(|_| 1) };
    }

    /// The number of points that each element fixes: of a permutation group, or among the cosets of H.
    #[example = "assert Norm(PermutationCharacter(Sym(4))) eq 2;"]
    fn PermutationCharacter {
        (G: &GroupValue) => permutation_character(G).blame(0)?;
        (G: &GroupValue, H: &GroupValue) => induced(&Character { group: H.clone(), function: H.characters().blame(1)?.integral(|_| 1) }, G).blame(1)?;
    }

    /// The character of a larger group G that chi induces.
    #[example = "assert Induction(CharacterTable(Alt(3))[2], Sym(3)) eq CharacterTable(Sym(3))[3];"]
    fn Induction {
        (chi: &Character, G: &GroupValue) => induced(chi, G).blame(1)?;
    }

    /// A character on a subgroup H.
    #[example = "assert Norm(Restriction(CharacterTable(Sym(3))[3], Alt(3))) eq 2;"]
    fn Restriction {
        (chi: &Character, H: &GroupValue) => chi.restricted(H).blame(1)?;
    }

    /// The value of a character at the identity.
    #[example = "assert Degree(PermutationCharacter(Sym(4))) eq 4;"]
    fn Degree {
        (chi: &Character) => chi.value(0);
    }

    /// The mean over the group of the first character times the conjugate of the second.
    #[example = "X := CharacterTable(Sym(3)); assert InnerProduct(X[3]*X[3], X[2]) eq 1;"]
    fn InnerProduct {
        (chi: &Character, psi: &Character) => chi.inner_product(psi).blame(1)?;
    }

    /// The inner product of a character with itself.
    #[example = "assert Norm(CharacterTable(Alt(5))[2]) eq 1;"]
    fn Norm {
        (chi: &Character) => chi.inner_product(chi)?;
    }

    /// Whether a class function is an irreducible character.
    #[example = "assert not IsIrreducible(PermutationCharacter(Sym(3)));"]
    fn IsIrreducible {
        (chi: &Character) => matches!(chi.function.constituents(&cx.control)?.as_deref(), Some([(_, 1)]));
    }

    /// Whether a class function is the character of a module.
    #[example = "X := CharacterTable(Sym(3)); assert IsCharacter(X[2] + X[3]) and not IsCharacter(X[3] - X[2]);"]
    fn IsCharacter {
        (chi: &Character) => chi.function.constituents(&cx.control)?.is_some();
    }

    /// The elements at which a character has its degree.
    #[example = "assert Kernel(CharacterTable(Sym(3))[2]) eq Alt(3);"]
    fn Kernel {
        (chi: &Character) => { chi.function.check_character(&cx.control).blame(0)?; chi.kernel()? };
    }

    /// Whether the kernel of a character is trivial.
    #[example = "assert IsFaithful(CharacterTable(Sym(3))[3]);"]
    fn IsFaithful {
        (chi: &Character) => { chi.function.check_character(&cx.control).blame(0)?; !chi.function.values[1..].contains(&chi.function.values[0]) };
    }

    /// The indicator of Frobenius and Schur. For an irreducible character it is 1 if the module is
    /// real, -1 if it is quaternionic, and 0 otherwise.
    #[example = "assert Indicator(CharacterTable(SmallGroup(8, 4))[5]) eq -1;"]
    fn Indicator {
        (chi: &Character) => number(&chi.function.field, &chi.function.at_power(2).mean());
    }

    /// The character of the dual module.
    #[example = "X := CharacterTable(Alt(3)); assert ComplexConjugate(X[2]) eq X[3];"]
    fn ComplexConjugate {
        (chi: &Character) => chi.sibling(chi.function.conjugate());
    }

    /// The character of a symmetric power.
    #[example = "assert Degree(SymmetricPower(CharacterTable(Alt(5))[2], 2)) eq 6;"]
    fn SymmetricPower {
        (chi: &Character, d: usize) => chi.sibling(chi.function.power(d, false, &cx.control).blame(1)?);
    }

    /// The character of an exterior power.
    #[example = "X := CharacterTable(Sym(3)); assert ExteriorPower(X[3], 2) eq X[2];"]
    fn ExteriorPower {
        (chi: &Character, d: usize) => chi.sibling(chi.function.power(d, true, &cx.control).blame(1)?);
    }

    /// The inner products of chi with some irreducible characters, and what is left of it.
    #[example = "X := CharacterTable(Sym(3)); assert Decomposition(X, X[3]^2) eq [1, 1, 1];"]
    fn Decomposition {
        (X: Vec<&Character>, chi: &Character) => decomposition(&X, chi)?;
    }

    /// The group of a character.
    #[example = "assert Group(PrincipalCharacter(Sym(3))) eq Sym(3);"]
    fn Group {
        (chi: &Character) => chi.group.clone();
    }

    /// The values of a character.
    #[example = "assert Eltseq(PermutationCharacter(Sym(3))) eq [3, 1, 0];"]
    fn ElementToSequence | Eltseq {
        (chi: &Character) => Value::elements(&chi.function.field, chi.function.values.clone());
    }
}
