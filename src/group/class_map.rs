//! The conjugacy class of any element, and the classes of powers.

use std::sync::OnceLock;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::classes::conjugation_orbits;
use super::{Class, Conjugator, Perm, PermGroup, orbit};
use crate::arith::sorting::Ordered;
use crate::control::{Control, Error, Result, poll};

/// Up to this order, a table holds the class of every element.
const MAX_TABLE: usize = 2_000_000;

/// The largest order of an element.
const MAX_ELEMENT_ORDER: usize = 1 << 16;

/// An element, by its images of the [`ClassMap::points`].
pub type Images = Vec<u32>;

enum Lookup {
    /// By the numbers of the elements.
    Table(Vec<u32>),
    /// The classes of each cycle type, which a search tells apart.
    Search(FxHashMap<Vec<usize>, Vec<(usize, OnceLock<Conjugator>)>>),
}

pub struct ClassMap {
    pub group: PermGroup,
    /// The identity comes first.
    pub classes: Vec<Class>,
    /// For each class, the classes of all the powers of its elements, from the identity on.
    pub powers: Vec<Vec<usize>>,
    /// Their images decide an element.
    points: Vec<u32>,
    lookup: Lookup,
}

impl ClassMap {
    pub(super) fn new(group: &PermGroup) -> Result<Self> {
        let (classes, chain) = (group.classes()?.to_vec(), group.chain());
        let (points, lookup) = match group.order().to_usize().filter(|&order| order <= MAX_TABLE) {
            Some(order) => (chain.base(), Lookup::Table(conjugation_orbits(group, order).0)),
            None => {
                let types = classes
                    .iter()
                    .enumerate()
                    .map(|(k, own)| (own.representative.cycle_type(), (k, OnceLock::new())));
                (
                    (0..group.degree() as u32).collect(),
                    Lookup::Search(types.into_group_map().into_iter().collect()),
                )
            }
        };
        let mut map = ClassMap { group: group.clone(), classes, powers: vec![], points, lookup };
        let orbits =
            map.classes.iter().map(|class| map.position(&class.representative)).collect_vec();
        if let Lookup::Table(labels) = &mut map.lookup {
            let places =
                (0..orbits.len() as u32).ordered_by_key(|&k| orbits[k as usize]).collect_vec();
            labels.iter_mut().for_each(|label| *label = places[*label as usize]);
        }
        for Class { order, representative, .. } in &map.classes {
            let order = order.to_usize().filter(|&order| order <= MAX_ELEMENT_ORDER);
            let order = order.ok_or_else(|| {
                Error::limit(format!("an element has an order above {MAX_ELEMENT_ORDER}"))
            })?;
            let (mut power, mut positions) = (map.points.clone(), Vec::new());
            for _ in 0..order {
                positions.push(map.position_of_images(power.clone()));
                representative.apply(&mut power);
            }
            map.powers.push(positions);
        }
        Ok(map)
    }

    pub fn count(&self) -> usize {
        self.classes.len()
    }

    /// The class of the inverses.
    pub fn inverse(&self, class: usize) -> usize {
        self.powers[class][self.powers[class].len() - 1]
    }

    /// The class of a power.
    pub fn power(&self, class: usize, exponent: usize) -> usize {
        self.powers[class][exponent % self.powers[class].len()]
    }

    pub fn images(&self, g: &Perm) -> Images {
        self.points.iter().map(|&point| g.image(point)).collect()
    }

    /// The class of an element of the group.
    pub fn position(&self, g: &Perm) -> usize {
        self.position_of_images(self.images(g))
    }

    /// The class of `g * h`.
    pub fn position_of_product(&self, g: &Images, h: &Perm) -> usize {
        self.position_of_images(g.iter().map(|&point| h.image(point)).collect())
    }

    fn position_of_images(&self, mut images: Images) -> usize {
        poll();
        match &self.lookup {
            Lookup::Table(labels) => {
                let chain = self.group.chain();
                let places = chain.places(&mut images).expect("the element lies in the group");
                labels[chain.number_of_places(&places)] as usize
            }
            Lookup::Search(types) => {
                let g = Perm::new(images);
                let (last, others) =
                    types[&g.cycle_type()].split_last().expect("some class has the type");
                let holds = |(k, search): &&(usize, OnceLock<Conjugator>)| {
                    search
                        .get_or_init(|| {
                            Conjugator::new(&self.group, &self.classes[*k].representative)
                        })
                        .conjugate_to(&g)
                        .is_some()
                };
                others.iter().find(holds).unwrap_or(last).0
            }
        }
    }

    /// The elements of a class.
    pub fn members(&self, class: usize, control: &Control) -> Result<Vec<Images>> {
        let Class { size, representative, .. } = &self.classes[class];
        control
            .reserve(size.to_f64() * (64 + 8 * self.points.len()) as f64, "a conjugacy class")?;
        let Lookup::Table(labels) = &self.lookup else {
            let all = orbit(
                representative.clone(),
                self.group.generators(),
                |g, s| g.conjugate(s),
                usize::MAX,
            );
            return Ok(all.iter().flatten().map(|g| g.images().to_vec()).collect());
        };
        let chain = self.group.chain();
        let images = |number: usize| {
            let mut images = self.points.clone();
            chain.apply(&chain.places_of_number(number), &mut images);
            images
        };
        Ok(labels.iter().positions(|&label| label as usize == class).map(images).collect())
    }
}
