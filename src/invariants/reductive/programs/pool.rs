//! A stock of covariants of small dimension, from which random products are drawn.
//!
//! Each *level* admits more covariants, of larger modules. The lowest that works gives the
//! shortest programs.

use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexMap;
use itertools::Itertools;
use rand::RngExt as _;
use rand::seq::{IndexedRandom, SliceRandom};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::covariant::{Covariant, Modular, Operation, Recipe, Rows, matrix_product};
use super::setting::Setting;
use crate::arith::PrimeField;
use crate::control::{Control, Result, Rng};
use crate::group::root_datum::Weight;
use crate::group::roots::negative;
use crate::invariants::graded::Multidegree;
use crate::linalg::modp::{BATCH, Batch, RowSpace};
use crate::rep::{ClebschGordan, Triple};

pub struct Member {
    pub covariant: Arc<Covariant>,
    /// Its values at one batch of points.
    probe: Vec<Batch>,
}

/// Independent covariants of one multidegree, by highest weight.
pub type Layer = IndexMap<Weight, Vec<Member>, FxBuildHasher>;

/// Two layers, and in each the place of a weight.
struct Pairing {
    layers: [Rc<Layer>; 2],
    places: [usize; 2],
}

/// The addresses of two factors, and the copy of the product that was taken.
pub type Tried = FxHashSet<(usize, usize, usize)>;

pub struct Pool {
    setting: Arc<Setting>,
    modular: Arc<Modular>,
    maps: ClebschGordan<PrimeField>,
    rows: FxHashMap<Operation, Arc<Rows>>,
    /// The layer of each block.
    linear: Vec<Rc<Layer>>,
    layers: FxHashMap<(usize, Multidegree), Rc<Layer>>,
    dimensions: FxHashMap<Weight, f64>,
    /// The highest level at which a module was left out as too large.
    pub crowded_level: usize,
    pub rng: Rng,
}

impl Pool {
    /// `linear` has the covariants of degree 1 of each block.
    pub fn new(
        setting: &Arc<Setting>,
        modular: &Arc<Modular>,
        linear: &[Vec<Arc<Covariant>>],
        mut rng: Rng,
    ) -> Self {
        let (field, n) = (modular.field, setting.representation.dimension());
        let point: Vec<Batch> =
            (0..n).map(|_| std::array::from_fn(|_| field.random(&mut rng))).collect();
        let layer = |block: &Vec<Arc<Covariant>>| {
            let mut layer = Layer::default();
            for covariant in block.iter().cloned() {
                let probe = modular.apply(covariant.rows(0), &point, None);
                layer
                    .entry(covariant.highest.clone())
                    .or_default()
                    .push(Member { covariant, probe });
            }
            Rc::new(layer)
        };
        Pool {
            setting: setting.clone(),
            modular: modular.clone(),
            maps: ClebschGordan::new(
                field,
                PrimeField::rational,
                setting.representation.modules.clone(),
            ),
            rows: FxHashMap::default(),
            linear: linear.iter().map(layer).collect(),
            layers: FxHashMap::default(),
            dimensions: FxHashMap::default(),
            crowded_level: 0,
            rng,
        }
    }

    fn dimension(&mut self, highest: &Weight) -> f64 {
        if !self.dimensions.contains_key(highest) {
            self.dimensions
                .insert(highest.clone(), self.setting.datum().dimension(highest).to_f64());
        }
        self.dimensions[highest]
    }

    fn rows(&mut self, operation: &Operation) -> Arc<Rows> {
        if !self.rows.contains_key(operation) {
            let coupling = match operation {
                Operation::Coupling(triple) => self.maps.coupling(triple),
                Operation::MatrixProduct(n) => matrix_product(*n, false, 1),
                Operation::Trace(n) => matrix_product(*n, true, 1),
            };
            self.rows.insert(operation.clone(), Arc::new(self.modular.bilinear(&coupling)));
        }
        self.rows[operation].clone()
    }

    pub fn product(
        &mut self,
        factors: [&Arc<Covariant>; 2],
        operation: Operation,
    ) -> Arc<Covariant> {
        let multidegree = factors[0]
            .multidegree
            .iter()
            .zip(&factors[1].multidegree)
            .map(|(a, b)| a + b)
            .collect();
        let highest = match &operation {
            Operation::Coupling(triple) => triple.result.clone(),
            _ => self.setting.datum().zero(),
        };
        let rows = self.rows(&operation);
        Arc::new(Covariant {
            multidegree,
            highest,
            recipe: Recipe::Product(factors.map(Arc::clone), operation, rows),
        })
    }

    /// At most `count` random ways to write a multidegree as a sum of two, of which the smaller has
    /// at least the degree `least`.
    fn splits(&mut self, multidegree: &[u64], least: u64, count: usize) -> Vec<[Multidegree; 2]> {
        let degree: u64 = multidegree.iter().sum();
        let mut units = multidegree
            .iter()
            .enumerate()
            .flat_map(|(b, &d)| std::iter::repeat_n(b, d as usize))
            .collect_vec();
        let mut sizes = (least.max(1)..=degree / 2).collect_vec();
        sizes.shuffle(&mut self.rng);
        let mut splits = Vec::<[Multidegree; 2]>::new();
        for &size in sizes.iter().cycle().take(4 * count) {
            let (mut small, mut large) = (vec![0; multidegree.len()], multidegree.to_vec());
            for &block in &*units.partial_shuffle(&mut self.rng, size as usize).0 {
                small[block] += 1;
                large[block] -= 1;
            }
            let split = [large, small];
            if splits.len() < count && !splits.iter().any(|[a, b]| *a == split[0] || *b == split[0])
            {
                splits.push(split);
            }
        }
        splits
    }

    /// The product of an invariant with anything is decomposable, unless the group has other
    /// components, which may move it.
    fn is_factor(&self, highest: &Weight) -> bool {
        self.setting.cosets.len() > 1 || highest.iter().any(|&entry| entry != 0)
    }

    pub fn layer(
        &mut self,
        level: usize,
        multidegree: &[u64],
        control: &Control,
    ) -> Result<Rc<Layer>> {
        if multidegree.iter().sum::<u64>() == 1 {
            return Ok(
                self.linear[multidegree.iter().position(|&d| d == 1).expect("one is")].clone()
            );
        }
        let key = (level, multidegree.to_vec());
        if let Some(known) = self.layers.get(&key) {
            return Ok(known.clone());
        }
        let leaves = self.setting.leaves().map(|leaf| leaf.forms[0].rows.len());
        let largest = leaves.max().unwrap_or(1) as f64 * 1.5f64.powi(level as i32 + 1);
        let mut pairings = IndexMap::<Weight, Vec<Pairing>, FxBuildHasher>::default();
        for [a, b] in self.splits(multidegree, 1, 6 + 6 * level) {
            let layers = [self.layer(level, &a, control)?, self.layer(level, &b, control)?];
            for ((i, left), (j, right)) in
                layers[0].keys().enumerate().cartesian_product(layers[1].keys().enumerate())
            {
                control.check()?;
                if !self.is_factor(left) || !self.is_factor(right) {
                    continue;
                }
                for highest in self.maps.highest_weights(left, right) {
                    if self.dimension(&highest) > largest {
                        self.crowded_level = self.crowded_level.max(level);
                    } else if self.is_factor(&highest) {
                        pairings
                            .entry(highest)
                            .or_default()
                            .push(Pairing { layers: layers.clone(), places: [i, j] });
                    }
                }
            }
        }
        let mut layer = Layer::default();
        for (highest, pairings) in pairings {
            control.check()?;
            control.reserve(largest * largest * 256.0, "a Clebsch-Gordan map")?;
            let members = self.fill(level, &highest, &pairings);
            layer.extend((!members.is_empty()).then_some((highest, members)));
        }
        Ok(self.layers.entry(key).or_insert(Rc::new(layer)).clone())
    }

    /// Two random members, and a new map from their product to a module.
    fn choose<'a>(
        &mut self,
        pairings: &'a [Pairing],
        highest: &Weight,
        tried: &mut Tried,
    ) -> Option<([&'a Member; 2], Triple)> {
        let Pairing { layers, places } = pairings.choose(&mut self.rng)?;
        let members = [0, 1]
            .map(|side| layers[side][places[side]].choose(&mut self.rng).expect("it has members"));
        let [left, right] = members.map(|member| member.covariant.highest.clone());
        let copy = self.rng.random_range(0..self.maps.multiplicity(&left, &right, highest));
        let [a, b] = members.map(|member| member.covariant.address());
        let triple = Triple { left, right, result: highest.clone(), copy, is_top_only: true };
        tried.insert((a, b, copy)).then_some((members, triple))
    }

    fn fill(&mut self, level: usize, highest: &Weight, pairings: &[Pairing]) -> Vec<Member> {
        let (most, mut space) =
            ((4 + 3 * level).min(BATCH - 4), RowSpace::new(self.modular.field.p(), BATCH));
        let (mut members, mut tried, mut failures) = (Vec::new(), Tried::default(), 0);
        while members.len() < most && failures < 4 + most + pairings.len().min(8) {
            failures += 1;
            let Some(([left, right], triple)) = self.choose(pairings, highest, &mut tried) else {
                continue;
            };
            let top = self.rows(&Operation::Coupling(triple.clone()));
            if space.insert_row(&self.modular.apply(&top, &left.probe, Some(&right.probe))[0]) {
                let operation = Operation::Coupling(Triple { is_top_only: false, ..triple });
                let covariant = self.product([&left.covariant, &right.covariant], operation);
                let probe = self.modular.apply(covariant.rows(0), &left.probe, Some(&right.probe));
                members.push(Member { covariant, probe });
                failures = 0;
            }
        }
        members
    }

    /// Up to `count` untried products, as their highest-weight vectors. The degree is above 1.
    pub fn draw(
        &mut self,
        level: usize,
        (multidegree, highest): (&[u64], &Weight),
        (count, tried): (usize, &mut Tried),
        control: &Control,
    ) -> Result<Vec<Arc<Covariant>>> {
        let (datum, mut pairings) = (self.setting.datum().clone(), Vec::new());
        let least = (multidegree.iter().sum::<u64>() / 2).saturating_sub(1 + level as u64);
        for [a, b] in self.splits(multidegree, least, 4 + 4 * level) {
            let layers = [self.layer(level, &a, control)?, self.layer(level, &b, control)?];
            for (i, left) in layers[0].keys().enumerate() {
                if !self.is_factor(left) {
                    continue;
                }
                let partners: Vec<usize> = if *highest == datum.zero() {
                    let mut dual = negative(left);
                    datum
                        .components
                        .iter()
                        .for_each(|c| _ = c.system.make_dominant(&mut dual[c.places.clone()]));
                    layers[1].get_index_of(&dual).into_iter().collect()
                } else {
                    layers[1]
                        .keys()
                        .positions(|right| self.maps.multiplicity(left, right, highest) > 0)
                        .collect()
                };
                pairings.extend(
                    partners
                        .into_iter()
                        .map(|j| Pairing { layers: layers.clone(), places: [i, j] }),
                );
            }
        }
        let mut products = Vec::new();
        for _ in 0..4 * count {
            if products.len() < count
                && let Some((members, triple)) = self.choose(&pairings, highest, tried)
            {
                products.push(
                    self.product(
                        members.map(|member| &member.covariant),
                        Operation::Coupling(triple),
                    ),
                );
            }
        }
        Ok(products)
    }
}
