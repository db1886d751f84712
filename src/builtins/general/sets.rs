//! Sets, indexed sets, multisets and associative arrays, and what all collections share.

use rand::RngExt;

use super::sequences::changed;
use crate::builtins::prelude::*;
use crate::interp::Associative;
use crate::interp::check_size;

/// The universe of a sequence or a set; for anything else, none yet.
fn universe(collection: &Value) -> Parent {
    match collection {
        Value::Sequence(sequence) => sequence.universe().clone(),
        Value::Set(set) => set.universe().clone(),
        _ => Parent::Unknown,
    }
}

pub fn to_set(kind: CollectionKind, collection: &Value) -> Result<Set> {
    if !matches!(collection, Value::Set(_))
        && let Ok(count) = collection.count()
    {
        check_size(count.to_usize().unwrap_or(usize::MAX)).blame(0)?;
    }
    let mut set = Set::empty(kind, universe(collection));
    for element in collection.iterate().blame(0)? {
        crate::control::poll();
        set.include(element, 1)?;
    }
    Ok(set)
}

fn change_universe(collection: &mut Value, universe: Parent) -> Result<()> {
    match collection {
        Value::Sequence(sequence) => Rc::make_mut(sequence).change_universe(universe),
        Value::Set(set) => Rc::make_mut(set).change_universe(universe),
        _ => bail!("expected a sequence or a set, found {}", collection.described()),
    }
}

fn first(collection: &Value) -> Result<Value> {
    let first = match collection {
        Value::Set(set) => set.get(0).cloned(),
        _ => collection.iterate()?.next(),
    };
    first.ok_or_else(|| Error::new("an empty collection has no element to choose"))
}

fn random_index(cx: &mut Interp, len: usize) -> Result<usize> {
    ensure!(len > 0, "an empty collection has no element to choose");
    Ok(cx.rng.random_range(0..len as u64) as usize)
}

fn array_from_pairs(pairs: &[Value], default: Value) -> Result<Associative> {
    let mut array = Associative::new(Parent::Unknown, default);
    for pair in pairs {
        let Ok([key, value]) = pair.to::<&[Value]>() else {
            bail!("expected a pair <key, value>, found {}", pair.brief())
        };
        array.set(key, value.clone())?;
    }
    Ok(array)
}

builtins! { cx;
    /// Adds x to the set.
    #[example = "S := {1}; Include(~S, 2); assert Include(S, 3) eq {1..3};"]
    fn Include {
        (S: &mut Set, x: Value) => S.include(x, 1).blame(1)?;
        (S: &Set, x: Value) => changed(S, |S| S.include(x, 1)).blame(1)?;
    }

    /// Takes x out of the set, or one copy of it out of a multiset.
    #[example = "assert Exclude({1, 2}, 1) eq {2};"]
    fn Exclude {
        (S: &mut Set, x: &Value) => S.exclude(x).blame(1)?;
        (S: &Set, x: &Value) => changed(S, |S| S.exclude(x)).blame(1)?;
    }

    /// The position of x in an indexed set, or 0.
    #[example = "assert Index({@ 5, 2 @}, 2) eq 2;"]
    fn Index | Position {
        (S: &Set, x: &Value) => {
            ensure!(S.kind() == CollectionKind::IndexedSet, "only the elements of an indexed set have positions");
            S.position(x).blame(1)?.map_or(0, |i| i + 1)
        };
    }

    /// The set of the entries of a collection, or of the elements of a finite structure.
    #[example = "assert Set([2, 1, 2]) eq {1, 2} and #Set(GF(4)) eq 4;"]
    fn Set | SequenceToSet | Seqset | IndexedSetToSet | Isetset | MultisetToSet {
        (S: &Value) => to_set(CollectionKind::Set, S)?;
    }

    /// The indexed set of the entries.
    #[example = "assert IndexedSet([2, 1, 2])[2] eq 1;"]
    fn IndexedSet | SetToIndexedSet | SequenceToIndexedSet {
        (S: &Value) => to_set(CollectionKind::IndexedSet, S)?;
    }

    /// The multiset of the entries.
    #[example = "assert Multiset([2, 1, 2]) eq {* 1, 2^^2 *};"]
    fn Multiset | SequenceToMultiset | SetToMultiset {
        (S: &Value) => to_set(CollectionKind::Multiset, S)?;
    }

    /// The elements as a sequence, in the order in which they print.
    #[example = "assert SetToSequence({3, 1}) eq [1, 3];"]
    fn SetToSequence | Setseq | IndexedSetToSequence | Isetseq | MultisetToSequence {
        (S: &Set) => Sequence::within(S.universe().clone(), S.elements()?);
    }

    /// How often x occurs.
    #[example = "assert Multiplicity({* 1^^3 *}, 1) eq 3 and Multiplicity([1, 2, 1], 1) eq 2;"]
    fn Multiplicity {
        (S: &Set, x: &Value) => S.multiplicity(x).blame(1)?;
        (S: &Sequence, x: &Value) => S.items().iter().filter(|entry| *entry == x).count();
    }

    /// The multiplicities of the elements of a multiset, in the order in which they print.
    #[example = "assert Multiplicities({* 2, 1^^3 *}) eq [3, 1];"]
    fn Multiplicities {
        (S: &Set) => S.ordered().into_iter().map(|(_, count)| count).collect::<Vec<_>>();
    }

    /// Whether the collection has no entries.
    #[example = "assert IsEmpty([]) and not IsEmpty({1});"]
    fn IsEmpty {
        (S: &Value) => S.count().blame(0)?.is_zero();
    }

    /// Whether the collection is empty and has no universe.
    #[example = "assert IsNull([]) and not IsNull([Integers() | ]);"]
    fn IsNull {
        (S: &Sequence) => matches!(S.universe(), Parent::Unknown);
        (S: &Set) => matches!(S.universe(), Parent::Unknown);
    }

    /// Whether the sets have no element in common.
    #[example = "assert IsDisjoint({1}, {2});"]
    fn IsDisjoint {
        (S: &Set, T: &Set) => changed(S, |S| S.combine(Op::Meet, T))?.distinct() == 0;
    }

    /// The structure in which the entries, or the keys, lie.
    #[example = "assert Universe([1, 1/2]) eq Rationals();"]
    fn Universe {
        (A: &Associative) => A.keys().universe().to_value();
        (S: &Value) => match universe(S) {
            Parent::Unknown => bail!("{} has no universe", S.described()),
            universe => universe.to_value(),
        };
    }

    /// Coerces every entry into U.
    #[example = "assert ChangeUniverse([6, 7], GF(5)) eq [1, 2];"]
    fn ChangeUniverse {
        (S: &mut Value, U: Parent) => change_universe(S, U).blame(0)?;
        (S: &Value, U: Parent) => changed(S, |S| change_universe(S, U)).blame(0)?;
    }

    /// Whether every entry can be coerced into U, and if so the result.
    #[example = "assert not CanChangeUniverse([1/2], Integers());"]
    fn CanChangeUniverse {
        (S: &Value, U: Parent) => {
            let result = changed(S, |S| change_universe(S, U)).ok();
            (result.is_some(), result)
        };
    }

    /// Some element.
    #[example = "assert Rep({7}) eq 7;"]
    fn Representative | Rep {
        (S: &Value) => first(S).blame(0)?;
    }

    /// Takes some element out of the set, and assigns it to x.
    #[example = "S := {7}; ExtractRep(~S, ~x); assert x eq 7 and IsEmpty(S);"]
    fn ExtractRep {
        (S: &mut Set, x: &mut Value) => {
            let Some(element) = S.get(0).cloned() else { bail!("an empty set has no element to extract") };
            S.exclude(&element)?;
            *x = element;
        };
    }

    /// An entry chosen uniformly at random.
    #[example = "assert Random([4, 5]) in {4, 5};"]
    fn Random {
        (S: &Sequence) => S.get(random_index(cx, S.len())?).ok_or_else(|| Error::new("this sequence has gaps"))?;
        (S: &Set) => match S.kind() {
            CollectionKind::Multiset => S.elements().and_then(|mut all| Ok(all.swap_remove(random_index(cx, all.len())?)))?,
            _ => S.get(random_index(cx, S.distinct())?).cloned().unwrap_or_default(),
        };
        (L: &[Value]) => L[random_index(cx, L.len())?].clone();
    }

    /// A table from keys to values: empty, with the keys in U, or from a list of pairs. With
    /// `Default`, a missing key reads as that value.
    #[example = "A := AssociativeArray(: Default := 0); A[\"k\"] +:= 2; assert A[\"k\"] eq 2;"]
    fn AssociativeArray {
        (; Default: Option<Value> = None) => Associative::new(Parent::Unknown, Default.unwrap_or_default());
        (U: Parent; Default: Option<Value> = None) => Associative::new(U, Default.unwrap_or_default());
        (pairs: &[Value]; Default: Option<Value> = None) => array_from_pairs(pairs, Default.unwrap_or_default()).blame(0)?;
    }

    /// Whether the array has a value at the key, and if so that value.
    #[example = "A := AssociativeArray(); A[3] := 4; ok, v := IsDefined(A, 3); assert ok and v eq 4;"]
    fn IsDefined {
        (A: &Associative, key: &Value) => {
            let value = A.get(key).blame(1)?.cloned();
            (value.is_some(), value)
        };
    }

    /// Removes the key and its value, if it is there.
    #[example = "A := AssociativeArray(); A[3] := 4; Remove(~A, 3); assert #A eq 0;"]
    fn Remove {
        (A: &mut Associative, key: &Value) => A.set(key, Value::Undefined).blame(1)?;
    }

    /// The set of the keys.
    #[example = "A := AssociativeArray(); A[3] := 4; assert Keys(A) eq {3};"]
    fn Keys {
        (A: &Associative) => A.keys().clone();
    }

    /// The list of the values, in the order in which the keys print.
    #[example = "A := AssociativeArray(); A[3] := 4; assert Values(A) eq [* 4 *];"]
    fn Values {
        (A: &Associative) => Value::list(A.values()?);
    }

    /// A uniform subset with k elements.
    #[example = "assert #RandomSubset({1..9}, 4) eq 4;"]
    fn RandomSubset {
        (S: &Set, k: usize) => {
            ensure!(k <= S.distinct(), "the set has only {} elements", S.distinct());
            let chosen = rand::seq::index::sample(&mut cx.rng, S.distinct(), k);
            Set::new(CollectionKind::Set, S.universe().clone(), chosen.iter().filter_map(|i| S.get(i).cloned()))?
        };
    }
}
