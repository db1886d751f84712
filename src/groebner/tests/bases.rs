use super::*;
use crate::arith::PrimeField;
use crate::control::Control;
use crate::groebner::{Ideal, Route, eliminate, grading, groebner_basis};
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, Elem};

const ROUTES: [Route; 4] =
    [Route::Automatic, Route::Direct, Route::ThroughGrevlex, Route::HilbertDriven];

/// One field for each method.
fn fields() -> Vec<AnyRing> {
    let (q, gaussian) = (AnyRing::rationals(), AnyRing::cyclotomic_field(4).unwrap());
    let finite =
        [2, 32003, 4, (1 << 61) - 1].map(|size: u64| AnyRing::finite_field(&size.into()).unwrap());
    let cubic = q.extension(&[-2, 0, 0, 1].map(|c| q.int(c)));
    let tower = gaussian.extension(&[-3, 0, 1].map(|c| gaussian.int(c)));
    [&finite[..], &[q, gaussian, AnyRing::cyclotomic_field(5).unwrap(), cubic, tower]].concat()
}

fn small_element(field: &AnyRing, rng: &mut Rng) -> Elem {
    let irrational = field.mul(&field.generator(0), &field.int(rng.random_range(0..2)));
    field.add(&irrational, &field.int(rng.random_range(-3..=3)))
}

fn basis(ring: &AnyPolyRing, polys: &[AnyPoly]) -> Vec<AnyPoly> {
    groebner_basis(ring, polys, Route::Automatic, &Control::default()).unwrap()
}

#[test]
fn every_field_and_route_matches_buchberger() {
    let fields = fields();
    for (seed, mut rng) in seeds(270) {
        let field = &fields[seed as usize % fields.len()];
        let most = if field.size().is_some() || field.is_rationals() { 3 } else { 2 };
        let ring = PolyRing::new(field.clone(), random_order(most, &mut rng));
        let system =
            random_system(&ring, most, seed % 4 == 0, &mut rng, |rng| small_element(field, rng));
        let expected = buchberger::reduced_basis(&ring, &system);
        for (route, proof) in itertools::iproduct!(ROUTES, [false, true]) {
            let found = groebner_basis(&ring, &system, route, &Control::default().proving(proof));
            assert_eq!(found.unwrap(), expected, "seed {seed}, {route:?}, proof {proof}");
        }
    }
}

#[test]
fn fglm_matches_the_hilbert_driven_route() {
    let field = AnyRing::prime_field(PrimeField::new(32003));
    for (seed, mut rng) in seeds(14) {
        let ring = PolyRing::new(field.clone(), random_order(5, &mut rng));
        let by = |route| groebner_basis(&ring, &cyclic(&ring), route, &Control::default());
        assert_eq!(
            by(Route::ThroughGrevlex).unwrap(),
            by(Route::HilbertDriven).unwrap(),
            "seed {seed}"
        );
    }
}

#[test]
fn elimination_matches_a_lex_basis() {
    let fields = [AnyRing::prime_field(PrimeField::new(7)), AnyRing::rationals()];
    let control = Control::default();
    for (seed, mut rng) in seeds(60) {
        let field = &fields[seed as usize % 2];
        let ring = PolyRing::new(field.clone(), MonomialOrder::lex(3));
        let system =
            random_system(&ring, 3, seed % 3 == 0, &mut rng, |rng| small_element(field, rng));
        let mut expected = buchberger::reduced_basis(&ring, &system);
        expected.retain(|f| !f.involves(0));
        let swap = |polys: &[AnyPoly]| {
            polys.iter().map(|f| ring.rename(f, &[1, 0, 2])).collect::<Vec<_>>()
        };
        let control = control.proving(seed % 4 == 1);
        let found = eliminate(&ring, &swap(&system), &[1], Route::Automatic, &control).unwrap();
        assert_eq!(buchberger::reduced_basis(&ring, &swap(&found)), expected, "seed {seed}");
    }
}

#[test]
fn weights_are_found_for_the_graph_of_a_homogeneous_map() {
    let ring = PolyRing::new(PrimeField::new(5), MonomialOrder::lex(4));
    let difference = |a: [i32; 4], b: [i32; 4]| ring.collect([(a, 1), (b, 4)]);
    let graph = [difference([1, 0, 0, 0], [0, 2, 1, 0]), difference([0, 0, 0, 1], [0, 1, 4, 0])];
    assert_eq!(grading::find(&ring, &graph, None), Some(vec![3, 1, 1, 5]));
    assert_eq!(grading::find(&ring, &[difference([1, 1, 0, 0], [0; 4])], None), None);
}

#[test]
fn ideal_arithmetic_obeys_its_laws() {
    let (field, control) = (AnyRing::rationals(), &Control::default());
    for (seed, mut rng) in seeds(20) {
        let ring = PolyRing::new(field.clone(), random_order(3, &mut rng));
        let mut ideal = || {
            Ideal::new(
                &ring,
                random_system(&ring, 2, false, &mut rng, |rng| small_element(&field, rng)),
            )
        };
        let (a, b) = (ideal(), ideal());
        let product = a.product(&b, control).unwrap();
        let expanded =
            a.power(2, control).unwrap().sum(&product).sum(&b.power(2, control).unwrap());
        assert!(
            a.sum(&b).power(2, control).unwrap().equals(&expanded, control).unwrap(),
            "seed {seed}"
        );
        assert!(product.is_subset(&a, control).unwrap());
        let divides = b
            .generators()
            .iter()
            .all(|f| ring.remainder(f, &basis(&ring, a.generators())).is_zero());
        assert_eq!(b.is_subset(&a, control).unwrap(), divides);
    }
}
