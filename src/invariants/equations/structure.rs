//! What the equations of a group reveal: its identity, components, Lie algebra and a torus.

use itertools::Itertools;

use super::AlgebraicAction;
use super::action::coefficients;
use super::family::{Family, tangents};
use crate::arith::{Integer, Ring};
use crate::control::{Control, Result};
use crate::groebner::Ideal;
use crate::invariants::graded::Gradings;
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, Elem};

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
    /// The irreducible components, as far as they have been found.
    pub components: Vec<Ideal>,
    /// The identity, if it is a smooth point, and the place of its component.
    pub identity: Option<(Vec<Elem>, usize)>,
    /// The invariants are graded in each of these.
    pub gradings: Gradings,
    /// False if the maps plainly form no group.
    pub is_group: bool,
    /// Whether the group is known to be connected.
    pub is_connected: bool,
    /// Whether it is known to act as the torus.
    pub is_torus: bool,
}

/// The most coordinates of a group without a torus whose components are sought.
pub const MAX_DECOMPOSED: usize = 9;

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

/// A point of the group that acts as the identity, if one is found over the field itself.
pub fn identity_point(action: &AlgebraicAction, control: &Control) -> Result<Option<Vec<Elem>>> {
    rational_point(
        &kernel(action, control)?,
        |attempt| small_value(action.polys().base(), attempt),
        control,
    )
}

/// The small values that coordinates are given, in turn.
pub fn small_value(field: &AnyRing, attempt: usize) -> Elem {
    field.int([1, 0, -1, 2][attempt % 4])
}

/// A point over the field itself, if a [`finite_slice`] has one.
pub fn rational_point(
    ideal: &Ideal,
    values: impl FnMut(usize) -> Elem,
    control: &Control,
) -> Result<Option<Vec<Elem>>> {
    let Some(slice) = finite_slice(ideal, values, control)? else { return Ok(None) };
    Ok(slice.points(control)?.pop())
}

/// Finitely many points, if giving the free variables some of the `values` leaves any.
pub fn finite_slice(
    ideal: &Ideal,
    mut values: impl FnMut(usize) -> Elem,
    control: &Control,
) -> Result<Option<Ideal>> {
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
    Ok(Some(ideal))
}

fn point_ideal(ring: &AnyPolyRing, point: &[Elem], except: Option<usize>) -> Ideal {
    let fixed = (0..point.len()).filter(|&i| Some(i) != except);
    Ideal::new(
        ring,
        fixed.map(|i| ring.sub(&ring.variable(i), &ring.constant(point[i].clone()))).collect(),
    )
}

impl Structure {
    /// One that derives nothing from the group, and so holds whatever the maps are.
    pub fn plain(action: &AlgebraicAction, control: &Control) -> Result<Self> {
        let gradings =
            Family::new(action)?.degrees(&action.group().easy_basis(control)?, false, control)?;
        Ok(Structure {
            torus: vec![],
            derivations: vec![],
            subvarieties: vec![action.group().clone()],
            dimension: 0,
            components: vec![],
            identity: None,
            gradings: gradings.restricted(action.group_variables()),
            is_group: !kernel(action, control)?.is_unit(control)?,
            is_connected: false,
            is_torus: false,
        })
    }

    pub fn new(action: &AlgebraicAction, control: &Control) -> Result<Self> {
        let (family, mut plain) = (Family::new(action)?, Structure::plain(action, control)?);
        let (group, ring, m) = (action.group(), action.group().ring(), action.group_variables());
        let field = ring.base();
        let small = |attempt: usize| small_value(field, attempt);
        if !plain.is_group || group.dimension(control)? == Some(0) {
            return Ok(plain);
        }
        let Some(identity) = rational_point(&kernel(action, control)?, small, control)? else {
            return Ok(plain);
        };
        // Without a torus, the components of a large group cost more to find than they save.
        let basis = group.easy_basis(control)?;
        let is_whole = m > MAX_DECOMPOSED
            && basis.iter().filter(|f| f.total_degree() > Some(1)).count() > 2
            && family.degrees(&basis, true, control)?.restricted(m).rows().rows() == 0;
        plain.components =
            if is_whole { vec![group.clone()] } else { group.minimal_primes(control)? };
        let vanishes = |f: &AnyPoly| ring.value_at(f, &identity).is_some_and(|a| field.is_zero(&a));
        let (own, others): (Vec<_>, Vec<_>) = plain
            .components
            .iter()
            .cloned()
            .partition(|prime| prime.generators().iter().all(vanishes));
        let equations = own[0].easy_basis(control)?;
        let tangents = tangents(ring, &equations, &identity);
        let (dimension, derivations) = (tangents.rows(), family.velocities(&tangents, &identity));
        // In positive characteristic the images may depend on the group through p-th powers alone,
        // so the derivations are not relied on.
        let is_classical = field.characteristic().is_zero();
        let needs_test = is_classical && !(is_whole && derivations.len() == dimension);
        if own.len() > 1
            || Some(dimension) != own[0].dimension(control)?
            || needs_test && !family.is_tangent_elsewhere(&own[0], &derivations, control)?
        {
            plain.is_group = !family.is_plainly_no_group(group, &plain.components, control)?;
            control.warn(match plain.is_group {
                true => "the coordinates of the group are singular or ramified at the identity, so a slower method is used",
                false => "the matrices do not form a group",
            });
            return Ok(plain);
        }
        let place =
            plain.components.iter().position(|prime| prime.generators().iter().all(vanishes));
        plain.identity = place.map(|place| (identity.clone(), place));
        if is_whole {
            return Ok(Structure { derivations, dimension, ..plain });
        }
        // The torus counts only with all its weights. If one is too large, the slower tests take its place.
        let cocharacters = family.degrees(&equations, true, control)?;
        let weights =
            cocharacters.restricted(m).rows().try_map(|w| w.to_i64().filter(|&w| w != i64::MIN));
        let cocharacters =
            cocharacters.rows().iter_rows().filter(|_| weights.is_some()).collect_vec();
        let torus = weights.iter().flat_map(Matrix::iter_rows).map(<[i64]>::to_vec).collect_vec();
        let mut subvarieties = Vec::new();
        if !is_classical {
            let lines = generating_lines(&own[0], &identity, &cocharacters, dimension, control)?;
            subvarieties = lines.unwrap_or(vec![own[0].clone()]);
        }
        let is_connected = others.is_empty();
        let is_torus = is_connected
            && if is_classical {
                derivations.len() == torus.len()
            } else {
                subvarieties.is_empty()
            };
        // The conjugates of any point of a component meet all its parts over the algebraic closure.
        for component in others {
            subvarieties.push(match finite_slice(&component, small, control)? {
                Some(slice) => match slice.points(control)?.pop() {
                    Some(point) => point_ideal(ring, &point, None),
                    None => slice,
                },
                None => component,
            });
        }
        Ok(Structure {
            torus,
            derivations,
            subvarieties,
            dimension,
            is_connected,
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

    /// Of the Lie algebra of a linear action.
    pub fn has_nondegenerate_trace_form(&self, ring: &AnyPolyRing) -> bool {
        let (field, matrices) = (ring.base(), self.matrices(ring));
        let form = Matrix::from_fn(matrices.len(), matrices.len(), |a, b| {
            matrices[a].mul(field, &matrices[b]).trace(field)
        });
        form.rank(field) == matrices.len()
    }

    /// For a linear action in characteristic 0.
    pub fn is_reductive(&self, action: &AlgebraicAction, control: &Control) -> Result<bool> {
        let has_lie_algebra = !self.derivations.is_empty()
            || self.is_connected
            || action.group().dimension(control)? == Some(0);
        Ok(action.polys().characteristic().is_zero()
            && self.is_group
            && has_lie_algebra
            && self.has_nondegenerate_trace_form(action.polys()))
    }
}

/// Coordinate lines through the identity that generate its component together with the torus,
/// because their directions span the tangent space. For SL(n) they are the root subgroups.
fn generating_lines(
    component: &Ideal,
    identity: &[Elem],
    cocharacters: &[&[Integer]],
    dimension: usize,
    control: &Control,
) -> Result<Option<Vec<Ideal>>> {
    let (ring, field, m) = (component.ring(), component.ring().base(), identity.len());
    let turn = |row: &&[Integer]| {
        identity.iter().zip(*row).map(|(c, u)| field.mul(c, &field.integer(u))).collect()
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
