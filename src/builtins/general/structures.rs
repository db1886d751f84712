//! Types, parents, coercion, maps, records and attributes.

use crate::builtins::prelude::*;
use crate::interp::{
    Category, CaughtError, Record, RecordFormat, TypePattern, UserObject, declared_elements, is_a,
};

fn collections(kind: CollectionKind, universe: Parent) -> Value {
    Parent::Collections(kind, Rc::new(universe)).to_value()
}

fn ends(map: &Value) -> Result<(Value, Value)> {
    let ends = if let Value::Object(object) = map { object.ends() } else { None };
    ends.ok_or_else(|| Error::new(format!("expected a map, found {}", map.described()))).blame(0)
}

/// The map that looks its argument up among the pairs, given singly or in collections.
fn map_by_graph(domain: Value, codomain: Value, graph: &[Value]) -> Result<Map> {
    let mut tables = [&domain, &codomain]
        .map(|_| crate::interp::Associative::new(Parent::Unknown, Value::Undefined));
    for (index, entry) in graph.iter().enumerate() {
        for pair in entry.to::<Vec<&Value>>().unwrap_or_else(|_| vec![entry]) {
            let mut add = || {
                let Ok([x, y]) = pair.to::<&[Value]>() else {
                    bail!("expected a pair `x -> y`, found {}", pair.brief())
                };
                let (x, y) = (domain.coerce(x)?, codomain.coerce(y)?);
                ensure!(
                    tables[0].get(&x)?.is_none_or(|old| *old == y),
                    "{} is given two images",
                    x.brief()
                );
                tables[0].set(&x, y.clone())?;
                tables[1].set(&y, x)
            };
            add().blame(index + 2)?;
        }
    }
    let [forward, backward] = tables.map(|table| {
        move |_: &mut Interp, x: &Value| {
            table
                .get(x)?
                .cloned()
                .ok_or_else(|| Error::new(format!("the map has no pair with {}", x.brief())))
        }
    });
    Ok(Map::new(domain, codomain, forward).with_preimages(backward))
}

fn field_names(format: &RecordFormat) -> Vec<&str> {
    format.fields.iter().map(|(name, _)| name.as_str()).collect()
}

builtins! { cx;
    /// The type of x, under Magma's name for it.
    #[example = "assert Type(1/2) eq FldRatElt;"]
    fn Type | Category {
        (x: &Value) => Category(x.type_name());
    }

    /// The type of the entries of a collection that is not empty, or of the elements of a ring.
    #[example = "assert ElementType(Integers()) eq RngIntElt;"]
    fn ElementType {
        (R: &AnyRing) => Category(Value::element(R, R.zero()).type_name());
        (S: &UserObject) => declared_elements(S.type_name()).ok_or_else(|| Error::new("its type declares no elements")).blame(0)?;
        (S: &Value) => match S.iterate().blame(0)?.next() {
            Some(entry) => Category(entry.type_name()),
            None => bail!("an empty collection has no entry to take the type of"),
        };
    }

    /// Whether the type T is U or a kind of it.
    #[example = "assert ISA(RngIntElt, RngElt) and not ISA(RngInt, Fld);"]
    fn ISA {
        (T: &Category, U: &Category) => is_a(T.0, U.0);
        (T: &Value, U: &Value) => TypePattern::of_type(T).blame(0)?.is_kind_of(&TypePattern::of_type(U).blame(1)?);
    }

    /// The structure that x belongs to.
    #[example = "assert Parent(4/2) eq Rationals();"]
    fn Parent {
        (x: &Value) => Parent::of(x).to_value();
    }

    /// Whether `S ! x` works, and if so its value.
    #[example = "ok, n := IsCoercible(Integers(), 4/2); assert ok and Type(n) eq RngIntElt;"]
    fn IsCoercible {
        (S: &Value, x: &Value) => {
            let image = S.try_coerce(x).blame(0)?;
            (image.is_some(), image)
        };
    }

    /// The structure into which the elements of both coerce automatically.
    #[example = "assert CoveringStructure(Integers(), Rationals()) eq Rationals();"]
    fn CoveringStructure {
        (S: Parent, T: Parent) => S.common_or_error(&T)?.to_value();
    }

    /// The structure of true and false.
    #[example = "assert true in Booleans();"]
    fn Booleans {
        () => Parent::Booleans.to_value();
    }

    /// The structure of all strings.
    #[example = "assert &cat[Strings() | ] eq \"\";"]
    fn Strings {
        () => Parent::Strings.to_value();
    }

    /// The structure of the sequences over S.
    #[example = "assert Parent([1]) eq PowerSequence(Integers());"]
    fn PowerSequence {
        (S: Parent) => collections(CollectionKind::Sequence, S);
    }

    /// The structure of the sets over S, as a universe. `Subsets` lists the subsets of a set.
    #[example = "assert Parent({1}) eq PowerSet(Integers());"]
    fn PowerSet {
        (S: Parent) => collections(CollectionKind::Set, S);
    }

    /// The structure of the indexed sets over S.
    #[example = "assert Parent({@ 1 @}) eq PowerIndexedSet(Integers());"]
    fn PowerIndexedSet {
        (S: Parent) => collections(CollectionKind::IndexedSet, S);
    }

    /// The structure of the multisets over S.
    #[example = "assert Parent({* 1 *}) eq PowerMultiset(Integers());"]
    fn PowerMultiset {
        (S: Parent) => collections(CollectionKind::Multiset, S);
    }

    /// The number of generators.
    #[example = "assert Ngens(PolynomialRing(Integers(), 3)) eq 3;"]
    fn NumberOfGenerators | Ngens {
        (S: &Value) => S.generator_count().blame(0)?;
    }

    /// Generator i, as `S.i`.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert Name(P, 2) eq y;"]
    fn Name {
        (S: &Value, i: &Value) => S.generator(i)?;
    }

    /// Sets the names under which the generators print. No variable is assigned.
    #[example = "P := PolynomialRing(Integers(), 1); AssignNames(~P, [\"t\"]); assert Sprint(P.1) eq \"t\";"]
    fn AssignNames {
        (S: &mut Value, names: Vec<String>) => drop(S.name_generators(&names)?);
    }

    /// A map from A to B, given by pairs `x -> y`, or by a rule `x :-> y` and perhaps its inverse.
    #[example = "f := map<{1, 2} -> Integers() | 1 -> 5, 2 -> 7>; assert f(2) eq 7 and 5 @@ f eq 1;"]
    fn "map<>" | "pmap<>" {
        (A: Value, B: Value, pairs: Rest) => map_by_graph(A, B, pairs.0)?;
    }

    /// The structure that the map starts from.
    #[example = "assert Domain(map<Integers() -> Rationals() | n :-> n/2>) eq Integers();"]
    fn Domain {
        (f: &Value) => ends(f)?.0;
    }

    /// The structure that the map goes to.
    #[example = "assert Codomain(map<Integers() -> Rationals() | n :-> n/2>) eq Rationals();"]
    fn Codomain {
        (f: &Value) => ends(f)?.1;
    }

    /// The map that takes preimages.
    #[example = "Q := Rationals(); assert Inverse(map<Q -> Q | x :-> 2*x, y :-> y/2>)(6) eq 3;"]
    fn Inverse {
        (f: &Map) => f.inverse().blame(0)?;
    }

    /// The names of the fields.
    #[example = "assert Names(recformat<a, b>) eq [\"a\", \"b\"];"]
    fn Names {
        (F: &RecordFormat) => field_names(F);
        (r: &Record) => field_names(&r.format);
    }

    /// The format of a record.
    #[example = "F := recformat<a>; assert Format(rec<F | >) eq F;"]
    fn Format {
        (r: &Record) => r.format.clone();
    }

    /// Lets the values of type T carry an attribute of this name, as `declare attributes` does.
    #[example = "AddAttribute(FldFin, \"note\"); K := GF(5); K`note := 1; assert K`note eq 1;"]
    fn AddAttribute {
        (T: &Category, name: &str) => cx.declare_attribute(T.0, name);
    }

    /// Whether the attribute is assigned, and if so its value.
    #[example = "assert not HasAttribute(rec<recformat<a> | >, \"a\");"]
    fn HasAttribute {
        (x: &Value, name: &str) => cx.attribute(x, name).blame(1).map(|value| (value.is_defined(), value))?;
    }

    /// An error that carries x, for an `error` statement.
    #[example = "try error Error(7); catch e assert e`Object eq 7; end try;"]
    fn Error {
        (x: Value) => CaughtError::with_object(x);
    }

    /// The element of S with these entries or coefficients, as `S![...]` gives it.
    #[example = "assert elt<Sym(3) | 2, 3, 1> eq Sym(3)!(1,2,3);"]
    fn "elt<>" {
        (S: &Value, entries: Rest) => match S.type_name() {
            "SetCart" => S.coerce(&Value::tuple(entries.0.to_vec()))?,
            _ => S.coerce(&Value::sequence(entries.0.to_vec())?)?,
        };
    }

    /// The type of x, with that of its entries or of its ring of coefficients in brackets.
    #[example = "assert ExtendedType([1]) eq SeqEnum[RngIntElt];"]
    fn ExtendedType | ExtendedCategory {
        (x: &Value) => TypePattern::of_value(x);
    }

    /// A new object of a type from `declare type`. It holds the declared attributes, and intrinsics
    /// named Print, Parent, IsCoercible, Hash or after an operator give its behaviour.
    #[example = "declare type Box; declare attributes Box: size; b := New(Box); b`size := 3; assert Type(b) eq Box;"]
    fn New {
        (T: &Category) => cx.new_object(T).blame(0)?;
    }

    /// Another object with the same attributes.
    #[example = "declare type Box; declare attributes Box: size; b := New(Box); c := Clone(b); c`size := 3; assert not assigned b`size;"]
    fn Clone {
        (x: &UserObject) => x.duplicate();
    }

    /// Assigns an attribute of a ring or an object.
    #[example = "R := InvariantRing(Sym(2), GF(3)); P<x, y> := PolynomialRing(R); AssertAttribute(R, \"PrimaryInvariants\", [x + y, x*y]); assert PrimaryInvariants(R)[2] eq x*y;"]
    fn AssertAttribute {
        (x: &Value, name: &str, value: Value) => cx.set_attribute(x, name, value)?;
    }

    /// The names of the attributes that programs have declared for a type.
    #[example = "declare type Box; declare attributes Box: size; assert GetAttributes(Box) eq [\"size\"];"]
    fn GetAttributes {
        (T: &Category) => cx.declared_attributes(T.0);
    }

    /// A number that is the same for equal values of one parent.
    #[example = "assert Hash([1, 2]) eq Hash([1] cat [2]);"]
    fn Hash {
        (x: &Value) => std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, x) as u32;
    }

    /// Whether two values are the very same ring or object, or else equal.
    #[example = "G := Sym(3); assert IsIdentical(G, G);"]
    fn IsIdentical {
        (x: &Value, y: &Value) => match (x, y) {
            (Value::Object(a), Value::Object(b)) => Rc::ptr_eq(a, b),
            _ => x.type_name() == y.type_name() && x.try_equals(y)? == Some(true),
        };
    }

    /// A map that is known to be bijective: as `hom<>`, or between collections as `map<>`.
    #[example = "Q := Rationals(); f := iso<Q -> Q | x :-> 2*x, y :-> y/2>; assert 6 @@ f eq 3;"]
    fn "iso<>" {
        (A: Value, B: Value, images: Rest) => {
            let name = if matches!(A, Value::Set(_) | Value::Sequence(_)) { "map<>" } else { "hom<>" };
            cx.call_builtin(name, [A, B, Value::list(images.0.to_vec())])?
        };
    }
}
