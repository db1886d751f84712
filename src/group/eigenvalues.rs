//! The eigenvalues of matrices of finite order, as powers of one root of unity.

use itertools::Itertools;

use crate::arith::{self, Dense, Extension, Ring};
use crate::control::{Control, Error, Result};
use crate::linalg::Matrix;
use crate::poly::{AnyRing, Elem, Reduction};

/// The eigenvalues of matrices whose orders divide `order`, as powers of a root of that order.
pub fn eigenvalue_exponents(
    field: &AnyRing,
    matrices: &[Matrix<Elem>],
    order: usize,
    control: &Control,
) -> Result<Vec<Vec<usize>>> {
    let unsupported = || Error::unsupported(format!("a Molien series over {}", field.brief()));
    let mut rng = control.rng("eigenvalues");
    if field.characteristic().is_zero() {
        let at_prime = |reduction: Reduction| {
            let (prime, root) = (reduction.field(), reduction.field().root_of_unity(order as u32));
            let of_matrix = |g: &Matrix<Elem>| {
                let polynomial = g.try_map(|a| reduction.of(a))?.characteristic_polynomial(&prime);
                Some(root_exponents(&prime, polynomial, &root, order))
            };
            matrices.iter().map(of_matrix).collect()
        };
        return Reduction::all(field, order as u32, rng).find_map(at_prime).ok_or_else(unsupported);
    }
    // The eigenvalues are algebraic over the prime field, so the polynomials have finite coefficients.
    let mut tower = std::iter::successors(Some(field.clone()), AnyRing::base);
    let (finite, size) =
        tower.find_map(|k| k.size().map(|size| (k, size))).ok_or_else(unsupported)?;
    let step = size.mod_u32(order as u32) as usize;
    let powers = std::iter::successors(Some(step), |power| Some(power * step % order));
    let degree = 1 + powers.take_while(|&power| power != 1 % order).count();
    let cyclotomic =
        arith::cyclotomic_polynomial(order as u64).iter().map(|c| finite.integer(c)).collect_vec();
    let factor = Dense(finite.clone())
        .equal_degree_factor(&cyclotomic, degree, &size, || finite.random(0, &mut rng));
    let roots = Extension::new(finite.clone(), &factor);
    let of_matrix = |g: &Matrix<Elem>| {
        let embed = |c: &Elem| Some(roots.reduce(vec![finite.coerce(field, c)?]));
        let polynomial =
            g.characteristic_polynomial(field).iter().map(embed).collect::<Option<_>>()?;
        Some(root_exponents(&roots, polynomial, &roots.generator(), order))
    };
    matrices.iter().map(of_matrix).collect::<Option<_>>().ok_or_else(unsupported)
}

/// The `a`, with multiplicities, for which `root^a` is a zero of the polynomial.
fn root_exponents<R: Ring>(
    field: &R,
    mut f: Vec<R::Elem>,
    root: &R::Elem,
    order: usize,
) -> Vec<usize> {
    let (polys, mut power, mut exponents) = (Dense(field.clone()), field.one(), Vec::new());
    for a in 0..order {
        while let Some(quotient) = polys.divide(&f, &vec![field.neg(&power), field.one()]) {
            f = quotient;
            exponents.push(a);
        }
        power = field.mul(&power, root);
    }
    assert_eq!(f.len(), 1, "the eigenvalues are roots of unity");
    exponents
}
