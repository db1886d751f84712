//! Sets, indexed sets and multisets.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{CollectionKind, Value, check_size};
use crate::interp::parent::Lookup;
use crate::interp::{Parent, Result, bail, ensure};
use crate::syntax::Op;

/// Elements with their multiplicities, in order of arrival. Outside a multiset all are 1.
#[derive(Clone)]
pub struct Set {
    kind: CollectionKind,
    universe: Parent,
    counts: IndexMap<Value, usize, FxBuildHasher>,
}

impl Set {
    pub fn empty(kind: CollectionKind, universe: Parent) -> Set {
        Set { kind, universe, counts: IndexMap::default() }
    }

    /// Coerces the elements to the common parent of themselves and `universe`.
    pub fn new(
        kind: CollectionKind,
        universe: Parent,
        elements: impl IntoIterator<Item = Value>,
    ) -> Result<Set> {
        let mut set = Set::empty(kind, universe);
        elements.into_iter().try_for_each(|element| set.include(element, 1))?;
        Ok(set)
    }

    pub fn kind(&self) -> CollectionKind {
        self.kind
    }

    pub fn universe(&self) -> &Parent {
        &self.universe
    }

    /// The number of distinct elements.
    pub fn distinct(&self) -> usize {
        self.counts.len()
    }

    /// The number of elements, with multiplicity.
    pub fn size(&self) -> u128 {
        if self.kind == CollectionKind::Multiset {
            self.counts.values().map(|&n| n as u128).sum()
        } else {
            self.distinct() as u128
        }
    }

    /// The elements and their multiplicities, in order of arrival.
    pub fn counts(&self) -> impl DoubleEndedIterator<Item = (&Value, usize)> {
        self.counts.iter().map(|(element, &count)| (element, count))
    }

    /// As [`Self::counts`], in the order of printing: numbers and strings sorted, unless indexed.
    pub fn ordered(&self) -> Vec<(&Value, usize)> {
        let mut entries: Vec<_> = self.counts().collect();
        if self.kind != CollectionKind::IndexedSet && self.universe.is_sorted() {
            entries.sort_by(|a, b| a.0.compare(b.0).unwrap_or_else(|error| error.abort()));
        }
        entries
    }

    /// The elements in the order of printing, repeated by multiplicity.
    pub fn elements(&self) -> Result<Vec<Value>> {
        check_size(usize::try_from(self.size()).unwrap_or(usize::MAX))?;
        Ok(self
            .ordered()
            .into_iter()
            .flat_map(|(element, count)| std::iter::repeat_n(element.clone(), count))
            .collect())
    }

    /// The element that arrived as number `index`, counted from 0.
    pub fn get(&self, index: usize) -> Option<&Value> {
        self.counts.get_index(index).map(|(element, _)| element)
    }

    pub fn position(&self, value: &Value) -> Result<Option<usize>> {
        Ok(match self.universe.find(value)? {
            Lookup::Absent => None,
            Lookup::Key(key) => self.counts.get_index_of(&key),
            Lookup::Scan => self.counts.keys().position(|element| element == value),
        })
    }

    pub fn multiplicity(&self, value: &Value) -> Result<usize> {
        Ok(self.position(value)?.map_or(0, |index| self.counts[index]))
    }

    /// Coerces the elements into `universe`. After an error nothing has changed.
    pub fn change_universe(&mut self, universe: Parent) -> Result<()> {
        let mut changed = Set::empty(self.kind, universe);
        for (element, count) in self.counts() {
            changed.insert(changed.universe.coerce(element)?, count)?;
        }
        *self = changed;
        Ok(())
    }

    /// Adds `value`, `times` times to a multiset. The universe grows if it must.
    pub fn include(&mut self, value: Value, times: usize) -> Result<()> {
        if self.universe.holds(&value) {
            return self.insert(value, times);
        }
        let (wider, value) = self.universe.widened_for(&value)?;
        if let Some(wider) = wider {
            self.change_universe(wider)?;
        }
        self.insert(value, times)
    }

    fn insert(&mut self, value: Value, times: usize) -> Result<()> {
        if self.counts.len() == self.counts.capacity() {
            check_size(2 * self.counts.len())?;
        }
        if times > 0 {
            let count = self.counts.entry(value).or_default();
            let Some(total) = count.checked_add(times) else {
                bail!("this multiplicity is too large")
            };
            *count = if self.kind == CollectionKind::Multiset { total } else { 1 };
        }
        Ok(())
    }

    /// Takes one copy of `value` out, if there is one.
    pub fn exclude(&mut self, value: &Value) -> Result<()> {
        match self.position(value)? {
            Some(index) if self.counts[index] > 1 => self.counts[index] -= 1,
            Some(index) if self.kind == CollectionKind::IndexedSet => {
                drop(self.counts.shift_remove_index(index))
            }
            Some(index) => drop(self.counts.swap_remove_index(index)),
            None => {}
        }
        Ok(())
    }

    /// Whether the two have the same elements, given that their universes agree.
    pub(in crate::interp) fn has_same_elements(&self, other: &Set) -> bool {
        self.counts == other.counts
    }

    pub fn is_subset(&self, other: &Set) -> Result<bool> {
        for (element, count) in self.counts() {
            if other.multiplicity(element)? < count {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// `self op:= other` for `join`, `meet`, `diff` and `sdiff`.
    pub fn combine(&mut self, op: Op, other: &Set) -> Result<()> {
        let is_multi = |set: &Set| set.kind == CollectionKind::Multiset;
        ensure!(
            is_multi(self) == is_multi(other),
            "`{}` cannot mix a multiset and a set",
            op.text()
        );
        let universe = self.universe.common_or_error(&other.universe)?;
        let mut other = std::borrow::Cow::Borrowed(other);
        if !universe.is(&other.universe) {
            other.to_mut().change_universe(universe.clone())?;
        }
        if !universe.is(&self.universe) {
            self.change_universe(universe)?;
        }
        if op == Op::Join {
            return other
                .counts()
                .try_for_each(|(element, count)| self.insert(element.clone(), count));
        }
        let only_other = other
            .counts()
            .filter(|(element, _)| op == Op::SymDiff && !self.counts.contains_key(*element));
        let only_other: Vec<_> =
            only_other.map(|(element, count)| (element.clone(), count)).collect();
        self.counts.retain(|element, count| {
            let theirs = other.counts.get(element).copied().unwrap_or(0);
            *count = match op {
                Op::Meet => theirs.min(*count),
                Op::Diff => count.saturating_sub(theirs),
                _ => count.abs_diff(theirs),
            };
            *count > 0
        });
        self.counts.extend(only_other);
        Ok(())
    }
}
