use rand::RngExt as _;

use super::*;
use crate::arith::{Integer, Ring};
use crate::control::{Control, Error, Rng};

fn random_element(ring: &AnyRing, rng: &mut Rng) -> Elem {
    let Some(base) = ring.base() else {
        let [a, b] = [0; 2].map(|_| ring.integer(&Integer::from(rng.random_range(-9..9)).pow(25)));
        return ring.divide(&a, &b).unwrap_or(a);
    };
    let mut sum = ring.zero();
    for _ in 0..rng.random_range(0..5) {
        let mut term = ring.constant(if base.base().is_some() {
            random_element(&base, rng)
        } else {
            base.int(rng.random_range(-3..4))
        });
        for x in ring.generators() {
            let power = ring.pow_signed(&x, &rng.random_range(-1..3).into());
            term = ring.mul(&term, &power.unwrap_or(x));
        }
        sum = ring.add(&sum, &term);
    }
    sum
}

fn rings() -> Vec<AnyRing> {
    let (z, q) = (AnyRing::integers(), AnyRing::rationals());
    let sizes = [(2, 1), (2147483647, 1), (2, 4), (3, 5), (2, 30), (2305843009213693951i64, 2)];
    let mut rings: Vec<AnyRing> =
        sizes.map(|(p, k)| AnyRing::finite_field(&Integer::from(p).pow(k)).unwrap()).into();
    let gaussian = AnyRing::quadratic_field(&(-1).into()).unwrap();
    let tower = gaussian.extension(&[-2, 0, 0, 1].map(|c| gaussian.int(c)));
    let orders = [
        MonomialOrder::lex(3),
        MonomialOrder::glex(3),
        MonomialOrder::weighted_grevlex(vec![2, 1, 3]),
        MonomialOrder::elimination(3, 1),
        MonomialOrder::grevlex(40),
    ];
    rings.extend(orders.map(|order| AnyRing::multivariate(PolyRing::new(q.clone(), order))));
    let laurent = PolyRing::new(z.clone(), MonomialOrder::lex(2)).with_inverses(true);
    rings.extend([
        AnyRing::multivariate(laurent),
        AnyRing::residues(&12.into()).unwrap(),
        AnyRing::cyclotomic_field(12).unwrap(),
        z.univariate().fraction_field().unwrap(),
        rings[2].univariate().fraction_field().unwrap(),
        q.power_series(Some(6)),
        tower,
        z,
        q,
    ]);
    rings
}

#[test]
fn every_ring_satisfies_the_axioms() {
    let mut rng = Control::default().rng("axioms");
    for r in rings() {
        for _ in 0..40 {
            let [a, b, c] = [0; 3].map(|_| random_element(&r, &mut rng));
            assert_eq!(r.add(&a, &b), r.add(&b, &a), "{r}");
            assert_eq!(r.mul(&a, &b), r.mul(&b, &a), "{r}");
            assert_eq!(r.add(&r.add(&a, &b), &c), r.add(&a, &r.add(&b, &c)), "{r}");
            assert_eq!(r.mul(&r.mul(&a, &b), &c), r.mul(&a, &r.mul(&b, &c)), "{r}");
            assert_eq!(r.mul(&a, &r.add(&b, &c)), r.add(&r.mul(&a, &b), &r.mul(&a, &c)), "{r}");
            assert_eq!(r.sub(&a, &b), r.add(&a, &r.neg(&b)), "{r}");
            assert!(r.is_zero(&r.sub(&a, &a)) && r.mul(&a, &r.one()) == a, "{r}");
            assert_eq!(r.pow(&a, 5), r.product(vec![a.clone(); 5]), "{r}");
            assert!(r.is_zero(&r.integer(&r.characteristic())), "{r}");
            match r.inverse(&a) {
                Some(inverse) => assert!(r.is_one(&r.mul(&a, &inverse)), "{r}"),
                None => assert!(!r.is_field() || r.is_zero(&a), "{r}"),
            }
            if r.is_domain() && !r.is_zero(&b) {
                assert_eq!(r.divide(&r.mul(&a, &b), &b), Some(a), "{r}");
            }
        }
    }
}

#[test]
fn subfields_embed_as_rings_and_come_back() {
    let mut rng = Control::default().rng("subfields");
    let finite = |q: i32| AnyRing::finite_field(&q.into()).unwrap();
    let cyclotomic = |n| AnyRing::cyclotomic_field(n).unwrap();
    let pairs = [
        (finite(9), finite(729)),
        (cyclotomic(4), cyclotomic(12)),
        (cyclotomic(6), cyclotomic(15)),
    ];
    for (small, large) in pairs {
        assert!(large.receives(&small) && !small.receives(&large));
        assert_eq!(small.coerce(&large, &large.generator(0)), None);
        for _ in 0..20 {
            let [a, b] = [0; 2].map(|_| random_element(&small, &mut rng));
            let up = |a: &Elem| large.coerce(&small, a).unwrap();
            assert_eq!(up(&small.mul(&a, &b)), large.mul(&up(&a), &up(&b)));
            assert_eq!(small.coerce(&large, &up(&a)), Some(a));
        }
    }
}

#[test]
fn order_keys_compare_as_monomials_do() {
    let control = Control::default();
    let monomials: Vec<_> =
        (0..5).flat_map(|d| monomial::of_degree(&[1, 2, 1], d, &control).unwrap()).collect();
    assert_eq!(monomials.len(), 1 + 2 + 4 + 6 + 9);
    for order in
        [MonomialOrder::glex(3), MonomialOrder::grevlex(3), MonomialOrder::elimination(3, 2)]
    {
        for (a, b) in itertools::iproduct!(&monomials, &monomials) {
            assert_eq!(order.cmp(a, b), order.key(a).cmp(&order.key(b)));
        }
    }
    assert!(MonomialOrder::grevlex(3).cmp(&[0, 2, 0], &[1, 0, 1]).is_gt());
}

#[test]
fn an_exponent_never_overflows_silently() {
    let ring = AnyRing::integers().univariate();
    let large = ring.pow(&ring.generator(0), 1 << 29);
    assert!(matches!(Control::default().guard(|| ring.mul(&large, &large)), Err(Error::Limit(_))));
}
