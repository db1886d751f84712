//! Squarefree and full factorization of polynomials.

mod bivariate;
mod integers;
mod knapsack;
mod lifting;
mod multivariate;
mod recombination;
mod univariate;

use super::flatten::{Flattening, over_rationals, primitive_integral};
use super::{AnyPoly, AnyPolyRing, AnyRing, Monomial, RingKind, gcd};
use crate::arith::{Complex, Integer, Precision, Ring, isolated_roots, sorting};
use crate::control::{Control, Error, Result, Rng, poll};

type Factors = Vec<(AnyPoly, u64)>;

/// The normalized irreducible factors of positive degree, with their multiplicities, by increasing
/// degree. The order does not depend on the seed.
pub fn factor(ring: &AnyPolyRing, f: &AnyPoly, control: &Control) -> Result<Factors> {
    let mut rng = control.rng("factorization");
    let mut factors = control.guard(|| irreducible_factors(ring, f, &mut rng))??;
    sorting::sort_by(&mut factors, |(f, _), (g, _)| {
        // As in Magma, a missing term of a univariate polynomial counts as the coefficient 0.
        if ring.variables() == 1 && !ring.is_laurent() {
            let difference = ring.sub(f, g);
            let at_first_difference =
                |m| compare_coefficients(&ring.coefficient(f, m), &ring.coefficient(g, m));
            let order = difference
                .leading_monomial()
                .map_or(std::cmp::Ordering::Equal, at_first_difference);
            return f.total_degree().cmp(&g.total_degree()).then(order);
        }
        let terms = f.terms().zip(g.terms()).map(|((m, a), (n, b))| {
            ring.order().cmp(m, n).then_with(|| compare_coefficients(a, b))
        });
        let first_difference = || terms.clone().find(|order| order.is_ne());
        (f.total_degree().cmp(&g.total_degree()))
            .then_with(|| first_difference().unwrap_or(f.len().cmp(&g.len())))
    });
    Ok(factors)
}

/// The complex roots of a dense polynomial over Q, with their multiplicities, by increasing real and
/// then imaginary part.
pub fn complex_roots(
    f: &[super::Elem],
    precision: Precision,
    control: &Control,
) -> Result<Vec<(Complex, u64)>> {
    let ring = super::PolyRing::new(AnyRing::rationals(), super::MonomialOrder::lex(1));
    let mut roots = Vec::new();
    for (g, k) in factor(&ring, &ring.univariate(f, 0), control)? {
        let g = ring.base().rational_rows(&ring.to_dense(&g, 0));
        roots.extend(isolated_roots(g.entries(), precision, control)?.into_iter().map(|z| (z, k)));
    }
    sorting::sort_by(&mut roots, |(z, _), (w, _)| z.re.compare(&w.re).then(z.im.compare(&w.im)));
    Ok(roots)
}

/// The roots in the base ring of a dense polynomial, with their multiplicities.
pub fn roots(
    base: &AnyRing,
    f: &[super::Elem],
    control: &Control,
) -> Result<Vec<(super::Elem, u64)>> {
    let ring = super::PolyRing::new(base.clone(), super::MonomialOrder::lex(1));
    let root = |(g, k): &(AnyPoly, u64)| match &ring.to_dense(g, 0)[..] {
        [constant, lead] => Some((base.divide(&base.neg(constant), lead)?, *k)),
        _ => None,
    };
    let mut roots: Vec<_> =
        factor(&ring, &ring.univariate(f, 0), control)?.iter().filter_map(root).collect();
    sorting::sort_by(&mut roots, |a, b| compare_coefficients(&a.0, &b.0));
    Ok(roots)
}

/// The solutions of x^n = a, for a positive n. They are taken for one prime factor of n at a time.
pub fn nth_roots(
    base: &AnyRing,
    a: &super::Elem,
    n: usize,
    control: &Control,
) -> Result<Vec<super::Elem>> {
    // In a field of q elements, the exponent matters only modulo q - 1.
    let size = base.size().filter(|_| base.is_field()).and_then(|q| q.to_usize());
    let n = size.map_or(n, |q| (n - 1) % (q - 1) + 1);
    let mut found = vec![a.clone()];
    for (p, count) in crate::arith::primes::factor(&Integer::from(n)) {
        let p = p.to_usize().expect("it divides n");
        control.reserve(p as f64 * 128.0, "the equation of the roots")?;
        for _ in 0..count {
            for power in std::mem::take(&mut found) {
                let mut f = vec![base.zero(); p + 1];
                (f[0], f[p]) = (base.neg(&power), base.one());
                found.extend(roots(base, &f, control)?.into_iter().map(|(root, _)| root));
            }
        }
    }
    sorting::sort_by(&mut found, compare_coefficients);
    Ok(found)
}

fn compare_coefficients(a: &super::Elem, b: &super::Elem) -> std::cmp::Ordering {
    use super::Elem::{Dense, Integer, Rational, Word};
    match (a, b) {
        (Word(a), Word(b)) => a.cmp(b),
        (Integer(a), Integer(b)) => a.cmp(b),
        (Rational(a), Rational(b)) => a.cmp(b),
        (Dense(a), Dense(b)) => {
            let (a, b) = (a.get(), b.get());
            let mut orders = a.iter().zip(b.iter()).rev().map(|(a, b)| compare_coefficients(a, b));
            let order = || orders.find(|order| order.is_ne()).unwrap_or(std::cmp::Ordering::Equal);
            a.len().cmp(&b.len()).then_with(order)
        }
        _ => format!("{a:?}").cmp(&format!("{b:?}")),
    }
}

/// For each multiplicity that occurs, in increasing order, the normalized product of the
/// irreducible factors of positive degree that have it.
pub fn squarefree_factors(ring: &AnyPolyRing, f: &AnyPoly, control: &Control) -> Result<Factors> {
    control.guard(|| {
        let mut products = std::collections::BTreeMap::new();
        for (g, k) in decompose(ring, f, &mut |_, g, _| Ok(vec![g.clone()]))? {
            let product = products.entry(k).or_insert_with(|| ring.one());
            *product = ring.mul(product, &g);
        }
        Ok(products.into_iter().map(|(k, g)| (g, k)).collect())
    })?
}

fn irreducible_factors(ring: &AnyPolyRing, f: &AnyPoly, rng: &mut Rng) -> Result<Factors> {
    decompose(ring, f, &mut |ring, g, x| multivariate::factor(ring, g, x, rng))
}

/// Splits a squarefree polynomial over a field, all of whose factors have a non-zero derivative in
/// the given variable.
type Splitter<'a> = dyn FnMut(&AnyPolyRing, &AnyPoly, usize) -> Result<Vec<AnyPoly>> + 'a;

fn decompose(ring: &AnyPolyRing, f: &AnyPoly, split: &mut Splitter) -> Result<Factors> {
    let base = ring.base();
    if f.is_zero() {
        return Err(Error::invalid("zero has no factorization"));
    }
    let mapped = |factors: Factors, map: &dyn Fn(&AnyPoly) -> AnyPoly| {
        factors.iter().map(|(g, k)| (map(g), *k)).filter(|(g, _)| !g.is_constant()).collect()
    };
    if let Some(flattening) = Flattening::of(ring) {
        let factors =
            decompose(&flattening.flat, &flattening.flatten(&without_monomial(ring, f)), split)?;
        // A squarefree factor can still hold a factor that lies in the coefficient ring.
        let restore = |g: &AnyPoly| {
            let g = flattening.restore(g);
            let content = g.coefficients().iter().fold(base.zero(), |d, c| base.gcd(&d, c));
            ring.exact_quotient(&g, &ring.constant(content))
        };
        return Ok([variable_factors(ring, f), mapped(factors, &restore)].concat());
    }
    if base.is_integers() {
        let factors = decompose(&ring.with_base(AnyRing::rationals()), &over_rationals(f), split)?;
        return Ok(mapped(factors, &primitive_integral));
    }
    if !base.is_field() || matches!(base.kind(), RingKind::Quotient(..) | RingKind::Polynomial(..))
    {
        return Err(Error::unsupported("factorization over this coefficient ring"));
    }
    let mut factors = variable_factors(ring, f);
    let (mut rest, ring) = (without_monomial(ring, f), &ring.with_inverses(false));
    let mut scale = 1;
    loop {
        let mut variables: Vec<usize> =
            (0..ring.variables()).filter(|&x| rest.involves(x)).collect();
        sorting::sort_by_key(&mut variables, |&x| rest.degree_in(x));
        // Musser's algorithm, for each variable. It leaves the factors whose powers have
        // derivative zero.
        for x in variables {
            let repeated = gcd(ring, &rest, &ring.derivative(&rest, x));
            let mut simple = ring.exact_quotient(&rest, &repeated);
            rest = repeated;
            let mut multiplicity = scale;
            while !simple.is_constant() {
                poll();
                let higher = gcd(ring, &simple, &rest);
                let part = ring.exact_quotient(&simple, &higher);
                if !part.is_constant() {
                    let parts = split(ring, &part, x)?;
                    factors.extend(parts.iter().map(|g| (ring.normalize(g), multiplicity)));
                }
                (rest, simple) = (ring.exact_quotient(&rest, &higher), higher);
                multiplicity += scale;
            }
        }
        if rest.is_constant() {
            return Ok(factors);
        }
        let Some((size, p)) = base.size().zip(base.characteristic().to_u64()) else {
            return Err(Error::unsupported("an inseparable factor over this field"));
        };
        let exponent = size / Integer::from(p);
        let root = |m: &[i32]| m.iter().map(|e| e / p as i32).collect::<Monomial>();
        rest = ring.collect(rest.terms().map(|(m, c)| (root(m), base.pow_unsigned(c, &exponent))));
        scale *= p;
    }
}

fn without_monomial(ring: &AnyPolyRing, f: &AnyPoly) -> AnyPoly {
    let inverse: Monomial = f.exponent_bounds().0.iter().map(|e| -e).collect();
    ring.mul_term(f, &inverse, &ring.base().one())
}

/// The variables that divide `f`. In a Laurent ring they are units.
fn variable_factors(ring: &AnyPolyRing, f: &AnyPoly) -> Factors {
    let exponents = f.exponent_bounds().0.into_iter().enumerate();
    let dividing = exponents.filter(|&(_, e)| e > 0 && !ring.is_laurent());
    dividing.map(|(x, e)| (ring.variable(x), e as u64)).collect()
}
