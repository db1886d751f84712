//! An action as a map that can be evaluated in any ring.
//!
//! The formulas of a prolonged action are far too long to write down, but their values are cheap.

use itertools::Itertools;

use super::jets::JetSpace;
use super::taylor::Taylor;
use crate::arith::Ring;
use crate::control::{Control, Error, Result};
use crate::groebner::Ideal;
use crate::group::{Perm, PermGroup};
use crate::invariants::equations::{AlgebraicAction, GroupKind};
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyPolyRing, Elem, Fraction, Fractions, factor, joint_ring, shifted};

/// Polynomial maps that mix more variables than this are taken to be invertible, as in a group.
const MAX_MIXED: usize = 6;

#[derive(Clone)]
pub struct Motion {
    pub space: Ideal,
    pub group: Ideal,
    /// Of the base space, in the group's variables and then its own.
    pub images: Vec<Fraction>,
    pub jets: Option<JetSpace>,
}

/// How the field of an action maps to a ring.
pub type Embedding<'a, R> = &'a dyn Fn(&Elem) -> <R as Ring>::Elem;

pub fn value_of<R: Ring>(
    ring: &R,
    embed: Embedding<R>,
    q: &Fraction,
    point: &[R::Elem],
) -> Option<R::Elem> {
    let bottom = ring.inverse(&q.denominator.evaluate(ring, point, embed)?)?;
    Some(ring.mul(&q.numerator.evaluate(ring, point, embed)?, &bottom))
}

/// A fraction at other fractions, unless its denominator vanishes there.
pub fn compose(field: &Fractions, q: &Fraction, point: &[Fraction]) -> Option<Fraction> {
    let polys = field.polys();
    // Over a common denominator there is one gcd to take, in place of one for each term.
    let bounds = [&q.numerator, &q.denominator].map(|f| f.exponent_bounds().1);
    let degree =
        |i: usize| bounds.iter().map(|b| b.get(i).copied().unwrap_or(0)).max().unwrap_or(0);
    let bottoms = (0..point.len()).filter(|&i| degree(i) > 0).map(|i| &point[i].denominator);
    let bottoms = bottoms.filter(|d| !polys.is_one(d)).unique().collect_vec();
    let classes =
        point.iter().map(|p| bottoms.iter().position(|d| **d == p.denominator)).collect_vec();
    let degrees = |m: &[i32]| {
        let mut sums = vec![0; bottoms.len()];
        m.iter().zip(&classes).for_each(|(e, class)| class.iter().for_each(|&k| sums[k] += e));
        sums
    };
    let all = q.numerator.monomials().chain(q.denominator.monomials()).map(degrees);
    let top = all.reduce(|a, b| a.iter().zip(b).map(|(a, b)| b.max(*a)).collect())?;
    let wide = joint_ring(polys.base(), 0, point.len() + bottoms.len());
    let values =
        point.iter().map(|p| &p.numerator).chain(bottoms.iter().copied()).cloned().collect_vec();
    let [numerator, denominator] = [&q.numerator, &q.denominator].map(|f| {
        let pad = |m: &[i32]| {
            m.iter().copied().chain(top.iter().zip(degrees(m)).map(|(t, d)| t - d)).collect_vec()
        };
        polys.substitute(&wide.collect(f.terms().map(|(m, c)| (pad(m), c.clone()))), &values)
    });
    (!denominator.is_zero()).then(|| field.fraction(&numerator, &denominator))
}

pub fn variables_of(field: &Fractions) -> Vec<Fraction> {
    field.polys().generators().iter().map(|x| field.polynomial(x)).collect()
}

impl Motion {
    pub fn of(action: &AlgebraicAction) -> Self {
        let (space, group) = (action.space().clone(), action.group().clone());
        Motion { space, group, images: action.images().to_vec(), jets: None }
    }

    pub fn prolonged(
        action: &AlgebraicAction,
        jets: JetSpace,
        polys: &AnyPolyRing,
    ) -> Result<Self> {
        if !action.space().generators().is_empty() {
            return Err(Error::unsupported("a prolongation of an action on a variety"));
        }
        let p = polys.characteristic();
        if !p.is_zero() && p <= (jets.order as u64).into() {
            return Err(Error::unsupported(
                "a prolongation whose order is not below the characteristic",
            ));
        }
        Ok(Motion { space: Ideal::new(polys, vec![]), jets: Some(jets), ..Motion::of(action) })
    }

    pub fn polys(&self) -> &AnyPolyRing {
        self.space.ring()
    }

    /// The numbers of the group's variables and of the space's.
    pub fn sizes(&self) -> (usize, usize) {
        (self.group.ring().variables(), self.polys().variables())
    }

    pub fn is_on_variety(&self) -> bool {
        self.space.generators().iter().any(|f| !f.is_zero())
    }

    pub fn order_of(&self, coordinate: usize) -> usize {
        self.jets.as_ref().map_or(0, |jets| jets.order_of(coordinate))
    }

    /// The image of a point, unless it is undefined. Of a jet, the coordinates up to `order`.
    pub fn apply<R: Ring>(
        &self,
        ring: &R,
        embed: Embedding<R>,
        g: &[R::Elem],
        x: &[R::Elem],
        order: usize,
    ) -> Option<Vec<R::Elem>> {
        let Some(jets) = &self.jets else {
            let point = [g, x].concat();
            return self.images.iter().map(|q| value_of(ring, embed, q, &point)).collect();
        };
        let order = order.min(jets.order);
        let series = Taylor::new(ring, jets.independent, order);
        let constants = g.iter().map(|c| series.polys.constant(c.clone()));
        let point = constants.chain(jets.graph(&series, order, x)?).collect_vec();
        let embed = |c: &Elem| series.polys.constant(embed(c));
        let moved = self.images.iter().map(|q| value_of(&series, &embed, q, &point));
        jets.of_graph(&series, order, moved.collect::<Option<_>>()?)
    }

    /// One coordinate of the image, where the arguments are fractions.
    pub fn image(
        &self,
        field: &Fractions,
        g: &[Fraction],
        x: &[Fraction],
        i: usize,
    ) -> Option<Fraction> {
        if let Some(q) = self.images.get(i) {
            return compose(field, q, &[g, &x[..self.images.len()]].concat());
        }
        let embed = |c: &Elem| field.polynomial(&field.polys().constant(c.clone()));
        Some(self.apply(field, &embed, g, x, self.order_of(i))?.swap_remove(i))
    }

    /// All the images, in the group's variables and then the space's.
    pub fn formulas(&self) -> Result<Vec<Fraction>> {
        if self.jets.is_none() {
            return Ok(self.images.clone());
        }
        let (m, n) = self.sizes();
        let field = Fractions::new(&joint_ring(self.polys().base(), m, n));
        let embed = |c: &Elem| field.polynomial(&field.polys().constant(c.clone()));
        let variables = variables_of(&field);
        self.apply(&field, &embed, &variables[..m], &variables[m..], usize::MAX)
            .ok_or_else(|| Error::invalid("the images of the independent variables are dependent"))
    }

    pub fn expanded(&self, control: &Control) -> Result<AlgebraicAction> {
        AlgebraicAction::new(
            &self.space,
            &self.group,
            self.formulas()?,
            GroupKind::General,
            control,
        )
    }

    /// Polynomials in the group's variables and the space's, at whose zeros a map collapses the space:
    /// the factors of its Jacobian. Such a point lies on no orbit. A rational action has them where
    /// its inverse is undefined, and a group has them if its singular matrices were not excluded.
    pub fn collapses(&self, control: &Control) -> Result<Vec<AnyPoly>> {
        let (m, n) = (self.sizes().0, self.images.len());
        let mut found = Vec::new();
        if self.is_on_variety() {
            return Ok(found);
        }
        let ring = joint_ring(self.polys().base(), m, n);
        let group = self.group.generators().iter().map(|f| shifted(&ring, f, 0));
        let group = Ideal::new(&ring, group.collect());
        // Each row of the Jacobian matrix, times the square of its denominator.
        let slopes = Matrix::from_fn(n, n, |i, j| {
            let (top, bottom) = (&self.images[i].numerator, &self.images[i].denominator);
            let part = |a, b| ring.mul(&ring.derivative(a, m + j), b);
            ring.sub(&part(top, bottom), &part(bottom, top))
        });
        let links = (0..n).cartesian_product(0..n).filter(|&place| !slopes[place].is_zero());
        let swap = |(i, j)| {
            Perm::from_fn(n, |k| {
                if k == i {
                    j
                } else if k == j {
                    i
                } else {
                    k
                }
            })
        };
        let mut determinants = Vec::new();
        for block in PermGroup::new(n, links.map(swap).collect()).orbits() {
            let block = block.iter().map(|&i| i as usize).collect_vec();
            let is_regular = block.iter().all(|&i| self.images[i].denominator.is_constant());
            if !is_regular || block.len() <= MAX_MIXED {
                let part = |i: usize, j: usize| slopes[(block[i], block[j])].clone();
                determinants
                    .push(Matrix::from_fn(block.len(), block.len(), part).determinant(&ring));
            }
        }
        for determinant in determinants.iter().unique() {
            if group.normal_forms(std::slice::from_ref(determinant), control)?[0].is_zero() {
                return Err(Error::invalid(
                    "the images are not invertible maps, so they form no group",
                ));
            }
            for (f, _) in factor(&ring, determinant, control)? {
                let is_pole = self.images.iter().any(|q| ring.divide(&q.denominator, &f).is_some());
                if f.involves_any(0..m)
                    && !is_pole
                    && !found.contains(&f)
                    && !group.with([f.clone()]).is_unit(control)?
                {
                    found.push(f);
                }
            }
        }
        Ok(found)
    }

    pub fn group_dimension(&self, control: &Control) -> Result<usize> {
        Ok(self.group.dimension(control)?.unwrap_or(0))
    }

    /// The group has a rational point, so it is connected if its ideal is prime.
    pub fn is_connected(&self, control: &Control) -> Result<bool> {
        is_plainly_prime(&self.group, control)
    }
}

/// Whether the ideal is seen to be prime. An equation v*h = c, where v occurs nowhere else, only
/// inverts h.
pub fn is_plainly_prime(ideal: &Ideal, control: &Control) -> Result<bool> {
    let ring = ideal.ring();
    let mut rest = ideal.generators().iter().filter(|f| !f.is_zero()).cloned().collect_vec();
    let defines = |rest: &[AnyPoly], k: usize, v: usize| {
        let (f, slope) = (&rest[k], ring.derivative(&rest[k], v));
        let others = f.filter(|m| m[v] == 0);
        f.degree_in(v) == Some(1)
            && (slope.is_constant() || others.is_constant() && !others.is_zero())
            && rest.iter().filter(|g| g.involves(v)).count() == 1
    };
    while let Some(k) =
        (0..rest.len()).find(|&k| (0..ring.variables()).any(|v| defines(&rest, k, v)))
    {
        rest.remove(k);
    }
    Ok(match &rest[..] {
        _ if rest.iter().all(|f| f.total_degree() == Some(1)) => true,
        [f] => matches!(&factor(ring, f, control)?[..], [(_, 1)]),
        _ if ring.variables() > 12 => false,
        _ => {
            let ideal = Ideal::new(ring, rest);
            matches!(&ideal.minimal_primes(control)?[..], [prime] if prime.is_subset(&ideal, control)?)
        }
    })
}
