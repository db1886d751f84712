//! A module of a named group with the same invariants as a Lie algebra.
//!
//! A reductive algebra is split, over an extension if need be. One nilpotent matrix lies in an sl(2),
//! whose highest-weight vectors are its invariants [Rob61].

use std::sync::Arc;

use itertools::Itertools;

use super::lie::LieAlgebra;
use super::splitting::{Attempt, Splitting, done};
use crate::arith::{Rational, Rationals, Ring};
use crate::control::{Control, Error, Result};
use crate::group::root_datum::{RootDatum, SimpleSystem, Weight};
use crate::invariants::graded::RationalSeries;
use crate::invariants::reductive::programs::ProgramSearch;
use crate::invariants::reductive::series::WeightSeries;
use crate::invariants::reductive::{Weighted, Weyl, rational_constituents};
use crate::invariants::ring::{Certainty, Scope};
use crate::linalg::{Matrix, SparseMatrix};
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, Elem};
use crate::rep::{Constituent, Irreducibles, Representation, Submodule};

pub struct Model {
    polys: AnyPolyRing,
    representation: Arc<Representation>,
    pub weighted: Weighted,
    /// Whether the invariants are the highest-weight vectors of the module.
    pub is_unipotent: bool,
    /// The dimension of its largest irreducible part.
    pub largest_part: usize,
    /// If the module has variables of its own, the linear forms that they stand for.
    change: Option<(Splitting, Matrix<Elem>)>,
}

type Parts = (Arc<Irreducibles>, Vec<Submodule<Elem>>);

fn reductive_parts(
    algebra: &LieAlgebra,
    splitting: &Splitting,
    blocks: &[Vec<usize>],
    control: &Control,
) -> Result<Attempt<Parts>> {
    let (field, n) = (&splitting.field, algebra.variables);
    let mut algebra = algebra.over(field).expect("the field holds its ground");
    let mut forms = Matrix::identity(field, n);
    loop {
        let (change, split) = done!(algebra.on_weight_vectors(splitting, blocks, control)?);
        forms = change.mul(field, &forms);
        let is_low = |torus: &Vec<Vec<i64>>| {
            let highest = torus.iter().flatten().map(|w| 2 * w.abs()).max().unwrap_or(0);
            field.characteristic().is_zero() || field.characteristic() > highest.into()
        };
        if let Some(weyl) = split
            .torus()
            .filter(is_low)
            .and_then(|torus| Weyl::of_lie_algebra(field, n, &split.basis, &torus))
        {
            let (modules, forms) = (weyl.irreducibles(), SparseMatrix::from_dense(field, &forms));
            let Some(mut parts) = weyl.decompose(field, &modules, blocks, control)? else {
                return Ok(Attempt::Fails);
            };
            parts.iter_mut().for_each(|part| part.basis = part.basis.mul(field, &forms));
            return Ok(Attempt::Done((modules, parts)));
        }
        if !field.characteristic().is_zero() {
            return Ok(Attempt::Fails);
        }
        match split.enlarged(blocks, control)? {
            Some(larger) => algebra = larger,
            None => return Ok(Attempt::Fails),
        }
    }
}

/// The binary forms on which a nilpotent matrix is the raising operator.
fn binary_parts(field: &AnyRing, matrix: &Matrix<Elem>, blocks: &[Vec<usize>]) -> Option<Parts> {
    let mut parts = Vec::new();
    for chain in matrix.jordan_chains(field)? {
        let first = chain[0].iter().position(|c| !field.is_zero(c))?;
        let summand = blocks.iter().position(|block| block.contains(&first))?;
        // The basis of the module has divided powers.
        let (mut factorial, mut rows) = (field.one(), Vec::new());
        for (vector, k) in chain.iter().zip(1..) {
            rows.insert(0, vector.iter().map(|c| field.exact_quotient(c, &factorial)).collect());
            factorial = field.mul(&factorial, &field.int(k));
        }
        let basis = SparseMatrix::from_dense(field, &Matrix::from_rows(matrix.columns(), rows));
        parts.push(Submodule {
            highest: Weight::from(&[chain.len() as i32 - 1][..]),
            summand,
            basis,
        });
    }
    let datum = RootDatum::new(vec![SimpleSystem::of_type('A', 1)], 0);
    Some((Arc::new(Irreducibles::new(&datum)), parts))
}

/// The same parts by real and imaginary forms, if they lie over Q(i) and each is its own conjugate.
fn real_constituents(splitting: &Splitting, parts: &[Submodule<Elem>]) -> Option<Vec<Constituent>> {
    let field = &splitting.field;
    if !splitting.ground.is_rationals() || *field != AnyRing::cyclotomic_field(4).ok()? {
        return None;
    }
    let convert = |Submodule { highest, summand, basis }: &Submodule<Elem>| {
        let [real, imaginary] = [0, 1].map(|k| {
            basis.convert(&Rationals, &|c| Some(field.coordinates(c)[k].rational().clone()))
        });
        let forms = [real?, imaginary?];
        Some(Constituent { highest: highest.clone(), summand: *summand, forms })
            .filter(Constituent::is_real)
    };
    parts.iter().map(convert).collect()
}

/// The parts on variables of their own, which take the places of their summands, and the forms
/// that those stand for.
fn own_constituents(
    field: &AnyRing,
    parts: &[Submodule<Elem>],
    blocks: &[Vec<usize>],
) -> (Vec<Constituent>, Matrix<Elem>) {
    let n = blocks.iter().map(Vec::len).sum();
    let (mut change, mut places) =
        (Matrix::zero(field, n, n), blocks.iter().map(|block| block.iter()).collect_vec());
    let mut constituents = Vec::new();
    for Submodule { highest, summand, basis } in parts {
        let mut units = SparseMatrix::zero(0, n);
        for (row, &place) in basis.rows.iter().zip(&mut places[*summand]) {
            row.iter().for_each(|(j, c)| change[(place, *j as usize)] = c.clone());
            units.rows.push(vec![(place as u32, Rational::ONE)]);
        }
        let forms = [units, SparseMatrix::zero(basis.rows.len(), n)];
        constituents.push(Constituent { highest: highest.clone(), summand: *summand, forms });
    }
    (constituents, change)
}

/// Generators in `ring`, from those over the field `source` in variables that stand for linear forms.
fn moved_back(
    ring: &AnyPolyRing,
    polys: &[AnyPoly],
    source: &AnyRing,
    (splitting, forms): (&Splitting, &Matrix<Elem>),
    control: &Control,
) -> Result<Vec<AnyPoly>> {
    let (larger, mut moved) = (splitting.ring(ring), Vec::new());
    for f in polys {
        control.report(
            "Invariants",
            format!("changing the basis in degree {}", f.total_degree().unwrap_or(0)),
        )?;
        let f = f.map_nonzero(|c| splitting.field.coerce(source, c).expect("it is a subfield"));
        moved.push(larger.substitute_linear(&f, forms));
    }
    splitting.descend(ring, moved, control)
}

/// A Lie algebra in characteristic p as that of SL(2) on binary forms, or as its raising operator.
pub struct BinaryForms {
    pub degrees: Vec<u32>,
    splitting: Splitting,
    /// The linear forms that move like their coefficients.
    coefficients: Matrix<Elem>,
}

impl BinaryForms {
    /// If it is one. The characteristic must exceed the number of variables, so that the weights
    /// can be read modulo p and the modules are completely reducible.
    pub fn new(
        algebra: &LieAlgebra,
        blocks: &[Vec<usize>],
        control: &Control,
    ) -> Result<Option<Self>> {
        let n = algebra.variables;
        if algebra.field.characteristic() <= n.into() {
            return Ok(None);
        }
        let found = match &algebra.basis[..] {
            [x] => binary_parts(&algebra.field, x, blocks)
                .map(|parts| (Splitting::trivial(&algebra.field), parts)),
            [_, _, _] if algebra.is_perfect() => Splitting::find(&algebra.field, |splitting| {
                reductive_parts(algebra, splitting, blocks, control)
            })?,
            _ => None,
        };
        let Some((splitting, (_, parts))) = found else { return Ok(None) };
        let rows = parts.iter().flat_map(|part| part.basis.rows.clone()).collect();
        let coefficients = SparseMatrix { columns: n, rows }.to_dense(&splitting.field);
        if coefficients.rows() != n || coefficients.rank(&splitting.field) != n {
            return Ok(None);
        }
        let degrees = parts.iter().map(|part| part.basis.rows.len() as u32 - 1).collect();
        Ok(Some(BinaryForms { degrees, splitting, coefficients }))
    }

    /// Minimal generators in `ring`, from those in the coefficients of the forms.
    pub fn in_given_variables(
        &self,
        ring: &AnyPolyRing,
        polys: &[AnyPoly],
        control: &Control,
    ) -> Result<Vec<AnyPoly>> {
        moved_back(ring, polys, ring.base(), (&self.splitting, &self.coefficients), control)
    }
}

impl Model {
    /// The algebra keeps each block of the variables, which have degree 1.
    pub fn new(
        algebra: &LieAlgebra,
        polys: &AnyPolyRing,
        blocks: &[Vec<usize>],
        control: &Control,
    ) -> Result<Option<Self>> {
        if !polys.characteristic().is_zero() || algebra.basis.is_empty() {
            return Ok(None);
        }
        control.report("Invariants", "recognizing the module".into())?;
        // The real forms of a rational algebra serve over every field.
        if !algebra.field.is_rationals()
            && let Some(rational) = algebra.over(&AnyRing::rationals())
            && let Some(model) =
                Model::new(&rational, polys, blocks, control)?.filter(Model::has_given_variables)
        {
            return Ok(Some(model));
        }
        let binary = algebra
            .basis
            .iter()
            .exactly_one()
            .ok()
            .and_then(|x| binary_parts(&algebra.field, x, blocks));
        let is_unipotent = binary.is_some();
        let found = match binary {
            Some(parts) => Some((Splitting::trivial(&algebra.field), parts)),
            None => Splitting::find(&algebra.field, |splitting| {
                reductive_parts(algebra, splitting, blocks, control)
            })?,
        };
        let Some((splitting, (modules, parts))) = found else { return Ok(None) };
        let given = rational_constituents(&splitting.field, &parts)
            .or_else(|| real_constituents(&splitting, &parts));
        let (constituents, ring, change) = match given {
            Some(constituents) => (constituents, polys.clone(), None),
            None => {
                let (constituents, change) = own_constituents(&splitting.field, &parts, blocks);
                (constituents, polys.with_base(AnyRing::rationals()), Some((splitting, change)))
            }
        };
        let own =
            Arc::new(Representation::of_constituents(&modules, constituents, blocks.to_vec()));
        let mut weighted = Weighted::new(
            WeightSeries::new(&modules, own.cosets.clone(), false),
            Some(own.clone()),
            &ring,
        );
        let representation = own.clone();
        if is_unipotent {
            weighted = weighted.with_search(Box::new(move |control| {
                let other =
                    |_: &Control| Err(Error::internal("binary forms have a bound of their own"));
                ProgramSearch::of_highest_weights(&own, &ring, Box::new(other), control)
            }));
        }
        let largest_part = parts.iter().map(|part| part.basis.rows.len()).max().unwrap_or(0);
        Ok(Some(Model {
            polys: polys.clone(),
            representation,
            weighted,
            is_unipotent,
            largest_part,
            change,
        }))
    }

    /// For a reductive group over Q, times an involution that negates the marked blocks.
    pub fn with_signs(&self, is_negated: &[bool], control: &Control) -> Result<Self> {
        let own = Arc::new(self.representation.with_signs(is_negated, control)?);
        let series = WeightSeries::new(&own.modules, own.cosets.clone(), false);
        Ok(Model {
            polys: self.polys.clone(),
            weighted: Weighted::new(series, Some(own.clone()), &self.polys),
            representation: own,
            change: self.change.clone(),
            ..*self
        })
    }

    /// Whether its programs are in the variables that were given.
    pub fn has_given_variables(&self) -> bool {
        self.change.is_none()
    }

    pub fn series(&self, control: &Control) -> Result<Option<RationalSeries>> {
        match self.is_unipotent {
            true => self
                .weighted
                .series
                .of_binary_covariants(&Weight::from(&[1][..]), control)
                .map(Some),
            false => self.weighted.series.closed(control),
        }
    }

    /// Minimal generators in the given variables, or those up to a degree.
    pub fn generators(
        &self,
        max_degree: Option<u64>,
        control: &Control,
    ) -> Result<(Vec<AnyPoly>, Certainty)> {
        let found = self.weighted.programs(Scope { max_degree, declared: None }, true, control)?;
        let (programs, certainty) = found.expect("a module has a search");
        let mut polys = Vec::new();
        for program in &programs {
            polys.push(AnyPoly::clone(program.expand(control)?));
        }
        let Some((splitting, change)) = &self.change else { return Ok((polys, certainty)) };
        let moved =
            moved_back(&self.polys, &polys, &AnyRing::rationals(), (splitting, change), control)?;
        Ok((moved, certainty.after_random_choice(control)))
    }
}
