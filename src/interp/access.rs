//! Reaching into values: counting, iterating, indices and attributes.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    CollectionKind, Error, Interp, Items, Parent, Result, Sequence, UserObject, Value, bail,
    ensure, is_a,
};
use crate::arith::Integer;

/// One step from a value to a part of it.
pub enum Key {
    Index(Value),
    Attribute(Value),
}

/// The attributes that programs declared, and their values on rings and objects.
#[derive(Default)]
pub struct UserAttributes {
    /// Pairs of a type and an attribute.
    declared: FxHashSet<(String, String)>,
    values: Vec<(Value, FxHashMap<String, Value>)>,
}

pub enum Iter {
    Sequence(Rc<Sequence>, std::ops::Range<usize>),
    Other(Items),
}

impl Iterator for Iter {
    type Item = Value;

    #[inline(always)]
    fn next(&mut self) -> Option<Value> {
        match self {
            Iter::Sequence(sequence, indices) => loop {
                if let Some(entry) = sequence.get(indices.next()?) {
                    return Some(entry);
                }
            },
            Iter::Other(items) => items.next(),
        }
    }
}

fn listed(items: Vec<Value>) -> Iter {
    Iter::Other(Box::new(items.into_iter()))
}

/// An index from 1 to `len`, counted from 0.
pub fn position(index: &Value, len: usize) -> Result<usize> {
    let index: Integer = index.to()?;
    match index.to_usize() {
        Some(index) if (1..=len).contains(&index) => Ok(index - 1),
        _ if len == 0 => bail!("index {index} is out of range: there are no entries"),
        _ => bail!("index {index} is out of the range 1..{len}"),
    }
}

impl Value {
    /// `#self`
    pub fn count(&self) -> Result<Integer> {
        let count = match self {
            Value::Sequence(sequence) => Some(sequence.len().into()),
            Value::Set(set) => Some(set.size().into()),
            Value::List(entries) | Value::Tuple(entries) => Some(entries.len().into()),
            Value::String(text) => Some(text.chars().count().into()),
            Value::Associative(array) => Some(array.keys().distinct().into()),
            Value::Ring(ring) => Some(super::rings::size(ring)?),
            Value::Object(object) => object.count()?,
            _ => None,
        };
        count.ok_or_else(|| Error::new(format!("`#` does not apply to {}", self.described())))
    }

    pub fn iterate(&self) -> Result<Iter> {
        let items = match self {
            Value::Sequence(sequence) => Some(Iter::Sequence(sequence.clone(), 0..sequence.len())),
            Value::Set(set) => Some(listed(set.elements()?)),
            Value::List(entries) | Value::Tuple(entries) => Some(listed(entries.to_vec())),
            Value::Associative(array) => Some(listed(array.values()?)),
            Value::Ring(ring) => Some(Iter::Other(super::rings::elements(ring)?)),
            Value::Object(object) => object.iterate(self)?.map(Iter::Other),
            _ => None,
        };
        items.ok_or_else(|| Error::new(format!("cannot iterate over {}", self.described())))
    }

    /// What `i` runs over in `i -> x in self`: positions, keys, or the elements of a multiset.
    pub fn indices(&self) -> Result<Iter> {
        let numbered = |index: usize| Value::int(index + 1);
        Ok(match self {
            Value::Sequence(sequence) => {
                let sequence = sequence.clone();
                Iter::Other(Box::new(
                    (0..sequence.len())
                        .filter(move |&index| sequence.get(index).is_some())
                        .map(numbered),
                ))
            }
            Value::Set(set) if set.kind() == CollectionKind::Multiset => {
                listed(set.ordered().into_iter().map(|(x, _)| x.clone()).collect())
            }
            Value::Associative(array) => listed(array.keys().elements()?),
            _ => Iter::Other(Box::new((0..).map(numbered))),
        })
    }

    /// What `x` runs over in `i -> x in self`.
    pub(super) fn indexed_items(&self) -> Result<Iter> {
        match self {
            Value::Set(set) if set.kind() == CollectionKind::Multiset => {
                Ok(listed(set.ordered().into_iter().map(|(_, n)| Value::int(n)).collect()))
            }
            _ => self.iterate(),
        }
    }

    /// `self[index]`
    pub fn index(&self, index: &Value) -> Result<Value> {
        let entries =
            || index.iterate()?.map(|index| self.index(&index)).collect::<Result<Vec<_>>>();
        if let Value::Sequence(indices) = index
            && !matches!(self, Value::Associative(_) | Value::Object(_))
        {
            ensure!(
                matches!(indices.universe(), Parent::Integers | Parent::Unknown),
                "indices must be integers"
            );
            return Ok(match self {
                Value::Sequence(sequence) => sequence.with_items(entries()?).into(),
                Value::String(text) => {
                    let chars: Vec<char> = text.chars().collect();
                    Value::string(
                        index
                            .iterate()?
                            .map(|i| Ok(chars[position(&i, chars.len())?]))
                            .collect::<Result<String>>()?,
                    )
                }
                Value::List(_) => Value::list(entries()?),
                Value::Set(set) => {
                    super::Set::new(set.kind(), set.universe().clone(), entries()?)?.into()
                }
                _ => Value::sequence(entries()?)?,
            });
        }
        let entry = match self {
            Value::Sequence(sequence) => {
                let Some(entry) = sequence.get(position(index, sequence.len())?) else {
                    bail!("entry {index} of this sequence is undefined")
                };
                Some(entry)
            }
            Value::List(entries) | Value::Tuple(entries) => {
                Some(entries[position(index, entries.len())?].clone())
            }
            Value::Set(set) if set.kind() == CollectionKind::IndexedSet => {
                set.get(position(index, set.distinct())?).cloned()
            }
            Value::Set(_) => {
                bail!("a set has no order to index it by; use an indexed set, or SetToSequence")
            }
            Value::String(text) => {
                text.chars().nth(position(index, text.chars().count())?).map(Value::string)
            }
            Value::Associative(array) => Some(array.get_or_default(index)?),
            Value::Matrix(matrix) => Some(matrix.row(position(index, matrix.entries.rows())?)),
            Value::Vector(vector) => Some(Value::element(
                &vector.ring,
                vector.entries[position(index, vector.entries.len())?].clone(),
            )),
            Value::Object(object) => match (object.index(index)?, object.underlying()) {
                (None, Some(plain)) => Some(plain.index(index)?),
                (entry, _) => entry,
            },
            _ => None,
        };
        entry.ok_or_else(|| Error::new(format!("{} cannot be indexed", self.described())))
    }

    /// `self[index] := value`. An undefined value deletes the entry.
    #[inline]
    pub fn set_index(&mut self, index: &Value, value: Value) -> Result<()> {
        match self {
            Value::Sequence(sequence) => match index.as_small() {
                Some(index) if index > 0 => Rc::make_mut(sequence).set(index as usize - 1, value),
                _ => Rc::make_mut(sequence)
                    .set(position(index, crate::control::limits::MAX_COLLECTION)?, value),
            },
            Value::Associative(array) => Rc::make_mut(array).set(index, value),
            _ => self.set_other_index(index, value),
        }
    }

    fn set_other_index(&mut self, index: &Value, value: Value) -> Result<()> {
        ensure!(value.is_defined(), "an entry of {} cannot be deleted", self.described());
        match self {
            Value::List(entries) if index.as_small() == Some(entries.len() as i64 + 1) => {
                Rc::make_mut(entries).push(value)
            }
            Value::List(entries) | Value::Tuple(entries) => {
                let position = position(index, entries.len())?;
                Rc::make_mut(entries)[position] = value;
            }
            Value::Matrix(matrix) => {
                let row = position(index, matrix.entries.rows())?;
                let entries =
                    super::RingVector::coerce(&matrix.ring, matrix.entries.columns(), &value)?;
                Rc::make_mut(matrix).entries.row_mut(row).clone_from_slice(&entries);
            }
            Value::Vector(vector) => {
                let (position, entry) =
                    (position(index, vector.entries.len())?, value.coerced_into(&vector.ring)?);
                Rc::make_mut(vector).entries[position] = entry;
            }
            Value::Object(object)
                if let (Some(mut plain @ Value::Vector(_)), Some(parent)) =
                    (object.underlying(), object.parent()) =>
            {
                plain.set_index(index, value)?;
                *self = parent.coerce(&plain)?;
            }
            _ => bail!("the entries of {} cannot be assigned", self.described()),
        }
        Ok(())
    }

    /// The part at `key`, if it can be changed where it lies, with no coercion afterwards.
    fn part_mut(&mut self, key: &Key) -> Result<Option<&mut Value>> {
        Ok(match (self, key) {
            (Value::List(entries) | Value::Tuple(entries), Key::Index(index @ Value::Int(_))) => {
                let position = position(index, entries.len())?;
                Some(&mut Rc::make_mut(entries)[position])
            }
            (Value::Associative(array), Key::Index(index)) => Rc::make_mut(array).get_mut(index)?,
            (Value::Record(record), Key::Attribute(name)) => {
                let position = record.position(name.to()?)?;
                let is_free = record.format.fields[position]
                    .1
                    .as_ref()
                    .is_none_or(|limit| limit.type_name() == "Cat");
                Some(&mut Rc::make_mut(record).values[position])
                    .filter(|value| is_free && value.is_defined())
            }
            _ => None,
        })
    }

    fn is_container(&self) -> bool {
        use Value::*;
        matches!(
            self,
            Sequence(_)
                | Set(_)
                | List(_)
                | Tuple(_)
                | Record(_)
                | Associative(_)
                | Matrix(_)
                | Vector(_)
        )
    }

    fn is_same_object(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Object(a), Value::Object(b)) => Rc::ptr_eq(a, b),
            (Value::Ring(a), Value::Ring(b)) => a == b,
            _ => false,
        }
    }
}

type Change<'a> = dyn FnMut(&mut Interp, &mut Value) -> Result<()> + 'a;

impl Interp {
    /// Lets `change` work on the part of `owner` that `keys` lead to. A container is not copied.
    pub(super) fn change_part(
        &mut self,
        owner: &mut Value,
        keys: &[Key],
        change: &mut Change,
    ) -> Result<()> {
        let Some((key, deeper)) = keys.split_first() else { return change(self, owner) };
        if let Some(part) = owner.part_mut(key)? {
            return self.change_part(part, deeper, change);
        }
        let mut part = match key {
            Key::Index(index) => owner.index(index)?,
            Key::Attribute(name) => self.assigned_attribute(owner, name.to()?)?,
        };
        if let (Value::Sequence(sequence), Key::Index(index @ Value::Int(_)), true) =
            (&mut *owner, key, part.is_container())
        {
            drop(part);
            let (position, sequence) = (position(index, sequence.len())?, Rc::make_mut(sequence));
            let outcome = self.change_part(&mut sequence.items_mut()[position], deeper, change);
            let changed = sequence.items()[position].clone();
            let type_name = changed.type_name();
            if sequence.set(position, changed).is_err() {
                sequence.loosen(type_name);
            }
            return outcome;
        }
        self.change_part(&mut part, deeper, change)?;
        self.set_part(owner, key, part)
    }

    pub(super) fn set_part(&mut self, owner: &mut Value, key: &Key, value: Value) -> Result<()> {
        let name: &str = match key {
            Key::Index(index) => return owner.set_index(index, value),
            Key::Attribute(name) => name.to()?,
        };
        match owner {
            Value::Record(record) => return Rc::make_mut(record).set(name, value),
            Value::Object(object) if object.set_attribute(name, &value)? => return Ok(()),
            _ => self.check_declared(owner, name)?,
        }
        if let Some(object) = owner.downcast::<UserObject>() {
            object.attributes.borrow_mut().insert(name.into(), value);
            return Ok(());
        }
        let values = &mut self.attributes.borrow_mut().values;
        match values.iter_mut().find(|(other, _)| other.is_same_object(owner)) {
            Some((_, attributes)) => drop(attributes.insert(name.into(), value)),
            None => values.push((owner.clone(), FxHashMap::from_iter([(name.into(), value)]))),
        }
        Ok(())
    }

    /// ``owner`name := value``, for a ring or an object.
    pub fn set_attribute(&mut self, owner: &Value, name: &str, value: Value) -> Result<()> {
        ensure!(owner.is_same_object(owner), "{} has no attribute `{name}`", owner.described());
        self.set_part(&mut owner.clone(), &Key::Attribute(Value::string(name)), value)
    }

    /// The attributes that are declared for a type, in order.
    pub fn declared_attributes(&self, type_name: &str) -> Vec<String> {
        let all = self.attributes.borrow();
        crate::arith::sorting::sorted(
            all.declared
                .iter()
                .filter(|(kind, _)| is_a(type_name, kind))
                .map(|(_, name)| name.clone()),
        )
    }

    pub fn declare_attribute(&mut self, type_name: &str, name: &str) {
        self.attributes.borrow_mut().declared.insert((type_name.into(), name.into()));
    }

    fn check_declared(&self, owner: &Value, name: &str) -> Result<()> {
        let applies =
            |(kind, other): &(String, String)| other == name && is_a(owner.type_name(), kind);
        let is_declared =
            owner.is_same_object(owner) && self.attributes.borrow().declared.iter().any(applies);
        ensure!(is_declared, "{} has no attribute `{name}`", owner.described());
        Ok(())
    }

    /// ``owner`name``, which is undefined if it is not assigned.
    pub fn attribute(&self, owner: &Value, name: &str) -> Result<Value> {
        if let Value::Record(record) = owner {
            return Ok(record.values[record.position(name)?].clone());
        }
        if let Value::Object(object) = owner
            && let Some(value) = object.attribute(name)?
        {
            return Ok(value);
        }
        self.check_declared(owner, name)?;
        if let Some(object) = owner.downcast::<UserObject>() {
            return Ok(object.attributes.borrow().get(name).cloned().unwrap_or_default());
        }
        let all = self.attributes.borrow();
        let attributes = all.values.iter().find(|(other, _)| other.is_same_object(owner));
        Ok(attributes.and_then(|(_, attributes)| attributes.get(name)).cloned().unwrap_or_default())
    }

    pub(super) fn assigned_attribute(&self, owner: &Value, name: &str) -> Result<Value> {
        let value = self.attribute(owner, name)?;
        ensure!(value.is_defined(), "the attribute `{name}` has not been assigned");
        Ok(value)
    }
}
