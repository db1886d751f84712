//! Inputs built to be bad at the very primes that a lift draws.

use itertools::Itertools;

use super::*;
use crate::arith::Integer;
use crate::control::Control;
use crate::groebner::lift::Lift;
use crate::groebner::route::Plan;
use crate::groebner::split_primes::NumberField;
use crate::groebner::{Route, Solution, groebner_basis, lifted_kernel};
use crate::linalg::Matrix;
use crate::linalg::modp::RowSpace;
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, Elem};

/// The places, among the primes drawn, of those that are unlucky.
const PLACES: [&[usize]; 8] =
    [&[0], &[1], &[2], &[4], &[0, 1], &[0, 2, 3], &[1, 2, 3, 4, 5], &[0, 1, 2, 3, 4, 5]];

fn stream() -> Rng {
    Control::default().rng("Groebner primes")
}

fn first_primes(numbers: &NumberField) -> Vec<u32> {
    let (mut rng, control) = (stream(), Control::default());
    (0..6).map(|_| numbers.split_prime(&mut rng, &control).unwrap().unwrap().field.p()).collect()
}

fn product_at(primes: &[u32], places: &[usize]) -> Integer {
    places.iter().map(|&i| Integer::from(primes[i])).product()
}

/// Systems that go wrong modulo the factors of n, each in its own way. `a` generates the field.
fn systems(ring: &AnyPolyRing, n: &Integer) -> Vec<(&'static str, Vec<AnyPoly>)> {
    let field = ring.base();
    let (a, n) = (field.generator(0), field.integer(n));
    let (one, inverse) = (field.one(), field.inverse(&n).unwrap());
    let (above, below) = (field.add(&n, &one), field.sub(&n, &one));
    let poly =
        |terms: &[([i32; 3], &Elem)]| ring.collect(terms.iter().map(|(m, c)| (*m, (*c).clone())));
    let (x, y, z, unit) = ([1, 0, 0], [0, 1, 0], [0, 0, 1], [0; 3]);
    let (xx, xy, zz) = ([2, 0, 0], [1, 1, 0], [0, 0, 2]);
    let last = poly(&[(zz, &one), (x, &a)]);
    let pairs = [
        ("denominator", poly(&[(xy, &one), (z, &inverse)]), poly(&[(xx, &one), (y, &one)])),
        ("leading coefficient", poly(&[(xy, &n), (unit, &one)]), poly(&[(x, &one), (y, &one)])),
        ("leading ideal", poly(&[(xx, &one), (y, &one)]), poly(&[(xx, &one), (y, &above)])),
        ("unit ideal", poly(&[(xx, &one), (unit, &one)]), poly(&[(xx, &one), (unit, &above)])),
        (
            "late denominator",
            poly(&[(x, &one), (y, &one)]),
            poly(&[(x, &one), (y, &above), (z, &a)]),
        ),
        (
            "vanishing term",
            poly(&[(x, &one), (y, &one), (z, &one)]),
            poly(&[(y, &one), (z, &above)]),
        ),
        ("small residue", poly(&[(x, &one), (y, &below)]), poly(&[(xy, &one), (z, &one)])),
    ];
    pairs.into_iter().map(|(name, f, g)| (name, vec![f, g, last.clone()])).collect()
}

/// The lift with the primes of the seed alone.
fn lifted(ring: &AnyPolyRing, polys: &[AnyPoly]) -> Vec<AnyPoly> {
    let plan = &Plan::new(ring, polys, 0, Route::Automatic);
    let numbers = &NumberField::containing(ring.base(), polys).unwrap();
    let lift = Lift { ring, polys, plan, numbers, control: &Control::default() };
    lift.run(&mut stream()).unwrap().unwrap()
}

#[test]
fn unlucky_primes_spoil_no_basis() {
    let control = Control::default();
    let fields = [AnyRing::rationals(), AnyRing::cyclotomic_field(3).unwrap()];
    let orders = [MonomialOrder::grevlex(3), MonomialOrder::lex(3)];
    for (field, order, places) in itertools::iproduct!(fields, orders, PLACES) {
        let ring = PolyRing::new(field.clone(), order);
        let numbers = NumberField::containing(&field, &[ring.constant(field.generator(0))]);
        let n = product_at(&first_primes(&numbers.unwrap()), places);
        for (name, system) in systems(&ring, &n) {
            let expected = buchberger::reduced_basis(&ring, &system);
            for proof in [false, true] {
                let control = control.proving(proof);
                let found = groebner_basis(&ring, &system, Route::Automatic, &control).unwrap();
                assert_eq!(found, expected, "{name} at {places:?}, proof {proof}");
            }
            // A lift must outlast any one bad prime, and any number that it can see to be bad.
            if places.len() == 1 || ["denominator", "leading coefficient"].contains(&name) {
                assert_eq!(lifted(&ring, &system), expected, "{name} at {places:?}");
            }
        }
    }
}

#[test]
fn primes_that_ramify_or_divide_the_defining_polynomial_are_passed_over() {
    let q = AnyRing::rationals();
    let primes = first_primes(&NumberField::containing(&q, &[]).unwrap());
    let n = q.integer(&product_at(&primes, &[0, 1, 2, 3, 4, 5]));
    for square in [q.inverse(&n).unwrap(), n] {
        let field = q.extension(&[q.neg(&square), q.zero(), q.one()]);
        let ring = PolyRing::new(field.clone(), MonomialOrder::grevlex(3));
        for (name, system) in systems(&ring, &7.into()) {
            let drawn = first_primes(&NumberField::containing(&field, &system).unwrap());
            assert!(drawn.iter().all(|p| !primes.contains(p)));
            assert_eq!(lifted(&ring, &system), buchberger::reduced_basis(&ring, &system), "{name}");
        }
    }
}

/// The solutions of some equations over Q, and the primes that were tried. `polys` picks those.
fn kernel(rows: &[[Elem; 3]], polys: &[AnyPoly]) -> (String, Vec<u32>) {
    let (q, control, mut primes) = (AnyRing::rationals(), Control::default(), Vec::new());
    let solutions = lifted_kernel(&q, polys, &control, |field, image| {
        primes.push(field.p());
        let rows = rows.iter().map(|row| row.iter().map(image).collect::<Option<Vec<_>>>());
        let Some(rows) = rows.collect::<Option<Vec<_>>>() else { return Ok(None) };
        let mut space = RowSpace::new(field.p(), 3);
        space.insert(&rows, &control)?;
        Ok(Some(space))
    });
    (described(solutions.unwrap().unwrap()), primes)
}

fn described(solutions: Vec<Solution>) -> String {
    format!("{:?}", solutions.iter().map(|s| (s.free, &s.others)).collect_vec())
}

#[test]
fn unlucky_primes_spoil_no_kernel() {
    let q = AnyRing::rationals();
    let ring = PolyRing::new(q.clone(), MonomialOrder::grevlex(1));
    let primes = kernel(&[[q.one(), q.integer(&Integer::from(3).pow(100)), q.one()]], &[]).1;
    for places in PLACES {
        let n = q.integer(&product_at(&primes, places));
        let (one, above) = (|| q.one(), || q.add(&n, &q.one()));
        let systems = [
            // A denominator, a later pivot, a lower rank, and a small residue.
            vec![[one(), q.inverse(&n).unwrap(), one()]],
            vec![[n.clone(), one(), one()]],
            vec![[one(), one(), one()], [one(), above(), one()]],
            vec![[one(), above(), one()]],
        ];
        for rows in systems {
            let matrix = Matrix::from_rows(3, rows.iter().map(|row| row.to_vec()));
            let expected = described(Solution::all(&q, matrix));
            let entries = rows.iter().flatten().map(|c| ring.constant(c.clone())).collect_vec();
            assert_eq!(kernel(&rows, &entries).0, expected, "{places:?}");
            if places.len() == 1 {
                assert_eq!(kernel(&rows, &[]).0, expected, "{places:?}");
            }
        }
    }
}
