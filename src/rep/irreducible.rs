//! Irreducible modules of a simple Lie algebra, from their highest weights.
//!
//! Each weight space is spanned by the images of those above it under the lowering operators. In
//! an irreducible module a vector is known by its images under the raising operators, which the
//! commutation rules give. So linear algebra picks a basis, level by level [Gra00, chapter 8].

use std::sync::Arc;

use indexmap::IndexMap;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use crate::arith::{Rational, Rationals, Ring};
use crate::control::poll;
use crate::group::root_datum::{Component, RootDatum, SimpleSystem, Weight};
use crate::group::roots::subtract;
use crate::linalg::{SparseMatrix, SparseVector, sparse_sum};

/// Basis vector 0 has the highest weight, and the others come by decreasing height.
pub struct Irreducible<E> {
    pub weights: Vec<Weight>,
    pub raising: Vec<SparseMatrix<E>>,
    pub lowering: Vec<SparseMatrix<E>>,
    /// Each vector but the first is the image of an earlier one under a lowering operator, times a
    /// scalar that makes divided powers. These are the numbers of those two, and the scalar.
    pub words: Vec<(usize, usize, E)>,
    /// If the sum of the `b_k (x) w_k` is a highest-weight vector, each `w_k` but the first is the
    /// sum of the `c * e_j(w_l)`, for some earlier `l`. These are the `(l, j, c)`.
    pub partners: Vec<Vec<(usize, usize, E)>>,
}

impl Irreducible<Rational> {
    fn new(system: &SimpleSystem, highest: &[i32]) -> Self {
        let (q, rank) = (&Rationals, system.rank());
        let mut module = Irreducible {
            weights: vec![highest.into()],
            raising: vec![SparseMatrix::zero(1, 0); rank],
            lowering: vec![SparseMatrix::zero(1, 0); rank],
            words: vec![],
            partners: vec![],
        };
        // The sum of the images of each vector under the raising operators. Their weights differ.
        let mut raised: Vec<SparseVector<Rational>> = vec![vec![]];
        let mut level = 0..1;
        while !level.is_empty() {
            let mut below = IndexMap::<Weight, Vec<_>>::new();
            for k in level.clone() {
                poll();
                for i in 0..rank {
                    let mut image = module.lowering[i].left_mul(q, &raised[k]);
                    image.push((k as u32, q.int(module.weights[k][i].into())));
                    let image = sparse_sum(q, image);
                    if !image.is_empty() {
                        let weight = subtract(&module.weights[k], 1, &system.roots[i].labels);
                        below.entry(weight).or_default().push((k, i, image));
                    }
                }
            }
            for (weight, spanning) in below {
                let images = module.add_weight_space(&weight, &spanning);
                module.add_raising(system, &weight, &images);
                raised.extend(images);
            }
            level = level.end..module.weights.len();
        }
        let dimension = module.weights.len();
        module.raising.iter_mut().chain(&mut module.lowering).for_each(|x| x.columns = dimension);
        module
    }

    /// The space is spanned by the images of some vectors under some lowering operators, which come
    /// with what the raising operators make of them. It returns that for the new basis.
    fn add_weight_space(
        &mut self,
        weight: &Weight,
        spanning: &[(usize, usize, SparseVector<Rational>)],
    ) -> Vec<SparseVector<Rational>> {
        let (q, first) = (&Rationals, self.weights.len());
        let rows = spanning.iter().map(|(.., image)| image.clone()).collect();
        let mut coordinates = SparseMatrix { columns: first, rows }.compressed(q).0.transpose();
        let mut images = Vec::new();
        for (row, pivot) in coordinates.echelonize(q).into_iter().enumerate() {
            let (parent, simple, image) = &spanning[pivot];
            let (mut power, mut above) = (1, *parent);
            while above > 0 && self.words[above - 1].1 == *simple {
                (power, above) = (power + 1, self.words[above - 1].0);
            }
            let scalar = Rational::new(1.into(), power.into());
            for ((k, i, _), c) in spanning.iter().zip(coordinates.row(row)) {
                if !c.is_zero() {
                    self.lowering[*i].rows[*k].push(((first + row) as u32, c / &scalar));
                }
            }
            images.push(image.iter().map(|(l, c)| (*l, c * &scalar)).collect());
            self.weights.push(weight.clone());
            self.words.push((*parent, *simple, scalar));
            self.lowering.iter_mut().for_each(|f| f.rows.push(vec![]));
        }
        images
    }

    /// Enters the raising operators on a new weight space, and its partners.
    fn add_raising(
        &mut self,
        system: &SimpleSystem,
        weight: &Weight,
        images: &[SparseVector<Rational>],
    ) {
        let (q, weights) = (&Rationals, &self.weights);
        let simple_toward = |l: u32| {
            let gap = subtract(&weights[l as usize], 1, weight);
            system.roots.iter().position(|root| root.labels == gap).expect("it is a simple root")
        };
        for image in images {
            self.raising.iter_mut().for_each(|e| e.rows.push(vec![]));
            for (l, c) in image {
                let rows = &mut self.raising[simple_toward(*l)].rows;
                rows.last_mut().expect("it was just added").push((*l, c.clone()));
            }
        }
        let (matrix, places) = SparseMatrix { columns: 0, rows: images.to_vec() }.compressed(q);
        let pivots = matrix.clone().echelonize(q);
        let square = crate::linalg::Matrix::from_fn(images.len(), images.len(), |k, l| {
            matrix[(k, pivots[l])].clone()
        });
        let inverse = square.inverse(q).expect("the images are independent");
        for k in 0..images.len() {
            let mut terms = Vec::new();
            for (row, &pivot) in pivots.iter().enumerate() {
                if !inverse[(row, k)].is_zero() {
                    let l = places[pivot];
                    terms.push((l as usize, simple_toward(l), -&inverse[(row, k)]));
                }
            }
            self.partners.push(terms);
        }
    }

    /// The same module over another ring, if every constant has an image.
    pub(super) fn convert<R: Ring>(
        &self,
        ring: &R,
        image: &dyn Fn(&Rational) -> Option<R::Elem>,
    ) -> Option<Irreducible<R::Elem>> {
        let matrices = |all: &[SparseMatrix<Rational>]| -> Option<Vec<_>> {
            all.iter().map(|x| x.convert(ring, image)).collect()
        };
        let triples = |all: &Vec<(usize, usize, Rational)>| -> Option<Vec<_>> {
            all.iter().map(|(a, b, c)| Some((*a, *b, image(c)?))).collect()
        };
        Some(Irreducible {
            weights: self.weights.clone(),
            raising: matrices(&self.raising)?,
            lowering: matrices(&self.lowering)?,
            words: triples(&self.words)?,
            partners: self.partners.iter().map(triples).collect::<Option<_>>()?,
        })
    }
}

/// A simple factor, as the first of those of its type, and a highest weight of it.
pub(super) type Key = (usize, Weight);

/// The irreducible modules of the simple factors of a group, each built once. A module of the whole
/// group is their tensor product, with the basis in lex order.
pub struct Irreducibles {
    pub datum: RootDatum,
    known: Mutex<FxHashMap<Key, Arc<Irreducible<Rational>>>>,
    first_of_type: Vec<usize>,
}

impl Irreducibles {
    pub fn new(datum: &RootDatum) -> Self {
        let first = |own: &Component| {
            datum.components.iter().take_while(|other| other.system != own.system).count()
        };
        let first_of_type = datum.components.iter().map(first).collect();
        Irreducibles { datum: datum.clone(), known: Mutex::default(), first_of_type }
    }

    /// What a simple factor sees of a highest weight of the group.
    pub(super) fn key(&self, component: usize, highest: &[i32]) -> Key {
        let places = self.datum.components[component].places.clone();
        (self.first_of_type[component], highest[places].into())
    }

    pub(super) fn get(&self, key: &Key) -> Arc<Irreducible<Rational>> {
        if let Some(known) = self.known.lock().get(key) {
            return known.clone();
        }
        let module = Arc::new(Irreducible::new(&self.datum.components[key.0].system, &key.1));
        self.known.lock().insert(key.clone(), module.clone());
        module
    }

    /// The basis of the copy of an irreducible module that a highest-weight vector generates, in a
    /// module of characteristic 0 with these lowering operators.
    pub fn generate<R: Ring>(
        &self,
        field: &R,
        highest: &[i32],
        top: SparseVector<R::Elem>,
        lowering: &[SparseMatrix<R::Elem>],
    ) -> Vec<SparseVector<R::Elem>> {
        let (mut basis, mut operators) = (vec![top], lowering);
        for component in 0..self.datum.components.len() {
            let module = self.get(&self.key(component, highest));
            for top in std::mem::take(&mut basis) {
                poll();
                let start = basis.len();
                basis.push(top);
                for (parent, simple, scalar) in &module.words {
                    let mut image = operators[*simple].left_mul(field, &basis[start + parent]);
                    let [top, bottom] =
                        [scalar.numerator(), scalar.denominator()].map(|n| field.integer(n));
                    let scalar = field.exact_quotient(&top, &bottom);
                    image.iter_mut().for_each(|(_, c)| *c = field.mul(c, &scalar));
                    basis.push(image);
                }
            }
            operators = &operators[module.lowering.len()..];
        }
        basis
    }
}
