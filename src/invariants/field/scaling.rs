//! Scalings, by linear algebra over Z. Their sections of degree 1 are those of Example 2.4 in
//! [Hub19].

use itertools::Itertools;

use super::basis::Basis;
use super::motion::Motion;
use super::subfield::short_basis;
use crate::arith::sorting::Ordered;
use crate::arith::{Integer, Integers, Ring};
use crate::control::Result;
use crate::groebner::Ideal;
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyPolyRing, Fraction, Fractions, joint_ring, monomial};

pub struct Scaling {
    pub section: Vec<AnyPoly>,
    /// Algebraically independent monomials.
    pub generators: Vec<Fraction>,
    pub basis: Basis,
    /// The basis in the names of the generators.
    pub named: Basis,
}

/// One row for each factor, if a torus scales the variables of an affine space.
fn weights(motion: &Motion) -> Option<Matrix<Integer>> {
    let ((m, n), group) = (motion.sizes(), motion.group.ring());
    (motion.jets.is_none() && !motion.is_on_variety()).then_some(())?;
    let character = |(j, q): (usize, &Fraction)| {
        let is_term = q.numerator.len() == 1
            && q.denominator.is_constant()
            && group.base().is_one(&q.numerator.coefficients()[0]);
        let (own, space) = is_term.then(|| q.numerator.monomial(0).split_at(m))?;
        (space[j] == 1 && monomial::degree(space) == 1)
            .then(|| own.iter().map(|&e| Integer::from(e)).collect_vec())
    };
    let characters = Matrix::from_rows(
        m,
        motion.images.iter().enumerate().map(character).collect::<Option<Vec<_>>>()?,
    );
    let relation = |f: &AnyPoly| {
        let is_unit = f.len() == 2
            && *f
                == group.scale(
                    &group.sub(&group.monomial(f.monomial(0)), &group.one()),
                    &f.coefficients()[0],
                );
        is_unit.then(|| f.monomial(0).iter().map(|&e| Integer::from(e)).collect_vec())
    };
    let relations = motion.group.generators().iter().filter(|f| !f.is_zero()).map(relation);
    let relations = Matrix::from_rows(m, relations.collect::<Option<Vec<_>>>()?).hermite_basis();
    (n > 0 && relations.saturation().hermite_basis() == relations).then_some(())?;
    Some(relations.transpose().integer_kernel().mul(&Integers, &characters.transpose()))
}

fn laurent_monomial(polys: &AnyPolyRing, row: &[Integer]) -> Result<Fraction> {
    let small = |e: &Integer| i32::try_from(e.to_i64()?).ok().filter(|e| e.abs() < 1 << 30);
    let row = row
        .iter()
        .map(small)
        .collect::<Option<Vec<_>>>()
        .ok_or_else(monomial::exponent_too_large)?;
    Ok(Fractions::new(polys).polynomial(&polys.monomial(&row)))
}

/// The row less its nearest point in the lattice of a reduced basis, by Babai's rounding.
fn shortened(rows: &Matrix<Integer>, basis: &Matrix<Integer>) -> Matrix<Integer> {
    let field = crate::poly::AnyRing::rationals();
    let products =
        |a: &Matrix<Integer>| a.mul(&Integers, &basis.transpose()).map(|c| field.integer(c));
    let Some(coordinates) = products(basis).solve_left(&field, &products(rows)) else {
        return rows.clone();
    };
    let nearest = coordinates.map(|c| {
        let (top, bottom) = (c.rational().numerator(), c.rational().denominator());
        Integers.quotient_remainder(&(top + top + bottom), &(bottom + bottom)).0
    });
    rows.sub(&Integers, &nearest.mul(&Integers, basis))
}

impl Scaling {
    pub fn of(motion: &Motion) -> Result<Option<Self>> {
        let Some(weights) = weights(motion) else { return Ok(None) };
        let (polys, n) = (motion.polys(), weights.columns());
        let kernel = short_basis(&weights.transpose().integer_kernel(), &vec![Integer::ONE; n]);
        let oriented = |row: &[Integer]| {
            let is_falling = row.iter().rfind(|e| !e.is_zero()).is_some_and(Integer::is_negative);
            row.iter().map(|e| if is_falling { -e } else { e.clone() }).collect_vec()
        };
        let kernel = Matrix::from_rows(
            n,
            kernel
                .iter_rows()
                .map(oriented)
                .ordered_by_key(|row| row.iter().rposition(|e| !e.is_zero())),
        );
        // The section sets to 1 the monomials that complete the kernel to a basis of Z^n: variables,
        // where that is possible.
        let (form, transform) = weights.transpose().hermite_form();
        let rank = form.leading_nonzero_rows();
        let coordinates = form
            .block((0, 0), rank, form.columns())
            .integer_solution(&weights.transpose())
            .expect("the rows generate the lattice");
        let mut fixed = Vec::new();
        for j in 0..n {
            let rows = Matrix::from_rows(
                rank,
                fixed.iter().chain([&j]).map(|&i| coordinates.row(i).to_vec()),
            );
            if fixed.len() < rank
                && rows.transpose().hermite_basis() == Matrix::identity(&Integers, rows.rows())
            {
                fixed.push(j);
            }
        }
        let units = match fixed.len() == rank {
            true => Matrix::from_fn(rank, n, |i, j| Integer::from(i32::from(fixed[i] == j))),
            false => shortened(&transform.block((0, 0), rank, n), &kernel),
        };
        let inverse = kernel.stack(&units).hermite_form().1;
        let powers = inverse.block((0, 0), n, n - rank);
        let monomials = |polys: &AnyPolyRing, rows: &Matrix<Integer>| -> Result<Vec<Fraction>> {
            (0..rows.rows()).map(|i| laurent_monomial(polys, rows.row(i))).collect()
        };
        let names = joint_ring(polys.base(), 0, n - rank);
        Ok(Some(Scaling {
            section: monomials(polys, &units)?
                .iter()
                .map(|q| polys.sub(&q.numerator, &q.denominator))
                .collect(),
            generators: monomials(polys, &kernel)?,
            basis: Basis::of_point(
                &motion.space,
                &monomials(polys, &powers.mul(&Integers, &kernel))?,
            ),
            named: Basis::of_point(&Ideal::new(&names, vec![]), &monomials(&names, &powers)?),
        }))
    }
}
