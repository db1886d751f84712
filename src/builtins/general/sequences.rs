//! Sequences, lists and tuples.

use std::cmp::Ordering;

use crate::builtins::prelude::*;
use crate::interp::{check_size, position};

/// The functional form of a procedure: the change, made to a copy.
pub fn changed<T: Clone>(original: &T, change: impl FnOnce(&mut T) -> Result<()>) -> Result<T> {
    let mut copy = original.clone();
    change(&mut copy).map(|()| copy)
}

fn append(sequence: &mut Sequence, x: Value) -> Result<()> {
    sequence.admit_later(x).and_then(|x| sequence.push(x)).blame(1)
}

fn prune(entries: &mut Vec<Value>) -> Result<()> {
    ensure!(entries.pop().is_some(), "there is no last entry to remove");
    Ok(())
}

fn insert(sequence: &mut Sequence, index: &Value, x: Value) -> Result<()> {
    let (index, x) =
        (position(index, sequence.len() + 1).blame(1)?, sequence.admit_later(x).blame(2)?);
    sequence.items_mut().insert(index, x);
    Ok(())
}

fn splice(sequence: &mut Sequence, first: usize, last: usize, part: &Sequence) -> Result<()> {
    ensure!(
        first >= 1 && first - 1 <= last && last <= sequence.len(),
        "{first}..{last} is not within 1..{}",
        sequence.len()
    );
    let mut spliced = sequence.with_items(sequence.items()[..first - 1].to_vec());
    spliced.append(part)?;
    spliced.append(&sequence.with_items(sequence.items()[last..].to_vec()))?;
    *sequence = spliced;
    Ok(())
}

fn remove(entries: &mut Vec<Value>, index: &Value) -> Result<()> {
    entries.remove(position(index, entries.len()).blame(1)?);
    Ok(())
}

fn rotate(sequence: &mut Sequence, steps: &Integer) -> Result<()> {
    let steps = steps.mod_floor(&sequence.len().max(1).into()).to_usize().unwrap_or(0);
    sequence.items_mut().rotate_right(steps);
    Ok(())
}

fn include(sequence: &mut Sequence, x: Value) -> Result<()> {
    if sequence.position(&x, 0).blame(1)?.is_none() { append(sequence, x) } else { Ok(()) }
}

fn exclude(sequence: &mut Sequence, x: &Value) -> Result<()> {
    if let Some(index) = sequence.position(x, 0).blame(1)? {
        sequence.items_mut().remove(index);
    }
    Ok(())
}

/// A stable merge sort. The standard one cannot stop at an error, and may panic if a user's
/// comparison is no order.
fn merge_sort(
    indices: &[usize],
    is_after: &mut dyn FnMut(usize, usize) -> Result<bool>,
) -> Result<Vec<usize>> {
    if indices.len() < 2 {
        return Ok(indices.to_vec());
    }
    let (left, right) = indices.split_at(indices.len() / 2);
    let (left, right) = (merge_sort(left, is_after)?, merge_sort(right, is_after)?);
    let (mut merged, mut i, mut j) = (Vec::with_capacity(indices.len()), 0, 0);
    while i < left.len() && j < right.len() {
        let (next, side) =
            if is_after(left[i], right[j])? { (right[j], &mut j) } else { (left[i], &mut i) };
        merged.push(next);
        *side += 1;
    }
    merged.extend(left[i..].iter().chain(&right[j..]));
    Ok(merged)
}

/// The positions of the entries, from the least entry to the greatest.
fn sorting_order(
    cx: &mut Interp,
    sequence: &Sequence,
    comparison: Option<&Value>,
) -> Result<Vec<usize>> {
    let items = sequence.items();
    merge_sort(&Vec::from_iter(0..items.len()), &mut |i, j| {
        cx.control.check()?;
        let Some(comparison) = comparison else { return Ok(items[i].compare(&items[j])?.is_gt()) };
        Ok(cx
            .call(comparison, [items[i].clone(), items[j].clone()])?
            .compare(&Value::int(0))?
            .is_gt())
    })
}

fn permuted(sequence: &Sequence, order: &[usize]) -> Sequence {
    sequence.with_items(order.iter().map(|&i| sequence.items()[i].clone()).collect())
}

fn sorted(cx: &mut Interp, sequence: &Sequence, comparison: Option<&Value>) -> Result<Sequence> {
    Ok(permuted(sequence, &sorting_order(cx, sequence, comparison)?))
}

/// If it is assigned, the second value is the p for which entry i of the result was entry i^p.
fn sorted_with_permutation(
    cx: &mut Interp,
    sequence: &Sequence,
    comparison: Option<&Value>,
    is_wanted: bool,
) -> Result<(Sequence, Option<Value>)> {
    let order = sorting_order(cx, sequence, comparison)?;
    let permutation = is_wanted.then(|| {
        let images = (0..order.len().max(1)).map(|i| order.get(i).map_or(1, |place| place + 1));
        cx.call_builtin("Sym", [Value::int(images.len())])?
            .coerce(&Vec::from_iter(images).into_value())
    });
    Ok((permuted(sequence, &order), permutation.transpose()?))
}

fn sort_into(
    cx: &mut Interp,
    sequence: &mut Sequence,
    comparison: Option<&Value>,
    permutation: &mut Value,
) -> Result<()> {
    let (sorted, found) = sorted_with_permutation(cx, sequence, comparison, true)?;
    (*sequence, *permutation) = (sorted, found.expect("it was asked for"));
    Ok(())
}

/// The first entry that nothing exceeds in the given direction, and its position if it has one.
fn extreme(collection: &Value, direction: Ordering) -> Result<(Value, Option<usize>)> {
    let mut entries = collection.indices()?.zip(collection.iterate()?);
    let Some(mut best) = entries.next() else {
        bail!("an empty collection has no least or greatest entry")
    };
    for entry in entries {
        crate::control::poll();
        if entry.1.compare(&best.1)? == direction {
            best = entry;
        }
    }
    let is_ordered = matches!(collection.type_name(), "SeqEnum" | "SetIndx");
    Ok((best.1, is_ordered.then(|| best.0.to()).transpose()?))
}

fn extreme_of_two(a: Value, b: Value, direction: Ordering) -> Result<Value> {
    Ok(extreme(&Value::sequence([a, b])?, direction)?.0)
}

fn flatten(value: &Value, flat: &mut Vec<Value>) -> Result<()> {
    let _level = value.descend();
    let entries = match value {
        Value::Sequence(sequence) => sequence.items(),
        Value::Tuple(entries) | Value::List(entries) => entries,
        _ => {
            flat.push(value.clone());
            return Ok(());
        }
    };
    check_size(flat.len() + entries.len())?;
    entries.iter().try_for_each(|entry| flatten(entry, flat))
}

fn partition(sequence: &Sequence, lengths: Vec<usize>) -> Result<Vec<Sequence>> {
    let total: u128 = lengths.iter().map(|&length| length as u128).sum();
    ensure!(
        total == sequence.len() as u128,
        "the parts must have {} entries in all",
        sequence.len()
    );
    let mut entries = sequence.items().iter().cloned();
    Ok(lengths
        .into_iter()
        .map(|length| sequence.with_items(entries.by_ref().take(length).collect()))
        .collect())
}

builtins! { cx;
    /// Adds x at the end.
    #[example = "s := [1]; Append(~s, 2); assert Append(s, 3) eq [1, 2, 3];"]
    fn Append {
        (S: &mut Sequence, x: Value) => append(S, x)?;
        (S: &Sequence, x: Value) => changed(S, |S| append(S, x))?;
        (L: &mut Vec<Value>, x: Value) => { check_size(L.len())?; L.push(x) };
        (L: Listed, x: Value) => L.changed(|L| { L.push(x); Ok(()) })?;
    }

    /// Removes the last entry.
    #[example = "assert Prune([1, 2]) eq [1];"]
    fn Prune {
        (S: &mut Sequence) => prune(S.items_mut())?;
        (S: &Sequence) => changed(S, |S| prune(S.items_mut()))?;
        (L: &mut Vec<Value>) => prune(L)?;
        (L: Listed) => L.changed(prune)?;
    }

    /// Puts x at position i, moving the later entries up; or replaces the entries i to j by those of T.
    #[example = "assert Insert([1, 3], 2, 2) eq [1, 2, 3] and Insert([1..4], 2, 3, [0]) eq [1, 0, 4];"]
    fn Insert {
        (S: &mut Sequence, i: &Value, x: Value) => insert(S, i, x)?;
        (S: &Sequence, i: &Value, x: Value) => changed(S, |S| insert(S, i, x))?;
        (S: &mut Sequence, i: usize, j: usize, T: &Sequence) => splice(S, i, j, T)?;
        (S: &Sequence, i: usize, j: usize, T: &Sequence) => changed(S, |S| splice(S, i, j, T))?;
    }

    /// Removes the entry at position i, moving the later entries down.
    #[example = "assert Remove([4, 5, 6], 2) eq [4, 6];"]
    fn Remove {
        (S: &mut Sequence, i: &Value) => remove(S.items_mut(), i)?;
        (S: &Sequence, i: &Value) => changed(S, |S| remove(S.items_mut(), i))?;
        (L: &mut Vec<Value>, i: &Value) => remove(L, i)?;
        (L: Listed, i: &Value) => L.changed(|L| remove(L, i))?;
    }

    /// Appends x unless it is there already.
    #[example = "assert Include([1, 2], 1) eq [1, 2];"]
    fn Include {
        (S: &mut Sequence, x: Value) => include(S, x)?;
        (S: &Sequence, x: Value) => changed(S, |S| include(S, x))?;
    }

    /// Removes the first occurrence of x, if there is one.
    #[example = "assert Exclude([1, 2, 1], 1) eq [2, 1];"]
    fn Exclude {
        (S: &mut Sequence, x: &Value) => exclude(S, x)?;
        (S: &Sequence, x: &Value) => changed(S, |S| exclude(S, x))?;
    }

    /// Makes entry i undefined.
    #[example = "s := [1, 2, 3]; Undefine(~s, 2); assert not IsComplete(s);"]
    fn Undefine {
        (S: &mut Sequence, i: &Value) => S.set(position(i, S.len()).blame(1)?, Value::Undefined)?;
    }

    /// The entries in the opposite order.
    #[example = "assert Reverse([1, 2]) eq [2, 1];"]
    fn Reverse {
        (S: &mut Sequence) => S.items_mut().reverse();
        (S: &Sequence) => S.with_items(S.items().iter().rev().cloned().collect());
        (L: Listed) => L.changed(|L| { L.reverse(); Ok(()) })?;
        (s: &str) => s.chars().rev().collect::<String>();
    }

    /// Moves the entries cyclically, k places to the right.
    #[example = "assert Rotate([1, 2, 3], 1) eq [3, 1, 2];"]
    fn Rotate {
        (S: &mut Sequence, k: &Integer) => rotate(S, k)?;
        (S: &Sequence, k: &Integer) => changed(S, |S| rotate(S, k))?;
    }

    /// Sorts upwards, keeping equal entries in order. C(x, y) is negative, zero or positive as x is
    /// less than, equal to or greater than y. A second value, if it is assigned, or ~p, is the
    /// permutation p for which entry i of the result is S[i^p].
    #[example = "assert Sort([2, 3, 1]) eq [1, 2, 3] and Sort([1, 2], func<x, y | y - x>) eq [2, 1];"]
    fn Sort {
        (S: &mut Sequence) => *S = sorted(cx, S, None)?;
        (S: &Sequence) => { let is_wanted = cx.wants_value(2); sorted_with_permutation(cx, S, None, is_wanted)? };
        (S: &mut Sequence, p: &mut Value) => sort_into(cx, S, None, p)?;
        (S: &mut Sequence, C: &Value, p: &mut Value) => sort_into(cx, S, Some(C), p)?;
        (S: &mut Sequence, C: &Value) => *S = sorted(cx, S, Some(C))?;
        (S: &Sequence, C: &Value) => { let is_wanted = cx.wants_value(2); sorted_with_permutation(cx, S, Some(C), is_wanted)? };
        (S: &Set) => {
            let entries = sorted(cx, &Sequence::within(S.universe().clone(), S.elements()?), None)?;
            Set::new(S.kind(), S.universe().clone(), entries.items().to_vec())?
        };
    }

    /// Whether the entries of S appear in T: next to each other, or with `Kind` "Sequential" in
    /// their order, or with "Setwise" anywhere.
    #[example = "assert IsSubsequence([1, 2], [0, 1, 2]) and not IsSubsequence([0, 2], [0, 1, 2]);"]
    fn IsSubsequence {
        (S: &Sequence, T: &Sequence; Kind: &str = "Consecutive") => match Kind {
            "Consecutive" => S.is_empty() || T.items().windows(S.len()).any(|window| window == S.items()),
            "Sequential" => {
                let mut rest = T.items().iter();
                S.items().iter().all(|x| rest.any(|y| x == y))
            }
            "Setwise" => S.items().iter().all(|x| T.items().contains(x)),
            _ => bail!("Kind must be \"Consecutive\", \"Sequential\" or \"Setwise\""),
        };
    }

    /// Sorts S, and moves the entries of T in the same way.
    #[example = "s := [2, 1]; t := [\"b\", \"a\"]; ParallelSort(~s, ~t); assert t eq [\"a\", \"b\"];"]
    fn ParallelSort {
        (S: &mut Sequence, T: &mut Sequence) => {
            ensure!(S.len() == T.len(), "the sequences must be equally long");
            let order = sorting_order(cx, S, None)?;
            (*S, *T) = (permuted(S, &order), permuted(T, &order));
        };
    }

    /// The first position of x, from `start` on if given, or 0.
    #[example = "assert Index([5, 7, 5], 5, 2) eq 3 and Position([5], 6) eq 0;"]
    fn Index | Position {
        (S: &Sequence, x: &Value) => S.position(x, 0).blame(1)?.map_or(0, |i| i + 1);
        (S: &Sequence, x: &Value, start: usize) => S.position(x, start.saturating_sub(1)).blame(1)?.map_or(0, |i| i + 1);
        (L: &[Value], x: &Value) => L.iter().position(|entry| entry == x).map_or(0, |i| i + 1);
    }

    /// The greater of two values; or the greatest entry, and in a sequence its position.
    #[example = "m, i := Max([3, 9, 4]); assert m eq 9 and i eq 2 and Maximum(1, 2) eq 2;"]
    fn Maximum | Max {
        (S: &Value) => extreme(S, Ordering::Greater).blame(0)?;
        (a: Value, b: Value) => extreme_of_two(a, b, Ordering::Greater)?;
    }

    /// The lesser of two values; or the least entry, and in a sequence its position.
    #[example = "assert Min({3, 9, 4}) eq 3 and Minimum(1, 1/2) eq 1/2;"]
    fn Minimum | Min {
        (S: &Value) => extreme(S, Ordering::Less).blame(0)?;
        (a: Value, b: Value) => extreme_of_two(a, b, Ordering::Less)?;
    }

    /// Whether there is an entry at position i.
    #[example = "s := []; s[2] := 7; assert IsDefined(s, 2) and not IsDefined(s, 1);"]
    fn IsDefined {
        (S: &Sequence, i: &Integer) => i.to_usize().is_some_and(|i| S.get(i.wrapping_sub(1)).is_some());
        (L: &[Value], i: &Integer) => i.to_usize().is_some_and(|i| (1..=L.len()).contains(&i));
    }

    /// Whether the sequence has no gaps.
    #[example = "assert IsComplete([1, 2]);"]
    fn IsComplete {
        (S: &Sequence) => S.as_range().is_some() || S.items().iter().all(Value::is_defined);
    }

    /// The entries, as that many values.
    #[example = "a, b := Explode([4, 5]); assert b eq 5;"]
    fn Explode {
        (S: &Sequence) => Several(S.items().to_vec());
        (L: &[Value]) => Several(L.to_vec());
    }

    /// The entries of nested sequences or tuples, on one level.
    #[example = "assert Flat([[1], [2, 3]]) eq [1, 2, 3] and Flat(<1, <2>>) eq <1, 2>;"]
    fn Flat {
        (S: &Sequence) => {
            let mut flat = Vec::new();
            S.items().iter().try_for_each(|entry| flatten(entry, &mut flat))?;
            Sequence::new(flat)?
        };
        (T: Listed) => T.changed(|flat| { flat.clear(); flatten(T.0, flat) })?;
    }

    /// Cuts the sequence into parts of length k, or of the given lengths.
    #[example = "assert Partition([1..4], 2) eq [[1, 2], [3, 4]];"]
    fn Partition {
        (S: &Sequence, k: usize) => {
            ensure!(k > 0 && S.items().len().is_multiple_of(k), "the length of a part must divide {}", S.len());
            partition(S, vec![k; S.len() / k])?
        };
        (S: &Sequence, lengths: Vec<usize>) => partition(S, lengths).blame(1)?;
    }

    /// The entries as a list.
    #[example = "assert SequenceToList([1, 2]) eq [* 1, 2 *];"]
    fn SequenceToList | Seqlist | TupleToList | Tuplist {
        (S: Vec<Value>) => Value::list(S);
        (T: &[Value]) => Value::list(T.to_vec());
    }
}

/// A list or a tuple, whose changed copy is of the same kind.
#[derive(Clone, Copy)]
struct Listed<'a>(&'a Value);

impl Listed<'_> {
    fn changed(self, change: impl FnOnce(&mut Vec<Value>) -> Result<()>) -> Result<Value> {
        let entries = changed(&self.0.to::<&[Value]>()?.to_vec(), change)?;
        Ok(if matches!(self.0, Value::Tuple(_)) {
            Value::tuple(entries)
        } else {
            Value::list(entries)
        })
    }
}

impl<'a> FromValue<'a> for Listed<'a> {
    fn describe() -> String {
        <&[Value]>::describe()
    }

    fn accepts(value: &Value) -> bool {
        <&[Value]>::accepts(value)
    }

    fn convert(value: &'a Value) -> Result<Self> {
        Ok(Listed(value))
    }
}
