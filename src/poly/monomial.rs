//! Monomials, as slices of exponents.

use smallvec::SmallVec;

use crate::control::limits::{MAX_COLLECTION, MAX_EXPONENT};
use crate::control::{Control, Error, Result, abort};

/// Signed, so that Laurent polynomials share the representation.
pub type Exponent = i32;
pub type Monomial = SmallVec<Exponent, 10>;

/// Aborts unless the exponent is within the limit.
#[inline]
pub fn checked(exponent: i128) -> Exponent {
    if exponent.abs() > MAX_EXPONENT.into() {
        abort(exponent_too_large());
    }
    exponent as Exponent
}

#[cold]
pub fn exponent_too_large() -> Error {
    Error::limit(format!("an exponent is too large: the limit is {MAX_EXPONENT}"))
}

pub fn one(variables: usize) -> Monomial {
    smallvec::from_elem(0, variables)
}

pub fn is_one(m: &[Exponent]) -> bool {
    m.iter().all(|&e| e == 0)
}

pub fn degree(m: &[Exponent]) -> i64 {
    m.iter().map(|&e| i64::from(e)).sum()
}

pub fn weighted_degree(m: &[Exponent], weights: &[u32]) -> i128 {
    m.iter().zip(weights).map(|(&e, &w)| i128::from(i64::from(e) * i64::from(w))).sum()
}

pub fn divides(a: &[Exponent], b: &[Exponent]) -> bool {
    a.iter().zip(b).all(|(x, y)| x <= y)
}

pub fn mul(a: &[Exponent], b: &[Exponent]) -> Monomial {
    a.iter().zip(b).map(|(x, y)| checked((x + y).into())).collect()
}

pub fn div(a: &[Exponent], b: &[Exponent]) -> Monomial {
    a.iter().zip(b).map(|(x, y)| checked((x - y).into())).collect()
}

pub fn lcm(a: &[Exponent], b: &[Exponent]) -> Monomial {
    a.iter().zip(b).map(|(x, y)| *x.max(y)).collect()
}

pub fn gcd(a: &[Exponent], b: &[Exponent]) -> Monomial {
    a.iter().zip(b).map(|(x, y)| *x.min(y)).collect()
}

/// How many monomials have the given total degree; a float, so that it cannot overflow.
pub fn count_of_degree(variables: usize, degree: u64) -> f64 {
    if variables == 0 {
        return f64::from(degree == 0);
    }
    (1..variables).fold(1.0, |count, i| (count * (degree as f64 + i as f64) / i as f64).round())
}

/// The monomials of a weighted degree, in decreasing lex order. The weights are positive.
pub fn of_degree(weights: &[u32], degree: u64, control: &Control) -> Result<Vec<Monomial>> {
    let n = weights.len();
    if degree > MAX_EXPONENT as u64 {
        return Err(exponent_too_large());
    }
    if n == 0 {
        return Ok(vec![one(0); usize::from(degree == 0)]);
    }
    let what = "the set of monomials of that degree";
    let reserve =
        |count: f64| control.reserve(count * (size_of::<Monomial>() + 4 * n) as f64, what);
    if weights.iter().all(|&w| w == 1) {
        reserve(count_of_degree(n, degree))?;
    }
    let (mut all, mut m) = (Vec::new(), one(n));
    let (mut rest, mut next) = (degree, 0);
    loop {
        for i in next..n {
            m[i] = (rest / u64::from(weights[i])) as Exponent;
            rest %= u64::from(weights[i]);
        }
        control.check()?;
        if rest == 0 {
            all.push(m.clone());
            if all.len() > MAX_COLLECTION {
                return Err(Error::limit(format!("{what} is too large")));
            }
        }
        let Some(i) = m[..n - 1].iter().rposition(|&e| e > 0) else { return Ok(all) };
        m[i] -= 1;
        rest += u64::from(weights[i]) + m[n - 1] as u64 * u64::from(weights[n - 1]);
        next = i + 1;
    }
}
