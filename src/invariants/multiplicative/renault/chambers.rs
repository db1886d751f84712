//! The Weyl chambers of a reflection group H modulo a subgroup G (Renault's section 4.2).
//!
//! Chamber i is the image of the dominant one under the i-th left coset hG. A face that several
//! chambers share, up to G, belongs to the first of them. All that is needed of G is how the
//! simple reflections permute the cosets.

use itertools::Itertools;

use super::monoid::{DominantMonoid, Labels};
use crate::arith::{Integer, Rational};
use crate::control::{Control, Error, Result};
use crate::group::roots::{LatticeMap, Point, RootSystem};
use crate::group::{Cosets, MatrixGroup, orbit};
use crate::poly::monomial::{self, checked, divides};

pub struct Chambers {
    cartan: Vec<Point>,
    /// The positive roots in the basis of simple roots.
    roots: Vec<Point>,
    /// Entry `[i][s]` is the coset s*h*G, where h*G is coset i and s is a simple reflection.
    neighbours: Vec<Vec<usize>>,
    /// For each coset, simple reflections whose product is its chosen representative.
    words: Vec<Vec<usize>>,
    /// The coset that G itself is.
    pub home: usize,
    subgroup_order: Integer,
}

/// One type of face, in each chamber.
pub struct Faces {
    /// The chamber that it belongs to.
    pub owners: Vec<usize>,
    /// The length of the orbit under G of a point inside it.
    pub orbit_lengths: Vec<Integer>,
}

impl Chambers {
    /// The cosets come by their distance from G, which must lie in the Weyl group.
    pub fn new(system: &RootSystem, group: &MatrixGroup) -> Result<Self> {
        let (cartan, roots) = (system.cartan_rows(), system.root_coordinates());
        let (neighbours, words) = (vec![vec![0; cartan.len()]], vec![Vec::new()]);
        let subgroup_order = group.order()?;
        let mut chambers = Chambers { cartan, roots, neighbours, words, home: 0, subgroup_order };
        if chambers.stabilizer_order(&monomial::one(system.simple().len()))
            == chambers.subgroup_order
        {
            return Ok(chambers);
        }
        let weyl = system.weyl_group()?;
        let (perms, mut inside) = (weyl.action()?.perms(), Vec::new());
        for g in group.generators() {
            inside.extend(weyl.perm(g)?);
        }
        // Inversion turns the right cosets into left ones, and fixes the simple reflections.
        let action = Cosets::new(perms, &perms.subgroup(inside))?.action(perms);
        let moves = action.generators();
        let cosets = orbit(0, moves, |&i, s| s.image(i), usize::MAX).expect("there is no limit");
        let place = |i| cosets.get_index_of(&i).expect("an orbit is closed");
        chambers.neighbours =
            cosets.iter().map(|&i| moves.iter().map(|s| place(s.image(i))).collect()).collect();
        for row in &chambers.neighbours[1..] {
            let s = row.iter().position_min().expect("there are reflections");
            chambers.words.push([&[s], &chambers.words[row[s]][..]].concat());
        }
        Ok(chambers)
    }

    /// Takes the representatives, and their order, from a left transversal.
    pub fn choose(&mut self, system: &RootSystem, transversal: &[LatticeMap]) -> Result<()> {
        let count = self.neighbours.len();
        if transversal.len() != count {
            let given = transversal.len();
            return Err(Error::invalid(format!(
                "the transversal has {given} elements, but the index is {count}"
            )));
        }
        let (mut places, mut cosets, mut words) = (vec![None; count], Vec::new(), Vec::new());
        for (k, h) in transversal.iter().enumerate() {
            let fault =
                |what| Error::invalid(format!("element {} of the transversal {what}", k + 1));
            let word = system
                .inverse_word(h)
                .ok_or_else(|| fault("does not lie in the reflection group".to_string()))?;
            let coset = word.iter().fold(self.home, |i, &s| self.neighbours[i][s]);
            if let Some(other) = places[coset].replace(k) {
                return Err(fault(format!("lies in the left coset h*G of element {}", other + 1)));
            }
            cosets.push(coset);
            words.push(word.into_iter().rev().collect());
        }
        let places = places.into_iter().flatten().collect_vec();
        let row = |&i: &usize| self.neighbours[i].iter().map(|&j| places[j]).collect();
        self.neighbours = cosets.iter().map(row).collect();
        (self.home, self.words) = (places[self.home], words);
        Ok(())
    }

    pub fn count(&self) -> usize {
        self.neighbours.len()
    }

    /// The image of a point under the representative of a coset.
    pub fn carry(&self, system: &RootSystem, v: Point, chamber: usize) -> Point {
        self.words[chamber].iter().fold(v, |v, &s| system.simple()[s].apply(&v))
    }

    fn reflect(&self, labels: &mut Labels, s: usize) {
        let multiple = i64::from(labels[s]);
        for (a, &c) in labels.iter_mut().zip(&self.cartan[s]) {
            *a = checked((i64::from(*a) - multiple * i64::from(c)).into());
        }
    }

    /// Makes the labels dominant, and returns the chamber in which they then describe the same
    /// orbit of G as they did in `chamber`.
    pub fn descend(&self, labels: &mut Labels, mut chamber: usize) -> usize {
        while let Some(s) = labels.iter().position(|&a| a < 0) {
            self.reflect(labels, s);
            chamber = self.neighbours[chamber][s];
        }
        chamber
    }

    /// The orbit under H.
    pub fn whole_orbit(&self, labels: &Labels) -> Vec<Labels> {
        let image = |v: &Labels, &s: &usize| {
            let mut v = v.clone();
            self.reflect(&mut v, s);
            v
        };
        let simple = (0..labels.len()).collect_vec();
        orbit(labels.clone(), &simple, image, usize::MAX).into_iter().flatten().collect()
    }

    /// In H, of a dominant point, by Macdonald's product over the heights of the roots that fix it.
    fn stabilizer_order(&self, labels: &[i32]) -> Integer {
        let fixing =
            self.roots.iter().filter(|x| x.iter().zip(labels).all(|(&a, &b)| a == 0 || b == 0));
        let factor = |height: i64| Rational::new((height + 1).into(), height.into());
        fixing.fold(Rational::ONE, |order, x| &order * &factor(monomial::degree(x))).floor()
    }

    /// The faces whose inner points have their zero labels where these are.
    pub fn faces(&self, labels: &[i32]) -> Faces {
        let walls = labels.iter().positions(|&a| a == 0).collect_vec();
        let stabilizer = self.stabilizer_order(labels);
        let mut faces = Faces {
            owners: vec![usize::MAX; self.count()],
            orbit_lengths: vec![Integer::ZERO; self.count()],
        };
        for first in 0..self.count() {
            if faces.owners[first] == usize::MAX {
                let sharing = orbit(first, &walls, |&i, &s| self.neighbours[i][s], usize::MAX);
                let sharing = sharing.expect("there is no limit");
                let length = &(&self.subgroup_order * Integer::from(sharing.len())) / &stabilizer;
                for i in sharing {
                    (faces.owners[i], faces.orbit_lengths[i]) = (first, length.clone());
                }
            }
        }
        faces
    }

    /// For each chamber, the least elements of the monoid that belong to it (Algorithm 6).
    ///
    /// A point belongs to a chamber if its nonzero labels include one of some least sets. So we
    /// look just above the indicator vectors of those sets, and not through Renault's whole box.
    pub fn least_points(
        &self,
        monoid: &DominantMonoid,
        control: &Control,
    ) -> Result<Vec<Vec<Labels>>> {
        let (rank, least_above) = (self.cartan.len(), monoid.least_above());
        let mut supports: Vec<Vec<Labels>> = vec![Vec::new(); self.count()];
        // Crossing a wall into an earlier chamber gives the wall away, so it is never zero.
        let needed =
            |i: usize| -> Labels { self.neighbours[i].iter().map(|&j| i32::from(j < i)).collect() };
        for (i, least) in supports.iter_mut().enumerate() {
            let mut pending = std::collections::VecDeque::from([needed(i)]);
            while let Some(support) = pending.pop_front() {
                control.check()?;
                if least.iter().any(|smaller| divides(smaller, &support)) {
                    continue;
                }
                let walls = support.iter().positions(|&a| a == 0).collect_vec();
                if self.is_first(i, &walls) {
                    least.push(support);
                    continue;
                }
                for s in walls {
                    let larger = (0..rank).map(|t| support[t] | i32::from(s == t)).collect();
                    if !pending.contains(&larger) {
                        pending.push_back(larger);
                    }
                }
            }
        }
        let least = |supports: &Vec<Labels>| {
            let above = supports.iter().flat_map(&least_above).unique().collect_vec();
            let is_least = |v: &&Labels| !above.iter().any(|w| w != *v && divides(w, v));
            control.check().map(|()| above.iter().filter(is_least).cloned().collect())
        };
        supports.iter().map(least).collect()
    }

    /// Whether no earlier chamber is reached by crossing these walls.
    fn is_first(&self, chamber: usize, walls: &[usize]) -> bool {
        let step = |&i: &usize, &s: &usize| if i < chamber { i } else { self.neighbours[i][s] };
        orbit(chamber, walls, step, usize::MAX).into_iter().flatten().all(|i| i >= chamber)
    }
}
