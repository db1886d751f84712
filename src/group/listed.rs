//! A small group with numbered elements, whose products are looked up.

use super::point_action::Orbit;
use super::{Perm, PermGroup};
use crate::control::{Control, Result, poll};

pub struct Listed {
    /// Number 0 is the identity.
    pub elements: Orbit<Perm>,
    pub inverses: Vec<u32>,
    /// For each generator, each element times it.
    right: Vec<Vec<u32>>,
    /// Each element but the first is an earlier one times a generator.
    parents: Vec<(u32, usize)>,
}

impl Listed {
    pub fn new(group: &PermGroup, control: &Control) -> Result<Self> {
        let bytes = 96 + 4 * (group.degree() + group.generators().len());
        control
            .reserve(group.listable_order()? as f64 * bytes as f64, "the list of the elements")?;
        let mut elements = Orbit::from_iter([group.identity()]);
        let (mut right, mut parents, mut next) =
            (vec![Vec::new(); group.generators().len()], Vec::new(), 0);
        while next < elements.len() {
            control.check()?;
            for (k, s) in group.generators().iter().enumerate() {
                let (place, is_new) = elements.insert_full(elements[next].mul(s));
                right[k].push(place as u32);
                parents.extend(is_new.then_some((next as u32, k)));
            }
            next += 1;
        }
        let inverses = elements
            .iter()
            .filter_map(|g| elements.get_index_of(&g.inverse()))
            .map(|k| k as u32)
            .collect();
        Ok(Listed { elements, inverses, right, parents })
    }

    pub fn order(&self) -> usize {
        self.elements.len()
    }

    pub fn number(&self, g: &Perm) -> u32 {
        self.elements.get_index_of(g).expect("the element lies in the group") as u32
    }

    /// `g` times each element.
    pub fn left_multiples(&self, g: u32) -> Vec<u32> {
        poll();
        let mut products = vec![g];
        for &(parent, k) in &self.parents {
            products.push(self.right[k][products[parent as usize] as usize]);
        }
        products
    }

    /// The conjugate of each element by `g`.
    pub fn conjugates(&self, g: u32) -> Vec<u32> {
        let left = self.left_multiples(self.inverses[g as usize]);
        let times_g = |x: u32| self.inverses[left[self.inverses[x as usize] as usize] as usize];
        left.iter().map(|&x| times_g(x)).collect()
    }
}

/// Marks the orbit of an unmarked number under some maps, and returns it.
pub fn marked_orbit(start: u32, maps: &[&[u32]], is_marked: &mut [bool]) -> Vec<u32> {
    let (mut orbit, mut next) = (vec![start], 0);
    is_marked[start as usize] = true;
    while let Some(&x) = orbit.get(next) {
        let images = maps.iter().map(|map| map[x as usize]);
        orbit.extend(images.filter(|&y| !std::mem::replace(&mut is_marked[y as usize], true)));
        next += 1;
    }
    orbit
}
