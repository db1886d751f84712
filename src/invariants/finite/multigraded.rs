//! Molien's formula with one variable for each summand of a module.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::molien::ramanujan_sum;
use crate::arith::{Integer, Ring, primes};
use crate::control::{Control, Error, Result};
use crate::invariants::graded::series::product_of_factors;
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, Elem, Exponent, MonomialOrder, monomial};
use crate::rep::finite::{Characters, FiniteModule};

/// For each class, the exponents of its eigenvalues with their multiplicities.
type Eigenvalues = Vec<Vec<(usize, usize)>>;

/// The cyclotomic polynomials whose product every det(1 - t g) divides.
fn common_factors(eigenvalues: &Eigenvalues, orders: &[usize]) -> Vec<Vec<Integer>> {
    let mut poles = BTreeMap::<usize, usize>::new();
    for (own, &order) in eigenvalues.iter().zip(orders) {
        for &(exponent, count) in own {
            let most = poles.entry(order / num_integer::gcd(order, exponent)).or_default();
            *most = count.max(*most);
        }
    }
    let factor = |k: usize| product_of_factors(&[(k, 1)].into());
    poles.into_iter().flat_map(|(k, count)| vec![factor(k); count]).collect()
}

/// Polynomials in one variable for each summand, and last a root of unity z of some order.
struct Cyclic<'a> {
    ring: &'a AnyPolyRing,
    order: usize,
    max_degree: u64,
}

impl Cyclic<'_> {
    /// The sum of the (z^exponent * t_place)^k for k up to `last`.
    fn geometric(&self, place: usize, exponent: usize, last: usize) -> AnyPoly {
        self.ring.collect((0..=last).map(|k| {
            let mut m = vec![0; self.ring.variables()];
            (m[place], m[self.ring.variables() - 1]) =
                (monomial::checked(k as i128), (k * exponent % self.order) as Exponent);
            (m, self.ring.base().one())
        }))
    }

    fn mul(&self, f: &AnyPoly, g: &AnyPoly, control: &Control) -> Result<AnyPoly> {
        control.check()?;
        let product = self.ring.mul(f, g);
        Ok(self.ring.collect(product.terms().filter_map(|(m, c)| {
            let (power, degrees) = m.split_last()?;
            (degrees.iter().map(|&e| e as u64).sum::<u64>() <= self.max_degree)
                .then(|| ([degrees, &[power % self.order as Exponent]].concat(), c.clone()))
        })))
    }
}

/// The multiplicities of `kind`, or else of the trivial module, in the symmetric powers of the
/// summands: a numerator and a denominator without a common factor, or with `max_degree` a polynomial
/// over 1. `field` is that of the polynomials.
pub fn multigraded_molien_series(
    (module, kind): (&FiniteModule, Option<&FiniteModule>),
    field: &AnyRing,
    max_degree: Option<u64>,
    control: &Control,
) -> Result<[AnyPoly; 2]> {
    if !field.characteristic().is_zero() {
        return Err(Error::unsupported("a multigraded series in positive characteristic"));
    }
    let owner = Characters::new(&module.group)?;
    let eigenvalues = |own: &FiniteModule| own.character(&owner, control)?.eigenvalues(control);
    let summands: Vec<Eigenvalues> = module.summands().iter().map(eigenvalues).try_collect()?;
    let twists = kind.map(eigenvalues).transpose()?;
    let (n, orders) = (summands.len(), owner.classes.powers.iter().map(Vec::len).collect_vec());
    let [ring, with_root] =
        [n, n + 1].map(|count| AnyPolyRing::new(AnyRing::integers(), MonomialOrder::lex(count)));
    let factors = |own| if max_degree.is_some() { vec![] } else { common_factors(own, &orders) };
    let factors = summands.iter().map(factors).collect_vec();
    let written = |ring: &AnyPolyRing, place: usize| {
        let coefficients = |f: &Vec<Integer>| f.iter().cloned().map(Elem::Integer).collect_vec();
        factors[place].iter().map(|f| ring.univariate(&coefficients(f), place)).collect_vec()
    };
    let phi = |order: usize| Integer::from(primes::euler_phi(order as u64));
    let scale = orders.iter().fold(Integer::ONE, |scale, &order| scale.lcm(&phi(order)));
    let mut sum = ring.zero();
    for (k, (class, &order)) in owner.classes.classes.iter().zip(&orders).enumerate() {
        control.report(
            "Invariants",
            format!("Molien's formula: class {} of {}", k + 1, orders.len()),
        )?;
        let cyclic = Cyclic { ring: &with_root, order, max_degree: max_degree.unwrap_or(u64::MAX) };
        let conjugate = |&(exponent, count): &(usize, usize)| {
            let m = [vec![0; n], vec![((order - exponent) % order) as Exponent]].concat();
            (m, Elem::Integer(count.into()))
        };
        let mut term = twists
            .as_ref()
            .map_or(with_root.one(), |all| with_root.collect(all[k].iter().map(conjugate)));
        for (place, own) in summands.iter().enumerate() {
            // The common denominator over the determinant is a polynomial of no higher degree.
            let mut series = with_root.product(written(&with_root, place));
            let last = max_degree.unwrap_or(series.total_degree().unwrap_or(0) as u64);
            let size = (term.len() * order) as f64 * (last as f64 + 1.0);
            control.reserve(size * (64 + 4 * n) as f64, "the multigraded series")?;
            let truncating = Cyclic { max_degree: last, ..cyclic };
            for &(exponent, count) in &own[k] {
                let geometric = cyclic.geometric(place, exponent, last as usize);
                for _ in 0..count {
                    series = truncating.mul(&series, &geometric, control)?;
                }
            }
            term = cyclic.mul(&term, &series, control)?;
        }
        // The total is rational, so each term may be replaced by the mean of its Galois conjugates.
        let weight = &class.size * &scale / phi(order);
        let traces =
            (0..order).map(|j| Elem::Integer(&weight * ramanujan_sum(j, order))).collect_vec();
        let traced =
            term.terms().map(|(m, c)| (&m[..n], ring.base().mul(c, &traces[m[n] as usize])));
        sum = ring.add(&sum, &ring.collect(traced));
    }
    let mut numerator = ring
        .divide(&sum, &ring.integer(&(scale * module.group.order())))
        .ok_or_else(|| Error::internal("a Molien series is not integral"))?;
    let mut factors = (0..n).flat_map(|place| written(&ring, place)).collect_vec();
    factors.retain(|factor| ring.divide(&numerator, factor).map(|rest| numerator = rest).is_none());
    Ok([numerator, ring.product(factors)])
}
