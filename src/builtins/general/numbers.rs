//! Counting numbers, units modulo an integer, and bits.

use crate::arith::primes::{factor, is_prime, kronecker};
use crate::arith::{counting, unit_group};
use crate::builtins::prelude::*;
use crate::control::poll;

fn positive(n: &Integer) -> Result<&Integer> {
    ensure!(
        n.is_positive(),
        "expected a positive integer, found {}",
        Value::Int(n.clone()).brief()
    );
    Ok(n)
}

/// F(n) for any sign of n.
fn fibonacci(n: i128) -> Result<Integer> {
    let value = counting::fibonacci(n.unsigned_abs() as u64)?.0;
    Ok(if n < 0 && n % 2 == 0 { -value } else { value })
}

fn power_of_two(cx: &Interp, bits: u64) -> Result<Integer> {
    cx.control.reserve(bits as f64 / 2.0, "this number")?;
    Ok(Integer::from(2).pow(bits))
}

builtins! { cx;
    /// The Fibonacci number, with F(0) = 0 and F(1) = 1.
    #[example = "assert Fibonacci(10) eq 55 and Fibonacci(-2) eq -1;"]
    fn Fibonacci {
        (n: i64) => fibonacci(n.into())?;
    }

    /// The Lucas number, with L(0) = 2 and L(1) = 1.
    #[example = "assert Lucas(5) eq 11;"]
    fn Lucas {
        (n: i64) => fibonacci(i128::from(n) - 1)? + fibonacci(i128::from(n) + 1)?;
    }

    /// The Catalan number.
    #[example = "assert Catalan(5) eq 42;"]
    fn Catalan {
        (n: u32) => cx.call_builtin("Binomial", [Value::int(2 * u64::from(n)), Value::int(n)])?.to::<Integer>()? / Integer::from(u64::from(n) + 1);
    }

    /// The number of partitions of the integer n.
    #[example = "assert NumberOfPartitions(100) eq 190569292;"]
    fn NumberOfPartitions {
        (n: usize) => counting::partition_count(n)?;
    }

    /// The signed Stirling number of the first kind.
    #[example = "assert StirlingFirst(5, 2) eq -50;"]
    fn StirlingFirst {
        (n: usize, k: usize) => counting::stirling_first(n)?.get(k).cloned().unwrap_or_default();
    }

    /// The number of partitions of a set of n elements into k parts.
    #[example = "assert StirlingSecond(5, 2) eq 15;"]
    fn StirlingSecond {
        (n: usize, k: usize) => counting::stirling_second(n)?.get(k).cloned().unwrap_or_default();
    }

    /// The number of partitions of a set of n elements.
    #[example = "assert Bell(5) eq 52;"]
    fn Bell {
        (n: usize) => counting::stirling_second(n)?.into_iter().sum::<Integer>();
    }

    /// The Bernoulli number, with B(1) = -1/2.
    #[example = "assert BernoulliNumber(12) eq -691/2730;"]
    fn BernoulliNumber {
        (n: usize) => counting::bernoulli(n)?;
    }

    /// The sum of the k-th powers of the divisors of n.
    #[example = "assert DivisorSigma(2, 6) eq 50;"]
    fn DivisorSigma {
        (k: u32, n: &Integer) => {
            cx.control.reserve(f64::from(k) * n.bits() as f64, "this number")?;
            let local = |(p, e): (Integer, u32)| (0..=u64::from(e)).map(|i| p.pow(i * u64::from(k))).sum::<Integer>();
            factor(positive(n).blame(1)?).into_iter().map(local).product::<Integer>()
        };
    }

    /// The squarefree x and the positive y with n = x*y^2.
    #[example = "x, y := SquarefreeFactorization(-12); assert x eq -3 and y eq 2;"]
    fn SquarefreeFactorization | Squarefree {
        (n: &Integer) => {
            ensure!(!n.is_zero(), "zero has no squarefree part");
            let root: Integer = factor(&n.abs()).into_iter().map(|(p, k)| p.pow((k / 2).into())).product();
            (n / (&root * &root), root)
        };
    }

    /// The integer with these pairs of a prime and its exponent.
    #[example = "assert FactorizationToInteger(Factorization(360)) eq 360;"]
    fn FactorizationToInteger | FactorisationToInteger | Facint {
        (pairs: Vec<&[Value]>) => pairs.into_iter().map(|pair| match pair {
            [p, k] => crate::interp::binary(Op::Pow, p, k)?.to::<Integer>(),
            _ => bail!("expected pairs of a prime and its exponent"),
        }).product::<Result<Integer>>().blame(0)?;
    }

    /// Kronecker's extension of the Jacobi symbol to all integers.
    #[example = "assert KroneckerSymbol(5, 8) eq -1;"]
    fn KroneckerSymbol {
        (a: &Integer, n: &Integer) => kronecker(a, n);
    }

    /// The exponent of the group of units modulo m.
    #[example = "assert CarmichaelLambda(120) eq 4;"]
    fn CarmichaelLambda {
        (m: &Integer) => unit_group::exponent(positive(m).blame(0)?);
    }

    /// The order of a modulo m, or 0 if it is not a unit.
    #[example = "assert Modorder(2, 7) eq 3;"]
    fn Modorder {
        (a: &Integer, m: &Integer) => unit_group::order(a, positive(m).blame(1)?).unwrap_or_default();
    }

    /// The least generator of the units modulo m, or 0 if there is none.
    #[example = "assert PrimitiveRoot(7) eq 3 and PrimitiveRoot(8) eq 0;"]
    fn PrimitiveRoot {
        (m: &Integer) => unit_group::primitive_root(positive(m).blame(0)?).unwrap_or_default();
    }

    /// A uniform integer from 0 to 2^n - 1.
    #[example = "assert RandomBits(3) lt 8;"]
    fn RandomBits {
        (n: u64) => power_of_two(cx, n)?.random_below(&mut cx.rng);
    }

    /// A uniform prime below 2^n, or 0 if there is none.
    #[example = "assert IsPrime(RandomPrime(40));"]
    fn RandomPrime {
        (n: u64) => {
            let bound = power_of_two(cx, n)?;
            let mut draws = std::iter::repeat_with(|| bound.random_below(&mut cx.rng)).inspect(|_| poll());
            if n < 2 { Integer::ZERO } else { draws.find(is_prime).unwrap_or_default() }
        };
    }

    /// a*2^n.
    #[example = "assert ShiftLeft(3, 4) eq 48;"]
    fn ShiftLeft {
        (a: &Integer, n: u64) => a * power_of_two(cx, n)?;
    }

    /// a div 2^n.
    #[example = "assert ShiftRight(49, 4) eq 3;"]
    fn ShiftRight {
        (a: &Integer, n: u64) => a.div_floor(&power_of_two(cx, n.min(a.bits()))?);
    }

    /// The bits that are set in both, in two's complement.
    #[example = "assert BitwiseAnd(6, 3) eq 2;"]
    fn BitwiseAnd {
        (a: &Integer, b: &Integer) => Integer::from(&*a.to_big() & &*b.to_big());
    }

    /// The bits that are set in either, in two's complement.
    #[example = "assert BitwiseOr(6, 3) eq 7;"]
    fn BitwiseOr {
        (a: &Integer, b: &Integer) => Integer::from(&*a.to_big() | &*b.to_big());
    }

    /// The bits that are set in just one, in two's complement.
    #[example = "assert BitwiseXor(6, 3) eq 5;"]
    fn BitwiseXor {
        (a: &Integer, b: &Integer) => Integer::from(&*a.to_big() ^ &*b.to_big());
    }
}
