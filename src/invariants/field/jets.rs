//! Jet spaces: their coordinates, total derivatives, and how a transformation moves a jet.

use itertools::Itertools;

use super::taylor::Taylor;
use crate::arith::sorting::Ordered;
use crate::arith::{Integer, Ring};
use crate::control::{Control, Error, Result};
use crate::linalg::Matrix;
use crate::poly::{Fraction, Fractions, Poly, monomial};

/// The independent variables, the dependent ones, and then the derivatives by order. Within an
/// order they go by dependent variable, and then as xx, xy, yy.
#[derive(Clone, Debug)]
pub struct JetSpace {
    pub independent: usize,
    pub order: usize,
    /// For each coordinate after the independent ones: the variable of the base space, and the
    /// sorted list of the variables by which it is differentiated.
    pub derivatives: Vec<(usize, Vec<usize>)>,
}

impl JetSpace {
    pub fn new(base: usize, independent: usize, order: usize, control: &Control) -> Result<Self> {
        if independent == 0 || independent >= base {
            return Err(Error::invalid(format!(
                "of {base} variables, at least one must be independent and one dependent"
            )));
        }
        let count = monomial::count_of_degree(independent + 1, order as u64) * base as f64;
        control.reserve(count * count * 64.0, "the jet space")?;
        let of_order = |k: usize| {
            let lists = (0..independent).combinations_with_replacement(k).collect_vec();
            (independent..base).cartesian_product(lists)
        };
        Ok(JetSpace { independent, order, derivatives: (0..=order).flat_map(of_order).collect() })
    }

    pub fn variables(&self) -> usize {
        self.independent + self.derivatives.len()
    }

    pub fn order_of(&self, coordinate: usize) -> usize {
        coordinate.checked_sub(self.independent).map_or(0, |i| self.derivatives[i].1.len())
    }

    fn coordinate(&self, variable: usize, by: &[usize]) -> Option<usize> {
        let place = self.derivatives.iter().position(|d| d.0 == variable && d.1 == by)?;
        Some(self.independent + place)
    }

    pub fn total_derivative(&self, field: &Fractions, f: &Fraction, i: usize) -> Result<Fraction> {
        let polys = field.polys();
        let mut images = vec![polys.zero(); self.variables()];
        images[i] = polys.one();
        for (j, (variable, by)) in (self.independent..).zip(&self.derivatives) {
            if f.numerator.involves(j) || f.denominator.involves(j) {
                let next = self
                    .coordinate(*variable, &by.iter().copied().chain([i]).ordered().collect_vec());
                images[j] = polys.variable(next.ok_or_else(|| {
                    Error::invalid(format!(
                        "the derivative has order {}, so it needs a longer prolongation",
                        self.order + 1
                    ))
                })?);
            }
        }
        let derive = |f| crate::invariants::equations::derive(polys, &images, f);
        let (top, bottom) = (&f.numerator, &f.denominator);
        let slope = field.fraction(&derive(bottom), bottom);
        Ok(field.sub(&field.fraction(&derive(top), bottom), &field.mul(f, &slope)))
    }

    /// The base variables along the graph of the jet's Taylor polynomial.
    pub fn graph<R: Ring>(
        &self,
        series: &Taylor<R>,
        order: usize,
        jet: &[R::Elem],
    ) -> Option<Vec<Poly<R::Elem>>> {
        let (p, ring) = (self.independent, series.polys.base());
        let mut graph = (0..p).map(|i| series.near(&jet[i], i)).collect_vec();
        for ((variable, by), value) in self.derivatives.iter().zip(&jet[p..]) {
            if by.is_empty() {
                graph.push(series.polys.constant(value.clone()));
            } else if by.len() <= order {
                let powers =
                    (0..p).map(|i| by.iter().filter(|&&j| j == i).count() as i32).collect_vec();
                let factorial = powers
                    .iter()
                    .flat_map(|&e| 1..=e)
                    .fold(Integer::ONE, |a, b| a * Integer::from(b));
                let c = ring.mul(value, &ring.inverse(&ring.integer(&factorial))?);
                graph[*variable] = series.add(&graph[*variable], &series.polys.term(&powers, c));
            }
        }
        Some(graph)
    }

    /// The coordinates up to an order of the jet of a parametrized graph.
    pub fn of_graph<R: Ring>(
        &self,
        series: &Taylor<R>,
        order: usize,
        graph: Vec<Poly<R::Elem>>,
    ) -> Option<Vec<R::Elem>> {
        let p = self.independent;
        let mut all = graph;
        if order > 0 {
            let jacobian = Matrix::from_fn(p, p, |i, j| series.polys.derivative(&all[j], i));
            let inverse = inverse_by_cofactors(series, &jacobian)?;
            for (variable, by) in
                self.derivatives.iter().filter(|d| (1..=order).contains(&d.1.len()))
            {
                let (&last, before) = by.split_last()?;
                let lower = &all[self.coordinate(*variable, before)?];
                let slopes = (0..p).map(|j| series.polys.derivative(lower, j)).collect_vec();
                let shorter = Taylor::new(series.polys.base(), p, order - by.len());
                all.push(shorter.dot(inverse.row(last), &slopes));
            }
        }
        Some(all.iter().map(|f| series.value(f)).collect())
    }
}

/// By the Cayley-Hamilton theorem, since a pivot of a local ring may be no unit.
fn inverse_by_cofactors<R: Ring>(ring: &R, a: &Matrix<R::Elem>) -> Option<Matrix<R::Elem>> {
    let (coefficients, one) = (a.characteristic_polynomial(ring), Matrix::identity(ring, a.rows()));
    let step = |sum: Matrix<R::Elem>, c| sum.mul(ring, a).add(ring, &one.scale(ring, c));
    let adjugate = coefficients[1..a.rows()].iter().rev().fold(one.clone(), step);
    Some(adjugate.scale(ring, &ring.neg(&ring.inverse(&coefficients[0])?)))
}
