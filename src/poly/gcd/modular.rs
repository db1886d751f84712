//! The finite fields in which a gcd is computed, and the way back from them.

use std::sync::LazyLock;

use itertools::Itertools;
use rand::SeedableRng;

use super::images::Sampler;
use super::splitting::splitting_below;
use crate::arith::{Crt, Dense, PrimeField, Rational, Ring, primes};
use crate::control::{Rng, poll};
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, Elem, Exponent, Monomial, Poly, RingKind};

/// Smaller finite fields have too few points to evaluate at.
const LEAST_FIELD_BITS: u64 = 11;

/// The state of the random choices for one gcd over Z, a number field or a finite field.
pub struct Attempt {
    base: AnyRing,
    /// A large enough extension of a finite base, or else the base modulo `prime`.
    field: AnyRing,
    prime: PrimeField,
    /// The images of the generator of a number field that splits at `prime`. `field` is then the
    /// prime field.
    roots: Vec<u32>,
    failures: u64,
    rng: Rng,
}

/// Runs the body with a sampler of the attempt's field, on words if possible, and with the
/// conversions from the base into that field and from its elements to dynamic ones.
macro_rules! sampling {
    ($attempt:ident, $place:expr, |$sampler:ident, $image:ident, $wrap:ident| $body:expr) => {{
        let Attempt { base, field, prime, roots, rng, .. } = &mut *$attempt;
        let reduce = |c: &Elem| match roots.get($place) {
            Some(root) => at_root(*prime, *root, c),
            None => reduce(base, field, c),
        };
        if let Some(words) = field.as_prime_field() {
            let mut $sampler = Sampler { field: words, random: &mut || words.random(rng) };
            let ($image, $wrap) = (|f| image(f, 0, |c| reduce(c).map(|c| c.word())), Elem::Word);
            $body
        } else {
            let mut $sampler =
                Sampler { field: field.clone(), random: &mut || field.random(0, rng) };
            let ($image, $wrap) = (|f| image(f, field.zero(), reduce), |c: Elem| c);
            $body
        }
    }};
}

/// Keeps the terms that vanish, so that a drop in degree shows.
fn image<E: Clone>(f: &AnyPoly, zero: E, reduce: impl Fn(&Elem) -> Option<E>) -> Option<Poly<E>> {
    let mut is_defined = true;
    let image = f.map_nonzero(|c| {
        reduce(c).unwrap_or_else(|| {
            is_defined = false;
            zero.clone()
        })
    });
    is_defined.then_some(image)
}

fn at_root(prime: PrimeField, root: u32, c: &Elem) -> Option<Elem> {
    let horner =
        |sum, c: &Elem| Some(prime.add(&prime.mul(&sum, &root), &prime.rational(c.rational())?));
    c.dense().iter().try_rfold(0, horner).map(Elem::Word)
}

fn reduce(base: &AnyRing, field: &AnyRing, c: &Elem) -> Option<Elem> {
    match (field.kind(), c) {
        (RingKind::Prime(_), Elem::Word(_)) => Some(c.clone()),
        (RingKind::Prime(words), Elem::Integer(n)) => Some(words.integer(n).into()),
        (RingKind::Prime(words), Elem::Rational(q)) => words.rational(q).map(Elem::Word),
        (RingKind::Galois(large), Elem::Word(a)) if let RingKind::Galois(small) = base.kind() => {
            let index = u64::from((large.size() - 1) / (small.size() - 1));
            Some(small.log(*a).map_or(0, |log| large.exp(u64::from(log) * index)).into())
        }
        (RingKind::Extension(above, _), Elem::Dense(coordinates)) if base.is_number_field() => {
            let (below, coordinates) = (base.base()?, coordinates.get());
            let images = coordinates.iter().map(|c| reduce(&below, above.base(), c));
            Some(above.reduce(images.collect::<Option<_>>()?).into())
        }
        _ => field.coerce(base, c),
    }
}

/// A tower over Q with its polynomials reduced. It need not be a field, but an element that is no
/// unit is rare, and only fails the attempt [HM02].
fn modulo(base: &AnyRing, prime: PrimeField) -> Option<AnyRing> {
    let RingKind::Extension(extension, _) = base.kind() else {
        return Some(AnyRing::prime_field(prime));
    };
    let below = modulo(extension.base(), prime)?;
    let modulus = extension.modulus().iter().map(|c| reduce(extension.base(), &below, c));
    Some(below.extension(&modulus.collect::<Option<Vec<_>>>()?))
}

fn push_words(field: &AnyRing, c: &Elem, words: &mut Vec<u32>) {
    match field.base() {
        Some(below) => field.coordinates(c).iter().for_each(|c| push_words(&below, c, words)),
        None => words.push(c.word()),
    }
}

fn from_rationals(field: &AnyRing, rationals: &mut dyn Iterator<Item = Rational>) -> Option<Elem> {
    let RingKind::Extension(extension, _) = field.kind() else {
        return field.rational(&rationals.next()?);
    };
    let coordinates = (0..extension.degree()).map(|_| from_rationals(extension.base(), rationals));
    Some(extension.reduce(coordinates.collect::<Option<_>>()?).into())
}

impl Attempt {
    pub fn first(base: &AnyRing) -> Self {
        static PRIME: LazyLock<PrimeField> =
            LazyLock::new(|| primes::fields_with_roots_of_unity(2).next().expect("a prime"));
        let (field, rng) = (base.clone(), Rng::seed_from_u64(0));
        let mut attempt = Attempt {
            base: base.clone(),
            field,
            prime: *PRIME,
            roots: Vec::new(),
            failures: 0,
            rng,
        };
        if base.size().is_some() {
            attempt.field = base.enlarged(LEAST_FIELD_BITS);
        } else if base.base().is_none() {
            attempt.field = AnyRing::prime_field(*PRIME);
        } else {
            attempt.next_prime();
        }
        attempt
    }

    /// Moves on to another prime, and now and then to a larger finite field.
    pub fn fail(&mut self) {
        self.failures += 1;
        if self.base.size().is_none() {
            self.next_prime();
        } else if self.failures.is_multiple_of(4) {
            self.field = self.base.enlarged(LEAST_FIELD_BITS + 3 * self.failures / 2);
        }
    }

    fn next_prime(&mut self) {
        if let Some((prime, roots)) = splitting_below(&self.base, self.prime.p()) {
            (self.prime, self.field, self.roots) = (prime, AnyRing::prime_field(prime), roots);
            return;
        }
        self.roots.clear();
        let smaller = (2..self.prime.p()).rev().filter(|&p| primes::is_word_prime(p.into()));
        let mut fields =
            smaller.map(PrimeField::new).filter_map(|p| Some((p, modulo(&self.base, p)?)));
        (self.prime, self.field) = fields.next().expect("the primes suffice");
    }

    pub fn degree_bounds(&mut self, f: &AnyPoly, g: &AnyPoly) -> Option<Monomial> {
        sampling!(self, 0, |sampler, image, _wrap| sampler.degree_bounds(&image(f)?, &image(g)?))
    }

    /// Interpolates the gcd of the first two inputs, scaled to have the third as its leading
    /// coefficient in x, and returns what `check` makes of it.
    pub fn interpolate(
        &mut self,
        ring: &AnyPolyRing,
        [f, g, scale]: [&AnyPoly; 3],
        x: usize,
        bounds: &[Exponent],
        check: impl Fn(&AnyPoly) -> Option<AnyPoly>,
    ) -> Option<AnyPoly> {
        let base = ring.base();
        let (support, mut values): (Vec<Monomial>, Vec<Elem>) =
            sampling!(self, 0, |sampler, image, wrap| {
                let terms =
                    sampler.interpolate(&[image(f)?, image(g)?, image(scale)?], x, bounds)?;
                terms.into_iter().map(|(m, c)| (m, wrap(c))).unzip()
            });
        let check = |coefficients: Vec<Elem>| {
            let candidate = ring.collect(support.iter().zip(coefficients));
            if candidate.is_zero() { None } else { check(&candidate) }
        };
        if base.size().is_some() {
            let mut descended = rustc_hash::FxHashMap::default();
            let descend =
                |c| descended.entry(c).or_insert_with(|| base.coerce(&self.field, c)).clone();
            return check(values.iter().map(descend).collect::<Option<_>>()?);
        }
        let (mut crt, mut previous) = (None, None);
        for count in 1u32.. {
            poll();
            let words = self.coordinates(&values, [f, g, scale], x, &support)?;
            let crt = crt.get_or_insert_with(|| Crt::new(words.len()));
            crt.push(self.prime, &words);
            // Reconstruction is quadratic, so it is tried ever more rarely.
            if count.is_multiple_of(count.next_power_of_two().div_ceil(8)) {
                let guess = match base.is_integers() {
                    true => crt
                        .small_integers()
                        .map(|all| all.into_iter().map(Elem::Integer).collect_vec()),
                    false => crt.rationals().and_then(|all| {
                        let mut all = all.into_iter();
                        support.iter().map(|_| from_rationals(base, &mut all)).collect()
                    }),
                };
                if let Some(guess) = guess {
                    (previous.as_ref() != Some(&guess)).then_some(())?;
                    if let Some(common) = check(guess.clone()) {
                        return Some(common);
                    }
                    previous = Some(guess);
                }
            }
            self.next_prime();
            values = self.on_support(0, [f, g, scale], x, &support)?;
        }
        None
    }

    fn on_support(
        &mut self,
        place: usize,
        [f, g, scale]: [&AnyPoly; 3],
        x: usize,
        support: &[Monomial],
    ) -> Option<Vec<Elem>> {
        sampling!(self, place, |sampler, image, wrap| {
            let values = sampler.on_support(&[image(f)?, image(g)?, image(scale)?], x, support)?;
            Some(values.into_iter().map(wrap).collect())
        })
    }

    /// The rational coordinates of the coefficients modulo the prime, given their first images.
    fn coordinates(
        &mut self,
        values: &[Elem],
        inputs: [&AnyPoly; 3],
        x: usize,
        support: &[Monomial],
    ) -> Option<Vec<u32>> {
        let (degree, polys) = (self.roots.len(), Dense(self.prime));
        let mut words = vec![0; values.len() * degree];
        if degree == 0 {
            values.iter().for_each(|c| push_words(&self.field, c, &mut words));
        }
        let master = polys.with_roots(&self.roots);
        for place in 0..degree {
            let basis = polys.lagrange(&master, &self.roots[place])?;
            let images =
                if place == 0 { values } else { &self.on_support(place, inputs, x, support)? };
            for (sums, image) in words.chunks_mut(degree).zip(images) {
                self.prime.add_multiple(sums, &image.word(), &basis);
            }
        }
        Some(words)
    }
}
