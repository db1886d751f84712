//! What a Sylow subgroup for the characteristic tells of a modular group.

use itertools::Itertools;

use super::fundamental::Found;
use super::{FiniteGroup, FiniteInvariants, LinearAction, invariants_among};
use crate::arith::Ring;
use crate::control::{Control, Result};
use crate::group::{MatrixGroup, Perm, PermGroup, fixed_vectors};
use crate::invariants::graded::degree_of;
use crate::invariants::ring::{Certainty, Method};
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyPolyRing, Elem, monomial};

fn sylow_subgroup(action: &LinearAction, control: &Control) -> Result<PermGroup> {
    Ok(action
        .perms()?
        .sylow_subgroup(&action.field().characteristic(), &mut control.rng("Sylow subgroup")))
}

/// A group of prime power order is cyclic just if one of its generators generates it.
fn cyclic_generator(group: &PermGroup) -> Option<&Perm> {
    group.generators().iter().find(|g| g.order() == *group.order())
}

fn matrices(action: &LinearAction, elements: &[Perm]) -> Result<Vec<Matrix<Elem>>> {
    elements.iter().map(|g| Ok(action.substitution(g)?.matrix(action.field()))).collect()
}

fn generators_of(
    action: &LinearAction,
    matrices: Vec<Matrix<Elem>>,
    max_degree: u64,
    control: &Control,
) -> Result<Found> {
    let group = MatrixGroup::new(action.field(), action.variables(), matrices)?;
    let ring =
        FiniteInvariants::new(LinearAction::new(&FiniteGroup::Matrices(group), action.polys())?)?;
    let (polys, certainty) = ring.generators(Method::Default, max_degree, control)?;
    Ok((polys.iter().map(|f| AnyPoly::clone(f)).collect(), certainty))
}

/// Minimal generators for a group of order p whose Jordan chains are y -> x or fixed forms: the
/// fixed forms, the determinants of two chains, the norms of the y, and the transfers of those
/// monomials in the y that have exponents below p and a degree above 2(p - 1) [CH97] [SW02].
fn of_vectors(
    ring: &AnyPolyRing,
    chains: &[Vec<Vec<Elem>>],
    max_degree: u64,
    control: &Control,
) -> Result<Found> {
    let p = ring.characteristic().to_u64().unwrap_or(u64::MAX);
    let forms = chains
        .iter()
        .map(|chain| chain.iter().map(|row| ring.linear_form(row)).collect_vec())
        .collect_vec();
    let mut polys = forms.iter().map(|chain| chain[chain.len() - 1].clone()).collect_vec();
    let vectors = forms.iter().filter(|chain| chain.len() == 2).collect_vec();
    for [u, v] in vectors.iter().array_combinations() {
        polys.push(ring.sub(&ring.mul(&u[0], &v[1]), &ring.mul(&u[1], &v[0])));
    }
    for v in vectors.iter().filter(|_| p <= max_degree) {
        polys.push(ring.sub(&ring.pow(&v[0], p), &ring.mul(&v[0], &ring.pow(&v[1], p - 1))));
    }
    let top =
        p.max((p - 1).saturating_mul(if vectors.len() > 2 { vectors.len() as u64 } else { 0 }));
    for degree in p.saturating_mul(2) - 1..=top.min(max_degree) {
        control.report("Invariants", format!("transfers of degree {degree}"))?;
        for exponents in monomial::of_degree(&vec![1; vectors.len()], degree, control)? {
            if exponents.iter().any(|&e| e as u64 >= p) {
                continue;
            }
            let mut transfer = ring.zero();
            for c in 0..p {
                control.check()?;
                let power = |(v, &e): (&&Vec<AnyPoly>, &i32)| {
                    let image = ring.add(&v[0], &ring.scale(&v[1], &ring.base().int(c as i64)));
                    ring.pow(&image, e as u64)
                };
                let image = ring.product(vectors.iter().zip(exponents.iter()).map(power));
                ring.add_assign(&mut transfer, &image);
            }
            polys.push(transfer);
        }
    }
    if top > max_degree {
        polys.retain(|f| degree_of(f) <= max_degree);
        return Ok((polys, Certainty::partial(max_degree)));
    }
    let argument = "They are Richman's generators, which generate by Campbell and Hughes and are minimal by Shank and Wehlau";
    Ok((polys, Certainty::proved(argument)))
}

/// The generators by way of an easier ring, if there is one. The normal closure of a Sylow subgroup
/// has lower degrees, and the quotient by it is not modular. A cyclic p-group in a Jordan basis has
/// sparse matrices, and a degree for each block.
pub fn through_easier_ring(
    action: &LinearAction,
    max_degree: u64,
    control: &Control,
) -> Result<Option<Found>> {
    let (ring, field, n) = (action.polys(), action.field(), action.variables());
    let (group, sylow) = (action.perms()?, sylow_subgroup(action, control)?);
    let normal = group.normal_closure(sylow.generators().to_vec());
    if normal.order() < group.order() {
        let inner = control.remarking("for a normal subgroup");
        let (generators, certainty) =
            generators_of(action, matrices(action, normal.generators())?, max_degree, &inner)?;
        if !certainty.is_complete() {
            return Ok(None);
        }
        let images =
            |g: &Matrix<Elem>| g.iter_rows().map(|row| ring.linear_form(row)).collect_vec();
        let maps = matrices(action, group.generators())?.iter().map(images).collect_vec();
        let found = invariants_among(ring, &generators, &maps, control)?;
        return Ok(found.map(|(polys, rest)| (polys, certainty.of("a normal subgroup").then(rest))));
    }
    let Some(g) = cyclic_generator(&sylow).filter(|_| sylow.order() == group.order()) else {
        return Ok(None);
    };
    let g = action.substitution(g)?.matrix(field);
    let nilpotent = g.sub(field, &Matrix::identity(field, n));
    let chains = nilpotent.jordan_chains(field).expect("it is unipotent");
    if chains.iter().all(|chain| chain.len() <= 2) {
        return of_vectors(ring, &chains, max_degree, control).map(Some);
    }
    if nilpotent.entries().iter().filter(|c| !field.is_zero(c)).count() == nilpotent.rank(field) {
        return Ok(None);
    }
    let forms = Matrix::from_rows(n, chains.concat());
    let jordan = forms.mul(field, &g).mul(field, &forms.inverse(field).expect("it is a basis"));
    let (polys, certainty) = generators_of(action, vec![jordan], max_degree, control)?;
    Ok(Some((polys.iter().map(|f| ring.substitute_linear(f, &forms)).collect(), certainty)))
}

/// The depth of the ring of a modular group, where a theorem gives it.
///
/// It is at least the dimension of the fixed space of a Sylow subgroup plus 2, or else that of the
/// ring [ES80]. It is no more if that subgroup is cyclic and has a normal complement [FKS05], as it
/// does just if it meets the derived subgroup trivially.
pub fn known_depth(action: &LinearAction, control: &Control) -> Result<Option<usize>> {
    let (field, n, sylow) = (action.field(), action.variables(), sylow_subgroup(action, control)?);
    let transposed =
        matrices(action, sylow.generators())?.iter().map(Matrix::transpose).collect_vec();
    let fixed = transposed
        .iter()
        .fold(Matrix::identity(field, n), |space, g| fixed_vectors(field, &space, g));
    let least = n.min(fixed.rows() + 2);
    let is_exact = least == n
        || cyclic_generator(&sylow).is_some()
            && !field.characteristic().divides(action.perms()?.derived_subgroup().order());
    Ok(is_exact.then_some(least))
}
