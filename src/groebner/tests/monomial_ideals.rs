use super::*;
use crate::arith::Integer;
use crate::control::Control;
use crate::groebner::MonomialIdeal;
use crate::poly::monomial;

fn random_ideal(n: usize, rng: &mut Rng) -> MonomialIdeal {
    let count = rng.random_range(0..9);
    let generator = |_| random_monomial(n, rng.random_range(0..40usize).div_ceil(8), rng);
    MonomialIdeal::new(n, (0..count).map(generator).collect())
}

#[test]
fn series_and_standard_monomials_match_enumeration() {
    let control = Control::default();
    for (seed, mut rng) in seeds(200) {
        let n = rng.random_range(1..=5);
        let (ideal, weights) = (random_ideal(n, &mut rng), random_weights(n, 1, &mut rng));
        let mut series = vec![Integer::ZERO; 10];
        for (degree, c) in ideal.hilbert_numerator(&weights).terms().filter(|term| term.0 < 10) {
            series[degree as usize] = c.clone();
        }
        for weight in weights.iter().map(|&w| w as usize) {
            (weight..10).for_each(|d| series[d] = &series[d] + &series[d - weight]);
        }
        for (degree, count) in (0..).zip(series) {
            let mut outside = monomial::of_degree(&weights, degree, &control).unwrap();
            outside.retain(|m| !ideal.contains(m));
            assert_eq!(count, outside.len().into(), "seed {seed}");
            assert_eq!(ideal.standard_monomials(&weights, degree, &control).unwrap(), outside);
        }
    }
}

#[test]
fn dimension_is_the_size_of_a_largest_independent_set() {
    for (seed, mut rng) in seeds(200) {
        let n = rng.random_range(1..=7);
        let ideal = random_ideal(n, &mut rng);
        let is_free = |set: &u32| {
            !ideal.contains(&(0..n).map(|v| 9 * (set >> v & 1) as i32).collect::<Vec<_>>())
        };
        let largest = (0..1 << n).filter(is_free).map(|set| set.count_ones() as usize).max();
        assert_eq!(ideal.dimension(), largest, "seed {seed}");
        assert_eq!(ideal.has_finite_quotient(), largest <= Some(0));
        let chosen = ideal.independent_variables();
        assert_eq!(chosen.as_ref().map(Vec::len), largest);
        assert!(chosen.is_none_or(|set| is_free(&set.iter().map(|v| 1 << v).sum())));
    }
}
