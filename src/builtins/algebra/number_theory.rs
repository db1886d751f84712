//! Primes, divisors and congruences.

use crate::arith::primes::{factor, is_prime, jacobi, prime_beyond, prime_power, primes_from};
use crate::arith::{divisibility, unit_group};
use crate::builtins::prelude::*;
use crate::interp::check_size;

fn positive(n: &Integer) -> Result<&Integer> {
    ensure!(n.is_positive(), "expected a positive integer, found {n}");
    Ok(n)
}

fn factors(n: &Integer) -> Result<Vec<(Integer, u32)>> {
    ensure!(!n.is_zero(), "0 has no factorization");
    Ok(factor(n))
}

fn divisors(n: &Integer) -> Result<Vec<Integer>> {
    let factors = factors(n)?;
    let mut count = 1;
    for (_, k) in &factors {
        count *= *k as usize + 1;
        check_size(count)?;
    }
    Ok(divisibility::divisors(&factors))
}

fn primes_between(least: u64, greatest: u64) -> Result<Vec<u64>> {
    check_size((greatest.saturating_sub(least) / 40) as usize)?;
    Ok(primes_from(least).take_while(|&p| p <= greatest).collect())
}

fn nth_prime(n: usize) -> Result<u64> {
    const LAST: usize = 1 << 30;
    ensure!(n > 0, "the primes are counted from 1");
    ensure!(n <= LAST, "the primes are counted only up to number {LAST}");
    Ok(primes_from(2).nth(n - 1).expect("there are 2^30 primes below 2^64"))
}

fn valuation(n: &Integer, p: &Integer) -> Result<i64> {
    ensure!(!n.is_zero(), "the valuation of 0 is infinite");
    ensure!(*p > Integer::ONE, "a valuation needs a prime, not {p}");
    Ok(divisibility::valuation(n, p) as i64)
}

fn inverse(a: &Integer, m: &Integer) -> Result<Integer> {
    a.inverse_mod(m).ok_or_else(|| Error::new(format!("{a} is not invertible modulo {m}"))).blame(0)
}

fn chinese_remainder(residues: &[&Integer], moduli: &[&Integer]) -> Result<Integer> {
    ensure!(residues.len() == moduli.len(), "there must be one modulus for each residue");
    let (mut x, mut modulus) = (Integer::ZERO, Integer::ONE);
    for (&residue, &m) in residues.iter().zip(moduli) {
        match divisibility::chinese_remainder((&x, &modulus), (residue, positive(m).blame(1)?)) {
            Some(both) => (x, modulus) = both,
            None => return Ok(Integer::from(-1)),
        }
    }
    Ok(x)
}

builtins! { cx;
    /// Whether n or -n is prime. Above 2^64 this is the Baillie-PSW test, which is not a proof but
    /// has no known failure.
    #[example = "assert IsPrime(2^61 - 1) and not IsPrime(1);"]
    fn IsPrime | IsProbablePrime {
        (n: &Integer) => is_prime(&n.abs());
    }

    /// Whether n is a power of a prime, and if so the prime and the exponent.
    #[example = "ok, p, k := IsPrimePower(81); assert ok and p eq 3 and k eq 4;"]
    fn IsPrimePower {
        (n: &Integer) => { let (p, k) = prime_power(n).unzip(); (p.is_some(), p, k) };
    }

    /// The least prime above n.
    #[example = "assert NextPrime(7) eq 11;"]
    fn NextPrime {
        (n: Integer) => prime_beyond(&n.max(Integer::ONE), 1);
    }

    /// The greatest prime below n.
    #[example = "assert PreviousPrime(7) eq 5;"]
    fn PreviousPrime {
        (n: &Integer) => { ensure!(*n > 2.into(), "there is no prime below {n}"); prime_beyond(n, -1) };
    }

    /// The n-th prime.
    #[example = "assert NthPrime(5) eq 11;"]
    fn NthPrime {
        (n: usize) => nth_prime(n).blame(0)?;
    }

    /// The primes that are at most n.
    #[example = "assert PrimesUpTo(10) eq [2, 3, 5, 7];"]
    fn PrimesUpTo {
        (n: u64) => primes_between(2, n)?;
    }

    /// The primes from a to b.
    #[example = "assert PrimesInInterval(10, 17) eq [11, 13, 17];"]
    fn PrimesInInterval {
        (a: u64, b: u64) => primes_between(a, b)?;
    }

    /// The pairs <prime, exponent>, and the sign.
    #[example = "assert Factorization(12) eq [<2, 2>, <3, 1>];"]
    fn Factorization | Factorisation {
        (n: &Integer) => {
            let pairs = factors(n).blame(0)?.into_iter().map(|(p, k)| Value::tuple(vec![Value::Int(p), Value::int(k)]));
            crate::interp::Quietly((Value::sequence(pairs)?, n.signum()))
        };
    }

    /// The primes that divide n.
    #[example = "assert PrimeDivisors(12) eq [2, 3];"]
    fn PrimeDivisors | PrimeBasis | PrimeFactors {
        (n: &Integer) => factors(n).blame(0)?.into_iter().map(|(p, _)| p).collect::<Vec<_>>();
    }

    /// The positive divisors, in increasing order.
    #[example = "assert Divisors(12) eq [1, 2, 3, 4, 6, 12];"]
    fn Divisors {
        (n: &Integer) => divisors(n).blame(0)?;
    }

    /// The number of positive divisors.
    #[example = "assert NumberOfDivisors(12) eq 6;"]
    fn NumberOfDivisors {
        (n: &Integer) => divisibility::divisor_count(&factors(n).blame(0)?);
    }

    /// The sum of the positive divisors.
    #[example = "assert SumOfDivisors(28) eq 56;"]
    fn SumOfDivisors {
        (n: &Integer) => divisors(n).blame(0)?.into_iter().sum::<Integer>();
    }

    /// Whether no square of a prime divides n.
    #[example = "assert IsSquarefree(30) and not IsSquarefree(12);"]
    fn IsSquarefree {
        (n: &Integer) => factors(n).blame(0)?.iter().all(|(_, k)| *k == 1);
    }

    /// The number of units modulo n.
    #[example = "assert EulerPhi(12) eq 4;"]
    fn EulerPhi {
        (n: &Integer) => unit_group::size(positive(n).blame(0)?);
    }

    /// The Moebius function.
    #[example = "assert MoebiusMu(30) eq -1 and MoebiusMu(12) eq 0;"]
    fn MoebiusMu {
        (n: &Integer) => divisibility::moebius(positive(n).blame(0)?);
    }

    /// The exponent of the prime p in q.
    #[example = "assert Valuation(24, 2) eq 3 and Valuation(1/9, 3) eq -2;"]
    fn Valuation {
        (q: Rational, p: &Integer) => valuation(q.numerator(), p)? - valuation(q.denominator(), p)?;
    }

    /// a^k modulo m.
    #[example = "assert Modexp(2, 100, 101) eq 1 and Modexp(2, -1, 7) eq 4;"]
    fn Modexp {
        (a: &Integer, k: &Integer, m: &Integer) => {
            let m = positive(m).blame(2)?;
            if k.is_negative() { inverse(a, m)?.pow_mod(&k.abs(), m) } else { a.pow_mod(k, m) }
        };
    }

    /// The inverse of a modulo m.
    #[example = "assert Modinv(3, 7) eq 5;"]
    fn Modinv | InverseMod {
        (a: &Integer, m: &Integer) => inverse(a, positive(m).blame(1)?)?;
    }

    /// The least non-negative integer with these residues, or -1 if there is none.
    #[example = "assert CRT([2, 3], [3, 5]) eq 8;"]
    fn ChineseRemainderTheorem | CRT {
        (residues: Vec<&Integer>, moduli: Vec<&Integer>) => chinese_remainder(&residues, &moduli)?;
    }

    /// The Jacobi symbol, for an odd positive n; for a prime it is the Legendre symbol.
    #[example = "assert LegendreSymbol(2, 7) eq 1 and JacobiSymbol(2, 3) eq -1;"]
    fn JacobiSymbol | LegendreSymbol {
        (a: &Integer, n: &Integer) => { ensure!(n.is_positive() && !n.is_even(), "the modulus must be odd and positive"); jacobi(a, n) };
    }
}
