//! Equations of the graph of an action that are linear in the group's coordinates.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::motion::Motion;
use crate::arith::Ring;
use crate::control::{Control, Result};
use crate::groebner::Ideal;
use crate::poly::{AnyPoly, AnyPolyRing, Monomial, joint_ring, shifted};

/// The most products among which bilinear relations are sought.
const MAX_PRODUCTS: usize = 4000;

/// The consequences of x = g y that are linear in g and linear in (x, y), such as X G = G Y for
/// conjugation, where the images themselves have high degree in g.
pub fn bilinear_relations(
    motion: &Motion,
    ring: &AnyPolyRing,
    control: &Control,
) -> Result<Vec<AnyPoly>> {
    let (m, n) = motion.sizes();
    let is_steep = motion
        .images
        .iter()
        .flat_map(|q| q.numerator.monomials())
        .any(|e| e[..m].iter().sum::<i32>() > 2);
    if motion.jets.is_some()
        || !is_steep
        || 2 * m * n > MAX_PRODUCTS
        || motion.images.iter().any(|q| !q.denominator.is_constant())
    {
        return Ok(vec![]);
    }
    let joint = joint_ring(ring.base(), 0, m + n);
    let group = Ideal::new(
        &joint,
        motion.group.generators().iter().map(|f| shifted(&joint, f, 0)).collect(),
    );
    let values = joint
        .generators()
        .into_iter()
        .chain(motion.images.iter().map(|q| joint.reorder(&q.numerator)))
        .collect_vec();
    let products = (m..m + 2 * n)
        .cartesian_product(0..m)
        .map(|(i, a)| ring.mul(&ring.variable(a), &ring.variable(i)))
        .collect_vec();
    let forms = group.normal_forms(
        &products.iter().map(|f| joint.substitute(f, &values)).collect_vec(),
        control,
    )?;
    let (mut pivots, mut relations) =
        (FxHashMap::<Monomial, (AnyPoly, AnyPoly)>::default(), Vec::new());
    for (mut form, mut product) in forms.into_iter().zip(products) {
        control.check()?;
        while let Some((other, other_product)) =
            form.leading_monomial().and_then(|lead| pivots.get(lead))
        {
            let ratio =
                ring.base().exact_quotient(&form.coefficients()[0], &other.coefficients()[0]);
            form = joint.sub(&form, &joint.scale(other, &ratio));
            product = ring.sub(&product, &ring.scale(other_product, &ratio));
        }
        match form.leading_monomial() {
            Some(lead) => drop(pivots.insert(lead.into(), (form, product))),
            None => relations.push(product),
        }
    }
    Ok(relations)
}
