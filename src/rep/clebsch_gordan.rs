//! The embeddings of an irreducible module in the tensor product of two others.
//!
//! A highest-weight vector of weight `c` in `V(a) (x) V(b)` is known by its part along the top of
//! `V(a)`. That is any vector of weight `c - a` in `V(b)` which each `e_i^(a_i + 1)` kills [PRV67].

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::irreducible::{Irreducible, Key};
use super::{Character, Irreducibles};
use crate::arith::{Rational, Rationals, Ring};
use crate::control::{Error, abort, poll};
use crate::group::root_datum::{Component, RootDatum, Weight, with_each_part};
use crate::group::roots::subtract;
use crate::linalg::{SparseMatrix, SparseVector, sparse_sum};

/// For each basis vector, its image as terms `(i, j, c)`, which stand for `c * b_i (x) b_j`.
pub type Coupling<E> = Vec<Vec<(u32, u32, E)>>;

/// The name of one embedding.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Triple {
    pub left: Weight,
    pub right: Weight,
    pub result: Weight,
    /// Which of the copies, from 0.
    pub copy: usize,
    /// Whether only the highest-weight vector is wanted.
    pub is_top_only: bool,
}

type Multiplicities = Vec<(Weight, u128)>;

/// The maps over a ring. Those modulo a prime are the reductions of those over Q.
pub struct ClebschGordan<R: Ring> {
    ring: R,
    image: fn(&R, &Rational) -> Option<R::Elem>,
    exact: Arc<Irreducibles>,
    modules: FxHashMap<Key, Arc<Irreducible<R::Elem>>>,
    products: FxHashMap<(Key, Weight), Arc<Multiplicities>>,
    /// Those of one simple factor.
    couplings: FxHashMap<(usize, Triple), Arc<Coupling<R::Elem>>>,
}

impl<R: Ring> ClebschGordan<R> {
    pub fn new(
        ring: R,
        image: fn(&R, &Rational) -> Option<R::Elem>,
        exact: Arc<Irreducibles>,
    ) -> Self {
        let (modules, products, couplings) = Default::default();
        ClebschGordan { ring, image, exact, modules, products, couplings }
    }

    fn module(&mut self, key: &Key) -> Arc<Irreducible<R::Elem>> {
        if !self.modules.contains_key(key) {
            let module = self.exact.get(key).convert(&self.ring, &|c| (self.image)(&self.ring, c));
            self.modules.insert(key.clone(), Arc::new(module.unwrap_or_else(|| bad_prime())));
        }
        self.modules[key].clone()
    }

    /// The highest weights of a tensor product for one simple factor, with multiplicities.
    fn product(&mut self, component: usize, a: &[i32], b: &[i32]) -> Arc<Vec<(Weight, u128)>> {
        let key = (self.exact.key(component, a), self.exact.key(component, b).1);
        let system = &self.exact.datum.components[component].system;
        let decompose = |((_, a), b): &(Key, Weight)| {
            let (small, large) =
                if system.dimension(a) < system.dimension(b) { (a, b) } else { (b, a) };
            let shifted = system.weights(small).into_iter().map(|w| subtract(&w, -1, large));
            let components = vec![Component { system: system.clone(), places: 0..a.len() }];
            Arc::new(Character::of(shifted).decompose(&RootDatum { rank: a.len(), components }))
        };
        self.products.entry(key).or_insert_with_key(decompose).clone()
    }

    /// How often the last module occurs in the product of the others.
    pub fn multiplicity(&mut self, left: &[i32], right: &[i32], result: &[i32]) -> usize {
        let exact = self.exact.clone();
        let (mut count, mut sum) = (1, subtract(left, -1, right));
        for (number, Component { places, .. }) in exact.datum.components.iter().enumerate() {
            let labels = &result[places.clone()];
            let product = self.product(number, left, right);
            let Some((_, own)) = product.iter().find(|(w, _)| w[..] == *labels) else { return 0 };
            count *= *own as usize;
            sum[places.clone()].copy_from_slice(labels);
        }
        if sum[..] == *result { count } else { 0 }
    }

    /// The highest weights in a tensor product, each once.
    pub fn highest_weights(&mut self, left: &[i32], right: &[i32]) -> Vec<Weight> {
        let (exact, mut all) = (self.exact.clone(), vec![subtract(left, -1, right)]);
        for (number, component) in exact.datum.components.iter().enumerate() {
            let own =
                self.product(number, left, right).iter().map(|(w, _)| w.clone()).collect_vec();
            all = with_each_part(&all, &component.places, &own);
        }
        all
    }

    pub fn coupling(&mut self, triple: &Triple) -> Coupling<R::Elem> {
        let (exact, mut copy) = (self.exact.clone(), triple.copy);
        let mut all = vec![vec![(0, 0, self.ring.one())]];
        for number in 0..exact.datum.components.len() {
            let [left, right, result] =
                [&triple.left, &triple.right, &triple.result].map(|w| exact.key(number, w));
            let product = self.product(number, &triple.left, &triple.right);
            let count = product.iter().find(|(w, _)| *w == result.1).expect("it occurs").1 as usize;
            let [m, n] = [&left, &right].map(|key| self.module(key).weights.len() as u32);
            let (system, is_top_only) = (left.0, triple.is_top_only);
            let own = Triple {
                left: left.1,
                right: right.1,
                result: result.1,
                copy: copy % count,
                is_top_only,
            };
            copy /= count;
            let key = (system, own);
            if !self.couplings.contains_key(&key) {
                let coupling = self.of_simple_factor(system, &key.1);
                self.couplings.insert(key.clone(), Arc::new(coupling));
            }
            let (own, ring, mut next) = (&self.couplings[&key], &self.ring, Vec::new());
            for (outer, inner) in all.iter().cartesian_product(own.iter()) {
                let mut row = Vec::with_capacity(outer.len() * inner.len());
                for (i, j, a) in outer {
                    row.extend(
                        inner.iter().map(|(k, l, b)| (i * m + k, j * n + l, ring.mul(a, b))),
                    );
                }
                next.push(row);
            }
            all = next;
        }
        all
    }

    fn of_simple_factor(&mut self, system: usize, triple: &Triple) -> Coupling<R::Elem> {
        let [left, right] =
            [&triple.left, &triple.right].map(|w| self.module(&(system, w.clone())));
        let result = (!triple.is_top_only).then(|| self.module(&(system, triple.result.clone())));
        let (ring, n) = (&self.ring, right.weights.len() as u32);
        let start = partner_of_top(&self.exact.get(&(system, triple.right.clone())), triple);
        let start = start.convert(ring, &|c| (self.image)(ring, c)).unwrap_or_else(|| bad_prime());
        let mut partners = start.rows;
        for rule in &left.partners {
            let mut terms = Vec::new();
            for (l, simple, c) in rule {
                let raised = right.raising[*simple].left_mul(ring, &partners[*l]);
                terms.extend(raised.iter().map(|(j, a)| (*j, ring.mul(c, a))));
            }
            partners.push(sparse_sum(ring, terms));
        }
        let mut top = Vec::new();
        for (i, partner) in (0..).zip(partners) {
            top.extend(partner.into_iter().map(|(j, c)| (i * n + j, c)));
        }
        let mut rows: Vec<SparseVector<R::Elem>> = vec![top];
        for (parent, simple, scalar) in result.iter().flat_map(|module| &module.words) {
            poll();
            let mut terms = Vec::new();
            for (place, c) in &rows[*parent] {
                let (i, j, c) = (place / n, place % n, ring.mul(c, scalar));
                for (k, a) in &left.lowering[*simple].rows[i as usize] {
                    terms.push((k * n + j, ring.mul(&c, a)));
                }
                for (l, a) in &right.lowering[*simple].rows[j as usize] {
                    terms.push((i * n + l, ring.mul(&c, a)));
                }
            }
            rows.push(sparse_sum(ring, terms));
        }
        let split =
            |row: SparseVector<_>| row.into_iter().map(|(k, c)| (k / n, k % n, c)).collect();
        rows.into_iter().map(split).collect()
    }
}

fn bad_prime() -> ! {
    abort(Error::internal("the prime divides a constant of a module; another seed avoids it"))
}

/// The vector that the criterion above describes, as a matrix of one row.
fn partner_of_top(right: &Irreducible<Rational>, triple: &Triple) -> SparseMatrix<Rational> {
    let (q, columns) = (&Rationals, right.weights.len());
    let weight = subtract(&triple.result, 1, &triple.left);
    let places = right.weights.iter().positions(|own| *own == weight).collect_vec();
    if let [only] = places[..] {
        return SparseMatrix { columns, rows: vec![vec![(only as u32, Rational::ONE)]] };
    }
    let images = |&k: &usize| {
        let mut all = Vec::new();
        for (raising, &label) in right.raising.iter().zip(&triple.left) {
            let start = vec![(k as u32, Rational::ONE)];
            all.extend((0..=label).fold(start, |v, _| raising.left_mul(q, &v)));
        }
        all
    };
    let conditions = SparseMatrix { columns, rows: places.iter().map(images).collect() };
    let kernel = conditions.compressed(q).0.left_kernel(q);
    let terms = places.iter().zip(kernel.row(triple.copy)).map(|(&k, c)| (k as u32, c.clone()));
    SparseMatrix { columns, rows: vec![sparse_sum(q, terms.collect())] }
}
