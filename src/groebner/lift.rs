//! Bases over Q and number fields, from their images modulo primes.
//!
//! The whole route is followed modulo each prime, and only its end is lifted. Primes are sorted
//! into classes by how their runs went, so an unlucky one spoils nothing. A lift is accepted once
//! it agrees with a full run modulo a prime that had no part in it.

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::f4::Trace;
use super::route::{Plan, Worker};
use super::split_primes::{NumberField, SplitPrime};
use super::{F4Options, fglm};
use crate::arith::{Crt, Integer, PrimeField, Rational, Ring};
use crate::control::{Control, Result, Rng};
use crate::poly::{AnyPoly, AnyPolyRing, Poly, PolyRing};

/// The traces of the runs of F4 along a route, each with its fingerprint.
type Traces = Vec<(Option<Trace>, u64)>;

/// Follows a route modulo one prime. With no traces to replay, it learns them.
struct Tracer<'a> {
    known: Option<&'a Traces>,
    learned: Traces,
    /// This prime's share of the threads.
    threads: usize,
}

impl Worker<PrimeField> for Tracer<'_> {
    fn f4(
        &mut self,
        ring: &PolyRing<PrimeField>,
        polys: &[Poly<u32>],
        options: F4Options,
        control: &Control,
    ) -> Result<Vec<Poly<u32>>> {
        if let Some((Some(trace), fingerprint)) =
            self.known.and_then(|all| all.get(self.learned.len()))
            && let Some(basis) = trace.replay(*ring.base(), polys, self.threads, control)?
        {
            self.learned.push((None, *fingerprint));
            return Ok(basis);
        }
        let (basis, fingerprint, trace) = Trace::learn(ring, polys, options, control)?;
        self.learned.push((trace.filter(|_| self.known.is_none()), fingerprint));
        Ok(basis)
    }

    fn fglm(
        &self,
        source: &PolyRing<PrimeField>,
        basis: &[Poly<u32>],
        target: &PolyRing<PrimeField>,
        control: &Control,
    ) -> Result<Option<Vec<Poly<u32>>>> {
        fglm::convert(source, basis, target, control)
    }
}

/// The answer modulo one prime.
struct Image {
    field: PrimeField,
    fingerprints: Vec<u64>,
    /// The basis under the first map onto the prime field.
    basis: Vec<Poly<u32>>,
    /// For each element, the coordinates of each coefficient.
    coordinates: Vec<Vec<u32>>,
}

fn same_monomials(a: &[Poly<u32>], b: &[Poly<u32>]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(f, g)| f.monomials().eq(g.monomials()))
}

/// The coordinates of one element of the basis.
struct Element {
    residues: Crt,
    /// For the first so many of them.
    guess: Vec<Rational>,
    /// What the next guess tries first.
    denominator: Integer,
    length: usize,
    /// The guess is complete, and has agreed with a later prime.
    confirmed: bool,
}

impl Element {
    fn new(length: usize) -> Self {
        let residues = Crt::new(length);
        Element { residues, guess: Vec::new(), denominator: Integer::ONE, length, confirmed: false }
    }

    fn is_guessed(&self) -> bool {
        self.guess.len() == self.length
    }

    fn absorb(&mut self, field: PrimeField, image: &[u32], recheck: bool) {
        if self.confirmed && !recheck {
            return;
        }
        let agrees = |(q, c): (&Rational, &u32)| {
            field.integer(q.numerator()) == field.mul(c, &field.integer(q.denominator()))
        };
        if !self.guess.iter().zip(image).all(agrees) {
            (self.guess, self.denominator) = (Vec::new(), Integer::ONE);
        }
        self.confirmed = self.is_guessed();
        if !self.confirmed {
            self.residues.push(field, image);
        }
    }

    /// Goes on from where the last guess stopped. A single prime leaves no room for a margin.
    fn guess(&mut self, primes: usize) {
        if primes == 1 {
            self.guess = self.residues.rationals().unwrap_or_default();
        } else {
            let next = |index| self.residues.likely_rational(index, &mut self.denominator);
            self.guess.extend((self.guess.len()..self.length).map_while(next));
        }
    }
}

/// What the primes that behaved alike have given.
struct Class {
    fingerprints: Vec<u64>,
    model: Vec<Poly<u32>>,
    elements: Vec<Element>,
    primes: usize,
}

impl Class {
    fn new(image: &Image) -> Self {
        let elements = image.coordinates.iter().map(|values| Element::new(values.len())).collect();
        Class {
            fingerprints: image.fingerprints.clone(),
            model: image.basis.clone(),
            elements,
            primes: 0,
        }
    }

    fn absorb(&mut self, image: &Image, recheck: bool) {
        self.primes += 1;
        let pairs = self.elements.par_iter_mut().zip(&image.coordinates);
        pairs.for_each(|(element, values)| element.absorb(image.field, values, recheck));
    }

    fn guess(&mut self, control: &Control) -> Result<()> {
        let open = self.elements.par_iter_mut().filter(|element| !element.is_guessed());
        open.try_for_each(|element| {
            element.guess(self.primes);
            control.check()
        })
    }

    fn is_confirmed(&self) -> bool {
        self.primes > 1 && self.elements.iter().all(|element| element.confirmed)
    }

    fn into_basis(self, numbers: &NumberField) -> Vec<AnyPoly> {
        let assemble = |(model, element): (&Poly<u32>, Element)| {
            let mut coefficients =
                element.guess.chunks(numbers.degree()).map(|c| numbers.element(c));
            model.map_nonzero(|_| coefficients.next().expect("there is one for each term"))
        };
        self.model.par_iter().zip(self.elements).map(assemble).collect()
    }
}

pub struct Lift<'a> {
    pub ring: &'a AnyPolyRing,
    pub polys: &'a [AnyPoly],
    pub plan: &'a Plan,
    pub numbers: &'a NumberField,
    pub control: &'a Control,
}

impl Lift<'_> {
    /// `None` if split primes are too rare.
    pub fn run(&self, rng: &mut Rng) -> Result<Option<Vec<AnyPoly>>> {
        let (mut classes, mut traces) = (Vec::<Class>::new(), Traces::new());
        let mut used = FxHashSet::default();
        let (mut in_full, mut replays) = (true, 1);
        loop {
            let mut primes = Vec::new();
            while primes.len() < if in_full { 1 } else { replays } {
                let Some(prime) = self.numbers.split_prime(rng, self.control)? else {
                    return Ok(None);
                };
                primes.extend(used.insert(prime.field.p()).then_some(prime));
            }
            let threads = rayon::current_num_threads().div_ceil(primes.len());
            let images: Vec<Option<Image>> = if in_full {
                traces.clear();
                vec![self.image(&primes[0], None, threads)?.map(|(image, learned)| {
                    traces = learned;
                    image
                })]
            } else {
                let replay =
                    |prime| Ok(self.image(prime, Some(&traces), threads)?.map(|(image, _)| image));
                primes.par_iter().map(replay).collect::<Result<_>>()?
            };
            let mut latest = None;
            for image in images.iter().flatten() {
                let alike = |class: &Class| {
                    class.fingerprints == image.fingerprints
                        && same_monomials(&class.model, &image.basis)
                };
                let index = classes.iter().position(alike).unwrap_or_else(|| {
                    classes.push(Class::new(image));
                    classes.len() - 1
                });
                classes[index].absorb(image, in_full);
                latest = Some(index);
            }
            let Some(index) = latest else {
                in_full = true;
                continue;
            };
            let class = &mut classes[index];
            if in_full && class.is_confirmed() {
                return Ok(Some(classes.swap_remove(index).into_basis(self.numbers)));
            }
            class.guess(self.control)?;
            let done = class.elements.iter().filter(|element| element.is_guessed()).count();
            let message = format!(
                "{done} of {} polynomials lifted from {} primes",
                class.elements.len(),
                class.primes
            );
            self.control.report("Groebner", message)?;
            // Batches grow, so that the failed guesses cost no more than the last one. Their size
            // ignores the number of threads, so that every machine uses the same primes.
            (in_full, replays) =
                (done == class.elements.len(), (class.primes / 8).clamp(2, 64).next_multiple_of(2));
        }
    }

    /// `None` if the prime is seen to be unlucky.
    fn image(
        &self,
        prime: &SplitPrime,
        known: Option<&Traces>,
        threads: usize,
    ) -> Result<Option<(Image, Traces)>> {
        let ring = self.ring.with_base(prime.field);
        let (mut bases, mut first) = (Vec::<Vec<Poly<u32>>>::new(), None::<Traces>);
        let fingerprints = |traces: &Traces| traces.iter().map(|trace| trace.1).collect_vec();
        for root in 0..self.numbers.degree() {
            let reduce =
                |f: &AnyPoly| f.map_nonzero(|c| self.numbers.image(c, prime, root).unwrap_or(0));
            let polys: Vec<_> = self.polys.iter().map(reduce).collect();
            if polys.iter().any(|f| f.coefficients().contains(&0)) {
                return Ok(None);
            }
            let mut tracer =
                Tracer { known: known.or(first.as_ref()), learned: Vec::new(), threads };
            bases.push(self.plan.follow(&ring, &polys, &mut tracer, self.control)?);
            let learned = tracer.learned;
            let seen = fingerprints(&learned);
            if seen != fingerprints(first.get_or_insert(learned))
                || !same_monomials(&bases[0], &bases[root])
            {
                return Ok(None);
            }
        }
        let coordinates = |index: usize| {
            if let [basis] = &bases[..] {
                return basis[index].coefficients().to_vec();
            }
            let mut all = Vec::new();
            for term in 0..bases[0][index].len() {
                all.extend(prime.coordinates(
                    &bases.iter().map(|basis| basis[index].coefficients()[term]).collect_vec(),
                ));
            }
            all
        };
        let coordinates = (0..bases[0].len()).map(coordinates).collect();
        let traces = first.expect("the degree is positive");
        let image = Image {
            field: prime.field,
            fingerprints: fingerprints(&traces),
            basis: bases.swap_remove(0),
            coordinates,
        };
        Ok(Some((image, traces)))
    }
}
