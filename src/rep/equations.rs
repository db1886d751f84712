//! The equations of a group, and its matrix on a module, for the methods that need them.

use itertools::Itertools;

use super::matrices::Map;
use super::{Kind, Module};
use crate::arith::Ring;
use crate::control::{Control, Error, Result};
use crate::linalg::{Matrix, SparseMatrix};
use crate::poly::{AnyRing, Elem, joint_ring};

/// The determinant of a larger general matrix has too many terms.
const MAX_DEGREE: usize = 8;
/// A finite factor has a variable for each element.
const MAX_ORDER: usize = 120;

/// The matrices that a module gives a group.
pub struct Equations {
    /// The polynomials in the coordinates of the factors that act.
    pub ring: AnyRing,
    pub equations: Vec<Elem>,
    pub matrix: Matrix<Elem>,
}

fn adjugate(ring: &AnyRing, g: &Matrix<Elem>) -> Matrix<Elem> {
    let n = g.rows();
    Matrix::from_fn(n, n, |i, j| {
        let entry =
            |a: usize, b: usize| g[(a + usize::from(a >= j), b + usize::from(b >= i))].clone();
        let minor = Matrix::from_fn(n - 1, n - 1, entry).determinant(ring);
        if (i + j) % 2 == 1 { ring.neg(&minor) } else { minor }
    })
}

/// The general element of a classical group and its equations. GL and O have one more variable,
/// the inverse of the determinant.
fn classical(factor: usize, kind: &Kind, ring: &AnyRing, variables: &[Elem]) -> (Map, Vec<Elem>) {
    let (n, one) = (variables.len().isqrt(), ring.one());
    let g = Matrix::new(n, n, variables[..n * n].to_vec());
    let extra = variables.get(n * n).unwrap_or(&one).clone();
    let mut determinants = [extra.clone(), extra.clone()];
    let (inverse, equations) = match kind {
        Kind::Special(_) | Kind::General(_) => {
            let determinant = g.determinant(ring);
            let equation = ring.sub(&ring.mul(&extra, &determinant), &one);
            determinants[0] = determinant;
            (adjugate(ring, &g).scale(ring, &extra), vec![equation])
        }
        _ => {
            let form = Matrix::from_fn(n, n, |i, j| match kind {
                Kind::Symplectic(_) if i + j + 1 == n => ring.int(if i < j { 1 } else { -1 }),
                Kind::Symplectic(_) => ring.zero(),
                _ => ring.int((i == j).into()),
            });
            let moved = g.transpose().mul(ring, &form);
            let mut equations = moved.mul(ring, &g).sub(ring, &form).entries().to_vec();
            if matches!(kind, Kind::Orthogonal(..)) {
                equations.push(ring.sub(&g.determinant(ring), &extra));
                equations.push(ring.sub(&ring.mul(&extra, &extra), &one));
            }
            (form.transpose().mul(ring, &moved), equations)
        }
    };
    (Map::of_element(factor, ring, [g, inverse], determinants), equations)
}

impl Module {
    pub fn equations(&self, control: &Control) -> Result<Equations> {
        let (field, n, mut names) = (self.group().field(), self.dimension(), Vec::new());
        control.reserve((n * n) as f64 * 64.0, "the matrix of the module")?;
        let mut spans = Vec::new();
        for number in self.factors() {
            let (factor, start) = (&self.group().factors()[number], names.len());
            let prefix = if self.group().factors().len() > 1 {
                format!("{}_", number + 1)
            } else {
                String::new()
            };
            match &factor.kind {
                Kind::Finite(group) if group.order()? <= MAX_ORDER.into() => {
                    let order = group.action()?.perms().listable_order()?;
                    names.extend((1..=order).map(|k| format!("e{prefix}{k}")));
                }
                Kind::Special(n)
                | Kind::General(n)
                | Kind::Symplectic(n)
                | Kind::Orthogonal(n, _)
                    if *n <= MAX_DEGREE =>
                {
                    let entries = (1..=*n).cartesian_product(1..=*n);
                    names.extend(entries.map(|(i, j)| format!("g{prefix}{i}_{j}")));
                    if matches!(factor.kind, Kind::General(_) | Kind::Orthogonal(_, true)) {
                        names.push(format!("d{}", prefix.trim_end_matches('_')));
                    }
                }
                _ => {
                    return Err(Error::unsupported(format!(
                        "writing equations for {}",
                        factor.name
                    )));
                }
            }
            spans.push((number, start..names.len()));
        }
        let ring = AnyRing::multivariate(joint_ring(field, 0, names.len()));
        ring.set_names(names);
        let (mut matrix, mut equations) = (SparseMatrix::identity(&ring, n), Vec::new());
        for (number, span) in spans {
            let (kind, variables) =
                (&self.group().factors()[number].kind, &ring.generators()[span]);
            let Kind::Finite(group) = kind else {
                let (map, own) = classical(number, kind, &ring, variables);
                matrix = matrix.mul(&ring, &self.matrix(&map, control)?);
                equations.extend(own);
                continue;
            };
            // Each element is the point at which its variable is 1 and the others are 0.
            let mut sum = SparseMatrix::zero(n, n);
            for (g, variable) in group.action()?.perms().elements()?.zip(variables) {
                let own =
                    self.matrix(&Map::of_invertible(number, field, group.matrix(&g)?), control)?;
                let own =
                    own.convert(&ring, &|c| Some(ring.constant(c.clone()))).expect("it is total");
                sum = sum.add_multiple(&ring, variable, &own);
            }
            matrix = matrix.mul(&ring, &sum);
            equations.push(ring.sub(&ring.sum(variables.to_vec()), &ring.one()));
            equations.extend(variables.iter().array_combinations().map(|[a, b]| ring.mul(a, b)));
        }
        let equations = equations.into_iter().filter(|f| !ring.is_zero(f)).unique().collect();
        Ok(Equations { matrix: matrix.to_dense(&ring), ring, equations })
    }
}
