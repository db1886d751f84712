//! The search for a section that fixes coordinates: step 1 of Kemper's Algorithm 5.5.
//!
//! The search runs at random points. Its result is only a proposal, which the exact computation of
//! the orbit-section ideal then accepts or refuses.

use itertools::Itertools;

use super::basis::inverting;
use super::motion::Motion;
use crate::arith::Ring;
use crate::arith::sorting::Ordered;
use crate::control::Result;
use crate::groebner::Ideal;
use crate::invariants::equations::Sampler;
use crate::poly::{AnyPoly, Elem, monomial, shifted};

/// Up to this many coordinates of the group, a basis at one point costs next to nothing.
pub const SMALL_GROUP: usize = 5;
/// The most sections whose degrees are compared.
const COMPARISONS: usize = 120;

/// A coordinate and its value.
type Level = (usize, Elem);

pub fn find_section(motion: &Motion, sampler: &mut Sampler) -> Result<Vec<AnyPoly>> {
    let ((m, n), polys) = (motion.sizes(), motion.polys());
    let field = polys.base();
    let equations = |levels: &[Level]| {
        levels
            .iter()
            .map(|(i, c)| polys.sub(&polys.variable(*i), &polys.constant(c.clone())))
            .collect_vec()
    };
    let dimension = motion.space.dimension(sampler.control)?.unwrap_or(0);
    let group_dimension = motion.group_dimension(sampler.control)?;
    let small = (0..n as i64 + 2).map(|k| field.int(if k % 2 == 1 { (k + 1) / 2 } else { -k / 2 }));
    let values = small.chain(field.generators()).unique().collect_vec();
    let degree = |i: usize| {
        motion
            .images
            .get(i)
            .and_then(|q| q.numerator.monomials().map(|e| monomial::degree(&e[..m])).max())
    };
    let order = (0..n)
        .ordered_by_key(|&i| if motion.jets.is_some() { None } else { degree(i) })
        .collect_vec();

    // In a small characteristic the orbit map may be inseparable, and then tangents miss equations.
    let steepest = (0..n).filter_map(degree).max().unwrap_or(0);
    let is_wild = !field.characteristic().is_zero() && field.characteristic() <= steepest.into();
    let is_small = m <= SMALL_GROUP && motion.jets.is_none();
    let orbit = sampler.witness(motion, &[], &[], &[], m)?.map(|w| w.tangents.rows());
    let by_tangents = orbit.is_some() && !(is_wild && is_small);
    let fibres = if motion.jets.is_none() && (is_small || is_wild || orbit.is_none()) {
        Fibres::new(motion, sampler)?
    } else {
        None
    };
    let mut levels = Vec::<Level>::new();
    for &i in order.iter().filter(|_| by_tangents) {
        if Some(levels.len()) == orbit {
            break;
        }
        // The coordinate must move along the orbit while the earlier ones stay.
        let Some(here) = sampler.witness(motion, &[], &[], &[], m)? else { break };
        let columns = levels.iter().map(|level| level.0).chain([i]).collect_vec();
        let slopes = crate::linalg::Matrix::from_fn(here.tangents.rows(), columns.len(), |r, c| {
            here.tangents[(r, columns[c])].clone()
        });
        if slopes.rank(&sampler.field) < columns.len() {
            continue;
        }
        for c in &values {
            levels.push((i, c.clone()));
            let witness = sampler.witness(motion, &[], &equations(&levels), &[], m + n)?;
            if witness.is_some_and(|w| w.tangents.rows() == dimension) {
                break;
            }
            levels.pop();
        }
    }
    let Some(fibres) = fibres else { return Ok(equations(&levels)) };
    for &i in order.iter().filter(|_| is_wild || !by_tangents) {
        for c in values.iter().take(4) {
            if levels.len() < group_dimension && levels.iter().all(|level| level.0 != i) {
                levels.push((i, c.clone()));
                if fibres.over(&levels, sampler).dimension(sampler.control)?
                    != Some(group_dimension - levels.len())
                {
                    levels.pop();
                }
            }
        }
    }
    if is_small && levels.len() == group_dimension {
        let others = order.iter().cartesian_product(values.iter().take(2));
        let swaps = (0..levels.len()).rev().cartesian_product(others).take(COMPARISONS);
        let mut least = fibres.size(&levels, sampler)?;
        for (k, (&i, c)) in swaps {
            if least > 1 && levels.iter().all(|level| level.0 != i) {
                let mut other = levels.clone();
                other[k] = (i, c.clone());
                let size = fibres.size(&other, sampler)?;
                if size < least {
                    (levels, least) = (other, size);
                }
            }
        }
    }
    Ok(equations(&levels))
}

/// The group elements that take one random point to given levels.
struct Fibres {
    group: Ideal,
    /// Numerators and denominators.
    images: Vec<[AnyPoly; 2]>,
}

impl Fibres {
    fn new(motion: &Motion, sampler: &mut Sampler) -> Result<Option<Self>> {
        let (m, n) = motion.sizes();
        let Some(point) = sampler.point(n, motion.space.generators())? else { return Ok(None) };
        let ring = sampler.ring(m + 1);
        let values = (0..m)
            .map(|i| ring.variable(i))
            .chain(point.into_iter().map(|c| ring.constant(c)))
            .collect_vec();
        let images = motion
            .images
            .iter()
            .map(|q| {
                [&q.numerator, &q.denominator].map(|f| ring.substitute(&sampler.poly(f), &values))
            })
            .collect_vec();
        let collapses = motion.collapses(sampler.control)?;
        let collapses = collapses.iter().map(|f| ring.substitute(&sampler.poly(f), &values));
        let bottom = ring.product(images.iter().map(|q| q[1].clone()).chain(collapses).unique());
        let group = motion.group.generators().iter().map(|f| shifted(&ring, &sampler.poly(f), 0));
        Ok(Some(Fibres {
            group: Ideal::new(&ring, group.chain([inverting(&ring, m, &bottom)]).collect()),
            images,
        }))
    }

    fn over(&self, levels: &[Level], sampler: &Sampler) -> Ideal {
        let ring = self.group.ring();
        self.group.with(levels.iter().map(|(i, c)| {
            ring.sub(&self.images[*i][0], &ring.scale(&self.images[*i][1], &sampler.reduce(c)))
        }))
    }

    /// The degree of the section times the order of the stabilizer; the most there is, if the levels
    /// are no section.
    fn size(&self, levels: &[Level], sampler: &Sampler) -> Result<usize> {
        let leads = self.over(levels, sampler).easy_leading_ideal(sampler.control)?;
        if leads.dimension() != Some(0) {
            return Ok(usize::MAX);
        }
        Ok(leads.all_standard_monomials(sampler.control)?.len())
    }
}
