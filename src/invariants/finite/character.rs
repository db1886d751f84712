//! Linear characters, and the polynomials on which a group acts through one.

use itertools::Itertools;

use super::LinearAction;
use super::kernel::fixed_polynomials;
use crate::arith::Ring;
use crate::arith::sorting::Ordered;
use crate::control::{Control, Error, Result};
use crate::group::{Chain, Perm, PermGroup};
use crate::invariants::{Substitution, guard};
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyPolyRing, Elem, Monomial, MonomialOrder};

pub struct Character {
    /// The image, as the powers of a generator.
    powers: Vec<Elem>,
    /// For each generator of the group, the place of its value among the powers.
    exponents: Vec<usize>,
    /// Of the graph: the group with a cycle of extra points, which each element turns by its value.
    chain: Chain,
    degree: usize,
}

/// The largest order of a character.
const MAX_ORDER: usize = 1 << 16;

impl Character {
    /// From its values on the generators.
    pub fn new(action: &LinearAction, values: &[Elem]) -> Result<Self> {
        let (field, group) = (action.field(), action.perms()?);
        if values.len() != group.generators().len() {
            let (wanted, given) = (group.generators().len(), values.len());
            return Err(Error::invalid(format!(
                "expected {wanted} values, one for each generator of the group, found {given}"
            )));
        }
        let no_character = || {
            Error::invalid("no linear character of the group has these values on its generators")
        };
        if values
            .iter()
            .zip(group.generators())
            .any(|(c, g)| !field.is_one(&field.pow_unsigned(c, &g.order())))
        {
            return Err(no_character());
        }
        let image = crate::group::orbit(field.one(), values, |a, b| field.mul(a, b), MAX_ORDER);
        let image =
            image.ok_or_else(|| Error::limit(format!("a character of order above {MAX_ORDER}")))?;
        let cycle = |c: &Elem| {
            crate::group::orbit(
                field.one(),
                std::slice::from_ref(c),
                |a, b| field.mul(a, b),
                MAX_ORDER,
            )
        };
        let powers = image
            .iter()
            .filter_map(cycle)
            .find(|powers| powers.len() == image.len())
            .ok_or_else(no_character)?;
        let exponents = values.iter().filter_map(|c| powers.get_index_of(c)).collect_vec();
        let (n, order) = (group.degree(), powers.len());
        let extend = |(g, k): (&Perm, &usize)| {
            Perm::from_fn(n + order, |i| {
                if i < n { g.image(i as u32) as usize } else { n + (i - n + k) % order }
            })
        };
        let graph = PermGroup::new(
            n + order,
            group.generators().iter().zip(&exponents).map(extend).collect(),
        );
        if graph.order() != group.order() {
            return Err(no_character());
        }
        Ok(Character {
            powers: powers.into_iter().collect(),
            exponents,
            chain: graph.chain_along(&group.chain().base()),
            degree: n,
        })
    }

    pub fn order(&self) -> usize {
        self.powers.len()
    }

    /// The inverse of the value at an element, as a power of a generator of the image and as itself.
    pub fn inverse_at(&self, g: &Perm) -> (usize, &Elem) {
        let mut images = self.chain.base().into_iter().map(|point| g.image(point)).collect_vec();
        let places = self.chain.places(&mut images).expect("the element lies in the group");
        let turn = self.chain.element(&places).image(self.degree as u32) as usize - self.degree;
        let exponent = (self.order() - turn) % self.order();
        (exponent, &self.powers[exponent])
    }

    /// A basis of the `f` of a degree that each element multiplies by its value. They are the
    /// coefficients of one more variable, which the group divides by that value, in the invariants.
    pub fn semi_invariants(
        &self,
        action: &LinearAction,
        degree: u64,
        control: &Control,
    ) -> Result<Vec<AnyPoly>> {
        let (polys, field, n) = (action.polys(), action.field(), action.variables());
        let extend = |(g, k): (&Substitution<Elem>, &usize)| {
            let inverse = self.powers[(self.order() - k) % self.order()].clone();
            Substitution::new(
                field,
                g.matrix(field).diagonal_join(field, &Matrix::new(1, 1, vec![inverse])),
            )
        };
        let generators = action.generators().iter().zip(&self.exponents).map(extend).collect_vec();
        let larger = AnyPolyRing::new(field.clone(), MonomialOrder::lex(n + 1));
        let plain = polys.monomials_of_degree(degree, control)?;
        let monomials =
            plain.into_iter().map(|m| m.into_iter().chain([1]).collect::<Monomial>()).collect_vec();
        let basis = fixed_polynomials(&larger, &generators, monomials, control)?;
        if !guard::are_fixed_by_matrices(
            &larger,
            &generators,
            &basis.iter().collect_vec(),
            control,
        )? {
            return Err(guard::refusal());
        }
        let lower = basis
            .iter()
            .map(|f| polys.collect(f.terms().map(|(m, c)| (&m[..n], c.clone()))))
            .collect_vec();
        let basis = if action.is_monomial() {
            lower.iter().map(|f| polys.normalize(f)).collect()
        } else {
            crate::poly::span::echelon_basis(polys, &lower)
        };
        Ok(basis
            .into_iter()
            .ordered_by(|f, g| polys.order().cmp(g.monomial(0), f.monomial(0)))
            .collect())
    }
}
