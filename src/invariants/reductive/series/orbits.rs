//! The dimensions of general orbits, from the tangent space at a random point modulo a prime.

use itertools::Itertools;

use crate::arith::{PrimeField, Ring, primes};
use crate::control::{Control, Error, Result, Rng};
use crate::group::root_datum::Weight;
use crate::linalg::SparseMatrix;
use crate::linalg::modp::RowSpace;
use crate::rep::{Character, Coset, Irreducibles, Operators};

/// A module that is isomorphic to the given one, for the component of the identity.
pub struct Orbits {
    /// The weight and the block of each variable.
    pub(super) variables: Vec<(Weight, usize)>,
    /// The operators of each positive root and of its negative.
    operators: Vec<[SparseMatrix<u32>; 2]>,
    field: PrimeField,
    rng: Rng,
}

impl Orbits {
    pub fn new(modules: &Irreducibles, coset: &Coset, control: &Control) -> Result<Self> {
        let (datum, mut highest, mut blocks) = (&modules.datum, Vec::new(), Vec::new());
        for block in 0..coset.blocks.len() {
            highest.extend(Character::of(coset.weights(block)).highest_weights(datum));
            blocks.extend(std::iter::repeat_n(block, coset.blocks[block].len()));
        }
        control
            .reserve(blocks.len() as f64 * datum.roots().len() as f64 * 256.0, "the Lie algebra")?;
        let sum = Operators::sum(modules, &highest);
        let field = primes::fields_with_roots_of_unity(2).next().expect("there are primes");
        let reduce = |pair: &[SparseMatrix<_>; 2]| {
            let [e, f] = pair.each_ref().map(|x| x.convert(&field, &|c| field.rational(c)));
            Some([e?, f?])
        };
        let operators = sum.of_all_roots(datum).iter().map(reduce).collect::<Option<_>>();
        let operators =
            operators.ok_or_else(|| Error::internal("the prime divides a constant of a module"))?;
        let variables = sum.weights.into_iter().zip(blocks).collect();
        Ok(Orbits { variables, operators, field, rng: control.rng("orbits") })
    }

    /// At least the codimension of a general orbit, and almost surely that. The space is that of
    /// some variables, and the group that of the torus and of some roots, by their numbers.
    pub(super) fn codimension_in(&mut self, variables: &[usize], roots: &[usize]) -> usize {
        let (field, mut point) = (self.field, vec![0; self.variables.len()]);
        variables.iter().for_each(|&k| point[k] = field.random(&mut self.rng));
        let mut space = RowSpace::new(field.p(), variables.len());
        for place in 0..self.variables.first().map_or(0, |(weight, _)| weight.len()) {
            let speed =
                |&k: &usize| field.mul(&point[k], &field.int(self.variables[k].0[place].into()));
            space.insert_row(&variables.iter().map(speed).collect_vec());
        }
        for operator in roots.iter().flat_map(|&root| &self.operators[root]) {
            let velocity = operator.values_at(&field, &point);
            space.insert_row(&variables.iter().map(|&k| velocity[k]).collect_vec());
        }
        variables.len() - space.rank()
    }

    /// The same for the whole group and space. It bounds the dimension of the invariant ring.
    pub fn codimension(&mut self) -> usize {
        let [variables, roots] =
            [self.variables.len(), self.operators.len()].map(|n| (0..n).collect_vec());
        self.codimension_in(&variables, &roots)
    }
}
