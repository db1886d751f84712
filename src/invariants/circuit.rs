//! Several polynomials and their gradients as one list of steps, which share what they have in common.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::program::Program;
use crate::arith::{Rational, Rationals, Ring};
use crate::control::{Error, Result, poll};
use crate::linalg::SparseMatrix;
use crate::poly::{AnyPoly, AnyPolyRing, Elem, Monomial};

/// A coefficient times the registers with these numbers.
pub type Term = (Rational, Vec<usize>);

/// The first registers hold the variables, and each later one a sum of terms in earlier ones.
pub struct Circuit {
    pub variables: usize,
    pub steps: IndexSet<Vec<Term>, FxBuildHasher>,
    /// The register of each polynomial.
    pub values: Vec<usize>,
    /// If they are wanted, the registers of its derivatives.
    pub gradients: Vec<Vec<usize>>,
    monomials: FxHashMap<Monomial, usize>,
}

fn rational(polys: &AnyPolyRing, c: &Elem) -> Result<Rational> {
    let q = polys.base().to_rational(c).filter(|_| polys.characteristic().is_zero());
    q.ok_or_else(|| Error::unsupported("exporting a function whose coefficients are not rational"))
}

impl Circuit {
    pub fn new(variables: usize) -> Self {
        let (steps, values, gradients, monomials) = Default::default();
        Circuit { variables, steps, values, gradients, monomials }
    }

    fn register(&mut self, terms: Vec<Term>) -> usize {
        poll();
        match &terms[..] {
            [(c, factors)] if Rationals.is_one(c) && factors.len() == 1 => factors[0],
            _ => self.variables + self.steps.insert_full(terms).0,
        }
    }

    /// The factors of a monomial: none, or one register. It takes one product if a divisor is known.
    fn monomial(&mut self, m: &[i32]) -> Vec<usize> {
        let (live, mut rest) = (m.iter().positions(|&e| e > 0).collect_vec(), Monomial::from(m));
        if live.is_empty() || live.len() == 1 && m[live[0]] == 1 {
            return live;
        }
        if let Some(&known) = self.monomials.get(m) {
            return vec![known];
        }
        let is_known = |&i: &usize| {
            let mut divisor = rest.clone();
            divisor[i] -= 1;
            self.monomials.contains_key(&divisor)
        };
        let mut part = crate::poly::monomial::one(m.len());
        match live.iter().copied().find(is_known) {
            Some(i) => part[i] = 1,
            None if live.len() == 1 => part[live[0]] = m[live[0]] / 2,
            None => live[live.len() / 2..].iter().for_each(|&i| part[i] = m[i]),
        }
        rest.iter_mut().zip(&part).for_each(|(e, taken)| *e -= taken);
        let factors = [self.monomial(&rest), self.monomial(&part)].concat();
        let register = self.register(vec![(Rational::ONE, factors)]);
        self.monomials.insert(m.into(), register);
        vec![register]
    }

    fn polynomial(&mut self, polys: &AnyPolyRing, f: &AnyPoly) -> Result<usize> {
        let terms = f
            .terms()
            .map(|(m, c)| Ok((rational(polys, c)?, self.monomial(m))))
            .collect::<Result<_>>()?;
        Ok(self.register(terms))
    }

    pub fn push_polynomial(
        &mut self,
        polys: &AnyPolyRing,
        f: &AnyPoly,
        has_gradient: bool,
    ) -> Result<()> {
        if f.has_negative_exponent() {
            return Err(Error::unsupported(
                "exporting a Laurent polynomial as a function of an array",
            ));
        }
        // The monomials of the derivatives divide those of the polynomial, so they come first.
        if has_gradient {
            let gradient = (0..self.variables)
                .map(|i| self.polynomial(polys, &polys.derivative(f, i)))
                .try_collect()?;
            self.gradients.push(gradient);
        }
        let value = self.polynomial(polys, f)?;
        self.values.push(value);
        Ok(())
    }

    fn linear_forms(
        &mut self,
        polys: &AnyPolyRing,
        forms: &SparseMatrix<Elem>,
        point: &[usize],
    ) -> Result<Vec<usize>> {
        let terms = |row: &Vec<(u32, Elem)>| {
            row.iter()
                .map(|(j, c)| Ok((rational(polys, c)?, vec![point[*j as usize]])))
                .collect::<Result<_>>()
        };
        forms.rows.iter().map(|row| Ok(self.register(terms(row)?))).collect()
    }

    pub fn push_program(&mut self, program: &Program, has_gradient: bool) -> Result<()> {
        let (polys, variables) = (&program.polys, (0..self.variables).collect_vec());
        let views: Vec<_> = program
            .views
            .iter()
            .map(|view| self.linear_forms(polys, view, &variables))
            .try_collect()?;
        let mut total = Vec::new();
        for point in if views.is_empty() { vec![variables] } else { views } {
            let mut registers = self.linear_forms(polys, &program.forms, &point)?;
            for sum in &program.sums {
                let terms = sum
                    .iter()
                    .map(|(i, j, c)| {
                        (c.clone().into(), vec![registers[*i as usize], registers[*j as usize]])
                    })
                    .collect();
                registers.push(self.register(terms));
            }
            total.push((rational(polys, &program.scale)?, registers.pop().into_iter().collect()));
        }
        let value = self.register(total);
        self.values.push(value);
        if has_gradient {
            let gradient = self.backward(value);
            self.gradients.push(gradient);
        }
        Ok(())
    }

    /// The derivatives of a register, by one pass backward through the steps [BS83].
    fn backward(&mut self, value: usize) -> Vec<usize> {
        let mut slopes = vec![Vec::<Term>::new(); self.variables.max(value + 1)];
        slopes[value].push((Rational::ONE, vec![]));
        for register in (self.variables..=value).rev() {
            if slopes[register].is_empty() {
                continue;
            }
            let slope = self.register(std::mem::take(&mut slopes[register]));
            for (c, factors) in &self.steps[register - self.variables] {
                for (k, &factor) in factors.iter().enumerate() {
                    slopes[factor]
                        .push((c.clone(), [&[slope], &factors[..k], &factors[k + 1..]].concat()));
                }
            }
        }
        slopes.into_iter().take(self.variables).map(|terms| self.register(terms)).collect()
    }
}
