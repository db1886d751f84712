//! Conjugacy classes.

use itertools::Itertools;
use rand::SeedableRng;
use rustc_hash::FxHashMap;

use super::backtrack::Conjugator;
use super::{Perm, PermGroup};
use crate::arith::{Integer, primes, sorting};
use crate::control::{Error, Result, Rng, poll};

#[derive(Clone, Debug)]
pub struct Class {
    /// The order of the elements.
    pub order: Integer,
    pub size: Integer,
    pub representative: Perm,
}

/// The largest symmetric group whose classes are listed: it has about a million.
const MAX_SYMMETRIC_DEGREE: usize = 60;

/// Finding one class by search costs about as much as listing this many elements.
const ELEMENTS_PER_SEARCH: usize = 600;

pub(super) fn conjugacy_classes(group: &PermGroup) -> Result<Vec<Class>> {
    let found = match group.index_in_symmetric() {
        Some(index) if group.degree() > 1 => by_cycle_type(group.degree(), index == 2)?,
        _ => {
            let order = group.listable_order().ok();
            let patience = order.map_or(usize::MAX, |order| order / ELEMENTS_PER_SEARCH);
            by_search(group, patience).unwrap_or_else(|| by_listing(group, order.unwrap_or(0)))
        }
    };
    let class = |(representative, size): (Perm, Integer)| Class {
        order: representative.order(),
        size,
        representative,
    };
    Ok(sorting::sorted_by_key(found.into_iter().map(class), |c| (c.order.clone(), c.size.clone())))
}

/// The partitions of `n` into parts of at most `largest`, each in decreasing order, from the
/// coarsest to the finest.
pub fn partitions(n: usize, largest: usize) -> impl Iterator<Item = Vec<usize>> {
    let fill = |mut parts: Vec<usize>, mut rest: usize, largest: usize| {
        while rest > 0 {
            parts.push(rest.min(largest));
            rest -= rest.min(largest);
        }
        parts
    };
    let first = (largest > 0 || n == 0).then(|| fill(vec![], n, largest));
    std::iter::successors(first, move |parts| {
        let i = parts.iter().rposition(|&part| part > 1)?;
        Some(fill(parts[..i].to_vec(), parts[i..].iter().sum(), parts[i] - 1))
    })
}

fn by_cycle_type(n: usize, is_alternating: bool) -> Result<Vec<(Perm, Integer)>> {
    if n > MAX_SYMMETRIC_DEGREE {
        let message = format!("degree {n} is too large for a list of the classes of this group");
        return Err(Error::limit(format!("{message}: the limit is {MAX_SYMMETRIC_DEGREE}")));
    }
    let (mut classes, factorial) = (Vec::new(), Integer::factorial(n as u64));
    for parts in
        partitions(n, n).filter(|parts| !is_alternating || (n - parts.len()).is_multiple_of(2))
    {
        poll();
        let wreath = |(k, &part): (usize, &usize)| {
            Integer::from(part).pow(k as u64) * Integer::factorial(k as u64)
        };
        let size = &factorial / parts.iter().dedup_with_count().map(wreath).product::<Integer>();
        let mut images = Vec::new();
        for &part in &parts {
            let start = images.len();
            images.extend((1..=part).map(|i| (start + i % part) as u32));
        }
        let g = Perm::new(images);
        if is_alternating && parts.iter().all(|part| part % 2 == 1) && parts.iter().all_unique() {
            let swap = Perm::from_fn(n, |i| if i < 2 { 1 - i } else { i });
            classes.extend([g.conjugate(&swap), g].map(|g| (g, &size / Integer::from(2))));
        } else {
            classes.push((g, size));
        }
    }
    Ok(classes)
}

/// Orbits of conjugation on the numbers of the elements. Only base images are ever computed. It gives
/// the orbit of each element, and the first number and the size of each orbit.
pub(super) fn conjugation_orbits(
    group: &PermGroup,
    order: usize,
) -> (Vec<u32>, Vec<(usize, usize)>) {
    let chain = group.chain();
    let pulled_back = |s: &Perm| chain.base().iter().map(|&b| s.inverse().image(b)).collect_vec();
    let conjugators = chain.generators(0).into_iter().map(|s| (pulled_back(&s), s)).collect_vec();
    let (mut labels, mut orbits) = (vec![u32::MAX; order], Vec::new());
    for start in 0..order {
        let (mut pending, mut size) = (vec![start], 0usize);
        while let Some(number) = pending.pop() {
            if labels[number] != u32::MAX {
                continue;
            }
            poll();
            (labels[number], size) = (orbits.len() as u32, size + 1);
            let places = chain.places_of_number(number);
            for (base, s) in &conjugators {
                let mut images = base.clone();
                chain.apply(&places, &mut images);
                s.apply(&mut images);
                pending.extend(chain.places(&mut images).map(|p| chain.number_of_places(&p)));
            }
        }
        if size > 0 {
            orbits.push((start, size));
        }
    }
    (labels, orbits)
}

fn by_listing(group: &PermGroup, order: usize) -> Vec<(Perm, Integer)> {
    let chain = group.chain();
    let class = |(start, size): (usize, usize)| {
        (chain.element(&chain.places_of_number(start)), size.into())
    };
    conjugation_orbits(group, order).1.into_iter().map(class).collect()
}

/// Walks from an element to a random one that commutes with it, which visits all classes equally
/// often (Jerrum's Burnside process), until the sizes add up to the order. Gives up once more than
/// `patience` classes are found.
fn by_search(group: &PermGroup, patience: usize) -> Option<Vec<(Perm, Integer)>> {
    if patience < 8 {
        return None;
    }
    let mut rng = Rng::seed_from_u64(1);
    let orbits = group.orbits();
    let mut orbit_of = vec![0; group.degree()];
    orbits.iter().enumerate().for_each(|(k, o)| o.iter().for_each(|&p| orbit_of[p as usize] = k));
    let signature = |g: &Perm| {
        let cycles = g.cycles().into_iter().map(|c| (orbit_of[c[0] as usize], c.len()));
        cycles.sorted_unstable().dedup_with_count().collect_vec()
    };
    let mut known: FxHashMap<_, Vec<Conjugator>> = FxHashMap::default();
    let (mut classes, mut missing) = (Vec::new(), group.order().clone());
    let mut pending = vec![group.identity()];
    while !missing.is_zero() {
        let g = pending.pop()?;
        let alike = known.entry(signature(&g)).or_default();
        let place = alike.iter().position(|class| class.conjugate_to(&g).is_some());
        if place.is_none() {
            let class = Conjugator::new(group, &g);
            let size = group.order() / class.centralizer().order();
            missing -= &size;
            pending.extend(primes::factor(&g.order()).iter().map(|(p, _)| g.pow(p)));
            classes.push((g, size));
            alike.push(class);
            (classes.len() <= patience).then_some(())?;
        }
        if pending.is_empty() {
            pending.push(alike[place.unwrap_or(alike.len() - 1)].centralizer().random(&mut rng));
        }
    }
    Some(classes)
}
