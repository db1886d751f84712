//! Where the generators of a group of integer matrices end, one prime at a time.
//!
//! The invariants are a saturated lattice in each degree. So some of them generate at a prime just if
//! their reductions generate an algebra with Molien's series. Where the order of the group is
//! inverted there are averages, and then King's criterion or Noether's bound ends the search.

use itertools::Itertools;

use super::linear::IntegralInvariants;
use crate::arith::{Dense, Integer, Integers, Ring, primes};
use crate::control::{Control, Result};
use crate::groebner::{Ideal, MonomialIdeal, RingMap, Route, ring_of_names};
use crate::invariants::graded::{RationalSeries, stable_since};
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, MonomialOrder, monomial};

/// Up to Noether's bound, so many monomials cost less than a Groebner basis over Z.
const MAX_SPANNED_MONOMIALS: f64 = 500.0;

/// The first degree in which the reductions of the generators fall short of a series.
fn first_gap(
    ring: &AnyPolyRing,
    generators: &[AnyPoly],
    series: &RationalSeries,
    p: &Integer,
    control: &Control,
) -> Result<Option<u64>> {
    let field = AnyRing::finite_field(p)?;
    let reduced = ring.with_base(field.clone());
    let images = generators
        .iter()
        .rev()
        .filter_map(|f| reduced.convert(f, |c| Some(field.integer(c.integer()))));
    let images = images.filter(|f| !f.is_zero()).collect_vec();
    let names = ring_of_names(&reduced, &images);
    let relations = RingMap::new(&names, &Ideal::new(&reduced, vec![]), &images).kernel(control)?;
    let own = RationalSeries::of_quotient(&relations.easy_leading_ideal(control)?, names.weights());
    let line = Dense(Integers);
    let gap = line.sub(
        &line.mul(&own.numerator, &series.denominator),
        &line.mul(&series.numerator, &own.denominator),
    );
    Ok(gap.iter().position(|c| !c.is_zero()).map(|degree| degree as u64))
}

/// A degree in which the ideal of the generators holds every polynomial, once `order` is inverted.
fn full_degree(
    ring: &AnyPolyRing,
    generators: &[AnyPoly],
    order: &Integer,
    control: &Control,
) -> Result<Option<u64>> {
    let graded = ring.with_order(MonomialOrder::grevlex(ring.variables()));
    let ideal = Ideal::new(&graded, generators.iter().map(|f| graded.reorder(f)).collect());
    let is_unit = |c: &Integer| order.pow_mod(&c.bits().into(), &c.abs()).is_zero();
    let monic = ideal
        .groebner_basis(Route::Automatic, control)?
        .iter()
        .filter(|f| is_unit(f.coefficients()[0].integer()));
    let leads = MonomialIdeal::new(ring.variables(), monic.map(|f| f.monomial(0).into()).collect());
    if !leads.has_finite_quotient() {
        return Ok(None);
    }
    Ok(leads.all_standard_monomials(control)?.iter().map(|m| monomial::degree(m) as u64 + 1).max())
}

impl IntegralInvariants {
    /// A bound on the degrees of the generators. It finds them on the way.
    pub fn bound_by_primes(&mut self, control: &Control) -> Result<u64> {
        if let Some(reduced) = &mut self.reduced {
            return reduced.invariants.bound_by_primes(control);
        }
        let (ring, order) = (self.ring.clone(), self.rational.action().order()?.clone());
        let series = self.rational.molien_series(control)?.clone();
        let rational = self.rational.fundamental(&control.remarking("over Q"))?;
        let mut degree = rational.last().and_then(|f| f.total_degree()).unwrap_or(0) as u64;
        let proving = |generators: &[AnyPoly]| {
            let last = generators.last().and_then(AnyPoly::total_degree).unwrap_or(0);
            control.remarking(&stable_since(last as u64))
        };
        for (p, _) in primes::factor(&order) {
            loop {
                let generators = self.generators(degree, control)?;
                match first_gap(&ring, &generators, &series, &p, &proving(&generators))? {
                    Some(gap) => degree = gap.max(degree + 1),
                    None => break,
                }
            }
        }
        let noether = order.to_u64().unwrap_or(u64::MAX);
        while degree < noether
            && monomial::count_of_degree(ring.variables(), noether) > MAX_SPANNED_MONOMIALS
        {
            let generators = self.generators(degree, control)?;
            match full_degree(&ring, &generators, &order, &proving(&generators))? {
                Some(full) => return Ok(degree.max(full.min(noether))),
                None => degree += 1,
            }
        }
        Ok(degree.max(noether))
    }
}
