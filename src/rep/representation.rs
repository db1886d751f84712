//! What invariant theory asks of a module in characteristic 0, however it was given.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;

use super::{Coset, Irreducibles, Module, Submodule};
use crate::arith::{Integer, Rational, Rationals, Ring};
use crate::control::{Control, Result, cached};
use crate::group::root_datum::{RootDatum, Weight};
use crate::linalg::{Matrix, SparseMatrix};
use crate::poly::{AnyRing, Elem};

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
    /// `None` if it was recognized from equations, and came with its constituents.
    module: Option<Module>,
    constituents: OnceLock<Vec<Constituent>>,
    components: OnceLock<Vec<SparseMatrix<Elem>>>,
}

impl Constituent {
    /// Whether the span of the forms is its own complex conjugate.
    pub fn is_real(&self) -> bool {
        let [real, imaginary] = &self.forms;
        if imaginary.is_zero() {
            return true;
        }
        let both = SparseMatrix {
            columns: real.columns,
            rows: [&real.rows[..], &imaginary.rows].concat(),
        };
        both.compressed(&Rationals).0.rank(&Rationals) == real.rows.len()
    }
}

impl Representation {
    pub fn of_module(module: &Module, control: &Control) -> Result<Self> {
        let (group, mut start) = (module.group(), 0);
        let variables = |summand: &Module| {
            start += summand.dimension();
            (start - summand.dimension()..start).collect()
        };
        // Components with the eigenvalues of the first leave its invariants as they are.
        let mut cosets = module.cosets(control)?;
        if cosets.iter().all(|own| own.signs(&cosets[0]).is_some_and(|all| !all.contains(&true))) {
            cosets.truncate(1);
        }
        Ok(Representation {
            modules: Arc::new(Irreducibles::new(group.datum())),
            summands: module.summands().iter().map(variables).collect(),
            cosets,
            module: Some(module.clone()),
            constituents: OnceLock::new(),
            components: OnceLock::new(),
        })
    }

    /// For a connected group.
    pub fn of_constituents(
        modules: &Arc<Irreducibles>,
        constituents: Vec<Constituent>,
        summands: Vec<Vec<usize>>,
    ) -> Self {
        let (mut weights, mut blocks) = (Vec::new(), vec![Vec::new(); summands.len()]);
        for own in &constituents {
            let start = weights.len();
            weights.extend(modules.datum.weights(&own.highest));
            blocks[own.summand].extend(start..weights.len());
        }
        Representation {
            modules: modules.clone(),
            cosets: vec![Coset::connected(&modules.datum, &weights, &blocks)],
            summands,
            module: None,
            constituents: constituents.into(),
            components: OnceLock::new(),
        }
    }

    /// For the product of a recognized connected group with an involution, which negates the
    /// summands that are marked and fixes the others.
    pub fn with_signs(&self, is_negated: &[bool], control: &Control) -> Result<Self> {
        let (mut other, n) = (Coset { order: 2, ..self.cosets[0].clone() }, self.dimension());
        let (first, field) = (other.clone(), AnyRing::rationals());
        let mut matrices = [0, 1].map(|_| Matrix::identity(&field, n));
        for summand in (0..self.summands.len()).filter(|&k| is_negated[k]) {
            other.blocks[summand].iter_mut().for_each(|weight| weight[self.datum().rank] = 1);
            self.summands[summand].iter().for_each(|&i| matrices[1][(i, i)] = field.int(-1));
        }
        let components = matrices.iter().map(|own| SparseMatrix::from_dense(&field, own));
        Ok(Representation {
            modules: self.modules.clone(),
            summands: self.summands.clone(),
            cosets: vec![first, other],
            module: None,
            constituents: self.constituents(control)?.to_vec().into(),
            components: components.collect::<Vec<_>>().into(),
        })
    }

    pub fn datum(&self) -> &RootDatum {
        &self.modules.datum
    }

    pub fn dimension(&self) -> usize {
        self.summands.iter().map(Vec::len).sum()
    }

    pub fn module(&self) -> Option<&Module> {
        self.module.as_ref()
    }

    pub fn is_connected(&self) -> bool {
        self.cosets.len() == 1
    }

    /// Their forms are a basis of all linear forms.
    pub fn constituents(&self, control: &Control) -> Result<&[Constituent]> {
        Ok(cached(&self.constituents, || {
            let module = self.module().expect("any other comes with its constituents");
            let (operators, change) = (module.operators(control)?, module.split_basis(control)?);
            let mut all = Vec::new();
            for Submodule { highest, summand, basis } in
                operators.decompose(&Rationals, &self.modules, &self.summands, control)?
            {
                let zero = SparseMatrix::zero(basis.rows.len(), basis.columns);
                let forms = match &change {
                    Some(parts) => parts.each_ref().map(|part| basis.mul(&Rationals, part)),
                    None => [basis, zero],
                };
                all.push(Constituent { highest, summand, forms });
            }
            Ok(all)
        })?)
    }

    /// The matrix of one element in each component. A connected group has none.
    pub fn components(&self, control: &Control) -> Result<&[SparseMatrix<Elem>]> {
        match &self.module {
            Some(module) if !self.is_connected() => {
                Ok(cached(&self.components, || module.components(control))?)
            }
            _ => Ok(self.components.get().map_or(&[], Vec::as_slice)),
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

    /// Which blocks it negates, if it acts on each as the component of the identity does, up to sign.
    pub fn signs(&self, identity: &Coset) -> Option<Vec<bool>> {
        let sign = |block: usize| {
            let exponent = |weight: &Weight| weight[self.datum.rank].rem_euclid(self.order as i32);
            let exponent = self.blocks[block].iter().map(exponent).all_equal_value().ok()?;
            let is_sign = 2 * exponent % self.order as i32 == 0
                && self.datum == identity.datum
                && self.weights(block) == identity.weights(block);
            is_sign.then_some(exponent != 0)
        };
        (0..self.blocks.len()).map(sign).collect()
    }

    /// The same with some blocks joined: `groups` has the old ones in each new one.
    pub fn regrouped(&self, groups: &[Vec<usize>]) -> Self {
        let joined =
            |group: &Vec<usize>| group.iter().flat_map(|&b| self.blocks[b].clone()).collect();
        Coset { blocks: groups.iter().map(joined).collect(), ..self.clone() }
    }
}
