//! A module in characteristic 0 with a basis of weight vectors, as its simple root operators.

use indexmap::IndexMap;

use super::Irreducibles;
use crate::arith::{Rational, Rationals, Ring};
use crate::control::{Control, Result, poll};
use crate::group::root_datum::{RootDatum, Weight, with_each_part};
use crate::group::roots::subtract;
use crate::linalg::{SparseMatrix, SparseVector};

/// For each simple root, `e(f(v)) - f(e(v))` is `v` times the label of its weight.
#[derive(Clone)]
pub struct Operators<E = Rational> {
    pub weights: Vec<Weight>,
    pub raising: Vec<SparseMatrix<E>>,
    pub lowering: Vec<SparseMatrix<E>>,
}

/// An irreducible submodule.
pub struct Submodule<E> {
    pub highest: Weight,
    pub summand: usize,
    /// The vectors that move like the basis of [`Irreducibles`].
    pub basis: SparseMatrix<E>,
}

impl<E: Clone + Eq> Operators<E> {
    /// A basis of the vectors that the raising operators kill, among those with some places.
    pub fn highest_vectors<R: Ring<Elem = E>>(
        &self,
        field: &R,
        places: &[usize],
    ) -> Vec<SparseVector<E>> {
        // The images of a weight vector have different weights, so they can share a row.
        let images = |&k: &usize| self.raising.iter().flat_map(|e| e.rows[k].clone()).collect();
        let matrix =
            SparseMatrix { columns: self.weights.len(), rows: places.iter().map(images).collect() };
        let mut kernel =
            SparseMatrix::from_dense(field, &matrix.compressed(field).0.left_kernel(field)).rows;
        kernel.iter_mut().flatten().for_each(|(k, _)| *k = places[*k as usize] as u32);
        kernel
    }

    /// Submodules whose sum is the whole. The operators keep each of the summands.
    pub fn decompose<R: Ring<Elem = E>>(
        &self,
        field: &R,
        modules: &Irreducibles,
        summands: &[Vec<usize>],
        control: &Control,
    ) -> Result<Vec<Submodule<E>>> {
        let (columns, mut all) = (self.weights.len(), Vec::new());
        for (summand, variables) in summands.iter().enumerate() {
            let mut spaces = IndexMap::<&Weight, Vec<usize>>::new();
            for &k in variables.iter().filter(|&&k| modules.datum.is_dominant(&self.weights[k])) {
                spaces.entry(&self.weights[k]).or_default().push(k);
            }
            for (highest, places) in spaces {
                control.reserve((places.len() as f64).powi(2) * 256.0, "a weight space")?;
                for top in self.highest_vectors(field, &places) {
                    let rows = modules.generate(field, highest, top, &self.lowering);
                    let basis = SparseMatrix { columns, rows };
                    all.push(Submodule { highest: highest.clone(), summand, basis });
                }
            }
        }
        Ok(all)
    }
}

impl Operators {
    pub fn irreducible(modules: &Irreducibles, highest: &[i32]) -> Self {
        let q = &Rationals;
        let mut all =
            Operators { weights: vec![highest.into()], raising: vec![], lowering: vec![] };
        for (number, component) in modules.datum.components.iter().enumerate() {
            let own = modules.get(&modules.key(number, highest));
            let [before, after] =
                [all.weights.len(), own.weights.len()].map(|n| SparseMatrix::identity(q, n));
            for (known, new) in
                [(&mut all.raising, &own.raising), (&mut all.lowering, &own.lowering)]
            {
                known.iter_mut().for_each(|x| *x = x.tensor(q, &after));
                known.extend(new.iter().map(|x| before.tensor(q, x)));
            }
            all.weights = with_each_part(&all.weights, &component.places, &own.weights);
        }
        all
    }

    /// The direct sum of irreducible modules.
    pub fn sum(modules: &Irreducibles, highest: &[Weight]) -> Self {
        let empty = vec![SparseMatrix::zero(0, 0); modules.datum.labels().len()];
        let mut sum = Operators { weights: vec![], raising: empty.clone(), lowering: empty };
        for weight in highest {
            let own = Operators::irreducible(modules, weight);
            sum.weights.extend(own.weights);
            sum.raising.iter_mut().zip(own.raising).for_each(|(all, x)| all.join(x));
            sum.lowering.iter_mut().zip(own.lowering).for_each(|(all, x)| all.join(x));
        }
        sum
    }

    /// The operators of each positive root and of its negative, in the order of
    /// [`RootDatum::roots`].
    pub fn of_all_roots(&self, datum: &RootDatum) -> Vec<[SparseMatrix<Rational>; 2]> {
        let (mut all, mut simple) = (Vec::new(), self.raising.iter().zip(&self.lowering));
        for component in &datum.components {
            let (start, roots, rank) =
                (all.len(), &component.system.roots, component.system.rank());
            all.extend(simple.by_ref().take(rank).map(|(e, f)| [e.clone(), f.clone()]));
            for root in &roots[rank..] {
                poll();
                let below = |i: usize| {
                    let rest = subtract(&root.labels, 1, &roots[i].labels);
                    Some((i, roots.iter().position(|other| other.labels == rest)?))
                };
                let (i, rest) = (0..rank).find_map(below).expect("a root is a sum of two");
                all.push([0, 1].map(|side| {
                    all[start + i][side].commutator(&Rationals, &all[start + rest][side])
                }));
            }
        }
        all
    }
}
