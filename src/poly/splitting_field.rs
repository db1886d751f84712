//! Splitting fields of polynomials over number fields, as simple extensions.

use super::{AnyRing, Elem, MonomialOrder, PolyRing, factor};
use crate::arith::Ring;
use crate::control::{Control, Result};
use crate::linalg::Matrix;

/// A simple extension of `base` that is isomorphic to a tower of two. Some b + k a generates it.
fn flattened(base: &AnyRing, tower: &AnyRing, degree: usize, control: &Control) -> Result<AnyRing> {
    let middle = tower.base().expect("it is a tower");
    control.reserve((degree as f64).powi(3) * 64.0, "the splitting field")?;
    let row = |a: &Elem| tower.coordinates(a).iter().flat_map(|c| middle.coordinates(c)).collect();
    for k in 1.. {
        control.report("Fields", format!("a splitting field: degree {degree}"))?;
        let shift = tower.mul(&tower.int(k), &tower.constant(middle.generator(0)));
        let generator = tower.add(&tower.generator(0), &shift);
        let powers = std::iter::successors(Some(tower.one()), |a| Some(tower.mul(a, &generator)));
        let relations =
            Matrix::from_rows(degree, powers.take(degree + 1).map(|a| row(&a))).left_kernel(base);
        if relations.rows() == 1 {
            return Ok(base.extension(&crate::arith::Dense(base.clone()).monic(relations.row(0))));
        }
    }
    unreachable!("only finitely many k fail")
}

/// The field that the roots of a non-zero polynomial over a number field generate.
pub fn splitting_field(base: &AnyRing, f: &[Elem], control: &Control) -> Result<AnyRing> {
    let (mut field, mut degree) = (base.clone(), 1);
    loop {
        let ring = PolyRing::new(field.clone(), MonomialOrder::lex(1));
        let raised: Vec<_> = f.iter().filter_map(|c| field.coerce(base, c)).collect();
        let factors = factor(&ring, &ring.univariate(&raised, 0), control)?;
        let Some(g) = factors.iter().map(|(g, _)| ring.to_dense(g, 0)).find(|g| g.len() > 2) else {
            return Ok(field);
        };
        let larger = field.extension(&g);
        degree *= g.len() - 1;
        field = if field == *base { larger } else { flattened(base, &larger, degree, control)? };
    }
}
