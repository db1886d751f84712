//! Groups built to be bad at the first prime or point that a search takes.

use super::{FiniteGroup, LinearAction};
use crate::arith::{Integer, PrimeField};
use crate::control::Control;
use crate::group::PermGroup;
use crate::poly::{AnyPolyRing, AnyRing, MonomialOrder, Reduction, Specialization};

/// No group within the limits has such an order, so the choice is tested alone.
#[test]
fn reductions_avoid_the_primes_of_the_order() {
    let (control, group) =
        (Control::default(), FiniteGroup::Permutations(PermGroup::new(1, vec![])));
    for field in [AnyRing::rationals(), AnyRing::cyclotomic_field(12).unwrap()] {
        let action = LinearAction::new(&group, &AnyPolyRing::new(field, MonomialOrder::lex(1)));
        let action = action.unwrap();
        let primes = |order: &Integer| -> Vec<u32> {
            action.reductions_prime_to(order, 5, &control).take(4).map(|r| r.field().p()).collect()
        };
        let all = primes(&Integer::ONE);
        let order = Integer::from(all[0]) * Integer::from(all[2]) * Integer::from(6);
        assert_eq!(primes(&order)[..2], [all[1], all[3]]);
    }
}

/// A prime factor of the order is at most the number of points permuted, which is at most 2^24.
#[test]
fn random_primes_divide_no_order() {
    let mut rng = Control::default().rng("test");
    for field in [AnyRing::rationals(), AnyRing::cyclotomic_field(105).unwrap()] {
        for _ in 0..50 {
            assert!(Reduction::random(&field, &[], &mut rng).unwrap().field().p() > 1 << 24);
        }
    }
}

/// The quarter turn has primary invariants of degrees 2 and 4, in any basis.
fn check_quarter_turn(field: &str, m: &str) {
    let source = format!(
        "{field}; m := {m}; R := InvariantRing(MatrixGroup<2, K | [0,m, -1/m,0]>);
        assert [TotalDegree(f) : f in PrimaryInvariants(R)] eq [2, 4];
        assert #SecondaryInvariants(R) eq 2;"
    );
    assert_eq!(crate::run(&source).unwrap(), "");
}

#[test]
fn primary_invariants_outlast_unlucky_points() {
    let constants = AnyRing::prime_field(PrimeField::new(65537));
    let field = constants.univariate().fraction_field().unwrap();
    let (mut rng, mut m) = (Control::default().rng("primary invariants"), "1".to_string());
    // At last every point that is tried is a pole.
    for _ in 0..8 {
        let point = Specialization::with_points(&field, 16, &[], &mut rng);
        m += &format!("*(t - {})", point.of(&field.generator(0)).unwrap().word());
        check_quarter_turn("K<t> := FunctionField(GF(65537))", &m);
    }
}

#[test]
fn searches_outlast_the_primes_of_the_seed() {
    let prime = |reduction: Reduction| reduction.field().p().to_string();
    for purpose in ["primary invariants", "secondary invariants 0"] {
        let mut rng = Control::default().rng(purpose);
        let first = Reduction::random(&AnyRing::rationals(), &[], &mut rng).unwrap();
        check_quarter_turn("K := Rationals()", &prime(first));
    }
}
