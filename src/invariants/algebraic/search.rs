//! Minimal generators of a graded ring of invariants, degree by degree, until a proof ends the search.
//!
//! This is Semi-algorithm 6.2 of Kemper, Using Extended Derksen Ideals in Computational Invariant
//! Theory, with the test of its step 2 left to the caller.

use itertools::Itertools;

use crate::arith::Ring;
use crate::control::{Control, Error, Result};
use crate::invariants::equations::Solver;
use crate::invariants::graded::{
    Grading, Model, Space, Subalgebra, minimal_generators, random_reduction,
};
use crate::invariants::reductive::{Projector, Weyl};
use crate::poly::{AnyPoly, AnyPolyRing, Monomial};

pub struct Search<'a> {
    pub ring: &'a AnyPolyRing,
    pub solver: &'a Solver,
    pub grading: &'a Grading,
    /// With it, a piece that the products fill needs no linear system.
    pub weyl: Option<Weyl>,
    pub max_degree: Option<u64>,
}

const MAX_EXPANDED_TERMS: f64 = 5000.0;

/// A bound on the terms in all the products of a degree.
fn expanded_terms(algebra: &Subalgebra, degree: u64) -> f64 {
    let length = |&k: &u32| algebra.model.generators()[k as usize].len() as f64;
    let trials = algebra.trials(degree).into_values().flatten();
    trials.map(|product| product.iter().map(length).product::<f64>()).sum()
}

impl Search<'_> {
    /// `bound` sees each degree with the generators up to it, until it names a degree that no
    /// generator exceeds. The result says whether the search got there.
    pub fn run(
        &mut self,
        mut bound: impl FnMut(u64, &[AnyPoly], Option<&mut Weyl>) -> Result<Option<u64>>,
        control: &Control,
    ) -> Result<(Vec<AnyPoly>, bool)> {
        let (ring, mut rng, mut known) = (self.ring, control.rng("generators"), None);
        for _ in 0..8 {
            let mut sampled = || {
                let reduction = random_reduction(ring.base(), &[], 1, &mut rng);
                Model::new(ring, reduction, rand::SeedableRng::from_rng(&mut rng))
            };
            // Points over a small field need the tables of an extension, which small cases do not repay.
            let mut is_expanding = !ring.characteristic().is_zero();
            let model = if is_expanding { Model::at(ring, None) } else { sampled() };
            let (mut algebra, mut degree) = (Subalgebra::new(self.grading.clone(), model), 0);
            let is_sound = loop {
                if known.is_none() {
                    // A bound may rest on the generators so far, which a second run must find again.
                    known = bound(degree, algebra.model.generators(), self.weyl.as_mut())?
                        .map(|last| last.max(degree));
                }
                if known.into_iter().chain(self.max_degree).any(|last| degree >= last) {
                    break true;
                }
                degree += 1;
                let degrees =
                    algebra.model.generators().iter().filter_map(|f| ring.degree(f)).collect_vec();
                control.report(
                    "Invariants",
                    format!("degree {degree}, with generators of degrees {degrees:?} so far"),
                )?;
                if is_expanding && expanded_terms(&algebra, degree) > MAX_EXPANDED_TERMS {
                    let old = std::mem::replace(&mut algebra.model, sampled());
                    old.generators().iter().for_each(|f| algebra.model.add_generator(f.clone()));
                    is_expanding = false;
                }
                let Some(new) = self.new_generators(&mut algebra, degree, control)? else {
                    break false;
                };
                new.into_iter().for_each(|f| algebra.add_generator(f));
            };
            // The first prime proved generation, and a second tests minimality.
            let generators = algebra.model.generators();
            let second = random_reduction(ring.base(), generators, 1, &mut rng)
                .filter(|_| ring.characteristic().is_zero());
            if is_sound
                && (second.is_none()
                    || minimal_generators(ring, generators, second, control)?.len()
                        == generators.len())
            {
                return Ok((generators.to_vec(), known.is_some_and(|last| degree >= last)));
            }
        }
        Err(Error::internal("the invariants of a degree do not fit their dimension"))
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

    /// `None` at an unlucky prime.
    fn new_generators(
        &mut self,
        algebra: &mut Subalgebra,
        degree: u64,
        control: &Control,
    ) -> Result<Option<Vec<AnyPoly>>> {
        let (mut trials, mut new, mut systems) = (algebra.trials(degree), Vec::new(), None);
        for piece in self.grading.pieces(degree, control)? {
            let known = self
                .weyl
                .as_mut()
                .map(|weyl| weyl.dimension(self.grading.blocks(), &piece, control))
                .transpose()?;
            let known = known.map(|dimension| usize::try_from(dimension).unwrap_or(usize::MAX / 2));
            let mut own_systems = || -> Result<Vec<Vec<Monomial>>> {
                if systems.is_none() {
                    let all = self.solver.pieces(degree..=degree, control)?;
                    systems =
                        Some(all.into_iter().into_group_map_by(|monomials| {
                            self.grading.of_monomial(&monomials[0])
                        }));
                }
                Ok(systems
                    .as_ref()
                    .and_then(|systems| systems.get(&piece))
                    .cloned()
                    .unwrap_or_default())
            };
            let solve = |own: Vec<Vec<Monomial>>| {
                let dimension = known.filter(|_| own.len() == 1);
                own.into_iter()
                    .map(|monomials| self.solver.solve(monomials, dimension, control))
                    .flatten_ok()
                    .collect::<Result<Vec<_>>>()
            };
            let mut basis = known.is_none().then(|| solve(own_systems()?)).transpose()?;
            let (dimension, trials) = (
                known.or(basis.as_ref().map(Vec::len)).unwrap_or(0),
                trials.remove(&piece).unwrap_or_default(),
            );
            for effort in (0..).take_while(|_| dimension > 0) {
                let mut space = algebra.model.space(dimension, effort, control)?;
                let independent = algebra.model.insert(&mut space, &trials, control)?;
                let mut found = Vec::new();
                if space.missing() > 0 && basis.is_none() {
                    let own = own_systems()?;
                    found = self.by_projection(own.concat(), &mut space, control)?;
                    basis = (space.missing() > 0).then(|| solve(own)).transpose()?;
                }
                found.extend(
                    space.fill(
                        basis.iter().flatten().sorted_by_key(|f| f.len()).cloned(),
                        control,
                    )?,
                );
                if space.missing() == 0 {
                    algebra.keep(independent.into_iter().map(|k| trials[k].clone()));
                    new.extend(found);
                    break;
                } else if effort == 4 {
                    return Ok(None);
                }
            }
        }
        new.sort_by(|f, g| self.ring.order().cmp(g.monomial(0), f.monomial(0)));
        Ok(Some(new))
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
        let first = random_reduction(&AnyRing::rationals(), &[], 1, &mut rng).unwrap();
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
