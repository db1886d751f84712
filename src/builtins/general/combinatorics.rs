//! Listing subsets, words, partitions and Cartesian products.

use itertools::Itertools;

use crate::arith::counting;
use crate::builtins::prelude::*;
use crate::control::poll;
use crate::interp::{Collector, check_size};

/// Tuples with one entry from each factor. They are listed only on demand.
struct CartesianProduct(Vec<Value>);

impl Object for CartesianProduct {
    fn type_name(&self) -> &'static str {
        "SetCart"
    }

    fn show(&self) -> String {
        format!("Cartesian Product<{}>", self.0.iter().map(Value::brief).join(", "))
    }

    fn code(&self) -> Result<Option<String>> {
        let factors = self.0.iter().map(Value::to_code).collect::<Result<Vec<_>>>()?;
        Ok(Some(format!("car<{}>", factors.join(", "))))
    }

    fn equals(&self, other: &Value) -> Result<Option<bool>> {
        if let Some(Parent::Tuples(parents)) = other.downcast() {
            return Ok(Some(self.0 == parents.iter().map(Parent::to_value).collect_vec()));
        }
        Ok(other.downcast::<Self>().map(|other| self.0 == other.0))
    }

    fn as_parent(&self) -> Option<Parent> {
        self.0
            .iter()
            .map(|factor| Parent::of_structure(factor).ok())
            .collect::<Option<_>>()
            .map(Parent::Tuples)
    }

    fn count(&self) -> Result<Option<Integer>> {
        self.0.iter().map(Value::count).product::<Result<_>>().map(Some)
    }

    /// The last entry runs fastest.
    fn iterate(&self, _: &Value) -> Result<Option<Items>> {
        let listed = |factor: &Value| -> Result<_> {
            check_size(factor.count()?.to_usize().unwrap_or(usize::MAX))?;
            Ok(factor.iterate()?.collect_vec())
        };
        let factors = self.0.iter().map(listed).collect::<Result<Vec<_>>>()?;
        Ok(Some(Box::new(factors.into_iter().multi_cartesian_product().map(Value::tuple))))
    }

    fn contains(&self, value: &Value) -> Result<Option<bool>> {
        let Value::Tuple(entries) = value else { return Ok(None) };
        let found = self.0.iter().zip(entries.iter()).map(|(factor, entry)| factor.contains(entry));
        Ok(Some(
            entries.len() == self.0.len()
                && found.collect::<Result<Vec<_>>>()?.iter().all(|&found| found),
        ))
    }

    fn index(&self, index: &Value) -> Result<Option<Value>> {
        Ok(Some(self.0[crate::interp::position(index, self.0.len())?].clone()))
    }
}

fn product(factors: &[Value]) -> Result<CartesianProduct> {
    factors
        .iter()
        .enumerate()
        .try_for_each(|(index, factor)| Parent::of_structure(factor).map(drop).blame(index))?;
    Ok(CartesianProduct(factors.to_vec()))
}

/// The set of the `count` selections from `set`, each made into a collection of the given kind.
fn selections<I: Iterator<Item = Vec<Value>>>(
    set: &Set,
    kind: CollectionKind,
    count: Integer,
    select: impl FnOnce(std::vec::IntoIter<Value>) -> I,
) -> Result<Set> {
    check_size(count.to_usize().unwrap_or(usize::MAX))?;
    let mut all =
        Set::empty(CollectionKind::Set, Parent::Collections(kind, Rc::new(set.universe().clone())));
    for selection in count
        .is_positive()
        .then(|| set.elements())
        .transpose()?
        .map(|all| select(all.into_iter()))
        .into_iter()
        .flatten()
    {
        poll();
        let mut collector = Collector::new(kind, Some(set.universe().clone()));
        selection.into_iter().try_for_each(|element| collector.add(element, 1))?;
        all.include(collector.finish(), 1)?;
    }
    Ok(all)
}

fn permutations(set: &Set, k: usize) -> Result<Set> {
    let n = set.distinct();
    let count = if k > n { Integer::ZERO } else { (n - k + 1..=n).map(Integer::from).product() };
    selections(set, CollectionKind::Sequence, count, |elements| elements.permutations(k))
}

fn partitions(n: usize, slots: Option<usize>) -> Result<Vec<Vec<usize>>> {
    // There are 2.7 * 10^8 partitions of 104, which is past the limit on a collection.
    ensure!(
        slots.map_or(n < 104, |slots| slots <= 10_000),
        "these partitions are too large a collection"
    );
    if let Some(k) = slots.filter(|k| (1..=n).contains(k)) {
        // Each partition stands for at most k! of the C(n - 1, k - 1) compositions.
        let least: f64 = (1..k).map(|i| ((n - i) as f64 / (i * (i + 1)) as f64).ln()).sum();
        check_size(least.exp() as usize)?;
    }
    let mut all = Vec::new();
    counting::visit_partitions(n, slots, &mut |parts| {
        all.push(parts.to_vec());
        check_size(all.len())
    })?;
    Ok(all)
}

fn restricted_partitions(n: usize, slots: Option<usize>, parts: &Set) -> Result<Vec<Vec<usize>>> {
    let mut parts = Value::from(parts.clone()).to::<Vec<usize>>()?;
    parts.dedup();
    ensure!(!parts.contains(&0), "the parts must be positive");
    check_size(n)?;
    let mut all = Vec::new();
    counting::visit_restricted_partitions(n, slots, &parts, &mut |parts| {
        all.push(parts.to_vec());
        check_size(all.len())
    })?;
    Ok(all)
}

builtins! { cx;
    /// The Cartesian product of the factors.
    #[example = "assert #car<{1, 2}, GF(3)> eq 6;"]
    fn "car<>" {
        (factors: Rest) => product(factors.0)?;
    }

    /// The Cartesian product. In a loop over it, the last entry of the tuple runs fastest.
    #[example = "assert [t : t in CartesianProduct([1], [2, 3])] eq [<1, 2>, <1, 3>];"]
    fn CartesianProduct {
        (A: Value, B: Value) => product(&[A, B])?;
        (factors: Vec<Value>) => product(&factors).blame(0)?;
        (factors: &[Value]) => product(factors).blame(0)?;
    }

    /// The Cartesian product of k copies of S.
    #[example = "assert #CartesianPower([0..2], 2) eq 9;"]
    fn CartesianPower {
        (S: Value, k: usize) => { check_size(k).blame(1)?; product(&vec![S; k])? };
    }

    /// The set of all subsets, or of those with k elements.
    #[example = "assert #Subsets({1..4}) eq 16 and #Subsets({1..4}, 2) eq 6;"]
    fn Subsets {
        (S: &Set) => selections(S, CollectionKind::Set, Integer::from(2).pow(S.distinct() as u64), Itertools::powerset)?;
        (S: &Set, k: usize) => selections(S, CollectionKind::Set, Integer::from(S.distinct()).binomial(k as u64), |all| all.combinations(k))?;
    }

    /// The set of the multisets of k elements of S.
    #[example = "assert #Multisets({1..3}, 2) eq 6;"]
    fn Multisets {
        (S: &Set, k: usize) => {
            check_size(k).blame(1)?;
            let count = Integer::from((S.distinct() + k).saturating_sub(1)).binomial(k as u64);
            selections(S, CollectionKind::Multiset, count, |all| all.combinations_with_replacement(k))?
        };
    }

    /// The set of the sequences of k elements of S.
    #[example = "assert #Subsequences({1..3}, 2) eq 9;"]
    fn Subsequences {
        (S: &Set, k: usize) => {
            check_size(k).blame(1)?;
            let count = Integer::from(S.distinct()).pow(k as u64);
            selections(S, CollectionKind::Sequence, count, |all| std::iter::repeat_n(all, k).multi_cartesian_product())?
        };
    }

    /// The set of the sequences of all, or of k, distinct elements of S.
    #[example = "assert #Permutations({1..4}) eq 24 and #Permutations({1..4}, 2) eq 12;"]
    fn Permutations {
        (S: &Set) => permutations(S, S.distinct())?;
        (S: &Set, k: usize) => permutations(S, k)?;
    }

    /// The partitions of n, or those into k parts, each with its parts in decreasing order.
    #[example = "assert Partitions(3) eq [[3], [2, 1], [1, 1, 1]] and #Partitions(7, 3) eq 4;"]
    fn Partitions {
        (n: usize) => partitions(n, None)?;
        (n: usize, k: usize) => partitions(n, Some(k))?;
    }

    /// The partitions of n whose parts lie in the set M; with k, those with k parts.
    #[example = "assert RestrictedPartitions(5, {1, 2}) eq [[2, 2, 1], [2, 1, 1, 1], [1, 1, 1, 1, 1]];"]
    fn RestrictedPartitions {
        (n: usize, M: &Set) => restricted_partitions(n, None, M)?;
        (n: usize, k: usize, M: &Set) => restricted_partitions(n, Some(k), M)?;
    }
}
