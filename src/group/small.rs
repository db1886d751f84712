//! The groups of order below 128, and the number that a group has among them.

use std::hash::BuildHasher;

use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::catalogue::numbers;
use super::listed::{Listed, marked_orbit};
use super::{Perm, PermGroup};
use crate::arith::sorting::Ordered;
use crate::control::{Control, Error, Result, poll};

const SMALL: &str = include_str!("data/small.txt");
const MAX_ORDER: usize = 127;

fn entries(order: usize) -> Result<impl Iterator<Item = &'static str>> {
    if !(1..=MAX_ORDER).contains(&order) {
        return Err(Error::invalid(format!(
            "the list of small groups covers the orders 1..{MAX_ORDER}, and not {order}"
        )));
    }
    let start = format!("<{order},");
    Ok(SMALL.lines().filter(move |line| line.starts_with(&start)))
}

fn read(entry: &str, order: usize) -> PermGroup {
    let lists = entry
        .split('[')
        .skip(2)
        .map(|list| Perm::new(numbers(list).map(|point| point - 1).collect()));
    let generators = lists.collect_vec();
    PermGroup::with_order(generators[0].degree(), generators, order.into())
}

pub fn count(order: usize) -> Result<usize> {
    Ok(entries(order)?.count())
}

/// `number` counts from 1.
pub fn group(order: usize, number: usize) -> Result<PermGroup> {
    let count = count(order)?;
    let entry = entries(order)?.nth(number.wrapping_sub(1));
    let missing = || {
        Error::invalid(format!(
            "the groups of order {order} have the numbers 1..{count}, and not {number}"
        ))
    };
    Ok(read(entry.ok_or_else(missing)?, order))
}

/// A multiplication table, with a colour for each element that every isomorphism keeps.
struct Table {
    products: Vec<Vec<u32>>,
    colours: Vec<u64>,
}

impl Table {
    fn new(group: &PermGroup, control: &Control) -> Result<Self> {
        let listed = Listed::new(group, control)?;
        let products = (0..listed.order() as u32).map(|g| listed.left_multiples(g)).collect_vec();
        let mut colours =
            listed.elements.iter().map(|g| g.order().to_u64().unwrap_or(0)).collect_vec();
        for _ in 0..2 {
            let pair = |x: usize, y: usize| {
                let (product, opposite, square) =
                    (products[x][y], products[y][x], products[y][y] as usize);
                let commutator =
                    products[listed.inverses[opposite as usize] as usize][product as usize];
                let own = [y, product as usize, commutator as usize].map(|z| colours[z]);
                FxBuildHasher.hash_one((
                    own,
                    square == x,
                    square == products[x][x] as usize,
                    commutator as usize == square,
                ))
            };
            let colour = |x: usize| {
                FxBuildHasher.hash_one((
                    colours[x],
                    (0..colours.len()).map(|y| pair(x, y)).sorted_unstable().collect_vec(),
                ))
            };
            colours = (0..colours.len()).map(colour).collect();
        }
        Ok(Table { products, colours })
    }

    fn generated(&self, generators: &[u32]) -> Vec<u32> {
        let maps = generators.iter().map(|&g| &self.products[g as usize][..]).collect_vec();
        marked_orbit(0, &maps, &mut vec![false; self.products.len()])
    }

    /// A short list of generators.
    fn generators(&self) -> Vec<u32> {
        let (order, mut generators) = (self.products.len(), Vec::new());
        while self.generated(&generators).len() < order {
            generators.extend(
                (0..order as u32)
                    .max_by_key(|&g| self.generated(&[&generators[..], &[g]].concat()).len()),
            );
        }
        generators
    }

    /// Whether the first generators can go to these images, in a map that is one to one and keeps
    /// products and colours.
    fn embeds(&self, generators: &[u32], images: &[u32], other: &Table) -> bool {
        let order = self.products.len();
        let (mut map, mut is_taken, mut pending) =
            (vec![None; order], vec![false; order], vec![(0, 0)]);
        while let Some((x, y)) = pending.pop() {
            match map[x].replace(y) {
                Some(known) if known == y => continue,
                None if self.colours[x] == other.colours[y]
                    && !std::mem::replace(&mut is_taken[y], true) => {}
                _ => return false,
            }
            let step = |(&g, &h): (&u32, &u32)| {
                (self.products[x][g as usize] as usize, other.products[y][h as usize] as usize)
            };
            pending.extend(generators.iter().zip(images).map(step));
        }
        true
    }

    /// Whether the images of the first generators extend to an isomorphism.
    fn extends(&self, generators: &[u32], images: &[u32], other: &Table) -> bool {
        poll();
        let Some(&next) = generators.get(images.len()) else { return true };
        let alike = other.colours.iter().positions(|&colour| colour == self.colours[next as usize]);
        let mut longer = alike.map(|image| [images, &[image as u32]].concat());
        longer.any(|images| {
            self.embeds(generators, &images, other) && self.extends(generators, &images, other)
        })
    }
}

/// The order and the number of the small group that is isomorphic to this one.
pub fn identify(group: &PermGroup, control: &Control) -> Result<(usize, usize)> {
    let order = group.order().to_usize().unwrap_or(usize::MAX);
    let (entries, own) = (entries(order)?, Table::new(group, control)?);
    let (generators, colours) = (own.generators(), own.colours.iter().ordered().collect_vec());
    for (entry, number) in entries.zip(1..) {
        let other = Table::new(&read(entry, order), control)?;
        if other.colours.iter().ordered().eq(colours.iter().copied())
            && own.extends(&generators, &[], &other)
        {
            return Ok((order, number));
        }
    }
    Err(Error::internal("a group is missing from the list of small groups"))
}
