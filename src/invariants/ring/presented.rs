//! Primary and secondary invariants of any graded ring, from its generators and their relations.

use itertools::Itertools;

use super::{Decomposer, InvariantRing, Over};
use crate::arith::sorting::{self, Ordered};
use crate::arith::{Integer, Ring};
use crate::control::{Control, Result};
use crate::groebner::{Ideal, RingMap, Vector, ring_of_names};
use crate::invariants::graded::{GradedAlgebra, Product, Products};
use crate::poly::{AnyPoly, Block, MonomialOrder, Specialization};

pub struct Presented;

/// Lends the ring as a quotient of that of the names of its generators.
fn with_algebra<T>(
    ring: &InvariantRing,
    control: &Control,
    work: impl FnOnce(&GradedAlgebra) -> Result<T>,
) -> Result<T> {
    let (series, relations) = (ring.hilbert_series(control)?, ring.relations(control)?);
    let (names, leads) = (relations.ring(), relations.leading_ideal(control)?);
    let basis = |degree: u64| {
        let mut standard = leads.standard_monomials(names.weights(), degree, control)?;
        // The powers of single generators come first, as they are the likeliest parameters.
        sorting::sort_by_key(&mut standard, |m| m.iter().filter(|&&e| e > 0).count());
        Ok(standard.iter().map(|m| names.monomial(m)).collect())
    };
    work(&GradedAlgebra {
        ring: names,
        relations: relations.generators(),
        dimension: series.pole_order(),
        order: series.leading_coefficient().denominator().clone(),
        series: Some(&series),
        is_cohen_macaulay: Presented.is_always_free(ring, control)?,
        basis: &basis,
        orbits: &|| Ok(vec![]),
        defining: relations.generators(),
    })
}

fn in_names(ring: &InvariantRing, polys: &[AnyPoly], control: &Control) -> Result<Vec<AnyPoly>> {
    polys.iter().map(|f| ring.rewrite(f, control)).collect()
}

impl Decomposer for Presented {
    fn dimension(&self, ring: &InvariantRing, control: &Control) -> Result<usize> {
        Ok(ring.hilbert_series(control)?.pole_order())
    }

    fn optimal_primaries(&self, ring: &InvariantRing, control: &Control) -> Result<Vec<AnyPoly>> {
        let parameters =
            with_algebra(ring, control, |algebra| algebra.optimal_parameters(control))?;
        let (polys, generators) = (ring.polys(), ring.fundamental(control)?.copies());
        let expanded = parameters.iter().map(|f| polys.substitute(f, &generators)).collect_vec();
        let forms = ring.worker().algebra().space().normal_forms(&expanded, control)?;
        Ok(forms.iter().map(|f| polys.normalize(f)).collect())
    }

    fn is_system(
        &self,
        ring: &InvariantRing,
        polys: &[AnyPoly],
        control: &Control,
    ) -> Result<bool> {
        // Dependent gradients refute a system long before the generators are known.
        let mut rng = control.rng("gradients");
        let is_dependent = |_| {
            let map = Specialization::modulo_prime(ring.polys.base(), polys, &mut rng);
            let point = map.random_point(ring.polys.variables(), &mut rng);
            map.reduction().is_some()
                && map.rank_at(&ring.polys.gradients(polys), &point) < polys.len()
        };
        if ring.polys.characteristic().is_zero() && (0..2).all(is_dependent) {
            return Ok(false);
        }
        with_algebra(ring, control, |algebra| {
            algebra.is_system(&in_names(ring, polys, control)?, control)
        })
    }

    /// By the theorem of Hochster and Roberts.
    fn is_always_free(&self, ring: &InvariantRing, control: &Control) -> Result<bool> {
        ring.worker().is_direct_summand(control)
    }

    fn is_rank(
        &self,
        Over { ring, primaries }: Over,
        count: usize,
        control: &Control,
    ) -> Result<bool> {
        let leading = ring.hilbert_series(control)?.leading_coefficient();
        let product: Integer = primaries.iter().map(|f| Integer::from(ring.degree(f))).product();
        Ok(product * leading.numerator() == Integer::from(count) * leading.denominator())
    }

    /// They are the standard monomials modulo the primaries. Within a degree the order prefers
    /// fewer factors, so a generator leads wherever it can, and the standard ones are minimal.
    fn secondary_products(&self, over: Over, _: u64, control: &Control) -> Result<Vec<Product>> {
        let relations = over.ring.relations(control)?;
        let weights = relations.ring().weights().to_vec();
        let rows = vec![weights.clone(), weights.iter().map(|w| w - 1).collect()];
        let names =
            relations.ring().with_order(MonomialOrder::new(rows, vec![Block::Grevlex(weights)]));
        let primaries = in_names(over.ring, over.primaries, control)?;
        let equations = relations.generators().iter().chain(&primaries).map(|f| names.reorder(f));
        let leads = Ideal::new(&names, equations.collect()).leading_ideal(control)?;
        let standard = leads.all_standard_monomials(control)?;
        let sorted =
            standard.iter().map(|m| (names.monomial_degree(m), Products::factors(m))).ordered();
        Ok(sorted.map(|(_, product)| product).collect())
    }

    fn module_relations(
        &self,
        Over { ring, primaries }: Over,
        invariants: &[AnyPoly],
        _: bool,
        control: &Control,
    ) -> Result<Vec<Vector>> {
        let (scalars, relations) =
            (ring_of_names(ring.polys(), primaries), ring.relations(control)?);
        let map = RingMap::new(&scalars, &relations, &in_names(ring, primaries, control)?);
        let vectors =
            in_names(ring, invariants, control)?.into_iter().map(|f| vec![f]).collect_vec();
        map.module_relations(&vectors, control)
    }
}
