//! The linear covariants from which a search starts, and their blocks.

use std::sync::Arc;

use itertools::Itertools;

use crate::arith::Rational;
use crate::control::{Control, Result};
use crate::group::root_datum::{RootDatum, Weight};
use crate::invariants::graded::Multidegree;
use crate::linalg::SparseMatrix;
use crate::poly::monomial;
use crate::rep::{Constituent, Coset, Module, Representation};

/// What the generators are to generate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Invariants,
    /// The invariants of the derived group of a connected one.
    SemiInvariants,
    /// The invariants that are linear in the summands from this one on. If those make up the dual
    /// of N, they are the covariants of type N.
    Linear(usize),
    /// The highest-weight vectors, for a connected group.
    HighestWeights,
}

/// Linear forms over Q(i) that move like the basis of a module.
pub struct Leaf {
    pub name: String,
    /// Its place among the constituents.
    pub number: usize,
    pub highest: Weight,
    pub summand: usize,
    /// The real and the imaginary part.
    pub forms: [SparseMatrix<Rational>; 2],
}

pub struct Setting {
    pub representation: Arc<Representation>,
    pub target: Target,
    /// The leaves of each block.
    pub blocks: Vec<Vec<Arc<Leaf>>>,
    /// Invariant linear forms. The ring is one of polynomials in them over that of the blocks.
    pub trivial: Vec<Arc<Leaf>>,
    /// With the weights of the blocks.
    pub cosets: Vec<Coset>,
    /// Whether the generators are the real and imaginary parts of complex invariants.
    pub has_conjugates: bool,
    /// If each block is a square matrix under conjugation: their size, and their entries.
    pub matrices: Option<(usize, Vec<Arc<Leaf>>)>,
}

/// The entries of a summand that is a matrix, row by row.
fn entries(
    module: &Module,
    variables: &[usize],
    columns: usize,
) -> Option<(usize, SparseMatrix<Rational>)> {
    let (factor, is_transposed) = module.as_matrix()?;
    let n = module.group().factors()[factor].degree();
    let entry = |(i, j): (usize, usize)| match variables.get(if is_transposed {
        j * n + i
    } else {
        i * n + j
    }) {
        Some(&k) => vec![(k as u32, Rational::ONE)],
        None => (0..n - 1).map(|i| (variables[i * n + i] as u32, Rational::from(-1))).collect(),
    };
    (n > 1).then(|| {
        (
            factor,
            SparseMatrix { columns, rows: (0..n).cartesian_product(0..n).map(entry).collect() },
        )
    })
}

impl Setting {
    pub fn new(
        representation: &Arc<Representation>,
        target: Target,
        control: &Control,
    ) -> Result<Self> {
        let (datum, constituents) = (representation.datum(), representation.constituents(control)?);
        let is_complex = constituents.iter().any(|own| !own.forms[1].is_zero());
        let has_conjugates = is_complex && target != Target::HighestWeights;
        let is_fine = representation.is_connected()
            && (!has_conjugates || constituents.iter().all(Constituent::is_real));
        let mut leaves = Vec::new();
        for (number, own) in constituents.iter().enumerate() {
            let name =
                if constituents.len() == 1 { "x".into() } else { format!("x{}", number + 1) };
            let mut highest = own.highest.clone();
            if matches!(target, Target::SemiInvariants | Target::HighestWeights) {
                datum.circles().into_iter().for_each(|place| highest[place] = 0);
            }
            leaves.push(Leaf {
                name,
                number,
                highest,
                summand: own.summand,
                forms: own.forms.clone(),
            });
        }
        let matrices = Setting::as_matrices(representation, &mut leaves).filter(|_| is_fine);
        let (mut blocks, mut trivial) = (Vec::new(), Vec::new());
        let mut cosets = representation.cosets.clone();
        if is_fine {
            let (mut weights, mut variables) = (Vec::new(), Vec::new());
            for leaf in leaves.into_iter().map(Arc::new) {
                if leaf.highest == datum.zero() {
                    trivial.push(leaf);
                    continue;
                }
                let start = weights.len();
                weights.extend(datum.weights(&leaf.highest));
                variables.push((start..weights.len()).collect());
                blocks.push(vec![leaf]);
            }
            cosets = vec![Coset::connected(datum, &weights, &variables)];
        } else if target == Target::SemiInvariants {
            // Only the bound is wanted of these, for which complex invariants serve as well.
            return Setting::new(representation, Target::HighestWeights, control)
                .map(|setting| Setting { target, ..setting });
        } else {
            blocks.resize(representation.summands.len(), vec![]);
            leaves.into_iter().for_each(|leaf| blocks[leaf.summand].push(Arc::new(leaf)));
        }
        let representation = representation.clone();
        Ok(Setting { representation, target, blocks, trivial, cosets, has_conjugates, matrices })
    }

    /// If every summand is a matrix, it also names the leaves as its trace and the rest.
    fn as_matrices(
        representation: &Representation,
        leaves: &mut [Leaf],
    ) -> Option<(usize, Vec<Arc<Leaf>>)> {
        let (module, columns) = (representation.module()?, representation.dimension());
        let summands = module.summands().iter().zip(&representation.summands);
        let all: Vec<_> = summands
            .map(|(own, variables)| entries(own, variables, columns))
            .collect::<Option<_>>()?;
        let factor = all.iter().map(|own| own.0).all_equal_value().ok()?;
        let name =
            |summand: usize| if all.len() == 1 { "x".into() } else { format!("x{}", summand + 1) };
        for leaf in leaves {
            let is_trace = leaf.forms[0].rows.len() == 1;
            leaf.name =
                format!("{}({})", if is_trace { "tr" } else { "traceless" }, name(leaf.summand));
        }
        let matrix = |(summand, (_, real)): (usize, &(usize, SparseMatrix<Rational>))| {
            let forms = [real.clone(), SparseMatrix::zero(real.rows.len(), columns)];
            Arc::new(Leaf {
                name: name(summand),
                number: summand,
                highest: Weight::new(),
                summand,
                forms,
            })
        };
        Some((
            module.group().factors()[factor].degree(),
            all.iter().enumerate().map(matrix).collect(),
        ))
    }

    pub fn datum(&self) -> &RootDatum {
        self.representation.datum()
    }

    pub fn leaves(&self) -> impl Iterator<Item = &Arc<Leaf>> + Clone {
        self.blocks.iter().flatten()
    }

    /// Whether a leaf lies in the dual of the type of the covariants.
    pub fn is_of_type(&self, leaf: &Leaf) -> bool {
        matches!(self.target, Target::Linear(first) if leaf.summand >= first)
    }

    pub fn is_type_block(&self, block: usize) -> bool {
        self.blocks[block].first().is_some_and(|leaf| self.is_of_type(leaf))
    }

    /// The degree in the dual of the type.
    pub fn degree_in_type(&self, multidegree: &[u64]) -> u64 {
        (0..self.blocks.len()).filter(|&b| self.is_type_block(b)).map(|b| multidegree[b]).sum()
    }

    /// The multidegree of a leaf of a block.
    pub fn unit(&self, block: usize) -> Multidegree {
        (0..self.blocks.len()).map(|b| u64::from(b == block)).collect()
    }

    /// The place of the only label, if the group acts as a connected one through SL(2).
    pub fn binary_label(&self) -> Option<usize> {
        self.only_label().filter(|_| self.cosets.len() == 1)
    }

    /// The same for the component of the identity.
    pub fn only_label(&self) -> Option<usize> {
        let acts = |&place: &usize| self.leaves().any(|leaf| leaf.highest[place] != 0);
        let place = (0..self.datum().rank).filter(acts).exactly_one().ok()?;
        let is_binary = self.datum().components.iter().any(|c| c.places == (place..place + 1));
        is_binary.then_some(place)
    }

    /// About the number of terms of an invariant. Weights spread over the monomials nearly normally.
    pub fn terms(&self, multidegree: &[u64]) -> f64 {
        let (mut count, mut variances) = (1.0, vec![0.0; self.datum().rank]);
        for ((leaves, weights), &degree) in
            self.blocks.iter().zip(&self.cosets[0].blocks).zip(multidegree)
        {
            let entries = leaves
                .iter()
                .flat_map(|leaf| &leaf.forms)
                .flat_map(|part| part.rows.iter().flatten());
            let n = entries.map(|entry| entry.0).unique().count();
            count *= monomial::count_of_degree(n, degree);
            let spread =
                degree as f64 * (1.0 + (degree as f64 - 1.0) / (n + 1) as f64) / n.max(1) as f64;
            for place in self.datum().labels() {
                variances[place] +=
                    spread * weights.iter().map(|w| f64::from(w[place]).powi(2)).sum::<f64>();
            }
        }
        let share = |variance: &f64| {
            if self.has_conjugates { variance.sqrt().min(2.0) } else { variance.sqrt() }
        };
        (count / variances.iter().map(|variance| 1.0 + share(variance)).product::<f64>()).max(1.0)
    }
}
