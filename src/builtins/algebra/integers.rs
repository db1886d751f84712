//! Integers, rationals and reals: size, rounding, division and counting.

use crate::arith::Real;
use crate::builtins::prelude::*;

fn truncate(q: &Rational) -> Integer {
    if q.is_negative() { q.ceiling() } else { q.floor() }
}

fn nonzero(n: &Integer) -> Result<&Integer> {
    ensure!(!n.is_zero(), "division by zero");
    Ok(n)
}

fn base(b: &Integer) -> Result<&Integer> {
    ensure!(*b > Integer::ONE, "the base must be at least 2");
    Ok(b)
}

fn digits(n: &Integer, base: &Integer) -> Result<Vec<Integer>> {
    ensure!(!n.is_negative(), "expected a non-negative integer, found {n}");
    let rests = std::iter::successors(Some(n.clone()), |rest| Some(rest / base));
    Ok(rests
        .take_while(|rest| !rest.is_zero())
        .inspect(|_| crate::control::poll())
        .map(|rest| rest % base)
        .collect())
}

fn root(n: &Integer, k: u32) -> Result<Integer> {
    ensure!(k > 0, "there is no root of degree 0");
    ensure!(k % 2 == 1 || !n.is_negative(), "a negative number has no root of even degree");
    Ok(n.root(k))
}

fn exact_root(n: &Integer, k: u32) -> Option<Integer> {
    root(n, k).ok().filter(|root| root.pow(k.into()) == *n)
}

fn random_between(cx: &mut Interp, least: &Integer, greatest: &Integer) -> Result<Integer> {
    ensure!(least <= greatest, "there is no integer from {least} to {greatest}");
    Ok(least + (greatest - least + Integer::ONE).random_below(&mut cx.rng))
}

builtins! { cx;
    /// The absolute value.
    #[example = "assert Abs(-3) eq 3 and Abs(-1/2) eq 1/2;"]
    fn AbsoluteValue | Abs {
        (n: &Integer) => n.abs();
        (q: Rational) => q.abs();
        (x: Real) => x.abs();
    }

    /// -1, 0 or 1.
    #[example = "assert Sign(-1/2) eq -1;"]
    fn Sign {
        (q: Rational) => q.numerator().signum();
        (x: Real) => x.signum();
    }

    /// The greatest integer that is not larger.
    #[example = "assert Floor(-7/2) eq -4;"]
    fn Floor {
        (q: Rational) => q.floor();
        (x: Real) => x.to_rational().floor();
    }

    /// The least integer that is not smaller.
    #[example = "assert Ceiling(7/2) eq 4;"]
    fn Ceiling {
        (q: Rational) => q.ceiling();
        (x: Real) => x.to_rational().ceiling();
    }

    /// The nearest integer; a half goes away from zero.
    #[example = "assert Round(-5/2) eq -3 and Round(2.4) eq 2;"]
    fn Round {
        (q: Rational) => q.round();
        (x: Real) => x.to_rational().round();
    }

    /// The integer part, toward zero.
    #[example = "assert Truncate(-7/2) eq -3;"]
    fn Truncate {
        (q: Rational) => truncate(&q);
        (x: Real) => truncate(&x.to_rational());
    }

    /// Whether n is even.
    #[example = "assert IsEven(-4);"]
    fn IsEven {
        (n: &Integer) => n.is_even();
    }

    /// Whether n is odd.
    #[example = "assert IsOdd(-3);"]
    fn IsOdd {
        (n: &Integer) => !n.is_even();
    }

    /// Whether q is a whole number.
    #[example = "assert IsIntegral(4/2) and not IsIntegral(1/2);"]
    fn IsIntegral {
        (q: Rational) => q.is_integer();
    }

    /// `a div b` and `a mod b`.
    #[example = "q, r := Quotrem(-7, 2); assert q eq -4 and r eq 1;"]
    fn Quotrem {
        (a: &Integer, b: &Integer) => a.div_mod_floor(nonzero(b).blame(1)?);
    }

    /// The gcd g, and x and y with g = a*x + b*y.
    #[example = "g, x, y := Xgcd(12, 18); assert g eq 6 and 12*x + 18*y eq 6;"]
    fn ExtendedGreatestCommonDivisor | Xgcd | XGCD {
        (a: &Integer, b: &Integer) => a.extended_gcd(b);
    }

    /// The integer part of the square root.
    #[example = "assert Isqrt(17) eq 4;"]
    fn Isqrt {
        (n: &Integer) => root(n, 2).blame(0)?;
    }

    /// The integer part of the k-th root.
    #[example = "assert Iroot(1000, 3) eq 10;"]
    fn Iroot {
        (n: &Integer, k: u32) => root(n, k)?;
    }

    /// Whether the number is a square, and if so its non-negative root.
    #[example = "ok, r := IsSquare(9/4); assert ok and r eq 3/2 and not IsSquare(-1);"]
    fn IsSquare {
        (n: &Integer) => { let root = exact_root(n, 2); (root.is_some(), root) };
        (q: Rational) => {
            let root = exact_root(q.numerator(), 2).zip(exact_root(q.denominator(), 2));
            (root.is_some(), root.map(|(top, bottom)| Rational::new(top, bottom)))
        };
    }

    /// Whether n is a k-th power, and if so its root.
    #[example = "assert IsPower(-8, 3) and not IsPower(8, 2);"]
    fn IsPower {
        (n: &Integer, k: u32) => { ensure!(k > 0, "the exponent must be positive"); let root = exact_root(n, k); (root.is_some(), root) };
    }

    /// Whether an integer above 1 is a proper power, and if so the least base and its exponent.
    #[example = "yes, b, k := IsPower(64); assert yes and b eq 2 and k eq 6;"]
    fn IsPower {
        (n: &Integer) => {
            ensure!(*n > Integer::ONE, "expected an integer above 1");
            let mut exponents = (2..n.bits() as u32).rev().inspect(|_| crate::control::poll());
            let (root, k) = exponents.find_map(|k| Some((exact_root(n, k)?, k))).unzip();
            (root.is_some(), root, k)
        };
    }

    /// The integer part of the logarithm of n to the base b.
    #[example = "assert Ilog(10, 999) eq 2;"]
    fn Ilog {
        (b: &Integer, n: &Integer) => {
            ensure!(n.is_positive(), "only a positive number has a logarithm");
            digits(n, base(b).blame(0)?)?.len() - 1
        };
    }

    /// The integer part of the logarithm of n to the base 2.
    #[example = "assert Ilog2(1024) eq 10;"]
    fn Ilog2 {
        (n: &Integer) => { ensure!(n.is_positive(), "only a positive number has a logarithm"); n.bits() - 1 };
    }

    /// The digits of n in base 10 or b, the least significant first; padded with zeros to a length.
    #[example = "assert Intseq(6, 2) eq [0, 1, 1] and Intseq(1, 2, 3) eq [1, 0, 0];"]
    fn IntegerToSequence | Intseq {
        (n: &Integer) => digits(n, &10.into()).blame(0)?;
        (n: &Integer, b: &Integer) => digits(n, base(b).blame(1)?).blame(0)?;
        (n: &Integer, b: &Integer, length: usize) => {
            crate::interp::check_size(length).blame(2)?;
            let mut digits = digits(n, base(b).blame(1)?).blame(0)?;
            digits.resize(length.max(digits.len()), Integer::ZERO);
            digits
        };
    }

    /// The integer with these digits in base 10 or b, the least significant first.
    #[example = "assert Seqint([0, 1, 1], 2) eq 6;"]
    fn SequenceToInteger | Seqint {
        (S: Vec<&Integer>) => S.into_iter().rfold(Integer::ZERO, |n, digit| n * Integer::from(10) + digit);
        (S: Vec<&Integer>, b: &Integer) => S.into_iter().rfold(Integer::ZERO, |n, digit| n * b + digit);
    }

    /// n!
    #[example = "assert Factorial(5) eq 120;"]
    fn Factorial {
        (n: u64) => Integer::factorial(n);
    }

    /// n choose k, for any integer n; 0 if k is negative.
    #[example = "assert Binomial(5, 2) eq 10 and Binomial(-1, 3) eq -1;"]
    fn Binomial {
        (n: &Integer, k: i64) => u64::try_from(k).map_or(Integer::ZERO, |k| n.binomial(k));
    }

    /// n! over the factorials of the parts, which sum to n.
    #[example = "assert Multinomial(4, [2, 1, 1]) eq 12;"]
    fn Multinomial {
        (n: u64, parts: Vec<u64>) => {
            ensure!(parts.iter().map(|&part| u128::from(part)).sum::<u128>() == n.into(), "the parts must sum to {n}");
            Integer::factorial(n) / parts.into_iter().map(Integer::factorial).product::<Integer>()
        };
    }

    /// An integer chosen uniformly from 0 to b, or from a to b.
    #[example = "assert Random(3, 5) in [3..5] and Random(1) in [0, 1];"]
    fn Random {
        (b: &Integer) => random_between(cx, &Integer::ZERO, b)?;
        (a: &Integer, b: &Integer) => random_between(cx, a, b)?;
    }
}
