//! Moving elements between rings.

use super::{AnyRing, Elem, ExtensionKind, RingKind};
use crate::arith::{Integer, Rational, Ring};
use crate::control::{Control, Error, Result};
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyPolyRing};

impl AnyRing {
    /// Whether every element of `source` has a natural image here, so that coercion is automatic.
    pub fn receives(&self, source: &AnyRing) -> bool {
        self == source
            || source.is_integers()
            || match self.kind() {
                RingKind::Fractions(_, ring) => {
                    ring.receives(source) || source.is_fraction_field_within(ring)
                }
                RingKind::Quotient(_, ring) => ring.receives(source),
                _ => {
                    self.base().is_some_and(|base| base.receives(source))
                        || self.subfield_generator(source).is_some()
                        || self.extends_coefficients_of(source)
                }
            }
    }

    /// Univariate polynomials and series have one variable in common, whatever its name.
    fn extends_coefficients_of(&self, source: &AnyRing) -> bool {
        use RingKind::{Polynomial, Series};
        match (self.kind(), source.kind()) {
            (Polynomial(to, true), Polynomial(from, true)) => to.base().receives(from.base()),
            (Series(to), Polynomial(from, true)) => to.base().receives(from.base()),
            (Series(to), Series(from)) => to.cap() == from.cap() && to.base().receives(from.base()),
            _ => false,
        }
    }

    /// This univariate ring over coefficients that also hold those of `other`, or `other` itself.
    fn with_coefficients_of(&self, other: &AnyRing) -> Option<AnyRing> {
        let coefficients = |ring: &AnyRing| match ring.kind() {
            RingKind::Polynomial(polys, true) => Some(polys.base().clone()),
            _ => None,
        };
        let is_scalar = |ring: &AnyRing| ring.is_number_field() || ring.size().is_some();
        let scalars = coefficients(other).or_else(|| Some(other.clone()).filter(is_scalar))?;
        let ring = coefficients(self)?.common(&scalars)?.univariate();
        ring.set_names(self.names());
        Some(ring)
    }

    fn is_fraction_field_within(&self, ring: &AnyRing) -> bool {
        match self.kind() {
            RingKind::Rationals => ring.characteristic().is_zero(),
            RingKind::Fractions(_, source) => ring.receives(source),
            _ => false,
        }
    }

    /// The image of the generator of `source`, if that is a standard or an embedded subfield.
    fn subfield_generator(&self, source: &AnyRing) -> Option<Elem> {
        use ExtensionKind::Cyclotomic;
        match (self.kind(), source.kind()) {
            (RingKind::Galois(large), RingKind::Galois(small)) => {
                let fits = large.p() == small.p() && large.degree() % small.degree() == 0;
                fits.then(|| large.exp(((large.size() - 1) / (small.size() - 1)).into()).into())
            }
            (RingKind::Extension(_, Cyclotomic(_)), RingKind::Extension(_, Cyclotomic(m))) => {
                self.cyclotomic_root(*m)
            }
            (
                RingKind::Galois(_) | RingKind::Extension(..),
                RingKind::Galois(_) | RingKind::Extension(..),
            ) => {
                let embedded = self.0.subfields.lock().clone();
                let own = embedded
                    .iter()
                    .find(|(field, _)| field == source)
                    .map(|(_, image)| image.clone());
                let through = |(field, _): &(AnyRing, Elem)| {
                    self.coerce(field, &field.coerce(source, &source.generator(0))?)
                };
                own.or_else(|| {
                    embedded.iter().find(|(field, _)| field.receives(source)).and_then(through)
                })
            }
            _ => None,
        }
    }

    /// Makes coercion from an extension field take its generator to `image`, or else to some root.
    pub fn embed(&self, source: &AnyRing, image: Option<Elem>, control: &Control) -> Result<()> {
        if self.receives(source) {
            let is_same =
                image.is_none_or(|image| self.coerce(source, &source.generator(0)) == Some(image));
            return if is_same {
                Ok(())
            } else {
                Err(Error::invalid("the field is already embedded in another way"))
            };
        }
        let (Some(base), Some(modulus), Some(_)) =
            (source.base(), source.defining_polynomial(), self.defining_polynomial())
        else {
            return Err(Error::invalid("expected two algebraic extension fields"));
        };
        if source.receives(self) {
            return Err(Error::invalid("the second field is already embedded in the first"));
        }
        self.embed(&base, None, control)?;
        let modulus: Vec<_> = modulus.iter().filter_map(|c| self.coerce(&base, c)).collect();
        let roots = crate::poly::roots(self, &modulus, control)?.into_iter().map(|(root, _)| root);
        let mut roots: Vec<Elem> =
            roots.filter(|root| image.as_ref().is_none_or(|image| image == root)).collect();
        if roots.is_empty() {
            return Err(Error::invalid("there is no such embedding"));
        }
        if matches!(source.kind(), RingKind::Extension(_, ExtensionKind::Quadratic(_)))
            && self.is_below_axis(&roots[0])?
        {
            roots.reverse();
        }
        let embedded = [source.embedded_fields(), self.embedded_fields()].concat();
        let shared =
            embedded.into_iter().filter(|field| self.receives(field) && source.receives(field));
        let images =
            |field: AnyRing| [source, self].map(|ring| ring.coerce(&field, &field.generator(0)));
        let fixed: Vec<_> = shared.map(images).collect();
        for root in roots {
            self.0.subfields.lock().push((source.clone(), root));
            if fixed
                .iter()
                .all(|[there, here]| there.as_ref().and_then(|a| self.coerce(source, a)) == *here)
            {
                return Ok(());
            }
            self.0.subfields.lock().pop();
        }
        Err(Error::invalid("this contradicts the embeddings of a subfield of both"))
    }

    /// The fields that were embedded in this one or in its base, and so on down.
    fn embedded_fields(&self) -> Vec<AnyRing> {
        let own: Vec<AnyRing> =
            self.0.subfields.lock().iter().map(|(field, _)| field.clone()).collect();
        let lower =
            own.iter().cloned().chain(self.base()).flat_map(|field| field.embedded_fields());
        lower.chain(own.iter().cloned()).collect()
    }

    /// Whether a square root of an integer in a cyclotomic field is not the principal one.
    fn is_below_axis(&self, root: &Elem) -> Result<bool> {
        let Some(order) = self.cyclotomic_order() else { return Ok(false) };
        let rationals = AnyRing::rationals();
        let coordinates: Vec<_> =
            self.coordinates(root).iter().filter_map(|c| rationals.to_rational(c)).collect();
        let value = crate::arith::Complex::of_cyclotomic(
            &coordinates,
            order,
            crate::arith::Precision::DEFAULT,
        )?;
        Ok(value.re.signum() < 0 || value.im.signum() < 0)
    }

    /// exp(2 pi i / order) in a cyclotomic field whose generator is read in the same way.
    pub fn cyclotomic_root(&self, order: u32) -> Option<Elem> {
        let &RingKind::Extension(_, ExtensionKind::Cyclotomic(n)) = self.kind() else {
            return None;
        };
        let power = |a: &Elem, exponent: u32| self.pow(a, exponent.into());
        if n.is_multiple_of(order) {
            return Some(power(&self.generator(0), n / order));
        }
        let doubled = self.neg(&power(&self.generator(0), n.div_ceil(2)));
        (n % 2 == 1 && (2 * n).is_multiple_of(order)).then(|| power(&doubled, 2 * n / order))
    }

    /// The order of the root of unity that generates a cyclotomic field; 1 for Q.
    pub fn cyclotomic_order(&self) -> Option<u32> {
        match self.kind() {
            RingKind::Rationals => Some(1),
            RingKind::Extension(_, ExtensionKind::Cyclotomic(n)) => Some(*n),
            _ => None,
        }
    }

    /// The ring in which elements of the two are combined. A rational number goes to the other
    /// ring even in positive characteristic, where its coercion can fail.
    pub fn common(&self, other: &AnyRing) -> Option<AnyRing> {
        use ExtensionKind::Cyclotomic;
        if self.receives(other) {
            return Some(self.clone());
        }
        if other.receives(self) {
            return Some(other.clone());
        }
        for (ring, second) in [(self, other), (other, self)] {
            if second.is_rationals() && !ring.characteristic().is_zero() {
                return Some(ring.clone());
            }
            if let Some(field) = ring.fraction_field().filter(|field| field.receives(second)) {
                return Some(field);
            }
        }
        match (self.kind(), other.kind()) {
            (RingKind::Extension(_, Cyclotomic(m)), RingKind::Extension(_, Cyclotomic(n))) => {
                AnyRing::cyclotomic_field(num_integer::lcm(u64::from(*m), u64::from(*n))).ok()
            }
            (RingKind::Galois(a), RingKind::Galois(b)) if a.p() == b.p() => {
                let degree = num_integer::lcm(a.degree(), b.degree()) as u64;
                let field = AnyRing::finite_field(&Integer::from(a.p()).pow(degree)).ok()?;
                field.receives(self).then_some(field)
            }
            _ => self.with_coefficients_of(other).or_else(|| other.with_coefficients_of(self)),
        }
    }

    /// The image of an element of `source`, as `!` finds it: the natural one, or one in a subring,
    /// or with variables matched by position.
    pub fn coerce(&self, source: &AnyRing, a: &Elem) -> Option<Elem> {
        if self == source {
            return Some(a.clone());
        }
        match source.kind() {
            RingKind::Integers => return Some(self.integer(a.integer())),
            RingKind::Rationals => return self.rational(a.rational()),
            _ => {}
        }
        if let Some(base) = self.base().filter(|base| base.receives(source)) {
            return Some(self.constant(base.coerce(source, a)?));
        }
        self.coerce_by_structure(source, a)
            .or_else(|| self.coerce(&source.base()?, &source.as_constant(a)?))
            .or_else(|| Some(self.constant(self.base()?.coerce(source, a)?)))
    }

    fn coerce_by_structure(&self, source: &AnyRing, a: &Elem) -> Option<Elem> {
        if let Some(generator) = self.subfield_generator(source) {
            let base = source.base()?;
            let horner = |sum: Elem, c: &Elem| {
                Some(self.add(&self.mul(&sum, &generator), &self.coerce(&base, c)?))
            };
            return source.coordinates(a).iter().rev().try_fold(self.zero(), horner);
        }
        if let Some(generator) = source.subfield_generator(self)
            && source.base() == self.base()
        {
            let degree = self.defining_polynomial()?.len() - 1;
            let target = Matrix::from_rows(source.coordinates(a).len(), [source.coordinates(a)]);
            let powers = (0..degree).map(|i| source.coordinates(&source.pow(&generator, i as u64)));
            let powers = Matrix::from_rows(target.columns(), powers);
            return Some(self.at_generator(powers.solve_left(&source.base()?, &target)?.row(0)));
        }
        match source.kind() {
            RingKind::Prime(_) | RingKind::Residues(..) => {
                let fits = self.is_integers() || self.characteristic().divides(&source.size()?);
                let residue = if let Elem::Word(w) = a { (*w).into() } else { a.integer().clone() };
                fits.then(|| self.integer(&residue))
            }
            RingKind::Polynomial(..) | RingKind::Quotient(..) => {
                self.by_position(source.polys()?, a.poly())
            }
            RingKind::Fractions(_, ring) => {
                let parts = [&a.fraction().numerator, &a.fraction().denominator];
                let [top, bottom] = parts.map(|f| self.coerce(ring, &f.clone().into()));
                self.divide(&top?, &bottom?)
            }
            RingKind::Series(from) => {
                let (base, series) = (self.base()?, a.series());
                let converted = series.coefficients.iter().map(|c| base.coerce(from.base(), c));
                let coefficients = converted.collect::<Option<Vec<_>>>()?;
                match self.kind() {
                    RingKind::Series(ring) => {
                        Some(ring.series(coefficients, series.precision).into())
                    }
                    _ => (self.generator_count() == 1).then(|| self.at_generator(&coefficients)),
                }
            }
            _ => None,
        }
    }

    fn by_position(&self, source: &AnyPolyRing, f: &AnyPoly) -> Option<Elem> {
        let base = self.base().filter(|_| self.generator_count() == source.variables())?;
        if let RingKind::Fractions(..) = self.kind()
            && !base.is_field()
            && !base.receives(source.base())
        {
            // Fractions over Z take rational coefficients too.
            let images =
                source.with_base(self.clone()).convert(f, |c| self.coerce(source.base(), c))?;
            return images.evaluate(self, &self.generators(), Clone::clone);
        }
        let f = source.with_base(base.clone()).convert(f, |c| base.coerce(source.base(), c))?;
        let Some(polys) = self.polys() else {
            return f.evaluate(self, &self.generators(), |c| self.constant(c.clone()));
        };
        let allows_inverses = polys.is_laurent() || matches!(self.kind(), RingKind::Fractions(..));
        (allows_inverses || !f.has_negative_exponent()).then(|| self.polynomial(polys.reorder(&f)))
    }

    /// The image of a rational number, if its denominator is a unit here.
    pub fn rational(&self, q: &Rational) -> Option<Elem> {
        if self.is_rationals() {
            return Some(q.clone().into());
        }
        let numerator = self.integer(q.numerator());
        if q.is_integer() {
            return Some(numerator);
        }
        Some(self.mul(&numerator, &self.inverse(&self.integer(q.denominator()))?))
    }

    /// The integer that `a` is; for a residue class, its least non-negative member.
    pub fn to_integer(&self, a: &Elem) -> Option<Integer> {
        AnyRing::integers().coerce(self, a).map(|n| n.integer().clone())
    }

    pub fn to_rational(&self, a: &Elem) -> Option<Rational> {
        AnyRing::rationals().coerce(self, a).map(|q| q.rational().clone())
    }
}
