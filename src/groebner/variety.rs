//! The points of a zero-dimensional ideal over its own field.

use itertools::Itertools;

use super::{Ideal, Route};
use crate::arith::Ring;
use crate::control::{Control, Error, Result};
use crate::poly::{AnyPolyRing, Elem, MonomialOrder, factor, gcd};

impl Ideal {
    /// Extends partial solutions from the last variable up, along a lex basis.
    pub fn points(&self, control: &Control) -> Result<Vec<Vec<Elem>>> {
        if let Some(dimension) = self.dimension(control)?.filter(|&dimension| dimension > 0) {
            return Err(Error::invalid(format!(
                "the ideal is not zero-dimensional: it has dimension {dimension}"
            )));
        }
        let (field, n) = (self.ring().base(), self.ring().variables());
        let lex = self.ring().with_order(MonomialOrder::lex(n));
        let line = AnyPolyRing::new(field.clone(), MonomialOrder::lex(1));
        let ideal = Ideal::new(&lex, self.generators().iter().map(|f| lex.reorder(f)).collect());
        let basis = ideal.groebner_basis(Route::Automatic, control)?;
        let mut points = if basis.iter().any(|f| f.is_constant()) { vec![] } else { vec![vec![]] };
        for v in (0..n).rev() {
            let level = basis
                .iter()
                .filter(|f| f.monomial(0).iter().position(|&e| e > 0) == Some(v))
                .collect_vec();
            for tail in std::mem::take(&mut points) {
                let known = tail.iter().map(|c: &Elem| line.constant(c.clone()));
                let images =
                    std::iter::repeat_n(line.variable(0), v + 1).chain(known).collect_vec();
                let values = level
                    .iter()
                    .filter_map(|f| f.evaluate(&line, &images, |c| line.constant(c.clone())));
                let common = values.fold(line.zero(), |d, f| gcd(&line, &d, &f));
                for (f, _) in factor(&line, &common, control)? {
                    if let [constant, _] = &line.to_dense(&f, 0)[..] {
                        points.push([&[field.neg(constant)], &tail[..]].concat());
                    }
                }
            }
        }
        Ok(points)
    }
}
