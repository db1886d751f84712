//! The roots and weights of a connected reductive group, after [Hum72].
//!
//! The group is taken as a product of simply connected simple groups and of circles, of which any
//! other is a quotient. So a weight is a list of Dynkin labels and of charges.

use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::roots::{Point, pairing, stacked, subtract};
use crate::arith::{Integer, Rational, Rationals, sorting};
use crate::control::poll;
use crate::linalg::Matrix;

pub type Weight = Point;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Root {
    pub labels: Weight,
    /// In the basis of simple roots.
    pub coordinates: Point,
    /// In the basis of simple coroots.
    pub coroot: Point,
}

/// An irreducible root system.
#[derive(Debug, PartialEq, Eq)]
pub struct SimpleSystem {
    /// The positive roots by increasing height, so the simple ones come first, in their order.
    pub roots: Vec<Root>,
    /// The squared length of each simple root, over that of a short one.
    pub lengths: Vec<i32>,
}

fn unit(rank: usize, place: usize) -> Point {
    (0..rank).map(|j| i32::from(j == place)).collect()
}

impl SimpleSystem {
    /// Row i holds the labels of simple root i. The diagram is connected and of finite type.
    pub fn new(cartan: Vec<Weight>) -> Self {
        let rank = cartan.len();
        let mut lengths = vec![0i32; rank];
        lengths[0] = 6;
        while lengths.contains(&0) {
            for (i, j) in (0..rank).cartesian_product(0..rank) {
                if lengths[i] != 0 && lengths[j] == 0 && cartan[i][j] != 0 {
                    lengths[j] = lengths[i] * cartan[j][i] / cartan[i][j];
                }
            }
        }
        let short = *lengths.iter().min().expect("the rank is positive");
        lengths.iter_mut().for_each(|length| *length /= short);
        let simple = |i: usize| Root {
            labels: cartan[i].clone(),
            coordinates: unit(rank, i),
            coroot: unit(rank, i),
        };
        let mut roots: Vec<Root> = (0..rank).map(simple).collect();
        let mut seen: FxHashSet<Weight> = cartan.iter().cloned().collect();
        let mut done = 0;
        while let Some(root) = roots.get(done).cloned() {
            poll();
            done += 1;
            for i in (0..rank).filter(|&i| root.labels[i] < 0) {
                let mut higher = root.clone();
                higher.labels = subtract(&root.labels, root.labels[i], &cartan[i]);
                higher.coordinates[i] -= root.labels[i];
                higher.coroot[i] -= pairing(&cartan[i], &root.coroot);
                if seen.insert(higher.labels.clone()) {
                    roots.push(higher);
                }
            }
        }
        sorting::sort_by_key(&mut roots, |root| root.coordinates.iter().sum::<i32>());
        SimpleSystem { roots, lengths }
    }

    /// In Bourbaki's numbering. The type exists, and is not D1 or D2.
    pub fn of_type(letter: char, rank: usize) -> Self {
        let mut cartan: Vec<Weight> =
            (0..rank).map(|i| unit(rank, i).iter().map(|a| 2 * a).collect()).collect();
        let mut edges = (1..rank).map(|i| (i - 1, i)).collect_vec();
        match letter {
            'D' => edges[rank - 2] = (rank - 3, rank - 1),
            'E' => (edges[0], edges[1]) = ((0, 2), (1, 3)),
            _ => {}
        }
        for (i, j) in edges {
            (cartan[i][j], cartan[j][i]) = (-1, -1);
        }
        match letter {
            'B' if rank > 1 => cartan[rank - 2][rank - 1] = -2,
            'C' if rank > 1 => cartan[rank - 1][rank - 2] = -2,
            'F' => cartan[1][2] = -2,
            'G' => cartan[1][0] = -3,
            _ => {}
        }
        SimpleSystem::new(cartan)
    }

    pub fn rank(&self) -> usize {
        self.lengths.len()
    }

    pub fn highest_root(&self) -> &Root {
        self.roots.last().expect("there is a root")
    }

    /// Whether it has type A, with the nodes numbered along the diagram.
    pub fn is_type_a(&self) -> bool {
        let rank = self.rank();
        2 * self.roots.len() == rank * (rank + 1)
            && (1..rank).all(|i| self.roots[i].labels[i - 1] < 0)
    }

    /// The inner products of the fundamental weights, where a long root has squared length 2.
    pub fn form(&self) -> Matrix<Rational> {
        let rank = self.rank();
        let cartan = stacked(rank, self.roots[..rank].iter().map(|root| &root.labels));
        let inverse = cartan.to_rationals().inverse(&Rationals).expect("it is regular");
        let long = self.lengths.iter().copied().max().unwrap_or(1);
        Matrix::from_fn(rank, rank, |i, j| {
            &inverse[(i, j)] * &Rational::new(self.lengths[j].into(), long.into())
        })
    }

    /// The degrees of the basic invariants of the Weyl group. Their exponents are the partition
    /// that is dual to the numbers of roots of each height (Kostant).
    pub fn degrees(&self) -> Vec<u64> {
        let counts = self.roots.iter().counts_by(|root| root.coordinates.iter().sum::<i32>());
        let exponent = |k: usize| counts.values().filter(|&&count| count > k).count() as u64;
        (0..self.rank()).rev().map(|k| exponent(k) + 1).collect()
    }

    /// By Weyl's formula.
    pub fn dimension(&self, highest: &[i32]) -> Integer {
        let (mut top, mut bottom) = (Integer::ONE, Integer::ONE);
        for root in &self.roots {
            let height: i64 = root.coroot.iter().map(|&c| i64::from(c)).sum();
            let level: i64 = (highest.iter().zip(&root.coroot))
                .map(|(&a, &c)| i64::from(a) * i64::from(c))
                .sum();
            if level != 0 {
                top *= &Integer::from(level + height);
                bottom *= &Integer::from(height);
            }
        }
        &top / &bottom
    }

    /// Takes a weight to the dominant one of its orbit, and gives the number of reflections.
    pub fn make_dominant(&self, weight: &mut [i32]) -> usize {
        let mut count = 0;
        while let Some(i) = weight.iter().position(|&label| label < 0) {
            let label = weight[i];
            weight.iter_mut().zip(&self.roots[i].labels).for_each(|(a, b)| *a -= label * b);
            count += 1;
        }
        count
    }

    /// The weights of an irreducible module, with multiplicities, by Freudenthal's formula.
    pub fn weights(&self, highest: &[i32]) -> Vec<Weight> {
        let product = |weight: &[i32], coordinates: &[i32]| -> i64 {
            let terms = weight.iter().zip(coordinates).zip(&self.lengths);
            terms.map(|((&a, &b), &length)| i64::from(a) * i64::from(b * length)).sum()
        };
        // Each dominant weight comes with its distance from the highest, in simple roots.
        let mut dominant = vec![(Weight::from(highest), smallvec::from_elem(0, self.rank()))];
        let mut multiplicities = FxHashMap::from_iter([(Weight::from(highest), 1i64)]);
        let mut done = 0;
        while let Some((weight, depth)) = dominant.get(done).cloned() {
            done += 1;
            for root in &self.roots {
                let lower = subtract(&weight, 1, &root.labels);
                if lower.iter().all(|&label| label >= 0) && !multiplicities.contains_key(&lower) {
                    multiplicities.insert(lower.clone(), 0);
                    dominant.push((lower, subtract(&depth, -1, &root.coordinates)));
                }
            }
        }
        sorting::sort_by_key(&mut dominant, |(_, depth)| depth.iter().sum::<i32>());
        for (weight, depth) in &dominant[1..] {
            poll();
            let mut sum = 0;
            for root in &self.roots {
                for k in 1.. {
                    let above = subtract(weight, -k, &root.labels);
                    let mut image = above.clone();
                    self.make_dominant(&mut image);
                    let Some(count) = multiplicities.get(&image) else { break };
                    sum += count * product(&above, &root.coordinates);
                }
            }
            let middle: Weight = weight.iter().zip(highest).map(|(a, b)| a + b + 2).collect();
            multiplicities.insert(weight.clone(), 2 * sum / product(&middle, depth));
        }
        let mut weights = Vec::new();
        for (weight, _) in dominant {
            let count = multiplicities[&weight] as usize;
            for member in self.orbit(weight) {
                weights.extend(std::iter::repeat_n(member, count));
            }
        }
        weights
    }

    fn orbit(&self, dominant: Weight) -> Vec<Weight> {
        let (mut seen, mut orbit, mut done) = (FxHashSet::default(), vec![dominant], 0);
        while let Some(weight) = orbit.get(done).cloned() {
            done += 1;
            for i in (0..self.rank()).filter(|&i| weight[i] > 0) {
                let lower = subtract(&weight, weight[i], &self.roots[i].labels);
                if seen.insert(lower.clone()) {
                    orbit.push(lower);
                }
            }
        }
        orbit
    }
}

/// A simple factor, and the places of its labels in a weight.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Component {
    pub system: Arc<SimpleSystem>,
    pub places: Range<usize>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct RootDatum {
    pub rank: usize,
    pub components: Vec<Component>,
}

impl RootDatum {
    /// The charges follow the labels.
    pub fn new(systems: Vec<SimpleSystem>, circles: usize) -> Self {
        let mut datum = RootDatum::default();
        for system in systems {
            let places = datum.rank..datum.rank + system.rank();
            datum.rank = places.end;
            datum.components.push(Component { system: Arc::new(system), places });
        }
        datum.rank += circles;
        datum
    }

    /// Goes over to the product with another group.
    pub fn append(&mut self, other: &RootDatum) {
        for Component { system, places } in &other.components {
            let places = self.rank + places.start..self.rank + places.end;
            self.components.push(Component { system: system.clone(), places });
        }
        self.rank += other.rank;
    }

    pub fn zero(&self) -> Weight {
        smallvec::from_elem(0, self.rank)
    }

    /// The places of the labels. A simple root is known by its number in this list.
    pub fn labels(&self) -> Vec<usize> {
        self.components.iter().flat_map(|component| component.places.clone()).collect()
    }

    /// The places of the charges.
    pub fn circles(&self) -> Vec<usize> {
        let is_label = |place: &usize| self.components.iter().any(|c| c.places.contains(place));
        (0..self.rank).filter(|place| !is_label(place)).collect()
    }

    /// The positive roots, one component after another, each with its coroot.
    pub fn roots(&self) -> Vec<(Weight, Point)> {
        let mut roots = Vec::new();
        for Component { system, places } in &self.components {
            for root in &system.roots {
                let (mut weight, mut coroot) = (self.zero(), self.zero());
                weight[places.clone()].copy_from_slice(&root.labels);
                coroot[places.clone()].copy_from_slice(&root.coroot);
                roots.push((weight, coroot));
            }
        }
        roots
    }

    pub fn is_dominant(&self, weight: &[i32]) -> bool {
        self.components.iter().all(|c| weight[c.places.clone()].iter().all(|&label| label >= 0))
    }

    pub fn dimension(&self, highest: &[i32]) -> Integer {
        self.components.iter().map(|c| c.system.dimension(&highest[c.places.clone()])).product()
    }

    /// The weights of an irreducible module, with multiplicities.
    pub fn weights(&self, highest: &[i32]) -> Vec<Weight> {
        let mut weights = vec![Weight::from(highest)];
        for Component { system, places } in &self.components {
            let own = system.weights(&highest[places.clone()]);
            weights = with_each_part(&weights, places, &own);
        }
        weights
    }

    /// The highest weight, and the sign, with which a weight counts in Weyl's character formula.
    /// On a wall it does not count.
    pub fn straighten(&self, weight: &[i32]) -> Option<(Weight, i32)> {
        let (mut weight, mut sign) = (Weight::from(weight), 1);
        for Component { system, places } in &self.components {
            let labels = &mut weight[places.clone()];
            labels.iter_mut().for_each(|label| *label += 1);
            if system.make_dominant(labels) % 2 == 1 {
                sign = -sign;
            }
            if labels.contains(&0) {
                return None;
            }
            labels.iter_mut().for_each(|label| *label -= 1);
        }
        Some((weight, sign))
    }
}

/// Each of the weights with each of the parts at some places, in lex order.
pub fn with_each_part(weights: &[Weight], places: &Range<usize>, parts: &[Weight]) -> Vec<Weight> {
    let mut all = Vec::with_capacity(weights.len() * parts.len());
    for weight in weights {
        for part in parts {
            let mut weight = weight.clone();
            weight[places.clone()].copy_from_slice(part);
            all.push(weight);
        }
    }
    all
}
