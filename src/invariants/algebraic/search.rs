//! The source of generators for a graded action on affine space.
//!
//! This is Semi-algorithm 6.2 of [Kem16], with the test of its step 2 left to a [`StoppingRule`].

use std::collections::HashMap;

use itertools::Itertools;

use super::bayer::bayer_invariants;
use crate::arith::Ring;
use crate::arith::sorting::{self, Ordered};
use crate::control::{Control, Result};
use crate::invariants::equations::{AlgebraicAction, Solver};
use crate::invariants::graded::{
    Evaluator, Grading, Multidegree, Outcome, Search, Source, Space, Step, Subalgebra,
    minimal_generators, until_lucky,
};
use crate::invariants::reductive::{Projector, Weyl};
use crate::poly::{AnyPoly, AnyPolyRing, Monomial, Reduction};

/// It sees each degree with the generators up to it, until it names a degree that none exceeds.
pub type StoppingRule<'a> =
    &'a mut dyn FnMut(u64, &[AnyPoly], Option<&mut Weyl>) -> Result<Option<u64>>;

pub struct GradedInvariants<'a> {
    ring: &'a AnyPolyRing,
    solver: &'a Solver,
    grading: &'a Grading,
    /// With it, a piece that the products fill needs no linear system.
    weyl: Option<Weyl>,
    /// The action, if the bases are to come from Bayer's algorithm.
    pub bayer: Option<&'a AlgebraicAction>,
    rule: StoppingRule<'a>,
    bound: Option<u64>,
    /// The monomials of the present degree, in the sets that are linear systems of their own.
    systems: Option<HashMap<Multidegree, Vec<Vec<Monomial>>>>,
    /// The pieces of the present degree that have been solved.
    bases: HashMap<Multidegree, Vec<AnyPoly>>,
}

/// Points over a small field need the tables of an extension, which fewer terms do not repay.
const MAX_EXPANDED_TERMS: f64 = 5000.0;

/// A bound on the terms in all the products of a degree.
fn expanded_terms(algebra: &Subalgebra, degree: u64) -> f64 {
    let length = |&k: &u32| algebra.evaluator.polynomial(k).len() as f64;
    let products = algebra.next_products(degree).into_values().flatten();
    products.map(|product| product.iter().map(length).product::<f64>()).sum()
}

impl<'a> GradedInvariants<'a> {
    pub fn new(
        (ring, grading): (&'a AnyPolyRing, &'a Grading),
        solver: &'a Solver,
        weyl: Option<Weyl>,
        rule: StoppingRule<'a>,
    ) -> Self {
        let (bayer, bound, systems, bases) = Default::default();
        GradedInvariants { ring, solver, grading, weyl, bayer, rule, bound, systems, bases }
    }

    /// Minimal generators, up to a degree or until the rule ends the search.
    pub fn generators(&mut self, max_degree: u64, control: &Control) -> Result<Vec<AnyPoly>> {
        let (ring, mut rng) = (self.ring, control.rng("generators"));
        let is_lifted = ring.characteristic().is_zero();
        until_lucky("generators", |_| {
            let reduction = Reduction::random(ring.base(), &[], &mut rng).filter(|_| is_lifted);
            let evaluator = Evaluator::new(ring, reduction, rand::SeedableRng::from_rng(&mut rng));
            let mut search = Search::new(Subalgebra::new(self.grading.clone(), evaluator), None);
            let (outcome, mut found) = (search.run(self, max_degree, control)?, search.found);
            if outcome == Outcome::Unlucky {
                return Ok(None);
            }
            // The first prime has proved generation. Minimality takes a second, or a proof.
            if is_lifted {
                let second = Reduction::random(ring.base(), &found, &mut rng)
                    .filter(|_| !control.is_proving());
                let evaluator = Evaluator::new(ring, second, control.rng("minimality"));
                if minimal_generators(ring, &found, evaluator, control)?.len() < found.len() {
                    return Ok(None);
                }
            }
            sorting::sort_by(&mut found, |f, g| {
                ring.degree(f)
                    .cmp(&ring.degree(g))
                    .then(ring.order().cmp(g.monomial(0), f.monomial(0)))
            });
            Ok(Some(found))
        })
    }

    fn systems(&mut self, piece: &[u64], control: &Control) -> Result<Vec<Vec<Monomial>>> {
        if self.systems.is_none() {
            let degree = piece.iter().sum();
            let all = self.solver.pieces(degree..=degree, control)?.into_iter();
            self.systems = Some(all.into_group_map_by(|own| self.grading.of_monomial(&own[0])));
        }
        Ok(self.systems.as_ref().and_then(|all| all.get(piece)).cloned().unwrap_or_default())
    }

    /// A basis of a piece, whose dimension may be known.
    fn solve(
        &mut self,
        piece: &[u64],
        dimension: Option<usize>,
        control: &Control,
    ) -> Result<&[AnyPoly]> {
        if !self.bases.contains_key(piece) {
            let systems = self.systems(piece, control)?;
            let dimension = dimension.filter(|_| systems.len() == 1);
            let parts = systems.into_iter().map(|own| self.solver.solve(own, dimension, control));
            let basis: Vec<_> = parts.flatten_ok().try_collect()?;
            self.bases.insert(piece.to_vec(), basis);
        }
        Ok(&self.bases[piece])
    }

    /// Fills a space with projections of random monomials, where that is cheaper than a linear
    /// system: its cost is linear in their number, and that of the system cubic.
    fn by_projection(
        &self,
        monomials: Vec<Monomial>,
        space: &mut Space,
        control: &Control,
    ) -> Result<Vec<AnyPoly>> {
        const LEAST_SYSTEM: usize = 500;
        let is_cheaper = monomials.len().pow(2) > LEAST_SYSTEM.pow(2) * space.missing()
            && self.ring.characteristic().is_zero();
        let Some(weyl) = self.weyl.as_ref().filter(|_| is_cheaper) else { return Ok(vec![]) };
        let Some(projector) = Projector::new(self.ring, weyl, monomials, control)? else {
            return Ok(vec![]);
        };
        let (mut rng, mut found) = (control.rng("projections"), Vec::new());
        for _ in 0..40 + 8 * space.missing() {
            if space.missing() > 0 {
                let f = projector.project(&mut rng, control)?;
                found.extend(space.fill(std::iter::once(f), control)?);
            }
        }
        Ok(found)
    }
}

impl Source<AnyPoly> for GradedInvariants<'_> {
    fn bound(&mut self, degree: u64, found: &[AnyPoly], _: &Control) -> Result<Option<u64>> {
        if self.bound.is_none() {
            // A bound may rest on the generators so far, which a second search must find again.
            self.bound =
                (self.rule)(degree, found, self.weyl.as_mut())?.map(|last| last.max(degree));
        }
        Ok(self.bound)
    }

    fn step(
        &mut self,
        degree: u64,
        algebra: &mut Subalgebra,
        control: &Control,
    ) -> Result<Step<AnyPoly>> {
        if let Some(field) = self.ring.base().as_prime_field()
            && !algebra.evaluator.has_points()
            && expanded_terms(algebra, degree) > MAX_EXPANDED_TERMS
        {
            algebra.evaluator.take_points(Some(Reduction::plain(field)), control.rng("samples"));
        }
        (self.systems, self.bases) = Default::default();
        if let Some(action) = self.bayer {
            let basis = bayer_invariants(action, degree, control)?;
            self.bases = basis.into_iter().into_group_map_by(|f| self.grading.of(f));
            return Ok(Step::Span(
                self.bases
                    .iter()
                    .map(|(piece, own)| (piece.clone(), own.len()))
                    .ordered()
                    .collect(),
            ));
        }
        let mut pieces = Vec::new();
        for piece in self.grading.pieces(degree, control)? {
            let dimension = match &mut self.weyl {
                Some(weyl) => weyl
                    .dimension(self.grading.blocks(), &piece, control)?
                    .try_into()
                    .unwrap_or(usize::MAX / 2),
                None => self.solve(&piece, None, control)?.len(),
            };
            pieces.push((piece, dimension));
        }
        Ok(Step::Span(pieces))
    }

    fn candidates(
        &mut self,
        piece: &[u64],
        space: &mut Space,
        control: &Control,
    ) -> Result<Vec<AnyPoly>> {
        let (dimension, mut found) = (space.rank() + space.missing(), Vec::new());
        if !self.bases.contains_key(piece) {
            let monomials = self.systems(piece, control)?.concat();
            found = self.by_projection(monomials, space, control)?;
        }
        if space.missing() > 0 {
            let basis = self.solve(piece, Some(dimension), control)?;
            found.extend(space.fill(basis.iter().ordered_by_key(|f| f.len()).cloned(), control)?);
        }
        Ok(found)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::AnyRing;

    /// Modulo the first prime, the invariants of this quartic are c^2 and c^3. So that search ends
    /// with a needless generator of degree 6, and the next must not trust its bound alone.
    #[test]
    fn a_second_search_finds_every_generator() {
        let mut rng = Control::default().rng("generators");
        let first = Reduction::random(&AnyRing::rationals(), &[], &mut rng).unwrap();
        let source = format!(
            "p := {};
            S<a,b,c,d,u> := PolynomialRing(Rationals(), 5);
            I, A := BinaryForms([4], 0);
            A := Matrix(5, [Evaluate(f, [a,b,c,d]) : f in Eltseq(A)]);
            T := Matrix(Rationals(), 5, [0,p,0,0,0, 0,0,p,0,0, 1,0,0,0,0, 0,0,0,p,0, 0,0,0,0,p]);
            A := ChangeRing(T^-1, S)*A*ChangeRing(T, S);
            A := DiagonalJoin(A, Matrix([[u]]));
            R := InvariantRing(ideal<S | a*d - b*c - 1, u^7 - 1>, A : Al := \"Kemper\");
            [TotalDegree(f) : f in FundamentalInvariants(R)];",
            first.field().p()
        );
        assert_eq!(crate::run(&source).unwrap(), "[ 2, 3, 7 ]\n");
    }
}
