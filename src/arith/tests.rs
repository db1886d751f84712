use num_bigint::BigInt;
use rand::RngExt as _;

use super::*;
use crate::control::{Control, Rng};

/// Biased toward the edges of the inline range.
fn random_integer(rng: &mut Rng) -> Integer {
    let bits = [1, 3, 31, 62, 63, 64, 65, 200, 700][rng.random_range(0..9)];
    let power = Integer::from(2).pow(bits);
    let size = if rng.random() { power.random_below(rng) } else { power };
    (if rng.random() { size } else { -size }) + Integer::from(rng.random_range(-1..=1))
}

#[test]
fn integers_agree_with_num_bigint() {
    let mut rng = Control::default().rng("integers");
    for _ in 0..3000 {
        let common = random_integer(&mut rng);
        let (a, b) = (random_integer(&mut rng) * &common, random_integer(&mut rng));
        let b = if rng.random() { b * common } else { b };
        let (x, y): (BigInt, BigInt) = (a.to_big().into_owned(), b.to_big().into_owned());
        assert_eq!(&a + &b, (&x + &y).into());
        assert_eq!(&a - &b, (&x - &y).into());
        assert_eq!(&a * &b, (&x * &y).into());
        assert_eq!(a.cmp(&b), x.cmp(&y));
        assert_eq!(a.gcd(&b), num_integer::gcd(x.clone(), y.clone()).into());
        assert_eq!(Integer::from(a.mod_u32(1_000_003)), a.mod_floor(&1_000_003.into()));
        let (g, s, t) = a.extended_gcd(&b);
        assert_eq!((&s * &a + &t * &b, g), (a.gcd(&b), a.gcd(&b)));
        if !b.is_zero() {
            let (q, r) = num_integer::div_mod_floor(x, y);
            assert_eq!(a.div_mod_floor(&b), (q.into(), r.into()));
        }
    }
}

#[test]
fn fractions_round_as_the_processor_divides() {
    let mut rng = Control::default().rng("doubles");
    for _ in 0..1000 {
        let (a, b) = (rng.random_range(-1i64 << 50..1 << 50), rng.random_range(1i64..1 << 50));
        assert_eq!(Rational::new(a.into(), b.into()).to_f64(), a as f64 / b as f64);
    }
    let huge = Rational::from(Integer::from(10).pow(400));
    assert_eq!(huge.to_f64(), f64::INFINITY);
    assert_eq!([huge.inverse().unwrap(), Rational::ZERO].map(|q| q.to_f64()), [0.0; 2]);
}

#[test]
fn fractions_come_back_from_their_residues() {
    let mut rng = Control::default().rng("fractions");
    let mut fraction =
        || Rational::new(random_integer(&mut rng), random_integer(&mut rng).abs() + Integer::ONE);
    let fractions: Vec<Rational> = (0..200).map(|_| fraction()).collect();
    let mut crt = Crt::new(fractions.len());
    for field in primes::fields_with_roots_of_unity(2).take(50) {
        if let Some(images) =
            fractions.iter().map(|q| field.rational(q)).collect::<Option<Vec<_>>>()
        {
            crt.push(field, &images);
        }
    }
    assert_eq!(crt.rationals(), Some(fractions));
}

#[test]
fn a_known_denominator_leaves_the_whole_modulus_to_the_numerator() {
    let power = |base: i64, exponent| Integer::from(base).pow(exponent);
    let fractions = [power(2, 10), -power(2, 200), power(5, 400)];
    let fractions = fractions.map(|numerator| Rational::new(numerator, power(3, 50)));
    let mut crt = Crt::new(3);
    for field in primes::fields_with_roots_of_unity(2).take(9) {
        crt.push(field, &fractions.each_ref().map(|q| field.rational(q).unwrap()));
    }
    let mut denominator = Integer::ONE;
    assert_eq!(crt.likely_rational(1, &mut denominator), None);
    let found = [0, 1, 2].map(|index| crt.likely_rational(index, &mut denominator));
    assert_eq!(found, [Some(fractions[0].clone()), Some(fractions[1].clone()), None]);
}

#[test]
fn primality_matches_known_values() {
    assert_eq!((0..10_000).filter(|&n| primes::is_word_prime(n)).count(), 1229);
    let mersenne = |k| Integer::from(2).pow(k) - Integer::ONE;
    let exponents: Vec<u64> = (2..130).filter(|&k| primes::is_prime(&mersenne(k))).collect();
    assert_eq!(exponents, [2, 3, 5, 7, 13, 17, 19, 31, 61, 89, 107, 127]);
    let after_googol = |k| primes::is_prime(&(Integer::from(10).pow(100) + Integer::from(k)));
    assert_eq!((0..1000).filter(|&k| after_googol(k)).collect::<Vec<_>>(), [267, 949]);
    let cole = [(193_707_721.into(), 1), (761_838_257_287i64.into(), 1)];
    assert_eq!(primes::factor(&mersenne(67)), cole);
}

/// The values are those of Frank Luebeck's tables.
#[test]
fn conway_polynomials_match_the_tables() {
    assert_eq!(GaloisField::new(2, 4).modulus(), [1, 1, 0, 0, 1]);
    assert_eq!(GaloisField::new(2, 6).modulus(), [1, 1, 0, 1, 1, 0, 1]);
    assert_eq!(GaloisField::new(2, 8).modulus(), [1, 0, 1, 1, 1, 0, 0, 0, 1]);
    assert_eq!(GaloisField::new(3, 2).modulus(), [2, 2, 1]);
    assert_eq!(GaloisField::new(3, 4).modulus(), [2, 0, 0, 2, 1]);
    assert_eq!(GaloisField::new(5, 3).modulus(), [3, 3, 0, 1]);
    assert_eq!(GaloisField::new(7, 2).modulus(), [3, 6, 1]);
}

#[test]
fn cyclotomic_polynomials_multiply_to_a_binomial() {
    let ring = Dense(Integers);
    for n in [1, 2, 12, 105] {
        let product = ring.product(primes::divisors(n).into_iter().map(cyclotomic_polynomial));
        assert_eq!(product, ring.sub(&ring.pow(&ring.variable(), n), &ring.one()));
    }
}
