//! The field of rational invariants, with a section. Each part is computed when it is first needed.

use std::sync::OnceLock;

use itertools::Itertools;

use super::basis::{Basis, reduce_fraction, ring_over};
use super::derksen::{automatic_section, orbit_section};
use super::finite::Automorphisms;
use super::localize::quotient;
use super::motion::{Motion, compose, is_plainly_prime};
use super::recurrence::Recurrence;
use super::scaling::Scaling;
use super::simplify::{length, simplified};
use super::subfield::{complexity, generic_fibre, irredundant, names_of, simpler_forms};
use super::transversal::Transversal;
use crate::arith::Ring;
use crate::arith::sorting::Ordered;
use crate::control::{Control, Error, Result, cached};
use crate::groebner::Ideal;
use crate::invariants::equations::{Sampler, Solver, derive};
use crate::invariants::guard;
use crate::invariants::presentation::Presentation;
use crate::invariants::ring::Certainty;
use crate::poly::{AnyPoly, AnyPolyRing, Elem, Fraction, Fractions, monomial};

/// Polynomial invariants are tried as simpler generators up to this degree and this many monomials.
const MAX_DEGREE: u64 = 4;
const MAX_MONOMIALS: f64 = 500.0;

/// Generators are simplified if the longest has such a length, for at most so much work.
const SIMPLIFIED_LENGTHS: std::ops::Range<usize> = 40..2000;
const SIMPLIFYING_WORK: i64 = 1 << 20;

pub enum Symmetry {
    Algebraic(Motion),
    Finite(Box<Automorphisms>),
}

/// Generators of the field that were found without an orbit-section ideal.
pub struct Generated {
    pub fractions: Vec<Fraction>,
    pub certainty: Certainty,
    /// If the group is connected in characteristic 0, its Lie algebra, which kills just the invariants.
    pub derivations: Option<Vec<Vec<AnyPoly>>>,
}

pub struct RationalInvariants {
    generated: Option<Generated>,
    pub symmetry: Symmetry,
    pub section: Vec<AnyPoly>,
    /// Whether the section is that of a scaling, which holds where no variable vanishes.
    pub(super) is_toric: bool,
    /// Whether the section is that of a moving frame, whose ideal is found only when it is needed.
    is_frame: bool,
    /// Whether it was made with a proof, which all its parts then have.
    pub(super) is_proved: bool,
    basis: OnceLock<Basis>,
    generators: OnceLock<Vec<Fraction>>,
    /// The basis in the names of the generators.
    named: OnceLock<Basis>,
}

impl Symmetry {
    pub fn space(&self) -> &Ideal {
        match self {
            Symmetry::Algebraic(motion) => &motion.space,
            Symmetry::Finite(group) => &group.space,
        }
    }
}

impl RationalInvariants {
    /// `None` if the generic orbit misses the given section.
    pub fn new(
        symmetry: Symmetry,
        section: Option<Vec<AnyPoly>>,
        control: &Control,
    ) -> Result<Option<Self>> {
        let base = symmetry.space().ring().base();
        if !base.is_field() {
            return Err(Error::unsupported(format!(
                "an invariant field over {}, which is no field,",
                base.brief()
            )));
        }
        let (basis, generators, named) = Default::default();
        let mut field = RationalInvariants {
            generated: None,
            symmetry,
            section: vec![],
            is_toric: false,
            is_frame: false,
            is_proved: control.is_proving(),
            basis,
            generators,
            named,
        };
        match (&field.symmetry, section) {
            (Symmetry::Finite(group), section) => {
                return Ok(group
                    .space
                    .contains_all(&section.unwrap_or_default(), control)?
                    .then_some(field));
            }
            (Symmetry::Algebraic(motion), Some(section))
                if is_frame(motion, &section, control)? =>
            {
                (field.section, field.is_frame) = (section, true)
            }
            (Symmetry::Algebraic(motion), Some(section)) => {
                let Some(basis) = orbit_section(motion, &section, control)? else {
                    return Ok(None);
                };
                (field.section, field.basis) = (section, basis.into());
            }
            (Symmetry::Algebraic(motion), None) => match Scaling::of(motion)? {
                Some(scaling) => {
                    (field.section, field.basis, field.is_toric) =
                        (scaling.section, scaling.basis.into(), true);
                    (field.generators, field.named) =
                        (field.guarded(scaling.generators, control)?.into(), scaling.named.into());
                }
                None => {
                    let (section, basis) = automatic_section(motion, control)?;
                    (field.section, field.basis) = (section, basis.into());
                }
            },
        }
        Ok(Some(field))
    }

    pub fn generated(transversal: Transversal, generated: Generated, control: &Control) -> Self {
        let (basis, generators, named) = Default::default();
        RationalInvariants {
            generated: Some(generated),
            symmetry: Symmetry::Algebraic(transversal.motion),
            section: transversal.section,
            is_toric: false,
            is_frame: false,
            is_proved: control.is_proving(),
            basis,
            generators,
            named,
        }
    }

    pub fn space(&self) -> &Ideal {
        self.symmetry.space()
    }

    pub fn fractions(&self) -> Fractions {
        Fractions::new(self.space().ring())
    }

    fn on_section(&self) -> Ideal {
        self.space().with(self.section.iter().cloned())
    }

    /// The same function, with a denominator that does not vanish on the section if it has one, as an
    /// invariant does. On a variety, a fraction in lowest terms may still be 0/0 there.
    fn defined_on_section(&self, q: &Fraction, control: &Control) -> Result<Fraction> {
        let (space, polys, section) = (self.space(), self.space().ring(), self.on_section());
        let vanishes = |f: &AnyPoly| section.contains_all(std::slice::from_ref(f), control);
        if space.generators().is_empty() || !vanishes(&q.denominator)? {
            return Ok(q.clone());
        }
        let bottoms = space.with([q.denominator.clone()]).quotient_by(&q.numerator, control)?;
        for bottom in bottoms.generators().iter().ordered_by_key(|f| (f.total_degree(), f.len())) {
            if !vanishes(bottom)?
                && let Some(top) =
                    quotient(space, &polys.mul(bottom, &q.numerator), &q.denominator, control)?
            {
                return reduce_fraction(space, &self.fractions().fraction(&top, bottom), control);
            }
        }
        Ok(q.clone())
    }

    /// The orbit-section ideal.
    pub fn basis(&self, control: &Control) -> Result<&Basis> {
        cached(&self.basis, || {
            if let (Symmetry::Algebraic(motion), true) = (&self.symmetry, self.is_frame) {
                let basis = orbit_section(motion, &self.section, &control.proving(self.is_proved))?;
                return basis
                    .ok_or_else(|| Error::internal("the orbits miss a transversal section"));
            }
            let ring = ring_over(self.space().ring(), self.space().ring().variables());
            let expand = |f: &AnyPoly| {
                let terms = f
                    .terms()
                    .map(|(m, c)| Ok((m, Elem::from(self.expand(c.fraction(), control)?))));
                Ok(ring.collect(terms.collect::<Result<Vec<_>>>()?))
            };
            let polys = self.named(control)?.polys.iter().map(expand).collect::<Result<_>>()?;
            Ok(Basis { ring, polys, relations: self.space().clone() })
        })
    }

    /// The ideal of the closure of the generic orbit.
    pub fn derksen_ideal(&self, control: &Control) -> Result<Basis> {
        let control = &control.proving(self.is_proved);
        match &self.symmetry {
            Symmetry::Algebraic(motion) if !self.section.is_empty() => {
                orbit_section(motion, &[], control)?
                    .ok_or_else(|| Error::internal("an empty orbit"))
            }
            _ => self.basis(control).cloned(),
        }
    }

    pub fn degree(&self, control: &Control) -> Result<usize> {
        let control = &control.proving(self.is_proved);
        match &self.symmetry {
            Symmetry::Finite(group) => group.order(control),
            Symmetry::Algebraic(_) => Ok(self.basis(control)?.finite_staircase(control)?.len()),
        }
    }

    /// Definition 2.2 of [Hub19].
    pub fn has_true_section(&self, control: &Control) -> Result<bool> {
        let is_finite = matches!(self.symmetry, Symmetry::Finite(_))
            || self.basis(control)?.staircase(control)?.is_some();
        Ok(is_finite && is_prime(&self.on_section(), control)?)
    }

    pub fn generators(&self, control: &Control) -> Result<&Vec<Fraction>> {
        let control = &control.proving(self.is_proved);
        cached(&self.generators, || {
            self.guarded(self.shortest(self.find_generators(control)?, control)?, control)
        })
    }

    /// Simplified generators, if those are found quickly and are much shorter.
    fn shortest(&self, generators: Vec<Fraction>, control: &Control) -> Result<Vec<Fraction>> {
        let total = |all: &[Fraction]| all.iter().map(length).sum::<usize>();
        let longest = generators.iter().map(length).max().unwrap_or(0);
        if !SIMPLIFIED_LENGTHS.contains(&longest)
            || control.is_proving()
            || !self.space().generators().is_empty()
            || self.generated.is_some()
        {
            return Ok(generators);
        }
        let simpler = control
            .within(SIMPLIFYING_WORK, |control| simplified(self.space(), &generators, control))?;
        Ok(simpler
            .filter(|simpler| 4 * total(simpler) <= 3 * total(&generators))
            .unwrap_or(generators))
    }

    /// The fractions, unless two random samples both show that the action moves one.
    fn guarded(&self, fractions: Vec<Fraction>, control: &Control) -> Result<Vec<Fraction>> {
        let (space, mut refusals) = (self.space(), 0);
        for purpose in ["guard", "second guard"] {
            let mut sampler =
                Sampler::new(space.ring().base(), guard::FIELD_BITS, purpose, control);
            let (start, images) = match &self.symmetry {
                Symmetry::Algebraic(motion) => match sampler.witness(motion, &[], &[], &[], 0)? {
                    Some(witness) => {
                        (witness.point[motion.sizes().0..].to_vec(), vec![witness.image])
                    }
                    None => break,
                },
                Symmetry::Finite(group) => {
                    let Some(start) =
                        sampler.point(space.ring().variables(), space.generators())?
                    else {
                        break;
                    };
                    let image = |g: &Vec<Fraction>| {
                        g.iter().map(|q| sampler.fraction_at(q, &start)).collect()
                    };
                    let images: Vec<Vec<Elem>> =
                        group.generators.iter().filter_map(image).collect();
                    (start, images)
                }
            };
            let is_constant = |q: &Fraction| {
                images.iter().chain([&start]).filter_map(|x| sampler.fraction_at(q, x)).all_equal()
            };
            if fractions.iter().all(is_constant) {
                break;
            }
            refusals += 1;
        }
        if refusals == 2 { Err(guard::refusal()) } else { Ok(fractions) }
    }

    fn find_generators(&self, control: &Control) -> Result<Vec<Fraction>> {
        let motion = match &self.symmetry {
            Symmetry::Finite(group) => return group.field_generators(control),
            Symmetry::Algebraic(motion) => motion,
        };
        if let Some(Generated { fractions, .. }) = &self.generated {
            let all = fractions.iter().cloned().ordered_by_key(complexity).collect_vec();
            // As many as the transcendence degree are independent.
            if all.len() + self.section.len() == motion.sizes().1 {
                return Ok(all);
            }
            return Ok(irredundant(&self.on_section(), &all, control)?
                .into_iter()
                .map(|k| all[k].clone())
                .collect());
        }
        let mut sampler = Sampler::new(motion.polys().base(), 14, "factors", control);
        let witness = sampler.witness(motion, &[], &[], &[], 0)?;
        let action = OnceLock::new();
        let is_invariant = |q: &Fraction| {
            Ok(motion.jets.is_none()
                && witness.as_ref().is_some_and(|w| sampler.agrees(q, w))
                && cached(&action, || motion.expanded(control))?.fixes(
                    &q.numerator,
                    &q.denominator,
                    control,
                )?)
        };
        let all = simpler_forms(
            &self.fractions(),
            &self.basis(control)?.coefficients(),
            is_invariant,
            control,
        )?;
        // An invariant is known by its values on the section, where its formula is far shorter.
        let section = self.on_section();
        let (variety, all) = match is_plainly_prime(&section, control)? {
            true => {
                (&section, all.iter().map(|q| self.defined_on_section(q, control)).try_collect()?)
            }
            false => (self.space(), all),
        };
        let prune = |all: &[Fraction]| -> Result<Vec<Fraction>> {
            Ok(irredundant(variety, all, control)?.into_iter().map(|k| all[k].clone()).collect())
        };
        let chosen = prune(&all)?;
        // The coefficients often hide invariants of lower degree, as a Gram determinant does.
        let highest =
            chosen.iter().filter_map(|q| q.numerator.total_degree()).max().unwrap_or(0) as u64;
        let is_cheap =
            |d: &u64| monomial::count_of_degree(motion.sizes().1 + 1, *d) <= MAX_MONOMIALS;
        let is_regular =
            motion.jets.is_none() && motion.images.iter().all(|q| q.denominator.is_constant());
        let Some(degree) =
            (2..highest.min(MAX_DEGREE + 1)).take_while(is_cheap).last().filter(|_| is_regular)
        else {
            return Ok(chosen);
        };
        let low = Solver::new(cached(&action, || motion.expanded(control))?, control)?
            .invariants(0..=degree, control)?;
        let low = low.iter().map(|f| {
            self.fractions().polynomial(&motion.polys().normalize(&motion.polys().reorder(f)))
        });
        let other =
            prune(&chosen.iter().cloned().chain(low).ordered_by_key(complexity).collect_vec())?;
        Ok(if other.len() <= chosen.len() { other } else { chosen })
    }

    /// Of the generators, which are computed if need be.
    pub fn certainty(&self, control: &Control) -> Result<Certainty> {
        self.generators(control)?;
        let argument = match self.symmetry {
            _ if self.is_toric => {
                return Ok(Certainty::proved(
                    "They are a basis of the lattice of invariant monomials",
                ));
            }
            _ if self.generated.is_some() => "The field is made of fractions in those generators",
            Symmetry::Finite(_) => {
                "The function field has the order of the group as its degree over them"
            }
            Symmetry::Algebraic(_) => {
                "They generate the field of the coefficients of the orbit-section ideal"
            }
        };
        let doubt = "Membership in their field was tested at two or more random points";
        let own = Certainty::unless_random(argument, doubt, &control.proving(self.is_proved));
        Ok(match &self.generated {
            Some(generated) => generated.certainty.clone().of("an invariant ring").then(own),
            None => own,
        })
    }

    pub fn named(&self, control: &Control) -> Result<&Basis> {
        let control = &control.proving(self.is_proved);
        cached(&self.named, || {
            let dimension =
                self.basis.get().and_then(|basis| basis.leading_ideal().dimension()).unwrap_or(0);
            let named =
                generic_fibre(&self.on_section(), self.generators(control)?, dimension, control)?;
            let leads =
                |basis: &Basis| basis.polys.iter().map(|f| f.monomial(0).to_vec()).collect_vec();
            if self.basis.get().is_some_and(|basis| leads(basis) != leads(&named)) {
                return Err(Error::invalid("the ideal of the section must be prime"));
            }
            Ok(named)
        })
    }

    /// The polynomials in the names of the generators.
    pub fn names(&self, control: &Control) -> Result<AnyPolyRing> {
        match self.generated {
            Some(_) => names_of(&self.on_section(), self.generators(control)?, 0, control),
            None => Ok(self.named(control)?.relations.ring().clone()),
        }
    }

    pub fn contains(&self, q: &Fraction, control: &Control) -> Result<bool> {
        if let Symmetry::Finite(group) = &self.symmetry {
            return group.fixes(q, control);
        }
        let Some(derivations) = self.generated.as_ref().and_then(|own| own.derivations.as_ref())
        else {
            return Ok(self.rewrite(q, control)?.is_some());
        };
        let (ring, Fraction { numerator, denominator }) = (self.space().ring(), q);
        let kills = |own: &Vec<AnyPoly>| {
            ring.mul(&derive(ring, own, numerator), denominator)
                == ring.mul(numerator, &derive(ring, own, denominator))
        };
        Ok(derivations.iter().all(kills))
    }

    /// By linear algebra, if the generators come from a ring and both parts are polynomials in them.
    fn rewrite_parts(&self, q: &Fraction, control: &Control) -> Result<Option<Fraction>> {
        let generators = self.generators(control)?;
        if self.generated.is_none() || generators.iter().any(|own| !own.denominator.is_constant()) {
            return Ok(None);
        }
        let algebra = Presentation::new(
            self.space(),
            generators.iter().map(|own| own.numerator.clone()).collect(),
        );
        let Some(top) = algebra.express(&q.numerator, control)? else { return Ok(None) };
        let Some(bottom) = algebra.express(&q.denominator, control)? else { return Ok(None) };
        let names = self.names(control)?;
        Ok(Some(Fractions::new(&names).fraction(&names.reorder(&top), &names.reorder(&bottom))))
    }

    /// A fraction in the names of the generators, as a function on the space.
    pub fn expand(&self, q: &Fraction, control: &Control) -> Result<Fraction> {
        let value = compose(&self.fractions(), q, self.generators(control)?);
        reduce_fraction(
            self.space(),
            &value.ok_or_else(|| Error::internal("a denominator is a relation"))?,
            control,
        )
    }

    /// The fraction in the names of the generators, if it is invariant: Theorem 2.6 of [Hub19] and
    /// Theorem 1.9 of [Kem16]. The result is checked by expanding it.
    pub fn rewrite(&self, q: &Fraction, control: &Control) -> Result<Option<Fraction>> {
        let control = &control.proving(self.is_proved);
        if self.generated.as_ref().is_some_and(|own| own.derivations.is_some())
            && !self.contains(q, control)?
        {
            return Ok(None);
        }
        if let Some(written) = self.rewrite_parts(q, control)? {
            return Ok(Some(written));
        }
        let (named, q) = (self.named(control)?, &self.defined_on_section(q, control)?);
        let (top, bottom) =
            (named.reduce(&q.numerator, control)?, named.reduce(&q.denominator, control)?);
        let Some((m, c)) = bottom.terms().next() else { return Ok(None) };
        let ratio = named.ring.base().exact_quotient(&named.ring.coefficient(&top, m), c);
        let written = reduce_fraction(&named.relations, ratio.fraction(), control)?;
        let (value, polys) = (self.expand(&written, control)?, self.space().ring());
        if value == *q {
            return Ok(Some(written));
        }
        let gap = || {
            polys.sub(
                &polys.mul(&value.numerator, &q.denominator),
                &polys.mul(&q.numerator, &value.denominator),
            )
        };
        Ok(self.space().contains_all(&[gap()], control)?.then_some(written))
    }

    /// As functions on the space.
    pub fn symmetrizations(&self, q: &Fraction, control: &Control) -> Result<Vec<Fraction>> {
        let control = &control.proving(self.is_proved);
        match &self.symmetry {
            Symmetry::Finite(group) => group.symmetrizations(q, control),
            Symmetry::Algebraic(_) => self
                .named(control)?
                .symmetrizations(&self.defined_on_section(q, control)?, control)?
                .iter()
                .map(|s| self.expand(s, control))
                .collect(),
        }
    }
}

/// Whether the vector fields show that the section of a prolongation is transversal and complete.
fn is_frame(motion: &Motion, section: &[AnyPoly], control: &Control) -> Result<bool> {
    if motion.jets.is_none() {
        return Ok(false);
    }
    match Recurrence::new(motion, section, control) {
        Err(Error::Invalid(_) | Error::Unsupported(_)) => Ok(false),
        recurrence => Ok(recurrence?.is_transversal),
    }
}

pub fn is_prime(ideal: &Ideal, control: &Control) -> Result<bool> {
    Ok(is_plainly_prime(ideal, control)?
        || matches!(&ideal.minimal_primes(control)?[..], [prime] if prime.is_subset(ideal, control)?))
}
