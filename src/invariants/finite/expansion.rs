//! Writing out a weighted sum of products of powers of linear forms.
//!
//! A coefficient is a multinomial coefficient times the weighted sum, over the forms, of a
//! monomial's values. With the variables cut in two, that is a matrix product: the values of the
//! left monomials times those of the right ones. Forms with the same left half are added first.
//! Over a number field the product is taken modulo as many primes as a bound on it asks for, so
//! the result is exact.

use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexSet;
use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::subfield::{Planes, Residues, Subfield};
use crate::arith::{Crt, Integer, Ring, primes};
use crate::control::{Control, Result};
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyPolyRing, Combinations, Elem, Exponent, Monomial, monomial};

/// A polynomial with this many terms leaves its coefficients in one table.
const SHARED_TERMS: usize = 1 << 12;
/// What a product of two vectors' entries costs, counted in those of a matrix product.
const POINTWISE_COST: f64 = 10.0;

/// The sum over the forms of the weight times, for each block, a power of the form's part there.
pub struct WeightedPowers {
    /// The variables of all blocks in turn.
    pub variables: Vec<usize>,
    /// Positions in `variables`, and a positive exponent.
    pub blocks: Vec<Power>,
    /// Each has a coefficient for each of `variables`.
    pub forms: Vec<Vec<Elem>>,
    pub weights: Vec<Elem>,
}

pub type Power = (Range<usize>, Exponent);

/// Which multiple of a polynomial is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Multiple {
    /// One that brings no new denominators.
    Integral,
    Monic,
}

impl WeightedPowers {
    /// A non-zero multiple of the sum.
    pub fn expand(
        &self,
        ring: &AnyPolyRing,
        multiple: Multiple,
        control: &Control,
    ) -> Result<AnyPoly> {
        if ring.base().is_absolute_number_field() {
            return Modular::new(self, ring).expand(multiple, control);
        }
        let sum = self.by_field_arithmetic(ring, control)?;
        Ok(if multiple == Multiple::Monic { ring.normalize(&sum) } else { sum })
    }

    /// The monomials with the given degrees, in decreasing lex order of `self.variables`.
    fn monomials(&self, powers: &[Power], n: usize, control: &Control) -> Result<Vec<Monomial>> {
        let mut all = vec![monomial::one(n)];
        for (range, degree) in powers {
            let parts = monomial::of_degree(&vec![1; range.len()], *degree as u64, control)?;
            let extend = |(m, part): (&Monomial, &Monomial)| {
                let mut m = m.clone();
                self.variables[range.clone()].iter().zip(part).for_each(|(&i, &e)| m[i] = e);
                m
            };
            all = all.iter().cartesian_product(&parts).map(extend).collect();
        }
        Ok(all)
    }

    pub(super) fn by_field_arithmetic(
        &self,
        ring: &AnyPolyRing,
        control: &Control,
    ) -> Result<AnyPoly> {
        let (field, n) = (ring.base(), ring.variables());
        control
            .reserve(count(&self.blocks) * (200 + 4 * n) as f64, "an invariant of this degree")?;
        let monomials = self.monomials(&self.blocks, n, control)?;
        let mut sums = vec![field.zero(); monomials.len()];
        for (form, weight) in self.forms.iter().zip(&self.weights) {
            control.check()?;
            let top = |i: usize| self.blocks.iter().find(|b| b.0.contains(&i)).map_or(0, |b| b.1);
            let powers = |(i, x): (usize, &Elem)| {
                let powers = std::iter::successors(Some(field.one()), |a| Some(field.mul(a, x)));
                powers.take(top(i) as usize + 1).collect_vec()
            };
            let powers = form.iter().enumerate().map(powers).collect_vec();
            let mut sums = sums.iter_mut();
            let mul = |a: &Elem, b: &Elem| field.mul(a, b);
            visit_monomials(&self.blocks, &powers, weight, &mul, &mut |value| {
                sums.next().into_iter().for_each(|sum| field.add_assign(sum, value));
                Ok(())
            })?;
        }
        let factorials = |exponents: &mut dyn Iterator<Item = Exponent>| -> Integer {
            exponents.map(|e| Integer::factorial(e as u64)).product()
        };
        let top = factorials(&mut self.blocks.iter().map(|block| block.1));
        Ok(ring.collect(monomials.iter().zip(sums).map(|(m, sum)| {
            (m, field.mul(&sum, &field.integer(&(&top / factorials(&mut m.iter().copied())))))
        })))
    }
}

/// The number of monomials with these degrees.
fn count(powers: &[Power]) -> f64 {
    powers.iter().map(|(range, d)| monomial::count_of_degree(range.len(), *d as u64)).product()
}

/// Visits `factor` times the value of each of the [`WeightedPowers::monomials`], given the powers
/// of each variable.
fn visit_monomials<T>(
    blocks: &[Power],
    powers: &[Vec<T>],
    factor: &T,
    mul: &impl Fn(&T, &T) -> T,
    visit: &mut impl FnMut(&T) -> Result<()>,
) -> Result<()> {
    let Some(first) = blocks.iter().position(|block| block.1 > 0) else { return visit(factor) };
    let (mut rest, (range, degree)) = (blocks[first..].to_vec(), blocks[first].clone());
    // A variable with exponent 0 takes no level of recursion, so that the depth is at most the degree.
    for i in range.clone() {
        for e in (if i + 1 == range.end { degree } else { 1 }..=degree).rev() {
            rest[0] = (i + 1..range.end, degree - e);
            visit_monomials(&rest, powers, &mul(factor, &powers[i][e as usize]), mul, visit)?;
        }
    }
    Ok(())
}

/// Where the exponents of a term start in a list, and its place in a [`Modular::image`].
type Term = (usize, usize);

/// The sum, with its numbers scaled to integer coordinates in the field that they generate.
struct Modular<'a> {
    sum: &'a WeightedPowers,
    ring: &'a AnyPolyRing,
    subfield: Subfield,
    /// The distinct coefficients.
    numbers: Vec<Vec<Integer>>,
    /// The places of each form's coefficients among the numbers, and its weight; sorted.
    forms: Vec<(Vec<usize>, Vec<Integer>)>,
}

impl<'a> Modular<'a> {
    fn new(sum: &'a WeightedPowers, ring: &'a AnyPolyRing) -> Self {
        let mut numbers = IndexSet::<&Elem, FxBuildHasher>::default();
        let places = |form: &'a Vec<Elem>| form.iter().map(|a| numbers.insert_full(a).0).collect();
        let forms = sum.forms.iter().map(places).collect_vec();
        let numbers = numbers.into_iter().cloned().collect_vec();
        let subfield = Subfield::new(ring.base(), numbers.iter().chain(&sum.weights).cloned());
        let forms = forms.into_iter().zip(subfield.integral_multiples(&sum.weights)).sorted();
        let (numbers, forms) = (subfield.integral_multiples(&numbers), forms.collect());
        Modular { sum, ring, subfield, numbers, forms }
    }

    /// No coordinate of a coefficient has more bits: it is at most that of the same sum with each
    /// number replaced by its growth, and each variable by 1.
    fn bits(&self) -> f64 {
        let growths = self.numbers.iter().map(|a| self.subfield.growth(a)).collect_vec();
        let log = |n: Integer| match n.to_f64().log2() {
            log if log.is_finite() => log,
            _ => n.bits() as f64,
        };
        let of_block = |(range, degree): &Power| {
            let of_form = |(places, _): &(Vec<usize>, _)| -> Integer {
                places[range.clone()].iter().map(|&k| growths[k].clone()).sum()
            };
            log(self.forms.iter().map(of_form).max().unwrap_or(Integer::ONE)) * f64::from(*degree)
        };
        let weights = self.forms.iter().flat_map(|(_, weight)| weight).map(Integer::abs).sum();
        log(weights) + self.sum.blocks.iter().map(of_block).sum::<f64>()
    }

    /// The runs of forms that agree before the cut.
    fn runs(&self, cut: usize) -> Vec<Range<usize>> {
        let runs = self.forms.chunk_by(|a, b| a.0[..cut] == b.0[..cut]);
        runs.scan(0, |end, run| Some(std::mem::replace(end, *end + run.len())..*end)).collect()
    }

    /// The degrees on the two sides of a cut: one pair for each way to divide the block that is cut.
    fn sides(&self, cut: usize) -> Vec<[Vec<Power>; 2]> {
        let blocks = &self.sum.blocks;
        let (left, right) = blocks.split_at(blocks.partition_point(|block| block.0.end <= cut));
        match right.split_first() {
            Some(((range, degree), rest)) if range.start < cut => (0..=*degree)
                .rev()
                .map(|d| {
                    [
                        [left, &[(range.start..cut, d)]].concat(),
                        [&[(cut..range.end, degree - d)], rest].concat(),
                    ]
                })
                .collect(),
            _ => vec![[left.to_vec(), right.to_vec()]],
        }
    }

    fn cost(&self, cut: usize) -> f64 {
        let (runs, forms) = (self.runs(cut).len() as f64, self.forms.len() as f64);
        let of_sides = |sides: [Vec<Power>; 2]| {
            let [left, right] = sides.map(|side| count(&side));
            POINTWISE_COST * (left * runs + right * forms) + left * right * runs
        };
        self.sides(cut).into_iter().map(of_sides).sum()
    }

    /// The coordinates of the coefficients: for each pair of sides, by left and then right monomial.
    fn image(&self, residues: &Residues, cut: usize, control: &Control) -> Result<Vec<u32>> {
        let (Residues { field, modulus, degree, .. }, runs) = (residues, self.runs(cut));
        let mul = |a: &Planes, b: &Planes| residues.mul(a, b);
        // The powers x^e / e!, which leaves the multinomial coefficients a common factor.
        let (mut powers, mut factorials) = (Vec::new(), 1);
        for (range, top) in &self.sum.blocks {
            factorials = (1..=*top as u32).fold(factorials, |product, e| field.mul(&product, &e));
            for i in range.clone() {
                let forms = match i < cut {
                    true => runs.iter().map(|run| &self.forms[run.start]).collect_vec(),
                    false => self.forms.iter().collect(),
                };
                let x = residues.planes(forms.iter().map(|form| &self.numbers[form.0[i]]));
                let mut all = vec![residues.unit(0, forms.len())];
                for e in 1..=*top as u32 {
                    control.check()?;
                    let mut power = mul(&all[all.len() - 1], &x);
                    modulus.scale(&mut power, modulus.inverse(e));
                    all.push(power);
                }
                powers.push(all);
            }
        }
        let mut weights = residues.planes(self.forms.iter().map(|form| &form.1));
        modulus.scale(&mut weights, factorials);
        let units = (0..*degree).map(|j| residues.unit(j, runs.len())).collect_vec();
        let (inner, mut image) = (degree * runs.len(), Vec::new());
        for [left_powers, right_powers] in self.sides(cut) {
            let (mut left, mut right) = (Vec::new(), Vec::new());
            visit_monomials(&left_powers, &powers, &units[0], &mul, &mut |value| {
                left.extend_from_slice(value);
                control.check()
            })?;
            visit_monomials(&right_powers, &powers, &weights, &mul, &mut |value| {
                let total = |(plane, run): (&[u32], &Range<usize>)| {
                    field.reduce(plane[run.clone()].iter().map(|&x| u64::from(x)).sum())
                };
                let planes = value.chunks(self.forms.len());
                let totals = planes.cartesian_product(&runs).map(total).collect_vec();
                // A column for each coordinate, of the totals times each element of the basis.
                let multiples = units.iter().map(|unit| mul(&totals, unit)).collect_vec();
                for (k, multiple) in (0..*degree).cartesian_product(&multiples) {
                    right.extend_from_slice(&multiple[k * runs.len()..][..runs.len()]);
                }
                control.check()
            })?;
            let (rows, columns, start) = (left.len() / inner, right.len() / inner, image.len());
            let right = Matrix::new(columns, inner, right).transpose();
            image.resize(start + rows * columns, 0);
            modulus.add_product(
                &mut image[start..],
                &left,
                right.entries(),
                [rows, inner, columns],
            );
        }
        Ok(image)
    }

    fn expand(&self, multiple: Multiple, control: &Control) -> Result<AnyPoly> {
        let (field, n, degree) =
            (self.ring.base(), self.ring.variables(), self.subfield.basis().len());
        // Every prime has over 30 bits; two more bits cover the sign and the rounding.
        let (terms, prime_count) = (count(&self.sum.blocks), ((self.bits() + 2.0) / 30.0).ceil());
        let per_term = (2 * size_of::<Elem>() + 8 * n) as f64 + 8.0 * degree as f64 * prime_count;
        control.reserve(terms * per_term, "an invariant of this degree")?;
        let costs = (0..self.sum.variables.len()).map(|cut| (cut, self.cost(cut)));
        let (cut, cost) = costs.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, 0.0));
        let runs = self.runs(cut).len();
        let largest_side =
            self.sides(cut).iter().flatten().map(|side| count(side)).fold(0.0, f64::max);
        control.reserve(
            largest_side * (12 * runs * degree * degree) as f64,
            "an invariant of this degree",
        )?;
        let rings = primes::fields_with_roots_of_unity(2).filter_map(|p| self.subfield.modulo(p));
        let rings = rings.take(prime_count as usize).collect_vec();
        let least = if cost < 1e5 { usize::MAX } else { 1 };
        let images =
            rings.par_iter().with_min_len(least).map(|ring| self.image(ring, cut, control));
        let images = images.collect::<Result<Vec<_>>>()?;
        let (mut factors, mut is_present) =
            (Crt::new(images[0].len()), vec![false; terms as usize]);
        for (residues, image) in rings.iter().zip(images) {
            control.check()?;
            for (is_present, coordinates) in is_present.iter_mut().zip(image.chunks(degree)) {
                *is_present |= coordinates.iter().any(|&x| x != 0);
            }
            factors.push(residues.field, &image);
        }
        let (exponents, places) = self.sorted_terms(cut, &is_present, control)?;
        let (factors, mut f) = (Arc::new(factors), AnyPoly::with_capacity(n, places.len()));
        let mut table = Combinations::new(field, self.subfield.basis(), factors.clone());
        if let (Multiple::Monic, Some(&(_, lead))) = (multiple, places.first()) {
            let unit = field.normalizing_unit(&table.element(lead));
            let basis = self.subfield.basis().iter().map(|a| field.mul(a, &unit)).collect_vec();
            table = Combinations::new(field, &basis, factors);
        }
        for &(start, place) in &places {
            control.check()?;
            let is_long = places.len() >= SHARED_TERMS;
            let c = if is_long { table.shared_element(place) } else { table.element(place) };
            f.push(&exponents[start..start + n], c);
        }
        Ok(f)
    }

    /// The exponents of the terms that are present, and those terms by decreasing monomial.
    fn sorted_terms(
        &self,
        cut: usize,
        is_present: &[bool],
        control: &Control,
    ) -> Result<(Vec<Exponent>, Vec<Term>)> {
        let (order, n) = (self.ring.order(), self.ring.variables());
        let mut exponents = Vec::with_capacity(is_present.len() * n);
        let (mut places, mut offset) = (Vec::with_capacity(is_present.len()), 0);
        for [left, right] in self.sides(cut) {
            let (left, right) =
                (self.sum.monomials(&left, n, control)?, self.sum.monomials(&right, n, control)?);
            let sorted = |side: &[Monomial], stride: usize| {
                let side = side.iter().cloned().zip((0..).step_by(stride));
                side.sorted_by(|a, b| order.cmp(&b.0, &a.0)).collect_vec()
            };
            let (mut outer, mut inner) = (sorted(&left, right.len()), sorted(&right, 1));
            // In the usual orders one side decides first, and the terms then come out sorted.
            if let ([a0, a1, ..], [b0, .., b1]) = (&outer[..], &inner[..])
                && order.cmp(&monomial::mul(&a0.0, &b1.0), &monomial::mul(&a1.0, &b0.0)).is_lt()
            {
                std::mem::swap(&mut outer, &mut inner);
            }
            for (a, i) in &outer {
                control.check()?;
                for (b, j) in inner.iter().filter(|(_, j)| is_present[offset + i + j]) {
                    places.push((exponents.len(), offset + i + j));
                    exponents.extend(a.iter().zip(b.iter()).map(|(x, y)| x + y));
                }
            }
            offset += left.len() * right.len();
        }
        places.sort_by(|a, b| order.cmp(&exponents[b.0..b.0 + n], &exponents[a.0..a.0 + n]));
        Ok((exponents, places))
    }
}

#[cfg(test)]
mod tests {
    use std::hash::BuildHasher;

    use super::*;
    use crate::arith::Rational;
    use crate::poly::{AnyRing, MonomialOrder};

    /// By the ring's own powers and products.
    fn multiplied_out(sum: &WeightedPowers, ring: &AnyPolyRing) -> AnyPoly {
        let term = |(form, weight): (&Vec<Elem>, &Elem)| {
            let power = |(range, degree): &Power| {
                let part = |i: usize| ring.scale(&ring.variable(sum.variables[i]), &form[i]);
                ring.pow(&ring.sum(range.clone().map(part)), *degree as u64)
            };
            ring.scale(&ring.product(sum.blocks.iter().map(power)), weight)
        };
        ring.sum(sum.forms.iter().zip(&sum.weights).map(term))
    }

    /// Fields, each with an element that generates it or a subfield.
    fn fields() -> Vec<(AnyRing, Elem)> {
        let (rationals, fifth) = (AnyRing::rationals(), AnyRing::cyclotomic_field(5).unwrap());
        let fraction = |n: i64, d: i64| Elem::from(Rational::new(n.into(), d.into()));
        let modulus = [fraction(2, 7), fraction(1, 3), fraction(0, 1), fraction(1, 1)];
        let cubic = rationals.extension(&modulus);
        let z = fifth.generator(0);
        vec![
            (rationals, fraction(-1_000_003, 7)),
            (fifth.clone(), fifth.add(&z, &fifth.pow(&z, 4))),
            (fifth, z),
            (cubic.clone(), cubic.generator(0)),
        ]
    }

    #[test]
    fn expansions_match_products_of_polynomials() {
        let (control, mut rng) = (Control::default(), Control::default().rng("test"));
        let shapes =
            [vec![(0..5, 3)], vec![(0..2, 4), (2..5, 2)], vec![(0..1, 2), (1..3, 1), (3..5, 3)]];
        for ((field, a), blocks) in fields().into_iter().cartesian_product(shapes) {
            let mut number = || {
                let [m, n] =
                    [0; 2].map(|_| field.int(rand::RngExt::random_range(&mut rng, -2..=2)));
                field.add(&m, &field.mul(&n, &a))
            };
            let mut forms = (0..6).map(|_| (0..5).map(|_| number()).collect_vec()).collect_vec();
            // Forms that start alike are added before the matrix product.
            for k in 0..3 {
                forms[k + 3] = [&forms[k][..3], &forms[k + 3][3..]].concat();
            }
            let weights = (0..6).map(|_| number()).collect();
            let sum = WeightedPowers { variables: vec![4, 0, 2, 5, 1], blocks, forms, weights };
            for order in [MonomialOrder::lex(6), MonomialOrder::grevlex(6)] {
                let ring = AnyPolyRing::new(field.clone(), order);
                let expected = multiplied_out(&sum, &ring);
                assert!(2.0 * expected.len() as f64 > count(&sum.blocks));
                assert_eq!(sum.by_field_arithmetic(&ring, &control).unwrap(), expected);
                let expand = |multiple| sum.expand(&ring, multiple, &control).unwrap();
                assert_eq!(expand(Multiple::Monic), ring.normalize(&expected));
                assert_eq!(ring.normalize(&expand(Multiple::Integral)), ring.normalize(&expected));
            }
        }
    }

    #[test]
    fn shared_coefficients_behave_as_their_values() {
        let (field, a) = fields().swap_remove(1);
        let ring = AnyPolyRing::new(field.clone(), MonomialOrder::lex(8));
        let form = (1..=8).map(|k| field.add(&a, &field.int(k))).collect_vec();
        let sum = WeightedPowers {
            variables: (0..8).collect(),
            blocks: vec![(0..4, 5), (4..8, 6)],
            forms: vec![form],
            weights: vec![field.one()],
        };
        let shared = sum.expand(&ring, Multiple::Monic, &Control::default()).unwrap();
        let plain = ring.normalize(&multiplied_out(&sum, &ring));
        assert_eq!(shared, plain);
        assert!(field.is_one(&shared.coefficients()[0]));
        for (b, c) in shared.coefficients().iter().zip(plain.coefficients()).step_by(97) {
            assert!(matches!(b.dense(), std::borrow::Cow::Owned(_)), "it is read from the table");
            assert_eq!(FxBuildHasher.hash_one(b), FxBuildHasher.hash_one(c));
            assert!(field.is_zero(&field.sub(b, c)));
            assert_eq!(field.mul(b, b), field.mul(c, c));
            assert_eq!(field.inverse(b), field.inverse(c));
            assert_eq!(field.coordinates(b), field.coordinates(c));
        }
    }
}
