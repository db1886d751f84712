//! Random points at which a few invariants of low degree vanish.
//!
//! If those are a regular sequence, the ring modulo them has known dimensions, which are far smaller
//! than its own; and what spans that quotient spans the ring. Ranks at such points bound those in the
//! quotient from below. Each point solves the equations for a few coordinates of high weight, in
//! which an invariant has about half its degree.

use std::sync::Arc;

use itertools::Itertools;
use rayon::prelude::*;

use super::source::ProductSource;
use crate::arith::{PrimeField, Ring};
use crate::control::{Control, Result, Rng, abort};
use crate::groebner::Ideal;
use crate::invariants::graded::{Locus, Values};
use crate::linalg::Matrix;
use crate::linalg::modp::Modulus;
use crate::poly::{AnyPolyRing, AnyRing, Elem, Monomial, joint_ring, monomial};

/// With more monomials in the unknowns, or more variables, the points cost more than they save.
const MAX_MONOMIALS: f64 = 500.0;
const MAX_VARIABLES: usize = 200;

/// The values of some invariants, at points that are given by the values of each variable.
pub type Equations = Arc<dyn Fn(&[Values]) -> Vec<Values> + Send + Sync>;

/// Restricts the equations to affine subspaces with the same directions, by interpolation.
struct Planes {
    equations: Equations,
    field: PrimeField,
    ring: AnyPolyRing,
    directions: Matrix<u32>,
    monomials: Vec<Monomial>,
    /// The offsets of the nodes from the origin of a subspace, for each variable.
    offsets: Matrix<u32>,
    /// It takes the values at the nodes to the coefficients.
    interpolation: Matrix<u32>,
}

impl Planes {
    fn new(
        equations: &Equations,
        field: PrimeField,
        directions: Matrix<u32>,
        degree: u64,
        control: &Control,
    ) -> Result<Self> {
        let count = directions.rows();
        let all = monomial::of_degree(&vec![1; count + 1], degree, control)?;
        let monomials = all.iter().map(|m| Monomial::from(&m[1..])).collect_vec();
        // The exponents themselves are nodes at which interpolation is unique.
        let nodes = Matrix::from_fn(monomials.len(), count, |k, i| monomials[k][i] as u32);
        let value = |m: usize, k: usize| {
            field.product(
                nodes.row(k).iter().zip(&monomials[m]).map(|(x, &e)| field.pow(x, e as u64)),
            )
        };
        let interpolation = Matrix::from_fn(monomials.len(), monomials.len(), value)
            .inverse(&field)
            .expect("the prime is large");
        let (offsets, ring) = (
            nodes.mul(&field, &directions).transpose(),
            joint_ring(&AnyRing::prime_field(field), 0, count),
        );
        Ok(Planes {
            equations: equations.clone(),
            field,
            ring,
            directions,
            monomials,
            offsets,
            interpolation,
        })
    }

    fn ideals(&self, origins: &[Vec<u32>]) -> Vec<Ideal> {
        let (field, size) = (&self.field, self.monomials.len());
        let coordinate = |(i, offsets): (usize, &[u32])| {
            origins
                .iter()
                .flat_map(|origin| offsets.iter().map(move |offset| field.add(&origin[i], offset)))
                .collect()
        };
        let mut generators = vec![vec![]; origins.len()];
        for values in
            (self.equations)(&self.offsets.iter_rows().enumerate().map(coordinate).collect_vec())
        {
            let mut coefficients = vec![0; values.len()];
            Modulus::new(field.p()).add_product(
                &mut coefficients,
                &values,
                self.interpolation.entries(),
                [origins.len(), size, size],
            );
            for (own, row) in generators.iter_mut().zip(coefficients.chunks(size)) {
                let terms = self.monomials.iter().zip(row).filter(|(_, c)| **c != 0);
                own.push(self.ring.collect(terms.map(|(m, &c)| (m, Elem::Word(c)))));
            }
        }
        generators.into_iter().map(|own| Ideal::new(&self.ring, own)).collect()
    }

    /// At most one from each of so many random subspaces, since two are not independent.
    fn points(&self, count: usize, rng: &mut Rng, control: &Control) -> Result<Vec<Vec<u32>>> {
        let field = &self.field;
        let origins = (0..count)
            .map(|_| (0..self.directions.columns()).map(|_| field.random(rng)).collect())
            .collect_vec();
        let solve = |(ideal, origin): (Ideal, &Vec<u32>)| {
            if ideal.dimension(control)? != Some(0) {
                return Ok(None);
            }
            Ok(ideal.points(control)?.pop().map(|solution| {
                let step =
                    self.directions.left_mul(field, &solution.iter().map(Elem::word).collect_vec());
                origin.iter().zip(&step).map(|(a, b)| field.add(a, b)).collect()
            }))
        };
        let all = self
            .ideals(&origins)
            .into_par_iter()
            .zip(&origins)
            .map(|plane| control.guard(|| solve(plane))?);
        Ok(all.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    }
}

/// For each equation, the vector along which only one coordinate of high weight changes. It lies in
/// one of the blocks that the equation involves.
fn directions(source: &ProductSource, supports: &[Vec<usize>]) -> Option<Matrix<u32>> {
    let (setting, field) = (&source.setting, &source.modular.field);
    let (mut rows, mut unused) = (Vec::new(), Vec::new());
    for (block, leaves) in setting.blocks.iter().chain([&setting.trivial]).enumerate() {
        for leaf in leaves {
            let forms = source.modular.forms(leaf)?[0].to_dense(field);
            let first = usize::from(source.divisor == Some(block));
            unused.push((block, rows.len() + first..rows.len() + forms.rows()));
            rows.extend(forms.iter_rows().map(<[u32]>::to_vec));
        }
    }
    let dual = Matrix::from_rows(rows.len(), rows).inverse(field)?.transpose();
    let direction = |support: &Vec<usize>| {
        let own = unused.iter_mut().filter(|(block, _)| support.contains(block));
        Some(dual.row(own.max_by_key(|(_, rows)| rows.len())?.1.next()?).to_vec())
    };
    Some(Matrix::from_rows(
        dual.columns(),
        supports.iter().map(direction).collect::<Option<Vec<_>>>()?,
    ))
}

/// The zeros of some invariants, if they are a regular sequence whose zeros can be found. Each comes
/// with the blocks that it involves, and `degree` is the highest of their degrees.
pub fn zeros(
    source: &mut ProductSource,
    equations: Equations,
    supports: &[Vec<usize>],
    degree: u64,
    control: &Control,
) -> Result<Option<Locus>> {
    const TRIAL_PLANES: usize = 40;
    let control = &control.quiet();
    let (field, n, count) =
        (source.modular.field, source.setting.representation.dimension(), supports.len());
    if n > MAX_VARIABLES || monomial::count_of_degree(count + 1, degree) > MAX_MONOMIALS {
        return Ok(None);
    }
    // They are regular if their only zero in a linear subspace, of as many dimensions, is the origin.
    let general = Matrix::from_fn(count, n, |_, _| field.random(&mut source.pool.rng));
    let linear =
        Planes::new(&equations, field, general, degree, control)?.ideals(&[vec![0; n]]).remove(0);
    let Some(directions) = directions(source, supports) else { return Ok(None) };
    let planes = Planes::new(&equations, field, directions, degree, control)?;
    if linear.dimension(control)? != Some(0)
        || planes.points(TRIAL_PLANES, &mut source.pool.rng, control)?.len() < TRIAL_PLANES / 4
    {
        return Ok(None);
    }
    let control = control.without_proof();
    Ok(Some(Arc::new(move |count, rng| {
        let mut points = Vec::new();
        while points.len() < count {
            let more = (2 * (count - points.len())).clamp(8, 256);
            points.extend(planes.points(more, rng, &control).unwrap_or_else(|error| abort(error)));
        }
        points
    })))
}
