//! What invariant theory asks of a module in characteristic 0, however it was given.

use std::sync::{Arc, OnceLock};

use indexmap::IndexMap;

use super::{Coset, Irreducibles, Module, Operators};
use crate::arith::{Integer, Rational, Rationals};
use crate::control::{Control, Result, cached};
use crate::group::root_datum::{RootDatum, Weight};
use crate::linalg::SparseMatrix;
use crate::poly::Elem;

/// An irreducible submodule for the component of the identity, over Q(i).
#[derive(Clone)]
pub struct Constituent {
    pub highest: Weight,
    pub summand: usize,
    /// The real and the imaginary part of the linear forms that move like the basis of
    /// [`Irreducibles`].
    pub forms: [SparseMatrix<Rational>; 2],
}

pub struct Representation {
    pub modules: Arc<Irreducibles>,
    /// The variables of each summand.
    pub summands: Vec<Vec<usize>>,
    /// The first is the component of the identity. Their blocks are the summands.
    pub cosets: Vec<Coset>,
    origin: Origin,
    constituents: OnceLock<Vec<Constituent>>,
    components: OnceLock<Vec<SparseMatrix<Elem>>>,
}

enum Origin {
    Named(Module),
    /// The variables are weight vectors.
    Recognized(Operators),
}

impl Representation {
    pub fn of_module(module: &Module, control: &Control) -> Result<Self> {
        let (group, mut start) = (module.group(), 0);
        let variables = |summand: &Module| {
            start += summand.dimension();
            (start - summand.dimension()..start).collect()
        };
        Ok(Representation {
            modules: Arc::new(Irreducibles::new(group.datum())),
            summands: module.summands().iter().map(variables).collect(),
            cosets: module.cosets(control)?,
            origin: Origin::Named(module.clone()),
            constituents: OnceLock::new(),
            components: OnceLock::new(),
        })
    }

    /// For a connected group. The operators keep each of the summands.
    pub fn of_operators(
        datum: &RootDatum,
        operators: Operators,
        summands: Vec<Vec<usize>>,
    ) -> Self {
        Representation {
            modules: Arc::new(Irreducibles::new(datum)),
            cosets: vec![Coset::connected(datum, &operators.weights, &summands)],
            summands,
            origin: Origin::Recognized(operators),
            constituents: OnceLock::new(),
            components: OnceLock::new(),
        }
    }

    pub fn datum(&self) -> &RootDatum {
        &self.modules.datum
    }

    pub fn dimension(&self) -> usize {
        self.summands.iter().map(Vec::len).sum()
    }

    pub fn module(&self) -> Option<&Module> {
        if let Origin::Named(module) = &self.origin { Some(module) } else { None }
    }

    pub fn is_connected(&self) -> bool {
        self.cosets.len() == 1
    }

    /// Their forms are a basis of all linear forms.
    pub fn constituents(&self, control: &Control) -> Result<&[Constituent]> {
        Ok(cached(&self.constituents, || {
            let (operators, change) = match &self.origin {
                Origin::Named(module) => (module.operators(control)?, module.split_basis(control)?),
                Origin::Recognized(operators) => (operators.clone(), None),
            };
            let (columns, mut all) = (self.dimension(), Vec::new());
            for (summand, variables) in self.summands.iter().enumerate() {
                let mut spaces = IndexMap::<&Weight, Vec<usize>>::new();
                for &k in
                    variables.iter().filter(|&&k| self.datum().is_dominant(&operators.weights[k]))
                {
                    spaces.entry(&operators.weights[k]).or_default().push(k);
                }
                for (highest, places) in spaces {
                    control.reserve((places.len() as f64).powi(2) * 256.0, "a weight space")?;
                    for top in operators.highest_vectors(&places) {
                        let rows = self.modules.generate(highest, top, &operators.lowering);
                        let (zero, split) = (
                            SparseMatrix::zero(rows.len(), columns),
                            SparseMatrix { columns, rows },
                        );
                        let forms = match &change {
                            Some(parts) => parts.each_ref().map(|part| split.mul(&Rationals, part)),
                            None => [split, zero],
                        };
                        all.push(Constituent { highest: highest.clone(), summand, forms });
                    }
                }
            }
            Ok(all)
        })?)
    }

    /// The matrix of one element in each component. A connected group has none.
    pub fn components(&self, control: &Control) -> Result<&[SparseMatrix<Elem>]> {
        match &self.origin {
            Origin::Named(module) if !self.is_connected() => {
                Ok(cached(&self.components, || module.components(control))?)
            }
            _ => Ok(&[]),
        }
    }
}

impl Coset {
    /// A connected group, from the weight of each variable.
    pub fn connected(datum: &RootDatum, weights: &[Weight], blocks: &[Vec<usize>]) -> Self {
        let with_exponent = |&k: &usize| weights[k].iter().copied().chain([0]).collect();
        let blocks = blocks.iter().map(|block| block.iter().map(with_exponent).collect()).collect();
        Coset { datum: datum.clone(), count: Integer::ONE, order: 1, blocks }
    }

    /// The weights of a block, without their exponents.
    pub fn weights(&self, block: usize) -> Vec<Weight> {
        self.blocks[block].iter().map(|weight| weight[..self.datum.rank].into()).collect()
    }

    /// The same with some blocks joined: `groups` has the old ones in each new one.
    pub fn regrouped(&self, groups: &[Vec<usize>]) -> Self {
        let joined =
            |group: &Vec<usize>| group.iter().flat_map(|&b| self.blocks[b].clone()).collect();
        Coset { blocks: groups.iter().map(joined).collect(), ..self.clone() }
    }
}
