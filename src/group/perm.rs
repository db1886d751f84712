//! Permutations.

use std::fmt;

use itertools::Itertools;

use crate::arith::Integer;
use crate::control::{Error, Result};

/// The images of the points `0..degree`. Products read from left to right.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Perm(Vec<u32>);

impl Perm {
    pub const MAX_DEGREE: usize = 1 << 24;

    pub fn identity(degree: usize) -> Perm {
        Perm((0..degree as u32).collect())
    }

    /// The images must be those of a permutation.
    pub fn new(images: Vec<u32>) -> Perm {
        Perm(images)
    }

    pub fn from_fn(degree: usize, image: impl Fn(usize) -> usize) -> Perm {
        Perm((0..degree).map(|point| image(point) as u32).collect())
    }

    /// From the images of `1..=degree`, as a user writes them.
    pub fn from_user_images(images: &[Integer]) -> Result<Perm> {
        distinct_points(images, images.len()).map(Perm)
    }

    /// The product of cycles on `1..=degree`, as a user writes them.
    pub fn from_user_cycles(degree: usize, cycles: &[Vec<Integer>]) -> Result<Perm> {
        // Multiplying by a cycle on the left only moves images around.
        let mut images = Perm::identity(degree).0;
        for cycle in cycles.iter().rev() {
            for pair in distinct_points(cycle, degree)?.windows(2) {
                images.swap(pair[0] as usize, pair[1] as usize);
            }
        }
        Ok(Perm(images))
    }

    pub fn degree(&self) -> usize {
        self.0.len()
    }

    pub fn images(&self) -> &[u32] {
        &self.0
    }

    #[inline]
    pub fn image(&self, point: u32) -> u32 {
        self.0[point as usize]
    }

    /// Replaces each point by its image.
    pub fn apply(&self, points: &mut [u32]) {
        points.iter_mut().for_each(|point| *point = self.image(*point));
    }

    /// Moves entry `i` to the place of the image of `i`.
    pub fn permute<T: Clone>(&self, entries: &[T], target: &mut [T]) {
        entries.iter().zip(&self.0).for_each(|(entry, &i)| target[i as usize] = entry.clone());
    }

    pub fn first_moved(&self) -> Option<u32> {
        (0..self.degree() as u32).find(|&point| self.image(point) != point)
    }

    pub fn is_identity(&self) -> bool {
        self.first_moved().is_none()
    }

    pub fn mul(&self, other: &Perm) -> Perm {
        Perm(self.0.iter().map(|&point| other.image(point)).collect())
    }

    pub fn inverse(&self) -> Perm {
        let mut inverse = self.clone();
        self.permute(&Perm::identity(self.degree()).0, &mut inverse.0);
        inverse
    }

    /// `by^-1 * self * by`.
    pub fn conjugate(&self, by: &Perm) -> Perm {
        let mut conjugate = self.clone();
        by.permute(&self.mul(by).0, &mut conjugate.0);
        conjugate
    }

    pub fn pow(&self, exponent: &Integer) -> Perm {
        let mut power = self.clone();
        for cycle in self.cycles() {
            let shift = exponent.mod_u32(cycle.len() as u32) as usize;
            for (i, &point) in cycle.iter().enumerate() {
                power.0[point as usize] = cycle[(i + shift) % cycle.len()];
            }
        }
        power
    }

    /// All cycles, fixed points included, each starting at its least point.
    pub fn cycles(&self) -> Vec<Vec<u32>> {
        let mut seen = vec![false; self.degree()];
        let cycle_from = |start: u32| {
            let walk = std::iter::successors(Some(start), |&point| Some(self.image(point)));
            let is_new = |point: &u32| !std::mem::replace(&mut seen[*point as usize], true);
            walk.take_while(is_new).collect::<Vec<u32>>()
        };
        (0..self.degree() as u32).map(cycle_from).filter(|cycle| !cycle.is_empty()).collect()
    }

    /// The lengths of the cycles, longest first.
    pub fn cycle_type(&self) -> Vec<usize> {
        self.cycles().iter().map(Vec::len).sorted_unstable().rev().collect()
    }

    pub fn order(&self) -> Integer {
        let lengths = self.cycle_type().into_iter().dedup();
        lengths.fold(Integer::ONE, |order, length| order.lcm(&length.into()))
    }

    pub fn is_even(&self) -> bool {
        (self.degree() - self.cycles().len()).is_multiple_of(2)
    }
}

fn distinct_points(points: &[Integer], degree: usize) -> Result<Vec<u32>> {
    if let Some(point) = points.iter().duplicates().next() {
        return Err(Error::invalid(format!("this is not a permutation: {point} occurs twice")));
    }
    let checked = |point: &Integer| match point.to_usize() {
        Some(k) if (1..=degree).contains(&k) => Ok(k as u32 - 1),
        _ => Err(Error::invalid(format!(
            "this is not a permutation of degree {degree}: {point} is not in 1..{degree}"
        ))),
    };
    points.iter().map(checked).collect()
}

/// Cycle notation on the points from 1; nothing for the identity.
impl fmt::Display for Perm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut cycles = self.cycles().into_iter().filter(|cycle| cycle.len() > 1);
        cycles.try_for_each(|cycle| write!(f, "({})", cycle.iter().map(|p| p + 1).join(", ")))
    }
}
