//! The units of finite rings, and roots of unity.

use crate::arith::primes::factor;
use crate::arith::{Integer, Ring, unit_group};
use crate::control::{Error, Result, poll};
use crate::poly::{AnyRing, Elem, ExtensionKind, RingKind};

/// The order of `a`, given a multiple of it and the primes of that.
pub fn order_dividing(
    ring: &AnyRing,
    a: &Elem,
    multiple: &Integer,
    primes: &[(Integer, u32)],
) -> Integer {
    let mut order = multiple.clone();
    for (p, _) in primes {
        while let Some(smaller) =
            order.div_exact(p).filter(|smaller| ring.is_one(&ring.pow_unsigned(a, smaller)))
        {
            order = smaller;
        }
    }
    order
}

pub fn primitive_element(field: &AnyRing) -> Result<Elem> {
    let Some(size) = field.size().filter(|_| field.is_field()) else {
        return Err(Error::invalid(format!("{} is not a finite field", field.brief())));
    };
    let units = size - Integer::ONE;
    let primes = factor(&units);
    // The prime field comes first among the elements, and holds no generator of a larger one.
    let first = if field.base().is_some() { field.characteristic() } else { Integer::ONE };
    let others = std::iter::successors(Some(first), |index| Some(index + Integer::ONE))
        .map(|index| field.nth_element(&index));
    let mut candidates = std::iter::once(field.generator(0)).chain(others).inspect(|_| poll());
    Ok(candidates
        .find(|a| !field.is_zero(a) && order_dividing(field, a, &units, &primes) == units)
        .expect("the units are cyclic"))
}

/// A multiple of the order of every root of unity in the ring.
fn torsion_exponent(ring: &AnyRing) -> Result<Integer> {
    Ok(match (ring.kind(), ring.size()) {
        (RingKind::Residues(..), Some(n)) => unit_group::size(&n),
        (_, Some(size)) => size - Integer::ONE,
        (RingKind::Extension(_, ExtensionKind::Cyclotomic(n)), _) => (2 * n).into(),
        (RingKind::Extension(_, ExtensionKind::Quadratic(_)), _) => 12.into(),
        (RingKind::Integers | RingKind::Rationals, _) => 2.into(),
        _ => {
            let message = format!("multiplicative orders in {} are not supported", ring.brief());
            return Err(Error::invalid(message));
        }
    })
}

pub fn multiplicative_order(ring: &AnyRing, a: &Elem) -> Result<Integer> {
    let exponent = torsion_exponent(ring)?;
    if !ring.is_one(&ring.pow_unsigned(a, &exponent)) {
        return Err(Error::invalid("this element is not a root of unity"));
    }
    Ok(order_dividing(ring, a, &exponent, &factor(&exponent)))
}

/// A primitive root of unity of order `n`.
pub fn root_of_unity(n: u32, field: &AnyRing) -> Result<Elem> {
    if n == 0 {
        return Err(Error::invalid("the order of a root of unity must be positive"));
    }
    let root = match field.size() {
        Some(size) => match (size - Integer::ONE).div_exact(&n.into()) {
            Some(index) => Some(field.pow_unsigned(&primitive_element(field)?, &index)),
            None => None,
        },
        None if n <= 2 => Some(field.int(if n == 1 { 1 } else { -1 })),
        None => field.cyclotomic_root(n),
    };
    root.ok_or_else(|| {
        let field = field.brief();
        Error::invalid(format!("no primitive root of unity of order {n} is known in {field}"))
    })
}

/// Generators of the units of a finite field, Z/m or Z.
pub(super) fn unit_generators(ring: &AnyRing) -> Option<Vec<Elem>> {
    let mut units = Vec::new();
    if ring.is_integers() {
        units.push(ring.int(-1));
    } else if ring.is_field() {
        units.push(primitive_element(ring).ok()?);
    } else {
        let modulus = ring.size()?;
        for (p, k) in factor(&modulus) {
            let power = p.pow(k.into());
            let rest = &modulus / &power;
            let idempotent = &rest * &rest.inverse_mod(&power)?;
            let lift =
                |u: Integer| ring.integer(&((u - Integer::ONE) * &idempotent + Integer::ONE));
            units.extend(prime_power_units(&p)?.into_iter().map(lift));
        }
    }
    units.retain(|unit| !ring.is_one(unit));
    Some(units)
}

/// Integers that generate the units modulo every power of the prime `p`.
fn prime_power_units(p: &Integer) -> Option<Vec<Integer>> {
    if p.is_even() {
        return Some(vec![(-1).into(), 5.into()]);
    }
    let field = AnyRing::finite_field(p).ok()?;
    let root = field.to_integer(&primitive_element(&field).ok()?)?;
    let is_stuck = root.pow_mod(&(p - Integer::ONE), &p.pow(2)).is_one();
    Some(vec![if is_stuck { root + p } else { root }])
}

/// The least exponent that takes `base` to `a` in a finite field, by Pohlig and Hellman's reduction
/// to prime orders and Shanks's steps.
pub fn discrete_logarithm(field: &AnyRing, base: &Elem, a: &Elem) -> Result<Option<Integer>> {
    let order = multiplicative_order(field, base)?;
    let (mut exponent, mut modulus) = (Integer::ZERO, Integer::ONE);
    for (p, k) in crate::arith::primes::factor(&order) {
        let steps = (p.root(2) + Integer::ONE).to_u64().unwrap_or(u64::MAX);
        crate::control::claim(steps as f64 * 128.0, "the table for this logarithm");
        let root = field.pow_unsigned(base, &(&order / &p));
        let powers = |start: Elem, step: Elem| {
            std::iter::successors(Some(start), move |x| Some(field.mul(x, &step)))
                .zip(0..steps)
                .inspect(|_| crate::control::poll())
        };
        let table: rustc_hash::FxHashMap<_, _> = powers(field.one(), root.clone()).collect();
        let stride = field.pow_signed(&root, &-Integer::from(steps)).expect("it is a unit");
        for _ in 0..k {
            let rest = field.mul(a, &field.pow_signed(base, &-&exponent).expect("it is a unit"));
            let target = field.pow_unsigned(&rest, &(&order / (&modulus * &p)));
            let digit = powers(target, stride.clone())
                .find_map(|(x, i)| Some(Integer::from(i * steps + table.get(&x)?)));
            let Some(digit) = digit else { return Ok(None) };
            exponent += &(digit.mod_floor(&p) * &modulus);
            modulus *= &p;
        }
    }
    Ok((field.pow_unsigned(base, &exponent) == *a).then_some(exponent))
}
