//! Builds a collection of any kind, entry by entry.

use std::rc::Rc;

use super::{CollectionKind, Sequence, Set, Value, check_size};
use crate::interp::{Parent, Result};

pub struct Collector {
    /// A stated universe, into which every entry is coerced.
    stated: Option<Parent>,
    store: Store,
}

enum Store {
    Sequence(Sequence),
    Set(Set),
    Plain(CollectionKind, Vec<Value>),
}

impl Collector {
    pub fn new(kind: CollectionKind, stated: Option<Parent>) -> Collector {
        let universe = stated.clone().unwrap_or(Parent::Unknown);
        let store = match kind {
            CollectionKind::Sequence => Store::Sequence(Sequence::empty(universe)),
            CollectionKind::List | CollectionKind::Tuple => Store::Plain(kind, Vec::new()),
            _ => Store::Set(Set::empty(kind, universe)),
        };
        Collector { stated, store }
    }

    /// `times` counts only in a multiset.
    #[inline]
    pub fn add(&mut self, mut value: Value, times: usize) -> Result<()> {
        if let Some(universe) = &self.stated {
            value = universe.coerce(&value)?;
        }
        match &mut self.store {
            Store::Sequence(sequence) => sequence.push(value),
            Store::Set(set) => set.include(value, times),
            Store::Plain(_, entries) => {
                check_size(entries.len())?;
                entries.push(value);
                Ok(())
            }
        }
    }

    /// Lends the growing sequence to `slot`, or takes it back from there.
    pub(in crate::interp) fn swap_sequence(&mut self, slot: &mut Value) {
        let Store::Sequence(sequence) = &mut self.store else { return };
        match &mut std::mem::take(slot) {
            Value::Sequence(lent) => std::mem::swap(sequence, Rc::make_mut(lent)),
            _ => *slot = std::mem::replace(sequence, Sequence::empty(Parent::Unknown)).into(),
        }
    }

    pub fn finish(self) -> Value {
        match self.store {
            Store::Sequence(sequence) => sequence.into(),
            Store::Set(set) => set.into(),
            Store::Plain(CollectionKind::List, entries) => Value::list(entries),
            Store::Plain(_, entries) => Value::tuple(entries),
        }
    }
}
