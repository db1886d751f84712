use super::*;
use crate::arith::PrimeField;
use crate::control::{Control, Stop, limits::MAX_EXPONENT};
use crate::groebner::{F4, F4Options, RowReducer};
use crate::poly::monomial;

const PRIMES: [u32; 4] = [2, 3, 32003, 2_147_483_647];

fn completed<R: RowReducer>(
    ring: &PolyRing<R>,
    polys: &[Poly<R::Elem>],
    options: F4Options,
) -> F4<R> {
    let mut run = F4::new(ring, options);
    run.add(polys).unwrap();
    run.complete(&Control::default()).unwrap();
    run
}

fn basis<R: RowReducer>(
    ring: &PolyRing<R>,
    polys: &[Poly<R::Elem>],
    options: F4Options,
) -> Vec<Poly<R::Elem>> {
    completed(ring, polys, options).reduced_basis(&Control::default()).unwrap()
}

#[test]
fn bases_and_normal_forms_match_buchberger() {
    for (seed, mut rng) in seeds(600) {
        let field = PrimeField::new(PRIMES[seed as usize % 4]);
        let ring = PolyRing::new(field, random_order(rng.random_range(1..=4), &mut rng));
        let system = random_system(&ring, 3, seed % 3 == 0, &mut rng, |rng| field.random(rng));
        let expected = buchberger::reduced_basis(&ring, &system);
        let run = completed(&ring, &system, F4Options::default());
        assert_eq!(run.reduced_basis(&Control::default()).unwrap(), expected, "seed {seed}");
        let polys = random_system(&ring, 12, false, &mut rng, |rng| field.random(rng));
        let remainders: Vec<_> = polys.iter().map(|f| ring.remainder(f, &expected)).collect();
        assert_eq!(run.normal_forms(&polys, &Control::default()).unwrap(), remainders);
    }
}

#[test]
fn monomials_of_many_words_match_buchberger() {
    for (seed, mut rng) in seeds(60) {
        let field = PrimeField::new(101);
        let small = PolyRing::new(field, MonomialOrder::grevlex(4));
        let n = rng.random_range(17..100);
        let ring = PolyRing::new(field, random_order(n, &mut rng));
        let places = rand::seq::index::sample(&mut rng, n, 4).into_vec();
        let system = random_system(&small, 3, true, &mut rng, |rng| field.random(rng));
        let system: Vec<_> = system.iter().map(|f| ring.rename(f, &places)).collect();
        let expected = buchberger::reduced_basis(&ring, &system);
        assert_eq!(basis(&ring, &system, F4Options::default()), expected, "seed {seed}");
    }
}

#[test]
fn random_blocks_and_threads_change_nothing() {
    for p in PRIMES {
        let ring = PolyRing::new(PrimeField::new(p), MonomialOrder::grevlex(7));
        let (mut run, proving) =
            (F4::new(&ring, F4Options::default()), Control::default().proving(true));
        run.add(&cyclic(&ring)).unwrap();
        run.complete(&proving).unwrap();
        let certain = run.reduced_basis(&proving).unwrap();
        if p > 1000 {
            assert_eq!(certain.len(), 209, "msolve's count");
        }
        for threads in [1, 3] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            assert!(pool.install(|| basis(&ring, &cyclic(&ring), F4Options::default())) == certain);
        }
    }
}

#[test]
fn truncated_runs_resume_with_more_generators() {
    let control = Control::default();
    for (seed, mut rng) in seeds(100) {
        let field = PrimeField::new(PRIMES[seed as usize % 4]);
        let ring = PolyRing::new(field, random_order(4, &mut rng));
        let (mut run, mut all) = (F4::new(&ring, F4Options::default()), Vec::new());
        for degree in [3, 4] {
            let more = random_system(&ring, 2, true, &mut rng, |rng| field.random(rng));
            run.add(&more).unwrap();
            all.extend(more);
            run.complete_to(degree, &control).unwrap();
            let mut expected = buchberger::reduced_basis(&ring, &all);
            expected.retain(|f| ring.degree(f) <= Some(degree as i64));
            assert_eq!(run.reduced_basis(&control).unwrap(), expected, "seed {seed}");
        }
        control.request_stop(Stop::Interrupt);
        assert_eq!(run.next_degree().is_none(), run.complete(&control).is_ok());
        control.reset();
        run.complete(&control).unwrap();
        assert_eq!(run.reduced_basis(&control).unwrap(), buchberger::reduced_basis(&ring, &all));
    }
}

#[test]
fn a_known_hilbert_series_changes_nothing() {
    for (seed, mut rng) in seeds(100) {
        let field = PrimeField::new(PRIMES[seed as usize % 4]);
        let ring = PolyRing::new(field, random_order(4, &mut rng));
        let system = random_system(&ring, 4, true, &mut rng, |rng| field.random(rng));
        let plain = completed(&ring, &system, F4Options::default());
        let hilbert_numerator = Some(plain.leading_ideal().hilbert_numerator(ring.weights()));
        let driven = basis(&ring, &system, F4Options { hilbert_numerator, ..Default::default() });
        assert_eq!(driven, plain.reduced_basis(&Control::default()).unwrap(), "seed {seed}");
    }
}

#[test]
fn exponents_grow_up_to_the_limit_and_no_further() {
    // x_i = x_(i+1)^e, so x_0 is the last variable to the power e^(n-1).
    let chain = |n: usize, e: u64| {
        let ring = PolyRing::new(PrimeField::new(7), MonomialOrder::lex(n + 14));
        let link = |i: usize| ring.sub(&ring.variable(i), &ring.pow(&ring.variable(i + 1), e));
        let run = completed(&ring, &(0..n - 1).map(link).collect::<Vec<_>>(), F4Options::default());
        run.reduced_basis(&Control::default()).map(|basis| basis[0].monomial(1)[n - 1])
    };
    assert_eq!(chain(6, 5), Ok(3125));
    assert_eq!(chain(2, MAX_EXPONENT as u64), Ok(MAX_EXPONENT));

    let ring = PolyRing::new(PrimeField::new(7), MonomialOrder::lex(2));
    let run = completed(
        &ring,
        &[ring.sub(&ring.variable(0), &ring.monomial(&[0, MAX_EXPONENT]))],
        F4Options::default(),
    );
    let outcome = run.normal_forms(&[ring.monomial(&[1, 1])], &Control::default());
    assert_eq!(outcome, Err(monomial::exponent_too_large()));
}

#[test]
fn columns_are_sorted_as_the_order_says_for_every_width_of_field() {
    for (seed, mut rng) in seeds(200) {
        let n = rng.random_range(1..40);
        let ring = PolyRing::new(PrimeField::new(101), random_order(n, &mut rng));
        let largest = [7, 15, 127, 1 << 14, MAX_EXPONENT][seed as usize % 5];
        let mut exponent = |_| [0, largest - 1, largest, largest][rng.random_range(0..4)];
        let f = [ring.collect((0..30).map(|_| ((0..n).map(&mut exponent).collect::<Vec<_>>(), 1)))];
        let zero = F4::new(&ring, F4Options::default());
        assert_eq!(zero.normal_forms(&f, &Control::default()).unwrap(), f, "seed {seed}");
    }
}

#[test]
fn divisors_are_found_among_many_leading_monomials_with_large_exponents() {
    let ring = PolyRing::new(PrimeField::new(7), MonomialOrder::grevlex(3));
    let staircase: Vec<_> = (0..=700).map(|i| ring.monomial(&[i, 0, 700 - i])).collect();
    let run = F4::from_basis(&ring, &staircase).unwrap();
    let outside = ring.collect((0..700).map(|i| ([i, 5, 699 - i], 1)));
    let inside = ring.collect((0..=700).map(|i| ([i, 5, 700 - i], 1)));
    let remainders = run.normal_forms(&[ring.add(&outside, &inside)], &Control::default());
    assert_eq!(remainders.unwrap(), [outside]);
}
