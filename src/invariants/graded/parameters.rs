//! Homogeneous systems of parameters of optimal degrees [Kem99].
//!
//! Degree vectors are tried by increasing product and then sum. Over an infinite field one is that
//! of a system of parameters just if, for each set of its degrees, all elements of those degrees
//! cut the dimension by the number of entries with those degrees.

use std::collections::BTreeMap;
use std::rc::Rc;

use itertools::Itertools;
use rand::RngExt as _;

use super::systems::is_regular_system;
use super::{RationalSeries, until_lucky};
use crate::arith::sorting::{self, Ordered};
use crate::arith::{Integer, Ring, primes};
use crate::control::{Control, Error, Result, Rng};
use crate::groebner::Incremental;
use crate::poly::{
    AnyPoly, AnyPolyRing, AnyRing, Elem, MonomialOrder, RingKind, Specialization, span,
};

/// A graded subalgebra of a quotient of a polynomial ring, over which that quotient is finite.
pub struct GradedAlgebra<'a> {
    pub ring: &'a AnyPolyRing,
    pub relations: &'a [AnyPoly],
    pub dimension: usize,
    /// It divides the product of the degrees of any system of parameters.
    pub order: Integer,
    pub series: Option<&'a RationalSeries>,
    pub is_cohen_macaulay: bool,
    /// A basis of one degree, in echelon form.
    pub basis: &'a dyn Fn(u64) -> Result<Vec<AnyPoly>>,
    /// Sets of linear forms that the group permutes, whose power sums lie in the algebra.
    pub orbits: &'a dyn Fn() -> Result<Vec<Vec<AnyPoly>>>,
    /// Wherever the coefficients of these have images, so has some system of parameters.
    pub defining: &'a [AnyPoly],
}

/// The algebra over the field of a specialization.
struct Specialized<'a> {
    algebra: &'a GradedAlgebra<'a>,
    map: Specialization,
    ring: AnyPolyRing,
    relations: Vec<AnyPoly>,
}

impl<'a> Specialized<'a> {
    fn new(algebra: &'a GradedAlgebra, map: Specialization) -> Option<Self> {
        let ring = map.ring(algebra.ring.weights());
        map.images(&ring, algebra.defining)?;
        Some(Specialized { relations: map.images(&ring, algebra.relations)?, algebra, map, ring })
    }

    fn image(&self, f: &AnyPoly) -> Option<AnyPoly> {
        self.map.image(&self.ring, f)
    }

    /// Whether homogeneous polynomials cut the dimension by `codimension`. Yes is certain. No is
    /// too, except over a large prime field, where a random subspace may stand for the space.
    fn cuts(
        &self,
        polys: &[AnyPoly],
        codimension: usize,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<bool> {
        let (n, field) = (self.algebra.dimension, self.ring.base());
        if polys.len() < codimension {
            return Ok(false);
        }
        let is_large = field.as_prime_field().is_some_and(|field| field.p() > 1 << 30);
        let is_standard = self.relations.is_empty() && self.ring.weights().iter().all(|&w| w == 1);
        if is_standard && codimension == n && polys.len() == n {
            return is_regular_system(&self.ring, polys, control);
        }
        if codimension == n || !is_large || !is_standard {
            let mut ideal = Incremental::new(&self.ring, &[&self.relations, polys].concat())?;
            return ideal.has_dimension_at_most(n - codimension, control);
        }
        let small = AnyPolyRing::new(field.clone(), MonomialOrder::grevlex(codimension));
        let mut form =
            |_| small.linear_form(&(0..codimension).map(|_| field.random(0, rng)).collect_vec());
        let images =
            small.generators().into_iter().chain((codimension..n).map(&mut form)).collect_vec();
        let restricted =
            polys.iter().filter_map(|f| f.evaluate(&small, &images, |c| small.constant(c.clone())));
        Incremental::new(&small, &restricted.collect_vec())?.has_dimension_at_most(0, control)
    }
}

/// The invariants of one degree, the sparsest first, each with its image in the specialization.
type Basis = Rc<Vec<(AnyPoly, AnyPoly)>>;

/// The choice of parameters under one specialization.
struct Choice<'a> {
    algebra: &'a GradedAlgebra<'a>,
    special: Specialized<'a>,
    bases: BTreeMap<u64, Basis>,
    orbits: Option<Vec<Vec<AnyPoly>>>,
    /// For a set of degrees and a number, whether the invariants of those degrees cut that far.
    verdicts: BTreeMap<(Vec<u64>, usize), bool>,
    /// The last error was the fault of the specialization, so another is to be drawn.
    is_unlucky: bool,
    rng: &'a mut Rng,
    control: &'a Control,
}

/// Up to this product of the degrees, so many tests go into a system of single elements of the bases.
const MAX_SPARSE_PRODUCT: f64 = 3000.0;
const MAX_SINGLE_TESTS: usize = 100;

/// How often the choice starts again over a finite field, where a good vector may have no system.
const FINITE_ATTEMPTS: u32 = 24;
/// The same at a point of a function field, which may lie in a small subfield.
const POINT_ATTEMPTS: u32 = 64;
/// After this many points, the search runs over the function field itself.
const MAX_POINTS: usize = 8;

/// Primary invariants, and the negative verdicts by which lower degrees were ruled out.
struct Found {
    primaries: Vec<AnyPoly>,
    refusals: Vec<(Vec<u64>, usize)>,
}

impl GradedAlgebra<'_> {
    fn fits_series(&self, degrees: &[u64]) -> bool {
        let fits = |numerator: Vec<Integer>| {
            !self.is_cohen_macaulay || !numerator.iter().any(Integer::is_negative)
        };
        self.series.is_none_or(|series| series.numerator_over(degrees).is_some_and(fits))
    }

    /// Whether homogeneous elements, as many as the dimension, are a system of parameters.
    pub fn is_system(&self, polys: &[AnyPoly], control: &Control) -> Result<bool> {
        let (all, mut rng) = ([self.defining, polys].concat(), control.rng("parameters"));
        let degrees = polys.iter().map(|f| self.ring.degree(f).unwrap_or(0) as u64).collect_vec();
        if !self.order.divides(&degrees.iter().map(|&d| Integer::from(d)).product())
            || !self.fits_series(&degrees)
        {
            return Ok(false);
        }
        // One prime proves a yes, and a no is checked at a second.
        for _ in 0..1 + usize::from(self.ring.characteristic().is_zero()) {
            let map = Specialization::modulo_prime(self.ring.base(), &all, &mut rng);
            let special = Specialized::new(self, map).expect("the prime suits them");
            let images = polys.iter().filter_map(|f| special.image(f)).collect_vec();
            // In a large characteristic, parameters have independent gradients at a random point.
            let point = special.map.random_point(self.ring.variables(), &mut rng);
            let is_dependent = special.map.reduction().is_some()
                && special.map.rank_at(&self.ring.gradients(polys), &point) < polys.len();
            if !is_dependent && special.cuts(&images, self.dimension, &mut rng, control)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A system of parameters whose degrees have the least product, and then the least sum.
    pub fn optimal_parameters(&self, control: &Control) -> Result<Vec<AnyPoly>> {
        let (field, mut rng) = (self.ring.base(), control.rng("primary invariants"));
        let mut unconfirmed = None::<Found>;
        until_lucky("primary invariants", |attempt| {
            let map = match attempt < MAX_POINTS && field.size().is_none() {
                true => Specialization::with_points(field, 16, self.defining, &mut rng),
                false => Specialization::modulo_prime(field, self.defining, &mut rng),
            };
            let Some(special) = Specialized::new(self, map) else { return Ok(None) };
            let (bases, verdicts, is_unlucky) = Default::default();
            let (algebra, rng) = (self, &mut rng);
            let mut choice = Choice {
                algebra,
                special,
                bases,
                orbits: None,
                verdicts,
                is_unlucky,
                rng,
                control,
            };
            match choice.settle(&mut unconfirmed) {
                Err(_) if choice.is_unlucky => Ok(None),
                result => result,
            }
        })
    }
}

impl Choice<'_> {
    /// A point is drawn from a small field, so its refusals wait in `unconfirmed` for a second one.
    fn settle(&mut self, unconfirmed: &mut Option<Found>) -> Result<Option<Vec<AnyPoly>>> {
        if let Some(found) = unconfirmed {
            let mut is_refuted = false;
            for (degrees, codimension) in &found.refusals {
                is_refuted = is_refuted || self.cut(degrees.clone(), *codimension)?;
            }
            if !is_refuted {
                return Ok(Some(found.primaries.clone()));
            }
        }
        let primaries = self.run()?;
        let refusals = self.verdicts.iter().filter(|(_, cuts)| !**cuts).map(|(key, _)| key.clone());
        let refusals = refusals.collect_vec();
        if refusals.is_empty() || !self.special.map.is_at_point() {
            return Ok(Some(primaries));
        }
        *unconfirmed = Some(Found { primaries, refusals });
        Ok(None)
    }

    fn run(&mut self) -> Result<Vec<AnyPoly>> {
        let too_large =
            || Error::limit("the degrees of the primary invariants are too large for a search");
        let order = self.algebra.order.to_u64().ok_or_else(too_large)?;
        for multiple in 1.. {
            let product = order.checked_mul(multiple).ok_or_else(too_large)?;
            let mut vectors = Vec::new();
            self.extend(&mut vec![], product, &primes::divisors(product), &mut vectors)?;
            sorting::sort_by_key(&mut vectors, |degrees| {
                (degrees.iter().sum::<u64>(), degrees.clone())
            });
            for degrees in vectors {
                self.control.report(
                    "Invariants",
                    format!("trying primary invariants of degrees {degrees:?}"),
                )?;
                if let Some(primaries) = self.realize(&degrees)? {
                    return Ok(primaries);
                }
            }
        }
        unreachable!("the loop ends with an error")
    }

    fn unlucky(&mut self) -> Error {
        self.is_unlucky = true;
        Error::internal("the specialization is unlucky")
    }

    /// Lists the plausible vectors that begin with `degrees` and whose other entries multiply to `rest`.
    fn extend(
        &mut self,
        degrees: &mut Vec<u64>,
        rest: u64,
        divisors: &[u64],
        vectors: &mut Vec<Vec<u64>>,
    ) -> Result<()> {
        self.control.check()?;
        let left = (self.algebra.dimension - degrees.len()) as u32;
        if left == 0 {
            if rest == 1 && self.algebra.fits_series(degrees) {
                vectors.push(degrees.clone());
            }
            return Ok(());
        }
        for (k, &d) in divisors
            .iter()
            .enumerate()
            .take_while(|(_, d)| d.checked_pow(left).is_some_and(|power| power <= rest))
        {
            if !rest.is_multiple_of(d) || left == 1 && d != rest {
                continue;
            }
            degrees.push(d);
            // Without a series to rule vectors out, a bad beginning would lead to huge degrees.
            let is_possible = match self.algebra.series {
                Some(series) => series.may_divide_product(degrees, left as usize - 1),
                None => {
                    left == 1
                        || self.cut(degrees.iter().copied().dedup().collect(), degrees.len())?
                }
            };
            if is_possible {
                self.extend(degrees, rest / d, &divisors[k..], vectors)?;
            }
            degrees.pop();
        }
        Ok(())
    }

    fn basis(&mut self, degree: u64) -> Result<Basis> {
        if !self.bases.contains_key(&degree) {
            let basis = (self.algebra.basis)(degree)?.into_iter().ordered_by_key(AnyPoly::len);
            // The basis is in echelon form, so its images are independent if they all exist.
            let pairs = basis.map(|f| self.special.image(&f).map(|image| (f, image)));
            let pairs = pairs.collect::<Option<_>>().ok_or_else(|| self.unlucky())?;
            self.bases.insert(degree, Rc::new(pairs));
        }
        Ok(self.bases[&degree].clone())
    }

    /// Images with the same zeros as all invariants of a degree.
    fn equations(&mut self, degree: u64) -> Result<Vec<AnyPoly>> {
        let (basis, ring) = (self.basis(degree)?, &self.special.ring);
        let count = 2 * ring.variables();
        if basis.len() <= count || !self.algebra.ring.base().characteristic().is_zero() {
            return Ok(basis.iter().map(|(_, image)| image.clone()).collect());
        }
        let mut combination = |_| {
            ring.sum(basis.iter().map(|(_, f)| ring.scale(f, &ring.base().random(0, self.rng))))
        };
        Ok((0..count).map(&mut combination).collect())
    }

    fn cut(&mut self, degrees: Vec<u64>, codimension: usize) -> Result<bool> {
        let key = (degrees, codimension);
        if !self.verdicts.contains_key(&key) {
            let polys: Vec<_> =
                key.0.iter().map(|&d| self.equations(d)).flatten_ok().try_collect()?;
            let verdict = self.special.cuts(&polys, codimension, self.rng, self.control)?;
            self.verdicts.insert(key.clone(), verdict);
        }
        Ok(self.verdicts[&key])
    }

    fn realize(&mut self, degrees: &[u64]) -> Result<Option<Vec<AnyPoly>>> {
        let count = |set: &[u64]| degrees.iter().filter(|d| set.contains(d)).count();
        if self
            .verdicts
            .iter()
            .any(|((set, codimension), cuts)| !cuts && count(set) >= *codimension)
            || self
                .algebra
                .series
                .is_some_and(|series| degrees.iter().any(|&d| series.dimension(d) < count(&[d])))
        {
            return Ok(None);
        }
        let is_large = degrees.iter().map(|&d| d as f64).product::<f64>() > MAX_SPARSE_PRODUCT;
        let special = if is_large {
            self.by_power_sums(degrees)?
        } else {
            self.by_singles(degrees, &[], &[], &mut { MAX_SINGLE_TESTS })?
        };
        if special.is_some() {
            return Ok(special);
        }
        let is_finite = self.algebra.ring.base().size().is_some();
        for attempt in (0..).take_while(|&attempt| !is_finite || attempt < FINITE_ATTEMPTS) {
            if attempt == POINT_ATTEMPTS && self.special.map.is_at_point() {
                return Err(self.unlucky());
            }
            if let Some(primaries) = self.choose(degrees, attempt)? {
                return Ok(Some(primaries));
            }
            for set in degrees.iter().copied().dedup().powerset().skip(1) {
                let codimension = count(&set);
                if !self.cut(set, codimension)? {
                    return Ok(None);
                }
            }
        }
        Ok(None)
    }

    /// Goes on from some parameters with single elements of the bases, the sparsest first, and goes back
    /// where that fails. The `images` have the same zeros as the `chosen` ones.
    fn by_singles(
        &mut self,
        degrees: &[u64],
        chosen: &[AnyPoly],
        images: &[AnyPoly],
        tests: &mut usize,
    ) -> Result<Option<Vec<AnyPoly>>> {
        let Some((&degree, rest)) = degrees.split_first() else { return Ok(Some(chosen.to_vec())) };
        let basis = self.basis(degree)?;
        let first =
            basis.iter().rposition(|(f, _)| chosen.contains(f)).map_or(0, |place| place + 1);
        for (f, image) in basis.iter().skip(first).take(self.algebra.dimension + 2) {
            let Some(left) = tests.checked_sub(1) else { break };
            *tests = left;
            let images = [images, std::slice::from_ref(image)].concat();
            if self.special.cuts(&images, images.len(), self.rng, self.control)?
                && let Some(all) = self.by_singles(
                    rest,
                    &[chosen, std::slice::from_ref(f)].concat(),
                    &images,
                    tests,
                )?
            {
                return Ok(Some(all));
            }
        }
        Ok(None)
    }

    /// Starts with power sums over an orbit of linear forms. If they are parameters on its span, the forms
    /// can take their place in the later tests, which then have far fewer solutions.
    fn by_power_sums(&mut self, degrees: &[u64]) -> Result<Option<Vec<AnyPoly>>> {
        let ring = self.algebra.ring;
        if self.orbits.is_none() {
            self.orbits = Some((self.algebra.orbits)()?);
        }
        for forms in self.orbits.clone().into_iter().flatten() {
            let span = span::echelon_basis(ring, &forms)
                .iter()
                .filter_map(|f| self.special.image(f))
                .collect_vec();
            for own in degrees.iter().copied().dedup().combinations(span.len()) {
                let sums = own
                    .iter()
                    .map(|&d| ring.normalize(&ring.sum(forms.iter().map(|f| ring.pow(f, d)))))
                    .collect_vec();
                let images = sums.iter().filter_map(|f| self.special.image(f)).collect_vec();
                if !self.special.cuts(&images, span.len(), self.rng, self.control)? {
                    continue;
                }
                let counts = degrees.iter().copied().dedup_with_count();
                let rest = counts
                    .flat_map(|(count, d)| {
                        std::iter::repeat_n(d, count - usize::from(own.contains(&d)))
                    })
                    .collect_vec();
                if let Some(all) =
                    self.by_singles(&rest, &sums, &span, &mut { MAX_SINGLE_TESTS })?
                {
                    return Ok(Some(
                        all.into_iter().ordered_by_key(|f| (ring.degree(f), f.len())).collect(),
                    ));
                }
            }
        }
        Ok(None)
    }

    /// Takes one invariant after another that cuts the dimension. The first attempt prefers sparse
    /// ones, and the later ones take ever more general combinations.
    fn choose(&mut self, degrees: &[u64], attempt: u32) -> Result<Option<Vec<AnyPoly>>> {
        let polys = self.algebra.ring;
        let (mut chosen, mut images) = (Vec::new(), Vec::new());
        'entries: for &degree in degrees {
            let (basis, codimension) = (self.basis(degree)?, chosen.len() + 1);
            let singles = if attempt == 0 { basis.len().min(codimension + 2) } else { 0 };
            for trial in 0..singles + 16 {
                if trial == singles.max(1) {
                    let all = [images.clone(), self.equations(degree)?].concat();
                    if !self.special.cuts(&all, codimension, self.rng, self.control)? {
                        return Ok(None);
                    }
                }
                let f = match trial.checked_sub(singles) {
                    None => basis[trial].0.clone(),
                    Some(round) => {
                        let share = (2 + round + 4 * attempt as usize).min(basis.len()) as u32;
                        let mut term = |f: &AnyPoly| {
                            let is_taken = self.rng.random_ratio(share, basis.len() as u32);
                            let c = coefficient(
                                polys.base(),
                                1 + u64::from(attempt) + round as u64 / 4,
                                self.rng,
                            );
                            if is_taken { polys.scale(f, &c) } else { polys.zero() }
                        };
                        polys.normalize(&polys.sum(basis.iter().map(|(f, _)| term(f))))
                    }
                };
                let Some(image) =
                    self.special.image(&f).filter(|_| !f.is_zero() && !chosen.contains(&f))
                else {
                    continue;
                };
                images.push(image);
                if self.special.cuts(&images, codimension, self.rng, self.control)? {
                    chosen.push(f);
                    continue 'entries;
                }
                images.pop();
            }
            return Ok(None);
        }
        Ok(Some(chosen))
    }
}

/// From a supply that grows with `size` beyond any bound, if the field is infinite.
fn coefficient(field: &AnyRing, size: u64, rng: &mut Rng) -> Elem {
    if field.characteristic().is_zero() {
        return field.int(rng.random_range(-(size as i64)..=size as i64));
    }
    let Some(t) = transcendental(field) else { return field.random(size, rng) };
    (0..=size.ilog2())
        .fold(field.zero(), |c, _| field.add(&field.mul(&c, &t), &field.random(size, rng)))
}

/// A variable of a function field, or of one that the field extends.
fn transcendental(field: &AnyRing) -> Option<Elem> {
    match field.kind() {
        RingKind::Fractions(..) if field.generator_count() > 0 => Some(field.generator(0)),
        _ => Some(field.constant(transcendental(&field.base()?)?)),
    }
}
