//! The methods that rest on a grading: stages, matrices by multidegree, and graphs of maps.

use itertools::Itertools;

use super::*;
use crate::arith::PrimeField;
use crate::control::Control;
use crate::groebner::route::Plan;
use crate::groebner::{F4, F4Options, Ideal, Route, groebner_basis};
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing};

/// One for each of the vector kernels, the lift and plain elimination.
fn field(seed: u64) -> AnyRing {
    match seed % 4 {
        0 => AnyRing::rationals(),
        other => AnyRing::finite_field(&[2u64, 32003, 9][other as usize - 1].into()).unwrap(),
    }
}

/// A polynomial in four variables. `degrees` gives a term's degrees in the first and the last two.
fn bigraded<R: Ring>(
    ring: &PolyRing<R>,
    rng: &mut Rng,
    degrees: impl Fn(&mut Rng) -> [usize; 2],
) -> Poly<R::Elem> {
    let term = |_| {
        let halves = degrees(rng).map(|degree| random_monomial(2, degree, rng));
        ([&halves[0][..], &halves[1]].concat(), ring.base().int(rng.random_range(1..5)))
    };
    ring.collect((0..3).map(term))
}

fn homogeneous_in_last_two(ring: &AnyPolyRing, rng: &mut Rng) -> Vec<AnyPoly> {
    let degrees = [rng.random_range(0..2), 1, rng.random_range(1..3)];
    degrees.map(|degree| bigraded(ring, rng, |rng| [rng.random_range(0..3), degree])).into()
}

#[test]
fn stages_match_buchberger() {
    let (control, mut staged) = (Control::default(), 0);
    for (seed, mut rng) in seeds(60) {
        let last = Block::Grevlex(random_weights(4, 1, &mut rng));
        let by_row = MonomialOrder::new(vec![vec![1, 2, 0, 0]], vec![last]);
        let order = if seed % 3 == 0 { by_row } else { MonomialOrder::elimination(4, 2) };
        let ring = PolyRing::new(field(seed), order);
        let system = homogeneous_in_last_two(&ring, &mut rng);
        let control = control.proving(seed % 5 == 0);
        staged += usize::from(Plan::new(&ring, &system, 0, Route::Automatic).staging.is_some());
        let found = groebner_basis(&ring, &system, Route::Automatic, &control).unwrap();
        assert_eq!(found, buchberger::reduced_basis(&ring, &system), "seed {seed}");
    }
    assert!(staged >= 40, "only {staged} were staged");
}

#[test]
fn an_elimination_ideal_has_the_right_basis_in_any_order() {
    let control = Control::default();
    for (seed, mut rng) in seeds(60) {
        let blocks = PolyRing::new(field(seed), MonomialOrder::elimination(4, 2));
        let ring = blocks.with_order(random_order(4, &mut rng));
        let reordered = |polys: &[AnyPoly]| polys.iter().map(|f| ring.reorder(f)).collect_vec();
        let system = homogeneous_in_last_two(&blocks, &mut rng);
        let mut free = buchberger::reduced_basis(&blocks, &system);
        free.retain(|f| !f.involves_any(0..2));
        let ideal = Ideal::new(&ring, reordered(&system));
        let eliminated = ideal.eliminate(&[0, 1], Route::Automatic, &control).unwrap();
        assert!(eliminated.known_basis().is_none());
        let expected = buchberger::reduced_basis(&ring, &reordered(&free));
        assert_eq!(eliminated.copy_of_basis(&control).unwrap(), expected, "seed {seed}");
    }
}

#[test]
fn an_eliminated_basis_is_not_taken_for_one_in_another_order() {
    let control = Control::default();
    let ring = PolyRing::new(AnyRing::rationals(), MonomialOrder::lex(4));
    let power = |v: usize| ring.sub(&ring.variable(v), &ring.pow(&ring.variable(0), v as u64 + 2));
    let curve = (1..4).map(power).collect_vec();
    let mut expected = buchberger::reduced_basis(&ring, &curve);
    expected.retain(|f| !f.involves(0));
    let eliminated = Ideal::new(&ring, curve).eliminate(&[0], Route::Automatic, &control).unwrap();
    assert_ne!(eliminated.generators().len(), expected.len());
    assert_eq!(eliminated.copy_of_basis(&control).unwrap(), expected);
}

#[test]
fn matrices_split_by_multidegree_until_a_generator_breaks_the_grading() {
    let (control, mut split) = (Control::default(), 0);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    for (seed, mut rng) in seeds(40) {
        let field = PrimeField::new([3, 32003][seed as usize % 2]);
        let ring = PolyRing::new(field, random_order(4, &mut rng));
        let mut system =
            [[2, 1], [1, 2], [2, 2]].map(|d| bigraded(&ring, &mut rng, |_| d)).to_vec();
        let mut run = F4::new(&ring, F4Options::default());
        run.add(&system).unwrap();
        while let Some(degree) = run.next_degree() {
            pool.install(|| run.complete_to(degree, &control)).unwrap();
            split += usize::from(control.last_report().unwrap().contains("matrices"));
        }
        let expected = buchberger::reduced_basis(&ring, &system);
        assert_eq!(run.reduced_basis(&control).unwrap(), expected, "seed {seed}");

        system.push(bigraded(&ring, &mut rng, |rng| [[3, 0], [1, 2]][rng.random_range(0..2)]));
        run.add(&system[3..]).unwrap();
        run.complete(&control).unwrap();
        let expected = buchberger::reduced_basis(&ring, &system);
        assert_eq!(run.reduced_basis(&control).unwrap(), expected, "seed {seed}");
    }
    assert!(split >= 20, "only {split} steps were split");
}

#[test]
fn graphs_of_homogeneous_maps_match_buchberger() {
    for (seed, mut rng) in seeds(36) {
        let ring = PolyRing::new(field(seed), MonomialOrder::elimination(5, 2));
        let mut form = |degree| {
            let term = |_| {
                let m = [&random_monomial(2, degree, &mut rng)[..], &[0; 3]].concat();
                (m, ring.base().int(rng.random_range(1..5)))
            };
            ring.collect((0..2).map(term))
        };
        let mut system = vec![form(3)];
        system.extend([(2, 1), (3, 2), (4, 2)].map(|(v, d)| ring.sub(&ring.variable(v), &form(d))));
        // A variable that occurs twice no longer makes its generator regular.
        match seed % 3 {
            0 => system.push(ring.sub(&ring.variable(3), &form(2))),
            1 => system.push(ring.mul(&system[1], &form(1))),
            _ => {}
        }
        let found = groebner_basis(&ring, &system, Route::Automatic, &Control::default());
        assert_eq!(found.unwrap(), buchberger::reduced_basis(&ring, &system), "seed {seed}");
    }
}
