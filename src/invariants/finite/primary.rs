//! Primary invariants of optimal degrees.
//!
//! This follows Kemper, An algorithm to calculate optimal homogeneous systems of parameters. Degree
//! vectors are tried by increasing product and then sum. Over an infinite field one is that of a
//! system of parameters just if, for each set of its degrees, all invariants of those degrees cut
//! the dimension by the number of entries with those degrees.

use std::collections::BTreeMap;
use std::rc::Rc;

use itertools::Itertools;
use rand::Rng as _;

use super::FiniteInvariants;
use crate::arith::{Integer, Ring, primes};
use crate::control::{Control, Error, Result, Rng};
use crate::groebner::Incremental;
use crate::invariants::graded::{RationalSeries, Workspace};
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, Elem, MonomialOrder, RingKind};

/// Whether homogeneous polynomials of a workspace cut the dimension by `codimension`. Yes is
/// certain. No is too, except over a large prime field, where a random subspace stands for the space.
fn cuts(
    ring: &AnyPolyRing,
    polys: &[AnyPoly],
    codimension: usize,
    rng: &mut Rng,
    control: &Control,
) -> Result<bool> {
    let (n, field) = (ring.variables(), ring.base());
    let is_large = field.as_prime_field().is_some_and(|field| field.p() > 1 << 30);
    if polys.len() < codimension || codimension == n || !is_large {
        return Ok(polys.len() >= codimension
            && Incremental::new(ring, polys)?.has_dimension_at_most(n - codimension, control)?);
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

/// Whether homogeneous polynomials, as many as there are variables, vanish together only at 0.
pub fn is_system_of_parameters(
    ring: &AnyPolyRing,
    polys: &[AnyPoly],
    control: &Control,
) -> Result<bool> {
    let (n, mut rng) = (ring.variables(), control.rng("parameters"));
    // One prime proves a yes, and a no is checked at a second.
    for _ in 0..1 + usize::from(ring.characteristic().is_zero()) {
        let workspace = Workspace::new(ring.base(), vec![1; n], polys, &mut rng);
        let images = workspace.images(polys).expect("the workspace suits them");
        if cuts(&workspace.ring, &images, n, &mut rng, control)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The invariants of one degree, the sparsest first, each with its image in the workspace.
type Basis = Rc<Vec<(AnyPoly, AnyPoly)>>;

struct Search<'a> {
    ring: &'a FiniteInvariants,
    series: Option<&'a RationalSeries>,
    workspace: Workspace,
    bases: BTreeMap<u64, Basis>,
    /// For a set of degrees and a number, whether the invariants of those degrees cut that far.
    verdicts: BTreeMap<(Vec<u64>, usize), bool>,
    /// The last error was the fault of the workspace, so another is to be drawn.
    is_unlucky: bool,
    rng: &'a mut Rng,
    control: &'a Control,
}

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

pub fn primary_invariants(ring: &FiniteInvariants, control: &Control) -> Result<Vec<AnyPoly>> {
    let (action, mut rng) = (ring.action(), control.rng("primary invariants"));
    let series = ring.has_molien_series()?.then(|| ring.molien_series(control)).transpose()?;
    let (polys, field) = (action.polys(), action.field());
    // Where the group has an image, so has a system of parameters, and the search ends.
    let entries = (action.generators().iter())
        .flat_map(|g| g.matrix(field).iter_rows().map(|row| polys.linear_form(row)).collect_vec())
        .collect_vec();
    let mut unconfirmed = None::<Found>;
    for draw in 0.. {
        let weights = vec![1; action.variables()];
        let workspace = match draw < MAX_POINTS {
            true => Workspace::specialized(field, weights, &entries, &mut rng)?,
            false => Workspace::new(field, weights, &entries, &mut rng),
        };
        if workspace.images(&entries).is_none() {
            continue;
        }
        let (bases, verdicts, is_unlucky) = Default::default();
        let mut search =
            Search { ring, series, workspace, bases, verdicts, is_unlucky, rng: &mut rng, control };
        match search.settle(&mut unconfirmed) {
            Ok(Some(primaries)) => return Ok(primaries),
            Err(error) if !search.is_unlucky => return Err(error),
            _ => {}
        }
    }
    unreachable!("the loop ends with a result")
}

impl Search<'_> {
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
        if refusals.is_empty() || !self.workspace.is_at_point() {
            return Ok(Some(primaries));
        }
        *unconfirmed = Some(Found { primaries, refusals });
        Ok(None)
    }

    fn run(&mut self) -> Result<Vec<AnyPoly>> {
        let too_large =
            || Error::limit("the group is too large for a search of primary invariants");
        let order = self.ring.action().order()?.to_u64().ok_or_else(too_large)?;
        for multiple in 1.. {
            let product = order.checked_mul(multiple).ok_or_else(too_large)?;
            let mut vectors = Vec::new();
            self.extend(&mut vec![], product, &primes::divisors(product), &mut vectors)?;
            vectors.sort_by_key(|degrees| (degrees.iter().sum::<u64>(), degrees.clone()));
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
        Error::internal("the workspace is unlucky")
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
        let left = (self.ring.action().variables() - degrees.len()) as u32;
        if left == 0 {
            let is_modular = self.ring.action().is_modular()?;
            let fits =
                |numerator: Vec<Integer>| is_modular || !numerator.iter().any(Integer::is_negative);
            if rest == 1
                && self.series.is_none_or(|series| series.numerator_over(degrees).is_some_and(fits))
            {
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
            let is_possible = match self.series {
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
            let basis = self
                .ring
                .of_degree(degree, None, self.control)?
                .into_iter()
                .sorted_by_key(AnyPoly::len);
            // The basis is in echelon form, so its images are independent if they all exist.
            let pairs = basis.map(|f| self.workspace.image(&f).map(|image| (f, image)));
            let pairs = pairs.collect::<Option<_>>().ok_or_else(|| self.unlucky())?;
            self.bases.insert(degree, Rc::new(pairs));
        }
        Ok(self.bases[&degree].clone())
    }

    /// Images with the same zeros as all invariants of a degree.
    fn equations(&mut self, degree: u64) -> Result<Vec<AnyPoly>> {
        let (basis, ring) = (self.basis(degree)?, &self.workspace.ring);
        let count = 2 * ring.variables();
        if basis.len() <= count || !self.ring.action().field().characteristic().is_zero() {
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
            let verdict = cuts(&self.workspace.ring, &polys, codimension, self.rng, self.control)?;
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
                .series
                .is_some_and(|series| degrees.iter().any(|&d| series.dimension(d) < count(&[d])))
        {
            return Ok(None);
        }
        let is_finite = self.ring.action().field().size().is_some();
        for attempt in (0..).take_while(|&attempt| !is_finite || attempt < FINITE_ATTEMPTS) {
            if attempt == POINT_ATTEMPTS && self.workspace.is_at_point() {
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

    /// Takes one invariant after another that cuts the dimension. The first attempt prefers sparse
    /// ones, and the later ones take ever more general combinations.
    fn choose(&mut self, degrees: &[u64], attempt: u32) -> Result<Option<Vec<AnyPoly>>> {
        let (polys, ring) = (self.ring.action().polys(), self.workspace.ring.clone());
        let (mut chosen, mut images) = (Vec::new(), Vec::new());
        'entries: for &degree in degrees {
            let (basis, codimension) = (self.basis(degree)?, chosen.len() + 1);
            let singles = if attempt == 0 { basis.len().min(codimension + 2) } else { 0 };
            for trial in 0..singles + 16 {
                if trial == singles.max(1) {
                    let all = [images.clone(), self.equations(degree)?].concat();
                    if !cuts(&ring, &all, codimension, self.rng, self.control)? {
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
                    self.workspace.image(&f).filter(|_| !f.is_zero() && !chosen.contains(&f))
                else {
                    continue;
                };
                images.push(image);
                if cuts(&ring, &images, codimension, self.rng, self.control)? {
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
