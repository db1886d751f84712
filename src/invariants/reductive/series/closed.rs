//! The Hilbert series of invariants or covariants, truncated or in closed form.
//!
//! The fixed loci give a multiple of the denominator, and local cohomology bounds the degree of the
//! fraction: by 0 for a ring [Bou87]. So finitely many terms prove the numerator.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use itertools::Itertools;

use super::dimensions::cost;
use super::fixed_loci::{FixedLoci, Poles};
use super::instability::last_cohomology;
use super::{Window, dimensions};
use crate::arith::{Integer, Rational, Rationals, Ring, cyclotomic_polynomial, primes};
use crate::control::{Control, Error, Result, cached};
use crate::group::root_datum::Weight;
use crate::group::roots::stacked;
use crate::invariants::graded::series::{POLYS, product_of_factors};
use crate::invariants::graded::{Multidegree, RationalSeries};
use crate::lattice::hilbert_basis;
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, Elem, MonomialOrder, monomial};
use crate::rep::{Character, Coset, Irreducibles};

/// So many terms past the numerator are computed as a check.
const MARGIN: u64 = 2;

pub struct WeightSeries {
    modules: Arc<Irreducibles>,
    cosets: Vec<Coset>,
    /// For covariants of type N, the last block is the dual of N, in which they are linear.
    is_module: bool,
    loci: OnceLock<Option<FixedLoci>>,
    closed: OnceLock<Option<RationalSeries>>,
}

fn broken_bound() -> Error {
    Error::internal("a Hilbert series exceeds the bound on its denominator")
}

impl WeightSeries {
    pub fn new(modules: &Arc<Irreducibles>, cosets: Vec<Coset>, is_module: bool) -> Self {
        let (loci, closed) = Default::default();
        WeightSeries { modules: modules.clone(), cosets, is_module, loci, closed }
    }

    /// The number of blocks of variables.
    fn blocks(&self) -> usize {
        self.cosets[0].blocks.len() - usize::from(self.is_module)
    }

    /// The component of the identity, on all variables as one block.
    fn connected(&self) -> Coset {
        self.cosets[0].regrouped(&[(0..self.blocks()).collect()])
    }

    /// Whether the group acts as a connected one without characters, so that the ring is factorial.
    pub fn is_semisimple(&self) -> bool {
        self.cosets.len() == 1 && self.has_no_charges()
    }

    /// Whether the circles act trivially, so that the invariants separate general orbits.
    pub fn has_no_charges(&self) -> bool {
        let (coset, circles) = (&self.cosets[0], self.cosets[0].datum.circles());
        coset.blocks.iter().flatten().all(|w| circles.iter().all(|&c| w[c] == 0))
    }

    /// At least the codimension of a general orbit, and almost surely that.
    pub fn orbit_codimension(&self, control: &Control) -> Result<usize> {
        Ok(super::Orbits::new(&self.modules, &self.connected(), control)?.codimension())
    }

    /// The cosets with their blocks joined into groups, and a window on those with that of the type.
    fn task(&self, groups: &[Vec<usize>], mut window: Window) -> (Vec<Coset>, Window) {
        let mut groups = groups.to_vec();
        if self.is_module {
            groups.push(vec![self.blocks()]);
            window.caps.push(1);
            window.total = window.total.saturating_add(1);
        }
        (self.cosets.iter().map(|coset| coset.regrouped(&groups)).collect(), window)
    }

    fn count(
        &self,
        groups: &[Vec<usize>],
        window: Window,
        control: &Control,
    ) -> Result<Vec<(Multidegree, Integer)>> {
        let (cosets, window) = self.task(groups, window);
        let mut all = dimensions(&cosets, &window, control)?.into_iter().collect_vec();
        all.retain_mut(|(multidegree, _)| !self.is_module || multidegree.pop() == Some(1));
        Ok(all)
    }

    /// The dimensions below degree `length`.
    pub fn truncated(&self, length: usize, control: &Control) -> Result<Vec<Integer>> {
        let Some(total) = (length as u64).checked_sub(1) else { return Ok(vec![]) };
        control.reserve(length as f64 * 256.0, "the series")?;
        // If blocks with unlike charges stay apart, the circles may need no points at all.
        let (coset, circles) = (&self.cosets[0], self.cosets[0].datum.circles());
        let charges =
            |b: usize| coset.blocks[b].first().map(|w| circles.iter().map(|&c| w[c]).collect_vec());
        let mut apart = indexmap::IndexMap::<_, Vec<usize>>::new();
        (0..self.blocks()).for_each(|block| apart.entry(charges(block)).or_default().push(block));
        let (joined, apart) =
            (vec![(0..self.blocks()).collect_vec()], apart.into_values().collect_vec());
        let price = |groups: &[Vec<usize>]| {
            let (cosets, window) = self.task(groups, Window::up_to(groups.len(), total));
            cost(&cosets[0], &window)
        };
        let groups = if apart.len() > 1 && price(&apart) < price(&joined) { apart } else { joined };
        if let Some(Some(closed)) = self.closed.get() {
            return Ok(closed.coefficients(length));
        }
        let mut series = vec![Integer::ZERO; length];
        for (multidegree, count) in
            self.count(&groups, Window::up_to(groups.len(), total), control)?
        {
            series[multidegree.iter().sum::<u64>() as usize] += &count;
        }
        Ok(series)
    }

    /// The same, by way of the closed form where the degree is far above any that this needs.
    pub fn coefficients(&self, length: usize, control: &Control) -> Result<Vec<Integer>> {
        let (coset, total) = (self.connected(), length as u64);
        let is_far = length > 40 && cost(&coset, &Window::up_to(1, total)) > 3e9;
        let degree = |poles: &Poles| {
            poles.iter().map(|((_, k), &m)| primes::euler_phi(*k) * m as u64).sum::<u64>()
        };
        if is_far
            && (self.by_chevalley().is_some()
                || self
                    .loci(control)?
                    .is_some_and(|loci| degree(&self.with_components(&loci.poles)) < total))
        {
            self.closed(control)?;
        }
        self.truncated(length, control)
    }

    fn loci(&self, control: &Control) -> Result<Option<&FixedLoci>> {
        Ok(cached(&self.loci, || {
            control.report("Invariants", "bounding the poles of the Hilbert series".into())?;
            FixedLoci::new(&self.modules, &self.connected(), control)
        })?
        .as_ref())
    }

    /// If a scaling has a fixed point for the whole group, a power of it has one for the component
    /// of the identity.
    fn with_components(&self, poles: &Poles) -> Poles {
        let mut all = Poles::new();
        for coset in &self.cosets {
            let (order, rank) = (u64::from(coset.order), coset.datum.rank);
            let exponents =
                coset.blocks.iter().flatten().map(|w| u64::from(w[rank].unsigned_abs()));
            let is_outer = coset.datum != self.cosets[0].datum;
            let own =
                if is_outer { order } else { order / exponents.fold(order, num_integer::gcd) };
            for (((monomial, k), &count), divisor) in
                poles.iter().cartesian_product(primes::divisors(own))
            {
                let known = all.entry((monomial.clone(), k * divisor)).or_default();
                *known = count.max(*known);
            }
        }
        all
    }

    /// For each order of a root of unity, a bound on the dimension of its fixed locus under the
    /// component of the identity. It is nearly always exact.
    pub fn fixed_dimensions(&self, control: &Control) -> Result<BTreeMap<usize, usize>> {
        let poles = self.loci(control)?.into_iter().flat_map(|loci| &loci.poles);
        Ok(poles.map(|((_, order), &count)| (*order as usize, count)).collect())
    }

    /// No module of covariants whose type has these weights has local cohomology above this degree.
    pub fn last_cohomology(&self, types: &[Weight], control: &Control) -> Result<Option<i64>> {
        let Some(loci) = self.loci(control)? else { return Ok(None) };
        let weights = self.connected().weights(0);
        last_cohomology(&self.modules.datum, (&weights, &loci.flats), types, control).map(Some)
    }

    /// A bound on the degree of the series as a rational function.
    fn degree(&self, control: &Control) -> Result<Option<i64>> {
        match self.is_module {
            true => self.last_cohomology(&self.cosets[0].weights(self.blocks()), control),
            false => Ok(Some(0)),
        }
    }

    /// The degrees of the basic invariants, if the module is a sum of adjoint modules of distinct
    /// simple factors and of trivial ones (Chevalley).
    fn by_chevalley(&self) -> Option<Vec<u64>> {
        if self.is_module || !self.is_semisimple() {
            return None;
        }
        let (datum, mut degrees, mut used) = (&self.modules.datum, Vec::new(), Vec::new());
        for highest in Character::of(self.connected().weights(0)).highest_weights(datum) {
            let acts = |c: &&crate::group::root_datum::Component| {
                highest[c.places.clone()].iter().any(|&a| a != 0)
            };
            let Some(component) = datum.components.iter().filter(acts).at_most_one().ok()? else {
                degrees.push(1);
                continue;
            };
            let is_adjoint =
                highest[component.places.clone()] == component.system.highest_root().labels[..];
            if !is_adjoint || used.contains(&component) {
                return None;
            }
            used.push(component);
            degrees.extend(component.system.degrees());
        }
        Some(crate::arith::sorting::sorted(degrees))
    }

    /// It gives `None` if the weights are too many to bound the poles.
    pub fn closed(&self, control: &Control) -> Result<Option<RationalSeries>> {
        cached(&self.closed, || {
            if let Some((degrees, _)) = self.known_degrees(control)? {
                return Ok(Some(RationalSeries::over(vec![Integer::ONE], &degrees)));
            }
            let (Some(loci), Some(degree)) = (self.loci(control)?, self.degree(control)?) else {
                return Ok(None);
            };
            let poles = self.with_components(&loci.poles).into_iter();
            let poles: BTreeMap<_, _> =
                poles.map(|((_, order), count)| (order as usize, count)).collect();
            let size: f64 = poles.iter().map(|(&k, &m)| k as f64 * m as f64).sum();
            control.reserve(size * 1024.0, "the denominator of the series")?;
            let denominator = product_of_factors(&poles);
            let length = (denominator.len() as i64 + degree).max(0) as usize;
            let start = |length: usize| -> Result<Vec<Integer>> {
                let mut terms =
                    POLYS.mul_truncated(&self.truncated(length, control)?, &denominator, length);
                terms.resize(length, Integer::ZERO);
                Ok(terms)
            };
            // A factorial ring that is Cohen-Macaulay is Gorenstein, and its numerator symmetric.
            let mut overlap = 4;
            while self.is_semisimple() && !self.is_module && length / 2 + overlap < length {
                if let Some(numerator) =
                    symmetric_completion(&start(length / 2 + overlap)?, length)?
                {
                    return Ok(Some(RationalSeries::reduced(numerator, poles)));
                }
                overlap *= 2;
            }
            let numerator = POLYS.trim(start(length + MARGIN as usize)?);
            if numerator.len() > length {
                return Err(broken_bound());
            }
            Ok(Some(RationalSeries::reduced(numerator, poles)))
        })
        .cloned()
    }

    /// The degrees of the generators, where a theorem makes the ring one of polynomials; and a clause
    /// that names it.
    pub fn known_degrees(&self, control: &Control) -> Result<Option<(Vec<u64>, &'static str)>> {
        if let Some(degrees) = self.by_chevalley() {
            return Ok(Some((
                degrees,
                "Chevalley's theorem gives the invariants of an adjoint module",
            )));
        }
        if let Some(degrees) = self.of_free_torus(control)? {
            return Ok(Some((
                degrees,
                "the monomials of weight 0 have an independent Hilbert basis",
            )));
        }
        if self.is_module || !self.is_semisimple() {
            return Ok(None);
        }
        let theorem = "a factorial ring of dimension at most 1 has at most one generator";
        let codimension = self.orbit_codimension(control)?;
        if codimension != 1 {
            return Ok((codimension == 0).then_some((vec![], theorem)));
        }
        // That generator divides a determinant of the tangent vectors and the point itself.
        for degree in 1..=self.connected().blocks[0].len() {
            if !self.truncated(degree + 1, control)?[degree].is_zero() {
                return Ok(Some((vec![degree as u64], theorem)));
            }
        }
        Ok(None)
    }

    /// A torus may have charges far too large for a grid, and still few generators.
    fn of_free_torus(&self, control: &Control) -> Result<Option<Vec<u64>>> {
        let (datum, weights) = (&self.modules.datum, self.connected().weights(0));
        let is_torus =
            datum.labels().iter().all(|&place| weights.iter().all(|weight| weight[place] == 0));
        if self.is_module || self.cosets.len() > 1 || !is_torus || weights.len() > datum.rank + 2 {
            return Ok(None);
        }
        let basis = hilbert_basis(&stacked(datum.rank, &weights), control)?;
        let rows = basis.iter().map(|x| x.iter().map(|&e| Rational::from(e)).collect());
        let is_free = Matrix::from_rows(weights.len(), rows).rank(&Rationals) == basis.len();
        Ok(is_free.then(|| {
            crate::arith::sorting::sorted(
                basis.iter().map(|x| x.iter().map(|&e| u64::from(e)).sum()),
            )
        }))
    }

    /// The ring over Z with a variable for each block.
    pub fn multigraded_ring(&self) -> AnyPolyRing {
        AnyPolyRing::new(AnyRing::integers(), MonomialOrder::lex(self.blocks()))
    }

    fn polynomial(&self, window: Window, control: &Control) -> Result<AnyPoly> {
        let groups = (0..self.blocks()).map(|block| vec![block]).collect_vec();
        let term = |(degree, count): (Multidegree, Integer)| {
            (
                degree.iter().map(|&d| monomial::checked(d.into())).collect_vec(),
                Elem::Integer(count),
            )
        };
        Ok(self
            .multigraded_ring()
            .collect(self.count(&groups, window, control)?.into_iter().map(term)))
    }

    /// A numerator and a denominator without a common factor, or with `max_degree` a polynomial over 1.
    pub fn multigraded(&self, max_degree: Option<u64>, control: &Control) -> Result<[AnyPoly; 2]> {
        let (ring, blocks) = (self.multigraded_ring(), self.blocks());
        if let Some(total) = max_degree {
            return Ok([self.polynomial(Window::up_to(blocks, total), control)?, ring.one()]);
        }
        control.report("Invariants", "bounding the poles of the Hilbert series".into())?;
        let coset = self.cosets[0].regrouped(&(0..blocks).map(|block| vec![block]).collect_vec());
        let (Some(loci), Some(degree)) =
            (FixedLoci::new(&self.modules, &coset, control)?, self.degree(control)?)
        else {
            return Err(Error::limit(
                "the weights are too many for a closed form; give a MaxDegree",
            ));
        };
        let (mut factors, mut window) = (Vec::new(), Window::up_to(blocks, 0));
        for ((exponents, order), count) in self.with_components(&loci.poles) {
            let power = |k: usize| {
                exponents
                    .iter()
                    .map(|&e| monomial::checked(i128::from(e) * k as i128))
                    .collect_vec()
            };
            let terms = cyclotomic_polynomial(order).into_iter().enumerate();
            let factor = ring.collect(terms.map(|(k, c)| (power(k), Elem::Integer(c))));
            factors.extend(std::iter::repeat_n(
                if order == 1 { ring.neg(&factor) } else { factor },
                count,
            ));
            let times = primes::euler_phi(order) * count as u64;
            window.caps.iter_mut().zip(&exponents).for_each(|(cap, e)| *cap += e * times);
        }
        let total = window.caps.iter().sum::<u64>().saturating_add_signed(degree);
        window.total = total + MARGIN;
        if self.is_module {
            window.caps.fill(window.total);
        }
        let mut numerator = self.polynomial(window.clone(), control)?;
        let is_inside = |m: &[i32]| window.contains(&m.iter().map(|&e| e as u64).collect_vec());
        for factor in &factors {
            control.check()?;
            numerator = ring.mul(&numerator, factor).filter(is_inside);
        }
        if numerator.total_degree() > Some(total as i64) {
            return Err(broken_bound());
        }
        factors.retain(|factor| {
            ring.divide(&numerator, factor).map(|rest| numerator = rest).is_none()
        });
        Ok([numerator, ring.product(factors)])
    }

    /// The series of the covariants of all types, by their degree, for a group that acts through
    /// SL(2). They are the invariants of the module and a vector, whose weight is given (Roberts).
    pub fn of_binary_covariants(
        &self,
        vector: &Weight,
        control: &Control,
    ) -> Result<RationalSeries> {
        let mut coset = self.connected();
        for place in self.modules.datum.circles() {
            coset.blocks[0].iter_mut().for_each(|weight| weight[place] = 0);
        }
        let with_exponent = |sign: i32| vector.iter().map(|a| sign * a).chain([0]).collect();
        coset.blocks.push(vec![with_exponent(1), with_exponent(-1)]);
        let both =
            WeightSeries::new(&self.modules, vec![coset], false).multigraded(None, control)?;
        let [numerator, denominator] = both.map(|f| {
            let mut terms = vec![Integer::ZERO; f.degree_in(0).unwrap_or(0) as usize + 1];
            f.terms().for_each(|(m, c)| terms[m[0] as usize] += c.integer());
            POLYS.trim(terms)
        });
        RationalSeries::of_fraction(numerator, denominator)
            .ok_or_else(|| Error::internal("a pole of a Hilbert series is no root of unity"))
    }
}

/// The polynomial of length at most `length` that starts so and is symmetric up to sign, if there
/// is only one. More than half of that length is given.
fn symmetric_completion(start: &[Integer], length: usize) -> Result<Option<Vec<Integer>>> {
    let mut all = Vec::new();
    for (degree, sign) in (0..length).cartesian_product([1, -1].map(Integer::from)) {
        let term = |k: usize| match k < start.len() {
            true => start[k].clone(),
            false => &sign * &start[degree - k],
        };
        if start.iter().skip(degree + 1).all(Integer::is_zero)
            && (0..=degree / 2).all(|k| term(degree - k) == &sign * &term(k))
        {
            all.push((0..=degree).map(term).collect_vec());
        }
    }
    match all.len() {
        0 => Err(broken_bound()),
        1 => Ok(all.pop()),
        _ => Ok(None),
    }
}
