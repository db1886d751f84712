//! Finding degrees for the variables that make given polynomials homogeneous.

use crate::arith::{Integer, PrimeField, Ring, reconstruct_rational};
use crate::linalg::modp::RowSpace;
use crate::poly::{Poly, PolyRing, monomial};

/// Larger weights than this would only spread the work over many small matrices.
const MAX_WEIGHT: u32 = 1 << 12;

/// Positive weights in which all of `polys` are homogeneous, `preferred` if those do. The search
/// may miss some.
pub fn find<R: Ring>(
    ring: &PolyRing<R>,
    polys: &[Poly<R::Elem>],
    preferred: Option<&[u32]>,
) -> Option<Vec<u32>> {
    let fits = |weights: &Vec<u32>| {
        let degree = |m| monomial::weighted_degree(m, weights);
        let is_homogeneous =
            |f| itertools::Itertools::all_equal(&mut Poly::monomials(f).map(degree));
        !weights.contains(&0) && polys.iter().all(is_homogeneous)
    };
    let n = ring.variables();
    let given = preferred.into_iter().chain([ring.weights()]).map(<[u32]>::to_vec);
    given.chain([vec![1; n]]).find(fits).or_else(|| {
        // In y - f(x), the weight of y follows from those of x. Such variables are seldom used.
        let mut by_use: Vec<usize> = (0..n).collect();
        let usage =
            |v: usize| polys.iter().flat_map(Poly::monomials).map(|m| i64::from(m[v])).sum::<i64>();
        by_use.sort_by_cached_key(|&v| usage(v));
        [by_use, (0..n).rev().collect(), (0..n).collect()]
            .iter()
            .filter_map(|order| solve(polys, order))
            .find(fits)
    })
}

/// Solves for the weights of the first variables of `order`, with the free ones equal. The
/// solution is found modulo a prime, so it is only a guess.
fn solve<E>(polys: &[Poly<E>], order: &[usize]) -> Option<Vec<u32>> {
    let field = PrimeField::new(PrimeField::BOUND - 1);
    let mut space = RowSpace::new(field.p(), order.len());
    for f in polys {
        for m in f.monomials().skip(1) {
            let gap = |&v: &usize| field.int((m[v] - f.monomial(0)[v]).into());
            space.insert_row(&order.iter().map(gap).collect::<Vec<_>>());
            if space.rank() == order.len() {
                return None;
            }
        }
    }
    let kernel = space.kernel();
    let entry = |i: usize| {
        reconstruct_rational(&field.sum(kernel.iter().map(|v| v[i])).into(), &field.p().into())
    };
    let solution: Vec<_> = (0..order.len()).map(entry).collect::<Option<_>>()?;
    let scale = solution.iter().fold(Integer::ONE, |scale, q| scale.lcm(q.denominator()));
    let mut weights = vec![0; order.len()];
    for (&v, q) in order.iter().zip(solution) {
        let weight = (q.numerator() * &scale / q.denominator()).to_u64()?;
        weights[v] = u32::try_from(weight).ok().filter(|&w| w <= MAX_WEIGHT)?;
    }
    Some(weights)
}
