//! Ideal quotients, saturation, and the arithmetic of affine algebras.

use std::sync::Arc;

use itertools::Itertools;

use super::basis::check_ring;
use super::{Ideal, Route, Submodule, eliminate};
use crate::arith::{Dense, Ring};
use crate::control::{Control, Result, abort, ambient};
use crate::poly::{AnyPoly, AnyPolyRing, MonomialOrder, Quotient};

impl Ideal {
    pub fn unit(ring: &AnyPolyRing) -> Ideal {
        Ideal::new(ring, vec![ring.one()])
    }

    pub fn is_unit(&self, control: &Control) -> Result<bool> {
        self.contains_all(&[self.ring().one()], control)
    }

    /// The ideal with more generators.
    pub fn with(&self, polys: impl IntoIterator<Item = AnyPoly>) -> Ideal {
        Ideal::new(self.ring(), self.generators().iter().cloned().chain(polys).collect())
    }

    /// The intersection of any number of ideals.
    pub fn meet(
        ring: &AnyPolyRing,
        ideals: impl IntoIterator<Item = Result<Ideal>>,
        control: &Control,
    ) -> Result<Ideal> {
        let meet = |a: Result<Ideal>, b: Result<Ideal>| a?.intersection(&b?, control);
        ideals.into_iter().reduce(meet).unwrap_or_else(|| Ok(Ideal::unit(ring)))
    }

    /// The `g` with `g * f` in the ideal.
    pub fn quotient_by(&self, f: &AnyPoly, control: &Control) -> Result<Ideal> {
        let ring = self.ring();
        if !ring.is_domain() || f.is_zero() {
            let polys = [std::slice::from_ref(f), self.generators()].concat();
            let syzygies = Submodule::of_polynomials(ring, &polys).syzygies(control)?;
            return Ok(Ideal::new(
                ring,
                syzygies.generators().iter().map(|v| v[0].clone()).collect(),
            ));
        }
        let multiples = self.intersection(&Ideal::new(ring, vec![f.clone()]), control)?;
        let divide = |g| ring.divide(g, f).expect("it lies in the ideal of f");
        Ok(Ideal::new(ring, multiples.generators().iter().map(divide).collect()))
    }

    pub fn quotient(&self, other: &Ideal, control: &Control) -> Result<Ideal> {
        Ideal::meet(
            self.ring(),
            other.generators().iter().map(|f| self.quotient_by(f, control)),
            control,
        )
    }

    /// The ideal with one more variable, which inverts `f`.
    fn inverting(&self, f: &AnyPoly) -> Result<Ideal> {
        let (ring, n) = (self.ring(), self.ring().variables());
        check_ring(ring)?;
        let larger = AnyPolyRing::new(ring.base().clone(), MonomialOrder::grevlex(n + 1));
        let embed = |f: &AnyPoly| larger.rename(f, &(0..n).collect_vec());
        let inverse = larger.sub(&larger.mul(&larger.variable(n), &embed(f)), &larger.one());
        Ok(Ideal::new(&larger, self.generators().iter().map(embed).chain([inverse]).collect()))
    }

    /// The `g` with some `g * f^k` in the ideal.
    pub fn saturation_by(&self, f: &AnyPoly, control: &Control) -> Result<Ideal> {
        let (larger, n) = (self.inverting(f)?, self.ring().variables());
        let free = eliminate(larger.ring(), larger.generators(), &[n], Route::Automatic, control)?;
        let lower = |f: &AnyPoly| self.ring().collect(f.terms().map(|(m, c)| (&m[..n], c.clone())));
        Ok(Ideal::new(self.ring(), free.iter().map(lower).collect()))
    }

    pub fn saturation(&self, other: &Ideal, control: &Control) -> Result<Ideal> {
        Ideal::meet(
            self.ring(),
            other.generators().iter().map(|f| self.saturation_by(f, control)),
            control,
        )
    }

    /// The least `k` for which `saturation`, the saturation by `f`, is the quotient by `f^k`.
    pub fn saturation_exponent(
        &self,
        saturation: &Ideal,
        f: &AnyPoly,
        control: &Control,
    ) -> Result<u64> {
        let (mut rest, mut exponent) = (saturation.generators().to_vec(), 0);
        loop {
            rest = self.easy_normal_forms(&rest, control)?;
            rest.retain(|g| !g.is_zero());
            if rest.is_empty() {
                return Ok(exponent);
            }
            rest = rest.iter().map(|g| self.ring().mul(g, f)).collect();
            exponent += 1;
        }
    }

    pub fn radical_contains(&self, f: &AnyPoly, control: &Control) -> Result<bool> {
        self.inverting(f)?.is_unit(control)
    }

    /// See [`Submodule::minimized`].
    pub fn minimal_generators(&self, control: &Control) -> Result<Vec<AnyPoly>> {
        let minimal =
            Submodule::of_polynomials(self.ring(), self.generators()).minimized(control)?;
        Ok(minimal.generators().concat())
    }

    /// The ring modulo the ideal.
    pub fn affine_algebra(&self, control: &Control) -> Result<Quotient> {
        let (ring, relations) = (self.ring().clone(), self.copy_of_basis(control)?);
        let quotient = (ring.clone(), relations.clone());
        let divider = move |a: &AnyPoly, b: &AnyPoly| {
            if let ([modulus], 1, true) = (&relations[..], ring.variables(), ring.base().is_field())
            {
                let [gcd, factor, _] = Dense(ring.base().clone())
                    .extended_gcd(&ring.to_dense(b, 0), &ring.to_dense(modulus, 0));
                return Some(ring.mul(
                    &ring.divide(a, &ring.univariate(&gcd, 0))?,
                    &ring.univariate(&factor, 0),
                ));
            }
            let module =
                Submodule::of_polynomials(&ring, &[std::slice::from_ref(b), &relations].concat());
            let cofactors =
                module.cofactors(vec![a.clone()], &ambient()).unwrap_or_else(|error| abort(error));
            cofactors.map(|mut all| all.swap_remove(0))
        };
        Ok(Quotient::new(quotient.0, quotient.1, Arc::new(divider)))
    }
}
