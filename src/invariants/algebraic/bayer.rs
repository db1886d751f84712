//! Algorithm 1 of [Bay03].

use itertools::Itertools;

use super::ring::is_standard;
use crate::arith::Ring;
use crate::control::{Control, Error, Result};
use crate::groebner::Incremental;
use crate::groebner::Route;
use crate::invariants::equations::AlgebraicAction;
use crate::poly::{AnyPoly, AnyPolyRing, Block, MonomialOrder, monomial, span};

pub const BAYER_NEEDS: &str =
    "Bayer's algorithm needs a linear action on affine space, with variables of degree 1";

/// A basis of the invariants of one degree. The variables are the group's, then s, which makes the
/// images homogeneous, then the space's, then X, which makes the group's ideal homogeneous.
pub fn bayer_invariants(
    action: &AlgebraicAction,
    degree: u64,
    control: &Control,
) -> Result<Vec<AnyPoly>> {
    let (polys, m, n) = (action.polys(), action.group_variables(), action.polys().variables());
    if !is_standard(action) {
        return Err(Error::invalid(BAYER_NEEDS));
    }
    let (s, x, images) = (m, m + n + 1, action.polynomial_images()?);
    let blocks = vec![Block::Grevlex(vec![1; m + 1]), Block::Grevlex(vec![1; n + 1])];
    let ring =
        AnyPolyRing::new(polys.base().clone(), MonomialOrder::new(vec![vec![1; x + 1]], blocks));
    let homogenize = |f: &AnyPoly, variable: usize, total: i64| {
        let wide = ring.rename(f, &(0..m).chain(m + 1..x).take(f.variables()).collect_vec());
        ring.collect(wide.terms().map(|(e, c)| {
            let mut e = e.to_vec();
            e[variable] = (total - monomial::degree(&e)) as i32;
            (e, c.clone())
        }))
    };
    let delta = images.iter().filter_map(AnyPoly::total_degree).max().unwrap_or(1);
    let images = images.iter().map(|f| homogenize(f, s, delta)).collect_vec();
    // A basis in a degree order homogenizes to generators of the homogenized ideal.
    let group = action.group().groebner_basis(Route::Automatic, control)?;
    let mut equations =
        group.iter().map(|f| homogenize(f, x, f.total_degree().unwrap_or(0))).collect_vec();
    equations.push(ring.sub(&ring.variable(s), &ring.variable(x)));
    for alpha in polys.monomials_of_degree(degree, control)? {
        control.check()?;
        equations.push(ring.product(images.iter().zip(alpha).map(|(f, e)| ring.pow(f, e as u64))));
    }
    // By his Remark 1 (a), the basis is needed only this far.
    let mut run = Incremental::new(&ring, &equations)?;
    run.complete_to(degree * delta as u64, control)?;
    let basis =
        run.reduced_basis(control)?.into_iter().filter(|f| monomial::is_one(&f.monomial(0)[..=s]));
    let invariants =
        basis.map(|f| polys.collect(f.terms().map(|(e, c)| (&e[s + 1..x], c.clone()))));
    Ok(span::echelon_basis(polys, &invariants.collect_vec()))
}
