//! Finding degrees for the variables that make given polynomials homogeneous.

use crate::arith::sorting;
use crate::arith::{PrimeField, Rational, Ring, reconstruct_rational};
use crate::linalg::modp::RowSpace;
use crate::poly::{Monomial, Poly, PolyRing, monomial};

/// Larger weights than this would only spread the work over many small matrices.
const MAX_WEIGHT: u32 = 1 << 12;

/// Positive weights in which all of `polys` are homogeneous, `preferred` if those do. The search
/// may miss some.
pub fn find<R: Ring>(
    ring: &PolyRing<R>,
    polys: &[Poly<R::Elem>],
    preferred: Option<&[u32]>,
) -> Option<Vec<u32>> {
    search(ring.variables(), polys, preferred.into_iter().chain([ring.weights()]))
}

/// Sorts variables by decreasing weight, if they are many. Reverse lex then prefers the heavy ones, and
/// relations such as those among invariants, whose light variables are parameters, have far smaller bases.
pub fn heaviest_first(variables: &mut [usize], weights: &[u32]) {
    const LEAST_SORTED: usize = 7;
    if variables.len() >= LEAST_SORTED {
        sorting::sort_by_key(variables, |&v| std::cmp::Reverse(weights[v]));
    }
}

/// Weights in which all of `polys` are homogeneous, and which are zero just where `others` are not.
pub fn find_complementary<E>(polys: &[Poly<E>], others: &[u32]) -> Option<Vec<u32>> {
    let rest: Vec<usize> = (0..others.len()).filter(|&v| others[v] == 0).collect();
    // The search only looks at monomials, in any order.
    let project = |f: &Poly<E>| {
        let mut part = Poly::with_capacity(rest.len(), f.len());
        f.monomials()
            .for_each(|m| part.push(&rest.iter().map(|&v| m[v]).collect::<Monomial>(), ()));
        part
    };
    let found = search(rest.len(), &polys.iter().map(project).collect::<Vec<_>>(), [])?;
    let mut weights = vec![0; others.len()];
    rest.iter().zip(found).for_each(|(&v, weight)| weights[v] = weight);
    Some(weights)
}

fn search<'a, E>(
    n: usize,
    polys: &[Poly<E>],
    given: impl IntoIterator<Item = &'a [u32]>,
) -> Option<Vec<u32>> {
    let fits = |weights: &Vec<u32>| {
        let degree = |m| monomial::weighted_degree(m, weights);
        let is_homogeneous =
            |f| itertools::Itertools::all_equal(&mut Poly::monomials(f).map(degree));
        !weights.contains(&0) && polys.iter().all(is_homogeneous)
    };
    given.into_iter().map(<[u32]>::to_vec).chain([vec![1; n]]).find(fits).or_else(|| {
        // In y - f(x), the weight of y follows from those of x. Such variables are seldom used.
        let mut by_use: Vec<usize> = (0..n).collect();
        let usage =
            |v: usize| polys.iter().flat_map(Poly::monomials).map(|m| i64::from(m[v])).sum::<i64>();
        sorting::sort_by_key(&mut by_use, |&v| usage(v));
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
    let scale = Rational::common_denominator(&solution);
    let mut weights = vec![0; order.len()];
    for (&v, q) in order.iter().zip(solution) {
        let weight = (q.numerator() * &scale / q.denominator()).to_u64()?;
        weights[v] = u32::try_from(weight).ok().filter(|&w| w <= MAX_WEIGHT)?;
    }
    Some(weights)
}
