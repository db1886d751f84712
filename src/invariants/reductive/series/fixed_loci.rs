//! Bounds on the poles of a Hilbert series, from the weights.
//!
//! Scaling each block by a factor acts on the quotient variety, and the order of a pole is at most
//! the dimension of the fixed locus of the scaling there. A fixed point comes from a vector that an
//! element of the maximal torus scales alike, and whose orbit under the torus is closed. So its
//! weights are *balanced*: a combination with positive coefficients is 0. Each weight is extended
//! by the unit vector of its block; the scaling then kills the lattice that those of the vector
//! span, as far as it lies over the weight 0. A set of extended weights is *closed* if it has all
//! those in its lattice, and the closed sets are listed up to the Weyl group.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Orbits;
use crate::arith::{Rational, primes, sorting};
use crate::control::{Control, Error, Result, abort};
use crate::group::root_datum::Weight;
use crate::group::roots::{pairing, subtract};
use crate::lattice::is_in_cone;
use crate::rep::{Coset, Irreducibles};

/// The search gives up after about so many tests of membership in a lattice, which take a minute.
const MAX_TESTS: f64 = 1.5e9;

/// The order of the pole along each hypersurface on which a primitive monomial is a root of unity.
/// The key has the exponents of the monomial, and the order of the root.
pub type Poles = BTreeMap<(Vec<u64>, u64), usize>;

pub struct FixedLoci {
    pub poles: Poles,
    /// For one block, the closed sets whose affine span misses 0.
    pub flats: Vec<Vec<Weight>>,
}

/// A lattice in echelon form, on words: row i is zero, or leads in column i. The Hermite forms of
/// `linalg` allocate at every step, which would be most of the time here.
#[derive(Clone)]
struct Echelon {
    length: usize,
    rows: Vec<i64>,
}

fn subtract_multiple(v: &mut [i64], factor: i64, row: &[i64]) {
    for (a, b) in v.iter_mut().zip(row) {
        let difference = factor.checked_mul(*b).and_then(|product| a.checked_sub(product));
        *a = difference
            .unwrap_or_else(|| abort(Error::limit("the weights are too large for a closed form")));
    }
}

impl Echelon {
    fn row(&self, i: usize) -> &[i64] {
        &self.rows[i * self.length + i..(i + 1) * self.length]
    }

    fn insert(&mut self, vector: &[i32]) {
        let (n, mut v) = (self.length, vector.iter().map(|&a| i64::from(a)).collect_vec());
        for i in 0..n {
            let row = &mut self.rows[i * n + i..(i + 1) * n];
            while v[i] != 0 {
                if row[0] != 0 {
                    let quotient = v[i] / row[0];
                    subtract_multiple(&mut v[i..], quotient, row);
                }
                if v[i] != 0 {
                    row.swap_with_slice(&mut v[i..]);
                }
            }
        }
    }

    fn contains(&self, vector: &[i32], scratch: &mut Vec<i64>) -> bool {
        scratch.clear();
        scratch.extend(vector.iter().map(|&a| i64::from(a)));
        for i in 0..self.length {
            let (entry, row) = (scratch[i], self.row(i));
            if entry == 0 {
                continue;
            }
            if row[0] == 0 || entry % row[0] != 0 {
                return false;
            }
            subtract_multiple(&mut scratch[i..], entry / row[0], row);
        }
        true
    }

    /// A basis of the vectors that are zero before a column, without those entries.
    fn beyond(&self, column: usize) -> Vec<Vec<u64>> {
        let rows = (column..self.length).filter(|&i| self.row(i)[0] != 0);
        let tail = |i: usize| &self.rows[i * self.length + column..(i + 1) * self.length];
        rows.map(|i| tail(i).iter().map(|a| a.unsigned_abs()).collect()).collect()
    }
}

/// Which of the extended weights are in a set.
type Set = Vec<bool>;

struct Listing {
    rank: usize,
    vectors: IndexSet<Weight, FxBuildHasher>,
    /// The positive roots, extended by zeros, each with the permutation of its reflection.
    roots: Vec<(Weight, Vec<usize>)>,
    orbits: Orbits,
    /// The extended weight of each variable of the orbits.
    places: Vec<usize>,
    poles: Poles,
}

impl Listing {
    fn members<'a>(&'a self, set: &'a Set) -> impl Iterator<Item = &'a Weight> + Clone {
        self.vectors.iter().zip(set).filter(|(_, is)| **is).map(|(vector, _)| vector)
    }

    fn rational_weights(&self, set: &Set) -> Vec<Vec<Rational>> {
        self.members(set).map(|v| v[..self.rank].iter().map(|&a| a.into()).collect()).collect()
    }

    fn lattice(&self, set: &Set, length: usize) -> Echelon {
        let mut lattice = Echelon { length, rows: vec![0; length * length] };
        self.members(set).for_each(|vector| lattice.insert(vector));
        lattice
    }

    /// An image under the Weyl group that no reflection raises. An orbit may have several.
    fn normalize(&self, mut set: Set) -> Set {
        let raises = |set: &Set, images: &[usize]| images.iter().map(|&k| &set[k]).gt(set);
        while let Some((_, images)) = self.roots.iter().find(|(_, images)| raises(&set, images)) {
            set = images.iter().map(|&k| set[k]).collect();
        }
        set
    }

    /// Enters the fixed locus of a set, whose lattice meets the weight 0 in the multiples of `period`.
    fn enter(&mut self, set: &Set, lattice: &Echelon, period: &[u64]) {
        let order = period.iter().fold(0, |gcd, &entry| num_integer::gcd(gcd, entry));
        let monomial = period.iter().map(|entry| entry / order).collect_vec();
        let variables = self.places.iter().positions(|&place| set[place]).collect_vec();
        let known = self.poles.get(&(monomial.clone(), order)).copied().unwrap_or(0);
        let mut scratch = Vec::new();
        let roots = self
            .roots
            .iter()
            .positions(|(root, _)| lattice.contains(root, &mut scratch))
            .collect_vec();
        if variables.len() <= known {
            return;
        }
        let dimension = self.orbits.codimension_in(&variables, &roots);
        if dimension <= known {
            return;
        }
        let weights = self.rational_weights(set);
        let opposite =
            (0..self.rank).map(|i| weights.iter().fold(Rational::ZERO, |sum, w| &sum - &w[i]));
        if is_in_cone(&weights, &opposite.collect_vec()) {
            for divisor in primes::divisors(order) {
                let known = self.poles.entry((monomial.clone(), divisor)).or_default();
                *known = dimension.max(*known);
            }
        }
    }
}

impl FixedLoci {
    /// For the component of the identity. It gives `None` if the closed sets are too many.
    pub fn new(modules: &Irreducibles, coset: &Coset, control: &Control) -> Result<Option<Self>> {
        let (rank, blocks, orbits) =
            (coset.datum.rank, coset.blocks.len(), Orbits::new(modules, coset, control)?);
        let extend = |weight: &Weight, block: usize| -> Weight {
            weight.iter().copied().chain((0..blocks).map(|b| i32::from(b == block))).collect()
        };
        let all =
            orbits.variables.iter().map(|(weight, block)| extend(weight, *block)).collect_vec();
        let positive = coset.datum.roots();
        let height =
            |v: &Weight| -positive.iter().map(|(_, coroot)| pairing(v, coroot)).sum::<i32>();
        let vectors: IndexSet<_, FxBuildHasher> =
            sorting::sorted_by_key(all.clone(), height).into_iter().collect();
        let place = |vector: &Weight| {
            vectors.get_index_of(vector).expect("the Weyl group keeps the weights")
        };
        let reflection = |(root, coroot): &(Weight, Weight)| {
            let root = extend(root, usize::MAX);
            let images =
                vectors.iter().map(|v| place(&subtract(v, pairing(v, coroot), &root))).collect();
            (root, images)
        };
        let (roots, places) =
            (positive.iter().map(reflection).collect(), all.iter().map(place).collect());
        let (count, length) = (vectors.len(), rank + blocks);
        let mut listing = Listing { rank, vectors, roots, orbits, places, poles: Poles::new() };
        let (mut seen, mut open, mut flats) =
            (FxHashSet::default(), vec![vec![false; count]], Vec::new());
        let (mut tests, mut scratch) = (0.0, Vec::new());
        while let Some(set) = open.pop() {
            tests += (count * (count + positive.len())) as f64;
            if tests > MAX_TESTS {
                return Ok(None);
            }
            control.check()?;
            let lattice = listing.lattice(&set, length);
            match &lattice.beyond(rank)[..] {
                [period] => listing.enter(&set, &lattice, period),
                _ if blocks == 1 => {
                    flats.push(listing.members(&set).map(|v| v[..rank].into()).collect())
                }
                _ => {}
            }
            for new in set.iter().positions(|is| !is) {
                let mut larger = lattice.clone();
                larger.insert(&listing.vectors[new]);
                // The whole module, below, covers the scaling by 1.
                let periods = larger.beyond(rank);
                if periods.len() > 1 || periods == [[1]] {
                    continue;
                }
                let members = listing.vectors.iter().zip(&set);
                let closed = listing.normalize(
                    members.map(|(v, &is)| is || larger.contains(v, &mut scratch)).collect(),
                );
                if !seen.contains(&closed) {
                    control
                        .reserve(seen.len() as f64 * (count + 48) as f64, "the sets of weights")?;
                    seen.insert(closed.clone());
                    open.push(closed);
                }
            }
        }
        if blocks == 1 {
            let weights = listing.rational_weights(&vec![true; count]);
            let is_balanced =
                |w: &Vec<Rational>| is_in_cone(&weights, &w.iter().map(|a| -a).collect_vec());
            let balanced = weights.iter().map(is_balanced).collect_vec();
            let lattice = listing.lattice(&balanced, length);
            if let [period] = &lattice.beyond(rank)[..] {
                listing.enter(&balanced, &lattice, period);
            }
        }
        Ok(Some(FixedLoci { poles: listing.poles, flats }))
    }
}
