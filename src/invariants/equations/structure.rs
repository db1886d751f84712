//! What the equations of a group reveal: its identity, components, Lie algebra and a torus.

use itertools::Itertools;
use rand::Rng as _;

use super::AlgebraicAction;
use super::action::coefficients;
use super::standard::derive;
use crate::arith::{Integer, Ring};
use crate::control::{Control, Result};
use crate::groebner::Ideal;
use crate::linalg::{HermiteBasis, Matrix};
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, Elem, span};

/// A polynomial is invariant just if it has weight 0 under the torus, the derivations kill it, and
/// the points of the subvarieties fix it.
pub struct Structure {
    /// Independent rows of weights.
    pub torus: Vec<Vec<i64>>,
    /// A basis of the image of the Lie algebra, each as the images of the variables.
    pub derivations: Vec<Vec<AnyPoly>>,
    pub subvarieties: Vec<Ideal>,
    /// Of the component of the identity, or 0 if none was found.
    pub dimension: usize,
    /// Rows of degrees for the variables, in each of which the invariants are graded.
    pub gradings: Vec<Vec<i64>>,
    /// False if the maps plainly form no group.
    pub is_group: bool,
    /// Whether the group is known to be connected.
    pub is_connected: bool,
    /// Whether it is known to act as the torus.
    pub is_torus: bool,
}

/// The most coordinates of a group without a torus whose components are sought.
const MAX_DECOMPOSED: usize = 9;

/// The ideal of the group elements that act as the identity.
pub fn kernel(action: &AlgebraicAction, control: &Control) -> Result<Ideal> {
    let (joint, m, ring) = (action.joint(), action.group_variables(), action.group().ring());
    let moved = action
        .images()
        .iter()
        .zip(m..)
        .map(|(q, i)| joint.sub(&q.numerator, &joint.mul(&q.denominator, &joint.variable(i))));
    let moved = action.product().normal_forms(&moved.collect_vec(), control)?;
    let equations = moved.iter().flat_map(|f| coefficients(joint, f, m..joint.variables()));
    Ok(action.group().with(
        equations.map(|f| ring.collect(f.terms().map(|(e, c)| (&e[..m], c.clone())))).unique(),
    ))
}

/// A point over the field itself, if giving the free variables some of the `values` finds one.
fn rational_point(
    ideal: &Ideal,
    mut values: impl FnMut(usize) -> Elem,
    control: &Control,
) -> Result<Option<Vec<Elem>>> {
    let (ring, mut ideal) = (ideal.ring(), ideal.clone());
    'variables: while let Some(&free) =
        ideal.easy_leading_ideal(control)?.independent_variables().unwrap_or_default().last()
    {
        for attempt in 0..4 {
            let smaller =
                ideal.with([ring.sub(&ring.variable(free), &ring.constant(values(attempt)))]);
            if !smaller.is_unit(control)? {
                ideal = smaller;
                continue 'variables;
            }
        }
        return Ok(None);
    }
    Ok(ideal.points(control)?.pop())
}

/// The integer solutions of some equations in `count` unknowns, as rows.
fn solutions(count: usize, equations: impl Iterator<Item = Vec<i64>>) -> Vec<Vec<i64>> {
    let mut lattice = HermiteBasis::default();
    for row in equations.unique() {
        lattice.insert(row.into_iter().map(Integer::from).collect());
    }
    small_rows(&lattice.to_matrix(count).transpose().integer_kernel())
}

/// Leaving out a row only leaves more to the slower tests.
fn small_rows(matrix: &Matrix<Integer>) -> Vec<Vec<i64>> {
    matrix
        .iter_rows()
        .filter_map(|row| row.iter().map(|a| a.to_i64().filter(|a| a.abs() < 1 << 24)).collect())
        .collect()
}

/// The equations on the degrees of `count` variables that make the polynomials homogeneous, if
/// their own variables come from `offset` on.
fn homogeneity(polys: &[AnyPoly], offset: usize, count: usize) -> impl Iterator<Item = Vec<i64>> {
    polys.iter().flat_map(move |f| {
        f.monomials().skip(1).map(move |m| {
            let mut row = vec![0; count];
            m.iter()
                .zip(f.monomial(0))
                .zip(offset..)
                .for_each(|((a, b), i)| row[i] = i64::from(a - b));
            row
        })
    })
}

/// The tangent space at a point of a variety, as rows.
fn tangents(ring: &AnyPolyRing, equations: &[AnyPoly], point: &[Elem]) -> Matrix<Elem> {
    let slope = |i: usize, k: usize| {
        ring.value_at(&ring.derivative(&equations[k], i), point).expect("a polynomial")
    };
    Matrix::from_fn(ring.variables(), equations.len(), slope).left_kernel(ring.base())
}

/// Those of some tuples of polynomials that are independent of the ones before them.
fn independent_tuples(ring: &AnyPolyRing, tuples: Vec<Vec<AnyPoly>>) -> Vec<Vec<AnyPoly>> {
    let larger = crate::poly::joint_ring(ring.base(), 1, ring.variables());
    let flatten = |tuple: &Vec<AnyPoly>| {
        larger.collect(
            tuple
                .iter()
                .zip(0..)
                .flat_map(|(f, i)| f.terms().map(move |(m, c)| ([&[i], m].concat(), c.clone()))),
        )
    };
    span::independent(&larger, &tuples.iter().map(flatten).collect_vec())
        .into_iter()
        .map(|k| tuples[k].clone())
        .collect()
}

struct Family<'a> {
    action: &'a AlgebraicAction,
    images: Vec<AnyPoly>,
}

impl Family<'_> {
    /// A polynomial of the joint ring at a point of the group.
    fn at(&self, f: &AnyPoly, point: &[Elem]) -> AnyPoly {
        let ring = self.action.polys();
        let values =
            point.iter().map(|c| ring.constant(c.clone())).chain(ring.generators()).collect_vec();
        f.evaluate(ring, &values, |c| ring.constant(c.clone())).expect("a polynomial")
    }

    /// How the images change along each tangent vector at a point of the group.
    fn velocities(&self, tangents: &Matrix<Elem>, point: &[Elem]) -> Vec<Vec<AnyPoly>> {
        let joint = self.action.joint();
        let along = |v: &[Elem]| {
            let direction = v.iter().map(|c| joint.constant(c.clone())).collect_vec();
            self.images.iter().map(|f| self.at(&derive(joint, &direction, f), point)).collect()
        };
        independent_tuples(self.action.polys(), tangents.iter_rows().map(along).collect())
    }

    /// In a group, the Lie algebra moved to any point is the tangent space there.
    fn is_tangent_elsewhere(
        &self,
        component: &Ideal,
        derivations: &[Vec<AnyPoly>],
        control: &Control,
    ) -> Result<bool> {
        let (ring, mut rng) = (self.action.polys(), control.rng("group element"));
        let Some(point) =
            rational_point(component, |_| ring.base().int(rng.random_range(2..40)), control)?
        else {
            return Ok(true);
        };
        let velocities = self.velocities(
            &tangents(component.ring(), &component.easy_basis(control)?, &point),
            &point,
        );
        let moved = derivations.iter().map(|d| {
            self.images.iter().map(|f| derive(ring, d, &self.at(f, &point))).collect_vec()
        });
        let reduce = |tuple: Vec<AnyPoly>| self.action.space().normal_forms(&tuple, control);
        let all: Vec<_> = velocities.iter().cloned().chain(moved).map(reduce).try_collect()?;
        Ok(velocities.len() <= derivations.len()
            && independent_tuples(ring, all).len() <= velocities.len())
    }

    /// Degrees for the group's and the space's variables that make the `equations` homogeneous and
    /// give each image the degree of its variable. For a torus, only the group's variables count.
    fn degrees(&self, equations: &[AnyPoly], for_torus: bool) -> Vec<Vec<i64>> {
        let (m, count) = (self.action.group_variables(), self.action.joint().variables());
        let terms =
            self.images.iter().zip(m..).flat_map(|(f, i)| f.monomials().map(move |e| (e, i)));
        let keeps = terms.map(|(e, i)| {
            (0..count)
                .map(|k| i64::from(e[k]) * i64::from(k < m || !for_torus) - i64::from(k == i))
                .collect()
        });
        let space = homogeneity(self.action.space().generators(), m, count).filter(|_| !for_torus);
        // A variable that is zero on the space has no term to fix its weight, and nothing moves it.
        let vanishing = self.images.iter().zip(m..).filter(|(f, _)| for_torus && f.is_zero());
        let unmoved = vanishing.map(|(_, i)| (0..count).map(|k| i64::from(k == i)).collect());
        solutions(count, homogeneity(equations, 0, count).chain(space).chain(keeps).chain(unmoved))
    }
}

fn point_ideal(ring: &AnyPolyRing, point: &[Elem], except: Option<usize>) -> Ideal {
    let fixed = (0..point.len()).filter(|&i| Some(i) != except);
    Ideal::new(
        ring,
        fixed.map(|i| ring.sub(&ring.variable(i), &ring.constant(point[i].clone()))).collect(),
    )
}

impl Structure {
    pub fn new(action: &AlgebraicAction, control: &Control) -> Result<Self> {
        let family = Family { action, images: action.polynomial_images()? };
        let (group, ring, field, m) = (
            action.group(),
            action.group().ring(),
            action.polys().base(),
            action.group_variables(),
        );
        let on_space = |rows: &[Vec<i64>]| {
            let rows = rows.iter().map(|row| row[m..].iter().map(|&a| Integer::from(a)).collect());
            small_rows(&Matrix::from_rows(family.images.len(), rows).hermite_basis())
        };
        let kernel = kernel(action, control)?;
        let mut plain = Structure {
            torus: vec![],
            derivations: vec![],
            subvarieties: vec![group.clone()],
            dimension: 0,
            gradings: on_space(&family.degrees(&group.easy_basis(control)?, false)),
            is_group: !kernel.is_unit(control)?,
            is_connected: false,
            is_torus: false,
        };
        let small = |attempt: usize| field.int([1, 0, -1, 2][attempt]);
        let identity = if group.dimension(control)? > Some(0) {
            rational_point(&kernel, small, control)?
        } else {
            None
        };
        let Some(identity) = identity else { return Ok(plain) };
        let vanishes =
            |f: &AnyPoly| ring.value_at(f, &identity).is_some_and(|value| field.is_zero(&value));
        // Without a torus, the components of a large group cost more to find than they save.
        let basis = group.easy_basis(control)?;
        let is_whole = m > MAX_DECOMPOSED
            && basis.iter().filter(|f| f.total_degree() > Some(1)).count() > 2
            && on_space(&family.degrees(&basis, true)).is_empty();
        let components =
            if is_whole { vec![group.clone()] } else { group.minimal_primes(control)? };
        let (own, others): (Vec<_>, Vec<_>) =
            components.into_iter().partition(|prime| prime.generators().iter().all(vanishes));
        let (equations, dimension) = (own[0].easy_basis(control)?, own[0].dimension(control)?);
        let tangents = tangents(ring, &equations, &identity);
        let derivations = family.velocities(&tangents, &identity);
        // In positive characteristic the images may depend on the group through p-th powers alone.
        let is_plain = field.characteristic().is_zero();
        if own.len() > 1
            || Some(tangents.rows()) != dimension
            || is_plain
                && !is_whole
                && !family.is_tangent_elsewhere(&own[0], &derivations, control)?
        {
            control.warn("the matrices do not form a group");
            plain.is_group = false;
            return Ok(plain);
        }
        plain.dimension = tangents.rows();
        if is_whole {
            return Ok(Structure { derivations, ..plain });
        }
        let cocharacters = family.degrees(&equations, true);
        let torus = on_space(&cocharacters);
        let mut subvarieties = Vec::new();
        if !is_plain {
            subvarieties =
                generating_lines(&own[0], &identity, &cocharacters, tangents.rows(), control)?
                    .unwrap_or(vec![own[0].clone()]);
        }
        let is_torus = others.is_empty()
            && if is_plain { derivations.len() == torus.len() } else { subvarieties.is_empty() };
        for component in &others {
            let point = rational_point(component, small, control)?;
            subvarieties.push(
                point.map_or_else(|| component.clone(), |point| point_ideal(ring, &point, None)),
            );
        }
        Ok(Structure {
            torus,
            derivations,
            subvarieties,
            is_connected: others.is_empty(),
            is_torus,
            ..plain
        })
    }

    /// The Lie algebra as matrices, if the action is linear.
    pub fn matrices(&self, ring: &AnyPolyRing) -> Vec<Matrix<Elem>> {
        let n = ring.variables();
        let matrix = |d: &Vec<AnyPoly>| {
            Matrix::from_fn(n, n, |i, j| ring.coefficient(&d[i], ring.variable(j).monomial(0)))
        };
        self.derivations.iter().map(matrix).collect()
    }

    /// For a linear action in characteristic 0, by the trace form of the Lie algebra.
    pub fn is_reductive(&self, action: &AlgebraicAction, control: &Control) -> Result<bool> {
        let (field, matrices): (&AnyRing, _) =
            (action.polys().base(), self.matrices(action.polys()));
        let has_lie_algebra = !matrices.is_empty()
            || self.is_connected
            || action.group().dimension(control)? == Some(0);
        let form = Matrix::from_fn(matrices.len(), matrices.len(), |a, b| {
            matrices[a].mul(field, &matrices[b]).trace(field)
        });
        Ok(field.characteristic().is_zero()
            && self.is_group
            && has_lie_algebra
            && form.rank(field) == matrices.len())
    }
}

/// Coordinate lines through the identity that generate its component together with the torus,
/// because their directions span the tangent space. For SL(n) they are the root subgroups.
fn generating_lines(
    component: &Ideal,
    identity: &[Elem],
    cocharacters: &[Vec<i64>],
    dimension: usize,
    control: &Control,
) -> Result<Option<Vec<Ideal>>> {
    let (ring, field, m) = (component.ring(), component.ring().base(), identity.len());
    let turn = |row: &Vec<i64>| {
        identity.iter().zip(row).map(|(c, &u)| field.mul(c, &field.int(u))).collect()
    };
    let (mut directions, mut lines) =
        (Matrix::from_rows(m, cocharacters.iter().map(turn)).row_basis(field), Vec::new());
    for j in 0..m {
        let line = point_ideal(ring, identity, Some(j));
        let more = directions
            .stack(&Matrix::from_fn(1, m, |_, i| field.int((i == j).into())))
            .row_basis(field);
        if more.rows() > directions.rows() && component.is_subset(&line, control)? {
            directions = more;
            lines.push(line);
        }
    }
    Ok((directions.rows() == dimension).then_some(lines))
}
