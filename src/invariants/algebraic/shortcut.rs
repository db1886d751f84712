//! Proofs of generation for polynomial rings and hypersurfaces, with no Derksen ideal.
//!
//! Two are in [`super::jacobian`] and [`super::section`]. The third compares Hilbert series, where the
//! formula of Molien and Weyl holds. If all but one of some generators are independent, they
//! have at most one relation, so their algebra has the series (1 - t^e) / prod (1 - t^degree), where
//! e is its degree. If the ring has a series of that form, and the two agree below the ring's e, they
//! are equal: a later relation would make the algebra larger than the ring.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::jacobian::{is_smooth_in_codimension_one, orbit_codimension};
use super::section::generate_by_section;
use crate::arith::{Integer, Ring, primes};
use crate::control::{Control, Result, Rng};
use crate::invariants::equations::{AlgebraicAction, Structure};
use crate::invariants::graded::{RationalSeries, independent_count};
use crate::invariants::recognize::LieAlgebra;
use crate::invariants::reductive::Weyl;
use crate::invariants::ring::FreeModule;
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyPolyRing, monomial};

/// A group with characters may have fewer invariants than its orbits suggest, so the wait for them
/// ends at this degree, or once there are this many monomials up to the degree.
const MAX_AWAITED_DEGREE: u64 = 12;
const MAX_AWAITED_MONOMIALS: f64 = 1000.0;

/// A group without characters has as many, so there the wait only guards against an unlucky orbit.
const MAX_EXPECTED_MONOMIALS: f64 = 1e6;
/// The most sets of weights among which the poles of the series are sought.
const MAX_CIRCUITS: f64 = 1e5;
/// The most entries in the characters that a comparison of series takes.
const MAX_CHARACTERS: f64 = 4e6;

pub enum Verdict {
    /// The generators are all. The degree of their relation, if they have one, is the top degree.
    Complete(FreeModule),
    /// The search should go on before any costlier proof is tried.
    Early,
    Unknown,
}

/// What is known of the algebra of some generators, whatever the degree that the search has reached.
#[derive(Clone, Copy)]
enum Subring {
    /// It is the whole ring, and they have no relation.
    Free,
    /// It is the whole ring, unless they have a relation below this degree.
    Hypersurface(u64),
    /// It is not the whole ring.
    Proper,
    Unknown,
}

pub struct Shortcut<'a> {
    ring: &'a AnyPolyRing,
    /// The dimension of the invariant ring is no larger.
    codimension: usize,
    has_no_characters: bool,
    /// For generators of these degrees.
    subring: Option<(Vec<u64>, Subring)>,
    rng: Rng,
}

impl<'a> Shortcut<'a> {
    /// The maps form a group, which acts on affine space and has graded invariants.
    pub fn new(
        action: &'a AlgebraicAction,
        structure: &Structure,
        control: &Control,
    ) -> Result<Option<Self>> {
        let (ring, mut rng) = (action.polys(), control.rng("shortcut"));
        let codimension = orbit_codimension(action, structure, &mut rng, control)?;
        let has_no_characters = structure.is_connected
            && structure.dimension == structure.derivations.len()
            && action.matrix().is_some()
            && LieAlgebra::spanned(ring.base(), ring.variables(), &structure.matrices(ring))
                .is_perfect();
        Ok(codimension.map(|codimension| Shortcut {
            ring,
            codimension,
            has_no_characters,
            subring: None,
            rng,
        }))
    }

    /// The generators give all invariants up to `degree`.
    pub fn verdict(
        &mut self,
        generators: &[AnyPoly],
        degree: u64,
        weyl: Option<&mut Weyl>,
        control: &Control,
    ) -> Result<Verdict> {
        let degrees =
            generators.iter().map(|f| self.ring.degree(f).unwrap_or(0) as u64).collect_vec();
        let subring = match &self.subring {
            Some((known, subring)) if *known == degrees => *subring,
            _ => self.compare(generators, &degrees, weyl, control)?,
        };
        self.subring = Some((degrees.clone(), subring));
        let complete = |relation: u64| {
            let numerator = (0..=relation).map(|k| numerator_term(relation, k).into()).collect();
            Verdict::Complete(FreeModule {
                series: RationalSeries::over(numerator, &degrees),
                top: relation,
            })
        };
        let monomials = monomial::count_of_degree(self.ring.variables() + 1, degree);
        let is_awaited = generators.len() < self.codimension
            && (degree < MAX_AWAITED_DEGREE && monomials < MAX_AWAITED_MONOMIALS
                || self.has_no_characters && monomials < MAX_EXPECTED_MONOMIALS);
        Ok(match subring {
            Subring::Free => complete(0),
            // An earlier relation would have left room for another generator in its degree.
            Subring::Hypersurface(relation) if degree + 1 >= relation => complete(relation),
            Subring::Hypersurface(_) | Subring::Proper => Verdict::Early,
            Subring::Unknown if is_awaited => Verdict::Early,
            Subring::Unknown => Verdict::Unknown,
        })
    }

    fn compare(
        &mut self,
        generators: &[AnyPoly],
        degrees: &[u64],
        weyl: Option<&mut Weyl>,
        control: &Control,
    ) -> Result<Subring> {
        let (ring, count) = (self.ring, generators.len());
        if let Some(weyl) = weyl.filter(|_| count <= self.codimension + 1) {
            let independent = independent_count(ring, generators, &mut self.rng);
            if independent + 1 >= count {
                match self.by_series(weyl, degrees, control)? {
                    Subring::Free if independent < count => {}
                    Subring::Unknown => {}
                    subring => return Ok(subring),
                }
            }
        }
        // In characteristic p the quotient map may be inseparable on a divisor, which a section allows.
        let is_free = count == self.codimension
            && (is_smooth_in_codimension_one(ring, generators, &mut self.rng, control)?
                || !ring.characteristic().is_zero()
                    && generate_by_section(ring, generators, control)?);
        Ok(if is_free { Subring::Free } else { Subring::Unknown })
    }

    /// What the ring's series allows for generators of these degrees, with at most one relation.
    ///
    /// Such an algebra has a series of degree at most 0 if it is the ring, as the ring's has (Boutot):
    /// it is that of the same character in characteristic 0.
    /// So two series that agree as far as the degree of a common denominator are equal.
    fn by_series(&self, weyl: &mut Weyl, degrees: &[u64], control: &Control) -> Result<Subring> {
        let sum = degrees.iter().sum::<u64>();
        let Some(start) = numerator(weyl, degrees, sum, control)? else {
            return Ok(Subring::Unknown);
        };
        let relation = (1..=sum).find(|&k| start[k as usize] != 0).unwrap_or(0);
        let agrees =
            |terms: &[i128]| terms.iter().zip(0..).all(|(&c, k)| c == numerator_term(relation, k));
        if !agrees(&start) {
            return Ok(Subring::Proper);
        }
        let Some(poles) = pole_count(weyl, control)? else { return Ok(Subring::Unknown) };
        let last = sum.saturating_add(poles.saturating_mul(self.codimension as u64));
        Ok(match numerator(weyl, degrees, last, control)? {
            None => Subring::Unknown,
            Some(terms) if !agrees(&terms) => Subring::Proper,
            Some(_) if relation == 0 => Subring::Free,
            Some(_) => Subring::Hypersurface(relation),
        })
    }
}

/// A coefficient of 1 - t^relation, or of 1 if that is 0.
fn numerator_term(relation: u64, k: u64) -> i128 {
    if k == 0 { 1 } else { -i128::from(k == relation) }
}

/// The ring's series times the product of the 1 - t^degree, through degree `last`. `None` if the
/// characters would be too large, or their entries might overflow.
fn numerator(
    weyl: &mut Weyl,
    degrees: &[u64],
    last: u64,
    control: &Control,
) -> Result<Option<Vec<i128>>> {
    let (n, rank) = (weyl.weights.len(), weyl.rank());
    let width = |k: usize| {
        let (low, high) =
            weyl.weights.iter().map(|w| w[k]).minmax().into_option().unwrap_or((0, 0));
        1.0 + (high - low) as f64 * last as f64
    };
    let entries = last as f64 * (0..rank).map(width).product::<f64>() / (rank + 1) as f64;
    if entries > MAX_CHARACTERS
        || last >= 1 << 16
        || monomial::count_of_degree(n, last).log2() + degrees.len() as f64 > 120.0
    {
        return Ok(None);
    }
    weyl.series_times(degrees, last, control).map(Some)
}

/// The number of roots of unity at which the ring's series can have a pole. That series is an
/// alternating sum of those of modules over the invariants of the torus, which are integral over the
/// invariant monomials with minimal supports.
fn pole_count(weyl: &Weyl, control: &Control) -> Result<Option<u64>> {
    let (weights, rank) = (weyl.weights.iter().unique().collect_vec(), weyl.rank());
    if monomial::count_of_degree(weights.len(), rank as u64 + 1) > MAX_CIRCUITS {
        return Ok(None);
    }
    let mut orders = BTreeSet::new();
    for support in (1..=rank + 1).flat_map(|size| weights.iter().combinations(size)) {
        control.check()?;
        let rows = support.iter().map(|w| w.iter().map(|&a| Integer::from(a)).collect());
        let kernel = Matrix::from_rows(rank, rows).integer_kernel();
        let signs = kernel.entries().iter().map(|a| a.cmp(&Integer::ZERO));
        if kernel.rows() == 1 && signs.dedup().count() == 1 {
            let degree = kernel.entries().iter().map(Integer::abs).sum::<Integer>();
            let Some(degree) = degree.to_u64().filter(|&d| d < 1 << 16) else { return Ok(None) };
            orders.extend(primes::divisors(degree));
        }
    }
    Ok(Some(orders.into_iter().map(primes::euler_phi).sum()))
}
