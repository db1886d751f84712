//! Monomial ideals, and the monomials outside them.

use super::hilbert::{self, HilbertNumerator};
use crate::arith::sorting;
use crate::control::{Control, Result, poll};
use crate::poly::{Exponent, Monomial, monomial};

#[derive(Clone, Debug)]
pub struct MonomialIdeal {
    variables: usize,
    generators: Vec<Monomial>,
}

impl MonomialIdeal {
    pub fn new(variables: usize, generators: Vec<Monomial>) -> Self {
        Self::from_minimal(variables, minimize(generators))
    }

    /// No generator may divide another.
    pub fn from_minimal(variables: usize, generators: Vec<Monomial>) -> Self {
        MonomialIdeal { variables, generators }
    }

    /// The minimal generators.
    pub fn generators(&self) -> &[Monomial] {
        &self.generators
    }

    pub fn contains(&self, m: &[Exponent]) -> bool {
        self.generators.iter().any(|generator| monomial::divides(generator, m))
    }

    /// The numerator of the quotient's Hilbert series.
    pub fn hilbert_numerator(&self, weights: &[u32]) -> HilbertNumerator {
        hilbert::numerator(self.generators.clone(), weights)
    }

    /// The Krull dimension of the quotient; `None` for the unit ideal.
    pub fn dimension(&self) -> Option<usize> {
        let supports = self.generators.iter().map(|m| m.iter().map(|&e| e.min(1)).collect());
        let radical = MonomialIdeal::new(self.variables, supports.collect());
        Some(self.variables - radical.hilbert_numerator(&vec![1; self.variables]).order_at_one()?)
    }

    /// Whether finitely many monomials lie outside, as they do for the unit ideal.
    pub fn has_finite_quotient(&self) -> bool {
        let is_power = |m: &Monomial, v: usize| monomial::degree(m) == i64::from(m[v]);
        (0..self.variables).all(|v| self.generators.iter().any(|m| is_power(m, v)))
    }

    /// A largest set of variables in which the ideal has no monomial, increasing; `None` for the
    /// unit ideal. Of those sets, it prefers the last variables.
    pub fn independent_variables(&self) -> Option<Vec<usize>> {
        let (mut rest, mut chosen) = (self.clone(), Vec::new());
        let dimension = self.dimension()?;
        for v in (0..self.variables).rev() {
            // Setting v to 1 keeps the components on which it is free.
            let mut generators = rest.generators.clone();
            generators.iter_mut().for_each(|m| m[v] = 0);
            let localized = MonomialIdeal::new(self.variables, generators);
            if chosen.len() < dimension && localized.dimension() == Some(dimension) {
                chosen.insert(0, v);
                rest = localized;
            }
        }
        Some(chosen)
    }

    /// The monomials outside the ideal that have a weighted degree, in decreasing lex order. The
    /// weights are positive.
    pub fn standard_monomials(
        &self,
        weights: &[u32],
        degree: u64,
        control: &Control,
    ) -> Result<Vec<Monomial>> {
        self.walk_staircase(Some((weights, degree)), control)
    }

    /// All monomials outside an ideal with a finite quotient, in decreasing lex order.
    pub fn all_standard_monomials(&self, control: &Control) -> Result<Vec<Monomial>> {
        assert!(self.has_finite_quotient());
        self.walk_staircase(None, control)
    }

    fn walk_staircase(
        &self,
        degree: Option<(&[u32], u64)>,
        control: &Control,
    ) -> Result<Vec<Monomial>> {
        let ends = self
            .generators
            .iter()
            .map(|m| m.iter().rposition(|&e| e > 0).map(|last| (&m[..], last)));
        let Some(obstacles) = ends.collect::<Option<Vec<_>>>() else { return Ok(Vec::new()) };
        let mut walk =
            StaircaseWalk { current: monomial::one(self.variables), found: Vec::new(), control };
        walk.extend(0, obstacles, degree)?;
        Ok(walk.found)
    }
}

/// Lists the standard monomials, which lie under the staircase of the generators.
struct StaircaseWalk<'a> {
    current: Monomial,
    found: Vec<Monomial>,
    control: &'a Control,
}

impl StaircaseWalk<'_> {
    /// Chooses the exponents from `variable` on. `obstacles` are the generators that the earlier
    /// exponents have not ruled out, each with its last variable.
    fn extend(
        &mut self,
        variable: usize,
        mut obstacles: Vec<(&[Exponent], usize)>,
        degree: Option<(&[u32], u64)>,
    ) -> Result<()> {
        if variable == self.current.len() || degree.is_some_and(|(_, left)| left == 0) {
            if degree.is_none_or(|(_, left)| left == 0) {
                self.found.push(self.current.clone());
            }
            let bytes = self.found.len() * (size_of::<Monomial>() + 4 * self.current.len());
            return self.control.reserve(bytes as f64, "the set of standard monomials");
        }
        let ending = obstacles.iter().filter(|&&(_, last)| last == variable);
        let mut highest = ending.map(|(m, _)| m[variable] as u64 - 1).min().unwrap_or(u64::MAX);
        let mut lowest = 0;
        if let Some((weights, left)) = degree {
            let most = left / u64::from(weights[variable]);
            highest = highest.min(most);
            lowest = if variable + 1 == weights.len() { most } else { 0 };
        }
        for exponent in (lowest..=highest).rev() {
            self.control.check()?;
            self.current[variable] = monomial::checked(exponent.into());
            obstacles.retain(|(m, _)| m[variable] <= self.current[variable]);
            let rest = degree.map(|(w, left)| (w, left - exponent * u64::from(w[variable])));
            self.extend(variable + 1, obstacles.clone(), rest)?;
        }
        self.current[variable] = 0;
        Ok(())
    }
}

/// The monomials that no other divides.
pub(super) fn minimize(mut monomials: Vec<Monomial>) -> Vec<Monomial> {
    sorting::sort_by_key(&mut monomials, |m| monomial::degree(m));
    let (mut minimal, mut masks) = (Vec::<Monomial>::new(), Vec::<u64>::new());
    for m in monomials {
        if minimal.len() % 256 == 255 {
            poll();
        }
        let mask = m
            .iter()
            .fold(0u64, |mask, &e| mask.rotate_left(2) | u64::from(e > 0) | u64::from(e > 1) << 1);
        let divides =
            |(bits, kept): (&u64, &Monomial)| bits & !mask == 0 && monomial::divides(kept, &m);
        if !masks.iter().zip(&minimal).any(divides) {
            masks.push(mask);
            minimal.push(m);
        }
    }
    minimal
}
