//! Stable sorting that is compiled once.
//!
//! The standard sorts are compiled anew for each closure, at some 2,000 lines of LLVM each. These
//! share one sort of indices, and so suit every place but the inner loops.

use std::cmp::Ordering;
use std::vec::IntoIter;

/// The indices below `len` in increasing order. Those that compare equal keep their order.
#[inline(never)]
pub fn sorted_indices(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut indices: Vec<usize> = (0..len).collect();
    indices.sort_by(|&i, &j| compare(i, j));
    indices
}

/// Brings the entry at `sources[i]` to each place `i`, one cycle after another.
#[inline(never)]
fn permute(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..sources.len() {
        let mut place = start;
        while sources[place] != start {
            let source = std::mem::replace(&mut sources[place], place);
            swap(place, source);
            place = source;
        }
        sources[place] = place;
    }
}

pub fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let sources = sorted_indices(items.len(), &|i, j| compare(&items[i], &items[j]));
    permute(sources, &mut |i, j| items.swap(i, j));
}

/// Each key is computed once.
pub fn sort_by_key<T, K: Ord>(items: &mut [T], mut key: impl FnMut(&T) -> K) {
    let mut keys = Vec::with_capacity(items.len());
    for item in items.iter() {
        keys.push(key(item));
    }
    permute(sorted_indices(keys.len(), &|i, j| keys[i].cmp(&keys[j])), &mut |i, j| {
        items.swap(i, j)
    });
}

pub fn sort<T: Ord>(items: &mut [T]) {
    sort_by(items, T::cmp);
}

pub fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    sorted_by(items, T::cmp)
}

pub fn sorted_by<T>(
    items: impl IntoIterator<Item = T>,
    compare: impl Fn(&T, &T) -> Ordering,
) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    sort_by(&mut items, compare);
    items
}

pub fn sorted_by_key<T, K: Ord>(
    items: impl IntoIterator<Item = T>,
    key: impl FnMut(&T) -> K,
) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    sort_by_key(&mut items, key);
    items
}

/// The same sorts, inside a chain of iterators.
pub trait Ordered: Iterator + Sized {
    fn ordered(self) -> IntoIter<Self::Item>
    where
        Self::Item: Ord,
    {
        sorted(self).into_iter()
    }

    fn ordered_by(
        self,
        compare: impl Fn(&Self::Item, &Self::Item) -> Ordering,
    ) -> IntoIter<Self::Item> {
        sorted_by(self, compare).into_iter()
    }

    fn ordered_by_key<K: Ord>(self, key: impl FnMut(&Self::Item) -> K) -> IntoIter<Self::Item> {
        sorted_by_key(self, key).into_iter()
    }
}

impl<I: Iterator> Ordered for I {}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn agrees_with_the_standard_stable_sort(items: Vec<(u8, u32)>) {
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0 % 8);
            prop_assert_eq!(&super::sorted_by_key(items.clone(), |item| item.0 % 8), &expected);
            prop_assert_eq!(super::sorted_by(items, |a, b| (a.0 % 8).cmp(&(b.0 % 8))), expected);
        }
    }
}
