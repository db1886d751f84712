//! Sequences: entries with a common parent, or a range that is listed only on demand.

use std::cell::OnceCell;

use super::Value;
use crate::arith::Integer;
use crate::control::ambient;
use crate::control::limits::MAX_COLLECTION;
use crate::interp::parent::Lookup;
use crate::interp::{Parent, Result, bail, ensure};

#[derive(Clone)]
pub struct Sequence {
    universe: Parent,
    range: Option<Progression>,
    /// Always filled if there is no range.
    items: OnceCell<Vec<Value>>,
}

#[derive(Clone, Copy)]
struct Progression {
    first: i64,
    step: i64,
    len: usize,
}

/// Refuses a collection of `len` entries if it would pass the limit on size or on memory.
pub fn check_size(len: usize) -> Result<()> {
    if len >= 1 << 20 {
        ensure!(
            len <= MAX_COLLECTION,
            "a collection of {len} entries is too large: the limit is {MAX_COLLECTION}"
        );
        ambient().reserve(len as f64 * size_of::<Value>() as f64, "this collection")?;
    }
    Ok(())
}

impl Sequence {
    /// Coerces the entries to their common parent.
    pub fn new(entries: impl IntoIterator<Item = Value>) -> Result<Sequence> {
        let mut sequence = Sequence::empty(Parent::Unknown);
        entries.into_iter().try_for_each(|entry| sequence.push(entry))?;
        Ok(sequence)
    }

    pub fn empty(universe: Parent) -> Sequence {
        Sequence::within(universe, Vec::new())
    }

    /// The entries must lie in `universe` already.
    pub fn within(universe: Parent, items: Vec<Value>) -> Sequence {
        Sequence { universe, range: None, items: items.into() }
    }

    pub fn range(first: &Integer, last: &Integer, step: &Integer) -> Result<Sequence> {
        ensure!(!step.is_zero(), "the step of a range cannot be 0");
        let len = ((last - first).div_floor(step) + Integer::ONE).max(Integer::ZERO);
        let Some(len) = len.to_i64() else {
            bail!("this range is too large: the limit is 2^63 - 1 entries")
        };
        let len = len as usize;
        if let (Some(first), Some(_), Some(step)) = (first.to_i64(), last.to_i64(), step.to_i64()) {
            return Ok(Sequence {
                universe: Parent::Integers,
                range: Some(Progression { first, step, len }),
                items: OnceCell::new(),
            });
        }
        check_size(len)?;
        Ok(Sequence::within(
            Parent::Integers,
            (0..len).map(|i| Value::Int(first + step * Integer::from(i))).collect(),
        ))
    }

    pub fn universe(&self) -> &Parent {
        &self.universe
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.range.map_or_else(|| self.items.get().map_or(0, Vec::len), |range| range.len)
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The first entry, the last and the step, if this is a range that is not empty.
    pub fn as_range(&self) -> Option<(i64, i64, i64)> {
        self.range
            .filter(|range| range.len > 0)
            .map(|range| (range.first, range.at(range.len - 1), range.step))
    }

    /// The entry at `index`, counted from 0, if there is one.
    #[inline]
    pub fn get(&self, index: usize) -> Option<Value> {
        match self.range {
            Some(range) => (index < range.len).then(|| Value::Int(Integer::Small(range.at(index)))),
            None => self
                .items
                .get()?
                .get(index)
                .filter(|entry| entry.is_defined())
                .map(Value::quick_clone),
        }
    }

    /// The entry at `index`, if it is a small integer.
    #[inline]
    pub fn small_at(&self, index: usize) -> Option<i64> {
        match self.range {
            Some(range) => (index < range.len).then(|| range.at(index)),
            None => self.items.get()?.get(index)?.as_small(),
        }
    }

    /// The entries, if they are listed integers.
    #[inline]
    pub fn listed_integers(&mut self) -> Option<&mut Vec<Value>> {
        (self.range.is_none() && matches!(self.universe, Parent::Integers))
            .then(|| self.items.get_mut())?
    }

    /// Lists a range, and aborts if it is too large.
    pub fn items(&self) -> &[Value] {
        self.items.get_or_init(|| {
            check_size(self.len()).unwrap_or_else(|error| error.abort());
            (0..self.len()).filter_map(|index| self.get(index)).collect()
        })
    }

    /// For reordering and removing: whatever is put in must lie in the universe.
    #[inline]
    pub fn items_mut(&mut self) -> &mut Vec<Value> {
        if self.range.is_some() {
            self.items();
            self.range = None;
        }
        self.items.get_mut().expect("the entries are listed")
    }

    /// A sequence with the same universe, of entries that lie in it.
    pub fn with_items(&self, items: Vec<Value>) -> Sequence {
        Sequence::within(self.universe.clone(), items)
    }

    /// Coerces the entries into `universe`. After an error nothing has changed.
    pub fn change_universe(&mut self, universe: Parent) -> Result<()> {
        let coerce = |entry: &Value| {
            if entry.is_defined() { universe.coerce(entry) } else { Ok(Value::Undefined) }
        };
        let items = self.items().iter().map(coerce).collect::<Result<_>>()?;
        *self = Sequence::within(universe, items);
        Ok(())
    }

    /// Gives up on a common parent, for entries that were changed in place and no longer have one.
    pub(in crate::interp) fn loosen(&mut self, type_name: &'static str) {
        self.universe = Parent::Any(type_name);
    }

    /// `value` in the universe, which grows if it must.
    #[inline]
    pub fn admit(&mut self, value: Value) -> Result<Value> {
        if self.universe.holds(&value) {
            return Ok(value);
        }
        let (wider, value) = self.universe.widened_for(&value)?;
        if let Some(wider) = wider {
            self.change_universe(wider)?;
        }
        Ok(value)
    }

    /// As [`Self::admit`], but a whole rational joins a sequence of integers as an integer.
    #[inline]
    pub fn admit_later(&mut self, value: Value) -> Result<Value> {
        match (&self.universe, &value) {
            (Parent::Integers, Value::Rational(q)) if q.is_integer() => {
                Ok(Value::Int(q.numerator().clone()))
            }
            _ => self.admit(value),
        }
    }

    #[inline]
    pub fn push(&mut self, value: Value) -> Result<()> {
        let value = self.admit(value)?;
        let items = self.items_mut();
        if items.len() == items.capacity() {
            check_size(2 * items.len())?;
        }
        items.push(value);
        Ok(())
    }

    /// Sets the entry at `index`, counted from 0. A gap before it stays undefined.
    #[inline]
    pub fn set(&mut self, index: usize, value: Value) -> Result<()> {
        let value = if value.is_defined() { self.admit_later(value)? } else { value };
        let items = self.items_mut();
        if index >= items.len() {
            check_size(index + 1)?;
            items.resize(index + 1, Value::Undefined);
        }
        items[index].overwrite(value);
        while items.pop_if(|last| !last.is_defined()).is_some() {}
        Ok(())
    }

    /// After an error nothing has changed.
    pub fn append(&mut self, other: &Sequence) -> Result<()> {
        check_size(self.len() + other.len())?;
        let universe = self.universe.common_or_error(&other.universe)?;
        let mut tail = other.clone();
        if !universe.is(&tail.universe) {
            tail.change_universe(universe.clone())?;
        }
        if !universe.is(&self.universe) {
            self.change_universe(universe)?;
        }
        self.items_mut().append(tail.items_mut());
        Ok(())
    }

    /// The first index from `start` on, counted from 0, at which `value` stands.
    pub fn position(&self, value: &Value, start: usize) -> Result<Option<usize>> {
        let value = match self.universe.find(value)? {
            Lookup::Absent => return Ok(None),
            Lookup::Key(key) => key,
            Lookup::Scan => value.clone(),
        };
        if let (Some(range), Value::Int(_)) = (self.range, &value) {
            let offset = value.as_small().map(|n| i128::from(n) - i128::from(range.first));
            let steps = offset
                .filter(|offset| offset % i128::from(range.step) == 0)
                .map(|offset| offset / i128::from(range.step));
            return Ok(steps
                .and_then(|steps| usize::try_from(steps).ok())
                .filter(|index| (start..range.len).contains(index)));
        }
        Ok(self
            .items()
            .iter()
            .skip(start)
            .position(|entry| *entry == value)
            .map(|offset| start + offset))
    }
}

impl Progression {
    /// The result lies between two values that fit, so wrapping on the way does no harm.
    #[inline]
    fn at(self, index: usize) -> i64 {
        self.first.wrapping_add(self.step.wrapping_mul(index as i64))
    }
}
