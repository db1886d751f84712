//! A proof of generation for polynomial rings of invariants, by a section of the quotient map.
//!
//! Let the ring have dimension at most m, and let m invariants, on an affine subspace of dimension
//! m, give its coordinates as fractions. Then they are independent there, and the ring is algebraic
//! over them, so no invariant but 0 vanishes on the subspace. Every invariant is therefore the same
//! polynomial in those fractions that it is in the coordinates. So the invariants generate if each
//! factor of a denominator divides just those polynomials in them that it divides in their algebra,
//! as in Algorithm 6.1 of [Kem16].

use itertools::Itertools;

use crate::arith::Ring;
use crate::control::{Control, Result};
use crate::groebner::Ideal;
use crate::invariants::presentation::Presentation;
use crate::poly::{AnyPoly, AnyPolyRing, Fractions, Monomial};

/// The search for subspaces looks at no more terms than this in all.
const MAX_TERMS: usize = 1 << 21;
/// So many subspaces are compared, by the degrees of their denominators.
const COMPARISONS: usize = 16;

/// A set of variables.
type Mask = u64;

fn mask(variables: impl Iterator<Item = usize>) -> Mask {
    variables.fold(0, |mask, i| mask | 1 << i)
}

/// The variables that are neither free nor zero are 1.
#[derive(Clone, Copy)]
struct Subspace {
    free: Mask,
    zero: Mask,
}

impl Subspace {
    /// Invariants, each with the one new coordinate that it has, and has linearly, until all are met.
    /// A term is given by its variables, and those whose squares divide it.
    fn steps(self, terms: &[Vec<[Mask; 2]>]) -> Option<Vec<(usize, usize)>> {
        let left = |own: &Vec<[Mask; 2]>| {
            let live = own.iter().filter(|term| term[0] & self.zero == 0);
            live.fold([0, 0], |all, term| [all[0] | term[0], all[1] | term[1]])
        };
        let (left, mut open, mut steps) = (terms.iter().map(left).collect_vec(), self.free, vec![]);
        while open != 0 {
            let k = left
                .iter()
                .position(|[all, squared]| (all & open).is_power_of_two() && squared & open == 0)?;
            let new = left[k][0] & open;
            steps.push((k, new.trailing_zeros() as usize));
            open ^= new;
        }
        Some(steps)
    }

    fn restrict(self, ring: &AnyPolyRing, f: &AnyPoly) -> AnyPoly {
        let live = f.terms().filter(|(m, _)| mask(m.iter().positions(|&e| e > 0)) & self.zero == 0);
        let free_part = |m: &[i32]| -> Monomial {
            m.iter().zip(0..).map(|(&e, i)| if self.free >> i & 1 == 1 { e } else { 0 }).collect()
        };
        ring.collect(live.map(|(m, c)| (free_part(m), c.clone())))
    }

    /// The places of the invariants whose powers make up the denominators of the coordinates. `None`
    /// if they have other factors, which are costly to test, or if terms cancel so that a step fails.
    fn denominators(
        self,
        (ring, names): (&AnyPolyRing, &AnyPolyRing),
        invariants: &[AnyPoly],
        steps: &[(usize, usize)],
    ) -> Option<Vec<usize>> {
        let fractions = Fractions::new(names);
        let mut point = vec![fractions.zero(); ring.variables()];
        for &(k, i) in steps {
            let f = self.restrict(ring, &invariants[k]);
            // The new coordinate is still 0 in the point.
            let at = |f: &AnyPoly| {
                f.evaluate(&fractions, &point, |c| fractions.polynomial(&names.constant(c.clone())))
            };
            let rest = fractions.sub(&fractions.polynomial(&names.variable(k)), &at(&f)?);
            point[i] = fractions.mul(&rest, &fractions.inverse(&at(&ring.derivative(&f, i))?)?);
            (point[i].denominator.len() == 1).then_some(())?;
        }
        let divides = |&k: &usize| point.iter().any(|q| q.denominator.involves(k));
        Some((0..invariants.len()).filter(divides).collect())
    }
}

/// Whether a subspace that fixes coordinates at 0 or 1 shows that some homogeneous invariants
/// generate. The ring's dimension is at most their number.
pub fn generate_by_section(
    ring: &AnyPolyRing,
    invariants: &[AnyPoly],
    control: &Control,
) -> Result<bool> {
    let (n, dimension) = (ring.variables(), invariants.len());
    if n > Mask::BITS as usize {
        return Ok(false);
    }
    let algebra = Presentation::new(&Ideal::new(ring, vec![]), invariants.to_vec());
    let term = |m: &[i32]| [0, 1].map(|least| mask(m.iter().positions(|&e| e > least)));
    let terms = invariants.iter().map(|f| f.monomials().map(term).collect_vec()).collect_vec();
    // By the number of ones, since the fewer there are, the fewer terms are left.
    let subspaces = (0..=n - dimension).flat_map(|ones| {
        (0..n).combinations(dimension).flat_map(move |free| {
            let (free, all) = (mask(free.into_iter()), mask(0..n));
            let fixed = (0..n).filter(move |i| free >> i & 1 == 0).combinations(ones);
            fixed.map(move |ones| Subspace { free, zero: all ^ free ^ mask(ones.into_iter()) })
        })
    });
    let cost = 4 * n + terms.iter().map(Vec::len).sum::<usize>();
    let sections =
        subspaces.take(MAX_TERMS / cost).filter_map(|own| Some((own, own.steps(&terms)?)));
    let found = sections.take(COMPARISONS).filter_map(|(subspace, steps)| {
        subspace.denominators((ring, algebra.names()), invariants, &steps)
    });
    let degree =
        |all: &Vec<usize>| all.iter().filter_map(|&k| ring.degree(&invariants[k])).sum::<i64>();
    let Some(best) = found.min_by_key(degree) else { return Ok(false) };
    let is_settled =
        |&k: &usize| algebra.divided_by(&invariants[k], control).map(|new| new.is_empty());
    best.iter().map(is_settled).process_results(|mut all| all.all(|is| is))
}
