//! Covariants as a graph of products, and their values at many points modulo a prime.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::setting::{Leaf, Setting};
use crate::arith::{PrimeField, Ring};
use crate::control::{Control, Result};
use crate::group::root_datum::Weight;
use crate::invariants::graded::{Element, Multidegree, Samples, Values};
use crate::invariants::program::Program;
use crate::linalg::SparseMatrix;
use crate::linalg::modp::{BATCH, Batch, BilinearTerm, Modulus};
use crate::poly::Reduction;
use crate::rep::{Coupling, Triple};

/// A bilinear map modulo the prime, by its rows. A linear one has 1 as every right factor.
pub type Rows = Vec<Vec<BilinearTerm>>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Operation {
    Coupling(Triple),
    /// The product of two matrices of this size, and the trace of that.
    MatrixProduct(usize),
    Trace(usize),
}

/// The rows of a matrix product, or the one row of its trace.
pub fn matrix_product<E: Clone>(n: usize, is_trace: bool, one: E) -> Coupling<E> {
    let n = n as u32;
    let entry =
        |(i, j): (u32, u32)| (0..n).map(|k| (i * n + k, k * n + j, one.clone())).collect_vec();
    match is_trace {
        true => vec![(0..n).flat_map(|i| entry((i, i))).collect()],
        false => (0..n).cartesian_product(0..n).map(entry).collect(),
    }
}

pub enum Recipe {
    /// With its forms for each square root of -1.
    Linear(Arc<Leaf>, [Rows; 2]),
    Product([Arc<Covariant>; 2], Operation, Arc<Rows>),
}

/// For the component of the identity, over Q(i).
pub struct Covariant {
    pub multidegree: Multidegree,
    pub highest: Weight,
    pub recipe: Recipe,
}

impl Covariant {
    /// What tells it from others, as long as it lives.
    pub fn address(&self) -> usize {
        std::ptr::from_ref(self) as usize
    }

    pub fn degree(&self) -> u64 {
        self.multidegree.iter().sum()
    }

    pub fn rows(&self, side: usize) -> &Rows {
        match &self.recipe {
            Recipe::Linear(_, rows) => &rows[side],
            Recipe::Product(.., rows) => rows,
        }
    }

    pub fn leaf(&self) -> Option<&Leaf> {
        if let Recipe::Linear(leaf, _) = &self.recipe { Some(leaf) } else { None }
    }

    pub fn factors(&self) -> &[Arc<Covariant>] {
        match &self.recipe {
            Recipe::Linear(..) => &[],
            Recipe::Product(factors, ..) => factors,
        }
    }

    /// All that these are made of, each once and after its factors.
    pub fn closure<'a>(roots: impl IntoIterator<Item = &'a Covariant>) -> Vec<&'a Covariant> {
        let (mut seen, mut order) = (rustc_hash::FxHashSet::default(), Vec::new());
        let mut stack = roots.into_iter().map(|root| (root, false)).collect_vec();
        while let Some((node, is_ready)) = stack.pop() {
            if is_ready {
                order.push(node);
            } else if seen.insert(node.address()) {
                stack.push((node, true));
                stack.extend(node.factors().iter().rev().map(|factor| (&**factor, false)));
            }
        }
        order
    }
}

/// How a function comes from the first entry of a covariant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Whole,
    Real,
    Imaginary,
}

/// The group, modulo a prime at which -1 is a square.
pub struct Modular {
    pub field: PrimeField,
    pub modulus: Modulus,
    pub root: u32,
    /// The matrix of an element in each component. A connected group has none.
    views: Vec<Rows>,
    /// How many of the two roots of -1 are used.
    sides: usize,
}

const ONES: [Batch; 1] = [[1; BATCH]];

impl Modular {
    /// It gives `None` if the prime divides a denominator.
    pub fn new(
        setting: &Setting,
        reduction: &Reduction,
        control: &Control,
    ) -> Result<Option<Self>> {
        let (field, sides) = (reduction.field(), 1 + usize::from(setting.has_conjugates));
        let (modulus, root) = (Modulus::new(field.p()), field.root_of_unity(4));
        let mut modular = Modular { field, modulus, root, views: vec![], sides };
        for matrix in setting.representation.components(control)? {
            let Some(view) = matrix.convert(&field, &|c| reduction.of(c)) else { return Ok(None) };
            modular.views.push(modular.linear(&view));
        }
        Ok(Some(modular))
    }

    pub fn linear(&self, matrix: &SparseMatrix<u32>) -> Rows {
        let term = |&(j, c): &(u32, u32)| self.modulus.bilinear_term(j, 0, c);
        matrix.rows.iter().map(|row| row.iter().map(term).collect()).collect()
    }

    pub fn bilinear(&self, coupling: &Coupling<u32>) -> Rows {
        let term = |&(i, j, c): &(u32, u32, u32)| self.modulus.bilinear_term(i, j, c);
        coupling.iter().map(|row| row.iter().map(term).collect()).collect()
    }

    /// The forms of a leaf, for each root.
    pub fn forms(&self, leaf: &Leaf) -> Option<[SparseMatrix<u32>; 2]> {
        let field = &self.field;
        let [real, imaginary] =
            leaf.forms.each_ref().map(|part| part.convert(field, &|c| field.rational(c)));
        let (real, imaginary) = real.zip(imaginary)?;
        Some(
            [self.root, field.neg(&self.root)]
                .map(|root| real.add_multiple(field, &root, &imaginary)),
        )
    }

    pub fn apply(&self, rows: &Rows, left: &[Batch], right: Option<&[Batch]>) -> Vec<Batch> {
        let mut values = vec![[0; BATCH]; rows.len()];
        self.modulus.bilinear(&mut values, rows, left, right.unwrap_or(&ONES));
        values
    }

    /// The values of some functions, summed over the components, at points that are given by the
    /// values of each variable.
    pub fn values(&self, functions: &[(&Covariant, Part)], coordinates: &[Values]) -> Vec<Values> {
        let nodes = Covariant::closure(functions.iter().map(|function| function.0));
        let (mut places, mut size) = (FxHashMap::default(), 0);
        for node in &nodes {
            places.insert(node.address(), size..size + node.rows(0).len());
            size += node.rows(0).len();
        }
        let place = |node: &Covariant| places[&node.address()].clone();
        let steps = nodes
            .iter()
            .map(|node| (place(node), node.factors().iter().map(|f| place(f)).collect_vec()))
            .collect_vec();
        let outputs = functions.iter().map(|(node, part)| (place(node).start, *part)).collect_vec();
        let count = coordinates.first().map_or(0, Vec::len);
        let on_batch = |registers: &mut Vec<Batch>, batch: usize| {
            let span = batch * BATCH..count.min((batch + 1) * BATCH);
            let mut point = vec![[0; BATCH]; coordinates.len()];
            point
                .iter_mut()
                .zip(coordinates)
                .for_each(|(x, all)| x[..span.len()].copy_from_slice(&all[span.clone()]));
            let mut sums = vec![[0; BATCH]; functions.len()];
            for (view, side) in (0..self.views.len().max(1)).cartesian_product(0..self.sides) {
                let image = self.views.get(view).map(|rows| self.apply(rows, &point, None));
                for (node, (own, factors)) in nodes.iter().zip(&steps) {
                    let (done, rest) = registers.split_at_mut(own.start);
                    let (left, right) = match &factors[..] {
                        [left, right] => (&done[left.clone()], &done[right.clone()]),
                        _ => (&image.as_ref().unwrap_or(&point)[..], &ONES[..]),
                    };
                    self.modulus.bilinear(&mut rest[..own.len()], node.rows(side), left, right);
                }
                for (sum, &(output, part)) in sums.iter_mut().zip(&outputs) {
                    let sign =
                        if side == 1 && part == Part::Imaginary { self.field.p() - 1 } else { 1 };
                    self.modulus.add_multiple(sum, &registers[output], sign);
                }
            }
            sums
        };
        let work: usize = nodes.iter().flat_map(|node| node.rows(0)).map(|row| row.len() + 4).sum();
        let batches =
            (0..count.div_ceil(BATCH)).into_par_iter().with_min_len(1 + (1 << 13) / work.max(1));
        let all: Vec<Vec<Batch>> = batches.map_init(|| vec![[0; BATCH]; size], on_batch).collect();
        (0..functions.len())
            .map(|k| all.iter().flat_map(|batch| batch[k]).take(count).collect())
            .collect()
    }
}

/// A function that a search has found.
#[derive(Clone)]
pub struct Generator {
    pub covariant: Arc<Covariant>,
    pub part: Part,
    /// The multidegree; for a highest-weight vector, followed by the labels of its weight.
    pub piece: Multidegree,
    pub modular: Arc<Modular>,
    /// Its values at the first points of the search.
    pub known: Values,
    pub program: Arc<OnceLock<Arc<Program>>>,
}

impl Generator {
    pub fn at_other_points(&self) -> Self {
        Generator { known: vec![], ..self.clone() }
    }
}

/// The same covariants of binary forms, made from all the forms of their leaves.
pub fn unrestricted(generators: &[Generator]) -> Vec<Generator> {
    let mut copies = FxHashMap::<usize, Arc<Covariant>>::default();
    for node in Covariant::closure(generators.iter().map(|own| &*own.covariant)) {
        let modular = &generators[0].modular;
        let recipe = match &node.recipe {
            Recipe::Linear(leaf, _) => {
                let forms = modular.forms(leaf).expect("the search has reduced them");
                Recipe::Linear(leaf.clone(), forms.map(|forms| modular.linear(&forms)))
            }
            Recipe::Product(factors, operation, rows) => {
                let factors = factors.each_ref().map(|factor| copies[&factor.address()].clone());
                Recipe::Product(factors, operation.clone(), rows.clone())
            }
        };
        let (multidegree, highest) = (node.multidegree.clone(), node.highest.clone());
        copies.insert(node.address(), Arc::new(Covariant { multidegree, highest, recipe }));
    }
    let copy = |own: &Generator| {
        let covariant = copies[&own.covariant.address()].clone();
        let piece = [&covariant.multidegree[..], &[covariant.highest[0] as u64]].concat();
        Generator { covariant, piece, ..own.at_other_points() }
    };
    generators.iter().map(copy).collect()
}

impl From<Generator> for Element {
    fn from(Generator { covariant, part, piece, modular, known, .. }: Generator) -> Self {
        let values = move |samples: &Samples| {
            modular.values(&[(&covariant, part)], samples.coordinates()).remove(0)
        };
        Element::Function { multidegree: piece, known, values: Arc::new(values) }
    }
}
