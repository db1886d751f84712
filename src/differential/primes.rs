//! Factors over the field that an irreducible chain defines.

use itertools::Itertools;

use super::chain::leader;
use super::point::Point;
use super::{Chain, DiffPoly, DiffPolys, Variable};
use crate::arith::sorting::Ordered;
use crate::arith::{Dense, Ring};
use crate::control::{Control, Result};
use crate::poly::{self, AnyPolyRing, AnyRing, Elem, MonomialOrder};

/// So many points are tried for a proof of irreducibility, with and without algebraic elements below.
const POINTS_OVER_TOWER: usize = 32;
const POINTS: usize = 8;

/// Whether the degrees of the factors at some simple points of the tower leave no room for a
/// factor over its field. The polynomial is primitive and reduced.
fn is_plainly_irreducible(
    polys: &DiffPolys,
    tower: &[DiffPoly],
    f: &DiffPoly,
    control: &Control,
) -> Result<bool> {
    let (mut open, mut rng) = ((1..f.degree()).collect_vec(), control.rng("irreducibility"));
    for _ in 0..if tower.is_empty() { POINTS } else { POINTS_OVER_TOWER } {
        if open.is_empty() {
            break;
        }
        let Some(mut point) = Point::on(tower, &polys.scalars, &mut rng, control)? else { break };
        let Some(dense) = point.specialized(f) else { continue };
        let line = AnyPolyRing::new(AnyRing::prime_field(point.field()), MonomialOrder::lex(1));
        let factors = poly::factor(
            &line,
            &line.univariate(&dense.into_iter().map(Elem::Word).collect_vec(), 0),
            control,
        )?;
        let mut sums = vec![0];
        for (g, multiplicity) in factors {
            for _ in 0..multiplicity {
                sums = sums
                    .iter()
                    .flat_map(|&sum| [sum, sum + g.degree_in(0).unwrap_or(0) as usize])
                    .unique()
                    .collect();
            }
        }
        open.retain(|degree| sums.contains(degree));
    }
    Ok(open.is_empty())
}

/// The distinct irreducible factors of a polynomial that is primitive in its leader.
pub(super) fn primitive_factors(
    polys: &DiffPolys,
    f: &DiffPoly,
    control: &Control,
) -> Result<Vec<DiffPoly>> {
    if is_plainly_irreducible(polys, &[], f, control)? {
        return Ok(vec![f.clone()]);
    }
    control.spend(f.terms().saturating_mul(256))?;
    Ok(polys.factor(f, control)?.into_iter().map(|(g, _)| g).collect())
}

/// The distinct irreducible factors that have a leader, by increasing rank.
pub(super) fn distinct_factors(
    polys: &DiffPolys,
    f: &DiffPoly,
    control: &Control,
) -> Result<Vec<DiffPoly>> {
    let (mut rest, mut all) = (f.clone(), Vec::new());
    while rest.leader().is_some() {
        control.spend(rest.terms().saturating_mul(16))?;
        let (content, primitive) = polys.content_and_primitive(&rest);
        all.extend(primitive_factors(polys, &primitive, control)?);
        rest = content;
    }
    Ok(all.into_iter().ordered_by_key(|g| (g.rank(), g.terms())).collect())
}

impl Chain {
    /// The gcd in the leader of `f`, over the field of the chain.
    fn gcd_over(&self, f: &DiffPoly, g: &DiffPoly, control: &Control) -> Result<DiffPoly> {
        let (polys, v, mut f, mut g) = (self.polys(), leader(f), f.clone(), g.clone());
        loop {
            let rest = self
                .reduce(&polys.pseudo_remainder(&g, &f, v, &mut Vec::new(), control)?, control)?;
            if rest.leader() != Some(v) {
                return Ok(if rest.is_zero() { f } else { polys.one() });
            }
            (f, g) = (polys.primitive(&rest), f);
        }
    }

    /// By Trager's method: the norm of a shift of `f` is factored. A factor whose degree is as large
    /// as can be shows that its gcd with `f` is irreducible.
    fn factors_by_norm(
        &self,
        tower: &[DiffPoly],
        f: &DiffPoly,
        control: &Control,
    ) -> Result<Vec<DiffPoly>> {
        let (polys, v) = (self.polys(), leader(f));
        let degree: usize = tower.iter().map(DiffPoly::degree).product();
        let moved = |g: &DiffPoly, shift: &DiffPoly| {
            Dense(polys.clone())
                .evaluate(&g.coefficients(&v), &polys.add(&polys.variable(v), shift))
        };
        let resultant = |g: DiffPoly, h: &DiffPoly, w: Variable| match g.degree_in(&w) {
            0 => g,
            _ => Dense(polys.clone()).resultant(&g.coefficients(&w), &h.coefficients(&w)),
        };
        'shifts: for step in 1i64.. {
            let shift = polys.sum(tower.iter().zip(0..).map(|(h, k)| {
                polys.mul(&polys.pow(&polys.int(step), k + 1), &polys.variable(leader(h)))
            }));
            let mut norm = moved(f, &shift);
            for h in tower.iter().rev() {
                control.spend((norm.terms() * h.terms()).saturating_pow(2))?;
                norm = polys.primitive(&resultant(norm, h, leader(h)));
            }
            let mut factors = Vec::new();
            for part in primitive_factors(polys, &norm, control)? {
                let factor = self.gcd_over(f, &moved(&part, &polys.neg(&shift)), control)?;
                if factor.leader() != Some(v) {
                    continue;
                }
                if factor.degree() * degree != part.degree() {
                    continue 'shifts;
                }
                factors.push(factor);
            }
            return Ok(factors);
        }
        unreachable!("only finitely many shifts fail")
    }

    /// The irreducible factors of a partially reduced polynomial of higher rank than the chain, which
    /// is irreducible; none if its initial vanishes.
    pub(super) fn factors_over(&self, f: &DiffPoly, control: &Control) -> Result<Vec<DiffPoly>> {
        let (polys, reduced) = (self.polys(), self.reduce(f, control)?);
        if reduced.rank() != f.rank() {
            return Ok(vec![]);
        }
        let tower = self.elements.iter().filter(|h| h.degree() > 1).cloned().collect_vec();
        let mut all = Vec::new();
        for g in primitive_factors(polys, &polys.primitive(&reduced), control)? {
            match tower.is_empty() || is_plainly_irreducible(polys, &tower, &g, control)? {
                true => all.push(g),
                false => all.extend(self.factors_by_norm(&tower, &g, control)?),
            }
        }
        Ok(all)
    }
}
